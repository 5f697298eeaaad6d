"""Trap response: an animal's rate is multiplied by a constant once it has been caught.

With a free effect for every visit the data can hardly tell this from a larger or smaller
population. What shows it is the catch, which rises or falls as marks spread. So here the visits are
alike but for noise, and the fit is that of the capture frequencies times that of the catches.
"""

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity import posterior, shapes
from mrcli.designs.heterogeneity.grid import RateGrid, log_banded_average
from mrcli.designs.heterogeneity.prior import Prior
from mrcli.designs.heterogeneity.tallies import FrequencyTallies
from mrcli.designs.heterogeneity.unseen import Unseen, relative

# The log of the response is normal: a halving or a doubling is usual, and fivefold is rare.
_LOG_RESPONSES = 0.4 * np.arange(-4, 5)
_RESPONSE_SD = 0.8
# Weather moves the log of a catch by about this much. The 2 degrees of freedom of its
# inverse-chi-squared prior allow far more.
_VISIT_SD = 0.15
_NOISE_DF = 2
# A change in effort can mimic any run of catches, so a response never gets more weight than this.
_MAX_WEIGHT = 0.5
# Animals caught this often or more are one class, which bounds the work for long studies.
_MAX_CAPTURES = 8
# The shapes tried with a response: gammas at these places among the CVs.
_SOME_CVS = [0, 4, 8, 13, 18]
_STEP = 0.1


def _forward_recursion(
    tallies: FrequencyTallies, grid: RateGrid, band: Array, rough: Array
) -> tuple[Array, Array]:
    """Take animals of every rate and response through the visits.

    Gives the chance of each number of captures, and the sum of squares of the log catches about
    those expected.
    """
    visits = tallies.visits
    # The rough rate comes from recaptures, so it is the rate after the response.
    later = grid.rates(rough / visits)[:, None]
    first, again = -np.expm1(-later / np.exp(_LOG_RESPONSES)[:, None]), -np.expm1(-later)
    times = np.zeros((min(visits, _MAX_CAPTURES) + 1, *first.shape))
    times[0] = 1
    total, squares = np.zeros((2, *first.shape[:2], *band.shape[1:]))
    for caught in tallies.caught.T:
        new, moved = times[0] * first, times[1:-1] * again
        expected = log_banded_average(new + (1 - times[0]) * again, band)
        residual = np.log(caught)[:, None, None, None] - expected
        total += residual
        squares += residual**2
        times[1:-1] -= moved
        times[2:] += moved
        times[0] -= new
        times[1] += new
        np.maximum(times, 1e-100, out=times)
    return times, np.maximum(squares - total**2 / visits, 0)


def with_response(tallies: FrequencyTallies, rough: Array, prior: Prior) -> tuple[Unseen, Array]:
    """Those never caught if there is a response, and the weight of that model."""
    grid = RateGrid.suiting(posterior.recaptured(tallies.times, tallies.animals)[0])
    grid = grid._replace(step=_STEP)
    band = grid.banded(shapes.weights(_STEP)[0, _SOME_CVS])
    times, rss = _forward_recursion(tallies, grid, band, rough)
    log_p_seen = log_banded_average(times[1:].sum(axis=0), band)
    loglik = np.zeros(log_p_seen.shape)
    capped = np.minimum(tallies.times, len(times) - 1)
    for count in sorted(set(capped)):
        members = (tallies.animals * (capped == count)).sum(axis=1)
        loglik += members[:, None, None, None] * (
            log_banded_average(times[count], band) - log_p_seen
        )
    loglik *= posterior.tempering_exponent(tallies.times, tallies.animals)[:, None, None, None]
    noise = _VISIT_SD**2 + np.maximum(1 / tallies.caught.mean(axis=1) - 1 / tallies.seen, 0)
    df = tallies.visits - 1 + _NOISE_DF
    loglik -= df / 2 * np.log(_NOISE_DF * noise[:, None, None, None] + rss)

    response_prior = np.exp(-((_LOG_RESPONSES / _RESPONSE_SD) ** 2) / 2) * (_LOG_RESPONSES != 0)
    mass = relative(loglik) * shapes.cv_chances(shapes.CVS[_SOME_CVS], prior)
    evidence_without = (1 - prior.response) * mass[:, _LOG_RESPONSES.size // 2].sum(axis=(1, 2))
    mass *= (response_prior / response_prior.sum())[:, None, None]
    evidence_with = prior.response * mass.sum(axis=(1, 2, 3))
    unseen = Unseen.of(log_banded_average(times[0], band) - log_p_seen, mass)
    return unseen, _MAX_WEIGHT * evidence_with / (evidence_with + evidence_without)
