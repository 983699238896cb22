"""The calendar of a history: the dates that a back cast covers, and its months and years.

An interval belongs to the day on which it starts, on the clock of the history's own time zone.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ordc.backcast.history import History
from ordc.backcast.keys import SELECTION, ReplayKeys
from ordc.errors import InputError, quoted
from ordc.io.dates import DAY, HOUR

_NUMPY_UNITS = {"month": "M", "year": "Y"}
_DISPATCH_SECONDS = 300
"""Dispatch runs start at uneven times, so a whole period can fall short by less than one of them."""


def _starts(history: History, unit: str) -> NDArray[np.datetime64]:
    """The day ("D"), month ("M") or year ("Y") of each interval."""
    return (history.local // DAY).astype("M8[D]").astype(f"M8[{unit}]")


def _part(history: History, kept: NDArray[np.bool_]) -> History:
    """The kept intervals. If they are consecutive, they share the history's memory."""
    first, count = int(kept.argmax()), int(kept.sum())
    return history[first : first + count] if kept[first : first + count].all() else history[kept]  # type: ignore[index]


def selection_words(options: ReplayKeys) -> str:
    """The chosen dates as a phrase, such as "from 2021-01-01, without 2021-02". Empty if all are used."""
    ends = (("from", options.from_date), ("through", options.to_date))
    span = " ".join(f"{word} {day}" for word, day in ends if day)
    skipped = f"without {options.skip_months.replace(',', ', ')}" if options.skip_months else ""
    return ", ".join(filter(None, (span, skipped)))


def select_dates(history: History, options: ReplayKeys) -> History:
    """The intervals from `from_date` through `to_date` that are not in `skip_months`."""
    keys = tuple(key for key in SELECTION if getattr(options, key))
    if not keys:
        return history
    days, kept = _starts(history, "D"), np.ones(len(history), bool)
    if options.from_date:
        kept &= days >= np.datetime64(options.from_date)
    if options.to_date:
        kept &= days <= np.datetime64(options.to_date)
    if options.skip_months:
        kept &= ~np.isin(days.astype("M8[M]"), np.array(options.skip_months.split(","), "M8[M]"))
    selected = _part(history, kept)
    if not selected.hours.any():
        raise InputError(
            f"No interval is left {selection_words(options)}: the history runs from {history.period}, "
            f"{history.clock_name}. Change {' or '.join(keys)}.",
            keys,
        )
    return selected


def absent_months(history: History, options: ReplayKeys) -> list[str]:
    """Those of `skip_months` in which the history has no interval, as after a slip in the year."""
    if not options.skip_months:
        return []
    present = np.unique(_starts(history, "M")).astype(str).tolist()
    return [month for month in options.skip_months.split(",") if month not in present]


def months(history: History) -> Iterator[tuple[str, slice]]:
    """Each run of intervals in one month, in order of time: the month, such as "2022-12", and the run."""
    starts = _starts(history, "M")
    for first, end in pairwise([0, *(np.flatnonzero(starts[1:] != starts[:-1]) + 1).tolist(), len(history)]):
        yield str(starts[first]), slice(first, end)


def split(history: History, by: str) -> Iterator[tuple[str, History, bool]]:
    """Each month or year that has data: its name, its intervals, and whether they cover only part of it."""
    if not isinstance(by, str) or by not in _NUMPY_UNITS:
        raise InputError(f'by must be "month" or "year", not {quoted(by)}.')
    starts = _starts(history, _NUMPY_UNITS[by])
    for start in np.unique(starts[history.hours > 0]):
        part = _part(history, starts == start)
        on_the_clock = int(((start + 1).astype("M8[s]") - start.astype("M8[s]")).astype(np.int64))
        clock_change = int((part.local[-1] - part.utc[-1]) - (part.local[0] - part.utc[0]))
        missing = on_the_clock - clock_change - round(float(part.hours.sum()) * HOUR)
        yield str(start), part, missing >= _DISPATCH_SECONDS
