"""The times in a table that has a curve for each, and the one that a user names by its hour or date."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ordc.errors import InputError
from ordc.io import labels
from ordc.io.choosing import Codes, Label, combined
from ordc.io.dates import NO_OFFSET, UNREADABLE, Timestamps, read_dates
from ordc.io.headers import plain
from ordc.io.numbers import yes_or_no
from ordc.io.reader import Cells

_REPEATED = "repeated"
_COARSE_TO_FINE = ("year", "season", "month", "date|day|dt", "hour|hr|^he|^hb", "")
_END_OR_UTC = re.compile(r".*(end|utc|gmt).*|he")
_ANY_DAY = "2000-01-01 "
"""Put before a bare hour or time of day, so that `read_dates` parses it."""


@dataclass
class CurveTime:
    """One time, and the positions of its rows."""

    name: str
    rows: Codes
    clock: int | None = None
    """Seconds since midnight, if the table gives a time of day."""
    is_repeated: bool = False
    """Whether it is in the second pass of the hour that autumn repeats."""


@dataclass(frozen=True)
class _Part:
    """What one cell adds to its row's time."""

    text: str
    order: tuple[int, ...]
    clock: int | None = None
    is_repeated: bool = False


def times_in(cells: Cells, columns: Sequence[Label]) -> list[CurveTime]:
    """The distinct times of these columns, earliest first. With no column, all rows have one time."""
    if not columns:
        return [CurveTime("", np.arange(len(cells)))]
    for column in columns:
        if "" in column.values and len(column.values) > 2:
            empty = int((column.codes == column.values.index("")).argmax())
            raise InputError(f"{cells.where(empty)}: {column.header} is empty.")
    columns = sorted(columns, key=lambda column: _fineness(column.header))
    parts = [_parts(column) for column in columns]
    starts = [at for at, column in enumerate(columns) if not _END_OR_UTC.fullmatch(plain(column.header))]
    has_clock = any(parts[at][0].clock is not None for at in starts)
    shown = starts if has_clock else range(len(columns))
    codes = combined(*(column.codes for column in columns))
    order, groups = codes.argsort(kind="stable"), dict[tuple[_Part, ...], list[Codes]]()
    for rows in sorted(np.split(order, np.flatnonzero(np.diff(codes[order])) + 1), key=lambda rows: rows[0]):
        time = tuple(own[column.codes[rows[0]]] for own, column in zip(parts, columns, strict=True))
        groups.setdefault(time, []).append(rows)
    times, seen = [], set()
    for time in sorted(groups, key=lambda time: [part.order for part in time]):
        name = " ".join(filter(None, (time[at].text for at in shown)))
        clock = next((time[at].clock for at in reversed(shown) if time[at].clock is not None), None)
        # Where only an offset or a UTC column marks the repeated hour, it is the second with the same clock.
        on_the_clock = re.sub(r" ?([+-]\d\d:?\d\d|[ECMP][SD]T)$", "", name)
        is_repeated = on_the_clock in seen or any(part.is_repeated for part in time)
        seen.add(on_the_clock)
        times.append(CurveTime(name, np.sort(np.concatenate(groups[time])), clock, is_repeated))
    return times


def named_times(times: Sequence[CurveTime], pick: str) -> list[CurveTime]:
    """The times that `pick` names: by a whole name, or by any of an hour, a date and the word "repeated"."""
    if whole := [time for time in times if time.name.casefold() == pick.casefold()]:
        return whole
    found = list(times)
    for word in re.sub(r"\b(h[eb]?) ?(?=\d)|(?<=\d) (?=[ap]m\b)", "", pick.casefold()).split():
        clock = _clocks(_stamps([_ANY_DAY + word]))[0]
        if word == _REPEATED:
            found = [time for time in found if time.is_repeated]
        elif clock is not None and any(time.clock is not None for time in times):
            found = [time for time in found if time.clock is not None and time.clock // 60 == clock // 60]
        else:
            found = [
                time for time in found if re.search(rf"(^| ){re.escape(word)}(?!\d)", time.name.casefold())
            ]
    return found


def _fineness(header: str) -> int:
    """Orders the columns of a time from the year down to the flag of the repeated hour."""
    if labels.marks_repeated_hour(header):
        return len(_COARSE_TO_FINE)
    return next(rank for rank, words in enumerate(_COARSE_TO_FINE) if re.search(words, plain(header)))


def _parts(column: Label) -> list[_Part]:
    """A part for each of the column's values. Words, such as seasons, keep the file's order."""
    texts, header = column.values, plain(column.header)
    if labels.marks_repeated_hour(header):
        flags = [bool(yes_or_no(text)) for text in texts]
        return [_Part(_REPEATED if flag else "", (flag,), None, flag) for flag in flags]
    texts = [text or max(texts) for text in texts]  # a time written once, as in a merged cell, fills the rest
    if re.search("(date|day)$", header) and all(text.endswith(" 00:00:00") for text in texts):
        texts = [text.removesuffix(" 00:00:00") for text in texts]  # as a workbook gives a date
    stamps, has_clock = _stamps(texts), ":" in texts[0]
    if (stamps.wall == UNREADABLE).any() and not re.search("year|month|day$|minute", header):
        stamps, has_clock = (
            _stamps([_ANY_DAY + text for text in texts]),
            ":" in texts[0] or "interval" not in header,
        )
    if (stamps.wall == UNREADABLE).any():
        return [_Part(text, tuple(map(int, re.findall(r"\d{1,9}", text)))) for text in texts]
    utc = stamps.wall - 60 * np.where(stamps.offset == NO_OFFSET, 0, stamps.offset).astype(np.int64)
    return [
        _Part(text, (instant, repeated), clock if has_clock else None, repeated)
        for text, instant, clock, repeated in zip(
            texts, utc.tolist(), _clocks(stamps), stamps.repeated.tolist(), strict=True
        )
    ]


def _stamps(texts: Sequence[str]) -> Timestamps:
    return read_dates(np.array([text.encode() or b" " for text in texts]), long_days=True)


def _clocks(stamps: Timestamps) -> list[int | None]:
    since_midnight = (np.maximum(stamps.wall, 0) - stamps.midnights()).tolist()
    return [
        None if wall == UNREADABLE else at
        for wall, at in zip(stamps.wall.tolist(), since_midnight, strict=True)
    ]
