"""What is known of the number never caught: a distribution of the log odds of escaping capture.

With a prior of 1/N on N, a model's weight is its likelihood given capture, and at given odds the
number never caught is negative binomial.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.search import bisect

_BINS = 96
# Bins are even in asinh(z), so they are fine near the middle and reach 27 standard deviations.
_REACH = 4
_NORMAL_POINTS = np.linspace(-4, 4, 33)


def relative(loglik: Array) -> Array:
    """Likelihoods as shares of each study's best. The floor avoids a slow underflow."""
    best = loglik.max(axis=tuple(range(1, loglik.ndim)), keepdims=True)
    return np.exp(np.maximum(loglik - best, -200))


class Unseen(NamedTuple):
    """Points and their chances, a row a study."""

    log_odds: Array
    chance: Array

    @classmethod
    def of(cls, log_odds: Array, weights: Array) -> Unseen:
        """Gather any number of weighted points into a few, each at the mean of its bin."""
        studies = len(weights)
        values, chance = log_odds.reshape(studies, -1), weights.reshape(studies, -1)
        chance = chance / chance.sum(axis=1, keepdims=True)
        moments = values * chance
        gaps = values - moments.sum(axis=1, keepdims=True)
        spread = np.sqrt((gaps**2 * chance).sum(axis=1, keepdims=True)) + 1e-9
        places = (np.arcsinh(gaps / spread) / _REACH + 1) * (_BINS / 2)
        bins = np.clip(places, 0, _BINS - 1).astype(int) + _BINS * np.arange(studies)[:, None]
        mass, moment = (
            np.bincount(bins.ravel(), part.ravel(), _BINS * studies).reshape(studies, _BINS)
            for part in (chance, moments)
        )
        return cls(moment / np.maximum(mass, 1e-300), mass)

    def mixed(self, other: Unseen, share: Array) -> Unseen:
        weights = [self.chance * (1 - share[:, None]), other.chance * share[:, None]]
        return Unseen(np.hstack([self.log_odds, other.log_odds]), np.hstack(weights))

    def blurred(self, spread: float) -> Unseen:
        """With a normal error of this standard deviation added to the log odds."""
        points = self.log_odds[..., None] + spread * _NORMAL_POINTS
        return Unseen.of(points, self.chance[..., None] * np.exp(-(_NORMAL_POINTS**2) / 2))

    def quantiles(self, seen: Array, shares: Array) -> Array:
        """Quantiles of the number never caught, a column each. Rounding makes them whole.

        P(unseen <= u) = P(Gamma(u + 1) > odds * Gamma(seen)), and the cube root of a gamma variable
        is close to normal (Wilson and Hilferty).
        """
        log_odds, chance = Unseen.of(*self)
        scale = np.cbrt(seen[:, None] * np.exp(log_odds))[:, None]
        ninth = 1 / (9 * seen[:, None, None])

        def excess(count: Array) -> Array:
            root, own = np.cbrt(count)[..., None], 1 / (9 * count[..., None])
            gap = root * (1 - own) - scale * (1 - ninth)
            z = gap / np.sqrt(root**2 * own + scale**2 * ninth)
            # NumPy has no normal distribution function. This is within 0.0002 of it.
            below = (1 + np.tanh(0.7988 * z * (1 + 0.04417 * z * z))) / 2
            return (below * chance[:, None]).sum(axis=-1) - shares

        low = np.full((len(seen), len(shares)), 0.5)
        return np.maximum(bisect(excess, low, low * 1e24) - 0.5, 0)
