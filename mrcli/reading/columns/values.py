"""Text to counts, measures and yes-or-no flags."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mrcli.core import limits
from mrcli.core.errors import DataError
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.wording import listing, quoted
from mrcli.reading.table import Column, Table

MISSING = -1
BAD = -2

NO_VALUE = frozenset(
    ["", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "–", "—", ".", "?"]
)
_NO_TAG = re.compile(
    r"\n((?:no|not|un|lost)[ _-]?(?:tag(?:ged)?|mark(?:ed)?|band(?:ed)?|ring(?:ed)?|id|pit|read"
    r"(?:able)?)|unk(?:nown)?|lost|tag[ _-]?los[st]|missing|escaped?|x{3,}|\?+)(?=\n)",
    re.IGNORECASE,
)
_YES = frozenset(["1", "1.0", "1.00", "1,0", "true", "t", "y", "yes", "x", "✓"])
_NO = frozenset(["0", "0.0", "0.00", "0,0", "false", "f", "n", "no"])
_RECAPTURE_WORDS = frozenset(
    ["r", "recap", "recapture", "recaptured", "marked", "old", "retrap", "resight", "resighted"]
)
_NEW_WORDS = frozenset(["new", "u", "unmarked", "first", "initial", "capture"])
_DEATH = re.compile(
    r"^d$|(?<!not )\b(dead|died|doa|mort(ality)?|killed|euthani[sz]ed|sacrificed)\b"
)
_WORDS = {
    "recaptured": (_YES | _RECAPTURE_WORDS, _NO | _NEW_WORDS),
    "dead": (_YES, _NO | {"alive", "live", "a", "released"}),
}

_PLAIN = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?", re.IGNORECASE)
_SPACED = re.compile(r"[-+]?[0-9]{1,3}([ '’][0-9]{3})+([.,][0-9]+)?")
_ONE_GROUP = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])([0-9]{3})")
_GROUPS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}((\1[0-9]{3})*)((?!\1)[.,][0-9]+)?")
_DECIMAL = re.compile(r"[-+]?[0-9]+([.,])([0-9]{1,2}|[0-9]{4,})")


@dataclass(frozen=True)
class Parsed:
    """A column as whole numbers. A cell that is not one is MISSING or BAD until a group asks."""

    table: Table
    column: Column
    values: Array
    problems: dict[str, str]
    # Options that would get past a cell that cannot be used.
    remedies: tuple[Remedy, ...] = ()

    def error(self, row: int) -> DataError:
        text = self.column[row]
        blank = f"the value is {quoted(text) if text else 'blank'}, and one is needed. Fill it in"
        problem = self.problems.get(text, f"{blank}, or remove the row.")
        return DataError(self.table.error(row, self.column, problem), remedies=self.remedies)

    def at(self, rows: Array, may_be_missing: Array | bool = False) -> Array:
        """The values in some rows, refusing the first that cannot be used."""
        values = self.values[rows]
        if values.min() < 0:
            for row in rows[(values == BAD) | ((values == MISSING) & ~np.asarray(may_be_missing))]:
                raise self.error(row)
        return values


@lru_cache(maxsize=16_384)
def number(text: str, decimal: str | None = None) -> float | None:
    """A number in any common spelling; NaN where "1,234" could be read two ways."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if _SPACED.fullmatch(text):
        return float(re.sub(r"[^-0-9.]", "", text.replace(",", ".")))
    if group := _ONE_GROUP.fullmatch(text):
        if decimal is None:
            return math.nan
        return float(text.replace(group[1], "." if group[1] == decimal else ""))
    if groups := _GROUPS.fullmatch(text):
        text = text.replace(groups[1], "")
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else None


def decimal_mark(table: Table, column: Column) -> str | None:
    """The decimal mark that the cells show, or else the one that the format implies."""
    if not any(map(_ONE_GROUP.fullmatch, column.levels)):
        return table.decimal
    for columns in ([column], table.columns):
        levels = [level for other in columns for level in other.levels[:1000]]
        marks = {match[1] for match in map(_DECIMAL.fullmatch, levels) if match}
        if len(marks) == 1:
            return marks.pop()
    cells = [level for level in column.levels if level.casefold() not in NO_VALUE]
    for cell in cells:
        if re.fullmatch("0[.,]000", cell):
            return cell[1]
    if table.decimal == "," and all(cell.endswith(".000") for cell in cells):
        return None
    # Beside plain whole numbers, "1,234" has no fraction.
    return table.decimal or ("." if any(map(str.isdigit, cells)) else None)


def counts(table: Table, column: Column) -> Parsed:
    decimal = decimal_mark(table, column)
    some_plain = any(map(str.isdigit, column.levels))
    values, problems = [], {}
    for text in column.levels:
        if text.casefold() in NO_VALUE:
            values.append(MISSING)
            continue
        value = number(text, decimal)
        group = _ONE_GROUP.fullmatch(text)
        if group and group[1] == decimal and some_plain and group[2] == "000":
            value = math.nan
        if problem := _count_problem(value, bool(group)):
            problems[text] = f"{quoted(text)} {problem}"
        values.append(BAD if problem or value is None else int(value))
    return Parsed(table, column, np.array(values, dtype=np.int64)[column.codes], problems)


def _count_problem(value: float | None, may_be_thousands: bool) -> str | None:
    if value is None:
        return "is not a number. Enter a whole count."
    if math.isnan(value):
        return "could be thousands or a decimal. Write it without the separator."
    if value < 0:
        return "is negative. A count is 0 or more; correct it."
    if value > limits.COUNT:
        return f"is past the limit of {limits.COUNT:,} for a count. Check that it is not a tag."
    if not value.is_integer():
        remedy = "If it is thousands, write it without the separator"
        return f"is not a whole number. {remedy if may_be_thousands else 'Enter the count itself'}."
    return None


def no_values(column: Column) -> list[str]:
    """The column's spellings of "nothing here"."""
    return [text for text in column.short_levels if text.casefold() in NO_VALUE]


def no_tags(column: Column) -> list[str]:
    """The column's ways of saying that an animal had no tag, or none that could be read."""
    return no_values(column) + column.matching(_NO_TAG)


def unread_tags(column: Column) -> list[str]:
    """Those of `no_tags` that leave open whether the animal had one."""
    doubt = r"#n/a|\?|unk|read|los[st]|missing|escape"
    return [text for text in no_tags(column) if re.search(doubt, text, re.IGNORECASE)]


def measures(table: Table, column: Column) -> Array:
    """A column as numbers, NaN where there is none."""
    decimal = decimal_mark(table, column)
    return np.array([number(text, decimal) for text in column.levels], dtype=float)[column.codes]


def means_dead(text: str) -> bool:
    return bool(_DEATH.search(text.casefold()))


def flag_value(text: str, role: str = "") -> int:
    """1, 0, MISSING or BAD."""
    yes, no = _WORDS.get(role, (_YES, _NO))
    word = text.casefold()
    if role == "dead" and means_dead(word):
        return 1
    return 1 if word in yes else 0 if word in no else MISSING if word in NO_VALUE else BAD


def matches(text: str, patterns: Sequence[str]) -> bool:
    """Whether a cell is one of the patterns, in which * stands for anything but a blank or a no."""
    word = text.casefold()
    if word in map(str.casefold, patterns):
        return True
    wild = "|".join(re.escape(x.casefold()).replace(r"\*", ".*") for x in patterns if "*" in x)
    return word not in NO_VALUE and word not in _NO and bool(re.fullmatch(wild, word))


def flags(table: Table, column: Column, role: str = "", yes: Sequence[str] | None = None) -> Parsed:
    """A yes-or-no column. If it never says no, a blank means no, as all but `yes` does."""
    if yes:
        values = np.array([matches(text, yes) for text in column.levels], dtype=np.int8)
        return Parsed(table, column, values[column.codes], {})
    values = np.array([flag_value(text, role) for text in column.levels], dtype=np.int8)
    if not (values == 0).any():
        values[values == MISSING] = 0
    problems = {
        text: f"{quoted(text)} is neither yes nor no. Use 1 and 0, Y and N, or TRUE and FALSE."
        for text, value in zip(column.levels, values.tolist(), strict=True)
        if value == BAD
    }
    remedies = []
    if role == "history" and problems:
        remedies = [Remedy("To take everything but 0 as a yes", {"yes": {role: "*"}})]
    elif role and (
        said := [column.levels[level] for level in np.flatnonzero(values == 1).tolist()]
    ):
        purpose = f"To take all but {listing(map(quoted, said), 3)} as no"
        remedies = [Remedy(purpose, {"yes": {role: ",".join(said)}})]
    return Parsed(table, column, values[column.codes], problems, tuple(remedies))


def flag_share(column: Column, role: str = "") -> float:
    """The share of a column's cells that are yes, no or blank."""
    if len(column.levels) > 50:
        return 0.0
    fits = column.rows_with(text for text in column.levels if flag_value(text, role) != BAD)
    return float(fits.mean())
