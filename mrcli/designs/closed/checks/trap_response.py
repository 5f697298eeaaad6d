"""Are marked animals caught at another rate than unmarked ones? Every array has a row a study."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.closed.checks.tallies import VisitTallies
from mrcli.stats.significance import Tests, standardised, total
from mrcli.stats.special import binomial_loglik, divide

# A lead in AIC that leaves the other model a weight below 5%.
_CLEAR_AIC = 6
# The level at which a response is worth a note, although falling effort could explain it.
_NOTE_ALPHA = 0.01
# One-sided, at the 5% level.
_CRITICAL_Z = 1.645
# Each round of the search narrows the range of log N twentyfold.
_GRID_POINTS, _GRID_ROUNDS = 41, 4


@dataclass(frozen=True)
class Response:
    tests: Tests
    # There is a sign of a response that the test cannot confirm.
    suspected: Array


def trap_response(tallies: VisitTallies) -> Response:
    """Mtb against Mt, or Mb against M0 where Mb clearly fits better than Mt and that says more.

    The first is valid however the visits differ, but it seldom sees trap shyness, whose falling
    catches pass for time variation. The second sees it, but takes falling effort for it.
    """
    seen, visits = tallies.seen[:, None], tallies.visits
    again, marked = total(tallies.recaptured)[:, None], total(tallies.marked)[:, None]
    loglik_m0, _ = _conditional_maximum(
        lambda size: binomial_loglik(seen + again, visits * size), seen
    )
    loglik_mb, size = _conditional_maximum(
        lambda size: binomial_loglik(seen, visits * size - marked), seen
    )
    loglik_mb += binomial_loglik(again, marked)[:, 0]
    loglik_mt = total(binomial_loglik(tallies.caught, tallies.size[:, None]))
    loglik_mt -= binomial_loglik(tallies.seen, tallies.size)

    direction = (divide(again, marked) - seen / (visits * size - marked))[:, 0]
    signed_root = np.copysign(np.sqrt(2 * np.maximum(loglik_mb - loglik_m0, 0)), direction)
    # Mt has a chance for each visit, and Mb has two.
    aic_lead = 2 * (loglik_mb - loglik_mt + visits - 2)
    clear = (loglik_mb > loglik_mt) & (aic_lead > _CLEAR_AIC)
    # Where the catches were fixed by design, Mb gains little on M0 however strong the response.
    score = _score(tallies)
    clear &= ~(np.abs(score) > np.abs(signed_root))
    # Rising effort fits Mb too. The score sees trap-happiness well, so it has to agree.
    contradicted = (direction > 0) & (score < _CRITICAL_Z)
    clear &= ~contradicted
    tests = Tests.normal(np.where(clear, signed_root, score), "either")
    hinted = (aic_lead > 0) & (Tests.normal(signed_root, "either").p < _NOTE_ALPHA)
    return Response(tests, hinted & ~contradicted & ~(tests.p < _NOTE_ALPHA))


def _conditional_maximum(loglik: Callable[[Array], Array], seen: Array) -> tuple[Array, Array]:
    """A model's highest log-likelihood given the animals seen, and the N that has it."""
    low, high = np.full(seen.shape, np.log(1e-6)), np.log(100 * seen**2)
    for _ in range(_GRID_ROUNDS):
        step = (high - low) / (_GRID_POINTS - 1)
        size = seen + np.exp(low + step * np.arange(_GRID_POINTS))
        logliks = loglik(size) - binomial_loglik(seen, size)
        best = logliks.argmax(axis=1, keepdims=True)
        high = low + step * np.minimum(best + 1, _GRID_POINTS - 1)
        low = low + step * np.maximum(best - 1, 0)
    return logliks.max(axis=1), np.take_along_axis(size, best, axis=1)


def _score(tallies: VisitTallies) -> Array:
    """The standardised efficient score of Mtb against Mt. N and each p are nuisance parameters."""
    size, p = tallies.size, tallies.chance
    never = np.exp(np.log1p(-p).cumsum(axis=1))
    marked_share = 1 - never / (1 - p)
    size_information = (divide(1, never[:, -1]) - 1 - total(p / (1 - p))) / size
    size_information = np.where(size_information > 0, size_information, np.nan)
    variance = size * total(p * (1 - p) * marked_share * (1 - marked_share))
    variance -= total(p * marked_share) ** 2 / size_information
    return standardised(total(tallies.recaptured - p * tallies.marked), variance)
