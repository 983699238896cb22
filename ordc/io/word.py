"""A Word document built from headings, paragraphs, captioned tables and figures, with python-docx.

All formatting is in named styles, so that a reader can restyle the document or paste from it.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from io import BytesIO
from typing import IO, Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Emu, Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph

from ordc.table import Table
from ordc.text import MINUS, PRODUCT

_LANGUAGE, _TYPEFACE = "en-US", "Arial"
_INK, _MUTED, _ACCENT = "1C2430", "515B69", "164B86"
_TEXT_WIDTH, _TALLEST_FIGURE = Inches(6.5), Inches(7.5)
_ROWS_KEPT_TOGETHER, _CHARACTERS_KEPT_TOGETHER = 12, 900
"""A table within both limits stays on one page. So does a row within the second."""
_LONGEST_PROPERTY = 255
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_STYLES = {  # name: size, space before and space after in points, colour, bold
    "Normal": (10, 4, 4, _INK, False),
    "Title": (20, 0, 3, _INK, True),
    "Subtitle": (10, 0, 8, _MUTED, False),
    "Heading 1": (13, 12, 2, _ACCENT, True),
    "List Bullet": (10, 2, 2, _INK, False),
    "Caption": (9, 8, 4, _INK, True),
    "Footer": (8, 0, 0, _MUTED, False),
    "Figure": (10, 0, 0, _INK, False),
    "Note": (8.5, 4, 6, _MUTED, False),
    "Address": (7, 0, 6, _MUTED, False),
    "Table Text": (8.5, 1.5, 1.5, _INK, False),
    "Table Number": (8.5, 1.5, 1.5, _INK, False),
}
_TABLE_STYLE = f"""
<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="RuledTable">
  <w:name w:val="Ruled Table"/><w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders>
      <w:bottom w:val="single" w:sz="4" w:color="8A93A0"/>
      <w:insideH w:val="single" w:sz="4" w:color="D9DDE3"/>
    </w:tblBorders>
    <w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="E8F0FA"/><w:vAlign w:val="bottom"/></w:tcPr>
  </w:tblStylePr>
</w:style>"""


class WordDocument:
    """US Letter pages with a numbered footer. Every text is taken as plain text."""

    def __init__(self, title: str, subtitle: str, footer: str) -> None:
        self._document = docx.Document()
        self._captions: Counter[str] = Counter()
        self._define_styles()
        # Looking a style up by name for each paragraph would take most of the time of a long table.
        self._style_ids = {style.name: style.style_id for style in self._document.styles}
        self._set_up_pages(footer)
        self._describe(title, subtitle)
        self.paragraph(title, "Title")
        self.paragraph(subtitle, "Subtitle")

    def heading(self, text: str) -> None:
        self.paragraph(text, "Heading 1")

    def paragraph(self, text: str, style: str = "Normal", keep_with_next: bool = False) -> Paragraph:
        paragraph = self._document.add_paragraph(_plain(text), style)
        paragraph.paragraph_format.keep_with_next = keep_with_next or None
        return paragraph

    def bullets(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.paragraph(text, "List Bullet")

    def hyperlink(self, text: str, address: str) -> None:
        """A paragraph that is one link."""
        paragraph = self.paragraph("")
        link = OxmlElement("w:hyperlink")
        link.set(qn("r:id"), paragraph.part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True))
        link.append(paragraph.add_run(_plain(text), "Hyperlink")._r)
        paragraph._p.append(link)

    def figure(self, png: bytes, caption: str, alt_text: str) -> None:
        """A picture under its caption, as wide as the text unless that would make it too tall for a page."""
        self._caption("Figure", caption)
        picture = self.paragraph("", "Figure").add_run().add_picture(BytesIO(png), width=_TEXT_WIDTH)
        if picture.height > _TALLEST_FIGURE:
            picture.width = Emu(picture.width * _TALLEST_FIGURE // picture.height)
            picture.height = _TALLEST_FIGURE
        for side in "TBLR":  # LibreOffice would otherwise indent the picture
            picture._inline.set(f"dist{side}", "0")
        picture._inline.docPr.set("title", _plain(caption))
        picture._inline.docPr.set("descr", _plain(alt_text))

    def table(self, table: Table, widths: Sequence[float], note: str = "", is_last: bool = False) -> None:
        """A table under its name as a caption, and over its `note`. `widths` are the columns' proportions.

        The last table's closing rows stay with what follows, so that the last page is never nearly empty.
        """
        self._caption("Table", table.name)
        grid = self._document.add_table(0, len(table.columns), "Ruled Table")
        grid.autofit = False
        grid._tbl.tblPr.append(_element("w:tblCaption", val=_plain(table.name)[:_LONGEST_PROPERTY]))
        for grid_column, width in zip(grid.columns, widths, strict=True):
            grid_column.width = Emu(int(_TEXT_WIDTH * width / sum(widths)))
        lines = [[column.label for column in table.columns]]
        lines += [[c.show(value) for c, value in zip(table.columns, row, strict=True)] for row in table.rows]
        lengths = [sum(map(len, line)) for line in lines]
        is_short = len(table.rows) <= _ROWS_KEPT_TOGETHER and sum(lengths) <= _CHARACTERS_KEPT_TOGETHER
        last = len(lines) - 1
        for number, line in enumerate(lines):
            row = grid.add_row()
            if lengths[number] <= _CHARACTERS_KEPT_TOGETHER:
                row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
            if number == 0:
                row._tr.get_or_add_trPr().append(_element("w:tblHeader"))
            # No page has the header alone, or the last row alone.
            stays_with_next = bool(note) if number == last else is_short or number in (0, last - 1)
            stays_with_next |= is_last and sum(lengths[number + 1 :]) <= _CHARACTERS_KEPT_TOGETHER
            for cell, column, text in zip(row.cells, table.columns, line, strict=True):
                paragraph = cell.paragraphs[0]
                paragraph._p.style = self._style_ids["Table Number" if column.format else "Table Text"]
                paragraph.paragraph_format.keep_with_next = stays_with_next or None
                if column.format:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT  # survives pasting without our styles
                    text = re.sub("^-", MINUS, text)
                paragraph.add_run(_plain(text), "Strong" if number == 0 else None)
        if note:
            self.paragraph(note, "Note")

    def save(self, file: IO[bytes]) -> None:
        self._document.save(file)

    def _caption(self, kind: str, text: str) -> None:
        self._captions[kind] += 1
        paragraph = self.paragraph(f"{kind} ", "Caption", keep_with_next=True)
        _add_field(paragraph, f"SEQ {kind} \\* ARABIC", str(self._captions[kind]))
        paragraph.add_run(f". {_plain(text)}")

    def _define_styles(self) -> None:
        styles = self._document.styles
        for name, (size, before, after, color, bold) in _STYLES.items():
            if name not in styles:
                styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
            style = styles[name]
            # The template's theme fonts, letter spacing and rules would override ours.
            for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
                inherited.getparent().remove(inherited)
            font, spacing = style.font, style.paragraph_format
            font.name, font.size, font.bold = _TYPEFACE, Pt(size), bold or None
            font.color.rgb = RGBColor.from_string(color)
            spacing.space_before, spacing.space_after = Pt(before), Pt(after)
            spacing.line_spacing = 1.08 if name in ("Normal", "List Bullet") else 1
            spacing.widow_control = True
        styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        link = styles.add_style("Hyperlink", WD_STYLE_TYPE.CHARACTER, builtin=True).font
        link.underline, link.color.rgb = True, RGBColor.from_string(_ACCENT)
        styles.element.append(parse_xml(_TABLE_STYLE))
        for language in styles.element.xpath("w:docDefaults//w:lang"):
            language.set(qn("w:val"), _LANGUAGE)

    def _set_up_pages(self, footer_text: str) -> None:
        page = self._document.sections[0]
        page.page_width, page.page_height = Inches(8.5), Inches(11)
        page.left_margin = page.right_margin = Inches(1)
        page.top_margin = page.bottom_margin = Inches(0.85)
        stops = self._document.styles["Footer"].paragraph_format.tab_stops
        stops.clear_all()
        stops.add_tab_stop(_TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
        footer = page.footer.paragraphs[0]
        footer.add_run(f"{_plain(footer_text)}\tPage ")
        _add_field(footer, "PAGE", "1")
        # The template is of Word 2010, which later versions open in "compatibility mode".
        for mode in self._document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
            mode.set(qn("w:val"), "15")

    def _describe(self, title: str, subject: str) -> None:
        """Replace the template's properties, and drop its thumbnail."""
        about = self._document.core_properties
        about.title, about.subject = (_plain(text)[:_LONGEST_PROPERTY] for text in (title, subject))
        about.author = about.last_modified_by = PRODUCT
        about.language, about.comments = _LANGUAGE, ""
        about.created = about.modified = datetime.now(UTC)
        parts = self._document.part.package.rels
        for key in [key for key, part in parts.items() if part.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
            del parts[key]


def _plain(text: str) -> str:
    """The text with a space in place of each character that XML cannot hold."""
    return _NOT_IN_XML.sub(" ", text)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _add_field(paragraph: Paragraph, code: str, shown: str) -> None:
    """Append a field that Word keeps up to date. `shown` is its present value."""
    instruction = _element("w:instrText")
    instruction.set(qn("xml:space"), "preserve")
    instruction.text = f" {code} "
    begin, separate, end = (_element("w:fldChar", fldCharType=at) for at in ("begin", "separate", "end"))
    for part in (begin, instruction, separate):
        paragraph.add_run()._r.append(part)
    paragraph.add_run(shown)
    paragraph.add_run()._r.append(end)
