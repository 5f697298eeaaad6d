"""The result of a test, for one study and for a batch of them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.alarms import FALSE_ALARMS
from mrcli.stats.special import chi_squared_tail, normal_tail

# A score with less variance than this is too discrete for the normal approximation.
LEAST_VARIANCE = 1.0


@dataclass(frozen=True)
class Test:
    statistic: float
    p: float
    df: int | None = None
    # Positive or negative, for tests that can tell which way the data depart.
    direction: float = 0.0


def chi_squared(statistic: float, df: int, direction: float = 0.0) -> Test | None:
    return Test(statistic, chi_squared_tail(statistic, df), df, direction) if df > 0 else None


def overdispersion(test: Test | None) -> float:
    """How many times the model's variance the data show, if they clearly show more."""
    return test.statistic / test.df if test and test.df and test.p < FALSE_ALARMS else 1.0


@dataclass(frozen=True)
class Tests:
    """One test on each study of a batch. `p` is NaN where the data are too few."""

    statistic: Array
    p: Array
    # Zero for a normal score.
    df: Array
    direction: Array

    @classmethod
    def chi_squared(cls, statistic: Array, df: Array, direction: Any = 0.0) -> Tests:
        pairs = zip(statistic.tolist(), df.tolist(), strict=True)
        p = np.array([chi_squared_tail(x, free) if free > 0 else math.nan for x, free in pairs])
        return cls(statistic, p, df, np.broadcast_to(direction, p.shape))

    @classmethod
    def normal(cls, z: Array, fails_if: Literal["high", "low", "either"]) -> Tests:
        beyond = {"high": z, "low": -z, "either": np.abs(z)}[fails_if]
        p = np.array([normal_tail(x) for x in beyond.tolist()])
        return cls(z, 2 * p if fails_if == "either" else p, np.zeros(len(z), dtype=int), z)

    def __getitem__(self, study: int) -> Test | None:
        if math.isnan(p := float(self.p[study])):
            return None
        df = int(self.df[study]) or None
        return Test(float(self.statistic[study]), p, df, float(self.direction[study]))


def standardised(score: Array, variance: Array) -> Array:
    """A score in standard deviations, or NaN where it is too discrete to test."""
    return score / np.sqrt(np.where(variance >= LEAST_VARIANCE, variance, np.nan))


def total(values: Array) -> Array:
    """The sum over the last axis: the visits, for most arrays here."""
    return values.sum(axis=-1)


# Pearson's test holds its level with cells this full; validation/assumptions.py measures that.
_BLOCK_VARIANCE = 2.0
# More cells than this would spread the test's power thin in a long study.
_MOST_BLOCKS = 16


def sparse_blocks(variance: Array) -> Array:
    """Each visit's block, numbered from 0: a run of neighbours with enough variance to test."""
    wanted = np.maximum(_BLOCK_VARIANCE, total(variance) / _MOST_BLOCKS)
    from_here_on = variance[:, ::-1].cumsum(axis=-1)[:, ::-1]
    block, held = np.zeros(variance.shape, dtype=int), np.zeros(len(variance))
    for visit in range(1, variance.shape[1]):
        held += variance[:, visit - 1]
        full = (held >= wanted) & (from_here_on[:, visit] >= _BLOCK_VARIANCE)
        block[:, visit] = block[:, visit - 1] + full
        held[full] = 0
    return block


def block_sums(values: Array, block: Array) -> Array:
    """Each block's sum, followed by zeros."""
    cells = block + block.shape[1] * np.arange(len(block))[:, None]
    return np.bincount(cells.ravel(), values.ravel(), block.size).reshape(block.shape)
