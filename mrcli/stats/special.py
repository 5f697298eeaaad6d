"""The few special functions that the default estimate needs."""

import math
from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

from mrcli.core.samples import Array

_STIRLING_FROM = 12


def z_value(level: float) -> float:
    """The normal quantile of a two-sided interval."""
    return -NormalDist().inv_cdf((1 - level) / 2)


@cache
def student_value(level: float, df: int) -> float:
    """Student's t for a two-sided interval, by the finite series that whole df have.

    It runs in the angle whose tangent is t / sqrt(df).
    """
    low, high = 0.0, math.pi / 2
    for _ in range(60):
        angle = (low + high) / 2
        term, series = math.sin(angle) * math.cos(angle) ** (df % 2), 0.0
        for power in range(df % 2, df - 1, 2):
            series += term
            term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
        inside = (angle + series) * 2 / math.pi if df % 2 else series
        low, high = (angle, high) if inside < level else (low, angle)
    return math.sqrt(df) * math.tan(low)


def profile_cutoff(level: float) -> float:
    """The drop in log-likelihood at a profile limit: half of the chi-squared(1) quantile."""
    return z_value(level) ** 2 / 2


def normal_tail(z: float) -> float:
    """P(Z > z)."""
    return math.erfc(z / math.sqrt(2)) / 2


def chi_squared_tail(statistic: float, df: int) -> float:
    """P(X > statistic), by the finite series that whole degrees of freedom have."""
    if statistic <= 0:
        return 1.0
    half = statistic / 2
    powers = (step + df % 2 / 2 for step in range(df // 2))
    series = sum(math.exp(a * math.log(half) - half - math.lgamma(a + 1)) for a in powers)
    return min(1.0, series + (math.erfc(math.sqrt(half)) if df % 2 else 0.0))


def log_falling(n: Any, k: Any) -> Array:
    """ln(n! / (n - k)!), accurate even where n is 1e15 and k is small."""
    low, k = np.broadcast_arrays(np.asarray(n - k + 1, dtype=float), k)
    shift = np.zeros(low.shape)
    small = low < _STIRLING_FROM
    if small.any():
        offsets = low[small] + np.arange(_STIRLING_FROM)[:, None]
        shift[small] = np.log((1 + k[small] / offsets).prod(axis=0))
        low = np.where(small, low + _STIRLING_FROM, low)
    high = low + k
    main = (low - 0.5) * np.log1p(k / low) + k * (np.log(high) - 1)
    return main + _stirling_remainder(high) - _stirling_remainder(low) - shift


def log_falling_slope(n: Any, k: Any) -> Array:
    """The derivative of `log_falling` in `n`: digamma(n + 1) - digamma(n - k + 1)."""
    low, k = np.broadcast_arrays(np.asarray(n - k + 1, dtype=float), k)
    # The series holds from `_STIRLING_FROM` up, and digamma(x) = digamma(x + 1) - 1/x.
    lifted = low[..., None] + np.arange(_STIRLING_FROM)
    shift = (k[..., None] / (lifted * (lifted + k[..., None]))).sum(axis=-1)
    low = low + _STIRLING_FROM
    main = np.log1p(k / low) + k / (2 * low * (low + k))
    return shift + main + _digamma_remainder(low) - _digamma_remainder(low + k)


def _digamma_remainder(x: Array) -> Array:
    square = 1 / (x * x)
    return square * (1 / 12 - square * (1 / 120 - square * (1 / 252 - square / 240)))


def _stirling_remainder(x: Array) -> Array:
    square = 1 / (x * x)
    return (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680))) / x


def divide(numerator: Any, denominator: Any) -> Array:
    """Division that gives inf or NaN for a zero divisor, without a warning."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.true_divide(numerator, denominator)


def x_log_y(x: Any, y: Any) -> Array:
    """x ln y, taken as 0 where x is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(x == 0, 0.0, x * np.log(y))


def binomial_loglik(successes: Any, trials: Any) -> Array:
    """The maximum of x ln p + (n - x) ln(1 - p), accurate for a tiny p."""
    p = divide(successes, trials)
    with np.errstate(divide="ignore", invalid="ignore"):
        failures = np.where(trials > successes, (trials - successes) * np.log1p(-p), 0.0)
    return x_log_y(successes, p) + failures
