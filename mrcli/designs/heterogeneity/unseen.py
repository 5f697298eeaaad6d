"""The posterior of the number never caught, held as one of the log odds of escaping capture.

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
_MAX_ASINH = 4
_NORMAL_POINTS = np.linspace(-4, 4, 33)


def relative(loglik: Array) -> Array:
    """Likelihoods relative to each study's maximum. The floor avoids a slow underflow."""
    best = loglik.max(axis=tuple(range(1, loglik.ndim)), keepdims=True)
    return np.exp(np.maximum(loglik - best, -200))


class Unseen(NamedTuple):
    """Points and their posterior mass, a row a study."""

    log_odds: Array
    mass: Array

    @classmethod
    def of(cls, log_odds: Array, weights: Array) -> Unseen:
        """Gather any number of weighted points into a few, each at the mean of its bin."""
        studies = len(weights)
        values, mass = log_odds.reshape(studies, -1), weights.reshape(studies, -1)
        mass = mass / mass.sum(axis=1, keepdims=True)
        moments = values * mass
        deviations = values - moments.sum(axis=1, keepdims=True)
        sd = np.sqrt((deviations**2 * mass).sum(axis=1, keepdims=True)) + 1e-9
        places = (np.arcsinh(deviations / sd) / _MAX_ASINH + 1) * (_BINS / 2)
        bins = np.clip(places, 0, _BINS - 1).astype(int) + _BINS * np.arange(studies)[:, None]
        bin_mass, moment = (
            np.bincount(bins.ravel(), part.ravel(), _BINS * studies).reshape(studies, _BINS)
            for part in (mass, moments)
        )
        return cls(moment / np.maximum(bin_mass, 1e-300), bin_mass)

    def mixed(self, other: Unseen, weight: Array) -> Unseen:
        weights = [self.mass * (1 - weight[:, None]), other.mass * weight[:, None]]
        return Unseen(np.hstack([self.log_odds, other.log_odds]), np.hstack(weights))

    def with_normal_error(self, sd: float) -> Unseen:
        """With a normal error of this standard deviation added to the log odds."""
        points = self.log_odds[..., None] + sd * _NORMAL_POINTS
        return Unseen.of(points, self.mass[..., None] * np.exp(-(_NORMAL_POINTS**2) / 2))

    def quantiles(self, seen: Array, probabilities: Array) -> Array:
        """Quantiles of the number never caught, a column each. Rounding makes them whole.

        P(unseen <= u) = P(Gamma(u + 1) > odds * Gamma(seen)), and the cube root of a gamma variable
        is close to normal (Wilson and Hilferty 1931).
        """
        log_odds, mass = Unseen.of(*self)
        scale = np.cbrt(seen[:, None] * np.exp(log_odds))[:, None]
        ninth = 1 / (9 * seen[:, None, None])

        def excess(count: Array) -> Array:
            root, own = np.cbrt(count)[..., None], 1 / (9 * count[..., None])
            gap = root * (1 - own) - scale * (1 - ninth)
            z = gap / np.sqrt(root**2 * own + scale**2 * ninth)
            # NumPy has no normal distribution function. This is within 0.0002 of it.
            cdf = (1 + np.tanh(0.7988 * z * (1 + 0.04417 * z * z))) / 2
            return (cdf * mass[:, None]).sum(axis=-1) - probabilities

        low = np.full((len(seen), len(probabilities)), 0.5)
        return np.maximum(bisect(excess, low, low * 1e24) - 0.5, 0)
