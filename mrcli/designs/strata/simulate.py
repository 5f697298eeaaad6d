"""A simulated study whose animals mix poorly between areas."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mrcli.core.errors import UsageError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.designs.common.field_sheets import as_records
from mrcli.designs.common.simulate import catch, catchabilities_for, tag_name
from mrcli.designs.protocol import Records, Simulation
from mrcli.designs.strata.record import Strata
from mrcli.designs.strata.table import StrataTable


@dataclass(frozen=True, eq=False)
class Areas:
    """Each animal's area at both events, and whether it was caught: a row an event."""

    area: Array
    caught: Array
    areas: int

    def table(self) -> StrataTable:
        places = np.where(self.caught, self.area, self.areas)
        cells = np.bincount(places[0] * (self.areas + 1) + places[1], None, (self.areas + 1) ** 2)
        cells[-1] = 0
        labels = tuple((str(area + 1),) for area in range(self.areas))
        return StrataTable(labels, labels, cells.reshape(self.areas + 1, -1).astype(float))


def poor_mixing(
    weights: Array,
    sizes: tuple[int, ...],
    rng: Generator,
    *,
    areas: int = 3,
    contrast: float = 4.0,
    straying: float = 0.2,
) -> Areas:
    """Areas in a line. Animals in the first are `contrast` times as easy to catch as in the last.

    Between the events a share `straying` of them tries to move one area up or down.
    """
    first = rng.integers(areas, size=len(weights))
    moves = rng.choice([-1, 0, 1], len(weights), p=[straying / 2, 1 - straying, straying / 2])
    area = np.stack([first, (first + moves).clip(0, areas - 1)])
    ease = np.geomspace(contrast, 1, areas)[area] * weights
    return Areas(area, np.stack([catch(ease[i], sizes[i], rng) for i in range(2)]), areas)


def field_sheet(wanted: Simulation, rng: Generator) -> Records:
    weights = catchabilities_for(wanted, "with strata", ("log", "strata"), rng)
    study = poor_mixing(weights, wanted.sizes, rng)
    if wanted.layout == "strata":
        return as_records(Strata(study.table()))
    name = (wanted.option or "").strip()
    if name in ("", "visit", "tag", "simulated_N"):
        raise UsageError(f"{spelled(strata=...)} needs a name of its own, such as area.")
    numbers: dict[int, int] = {}
    return [
        {
            "visit": visit + 1,
            "tag": tag_name(numbers.setdefault(animal, len(numbers))),
            name: int(study.area[visit, animal]) + 1,
        }
        for visit, animal in np.argwhere(study.caught).tolist()
    ]
