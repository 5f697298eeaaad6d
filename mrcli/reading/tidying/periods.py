"""Years, events and merged visits, worked out from a column of dates."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.events import events_of
from mrcli.core.notices import NO_EFFECT, note, warning
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.reading.columns import hints
from mrcli.reading.columns.dates import NO_YEAR, split_time
from mrcli.reading.columns.schedule import UNPLACED, arrange, spelled_day
from mrcli.reading.columns.vocabulary import role_of
from mrcli.reading.options import Options
from mrcli.reading.sheet import combined, split
from mrcli.reading.table import Column, Table, compact, squashed

PERIODS = ("year", "event")
_NOON = 12 * 3600
_NO_DAY = 0


def missing_periods(table: Table, names: Sequence[str]) -> list[str]:
    """Those of "year" and "event" that some options name and that the table has no column for."""
    headers = {squashed(column.name) for column in table.columns}
    return [name for name in PERIODS if name in map(squashed, names) and name not in headers]


def with_periods(
    table: Table, options: Options, names: Sequence[str], kept: Array | None = None
) -> Table:
    """Let options name "year" and "event" where the table has only dates.

    The rows that are `kept` by other conditions have events of their own.
    """
    for period in missing_periods(table, names):
        if found := dates_of(table, options):
            days = found[1]
            if (
                period == "event"
                or days[days != _NO_DAY].min() > date(NO_YEAR + 2, 1, 1).toordinal()
            ):
                site = sites(table, options)
                site = site if kept is None else 2 * site + kept
                column = _merged(period, days, period, site, options.year_starts)
                table = replace(table, columns=[*table.columns, column])
    return table


def with_years_from_dates(table: Table, options: Options) -> Table:
    """Where years begin in another month than January, the table's own years will not do."""
    if options.year_starts == 1:
        return table
    asked = "year" in map(squashed, (*options.by, *options.where))
    if not asked and options.visit_by != "year":
        why = "no rows are grouped, chosen or merged by year"
        table.notices.append(
            warning(NO_EFFECT, f"{spelled(year_starts=...)} changes nothing: {why}.")
        )
        return table
    own, found = table.named(["year"]), dates_of(table, options)
    if found and _hold_years(found):
        table = replace(table, columns=[c for c in table.columns if not (asked and c in own)])
    elif found or (asked and own):
        raise DataError(
            f"{table.name} has no whole dates for {spelled(year_starts=...)} to count from. Make "
            f"them with {spelled(derive={'date': 'date(YEAR,MONTH,DAY)'})}."
        )
    first, last = (date(2000, (options.year_starts - n) % 12 + 1, 1) for n in (1, 2))
    message = f"A year runs from {first:%B} to {last:%B}, and has the number of its {first:%B}."
    table.notices.append(note("year-starts", message))
    return table


def _hold_years(dates: tuple[Column, Array]) -> bool:
    """Whether they have both a year and a month. A bare year passes for its first of January."""
    column, days = dates
    bare = all(len(level) <= len("2000") for level in column.levels)
    return not bare and days[days != _NO_DAY].min() > date(NO_YEAR + 2, 1, 1).toordinal()


def events(table: Table, options: Options) -> Column | None:
    """Each row's event, where the table has dates."""
    found = dates_of(table, options)
    return None if found is None else _merged("event", found[1], "event", sites(table, options))


def with_merged_visits(table: Table, options: Options) -> tuple[Table, Options]:
    """Put a column of weeks, events or the like in place of the dates."""
    if (span := options.visit_by) is None:
        return table, options
    if (found := dates_of(table, options)) is None:
        raise DataError(
            f"{table.name} has no column of dates for {spelled(visit_by=span)} to merge. "
            f"Name it with {spelled(col={'visit': 'NAME'})}, or leave that out."
        )
    dates, days = found
    if span == "night":
        days = days - (_before_noon(table, dates) & (days != _NO_DAY))
    merged = _merged(
        f"{dates.name} by {span}", days, span, sites(table, options), options.year_starts
    )
    # A date that cannot be read stays as it is, to be named in the error.
    merged = Column(
        merged.name,
        np.where(days == _NO_DAY, len(merged.levels) + dates.codes, merged.codes),
        [*merged.levels, *dates.levels],
    ).take(np.arange(len(table)))
    merged = merged.relabelled(tuple(merged.levels))
    wanted = squashed(dates.name) in map(squashed, (*options.by, options.strata or ""))
    columns = [*(c for c in table.columns if c is not dates or wanted), merged]
    options = replace(options, col={**options.col, "visit": merged.name}, date_format=None)
    return replace(table, columns=columns), options


def label_of(days: Sequence[float], span: str, year_starts: int = 1) -> dict[float, str]:
    """Each day's year, month, week or event, under a name that reads as a date."""
    if span == "event":
        return {day: spelled_day(int(event[0])) for event in events_of(days) for day in event}
    return {day: _label(date.fromordinal(int(day)), span, year_starts) for day in days}


def _label(day: date, span: str, year_starts: int) -> str:
    if span == "year":
        return str(day.year - (day.month < year_starts))
    if span == "month":
        return f"{day:%Y-%m}" if day.year > NO_YEAR + 1 else f"{day:%b}"
    return spelled_day(day.toordinal() - day.weekday() * (span == "week"))


def _merged(name: str, days: Array, span: str, site: Array, year_starts: int = 1) -> Column:
    codes, index = np.zeros(len(days), dtype=np.int32), {"": 0}
    everything, (every_day, day_codes) = np.arange(len(days)), compact(days)
    # Each site has its own gaps, which another's dates may fill.
    for rows in split(site, everything) if span == "event" else [everything]:
        present, place = compact(day_codes[rows])
        distinct = every_day[present]
        labels = label_of([day for day in distinct.tolist() if day != _NO_DAY], span, year_starts)
        named = [index.setdefault(labels.get(day, ""), len(index)) for day in distinct.tolist()]
        codes[rows] = np.array(named)[place]
    return Column(name, codes, list(index)).take(everything)


def sites(table: Table, options: Options) -> Array:
    """The groups that were sampled on days of their own. A rare species only seems to be."""
    columns = [c for c in table.named(options.by) if not hints.names_kind(c.name)]
    return combined(columns, len(table))


def dates_of(table: Table, options: Options) -> tuple[Column, Array] | None:
    """The column of the captures' dates, and each row's day number."""
    named = squashed(options.col.get("visit", ""))
    columns = sorted(
        (c for c in table.columns if not re.search("birth|enter|updat", c.name.casefold())),
        key=lambda c: (squashed(c.name) != named, role_of(c.name) != ("visit", False)),
    )
    for column in columns:
        trusted = squashed(column.name) == named or role_of(column.name) == ("visit", False)
        if not trusted and not re.search(r"\d[-/. ]\w+[-/. ]\d", column.level_lines[:200]):
            continue
        with suppress(*([] if trusted else [DataError])):
            place = f"{table.name}, column {column.name!r}"
            schedule = arrange(column.levels, options.date_format, place)
            if schedule.days:
                days = np.array(schedule.days, dtype=np.int64)[schedule.visit_of]
                return column, np.where(schedule.visit_of == UNPLACED, _NO_DAY, days)[column.codes]
    return None


def _before_noon(table: Table, dates: Column) -> Array:
    """Which rows are of a night's morning, by the dates' own times or by a column of times."""
    clocks = [c for c in table.columns if re.search("time|hour|hora|heure", c.name.casefold())]
    for column in (dates, *clocks):
        texts = [level if column is dates else f"day {level}" for level in column.levels]
        times = [(text, *split_time(text)) for text in texts]
        if any(rest != text for text, rest, _ in times):
            morning = [rest != text and seconds < _NOON for text, rest, seconds in times]
            return np.array(morning)[column.codes]
    raise DataError(
        f"{table.name} has no times of day, so {spelled(visit_by='night')} cannot tell a night's "
        "morning from the next evening. Write them as 23:40, beside the dates or in a time column."
    )
