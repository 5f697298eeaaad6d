"""The posterior of what groups have in common.

The CV among animals is common. A group's logit of capture is normal, with a mean of
mu + beta x and an SD of tau, where x is its centred log catch. A few groups are outsiders.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity.shapes import lattice
from mrcli.designs.monitoring import grid
from mrcli.designs.monitoring.grid import CVs
from mrcli.designs.sharing.evidence import Evidence

DRAWS = 4000
_STEP = 0.05
MEANS = lattice(-10, 5, _STEP)
# No two groups are quite alike. The prior is half-normal with a scale of 1.
SDS = np.array([0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.1, 1.5, 2])
# Crowded sites may be harder to fish, and a large catch may come of an easy site.
SLOPES, _SLOPE_SD = lattice(-1, 1, 0.05), 0.4
# The prior probability that a group has a chance of capture of its own, uniform from 0 to 1.
OUTSIDER = 0.01
OWN_PRIOR = grid.uniform_chance(grid.LOGITS)
# Smaller numbers would underflow when multiplied in single precision, which is slow.
_FLOOR = -35


class Common(NamedTuple):
    """Equally likely common values, as indices into the CVs, `SDS`, `SLOPES` and `MEANS`."""

    cv: Array
    sd: Array
    slope: Array
    mean: Array

    def mean_at(self, x: float) -> Array:
        return np.clip(self.mean + _shifts(x)[self.slope], 0, MEANS.size - 1)


def _shifts(x: float) -> Array:
    return np.rint(SLOPES * x / _STEP).astype(int)


def log_catches(evidence: Sequence[Evidence]) -> Array:
    """x for each group, to the nearest quarter. An empty group takes the least of the others."""
    seen = np.array([one.seen for one in evidence])
    logs = np.log(np.maximum(seen, seen[seen > 0].min()))
    return np.rint(4 * (logs - logs[seen > 0].mean())) / 4


@cache
def priors() -> Array:
    """A group's prior over the logits, by SD and mean."""
    z = (grid.LOGITS - MEANS[:, None]) / SDS[:, None, None]
    normal = np.exp(np.maximum(-(z**2) / 2, _FLOOR))
    return (1 - OUTSIDER) * normal / normal.sum(axis=-1, keepdims=True) + OUTSIDER * OWN_PRIOR


def _log_prior() -> Array:
    sds = np.log(np.gradient(SDS)) - SDS**2 / 2
    slopes = -((SLOPES / _SLOPE_SD) ** 2) / 2
    return sds[:, None, None] + slopes[:, None] + np.log(grid.uniform_chance(MEANS))


def _loglik(logliks: Array, x: Array) -> Array:
    """By SD, slope and mean, from each group's log-likelihood over the logits at one CV."""
    top = logliks.max(axis=1, keepdims=True)
    relative = np.exp(np.maximum(logliks - top, _FLOOR), dtype=np.float32)
    kernel = priors().reshape(-1, grid.LOGITS.size).T.astype(np.float32)
    total = np.full((SDS.size, SLOPES.size, MEANS.size), top.sum())
    # Groups with the same x are added up first, so the cost of the slopes does not grow with them.
    for value in np.unique(x):
        by_mean = np.log(relative[x == value] @ kernel).sum(axis=0, dtype=float)
        shifts = _shifts(value)
        reach = abs(shifts[0])
        padded = np.pad(by_mean.reshape(SDS.size, -1), ((0, 0), (reach, reach)), "edge")
        total += sliding_window_view(padded, MEANS.size, 1)[:, shifts + reach]
    return total


def posterior(evidence: Sequence[Evidence], cvs: CVs, *, cv_shown: bool) -> Array:
    """By CV, SD, slope and mean. Unless the data can show the CV, it keeps its prior."""
    x = log_catches(evidence)
    logs = np.array(
        [_loglik(np.array([one.loglik[cv] for one in evidence]), x) for cv in range(len(cvs))]
    )
    logs += _log_prior()
    within = (0, 1, 2, 3) if cv_shown else (1, 2, 3)
    mass = np.exp(np.maximum(logs - logs.max(axis=within, keepdims=True), -100))
    mass *= grid.cv_prior(cvs)[:, None, None, None] / mass.sum(axis=within, keepdims=True)
    return mass / mass.sum()


def sample(mass: Array, rng: np.random.Generator) -> Common:
    """Evenly spaced quantiles, in order of CV, so that pools err alike in what none can show."""
    points = np.searchsorted(mass.cumsum(), (rng.permutation(DRAWS) + 0.5) / DRAWS)
    indices = np.array(np.unravel_index(points, mass.shape))
    return Common(*indices[:, np.argsort(indices[0], kind="stable")])
