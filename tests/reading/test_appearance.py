"""What a workbook shows: number formats, merged cells and hidden rows, in every format."""

import re
import struct

import openpyxl
import pytest
import xlwt

import mrcli
from mrcli.reading.files.workbooks.number_formats import shown_number, shown_text
from tests.reading.test_workbooks import COUNTS, VISITS, saved, zipped
from tests.support import codes, refusal, said, visits_of

# A cell is a value, or a value with its number format and what a spreadsheet then shows.
# `merged` lists a first row, a last row and a column; `hidden` lists rows. All count from 0.


def each_cell(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell != "":
                yield row, column, *(cell if isinstance(cell, tuple) else (cell, "General", cell))


def xlsx(rows, merged=(), hidden=()):
    sheet = openpyxl.Workbook().active
    for row, column, value, code, _ in each_cell(rows):
        sheet.cell(row + 1, column + 1, value).number_format = code
    for first, last, column in merged:
        sheet.merge_cells(None, first + 1, column + 1, last + 1, column + 1)
    for row in hidden:
        sheet.row_dimensions[row + 1].hidden = True
    return saved(sheet.parent)


def far_xlsx(rows, merged=(), hidden=()):
    """Its cells are moved closer together before they are read."""
    shifted = [[""] * 30 + row for row in rows]
    merged = [(first + 5, last + 5, column + 30) for first, last, column in merged]
    stray = [[]] * 5000 + [[""] * 9000 + [" "]]
    return xlsx([[]] * 5 + shifted + stray, merged, [row + 5 for row in hidden])


def xls(rows, merged=(), hidden=()):
    book = xlwt.Workbook(style_compression=2)
    sheet = book.add_sheet("a")
    for row, column, value, code, _ in each_cell(rows):
        sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
    for first, last, column in merged:
        sheet.merged_ranges.append((first, last, column, column))
    for row in hidden:
        sheet.row(row).hidden = True
    return saved(book)


def ods(rows, merged=(), hidden=()):
    spans = {(first, column): last - first + 1 for first, last, column in merged}
    grid = [["<table:covered-table-cell/>"] * len(row) for row in rows]
    for row, column, value, _, shown in each_cell(rows):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        grid[row][column] = (
            f'<table:table-cell table:number-rows-spanned="{spans.get((row, column), 1)}" '
            f"office:value-type={kind}><text:p>{shown}</text:p></table:table-cell>"
        )
    body = "".join(
        f'<table:table-row table:visibility="{"filter" if row in hidden else "visible"}">'
        f"{''.join(cells)}</table:table-row>"
        for row, cells in enumerate(grid)
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return zipped({"content.xml": f'<table:table {spaces} table:name="a">{body}</table:table>'})


def xlsb(rows, merged=(), hidden=()):
    def record(kind, body=b""):
        head = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
        return bytes([*head, len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def listed(begin, records):
        count = struct.pack("<I", len(records))
        return record(begin, count) + b"".join(records) + record(begin + 1)

    used = list(dict.fromkeys(["General", *(cell[3] for cell in each_cell(rows))]))
    formats = [record(44, struct.pack("<H", 164 + n) + text(x)) for n, x in enumerate(used)]
    styles = [record(47, struct.pack("<HH12x", 0, 164 + n)) for n in range(len(used))]
    data = b""
    for row, column, value, code, _ in each_cell(rows):
        place = struct.pack("<II", column, used.index(code))
        data += record(0, struct.pack("<I7xB13x", row, 16 * (row in hidden))) * (
            not any(rows[row][:column])
        )
        is_text = isinstance(value, str)
        data += record(5 + is_text, place + (text(value) if is_text else struct.pack("<d", value)))
    spans = listed(177, [record(176, struct.pack("<4I", *span, span[2])) for span in merged])
    sheet = record(148, bytes(16)) + record(145) + data + record(146) + spans
    tab = record(156, struct.pack("<II", 0, 1) + text("r1") + text("a"))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
    link = f'<Relationship Id="r1" Type="{kind}" Target="worksheets/sheet1.bin"/>'
    return zipped(
        {
            "xl/worksheets/sheet1.bin": record(129) + sheet + record(130),
            "xl/styles.bin": listed(615, formats) + listed(626, styles[-1:]) + listed(617, styles),
            "xl/workbook.bin": b"".join(
                [record(131), record(143), tab, record(144), record(157), record(132)]
            ),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
        }
    )


every_format = pytest.mark.parametrize("kind", [xlsx, far_xlsx, xls, ods, xlsb])
# Two animals, and then the first of them with a third.
ONE_AGAIN = [(2, 0, 0), (2, 1, 2)]


def log(*tags, header="tag"):
    return [["visit", header], *([1 + place // 2, tag] for place, tag in enumerate(tags))]


@pytest.mark.parametrize(
    "number, code, shown",
    [
        ("7", '"R"000', "R007"),
        ("12345", r"\B000", "B12345"),
        ("123456", "0000-00000", "0001-23456"),
        ("5551234", "[<=9999999]###-####;(###) ###-####", "555-1234"),
        ("8005551234", "[<=9999999]###-####;(###) ###-####", "(800) 555-1234"),
        ("12", '[Red]"A"General', "A12"),
        ("1234", '#,##0_)" g"', "1,234 g"),
        ("900.22", "0.0000", "900.2200"),
        ("0", '0;-0;"-"', "-"),
        ("1.5", "000", "1.5"),
    ],
)
def test_number_formats(number, code, shown):
    assert shown_number(number, code) == shown


def test_a_format_for_text():
    assert shown_text("12", '"R"@') == "R12" and shown_text("12", '"R"000') == "12"


@every_format
@pytest.mark.parametrize(
    "tags",
    [
        [(1, '"R"000', "R001"), (1, '"B"000', "B001"), "R001", (1, '"G"000', "G001")],
        [(1, "0000", "0001"), (2, "0000", "0002"), "0001", 3],
        [(1, '0"L"', "1L"), (1, '0"R"', "1R"), (1, '0"L"', "1L"), 2],
        [(1, '"24"000', "24001"), (1, '"23"000', "23001"), 24001, 1],
        [(900.22, "0.0000", "900.2200"), 900.1, "900.2200", 900.3],
        [(1234, "#,##0", "1,234"), 5, 1234, 6],
    ],
)
def test_a_tag_is_what_its_cell_shows(kind, tags, file):
    assert visits_of(file(kind(log(*tags)))) == ONE_AGAIN
    assert visits_of(file(kind(log(*tags, header="q"))), col={"tag": "q"}) == ONE_AGAIN


@every_format
@pytest.mark.parametrize(
    "code, shown", [('0" fish"', "{} fish"), ('"n="0', "n={}"), ("0.00", "{}.00")]
)
def test_a_count_keeps_its_value(kind, code, shown, file):
    rows = [COUNTS[0], *([v, (c, code, shown.format(c)), r] for v, c, r in COUNTS[1:])]
    assert visits_of(file(kind(rows))) == VISITS


@every_format
def test_a_merged_label_holds_on_each_row(kind, file):
    rows = [["tag", "visit"], [7, 1], ["", 2], [8, 1], [9, 2]]
    assert visits_of(file(kind(rows, merged=[(1, 2, 0)]))) == ONE_AGAIN


@every_format
def test_a_merged_count_is_not_repeated_in_silence(kind, file):
    rows = [["visit", "caught", "recaptured"], [1, 40, 0], [2, "", 8]]
    assert "column 'caught'" in refusal(file(kind(rows, merged=[(1, 2, 1)])))
    rows[0][1] = "q"
    result = mrcli.summarize(file(kind(rows, merged=[(1, 2, 1)])), col={"caught": "q"})
    assert "merged-cells" in codes(result)


@every_format
def test_hidden_rows_are_read_with_a_warning(kind, file):
    rows = [[*row, "ok"] for row in log("a", "b", "a", "c")] + [[2, "d", "test"]]
    rows[0][2] = "qc"
    data = file(kind(rows, hidden=[5]))
    result = mrcli.summarize(data)
    assert "hidden-rows" in codes(result) and [row.caught for row in result] == [2, 3]
    assert re.search("hides 1 row.*only the visible rows.*where", said(result))
    assert "hidden-rows" not in codes(mrcli.summarize(data, where={"qc": "ok"}))


def test_an_xls_formula_with_no_saved_value(file):
    rows = [[*COUNTS[0], "dead"], *([*row, xlwt.Formula("1+1")] for row in COUNTS[1:])]
    assert "no saved value" in refusal(file(xls(rows)))


def test_an_escaped_carriage_return_is_no_part_of_a_tag(file):
    assert visits_of(file(xlsx(log("a_x000D_", "b", "a", "c")))) == ONE_AGAIN
