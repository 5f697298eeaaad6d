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
_TRACE = 1e-7
_MOST_STEPS = 100
# In log odds. Longer Newton steps can jump past the top.
_LONGEST_STEP = 2.0
_FIT_TOLERANCE = 1e-10
_LIMIT_TOLERANCE = 1e-5
# A search starts with this share of the pooled odds mixed in, or odds near 0 would stay there.
_RESTART_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class StrataFit:
    odds: Array
    # Half the deviance, and its derivatives in the log odds.
    misfit: float
    gradient: Array
    hessian: Array
    # Each unmarked count over its fitted mean.
    ratio: Array


def fit_at(cells: Array, odds: Array) -> StrataFit:
    """The best fit of the columns at these odds.

    With a Lagrange multiplier x for a column, its means are m / (1 + odds x) and u / (1 - x).
    """
    marks, unmarked = cells[:-1] + _TRACE, cells[-1] + _TRACE
    top = odds.max()
    share = (odds / top)[:, None]
    slope = (1 - share) / (1 + top)
    # In this variable the unmarked count is rising and concave, so Newton's method cannot fail.
    root = np.zeros(len(unmarked))
    for _ in range(_MOST_STEPS):
        below = slope * (root + 1) + share
        part = marks * share / below
        short = unmarked - root * part.sum(axis=0)
        if (np.abs(short) <= 1e-10 * unmarked).all():
            break
        root = root + short / (part * (slope + share) / below).sum(axis=0)
    scale = (root + 1) / (1 + top) / below
    ratio = root * (1 + top) / ((root + 1) * top)
    misfit = (unmarked * np.log(ratio)).sum() - (marks * np.log(scale)).sum()
    cross = marks * odds[:, None] * scale**2
    curvature = (cross * odds[:, None]).sum(axis=0) + unmarked / ratio**2
    own = (marks * scale * (1 - scale)).sum(axis=1)
    hessian = np.diag(own) + (cross / curvature) @ cross.T
    return StrataFit(odds, float(misfit), (marks * (1 - scale)).sum(axis=1), hessian, ratio)


def best_fit(cells: Array, start: Array, tolerance: float = _FIT_TOLERANCE) -> StrataFit:
    """Newton's method on the log odds, turned downhill where the surface is not a bowl."""
    fit = fit_at(cells, start)
    for _ in range(_MOST_STEPS):
        values, vectors = np.linalg.eigh(fit.hessian)
        along = -(fit.gradient @ vectors) / np.maximum(np.abs(values), 1e-12)
        step = vectors @ along.clip(-_LONGEST_STEP, _LONGEST_STEP)
        while -fit.gradient @ step > tolerance:
            if (trial := fit_at(cells, fit.odds * np.exp(step))).misfit < fit.misfit:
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
    """The delta method for the odds, plus the chance in the counts that they multiply."""
    by_row = fit.odds * cells[:-1, -1]
    of_odds = by_row @ np.linalg.pinv(fit.hessian, hermitian=True) @ by_row
    return float(of_odds + by_row @ (1 + fit.odds))


def unseen_limits(cells: Array, fit: StrataFit, level: float) -> tuple[float, float]:
    """Profile limits for the number never seen."""
    return _limit(cells, fit, level, -1), _limit(cells, fit, level, 1)


def _limit(cells: Array, top: StrataFit, level: float, side: int) -> float:
    """Newton's method on the root of the deviance, which is nearly straight in ln(unseen + 1)."""
    filled, wanted = cells.copy(), math.sqrt(profile_cutoff(level))
    inside, outside = math.log1p(unseen_of(cells, top)), side * math.inf
    # The pooled estimate's error is the least that the strata can have.
    place = inside + side * 2 * wanted / math.sqrt(cells[:-1, :-1].sum() + 1)
    odds, pooled = top.odds, pooled_odds(cells)
    for _ in range(_MOST_STEPS):
        place = max(place, 0.0)
        filled[-1, -1] = math.expm1(place)
        fit = best_fit(filled, odds + _RESTART_SHARE * (pooled - odds), _LIMIT_TOLERANCE)
        odds, reached = fit.odds, math.sqrt(max(fit.misfit - top.misfit, 1e-12))
        inside, outside = (place, outside) if reached < wanted else (inside, place)
        settled = min(abs(reached - wanted) / 10, abs(outside - inside)) < _LIMIT_TOLERANCE
        if settled or (side < 0 and inside == 0):
            break
        rise = side * math.log(fit.ratio[-1]) * math.exp(place) / (2 * reached)
        place += side * min((wanted - reached) / max(rise, 1e-12), _LONGEST_STEP / 2)
        if not side * inside < side * place < side * outside:
            place = (inside + outside) / 2
    return float(filled[-1, -1])
