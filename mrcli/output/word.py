"""Draw a report as a Word document. Its pictures are PNG."""

import io
import zipfile
from collections import Counter
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

from mrcli.core.defaults import VERSION
from mrcli.core.document import Block, Bullets, Code, Document, Picture, Table
from mrcli.core.page import Grid, printable
from mrcli.output import word_tables
from mrcli.output.word_tables import element

# A4, in points.
_SHORT_SIDE, _LONG_SIDE, _MARGIN = 595, 842, 54
_UPRIGHT, _SIDEWAYS = _SHORT_SIDE - 2 * _MARGIN, _LONG_SIDE - 2 * _MARGIN
_TALLEST_PICTURE, _PICTURE_SCALE = _SIDEWAYS - 100, 0.85
_LONGEST_PROPERTY = 255

_BLACK, _BLUE, _GREY = "000000", "1F4E79", "555555"
# Each style's size, colour, boldness, and the space before and after it.
_STYLES = {
    "Normal": (10, _BLACK, False, 0, 6),
    "Title": (18, _BLACK, True, 0, 12),
    "Subtitle": (14, _BLUE, True, 0, 4),
    "Heading 1": (13, _BLUE, True, 16, 6),
    "Caption": (9, _BLACK, False, 6, 6),
    "List Bullet": (10, _BLACK, False, 0, 4),
    "Footer": (8, _GREY, False, 0, 0),
    "Code": (8, _BLACK, False, 0, 6),
}


def render(document: Document) -> bytes:
    writer = _Writer(printable(document.title))
    writer.paragraph(document.title, "Title")
    writer.paragraph(document.headline, "Subtitle")
    writer.paragraph(document.summary)
    if document.warnings:
        writer.paragraph("Warnings", "Heading 1")
        writer.block(Bullets(document.warnings))
    for section in document.sections:
        writer.turn(sideways=_is_wide(section.blocks[0]))
        writer.paragraph(section.title, "Heading 1")
        for block in section.blocks:
            writer.block(block)
    return writer.saved()


def _is_wide(block: Block) -> bool:
    grid = block.grid if isinstance(block, Table) else block
    return isinstance(grid, Grid) and not word_tables.fits(grid, _UPRIGHT)


class _Writer:
    def __init__(self, title: str) -> None:
        self.file: Any = docx.Document()
        self.sideways = self.after_table = False
        self.numbers: Counter[str] = Counter()
        _set_styles(self.file.styles)
        word_tables.add_styles(self.file.styles)
        _set_properties(self.file, title)
        page = self.file.sections[0]
        page.page_width, page.page_height = Pt(_SHORT_SIDE), Pt(_LONG_SIDE)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Pt(_MARGIN)
        page.footer_distance = Pt(_MARGIN / 2)
        footer = page.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
        footer.add_run("Page ")
        _add_field(footer, "PAGE", "1")

    def turn(self, *, sideways: bool) -> None:
        """Start a page that lies the other way, unless this one already lies so."""
        if sideways == self.sideways:
            return
        page, self.sideways, self.after_table = self.file.add_section(), sideways, False
        page.orientation = WD_ORIENT.LANDSCAPE if sideways else WD_ORIENT.PORTRAIT
        page.page_width, page.page_height = page.page_height, page.page_width

    def paragraph(self, text: str, style: str | None = None) -> Any:
        paragraph = self.file.add_paragraph(printable(text), style)
        # Word has no space after a table.
        if self.after_table and style != "Heading 1":
            paragraph.paragraph_format.space_before = Pt(10)
        # A footnote stays with its table.
        if self.after_table and text.startswith("*"):
            for cell in self.file.tables[-1].rows[-1].cells:
                cell.paragraphs[0].paragraph_format.keep_with_next = True
        self.after_table = False
        return paragraph

    def block(self, block: Block) -> None:
        match block:
            case str():
                self.paragraph(block).paragraph_format.keep_with_next = block.endswith(":") or None
            case Bullets():
                for item in block.items:
                    self.paragraph(item, "List Bullet")
            case Code():
                self.paragraph("", "Code").add_run("\n".join(map(printable, block.lines)))
            case Picture():
                self._picture(block)
            case Table():
                self._table(block.grid, block.caption)
            case Grid():
                self._table(block, "")

    def _table(self, grid: Grid, caption: str) -> None:
        self.turn(sideways=self.sideways or _is_wide(grid))
        if caption:
            self._caption("Table", caption).paragraph_format.keep_with_next = True
        elif self.after_table:
            # Word joins two tables that touch.
            self.file.add_paragraph()
        word_tables.add(self.file, grid, _SIDEWAYS if self.sideways else _UPRIGHT)
        self.after_table = True

    def _picture(self, picture: Picture) -> None:
        self.turn(sideways=False)
        paragraph = self.paragraph("")
        paragraph.paragraph_format.keep_with_next = True
        shape = paragraph.add_run().add_picture(io.BytesIO(picture.content))
        scale = min(_PICTURE_SCALE, _UPRIGHT / shape.width.pt, _TALLEST_PICTURE / shape.height.pt)
        shape.width, shape.height = int(shape.width * scale), int(shape.height * scale)
        shape._inline.docPr.set("descr", printable(picture.caption))
        self._caption("Figure", picture.caption)

    def _caption(self, label: str, text: str) -> Any:
        """Numbered by a field, so that Word renumbers it in a longer report."""
        self.numbers[label] += 1
        paragraph = self.paragraph(f"{label} ", "Caption")
        _add_field(paragraph, rf"SEQ {label} \* ARABIC", str(self.numbers[label]))
        paragraph.add_run(f". {printable(text)}")
        return paragraph

    def saved(self) -> bytes:
        """The file without the time of day, so that the same report has the same bytes."""
        dated, undated = io.BytesIO(), io.BytesIO()
        self.file.save(dated)
        with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
            for name in source.namelist():
                target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
        return undated.getvalue()


def _add_field(paragraph: Any, instruction: str, value: str) -> None:
    field = element("fldSimple", instr=instruction)
    field.append(paragraph.add_run(value)._r)
    paragraph._p.append(field)


def _set_styles(styles: Any) -> None:
    styles.add_style("Code", WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    for name, (size, colour, bold, before, after) in _STYLES.items():
        style = styles[name]
        # The template's own fonts, spacing and rules would win over these.
        for unwanted in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            unwanted.getparent().remove(unwanted)
        font, layout = style.font, style.paragraph_format
        font.name = "Courier New" if name == "Code" else "Arial"
        font.size, font.bold, font.color.rgb = Pt(size), bold, RGBColor.from_string(colour)
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.1
        layout.widow_control = True


def _set_properties(file: Any, title: str) -> None:
    """Replace what python-docx's template says of itself."""
    properties = file.core_properties
    properties._element.clear()
    properties.title, properties.language = title[:_LONGEST_PROPERTY], "en"
    properties.comments = f"Made with mrcli {VERSION}"
    links = file.part.package.rels
    for name in [x.rId for x in links.values() if x.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del links[name]
    # Word opens a file of an older mode with "Compatibility Mode" in its title bar.
    for mode in file.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
