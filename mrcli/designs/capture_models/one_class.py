"""M0, Mt, Mb and Mtb, in which animals are alike (Otis et al. 1978), at a given number unseen."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.capture_models.chances import Chances
from mrcli.designs.capture_models.profile import Fits
from mrcli.designs.capture_models.tallies import SufficientStatistics
from mrcli.stats.special import binomial_loglik, divide, x_log_y

# Mtb's log odds ratio is sought within this bound, past which a probability is 0 or 1 to rounding.
_MAX_LOG_RATIO = 60.0
# The bisections leave a bracket of 0.06, and each Newton step then squares the error.
_BISECTIONS = 11
_NEWTON_STEPS = 4


@dataclass(frozen=True)
class _Trials:
    """By fit and visit: the animals caught and those at risk, unmarked and marked."""

    first: Array
    unmarked: Array
    again: Array
    marked: Array


# The log-likelihood, and the chances of capture and of recapture.
_Solution = tuple[Array, Array, Array]


def _constant(trials: _Trials) -> _Solution:
    caught = (trials.first + trials.again).sum(axis=1)
    at_risk = (trials.unmarked + trials.marked).sum(axis=1)
    p = (caught / at_risk)[:, None]
    return binomial_loglik(caught, at_risk), p, p


def _time(trials: _Trials) -> _Solution:
    caught, at_risk = trials.first + trials.again, trials.unmarked + trials.marked
    p = caught / at_risk
    return binomial_loglik(caught, at_risk).sum(axis=1), p, p


def _response(trials: _Trials) -> _Solution:
    first, unmarked = trials.first.sum(axis=1), trials.unmarked.sum(axis=1)
    again, marked = trials.again.sum(axis=1), trials.marked.sum(axis=1)
    loglik = binomial_loglik(first, unmarked) + binomial_loglik(again, marked)
    return loglik, (first / unmarked)[:, None], divide(again, marked)[:, None]


def _time_and_response(trials: _Trials) -> _Solution:
    """One ratio between the odds of recapture and of first capture, on every visit."""
    unmarked, marked = trials.unmarked, trials.marked
    caught, recaptures = trials.first + trials.again, trials.again.sum(axis=1)
    missed = (marked - trials.again) + (unmarked - trials.first)

    def odds_at(log_ratio: Array) -> tuple[Array, Array]:
        """Each visit's two odds, from the quadratic that makes its expected catch the real one."""
        ratio = np.exp(log_ratio)[:, None]
        a = ratio * missed
        b = unmarked - caught + ratio * (marked - caught)
        root = np.sqrt(b * b + 4 * a * caught)
        odds = np.where(b > 0, 2 * caught / (b + root), (root - b) / (2 * a))
        return odds, odds * ratio

    low, high = np.full(len(caught), -_MAX_LOG_RATIO), np.full(len(caught), _MAX_LOG_RATIO)
    log_ratio = np.zeros(len(caught))
    with np.errstate(divide="ignore", invalid="ignore"):
        for step in range(_BISECTIONS + _NEWTON_STEPS):
            first_odds, again_odds = odds_at(log_ratio)
            expected = marked * again_odds / (1 + again_odds)
            minus_score = expected.sum(axis=1) - recaptures
            low, high = np.where(minus_score > 0, (low, log_ratio), (log_ratio, high))
            trial = (low + high) / 2
            if step >= _BISECTIONS:
                of_marked = expected / (1 + again_odds)
                of_unmarked = unmarked * first_odds / (1 + first_odds) ** 2
                information = np.nansum(1 / (1 / of_marked + 1 / of_unmarked), axis=1)
                trial = np.where(
                    information > 0,
                    np.clip(log_ratio - minus_score / information, low, high),
                    trial,
                )
            log_ratio = trial
        first_odds, again_odds = odds_at(log_ratio)
    loglik = x_log_y(trials.first, first_odds) - unmarked * np.log1p(first_odds)
    loglik += x_log_y(trials.again, again_odds) - marked * np.log1p(again_odds)
    return loglik.sum(axis=1), first_odds / (1 + first_odds), again_odds / (1 + again_odds)


_SOLVERS: dict[tuple[bool, bool], Callable[[_Trials], _Solution]] = {
    (False, False): _constant,
    (True, False): _time,
    (False, True): _response,
    (True, True): _time_and_response,
}


class OneClass:
    """A fit's `state` holds the chances of capture by visit, and then those of recapture."""

    def __init__(self, statistics: SufficientStatistics, *, time: bool, response: bool) -> None:
        self._statistics, self._solve = statistics, _SOLVERS[time, response]
        self._unmarked = statistics.still_to_be_marked

    def fit(
        self, which: Array, unseen: Array, near: Array | None = None, *, roughly: bool = False
    ) -> Fits:
        statistics, unmarked = self._statistics, self._unmarked[which] + unseen[:, None]
        trials = _Trials(
            statistics.first[which], unmarked, statistics.again[which], statistics.marked[which]
        )
        loglik, capture, recapture = self._solve(trials)
        state = np.empty((len(which), 2 * statistics.visits))
        state[:, : statistics.visits], state[:, statistics.visits :] = capture, recapture
        with np.errstate(divide="ignore"):
            log_missed = np.log1p(-state[:, : statistics.visits]).sum(axis=1)
        return Fits(unseen, loglik, log_missed, state, np.ones(len(which), dtype=bool))

    def chances(self, state: Array) -> Chances:
        capture, recapture = np.split(state[:, None], 2, axis=-1)
        return Chances(np.ones((len(state), 1)), capture, recapture)
