"""Binomial draws for the bootstrap.

NumPy prepares each draw afresh when the trials vary. Small counts take few distinct values,
so tabulating them once and looking the draws up is about three times as fast, and as exact.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from mrcli.core.samples import Array

_MAX_TRIALS = 4096
# Beyond this many standard deviations, plus the margin, lies less than 1e-12 of the probability.
_TAIL_SDS = 7
_MARGIN = 9
_GUIDE_STEPS = 128


@cache
def _log_factorials() -> Array:
    """ln k! at index k, and inf at negative indexes."""
    logs = np.array([math.lgamma(k + 1) for k in range(_MAX_TRIALS + 1)])
    return np.concatenate([logs, np.full(_MAX_TRIALS + 1, np.inf)])


def binomial(
    trials: Array, probability: Array | float, size: int, rng: np.random.Generator
) -> Array:
    """`size` draws; `trials` and `probability` are each one value or one a draw."""
    if np.ndim(probability) or not 0 < probability < 1 or (most := int(trials.max())) > _MAX_TRIALS:
        return rng.binomial(trials, probability, size)
    p, fewest = float(probability), int(trials.min())
    half_width = _TAIL_SDS * math.sqrt(most * p * (1 - p)) + _MARGIN
    values = np.arange(
        max(int(fewest * p - half_width), 0), min(int(most * p + half_width), most) + 1
    )
    if (most - fewest + 1) * len(values) > 2 * size:
        return rng.binomial(trials, probability, size)
    logs, rows = _log_factorials(), np.arange(fewest, most + 1)
    by_row = logs[rows] + rows * math.log1p(-p)
    by_value = values * math.log(p / (1 - p)) - logs[values]
    cdf = np.exp(by_row[:, None] + by_value - logs[rows[:, None] - values]).cumsum(axis=1)
    cdf /= cdf[:, -1:]
    return values[0] + _look_up(cdf, trials - fewest, rng.random(size))


def _look_up(cumulative: Array, row: Array, uniform: Array) -> Array:
    """For each draw, how many entries of its row are at or below its uniform number."""
    rows, width = cumulative.shape
    # A guide to where each 128th of a row begins leaves only a few draws to search for.
    offsets = (_GUIDE_STEPS + 1) * np.arange(rows)[:, None]
    steps = (cumulative * _GUIDE_STEPS).astype(np.intp) + offsets
    guide = np.bincount(steps.ravel() + 1).cumsum()
    found = guide[row * (_GUIDE_STEPS + 1) + (uniform * _GUIDE_STEPS).astype(np.intp)]
    flat = cumulative.ravel()
    found += flat[found] <= uniform
    unsure = np.flatnonzero(flat[found] <= uniform)
    found -= row * width
    searched = cumulative[row[unsure] if rows > 1 else 0]
    found[unsure] = (searched <= uniform[unsure, None]).sum(axis=1)
    return found
