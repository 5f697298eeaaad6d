"""CSV with any common separator, and text aligned with spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice, takewhile, tee

import numpy as np

from mrcli.core import limits, progress
from mrcli.reading.files import bulk, grid, header, quotes
from mrcli.reading.files.grid import Block
from mrcli.reading.table import Table

_SEPARATORS = ",;\t|"
_ALIGNED = " "
_SAMPLE_BYTES = 256 * 1024
_BLOCK_ROWS = 500
_LINE_END = re.compile(quotes.LINE_END)
# A quote with a space after it is a ditto mark.
_WORD = re.compile(r'"(?!\s)[^"]*"|\S+')
_PHRASE = re.compile(r'"(?!\s)[^"]*"|\S+(?: \S+)*')
_END_COMMENT = re.compile(r"(?<=\S)\s+#")
# It may hold line breaks, as a wrapped header does. A quote before a separator is a ditto mark.
_QUOTED_CELL = re.compile(r'(?<![^,;\t|\n])"(?![,;|\s])(?:[^"]|""){1,500}+"(?![^,;\t|\n])')


def read(data: bytes, name: str) -> Table:
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))
    sample = data[:_SAMPLE_BYTES].decode(errors="ignore")
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', sample, re.IGNORECASE)
    if declared and declared[1] in _SEPARATORS:
        separator = declared[1]
    elif separator := next((x for x in _SEPARATORS + _ALIGNED if _has_row_names(sample, x)), ""):
        data = f'""{separator}'.encode() + data
    else:
        separator = _sniff(sample)
    if separator == _ALIGNED:
        rows = _aligned_rows(_LINE_END.split(data.decode()))
        return grid.from_rows(rows, name, decimal=None)
    # Semicolons are what spreadsheets use where the comma is the decimal mark.
    decimal = {",": ".", ";": ","}.get(separator)
    data = quotes.with_dittos_quoted(data, separator)
    shortcut = partial(bulk.columns, data, separator)
    return grid.frame(_blocks(data, name, separator), name, decimal, shortcut)


def _sniff(sample: str) -> str:
    """The separator that gives the most known headers, and then the most even rows."""
    lines = [line for line in _LINE_END.split(sample) if line.strip()][: header.SAMPLE_ROWS]
    whole_cells = _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", " "), "\n".join(lines))
    lines = whole_cells.split("\n")

    @cache
    def merit(separator: str) -> tuple[int, float]:
        if separator == _ALIGNED:
            rows = _aligned_rows(lines)
        else:
            rows = [next(csv.reader([line[:20_000]], delimiter=separator)) for line in lines]
        found = header.find(rows)
        width = len(rows[found.row]) if found else 1
        if found is None or width == 1:
            return min(found.known if found else 0, 1), 0.5
        body = rows[found.row :]
        return min(found.known, 2), sum(len(row) == width for row in body) / len(body)

    candidates = [mark for mark in _SEPARATORS if sum(mark in line for line in lines) > 1]
    best = max(candidates or [","], key=merit)
    if merit(best) == (2, 1):
        return best
    # Spaces are also inside names and dates, so they must do clearly better.
    (known, even), (known_aligned, even_aligned) = merit(best), merit(_ALIGNED)
    needed = min(even, 0.75) if known_aligned > known else even + 0.3
    better = known_aligned >= known and even_aligned >= needed
    return _ALIGNED if better else best


def _has_row_names(sample: str, separator: str) -> bool:
    """R's write.table quotes its headers and its rows' names, and gives the names no header."""
    if not sample.startswith('"'):
        return False
    lines = _LINE_END.split(sample)[:-1][: header.SAMPLE_ROWS]
    if len(lines) < 2 or not all(line.startswith('"') for line in lines):
        return False
    names, *rows = csv.reader(lines, delimiter=separator)
    if {len(row) for row in rows} != {len(names) + 1} or not any(row[-1] for row in rows):
        return False
    return len({row[0] for row in rows}) == len(rows)


def _blocks(data: bytes, name: str, separator: str) -> Iterator[Block]:
    raw = io.BytesIO(data)
    parsed, kept = tee(io.TextIOWrapper(raw, encoding="utf-8", newline=""))
    reader = csv.reader(parsed, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        while rows := list(islice(reader, _BLOCK_ROWS)):
            text = list(islice(kept, reader.line_num - done))
            lines = np.arange(done + 1, done + 1 + len(rows), dtype=np.int32)
            if len(text) != len(rows):
                lines[:] = quotes.refuse_swallowed_rows(rows, text, done + 1, name, separator)
            done = reader.line_num
            if lines[-1] == done:
                quotes.refuse_open_end(rows[-1], text[-1], done, name, separator)
            yield lines, rows
            progress.report("Reading", raw.tell(), len(data))
    except csv.Error:
        raise quotes.open_quote(name, f"after line {done}") from None


def _aligned_rows(lines: list[str]) -> list[list[str]]:
    """Split at spaces, or at runs of them where headers or labels have spaces inside."""
    lines = _with_header_uncommented(_without_end_comments(lines))
    sample = [line for line in lines[: header.SAMPLE_ROWS] if line.strip()]

    def evenness(pattern: re.Pattern[str]) -> int:
        widths = Counter(len(pattern.findall(line)) for line in sample)
        return max((rows for width, rows in widths.items() if width > 1), default=0)

    has_runs = any("  " in line or "\t" in line for line in sample)
    pattern = max((_WORD, _PHRASE), key=evenness) if has_runs else _WORD
    cells = [list(pattern.finditer(line)) for line in lines]
    rows = [[_unquoted(cell[0]) for cell in row] for row in cells]
    found = header.find(rows[: header.SAMPLE_ROWS])
    if found is None:
        return rows
    spans = [cell.span() for cell in cells[found.row]]
    for index in range(found.row + 1, len(rows)):
        if 1 < len(rows[index]) < len(spans):
            rows[index] = _under_headers(cells[index], spans) or rows[index]
    return rows


def _without_end_comments(lines: list[str]) -> list[str]:
    """In secr's files, # starts a comment anywhere. Here it does so after a whole row."""
    parts = [_END_COMMENT.split(line, 1) for line in lines]
    rows = [x for x in parts[: header.SAMPLE_ROWS] if x[0].strip() and x[0].lstrip()[0] != "#"]
    # A header such as "Tag #" has no comment.
    if rows and len(rows[0]) > 1 and header.known_names(_WORD.findall(rows[0][0])):
        return lines
    width = max((len(_WORD.findall(row[0])) for row in rows if len(row) == 1), default=0)
    return [
        row[0] if len(row) > 1 and len(_WORD.findall(row[0])) == width > 1 else line
        for line, row in zip(lines, parts, strict=True)
    ]


def _under_headers(cells: list[re.Match[str]], spans: list[tuple[int, int]]) -> list[str] | None:
    """Place a short row's cells by the headers above them, since a gap is a blank cell."""
    row = [""] * len(spans)
    for cell in cells:
        left, right = cell.span()
        above = [i for i, (start, end) in enumerate(spans) if start < right and left < end]
        if len(above) != 1 or row[above[0]]:
            return None
        row[above[0]] = _unquoted(cell[0])
    return row


def _unquoted(cell: str) -> str:
    return cell if cell == '"' else cell.strip('"')


def _with_header_uncommented(lines: list[str]) -> list[str]:
    """secr and DENSITY keep the header in a comment, which may leave out the last columns."""
    filled = [
        (at, line.strip()) for at, line in enumerate(lines[: header.SAMPLE_ROWS]) if line.strip()
    ]
    comments = list(takewhile(lambda line: line[1].startswith("#"), filled))
    below = [_WORD.findall(line) for _, line in filled[len(comments) :]]
    if not comments or not below or header.known_names(below[0]):
        return lines
    for at, comment in reversed(comments):
        names = _WORD.findall(comment.lstrip("#"))
        known = header.known_names(names)
        if len(names) <= len(below[0]) and known >= 2 and known * 2 >= len(names):
            names += [f"covariate{n + 1}" for n in range(len(below[0]) - len(names))]
            in_place = lines[at].replace("#", " ", 1)
            keeps_columns = _WORD.findall(in_place) == names
            return [*lines[:at], in_place if keeps_columns else " ".join(names), *lines[at + 1 :]]
    return lines
