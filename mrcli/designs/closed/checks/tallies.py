"""What the tests need of capture histories, for a batch of studies."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrcli.core.samples import Array, Histories
from mrcli.stats.search import bisect
from mrcli.stats.significance import total


@dataclass(frozen=True, eq=False)
class Survivors:
    """A study's animals that were put back every time, and the visits that caught any of them.

    An animal that died could not be caught again, which would read as shyness or as a loss.
    """

    histories: Histories
    visits: Array

    @classmethod
    def of(cls, histories: Histories) -> Survivors:
        if (lost := histories.lost | (histories.captures == 0)).any():
            kept = ~lost
            histories = Histories(histories.patterns[kept], histories.animals[kept], lost[kept])
        return cls(histories, np.flatnonzero(histories.caught))


@dataclass(frozen=True, eq=False)
class VisitTallies:
    """Studies with the same number of visits with a catch. Every array has a row a study."""

    caught: Array
    # The animals caught for the first time, and for the last time, on each visit.
    first: Array
    last: Array
    # The animals caught once, twice and so on, and their visits from first capture to last.
    frequencies: Array
    spans: Array
    # From the first visit with a catch to the last. It counts empty visits between, as spans do.
    length: Array

    @classmethod
    def of(cls, studies: Sequence[Survivors]) -> VisitTallies:
        def row(study: Survivors) -> Array:
            histories, kept = study.histories, study.visits
            times, first, last = histories.captures - 1, histories.first, histories.last
            animals, visits = histories.animals, histories.visits
            return np.array(
                [
                    histories.caught[kept],
                    np.bincount(first, animals, visits)[kept],
                    np.bincount(last, animals, visits)[kept],
                    np.bincount(times, animals, len(kept))[: len(kept)],
                    np.bincount(times, animals * (last - first), len(kept))[: len(kept)],
                ]
            )

        caught, first, last, frequencies, spans = np.stack([row(s) for s in studies], axis=1)
        length = np.array([study.visits[-1] - study.visits[0] + 1 for study in studies])
        return cls(caught, first, last, frequencies, spans, length)

    @property
    def visits(self) -> int:
        return int(self.caught.shape[1])

    @property
    def times(self) -> Array:
        """How often the animals in each column of `frequencies` were caught."""
        return np.arange(1, self.visits + 1)

    @cached_property
    def seen(self) -> Array:
        return total(self.first)

    @property
    def recaptured(self) -> Array:
        return self.caught - self.first

    @property
    def marked(self) -> Array:
        return self.first.cumsum(axis=1) - self.first

    @cached_property
    def trend(self) -> Array:
        """The rise in the log of the catch from the first visit to the last, by a fitted line."""
        place = np.linspace(-0.5, 0.5, self.visits)
        return total(np.log(self.caught) * place) / total(place**2)

    @cached_property
    def size(self) -> Array:
        """Model Mt's N: where 1 - seen/N is the chance of being missed on every visit."""

        def excess(unseen: Array) -> Array:
            missed = total(np.log1p(-self.caught / (self.seen + unseen)[:, None]))
            return -np.log1p(self.seen / unseen) - missed

        # With a single recapture, N is still below the square of the number seen.
        unseen = bisect(excess, np.full(len(self.seen), 1e-6), 10 * self.seen**2)
        return self.seen + unseen

    @cached_property
    def chance(self) -> Array:
        """Model Mt's chance of capture on each visit."""
        return self.caught / self.size[:, None]
