"""From a file, a zip or pasted text to sheets of rows, within limits that are checked before reading."""

import codecs
import csv
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from operator import length_hint
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ordc.errors import InputError
from ordc.io.workbooks import extent
from ordc.io.workbooks.measuring import checked_workbook

TableSource = Path | bytes | str
"""A file, its content, or pasted text. A `str` is never taken for a path."""

TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".zip", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
"""What a file picker should offer. The reader itself goes by a file's content, not by its suffix."""

MAX_UNPACKED = 2_000_000_000
MAX_RATIO = 100
"""An archive may unpack to this many times its size. Real reports reach about 5, and workbooks 10."""
MAX_DEPTH = 3
MAX_MEMBERS = 250_000
MAX_COLUMNS = 2_000
"""The most filled cells in a row."""
MAX_LINE = 100_000
MAX_INNER = 200_000_000
"""The most bytes in a zip or workbook inside a zip, which has to be held in memory."""
TITLE_ROWS = 60
"""The header is sought in this many rows that are not blank."""
NOT_A_TABLE = "not a table"
"""The `form` of the empty sheet that stands for a zip's member that is no table, such as a picture."""
PASTED = "pasted cells"
"""The `form` of text that did not come from a file."""

_MIN_UNPACK_ALLOWANCE = 20_000_000
_CHUNK = 1 << 20
_ZIP, _OLD_EXCEL = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_BLANK_LINE = re.compile(r'\n[ \t,;|"]*+(?![^\n])')
_NOT_TEXT = re.compile(r"[\x00-\x08]|^%PDF-")
_DAMAGED_FILE_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    OSError,
    UnicodeError,
    csv.Error,
)


@dataclass
class Limits:
    """One reading's use of its limits: rows, cells and archive members so far, and bytes left to unpack."""

    max_rows: int
    rows: int = 0
    unpacked: int = 0
    members: int = 0
    cells: int = 0
    max_cells: int = 0

    def check_rows(self, more: int, name: str) -> None:
        if self.rows + more > self.max_rows:
            raise InputError(f"{name} takes the table past the limit of {self.max_rows:,} rows.")

    def load_sheet(self, rows: int, columns: int, name: str) -> None:
        """Count a workbook's sheet, so that many nearly empty ones cannot take minutes."""
        self.cells += rows * columns
        if self.cells > self.max_cells:
            raise extent.too_many_cells(name, extent.cell_name(rows, columns), self.max_cells, True)

    def unpack(self, members: list[zipfile.ZipInfo], name: str) -> None:
        # zipfile never reads past a member's declared size, so the declared sizes can be trusted.
        self.unpacked -= sum(member.file_size for member in members)
        self.members += len(members)
        if self.unpacked < 0:
            raise InputError(
                f"{name} unpacks to more than {MAX_RATIO} times its size or {MAX_UNPACKED / 1e9:g} GB, "
                "which is the limit. Unpack it and give only the files that you need."
            )
        if self.members > MAX_MEMBERS:
            raise InputError(f"{name} holds more than {MAX_MEMBERS:,} files, which is the limit.")


@dataclass(frozen=True)
class TextSheet:
    """Separated text. `stream` stands at its start, with every line ending as a newline."""

    name: str
    form: str
    stream: IO[str]
    lines: int


@dataclass(frozen=True)
class CellSheet:
    """A workbook's sheet. `rows` starts at its row 1."""

    name: str
    form: str
    rows: Iterator[list[Any]]
    lines: int


Sheet = TextSheet | CellSheet


@contextmanager
def report_file_errors(name: str) -> Iterator[None]:
    """Turn a failure to open or unpack the file `name` into an `InputError`."""
    try:
        yield
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"{name} cannot be opened: {str(error.strerror).lower()}.") from None
    except _DAMAGED_FILE_ERRORS:
        raise InputError(f"{name} is damaged or cut short. Download or save it again.") from None


def loaded_if_pipe(source: TableSource, name: str) -> TableSource:
    """The source, or its bytes if it is a pipe, which can be read only once."""
    if isinstance(source, Path) and not os.path.isfile(source):
        with report_file_errors(name):
            return source.read_bytes()
    return source


def refuse_pdf(start: bytes, name: str) -> None:
    """Refuse a file that starts as a PDF does."""
    if re.match(rb"(\xef\xbb\xbf)?\s*%PDF-", start):
        raise InputError(
            f"{name} is a PDF, which cannot be read. Copy its table into a spreadsheet, and save that as CSV "
            "or Excel."
        )


def sheets(
    source: TableSource, name: str, limits: Limits, advance: Callable[[float], None]
) -> Iterator[Sheet]:
    """Every sheet in the source, in order. `advance` is called with each one's share of the source."""
    pasted = isinstance(source, str)
    source = loaded_if_pipe(source, name)
    if isinstance(source, str):
        source = source.encode(errors="replace")
    with (
        report_file_errors(name),
        source.open("rb") if isinstance(source, Path) else io.BytesIO(source) as file,
    ):
        size = file.seek(0, os.SEEK_END)
        limits.unpacked = min(MAX_UNPACKED, max(_MIN_UNPACK_ALLOWANCE, MAX_RATIO * size))
        limits.members = 0
        limits.cells, limits.max_cells = 0, extent.cells_allowed(size)
        for sheet, share in _sheets(file, name, limits, depth=0):
            advance(share)
            if pasted and isinstance(sheet, TextSheet):
                sheet = TextSheet(name, PASTED, sheet.stream, sheet.lines)
            yield sheet


def _sheets(file: IO[bytes], name: str, limits: Limits, depth: int) -> Iterator[tuple[Sheet, float]]:
    file.seek(0)
    start = file.read(4096)
    if not depth:
        refuse_pdf(start, name)
    if start.startswith(_OLD_EXCEL):
        yield from _workbook(file, None, name, limits)
    elif start.startswith(_ZIP):
        with report_file_errors(name), zipfile.ZipFile(file) as archive:
            limits.unpack(archive.infolist(), name)
            if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                yield from _members(archive, name, limits, depth + 1)
            else:
                yield from _workbook(file, archive, name, limits)
    elif sheet := _text(file, start, name, limits):
        yield sheet, 1.0
    elif depth:
        yield CellSheet(name, NOT_A_TABLE, iter(()), 0), 1.0
    else:
        raise InputError(f"{name} is not a table. Give a CSV file, an Excel workbook, or a zip of them.")


def check_width(columns: int, name: str) -> None:
    """Refuse a table with too many filled columns, before its header is sought among them."""
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{name} has more than {MAX_COLUMNS:,} columns, which is the limit. Keep only the columns that "
            "you need. If the table runs across the page, transpose it."
        )


def row_too_long(where: str) -> InputError:
    return InputError(f"{where} has a row of more than {MAX_LINE:,} characters, which is the limit.")


def is_clutter(path: str) -> bool:
    """Whether a file in a zip or a folder is hidden, or was left there by Excel or the operating system."""
    return bool(re.search(r"(^|/)(__MACOSX/|\.[^./]|~\$|Thumbs\.db$|desktop\.ini$)", path))


def _members(
    archive: zipfile.ZipFile, name: str, limits: Limits, depth: int
) -> Iterator[tuple[Sheet, float]]:
    if depth > MAX_DEPTH:
        raise InputError(f"{name} has zips nested more than {MAX_DEPTH} deep, which is the limit.")
    members = [
        member
        for member in sorted(archive.infolist(), key=lambda member: member.filename)
        if not member.is_dir() and not is_clutter(member.filename)
    ]
    total = sum(member.file_size for member in members) or 1
    for member in members:
        inner = PurePosixPath(member.filename).name[-120:]
        if member.flag_bits & 1:
            raise InputError(f"{name} needs a password. Unpack it and give the files.")
        with report_file_errors(f"{inner} in {name}"), archive.open(member) as stream:
            whole = member.file_size < _CHUNK or stream.read(4).startswith((*_ZIP, _OLD_EXCEL))
            if whole and member.file_size > MAX_INNER:
                raise InputError(f"{inner} in {name} is above {MAX_INNER // 10**6} MB. Unpack it first.")
            stream.seek(0)
            for sheet, share in _sheets(io.BytesIO(stream.read()) if whole else stream, inner, limits, depth):
                yield sheet, share * member.file_size / total


def _encodings(start: bytes) -> list[tuple[str, str]]:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return [("utf-32", "UTF-32")]
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return [("utf-16", "UTF-16")]
    for offset, codec in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > 0.4 * len(start):
            return [(codec, "UTF-16")]
    return [("utf-8-sig", "UTF-8"), ("cp1252", "Windows-1252")]


def _text(file: IO[bytes], start: bytes, name: str, limits: Limits) -> TextSheet | None:
    """One quick pass settles the encoding and the number of rows. None if the file is not text."""
    for codec, label in _encodings(start):
        file.seek(0)
        stream = io.TextIOWrapper(file, codec, errors="replace" if codec == "cp1252" else "strict")
        try:
            lines = _count_lines(stream, name, limits)
        except UnicodeError:
            lines = None
        if lines is not None:
            stream.seek(0)
            return TextSheet(name, f"{label} text", stream, lines)
        stream.detach()
    return None


def _count_lines(stream: IO[str], name: str, limits: Limits) -> int | None:
    lines, has_quotes = 0, False
    while chunk := stream.read(_CHUNK):
        if not lines and _NOT_TEXT.search(chunk[:4096]):
            return None
        chunk = f"\n{chunk}{stream.readline(MAX_LINE + 1)}".removesuffix("\n")
        if not lines:
            check_width(max(map(_width, chunk.split("\n", 10 * TITLE_ROWS)[: 10 * TITLE_ROWS])), name)
        if _has_long_line(chunk):
            raise row_too_long(name)
        lines += chunk.count("\n") - len(_BLANK_LINE.findall(chunk))
        has_quotes |= '"' in chunk
        if not has_quotes:
            limits.check_rows(lines - TITLE_ROWS - 1, name)
    if limits.rows + lines > limits.max_rows:
        stream.seek(0)
        if not any(line.count('"') % 2 for line in stream):  # or else a row may take several lines
            limits.check_rows(lines - TITLE_ROWS - 1, name)
    return lines


def _width(line: str) -> int:
    """The filled cells in a line under its commonest separator; 0 if it is too short to pass the limit."""
    if len(line) <= 2 * MAX_COLUMNS:
        return 0
    line = re.sub(r'"[^"]+"', "x", line)
    separator = max("\t;,|", key=line.count)
    return sum(bool(cell.strip(' "')) for cell in line.split(separator if separator in line else " "))


def _has_long_line(text: str) -> bool:
    start = 0
    while len(text) - start > MAX_LINE:
        start = text.rfind("\n", start, start + MAX_LINE + 1) + 1
        if not start:
            return True
    return False


def _workbook(
    file: IO[bytes], archive: zipfile.ZipFile | None, name: str, limits: Limits
) -> Iterator[tuple[Sheet, float]]:
    """The sheets of a workbook. `archive` is the same file as a zip, which every kind but .xls is."""
    from python_calamine import CalamineWorkbook

    with _report_workbook_errors(name):
        file = checked_workbook(file, archive, name)
        with CalamineWorkbook.from_filelike(file) as book:
            titles = book.sheet_names
            extent.check_sheet_count(len(titles), name)
            for title in titles:
                sheet = book.get_sheet_by_name(title)
                label = f'{name}, sheet "{title}"' if len(titles) > 1 else name
                last_row, last_column = sheet.end or (-1, -1)
                limits.load_sheet(last_row + 1, last_column + 1, label)
                rows, height = _checked_rows(sheet, label), sheet.height
                del sheet
                with closing(rows):  # frees this sheet before the next is loaded
                    yield CellSheet(label, "a workbook", rows, height), 1 / len(titles)


def _checked_rows(sheet: Any, name: str) -> Generator[list[Any], None, None]:
    """A sheet's rows, each within the limits on a row."""
    with _report_workbook_errors(name):
        for number, row in enumerate(sheet.iter_rows() if sheet.height else (), start=1):
            if len(row) > MAX_COLUMNS:
                check_width(len(row) - row.count(""), name)
            if sum(map(length_hint, filter(None, row))) > MAX_LINE:  # only text has a length
                longest = max(range(len(row)), key=lambda at: length_hint(row[at]))
                column = sheet.end[1] - len(row) + longest + 2
                raise row_too_long(f"{name}, at cell {extent.cell_name(number, column)},")
            yield row


@contextmanager
def _report_workbook_errors(name: str) -> Iterator[None]:
    from python_calamine import CalamineError, PasswordError

    try:
        yield
    except PasswordError:
        raise extent.needs_password(name) from None
    except BaseException as error:
        is_panic = type(error).__name__ == "PanicException"  # Rust's; it has no class to import
        if is_panic or isinstance(error, CalamineError | extent.DamagedWorkbook):
            raise InputError(f"{name} is damaged, or is not a workbook. Download or save it again.") from None
        raise
