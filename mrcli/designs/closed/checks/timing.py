"""When each animal was caught, given how often: tests that hold however the animals differ.

If an animal's odds of capture are its own factor times the visit's, its number of captures holds
all that its history says of that factor (Rasch 1960). Given that number, histories depend on the
visits alone. Trap response, arrivals and departures all move an animal's first or last capture
from where the visits put it, and each has a score test here.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.closed.checks.tallies import Survivors
from mrcli.stats.significance import Tests, standardised, total

# Every possible history is listed, so a longer study's neighbouring visits are merged.
MOST_PERIODS = 10
_STUDIES_AT_ONCE = 128
_NEWTON_STEPS = 6
# In log odds. A longer step can overshoot where a visit caught nearly all or nearly none.
_MAX_STEP = 1.5
# Added to the information, as a share of the animals: the visits' factors have no scale.
_RIDGE = 1e-9
# Of the closure test's level: for short stays, which any openness brings, and for the other three.
_CLOSURE_SHARES = (0.4, 0.2, 0.2, 0.2)


@dataclass(frozen=True)
class Timing:
    """Normal scores with a row a study, NaN where the data are too few."""

    # First captures come late: trap-happiness or steady arrivals. Early: trap shyness.
    late_first: Array
    # Last captures come early: steady departures.
    early_last: Array
    # Both: the animals stay for part of the study.
    short_stay: Array
    # As the first two, for one wave of animals: the highest score among the times of a wave.
    arrival: Array
    departure: Array
    waves: int

    def closure(self) -> Tests:
        """One test of all but `late_first`, which belongs to trap response. Bonferroni's rule."""
        scores = np.column_stack([self.short_stay, self.early_last, self.arrival, self.departure])
        shares = np.array(_CLOSURE_SHARES) / [1, 1, self.waves, self.waves]
        p = Tests.normal(scores.ravel(), "high").p.reshape(scores.shape)
        best = np.fmax.reduce(scores, axis=1)
        least = np.minimum(np.fmin.reduce(p / shares, axis=1), 1)
        return Tests(best, least, np.zeros(len(best), dtype=int), best)


@dataclass(frozen=True)
class _Possible:
    """Every history with a capture, in order of the number of captures."""

    # The history as a binary number.
    codes: Array
    # Its number of captures less one, and the first row that has each number.
    kind: Array
    starts: Array
    # A column a period, then one for each score.
    features: Array


@cache
def _possible(periods: int) -> _Possible:
    codes = np.array(sorted(range(1, 2**periods), key=int.bit_count))
    caught = codes[:, None] >> np.arange(periods) & 1
    kind = total(caught) - 1
    before, after = caught.argmax(axis=1), caught[:, ::-1].argmax(axis=1)
    waves = np.arange(1, periods - 1)
    scores = [before, after, before + after, before[:, None] >= waves, after[:, None] >= waves]
    features = np.column_stack([caught, *scores]).astype(float)
    return _Possible(codes, kind, np.searchsorted(kind, np.arange(periods)), features)


def timing(studies: Sequence[Survivors]) -> Timing:
    """For studies with the same number of visits with a catch."""
    periods = min(len(studies[0].visits), MOST_PERIODS)
    starts = range(0, len(studies), _STUDIES_AT_ONCE)
    batches = (studies[start : start + _STUDIES_AT_ONCE] for start in starts)
    z = np.vstack([_scores(_animals(batch, periods), periods) for batch in batches])
    arrival, departure = (np.fmax.reduce(waves, axis=1) for waves in np.hsplit(z[:, 3:], 2))
    return Timing(z[:, 0], z[:, 1], z[:, 2], arrival, departure, periods - 2)


def _animals(studies: Sequence[Survivors], periods: int) -> Array:
    """How many animals have each possible history."""
    firsts = np.arange(periods) * len(studies[0].visits) // periods
    digits, rows = 2 ** np.arange(periods), []
    for study in studies:
        caught = np.logical_or.reduceat(study.histories.patterns, study.visits[firsts], axis=1)
        rows.append(np.bincount(caught @ digits, study.histories.animals, 2**periods))
    return np.take(rows, _possible(periods).codes, axis=1)


def _scores(animals: Array, periods: int) -> Array:
    """The standardised efficient scores, with the visits' log odds as nuisance parameters."""
    possible = _possible(periods)
    visits = possible.features[:, :periods]
    seen = total(animals)[:, None]
    ridge = _RIDGE * seen[..., None] * np.eye(periods)
    caught = (animals[:, None] @ visits)[:, 0]
    log_odds = np.log((caught + 0.5) / (seen - caught + 0.5))
    for _ in range(_NEWTON_STEPS):
        score, information = _score_and_information(animals, log_odds, visits)
        step = np.linalg.solve(information + ridge, score[..., None])[..., 0]
        longest = np.abs(step).max(axis=1, keepdims=True)
        log_odds += step / np.maximum(longest / _MAX_STEP, 1)
    score, information = _score_and_information(animals, log_odds, possible.features)
    cross_information = information[:, :periods, periods:]
    slopes = np.linalg.solve(information[:, :periods, :periods] + ridge, cross_information)
    efficient_score = score[:, periods:] - (score[:, None, :periods] @ slopes)[:, 0]
    variance = information.diagonal(axis1=1, axis2=2)[:, periods:] - (
        cross_information * slopes
    ).sum(axis=1)
    return standardised(efficient_score, variance)


def _score_and_information(animals: Array, log_odds: Array, features: Array) -> tuple[Array, Array]:
    """The features' totals less their means, and their covariance, given each animal's captures."""
    periods = log_odds.shape[1]
    possible = _possible(periods)
    starts = possible.starts
    # Unlike indexing, `take` keeps each study's row together. Its sums then round the same way in
    # a batch of any size.
    by_history = partial(np.take, indices=possible.kind, axis=1)
    weight = np.exp((log_odds[:, None] @ possible.features[:, :periods].T)[:, 0])
    probability = weight / by_history(np.add.reduceat(weight, starts, axis=1))
    means = np.add.reduceat(probability[..., None] * features, starts, axis=1)
    centred = features - by_history(means)
    expected = probability * by_history(np.add.reduceat(animals, starts, axis=1))
    covariance = (centred * expected[..., None]).transpose(0, 2, 1) @ centred
    return (animals[:, None] @ centred)[:, 0], covariance
