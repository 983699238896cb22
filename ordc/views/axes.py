"""The reserve and price axes that the pages share, for their charts and their tables."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ordc.curves.curve import Curve
from ordc.plotting.model import Axis, Panel, Series
from ordc.table import Column

RESERVE = Column("reserve_mw", "Reserve (MW)", ",.1f")
PREMIUM = Column("premium", "Premium ($/MWh)", ",.2f")

_VISIBLE = 0.002  # of the price axis's height: about a pixel
_MARGIN = 1.03


def reserve_axis(axis_mw: float) -> Axis:
    """A reserve axis in GW, from 0 to `axis_mw`."""
    return Axis("Reserve (GW)", range=(0, axis_mw / 1000), unit="GW", digits=3)


def fitted(panel: Panel, whole_axis: bool = False) -> Panel:
    """The panel with its reserve axis ending soon after the last visible price, unless `whole_axis`.

    The axis also keeps the reserve that is marked. Only the view changes: every line keeps all its points.
    """
    assert panel.x.range and panel.y.range
    (start, end), (bottom, top) = panel.x.range, panel.y.range
    least = bottom if panel.y.kind == "log" else _VISIBLE * top
    reach = max((_reach(series, least) for series in panel.series), default=0)
    if whole_axis or not reach:
        return replace(panel, x=replace(panel.x, whole=(start, end)))
    marks = [guide.at for guide in panel.guides if guide.axis == "x"]
    marks += [series.dot[0] for series in panel.series if series.dot]
    needed = _MARGIN * max([reach, *(at for at in marks if at <= end)])
    step = round_step(needed, 20)
    shown = min(end, round(step * math.ceil(needed / step), 12))
    return replace(panel, x=replace(panel.x, range=(start, shown), whole=(start, end)))


def fitted_alike(panels: Sequence[Panel], whole_axis: bool = False) -> list[Panel]:
    """Panels that are read side by side, all with the reserve axis that fits the widest."""
    together = replace(panels[0], series=[series for panel in panels for series in panel.series])
    across = fitted(together, whole_axis).x
    return [replace(panel, x=across) for panel in panels]


def _reach(series: Series, least: float) -> float:
    """The largest x at which a line is at or above the price `least`; 0 if it never is."""
    x, y = series.x, series.y
    last = next((number for number in reversed(range(len(y))) if y[number] >= least), None)
    if last is None or last == len(y) - 1:
        return 0 if last is None else x[last]
    return x[last] + (x[last + 1] - x[last]) * (y[last] - least) / (y[last] - y[last + 1])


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
