"""The reserve and price axes that the pages share, for their charts and their tables."""

import math
from collections.abc import Iterable

from ordc.curves.curve import Curve
from ordc.plotting.model import Axis
from ordc.table import Column

RESERVE = Column("reserve_mw", "Reserve (MW)", ",.1f")
PREMIUM = Column("premium", "Premium ($/MWh)", ",.2f")


def reserve_axis(axis_mw: float) -> Axis:
    """A reserve axis in GW, from 0 to `axis_mw`."""
    return Axis("Reserve (GW)", range=(0, axis_mw / 1000), unit="GW", digits=3)


def price_axis(peaks: Iterable[float], log: bool = False, title: str = "Scarcity premium ($/MWh)") -> Axis:
    """A price axis with room above the highest of `peaks`. A logarithmic one starts at $1/MWh."""
    top = max(peaks, default=0)
    if log:
        return Axis(title, "log", (1, max(top, 10) * 1.8), unit="$", digits=2)
    top = max(top, 1)  # fractions of a cent would only show rounding
    return Axis(title, range=(-0.01 * top, 1.08 * top), unit="$", digits=2)


def in_gigawatts(curve: Curve, axis_mw: float) -> tuple[list[float], list[float]]:
    """A curve's points across the whole axis, as reserve in GW and prices."""
    mw, prices = curve.drawn_to(axis_mw)
    return [x / 1000 for x in mw], prices


def round_step(length: float, count: int) -> float:
    """The smallest round size of which `count` steps cover `length`."""
    power = 10.0 ** math.floor(math.log10(length / count))
    return next(size * power for size in (1, 2, 2.5, 5, 10, 20) if size * power * count >= length)


def round_levels(axis_mw: float, rows: int) -> list[float]:
    """Round reserve levels from 0 to the end of the axis, in at most `rows` steps."""
    step = round_step(axis_mw, rows)
    return [number * step for number in range(math.ceil(axis_mw / step - 1e-9))] + [axis_mw]
