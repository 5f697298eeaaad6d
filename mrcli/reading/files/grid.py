"""Rows of cells to a table: the header, the columns, and the rows that are not data."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import TypeAlias

import numpy as np

from mrcli.core import limits
from mrcli.core.errors import DataError
from mrcli.core.notices import note
from mrcli.core.samples import Array
from mrcli.core.wording import plural, quoted
from mrcli.reading.files import header
from mrcli.reading.files.cells import cleaned, is_error, with_dittos_filled, without_rows_of_errors
from mrcli.reading.files.summaries import is_summary
from mrcli.reading.table import Column, Table, composed

# Line numbers, and the rows on them.
Block: TypeAlias = tuple[Array, list[list[str]]]
# Given the first line of data and the width, the columns; or None to go row by row.
Shortcut: TypeAlias = Callable[[int, int], list[Column] | None]

_PROSE = re.compile(r"[*#]|(notes?|sources?|comments?)\b|.*[^\W\d]\s?:", re.IGNORECASE)
_RULE = re.compile(r"[-=:+_ ]{3,}|```\w*")
_UNIT = re.compile(r"[-–]?|[(\[][^\d()]{1,15}[)\]]|(mm|cm|m|g|kg|%|n|no\.|#|count|units?)")


def from_rows(rows: list[list[str]], name: str, decimal: str | None) -> Table:
    return frame(iter([(np.arange(len(rows)) + 1, rows)]), name, decimal)


def frame(
    blocks: Iterator[Block], name: str, decimal: str | None, shortcut: Shortcut | None = None
) -> Table:
    lines, rows = next(blocks)
    found = header.find(rows[: header.SAMPLE_ROWS])
    if found is None:
        raise DataError(f"{name} is empty. It needs a header row and at least one row of data.")
    start = found.row + (not found.absent)
    names = [""] * len(rows[found.row]) if found.absent else _names(rows[found.row], rows[start:])
    if len(names) > limits.COLUMNS:
        raise DataError(
            f"{name} has {len(names):,} columns, past the limit of {limits.COLUMNS:,}. "
            "Give it one row a capture instead."
        )
    if shortcut and start < len(rows) and (cells := shortcut(int(lines[start]), len(names))):
        lines, overflow = lines[start] + np.arange(len(cells[0].codes), dtype=np.int32), list[int]()
    else:
        cells, lines, overflow = _encode(chain([(lines[start:], rows[start:])], blocks), names)
    columns = [
        cleaned(replace(column, name=text or f"column {place}"))
        for place, (text, column) in enumerate(zip(names, cells, strict=True), 1)
        if text or any(map(str.strip, column.levels))
    ]
    table = Table(name, columns, lines, decimal)
    titles = [row for row in rows[: found.row] if "".join(row).strip()]
    if titles:
        message = f"{plural(len(titles), 'line')} above the header"
        table.notices.append(note("set-aside", f"Set aside {message}: {_gist(titles[0])}."))
    table = _without_remarks(table, names)
    for row in np.flatnonzero(np.isin(table.lines, overflow) if overflow else []):
        raise table.error(
            row,
            None,
            "this row has more cells than the header has names. Quote any value that holds the "
            'separator, as in "1,234", or name the extra column.',
        )
    table = without_rows_of_errors(table)
    if not len(table):
        raise DataError(
            f"{name} has a header ({_gist(names)}) and no rows of data. Add the counts below it."
        )
    return table if is_summary(table) else with_dittos_filled(table)


def _gist(cells: Iterable[str]) -> str:
    return quoted(" ".join(cell.strip() for cell in cells if cell.strip()))


def _names(cells: list[str], body: list[list[str]]) -> list[str]:
    names = [" ".join(composed(cell).split()) for cell in cells]
    sample = body[: header.SAMPLE_ROWS]
    numbered = [(len(row) - 1, row[0]) for row in sample if row]
    # R's write.table numbers its rows and gives that column no header.
    if numbered and numbered == [(len(names), str(n + 1)) for n in range(len(numbered))]:
        extra_is_filled = any(row[-1].strip() for row in sample if row)
        return [""] * extra_is_filled + names
    return names


def _encode(blocks: Iterable[Block], names: list[str]) -> tuple[list[Column], Array, list[int]]:
    """The unnamed columns, each row's line, and the lines whose cells spill past the header."""
    width = len(names)
    last_used = max((index for index, text in enumerate(names) if text), default=width - 1)
    indexes: list[dict[str, int]] = [defaultdict(count().__next__) for _ in names]
    codes: list[list[Array]] = [[np.empty(0, np.int32)] for _ in names]
    all_lines, overflow = [], []
    for lines, rows in blocks:
        if set(map(len, rows)) - {width}:
            # A column with no name is in use if rows of the right width fill it.
            for row in rows if last_used < width - 1 else ():
                if len(row) <= width:
                    last_used = max([last_used, *(at for at, x in enumerate(row) if x.strip())])
            for line, row in zip(lines.tolist(), rows, strict=True):
                if len(row) > width and "".join(row[last_used + 1 :]).strip():
                    overflow.append(line)
            rows = [(row + [""] * width)[:width] for row in rows]
        all_lines.append(lines)
        for index, parts, cells in zip(indexes, codes, zip(*rows, strict=True), strict=False):
            parts.append(np.fromiter(map(index.__getitem__, cells), np.int32, len(cells)))
    columns = [
        Column("", np.concatenate(parts), list(index))
        for index, parts in zip(indexes, codes, strict=True)
    ]
    return columns, np.concatenate(all_lines), overflow


def _without_remarks(table: Table, names: Sequence[str]) -> Table:
    """Drop blank rows, and set aside comments, repeated headers and notes below the table."""
    if not len(table):
        return table
    filled = sum((column.filled for column in table.columns), np.zeros(len(table), np.int16))
    first = table.columns[0]
    marked = [level for level in first.levels if level[:1] in "#-=:+_`" and level]
    rules = first.rows_with(filter(_RULE.fullmatch, marked))
    for column in table.columns[1:] if rules.any() else ():
        rules &= column.rows_with(filter(_RULE.fullmatch, column.levels)) | ~column.filled
    blank = (filled == 0) | rules
    hashed = [level for level in marked if level[0] == "#" and not is_error(level)]
    remarks = first.rows_with(level for level in hashed if not re.fullmatch(r"#\s?\S*\d\S*", level))
    repeated = first.rows_with([first.name])
    for column in table.columns[1:] if repeated.any() else ():
        repeated &= column.rows_with([column.name] if column.name in names else column.levels)
    remarks |= repeated
    # A row of units under the header.
    remarks[0] |= len(table.columns) > 1 and all(_UNIT.fullmatch(c[0]) for c in table.columns)
    remarks[_notes_begin(table, blank, blank | remarks) :] = True
    remarks &= ~blank
    if remarks.any():
        rows = np.flatnonzero(remarks)
        text = _gist(column[rows[0]] for column in table.columns)
        message = f"Set aside as notes, not data: {table.line_list(rows)} ({text})."
        table.notices.append(note("set-aside", message))
    return table.take(~(blank | remarks)) if (blank | remarks).any() else table


def _notes_begin(table: Table, blank: Array, skipped: Array) -> int:
    """The row at which the notes below the table begin."""
    begin = len(table)
    for row in range(len(table) - 1, 0, -1):
        if skipped[row]:
            continue
        cells = [column[row] for column in table.columns if column[row]]
        numbers = any(re.fullmatch(r"[-\d.,/ ]+", cell) for cell in cells)
        wordy = len(cells[0].split()) >= 3 or (blank[row - 1] and len(table.columns) > 1)
        unfilled = len(cells) < len(table.columns) or len(cells) == 1
        if is_error(cells[0]):
            break
        if not (unfilled and _PROSE.match(cells[0])) and not (unfilled and wordy and not numbers):
            break
        begin = row
    return begin
