"""Put visit labels in order: dates, numbers, ordinals, "mark" and "recap", or as they come."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.samples import Array
from mrcli.core.wording import quoted
from mrcli.reading.columns import dates
from mrcli.reading.columns.values import NO_VALUE, number
from mrcli.reading.columns.vocabulary import ORDINALS
from mrcli.reading.table import squashed

UNPLACED = -1
SEASON_DAYS = 120

_STAGES = {
    **{name: place for place, name in enumerate(ORDINALS)},
    **dict.fromkeys(["mark", "marking", "marked", "m", "capture", "cap", "initial"], 0),
    **dict.fromkeys(["recap", "recapture", "recaptured", "r", "resight"], 1),
}
# The same as one word of a longer name, such as a file's: mark_2023 and recap_2023.
_EVENT_WORD = re.compile(r"(?<![a-z])(?:mark(?:ing|ed)?|(recap(?:tured?)?|resight))s?(?![a-z])")
_NUMBERED = re.compile(r"(\D*?)([0-9]{1,18})(?:st|nd|rd|th)?(\D*)")
_DOTTED = re.compile(r"[0-9]{1,9}\.[1-9][0-9]{0,8}")
_NESTED = re.compile(r"(\D*\d+(?=\D)|[^\W\d_]+)\D*?\d{1,2}")
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Schedule:
    # The visit of each label given, or UNPLACED.
    visit_of: Array
    names: list[str]
    # "date", "number", "name" or "appearance".
    ordered_by: str
    # Each visit's day number, where the labels tell it.
    days: list[float] | None = None

    def span_warning(self, visits: Sequence[int]) -> list[Notice]:
        if self.days is None or not len(visits):
            return []
        first, last = min(visits), max(visits)
        span = self.days[last] - self.days[first]
        if span <= SEASON_DAYS:
            return []
        start, end = (date.fromordinal(int(self.days[visit])).year for visit in (first, last))
        length = f"{span:.0f} days" if span < 365 else f"{end - start + 1} calendar years"
        message = (
            f"The visits span {length}, from {self.names[first]} to {self.names[last]}, so the "
            "population is unlikely to be closed. Births, deaths and movement tend to inflate "
            "the estimate. Estimate each season on its own."
        )
        return [Notice("long-study", message)]


def arrange(
    labels: Sequence[str], date_format: str | None, place: str, *, times_count: bool = False
) -> Schedule:
    """Order distinct labels. With `times_count`, two times on one day are two visits."""
    return _arranged(tuple(labels), date_format, place, times_count)


def in_given_order(labels: Sequence[str], order: Sequence[str]) -> Schedule:
    return _schedule(labels, {x: place for place, x in enumerate(order) if x in labels}, "name")


# Each reading that is tried orders the same labels, in each of a wide sheet's columns.
@lru_cache(maxsize=1024)
def _arranged(
    labels: Sequence[str], date_format: str | None, place: str, times_count: bool
) -> Schedule:
    given = [label for label in labels if label.casefold() not in NO_VALUE]
    if days := _as_days(given, date_format, place):
        times = {label: dates.split_time(label) for label in days}
        keys: dict[str, Any] = {
            label: day + times_count * times[label][1] / 86400 for label, day in days.items()
        }
        names = {label: label if times_count else times[label][0] for label in days}
        if not times_count:
            names |= {x: spelled_day(day) for x, day in days.items() if dates.serial_day(names[x])}
        if date_format is not None:
            # Spelled out, they show how the format was applied and read back without it.
            for label, day in days.items():
                names[label] = spelled_day(day) + names[label][len(times[label][0]) :]
        return _schedule(labels, keys, "date", names)
    numbers = {label: number(label, ".") for label in given}
    numeric = {label: value for label, value in numbers.items() if value is not None}
    if len(set(numeric.values())) < len(numeric) and all(map(_DOTTED.fullmatch, given)):
        # 1.1 and 1.10 are the first and tenth visits of period 1.
        pairs = {label: label.split(".") for label in given}
        return _schedule(
            labels, {x: int(a) * 10**9 + int(b) for x, (a, b) in pairs.items()}, "number"
        )
    if len(numeric) == len(given) or len(numeric) >= max(4, 0.8 * len(given)):
        # A database may write pass 1 as 1.00000.
        whole = all(value.is_integer() for value in numeric.values())
        names = {x: re.sub(r"\.0+$", "", x) if whole else x for x in numeric}
        return _schedule(labels, numeric, "number", names)
    words = {label: squashed(label) for label in given}
    stages = {label: re.sub("(run|pass|visit|sample|day)$", "", words[label]) for label in given}
    if all(stage in _STAGES for stage in stages.values()):
        return _schedule(labels, {label: _STAGES[stages[label]] for label in given}, "name")
    if events := _two_events(given):
        return _schedule(labels, events, "name")
    matches = {label: match for label in given if (match := _NUMBERED.fullmatch(words[label]))}
    if len(matches) == len(given) and len({(m[1], m[3]) for m in matches.values()}) == 1:
        return _schedule(labels, {label: int(m[2]) for label, m in matches.items()}, "number")
    seen: dict[str, int] = {}
    order = {label: seen.setdefault(label.casefold(), len(seen)) for label in given}
    return _schedule(labels, order, "appearance")


def _two_events(labels: Sequence[str]) -> dict[str, int] | None:
    """The order of two labels, if one speaks only of marking and the other only of recapture."""
    if len(labels) != 2:
        return None
    said = [{bool(later) for later in _EVENT_WORD.findall(label.casefold())} for label in labels]
    if said not in ([{False}, {True}], [{True}, {False}]):
        return None
    return {label: int(True in words) for label, words in zip(labels, said, strict=True)}


def nested_periods(headers: Sequence[str]) -> list[str] | None:
    """The periods of headers such as 2019_1, S2.N3 or B4, which number the visits within each."""
    periods = [match[1] for name in headers if (match := _NESTED.fullmatch(name))]
    several = len(set(periods)) > 1 and min(map(periods.count, set(periods))) > 1
    return periods if several and len(periods) == len(headers) else None


def spelled_day(day: int) -> str:
    when = date.fromordinal(day)
    return f"{when.day}-{when:%b}" if when.year <= dates.NO_YEAR + 1 else when.isoformat()


def _schedule(
    labels: Sequence[str], keys: dict[str, Any], by: str, names: dict[str, str] | None = None
) -> Schedule:
    name_of: dict[Any, str] = {}
    for label, key in keys.items():
        name_of.setdefault(key, names[label] if names else label)
    ordered = sorted(name_of)
    place = {key: index for index, key in enumerate(ordered)}
    visit_of = np.array([place[keys[x]] if x in keys else UNPLACED for x in labels], dtype=np.int32)
    days = ordered if by == "date" else None
    if by == "number" and all(1900 <= key <= 2100 for key in ordered):
        days = [date(int(year), 1, 1).toordinal() for year in ordered]
    elif (
        by == "number"
        and ordered
        and all(key % 1 == 0 and int(key) in dates.SERIAL_DAYS for key in ordered)
    ):
        days = [dates.SERIAL_EPOCH + int(key) for key in ordered]
    return Schedule(visit_of, [name_of[key] for key in ordered], by, days)


def _as_days(labels: list[str], date_format: str | None, place: str) -> dict[str, int] | None:
    """Each label's day number, if most of the labels are dates."""
    if date_format is not None:
        days = _day_numbers(labels, dates.parse_with_format(labels, date_format))
        if days or not _as_days_or_doubt(labels):
            return days
        raise DataError(
            f"{place}: {quoted(labels[0])} does not fit {spelled(date_format=date_format)}. "
            "Use dmy, mdy, ymd, or a pattern such as %d/%m/%Y."
        )
    readings = _as_days_or_doubt(labels)
    orders = {tuple(sorted(days, key=days.__getitem__)) for days in readings.values()}
    if len(orders) > 1:
        first, second, *_ = readings.values()
        example = next(label for label in first if first[label] != second.get(label))
        raise DataError(
            f"{place}: {quoted(example)} can be read in more than one way, and the order of the "
            "visits depends on it.",
            remedies=[Remedy(f"For {_ORDER_NAMES[key]}", {"date_format": key}) for key in readings],
        )
    spans = {order: max(days.values()) - min(days.values()) for order, days in readings.items()}
    return readings[min(spans, key=spans.__getitem__)] if readings else None


def _as_days_or_doubt(labels: list[str]) -> dict[str, dict[str, int]]:
    """The orders of day, month and year that fit best, each with its day numbers."""
    parts = [dates.split_time(label)[0] for label in labels]
    readings = {}
    for order in dates.ORDERS:
        parsed = {part: dates.parse(part, order) for part in set(parts)}
        # Whole numbers alone stay numbers. Times or other dates among them show what they are.
        serial = {part: dates.serial_day(part) for part, day in parsed.items() if not day}
        if any(parsed.values()) or (parts != labels and all(serial.values())):
            parsed |= serial
        readings[order] = _day_numbers(labels, [parsed[part] for part in parts])
    # Two-digit years come last unless nothing else fits.
    if len(readings["ymd"]) <= max(len(readings["dmy"]), len(readings["mdy"])):
        del readings["ymd"]
    most = max(map(len, readings.values()))
    enough = most > 0 and most * 2 >= len(labels)
    return {order: days for order, days in readings.items() if enough and len(days) == most}


def _day_numbers(labels: list[str], parsed: list[date | None]) -> dict[str, int]:
    found = {label: day for label, day in zip(labels, parsed, strict=True) if day}
    days = {label: day.toordinal() for label, day in found.items()}
    if len(set(days.values())) > 1 and all(day.year == dates.NO_YEAR for day in found.values()):
        # With no year, 28-Dec and 3-Jan are a week apart, not a year.
        ordered = sorted(set(days.values()))
        gap, last = max((b - a, a) for a, b in zip(ordered, ordered[1:], strict=False))
        listed = list(days.values())
        steps_back = [a - b for a, b in zip(listed, listed[1:], strict=False) if b < a]
        # A longer study shows it by its order, which goes back once, across that gap.
        if 366 - gap <= SEASON_DAYS or (steps_back == [ordered[-1] - ordered[0]] and gap > 150):
            days = {label: day + 366 * (day <= last) for label, day in days.items()}
    return days
