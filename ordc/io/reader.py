"""The one reader of users' tables: CSV, Excel, zips of them, and pasted cells.

Say which columns you want, and get them as numbers in your units or as text::

    wanted = {
        "mw": Wanted(("reserve", "quantity", "MW", "GW"), MW),
        "price": Wanted(("price", "premium"), PRICE),
        "market": Wanted(("market",), text=True, required=False),
    }
    cells = read_table(Path("curve.csv"), wanted, max_rows=20_000, by_position=("mw", "price"))
    cells.numbers("mw")     # an array in the file's order; a bad cell raises InputError with its row
    cells.texts("market")   # a list of str
    "market" in cells       # whether the file has that column; cells.taken["mw"] is its header
    cells.where(2)          # "curve.csv, row 7", to start a message of your own
    cells.notes             # how the file was read, for the user

A source is a `Path`, a file's `bytes`, or pasted text as `str`. docs/files.md has the rules.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ordc import progress
from ordc.errors import InputError, quoted
from ordc.io.cells import SEPARATORS, Cells, ColumnCollector
from ordc.io.cut_off import ROWS_COMPARED
from ordc.io.headers import (
    Header,
    Wanted,
    find_header,
    listed,
    missing_column,
    plain,
)
from ordc.io.question import Question
from ordc.io.sources import (
    MAX_LINE,
    NOT_A_TABLE,
    PASTED,
    TITLE_ROWS,
    CellSheet,
    Limits,
    Sheet,
    TableSource,
    TextSheet,
    report_file_errors,
    row_too_long,
    sheets,
)

__all__ = [
    "MAX_LABELS",
    "Cells",
    "TableSource",
    "Wanted",
    "label_key",
    "listed",
    "name_of",
    "read_header",
    "read_table",
    "read_tables",
]

MAX_LABELS = 100
"""The most columns that a reader takes as text, to see whether they tell rows apart."""

_LABEL = Wanted((), text=True, required=False, max_length=120)
_FIRST_BLOCK, _BLOCK = 1 << 14, 1 << 20


def name_of(source: TableSource) -> str:
    """What messages call the source."""
    if isinstance(source, Path):
        return source.name or str(source)
    return "The pasted text" if isinstance(source, str) else "The file"


def read_table(
    source: TableSource,
    wanted: Mapping[str, Wanted],
    *,
    max_rows: int,
    name: str = "",
    by_position: Sequence[str] = (),
    labels: Sequence[str] = (),
) -> Cells:
    """The first sheet that has the required columns and a row under them.

    `name` is what messages call the source. `by_position` gives the keys of a table with no header, in order.
    `labels` is as for `read_tables`. Raises a `Question` if no sheet has the columns.
    """
    wanted = {**wanted, **dict.fromkeys(map(label_key, labels), _LABEL)}
    reading = _TableReader(wanted, Limits(max_rows), by_position=by_position, first_only=True)
    return next(reading.tables([(name or name_of(source), source)]))


def read_tables(
    sources: Iterable[tuple[str, TableSource]],
    wanted: Mapping[str, Wanted],
    *,
    max_rows: int,
    chosen: Mapping[str, str] | None = None,
    labels: Sequence[str] = (),
) -> Iterator[Cells]:
    """Every sheet of every (name, source). Consecutive sheets with one layout come as one table.

    `chosen` names the header to take for a key, in place of its usual names; an empty one takes none.
    `max_rows` is for all sources.
    `labels` are more headers to read as text where a sheet has them, each under the key `label_key(header)`.
    Sheets without the columns are named in the notes, but a source with no usable sheet is an error.
    """
    wanted = {**wanted, **dict.fromkeys(map(label_key, labels), _LABEL)}
    return _TableReader(wanted, Limits(max_rows), chosen or {}).tables(sources)


def read_header(
    source: TableSource,
    wanted: Mapping[str, Wanted],
    *,
    max_rows: int,
    name: str = "",
    by_position: Sequence[str] = (),
) -> tuple[str, Header]:
    """The name and header of the first sheet that has the required columns, or else of the closest.

    It is for a reader whose columns depend on the headers. No row is converted.
    """
    return _TableReader(wanted, Limits(max_rows), by_position=by_position).closest_header(
        name or name_of(source), source
    )


def label_key(header: str) -> str:
    """The key in `Cells` of one of the `labels` of `read_tables`. Case and spacing do not count."""
    return f"label {plain(header) or header.strip()}"


def _records(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _is_lone_column(lines: Sequence[str]) -> bool:
    """Whether most lines after the first hold one bare number."""
    filled = [line for line in lines if line.strip()][1:]
    return 2 * len(re.findall(r"(?m)^\s*[-+−]?[\d.]+\s*$", "".join(filled))) > len(filled)


def _is_filled(row: Sequence[Any]) -> bool:
    return row.count("") < len(row) and any(str(cell).strip() for cell in row)


def _first_filled_rows(rows: Iterable[Sequence[Any]]) -> list[tuple[int, Sequence[Any]]]:
    filled = ((n, row) for n, row in enumerate(rows, start=1) if _is_filled(row))
    return list(islice(filled, TITLE_ROWS))


@dataclass
class _TableReader:
    wanted: Mapping[str, Wanted]
    limits: Limits
    chosen: Mapping[str, str] = field(default_factory=dict)
    by_position: Sequence[str] = ()
    first_only: bool = False
    _sources: int = 1
    _sources_read: float = 0.0
    _share: float = 0.0
    """The share of its source that the present sheet is."""
    _known: tuple[str, Header, str] | None = None
    """The latest first line with its header and separator. Saves a search in each of many like reports."""

    def tables(self, sources: Iterable[tuple[str, TableSource]]) -> Iterator[Cells]:
        sources = list(sources)
        self._sources = len(sources)
        self._report(0)
        yield from self._tables(sources)
        self._report(1)

    def closest_header(self, name: str, source: TableSource) -> tuple[str, Header]:
        closest = name, Header()
        for sheet in sheets(source, name, self.limits, self._begin):
            with report_file_errors(sheet.name):
                header = self._header(sheet)[0]
            if header.columns and not header.missing:
                return sheet.name, header
            if header.beats_earlier_sheet(closest[1]):
                closest = sheet.name, header
        return closest

    def _report(self, share: float) -> None:
        if not self.first_only:  # a lone small table, such as a curve
            progress.report("Reading the file" if self._sources == 1 else "Reading the files", share)

    def _tables(self, sources: Iterable[tuple[str, TableSource]]) -> Iterator[Cells]:
        collector: ColumnCollector | None = None
        skipped_sheets: list[str] = []
        for name, source in sources:
            closest, rows_before = (name, Header()), self.limits.rows
            for sheet in sheets(source, name, self.limits, self._begin):
                with report_file_errors(sheet.name):
                    header, separator, top = self._header(sheet)
                    if header.beats_earlier_sheet(closest[1]):
                        closest = sheet.name, header
                    if header.missing or not header.columns:
                        skipped_sheets += [sheet.name] if header.cells or sheet.form == NOT_A_TABLE else []
                        self._advance(1)
                        continue
                    if collector and (collector.header.cells, collector.separator) != (
                        header.cells,
                        separator,
                    ):
                        if collector.size:
                            yield collector.finish(())
                        collector = None
                    collector = collector or ColumnCollector(
                        self._with_labels(header), self.wanted, sheet.form, separator
                    )
                    self._gather(sheet, header, top, collector)
                if self.first_only and collector.size:
                    break
            if self.limits.rows == rows_before:
                if closest[1].missing or not closest[1].cells:
                    raise missing_column(*closest, self.wanted, self.chosen)
                raise InputError(f"{closest[0]} has no rows under its header on row {closest[1].row}.")
        if collector and collector.size:
            yield collector.finish(skipped_sheets)

    def _with_labels(self, header: Header) -> Header:
        """The header with the labels' columns too. They play no part in finding it."""
        places = {label_key(cell): at for at, cell in reversed(list(enumerate(header.cells)))}
        return replace(header, columns=header.columns | {k: places[k] for k in self.wanted if k in places})

    def _begin(self, share: float) -> None:
        self._share = share

    def _advance(self, part_of_sheet: float) -> None:
        self._sources_read += self._share * part_of_sheet
        self._report(min(1.0, self._sources_read / self._sources))

    def _header(self, sheet: Sheet) -> tuple[Header, str, list[list[Any]]]:
        """The header and the separator; for a workbook also the rows that were taken to find them."""
        if isinstance(sheet, CellSheet):
            top = list(islice(sheet.rows, 10 * TITLE_ROWS))
            return find_header(_first_filled_rows(top), self.wanted, self.chosen, self.by_position), "", top
        lines = [sheet.stream.readline()]
        if self._known and self._known[0] == lines[0]:
            _, header, separator = self._known
        else:
            lines += islice(sheet.stream, 10 * TITLE_ROWS)
            header, separator = self._find_separator(lines)
            usable = header.row == 1 and not header.missing and not header.by_position
            self._known = (lines[0], header, separator) if usable else None
        sheet.stream.seek(0)
        return header, separator, []

    def _find_separator(self, lines: list[str]) -> tuple[Header, str]:
        best, text = (Header(), ","), "".join(lines)
        present = [mark for mark in SEPARATORS if mark in text and mark != " "]
        if present == [","] and not re.search(r"(?<!\d),|,(?!\d)", text):
            present.insert(0, "\t")  # it may be a lone column, where the comma of 1,200 separates nothing
        if _is_lone_column(lines):  # a comma or a space in its header separates nothing
            lone = find_header(
                _first_filled_rows([line.strip(' "\n')] for line in lines),
                self.wanted,
                self.chosen,
                self.by_position,
            )
            if lone.columns and not lone.missing:
                return lone, "\t"
        for separator in present or [",", " "]:
            try:
                top = _first_filled_rows(_records(lines, separator))
            except csv.Error:
                continue
            header = find_header(top, self.wanted, self.chosen, self.by_position)
            if separator == " " and len(header.cells) not in (len(row) for n, row in top if n > header.row):
                continue  # the spaces are those between a header's words
            if header.rank > best[0].rank:
                best = header, separator
        return best

    def _gather(self, sheet: Sheet, header: Header, top: list[list[Any]], collector: ColumnCollector) -> None:
        if header.duplicate:
            raise Question(
                f"{sheet.name}, row {header.row}: two columns are headed {quoted(header.duplicate)}. "
                "Rename one.",
                column=next(key for key, title in header.taken.items() if title == header.duplicate),
            )
        for key, title in header.taken.items():
            if self.wanted[key].refuses_unit(title):
                unit = self.wanted[key].unit
                raise Question(
                    f"{sheet.name}, row {header.row}: the unit of {quoted(title)} is not one that can be "
                    f"read. Give the column in {'MW a minute' if key == 'ramp' else unit}.",
                    column=key,
                )
        collector.start_sheet(sheet.name)
        before, done = collector.size, 0.0
        if isinstance(sheet, TextSheet):
            steps = _text_rows(sheet, header, collector)
        else:
            steps = _workbook_rows(chain(top, sheet.rows), header, collector)
        for _ in steps:
            self.limits.check_rows(collector.size - before, sheet.name)
            share = min(1.0, (collector.size - before) / max(sheet.lines, 1))
            self._advance(share - done)
            done = share
        self._advance(1 - done)
        self.limits.rows += collector.size - before


def _workbook_rows(rows: Iterator[list[Any]], header: Header, collector: ColumnCollector) -> Iterator[None]:
    """Collect the rows, yielding now and then so that the caller can check limits and show progress."""
    for number, row in enumerate(islice(rows, header.row, None), start=header.row + 1):
        if row[0] != "" or row.count("") < len(row):
            collector.add_row(number, row)
        if number % 2000 == 0:
            yield
    yield


def _swallows_rows(row: list[str], collector: ColumnCollector) -> bool:
    """Whether a stray quotation mark, such as a ditto, has drawn the rows after it into one cell."""
    return any(collector.is_row(line) for cell in row for line in cell.split("\n")[1:])


def _pieces(block: str) -> list[str]:
    """A long block in whole lines, so that one odd cell slows only its own piece. Quotes can span lines."""
    if '"' in block or len(block) < 2 * _FIRST_BLOCK:
        return [block]
    lines = io.StringIO(block)
    return list(iter(lambda: lines.read(_FIRST_BLOCK) + lines.readline(), ""))


def _text_rows(sheet: TextSheet, header: Header, collector: ColumnCollector) -> Iterator[None]:
    """Gather the rows block by block. The first block goes cell by cell, to learn the decimal mark."""
    stream, separator = sheet.stream, collector.separator
    number = sum(1 for _ in islice(_records(stream, separator), header.row))
    size, last_blocks = _FIRST_BLOCK, ("", "")
    pieces: list[str] = []
    while block := pieces.pop() if pieces else stream.read(size) + stream.readline():
        taken = size == _BLOCK and collector.add_block(number + 1, block)
        if not taken and size == _BLOCK and len(smaller := _pieces(block)) > 1:
            pieces += reversed(smaller)
            continue
        number += taken
        if not taken:
            # A quoted cell may run on past the block. One that takes in the end mark was never closed.
            lines = io.StringIO(block)
            records = _records(chain(iter(lines.readline, ""), stream, ["\n\0"]), separator)
            try:
                while lines.tell() < len(block):
                    number += 1
                    start, row = lines.tell(), next(records)
                    if row and row[-1].endswith("\n\0"):
                        if "\n" in block[start:]:
                            raise csv.Error
                        collector.add_broken_row(number, [*row[:-1], ""])
                        yield
                        return
                    if block.find("\n", start) < lines.tell() - 1 and _swallows_rows(row, collector):
                        raise csv.Error
                    may_be_long = lines.tell() - start > MAX_LINE or lines.tell() == len(block)
                    if may_be_long and len(separator.join(row)) > MAX_LINE:  # it has line breaks in cells
                        raise row_too_long(f"{sheet.name}, at row {number},")
                    collector.add_row(number, row, unended=lines.tell() == len(block) and block[-1] != "\n")
            except csv.Error:
                raise InputError(f"{sheet.name}, row {number}: a quotation mark is never closed.") from None
        size, last_blocks = _BLOCK, (last_blocks[1], block)
        yield
    if sheet.form != PASTED and not last_blocks[1].endswith("\n"):
        last_lines = "".join(last_blocks).rsplit("\n", ROWS_COMPARED + 1)[-ROWS_COMPARED - 1 :]
        collector.check_last_cell(number, list(_records(last_lines, separator)))
