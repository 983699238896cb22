"""US Central time: from a clock's readings to instants and back, through both of the year's changes."""

import datetime as dt
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np

from ordc.io.dates import DAY, HOUR, Flags, Seconds

STANDARD = 6 * HOUR
"""How far Central Standard Time is behind UTC."""


@cache
def _changes() -> Seconds:
    """What the clock reads just as it changes, at 02:00: spring, autumn, spring and so on."""
    zone, first_sunday = ZoneInfo("America/Chicago"), 3 * DAY
    sundays = np.arange(first_sunday, 131 * 365 * DAY, 7 * DAY)
    summer = [bool(dt.datetime.fromtimestamp(day + 18 * HOUR, zone).dst()) for day in sundays.tolist()]
    return sundays[1:][np.diff(summer)] + 2 * HOUR


def central(utc: Seconds) -> Seconds:
    """What a Central clock reads at each instant."""
    instants = _changes() + STANDARD - HOUR * (np.arange(len(_changes())) % 2)
    return utc - STANDARD + HOUR * (instants.searchsorted(utc, side="right") % 2)


def skips_no_hour(wall: Seconds, ending: bool) -> bool:
    """Whether there are readings in the hour that spring skips: the mark of a clock that never changes."""
    spring = _changes()[::2]
    past = wall - spring[np.maximum(spring.searchsorted(wall, side="right") - 1, 0)]
    if not ending:
        return bool(((past >= 0) & (past < HOUR)).any())
    both_ends = np.intersect1d(wall[past == 0] + HOUR, wall[past == HOUR])
    return bool(((past > 0) & (past < HOUR)).any() or both_ends.size)


def instants(wall: Seconds, repeated: Flags | None, ending: bool) -> tuple[Seconds, int]:
    """UTC for Central readings, and how many were put in the repeated hour by their order alone.

    With `ending`, a reading closes its interval, so 02:00 still belongs to the hour before the change.
    """
    changes, inside = _changes(), wall - int(ending)
    following = changes.searchsorted(inside, side="right")
    summer = following % 2 == 1
    before_change = changes[np.minimum(following, len(changes) - 1)] - wall
    doubtful = summer & (before_change <= HOUR)
    if repeated is not None and (repeated & doubtful).any():
        return wall + STANDARD - HOUR * (summer & ~(doubtful & repeated)), 0
    at, guessed = np.flatnonzero(doubtful & (before_change < HOUR + (not ending))), 0
    backwards = len(wall) > 1 and wall[0] > wall[-1] and np.median(np.diff(wall[:1000])) < 0
    for change in np.unique(following[at]) if repeated is None else ():
        night = at[following[at] == change][:: -1 if backwards else 1]
        second = night[_second_pass(wall[night])]
        summer[second] = False
        guessed += len(second)
    return wall + STANDARD - HOUR * summer, guessed


def _second_pass(readings: Seconds) -> Flags:
    """Which readings of one night's 01:00 to 02:00 come after the clock went back."""
    back = np.flatnonzero(np.diff(readings) < 0)
    if len(back) == 1:
        return np.arange(len(readings)) > back[0]
    order = readings.argsort(kind="stable")
    rank = np.empty(len(readings), int)
    rank[order] = np.arange(len(readings)) - readings[order].searchsorted(readings[order])
    # One doubled row among single ones is a duplicate, not a second hour.
    return (rank % 2 == 1) & (2 * (rank == 1).sum() > (rank == 0).sum())
