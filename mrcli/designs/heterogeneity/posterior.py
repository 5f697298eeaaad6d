"""The posterior over the distribution of catchability: its shape, its CV and its mean rate."""

from collections.abc import Callable

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity import shapes
from mrcli.designs.heterogeneity.grid import RateGrid
from mrcli.designs.heterogeneity.prior import Prior
from mrcli.designs.heterogeneity.unseen import Unseen, relative

# Every shape is misspecified, and a huge study would put all of the posterior on the closest one.
# So the likelihood is tempered: no study counts for more than this many recaptured animals.
MOST_RECAPTURED = 500
# An animal caught more than this many times as often as the geometric mean is winsorised.
# It says nothing of those never caught, yet it alone could decide the shape.
_OUTLIER_FACTOR = 10


def recaptured(times: Array, animals: Array) -> Array:
    return (animals * (times > 1)).sum(axis=-1)


def tempering_exponent(times: Array, animals: Array) -> Array:
    """The power to which a likelihood is raised: 1 / (1 + recaptured / MOST_RECAPTURED)."""
    return 1 / (1 + recaptured(times, animals) / MOST_RECAPTURED)


def without_outliers(times: Array, animals: Array) -> Array:
    """The classes' numbers of captures, a row a study."""
    geometric_mean = np.exp((animals * np.log(times)).sum(axis=-1) / animals.sum(axis=-1))
    return np.minimum(times, np.ceil(_OUTLIER_FACTOR * geometric_mean)[:, None])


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
    likelihood, rates = likelihoods(grid.rates(rough))
    likelihood = np.exp(np.maximum(likelihood - likelihood.max(axis=-1, keepdims=True), -400))
    log_p_seen = grid.log_average(-np.expm1(-rates), weights)
    log_p_unseen = grid.log_average(np.exp(-np.minimum(rates, 40)), weights)
    loglik = np.zeros(log_p_seen.shape)
    for index, members in enumerate(animals.T):
        log_p_record = grid.log_average(likelihood[:, index], weights)
        loglik += members[:, None, None] * (log_p_record - log_p_seen)
    # With no recapture every smaller rate fits better. Weighting by the rate is Chapman's device of
    # one more recapture: it gives a finite estimate and the exact lower limit.
    loglik += (repeats == 0)[:, None, None] * grid.log_means[:, None]
    prior_mass = shapes.chances(prior).ravel()
    # A shape that is ruled out must not set the scale: the rest could then all underflow.
    loglik[..., prior_mass == 0] = -np.inf
    posterior = relative(tempering_exponent(times, animals)[:, None, None] * loglik) * prior_mass
    by_cv = posterior.sum(axis=1).reshape(len(posterior), -1, shapes.CVS.size).sum(axis=1)
    cdf = (by_cv.cumsum(axis=1) - by_cv / 2) / by_cv.sum(axis=1, keepdims=True)
    cv = np.array([np.interp(0.5, row, shapes.CVS) for row in cdf])
    return Unseen.of(log_p_unseen - log_p_seen, posterior), cv
