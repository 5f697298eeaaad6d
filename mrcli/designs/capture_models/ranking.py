"""Weigh one study's models against each other, and average them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.capture_models.fitted import Fitted
from mrcli.designs.capture_models.fitting import log_normal_around

AVERAGE = "average"
# Burnham and Anderson's (2002) rule of thumb: a model within 2 AIC of the best has much support,
# and one past 4 has far less.
CLOSE_AIC, PLAUSIBLE_AIC = 2, 4
# AICs this close are equal but for the fits' own precision.
_TIE = 1e-3
_NO_WEIGHT = 1e-12
_SCORES = np.linspace(-6, 6, 1201)
_MASSES = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


@dataclass(frozen=True)
class Ranking:
    fits: Sequence[Fitted]
    seen: float

    @cached_property
    def ranked(self) -> list[Fitted]:
        """The models with an estimate, best first. Ties keep their order, whatever the rounding."""
        return sorted((fit for fit in self.fits if not fit.problem), key=lambda f: round(f.aic, 6))

    def behind(self, fit: Fitted) -> float:
        """Its AIC less that of the best model with an estimate."""
        return fit.aic - self.ranked[0].aic if self.ranked else -math.inf

    @cached_property
    def weights(self) -> Array:
        support = np.exp([-self.behind(fit) / 2 for fit in self.ranked])
        return support / support.sum()

    @property
    def plausible(self) -> list[Fitted]:
        return [fit for fit in self.ranked if self.behind(fit) <= PLAUSIBLE_AIC]

    @cached_property
    def close_unbounded(self) -> list[Fitted]:
        """The models with no finite estimate that fit about as well as any, best first."""
        near = [f for f in self.fits if f.unbounded and self.behind(f) < CLOSE_AIC - _TIE]
        return sorted(near, key=lambda fit: fit.aic)

    @property
    def unbounded_leader(self) -> Fitted | None:
        """The model that fits best of all, if it has no finite estimate."""
        return next((fit for fit in self.close_unbounded if self.behind(fit) < -_TIE), None)

    @property
    def mean(self) -> float:
        return float(self.weights @ [fit.estimate for fit in self.ranked])

    def average(self, level: float) -> Fitted:
        """Its error includes the models' disagreement; Buckland, Burnham and Augustin (1997)."""
        estimates, errors = np.array([(fit.estimate, fit.se) for fit in self.ranked]).T
        mean, counted = np.array(self.mean), self.weights > _NO_WEIGHT
        error = self.weights[counted] @ np.hypot(errors, estimates - mean)[counted]
        lower, upper = map(float, log_normal_around(mean, error, np.array(self.seen), level))
        if math.isfinite(error):
            # One far-off model can drag that whole interval away from all the others.
            each = (self.weights[counted], estimates[counted] - self.seen, errors[counted])
            least, most = self.seen + _weighted_limits(*each, level)
            lower, upper = min(lower, float(least)), max(upper, float(most))
        if leader := self.unbounded_leader:
            error, lower, upper = math.nan, float(np.fmin(lower, leader.lower)), math.inf
        figures = (float(mean), float(error), lower, upper)
        return Fitted(AVERAGE, "weighted by AIC", 0, None, *figures, interval="log-normal")


def _weighted_limits(weights: Array, unseen: Array, errors: Array, level: float) -> Array:
    """Where the weighted tails of the models' log-normals are as the level asks.

    Turek and Fletcher (2012). Each log-normal is read on a fine grid of normal scores.
    """
    spreads = np.sqrt(np.log1p((errors / np.where(unseen > 0, unseen, np.inf)) ** 2))
    log_normal = unseen[:, None] * np.exp(spreads[:, None] * _SCORES)
    # A maximum at none unseen has no log, and is taken as half-normal.
    points = np.where(unseen[:, None] > 0, log_normal, errors[:, None] * np.abs(_SCORES)).ravel()
    order = points.argsort()
    masses = np.outer(weights, _MASSES).ravel()[order]
    tail = (1 - level) / 2
    return np.interp([tail, 1 - tail], masses.cumsum() - masses / 2, points[order])
