"""A table of results, which the page, the terminal, CSV and Excel all render."""

from collections.abc import Sequence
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


@dataclass(frozen=True)
class Table:
    """Named columns and rows of values."""

    name: str
    """The table's caption, and the name of its sheet in a workbook."""
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    """Cells are numbers, text, datetimes, or None for no value."""
