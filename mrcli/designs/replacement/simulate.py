"""A simulated study with repeat sightings."""

import numpy as np
from numpy.random import Generator

from mrcli.core import limits
from mrcli.core.errors import UsageError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.designs.common.simulate import catch, catchabilities_for, tag_name
from mrcli.designs.protocol import Records, Simulation


def sightings(weights: Array, count: int, rng: Generator) -> Array:
    """The animal at each of so many sightings."""
    return rng.choice(len(weights), count, p=weights / weights.sum())


def field_sheet(wanted: Simulation, rng: Generator) -> Records:
    weights = catchabilities_for(wanted, "with replacement", ("log", "two-visit"), rng)
    marks, count = wanted.sizes
    if count > limits.SIMULATED_ANIMAL_VISITS:
        raise UsageError(
            f"{count:,} sightings is past the limit of {limits.SIMULATED_ANIMAL_VISITS:,}. "
            f"Lower {spelled(sizes=...)}."
        )
    marked = catch(weights, marks, rng)
    seen = np.where(marked, marked.cumsum() - 1, -1)[sightings(weights, count, rng)]
    if wanted.layout == "two-visit":
        return [{"marked": marks, "caught": count, "recaptured": int((seen >= 0).sum())}]
    return [
        *({"visit": 1, "tag": tag_name(number)} for number in range(marks)),
        *({"visit": 2, "tag": tag_name(mark) if mark >= 0 else ""} for mark in seen.tolist()),
    ]
