"""The lengths of a study as two events, and the Kolmogorov-Smirnov test that compares them."""

import math
from dataclasses import dataclass

import numpy as np

from mrcli.core.captures import UNKNOWN, Captures
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.designs.covariates.growth import ends, growth_of, without_zeros
from mrcli.stats.special import normal_tail

# Below this, the tail differs from 1 by less than 1e-12, and its series is slow.
_MIN_STATISTIC = 0.2
_SERIES_TERMS = 30


@dataclass(frozen=True)
class LengthSample:
    """Distinct lengths in order, and how many animals were that long or shorter."""

    lengths: Array
    up_to: Array

    @classmethod
    def of(cls, lengths: Array, counts: Array) -> "LengthSample":
        kept = ~np.isnan(lengths) & (counts > 0)
        lengths, counts = lengths[kept], counts[kept]
        if (counts == 1).all():
            distinct, animals = np.unique(lengths, return_counts=True)
            return cls(distinct, animals.cumsum())
        distinct, place = np.unique(lengths, return_inverse=True)
        return cls(distinct, np.bincount(place, counts).cumsum())

    @property
    def size(self) -> float:
        return float(self.up_to[-1]) if len(self.up_to) else 0.0

    @property
    def median(self) -> float:
        return float(self.lengths[self.up_to.searchsorted(self.size / 2)])

    def share_up_to(self, lengths: Array | float) -> Array:
        return np.append(0, self.up_to)[self.lengths.searchsorted(lengths, "right")] / self.size


@dataclass(frozen=True)
class Comparison:
    """Recaptured animals against others, all as measured at one event."""

    others: LengthSample
    recaptured: LengthSample

    def gaps(self) -> tuple[Array, Array]:
        """Each length, and how much more of the others than of the recaptured lies up to it."""
        lengths = np.union1d(self.others.lengths, self.recaptured.lengths)
        return lengths, self.others.share_up_to(lengths) - self.recaptured.share_up_to(lengths)

    def widest(self) -> float:
        """The length at which the two differ most."""
        lengths, gaps = self.gaps()
        return float(lengths[np.abs(gaps).argmax()])

    def p_at(self, length: float) -> float:
        """Pearson's test of the two shares up to one length."""
        n, m = self.others.size, self.recaptured.size
        theirs, ours = (float(one.share_up_to(length)) for one in (self.others, self.recaptured))
        pooled = (n * theirs + m * ours) / (n + m)
        se = math.sqrt(max(pooled * (1 - pooled), 0) * (1 / n + 1 / m))
        return 2 * normal_tail(abs(theirs - ours) / se) if se else 1.0

    def kolmogorov_smirnov(self) -> tuple[float, float]:
        """D and its asymptotic p-value, which ties make conservative; Smirnov (1948).

        p = 2 sum((-1)^(k-1) exp(-2 k^2 x^2)), where x = D sqrt(nm / (n + m)).
        """
        distance, n, m = float(np.abs(self.gaps()[1]).max()), self.others.size, self.recaptured.size
        x = distance * math.sqrt(n * m / (n + m))
        terms = ((-1) ** k * math.exp(-2 * ((k + 1) * x) ** 2) for k in range(_SERIES_TERMS))
        return distance, 1.0 if x < _MIN_STATISTIC else min(2 * sum(terms), 1.0)


@dataclass(frozen=True)
class Events:
    """Each comparison is made within one event, so growth between the two cannot disturb it."""

    # The marking event's last visit, and the recapture event's first.
    early: str
    late: str
    # The marked that were not recaptured against those that were. It tests the recapture event.
    marked: Comparison
    # The unmarked catch against the recaptured. It tests the marking event.
    caught: Comparison
    # No recapture has a tag of its own, so the marked cannot be had without them.
    batch: bool
    # Some recaptures have no tag to find their length at marking by, and no growth is known.
    growth_unknown: bool


def events_of(study: Study) -> Events:
    captures = study.captures
    assert captures is not None and captures.length is not None
    lengths, visit = without_zeros(captures.length.values), captures.visit
    loose, split = captures.animal == UNKNOWN, _last_marking_visit(captures, study.visits)
    # A batch mark does not tell when it was given, so only the next visit's can be placed.
    following = visit == visit[visit > split].min(initial=study.visits)
    early, unread = visit <= split, loose & (captures.flagged == 1)
    measured = ~np.isnan(lengths)
    marking, catching = ends(captures, early, latest=True), ends(captures, ~early)
    out = (marking >= 0) & captures.released[marking]
    back = (marking >= 0) & (catching >= 0)
    then, now = marking, catching
    if not measured.all():
        then, now = ends(captures, early & measured, latest=True), ends(captures, ~early & measured)
    at_marking, growth_unknown = lengths, False
    if (unread_now := unread & following).any():
        growth = growth_of(study, captures, lengths)
        at_marking, growth_unknown = growth.at_start(lengths, visit), not growth.known

    def sample(values: Array, rows: Array, animals: Array, untagged: Array) -> LengthSample:
        chosen = np.concatenate([rows[animals & (rows >= 0)], np.flatnonzero(untagged)])
        return LengthSample.of(values[chosen], captures.count[chosen])

    batch_marked = loose & early & ~unread & captures.released
    return Events(
        study.labels[split],
        study.labels[split + 1],
        Comparison(
            sample(at_marking, then, out & ~back, batch_marked),
            sample(at_marking, then, back, unread_now),
        ),
        Comparison(
            sample(lengths, now, ~back, loose & ~unread & following),
            sample(lengths, now, back, unread_now),
        ),
        not back.any(),
        growth_unknown,
    )


def _last_marking_visit(captures: Captures, visits: int) -> int:
    """Split the visits where the most recaptures cross from before to after."""
    if visits <= 2:
        return 0
    tagged = captures.animal != UNKNOWN
    animal, visit = captures.animal[tagged], captures.visit[tagged]
    size = int(animal.max(initial=-1)) + 1
    first, last, count = (
        np.full(size, visits - 1, visit.dtype),
        np.zeros(size, visit.dtype),
        np.zeros(size),
    )
    np.minimum.at(first, animal, visit)
    np.maximum.at(last, animal, visit)
    count[animal] = captures.count[tagged]
    crossing = (np.bincount(first, count, visits) - np.bincount(last, count, visits)).cumsum()
    unread = ~tagged & (captures.flagged == 1)
    unplaced = np.bincount(captures.visit[unread], captures.count[unread], visits)
    return int((crossing[:-1] + unplaced[1:]).argmax())
