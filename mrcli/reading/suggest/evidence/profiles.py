"""What kind of values a column holds."""

import re
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from mrcli.core.samples import Array
from mrcli.reading.columns import dates, hints, values
from mrcli.reading.columns.settling import names_marks
from mrcli.reading.columns.vocabulary import kind_of, role_of
from mrcli.reading.sheet import Sheet
from mrcli.reading.suggest.weights import Header
from mrcli.reading.table import Column, ordered_by

# How many distinct values are looked at, to tell their kind.
_SAMPLE = 60
_MOST_COUNTS = 5000
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)
_FRACTION = re.compile(r"[-+]?\d{1,6}[.,]\d{0,7}[1-9]0*|-\d.*")
_CODE = re.compile(r"(?=.*\d)(?=.*[^\W\d])\S+|0\d+|\d{4,}|\d+[-_.]\d+([-_.]\d+)*")


class Profile:
    def __init__(self, column: Column) -> None:
        # Not the column itself, which would keep it alive in `_KNOWN`.
        self._codes, self._levels = column.codes, column.levels
        blanks = set(values.no_values(column))
        self.filled: Array = ~column.rows_with(blanks)
        self.distinct = len(column.levels) - len(blanks)
        spread = column.levels[:: max(len(column.levels) // _SAMPLE, 1)]
        self.sample = [level for level in spread if level not in blanks]

    def share(self, pattern: re.Pattern[str]) -> float:
        return sum(bool(pattern.fullmatch(x)) for x in self.sample) / max(len(self.sample), 1)

    @cached_property
    def dated(self) -> bool:
        """Whole dates. Two numbers, as in 3-12, may be anything."""
        texts = [dates.split_time(text)[0] for text in self.sample]
        whole = [x for x in texts if len(re.findall(r"\d+|[^\W\d]+", x)) > 2 or len(x) > 5]
        found = sum(any(dates.parse(x, order) for order in dates.ORDERS) for x in whole)
        return 2 * found > len(texts)

    @cached_property
    def measured(self) -> bool:
        """Fractions, negative numbers or times of day, which no tag and no count is."""
        return self.share(_FRACTION) > 0.2 or self.clocked

    @cached_property
    def clocked(self) -> bool:
        return self.share(_CLOCK) > 0.5

    @cached_property
    def coded(self) -> bool:
        """Letters with digits, leading zeros or long numbers, as tags have."""
        return self.share(_CODE) > 0.7

    @cached_property
    def counts(self) -> Array | None:
        """Each row's whole number, or MISSING, if the column holds nothing else."""
        if not self.distinct or len(self._levels) > _MOST_COUNTS:
            return None
        found = []
        for text in self._levels:
            number = values.MISSING if text.casefold() in values.NO_VALUE else _whole(text)
            if number is None:
                return None
            found.append(number)
        return np.array(found, dtype=np.int64)[self._codes]


def _whole(text: str) -> int | None:
    number = values.number(text, ".")
    fits = number is not None and 0 <= number < 1e9 and number.is_integer()
    return int(number or 0) if fits and not re.match(r"0\d", text) else None


_KNOWN: WeakKeyDictionary[Column, Profile] = WeakKeyDictionary()


def profile(column: Column) -> Profile:
    if column not in _KNOWN:
        _KNOWN[column] = Profile(column)
    return _KNOWN[column]


def open_to(sheet: Sheet, role: str) -> list[Column]:
    """The columns that may be tried in a role: those named for it, or else those with no name."""
    named = [column for columns in sheet.named.values() for column in columns]
    return sheet.named.get(role) or [c for c in sheet.unused() if c not in named]


def header_points(column: Column, role: str) -> float:
    """What a header says for a role. A known header counts for it, or against any other."""
    name = column.name
    if known := role_of(name):
        if known[0] == role:
            return Header.WEAK_NAME if known[1] else Header.KNOWN_NAME
        if role == "tag" and known[0] in ("marked", "newly_marked") and names_marks(column):
            return Header.MARKS_AS_TAGS
        if not known[1]:
            return Header.OTHER_ROLE_BUT_HINTS if hints.suggests(name, role) else Header.OTHER_ROLE
    idle = hints.suggests(name, "idle") or kind_of(name) in ("measure", "trait")
    return Header.HINTS * hints.suggests(name, role) + Header.IDLE * idle


def says(column: Column, *topics: str) -> bool:
    return any(hints.suggests(column.name, topic) for topic in topics)


def alike_by_chance(codes: Array) -> float:
    """The chance that two different rows have the same code."""
    sizes, rows = np.bincount(codes).astype(float), len(codes)
    return float((sizes * (sizes - 1)).sum() / max(rows * (rows - 1), 1))


def successive(animal: Array, rows: Array, visit: Array) -> tuple[Array, Array]:
    """The rows of each capture that is followed by another of its animal, and of that other."""
    ordered = rows[ordered_by(animal[rows], visit[rows])]
    same = animal[ordered[:-1]] == animal[ordered[1:]]
    return ordered[:-1][same], ordered[1:][same]
