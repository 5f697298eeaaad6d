"""Look over an .xlsx sheet's XML, as ECMA-376 lays it out."""

import re
from collections.abc import Mapping
from functools import cache
from xml.etree import ElementTree

from mrcli.reading.files.cells import UNSAVED
from mrcli.reading.files.workbooks import number_formats
from mrcli.reading.files.workbooks.survey import Survey, drawn_together, is_sparse

_PREFIX = rb"(?:\w+:)?"
# A cell that has contents: its prefix, its attributes and those contents.
_CELL = re.compile(
    rb"<(%b)c((?:\s[^<>]*)?)(?<!/)>((?:[^<]++|<(?!/?%bc[\s>]))*+)</%bc>" % ((_PREFIX,) * 3)
)
_PLACE = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,9})["']""")
_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_FORMULA = re.compile(rb"<%bf[\s>/]" % _PREFIX)
_VALUE = re.compile(rb"<%b(?:v|is)(?:\s[^<>]*)?(?:/>|>([^<]*))" % _PREFIX)
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,9}):[A-Z]{1,3}(\d{1,9})""")
_ROW = re.compile(rb"<%brow(\s[^<>]*)?>" % _PREFIX)
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d{1,9})""")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")
_LETTERS = 26


def sheet_links(workbook: bytes) -> dict[str, str]:
    """The identifier of each sheet's link to its part, by the sheet's title."""
    sheets = ElementTree.fromstring(workbook).iterfind("{*}sheets/{*}sheet")
    return {
        sheet.attrib["name"]: value
        for sheet in sheets
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def is_stale(workbook: bytes) -> bool:
    """Whether the writer asks for every formula to be worked out when the file is opened."""
    return bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", workbook))


def formats(styles: bytes) -> dict[int, str]:
    """The number formats that can spell a label, by style."""
    root = ElementTree.fromstring(styles)
    codes = root.iterfind("{*}numFmts/{*}numFmt")
    return number_formats.of_styles(
        [int(style.get("numFmtId", 0)) for style in root.iterfind("{*}cellXfs/{*}xf")],
        {int(code.get("numFmtId", 0)): code.get("formatCode", "") for code in codes},
    )


def survey(
    xml: bytes, name: str, codes: Mapping[int, str], *, stale: bool
) -> tuple[Survey, bytes | None]:
    """The survey, and the sheet with its errors as text and its cells close, if it needs that."""
    found, mended = Survey(formats=_formatted(xml, codes), hidden_rows=_hidden_rows(xml)), xml
    for letters, first, last in _MERGED.findall(xml):
        found.merged.append((int(first) - 1, int(last) - 1, _column(letters)))
    if _FORMULA.search(xml) or b't="e"' in xml or b"t='e'" in xml:
        placeholders = stale and _formula_values(xml) <= {b"0", b""}
        mended = _CELL.sub(lambda cell: _with_error_as_text(cell, placeholders), xml)
    if _reaches_far(xml):
        mended = _drawn_together(mended, name, found)
    return found, None if mended == xml else mended


def _formatted(xml: bytes, codes: Mapping[int, str]) -> dict[tuple[int, int], str]:
    if not codes:
        return {}
    styles = b"|".join(b"%d" % style for style in codes)
    cells = re.findall(rb"""<%bc(\s(?:[^<>]*\s)?s=["'](%b)["'][^<>]*)""" % (_PREFIX, styles), xml)
    return {
        (int(place[2]) - 1, _column(place[1])): codes[int(style)]
        for attributes, style in cells
        if not attributes.endswith(b"/") and (place := _PLACE.search(attributes))
    }


def _hidden_rows(xml: bytes) -> list[int]:
    hidden, row = [], -1
    for attributes in _ROW.findall(xml) if _HIDDEN.search(xml) else ():
        row = int(number[1]) - 1 if (number := _ROW_NUMBER.search(attributes)) else row + 1
        if _HIDDEN.search(attributes):
            hidden.append(row)
    return hidden


def _formula_values(xml: bytes) -> set[bytes]:
    """Some libraries save 0 for every formula, since they work none out."""
    formulas = (cell[3] for cell in _CELL.finditer(xml) if _FORMULA.search(cell[3]))
    return {value[1] or b"" for inside in formulas if (value := _VALUE.search(inside))}


def _with_error_as_text(cell: re.Match[bytes], placeholders: bool) -> bytes:
    prefix, attributes, inside = cell.groups()
    is_formula = _FORMULA.search(inside)
    kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
    if not is_formula and kind != b"e":
        return cell[0]
    value = _VALUE.search(inside)
    if kind == b"e" and value and value[1]:
        text = value[1]
    # Only a formula that gives text can have an empty value.
    elif is_formula and (
        placeholders and kind == b"n" or not value or (not value[1] and kind == b"n")
    ):
        text = UNSAVED.encode()
    else:
        return cell[0]
    attributes = _TYPE.sub(b"", attributes)
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (
        prefix,
        attributes,
        prefix,
        text,
        prefix,
        prefix,
    )


def _reaches_far(xml: bytes) -> bool:
    """A quick look, at only the long names of rows and columns."""
    rows = max(map(int, set(re.findall(rb"""r=["'][A-Z]*(\d{4,9})""", xml))), default=1000)
    letters = set(re.findall(rb"""r=["']([A-Z]{2,3})\d""", xml))
    return is_sparse(rows, max(map(_column, letters), default=_LETTERS), xml.count(b"c>"))


def _drawn_together(xml: bytes, name: str, survey: Survey) -> bytes:
    found = [_PLACE.search(cell[2]) for cell in _CELL.finditer(xml)]
    places = [place for place in found if place]
    # A cell that does not give its place follows the one before, which must then stay.
    if len(places) < len(found):
        return xml
    survey.moved = rows, columns = drawn_together(
        {int(place[2]) - 1 for place in places}, {_column(place[1]) for place in places}, name
    )

    def new_place(place: re.Match[bytes]) -> bytes:
        return b' r="%b%d"' % (_letters(columns[_column(place[1])]), rows[int(place[2]) - 1] + 1)

    def moved(cell: re.Match[bytes]) -> bytes:
        return _PLACE.sub(new_place, cell[0], 1)

    return _CELL.sub(moved, xml)


@cache
def _column(letters: bytes) -> int:
    return sum((x - ord("A") + 1) * _LETTERS**at for at, x in enumerate(letters[::-1])) - 1


@cache
def _letters(column: int) -> bytes:
    before, last = divmod(column, _LETTERS)
    return (_letters(before - 1) if before else b"") + bytes([ord("A") + last])
