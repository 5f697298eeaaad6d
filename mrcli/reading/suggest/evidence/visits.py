"""Which columns could say on which visit a row was caught."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np

from mrcli.core import limits
from mrcli.core.errors import DataError
from mrcli.core.samples import Array
from mrcli.reading.columns.schedule import Schedule, arrange
from mrcli.reading.columns.vocabulary import kind_of, role_of, tells_time
from mrcli.reading.sheet import Sheet, combined
from mrcli.reading.suggest.evidence.profiles import header_points, open_to, profile, says
from mrcli.reading.suggest.weights import Visit
from mrcli.reading.table import Column
from mrcli.reading.tidying import retraps
from mrcli.reading.tidying.stacking import BLOCK

_MOST_GUESSES = 5
# Times of day make many labels of one date.
_MOST_LABELS = 200_000
_MOSTLY = 0.8
_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class VisitGuess:
    column: Column
    schedule: Schedule
    # Each row's visit, or UNPLACED.
    visit: Array
    points: float


def guesses(sheet: Sheet, *, row_a_capture: bool = True) -> list[VisitGuess]:
    """The likeliest columns of visits, best first."""
    found = [guess for c in open_to(sheet, "visit") if (guess := _guess(sheet, c, row_a_capture))]
    dated = [guess for guess in found if guess.schedule.ordered_by == "date"]
    found = [guess for guess in found if not _is_part_of_a_date(guess, dated)]
    # "Mark" and "recap" on one date describe the animals, and are not two visits.
    found = [guess for guess in found if not _mixed_within(guess, dated)]
    file, tags = sheet.table.origin, sheet.candidates("tag")
    if (
        file
        and tags
        and any(retraps.share_days(file, tags[0], x.column, sheet.options) for x in dated)
    ):
        found = [guess for guess in found if guess.column is not sheet.table.columns[0]]
    return sorted(found, key=lambda guess: -guess.points)[:_MOST_GUESSES]


def _guess(sheet: Sheet, column: Column, row_a_capture: bool) -> VisitGuess | None:
    kind, named = profile(column), "visit" in sheet.named
    most = _MOST_LABELS if kind.dated else limits.VISITS
    if not 2 <= kind.distinct <= most or (schedule := _schedule(sheet, column)) is None:
        return None
    visit, visits = schedule.visit_of[column.codes], len(schedule.names)
    if named:
        return VisitGuess(column, schedule, visit, Visit.NAMED_BY_USER)
    rows_a_visit = len(visit) / max(visits, 1)
    if visits < 2 or (visit >= 0).mean() < _MOSTLY or (row_a_capture and rows_a_visit < 1.2):
        return None
    points = Visit.HEADER_SHARE * header_points(column, "visit") + _value_points(column, schedule)
    if sheet.table.origin is not None and column is sheet.table.columns[0]:
        points = Visit.FILES
    elif column.name == BLOCK:
        points = Visit.BLOCKS
    elif tells_time(column.name):
        points = max(points, Visit.TELLS_TIME)
    elif not role_of(column.name) and (kind_of(column.name) or says(column, "species", "place")):
        points += Visit.PLACE_OR_KIND * (schedule.ordered_by != "name")
    elif says(column, "status") and not says(column, "visit") and not _in_time(schedule):
        return None
    # People write their rows as they go.
    steps = np.diff(visit[visit >= 0])
    if (steps < 0).sum() <= 0.1 * (steps != 0).sum() or (steps != 0).mean() < 0.2:
        points += Visit.IN_ORDER
    return VisitGuess(column, schedule, visit, points) if points > 0 else None


def _in_time(schedule: Schedule) -> bool:
    """Whether the values could be visits whatever their header. Codes such as 1, 3, 7 cannot."""
    if schedule.ordered_by != "number" or schedule.days:
        return True
    return schedule.names == [str(number + 1) for number in range(len(schedule.names))]


def _value_points(column: Column, schedule: Schedule) -> float:
    if schedule.ordered_by == "date":
        return Visit.WHOLE_DATES if profile(column).dated else Visit.PART_DATES
    if schedule.ordered_by != "number":
        return Visit.STAGES if schedule.ordered_by == "name" else Visit.UNORDERED
    if profile(column).measured:
        return Visit.MEASURED
    names = [name.removesuffix(".0") for name in schedule.names]
    counting = names == [str(number + 1) for number in range(len(names))]
    return (
        Visit.COUNTING
        if counting or schedule.days
        else Visit.SHORT_NUMBERS * (max(map(len, names)) < 4 or not names[0].isdecimal())
    )


def _schedule(sheet: Sheet, column: Column) -> Schedule | None:
    # Where day and month are in doubt, either order will do to judge by. Building will ask.
    for date_format in (sheet.options.date_format, "dmy", None):
        with suppress(DataError):
            return arrange(column.levels, date_format, column.name)
    return None


def _is_part_of_a_date(guess: VisitGuess, dated: list[VisitGuess]) -> bool:
    """A month or a day of the month, under which dates far apart are one."""
    if guess in dated or not dated or not re.search("month|day", guess.column.name.casefold()):
        return False
    days = dated[0].schedule.days or []
    rows = np.flatnonzero(dated[0].visit >= 0)
    rows = rows[:: len(rows) // _SAMPLE + 1]
    pairs = [
        (guess.column[row].lstrip("0"), date.fromordinal(int(days[dated[0].visit[row]])))
        for row in rows
    ]
    part = np.mean([text in (str(day.day), str(day.month)) for text, day in pairs]) > _MOSTLY
    months = {(text, day.year, day.month) for text, day in pairs}
    return bool(part) and len(months) > len({text for text, _ in pairs})


def _mixed_within(guess: VisitGuess, dated: list[VisitGuess]) -> bool:
    if guess.schedule.ordered_by != "name" or not dated:
        return False
    days = len(dated[0].column.levels)
    return bool(combined([guess.column, dated[0].column], len(guess.visit)).max() + 1 > 1.3 * days)
