"""Write sheets as an Excel workbook, in which numbers are numbers and text is only text."""

import io
import math
import textwrap
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter

from mrcli.core.defaults import VERSION
from mrcli.core.document import Sheet, Workbook
from mrcli.core.errors import DataError
from mrcli.core.page import Column, printable

# Excel's limits. It counts text in UTF-16 units, and heights in points.
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT, _TALLEST_ROW = 1_048_576, 16_384, 32_767, 409
_CUT = " [cut: too long for a cell]"
# Widths are in characters.
_WIDEST_COLUMN, _PADDING, _UPRIGHT_PAGE, _WIDEST_PAGE = 80, 3, 100, 230
_LINE_HEIGHT, _A4 = 13.5, 9
_FONT = {"font_name": "Arial", "font_size": 10}
# A fixed date, so that the same result has the same bytes.
_CREATED = datetime(2000, 1, 1)


def render(workbook: Workbook) -> bytes:
    content = io.BytesIO()
    file = xlsxwriter.Workbook(content, {"in_memory": True, "default_format_properties": _FONT})
    title = textwrap.shorten(printable(workbook.title), 100)
    file.set_properties(
        {"title": title, "comments": f"Made with mrcli {VERSION}", "created": _CREATED}
    )
    for sheet in workbook.sheets:
        _Writer(file, sheet).write(title)
    file.close()
    return content.getvalue()


class _Writer:
    def __init__(self, file: Any, sheet: Sheet) -> None:
        self.sheet, self.rows = sheet, max((len(x.values) for x in sheet.columns), default=0)
        if self.rows + len(sheet.notes) + 2 > _MOST_ROWS or len(sheet.columns) > _MOST_COLUMNS:
            raise DataError(
                f"The sheet {sheet.name!r} would have {self.rows:,} rows and "
                f"{len(sheet.columns):,} columns, more than Excel holds. Write a .csv file."
            )
        self.page = file.add_worksheet(sheet.name)
        self.format = cache(lambda **properties: file.add_format(properties))
        self.widths = list(map(_width, sheet.columns))

    def write(self, title: str) -> None:
        for place, column in enumerate(self.sheet.columns):
            self._column(place, column)
        self._heights()
        self._notes()
        self._view(title)

    def _column(self, place: int, column: Column) -> None:
        page, align = self.page, "right" if _has_numbers(column) else "left"
        page.set_column(place, place, self.widths[place])
        layout = {"align": align, "indent": 1, "bottom": 1}
        head = self.format(**layout, bold=True, text_wrap=True, bg_color="#DDE8F2")
        # Never `write`, which makes formulas and links of some text.
        page.write_string(0, place, _text(column.header), head)
        digits = "General" if column.decimals is None else f"#,##{0:.{column.decimals}f}"
        layout |= {"valign": "top", "bottom_color": "#D9D9D9", "num_format": digits}
        wrap = self.widths[place] >= _WIDEST_COLUMN
        plain, bold = (self.format(**layout, text_wrap=wrap, bold=x) for x in (False, True))
        for row, value in enumerate(column.values, 1):
            look = bold if row - 1 in self.sheet.strong else plain
            if value is None or value == "":
                page.write_blank(row, place, None, look)
            elif isinstance(value, str):
                page.write_string(row, place, _text(value), look)
            elif math.isfinite(value):
                page.write_number(row, place, value, look)
            else:
                page.write_string(row, place, _not_finite(value), look)

    def _heights(self) -> None:
        """Rows are not fitted to their wrapped text on opening."""
        sized = zip(self.sheet.columns, self.widths, strict=True)
        wrapped = [column.values for column, width in sized if width >= _WIDEST_COLUMN]
        for row, cells in enumerate(zip(*wrapped, strict=True), 1):
            lines = max(_lines(str(cell or ""), _WIDEST_COLUMN) for cell in cells)
            if lines > 1:
                self.page.set_row(row, _height(lines))

    def _notes(self) -> None:
        """Each spans the table. Excel does not fit the height of merged cells."""
        look, widths = self.format(text_wrap=True, valign="top"), list(self.widths)
        while sum(widths) < _WIDEST_COLUMN or len(widths) < 2:
            widths.append(9)
        for row, note in enumerate(self.sheet.notes, self.rows + 2):
            self.page.merge_range(row, 0, row, len(widths) - 1, "", look)
            self.page.write_string(row, 0, _text(note), look)
            self.page.set_row(row, _height(_lines(note, sum(widths))))

    def _view(self, title: str) -> None:
        page, columns, width = self.page, self.sheet.columns, sum(self.widths)
        heads = (_lines(x.header, w - _PADDING) for x, w in zip(columns, self.widths, strict=True))
        page.set_row(0, _height(max(heads, default=1)))
        # The columns of text before the first number name the rows.
        labels = next((place for place, x in enumerate(columns) if _has_numbers(x)), 0)
        if sum(self.widths[:labels]) > _WIDEST_COLUMN * 0.75:
            labels = 0
        page.freeze_panes(1, labels)
        page.ignore_errors({"number_stored_as_text": f"A1:XFD{_MOST_ROWS}"})
        page.hide_gridlines(2)
        page.set_paper(_A4)
        page.set_margins(0.5, 0.5, 0.8, 0.8)
        page.repeat_rows(0)
        if width > _UPRIGHT_PAGE:
            page.set_landscape()
        page.fit_to_pages(math.ceil(width / _WIDEST_PAGE), 0)
        if labels and width > _WIDEST_PAGE:
            page.repeat_columns(0, labels - 1)
        page.set_header("&L" + title.replace("&", "&&") + "&R&A")
        page.set_footer("&CPage &P of &N")


def _has_numbers(column: Column) -> bool:
    return any(isinstance(value, int | float) for value in column.values)


def _width(column: Column) -> int:
    """Excel shows #### for a number that is too wide, but rounds a General one to fit."""
    if column.decimals is None:
        cells = [f"{x:.6g}" if isinstance(x, float) else str(x or "") for x in set(column.values)]
    else:
        cells = column.cells()
    words = column.header.split()
    return min(max(map(len, ["0", *words, *cells])) + _PADDING, _WIDEST_COLUMN)


def _lines(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) or 1 for line in text.split("\n"))


def _height(lines: int) -> float:
    return min(_LINE_HEIGHT * lines + 3, _TALLEST_ROW)


def _not_finite(value: float) -> str:
    return "undefined" if math.isnan(value) else "unbounded"


def _text(text: str) -> str:
    """XlsxWriter escapes control characters as Excel does, but would cut long text in silence."""
    text = text.encode(errors="backslashreplace").decode()
    if len(units := text.encode("utf-16-le")) <= 2 * _LONGEST_TEXT:
        return text
    return units[: 2 * (_LONGEST_TEXT - len(_CUT))].decode("utf-16-le", "ignore") + _CUT
