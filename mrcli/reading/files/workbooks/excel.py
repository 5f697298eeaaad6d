"""Excel's three formats, through calamine.

calamine reads an error value, or a formula that has none, as a blank, and it sets aside memory
for the whole rectangle out to the farthest cell. It tells nothing of number formats or hidden rows.
So each sheet is first looked over for those.
"""

import io
import posixpath
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mrcli.reading.files.cells import cell_text
from mrcli.reading.files.workbooks import number_formats, xls, xlsb, xlsx
from mrcli.reading.files.workbooks.survey import Survey
from mrcli.reading.files.workbooks.worksheet import Chooser, Tab, Worksheet, too_many_cells

_MAIN_PARTS = ("workbook.xml", "workbook.bin")


def read(data: bytes, archive: ZipFile | None, name: str, choose: Chooser) -> dict[Tab, Worksheet]:
    with _guarded(name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    every = book.sheets_metadata
    tabs = {Tab(x.name, x.visible != SheetVisibleEnum.Visible): x.typ for x in every}
    chosen = choose(list(tabs))
    # A chart has a tab and a number, and no cells.
    sheets = [tab for tab in chosen if tabs[tab] == SheetTypeEnum.WorkSheet]
    if archive is None:
        surveys = dict(zip(tabs, xls.surveys(data), strict=False))
    else:
        surveys, mended = _surveyed(archive, sheets, name)
        if mended:
            with _guarded(name):
                book = CalamineWorkbook.from_filelike(_rezipped(archive, mended))
    found = {tab: Worksheet({}) for tab in chosen}
    for tab in sheets:
        with _guarded(name):
            cells = book.get_sheet_by_name(tab.title).to_python(skip_empty_area=False)
        found[tab] = _worksheet(cells, surveys.get(tab, Survey()))
    return found


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # A damaged file can make the Rust reader panic, and a panic is not an Exception.
    except BaseException as error:
        if "limit exceeded" in str(error).lower():
            raise too_many_cells(name) from None
        raise ValueError(str(error)) from None


def _surveyed(
    archive: ZipFile, tabs: list[Tab], name: str
) -> tuple[dict[Tab, Survey], dict[str, bytes]]:
    """What calamine would miss in each sheet, and the parts that it is to be given instead."""
    members = {member.replace("\\", "/").casefold(): member for member in archive.namelist()}
    main = min((x for x in members if posixpath.basename(x) in _MAIN_PARTS), key=len)
    folder, file = posixpath.split(main)
    links = ElementTree.fromstring(
        archive.read(members[posixpath.join(folder, "_rels", f"{file}.rels")])
    )
    targets = {link.get("Id"): link.get("Target", "").casefold() for link in links}
    contents = archive.read(members[main])
    binary = main.endswith(".bin")
    link_of = xlsb.sheet_links(contents) if binary else xlsx.sheet_links(contents)
    styles = members.get(posixpath.join(folder, file.replace("workbook", "styles")))
    formats = (xlsb if binary else xlsx).formats(archive.read(styles)) if styles else {}
    surveys, mended = {}, {}
    for tab in tabs:
        target = targets[link_of[tab.title]]
        path = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        member = members.get(path) or members[target]
        part = archive.read(member)
        if binary:
            surveys[tab], changed = xlsb.survey(part, name, formats)
        else:
            surveys[tab], changed = xlsx.survey(part, name, formats, stale=xlsx.is_stale(contents))
        if changed is not None:
            mended[member] = changed
    return surveys, mended


def _rezipped(archive: ZipFile, mended: Mapping[str, bytes]) -> io.BytesIO:
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as copy:
        for member in dict.fromkeys(archive.namelist()):
            copy.writestr(member, mended.get(member) or archive.read(member))
    buffer.seek(0)
    return buffer


def _worksheet(cells: list[list[Any]], survey: Survey) -> Worksheet:
    width = len(cells[0]) if cells else 0
    values = {n: row for n, row in enumerate(cells) if row.count("") < width}
    places: Mapping[int, int] = {column: column for column in range(width)}
    if survey.moved:
        values = {old: values[new] for old, new in survey.moved[0].items() if new in values}
        places = survey.moved[1]
    rows = {number: list(map(cell_text, row)) for number, row in values.items()}
    shown = {}
    for (number, old), code in survey.formats.items():
        if number in rows and (column := places.get(old, width)) < width:
            value, text = values[number][column], rows[number][column]
            is_text = isinstance(value, str)
            show = number_formats.shown_text if is_text else number_formats.shown_number
            if text and (spelled := show(text, code)) != text:
                shown[number, column] = spelled
    errors = {(row, places.get(old, old)): text for (row, old), text in survey.errors.items()}
    width = max([width, *(column + 1 for _, column in errors)])
    for row in rows.values():
        row += [""] * (width - len(row))
    for (number, column), text in errors.items():
        rows.setdefault(number, [""] * width)[column] = text
        shown.pop((number, column), None)
    merged = [
        (first, last, places[old])
        for first, last, old in survey.merged
        if first < last and places.get(old, width) < width
    ]
    return Worksheet(dict(sorted(rows.items())), shown, merged, survey.hidden_rows)
