"""Find the header among title, comment and data rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from mrcli.reading.columns.vocabulary import is_known_header
from mrcli.reading.files.cells import is_error

SAMPLE_ROWS = 200
_SEARCHED_ROWS = 60
_FEWEST_TO_COMPARE = 4
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
_BINARY = re.compile(r"[01]+")


@dataclass(frozen=True)
class Header:
    row: int
    # How many of its names have a known meaning.
    known: int
    # The row is already data: a sheet with no header.
    absent: bool = False


def find(rows: Sequence[Sequence[str]]) -> Header | None:
    """The row with the most known names, or else the first that is as wide as the data."""
    filled = {
        index: cells
        for index, row in enumerate(rows)
        if (cells := [cell.strip() for cell in row if cell.strip()])
    }
    if not filled:
        return None
    widths = Counter(len(cells) for cells in filled.values() if not _is_comment(cells))
    wide = {width: count for width, count in widths.items() if width > 1}
    # Title lines can outnumber the rows of a one-row table, but not by much.
    if sum(wide.values()) >= 2 and sum(wide.values()) * 5 >= widths[1]:
        widths = Counter(wide)
    typical = max(widths, key=lambda width: (widths[width], width), default=1)
    searched = list(filled.items())[:_SEARCHED_ROWS]
    named = [
        (known, not _is_comment(cells), -index)
        for index, cells in searched
        if (known := known_names(cells)) >= min(2, typical) and len(cells) * 2 > typical
    ]
    if named and not _data_comes_first(searched, first := -max(named)[2], typical):
        return Header(first, max(named)[0])
    for index, cells in searched:
        if len(cells) >= max(typical - 1, min(2, typical)) and not _is_comment(cells):
            if _heads_groups_of_columns(cells, filled.get(index + 1, [])):
                continue
            absent = all(map(_BINARY.fullmatch, cells[: 1 if len(cells[0]) > 2 else None]))
            absent = absent or _is_like_the_rest(rows[index], rows[index + 1 :])
            return Header(index, known_names(cells), absent)
    return Header(searched[0][0], 0)


def _heads_groups_of_columns(cells: list[str], below: list[str]) -> bool:
    """Whether a few titles stand over a far fuller row of names."""
    named = len(set(below)) > 0.8 * len(below) and not any(map(_NUMBER.match, below))
    return named and len(below) >= 3 * len(cells) > 3


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and cells[0] != "#" and not is_error(cells[0])


def shape(cell: str) -> str:
    """A cell with each run of digits as one 9, so that T15 and T208 look alike."""
    return re.sub(r"\d+", "9", cell.strip())


def _is_like_the_rest(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether a first row has a number, and nothing that sets it apart from the rows below."""
    below = [other for other in below if len(other) == len(row)]
    numbers = [int(cell) for cell in row if cell.strip().isdecimal() and len(cell) < 20]
    counting = len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    fewest = 2 if len(numbers) == len(row) > 1 else _FEWEST_TO_COMPARE
    if len(below) < fewest or counting or not any("9" in shape(x) for x in row):
        return False
    for cell, column in zip(row, zip(*below, strict=True), strict=True):
        lengths = [len(other) for other in column if shape(other) == shape(cell)]
        alike = "9" in shape(cell) and len(lengths) * 2 > len(column) and len(cell) <= max(lengths)
        if not alike and cell not in column:
            return False
    return True


def known_names(cells: list[str]) -> int:
    """A row with a number in it is data, unless it numbers its visits: ID, 1, 2, 3.

    A name counts once, or a row of codes such as C and R would outdo the header.
    """
    numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
    counting = len(numbers) > 1 and numbers == [str(n + 1) for n in range(len(numbers))]
    return sum(map(is_known_header, set(cells))) if counting or not numbers else 0


def _data_comes_first(rows: list[tuple[int, list[str]]], candidate: int, typical: int) -> bool:
    """Whether a row of known words ("mark", "M") is only one of many like it, and so is data."""
    cells = dict(rows)[candidate]
    above = [row for index, row in rows if index < candidate and len(row) >= typical]
    below = [row for index, row in rows if index > candidate and row != cells]
    if above and any(map(_NUMBER.fullmatch, cells)):
        # A capture such as 1, 2, N only seems to number its visits.
        return any(is_known_header(cell) and cell in row for row in below for cell in cells)
    if above and dict(rows).get(candidate + 1) == cells:
        return True
    return bool(above) and any(known_names(row) >= known_names(cells) for row in below)
