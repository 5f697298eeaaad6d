"""Trap response and turnover, tested over all the groups of a pool.

Of the animals caught on just one of two visits, the share caught on the later one depends only on
the visits, however animals differ (Rasch 1960). So it should not depend on their other captures.
"""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np

from mrcli.core.samples import Array, Histories
from mrcli.designs.heterogeneity.prior import PRIOR
from mrcli.stats.alarms import FALSE_ALARMS, FEWEST_VISITS

# The two tests share the false alarms. A response is harder to see, so it gets more.
_TURNOVER_Z = NormalDist().inv_cdf(1 - FALSE_ALARMS / 5)
_RESPONSE_Z = NormalDist().inv_cdf(1 - FALSE_ALARMS * 4 / 5)
# The cost grows with the number of pairs, so a longer study gives this many, evenly spaced.
_MOST_VISITS = 12


class Fault(NamedTuple):
    name: Literal["trap-happy", "trap-shy", "turnover"]
    # The weight to give a model of trap response.
    weight: float = 0.0


class Score(NamedTuple):
    # Over the pairs of visits: how many more new animals than expected were on the later one.
    excess: float
    variance: float
    # Positive if the later visits caught more.
    rise: float


def common_fault(groups: Sequence[Histories]) -> Fault | None:
    # An animal that died could not be caught on the later visit.
    alive = [
        (one.patterns[~one.lost].astype(bool), one.animals[~one.lost])
        for one in groups
        if one.visits >= FEWEST_VISITS
    ]
    late, rise = _pooled([score(caught, animals) for caught, animals in alive])
    early, _ = _pooled([score(caught[:, ::-1], animals) for caught, animals in alive])
    # Turnover shows about equally at both ends, and a response almost only at one.
    if min(late, early) > _TURNOVER_Z and early > late / 2:
        return Fault("turnover")
    # The catches choose the test's side. A response moves them the same way as the score, whereas
    # a change in effort, among animals whose rates differ, moves them the opposite way.
    if late * np.sign(rise) > _RESPONSE_Z:
        return Fault("trap-happy" if late > 0 else "trap-shy", _response_weight(late))
    return None


def _response_weight(z: float) -> float:
    """Half the probability of a response, as in a single study: its model takes visits as alike.

    The Bayes factor is the most that the p-value allows, 1 / (-e p ln p) (Sellke et al. 2001).
    """
    p = max(NormalDist().cdf(-abs(z)), 1e-300)
    against = -math.e * p * math.log(p) * (1 - PRIOR.response) / PRIOR.response
    return 0.5 / (1 + against)


def _pooled(scores: Sequence[Score]) -> tuple[float, float]:
    """The standard score, and the rise."""
    excess, variance, rise = map(sum, zip(Score(0, 0, 0), *scores, strict=True))
    return excess / math.sqrt(variance) if variance else 0.0, rise


def score(caught: Array, animals: Array) -> Score:
    """Mantel and Haenszel's sum. An animal is in several pairs, so the variance is by animal."""
    visits = caught.shape[1]
    used = np.linspace(0, visits - 1, min(visits, _MOST_VISITS)).round().astype(int)
    first, second = (used[index] for index in np.triu_indices(used.size, 1))
    once = caught[:, first] != caught[:, second]
    new, later = caught.argmax(axis=1)[:, None] >= first, caught[:, second]
    count = animals @ once
    new_share, later_share = (animals @ (x & once) / np.maximum(count, 1) for x in (new, later))
    terms = once * (new - new_share) * (later - later_share)
    unbiased = np.sqrt(count / np.maximum(count - 1, 1))
    information = count * new_share * (1 - new_share) * later_share * (1 - later_share)
    return Score(
        float(animals @ terms.sum(axis=1)),
        float(animals @ (terms @ unbiased) ** 2),
        float(information @ (later_share - 0.5)),
    )
