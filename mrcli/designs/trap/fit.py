"""A run past a trap, from trials of its efficiency: Chapman's estimate a period, added up."""

import math
from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array, Counts
from mrcli.designs.strata.table import Pool, joined, pool_starts
from mrcli.stats.estimators import two_visit
from mrcli.stats.intervals.exact import exact_limits
from mrcli.stats.sample_size import FEWEST_RECAPTURES
from mrcli.stats.special import divide, z_value

# Sparse trials often show no spread in efficiency by chance. Over 13 seasons of one screw trap,
# the median coefficient of variation between periods was 0.32.
_MIN_CV = 0.35


@dataclass(frozen=True, eq=False)
class Periods:
    """The periods in which the trap fished, in order."""

    labels: tuple[Pool, ...]
    released: Array
    recaptured: Array
    unmarked: Array
    # Whether the trap was out just before the period.
    after_gap: Array

    @property
    def counts(self) -> Counts:
        """A batch of two-visit studies, one a period."""
        return Counts.two_visits(self.released, self.recaptured + self.unmarked, self.recaptured)

    def pooled(self, starts: list[int]) -> "Periods":
        columns = (self.released, self.recaptured, self.unmarked)
        released, recaptured, unmarked = (np.add.reduceat(part, starts) for part in columns)
        labels = joined(self.labels, starts)
        return Periods(labels, released, recaptured, unmarked, self.after_gap[starts])


@dataclass(frozen=True, eq=False)
class Run:
    pools: Periods
    # Each pool's estimate and limits.
    sizes: Array
    lowers: Array
    uppers: Array
    estimate: float
    se: float
    lower: float
    upper: float


def run_of(periods: Periods, level: float, fewest: int = FEWEST_RECAPTURES) -> Run:
    """The run, once neighbours are pooled until each has `fewest` recaptures."""
    starts = pool_starts(periods.recaptured, fewest, periods.after_gap)
    pools = periods.pooled(starts)
    counts = pools.counts
    sizes, pooling_variance = two_visit.chapman(counts), _pooling_variance(periods, pools, starts)
    lowers, uppers = exact_limits(counts, level)
    # Distances on the log scale, where an estimate's error is nearly symmetric, add in quadrature.
    half_width = z_value(level) * np.sqrt(np.log1p(pooling_variance))
    below = np.hypot(np.log(np.maximum(sizes / lowers, 1)), half_width)
    above = np.hypot(np.log(np.maximum(uppers / sizes, 1)), half_width)
    total = float(sizes.sum())
    down, up = (math.hypot(*(sizes / total * side)) for side in (below, above))
    variance = two_visit.chapman_variance(counts) + sizes**2 * pooling_variance
    return Run(
        pools,
        sizes,
        np.maximum(sizes * np.exp(-below), counts.seen),
        sizes * np.exp(above),
        total,
        math.sqrt(variance.sum()),
        max(total * math.exp(-down), float(counts.seen.sum())),
        total * math.exp(up),
    )


def shortfalls(periods: Periods, pools: Periods, level: float) -> Array:
    """How far each period's own lower limit lies above the size that its pool implies for it.

    Few recaptures of many marks show a low efficiency, which a neighbour's would hide.
    """
    pool = np.repeat(np.arange(len(pools.labels)), [len(labels) for labels in pools.labels])
    implied = periods.unmarked * ((pools.released + 1) / (pools.recaptured + 1))[pool]
    judged = (periods.released > 0) & (periods.unmarked > 0) & (np.bincount(pool)[pool] > 1)
    short = np.zeros(len(pool))
    if judged.any():
        least = exact_limits(periods.counts[judged], level)[0] - periods.released[judged]
        short[judged] = np.maximum(least - implied[judged], 0)
    return short


def _pooling_variance(periods: Periods, pools: Periods, starts: list[int]) -> Array:
    """The relative variance that each pool gains by using one efficiency for all its periods.

    The pool's efficiency weighs its periods by their marks, and its run needs them weighed by
    their catch. So the error is the sum of each period's departure times the gap in its weights.
    """
    pool = np.searchsorted(starts, np.arange(len(periods.labels)), side="right") - 1
    by_catch = periods.unmarked / np.maximum(pools.unmarked, 1)[pool]
    by_marks = periods.released / pools.released[pool]
    cv_squared = max(_efficiency_cv_squared(periods), _MIN_CV**2)
    return cv_squared * np.bincount(pool, (by_catch - by_marks) ** 2)


def _efficiency_cv_squared(periods: Periods) -> float:
    """The squared CV of efficiency between periods, from Pearson's statistic less its df."""
    tried = periods.released > 0
    marks, again = periods.released[tried], periods.recaptured[tried]
    share = again.sum() / marks.sum()
    if len(marks) < 2 or not 0 < share < 1:
        return 0.0
    pearson = ((again - marks * share) ** 2 / (marks * share * (1 - share))).sum()
    scale = share / (1 - share) * (marks.sum() - (marks**2).sum() / marks.sum())
    return max(float(divide(pearson - (len(marks) - 1), scale)), 0.0)
