"""Reserves and adders over time."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from ordc.backcast.history import History
from ordc.backcast.replay import Backcast
from ordc.io.dates import HOUR, Seconds
from ordc.plotting.model import Axis, Chart, Panel, Range, Series
from ordc.plotting.palette import MUTED
from ordc.plotting.thinning import BUCKETS, extremes, staircase
from ordc.table import Table
from ordc.units import Floats
from ordc.views.backcast import tables
from ordc.views.backcast.chart_parts import ADDER, captioned, market_lines
from ordc.views.compare.charts import price_axis
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_NAME = "backcast-time"
_SHOWN_ROWS = 40
_ONLINE, _TOTAL = "#44546a", "#9aa5b4"


@dataclass(frozen=True)
class _Window:
    """The intervals in view. Zooming in draws them again, with the detail that then fits."""

    part: slice
    history: History
    axis: Axis

    @classmethod
    def of(cls, history: History, zoom: Range | None) -> "_Window":
        part = slice(None)
        if zoom:
            # The clock goes back once a year, so its readings are in order only to within an hour.
            start, end = history.local.searchsorted([int(zoom[0] / 1e3) - HOUR, int(zoom[1] / 1e3) + HOUR])
            start = min(max(start - 1, 0), len(history) - 1)
            part = slice(start, max(end, start) + 1)
        whole = (1e3 * float(history.local[0]), 1e3 * float(history.local[-1] + history.hours[-1] * HOUR))
        return cls(part, history[part], Axis("US Central time", "time", zoom or whole))

    @cached_property
    def _seconds(self) -> Seconds:
        return np.rint(self.history.hours * HOUR).astype(np.int64)

    @cached_property
    def _gaps(self) -> NDArray[np.intp]:
        """The intervals that a gap follows; of very many, only the gaps wide enough to see."""
        utc = self.history.utc
        missing = np.diff(utc) - self._seconds[:-1]
        gaps = np.flatnonzero(missing > 0)
        return gaps if len(gaps) <= BUCKETS else np.flatnonzero(missing > (utc[-1] - utc[0]) / BUCKETS)

    def drawn(self, values: Floats) -> tuple[Floats, Floats]:
        at = extremes(self.history.utc, np.nan_to_num(values))
        at = np.unique(np.concatenate([at, self._gaps, self._gaps + 1]))
        broken = np.isin(at, self._gaps)
        # The repeated hour is drawn where the first one ends, so that time never runs backwards.
        starts = np.maximum.accumulate(self.history.local[at])
        ends = np.where(broken | (at == at[-1]), starts + self._seconds[at], np.roll(starts, -1))
        return staircase(1e3 * starts, 1e3 * ends, values[at], broken)


def _reserves(window: _Window) -> Panel:
    history, series = window.history, []
    reserves = {"Online and offline": (history.total_mw, _TOTAL)} if "offline" in history.values else {}
    for name, (mw, color) in (reserves | {"Online": (history.online_mw, _ONLINE)}).items():
        x, y = window.drawn(mw)
        series.append(Series(name, x.tolist(), (y / 1000).round(4).tolist(), color))
    drawn = np.concatenate([line.y for line in series])
    span = (min(0, float(np.nanmin(drawn))), 1.2 * max(float(np.nanmax(drawn)), 0.001))  # room for a name
    return Panel(window.axis, Axis("Reserve (GW)", range=span, unit="GW", digits=2), series)


def _adders(result: Backcast, window: _Window, log: bool) -> Panel:
    series = market_lines(result, lambda name: window.drawn(result.adders(name, part=window.part)))
    published = window.history.values.get("published_online")
    if published is not None and not np.isnan(published).all():
        x, y = window.drawn(published)
        series.append(Series("ERCOT, as published", x.tolist(), y.tolist(), MUTED, dash="dot"))
    peaks = [float(np.nan_to_num(line.y).max()) for line in series]
    return Panel(window.axis, price_axis(peaks, log, ADDER), series, legend=True)


def _tightest(result: Backcast) -> Table:
    whole, reserve = tables.intervals(result), result.history.total_mw
    at = np.sort(reserve.argpartition(min(_SHOWN_ROWS, len(reserve) - 1))[:_SHOWN_ROWS]).tolist()
    time = replace(whole.columns[0], label=f"The {len(at)} intervals with the least reserve")
    return Table(whole.name, [time, *whole.columns[1:]], [whole.rows[position] for position in at])


def tightest_day(history: History) -> dict[str, str]:
    """The edit of a link that zooms to the 24 hours around the least reserve."""
    middle = int(history.local[history.total_mw.argmin()])
    span = f"{1000 * (middle - 12 * HOUR)},{1000 * (middle + 12 * HOUR)}"
    return {f"zoom.{_NAME}": f"{span},,,{span}"}


def time_chart(result: Backcast, link: Link) -> Chart:
    history, zoom = result.history, next(filter(None, link.zooms.get(_NAME, ())[::2]), None)
    window = _Window.of(history, zoom)
    panels = [_adders(result, window, link[SharedKeys].log_price), _reserves(window)]
    title = "What each market would have added to the price"
    outside = zoom and (zoom[1] < 1e3 * history.local[0] or zoom[0] > 1e3 * (history.local[-1] + HOUR))
    remark = "The zoom lies outside these data; reset it." if outside else ""
    table = partial(tables.intervals, result)
    return captioned(result, link, "intervals", title, panels, table, remark, partial(_tightest, result))
