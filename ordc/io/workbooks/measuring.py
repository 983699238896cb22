"""Find a workbook's sheets by its content, and have each measured by the rules of its format."""

import os
import re
import struct
import zipfile
from array import array
from collections.abc import Sequence
from functools import partial
from typing import IO
from xml.parsers import expat

from ordc.errors import InputError, quoted
from ordc.io.workbooks import ods, xls, xlsb, xlsx
from ordc.io.workbooks.extent import (
    MAX_TEXT,
    DamagedWorkbook,
    Extent,
    check_sheet_count,
    needs_password,
)
from ordc.io.workbooks.parts import base_name, parse_xml, read_chunks

_SHARED_PART = re.compile(r"(sharedstrings|styles|workbook|manifest|meta|core|app)\.(xml|bin)$|\.rels$")


def checked_workbook(file: IO[bytes], archive: zipfile.ZipFile | None, name: str) -> IO[bytes]:
    """The workbook, fit to be opened. `archive` is the same file as a zip, if it is one.

    Raises `InputError` past a limit, or `DamagedWorkbook`.
    """
    book = Extent(name, file.seek(0, os.SEEK_END))
    try:
        if archive is None:
            xls.measure(file, book)
        else:
            _check_zipped(archive, book)
            if "content.xml" in archive.namelist():
                file = ods.checked(file, archive, book)
    except InputError:
        raise
    except (
        expat.ExpatError,
        struct.error,
        LookupError,
        ValueError,
        OverflowError,
        RecursionError,
        StopIteration,
    ):
        raise DamagedWorkbook from None
    file.seek(0)
    return file


def _check_zipped(archive: zipfile.ZipFile, book: Extent) -> None:
    name = book.file_name
    if any(part.flag_bits & 1 for part in archive.infolist()):
        raise needs_password(name)
    titles, strings = _find_excel_sheets(archive, name)
    for part in archive.infolist():
        read, base = partial(read_chunks, archive, part), base_name(part.filename)
        if base in titles and base.endswith(".bin"):
            xlsb.measure(read(), book.sheet(titles[base]), strings)
        elif base in titles:
            xlsx.measure(read, book.sheet(titles[base]), strings)
        elif base == "content.xml" and part.filename != base and "content.xml" not in archive.namelist():
            raise DamagedWorkbook  # python-calamine might take it for the sheets of an .ods file


def _find_excel_sheets(archive: zipfile.ZipFile, name: str) -> tuple[dict[str, str], Sequence[int]]:
    """The title of each sheet by the name of its part, and the length of each shared string."""
    parts: dict[str, str] = {}
    titles: dict[str, str] = {}
    sheet_parts: set[str] = set()
    strings: Sequence[int] = array("q")

    def start(tag: str, attributes: dict[str, str]) -> None:
        target = attributes.get("Target", "")
        if tag == "Relationship" and (attributes.get("Type", "").endswith("sheet") or "sheets/" in target):
            parts[attributes.get("Id", "")] = base_name(target)
            sheet_parts.add(base_name(target))
        elif tag == "sheet":
            link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
            if link in titles:
                raise DamagedWorkbook
            titles[link] = attributes.get("name", "")
        check_sheet_count(max(len(titles), len(sheet_parts)), name)

    for part in archive.infolist():
        if not _SHARED_PART.search(base := base_name(part.filename)):
            continue
        if part.file_size > MAX_TEXT:
            raise InputError(
                f"{name} has more than {MAX_TEXT / 1e6:g} MB of text or styles in its part {quoted(base)}, "
                "which is the limit. Save the table alone as CSV."
            )
        chunks = read_chunks(archive, part)
        if base.startswith("workbook") and not base.endswith(".bin"):
            parse_xml(chunks, start)
        elif base == "sharedstrings.xml":
            strings = xlsx.string_lengths(b"".join(chunks), name)
        elif base == "sharedstrings.bin":
            strings = xlsb.string_lengths(chunks, name)
        elif base.endswith(".bin"):
            sum(1 for _ in xlsb.records(chunks))  # each record's declared size must be true
        else:
            sum(map(len, chunks))  # the part's declared size must be true
    if len(set(parts.values())) < len(parts):
        raise DamagedWorkbook
    titled = {parts[link]: title for link, title in titles.items() if link in parts}
    return dict.fromkeys(sheet_parts, "") | titled, strings
