"""A table of text. A column stores each distinct value once, so most work is per value."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import SupportsIndex

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.remedies import option_name
from mrcli.core.samples import Array
from mrcli.core.wording import listing, quoted


def composed(text: str) -> str:
    """Unicode has é as one character, and as e with an accent after it. This gives the first."""
    return unicodedata.normalize("NFC", text)


@lru_cache(maxsize=4096)
def squashed(text: str) -> str:
    """A header without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", composed(text).casefold())


def compact(codes: Array) -> tuple[Array, Array]:
    """The distinct non-negative codes in order, and each code's place among them."""
    if codes.size == 0 or codes.max() > 4 * codes.size + 1000:
        return np.unique(codes, return_inverse=True)
    present = np.bincount(codes) > 0
    return np.flatnonzero(present), (present.cumsum() - 1)[codes]


def ordered_by(*codes: Array) -> Array:
    """The stable order of rows by some whole-number codes, the first foremost.

    Sorting one key that holds them all, and the row, is several times as quick as `lexsort`.
    """
    rows = len(codes[0])
    spans = [int(part.max()) - int(part.min()) + 1 for part in codes] if rows else []
    if not rows or math.prod(spans) * rows >= 2**63:
        return np.lexsort(codes[::-1])
    keys = np.zeros(rows, np.int64)
    for part, span in zip(codes, spans, strict=True):
        keys = keys * span + (part.astype(np.int64) - int(part.min()))
    return np.sort(keys * rows + np.arange(rows)) % rows


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    codes: Array
    levels: Sequence[str]
    # Whether a number in a merged cell was repeated on each row that the cell spans.
    merged: bool = False

    @classmethod
    def of(cls, name: str, cells: Iterable[str]) -> Column:
        index: dict[str, int] = {}
        codes = [index.setdefault(cell, len(index)) for cell in cells]
        return cls(name, np.array(codes, dtype=np.int32), list(index))

    def __getitem__(self, row: SupportsIndex) -> str:
        return self.levels[self.codes[row]]

    def relabelled(self, labels: Sequence[str]) -> Column:
        """The column with each level renamed; levels that become equal are merged."""
        if labels == self.levels:
            return self
        merged = Column.of(self.name, labels)
        return Column(self.name, merged.codes[self.codes], merged.levels, self.merged)

    def take(self, rows: Array) -> Column:
        used, codes = compact(self.codes[rows])
        levels = [self.levels[i] for i in used.tolist()]
        return Column(self.name, codes.astype(np.int32), levels, self.merged)

    def is_copy_of(self, other: Column) -> bool:
        same_values = self.name == other.name and list(self.levels) == list(other.levels)
        return same_values and np.array_equal(self.codes, other.codes)

    def rows_with(self, values: Iterable[str]) -> Array:
        """Which rows hold one of the values."""
        wanted = set(values)
        if not wanted:
            return np.zeros(len(self.codes), dtype=bool)
        hits = np.fromiter(map(wanted.__contains__, self.levels), bool, len(self.levels))
        return hits[self.codes]

    @property
    def varies(self) -> bool:
        return len(self.levels) - ("" in self.levels) > 1

    @cached_property
    def level_lines(self) -> str:
        """Every level between two line breaks, so that one search covers a million tags."""
        text = "\n".join(["", *self.levels, ""])
        if text.count("\n") == len(self.levels) + 1:
            return text
        return "\n".join(["", *(level.replace("\n", " ") for level in self.levels), ""])

    def matching(self, between_breaks: re.Pattern[str]) -> list[str]:
        """What a pattern finds in `level_lines`. Each search is made once."""
        if between_breaks not in self._matches:
            self._matches[between_breaks] = between_breaks.findall(self.level_lines)
        return self._matches[between_breaks]

    @cached_property
    def _matches(self) -> dict[re.Pattern[str], list[str]]:
        return {}

    @cached_property
    def short_levels(self) -> list[str]:
        """Those that could be blank or spell "no value". Finding them once spares a tag column."""
        return [text for text in self.levels if len(text) < 5]

    @cached_property
    def filled(self) -> Array:
        return ~self.rows_with(text for text in self.short_levels if not text)


def end_to_end(name: str, parts: Sequence[Column]) -> Column:
    """One column of all the parts' rows."""
    starts = np.cumsum([0, *(len(part.levels) for part in parts)])
    codes = np.concatenate([start + part.codes for start, part in zip(starts, parts, strict=False)])
    merged = Column.of(name, (level for part in parts for level in part.levels))
    return Column(name, merged.codes[codes], merged.levels, any(part.merged for part in parts))


@dataclass(frozen=True)
class Table:
    name: str
    columns: Sequence[Column]
    lines: Array
    # The decimal mark that the file's format implies, if it implies one.
    decimal: str | None = "."
    notices: list[Notice] = field(default_factory=list)
    # The file that each row came from, where several were joined.
    origin: Column | None = None
    # The roles that the file's format fixes, by header. An empty one says that it has none.
    declared: Mapping[str, str] = field(default_factory=dict)
    # The order of a column's values, by header, where the source gives one.
    orders: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The rows that `where` keeps, while other kinds of animal stay to show the days and passes.
    chosen: Array | None = None
    # The lines of the rows that a workbook hides.
    hidden_lines: Sequence[int] = ()
    # The headers that a computed column was made from.
    operands: tuple[str, ...] = ()
    # The computed columns that took no other's place.
    computed: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: Array) -> Table:
        origin = None if self.origin is None else self.origin.take(rows)
        columns = [column.take(rows) for column in self.columns]
        chosen = None if self.chosen is None else self.chosen[rows]
        return replace(self, columns=columns, lines=self.lines[rows], origin=origin, chosen=chosen)

    def find(self, name: str, asked_by: str) -> Column:
        """The column that an option names, whatever its letter case if that leaves no doubt."""
        name = name.strip()
        exact = [column for column in self.columns if column.name == name]
        alike = [column for column in self.columns if squashed(column.name) == squashed(name)]
        for found in (exact, alike):
            if found and all(map(found[0].is_copy_of, found[1:])):
                return found[0]
        trouble = "more than one column" if alike else "no column"
        advice = "They differ, so rename one in the file. " if alike else ""
        raise DataError(
            f"{self.name} has {trouble} named {quoted(name)} for {option_name(asked_by)}. "
            f"{advice}Its columns are: {self.headers()}."
        )

    def named(self, names: Iterable[str]) -> list[Column]:
        """The columns that it has of some names, whatever their letter case."""
        wanted = set(map(squashed, names))
        return [column for column in self.columns if squashed(column.name) in wanted]

    def find_all(self, names: str, asked_by: str, *, namesakes: bool = False) -> list[Column]:
        """The columns in "a,b", "first:last" or "first..last", unless that is a column's name.

        With `namesakes`, a name that several columns share stands for them all.
        """
        columns = list(self.columns)
        known = {column.name.casefold() for column in columns}

        def cut(text: str, at: str) -> list[str]:
            return [text] if text.strip().casefold() in known else re.split(at, text)

        chosen = []
        for part in cut(names, ","):
            if namesakes and (alike := [c for c in columns if c.name == part.strip()]):
                chosen += alike
                continue
            ends = [columns.index(self.find(end, asked_by)) for end in cut(part, r":|\.\.")]
            chosen += columns[min(ends) : max(ends) + 1]
        return chosen

    def headers(self) -> str:
        return listing((quoted(column.name, 30) for column in self.columns), 25)

    def place(self, row: SupportsIndex, column: Column | None = None) -> str:
        name = self.name if self.origin is None else self.origin[row]
        return f"{name}, line {self.lines[row]}" + (f", column {column.name!r}" if column else "")

    def error(self, row: SupportsIndex, column: Column | None, problem: str) -> DataError:
        return DataError(f"{self.place(row, column)}: {problem}")

    def line_list(self, rows: Array) -> str:
        """For example "lines 4, 9 and 12 more"."""
        shown = [str(self.lines[row]) for row in rows[:6]]
        if self.origin is not None:
            shown = [f"{self.lines[row]} of {self.origin[row]}" for row in rows[:6]]
        more = f" and {len(rows) - 6:,} more" if len(rows) > 6 else ""
        return f"line{'s' * (len(rows) != 1)} {', '.join(shown)}{more}"
