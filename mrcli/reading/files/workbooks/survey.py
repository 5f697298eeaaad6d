"""What a look over an Excel sheet finds, before calamine reads it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from mrcli.reading.files.workbooks.worksheet import WIDEST_GAP, check_area, closed_up

# The binary formats' error values, from Microsoft's [MS-XLS] 2.5.10 and [MS-XLSB] 2.5.97.2.
_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
# A rectangle this small costs nothing to speak of, and nor does one that is this well filled.
_SMALL_AREA = 1_000_000
_AREA_A_CELL = 30


@dataclass
class Survey:
    """Rows and columns are the sheet's own, counted from 0."""

    # The error values and the number formats, by row and column.
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    # The first row, last row and first column of each merged cell.
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    # Where cells were moved closer, the new places of the rows and of the columns.
    moved: tuple[Mapping[int, int], Mapping[int, int]] | None = None


def integer_at(data: bytes, start: int, size: int = 4) -> int:
    """Unsigned and little-endian, as in both binary formats."""
    return int.from_bytes(data[start : start + size], "little")


def error_text(code: int) -> str:
    return _ERRORS.get(code, "#VALUE!")


def is_sparse(rows: int, columns: int, cells: int) -> bool:
    return rows * columns > _SMALL_AREA + _AREA_A_CELL * cells


def drawn_together(
    rows: Collection[int], columns: Collection[int], name: str
) -> tuple[dict[int, int], dict[int, int]]:
    """New places for the rows and the columns that have cells."""
    new_rows, new_columns = closed_up(rows, 0), closed_up(columns, WIDEST_GAP)
    check_area(len(new_rows), max(new_columns.values(), default=0) + 1, name)
    return new_rows, new_columns
