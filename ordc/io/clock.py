"""Conversion between UTC and a time zone's local time, across the changes of daylight saving time.

Times are arrays of seconds since 1970. A zone is an IANA name, and `zoneinfo` supplies all its rules.
"""

import datetime as dt
from collections.abc import Callable, Iterator
from functools import cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import numpy as np
from numpy.typing import NDArray

from ordc.io.dates import DAY, HOUR, MINUTE, Flags, Seconds

EASTERN, CENTRAL, MOUNTAIN, PACIFIC = (
    "America/New_York",
    "America/Chicago",
    "America/Denver",
    "America/Los_Angeles",
)
UTC = "UTC"
COMMON_ZONES = {"eastern": EASTERN, "central": CENTRAL, "mountain": MOUNTAIN, "pacific": PACIFIC, "utc": UTC}
_NAMES = {EASTERN: "US Eastern", CENTRAL: "US Central", MOUNTAIN: "US Mountain", PACIFIC: "US Pacific"}

_EPOCH = dt.datetime(1970, 1, 1)
_FIXED = "Etc/GMT"
"""Starts the IANA names of clocks that never change. Their sign is reversed: Etc/GMT+5 is UTC-5."""


def is_zone(zone: object) -> bool:
    """Whether this is the IANA name of a zone."""
    try:
        return isinstance(zone, str) and bool(ZoneInfo(zone))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return False


def find_zone(name: str) -> str:
    """The IANA name for one of `COMMON_ZONES` or for an IANA name, in any letter case; else empty."""
    lower = name.strip().lower()
    if common := COMMON_ZONES.get(lower.removeprefix("us/")):
        return common
    return _zones_by_lower_case().get(lower, "")


@cache
def _zones_by_lower_case() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones() - {"localtime", "Factory"}}


def fixed_zone(offset: int) -> str:
    """The zone that is always `offset` seconds ahead of UTC; empty if there is none."""
    hours, rest = divmod(offset, HOUR)
    if rest or not -12 <= hours <= 14:
        return ""
    return f"{_FIXED}{-hours:+}" if hours else UTC


def zone_name(zone: str) -> str:
    """What users call a zone: "US Eastern", "UTC", "UTC-05:00", or else its IANA name."""
    if zone.startswith((f"{_FIXED}+", f"{_FIXED}-")):
        return f"UTC{-int(zone.removeprefix(_FIXED)):+03}:00"
    return _NAMES.get(zone, zone)


def clock_name(zone: str) -> str:
    """`zone_name` for a sentence or an axis: "US Eastern time" or "UTC"."""
    name = zone_name(zone)
    return name if name.startswith(UTC) else f"{name} time"


def to_local(utc: Seconds, zone: str) -> Seconds:
    """The local time in `zone` at each UTC time."""
    rules = ZoneInfo(zone)
    if (fixed := rules.utcoffset(None)) is not None:  # only a clock that never changes has one
        return utc + _seconds(fixed)
    epoch = _EPOCH.replace(tzinfo=dt.UTC)
    return utc + _offsets(utc, lambda time: (epoch + time).astimezone(rules))


def to_utc(local: Seconds, zone: str, repeated: Flags | None, ending: bool) -> tuple[Seconds, int]:
    """UTC for local times, and how many were put in the autumn's repeated hour by their order alone.

    `repeated` marks the times in the second pass of that hour. On a night with no mark, the order of the
    times decides. With `ending`, a time closes its interval, so that 02:00 may still be in the first pass.
    """
    before, after = _offsets_around_change(local - int(ending), zone)
    offsets, ambiguous = np.maximum(before, after), before > after
    marked = np.zeros(len(local), bool) if repeated is None else repeated
    opening = np.zeros(len(local), bool)  # of times that end intervals, the 01:00 that opens that hour
    if ending:
        opening = np.greater(*_offsets_around_change(local, zone)) & ~ambiguous
    at, guessed = np.flatnonzero(ambiguous | opening), 0
    newest_first = len(local) > 1 and local[0] > local[-1] and np.median(np.diff(local[:1000])) <= 0
    days = local[at] // DAY
    for day in np.unique(days):
        night = at[days == day]
        winter = _offsets_around_change(local[night[:1]], zone)[1][0]
        if ending:
            # The clock goes back at an interval's end, which is written either as 02:00 or as a second 01:00.
            opens, closes = night[opening[night]], night[local[night] % HOUR == 0]
            closes = closes[~opening[closes]]
            twice = len(opens) > max(len(closes), _rows_for_each_time(local, night))
            if twice or marked[opens].any():
                offsets[closes] = winter
                night = np.setdiff1d(night, closes)
            else:
                night = np.setdiff1d(night, opens)
        second = night[marked[night]]
        if len(night) and not len(second):
            second = _second_pass(local, night, newest_first)
            guessed += len(second)
        offsets[second] = winter
    return local - offsets, guessed


def is_daylight_time(local: Seconds, zone: str) -> Flags:
    """Whether the clocks are ahead at each local time, taking the repeated hour as its second pass."""
    return _offsets_around_change(local, zone)[1] > standard_offset(zone)


def changes(midnights: Seconds, zone: str) -> Iterator[tuple[int, int, NDArray[np.intp]]]:
    """Each of these local dates on which the clocks change by an hour.

    Yields its midnight, the time of day at which they do (02:00 in the US), and its positions.
    """
    days = np.unique(midnights)
    at_start, at_end = (_offsets_around_change(days + seconds, zone)[0] for seconds in (0, DAY))
    for midnight in days[abs(at_start - at_end) == HOUR].tolist():
        before, after = _offsets_around_change(midnight + HOUR * np.arange(24), zone)
        hour = int((before != after).argmax())
        yield midnight, HOUR * (hour + int(before[hour] > after[hour])), np.flatnonzero(midnights == midnight)


def skips_an_hour(local: Seconds, zone: str, ending: bool) -> bool:
    """Whether the times span a night on which the zone's clocks go forward, with none in the lost hour."""
    hours = np.arange(local.min() // HOUR, local.max() // HOUR) * HOUR
    return has_skipped_times(hours, zone, False) and not has_skipped_times(local, zone, ending)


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
    if (fixed := ZoneInfo(zone).utcoffset(None)) is not None:
        return np.full(len(local), _seconds(fixed)), np.full(len(local), _seconds(fixed))
    epoch = _EPOCH.replace(tzinfo=ZoneInfo(zone))
    before = _offsets(local, lambda time: epoch + time)
    return before, _offsets(local, lambda time: (epoch + time).replace(fold=1))


def _offsets(times: Seconds, in_zone: Callable[[dt.timedelta], dt.datetime]) -> Seconds:
    """Each time's UTC offset in seconds. `in_zone` makes an aware datetime of a time since 1970.

    Asking for millions of rows would be slow, so it is asked by the week, and by the day and the minute
    where the clocks change.
    """

    def ask(seconds: Seconds) -> Seconds:
        offsets = (in_zone(dt.timedelta(0, second)).utcoffset() for second in seconds.tolist())
        return np.fromiter(map(_seconds, offsets), np.int64)

    if not len(times):
        return np.zeros(0, np.int64)
    days = times // DAY
    first_day = days.min()
    days -= first_day
    weekly = ask(DAY * (first_day + np.arange(0, days.max() + 9, 7)))
    at_midnight = weekly[:-1].repeat(7)
    unsure = np.flatnonzero((np.diff(weekly) != 0).repeat(7))
    at_midnight[unsure] = ask(DAY * (first_day + unsure))
    offsets = at_midnight[days]
    changing = (np.diff(at_midnight) != 0)[days]
    minutes, which = np.unique(times[changing] // MINUTE, return_inverse=True)
    offsets[changing] = ask(MINUTE * minutes)[which]
    return offsets


def _seconds(offset: dt.timedelta | None) -> int:
    return int(offset.total_seconds()) if offset else 0


def _rows_for_each_time(local: Seconds, run: NDArray[np.intp]) -> int:
    """How many rows in a row have one time, as with several products, just before and after these rows."""
    sides = (local[max(0, run[0] - len(run)) : run[0]][::-1], local[run[-1] + 1 : run[-1] + 1 + len(run)])
    return min((int((side == side[0]).cumprod().sum()) for side in sides if len(side)), default=1)


def _second_pass(local: Seconds, night: NDArray[np.intp], newest_first: bool) -> NDArray[np.intp]:
    """Which rows of one night's repeated hour come after the clock went back, going by their order."""
    runs = np.split(night, np.flatnonzero(np.diff(night) > 1) + 1)
    step = -1 if newest_first else 1
    if len({len(run) for run in runs}) == 1:  # one run of rows, or one for each product
        found = [
            run[::step][_after_going_back(local[run[::step]], _rows_for_each_time(local, run))]
            for run in runs
        ]
        if len(runs) == 1 or any(map(len, found)):
            return np.concatenate(found)
    same_day = local[local // DAY == local[night[0]] // DAY]
    rows_each = int(np.quantile(np.unique(same_day, return_counts=True)[1], 0.5, method="lower"))
    return night[::step][_later_rows(local[night[::step]], rows_each)]


def _after_going_back(times: Seconds, rows_each: int) -> Flags:
    back = np.flatnonzero(np.diff(times) < 0)
    return np.arange(len(times)) > back[0] if len(back) == 1 else _later_rows(times, rows_each)


def _later_rows(times: Seconds, rows_each: int) -> Flags:
    """The later half of each time's rows, if most times have twice their usual number."""
    order = times.argsort(kind="stable")
    rank = np.empty(len(times), int)
    rank[order] = np.arange(len(times)) - times[order].searchsorted(times[order])
    # One doubled row among single ones is a duplicate, not a second hour.
    return (rank // rows_each % 2 == 1) & (2 * (rank == 2 * rows_each - 1).sum() > (rank == 0).sum())
