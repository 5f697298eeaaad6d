"""Estimators for k passes of equal effort, each removing its catch.

T is the total catch, and X the sum over passes of the animals removed before each.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mrcli.core.samples import Array, Passes
from mrcli.stats.search import first_positive, smooth_root
from mrcli.stats.special import binomial_loglik, divide, log_falling, profile_cutoff, x_log_y

# A ratio of exactly 1 must not pass for "below 1" by rounding.
_TIE = 1e-15
# The numbers never caught between which the profile is searched.
_NEAR, _FAR = 1e-9, 1e16


def removed_before(passes: Passes) -> Array:
    return passes.caught @ np.arange(passes.visits - 1.0, -1, -1)


def depletes(passes: Passes) -> Array:
    """Whether catches fall on the whole. If not, they cannot tell N from infinity."""
    return 2 * removed_before(passes) > passes.seen * (passes.visits - 1)


def capture_probability(size: Array, passes: Passes) -> Array:
    return divide(passes.seen, passes.visits * size - removed_before(passes))


def loglik(size: Array, passes: Passes) -> Array:
    """ln N!/(N-T)! + T ln p + (kN - X - T) ln(1-p), at the best p."""
    trials = passes.visits * size - removed_before(passes)
    return log_falling(size, passes.seen) + binomial_loglik(passes.seen, trials)


def _first_below_one(
    passes: Passes, log_ratio: Callable[[Array, Array, Array], Array], solvable: Array
) -> Array:
    total, before = np.asarray(passes.seen[solvable]), np.asarray(removed_before(passes)[solvable])

    def minus_log_ratio(size: Array, which: Array) -> Array:
        with np.errstate(divide="ignore"):
            return -log_ratio(size, total[which], before[which]) - _TIE

    estimate = np.full(np.shape(solvable), np.inf)
    estimate[solvable] = first_positive(minus_log_ratio, total, total)
    return estimate


def carle_strub(passes: Passes) -> Array:
    """The most likely whole N under a uniform prior on p; Carle and Strub (1978)."""
    k = passes.visits

    def log_ratio(size: Array, total: Array, before: Array) -> Array:
        trials = (k * size - before + 2)[:, None] + np.arange(k)
        misses = np.log1p(-(total[:, None] + 1) / trials).sum(axis=-1)
        return np.log1p(total / (size - total + 1)) + misses

    return _first_below_one(passes, log_ratio, np.asarray(passes.seen >= 0))


def zippin(passes: Passes) -> Array:
    """The first whole N with (N + 1/2) / (N - T + 1/2) q^k < 1; Zippin (1956)."""
    k = passes.visits

    def log_ratio(size: Array, total: Array, before: Array) -> Array:
        return np.log1p(total / (size - total + 0.5)) + k * np.log1p(-total / (k * size - before))

    return _first_below_one(passes, log_ratio, np.asarray(depletes(passes)))


def zippin_variance(size: Any, p: Any, k: int) -> Array:
    """N q^k (1 - q^k) / ((1 - q^k)^2 - (kp)^2 q^(k-1))."""
    missed = (1 - p) ** k
    with np.errstate(invalid="ignore"):
        numerator = size * missed * (1 - missed)
    return divide(numerator, (1 - missed) ** 2 - (k * p) ** 2 * (1 - p) ** (k - 1))


def variance_at(formula: Callable[[Passes], Array]) -> Callable[[Passes], Array]:
    """Zippin's variance, evaluated at another formula's estimate."""

    def variance(passes: Passes) -> Array:
        size = formula(passes)
        return zippin_variance(size, capture_probability(size, passes), passes.visits)

    return variance


def seber2(passes: Passes) -> Array:
    """c1^2 / (c1 - c2); Seber and Le Cren (1967)."""
    first, second = passes.caught[..., 0], passes.caught[..., 1]
    return np.where(depletes(passes), divide(first**2, first - second), np.inf)


def seber2_variance(passes: Passes) -> Array:
    first, second = passes.caught[..., 0], passes.caught[..., 1]
    return divide((first * second) ** 2 * passes.seen, (first - second) ** 4)


def seber3(passes: Passes) -> Array:
    """(6X^2 - 3XT - T^2 + T sqrt(T^2 + 6XT - 3X^2)) / 18(X - T)."""
    total, before = passes.seen, removed_before(passes)
    root = np.sqrt(total**2 + 6 * before * total - 3 * before**2)
    numerator = 6 * before**2 - 3 * before * total - total**2 + total * root
    return np.where(depletes(passes), divide(numerator, 18 * (before - total)), np.inf)


def profile_limits(passes: Passes, level: float) -> tuple[Array, Array]:
    """Real N within chi-squared/2 of the maximum of the removal likelihood; Moran (1951)."""
    total = passes.seen
    at_infinity = x_log_y(total, total / passes.visits) - total
    near, far = np.full(total.shape, _NEAR), np.full(total.shape, _FAR)

    def profile(unseen: Array) -> Array:
        return loglik(total + unseen, passes)

    # The slope is lost in rounding far out, so the maximum is sought only where it can be told.
    reach = 1e4 * (total + 1)
    best = smooth_root(lambda unseen: profile(unseen) - profile(unseen * 1.001 + 1e-6), near, reach)
    best = np.where(profile(best) >= at_infinity, best, far)
    cut = np.maximum(profile(best), at_infinity) - profile_cutoff(level)
    lower = np.where(profile(near) >= cut, 0, smooth_root(lambda x: profile(x) - cut, near, best))
    upper = np.where(at_infinity >= cut, np.inf, smooth_root(lambda x: cut - profile(x), best, far))
    return total + lower, total + upper
