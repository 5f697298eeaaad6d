"""Tell a sheet's 0/1 visit columns from its covariates, counts and row sums."""

import re
from collections import Counter
from typing import Any

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.terms import word
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import dates, values
from mrcli.reading.columns.schedule import nested_periods
from mrcli.reading.columns.vocabulary import ORDINALS, kind_of, role_of
from mrcli.reading.sheet import Sheet, col, is_row_number, spoken
from mrcli.reading.table import Column, squashed

_STRING = re.compile(r"[01]( ?[01])+")
# A visit that caught fewer may well have found no animal of its own.
_FEWEST_WITH_TRAIT = 10
_JOTTED = 0.05
_COUNT_NAMES = ("total", "n", "number", "num", "animals", "cases")


def string_column(sheet: Sheet, *, by_name_only: bool) -> Column | None:
    """The column of histories written as strings such as 00101."""
    named = sheet.candidates("history")
    if len(named) == 1 or by_name_only:
        return named[0] if len(named) == 1 else None
    # One row's 10 or 101 is likelier a count.
    for column in sheet.unused() if len(sheet.table) > 1 else ():
        if len(set(map(len, column.levels))) == 1 and all(map(_STRING.fullmatch, column.levels)):
            return column
    return None


def binary_columns(sheet: Sheet) -> list[Column]:
    """The columns that look like visits, with any damaged ones among them."""
    if len(named := sheet.named.get("history", [])) > 1:
        return named
    spoken_for = {c for role in ("tag", "count", "dead", "times") for c in sheet.candidates(role)}
    spoken_for |= {column for columns in sheet.named.values() for column in columns}
    spoken_for |= {*sheet.filtered, *(c for c in sheet.unused() if c.name in sheet.table.declared)}
    free = [
        column
        for column in sheet.unused()
        if column not in spoken_for
        and (kind_of(column.name) is None or _stem(column.name) != squashed(column.name))
        and squashed(column.name) not in (*_COUNT_NAMES, "age0", "sum")
        and not (len(sheet.table) > 2 and is_row_number(column))
        and not _is_jotting(sheet, column)
    ]
    binary = [column for column in free if _is_binary(column)]
    if "history" in sheet.options.yes and (alike := numbered_alike(free)):
        return alike
    if not binary:
        return []
    stems = {_stem(column.name) for column in binary if "#" in _stem(column.name)} - {"column#"}
    # Numbers among the visits are a damaged visit. Those beyond numbered visits are covariates.
    alike = numbered_alike(binary)
    ends = alike if 2 * len(alike) >= len(binary) else binary
    inner = free[free.index(ends[0]) : free.index(ends[-1]) + 1]
    return [
        c for c in free if c in binary or _stem(c.name) in stems or (c in inner and _numeric(c))
    ]


def numbered_alike(columns: list[Column]) -> list[Column]:
    """The largest set of columns whose headers differ only in a number or a date."""
    stems = Counter(stem for c in columns if "#" in (stem := _stem(c.name)) and stem != "column#")
    usual, count = stems.most_common(1)[0] if stems else ("", 0)
    return [column for column in columns if _stem(column.name) == usual and count > 1]


def without_traits(sheet: Sheet, columns: list[Column]) -> list[Column]:
    """Beside numbered visits, a column that adds no animal to theirs describes the animals."""
    visits = numbered_alike(columns)
    odd = [column for column in columns if column not in visits]
    if "history" in sheet.named or len(visits) < 3 or not odd:
        return columns
    marks = {c: values.flags(sheet.table, c, "", ["*"]).values == 1 for c in columns}
    seen = np.any([marks[column] for column in visits], axis=0)
    if not seen.all() or min(marks[column].sum() for column in odd) < _FEWEST_WITH_TRAIT:
        return columns
    if nested_periods([column.name for column in columns]):
        return columns
    message = (
        f"Taken to describe the {word('animals')}: {listing(quoted(c.name) for c in odd)}. "
        f"That is not named like the {word('visits')}, and adds no {word('animal')} to them."
    )
    remedy = Remedy(f"If it is a {word('visit')}", history_option(sheet, columns))
    sheet.note("traits", message, remedy)
    return visits


def refuse_odd_ones_out(sheet: Sheet, columns: list[Column]) -> None:
    """Ask where some 0/1 columns are named or filled unlike the rest, as a covariate would be."""
    if "history" in sheet.named or nested_periods([column.name for column in columns]):
        return
    for likeness in (lambda column: _stem(column.name), _spelling):
        kinds = Counter(likeness(column) for column in columns if column.filled.any())
        usual, count = kinds.most_common(1)[0]
        if len(kinds) > 1 and count >= max(2, kinds.total() / 2):
            odd = [c for c in columns if likeness(c) != usual and c.filled.any()]
            raise sheet.ask(
                f"{listing(quoted(c.name) for c in odd)} could be among the {word('visits')}, or "
                f"could describe the {word('animals')}",
                [
                    history_option(sheet, [c for c in columns if c not in odd]),
                    history_option(sheet, columns),
                ],
            )


def count_column(sheet: Sheet, patterns: Array) -> Column | None:
    """The column that says how many animals have each history. Row sums are set aside."""
    if "count" in sheet.named or sheet.table.declared:
        return sheet.pick("count")
    named = sheet.candidates("count")
    named += [column for column in sheet.unused() if squashed(column.name) in _COUNT_NAMES]
    aggregated = not sheet.candidates("tag") and _all_distinct(patterns)
    found = []
    for column in sheet.unused():
        if kind_of(column.name) or not _numeric(column) or column in sheet.candidates("tag"):
            continue
        sums = values.counts(sheet.table, column).values == patterns.sum(axis=1)
        if _is_row_sum(sheet, column, sums, is_named=column in named, aggregated=aggregated):
            sheet.note("row-sums", f"Set aside {column.name!r}: it is each row's sum, not a count.")
        elif column in named:
            found.append(column)
        elif aggregated and not named and not is_row_number(column) and not role_of(column.name):
            _ask_if_count(sheet, column)
    if len(found) > 1:
        raise sheet.ask("more than one column could be the count", [col(count=c) for c in found])
    unreadable = [column for column in sheet.candidates("count") if not _numeric(column)]
    return next((sheet.use(column, "count") for column in found + unreadable), None)


def _is_row_sum(
    sheet: Sheet, column: Column, agrees: Array, *, is_named: bool, aggregated: bool
) -> bool:
    if column.levels == ["1"]:
        return False
    if is_named and aggregated and agrees.all() and len(agrees) <= 3:
        _ask_if_count(sheet, column)
        return True
    if is_named and not aggregated and len(agrees) >= 5 and agrees.mean() >= 0.8:
        for row in np.flatnonzero(~agrees):
            problem = (
                f"{column[row]} is not the sum of the row's 0s and 1s, as it is on the other rows. "
                "Correct the row."
            )
            remedy = Remedy(f"If it counts {word('animals')}", col(count=column))
            raise DataError(sheet.table.error(row, column, problem), remedies=[remedy])
    return bool(agrees.all())


def _ask_if_count(sheet: Sheet, column: Column) -> None:
    whole = (values.counts(sheet.table, column).values != values.BAD).mean() > 0.5
    if sheet.options.layout is None and whole:
        raise sheet.ask(
            f"{column.name!r} could be the number of {word('animals')} with each history, or "
            "something else",
            [col(count=column), {"layout": "histories"}],
        )


def history_option(sheet: Sheet, columns: list[Column]) -> dict[str, Any]:
    places = [sheet.table.columns.index(column) for column in columns]
    if len(columns) > 3 and places == list(range(places[0], places[-1] + 1)):
        return {"col": {"history": f"{spoken(columns[0])}:{spoken(columns[-1])}"}}
    return col(history=columns)


def _is_jotting(sheet: Sheet, column: Column) -> bool:
    """Totals and notes beside a table have no header, and fill few of its rows."""
    unnamed = re.fullmatch(r"column \d+", column.name)
    headed = unnamed and not all(c.name.startswith("column ") for c in sheet.table.columns)
    return bool(headed and column.filled.mean() < _JOTTED)


def _all_distinct(patterns: Array) -> bool:
    few = len(patterns) <= 2 ** min(patterns.shape[1], 20)
    return few and len(set(map(bytes, np.packbits(patterns, axis=1)))) == len(patterns)


def _is_binary(column: Column) -> bool:
    answers = [x for x in column.levels[:50] if values.flag_value(x) >= 0]
    return bool(answers) and values.flag_share(column) >= 0.8


def _numeric(column: Column) -> bool:
    sample = [x for x in column.levels[:200] if x.casefold() not in values.NO_VALUE]
    return sum(values.number(x) is not None for x in sample) >= 0.7 * len(sample)


def _spelling(column: Column) -> bool:
    return any(text.isalpha() and values.flag_value(text) >= 0 for text in column.levels)


def _stem(name: str) -> str:
    """A header with its number or date masked, so that v1 and v2 are alike."""
    name = dates.without_prefix(name)
    if squashed(name) in ORDINALS or any(dates.parse(name, order) for order in dates.ORDERS):
        return "#"
    return re.sub(r"\d+(st|nd|rd|th)?", "#", squashed(name))
