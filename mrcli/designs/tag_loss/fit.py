"""Marks that fall off; Seber (2002).

A tag stays on or not whatever the other tag does. An animal that has lost every tag is
taken for an unmarked one, so the usual formulas are given the marks that can still be seen.
"""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from mrcli.core.samples import Array, Counts
from mrcli.stats.estimators import many_visit, two_visit
from mrcli.stats.intervals.exact import exact_limits
from mrcli.stats.search import bisect
from mrcli.stats.special import profile_cutoff, x_log_y, z_value

Share: TypeAlias = Array | float

_MIN_RETENTION = 1e-9
# The two kinds of tag are taken to differ where a likelihood ratio test says so at this level.
_DIFFER_LEVEL = 0.95
# The last grid's step is about a hundredth of the interval.
_GRID, _REFINEMENTS = 101, 3


@dataclass(frozen=True)
class Tags:
    """Animals by the tags that they hold: the first kind alone, the second alone, or both."""

    given: tuple[int, int, int]
    # The recaptures of those that were given one tag, and of those that were given two.
    singles_back: tuple[int, int]
    doubles_back: tuple[int, int, int]
    # Whether a lone tag is known to be the first or the second.
    told_apart: bool = True

    @property
    def double(self) -> int:
        return self.given[2]

    @property
    def single_back(self) -> int:
        return sum(self.singles_back)

    @property
    def double_back(self) -> int:
        return sum(self.doubles_back)

    @property
    def both_back(self) -> int:
        return self.doubles_back[2]

    @property
    def one_back(self) -> int:
        return self.double_back - self.both_back

    def still_marked(self, first: Share, second: Share) -> Array:
        """The share of the released animals that keep a tag, at each kind's retention."""
        either = 1 - (1 - first) * (1 - second)
        kept = self.given[0] * first + self.given[1] * second + self.double * either
        return np.asarray(kept / sum(self.given))

    def loglik(self, first: Share, second: Share) -> Array:
        """Of the kinds of recapture, given their sum."""
        total = -(self.single_back + self.double_back) * np.log(self.still_marked(first, second))
        for kind, share in enumerate((first, second)):
            kept = self.singles_back[kind] + self.doubles_back[kind] + self.both_back
            total = total + x_log_y(kept, share) + x_log_y(self.doubles_back[1 - kind], 1 - share)
        return np.asarray(total)


@dataclass(frozen=True)
class Retention:
    """A tag's chance of staying on."""

    estimate: float
    lower: float
    upper: float
    # The first kind's and the second's, where they clearly differ.
    by_kind: tuple[float, float] | None = None
    # Limits for the share of the animals that keep a tag, where the kinds were let differ.
    marked_limits: tuple[float, float] | None = None

    @classmethod
    def known(cls, share: float) -> "Retention":
        return cls(share, share, share)

    def still_marked(self, tags: Tags) -> float:
        return float(tags.still_marked(*self.by_kind or (self.estimate, self.estimate)))


@dataclass(frozen=True)
class Adjusted:
    estimate: float
    se: float
    lower: float
    upper: float
    # The marks that could be seen on the last visit.
    marks_left: float


def retention_of(tags: Tags, level: float) -> Retention:
    """By maximum likelihood, with profile limits. One chance serves both kinds, if it fits."""
    alike = _common_retention(tags, level)
    if not tags.told_apart:
        return alike
    first, second, loglik = _loglik_grid(tags, level)
    mle, inside = loglik.argmax(), loglik >= loglik.max() - profile_cutoff(level)
    marked = tags.still_marked(first, second)[inside]
    limits = float(marked.min()), float(marked.max())
    if loglik[mle] - tags.loglik(alike.estimate, alike.estimate) < profile_cutoff(_DIFFER_LEVEL):
        return replace(alike, marked_limits=limits)
    mean, kinds = (first + second) / 2, (float(first[mle]), float(second[mle]))
    span = float(mean[inside].min()), float(mean[inside].max())
    return Retention(float(mean[mle]), *span, kinds, limits)


def _common_retention(tags: Tags, level: float) -> Retention:
    back, single = tags.single_back + tags.double_back, sum(tags.given[:2])

    def minus_score(share: Array) -> Array:
        weight = single + tags.double * (2 - share)
        return tags.one_back - (1 - share) * (tags.both_back / share + back * tags.double / weight)

    best = float(bisect(minus_score, _MIN_RETENTION, 1.0)) if tags.one_back else 1.0
    cutoff = tags.loglik(best, best) - profile_cutoff(level)
    lower = bisect(lambda share: tags.loglik(share, share) - cutoff, _MIN_RETENTION, best)
    upper = bisect(lambda share: cutoff - tags.loglik(share, share), best, 1.0)
    return Retention(best, float(lower), float(upper))


def _loglik_grid(tags: Tags, level: float) -> tuple[Array, Array, Array]:
    """The likelihood on a grid of the two retentions, closed in on those within the interval."""
    ends = np.array([[_MIN_RETENTION, 1.0]] * 2)
    for _ in range(_REFINEMENTS):
        points = np.array(
            np.meshgrid(*(np.linspace(low, high, _GRID) for low, high in ends))
        ).reshape(2, -1)
        loglik = tags.loglik(*points)
        inside = points[:, loglik >= loglik.max() - profile_cutoff(level)]
        margin = 2 * (ends[:, 1] - ends[:, 0]) / _GRID
        ends = np.column_stack([inside.min(axis=1) - margin, inside.max(axis=1) + margin])
        ends = ends.clip(_MIN_RETENTION, 1)
    return points[0], points[1], loglik


def with_double_tags(counts: Counts, tags: Tags, retention: Retention, level: float) -> Adjusted:
    """Two visits. The limits of the retention widen those of the size."""
    kept = retention.still_marked(tags)
    alike = (float(tags.still_marked(share, share)) for share in (retention.lower, retention.upper))
    least, most = retention.marked_limits or alike
    below, above = max(math.log(kept / least), 0), max(math.log(most / kept), 0)
    return _adjusted(counts, counts.marked * kept, level, below, above)


def with_known_loss(counts: Counts, loss: Array, level: float) -> Adjusted:
    """Any number of visits. `loss` is the share of the marks lost between each and the next."""
    marks, gained = np.zeros(counts.visits), np.diff(counts.marked)
    for visit, new in enumerate(gained, 1):
        marks[visit] = max(marks[visit - 1] + new, 0) * (1 - loss[visit - 1])
    return _adjusted(counts, marks, level, 0.0, 0.0)


def _adjusted(counts: Counts, marks: Array, level: float, below: float, above: float) -> Adjusted:
    """The usual estimate from the marks left, whose limits are `below` and `above` in logs."""
    marks = np.maximum(marks, counts.recaptured)
    left = Counts(counts.caught, counts.recaptured, marks)
    whole = Counts(counts.caught, counts.recaptured, np.ceil(marks))
    if counts.visits == 2:
        size, variance = float(two_visit.chapman(left)), two_visit.chapman_variance(left)
    else:
        formula = many_visit.schnabel_adjusted
        size, variance = float(max(formula(left), left.seen)), formula.variance(left)
    # The exact limits take whole marks.
    rounding = float(many_visit.exposure(left) / many_visit.exposure(whole))
    lower, upper = (float(limit[0]) * rounding for limit in exact_limits(whole[None], level))
    # The number of marks kept is binomial, with this relative variance.
    most = int(counts.marked.argmax())
    loss_variance = max(1 / marks[most] - 1 / counts.marked[most], 0.0)
    z = z_value(level)
    down = math.hypot(math.log(max(size / lower, 1)), below, z * math.sqrt(loss_variance))
    up = math.hypot(math.log(max(upper / size, 1)), above, z * math.sqrt(loss_variance))
    relative_variance = loss_variance + ((below + above) / (2 * z)) ** 2
    known = float(max(counts.caught.max(), counts.marked[1]))
    return Adjusted(
        max(size, known),
        math.sqrt(variance + size**2 * relative_variance),
        max(size * math.exp(-down), known),
        max(size * math.exp(up), known),
        float(marks[-1]),
    )
