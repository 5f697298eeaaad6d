"""A grid as a Word table, with its type and its columns fitted to the page."""

import re
from collections.abc import Iterable
from copy import deepcopy
from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt

from mrcli.core.page import Grid, printable

# Lengths are in points. The first style whose type fits is used.
_TYPE_SIZES = {"Table Text": 9, "Table Text Small": 8, "Table Text Smallest": 7}
_SMALLEST_UPRIGHT = 8
_STYLE, _PADDING = "Report Table", 3.5
# In ems: the narrowest that a column of text is wrapped, and the widest gap after a column.
_NARROWEST_TEXT, _GAP = 9, 0.8
# A table of up to twice so many rows stays on one page, and a longer one keeps them at each end.
_ROWS_TOGETHER = 6


def element(tag: str, *children: Any, **attributes: object) -> Any:
    """WordprocessingML for what python-docx has no call for."""
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(x) for name, x in attributes.items()})
    made.extend(children)
    return made


def add_styles(styles: Any) -> None:
    for name, size in _TYPE_SIZES.items():
        text = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        text.base_style, text.font.size = styles["Normal"], Pt(size)
        layout = text.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(1.5), Pt(1.5), 1
    rules = [_rule("top"), _rule("bottom"), _rule("insideH", "D9D9D9")]
    margins = [element(side, w=Pt(_PADDING).twips, type="dxa") for side in ("left", "right")]
    styles.add_style(_STYLE, WD_STYLE_TYPE.TABLE).element.append(
        element("tblPr", element("tblBorders", *rules), element("tblCellMar", *margins))
    )


def _rule(side: str, colour: str = "555555") -> Any:
    return element(side, val="single", sz=4, space=0, color=colour)


def _ems(texts: Iterable[str]) -> float:
    """A little more than the widest text takes in bold Arial."""

    def width(letter: str) -> float:
        if letter in " .,:;'()/-ijltfrI":
            return 0.33
        if letter in "mwMW%" or letter > "\u2000":
            return 1.0
        return 0.74 if letter.isupper() else 0.57 if letter.isdigit() else 0.6

    return max((sum(map(width, printable(text))) for text in set(texts)), default=0) + 0.2


def _limits(grid: Grid) -> tuple[list[float], list[float]]:
    """Each column's width in ems when wrapped as far as looks well, and when not wrapped."""
    least, most = [], []
    columns = zip(grid.headers, *grid.rows, strict=True)
    for (header, *cells), align in zip(columns, grid.aligns, strict=True):
        widest = _ems(cells)
        narrowest = min(widest, _NARROWEST_TEXT) if align == "w" else widest
        # A last star or digit, as in "Pass 1", stays beside its word.
        least.append(max(narrowest, _ems(re.split(r" (?![*\d]$)", header))))
        most.append(max(widest, _ems([header])))
    return least, most


def _room_in_ems(grid: Grid, room: float, size: float) -> float:
    return max(room - 2 * _PADDING * len(grid.headers), room / 2) / size


def fits(grid: Grid, room: float) -> bool:
    return sum(_limits(grid)[0]) <= _room_in_ems(grid, room, _SMALLEST_UPRIGHT)


def _layout(grid: Grid, room: float) -> tuple[str, list[float], float]:
    """The style of the text, the columns' widths, and the gap that each width includes."""
    least, most = _limits(grid)
    fitting = (x for x, size in _TYPE_SIZES.items() if sum(least) <= _room_in_ems(grid, room, size))
    style = next(fitting, list(_TYPE_SIZES)[-1])
    size = _TYPE_SIZES[style]
    spare = max(_room_in_ems(grid, room, size) - sum(least), 0)
    gap = min(spare / len(least), _GAP)
    spare -= gap * len(least)
    # The columns that want little get all of it, and the others share the rest.
    ems = list(least)
    for done, index in enumerate(sorted(range(len(ems)), key=lambda i: most[i] - least[i])):
        extra = min(most[index] - least[index], spare / (len(ems) - done))
        ems[index], spare = ems[index] + extra, spare - extra
    widths = [(width + gap) * size + 2 * _PADDING for width in ems]
    return style, [width * min(1, room / sum(widths)) for width in widths], gap * size


def add(file: Any, grid: Grid, room: float) -> None:
    style, widths, gap = _layout(grid, room)
    table = file.add_table(0, len(widths), _STYLE)
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)
    # Copying a row of each kind is many times faster than building every row.
    kinds = {
        (bold, kept): _blank_row(table, grid.aligns, style, gap, bold=bold, kept=kept)
        for bold in (False, True)
        for kept in (False, True)
    }
    head = _filled(kinds[True, True], grid.headers)
    head.trPr.append(element("tblHeader"))
    for cell in head.tc_lst:
        cell.tcPr.append(element("tcBorders", _rule("bottom")))
        cell.tcPr.vAlign_val = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
    table._tbl.append(head)
    last = len(grid.rows) - 1
    for index, cells in enumerate(grid.rows):
        kept = index < last and min(index, last - index) < _ROWS_TOGETHER
        table._tbl.append(_filled(kinds[index in grid.strong, kept], cells))


def _blank_row(table: Any, aligns: str, style: str, gap: float, *, bold: bool, kept: bool) -> Any:
    row = table.add_row()
    row._tr.get_or_add_trPr().append(element("cantSplit"))
    for cell, align in zip(row.cells, aligns, strict=True):
        paragraph = cell.paragraphs[0]
        paragraph.style = style
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if align == "r" else None
        paragraph.paragraph_format.right_indent = Pt(gap)
        paragraph.paragraph_format.keep_with_next = kept or None
        paragraph.add_run(" ").bold = bold or None
    table._tbl.remove(row._tr)
    return row._tr


def _filled(blank: Any, cells: Iterable[str]) -> Any:
    row = deepcopy(blank)
    for text, cell in zip(row.iter(qn("w:t")), cells, strict=True):
        text.text = printable(cell)
    return row
