"""Dates in the spellings that field sheets use."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache

from mrcli.core.errors import UsageError
from mrcli.core.remedies import spelled

_MONTHS = "january february march april may june july august september october november december"
_MONTH_OF = {
    name[:length]: month
    for month, name in enumerate(_MONTHS.split(), 1)
    for length in (3, 4, len(name))
}
_TIME = re.compile(
    r"[T, ]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]m)?\s*(?:Z|UTC|[-+]\d\d:?(?:\d\d)?)?$",
    re.IGNORECASE,
)
_NOISE = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th)\b|\bof\b")
_SHAPE = re.compile(r"[0-9a-z]{1,9}([-/., ]+[0-9a-z]{1,9}){0,2}\.?")
# A leap year, so that 29-Feb is a date.
NO_YEAR = 1904

# A spreadsheet's numbers for the dates from 1990 to 2040, and the day that it counts from.
SERIAL_DAYS = range(32_874, 51_136)
SERIAL_EPOCH = date(1899, 12, 30).toordinal()
# Such a number's fraction is the time of day.
_SERIAL = re.compile(r"([0-9]{5})[.,]([0-9]+)")
_DAY = 86_400

ORDERS = ("dmy", "mdy", "ymd")


def split_time(text: str) -> tuple[str, int]:
    """The date part of a cell, and its time of day in seconds."""
    if (serial := _SERIAL.fullmatch(text)) and int(serial[1]) in SERIAL_DAYS:
        return serial[1], min(round(float(f"0.{serial[2]}") * _DAY), _DAY - 1)
    if ":" not in text or not (time := _TIME.search(text)):
        return text, 0
    hour = int(time[1]) % 12 + 12 * (time[4].lower() == "pm") if time[4] else int(time[1])
    return text[: time.start()], (hour * 60 + int(time[2])) * 60 + int(time[3] or 0)


def month_number(text: str) -> int | None:
    """The month that a name or a number from 1 to 12 stands for."""
    if number := re.fullmatch(r"0?([1-9]|1[0-2])(\.0+)?", text):
        return int(number[1])
    return _MONTH_OF.get(text.casefold())


def serial_day(text: str) -> date | None:
    """The date that a spreadsheet's number stands for, where a cell has lost its format."""
    is_serial = len(text) == 5 and text.isdecimal() and int(text) in SERIAL_DAYS
    return date.fromordinal(SERIAL_EPOCH + int(text)) if is_serial else None


def without_prefix(header: str) -> str:
    """R puts an X before a header that starts with a digit."""
    return header[1:] if re.fullmatch(r"X\d+\.\w+\.\d+|X(19|20)\d\d", header) else header


@lru_cache(maxsize=16_384)
def parse(text: str, order: str) -> date | None:
    """A date, taking all-number spellings such as 3/4/21 in the given order."""
    text = _NOISE.sub("", text.casefold()).strip(", ")
    text = re.sub(r"(?<=[a-z]{3})_|_(?=[a-z]{3})", "-", text)
    # With no year in full, numbers so joined are likelier a site, a plot and a trap.
    if "_" in text and re.fullmatch(r"(19|20)\d\d(_\d\d?){2}|(\d\d?_){2}(19|20)\d\d", text):
        text = text.replace("_", "-")
    if run := re.fullmatch(r"([0-9]{1,2})([0-9]{2})((?:19|20)[0-9]{2})", text):
        return _all_numbers(list(run.groups()), order)
    if re.fullmatch(r"(19|20)[0-9]{6}", text):
        return _date(text[:4], text[4:6], text[6:])
    parts = re.findall(r"[0-9]+|[a-z]+", text) if _SHAPE.fullmatch(text) else []
    numbers = [part for part in parts if part.isdigit()]
    words = [part for part in parts if not part.isdigit()]
    if not words:
        is_decimal = len(numbers) == 2 and re.fullmatch(r"\d+[., ]\d+", text)
        return None if is_decimal else _all_numbers(numbers, order)
    if len(words) > 1 or words[0] not in _MONTH_OF or len(numbers) > 2:
        return None
    month = str(_MONTH_OF[words[0]])
    if len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _date(year, month, day)
    if numbers and int(numbers[0]) > 31:
        return _date(numbers[0], month, "1")
    return _date(str(NO_YEAR), month, numbers[0] if numbers else "1")


def _all_numbers(numbers: list[str], order: str) -> date | None:
    if len(numbers) not in (2, 3):
        return None
    if len(numbers[0]) == 4:
        return _date(numbers[0], numbers[1], numbers[2] if len(numbers) == 3 else "1")
    if order == "ymd":
        return _date(*numbers) if len(numbers) == 3 and len(numbers[2]) <= 2 else None
    day, month = numbers[:2] if order == "dmy" else numbers[1::-1]
    return _date(numbers[2] if len(numbers) == 3 else str(NO_YEAR), month, day)


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    # POSIX's pivot for two-digit years.
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def parse_with_format(texts: Sequence[str], date_format: str) -> list[date | None]:
    """Dates by --date-format: an order such as dmy, or a strptime pattern."""
    if date_format.lower() in ORDERS:
        return [parse(split_time(text)[0], date_format.lower()) for text in texts]
    if "%" not in date_format:
        raise UsageError(
            f"{spelled(date_format=date_format)} is not understood. "
            "Use dmy, mdy, ymd, or a pattern such as %d/%m/%Y."
        )
    return [
        _strptime(text, date_format) or _strptime(split_time(text)[0], date_format)
        for text in texts
    ]


def _strptime(text: str, pattern: str) -> date | None:
    if not re.search("%[YyGcx]", pattern):
        text, pattern = f"{text} {NO_YEAR}", f"{pattern} %Y"
    try:
        return datetime.strptime(text, pattern).date()
    except (ValueError, re.error):
        return None
