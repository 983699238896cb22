"""A history of reserves: intervals in order of time, each with its duration."""

from dataclasses import dataclass, field

import numpy as np

from ordc.io.clock import central
from ordc.io.dates import HOUR, Flags, Seconds, spelled
from ordc.text import format_count
from ordc.units import Floats

PARTICIPANT = (
    "participant_online_obligation",
    "participant_offline_obligation",
    "participant_online",
    "participant_offline",
    "participant_output",
)


@dataclass(frozen=True)
class Account:
    """How a history was read, for the user."""

    name: str
    simulated: bool = False
    headers: tuple[str, ...] = ()
    taken: dict[str, list[str]] = field(default_factory=dict)
    """The headers that were taken for each quantity; several where the files differ."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """What was left out or had to be guessed."""
    unreadable_rows: int = 0
    duplicate_rows: int = 0
    gaps: int = 0
    gap_hours: float = 0.0
    problems: tuple[tuple[str, str], ...] = ()
    """Where and what, for the first few thousand unreadable rows, conflicting rows and gaps."""


@dataclass(frozen=True, eq=False)
class History:
    """Made by `read_history` or `simulated_week`. Every array has one value for each interval."""

    utc: Seconds
    """When each interval starts, in seconds since 1970."""
    local: Seconds
    """The same on a US Central clock."""
    hours: Floats
    values: dict[str, Floats]
    """`online`, and whichever the files have of `offline`, `lambda`, `load`, `published_online`,
    `published_offline` and the participant's quantities. NaN where an interval has none."""
    account: Account

    def __len__(self) -> int:
        return len(self.utc)

    def __getitem__(self, part: slice) -> "History":
        values = {key: column[part] for key, column in self.values.items()}
        return History(self.utc[part], self.local[part], self.hours[part], values, self.account)

    def filled(self, key: str, fallback: float) -> Floats:
        """A quantity, with `fallback` wherever the files have none."""
        if key not in self.values:
            return np.broadcast_to(float(fallback), len(self))
        return np.where(np.isnan(self.values[key]), fallback, self.values[key])

    @property
    def online_mw(self) -> Floats:
        return self.values["online"]

    @property
    def in_repeated_hour(self) -> Flags:
        """The autumn's second 01:00 to 02:00, which ERCOT marks Y."""
        return (central(self.utc - HOUR) == self.local) & (central(self.utc) == self.local)

    @property
    def total_mw(self) -> Floats:
        """Online plus offline reserve, rounded so that a sum lands on a breakpoint when it should."""
        return np.round(self.online_mw + self.filled("offline", 0), 6)

    @property
    def period(self) -> str:
        return f"{spelled(self.local[0])} to {spelled(self.local[-1] + round(self.hours[-1] * HOUR))}"

    def __repr__(self) -> str:
        return f"<History of {format_count(len(self), 'interval')}, {self.period}>"
