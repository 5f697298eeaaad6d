"""One population's checked record of what was caught."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from operator import add, sub
from typing import Any, ClassVar

import numpy as np

from mrcli.core import limits
from mrcli.core.captures import Captures
from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Counts, Histories
from mrcli.core.terms import either
from mrcli.core.wording import plural
from mrcli.rows import KeyedRow


class ImpossibleVisit(DataError):
    """Counts that cannot have happened. Readers turn `visit` and `role` into a place."""

    def __init__(self, message: str, visit: int, role: str) -> None:
        super().__init__(message)
        self.visit = visit
        self.role = role


class Record:
    """What a design holds beyond its visits' counts, such as strata or effort.

    Its class decides which design answers the study.
    """

    # Whether the study's visits count marks and recaptures.
    has_marks: ClassVar[bool] = True
    # Whether the visits follow each other in time.
    ordered: ClassVar[bool] = True

    @property
    def fits_visits(self) -> bool:
        """Whether the usual table of visits holds all of it, so that it needs no `summary`."""
        return False

    def heading(self, study: Study) -> str:
        """What the study holds, in a few words."""
        raise NotImplementedError

    def summary(self, group: Mapping[str, str]) -> Sequence[KeyedRow]:
        """The rows that `mr summarize` gives for it. They read back as the same record."""
        raise NotImplementedError

    def visit_fields(self, visit: int) -> dict[str, Any]:
        """What it adds to a visit's row in the usual table."""
        return {}


@dataclass(frozen=True)
class Study:
    """One population's visits, in order. Impossible counts are refused.

    `marked_lost` counts marked animals that were caught and not put back.
    """

    labels: tuple[str, ...]
    caught: tuple[int, ...]
    recaptured: tuple[int, ...]
    newly_marked: tuple[int, ...]
    marked_lost: tuple[int, ...]
    histories: Histories | None = None
    captures: Captures | None = None
    record: Record | None = None
    # Each visit's day number, where the sheet has dates.
    days: tuple[float, ...] | None = None
    # Marks were put out on animals that are not in the catch.
    outside_marks: bool = False
    # The animals that died or were kept on each visit, marked or not, where the sheet says.
    dead: tuple[int, ...] | None = None
    # An animal can be counted more than once on a visit, so recaptures may outnumber marks.
    with_replacement: bool = False

    def __post_init__(self) -> None:
        check_visit_limit(self.visits)
        if not self.has_marks and all(0 <= catch <= limits.COUNT for catch in self.caught):
            return
        for visit, marked in enumerate(self.marked):
            self._check_visit(visit, marked)

    def _check_visit(self, visit: int, marked: int) -> None:
        caught, recaptured = self.caught[visit], self.recaptured[visit]
        new, lost = self.newly_marked[visit], self.marked_lost[visit]
        role = "recaptured"
        if caught < 0 or recaptured < 0 or new < 0 or lost < 0:
            problem = "a count is negative"
        elif caught > limits.COUNT:
            role, problem = "caught", f"{caught:,} caught is past the limit of {limits.COUNT:,}"
        elif recaptured > caught:
            problem = either(
                f"{recaptured:,} recaptured is more than the {caught:,} caught",
                f"{recaptured:,} on both lists is more than the {caught:,} on the second",
            )
        elif recaptured > marked and not (self.with_replacement and marked):
            problem = either(
                f"{recaptured:,} recaptured is more than the {marked:,} marked before",
                f"{recaptured:,} on both lists is more than the {marked:,} on the first",
            )
        elif new > caught - recaptured and not self.outside_marks:
            role = "newly_marked"
            problem = f"{new:,} newly marked is more than the {caught - recaptured:,} unmarked"
        elif lost > recaptured + new:
            role = "marked_lost"
            problem = f"{lost:,} marked animals lost is more than the {recaptured + new:,} handled"
        else:
            return
        raise ImpossibleVisit(problem, visit, role)

    @classmethod
    def two_visits(
        cls, marked: int, caught: int, recaptured: int, *, with_replacement: bool = False
    ) -> Study:
        new = 0 if with_replacement else max(caught - recaptured, 0)
        columns = ((marked, caught), (0, recaptured), (marked, new), (0, 0))
        return cls(("1", "2"), *columns, with_replacement=with_replacement)

    @classmethod
    def from_histories(cls, labels: Sequence[str], histories: Histories, **more: Any) -> Study:
        """`more` holds any of the fields after `histories`."""
        new = histories.tally(histories.first)
        lost = histories.tally(histories.last, histories.lost)
        never_marked = histories.tally(histories.first, histories.lost & (histories.captures == 1))
        caught = histories.caught
        columns = (caught, caught - new, new - never_marked, lost - never_marked)
        n, m, marked, gone = (tuple(column) for column in np.array(columns, np.int64).tolist())
        return cls(tuple(labels), n, m, marked, gone, histories, **more)

    @classmethod
    def without_marks(cls, labels: Sequence[str], caught: Sequence[int], record: Record) -> Study:
        none = (0,) * len(caught)
        return cls(tuple(labels), tuple(caught), none, none, none, record=record)

    @property
    def visits(self) -> int:
        return len(self.caught)

    @property
    def ordered(self) -> bool:
        """Whether the visits follow each other in time, as lists do not."""
        return self.record is None or self.record.ordered

    @property
    def marks_on_visits(self) -> bool:
        """Whether a table of each visit's marks and recaptures holds its design."""
        return self.has_marks and (self.record is None or self.record.fits_visits)

    @property
    def has_marks(self) -> bool:
        return self.record is None or self.record.has_marks

    def heading(self) -> str:
        if self.record is not None:
            return self.record.heading(self)
        counts = plural(self.visits, "visit"), f"{plural(self.handled, 'animal')} seen"
        return f"{', '.join(counts)}, {plural(self.recaptures, 'recapture')}"

    @property
    def active_visits(self) -> int:
        """The visits that caught something."""
        return self.visits - self.caught.count(0)

    @cached_property
    def marked(self) -> tuple[int, ...]:
        """Marks at large before each visit."""
        gained = map(sub, self.newly_marked, self.marked_lost)
        return tuple(accumulate(gained, initial=0))[:-1]

    @property
    def recaptures(self) -> int:
        return sum(self.recaptured)

    @cached_property
    def seen(self) -> int:
        if not self.has_marks:
            return sum(self.caught)
        if self.with_replacement and self.histories and self.captures and self.captures.all_tagged:
            return self.counting_once().seen
        if self.with_replacement:
            visits = zip(self.marked, self.caught, self.recaptured, strict=True)
            # A visit's unmarked sightings may all be of one animal.
            return max((marked + (caught > again) for marked, caught, again in visits), default=0)
        return max(map(add, self.marked, map(sub, self.caught, self.recaptured)), default=0)

    @property
    def lost(self) -> tuple[int, ...]:
        """The animals known to have died or been removed on each visit."""
        return self.dead or self.marked_lost

    @property
    def losses(self) -> int:
        return sum(self.lost)

    @property
    def handled(self) -> int:
        """The fewest different animals that can have been caught, the dead among them."""
        if not self.losses:
            return self.seen
        gone = accumulate(self.lost, initial=0)
        visits = zip(gone, self.marked, self.caught, self.recaptured, strict=False)
        return max(dead + marked + caught - again for dead, marked, caught, again in visits)

    def surviving(self) -> Study:
        """The study without those that died before any mark was out. No estimate counts them."""
        if not self.dead:
            return self
        first = next((visit for visit, marks in enumerate(self.marked) if marks), 0)
        unmarked = zip(self.caught, self.dead, self.marked_lost, self.newly_marked, strict=True)
        early = [max(n - dead + lost, new) for n, dead, lost, new in unmarked][:first]
        caught = (*map(min, early, self.caught), *self.caught[first:])
        return replace(self, caught=caught)

    @property
    def counts(self) -> Counts:
        return Counts.of(self.caught, self.recaptured, self.marked)

    def until(self, visits: int) -> Study:
        """The counts as they stood after so many visits."""
        columns = (self.caught, self.recaptured, self.newly_marked, self.marked_lost)
        n, m, new, lost = (column[:visits] for column in columns)
        study = (self.labels[:visits], n, m, new, lost)
        return Study(
            *study, outside_marks=self.outside_marks, with_replacement=self.with_replacement
        )

    def counting_repeats(self) -> Study:
        """The study as sampled with replacement: every capture counts, not each animal once."""
        if (each := self.captures) is None:
            return replace(self, with_replacement=True)
        caught, again = (
            tuple(int(total) for total in np.bincount(each.visit, weights, self.visits))
            for weights in (each.count, each.count * each.recaptured)
        )
        return replace(self, caught=caught, recaptured=again, with_replacement=True)

    def counting_once(self) -> Study:
        """The study with each tagged animal counted once a visit, as its histories have it."""
        if not self.with_replacement or self.histories is None:
            return self
        once = Study.from_histories(self.labels, self.histories)
        return replace(self, caught=once.caught, recaptured=once.recaptured, with_replacement=False)

    def without_empty_visits(self) -> Study:
        kept = [v for v, caught in enumerate(self.caught) if caught or self.newly_marked[v]]
        if len(kept) == self.visits:
            return self
        columns = (self.caught, self.recaptured, self.newly_marked, self.marked_lost)
        n, m, new, lost = (tuple(column[visit] for visit in kept) for column in columns)
        histories = self.histories
        if histories is not None:
            histories = Histories(histories.patterns[:, kept], histories.animals, histories.lost)
        return replace(
            self,
            labels=tuple(self.labels[visit] for visit in kept),
            caught=n,
            recaptured=m,
            newly_marked=new,
            marked_lost=lost,
            histories=histories,
            captures=self.captures and self.captures.on_visits(kept),
            dead=self.dead and tuple(self.dead[visit] for visit in kept),
            days=self.days and tuple(self.days[visit] for visit in kept),
        )


def stacked_counts(studies: Sequence[Study]) -> Counts:
    """The counts of studies with the same number of visits, as one batch."""
    return Counts.of(
        [study.caught for study in studies],
        [study.recaptured for study in studies],
        [study.marked for study in studies],
    )


def check_visit_limit(visits: int) -> None:
    if visits > limits.VISITS:
        raise DataError(
            f"{visits:,} visits is past the limit of {limits.VISITS:,}. If the file holds many "
            f"studies, split them with {spelled(by=...)}; "
            "otherwise merge the visits into days or weeks."
        )
