import shlex
import subprocess
import sys

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import mrcli
from mrcli.core.document import Sheet, Workbook
from mrcli.core.page import Column
from mrcli.output import excel
from tests.support import sample

LAKES = "lake,M,C,R / L10,100,80,20 / L9,50,40,0"


def rows_of(path, sheet="Results"):
    return CalamineWorkbook.from_path(str(path)).get_sheet_by_name(sheet).to_python()


def records(path, sheet="Results"):
    head, *rows = rows_of(path, sheet)
    return [dict(zip(head, row, strict=True)) for row in rows]


def written(tmp_path, *columns):
    (tmp_path / "a.xlsx").write_bytes(excel.render(Workbook("A & B", [Sheet("Results", columns)])))
    return tmp_path / "a.xlsx"


def test_the_table_holds_numbers_in_full_and_shows_few_digits(file, mr, tmp_path):
    path = tmp_path / "a.xlsx"
    assert mr("estimate", file(LAKES), "--by", "lake", "-o", path).code == 0
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Results", "Warnings", "How the data were read", "All fields"]
    unbounded, chapman, *_ = records(path)
    assert (unbounded["lake"], unbounded["Estimate, upper 95%"]) == ("L9", "unbounded")
    assert chapman["Estimate"] == pytest.approx(101 * 81 / 21 - 1, rel=1e-14)
    sheet = book["Results"]
    assert sheet.cell(3, list(chapman).index("Estimate") + 1).number_format == "#,##0"
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("B2", "$1:$1")
    assert ("L9", "no-recaptures") in [(x["Group"], x["Code"]) for x in records(path, "Warnings")]
    fields = mrcli.estimate(file(LAKES), by="lake").to_frame().columns
    assert rows_of(path, "All fields")[0] == list(fields)


@pytest.mark.parametrize(
    "command",
    [
        "estimate --marked 148 --caught 82 --recaptured 39",
        "estimate TAGS --all",
        "estimate TAGS --open",
        "ci TAGS --level 90",
        "check TAGS",
        "models TAGS",
        "summarize TAGS",
        "summarize TAGS --histories",
        "summarize TAGS --suggest",
        "report TAGS",
        "compare LAKES --over lake",
        "plan --N-guess 1000",
        "simulate estimators --N 200 --sizes 50,50 --reps 200",
        "simulate dispersal --N 100 --q-expanded 0.3 --max-move 60 --reps 100",
    ],
)
def test_every_workbook_holds_the_command_that_makes_it_again(command, file, mr, tmp_path):
    path, data = tmp_path / "a.xlsx", {"TAGS": sample("simulated_tag_log"), "LAKES": file(LAKES)}
    assert mr(*(data.get(word, word) for word in command.split()), "-o", path).code == 0
    assert any(isinstance(cell, float) for cell in rows_of(path)[1])
    [about] = [x for x in openpyxl.load_workbook(path).sheetnames if x.startswith("How")]
    facts, first = dict(rows_of(path, about)), records(path)
    assert mrcli.__version__ in facts["Version"]
    path.unlink()
    assert mr(*shlex.split(facts["Command"])[1:]).code == 0
    assert records(path) == first


def test_a_recipe_is_copied_in_and_the_bytes_repeat(file, mr, tmp_path):
    data, recipe, path = file(LAKES), tmp_path / "a.mr.toml", tmp_path / "a.xlsx"
    recipe.write_text('format = 1\nby = ["lake"]\n')
    mr("estimate", data, "--recipe", recipe, "-o", path)
    first = path.read_bytes()
    assert ["", 'by = ["lake"]'] in rows_of(path, "How the data were read")
    mr("estimate", data, "--recipe", recipe, "-o", path)
    assert path.read_bytes() == first


def test_each_lists_completeness_has_a_sheet(file, mr, tmp_path):
    mr("estimate", file("a,b,n / 1,1,20 / 1,0,80 / 0,1,60"), "--lists", "-o", tmp_path / "a.xlsx")
    assert [x["listed"] for x in records(tmp_path / "a.xlsx", "Lists")] == [100, 80]


def test_a_simulated_workbook_reads_as_its_csv_does(mr, tmp_path):
    for name in ("a.xlsx", "a.csv"):
        mr("simulate", "data", "--N", 200, "--sizes", "50,50,50", "-o", tmp_path / name)
    assert mrcli.estimate(tmp_path / "a.xlsx").rows == mrcli.estimate(tmp_path / "a.csv").rows


def test_text_stays_text(tmp_path):
    texts = ["=1+1", "{=A1}", "007", "1e5", "TRUE", "https://example.org", "<r>&</r>", " a\nb "]
    texts += ["a\x1bb", "_x0041_"]
    path = written(tmp_path, Column("=A2", texts))
    assert [cell for [cell] in rows_of(path)] == ["=A2", *texts]
    cells = openpyxl.load_workbook(path).active["A"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_what_a_cell_cannot_hold_is_said(tmp_path):
    path = written(tmp_path, Column("a", ["🐟" * 20_000, "x" * 32_767, "\udcff", float("nan")]))
    [long], [longest_whole], *others = rows_of(path)[1:]
    assert long.endswith("too long for a cell]") and len(long.encode("utf-16-le")) <= 2 * 32_767
    assert longest_whole == "x" * 32_767 and others == [["\\udcff"], ["undefined"]]


def test_too_many_rows_are_refused(tmp_path):
    with pytest.raises(mrcli.DataError, match=r"1,048,576 rows.*\.csv"):
        written(tmp_path, Column("a", [1] * 1_048_576))


@pytest.mark.parametrize("command", ["estimate", "report"])
def test_a_workbook_that_was_read_is_not_written_over(command, mr, tmp_path):
    path = tmp_path / "a.xlsx"
    mr("simulate", "data", "--N", 200, "--sizes", "50,50", "-o", path)
    before, run = path.read_bytes(), mr(command, path, "-o", path)
    assert run.code == 2 and "is an input" in run.err and path.read_bytes() == before


def test_a_web_page_loads_neither_library(tmp_path):
    script = (
        "import sys, mrcli; mrcli.report(sys.argv[1], sys.argv[2]);"
        "sys.exit(bool({'docx', 'xlsxwriter'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script, sample("quail"), tmp_path / "a.html"], check=True)
