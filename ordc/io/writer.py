"""Tables as CSV and Excel files. Numbers stay numbers, and text never becomes a formula.

Rows are read once, in order, and never held together, so a lazy table of any length takes little memory.
"""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import chain, islice
from tempfile import TemporaryDirectory
from typing import IO, Any

import numpy as np

from ordc import progress
from ordc.io.sheet_rows import PlainRows
from ordc.table import Column, Table
from ordc.text import printable

SHEET_ROWS = 1_048_575
"""Excel's limit, less the header. A longer table continues on further sheets."""

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_PACKING = "Compressing the workbook"
_CHUNK_ROWS = 5000
_ROWS_MEASURED = 200
_WIDEST = 70  # characters; longer text wraps


def csv_chunks(table: Table) -> Iterator[str]:
    """The table as CSV text, some thousands of rows at a time, under its columns' keys.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    rows = chain([[column.key for column in table.columns]], _rows(table))
    while chunk := [[_csv_cell(value) for value in row] for row in islice(rows, _CHUNK_ROWS)]:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(chunk)
        yield text.getvalue()


def write_csv(table: Table, file: IO[bytes]) -> None:
    """UTF-8. If it opens with more than ASCII it gets a byte-order mark, which Excel needs to read it."""
    for number, text in enumerate(csv_chunks(table)):
        file.write(text.encode("utf-8" if number or text.isascii() else "utf-8-sig", "replace"))


def write_xlsx(tables: Iterable[Table], file: IO[bytes], title: str = "") -> None:
    """A workbook with a sheet for each table. A header is its column's key, with the label as a comment."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with TemporaryDirectory(prefix="ordc-", ignore_cleanup_errors=True) as scratch:
        book = Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        book.set_properties({"title": printable(title)[:255]})
        for table in tables:
            rows = _rows(table)
            for _ in range(max(1, math.ceil(len(table.rows) / SHEET_ROWS))):
                _add_sheet(book, table, islice(rows, SHEET_ROWS))
        progress.report(_PACKING)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError behind it
        progress.report(_PACKING, 1)


def _rows(table: Table) -> Iterator[Sequence[Any]]:
    """The rows, with reports of progress if they are many."""
    if len(table.rows) <= _CHUNK_ROWS:
        return iter(table.rows)
    return progress.tracked("Writing the table", table.rows, every=_CHUNK_ROWS // 5)


def _plain(value: Any) -> Any:
    """A cell as one of Python's own types, or None for no value."""
    if isinstance(value, np.datetime64):
        return value.astype("datetime64[us]").item()
    if isinstance(value, np.generic):
        value = value.item()
    return None if value != value else value


def _csv_cell(value: Any) -> Any:
    if type(value) is not float:
        value = _plain(value)
    if isinstance(value, float):
        return format(value + 0.0, ".15g") if value == value else ""  # 15 digits drop binary noise
    if isinstance(value, str):
        text = value.replace("\r\n", "\n").replace("\r", "\n")  # a bare return would start a new row
        return f"'{text}" if _FORMULA.match(text) else text
    return str(value).lower() if isinstance(value, bool) else value


def _add_sheet(book: Any, table: Table, rows: Iterator[Sequence[Any]]) -> None:
    sheet = book.add_worksheet(_sheet_name(table.name, {name.lower() for name in book.sheetnames}))
    header = book.add_format({"bold": True, "bottom": 1})
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    time = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
    numbers = [book.add_format({"num_format": _number_format(column)}) for column in table.columns]
    first_rows = list(islice(rows, _ROWS_MEASURED))
    for index, column in enumerate(table.columns):
        widest = max([len(column.key), *(len(column.show(row[index])) for row in first_rows)])
        sheet.set_column(index, index, min(widest, _WIDEST) + 3)
        sheet.write_string(0, index, column.key, header)
        if column.label.lower() != column.key.lower():
            sheet.write_comment(0, index, printable(column.label))
    sheet.freeze_panes(1, 0)
    plain_rows = PlainRows(sheet, numbers, time)
    for number, row in enumerate(chain(first_rows, rows), start=1):
        if number > _ROWS_MEASURED and plain_rows.add(number, row):
            continue
        for index, value in enumerate(map(_plain, row)):
            if isinstance(value, bool):
                sheet.write_boolean(number, index, value)
            elif isinstance(value, float | int) and math.isfinite(value):
                sheet.write_number(number, index, value, numbers[index])
            elif _is_excel_time(value):
                sheet.write_datetime(number, index, value, time)
            elif value is not None and (text := str(value).encode(errors="replace").decode()):
                sheet.write_string(number, index, text, wrapped if len(text) > _WIDEST else None)


def _is_excel_time(value: Any) -> bool:
    """Excel has no time zones, so a time with an offset is kept as text."""
    has_offset = isinstance(value, datetime) and value.tzinfo is not None
    return isinstance(value, date) and value.year >= 1900 and not has_offset


def _sheet_name(name: str, taken: set[str]) -> str:
    """A name that Excel accepts and that no other sheet has."""
    stem = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name).split()) or "Table"
    candidate, count = stem[:31], 1
    while candidate.lower() in taken:
        count += 1
        candidate = f"{stem[:25]} ({count})"
    return candidate


def _number_format(column: Column) -> str:
    """Excel's spelling of a format such as `,.2f`. It changes what is shown, never the value."""
    match = re.fullmatch(r"\+?(,?)\.(\d+)([f%])", column.format)
    if not match:
        return "General"
    has_commas, digits, kind = match.groups()
    return ("#,##0" if has_commas else "0") + f".{'0' * int(digits)}".rstrip(".") + kind.replace("f", "")
