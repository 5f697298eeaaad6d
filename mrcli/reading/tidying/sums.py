"""Whether a row's counts are the sum of other rows'."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from mrcli.core.samples import Array
from mrcli.reading.sheet import combined, split
from mrcli.reading.table import Column

# For each of some rows: the sum in each column of counts, and the number of rows in it.
Sums: TypeAlias = tuple[Array, Array]


def run_length(counts: Array, above: Array) -> int:
    """The most rows, counting up from the last, that add up to the counts given."""
    given = counts >= 0
    if not counts[given].any():
        return 0
    sums = np.maximum(above[::-1, given], 0).cumsum(axis=0)
    matches = np.flatnonzero((sums == counts[given]).all(axis=1))
    return int(matches[-1]) + 1 if matches.size else 0


def agreement(stated: Array, sums: Array) -> Array:
    """The share of each row's counts that are those sums. Zeros count only if there is no other."""
    # Weights are rounded.
    same = np.abs(stated - sums) <= np.where(stated % 1 > 0, 0.002 * np.abs(sums), 0)
    given = stated > 0
    nothing = (same | np.isnan(stated)).all(axis=1)
    return np.where(
        given.any(axis=1), (given & same).sum(axis=1) / given.sum(axis=1).clip(1), nothing
    )


def of_neighbours(parts: Array, rows: Array, stops: Array) -> Iterator[Sums]:
    """For some rows, the sums above and below: to the nearest of the `stops`, and to the ends.

    `parts` is NaN on the rows that are no data.
    """
    running = np.vstack([np.zeros(parts.shape[1]), np.nan_to_num(parts).cumsum(axis=0)])
    sizes = np.append(0, (~np.isnan(parts)).any(axis=1).cumsum())
    edges = np.concatenate([[0], stops, [len(parts)]])
    before = edges[np.searchsorted(stops, rows)]
    after = edges[np.searchsorted(stops, rows, side="right") + 1]
    ends = np.zeros_like(rows), np.full_like(rows, len(parts))
    for start, stop in ((before, rows), (ends[0], rows), (rows, after), (rows, ends[1]), ends):
        yield running[stop] - running[start], sizes[stop] - sizes[start]


def of_namesakes(parts: Array, rows: Array, labels: Sequence[tuple[Column, Array]]) -> Sums:
    """For some rows, the sum and number of those with the same labels, wherever they stand.

    Each column of labels comes with the rows on which it names something.
    """
    sums, sizes = np.zeros((len(rows), parts.shape[1])), np.zeros(len(rows))
    shape = np.zeros(len(rows), dtype=np.int64)
    for _, names in labels:
        shape = np.unique(2 * shape + names[rows], return_inverse=True)[1]
    for alike in split(shape, np.arange(len(rows))):
        key = combined([c for c, names in labels if names[rows[alike[0]]]], len(parts))
        own = key[rows[alike]]
        sums[alike] = np.column_stack([np.bincount(key, x)[own] for x in np.nan_to_num(parts).T])
        sizes[alike] = np.bincount(key, (~np.isnan(parts)).any(axis=1))[own]
    return sums, sizes
