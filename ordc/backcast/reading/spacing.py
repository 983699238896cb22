"""How long each interval lasts, and where the gaps are."""

from dataclasses import dataclass

import numpy as np

from ordc.io.dates import DAY, HOUR, Flags, Seconds
from ordc.text import format_count
from ordc.units import Floats

DISPATCH_SECONDS = 300
UNEVEN_LIMIT = 3
"""Where times are uneven, as ERCOT's dispatch runs are, a row holds for up to this many usual intervals."""
_ABOUT_TWICE = 1.9
_REGULAR_SHARE = 0.9
"""Times lie on a regular grid if this share of their steps is equal, and the rest are multiples."""


@dataclass(frozen=True)
class Spacing:
    """When each interval and each gap starts (UTC) and how many seconds it lasts, with text for the user."""

    starts: Seconds
    seconds: Seconds
    gap_starts: Seconds
    gap_seconds: Seconds
    note: str
    warning: str


def spacing(
    times: Seconds,
    ending: Flags,
    usable: Flags,
    longest_minutes: float | None,
    known_seconds: int | None = None,
    stated_seconds: Floats | None = None,
) -> Spacing:
    """The intervals of the usable rows. `times` rise strictly, and close their interval where `ending`.

    A row that is not usable still ends the one before it, so that its own time becomes a gap.
    `known_seconds` is the length of an interval where the files say it, and `stated_seconds` that of each
    usable row (or NaN) where they give its end.
    """
    steps = np.diff(times)
    usual = _median_step(steps)
    on_grid = len(steps) > 1 and (steps == usual).mean() >= _REGULAR_SHARE and not (steps % usual).any()
    if known_seconds:
        usual, on_grid = known_seconds, True
    elif usual > (DAY if on_grid else HOUR):  # rows picked from far apart do not stand for the time between
        usual, on_grid = _median_step(steps[steps <= HOUR]), False
    longest = usual * (1 if on_grid else UNEVEN_LIMIT) if longest_minutes is None else longest_minutes * 60
    usual = min(usual, round(longest))
    held = np.concatenate(([usual], np.where(steps > longest, usual, steps), [usual]))
    seconds = np.where(ending, held[:-1], held[1:])[usable]
    stated = np.zeros(len(seconds), bool)
    if stated_seconds is not None and longest_minutes is None:
        stated = ~np.isnan(stated_seconds)
        own, wait = stated_seconds[stated], np.append(steps, np.inf)[usable][stated]
        seconds[stated] = np.where(wait < _ABOUT_TWICE * own, wait, own)
    starts = times[usable] - seconds * ending[usable]
    if ending.any() and not ending.all():  # files of start times and of end times must not overlap
        starts = np.maximum.accumulate(starts)
        seconds[:-1] = np.minimum(seconds[:-1], np.diff(starts))
    ends = starts[:-1] + seconds[:-1]
    open_after = np.flatnonzero(starts[1:] > ends)
    if stated.all():
        lengths = sorted({seconds.min(), seconds.max()})
        note = f"Each row lasts {' to '.join(map(_minutes, lengths))}."
    elif not len(steps) and not known_seconds:
        note = "There is only one row; it is taken to last five minutes."
    elif on_grid and longest_minutes is None:
        note = f"Each row lasts {_minutes(usual)}."
    else:
        note = (
            "Each row holds until the next, and is weighted by that time. The last, and any before a "
            f"wait of more than {_minutes(longest)}, lasts the usual {_minutes(usual)}."
        )
    stretched, warning = int((seconds[~stated] >= _ABOUT_TWICE * usual).sum()), ""
    if stretched and longest_minutes is None:
        warning = (
            f"{format_count(stretched, 'row')} held for about twice the usual interval or more. "
            "Set longest_interval_minutes to count such waits as gaps."
        )
    return Spacing(
        starts, seconds, ends[open_after], starts[open_after + 1] - ends[open_after], note, warning
    )


def _median_step(steps: Seconds) -> int:
    return int(np.quantile(steps, 0.5, method="lower")) if len(steps) else DISPATCH_SECONDS


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:,.4g} minute{'' if seconds == 60 else 's'}"
