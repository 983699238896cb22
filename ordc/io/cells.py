"""The wanted columns of a table once read, and how they are gathered from rows."""

import datetime as dt
import io
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ordc.errors import InputError, quoted
from ordc.io.cut_off import looks_cut_off
from ordc.io.headers import Header, Wanted, has_foreign_unit, is_unit_row, line_tag, plain, scale_of
from ordc.io.numbers import DecimalMark, NumberColumn, read_cell
from ordc.io.question import Question
from ordc.text import exact, format_count
from ordc.units import Floats

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}

_FIRST_BATCH, _BATCH = 500, 10_000
_EXCEL_DAY_ONE = dt.date(1900, 1, 1)
_WHOLE_ROWS = 20
"""After this many complete rows, a short last row with no line end means that the file was cut off."""


@dataclass(frozen=True, eq=False)
class Cells:
    """The wanted columns of a table. A position counts the rows that are not blank, from 0."""

    headers: tuple[str, ...]
    """Every header in the file."""
    taken: dict[str, str]
    """The header that was taken for each key that was found."""
    format_notes: tuple[str, ...]
    """How the file was read, in sentences for the user."""
    skipped_note: str
    """A warning of the sheets that lack the wanted columns."""
    cut_off_note: str
    """A warning of the files that seem to have broken off."""
    columns: dict[str, NDArray[Any]]
    """Unchecked: numbers with NaN for an empty or unreadable cell, and text as UTF-8 bytes."""
    faults: dict[str, dict[int, str]]
    """Why each unreadable cell cannot be read, by key and position."""
    rows: NDArray[np.int32]
    """The file's own number of each row."""
    sheets: tuple[str, ...]
    starts: tuple[int, ...]
    """The position at which each of `sheets` starts."""
    units: dict[str, str] = field(default_factory=dict)
    """By key: the cell of a row of units under the header, if there is one."""

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be missing from the table."""
        return tuple(filter(None, (self.cut_off_note, self.skipped_note)))

    @property
    def notes(self) -> tuple[str, ...]:
        """Everything to tell the user about the reading."""
        return (*self.format_notes, *self.warnings)

    def where(self, position: int) -> str:
        """The start of a message, such as `curve.csv, row 7`."""
        sheet = int(np.searchsorted(self.starts, position, side="right")) - 1
        return f"{self.sheets[sheet]}, row {self.rows[position]}"

    def only(self, keep: NDArray[np.bool_]) -> "Cells":
        """The rows where `keep` is true. `where` still gives their place in the file."""
        kept_before = np.concatenate([[0], np.cumsum(keep)])
        return replace(
            self,
            columns={key: column[keep] for key, column in self.columns.items()},
            faults={
                key: {int(kept_before[at]): why for at, why in faults.items() if keep[at]}
                for key, faults in self.faults.items()
            },
            rows=self.rows[keep],
            starts=tuple(kept_before[list(self.starts)].tolist()),
        )

    def numbers(self, key: str, blank: float | None = None) -> Floats:
        """A column, or `InputError` naming its first bad row. `blank` stands in for no cell or no column."""
        if key not in self and blank is not None:
            return np.full(len(self), blank, dtype=float)
        self._check(key)
        empty = np.isnan(self.columns[key])
        if blank is None and empty.any():
            raise InputError(f"{self.where(int(empty.argmax()))}: {self.taken[key]} has no value.")
        return np.where(empty, blank or 0.0, self.columns[key])

    def texts(self, key: str) -> list[str]:
        """A text column, trimmed. Every cell is empty where the file has no such column."""
        if key not in self:
            return [""] * len(self)
        self._check(key)
        return [cell.decode() for cell in self.columns[key].tolist()]

    def _check(self, key: str) -> None:
        if faults := self.faults[key]:
            raise Question(f"{self.where(min(faults))}: {faults[min(faults)]}.", column=key)


def _as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, dt.timedelta):  # what Excel makes of the hour ending 24:00
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if cell == _EXCEL_DAY_ONE:  # and what it is under a format for times of day
        return "24:00:00"
    if isinstance(cell, dt.datetime):  # Excel's fractions of a day are off by microseconds
        return (cell + dt.timedelta(microseconds=500_000)).isoformat(" ", "seconds")
    return exact(cell) if isinstance(cell, float) else str(cell)


class ColumnCollector:
    """Takes the rows under one header, from one sheet or many, and makes `Cells` of them."""

    def __init__(self, header: Header, wanted: Mapping[str, Wanted], form: str, separator: str) -> None:
        self.header, self.wanted, self.form, self.separator = header, wanted, form, separator
        self.width = len(header.cells)
        self.decimal = DecimalMark("." if separator == "," else "")
        self.numbers = {
            key: NumberColumn(wanted[key].unit, scale_of(name, wanted[key].unit), self.decimal)
            for key, name in header.taken.items()
            if not wanted[key].text
        }
        self.texts: dict[str, list[NDArray[np.bytes_]]] = {k: [] for k in header.columns if wanted[k].text}
        self.faults: dict[str, dict[int, str]] = {key: {} for key in header.columns}
        self.sheets: list[str] = []
        self.starts: list[int] = []
        self.size = self.repeats = 0
        self._row_numbers: list[NDArray[np.int32]] = []
        self._pending: list[tuple[int, Sequence[Any]]] = []
        self._ragged = False
        self._cut_off: list[str] = []
        self._scaled: dict[tuple[str, float], None] = {}
        self._titles = {plain(cell) for cell in header.cells} - {""}
        self._first_column = next(iter(header.columns.values()))
        self._tagged = line_tag(header.cells) == "H"
        self._under_header = True
        self._units: dict[str, str] = {}

    def start_sheet(self, name: str) -> None:
        self._under_header = True
        self.sheets.append(name)
        self.starts.append(self.size)
        for key, column in self.numbers.items():  # a row of units holds only for its own sheet
            self._set_scale(column, scale_of(self.header.taken[key], column.unit))

    def is_row(self, line: str) -> bool:
        """Whether a line of text has the table's width, and a number where the first one belongs."""
        cells = line.split(self.separator)
        first = islice(self.numbers.items(), 1)
        return len(cells) == self.width and any(
            read_cell(cells[self.header.columns[key]], column.unit) for key, column in first
        )

    def add_row(self, number: int, row: list[Any], unended: bool = False) -> None:
        """Add the row that the file numbers `number`. `unended` says that it is last and has no line end."""
        if self._tagged and self._is_tagged_remark(row):
            return
        if (lacking := self.width - len(row)) > 0:
            row += [""] * lacking
        first_cell = row[self._first_column]
        if isinstance(first_cell, str) and not first_cell[:1].isdigit() and self._skip_row(number, row):
            return
        if lacking > 0:
            if unended and not self._ragged and self.size >= _WHOLE_ROWS:
                self._mark_unreadable(
                    f"the file is cut short after {self.width - lacking} of its {self.width} cells"
                )
            self._ragged |= not unended
        elif self.separator and lacking and "".join(row[self.width :]).strip():
            advice = "; a number's comma may be unquoted" if self.separator == "," else ""
            self._mark_unreadable(f"it has {len(row)} cells where {self.width} are expected{advice}")
        self._pending.append((number, row))
        self.size += 1
        if len(self._pending) >= (_BATCH if self._row_numbers else _FIRST_BATCH):
            self._convert()

    def add_block(self, first_number: int, text: str) -> int:
        """The fast path: parse a block with NumPy. Returns its number of rows, or 0 if any row needs care."""
        self._convert()
        lines = text.count("\n") + (not text.endswith("\n"))
        decimal_point = self.decimal.mark == "." or (self.separator == "," and not self.decimal.mark)
        if not (decimal_point and text.isascii() and text.count(self.separator) == lines * (self.width - 1)):
            return 0
        kinds = [(key, "f8") for key in self.numbers]
        kinds += [(key, f"S{self.wanted[key].max_length + 1}") for key in self.texts]
        # Asking for the last column too makes a short row an error, so the count above proves every row.
        places = [*(self.header.columns[key] for key, _ in kinds), self.width - 1]
        try:
            with warnings.catch_warnings(action="ignore"):
                table = np.loadtxt(
                    io.StringIO(text),
                    dtype=[*kinds, (" last", "S1")],
                    delimiter=self.separator,
                    usecols=places,
                    quotechar='"',
                    comments=None,
                    ndmin=1,
                )
        except ValueError:
            return 0
        longest = {key: int(np.strings.str_len(table[key]).max(initial=1)) for key in self.texts}
        if (
            not self.numbers
            or len(table) != lines
            or text.count('"') % 2
            or not all(np.isfinite(table[key]).all() for key in self.numbers)
            or any(length > self.wanted[key].max_length for key, length in longest.items())
        ):
            return 0
        for key, column in self.numbers.items():
            column.add_plain(table[key])
        for key, blocks in self.texts.items():
            blocks.append(np.strings.strip(table[key].astype(f"S{longest[key]}")))
        self._row_numbers.append(np.arange(first_number, first_number + lines, dtype=np.int32))
        self.size += lines
        return lines

    def check_last_cell(self, number: int, rows: Sequence[Sequence[str]]) -> None:
        """Warn if the last of a sheet's final `rows`, which has no line end, seems to have broken off."""
        if not rows or len(rows[-1]) > self.width or not "".join(rows[-1]).strip():
            return
        if self._tagged and line_tag(rows[-1]) == "T":
            return
        if any(self.size - 1 in faults for faults in self.faults.values()) and len(rows[-1]) < self.width:
            return  # the row is unreadable, and named as such
        at, cell = len(rows[-1]) - 1, rows[-1][-1].strip()
        above = [row[at].strip() for row in rows[:-1] if len(row) == self.width and "".join(row).strip()]
        if looks_cut_off(cell, above):
            self._cut_off.append(
                f"{self.sheets[-1]}, row {number}: the file may be cut short. It ends in {quoted(cell)} with "
                f"no line end, where the row before has {quoted(above[-1])}. The cell was read as it stands: "
                "check it, or download the file again."
            )

    def add_broken_row(self, number: int, row: list[Any]) -> None:
        """Add a sheet's last row, which breaks off inside a quoted cell, as unreadable."""
        self._cut_off.append(
            f"{self.sheets[-1]}, row {number}: the file may be cut short, as it ends inside a quoted cell. "
            "Check it, or download it again."
        )
        self._mark_unreadable("a quotation mark is never closed")
        self._pending.append((number, row + [""] * (self.width - len(row))))
        self.size += 1

    def finish(self, skipped_sheets: Sequence[str]) -> Cells:
        self._convert()
        self.decimal.settle(at_end=True)
        columns: dict[str, NDArray[Any]] = {}
        for key, name in self.header.taken.items():
            if key in self.texts:
                columns[key] = np.concatenate(self.texts.pop(key) or [np.empty(0, "S1")])
            else:
                columns[key] = self.numbers[key].finish()
                named = {at: f"{name} {why}" for at, why in self.numbers[key].faults.items()}
                self.faults[key] = named | self.faults[key]
        cells = Cells(
            tuple(filter(None, self.header.cells)),
            self.header.taken,
            self._format_notes(),
            _skipped_note(skipped_sheets),
            _cut_off_note(self._cut_off),
            columns,
            self.faults,
            np.concatenate(self._row_numbers or [np.empty(0, np.int32)]),
            tuple(self.sheets),
            tuple(self.starts),
            self._units,
        )
        if ambiguities := [
            ambiguity for column in self.numbers.values() if (ambiguity := column.ambiguity())
        ]:
            position, why = min(ambiguities)
            raise InputError(
                f"{cells.where(position)}: {why}. Write the numbers without thousands separators, "
                "or give one of them two decimals."
            )
        return cells

    def _is_tagged_remark(self, row: Sequence[Any]) -> bool:
        """Whether the row is one of ISO-NE's comments (C), trailers (T) or lines of units (a second H)."""
        tag, under_header = line_tag(row), self._under_header
        if tag:
            self._under_header = tag == "H"
        return tag in ("C", "T") or (tag == "H" and under_header)

    def _mark_unreadable(self, why: str) -> None:
        """Mark every cell of the row that comes next as unreadable."""
        for faults in self.faults.values():
            faults[self.size] = why

    def _set_scale(self, column: NumberColumn, scale: float) -> None:
        if scale != column.scale:
            self._convert()
            column.scale = scale

    def _skip_row(self, number: int, row: Sequence[Any]) -> bool:
        """Whether the row is blank or ruled, repeats the header, or gives the units of its sheet."""
        if not any(str(cell).strip(" \t\xa0\x1a-–—=") for cell in row):
            return True
        if all(plain(str(row[at])) == plain(self.header.cells[at]) for at in self.header.columns.values()):
            self.repeats += 1
            return True
        units = [(column, str(row[self.header.columns[key]])) for key, column in self.numbers.items()]
        if plain(row[self._first_column]) in self._titles and not any(
            read_cell(cell, column.unit) for column, cell in units
        ):
            raise InputError(
                f"{self.sheets[-1]}, row {number}: another table starts here, with other columns. "
                "Give each table its own file or sheet."
            )
        if self.size > self.starts[-1]:
            return False
        cells = {key: str(row[at]).strip().strip("-–") for key, at in self.header.columns.items()}
        usual = {key: cells[key] for key in self.numbers if not self.wanted[key].is_other_unit(cells[key])}
        is_only_others = len(usual) < len(self.numbers) and not any(usual.values())
        if not (is_only_others or is_unit_row(list(usual.values()))):
            return False
        if any(has_foreign_unit(unit, self.wanted[key].unit) for key, unit in usual.items()):
            return False
        self._units = cells
        for key, column in self.numbers.items():
            if cells[key]:
                self._set_scale(column, scale_of(cells[key], column.unit))
        return True

    def _convert(self) -> None:
        if not self._pending:
            return
        numbers, rows = zip(*self._pending, strict=True)
        for key, column in self.numbers.items():
            at = self.header.columns[key]
            column.add([row[at] for row in rows])
            self._scaled[key, column.scale] = None
        for key, blocks in self.texts.items():
            at, limit = self.header.columns[key], self.wanted[key].max_length
            cells = [_as_text(row[at]).strip().encode() for row in rows]
            too_long = (n for n, cell in enumerate(cells) if len(cell) > limit and len(cell.decode()) > limit)
            for index in too_long:
                cells[index] = b""
                why = f"{self.header.cells[at]} is longer than {limit} characters"
                self.faults[key][self.size - len(rows) + index] = why
            blocks.append(np.array(cells, dtype="S"))
        self._row_numbers.append(np.array(numbers, dtype=np.int32))
        self._pending.clear()
        self.decimal.settle()

    def _format_notes(self) -> tuple[str, ...]:
        others = len(self.sheets) - 1
        name = self.sheets[0] + (f" and {others:,} more like it" if others else "")
        separated = self.separator and self.width > 1
        form = self.form + (f" separated by {SEPARATORS[self.separator]}" if separated else "")
        header = "no header" if self.header.by_position else f"the header on row {self.header.row}"
        notes = [f"{name}: {format_count(self.size, 'row')}, read as {form}, with {header}."]
        if self.decimal.mark == "," and not self.decimal.proofs:
            notes.append("A point in a number was read as a thousands separator.")
        elif self.decimal.mark == ",":
            notes.append("A comma was read as the decimal mark.")
        elif any("," in text for column in self.numbers.values() for _, text, _ in column.waiting):
            notes.append("A comma in a number was read as a thousands separator.")
        notes += [
            f"{self.header.taken[key]} was multiplied by {scale:,g} to give {self.wanted[key].unit}."
            for key, scale in self._scaled
            if scale != 1 and self.wanted[key].unit != "%"
        ]
        if self.repeats:
            notes.append(f"The header comes again {format_count(self.repeats, 'time')}.")
        return tuple(notes)


def _cut_off_note(warnings: Sequence[str]) -> str:
    more = [f"The same holds for {format_count(len(warnings) - 3, 'more file')}."] if warnings[3:] else []
    return " ".join([*warnings[:3], *more])


def _skipped_note(sheets: Sequence[str]) -> str:
    if not sheets:
        return ""
    more = f" and {len(sheets) - 3:,} more" if len(sheets) > 3 else ""
    return f"Not read, because the columns are missing: {'; '.join(sheets[:3])}{more}."
