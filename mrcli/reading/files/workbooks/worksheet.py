"""What every kind of workbook gives: its sheets' filled rows."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from mrcli.core import limits
from mrcli.core.errors import DataError

# A row's cells by the row's number, counted from 0.
Rows: TypeAlias = dict[int, list[str]]

# Up to this many empty columns stay, so that an unnamed column keeps its number.
WIDEST_GAP = 8


class Tab(NamedTuple):
    title: str
    hidden: bool


class Worksheet(NamedTuple):
    rows: Rows
    # What a cell shows, by its row and column, where that is not how its value is spelled.
    shown: Mapping[tuple[int, int], str] = {}
    # The first row, last row and first column of each cell that is merged down several rows.
    merged: Sequence[tuple[int, int, int]] = ()
    hidden_rows: Sequence[int] = ()


# Given a workbook's tabs, those to read.
Chooser: TypeAlias = Callable[[Sequence[Tab]], Sequence[Tab]]


def closed_up(used: Iterable[int], widest_gap: int) -> dict[int, int]:
    """New places for some rows or columns, with each gap cut down to the widest."""
    places, last, place = {}, -1, -1
    for old in sorted(set(used)):
        place += min(old - last, widest_gap + 1)
        places[old], last = place, old
    return places


def check_area(rows: int, columns: int, name: str) -> None:
    if rows * columns > limits.SHEET_CELLS:
        raise too_many_cells(name)


def too_many_cells(name: str) -> DataError:
    return DataError(
        f"{name} has a sheet whose rows and columns span more than the limit of "
        f"{limits.SHEET_CELLS:,} cells. Delete stray cells, or save the table as CSV."
    )
