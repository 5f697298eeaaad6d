"""OpenDocument spreadsheets. calamine would spell out every repeat of an empty cell."""

import datetime
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from mrcli.core import limits
from mrcli.reading.files.cells import UNSAVED, cell_text
from mrcli.reading.files.workbooks.worksheet import (
    WIDEST_GAP,
    Chooser,
    Rows,
    Tab,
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

# Some rows, and their cells: some columns, and the text in each of them.
_Run = tuple[range, list[tuple[range, str]]]


def read(archive: ZipFile, name: str, choose: Chooser) -> dict[Tab, Rows]:
    hiding, sheets, runs, row = set(), {}, list[_Run](), 0
    with archive.open(CONTENT) as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                rows = range(row, row := row + _repeats(element, "rows"))
                if cells := list(_cells(element)):
                    runs.append((rows, cells))
                element.clear()
            elif element.tag == f"{_TABLE}table":
                hidden = element.get(f"{_TABLE}style-name") in hiding
                sheets[Tab(element.get(f"{_TABLE}name", ""), hidden)] = runs
                runs, row = [], 0
            elif element.tag == f"{_STYLE}style" and _hides(element):
                hiding.add(element.get(f"{_STYLE}name"))
    return {tab: _rows(sheets[tab], name) for tab in choose(list(sheets))}


def _hides(style: Element) -> bool:
    return any(properties.get(f"{_TABLE}display") == "false" for properties in style)


def _repeats(element: Element, kind: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{kind}-repeated", 1)), 1)


def _cells(row: Element) -> Iterator[tuple[range, str]]:
    column = 0
    for cell in row:
        if cell.tag in _CELLS:
            columns = range(column, column := column + _repeats(cell, "columns"))
            if (text := _value(cell)).strip():
                yield columns, text


def _value(cell: Element) -> str:
    """An error is a string that has no value, and shows as text."""
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    shown = "\n".join("".join(_words(paragraph)) for paragraph in paragraphs)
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
    text = cell.get(f"{_OFFICE}string-value")
    if f"{_TABLE}formula" in cell.attrib and not paragraphs and text is None and kind != "string":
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


def _rows(runs: list[_Run], name: str) -> Rows:
    height = sum(len(rows) for rows, _ in runs)
    spans = {columns for _, cells in runs for columns, _ in cells}
    check_area(height, max(map(len, spans), default=0), name)
    places = closed_up((column for span in spans for column in span), WIDEST_GAP)
    width = max(places.values(), default=0) + 1
    check_area(height, width, name)
    found: Rows = {}
    for rows, cells in runs:
        row = [""] * width
        for columns, text in cells:
            row[places[columns[0]] : places[columns[-1]] + 1] = [text] * len(columns)
        found |= dict.fromkeys(rows, row)
    return found
