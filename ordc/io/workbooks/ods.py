"""Measure the sheets of an .ods file (OpenDocument 1.3)."""

import io
import re
import zipfile
from collections.abc import Iterable
from typing import IO

from ordc.errors import InputError
from ordc.io.workbooks.extent import (
    MAX_SHEETS,
    MAX_TEXT,
    DamagedWorkbook,
    Extent,
    cell_name,
    check_sheet_count,
    needs_password,
)
from ordc.io.workbooks.parts import cut_before, parse_xml, read_chunks

_MANIFEST = "META-INF/manifest.xml"
_ROW = b"<table:table-row"
_REPEAT = re.compile(rb'(rows-repeated|columns-repeated|text:c)(?:="([0-9]{1,10})")?')
_VALUES = frozenset(
    {"table:formula", "office:value", *(f"office:{k}-value" for k in ("string", "date", "time", "boolean"))}
)


_BLANKS = re.compile(
    rb'(?:<table:(?:covered-)?table-cell(?: table:(?!formula)[\w-]++="[^"<]*+")*+ ?/>\s*+){2,}+'
    rb"(</table:table-row>)?"
)
_CELL_MARKUP = re.compile(rb'<table:table-cell(?: (?!office:string|table:formula)[\w:-]++="[^"<]*+")*+')
_BLANKS_KEPT = 1_000_000
"""A file with more empty cells than this after its rows' last values is trimmed before it is loaded."""
_COPY_BYTES = 40
"""A repeated cell counts as this much text besides its own: about what it would take if written out."""
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
"""python-calamine drops what lies beyond these without a word."""


def checked(file: IO[bytes], archive: zipfile.ZipFile, book: Extent) -> IO[bytes]:
    """The file, or a copy with the same values that takes less memory. Raises `InputError` past a limit."""
    if _MANIFEST in archive.namelist() and b":encryption-data" in archive.read(_MANIFEST):
        raise needs_password(book.file_name)
    if _surely_fits(_content(archive), book, _BLANKS_KEPT):
        return file
    copy = _without_trailing_blanks(archive)
    with zipfile.ZipFile(copy) as trimmed:
        if not _surely_fits(_content(trimmed), book, book.max_cells):
            _parse(_content(trimmed), book)
    return copy


def _content(archive: zipfile.ZipFile) -> Iterable[bytes]:
    return read_chunks(archive, archive.getinfo("content.xml"))


def _without_trailing_blanks(archive: zipfile.ZipFile) -> IO[bytes]:
    """python-calamine stores all of a row's empty cells but the last run, and formats make many runs."""

    def trim(blanks: re.Match[bytes]) -> bytes:
        return b"<table:table-cell/>" + blanks[1] if blanks[1] else blanks[0]

    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as trimmed:
        for name in {"mimetype", _MANIFEST}.intersection(archive.namelist()):
            with archive.open(name) as part:
                trimmed.writestr(name, part.read(MAX_TEXT))
        with trimmed.open("content.xml", "w") as content:
            rest = b""
            for chunk in _content(archive):
                xml = rest + chunk
                cut = xml.rfind(_ROW)
                xml, rest = (xml[:cut], xml[cut:]) if cut > 0 else (xml, b"")
                content.write(_BLANKS.sub(trim, xml))
            content.write(_BLANKS.sub(trim, rest))
    return copy


def _surely_fits(chunks: Iterable[bytes], book: Extent, max_blanks: int) -> bool:
    """Whether all sheets fit, even if each were as wide as the widest and most markup were text.

    `max_blanks` bounds the repeated empty cells that would be stored to the right of the rows' last values.
    """
    rows = blank_rows = columns = stored = blanks = text = sheets = 0
    for xml in cut_before(_ROW, chunks):
        if not xml or b"<!" in xml:
            return False
        sheets += xml.count(b"<table:table ") + xml.count(b"<table:table>")
        if text + len(xml) > book.max_text // 2:
            text -= sum(map(len, _CELL_MARKUP.findall(xml)))
        stored += xml.count(b"table-cell") - xml.count(b"</table:table-cell>")
        for row in xml.split(_ROW)[xml.startswith(_ROW) :]:
            last_value = max(row.rfind(b"value"), row.rfind(b"formula"))
            last_cell = row.find(b"<", last_value) % (len(row) + 1) if last_value >= 0 else 0
            width = row.count(b"<table:", 0, last_cell)
            height, copies, size = 1, 1, len(row)
            if b"-repeated" in row or b"text:c" in row:
                last_run = row.rfind(b"<table:table-cell")
                for repeat in _REPEAT.finditer(row):
                    if not repeat[2]:
                        return False
                    if repeat[1] == b"text:c":
                        size += int(repeat[2])
                    elif repeat[1] == b"rows-repeated":
                        height = max(height, int(repeat[2]))
                    elif repeat.start() < last_cell:
                        width, copies = width + int(repeat[2]), max(copies, int(repeat[2]))
                    elif repeat.start() < last_run or row.find(b"<table:covered", repeat.end()) > 0:
                        blanks += int(repeat[2])
            if width:
                rows, blank_rows, columns = rows + blank_rows + height, 0, max(columns, width)
                text += size * copies * height
            else:
                blank_rows, text = blank_rows + height, text + size
            if (
                b"</table:table>" in row
                and b'"' not in row[: row.find(b"</table:table>")].rpartition(b">")[2]
            ):
                blank_rows = 0
        cells = max(rows * columns, stored + blanks)
        if cells > book.max_cells or blanks > max_blanks or text > book.max_text or sheets > MAX_SHEETS:
            return False
    return rows <= _LAST_ROW and columns <= _LAST_COLUMN


def _parse(chunks: Iterable[bytes], extent: Extent) -> None:
    """Empty rows cost nothing until a filled one follows, nor does a row's last run of empty cells."""
    sheets = row = column = height = width = size = open_cells = blanks = 0
    filled = False

    def count(attributes: dict[str, str], key: str) -> int:
        if (number := int(attributes.get(key, 1))) < 0:
            raise DamagedWorkbook
        return number

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal extent, sheets, row, column, height, width, size, open_cells, filled, blanks
        if tag in ("table-cell", "covered-table-cell"):
            open_cells += 1
            if open_cells == 1:
                if blanks:
                    extent.add_blanks(blanks, cell_name(row, column))
                width = count(attributes, "table:number-columns-repeated")
                column += width
                size = len(attributes.get("office:string-value", "") + attributes.get("table:formula", ""))
                is_text = attributes.get("office:value-type") == "string"
                filled = is_text or not _VALUES.isdisjoint(attributes)
                blanks = 0 if filled else width
        elif open_cells:
            size += count(attributes, "text:c") if tag == "s" else 0
        elif tag == "table-row":
            height = count(attributes, "table:number-rows-repeated")
            row, column, blanks = row + height, 0, 0
        elif tag == "table":
            sheets, row = sheets + 1, 0
            check_sheet_count(sheets, extent.file_name)
            extent = extent.following(attributes.get("table:name", ""))

    def end(tag: str) -> None:
        nonlocal open_cells
        if tag in ("table-cell", "covered-table-cell"):
            open_cells -= 1
            if filled and not open_cells:
                copies = max(width, 1) * max(height, 1)
                extent.add(row, column, size * copies + _COPY_BYTES * (copies - 1), copies)
                if row > _LAST_ROW or column > _LAST_COLUMN:
                    raise InputError(
                        f"{extent.name} reaches {cell_name(row, column)}, and a sheet is read only as far as "
                        f"{cell_name(_LAST_ROW, _LAST_COLUMN)}. Save the table as CSV."
                    )

    def text(piece: str) -> None:
        nonlocal size
        size += len(piece)
        if size > extent.max_text:
            extent.add(max(row, 1), max(column, 1), size, count=0)

    parse_xml(chunks, start, end, text)
