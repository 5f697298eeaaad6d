"""Recaptures by stratum of release and of recovery, and the pooling of neighbours."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from mrcli.core.samples import Array, Counts

# More than this is a column of tags or times, and its table would fill the memory.
MOST_STRATA = 400
# The neighbouring strata that one row or column adds up, by their labels.
Pool: TypeAlias = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class StrataTable:
    """Releases in rows and recoveries in columns.

    `cells` has one more column, the marks not recaptured, and one more row, the unmarked catch.
    Its corner stands for the animals never seen, and holds 0.
    """

    releases: tuple[Pool, ...]
    recoveries: tuple[Pool, ...]
    cells: Array

    @classmethod
    def of(
        cls,
        releases: Sequence[str],
        recoveries: Sequence[str],
        recaptured: Array,
        not_recaptured: Array,
        unmarked: Array,
    ) -> StrataTable:
        cells = np.zeros((len(releases) + 1, len(recoveries) + 1))
        cells[:-1, :-1], cells[:-1, -1], cells[-1, :-1] = recaptured, not_recaptured, unmarked
        return cls(tuple((x,) for x in releases), tuple((x,) for x in recoveries), cells)

    @property
    def recaptured(self) -> Array:
        return self.cells[:-1, :-1]

    @property
    def marked(self) -> Array:
        return self.cells[:-1].sum(axis=1)

    @property
    def caught(self) -> Array:
        return self.cells[:, :-1].sum(axis=0)

    @property
    def seen(self) -> float:
        return float(self.cells.sum())

    @property
    def pooled_counts(self) -> Counts:
        """All strata as one: a batch of one two-visit study."""
        return Counts.two_visits([self.marked.sum()], [self.caught.sum()], [self.recaptured.sum()])

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.releases), len(self.recoveries)

    def transposed(self) -> StrataTable:
        """The two events exchanged. In a closed population they play the same part."""
        return StrataTable(self.recoveries, self.releases, self.cells.T)

    def without_empty(self) -> StrataTable:
        rows, columns = np.flatnonzero(self.marked), np.flatnonzero(self.caught)
        return StrataTable(
            tuple(self.releases[row] for row in rows),
            tuple(self.recoveries[column] for column in columns),
            self.cells[np.ix_([*rows, -1], [*columns, -1])],
        )

    def rows_pooled(self, starts: Sequence[int]) -> StrataTable:
        """Each run of rows as one, given where each run starts."""
        edges = [*starts, len(self.releases)]
        pools = joined(self.releases, starts)
        return StrataTable(pools, self.recoveries, np.add.reduceat(self.cells, edges))

    def ways_to_pool(self, row: int) -> list[StrataTable]:
        """The table with one row joined to each of its neighbours in turn."""
        rows = range(len(self.releases))
        later = [one for one in (row, row + 1) if one in rows[1:]]
        return [self.rows_pooled([start for start in rows if start != gone]) for gone in later]

    def with_at_least(self, recaptures: int) -> StrataTable:
        """Neighbours pooled until every row and every column has so many recaptures."""
        table = self
        for _ in ("rows", "columns"):
            starts = pool_starts(table.recaptured.sum(axis=1), recaptures)
            table = table.rows_pooled(starts).transposed()
        return table


def pool_starts(recaptures: Array, fewest: int, after_gap: Array | None = None) -> list[int]:
    """Where each pool starts, once the sparsest has joined a neighbour until none is too sparse."""
    held = recaptures.tolist()
    starts = list(range(len(held)))
    gaps = [False] * len(held) if after_gap is None else after_gap.tolist()
    while len(held) > 1 and min(held) < fewest:
        sparsest = held.index(min(held))
        later = max(sparsest, _neighbour(sparsest, held, gaps))
        held[later - 1] += held[later]
        del held[later], starts[later], gaps[later]
    return starts


def _neighbour(place: int, recaptures: Sequence[float], after_gap: Sequence[bool]) -> int:
    """The one on this side of any gap, and else the sparser, which keeps more strata apart."""
    beside = [other for other in (place - 1, place + 1) if 0 <= other < len(recaptures)]
    return min(beside, key=lambda other: (after_gap[max(place, other)], recaptures[other]))


def joined(pools: Sequence[Pool], starts: Sequence[int]) -> tuple[Pool, ...]:
    runs = zip(starts, [*starts[1:], len(pools)], strict=True)
    return tuple(tuple(x for pool in pools[start:stop] for x in pool) for start, stop in runs)


def pool_name(pool: Pool) -> str:
    return " + ".join(pool) if len(pool) < 3 else f"{pool[0]} to {pool[-1]}"
