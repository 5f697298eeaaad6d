"""All that the capture models need from the histories of studies with as many visits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array, Histories


@dataclass(frozen=True)
class SufficientStatistics:
    """Counts have the axes (study, visit)."""

    # First captures and recaptures, and how many of each left no mark at large.
    first: Array
    again: Array
    first_lost: Array
    again_lost: Array
    # Marks at large before the visit.
    marked: Array
    # Rows of (visit of first capture, times caught, visits at risk), shared by the studies.
    # A death shortens the visits at risk.
    cells: Array
    # By study and cell.
    animals: Array

    @classmethod
    def of(cls, studies: Sequence[Histories]) -> SufficientStatistics:
        every = Histories(
            np.concatenate([one.patterns for one in studies]),
            np.concatenate([one.animals for one in studies]),
            np.concatenate([one.lost for one in studies]),
        )
        study = np.repeat(np.arange(len(studies)), [len(one) for one in studies])
        visits, present = every.visits, every.animals * (every.captures > 0)

        def tally(place: Array, places: int, where: Array | bool = True) -> Array:
            counts = np.bincount(study * places + place, present * where, len(studies) * places)
            return counts.reshape(-1, places)

        first = tally(every.first, visits)
        lost = tally(every.last, visits, every.lost)
        first_lost = tally(every.last, visits, every.lost & (every.captures == 1))
        again = np.array([one.caught for one in studies]) - first
        marked = (first - lost).cumsum(axis=1) - (first - lost)
        at_risk = np.where(every.lost, every.last + 1, visits)
        cells, cell = distinct_cells(np.column_stack([every.first, every.captures, at_risk]))
        animals = tally(cell, len(cells))
        return cls(first, again, first_lost, lost - first_lost, marked, cells, animals)

    def __len__(self) -> int:
        return len(self.first)

    @property
    def visits(self) -> int:
        return int(self.first.shape[1])

    @property
    def caught(self) -> Array:
        return self.first + self.again

    @property
    def seen(self) -> Array:
        return self.first.sum(axis=1)

    @property
    def still_to_be_marked(self) -> Array:
        """Of the animals seen, those unmarked before each visit."""
        return self.first[:, ::-1].cumsum(axis=1)[:, ::-1]


def distinct_cells(rows: Array) -> tuple[Array, Array]:
    """The distinct rows of small whole numbers, and each row's place among them."""
    shape = tuple(rows.max(axis=0) + 1)
    keys, place = np.unique(np.ravel_multi_index(tuple(rows.T), shape), return_inverse=True)
    return np.column_stack(np.unravel_index(keys, shape)), place
