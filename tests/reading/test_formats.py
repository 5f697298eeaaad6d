"""Every way of saving a file gives the clean file's result."""

import csv
import gzip
import io
import zipfile

import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow

import mrcli
from mrcli.core import limits
from tests.support import codes, refusal, sample, visits_of

TABLES = {
    "two-visit": "site,marked,caught,recaptured / Río,1480,1820,390 / Mill Creek,106,64,12",
    "visits": (
        "date,caught,recaptured / 2021-05-28,1550,0 / 2021-06-02,1750,1090 / 2021-06-13,1310,1160"
    ),
    "log": (
        "date,tag / 2021-05-28,Ñ1 / 2021-05-28,B2 / 2021-06-02,Ñ1 / 2021-06-13,B2 / 2021-06-13,C3"
    ),
    "catches": (
        "date,recap / 2021-05-28,no / 2021-05-28,no / "
        "2021-06-02,yes / 2021-06-13,yes / 2021-06-13,no"
    ),
    "histories": "v1,v2,v3,freq / 1,1,0,1200 / 1,0,1,40 / 0,0,1,1500 / 0,1,1,7",
    "removal": "site,pass1,pass2,pass3 / Río,1720,560,246 / Mill Creek,45,11,8",
}


def text(rows, separator=",", end="\n", **options):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator=end, **options).writerows(rows)
    return buffer.getvalue()


def respelled(rows, change):
    return [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def counts_as(spelling):
    return lambda cell: spelling(int(cell)) if cell.isdigit() and int(cell) > 1 else cell


def dates_as(pattern):
    return lambda cell: pd.Timestamp(cell).strftime(pattern) if cell.startswith("2021-") else cell


def aligned(rows):
    return "\n".join("".join(f"{cell:<14}" for cell in row) for row in rows)


def xls(rows):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("data")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(buffer)
    return buffer.getvalue()


def ods(rows):
    """Written cell by cell, because older versions of pandas write invalid files."""
    book, sheet, buffer = OpenDocumentSpreadsheet(), Table(name="data"), io.BytesIO()
    book.spreadsheet.addElement(sheet)
    for row in rows:
        sheet.addElement(line := TableRow())
        for value in row:
            if isinstance(value, str):
                cell = TableCell(valuetype="string", stringvalue=value)
            elif isinstance(value, int | float):
                cell = TableCell(valuetype="float", value=value)
            else:
                cell = TableCell(valuetype="date", datevalue=value.isoformat())
            line.addElement(cell)
    book.write(buffer)
    return buffer.getvalue()


def xlsx(rows):
    buffer = io.BytesIO()
    pd.DataFrame(rows).to_excel(buffer, header=False, index=False, engine="openpyxl")
    return buffer.getvalue()


def typed(rows):
    return respelled(rows, lambda cell: int(cell) if cell.isdigit() else cell)


FORMATS = {
    "semicolons": lambda rows: text(rows, ";"),
    "tabs": lambda rows: text(rows, "\t"),
    "pipes": lambda rows: text(rows, "|"),
    "aligned": aligned,
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "xlsx": lambda rows: xlsx(typed(rows)),
    "ods": lambda rows: ods(typed(rows)),
    "xls": lambda rows: xls(typed(rows)),
}
HABITS = {
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: text(rows).encode("utf-16-be"),
    "code page": lambda rows: text(rows, ";", "\r\n").encode("cp1252"),
    "old mac": lambda rows: text(rows, end="\r"),
    "quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "sep line": lambda rows: "sep=;\n" + text(rows, ";"),
    "titles": lambda rows: "Spring survey\n# crew: two, by boat\n\n" + text(rows),
    "padded title": lambda rows: text([["Survey", *[""] * (len(rows[0]) - 1)], *rows]),
    "notes below": lambda rows: (
        text(rows) + "\nNote: rain on the last day\nChecked against the sheets\n"
    ),
    "blank rows": lambda rows: text(rows, end="\n\n"),
    "units row": lambda rows: text([rows[0], ["(n)"] * len(rows[0]), *rows[1:]]),
    "empty columns": lambda rows: text([["", *row, "", ""] for row in rows]),
    "row numbers": lambda rows: text([[n or "", *row] for n, row in enumerate(rows)]),
    "shouting": lambda rows: text([[f" {name.upper()} " for name in rows[0]], *rows[1:]]),
    "12.0": lambda rows: text(respelled(rows, counts_as("{:.1f}".format))),
    "12,0": lambda rows: text(respelled(rows, counts_as("{},0".format)), ";"),
    "1,234": lambda rows: text(respelled(rows, counts_as("{:,}".format))),
    "1.234": lambda rows: text(
        respelled(rows, counts_as(lambda n: f"{n:,}".replace(",", "."))), ";"
    ),
    "1 234": lambda rows: text(
        respelled(rows, counts_as(lambda n: f"{n:,}".replace(",", "\u00a0")))
    ),
    **{
        pattern: lambda rows, pattern=pattern: text(respelled(rows, dates_as(pattern)))
        for pattern in (
            "%d-%b",
            "%d-%b-%y",
            "%m/%d/%Y",
            "%d.%m.%Y",
            "%Y%m%d",
            "%B %d, %Y",
            "%Y-%m-%d %H:%M",
        )
    },
}


def answer(data):
    return [(row.estimate, row.lower, row.upper, row.seen) for row in mrcli.estimate(data)]


def saved(content, file):
    return file(content if isinstance(content, bytes) else content.encode(), "saved")


@pytest.mark.parametrize("way", FORMATS | HABITS)
@pytest.mark.parametrize("layout", TABLES)
def test_a_saved_file_reads_like_the_clean_one(layout, way, file):
    rows = [row.split(",") for row in TABLES[layout].split(" / ")]
    assert answer(saved((FORMATS | HABITS)[way](rows), file)) == answer(file(TABLES[layout]))


@settings(max_examples=12)
@given(st.integers(0, 1000), st.lists(st.integers(8, 25), min_size=2, max_size=5))
def test_one_study_in_every_layout_and_format(tmp_path_factory, seed, sizes):
    folder, expected = tmp_path_factory.mktemp("study"), set()
    for layout in ["visits", "log", "catches", "histories"] + ["two-visit"] * (len(sizes) == 2):
        frame = mrcli.simulate_data(60, sizes=sizes, layout=layout, seed=seed).to_frame()
        rows = [list(frame.columns), *frame.astype(str).to_numpy().tolist()]
        expected.add(tuple(answer(frame)))
        for name, write in {"csv": text, **FORMATS}.items():
            content = write(rows)
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
            expected.add(tuple(answer(folder / name)))
        if layout == "log":
            lists = [part[["tag"]] for _, part in frame.groupby("visit")]
            (folder / "a.inp").write_text(
                "".join(f"{h.ch} {h.freq};\n" for h in mrcli.histories(frame))
            )
            expected |= {tuple(answer(lists)), tuple(answer(folder / "a.inp"))}
    assert len(expected) == 1


def test_a_gap_in_aligned_text_is_a_blank_cell(file):
    rows = [["visit", "recaptured", "caught"], ["1", "", "20"], ["2", "5", "15"], ["3", "4", "9"]]
    assert visits_of(saved(aligned(rows), file)) == [(20, 0, 0), (15, 5, 20), (9, 4, 30)]


def test_a_code_page_is_named_and_can_be_chosen(file):
    data = file("site,M,C,R\nŁódź,9,9,3\nb,8,8,2\n".encode("cp1250"))
    assert "encoding" in codes(mrcli.estimate(data))
    assert mrcli.estimate(data, encoding="cp1250")[0].group == {"site": "Łódź"}


def test_sheets(tmp_path):
    table = pd.read_csv(sample("iguana"))
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame(["About these data"]).to_excel(book, sheet_name="Read me")
        table.to_excel(book, sheet_name="North end", index=False)
    assert answer(path) == answer(table)
    with pd.ExcelWriter(path, mode="a", engine="openpyxl") as book:
        table.head(2).to_excel(book, sheet_name="South", index=False)
    assert "--sheet 'North end' or --sheet South" in refusal(path)
    assert [len(visits_of(path, sheet=sheet)) for sheet in ("south", 2)] == [2, 3]
    assert "'Read me', 'North end', 'South'" in refusal(path, sheet="West")


@pytest.mark.parametrize(
    "content, words",
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (b'visit,tag\n1,a\n1,"b\n2,a\n2,b\n', "quotation mark"),
        (b"visit,caught,recaptured\n1,2.000,0\n2,300,15\n", "thousands or a decimal"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00", "not a text file"),
        (gzip.compress(b"visit,tag\n" * 99, mtime=0)[:-9], "cut-short"),
        (b"PK\x03\x04 and no more", "cannot be opened"),
    ],
)
def test_unreadable_files_name_the_cause(content, words, file):
    assert words in refusal(file(content))


def test_a_missing_file_or_a_folder(tmp_path):
    assert "no such file" in refusal(tmp_path / "none.csv") and "folder" in refusal(tmp_path)


@pytest.mark.parametrize("way", ["csv", *FORMATS])
def test_truncated_files_never_give_a_traceback(way, file, mr):
    for layout, table in TABLES.items():
        content = FORMATS.get(way, text)([row.split(",") for row in table.split(" / ")])
        for length in range(0, len(content), max(len(content) // 25, 1)):
            assert mr("estimate", saved(content[:length], file)).code in (0, 1), (layout, length)


@settings(max_examples=300)
@given(
    st.binary(max_size=200) | st.text('01,;\t"\n\r -./#MCRnmvisittag', max_size=80).map(str.encode)
)
def test_random_bytes_never_give_a_traceback(tmp_path_factory, content):
    (path := tmp_path_factory.getbasetemp() / "random").write_bytes(content)
    try:
        assert all(row.error or row.lower >= row.seen for row in mrcli.estimate(path))
    except mrcli.DataError as error:
        assert "random" in str(error) or "limit" in str(error)


def zipped(size):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", " " * size)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "limit, content",
    [
        ("FILE_BYTES", b"visit,tag\n" * 9),
        ("UNPACKED_BYTES", gzip.compress(b"visit,tag\n" * 9, mtime=0)),
        ("UNPACKED_BYTES", zipped(99)),
        ("LINE_BYTES", b"visit,tag\n1," + b"a" * 99),
        ("COLUMNS", b"a," * 30 + b"z\n" + b"1," * 30 + b"0"),
        ("VISITS", b"visit,tag\n" + b"".join(b"%d,a\n" % n for n in range(30))),
        ("HISTORY_CELLS", b"visit,tag\n" + b"".join(b"%d,t%d\n" % (n % 3, n) for n in range(30))),
        ("COUNT", b"M,C,R\n50,9,3"),
    ],
)
def test_past_a_limit(limit, content, file, monkeypatch):
    monkeypatch.setattr(limits, limit, 20)
    assert "limit" in refusal(file(content))
