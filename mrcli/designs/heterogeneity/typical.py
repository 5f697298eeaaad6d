"""The answer that a planned study would give, were its data just what is expected."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mrcli.core import limits
from mrcli.core.samples import Array, Counts
from mrcli.designs.heterogeneity import assumed, shapes
from mrcli.designs.heterogeneity.fitting import fit_samples
from mrcli.designs.heterogeneity.prior import PRIOR
from mrcli.designs.heterogeneity.tallies import FrequencyTallies, TalliedStudy
from mrcli.stats.special import z_value

# Far lower than a fit needs, because a heavy catch also takes animals of very low catchability.
_LOG_RATES = shapes.lattice(-40, 6, 0.1)
# Classes with fewer expected animals cost time and cannot move the answer.
_NEGLIGIBLE = 1e-6


class Typical(NamedTuple):
    recaptures: float
    # The expectation of an estimate that assumes equal catchability.
    usual: float
    estimate: float
    lower: float
    upper: float


def _sample(size: float, counts: Counts, effort: Array, cv: float) -> TalliedStudy:
    animals = shapes.gamma(cv, _LOG_RATES)
    animals *= size / animals.sum()
    rates = np.minimum(effort[:, None] * np.exp(_LOG_RATES), 40)
    visits = len(rates)
    by_times = np.zeros((visits + 1, animals.size))
    by_times[0] = animals
    for p in -np.expm1(-rates):
        by_times += np.diff(-by_times * p, axis=0, prepend=0)
    frequencies = by_times.sum(axis=1)
    times = np.flatnonzero(frequencies[1:] > _NEGLIGIBLE) + 1
    schnabel = counts.caught @ counts.marked / (counts.recaptures + 0.5)
    tallies = FrequencyTallies(
        times,
        exposure=np.full(times.size, visits),
        waited=np.zeros(times.size),
        animals=frequencies[times][None],
        caught=counts.caught[None],
        untagged=np.zeros((1, visits)),
        rough_size=np.array([max(schnabel, counts.seen + 1)]),
    )
    if visits > limits.LISTS:
        return TalliedStudy(tallies)
    patterns = (np.arange(2**visits)[:, None] >> np.arange(visits)) & 1
    table = np.exp(patterns @ np.log(np.expm1(rates)) - rates.sum(axis=0)) @ animals
    return TalliedStudy(tallies, table * patterns.any(axis=1))


def typical(size: int, catches: Sequence[int], cv: float, level: float) -> Typical:
    """For gamma catchability. Three or more visits must measure the CV; two are told it."""
    cv = max(cv, assumed.LEAST_CV)
    truth, caught = np.array(float(size)), np.array(catches, dtype=float)
    _, effort = assumed.shares_and_efforts(truth, caught, cv)
    seen = -size * np.expm1(assumed.log_missed(np.cumsum(effort), cv))
    marked = np.concatenate([[0], seen[:-1]])
    counts = Counts(caught, caught - (seen - marked), marked)
    total = np.maximum(counts.recaptures, 1e-9)

    def interval(size: Array, cv: float) -> Array:
        # The square root stabilises a count's variance.
        half_width = (
            z_value(level) * np.sqrt(assumed.recapture_variance(size, caught, cv) / total) / 2
        )
        totals = np.maximum(np.sqrt(total) + half_width * np.array([1, -1]), 0) ** 2
        return np.where(totals > 0, assumed.size_giving(totals, counts, cv), np.inf)

    usual = assumed.size_giving(total, counts, 0)
    if len(catches) == 2:
        estimate, (lower, upper) = size, interval(truth, cv)
    else:
        sample = _sample(size, counts, effort, cv)
        estimate, lower, upper, _ = fit_samples([sample], level, PRIOR)[0]
        exact = interval(usual, 0)
        lower, upper = min(lower, exact[0]), max(upper, exact[1])
    return Typical(*np.array([total, usual, estimate, max(lower, seen[-1]), upper]).tolist())
