"""A workbook's bytes to a table for each sheet that is wanted."""

import io
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from xml.parsers.expat import ExpatError

import numpy as np

from mrcli.core import limits
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note
from mrcli.core.wording import listing, plural, quoted
from mrcli.reading.files import grid, header
from mrcli.reading.files.workbooks import appearance, choice, excel, ods
from mrcli.reading.files.workbooks.worksheet import (
    WIDEST_GAP,
    Chooser,
    Rows,
    Tab,
    Worksheet,
    closed_up,
)
from mrcli.reading.table import Table

# What zipfile and the XML parsers raise on damaged bytes. A SyntaxError is ElementTree's.
_DAMAGE = (zipfile.BadZipFile, zlib.error, ExpatError, SyntaxError, OSError, EOFError)
_NONSENSE = (LookupError, RuntimeError, ValueError, OverflowError)
# A cell with this many empty rows above it, and off to one side, is no part of the table.
_STRAY_ROWS = 100


def read(data: bytes, name: str, wanted: str | None) -> list[Table]:
    by_name = False

    def choose(tabs: Sequence[Tab]) -> Sequence[Tab]:
        nonlocal by_name
        chosen = choice.named(tabs, wanted, name)
        by_name = chosen is not None
        return chosen or tabs

    found = _sheets(data, name, choose)
    shown = {tab: appearance.as_shown(sheet) for tab, sheet in found.items()}
    sheets = {tab: _narrowed(rows) for tab, (rows, _) in shown.items()}
    chosen, notices = list(sheets), list[Notice]()
    if not by_name:
        grids = {tab: list(rows.values()) for tab, rows in sheets.items()}
        chosen, notices = choice.with_data(grids, name, every=wanted is not None)
    for tab in (tab for tab in chosen if not sheets[tab]):
        raise DataError(f"{name} has nothing in {quoted(tab.title)}. Add the data.")
    tables = []
    for tab in chosen:
        table = _table(sheets[tab], tab.title if len(chosen) > 1 else name)
        columns = [replace(column, merged=column.name in shown[tab][1]) for column in table.columns]
        hidden = [number + 1 for number in found[tab].hidden_rows]
        tables.append(appearance.with_hidden_rows(replace(table, columns=columns), hidden))
    tables[0].notices.extend(notices)
    return tables


def _sheets(data: bytes, name: str, choose: Chooser) -> dict[Tab, Worksheet]:
    try:
        if not data.startswith(b"PK"):
            return excel.read(data, None, name, choose)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
                raise DataError(
                    f"{name}, once unpacked, is past the size limit of "
                    f"{limits.UNPACKED_BYTES / 1024**3:g} GB. Save the sheet that you need as CSV."
                )
            if ods.CONTENT in archive.namelist():
                return ods.read(archive, name, choose)
            return excel.read(data, archive, name, choose)
    except (*_DAMAGE, *_NONSENSE):
        raise DataError(
            f"{name} cannot be opened as a workbook: it is damaged, locked with a password, or "
            "another kind of archive. Save the table again as .xlsx or CSV."
        ) from None


def _narrowed(rows: Rows) -> Rows:
    """Without the rows that hold only spaces, and without long runs of empty columns."""
    rows = {number: row for number, row in rows.items() if "".join(row).strip()}
    columns = enumerate(zip(*rows.values(), strict=True))
    places = closed_up((at for at, cells in columns if any(map(str.strip, cells))), WIDEST_GAP)
    width = max(places.values(), default=-1) + 1
    if all(old == new for old, new in places.items()):
        return {number: row[:width] for number, row in rows.items()}
    origins = list(map({new: old for old, new in places.items()}.get, range(width)))
    return {n: ["" if at is None else row[at] for at in origins] for n, row in rows.items()}


def _table(rows: Rows, name: str) -> Table:
    strays = _strays(rows)
    kept = _narrowed({n: row for n, row in rows.items() if n not in strays}) if strays else rows
    blank = [""] * len(next(iter(kept.values())))
    # One blank row stands for each run of them, since a gap sets notes off from the table.
    numbers = sorted({*kept, *(number - 1 for number in kept if number)})
    block = np.array(numbers) + 1, [kept.get(number, blank) for number in numbers]
    table = grid.frame(iter([block]), name, ".")
    if strays:
        lines = listing((number + 1 for number in sorted(strays)), 6)
        message = f"Set aside {plural(len(strays), 'row')} far from the table, on line {lines}."
        table.notices.append(note("set-aside", message))
    return table


def _strays(rows: Rows) -> set[int]:
    """The last rows, if they lie far below the others and have nothing under any header."""
    found = header.find(list(rows.values())[: header.SAMPLE_ROWS])
    numbers = list(rows)
    if found is None:
        return set()
    named = [at for at, cell in enumerate(rows[numbers[found.row]]) if cell.strip()]
    begin = len(numbers)
    for place in range(len(numbers) - 1, found.row, -1):
        if any(rows[numbers[place]][at].strip() for at in named):
            break
        if numbers[place] - numbers[place - 1] > _STRAY_ROWS:
            begin = place
    return set(numbers[begin:])
