"""Parsing dates and times in their usual spellings, fast enough for millions of rows.

Cells are grouped by shape (every digit as 0), each shape is matched once, and its fields are then cut out
of all its cells together.
"""

import calendar
import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Seconds = NDArray[np.int64]
"""Times as seconds since 1970-01-01 00:00."""
Flags = NDArray[np.bool_]

DAY, HOUR, MINUTE = 86_400, 3600, 60
UNREADABLE = np.iinfo(np.int64).min
NO_OFFSET = np.iinfo(np.int16).max
ZONE_WORDS: dict[str, int | None] = {"z": 0, "utc": 0, "gmt": 0} | {
    f"{zone}{kind}t": hours
    for zone, standard in (("e", -5), ("c", -6), ("m", -7), ("p", -8), ("ak", -9), ("h", -10))
    for kind, hours in (("s", standard), ("d", standard + 1), ("p", None), ("", None))
}
"""The hours ahead of UTC for each abbreviation of a zone; None for one that holds all year, such as ept."""

_EXCEL_1970 = 25_569
_CHUNK = 200_000
_MONTHS = {
    name.lower(): number
    for number, month in enumerate(calendar.month_name[1:], start=1)
    for name in (month, month[:3], month[:4])
}
_CLOCK = (
    r"(?:(?:t|,? +(?:at |he ?)?)(?P<hour>00?)"
    r"(?:[:.](?P<minute>00)(?:[:.](?P<second>00)(?:[.,](?P<tenth>0)0*)?)?)?"
    r" *(?:(?P<half>[ap])\.?m\.?)?)?"
)
_OFFSET = (
    r" *(?P<repeated>x|\*|\(?dst\)?)?"
    rf" *(?:\(?(?P<zone>{'|'.join(ZONE_WORDS)})\)?)?"
    r"(?:(?<=[0 ctm])(?P<sign>[+-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?"
)
_YEAR = r"(?P<year>0000|00)"
_SHAPES = [
    re.compile(rf"'?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?{shape}{_OFFSET}")
    for shape in (
        rf"(?P<year>0000)[-/.](?P<month>00?)[-/.](?P<day>00?){_CLOCK}",
        rf"(?P<first>00?)(?P<mark>[-/.])(?P<next>00?)(?P=mark){_YEAR}{_CLOCK}",
        rf"(?P<day>00?)[-. ]*(?P<name>[a-z]+)[-., ]*{_YEAR}{_CLOCK}",
        rf"(?P<name>[a-z]+)[-. ]+(?P<day>00?)(?:st|nd|rd|th)?[-, ]+{_YEAR}{_CLOCK}",
        r"(?P<year>0000)(?P<month>00)(?P<day>00)(?:[t _]?(?P<hour>00):?(?P<minute>00)(?::?(?P<second>00))?)?",
    )
]


@dataclass(frozen=True)
class Timestamps:
    """A column of parsed dates and times."""

    wall: Seconds
    """The time as written (wall-clock time), or `UNREADABLE`."""
    offset: NDArray[np.int16]
    """Minutes ahead of UTC, or `NO_OFFSET`."""
    zone_word: NDArray[np.uint8]
    """Which of `ZONE_WORDS` stands in the cell, counted from 1; 0 for none."""
    repeated: Flags
    """Whether the cell marks the autumn's repeated hour: 02X, 2* or 02:00 DST."""
    late: Flags
    """Whether the time is written as 24:00 or later, so that `wall` is past the date in the cell."""
    counted: Flags
    """Whether the cell is Unix time, which is on nobody's clock."""
    note: str = ""
    """Tells the user whether the day or the month was taken to come first, where that is not plain."""
    day_first: bool = False
    ambiguous: bool = False
    """Whether the order of day and month had to be guessed."""

    def __getitem__(self, rows: NDArray[np.intp]) -> "Timestamps":
        arrays = {name: value[rows] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]

    def midnights(self) -> Seconds:
        """The start of the date that is written in each readable cell."""
        return (np.maximum(self.wall, 0) // DAY - self.late) * DAY

    def at(self, since_midnight: Seconds) -> "Timestamps":
        """The same dates at other times of day, which may be `UNREADABLE`."""
        bad = (self.wall == UNREADABLE) | (since_midnight == UNREADABLE)
        wall = np.where(bad, UNREADABLE, self.midnights() + since_midnight)
        return replace(self, wall=wall, late=since_midnight >= DAY)


def read_dates(texts: NDArray[np.bytes_], order: str = "auto", long_days: bool = False) -> Timestamps:
    """Parse a column. `order` is `auto`, `month-first` or `day-first`, for dates such as 02/03/2021.

    With `long_days` a time may be in the hours 24 and 25, and the caller checks that its date has them.
    """
    day_first, latest = order == "day-first", DAY + 2 * HOUR - 1 if long_days else DAY
    stamps, votes, dotted = _read(texts, day_first, latest)
    if order != "auto" or votes is None:
        return stamps
    month_votes, day_votes, example = votes
    if day_votes > month_votes or (day_votes == month_votes and dotted):
        stamps, day_first = _read(texts, True, latest)[0], True
    ambiguous, note = month_votes == day_votes, ""
    if ambiguous:
        used, other = ("day", "month") if day_first else ("month", "day")
        note = (
            f'Day and month are ambiguous in dates such as "{example}". They were read {used} first. '
            f'If that is wrong, set "Day and month" to {other} first (date_order={other}-first).'
        )
    elif day_first:
        note = "Dates were read day first, as some of them can be read only that way."
    return replace(stamps, note=note, ambiguous=ambiguous)


def _read(
    texts: NDArray[np.bytes_], day_first: bool, latest: int
) -> tuple[Timestamps, tuple[int, int, str] | None, bool]:
    """The timestamps, the evidence on the order of day and month, and whether dots separate those two.

    The evidence is how many dates need the month first, how many need the day first, and an example.
    """
    wall = np.full(len(texts), UNREADABLE)
    offset = np.full(len(texts), NO_OFFSET, np.int16)
    zone_word = np.zeros(len(texts), np.uint8)
    repeated, late, counted = np.zeros((3, len(texts)), bool)
    month_votes, day_votes, example, dotted = 0, 0, "", False
    for shape, at, digits in _by_shape(texts):
        if re.fullmatch(r"0{5}([.,]0*)?|0{10}(\.0*)?|0{13}", shape):
            numbers = np.strings.replace(texts[at], b",", b".").astype(float)
            wall[at] = _from_serial_numbers(numbers)
            if shape.startswith("0" * 10):
                offset[at], counted[at] = 0, True
            continue
        match = next(filter(None, (pattern.fullmatch(shape) for pattern in _SHAPES)), None)
        if not match:
            continue
        words = {name: text for name, text in match.groupdict().items() if text}
        parts = {
            name: digits[:, slice(*match.span(name))] @ 10 ** np.arange(len(text))[::-1]
            for name, text in words.items()
            if text.isdigit()
        }
        if "first" in parts:
            first, second = parts["first"], parts["next"]
            parts["day"], parts["month"] = (first, second) if day_first else (second, first)
            month_votes += int(((second > 12) & (first <= 12)).sum())
            day_votes += int(((first > 12) & (second <= 12)).sum())
            if not example and (first != second).any():
                example = texts[at[(first != second).argmax()]].decode()
            dotted = words["mark"] == "."
        wall[at] = _seconds(parts, words, latest)
        late[at], repeated[at] = parts.get("hour", 0) >= 24, "repeated" in words
        if "sign" in words:
            minutes = 60 * parts["zone_hour"] + parts.get("zone_minute", 0)
            offset[at] = minutes if words["sign"] == "+" else -minutes
            wall[at[minutes > 14 * 60]] = UNREADABLE
        elif "zone" in words:
            zone_word[at] = 1 + list(ZONE_WORDS).index(words["zone"])
            if (hours := ZONE_WORDS[words["zone"]]) is not None:
                offset[at] = 60 * hours
    return (
        Timestamps(wall, offset, zone_word, repeated, late, counted, day_first=day_first),
        (month_votes, day_votes, example) if example else None,
        dotted,
    )


def _by_shape(texts: NDArray[np.bytes_]) -> Iterator[tuple[str, NDArray[np.intp], NDArray[np.uint8]]]:
    """Each shape, with the positions of its cells and their bytes as digits."""
    for start in range(0, len(texts), _CHUNK):
        chunk = np.ascontiguousarray(texts[start : start + _CHUNK])
        codes = chunk.view(np.uint8).reshape(len(chunk), -1)
        digits = codes - np.uint8(ord("0"))
        shapes = (codes - digits * (digits < 10)).view(chunk.dtype).ravel()
        if (shapes == shapes[0]).all():
            groups = [np.arange(len(chunk))]
        else:
            order = shapes.argsort(kind="stable")
            groups = np.split(order, np.flatnonzero(shapes[order][1:] != shapes[order][:-1]) + 1)
        for at in groups:
            # Spaces of several bytes, as newer systems write before AM, keep their width.
            shape = shapes[at[0]].replace(b"\xe2\x80\xaf", b"   ").replace(b"\xc2\xa0", b"  ")
            yield shape.decode("latin-1").lower(), start + at, digits[at]


def _from_serial_numbers(numbers: NDArray[np.float64]) -> Seconds:
    """Times from plain numbers: Excel's days since 1900, or Unix seconds or milliseconds."""
    seconds = np.select(
        [numbers < 1e5, numbers < 1e10], [(numbers - _EXCEL_1970) * DAY, numbers], numbers / 1e3
    )
    return np.where(
        (seconds > 0) & (seconds < 130 * 365 * DAY), np.rint(seconds).astype(np.int64), UNREADABLE
    )


def _seconds(parts: dict[str, NDArray[np.int64]], words: dict[str, str], latest: int) -> Seconds:
    year, day, zero = parts["year"], parts["day"], np.zeros_like(parts["day"])
    month = parts.get("month", zero + _MONTHS.get(words.get("name", ""), 0))
    hour, minute, second = (parts.get(name, zero) for name in ("hour", "minute", "second"))
    if len(words["year"]) == 2:
        year = year + np.where(year < 70, 2000, 1900)
    valid = (year > 1970) & (year < 2100) & (month >= 1) & (month <= 12) & (minute < 60) & (second < 60)
    if "half" in words:
        valid &= hour <= 12
        hour = hour % 12 + 12 * (words["half"] == "p")
    firsts = np.arange("1970-01", "2100-02", dtype="M8[M]").astype("M8[D]").astype(np.int64)
    index = np.where(valid, (year - 1970) * 12 + month - 1, 0)
    days, clock = firsts[index] + day - 1, hour * HOUR + minute * 60 + second
    valid &= (day >= 1) & (days < firsts[index + 1]) & (clock <= latest)
    rounds_up = parts.get("tenth", zero) >= 5  # spreadsheets save 01:00 as 00:59:59.997
    return np.where(valid, days * DAY + clock + rounds_up, UNREADABLE)


def format_time(seconds: int) -> str:
    """A timestamp as text, with seconds only where it has some: `2021-02-15 13:05`."""
    time = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=int(seconds))
    return time.isoformat(" ", "seconds" if time.second else "minutes")


def format_date(seconds: int) -> str:
    """A timestamp as text, with the time of day only where it is not midnight: `2021-02-15`."""
    return format_time(seconds) if seconds % DAY else str(np.datetime64(int(seconds) // DAY, "D"))
