"""Look over an .xls workbook's records, as Microsoft's [MS-CFB] and [MS-XLS] lay them out."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mrcli.reading.files.cells import UNSAVED
from mrcli.reading.files.workbooks import number_formats
from mrcli.reading.files.workbooks.survey import Survey, error_text, integer_at

# The kinds of record.
_BEGIN, _END, _SHEET, _FORMULA, _BOOLEAN_OR_ERROR = 0x809, 0x0A, 0x85, 0x06, 0x205
_FORMAT, _STYLE, _ROW, _MERGED, _RUN_OF_NUMBERS = 0x41E, 0xE0, 0x208, 0xE5, 0xBD
_CALCULATED_BY, _UNCALCULATED = 0x1C1, 0x5E
# Number, RK, LabelSst, Label and Formula, which all begin with a row, a column and a style.
_CELLS = (0x203, 0x27E, 0xFD, 0x204, _FORMULA)
# fDyZero, in the thirteenth byte of a row's record.
_HIDDEN = 0x20
_EXCEL_97 = 0x600
# A formula's result is a float, unless it ends so; then its first byte says what it is.
_NO_FLOAT, _ERROR, _EMPTY = b"\xff\xff", 2, 3
_ENTRY_BYTES = 128
# A shorter stream is kept in small sectors, inside the first entry's stream.
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def surveys(data: bytes) -> list[Survey]:
    """One for each of the workbook's tabs, in their order."""
    stream = _workbook_stream(data)
    book = list(_records(stream, 0))
    wide = integer_at(stream, 4, 2) >= _EXCEL_97
    codes = number_formats.of_styles(
        [integer_at(body, 2, 2) for kind, body in book if kind == _STYLE],
        {integer_at(body, 0, 2): _code(body, wide) for kind, body in book if kind == _FORMAT},
    )
    # Since Excel 2000, a program that works formulas out leaves its version in the file.
    stale = wide and all(kind != _CALCULATED_BY for kind, _ in book)
    starts = [integer_at(body, 0) for kind, body in book if kind == _SHEET]
    return [_survey(_records(stream, start), codes, stale) for start in starts]


def _code(body: bytes, wide: bool) -> str:
    if not wide:
        return body[3:].decode("latin-1")
    return body[5:].decode("utf-16-le" if integer_at(body, 4, 1) & 1 else "latin-1", "replace")


def _survey(records: Iterator[tuple[int, bytes]], codes: Mapping[int, str], stale: bool) -> Survey:
    found, results = Survey(), {}
    for kind, body in records:
        place = row, column = integer_at(body, 0, 2), integer_at(body, 2, 2)
        if kind in _CELLS and (code := codes.get(integer_at(body, 4, 2))):
            found.formats[place] = code
        if kind == _RUN_OF_NUMBERS and codes:
            for offset, start in enumerate(range(4, len(body) - 2, 6)):
                if code := codes.get(integer_at(body, start, 2)):
                    found.formats[row, column + offset] = code
        elif kind == _BOOLEAN_OR_ERROR and body[7]:
            found.errors[place] = error_text(body[6])
        elif kind == _FORMULA:
            results[place] = body[6:14]
            if body[12:14] == _NO_FLOAT and body[6] == _ERROR:
                found.errors[place] = error_text(body[8])
        elif kind == _ROW and integer_at(body, 12, 1) & _HIDDEN:
            found.hidden_rows.append(row)
        elif kind == _MERGED:
            for start in range(2, len(body), 8):
                first, last, column = (integer_at(body, start + at, 2) for at in (0, 2, 4))
                found.merged.append((first, last, column))
        stale |= kind == _UNCALCULATED
    if stale and all(map(_is_placeholder, results.values())):
        found.errors |= dict.fromkeys(results, UNSAVED)
    return found


def _is_placeholder(result: bytes) -> bool:
    """Libraries that work no formula out save 0 or empty text for each."""
    return not any(result) or (result[6:] == _NO_FLOAT and result[0] == _EMPTY)


def _records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    """The kind and data of each record of the part that starts here, without its charts'."""
    depth = 0
    while place + 4 <= len(stream):
        kind, size = integer_at(stream, place, 2), integer_at(stream, place + 2, 2)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """The file is a small file system, whose sectors are chained by a table."""
    size = 1 << min(integer_at(data, 30, 2), 12)
    sectors = data[size:]
    homes, more = _numbers(data[76:512]), integer_at(data, 68)
    for _ in range(min(integer_at(data, 72), len(sectors) // size)):
        *found, more = _numbers(sectors[more * size : (more + 1) * size]) or [more]
        homes += found
    table = _numbers(b"".join(sectors[home * size : (home + 1) * size] for home in homes))
    folder = _chain(sectors, size, table, integer_at(data, 48))
    for start in range(0, len(folder), _ENTRY_BYTES):
        title = folder[start : start + 64].decode("utf-16-le", "replace").partition("\0")[0]
        if title.casefold() not in ("workbook", "book"):
            continue
        first, length = integer_at(folder, start + 116), integer_at(folder, start + 120)
        if length >= _SMALL_STREAM:
            return _chain(sectors, size, table, first)
        small = _chain(sectors, size, table, integer_at(folder, 116))
        small_table = _numbers(_chain(sectors, size, table, integer_at(data, 60)))
        return _chain(small, _SMALL_SECTOR, small_table, first)
    return b""


def _chain(sectors: bytes, size: int, table: Sequence[int], sector: int) -> bytes:
    parts: dict[int, bytes] = {}
    while sector < len(table) and sector not in parts:
        parts[sector] = sectors[sector * size : (sector + 1) * size]
        sector = table[sector]
    return b"".join(parts.values())


def _numbers(data: bytes) -> list[int]:
    return np.frombuffer(data, "<u4", len(data) // 4).tolist()
