"""The time on the clock that each row gives: in one cell, or as a date, an hour and a part of the hour."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ordc.backcast.reading.columns import (
    counts_hours,
    counts_intervals,
    is_operator_header,
    marked_edge,
)
from ordc.backcast.reading.keys import ReadingKeys
from ordc.errors import quoted
from ordc.io import clock
from ordc.io.dates import DAY, HOUR, MINUTE, UNREADABLE, Flags, Seconds, Timestamps, format_date, read_dates
from ordc.io.headers import line_tag, plain
from ordc.io.reader import Cells

_SAMPLE_ROWS = 50
_HOUR_PREFIX = re.compile(rb"^(?:hour(?: +ending| +beginning)?|h[ebr]?)[ _]*(?=\d)", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(rb"(\d{1,3})(?:[.,]0+)?")
_RANGE = re.compile(rb"(\d\d?):(\d\d) *- *(\d\d?):(\d\d)")
_ANY_DATE = b"2001-01-01 "
_ANY_MIDNIGHT = int(np.datetime64("2001-01-01", "s").astype(np.int64))
_USUAL_MINUTES = (60, 30, 15, 5)
_NO_NUMBER = -1
_AM_PM_HEADERS = ("ampm", "amorpm", "meridiem")


@dataclass
class WallClock:
    """The times of a table's rows as its own clock shows them."""

    stamps: Timestamps
    edge: str
    """Whether the times mark the `start` or the `end` of their intervals; empty if nothing says."""
    keys: list[str]
    """The keys of the columns that the times were made from."""
    numbered: bool = False
    """Whether the times count a day's hours or intervals, and so may run on through a clock change."""
    seconds: int | None = None
    """How long each interval lasts, where its number or its header says so."""

    @property
    def ending(self) -> bool:
        return self.edge == "end"


@dataclass
class WallClockReader:
    """Reads one table's columns of time, and adds to `notes` and `warnings` how it did so."""

    cells: Cells
    reading: ReadingKeys
    notes: list[str]
    warnings: list[str]

    def read(self) -> WallClock:
        """The rows' times, before any time zone is applied."""
        key = "time"
        if "interval" in self.cells and counts_hours(self.cells.taken[key]):
            cells = self.cells.columns["interval"][:_SAMPLE_ROWS]
            if not _mostly_numbers(cells) and _are_times_of_day(cells):
                key = "interval"  # 15:05 beside the hour ending 16 says it all
        header, times = self.cells.taken[key], self.cells.columns[key]
        edge = marked_edge(header)
        if self.reading.time_marks != "auto" and not (counts_hours(header) and "minute" in self.cells):
            edge = self.reading.time_marks
        if _are_ranges(times[:_SAMPLE_ROWS]):
            times, edge = np.strings.partition(times, b"-")[0], "start"
        if "date" not in self.cells or not _are_times_of_day(times[:_SAMPLE_ROWS]):
            wall = WallClock(self.dates("time"), edge, ["time"])
        elif counts_intervals(header) and _mostly_numbers(times[:_SAMPLE_ROWS]):
            return self._intervals_of_the_day(self.dates("date"), "time", None)
        else:
            dates, of_day = self.dates("date"), _times_of_day(times)
            if counts_hours(header) and (whole := self._whole_times_under_date(dates, of_day, edge)):
                return whole
            wall = WallClock(_on_dates(dates, of_day), edge, ["date", key])
        readable = wall.stamps.wall[wall.stamps.wall != UNREADABLE]
        self._doubt_twelve_hour_clock(readable)
        hourly = bool(len(readable)) and not (readable % HOUR).any()
        wall.edge = wall.edge or ("end" if _run_to_24(wall.stamps) else "")
        wall.numbered = hourly and (wall.ending or "date" in wall.keys)
        if wall.ending and "date" in wall.keys:
            _move_midnights(wall.stamps)
        if hourly and counts_hours(header):
            wall.seconds = HOUR if wall.numbered else None
            return self._with_parts_of_the_hour(wall)
        return wall

    def _doubt_twelve_hour_clock(self, times: Seconds) -> None:
        """Warn if AM or PM has a column of its own, beside times that never reach 13:00."""
        header = next((header for header in self.cells.headers if plain(header) in _AM_PM_HEADERS), "")
        if header and (times % DAY < 13 * HOUR).all():
            self.warnings.append(
                f"The column {quoted(header)} is not read, so afternoons are taken for mornings. Write the "
                "times as 3:05 PM or 15:05."
            )

    def dates(self, key: str) -> Timestamps:
        """A column of dates, with or without times of day."""
        texts = self.cells.columns[key]
        if key == "date" and has_split_dates(self.cells):
            texts = _joined_dates(self.cells)
        stamps = read_dates(texts, self.reading.date_order, long_days=True)
        from_operator = line_tag(self.cells.headers) == "H" or any(map(is_operator_header, self._headers()))
        if stamps.ambiguous and not stamps.day_first and from_operator:
            self.notes.append("Dates were read month first, as US grid operators write them.")
        else:
            (self.warnings if stamps.ambiguous else self.notes).append(stamps.note)
        return stamps

    def _whole_times_under_date(self, dates: Timestamps, hours: Timestamps, edge: str) -> WallClock | None:
        """The column of dates as the times, if it has times of day that the hours beside it would lose."""
        known = (dates.wall != UNREADABLE) & (hours.wall != UNREADABLE)
        wall, hour = dates.wall[known], hours.wall[known] % DAY
        if (hour % HOUR).any() or not (np.diff(wall)[np.diff(wall // DAY) == 0]).any():
            return None
        on_the_hour = wall % HOUR == 0
        agree = (wall % DAY == hour)[on_the_hour]
        is_the_hour = 2 * agree.sum() > len(agree)
        has_parts = "minute" in self.cells or "interval" in self.cells
        if on_the_hour.all() and (has_parts or not (is_the_hour and edge == "end")):
            return None
        dates.repeated[:] |= hours.repeated
        if self.reading.time_marks == "auto":
            edge = "end" if is_the_hour and edge == "end" else "start"
        return WallClock(dates, edge, ["time", "date"])

    def _headers(self) -> list[str]:
        return [self.cells.taken[key] for key in ("time", "date", "utc") if key in self.cells.taken]

    def _numbers(self, key: str, stamps: Timestamps) -> Seconds:
        """A column's whole numbers, without those of rows that have no time, such as a row of totals."""
        return np.where(stamps.wall == UNREADABLE, _NO_NUMBER, _whole_numbers(self.cells.columns[key]))

    def _with_parts_of_the_hour(self, hours: WallClock) -> WallClock:
        """Add the column of minutes or of interval numbers, if there is one, to whole hours."""
        for key in ("minute", "interval"):
            if key not in self.cells:
                continue
            numbers = self._numbers(key, hours.stamps)
            distinct = np.unique(numbers[numbers != _NO_NUMBER])
            if distinct.any():  # CAISO's hourly reports have the interval 0 throughout
                break
        else:
            return hours
        stamps = hours.stamps
        bad = (stamps.wall == UNREADABLE) | (numbers == _NO_NUMBER)
        hour_start = np.where(bad, 0, stamps.wall - stamps.midnights() - HOUR * hours.ending)
        length = None
        if key == "minute" or not (distinct % 5).any():
            seconds, edge = self._minutes(key, numbers, distinct, hour_start)
        elif per_hour := _numbered_through_the_day(numbers[~bad], hour_start[~bad] // HOUR):
            return self._intervals_of_the_day(stamps, key, HOUR // per_hour)
        else:
            numbers += distinct[0] == 0
            is_quarter = plain(self.cells.taken[key]) == "deliveryinterval" and distinct[-1] <= 4
            length = self._interval_seconds(key, numbers, HOUR, 15 * MINUTE if is_quarter else None)
            seconds, edge = numbers * length, "end"
        if not hours.edge and not (hour_start[~bad] == 0).any() and key == "interval":
            self.warnings.append(doubt_about_edge(self.cells.taken["time"]))
        since_midnight = np.where(bad | (seconds > HOUR), UNREADABLE, hour_start + seconds)
        return WallClock(stamps.at(since_midnight), edge, [*hours.keys, key], numbered=True, seconds=length)

    def _minutes(self, key: str, minutes: Seconds, distinct: Seconds, hours: Seconds) -> tuple[Seconds, str]:
        """Seconds past the hour's start, and which edge of their intervals they mark."""
        header = self.cells.taken[key]
        # 55 and then 0 in the same hour: that 0 stands for 60.
        wraps = (
            np.flatnonzero((minutes[1:] == 0) & (minutes[:-1] == distinct[-1]) & (np.diff(hours) == 0)) + 1
        )
        if len(distinct) > 2 and 2 * len(wraps) > (minutes == 0).sum():
            return MINUTE * np.where(minutes == 0, 60, minutes), "end"
        edge = "start" if distinct[0] == 0 else "end" if 60 in distinct else marked_edge(header)
        if self.reading.time_marks != "auto":
            edge = self.reading.time_marks
        elif not edge:
            edge = marked_edge(self.cells.taken["time"]) or "start"
            self.warnings.append(doubt_about_edge(header, edge))
        return MINUTE * minutes, edge

    def _intervals_of_the_day(self, dates: Timestamps, key: str, length: int | None) -> WallClock:
        numbers = self._numbers(key, dates)
        bad = numbers == _NO_NUMBER
        numbers += (numbers == 0).any()
        length = self._interval_seconds(key, numbers, DAY, length)
        ends = numbers * length
        keys = list(dict.fromkeys(("date", "time", key)))
        stamps = dates.at(np.where(bad | (ends > DAY + HOUR), UNREADABLE, ends))
        return WallClock(stamps, "end", keys, numbered=True, seconds=length)

    def _interval_seconds(self, key: str, numbers: Seconds, span: int, known: int | None) -> int:
        """How long intervals last that are numbered from 1 in each hour or day (`span`)."""
        header, most = quoted(self.cells.taken[key]), int(numbers.max())
        slack = HOUR if span == DAY else 0  # the days on which the clocks change
        if self.reading.numbered_minutes:
            known = round(self.reading.numbered_minutes * MINUTE)
        lengths = [MINUTE * minutes for minutes in _USUAL_MINUTES if span == DAY or minutes <= 15]
        length = known or next((length for length in lengths if most * length <= span + slack), MINUTE)
        said = f"{header} numbers the {'day' if span == DAY else 'hour'}'s intervals"
        if known or abs(most * length - span) <= slack:
            self.notes.append(f"{said} of {length / MINUTE:g} minutes.")
        else:
            self.warnings.append(
                f"{said} only up to {most:,}, which does not show how long they are. They were taken to "
                f"last {length / MINUTE:g} minutes. If that is wrong, set numbered_minutes."
            )
        return length

    def follow_clock_changes(self, wall: WallClock, zone: str) -> None:
        """Turn hours that are numbered through a 23- or 25-hour day into the clock's own, in place.

        A time past 24:00 on any other day becomes unreadable.
        """
        stamps = wall.stamps
        rows = np.flatnonzero(stamps.wall != UNREADABLE)
        if not len(rows) or not (wall.numbered or stamps.late.any()):
            return
        midnights = stamps.midnights()[rows]
        if wall.ending:  # 00:00 ends the day before
            midnights -= DAY * (stamps.wall[rows] == midnights)
        since_midnight = stamps.wall[rows] - midnights
        hours = (since_midnight - wall.ending) // HOUR  # from 0
        beyond = since_midnight > DAY
        for midnight, change, at in clock.changes(midnights, zone):
            day, day_hours = rows[at], hours[at]
            first = clock.to_utc(np.array([midnight]), zone, None, False)[0]
            utc = first + since_midnight[at] - wall.ending
            changed = change // HOUR  # the hour that is skipped, or the one after that which is repeated
            long_day = clock.to_local(first + DAY, zone)[0] < midnight + DAY
            has = set(day_hours.tolist())
            if long_day and max(has) >= 24 and (wall.numbered or beyond[at].any()):
                beyond[at] = day_hours > 25 - wall.ending
                extra = day_hours == max(has)
                if max(has) == 25 or _stands_beside(extra, day_hours == changed - 1, day_hours == changed):
                    stamps.wall[day[extra]] -= (max(has) - changed + 1) * HOUR
                    stamps.repeated[day[extra]] = True
                    self.notes.append("Hour 25 was taken as the autumn's repeated hour.")
                    continue
                stamps.repeated[day] = day_hours == changed
                self._say_hours_run_on(25)
            elif long_day:
                if wall.numbered and {changed - 1, changed} <= has and max(has) < 23:
                    self._doubt_part_of_long_day(since_midnight[at], day_hours == changed - 1, midnight)
                continue
            elif not wall.numbered or changed not in has:
                continue
            elif 23 not in has and (changed - 1 in has or max(has) == 22):
                self._say_hours_run_on(23)
            else:
                if changed - 1 not in has:  # hours ending 1, 3, 4: the third starts at 01:00
                    stamps.wall[day[day_hours == changed]] -= HOUR
                continue
            stamps.wall[day] = clock.to_local(utc, zone) + wall.ending
        stamps.wall[rows[beyond]] = UNREADABLE

    def _doubt_part_of_long_day(self, times: Seconds, twice: Flags, midnight: int) -> None:
        """Warn if a 25-hour day ends early and repeats no hour, so that its numbering cannot be told."""
        if len(np.unique(times[twice])) == twice.sum():
            self.warnings.append(
                f"{format_date(midnight)} has 25 hours, but its rows stop early and repeat none. They were "
                "taken as the clock's hours. If they count on to 25, those after the second are an hour late."
            )

    def _say_hours_run_on(self, count: int) -> None:
        said = f"The {count} hours of the day on which the clocks change were taken in their numbers' order."
        if count == 25 and plain(self.cells.taken["time"]).startswith("opr"):
            self.warnings.append(f"{said} If hour 25 is the repeated hour, put its rows after hour 2.")
        else:
            self.notes.append(said)


def doubt_about_edge(header: str, taken: str = "start") -> str:
    """The warning for times that may as well mark the other edge of their intervals."""
    other = "end" if taken == "start" else "start"
    return (
        f"{quoted(header)} does not say whether it marks an interval's start or its end, and was taken as "
        f"the {taken}. If that is wrong, set time_marks={other}."
    )


def has_split_dates(cells: Cells) -> bool:
    """Whether the column of dates has only each day's number, beside columns of months and years."""
    has_all = all(key in cells for key in ("date", "month", "year"))
    return has_all and _mostly_numbers(cells.columns["date"][:_SAMPLE_ROWS])


def _joined_dates(cells: Cells) -> NDArray[np.bytes_]:
    """Dates such as 2022-7-13 or 13Jul2022, in which the order of day and month is never in doubt."""

    def column(key: str) -> NDArray[np.bytes_]:
        distinct, which = np.unique(cells.columns[key], return_inverse=True)
        texts = [re.sub(rb"[.,]0+$", b"", text) for text in distinct.tolist()]
        if key == "year":
            texts = [b"20" + text if len(text) == 2 else text for text in texts]
        return np.array(texts, "S")[which]

    year, month, day = column("year"), column("month"), column("date")
    add = np.strings.add
    numbered, named = add(add(year, b"-"), add(add(month, b"-"), day)), add(add(day, month), year)
    return np.where(np.strings.isdigit(month), numbered, named)


def _whole_numbers(texts: NDArray[np.bytes_]) -> Seconds:
    distinct, which = np.unique(texts, return_inverse=True)
    matches = map(_WHOLE_NUMBER.fullmatch, distinct.tolist())
    return np.array([int(found[1]) if found else _NO_NUMBER for found in matches], np.int64)[which]


def _mostly_numbers(sample: NDArray[np.bytes_]) -> bool:
    return bool((_whole_numbers(sample) != _NO_NUMBER).mean() > 0.5)


def _times_of_day(texts: NDArray[np.bytes_]) -> Timestamps:
    """Cells such as 16, HE16, 02X, 1600 or 4:05 PM, as times on one arbitrary date."""

    def on_a_date(text: bytes) -> bytes:
        text = _HOUR_PREFIX.sub(b"", text.strip())
        if re.fullmatch(rb"\d\d?[.,]0", text):
            text = text[:-2]
        return _ANY_DATE + re.sub(rb"^(\d\d?)(\d\d)$", rb"\1:\2", text) if text else b""

    distinct, which = np.unique(texts, return_inverse=True)
    return read_dates(np.array([on_a_date(text) for text in distinct.tolist()], "S"), long_days=True)[which]


def _are_ranges(sample: NDArray[np.bytes_]) -> bool:
    """Whether the cells are such as 07:00-08:00, and not times with an offset, such as 15:00-05:00."""
    ranges = [list(map(int, found.groups())) for found in map(_RANGE.fullmatch, sample.tolist()) if found]
    lengths = [
        ((to_hour - hour) * 60 + to_minute - minute) % 1440 for hour, minute, to_hour, to_minute in ranges
    ]
    return 2 * sum(0 < minutes <= 60 for minutes in lengths) > len(sample)


def _are_times_of_day(sample: NDArray[np.bytes_]) -> bool:
    return _mostly_numbers(sample) or bool((_times_of_day(sample).wall != UNREADABLE).mean() > 0.5)


def _on_dates(dates: Timestamps, times: Timestamps) -> Timestamps:
    bad = (dates.wall == UNREADABLE) | (times.wall == UNREADABLE)
    times.wall[:] = np.where(bad, UNREADABLE, dates.midnights() + times.wall - _ANY_MIDNIGHT)
    return times


def _run_to_24(stamps: Timestamps) -> bool:
    """Whether every midnight is written as 24, which shows that the times end their intervals."""
    late = stamps.late[(stamps.wall != UNREADABLE) & (stamps.wall % DAY == 0)]
    return bool(len(late) and late.all())


def _move_midnights(stamps: Timestamps) -> None:
    """Excel shows and saves 24:00 as 0:00. One that follows its own date's last hour ends that day."""
    before, here = stamps.wall[:-1], stamps.wall[1:]
    at = np.flatnonzero((here != UNREADABLE) & (here % DAY == 0) & ~stamps.late[1:])
    stamps.wall[at[(before[at] >= here[at] + DAY - HOUR) & (before[at] < here[at] + DAY)] + 1] += DAY
    stamps.late[:] |= (stamps.wall != UNREADABLE) & (stamps.wall % DAY == 0)


def _numbered_through_the_day(numbers: Seconds, hours: Seconds) -> int:
    """The intervals in an hour if their numbers run on from hour to hour, and 0 if they start again."""
    from_zero = numbers - (numbers.min() > 0)
    for per_hour in (12, 4, 2, 6):
        slack = int(numbers.max() > 12)  # after a clock change, the count is an hour off the clock
        if from_zero.max() >= per_hour and (abs(from_zero // per_hour - hours) <= slack).all():
            return per_hour
    return 0


def _stands_beside(rows: Flags, before: Flags, after: Flags) -> bool:
    """Whether `rows` stand between the rows `before` and `after`, read from the top or from the bottom."""
    return any(
        (first[:-1] & rows[1:]).any() and (rows[:-1] & then[1:]).any()
        for first, then in ((before, after), (after, before))
    )
