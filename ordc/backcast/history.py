"""A history of reserves: intervals in order of time, each with its duration."""

from copy import copy
from dataclasses import dataclass, field

import numpy as np

from ordc.errors import InputError
from ordc.io import clock
from ordc.io.dates import HOUR, Flags, Seconds, format_time
from ordc.text import format_count
from ordc.units import Floats

TIME_ZONE = clock.CENTRAL
"""The zone in which ERCOT's rules are written, and that of a history which names no other."""

PARTICIPANT = (
    "participant_online_obligation",
    "participant_offline_obligation",
    "participant_online",
    "participant_offline",
    "participant_output",
)


@dataclass(frozen=True)
class ReadingReport:
    """How a history was read: which columns were taken, and what was left out or guessed."""

    name: str
    """The first file's name, how many more there were, and any `only_rows`."""
    simulated: bool = False
    headers: tuple[str, ...] = ()
    """Every header in the files."""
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
    row_choices: dict[str, str] = field(default_factory=dict)
    """Where `only_rows` chose the rows: each value that it could have on those columns, with a caption."""
    credit: str = ""
    """Whose data these are, for an event that a site offers."""
    operator: str = ""
    """The id isone or pjm, if the files are that operator's feed of requirements, MW and prices."""
    read_with: tuple[str, ...] = ()
    """Each key of the reading that was changed, as `key=value`."""


@dataclass(frozen=True, eq=False)
class History:
    """A history of reserves: intervals in order of time, each with its duration and quantities.

    Get one from `read_history` or `simulated_week`. `len(history)` is the number of intervals, and
    `history[a:b]` is a part of it. The parameters are also its attributes, and each array has one value for
    each interval.

    Parameters
    ----------
    utc : array of int
        When each interval starts, in seconds since 1970, earliest first.
    local : array of int
        The same starts on the clock of `time_zone`.
    hours : array of float
        How long each interval lasts, h.
    values : dict of str to array of float
        Always `online` (MW), and whichever the files have of `offline` (MW), `lambda` ($/MWh), `load` (MW),
        `published_online`, `published_offline` and `reliability_adder` ($/MWh), `out_of_market` (MW),
        `participant_online_obligation`, `participant_offline_obligation`, `participant_online`,
        `participant_offline` and `participant_output` (MW). NaN means no value, and is not allowed in
        `online`. ISO-NE's and PJM's feeds add the cumulative MW `ten_minute` and `thirty_minute`, with
        `spinning_requirement`, `ten_minute_requirement` and `thirty_minute_requirement`.
    account : ReadingReport
        How the files were read: `name`, `simulated`, `headers`, `taken` (the headers used for each
        quantity), `notes`, `warnings`, the counts `unreadable_rows`, `duplicate_rows` and `gaps`,
        `gap_hours`, and `problems` as (where, what) pairs.
    time_zone : str, default "America/Chicago"
        The IANA name of the files' own zone, in which results are shown.

    Attributes
    ----------
    online_mw, total_mw : array of float
        Online reserve, and online plus offline reserve, MW.
    central : array of int
        The starts in US Central time, which ERCOT's rules follow.
    zone_name : str
        What to call `time_zone`, such as "US Eastern" or "UTC".
    clock_name : str
        The same for a sentence or an axis, such as "US Eastern time" or "UTC".
    in_repeated_hour : array of bool
        True in the second pass of the hour that autumn repeats.
    period : str
        The first start and the last end.

    Raises
    ------
    InputError
        If the arrays differ in length, the times are out of order, or a duration or reserve is not usable.

    Examples
    --------
    >>> from ordc.backcast import simulated_week
    >>> simulated_week()[:288]
    <History of 288 intervals, 2022-08-01 00:00 to 2022-08-02 00:00>
    """

    utc: Seconds
    local: Seconds
    hours: Floats
    values: dict[str, Floats]
    account: ReadingReport
    time_zone: str = TIME_ZONE

    def __post_init__(self) -> None:
        if not isinstance(self.values, dict) or "online" not in self.values:
            raise InputError('A history\'s values must be a dict with the online reserve under "online".')
        if not isinstance(self.account, ReadingReport):
            raise InputError("A history's account must be that of a history from read_history.")
        if not clock.is_zone(self.time_zone):
            raise InputError('A history\'s time_zone must be an IANA name, such as "America/New_York".')
        for name, array in (
            ("utc", self.utc),
            ("local", self.local),
            ("hours", self.hours),
            *self.values.items(),
        ):
            kinds, what = ("i", "whole seconds") if name in ("utc", "local") else ("iuf", "numbers")
            if not isinstance(array, np.ndarray) or array.ndim != 1 or array.dtype.kind not in kinds:
                raise InputError(f"A history's {name} must be a one-dimensional NumPy array of {what}.")
            if len(array) != len(self.utc):
                raise InputError(f"A history's {name} must have one value for each time in utc.")
            if np.isinf(array).any() or (name in ("hours", "online") and np.isnan(array).any()):
                raise InputError(f"A history's {name} must be finite numbers.")
        if (self.utc[1:] < self.utc[:-1]).any():
            raise InputError("A history's utc must be in order of time, earliest first.")
        if (self.hours < 0).any():
            raise InputError("A history's hours must not be negative.")

    def __len__(self) -> int:
        return len(self.utc)

    def __getitem__(self, part: slice) -> "History":
        if not isinstance(part, slice | np.ndarray | list):
            raise InputError("Take a part of a history with a slice, such as history[:288].")
        selected = copy(self)  # a part of a checked history needs no second check
        values = {key: column[part] for key, column in self.values.items()}
        vars(selected).update(
            utc=self.utc[part], local=self.local[part], hours=self.hours[part], values=values
        )
        return selected

    def filled(self, key: str, fallback: float) -> Floats:
        """The quantity `key` of `values` in each interval, with `fallback` wherever the files have none."""
        if key not in self.values:
            return np.broadcast_to(float(fallback), len(self))
        return np.where(np.isnan(self.values[key]), fallback, self.values[key])

    @property
    def online_mw(self) -> Floats:
        """Online reserve in each interval, MW."""
        return self.values["online"]

    @property
    def in_repeated_hour(self) -> Flags:
        """Whether each interval starts in the autumn's second 01:00 to 02:00, which ERCOT marks Y."""
        return (clock.to_local(self.utc - HOUR, self.time_zone) == self.local) & (
            clock.to_local(self.utc, self.time_zone) == self.local
        )

    @property
    def central(self) -> Seconds:
        """Each interval's start in US Central time, which ERCOT's rules follow."""
        return self.local if self.time_zone == TIME_ZONE else clock.to_local(self.utc, TIME_ZONE)

    @property
    def zone_name(self) -> str:
        """What to call the zone of `local`, such as "US Eastern" or "UTC"."""
        return clock.zone_name(self.time_zone)

    @property
    def clock_name(self) -> str:
        """`zone_name` for a sentence or an axis, such as "US Eastern time" or "UTC"."""
        return clock.clock_name(self.time_zone)

    @property
    def total_mw(self) -> Floats:
        """Online plus offline reserve in MW, rounded so that a sum lands on a breakpoint when it should."""
        return np.round(self.online_mw + self.filled("offline", 0), 6)

    @property
    def period(self) -> str:
        """The first interval's start and the last one's end, as text on the clock of `time_zone`."""
        return f"{format_time(self.local[0])} to {format_time(self.local[-1] + round(self.hours[-1] * HOUR))}"

    def __repr__(self) -> str:
        if not len(self):
            return "<History of 0 intervals>"
        return f"<History of {format_count(len(self), 'interval')}, {self.period}>"
