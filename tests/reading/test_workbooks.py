"""Workbooks: errors, formulas, hidden sheets and far cells."""

import io
import re
import struct
import tracemalloc
import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.chart import BarChart
from openpyxl.styles import PatternFill

import mrcli
from mrcli.core import limits
from tests.support import codes, refusal, said, visits_of

COUNTS = [["visit", "caught", "recaptured"], [1, 40, 0], [2, 50, 8], [3, 45, 15]]
VISITS = [(40, 0, 0), (50, 8, 40), (45, 15, 82)]
FLAGS = [["visit", "recap"], [1, ""], [1, ""], [2, "Y"], [2, "#DIV/0!"], [2, ""]]
ERROR_CODE = 7


def cells(rows, more=()):
    """Cells by their row and column."""
    grid = {(r, c): x for r, row in enumerate(rows) for c, x in enumerate(row) if x != ""}
    return dict(sorted((grid | dict(more)).items()))


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xlsx(sheets, hidden=(), change=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, grid in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for (row, column), value in grid.items():
            sheet.cell(row + 1, column + 1, value)
    if change:
        change(book)
    return saved(book)


def rewritten(content, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped({name: re.sub(old, new, part) for name, part in parts.items()})


def xls(sheets, hidden=()):
    book = xlwt.Workbook()
    for title, grid in sheets.items():
        sheet = book.add_sheet(title)
        sheet.visibility = int(title in hidden)
        for (row, column), value in grid.items():
            if value == "#DIV/0!":
                sheet.row(row).set_cell_error(column, ERROR_CODE)
            else:
                sheet.write(row, column, value)
    return saved(book)


def ods(sheets, hidden=()):
    def cell(value):
        if value == "#DIV/0!":
            kind = 'table:formula="of:=1/0" office:value-type="string" office:string-value=""'
        elif str(value).startswith("="):
            return f'<table:table-cell table:formula="of:{value}"/>'
        else:
            number = f'office:value-type="float" office:value="{value}"'
            kind = 'office:value-type="string"' if isinstance(value, str) else number
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    def spaced(items, empty):
        places = sorted(items)
        gaps = [now - before - 1 for before, now in zip([-1, *places], places, strict=False)]
        return "".join(
            empty.format(n) * bool(n) + items[x] for n, x in zip(gaps, places, strict=True)
        )

    def row(grid, number):
        own = {column: cell(value) for (at, column), value in grid.items() if at == number}
        gap = '<table:table-cell table:number-columns-repeated="{}"/>'
        return f"<table:table-row>{spaced(own, gap)}</table:table-row>"

    gap = '<table:table-row table:number-rows-repeated="{}"><table:table-cell/></table:table-row>'
    tables = "".join(
        f'<table:table table:name="{title}" table:style-name="{"h" * (title in hidden)}">'
        f"{spaced({number: row(grid, number) for number, _ in grid}, gap)}</table:table>"
        for title, grid in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>"
        '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
        f"</office:automatic-styles><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"content.xml": content})


def xlsb(sheets, hidden=()):
    """A sheet with no cells is a chart."""

    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128])
            + bytes([len(body)])
            + body
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(row, column, value):
        start = record(0, struct.pack("<I21x", row))
        place = struct.pack("<II", column, 0)
        if value == "#DIV/0!":
            return start + record(3, place + bytes([ERROR_CODE]))
        if isinstance(value, str):
            return start + record(6, place + text(value))
        return start + record(5, place + struct.pack("<d", value))

    parts, tabs, links = {}, b"", ""
    for number, (title, grid) in enumerate(sheets.items(), 1):
        path = f"{'work' if grid else 'chart'}sheets/sheet{number}.bin"
        data = b"".join(cell(*place, value) for place, value in grid.items())
        data = record(148, bytes(16)) + record(145) + data + record(146) if grid else b""
        parts[f"xl/{path}"] = record(129) + data + record(130)
        tabs += record(
            156, struct.pack("<II", title in hidden, number) + text(f"r{number}") + text(title)
        )
        kind = (
            "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
            + path.partition("s/")[0]
        )
        links += f'<Relationship Id="r{number}" Type="{kind}" Target="{path}"/>'
    parts["xl/workbook.bin"] = (
        record(131) + record(143) + tabs + record(144) + record(157) + record(132)
    )
    parts["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    return zipped(parts)


EVERY = [xlsx, xls, ods, xlsb]


@pytest.mark.parametrize("kind", EVERY)
def test_an_error_cell_is_not_a_no(kind, file):
    message = refusal(file(kind({"about": cells([["Trout"]]), "data": cells(FLAGS)})))
    assert "line 5, column 'recap'" in message and "#DIV/0!" in message


@pytest.mark.parametrize("kind", [xlsx, ods])
def test_a_formula_with_no_saved_value(kind, file):
    assert "no saved value" in refusal(file(kind({"a": cells(FLAGS, {(4, 1): "=B4"})})))
    total = cells([*COUNTS, ["Total", "=SUM(B2:B4)", "=SUM(C2:C4)"]])
    assert visits_of(file(kind({"a": total}))) == VISITS


def test_a_saved_value_is_read_and_a_placeholder_is_not(file):
    book = xlsx({"a": cells(COUNTS, {(2, 2): "=0.16*50"})})
    empty = rb"<v ?/>|<v></v>"
    assert visits_of(file(rewritten(book, empty, b"<v>8.000000000000002</v>"))) == VISITS
    assert "no saved value" in refusal(file(rewritten(book, empty, b"<v>0</v>")))


@pytest.mark.parametrize("kind", EVERY)
def test_a_hidden_sheet_yields_to_a_visible_one(kind, file):
    old = cells([["visit", "caught", "recaptured"], [1, 9, 0], [2, 9, 3]])
    data = file(kind({"new": cells(COUNTS), "old": old}, hidden=["old"]))
    assert visits_of(data) == visits_of(data, sheet="all") == VISITS
    assert "not 'old' (hidden)" in said(mrcli.summarize(data))
    assert len(visits_of(data, sheet="old")) == 2
    unknown = cells([["Märke", "Dag"], ["a", 1], ["b", 1], ["a", 2]])
    data = file(kind({"new": unknown, "old": old}, hidden=["old"]))
    assert visits_of(data, col={"tag": "Märke", "visit": "Dag"}) == [(2, 0, 0), (1, 1, 2)]
    data = file(kind({"about": cells([["Trout"]]), "old": old}, hidden=["old"]))
    assert "Read sheet 'old' (hidden)" in said(mrcli.summarize(data))


def test_a_chart_sheet_is_skipped(file):
    assert visits_of(file(xlsb({"chart": {}, "data": cells(COUNTS)}))) == VISITS
    book = xlsx(
        {"data": cells(COUNTS)}, change=lambda b: b.create_chartsheet("c", 0).add_chart(BarChart())
    )
    assert visits_of(file(book)) == visits_of(file(book), sheet=2) == VISITS
    assert "nothing in 'c'" in refusal(file(book), sheet="c")


@pytest.mark.parametrize("kind", [xlsx, ods, xlsb])
@pytest.mark.parametrize(
    "place, value", [((1_048_575, 25), " "), ((1_048_575, 16_383), 5), ((1, 16_383), "x")]
)
def test_a_far_cell_costs_nothing(kind, place, value, file):
    data = file(kind({"data": cells(COUNTS, {place: value}), "other": {(999_999, 900): "x"}}))
    assert visits_of(data) == VISITS
    tracemalloc.start()
    result = mrcli.summarize(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6 and ("line 1048576" in said(result)) == (value == 5)


@pytest.mark.parametrize("kind", [xlsx, ods, xlsb])
def test_a_far_row_of_data_keeps_its_line(kind, file):
    far = {(900_000, 0): 4, (900_000, 1): "#DIV/0!", (900_000, 2): 1, (1, 70): "x"}
    assert "line 900001, column 'caught'" in refusal(file(kind({"a": cells(COUNTS, far)})))


def test_a_formatted_empty_cell_is_nothing(file):
    def paint(book):
        book["a"]["CZ1048576"].fill = PatternFill("solid", fgColor="FFFF00")

    result = mrcli.summarize(file(xlsx({"a": cells(COUNTS)}, change=paint)))
    assert [row.caught for row in result] == [40, 50, 45] and not codes(result)


@pytest.mark.parametrize("kind", [xlsx, ods, xlsb])
def test_too_many_cells_names_the_limit(kind, file, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_CELLS", 100)
    scattered = {(n * 40_000, n * 500): 1 for n in range(1, 20)}
    assert "limit of 100 cells" in refusal(file(kind({"a": cells(COUNTS, scattered)})))


def test_several_sheets_are_read_as_several_files(file, mr):
    lists = {"Nets, early": "abcd", "Traps": "abe", "Rods": "cef"}
    sheets = {title: cells([["tag"], *tags]) for title, tags in lists.items()}
    data = file(xlsx({"Read me": cells([["Tags by gear"]]), **sheets}), "tags.xlsx")
    files = [file(" / ".join(["tag", *tags]), f"{n}.csv") for n, tags in enumerate(lists.values())]
    assert visits_of(data, sheet="all") == visits_of(files) == [(4, 0, 0), (3, 2, 4), (3, 2, 5)]
    assert visits_of(data, sheet=["Nets, early", 4]) == visits_of(files[::2])
    rows = mr("summarize", data, "--sheet", "nets, early,Traps", "--format", "json").rows
    assert [(row["visit"], row["caught"]) for row in rows] == [("Nets, early", 4), ("Traps", 3)]
    assert "count twice" in refusal(data, sheet="Traps,3")


def test_sheets_of_whole_studies_become_groups(file):
    data = file(ods({"North": cells(COUNTS), "South": cells(COUNTS[:3])}))
    rows = mrcli.estimate(data, sheet="all")
    assert [(*row.group.values(), row.visits) for row in rows] == [("North", 3), ("South", 2)]
