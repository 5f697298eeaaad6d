"""The likelihood of a stratified table; Plante, Rivest and Tremblay (1998).

The counts are Poisson. Each row has its own odds of going unmarked, and a column's unmarked catch
has as its mean the sum of its recaptures' means, each times its row's odds. The odds are positive,
so no stratum can be negative. A square table that the model fits exactly gives Darroch's estimate.

The animals never seen stand to the marks not recaptured as an unmarked catch does to its
recaptures. So a trial value in the table's corner makes the last column one like the others, and
the deviance as a function of that value gives the interval; Cormack (1992).
"""

import math
from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.special import profile_cutoff

# Added to every count, so that an empty cell can still have a mean.
_PSEUDOCOUNT = 1e-7
_MAX_ITERATIONS = 100
# In log odds. Longer Newton steps can overshoot the maximum.
_MAX_STEP = 2.0
_FIT_TOLERANCE = 1e-10
_LIMIT_TOLERANCE = 1e-5
# A search starts with this share of the pooled odds mixed in, or odds near 0 would stay there.
_RESTART_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class StrataFit:
    odds: Array
    half_deviance: float
    # Its derivatives in the log odds.
    gradient: Array
    hessian: Array
    # Each unmarked count over its fitted mean.
    ratio: Array


def fit_at(cells: Array, odds: Array) -> StrataFit:
    """The best fit of the columns at these odds.

    With a Lagrange multiplier x for a column, its means are m / (1 + odds x) and u / (1 - x).
    """
    marks, unmarked = cells[:-1] + _PSEUDOCOUNT, cells[-1] + _PSEUDOCOUNT
    largest = odds.max()
    share = (odds / largest)[:, None]
    slope = (1 - share) / (1 + largest)
    # In this variable the unmarked count is rising and concave, so Newton's method cannot fail.
    root = np.zeros(len(unmarked))
    for _ in range(_MAX_ITERATIONS):
        below = slope * (root + 1) + share
        part = marks * share / below
        residual = unmarked - root * part.sum(axis=0)
        if (np.abs(residual) <= 1e-10 * unmarked).all():
            break
        root = root + residual / (part * (slope + share) / below).sum(axis=0)
    scale = (root + 1) / (1 + largest) / below
    ratio = root * (1 + largest) / ((root + 1) * largest)
    half_deviance = (unmarked * np.log(ratio)).sum() - (marks * np.log(scale)).sum()
    cross = marks * odds[:, None] * scale**2
    curvature = (cross * odds[:, None]).sum(axis=0) + unmarked / ratio**2
    own = (marks * scale * (1 - scale)).sum(axis=1)
    hessian = np.diag(own) + (cross / curvature) @ cross.T
    return StrataFit(odds, float(half_deviance), (marks * (1 - scale)).sum(axis=1), hessian, ratio)


def best_fit(cells: Array, start: Array, tolerance: float = _FIT_TOLERANCE) -> StrataFit:
    """Newton's method on the log odds, with the Hessian's eigenvalues made positive."""
    fit = fit_at(cells, start)
    for _ in range(_MAX_ITERATIONS):
        eigenvalues, eigenvectors = np.linalg.eigh(fit.hessian)
        along = -(fit.gradient @ eigenvectors) / np.maximum(np.abs(eigenvalues), 1e-12)
        step = eigenvectors @ along.clip(-_MAX_STEP, _MAX_STEP)
        while -fit.gradient @ step > tolerance:
            if (trial := fit_at(cells, fit.odds * np.exp(step))).half_deviance < fit.half_deviance:
                break
            step = step / 4
        else:
            break
        fit = trial
    return fit


def pooled_odds(cells: Array) -> float:
    return float((cells[-1, :-1].sum() + 0.5) / (cells[:-1, :-1].sum() + 0.5))


def observed_fit(cells: Array) -> StrataFit:
    """The maximum likelihood odds, from the recovery columns."""
    return best_fit(cells[:, :-1], np.full(len(cells) - 1, pooled_odds(cells)))


def unseen_of(cells: Array, fit: StrataFit) -> float:
    return float(fit.odds @ cells[:-1, -1])


def unseen_variance(cells: Array, fit: StrataFit) -> float:
    """The delta method for the odds, plus the sampling variance of the counts they multiply."""
    by_row = fit.odds * cells[:-1, -1]
    of_odds = by_row @ np.linalg.pinv(fit.hessian, hermitian=True) @ by_row
    return float(of_odds + by_row @ (1 + fit.odds))


def unseen_limits(cells: Array, fit: StrataFit, level: float) -> tuple[float, float]:
    """Profile limits for the number never seen."""
    return _limit(cells, fit, level, -1), _limit(cells, fit, level, 1)


def _limit(cells: Array, mle: StrataFit, level: float, side: int) -> float:
    """Newton's method on the root of the deviance, which is nearly straight in ln(unseen + 1)."""
    filled, target = cells.copy(), math.sqrt(profile_cutoff(level))
    inside, outside = math.log1p(unseen_of(cells, mle)), side * math.inf
    # The pooled estimate's error is the least that the strata can have.
    log_unseen = inside + side * 2 * target / math.sqrt(cells[:-1, :-1].sum() + 1)
    odds, pooled = mle.odds, pooled_odds(cells)
    for _ in range(_MAX_ITERATIONS):
        log_unseen = max(log_unseen, 0.0)
        filled[-1, -1] = math.expm1(log_unseen)
        fit = best_fit(filled, odds + _RESTART_SHARE * (pooled - odds), _LIMIT_TOLERANCE)
        odds, root_deviance = fit.odds, math.sqrt(max(fit.half_deviance - mle.half_deviance, 1e-12))
        inside, outside = (log_unseen, outside) if root_deviance < target else (inside, log_unseen)
        converged = min(abs(root_deviance - target) / 10, abs(outside - inside)) < _LIMIT_TOLERANCE
        if converged or (side < 0 and inside == 0):
            break
        derivative = side * math.log(fit.ratio[-1]) * math.exp(log_unseen) / (2 * root_deviance)
        log_unseen += side * min((target - root_deviance) / max(derivative, 1e-12), _MAX_STEP / 2)
        if not side * inside < side * log_unseen < side * outside:
            log_unseen = (inside + outside) / 2
    return float(filled[-1, -1])
