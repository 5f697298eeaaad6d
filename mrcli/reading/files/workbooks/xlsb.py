"""Look over an .xlsb sheet's records, as Microsoft's [MS-XLSB] lays them out."""

from collections.abc import Iterator, Mapping

from mrcli.reading.files.workbooks import number_formats
from mrcli.reading.files.workbooks.survey import (
    Survey,
    drawn_together,
    error_text,
    integer_at,
    is_sparse,
)

_ROW, _FORMAT, _STYLE, _SHEET, _MERGED, _BEGIN_CELL_STYLES = 0, 44, 47, 156, 176, 617
# fDyZero, in the twelfth byte of a row's record.
_HIDDEN = 0x10
# The records of cells that have a value, and of those among them whose value is an error.
_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_VALUE_AT = 8


def sheet_links(workbook: bytes) -> dict[str, str]:
    """The identifier of each sheet's link to its part, by the sheet's title."""
    links = {}
    for kind, start in _records(workbook):
        if kind == _SHEET:
            link, start = _text(workbook, start + 8)
            links[_text(workbook, start)[0]] = link
    return links


def formats(styles: bytes) -> dict[int, str]:
    """The number formats that can spell a label, by style."""
    codes, numbers = {}, list[int]()
    for kind, start in _records(styles):
        if kind == _FORMAT:
            codes[integer_at(styles, start, 2)] = _text(styles, start + 2)[0]
        # The named styles come first, in records of the same kind.
        elif kind == _BEGIN_CELL_STYLES:
            numbers.clear()
        elif kind == _STYLE:
            numbers.append(integer_at(styles, start + 2, 2))
    return number_formats.of_styles(numbers, codes)


def survey(part: bytes, name: str, codes: Mapping[int, str]) -> tuple[Survey, bytes | None]:
    """The survey, and the sheet with its cells close together, if it needs that."""
    found, row_at, column_at, filled, row = Survey(), {}, {}, set(), 0
    for kind, start in _records(part):
        if kind == _ROW:
            row_at[start] = row = integer_at(part, start)
            if part[start + 11] & _HIDDEN:
                found.hidden_rows.append(row)
        elif kind in _CELLS:
            column_at[start] = column = integer_at(part, start)
            filled.add(row)
            if kind in _ERROR_CELLS:
                found.errors[row, column] = error_text(part[start + _VALUE_AT])
            elif code := codes.get(integer_at(part, start + 4, 3)):
                found.formats[row, column] = code
        elif kind == _MERGED:
            first, last, column = (integer_at(part, start + at) for at in (0, 4, 8))
            found.merged.append((first, last, column))
    if not filled or not is_sparse(max(filled) + 1, max(column_at.values()) + 1, len(column_at)):
        return found, None
    found.moved = drawn_together(filled, column_at.values(), name)
    mended = bytearray(part)
    for places, old_at in zip(found.moved, (row_at, column_at), strict=True):
        for start, old in old_at.items():
            mended[start : start + 4] = places.get(old, old).to_bytes(4, "little")
    return found, bytes(mended)


def _records(part: bytes) -> Iterator[tuple[int, int]]:
    """Each record's kind, and where its data start."""
    place = 0
    while place < len(part):
        kind, place = _varying(part, place)
        size, place = _varying(part, place)
        yield kind, place
        place += size


def _varying(part: bytes, place: int) -> tuple[int, int]:
    """A number of seven bits a byte, the lowest first, and the place after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (part[place] & 0x7F) << shift
        place += 1
        if part[place - 1] < 0x80:
            break
    return number, place


def _text(part: bytes, start: int) -> tuple[str, int]:
    stop = start + 4 + 2 * integer_at(part, start)
    return part[start + 4 : stop].decode("utf-16-le", errors="replace"), stop
