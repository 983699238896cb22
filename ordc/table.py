"""A table of results, which the page, the terminal, CSV and Excel all render."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Column:
    """One column's headers and number format."""

    key: str
    """The header in a file, such as `reserve_mw`."""
    label: str
    """The header for people, with its unit."""
    format: str = ""
    """How a number is shown to people, such as `,.2f`. Empty for text."""

    def show(self, value: Any) -> str:
        """Format a cell for display. None and NaN are empty."""
        if value is None or value != value:
            return ""
        if isinstance(value, str) or not self.format:
            return str(value)
        text = format(value, self.format)
        return text.lstrip("+-") if not text.strip("+-0.,%") else text  # no "-0.00"


NOTE = Column("note", "Note")
_TO_ASCII = str.maketrans({"“": '"', "”": '"', "’": "'", "−": "-", "–": "-", "×": "x", "\u00a0": " "})
"""Our own typography would give a CSV file a byte-order mark, which programs take for part of a header."""


@dataclass(frozen=True)
class Table:
    """Named columns and rows of values."""

    name: str
    """The table's caption, and the name of its sheet in a workbook."""
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    """Cells are numbers, text, datetimes, or None for no value."""

    def credited(self, credit: str) -> "Table":
        """The table with a last column `credit`, filled in on the first row. Itself if `credit` is empty."""
        return self._with_remark(Column("credit", "Credit"), credit) if credit else self

    def with_note(self, note: str) -> "Table":
        """The table with a last column `note`, filled in on the first row, as CSV has no other place."""
        return self._with_remark(NOTE, note.translate(_TO_ASCII))

    def _with_remark(self, column: Column, remark: str) -> "Table":
        return Table(self.name, [*self.columns, column], _Remarked(self.rows, remark))


@dataclass(frozen=True)
class _Remarked(Sequence[Sequence[Any]]):
    """Adds the cell as each row is read, since a long table's rows are computed on demand."""

    rows: Sequence[Sequence[Any]]
    remark: str

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Any) -> Any:
        at = range(len(self))[index]
        if isinstance(at, range):
            return [self[number] for number in at]
        return (*self.rows[at], None if at else self.remark)

    def __iter__(self) -> Iterator[Sequence[Any]]:
        return ((*row, None if at else self.remark) for at, row in enumerate(self.rows))
