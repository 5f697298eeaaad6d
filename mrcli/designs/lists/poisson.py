"""Poisson regressions on one table of counts, for many log-linear models at once."""

from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.capture_models.profile import Fits
from mrcli.designs.lists.terms import CHAO, Columns
from mrcli.stats.newton import maximize, solve
from mrcli.stats.special import binomial_loglik, x_log_y

# A fit stops at this gain, plus a rounding error for each individual counted.
_TOLERANCE, _ROUNDING = 1e-11, 1e-14
# A mean that runs to zero ends near the last gain, and one under this many times that is empty.
_EMPTY = 1e4
# Added to every count for a first, weighted least-squares fit to their logs.
_PSEUDOCOUNT = 0.5
_RIDGE = 1e-9
# Far past any count, and far short of overflow.
_MAX_LOG_MEAN = 200.0


@dataclass(frozen=True)
class Regressions:
    """Fits lie on the last axis."""

    coefficients: Array
    # The columns that each fit kept.
    used: Array
    deviance: Array
    converged: Array


class PoissonModels:
    def __init__(self, columns: Columns, counts: Array) -> None:
        """`counts` is by cell and class."""
        self._columns, self._counts, self._classes = columns, counts.ravel(), counts.shape[1]
        self._tolerance = _TOLERANCE + _ROUNDING * float(counts.sum())
        self.empty_under = _EMPTY * self._tolerance

    def observed(self) -> Regressions:
        """Every model, fitted to the cells that can be seen."""
        used = self._columns.used
        counts = np.repeat(self._counts[self._classes :, None], used.shape[1], axis=1)
        return self._pruned(self._columns.design[self._classes :], counts, used)

    def fit(
        self, which: Array, unseen: Array, near: Array | None = None, *, roughly: bool = False
    ) -> Fits:
        """For one class, with its unseen cell filled in. A unique maximum needs no start."""
        counts = np.repeat(self._counts[:, None], len(which), axis=1)
        counts[0] = unseen
        found = self._pruned(self._columns.design, counts, self._columns.used[:, which])
        means = np.exp(self._columns.design @ found.coefficients)
        seen = self._counts.sum()
        saturated = x_log_y(self._counts, self._counts / seen).sum()
        loglik = saturated + binomial_loglik(seen, seen + unseen) - found.deviance / 2
        log_missed = -np.log1p(means[1:].sum(axis=0) / means[0])
        return Fits(unseen, loglik, log_missed, found.coefficients.T, found.converged)

    def _pruned(self, design: Array, counts: Array, used: Array) -> Regressions:
        """Chao's terms cannot be negative: drop the first that is and fit again, until none is."""
        prunable = (self._columns.shapes == CHAO)[:, None]
        # A term for more lists than anyone is on would run to minus infinity, slowly.
        found = _regress(
            design, counts, used & ~(prunable & (design.T @ counts == 0)), self._tolerance
        )
        while (negative := prunable & found.used & (found.coefficients < 0)).any():
            some = np.flatnonzero(negative.any(axis=0))
            found.used[negative.argmax(axis=0)[some], some] = False
            again = _regress(design, counts[:, some], found.used[:, some], self._tolerance)
            found.coefficients[:, some] = again.coefficients
            found.deviance[some], found.converged[some] = again.deviance, again.converged
        return found


def _regress(design: Array, counts: Array, used: Array, tolerance: float) -> Regressions:
    """Each fit works with its own few columns, packed to the front."""
    own = np.argsort(~used, axis=0, kind="stable")[: used.sum(axis=0).max()]
    real = np.take_along_axis(used, own, axis=0)
    lesser, greater = np.minimum(own[:, None], own), np.maximum(own[:, None], own)
    pairs, pair = np.unique(lesser * len(used) + greater, return_inverse=True)
    products = design.T[pairs // len(used)] * design.T[pairs % len(used)]
    pair = pair.reshape(lesser.shape)
    log_counts = np.log(np.where(counts > 0, counts, 1))

    def unpacked(packed: Array, which: Array) -> Array:
        coefficients = np.zeros((len(used), len(which)))
        coefficients[own[:, which], np.arange(len(which))] = packed
        return coefficients

    def sums(by_cell: Array, weights: Array, which: Array) -> tuple[Array, Array]:
        """X'y and X'WX."""
        fit, kept = np.arange(len(which)), real[:, which]
        information = (products @ weights)[pair[..., which], fit] * (kept[:, None] & kept)
        return (design.T @ by_cell)[own[:, which], fit] * kept, information

    def objective(packed: Array, which: Array) -> tuple[Array, Array, Array]:
        """The log-likelihood is taken as -deviance / 2, which keeps its digits at huge counts."""
        observed = counts[:, which]
        log_means = np.minimum(design @ unpacked(packed, which), _MAX_LOG_MEAN)
        means, log_ratio = np.exp(log_means), log_means - log_counts[:, which]
        loglik = np.where(observed > 0, observed * (log_ratio - np.expm1(log_ratio)), -means).sum(
            axis=0
        )
        return loglik, *sums(observed - means, means, which)

    every, weights = np.arange(used.shape[1]), counts + _PSEUDOCOUNT
    target, information = sums(weights * np.log(weights), weights, every)
    start = solve(information, target, np.full(len(every), _RIDGE))
    packed, loglik, converged = maximize(objective, start, tolerance)
    return Regressions(unpacked(packed, every), used, np.maximum(-2 * loglik, 0), converged)
