"""The average over every shape, CV and mean rate, each weighted by how well it fits."""

from collections.abc import Callable

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity import shapes
from mrcli.designs.heterogeneity.grid import RateGrid
from mrcli.designs.heterogeneity.prior import Prior
from mrcli.designs.heterogeneity.unseen import Unseen, relative

# No shape is exactly right. Left alone, a huge study would pick the least wrong one and be sure
# of it, so none counts for more than this many recaptured animals.
MOST_RECAPTURED = 500
# An animal caught more than this many times as often as is usual counts as caught that often.
# It says nothing of those never caught, yet it alone could decide the shape.
_OUTLYING = 10


def recaptured(times: Array, animals: Array) -> Array:
    return (animals * (times > 1)).sum(axis=-1)


def tempering_exponent(times: Array, animals: Array) -> Array:
    """The power to which each study's likelihood is raised."""
    return 1 / (1 + recaptured(times, animals) / MOST_RECAPTURED)


def without_outliers(times: Array, animals: Array) -> Array:
    """The classes' numbers of captures, a row a study."""
    usual = np.exp((animals * np.log(times)).sum(axis=-1) / animals.sum(axis=-1))
    return np.minimum(times, np.ceil(_OUTLYING * usual)[:, None])


def over_shapes(
    likelihoods: Callable[[Array], tuple[Array, Array]],
    times: Array,
    animals: Array,
    rough: Array,
    prior: Prior,
) -> tuple[Unseen, Array]:
    """Those never caught, and the median CV, for studies that suit one grid.

    `likelihoods(rates)` gives ln P(a class's record | rate) by study, class and rate, and
    -ln P(no record | rate).
    """
    repeats = recaptured(times, animals)
    grid = RateGrid.suiting(repeats[0])
    weights = shapes.weights(grid.step)
    weights = weights.reshape(-1, weights.shape[-1])
    found, rates = likelihoods(grid.rates(rough))
    found = np.exp(np.maximum(found - found.max(axis=-1, keepdims=True), -400))
    ever = grid.log_average(-np.expm1(-rates), weights)
    never = grid.log_average(np.exp(-np.minimum(rates, 40)), weights)
    loglik = np.zeros(ever.shape)
    for index, members in enumerate(animals.T):
        loglik += members[:, None, None] * (grid.log_average(found[:, index], weights) - ever)
    # With no recapture every smaller rate fits better. Weighting by the rate is Chapman's device of
    # one more recapture: it gives a finite estimate and the exact lower limit.
    loglik += (repeats == 0)[:, None, None] * grid.log_means[:, None]
    before = shapes.chances(prior).ravel()
    # A shape that is ruled out must not set the scale: beside it the rest could all be nil.
    loglik[..., before == 0] = -np.inf
    chance = relative(tempering_exponent(times, animals)[:, None, None] * loglik) * before
    by_cv = chance.sum(axis=1).reshape(len(chance), -1, shapes.CVS.size).sum(axis=1)
    middles = (by_cv.cumsum(axis=1) - by_cv / 2) / by_cv.sum(axis=1, keepdims=True)
    cv = np.array([np.interp(0.5, row, shapes.CVS) for row in middles])
    return Unseen.of(never - ever, chance), cv
