"""Conversion between UTC and a time zone's local time, across the changes of daylight saving time.

Times are arrays of seconds since 1970. A zone is an IANA name, and `zoneinfo` supplies all its rules.
"""

import datetime as dt
from collections.abc import Callable
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from ordc.io.dates import DAY, HOUR, Flags, Seconds

EASTERN, CENTRAL, MOUNTAIN, PACIFIC = (
    "America/New_York",
    "America/Chicago",
    "America/Denver",
    "America/Los_Angeles",
)
UTC = "UTC"
_NAMES = {EASTERN: "US Eastern", CENTRAL: "US Central", MOUNTAIN: "US Mountain", PACIFIC: "US Pacific"}

_EPOCH = dt.datetime(1970, 1, 1)
_MINUTE = 60


def is_zone(zone: object) -> bool:
    """Whether this is the IANA name of a zone."""
    try:
        return isinstance(zone, str) and bool(ZoneInfo(zone))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return False


def zone_name(zone: str) -> str:
    """What users call a zone: "US Eastern", "UTC", or else its IANA name."""
    return _NAMES.get(zone, zone)


def clock_name(zone: str) -> str:
    """`zone_name` for a sentence or an axis: "US Eastern time" or "UTC"."""
    name = zone_name(zone)
    return name if name.startswith(UTC) else f"{name} time"


def to_local(utc: Seconds, zone: str) -> Seconds:
    """The local time in `zone` at each UTC time."""
    rules = ZoneInfo(zone)
    epoch = _EPOCH.replace(tzinfo=dt.UTC)
    return utc + _offsets(utc, lambda time: (epoch + time).astimezone(rules))


def to_utc(local: Seconds, zone: str, repeated: Flags | None, ending: bool) -> tuple[Seconds, int]:
    """UTC for local times, and how many were put in the autumn's repeated hour by their order alone.

    `repeated` marks the times in the second pass of that hour; with None, the order of the times decides.
    With `ending`, a time closes its interval, so 02:00 still belongs to the hour before the change.
    """
    inside = local - int(ending)
    before, after = _offsets_around_change(inside, zone)
    offsets, ambiguous = np.maximum(before, after), before > after
    if repeated is not None:
        # The mark also counts on an interval that ends just as the repeated hour starts.
        at = np.flatnonzero(repeated)
        at_end = _offsets_around_change(local[at], zone)[1]
        offsets[at] = np.where(before[at] < after[at], offsets[at], np.minimum(after[at], at_end))
        return local - offsets, 0
    at, guessed = np.flatnonzero(ambiguous), 0
    newest_first = len(local) > 1 and local[0] > local[-1] and np.median(np.diff(local[:1000])) < 0
    days = inside[at] // DAY
    for day in np.unique(days):
        night = at[days == day][:: -1 if newest_first else 1]
        second = night[_second_pass(local[night])]
        offsets[second] = after[second]
        guessed += len(second)
    return local - offsets, guessed


def standard_offset(zone: str) -> int:
    """How many seconds the zone's standard (winter) time is ahead of UTC: -21,600 for US Central."""
    time = dt.datetime(2025, 1, 1, tzinfo=ZoneInfo(zone))
    return _seconds(time.utcoffset()) - _seconds(time.dst())


def has_skipped_times(local: Seconds, zone: str, ending: bool) -> bool:
    """Whether any time is in the hour that spring skips, a sign that the clock ignores daylight saving."""
    skipped = np.less(*_offsets_around_change(local, zone))
    if not ending or not skipped.any():
        return bool(skipped.any())
    # An interval may end at 02:00 or at 03:00, which are one instant, but a file cannot have both.
    times = local[skipped]
    past_start = np.less(*_offsets_around_change(times - 1, zone))
    return bool(past_start.any() or np.isin(times + HOUR, local).any())


def _offsets_around_change(local: Seconds, zone: str) -> tuple[Seconds, Seconds]:
    """UTC offsets before and after a clock change. They differ only for a skipped or repeated local time."""
    epoch = _EPOCH.replace(tzinfo=ZoneInfo(zone))
    before = _offsets(local, lambda time: epoch + time)
    return before, _offsets(local, lambda time: (epoch + time).replace(fold=1))


def _offsets(times: Seconds, in_zone: Callable[[dt.timedelta], dt.datetime]) -> Seconds:
    """Each time's UTC offset in seconds. `in_zone` makes an aware datetime of a time since 1970.

    Asking for millions of rows would be slow, so it is asked by the day, and by the minute on a day when the
    clocks change.
    """

    def ask(seconds: Seconds) -> Seconds:
        offsets = (in_zone(dt.timedelta(0, second)).utcoffset() for second in seconds.tolist())
        return np.fromiter(map(_seconds, offsets), np.int64)

    if not len(times):
        return np.zeros(0, np.int64)
    days = times // DAY
    first_day = days.min()
    days -= first_day
    at_midnight = ask(DAY * (first_day + np.arange(days.max() + 2)))
    offsets = at_midnight[days]
    changing = (np.diff(at_midnight) != 0)[days]
    minutes, which = np.unique(times[changing] // _MINUTE, return_inverse=True)
    offsets[changing] = ask(_MINUTE * minutes)[which]
    return offsets


def _seconds(offset: dt.timedelta | None) -> int:
    return int(offset.total_seconds()) if offset else 0


def _second_pass(times: Seconds) -> Flags:
    """Which times of one night's repeated hour come after the clock went back, going by their order."""
    back = np.flatnonzero(np.diff(times) < 0)
    if len(back) == 1:
        return np.arange(len(times)) > back[0]
    order = times.argsort(kind="stable")
    rank = np.empty(len(times), int)
    rank[order] = np.arange(len(times)) - times[order].searchsorted(times[order])
    # One doubled row among single ones is a duplicate, not a second hour.
    return (rank % 2 == 1) & (2 * (rank == 1).sum() > (rank == 0).sum())
