"""An axis for print: its range, and ticks whose labels fit."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np
from matplotlib import dates
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ordc.plotting.labels import share_of
from ordc.plotting.model import Axis, Range
from ordc.plotting.static.typesetting import width
from ordc.units import Floats

Tick = tuple[float, str]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TIMES_MS = (-6e13, 2.5e14)  # within the years that a date can have
_DAY_MS = 86_400_000


@dataclass(frozen=True)
class Scale:
    """An axis with its range settled. `start` is at the left or the bottom."""

    axis: Axis
    start: float
    end: float

    def share(self, values: ArrayLike) -> Floats:
        """How far along the axis each value is, from 0 to 1."""
        return share_of(self.axis, (self.start, self.end), values)

    def shows(self, value: float) -> bool:
        return bool(-1e-9 <= self.share(value) <= 1 + 1e-9)

    def ticks(self, most: int) -> list[Tick]:
        """About `most` round values with their labels; on a category axis, every category in view."""
        low, high = sorted((self.start, self.end))
        if self.axis.kind == "category":
            ticks: list[Tick] = list(enumerate(self.axis.categories))
        elif self.axis.kind == "time":
            ticks = _time_ticks(low, high, most)
        elif self.axis.kind == "log" and high / low >= 10:
            ticks = _log_ticks(low, high, most)
        else:
            values = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
            step = abs(values[1] - values[0])
            digits = max(0, -math.floor(math.log10(step) + 1e-9))
            ticks = [(float(value), _number(value, digits)) for value in values]
        return [tick for tick in ticks if self.shows(tick[0])]

    def ticks_across(self, length: float, size: float) -> list[Tick]:
        """As many ticks as fit side by side on a horizontal axis."""
        for most in (10, 8, 6, 5, 4, 3, 2):
            ticks = self.ticks(most)
            widest = max((width(line, size) for _, text in ticks for line in text.split("\n")), default=0)
            places = self.share([value for value, _ in ticks]) * length
            if all(b - a > max(widest + size, 2.2 * size) for a, b in pairwise(places)):
                break
        return ticks


def scale_of(axis: Axis, ends: Range, upright: bool) -> Scale:
    """An axis between these ends, which are widened if nothing could be drawn between them."""
    low, high = sorted(ends)
    if axis.kind == "time":
        low, high = np.clip([low, high], *_TIMES_MS)
        high = max(high, low + 10_000)
    if high - low <= 1e-12 * max(abs(low), 1e-3):
        high = low + max(abs(low), 1)
    return Scale(axis, high, low) if upright and axis.kind == "category" else Scale(axis, low, high)


def _number(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0.0:,.{digits}f}".replace("-", "−")


def _log_ticks(low: float, high: float, most: int) -> list[Tick]:
    decades = math.log10(high) - math.log10(low)
    multiples = (1, 2, 5) if 3 * decades <= most or decades < 2 else (1,)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    kept = powers[:: math.ceil(decades / most)]
    return [(k * 10.0**power, _number(k * 10.0**power, max(0, -power))) for power in kept for k in multiples]


def _time_ticks(low: float, high: float, most: int) -> list[Tick]:
    """The first tick, and each at which the larger unit changes, has that unit on a second line."""
    locator = dates.AutoDateLocator(UTC, minticks=max(1, most // 3), maxticks=most + 1)
    days = locator.tick_values(*(_EPOCH + timedelta(milliseconds=ms) for ms in (low, high)))
    times = [time for time in dates.num2date(days, UTC) if low <= _ms(time) <= high]
    if any(time.hour or time.minute or time.second for time in times) or high - low < _DAY_MS:
        small, large = "%H:%M:%S" if any(time.second for time in times) else "%H:%M", "%b %d, %Y"
    elif any(time.day != 1 for time in times):
        small, large = "%b %d", "%Y"
    else:
        small, large = ("%b", "%Y") if any(time.month != 1 for time in times) else ("%Y", "")
    ticks, last = [], ""
    for time in times:
        second_line = time.strftime(large)
        text = time.strftime(small) + (f"\n{second_line}" if second_line != last else "")
        ticks.append((_ms(time), text.replace(" 0", " ")))
        last = second_line
    return ticks


def _ms(time: datetime) -> float:
    return (time - _EPOCH) / timedelta(milliseconds=1)
