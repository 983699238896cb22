"""One series of rows, between the tables that they came from and the intervals that they become."""

from collections.abc import Callable
from dataclasses import dataclass

from ordc.io.dates import Flags, Seconds
from ordc.units import Floats

SECONDS = "seconds"
"""The key among `OrderedRows.values` of how long each row lasts, where the file says so."""


@dataclass(frozen=True)
class OrderedRows:
    """One row for each time, earliest first. A row that is not `usable` marks where a gap starts."""

    utc: Seconds
    ending: Flags
    """Whether each time ends its interval."""
    usable: Flags
    values: dict[str, Floats]
    """One value for each usable row."""
    where: Callable[[int], str]
    """The file and the row number of the row at a position."""
    unreadable: int
    duplicates: int
