"""Choose the column that says which visit a row belongs to, and order its visits."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.terms import either, word
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import hints
from mrcli.reading.columns.dates import split_time
from mrcli.reading.columns.schedule import UNPLACED, Schedule, arrange, in_given_order
from mrcli.reading.columns.values import NO_VALUE
from mrcli.reading.sheet import Sheet, Traces, col, combined, spoken
from mrcli.reading.table import Column, Table, compact, squashed

_PLAIN_NAMES = ("visit", "occasion")
# More spellings than this would make a command that nobody can read.
_MOST_LEFT_OUT = 6


@dataclass(frozen=True)
class Visits:
    table: Table
    column: Column
    schedule: Schedule
    # Another column's dates, which tell how long the study ran.
    calendar: "Visits | None" = None

    @cached_property
    def of_every_row(self) -> Array:
        return self.schedule.visit_of[self.column.codes]

    @cached_property
    def day_of_every_row(self) -> Array | None:
        dated = self.calendar or self
        if dated.schedule.days is None:
            return None
        # UNPLACED picks the last.
        return np.array([*dated.schedule.days, np.nan], dtype=np.float32)[dated.of_every_row]

    @property
    def are_lists(self) -> bool:
        unordered = self.schedule.ordered_by == "appearance" and self.table.origin is not None
        return unordered or hints.suggests(self.column.name, "list")

    def of(self, rows: Array) -> Array:
        """Each row's visit, refusing a row that has none."""
        visits = self.of_every_row[rows]
        if visits.size and visits.min() == UNPLACED:
            raise self._unplaced(rows[visits.argmin()])
        return visits

    def _present(self, rows: Array) -> tuple[Array, Array]:
        """The visits that one group's rows fall on, in order, and each row's place among them."""
        present, place = compact(self.of(rows))
        if self.schedule.ordered_by != "appearance":
            return present, place
        order = np.argsort(np.unique(place, return_index=True)[1])
        return present[order], np.argsort(order)[place]

    def _unplaced(self, row: int) -> DataError:
        text = self.column[row]
        problem = (
            f"{quoted(text)} is not a {self.schedule.ordered_by} like the other {word('visits')}"
        )
        problem = f"the {word('visit')} is blank" if text.casefold() in NO_VALUE else problem
        error = self.table.error(row, self.column, f"{problem}. Correct it, or remove the row.")
        places = zip(self.column.levels, self.schedule.visit_of.tolist(), strict=True)
        odd = [level for level, visit in places if visit == UNPLACED]
        leave_out = Remedy("To leave such rows out", {"where": {f"{spoken(self.column)}!": odd}})
        return DataError(error, remedies=[leave_out] * (len(odd) <= _MOST_LEFT_OUT))

    def span_warning(self, rows: Array) -> list[Notice]:
        dated = self.calendar or self
        if dated.schedule.days is None:
            return []
        # Dates that put the years out of order, as with a dummy year, do not date these visits.
        if self.calendar and squashed(self.column.name) == "year" and self.days(rows) is None:
            return []
        visits = dated.of_every_row[rows]
        visits = visits[visits != UNPLACED]
        return dated.schedule.span_warning([visits.min(), visits.max()] if visits.size else [])

    def days(self, rows: Array) -> tuple[float, ...] | None:
        """The first day of each visit that some rows fall on, where the sheet has dates."""
        if self.day_of_every_row is None:
            return None
        present, visit = self._present(rows)
        if self.calendar is None and (days := self.schedule.days):
            return tuple(days[index] for index in present.tolist())
        first = np.full(len(present), np.inf, dtype=np.float32)
        np.fmin.at(first, visit, self.day_of_every_row[rows])
        # Sites that share visit numbers need not share their dates.
        in_order = np.isfinite(first).all() and (np.diff(first) >= 0).all()
        return tuple(first.tolist()) if in_order else None

    def placed(
        self, rows: Array, idle: Array | None, notices: list[Notice]
    ) -> tuple[Array, list[str], Array, tuple[float, ...] | None]:
        """The rows that hold a capture, the visits' names, each capture's visit, and the days.

        An `idle` row holds none, and only shows that its visit was made.
        """
        if idle is None:
            return rows, *self.numbered(rows, notices), self.days(rows)
        rows = rows[~idle[rows] | (self.of_every_row[rows] != UNPLACED)]
        names, visit = self.numbered(rows, notices)
        return rows[~idle[rows]], names, visit[~idle[rows]], self.days(rows)

    def numbered(self, rows: Array, notices: list[Notice]) -> tuple[list[str], Array]:
        """The names of the visits that some captures fall on, and each capture's visit."""
        present, visit = self._present(rows)
        names = [self.schedule.names[index] for index in present.tolist()]
        notices += self.span_warning(rows)
        if self.schedule.ordered_by == "appearance":
            message = either(
                f"The visits are taken in the order in which they appear: {listing(names)}. "
                "If that is wrong, number them or give their dates.",
                f"Taken as lists of people: {listing(names)}.",
            )
            mixed = len(names) > 2 and bool((np.diff(visit) < 0).any())
            # A word among numbered visits may be a slip, which then counts as a visit.
            stray = 2 * sum(name.isdecimal() for name in names) > len(names)
            notices.append(Notice("visit-order", message, warning=mixed or stray))
        elif self.schedule.ordered_by == "number":
            notices += self._reordering(names, visit)
        return names, visit

    def _reordering(self, names: list[str], visit: Array) -> list[Notice]:
        """Numbers such as 30, 31, 1 are days, and the order of the rows knows better."""
        runs = visit[np.append(0, np.flatnonzero(np.diff(visit)) + 1)]
        listed = [names[run] for run in runs] if len(runs) == len(names) else names
        sorted_as_text = listed == sorted(names) and listed[0] == names[0]
        years = all(re.fullmatch(r"(19|20)\d\d", name) for name in names)
        if listed in (names, names[::-1]) or sorted_as_text or years:
            return []
        message = (
            f"The file has its visits in the order {listing(listed)}, and they were sorted as "
            f"numbers: {listing(names)}. If that is wrong, so is the estimate: give full dates, "
            "or their format."
        )
        return [Notice("visit-order", message)]


def choose(sheet: Sheet, *, row_a_visit: bool) -> Visits | None:
    columns = sheet.candidates("visit")
    columns = [column for column in columns if column is not sheet.stratum] or columns
    columns = [column for column in columns if len(column.levels) > 1] or columns[:1]
    if not row_a_visit:
        # A value that never repeats numbers the captures, not the visits.
        repeating = [column for column in columns if len(column.levels) < len(sheet.table)]
        columns = repeating or columns
    options, doubts = [], []
    for column in columns:
        place = f"{sheet.table.name}, column {column.name!r}"
        try:
            schedule = arrange(
                column.levels, sheet.options.date_format, place, times_count=row_a_visit
            )
            if column.name in sheet.table.orders and schedule.days is None:
                schedule = in_given_order(column.levels, sheet.table.orders[column.name])
            if sheet.table.origin is not None and column is sheet.table.columns[0]:
                # Some files may be named like dates, and others not.
                unplaced = schedule.visit_of.min() == UNPLACED
                schedule = in_given_order(column.levels, column.levels) if unplaced else schedule
            options.append(Visits(sheet.table, column, schedule))
        except DataError as doubt:
            doubts.append(doubt)
    if doubts and all(option.schedule.ordered_by == "appearance" for option in options):
        raise doubts[0]
    if not options:
        return None
    chosen = _best(sheet, options, row_a_visit)
    sheet.use(chosen.column, "visit")
    if not row_a_visit and chosen.schedule.ordered_by == "date":
        sheet.notices += _split_nights(chosen.column)
    dated = [option for option in options if option.schedule.ordered_by == "date"]
    if not dated:
        with suppress(DataError):
            dated = _unchosen_dates(sheet)
    calendar = None if chosen in dated or not dated else dated[0]
    visits = Visits(sheet.table, chosen.column, chosen.schedule, calendar)
    sheet.traces = Traces(visits.of_every_row, visits.day_of_every_row)
    return visits


def _split_nights(column: Column) -> list[Notice]:
    hours = {split_time(label)[1] / 3600 for label in column.levels[:10_000]} - {0}
    if not hours or not (min(hours) < 6 and max(hours) >= 18) or any(9 < h < 16 for h in hours):
        return []
    message = (
        f"The times in {column.name!r} run from evening to morning, and each calendar day was "
        "taken as a visit. If a night is one visit, that splits it and the estimate is off."
    )
    return [warning("split-nights", message, Remedy("For a visit a night", {"visit_by": "night"}))]


def _unchosen_dates(sheet: Sheet) -> list[Visits]:
    columns = [column for column in sheet.unused() if "date" in squashed(column.name)]
    columns = [column for column in columns if "birth" not in squashed(column.name)]
    found = [Visits(sheet.table, c, arrange(c.levels, None, "")) for c in columns[:1]]
    return [visits for visits in found if visits.schedule.ordered_by == "date"]


def _best(sheet: Sheet, options: list[Visits], row_a_visit: bool) -> Visits:
    def merit(option: Visits) -> tuple[bool, bool, int]:
        plain = squashed(option.column.name).startswith(_PLAIN_NAMES)
        by = option.schedule.ordered_by
        return (
            by != "appearance",
            (plain and by != "date") or by == "name",
            len(option.schedule.names),
        )

    best = max(options, key=merit)
    if len(options) == 1 or row_a_visit or merit(best)[1]:
        return best
    if not all(_same_visits(sheet, best, option) for option in options):
        counts = (f"{o.column.name!r} ({len(o.schedule.names)})" for o in options)
        raise sheet.ask(
            f"the {word('visits')} could be the values of {listing(counts, 8, ' or ')}",
            [col(visit=option.column) for option in options],
        )
    return best


def _same_visits(sheet: Sheet, *options: Visits) -> bool:
    """Whether the columns divide each group's rows in the same way."""
    columns = [Column("", o.of_every_row + 1, ["", *o.schedule.names]) for o in options]
    ways = [[column] for column in columns] + [columns]
    return len({combined([*sheet.by, *way], len(sheet.table)).max() for way in ways}) == 1
