"""A fleet's table with its columns found, and the account that is kept of how it is read."""

import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from ordc.dispatch.fleets.columns import (
    LOCATING,
    PER_UNIT,
    PERCENT,
    PICKED,
    WANTED,
    chosen_headers,
    loose_headers,
    misleading_headers,
    patterned_columns,
)
from ordc.dispatch.fleets.keys import COLUMN_PREFIX, FleetKeys
from ordc.errors import InputError, quoted
from ordc.io.choosing import RowFilter
from ordc.io.chosen_columns import ask_for_columns
from ordc.io.dates import Flags
from ordc.io.headers import Wanted, find_header, missing_column, plain
from ordc.io.numbers import NO_VALUE, read_cell, yes_or_no
from ordc.io.question import Question, asking_about
from ordc.io.reader import MAX_LABELS, Cells, TableSource, label_key, listed, read_header, read_table
from ordc.text import format_count, megawatts
from ordc.units import MW, SHARE, Floats

MAX_ROWS = 50_000
"""Before rows are chosen. EIA-860M lists about half as many."""
MOST_NAMED = 8
_LARGEST_SHARE = {"outage_rate": 0.3, "ramp": 0.2}
"""Under a header with %, a column that passes this holds percents. For other columns it is 1."""
_AVAILABLE = {"available": True, "unavailable": False}


@dataclass
class FleetTable:
    """The rows that are still taken for units. Reading a column marks it as used."""

    cells: Cells
    keys: FleetKeys
    only: RowFilter
    notes: list[str]
    warnings: list[str]
    used: set[str] = field(default_factory=set)
    """Headers."""

    def __len__(self) -> int:
        return len(self.cells)

    def __contains__(self, key: str) -> bool:
        return key in self.cells

    def header(self, key: str) -> str:
        return self.cells.taken.get(key, "")

    def title(self, key: str) -> str:
        """The header, quoted for a message."""
        return quoted(self.header(key), 60)

    def worded(self, key: str) -> str:
        """The header, with any unit from the row under it."""
        return f"{self.header(key)} {self.cells.units.get(key, '')}".strip()

    def says(self, key: str, pattern: str) -> bool:
        return bool(re.search(pattern, self.worded(key), re.IGNORECASE))

    def numbers(self, key: str) -> Floats:
        """A column, with NaN for an empty cell or no column."""
        self.used.add(self.header(key))
        return self.cells.numbers(key, math.nan)

    def texts(self, key: str) -> list[str]:
        self.used.add(self.header(key))
        return self.peek(key)

    def peek(self, key: str) -> list[str]:
        """A text column, without counting it as used. An apostrophe that only stops a formula is dropped."""
        return [re.sub(r"^'(?=[=+@-])", "", " ".join(text.split())) for text in self.cells.texts(key)]

    def numbered(self, kind: str) -> list[int]:
        """The numbers of the columns of one kind, such as 1 and 2 for `block mw`."""
        return sorted(int(key.split()[-1]) for key in self.cells.taken if key.startswith(f"{kind} "))

    def has_percents(self, key: str) -> bool:
        """Whether any of the column's cells has a % of its own."""
        return any("%" in cell for cell in self._written(key))

    def shares(self, key: str) -> Floats:
        """A column as shares of one, whether it holds 0.9, 90 or 90%."""
        in_percent = self.says(key, PERCENT)
        if self.has_percents(key):
            values = self._read_shares(key, 0.01 if in_percent else 1)
        elif key in self and self.cells.columns[key].dtype.kind == "S":
            values = self._as_shares(key, self._read_shares(key, 1), in_percent)
        elif "%" in self.worded(key) and WANTED[key].unit == SHARE:  # the reader has divided by 100
            values = self._as_shares(key, np.round(self.numbers(key) * 100, 9), in_percent)
        else:
            values = self._as_shares(key, self.numbers(key), in_percent)
        if key != "ramp" and (values > 1).any():
            advice = "; if it is in MW, put (MW) in its header" if key in ("availability", "derate") else ""
            raise self.refusal(values > 1, key, f"is above 100%{advice}")
        return values

    def _written(self, key: str) -> list[str]:
        """A column's cells as the file has them."""
        column = self.cells.columns.get(label_key(self.header(key))) if key in self else None
        return [] if column is None else [cell.decode() for cell in column.tolist()]

    def _read_shares(self, key: str, scale: float) -> Floats:
        self.used.add(self.header(key))
        values = np.full(len(self), math.nan)
        for i, text in enumerate(self._written(key)):
            if number := read_cell(text, SHARE, scale):
                values[i] = np.fmin(number.point, number.comma)  # no share has a thousands separator
            elif (answer := _AVAILABLE.get(text.lower(), yes_or_no(text))) is not None:
                values[i] = answer
            elif text.lower() not in NO_VALUE:
                raise self.refusal(np.arange(len(self)) == i, key, f"has {quoted(text)}, which is no share")
        return values

    def _as_shares(self, key: str, values: Floats, in_percent: bool) -> Floats:
        """Bare numbers as shares. Excel keeps 90% as 0.9, so a % in the header does not settle it."""
        top = float(np.nanmax(values, initial=0))
        are_percents = top > (_LARGEST_SHARE.get(key, 1) if in_percent else 1)
        if are_percents and not in_percent:
            if self.says(key, PER_UNIT) or (top < 2 and key != "outage_rate"):
                return values
            self.warnings.append(f"{self.title(key)} names no unit and passes 1, so it was read as percent.")
        elif (
            not are_percents
            and top > (0 if in_percent else _LARGEST_SHARE.get(key, 1))
            and not self.says(key, PER_UNIT)
        ):
            self.warnings.append(
                f"{self.title(key)} never passes {top:g}, which was read as {100 * top:g}%. "
                f"If it is {top:g}%, write the % in each cell."
            )
        return np.round(values / 100, 12) if are_percents else values

    def refusal(self, rows: Flags, key: str, why: str) -> InputError:
        """The error for the first of `rows`, in the column `key`."""
        return Question(f"{self.cells.where(int(rows.argmax()))}: {self.title(key)} {why}.", column=key)

    def named(self, rows: Flags, most: int = MOST_NAMED) -> str:
        """The first few of these rows for a message, each by its unit's name or else its number."""
        names = zip(self.peek("name"), self.peek("plant"), self.cells.rows.tolist(), rows, strict=True)
        shown = [f"{plant} {name}".strip() or f"row {row}" for name, plant, row, on in names if on]
        return listed(shown, most)

    def described(self, rows: Flags, mw: Floats | None = None, most: int = MOST_NAMED) -> str:
        """Such as `2 units, 300 MW ("A", "B")`. The MW are by default the capacities in the file."""
        total = np.nansum((self.cells.columns["capacity"] if mw is None else mw)[rows])
        return (
            f"{format_count(int(rows.sum()), 'unit')}, {megawatts(float(total))} ({self.named(rows, most)})"
        )

    def leave_out(self, rows: Flags, why: str = "") -> None:
        """Drop rows. If none is left, the refusal gives `why`, or else the latest note."""
        self.cells = self.cells.only(~rows)
        if not len(self):
            raise InputError(f"{self.cells.sheets[0]} has no unit left to dispatch. {why or self.notes[-1]}")

    def unread(self) -> dict[str, list[str]]:
        """The cells of each column that no key has taken and nothing has used, by header."""
        read = self.used | {title for key, title in self.cells.taken.items() if key != label_key(title)}
        return {
            header: [cell.decode() for cell in self.cells.columns[label_key(header)].tolist()]
            for header in self.cells.headers
            if header not in read and label_key(header) in self.cells
        }

    def labels(self) -> list[list[str]]:
        """Every column as text, whether or not it is used."""
        keys = dict.fromkeys(map(label_key, self.cells.headers))
        columns = (self.cells.columns[key].tolist() for key in keys if key in self.cells)
        return [[cell.decode() for cell in column] for column in columns]


def open_table(source: TableSource, name: str, keys: FleetKeys) -> FleetTable:
    """Find the fleet's sheet and columns, and read the rows that `fleet_rows` names."""
    chosen = chosen_headers(keys)
    locating = dict(LOCATING)
    if own := chosen.get("capacity"):
        locating["capacity"] = Wanted((own,), MW)
    sheet, located = read_header(source, locating, max_rows=MAX_ROWS, name=name)
    headers = [cell for cell in located.cells if cell]
    ignored = misleading_headers(headers) - set(chosen.values())
    row = [(located.row, ["" if cell in ignored else cell for cell in located.cells])]
    header = find_header(row, WANTED, chosen, ())
    if loose := loose_headers(headers, header.taken, chosen):
        header = find_header(row, WANTED, chosen | loose, ())
    taken = header.taken
    if not taken.get("capacity", "").lower().startswith("p_nom"):  # only PyPSA's sign marks a load
        taken.pop("sign", None)
    if header.missing:
        question = missing_column(sheet, header if header.cells else located, WANTED, chosen)
        if taken or located.heads_numbers:
            raise ask_for_columns(question, COLUMN_PREFIX)
        raise InputError(str(question))

    wanted = {key: replace(_as_headed(key, title), required=True) for key, title in taken.items()}
    wanted |= patterned_columns([title for title in headers if title not in taken.values()])
    with asking_about(headers, taken):
        for key, title in chosen.items():
            if title and list(taken.values()).count(taken[key]) > 1:
                raise InputError(f"{quoted(title)} is chosen for two columns.", (COLUMN_PREFIX + key,))
        rows = RowFilter(keys.fleet_rows, "fleet_rows")
        labels = [*headers[:MAX_LABELS], *taken.values(), *rows.headers]
        cells = read_table(source, wanted, max_rows=MAX_ROWS, name=name, labels=labels)
        (cells,) = rows.kept([cells])
    used = {title for title in headers if label_key(title) in map(label_key, rows.headers)}
    return FleetTable(cells, keys, rows, [*cells.format_notes, *rows.notes], list(cells.warnings), used)


def _as_headed(key: str, title: str) -> Wanted:
    """The column under this very header. Availability and a derate are shares, unless they name MW."""
    column = replace(WANTED[key], names=(title,))
    if key in ("availability", "derate") and in_megawatts(title):
        return replace(column, unit=MW)
    if key == "availability" and plain(title) in ("available", "avail", "availability") and "%" not in title:
        return replace(column, text=True)  # it may hold yes and no
    return column


def in_megawatts(header: str) -> bool:
    return bool(re.search(r"(?<![a-z])[mgk]w(?![a-z])|^[^%]*capacity[^%]*$|(?-i:[MG]W$)", header, re.I))


def found_columns(table: FleetTable) -> dict[str, str]:
    """The header that was taken for each column that a key can choose."""
    return {key: table.header(key) for key in PICKED if key in table}
