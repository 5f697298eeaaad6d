"""Ratios and trends, from joint draws of the sizes."""

import math
from typing import NamedTuple

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.sharing.joint import Size, quantiles
from mrcli.stats.search import bisect
from mrcli.stats.special import student_value

# The correlation between one time and the next. Above 0.8, a run cannot be told from a trend.
_CORRELATIONS = np.linspace(0, 0.8, 9)
# It is as likely to be 0 as not.
_CORRELATION_PRIOR = np.array([1 / 2, *[1 / 16] * 8])


class Change(NamedTuple):
    ratio: float | None
    lower: float
    upper: float


class Trend(NamedTuple):
    """`change` is for one unit of time. The line passes through `size` at `centre`."""

    change: Change
    centre: float
    size: float


def _logs(size: Size) -> Array:
    return np.log(size.draws, dtype=float)


def ratio(size: Size, baseline: Size, level: float) -> Change:
    """A size with no upper limit, or one that may be 0, leaves the ratio open on that side."""
    middle, lower, upper = map(math.exp, quantiles(_logs(size) - _logs(baseline), level))
    unknown = size.estimate is None or not baseline.estimate
    return Change(
        None if unknown else middle * bool(size.estimate),
        0.0 if baseline.upper == math.inf or not size.lower else lower,
        math.inf if size.upper == math.inf or not baseline.lower else upper,
    )


def trend(sizes: list[Size], times: Array, level: float) -> Trend:
    """A weighted regression of ln N on time, whose error includes the scatter of the true sizes."""
    logs = np.array([_logs(size) for size in sizes])
    count, means = len(sizes), logs.mean(axis=1)
    # An error that is common to all the times cannot move the slope.
    own = (logs - np.median(logs - means[:, None], axis=0)).var(axis=1) + 1e-9

    def line(scatter: Array) -> tuple[Array, Array, Array]:
        """The weights, the slope's coefficients, and the standardised residuals."""
        weights = 1 / (own + scatter)
        centred = times - np.average(times, weights=weights)
        slope = weights * centred / (weights @ centred**2)
        residuals = means - np.average(means, weights=weights) - (slope @ means) * centred
        return weights, slope, residuals * np.sqrt(weights)

    # The scatter at which the residuals are as large as expected (Paule and Mandel 1982).
    scatter = bisect(lambda x: count - 2 - (line(x)[2] ** 2).sum(), 1e-9, 1e3)
    weights, slope, residuals = line(scatter)
    variance = (slope @ logs).var() + scatter * _with_runs(times, weights, slope, residuals)
    margin = student_value(level, count - 2) * math.sqrt(variance)
    with np.errstate(over="ignore"):
        change = Change(*np.exp(slope @ means + np.array([0, -margin, margin])).tolist())
    centre, height = np.average([times, means], axis=1, weights=weights).tolist()
    return Trend(change, centre, math.exp(height))


def _with_runs(times: Array, weights: Array, slope: Array, residuals: Array) -> float:
    """The slope's variance for a unit of scatter, averaged over the correlation's posterior.

    A line absorbs most of a run, so the residuals' own correlation is far too low. Their restricted
    likelihood allows for that (Patterson and Thompson 1971).
    """
    count = times.size
    lags = np.abs(np.arange(count) - np.arange(count)[:, None])
    line = np.sqrt(weights / weights.sum())[:, None] * np.vander(times - times.mean(), 2)
    logliks, squares, variances = np.empty((3, _CORRELATIONS.size))
    for index, correlation in enumerate(_CORRELATIONS):
        matrix = correlation**lags
        root = np.linalg.cholesky(matrix)
        basis, triangle = np.linalg.qr(np.linalg.solve(root, line))
        white = np.linalg.solve(root, residuals)
        squares[index] = ((white - basis @ (basis.T @ white)) ** 2).sum() + 1e-12
        logliks[index] = -np.log(np.abs([*root.diagonal(), *triangle.diagonal()])).sum()
        variances[index] = slope @ matrix @ slope
    logliks -= (count - 2) / 2 * np.log(squares)
    posterior = _CORRELATION_PRIOR * np.exp(logliks - logliks.max())
    return float(np.average(variances * squares / squares[0], weights=posterior))
