"""Simulate an open population of steady size: each animal that leaves is replaced."""

from typing import Any

import numpy as np
from numpy.random import Generator

from mrcli.core.errors import DataError, UsageError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array, Histories
from mrcli.designs.common import field_sheets
from mrcli.designs.jolly_seber.answer import FEWEST_VISITS
from mrcli.designs.protocol import Simulation


def draw(
    size: int, chances: Array, survival: float | Array, rng: Generator, heterogeneity: float = 0.0
) -> Histories:
    """The histories of the animals caught, given each visit's chance of capture.

    `survival` is to the next visit. With `heterogeneity`, catchability follows a gamma curve.
    """
    visits = len(chances)
    arrived = np.ones((size, visits), dtype=bool)
    arrived[:, 1:] = rng.random((size, visits - 1)) >= survival
    # A row is a place in the population, which one animal after another holds.
    animal = arrived.cumsum().reshape(size, visits) - 1
    if spread := heterogeneity**2:
        chances = chances * rng.gamma(1 / spread, spread, animal.max() + 1)[animal]
    place, visit = np.nonzero(rng.random((size, visits)) < chances)
    seen, row = np.unique(animal[place, visit], return_inverse=True)
    patterns = np.zeros((len(seen), visits), dtype=bool)
    patterns[row, visit] = True
    return Histories(patterns, np.ones(len(seen)), np.zeros(len(seen), dtype=bool))


# The share of a simulated population that is replaced between visits.
_SIMULATED_TURNOVER = 0.2


def field_sheet(wanted: Simulation, rng: Generator) -> list[dict[str, Any]]:
    if wanted.layout not in ("log", "histories") or len(wanted.sizes) < FEWEST_VISITS:
        raise UsageError(
            f"{spelled(open=True)} needs three or more {spelled(sizes=...)}, and a "
            f"{spelled(layout=...)} of log or histories."
        )
    chances = np.array(wanted.sizes) / wanted.size
    drawn = draw(wanted.size, chances, 1 - _SIMULATED_TURNOVER, rng, wanted.heterogeneity)
    if not len(drawn):
        raise DataError("Nothing was caught in this simulated study. Raise the catches.")
    return field_sheets.WRITERS[wanted.layout](field_sheets.one_row_an_animal(drawn))
