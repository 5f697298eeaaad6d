"""The distribution of recaptures when catches are fixed."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mrcli.core.samples import Array

# Beyond this many standard deviations, plus the margin, lies less than 1e-13 of the probability.
_TAIL_SDS = 7.5
_MARGIN = 11
_BLOCK_CELLS = 200_000
NEGLIGIBLE = 1e-16


def moments(size: Any, marked: Any, caught: Any) -> tuple[Array, Array]:
    """Mean and variance of the marked animals in one catch."""
    size = np.maximum(size, 1)
    share = marked / size
    variance = caught * share * (1 - share) * (size - caught) / np.maximum(size - 1, 1)
    return caught * share, np.maximum(variance, 0)


def support(size: Array, marked: Array, caught: Array) -> tuple[Array, Array]:
    mean, variance = moments(size, marked, caught)
    half_width = _TAIL_SDS * np.sqrt(variance) + _MARGIN
    start = np.maximum(np.maximum(marked + caught - size, 0), np.floor(mean - half_width))
    stop = np.minimum(np.minimum(marked, caught), np.ceil(mean + half_width))
    return start, stop - start + 1


def distribution(size: Any, marked: Any, caught: Any) -> tuple[Array, Array]:
    """Every likely number of recaptures and its probability, one row a design.

    Built from the ratios of neighbouring terms: differences of log-factorials lose all their
    digits at the population sizes that an upper limit reaches.
    """
    start, width = support(size, marked, caught)
    values = np.atleast_1d(start)[:, None] + np.arange(int(width.max()))
    size, marked, caught = (np.asarray(part)[..., None] for part in (size, marked, caught))
    below = values[:, :-1]
    pmf = np.ones(values.shape)
    ratios = (marked - below) * (caught - below)
    ratios /= (below + 1) * (size - marked - caught + 1 + below)
    np.cumprod(ratios, axis=1, out=pmf[:, 1:])
    pmf /= pmf.sum(axis=1, keepdims=True)
    return values, pmf


def distributions(size: Any, marked: Any, caught: Any) -> Iterator[tuple[Array, Array, Array]]:
    """`distribution` for many designs, in blocks of like width: (rows, values, probabilities)."""
    size, marked, caught = np.broadcast_arrays(size, marked, caught)
    bands = np.ceil(2 * np.log2(np.maximum(support(size, marked, caught)[1], 16)))
    for band in set(bands.tolist()):
        rows = np.flatnonzero(bands == band)
        step = max(1, int(_BLOCK_CELLS / 2 ** (band / 2)))
        for begin in range(0, rows.size, step):
            block = rows[begin : begin + step]
            yield block, *distribution(size[block], marked[block], caught[block])


def carry(
    totals: Array, weights: Array, size: float, marked: Array, caught: float
) -> tuple[Array, Array]:
    """Add one visit's recaptures to a running total.

    `marked` gives the marks at large for each of `totals`. The first row of `weights` is their
    probability; further rows are carried along in the same way.
    """
    values, pmf = distribution(size, marked, caught)
    reached = totals[:, None] + values
    least = reached[:, 0].min()
    cells = (reached - least).astype(np.intp).ravel()
    carried = np.array([np.bincount(cells, (row[:, None] * pmf).ravel()) for row in weights])
    likely = np.flatnonzero(carried[0] > NEGLIGIBLE)
    return least + likely, carried[:, likely]
