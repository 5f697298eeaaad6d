"""Removal with unequal effort. A pass of effort e takes the share 1 - exp(-qe) of what is left.

T is the total catch. Studies lie on the first axis, and passes on the last.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.search import bisect
from mrcli.stats.special import divide, log_falling, profile_cutoff, student_value, x_log_y

# The range of q, with a study's whole effort as 1. At the low end N is a billion times T; at the
# high end even the shortest pass leaves nothing.
_MIN_RATE = 1e-9
_MAX_PASS_RATE = 60.0
# Below this rate the profile's gradient is lost in rounding.
_FLAT_RATE = 1e-4
# Catches in step with effort must not pass for falling ones by rounding.
_TIE = 1e-9
# With a few dozen caught, the plain upper limit is too low one time in ten. Its cutoff is lowered
# by the share (this / T)^3, up to a limit. Both were found by simulation.
_SMALL_CATCH = 14
_MAX_WIDENING = 1.0


@dataclass(frozen=True)
class Fishing:
    """Each pass's catch and its effort, which is above 0."""

    caught: Array
    effort: Array

    @cached_property
    def total(self) -> Array:
        return self.caught.sum(axis=-1)

    @cached_property
    def share(self) -> Array:
        """Each pass's share of the effort. Working with it makes the unit of effort irrelevant."""
        return self.effort / self.effort.sum(axis=-1, keepdims=True)

    @cached_property
    def share_before(self) -> Array:
        return self.share.cumsum(axis=-1) - self.share

    @cached_property
    def escaped(self) -> Array:
        """The effort that the animals caught had come through before their pass."""
        return (self.caught * self.share_before).sum(axis=-1)

    @property
    def removed_before(self) -> Array:
        return self.caught.cumsum(axis=-1) - self.caught

    @property
    def depletes(self) -> Array:
        """Whether the average animal was caught in the first half of the effort."""
        spent = self.escaped + (self.caught * self.share).sum(axis=-1) / 2
        return spent < self.total * (0.5 - _TIE)

    @property
    def rates(self) -> tuple[Array, Array]:
        return np.full(self.total.shape, _MIN_RATE), _MAX_PASS_RATE / self.share.min(axis=-1)


@dataclass(frozen=True)
class DepletionFit:
    """One method's figures for each study. Where catches do not fall, the estimate is NaN."""

    estimate: Array
    se: Array
    # q, for one unit of effort.
    catchability: Array


def _odds_of_escape(rate: Array) -> Array:
    with np.errstate(over="ignore"):
        return 1 / np.expm1(rate)


def _unseen_at(rate: Array, fishing: Fishing) -> Array:
    """The number never caught for which this q is the most likely. It falls as q rises."""
    odds = _odds_of_escape(rate[..., None] * fishing.share)
    return (fishing.caught * fishing.share * odds).sum(axis=-1) - fishing.escaped


def likelihood(fishing: Fishing) -> DepletionFit:
    """T / (1 - Q) at the q that best explains when the T were caught; Gould and Pollock (1997).

    Q is the chance of escaping every pass. The variance is TQ/(1 - Q)^2 + (dN/dq)^2 Var(q).
    """
    total, share = fishing.total, fishing.share
    rate = bisect(lambda q: total * _odds_of_escape(q) - _unseen_at(q, fishing), *fishing.rates)
    rate = np.where(fishing.escaped > 0, rate, fishing.rates[1])
    rate = np.where(fishing.depletes, rate, np.nan)
    odds, each = _odds_of_escape(rate), _odds_of_escape(rate[..., None] * share)
    binomial_variance = total * odds * (1 + odds)
    expected = expected_catches(total * (1 + odds), rate, share)
    information = (expected * share**2 * each * (1 + each)).sum(axis=-1) - binomial_variance
    with np.errstate(invalid="ignore"):
        se = np.sqrt(
            binomial_variance
            + np.where(binomial_variance == 0, 0, divide(binomial_variance**2, information))
        )
    return DepletionFit(total * (1 + odds), se, rate / fishing.effort.sum(axis=-1))


def expected_catches(size: Array, catchability: Array, effort: Array) -> Array:
    rates = catchability[..., None] * effort
    return size[..., None] * np.exp(rates - rates.cumsum(axis=-1)) * -np.expm1(-rates)


def profile_at(rate: Array, fishing: Fishing) -> tuple[Array, Array]:
    """A point on the profile likelihood of N, as (N, loglik). Going by q needs no inner search."""
    unseen, total = np.maximum(_unseen_at(rate, fishing), 0), fishing.total
    taken = (fishing.caught * np.log(-np.expm1(-rate[..., None] * fishing.share))).sum(axis=-1)
    size = total + unseen
    return size, log_falling(size, total) + taken - rate * (fishing.escaped + unseen)


def profile_limits(fishing: Fishing, level: float, dispersion: Any = 1.0) -> tuple[Array, Array]:
    """Every N within `dispersion` times chi-squared/2 of the maximum of the full likelihood."""
    total, (least, most) = fishing.total, fishing.rates

    def loglik(rate: Array) -> Array:
        return profile_at(rate, fishing)[1]

    at_infinity = x_log_y(fishing.caught, total[..., None] * fishing.share).sum(axis=-1) - total
    emptied = bisect(lambda rate: -_unseen_at(rate, fishing), least, most)
    mle = bisect(lambda rate: loglik(rate) - loglik(rate * 1.0001), _FLAT_RATE, emptied)
    maximum, drop = np.maximum(loglik(mle), at_infinity), dispersion * profile_cutoff(level)
    widening = np.minimum((_SMALL_CATCH / np.maximum(total, 1)) ** 3, _MAX_WIDENING)
    cutoff, upper_cutoff = maximum - drop, maximum - drop * (1 + widening)
    lower = profile_at(bisect(lambda rate: cutoff - loglik(rate), mle, emptied), fishing)[0]
    upper = profile_at(bisect(lambda rate: loglik(rate) - upper_cutoff, least, mle), fishing)[0]
    falls = fishing.depletes
    return (
        np.where(falls & (loglik(emptied) < cutoff), lower, total),
        np.where(falls & (at_infinity < upper_cutoff), upper, np.inf),
    )


@dataclass(frozen=True)
class Line(DepletionFit):
    """A regression's figures."""

    regression: "_Regression"


@dataclass(frozen=True)
class _Regression:
    """Least squares of y on x, with the slope as -q. Two passes leave no residual variance."""

    intercept: Array
    fall: Array
    residual_sd: Array
    mean_x: Array
    sxx: Array
    passes: int

    @classmethod
    def of(cls, x: Array, y: Array) -> "_Regression":
        passes, mean_x, mean_y = x.shape[-1], x.mean(axis=-1), y.mean(axis=-1)
        x, y = x - mean_x[..., None], y - mean_y[..., None]
        sxx = (x**2).sum(axis=-1)
        fall = divide(-(x * y).sum(axis=-1), sxx)
        rss = ((y + fall[..., None] * x) ** 2).sum(axis=-1)
        residual_sd = np.sqrt(rss / (passes - 2)) if passes > 2 else np.full(rss.shape, np.nan)
        fall = np.where(fall * np.sqrt(sxx) > _TIE * np.abs(mean_y), fall, np.nan)
        return cls(mean_y + fall * mean_x, fall, residual_sd, mean_x, sxx, passes)

    def error_at(self, x: Array) -> Array:
        """The standard error of the fitted value at x."""
        return self.residual_sd * np.sqrt(1 / self.passes + (x - self.mean_x) ** 2 / self.sxx)

    def t_value(self, level: float) -> float:
        return student_value(level, self.passes - 2) if self.passes > 2 else np.nan

    @property
    def fall_se(self) -> Array:
        return divide(self.residual_sd, np.sqrt(self.sxx))


def leslie(fishing: Fishing) -> Line:
    """Where catch per effort, against the catch so far, falls to 0; Leslie and Davis (1939)."""
    line = _Regression.of(fishing.removed_before, fishing.caught / fishing.effort)
    size = line.intercept / line.fall
    return Line(size, line.error_at(size) / line.fall, line.fall, line)


def delury(fishing: Fishing) -> Line:
    """From ln(catch per effort) against the effort so far; DeLury (1947). It needs no catch of 0.

    Effort is counted to the middle of each pass (Ricker 1975). Counted to its start, passes that
    take half of the animals would give an estimate 28% too low.
    """
    logged = np.log(np.where(fishing.caught > 0, fishing.caught, np.nan) / fishing.effort)
    line = _Regression.of(fishing.effort.cumsum(axis=-1) - fishing.effort / 2, logged)
    size = np.exp(line.intercept) / line.fall
    return Line(size, size * line.error_at(1 / line.fall), line.fall, line)


def student_limits(line: Line, fishing: Fishing, level: float) -> tuple[Array, Array]:
    """The estimate plus and minus t standard errors, and never below T.

    A slope that may be 0 sets no upper limit, whatever the standard error says.
    """
    total, t = fishing.total, line.regression.t_value(level)
    upper = np.fmax(line.estimate + t * line.se, total)
    sloping = line.catchability > t * line.regression.fall_se
    return np.fmax(line.estimate - t * line.se, total), np.where(sloping, upper, np.inf)


def fieller_limits(line: Line, fishing: Fishing, level: float) -> tuple[Array, Array]:
    """Every N at which Leslie's line is within t standard errors of 0; Fieller (1954)."""
    fitted = line.regression
    t, distance = fitted.t_value(level), line.estimate - fitted.mean_x
    g, squared_half_width = (
        (t * fitted.fall_se / fitted.fall) ** 2,
        (t * fitted.residual_sd / fitted.fall) ** 2,
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        root = np.sqrt(g * distance**2 + (1 - g) * squared_half_width / fitted.passes)
        lower = fitted.mean_x + (distance**2 - squared_half_width / fitted.passes) / (
            distance + root
        )
        upper = np.where(g < 1, fitted.mean_x + (distance + root) / (1 - g), np.inf)
    return np.fmax(lower, fishing.total), np.fmax(upper, fishing.total)
