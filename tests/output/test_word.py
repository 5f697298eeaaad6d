import html
import io
import re
import zipfile

import docx
import pytest
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH

import mrcli
from mrcli.core.document import Bullets, Code, Document, Section, Table
from mrcli.core.page import Grid
from mrcli.output import word
from tests.support import sample


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    for name in ("a.docx", "a.html"):
        mrcli.report(sample("simulated_tag_log"), folder / name, title="Mill Creek")
    return docx.Document(folder / "a.docx"), (folder / "a.html").read_text("utf-8")


def drawn(*blocks, text="a"):
    return word.render(Document(text, text, text, [text], [Section(text, blocks)]))


def test_it_has_the_headings_and_the_cells_of_the_web_page(reports):
    file, page = reports
    headings = [x.text for x in file.paragraphs if x.style.name == "Heading 1"]
    assert headings == re.findall("<h2>(.*)</h2>", page)
    cells = [cell.text for table in file.tables for row in table.rows for cell in row.cells]
    assert cells == list(map(html.unescape, re.findall("<t[dh] [^>]*>(.*?)</t[dh]>", page)))
    assert (file.core_properties.title, file.core_properties.author) == ("Mill Creek", "")


def test_figures_have_captions_and_alt_text_and_pages_have_numbers(reports):
    file, page = reports
    described = file.element.xpath("//wp:docPr/@descr")
    assert described == list(map(html.unescape, re.findall("<figcaption>(.*)</figc", page)))
    numbers = file.element.xpath("//w:fldSimple[contains(@w:instr, 'SEQ Figure')]//w:t/text()")
    assert numbers == ["1", "2"]
    assert file.sections[0].footer._element.xpath("//w:fldSimple/@w:instr") == ["PAGE"]


def test_a_table_repeats_its_head_and_keeps_its_rows_whole():
    grid = Grid(("Site", "Fish"), "lr", [("a", "1"), ("Total", "1")], frozenset([1]))
    [table] = docx.Document(io.BytesIO(drawn(grid))).tables
    assert [len(row._tr.xpath(".//w:tblHeader")) for row in table.rows] == [1, 0, 0]
    assert all(row._tr.xpath(".//w:cantSplit") for row in table.rows)
    numbers = [cell.paragraphs[0] for cell in table.columns[1].cells]
    assert {x.alignment for x in numbers} == {WD_ALIGN_PARAGRAPH.RIGHT}
    assert [bool(x.runs[0].bold) for x in numbers] == [True, False, True]


@pytest.mark.parametrize("columns, sideways", [(5, False), (14, True), (40, True)])
def test_a_wide_table_turns_the_page_and_stays_within_it(columns, sideways):
    grid = Grid(["Fish"] * columns, "r" * columns, [["1,234,567"] * columns])
    file = docx.Document(io.BytesIO(drawn(grid)))
    page = file.sections[-1]
    assert (page.orientation == WD_ORIENT.LANDSCAPE) is sideways
    room = page.page_width - page.left_margin - page.right_margin
    assert sum(column.width for column in file.tables[0].columns) / room < 1.002


def test_text_that_xml_forbids_is_spelled_out():
    text, shown = "<w:b/>&\x00\x1b\udcff\uffff" * 40, r"<w:b/>&\x00\x1b\udcff\uffff" * 40
    table = Table(Grid([text], "w", [[text]]), text)
    file = docx.Document(io.BytesIO(drawn(text, Bullets([text]), Code([text]), table, text=text)))
    assert file.paragraphs[0].text == file.tables[0].cell(1, 0).text == shown


def test_the_file_holds_no_time():
    with zipfile.ZipFile(io.BytesIO(drawn("a"))) as file:
        assert {part.date_time[0] for part in file.infolist()} == {1980}
        assert b"dcterms:created" not in file.read("docProps/core.xml")
    assert drawn("a") == drawn("a")
