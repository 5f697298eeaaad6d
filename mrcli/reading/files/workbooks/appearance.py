"""Where a sheet shows more than its values: number formats, merged cells and hidden rows."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from mrcli.core.notices import warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.wording import plural
from mrcli.reading.columns.vocabulary import pass_number, usual_role
from mrcli.reading.files import header
from mrcli.reading.files.cells import LABEL_ROLES
from mrcli.reading.files.workbooks.worksheet import Rows, Worksheet
from mrcli.reading.table import Table

_NUMBER = re.compile(r"-?\d+(\.\d+)?")
# An amount may have a sign, a currency, separators and a unit, and has no leading zero.
_AMOUNT = re.compile(
    r"[^\w#]*(?!0\d)(?P<figure>\d(?:[\d.,'’\s]*\d)?)(?:E[-+]?\d+)?(?P<unit>\D*|\D*m[23])"
)
# More values than this would make a command that nobody can read.
_MOST_VALUES = 6


def as_shown(sheet: Worksheet) -> tuple[Rows, set[str]]:
    """The rows, and the headers of the columns in which a merged number was repeated."""
    if not sheet.shown and not sheet.merged:
        return sheet.rows, set()
    rows = {number: list(row) for number, row in sheet.rows.items()}
    found = header.find(list(rows.values())[: header.SAMPLE_ROWS])
    if found is None:
        return rows, set()
    top = list(rows)[found.row]
    names = [" ".join(name.split()) for name in rows[top]]
    by_column: dict[int, dict[int, str]] = defaultdict(dict)
    for (number, column), text in sheet.shown.items():
        by_column[column][number] = text
    for column, shown in by_column.items():
        if not _counts(names[column]):
            _show_labels(rows, column, shown, of_tags=usual_role(names[column]) == "tag")
    below = [x for x in sheet.merged if x[0] in rows and x[0] > top - found.absent]
    return rows, _fill_merged(rows, below, names)


def _counts(name: str) -> bool:
    return usual_role(name) not in ("", "history", *LABEL_ROLES) or bool(pass_number(name))


def _show_labels(rows: Rows, column: int, shown: dict[int, str], *, of_tags: bool) -> None:
    """R001 and 0001 are labels. 1,200 and 12 mm are amounts, and keep their values.

    What looks like an amount is a label where another cell has it typed out, or where its letters
    tell two cells apart, as in 12L and 12R.
    """
    typed = {row[column].strip() for number, row in rows.items() if number not in shown}
    pairs = {(rows[number][column], text) for number, text in shown.items()}
    amounts = {pair: _amount(*pair) for pair in pairs if _keeps_digits(*pair)}
    units = {(value, x["unit"]) for (value, _), x in amounts.items() if x and x["unit"]}
    lettered = of_tags or len(units) > len(dict(units))
    labels = {
        (value, text)
        for (value, text), amount in amounts.items()
        if not amount or text in typed or (lettered and any(map(str.isalpha, amount["unit"])))
    }
    for number, text in shown.items():
        if (rows[number][column], text) in labels:
            rows[number][column] = text


def _amount(value: str, shown: str) -> re.Match[str] | None:
    found = _AMOUNT.fullmatch(shown)
    return (
        found
        if found and _digits(found["figure"]).strip("0") == _digits(value).strip("0")
        else None
    )


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _keeps_digits(value: str, shown: str) -> bool:
    """A format that rounds a number, or shows 0 as a dash, hides what the cell holds."""
    digits = _digits(value)
    return (digits.lstrip("0") or digits) in _digits(shown) and value[:1] != "-"


def _fill_merged(rows: Rows, merged: list[tuple[int, int, int]], names: list[str]) -> set[str]:
    """A label holds on each row that its cell spans. A count would be counted again."""
    numbers, repeated = np.array(list(rows)), set()
    counting = {
        column
        for column in {column for _, _, column in merged}
        if _counts(names[column])
        or not usual_role(names[column])
        and {row[column] for row in rows.values()} <= {names[column], "0", "1", ""}
    }
    for first, last, column in merged:
        text = rows[first][column]
        if _NUMBER.fullmatch(text):
            if column in counting:
                continue
            repeated.add(names[column])
        start, stop = np.searchsorted(numbers, [first, last], side="right")
        for number in numbers[start:stop].tolist():
            rows[number][column] = text or rows[number][column]
    return repeated


def with_hidden_rows(table: Table, lines: list[int]) -> Table:
    """They are read, since a filter is often left on by chance."""
    hidden = np.isin(table.lines, lines)
    if not hidden.any():
        return table
    message = (
        f"{table.name} hides {plural(hidden.sum(), 'row')}, by a filter or by hand "
        f"({table.line_list(np.flatnonzero(hidden))}). Hidden rows are read like any others. "
        "If they are no part of the study, the counts are off: leave them out."
    )
    table.notices.append(warning("hidden-rows", message, *_filters(table, hidden)[:1]))
    return replace(table, hidden_lines=table.lines[hidden].tolist())


def _filters(table: Table, hidden: Array) -> list[Remedy]:
    """The conditions that keep just the visible rows, the shortest first."""
    found = []
    for column in table.columns if not hidden.all() else ():
        kept, dropped = (column.take(rows).levels for rows in (~hidden, hidden))
        if set(kept).isdisjoint(dropped):
            found += [(column.name, kept), (f"{column.name}!", dropped)]
    return [
        Remedy("To read only the visible rows", {"where": {name: list(levels)}})
        for name, levels in sorted(found, key=lambda condition: len(condition[1]))
        if len(levels) <= _MOST_VALUES and all(levels)
    ]
