"""OpenDocument spreadsheets. calamine would spell out every repeat of an empty cell."""

import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from mrcli.core import limits
from mrcli.reading.files.cells import UNSAVED, cell_text
from mrcli.reading.files.workbooks.worksheet import (
    WIDEST_GAP,
    Chooser,
    Rows,
    Tab,
    Worksheet,
    check_area,
    closed_up,
)

CONTENT = "content.xml"

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_DURATION = r"PT(\d+)H(\d+)M(\d+)(?:\.\d+)?S"


class _Cell(NamedTuple):
    columns: range
    text: str
    shown: str
    rows_spanned: int


class _Run(NamedTuple):
    """Some rows that are alike."""

    rows: range
    cells: list[_Cell]
    hidden: bool


def read(archive: ZipFile, name: str, choose: Chooser) -> dict[Tab, Worksheet]:
    hiding, sheets, runs, row = set(), {}, list[_Run](), 0
    with archive.open(CONTENT) as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                rows = range(row, row := row + _repeats(element, "rows"))
                if cells := list(_cells(element)):
                    visibility = element.get(f"{_TABLE}visibility", "visible")
                    runs.append(_Run(rows, cells, visibility != "visible"))
                element.clear()
            elif element.tag == f"{_TABLE}table":
                hidden = element.get(f"{_TABLE}style-name") in hiding
                sheets[Tab(element.get(f"{_TABLE}name", ""), hidden)] = runs
                runs, row = [], 0
            elif element.tag == f"{_STYLE}style" and _hides(element):
                hiding.add(element.get(f"{_STYLE}name"))
    return {tab: _worksheet(sheets[tab], name) for tab in choose(list(sheets))}


def _hides(style: Element) -> bool:
    return any(properties.get(f"{_TABLE}display") == "false" for properties in style)


def _repeats(element: Element, kind: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{kind}-repeated", 1)), 1)


def _cells(row: Element) -> Iterator[_Cell]:
    column = 0
    for cell in row:
        if cell.tag in _CELLS:
            columns = range(column, column := column + _repeats(cell, "columns"))
            paragraphs = cell.findall(f"{_TEXT}p")
            shown = "\n".join("".join(_words(paragraph)) for paragraph in paragraphs)
            if (text := _value(cell, shown)).strip():
                formatted = cell.get(f"{_OFFICE}value-type") in ("float", "string") and shown
                spanned = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
                yield _Cell(columns, text, shown.strip() if formatted else text, spanned)


def _value(cell: Element, shown: str) -> str:
    """An error is a string that has no value, and shows as text."""
    kind = cell.get(f"{_OFFICE}value-type")
    if shown.startswith(("#", "Err:")) and shown.strip("#") and f"{_TABLE}formula" in cell.attrib:
        return shown
    if number := cell.get(f"{_OFFICE}value"):
        return cell_text(float(number))
    if date := cell.get(f"{_OFFICE}date-value"):
        try:
            return cell_text(datetime.datetime.fromisoformat(date))
        except ValueError:
            return date
    if time := re.fullmatch(_DURATION, cell.get(f"{_OFFICE}time-value", "")):
        return ":".join(part.zfill(2) for part in time.groups())
    if truth := cell.get(f"{_OFFICE}boolean-value"):
        return truth.upper()
    text, blank = cell.get(f"{_OFFICE}string-value"), cell.find(f"{_TEXT}p") is None
    if f"{_TABLE}formula" in cell.attrib and blank and text is None and kind != "string":
        return UNSAVED
    return text or shown


def _words(element: Element) -> Iterator[str]:
    if element.tag in _SPACES:
        yield _SPACES[element.tag] * min(int(element.get(f"{_TEXT}c", 1)), limits.COLUMNS)
    yield element.text or ""
    for child in element:
        if child.tag.startswith(_TEXT):
            yield from _words(child)
        yield child.tail or ""


def _worksheet(runs: list[_Run], name: str) -> Worksheet:
    height = sum(len(run.rows) for run in runs)
    spans = {cell.columns for run in runs for cell in run.cells}
    check_area(height, max(map(len, spans), default=0), name)
    places = closed_up((column for span in spans for column in span), WIDEST_GAP)
    width = max(places.values(), default=0) + 1
    check_area(height, width, name)
    found: Rows = {}
    shown: dict[tuple[int, int], str] = {}
    merged = []
    for rows, cells, _ in runs:
        row = [""] * width
        for cell in cells:
            columns = range(places[cell.columns[0]], places[cell.columns[-1]] + 1)
            row[columns.start : columns.stop] = [cell.text] * len(columns)
            if cell.shown != cell.text:
                shown |= {(number, column): cell.shown for number in rows for column in columns}
            if cell.rows_spanned > 1:
                merged.append((rows[0], rows[0] + cell.rows_spanned - 1, columns[0]))
        found |= dict.fromkeys(rows, row)
    return Worksheet(found, shown, merged, [n for run in runs if run.hidden for n in run.rows])
