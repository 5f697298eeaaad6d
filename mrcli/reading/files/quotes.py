"""Quotation marks in a CSV file that quote nothing: ditto marks, and ones that are left open."""

import csv
import re
from collections.abc import Sequence
from itertools import islice

from mrcli.core.errors import DataError
from mrcli.reading.files.header import SAMPLE_ROWS, shape

LINE_END = r"\r\n|\r|\n"


def with_dittos_quoted(data: bytes, separator: str) -> bytes:
    """Protect each quotation mark that is a whole cell, which would else open a quoted one.

    The data stay as they are unless every line is then a whole row.
    """
    mark = re.escape(separator).encode()
    if b'"' not in data:
        return data
    edges = (separator.encode(), b"\n", b"\r", b" ")
    starts = [edge + b'"' for edge in (*edges[:3], edges[0] + b" ")]
    if not data.endswith(tuple(starts)) and not any(a + b in data for a in starts for b in edges):
        return data
    lone = re.compile(rb'((?:^|%b) {0,3})" {0,3}(?=%b|$)' % (mark, mark))
    lines = data.splitlines()
    mended = [lone.sub(rb'\1""""', line) if b'"' in line else line for line in lines]
    changed = [new for old, new in zip(lines, mended, strict=True) if old != new]
    if not changed:
        return data
    if any(line.count(b'"') % 2 for line in mended):
        return data
    untouched = (old for old, new in zip(lines, mended, strict=True) if old == new)
    width = max((_width(line, separator) for line in islice(untouched, SAMPLE_ROWS)), default=0)
    if all(min(2, width) <= _width(line, separator) <= width for line in changed):
        return b"\n".join(mended)
    return data


def refuse_swallowed_rows(
    rows: Sequence[list[str]], text: Sequence[str], first_line: int, name: str, separator: str
) -> list[int]:
    """Each row's line, where cells hold line breaks. `text` is the lines that gave the rows."""
    breaks = [[len(re.findall(LINE_END, cell)) for cell in row] for row in rows]
    sound = [row for row, counts in zip(rows, breaks, strict=True) if not any(counts)]
    width = max(map(len, rows))
    lines, place = [], 0
    for row, counts in zip(rows, breaks, strict=True):
        lines.append(first_line + place)
        own = text[place : place + 1 + sum(counts)]
        inside = [part for cell in row for part in re.split(LINE_END, cell)[1:]]
        later = [_cells(part, separator) for part in inside if part.strip()]
        later = [cells for cells in later if len(cells) >= min(2, width)]
        if later:
            before = row[: next(at for at, count in enumerate(counts) if count)]
            like = [before, *sound[:SAMPLE_ROWS]]
            if not _closes(own, separator) or any(_is_a_row(x, like, len(before)) for x in later):
                raise open_quote(name, f"line {lines[-1]}")
        place += len(own)
    return lines


def refuse_open_end(row: list[str], last: str, line: int, name: str, separator: str) -> None:
    """On the last line there are no rows to take in, but there may be cells."""
    if row and separator in row[-1] and _runs_on(last, separator):
        raise open_quote(name, f"line {line}")


def open_quote(name: str, where: str) -> DataError:
    return DataError(
        f"{name}, {where}: a quotation mark opens and takes in what comes after it. "
        "Close it or remove it."
    )


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip().strip('"') for cell in line.split(separator)]


def _width(line: bytes, separator: str) -> int:
    return len(next(csv.reader([line.decode()], delimiter=separator, skipinitialspace=True), ()))


def _runs_on(line: str, separator: str) -> bool:
    """Whether a quote is still open at the line's end."""
    return len(list(csv.reader([line, ""], delimiter=separator, skipinitialspace=True))) < 2


def _closes(lines: Sequence[str], separator: str) -> bool:
    """Whether each quoted cell of a record ends in a quote, and nothing follows that."""
    tidy = [re.sub(r'" +', '"', line) for line in lines]
    try:
        list(csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _is_a_row(cells: list[str], rows: Sequence[list[str]], before_quote: int) -> bool:
    """Whether a line inside a quoted cell looks like the table's rows, and not like a remark."""
    known = False
    for place, cell in enumerate(cells[: max(before_quote, 2)]):
        column = {row[place].strip() for row in rows if place < len(row)}
        # The quoted column itself is free text.
        if place != before_quote and cell and _form(cell) not in map(_form, column):
            return False
        known |= bool(cell) and (cell in column or (place != before_quote and "9" in shape(cell)))
    return known


def _form(cell: str) -> str:
    """A cell's pattern of words and numbers."""
    return re.sub(r"[^\W\d]+(?: [^\W\d]+)*", "a", shape(cell))
