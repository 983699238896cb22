"""From the time columns of a table to UTC."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ordc.backcast.history import TIME_ZONE
from ordc.backcast.reading.columns import closes_interval, is_ercot_date_header
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.plausibility import time_zone_warning
from ordc.errors import quoted
from ordc.io import clock
from ordc.io.dates import DAY, HOUR, NO_OFFSET, UNREADABLE, Seconds, read_dates
from ordc.io.reader import Cells
from ordc.text import format_count

_YES = [b"y", b"yes", b"true", b"t", b"1"]
_TIME_OF_DAY = re.compile(rb"\d\d?(:\d\d){0,2}(\.\d+)? *([ap]m)?", re.IGNORECASE)
_MIDNIGHT = re.compile(rb"[ T](0?0:00(:00)?|12:00(:00)? ?AM)(\.0+)?$", re.IGNORECASE)


@dataclass(frozen=True)
class Times:
    """The times of one table's rows."""

    utc: Seconds
    """`UNREADABLE` where a row has none."""
    ending: bool
    """Whether each time ends its interval."""
    unused: tuple[str, ...]
    """The keys of the time columns that were found but not needed."""
    cells: Cells
    texts: NDArray[np.bytes_]

    def fault(self, at: int) -> str:
        """Why the row at this position has no time; empty if it has one."""
        if at in self.cells.faults["time"]:
            return self.cells.faults["time"][at]
        if self.utc[at] != UNREADABLE:
            return ""
        why = f"{quoted(self.texts[at].decode())} is not a date and time" if self.texts[at] else "is empty"
        return f"{self.cells.taken['time']} {why}"


@dataclass
class TimeReader:
    """Reads the times of each table of a history, and adds to `notes` and `warnings` how it did so."""

    reading: ReadingKeys
    notes: list[str]
    warnings: list[str]
    zone: str = TIME_ZONE
    standard_time_only: bool = False

    def read(self, cells: Cells) -> Times:
        """The times of a table's rows."""
        texts = _time_texts(cells)
        stamps, header = read_dates(texts, self.reading.date_order), cells.taken["time"]
        dated = header if texts is cells.columns["time"] else cells.taken["date"]
        if is_ercot_date_header(dated) and stamps.ambiguous and not stamps.day_first:
            self.notes.append("Dates were read month first, as ERCOT writes them.")
        else:
            (self.warnings if stamps.ambiguous else self.notes).append(stamps.note)
        utc, readable = stamps.wall, stamps.wall != UNREADABLE
        ending = closes_interval(header)
        if texts is not cells.columns["time"]:
            ending = ending or _hours_run_to_24(cells.columns["time"][readable], utc[readable], header)
            if ending:
                _move_midnights(utc)
        naive, placed = readable & (stamps.offset == NO_OFFSET), readable & (stamps.offset != NO_OFFSET)
        utc[placed] -= 60 * stamps.offset[placed].astype(np.int64)
        if not naive.any() or self.reading.time_zone == "utc" or re.search(r"utc|gmt", header.lower()):
            self.notes.append("Times were turned into US Central time.")
        elif clock.has_skipped_times(utc[naive], TIME_ZONE, ending):
            self.standard_time_only = True
            utc[naive] -= clock.standard_offset(TIME_ZONE)
            self.warnings.append(
                "There are times in the hour that Central time skips in spring, so the clock is taken as "
                "one that never changes. If the times are UTC, set time_zone=utc."
            )
        else:
            flags = None
            if "repeated" in cells and (cells.columns["repeated"] != b"").any():
                column = cells.columns["repeated"][naive]
                flags = np.zeros(len(column), bool)
                flags[column != b"N"] = np.isin(np.strings.lower(column[column != b"N"]), _YES)
            utc[naive], guessed = clock.to_utc(utc[naive], TIME_ZONE, flags, ending)
            self.notes.append("Times were taken as US Central time.")
            self.warnings.append(time_zone_warning(header))
            if guessed:
                self.warnings.append(
                    f"Nothing marks the autumn's repeated hour, so {format_count(guessed, 'row')} went to "
                    "its second pass by their order in the file."
                )
        if ending:
            self.notes.append(f"Each {header} is the end of its interval.")
        return Times(utc, ending, ("date",) if texts is cells.columns["time"] else (), cells, texts)

    def to_local(self, utc: Seconds) -> Seconds:
        if self.standard_time_only:
            return utc + clock.standard_offset(TIME_ZONE)
        return clock.to_local(utc, TIME_ZONE)


def _time_texts(cells: Cells) -> NDArray[np.bytes_]:
    """The time column, with the date column before it if it has only the time of day."""
    times = cells.columns["time"]
    sample = times[:50].tolist()
    if "date" not in cells or 2 * sum(bool(_TIME_OF_DAY.fullmatch(cell)) for cell in sample) <= len(sample):
        return times
    dates = cells.columns["date"]
    midnights = {found[0] for date in dates[:50].tolist() if (found := _MIDNIGHT.search(date))}
    for midnight in sorted({b" 00:00:00", *midnights}, key=len, reverse=True):
        dates = np.strings.replace(dates, midnight, b"")
    if any(re.fullmatch(rb"\d+\.0", cell) for cell in sample):  # hours that were saved as decimals
        times = np.where(np.strings.endswith(times, b".0"), np.strings.replace(times, b".0", b":00"), times)
    return np.where(times == b"", times, dates + b" " + times)


def _hours_run_to_24(times: NDArray[np.bytes_], wall: Seconds, header: str) -> bool:
    """Whether every midnight is written as 24, which shows that the times end their intervals."""
    midnights = times[wall % DAY == 0]
    opening = re.search("start|begin", header.lower())
    return bool(len(midnights) and not opening and np.strings.startswith(midnights, b"24").all())


def _move_midnights(wall: Seconds) -> None:
    """Excel shows and saves 24:00 as 0:00. One that follows its own date's last hour ends that day."""
    before, here = wall[:-1], wall[1:]
    at = np.flatnonzero((here != UNREADABLE) & (here % DAY == 0))
    wall[at[(before[at] >= here[at] + DAY - HOUR) & (before[at] < here[at] + DAY)] + 1] += DAY
