"""The back cast's charts: over time, by duration, in total, by period, against the curves, and for B+."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ordc.backcast.ercot import B_PLUS
from ordc.backcast.history import History
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.replay import Backcast
from ordc.caching import cached_property
from ordc.comparison import TAIL_PRICE
from ordc.curves.tree import Market
from ordc.io.dates import HOUR, Seconds
from ordc.markets.building_blocks import ALL_ONLINE
from ordc.notes import topic_of, without
from ordc.plotting.model import Axis, Chart, Details, Panel, Range, Series
from ordc.plotting.palette import INK, MUTED, SERIES
from ordc.plotting.thinning import BUCKETS, extremes, staircase
from ordc.table import Column, Table
from ordc.text import MINUS, dollars, file_stem, format_count, gigawatts, join_words, megawatts
from ordc.units import Floats
from ordc.views import captions
from ordc.views.axes import in_gigawatts, price_axis, reserve_axis
from ordc.views.backcast import tables
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.backcast.selection import backcast_of
from ordc.views.backcast.series import AdderSeries, adder_series, line_styles
from ordc.views.backcast.wording import (
    BEHAVIOUR_FIXED,
    LAMBDA_MARK,
    ONE_TOTAL_MARK,
    against_words,
    battery_note,
    caveats,
    changes_note,
    id_caveats,
    lambda_note,
    marked,
    mixes_methods,
    other_notes,
    selection_note,
    sentences,
)
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_ADDER_AXIS = "Adder ($/MWh)"
_NAME = "backcast-time"
_SHOWN_ROWS = 40
_ONLINE, _TOTAL = "#44546a", "#9aa5b4"
_PALE = "#b9c2cf"
_DURATION_POINTS = 400
_WARNINGS_PRINTED = 4
_MOST_BARS = 24
_PARTIAL_NAMED = 6


def _lines(result: Backcast, points: Callable[[AdderSeries], tuple[Floats, Floats]]) -> list[Series]:
    """A line for each series of adders: faint without the out-of-market shift, and thin if set apart."""
    lines, is_mixed = [], mixes_methods(result)
    for series in adder_series(result):
        (x, y), (color, dash) = points(series), series.style
        line = Series(series.name, x.tolist(), y.round(4).tolist(), color, dash=dash, market=series.market)
        if series.unshifted:
            line = replace(line, weight="faint")
        elif is_mixed and series.method == "one_total":
            line = replace(line, weight="thin")
        lines.append(line)
    return lines


def _line_caveats(result: Backcast) -> str:
    return sentences(caveats(result, "Thin lines"), _faint_note(result))


def _bar_caveats(result: Backcast) -> str:
    changes = f"Signed figures are changes from {against_words(result)}." if result.against else ""
    return sentences(changes, caveats(result, 'Bars marked "one total"'))


def _faint_note(result: Backcast) -> str:
    return "Faint lines are unshifted." if result.without_out_of_market else ""


def _as_read(result: Backcast, name: str) -> Market:
    """A market without its note that all reserve counts as online, if its offline reserve is read apart."""
    market = result.markets[name]
    if result.method(name) != "online_and_offline":
        return market
    return replace(market, source=replace(market.source, note=without(market.source.note, ALL_ONLINE.topic)))


def _captioned_chart(
    result: Backcast,
    link: Link,
    subject: str,
    title: str,
    panels: Sequence[Panel],
    data_table: Callable[[], Table],
    remark: str,
    page_table: Callable[[], Table] | None = None,
) -> Chart:
    """A chart of the panels, with its captions and the sheets of its download.

    `remark` ends the subtitle, and holds the caveats on the figures.
    `data_table` makes the first sheet. `page_table` makes a shorter one for the page, where that is too long.
    """
    history, account, system = result.history, result.history.account, result.scenario
    markets = [B_PLUS] if subject == "b-plus" else [_as_read(result, name) for name in result.markets]

    def details() -> Details:
        own = data_table()
        others = [tables.summary(result), tables.settlement(result), tables.published_errors(result)]
        others += [tables.agreement(result), tables.b_plus_grid(result) if result.options.b_plus else None]
        if (view := link[BackcastViewKeys]).backcast_chart == "periods":
            others.append(tables.periods(result, view.backcast_period))
        others += [
            tables.rules_of_the_day(result),
            tables.remarks(result),
            tables.columns_taken(result),
            tables.problems(result),
        ]
        sheets = [
            own.credited(account.credit),
            *(table for table in others if table and table.rows and table.name != own.name),
        ]
        sheets += [
            tables.assumptions(result, link[ReadingKeys]),
            *captions.own_mw_sheets(markets),
            captions.sources_table(markets),
        ]
        _, *rules = captions.notes(system, markets, is_dated=True)  # the subtitle has the changes
        lines = [*rules, *(note for note in other_notes(result) if topic_of(note) != "battery")]
        warnings = [warning for warning in result.warnings if not result.doubts.get(warning)]
        shown = page_table() if page_table else own
        return Details(sheets, [*lines, *warnings[:_WARNINGS_PRINTED]], tables.for_people(shown))

    data = "simulated data" if account.simulated else f"the reserves in {account.name}"
    data += f" ({account.credit.rstrip('.')})" if account.credit else ""
    when = "" if account.simulated else f", {history.period} {history.clock_name}"
    held = sentences(BEHAVIOUR_FIXED, remark)
    return Chart(
        f"{title} (simulated data)" if account.simulated else title,
        f"{account.name}{when}: {format_count(len(history), 'interval')}. {held}",
        captions.source_line(markets, data),
        panels,
        details,
        captions.stem(f"backcast-{subject}", system, result.idle_keys, result.options)
        + (f"_against-{file_stem(result.status_quo, 40)}" if result.status_quo in result.markets else "")
        + f"_{'simulated' if account.simulated else PurePath(account.name).stem[:40]}",
        stacked=len(panels) > 1,
    )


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
            # Local time goes back once a year, so it is in order only to within an hour.
            start, end = history.local.searchsorted([int(zoom[0] / 1e3) - HOUR, int(zoom[1] / 1e3) + HOUR])
            start = min(max(start - 1, 0), len(history) - 1)
            part = slice(start, max(end, start) + 1)
        whole = (1e3 * float(history.local[0]), 1e3 * float(history.local[-1] + history.hours[-1] * HOUR))
        return cls(part, history[part], Axis(history.clock_name, "time", zoom or whole))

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

    def points(self, values: Floats) -> tuple[Floats, Floats]:
        """A step line of one value for each interval, thinned to its extremes and broken at gaps."""
        at = extremes(self.history.utc, np.nan_to_num(values))
        at = np.unique(np.concatenate([at, self._gaps, self._gaps + 1]))
        broken = np.isin(at, self._gaps)
        # The repeated hour is drawn where the first one ends, so that time never runs backwards.
        starts = np.maximum.accumulate(self.history.local[at])
        ends = np.where(broken | (at == at[-1]), starts + self._seconds[at], np.roll(starts, -1))
        return staircase(1e3 * starts, 1e3 * ends, values[at], broken)


def _reserves_panel(window: _Window) -> Panel:
    history, series = window.history, []
    reserves = {"Online and offline": (history.total_mw, _TOTAL)} if "offline" in history.values else {}
    reserves["Online"] = (history.online_mw, _ONLINE)
    if history.account.operator:
        reserves = dict(zip(("All reserve", "Spinning"), reserves.values(), strict=True))
    for name, (mw, color) in reserves.items():
        x, y = window.points(mw)
        series.append(Series(name, x.tolist(), (y / 1000).round(4).tolist(), color))
    drawn = np.concatenate([line.y for line in series])
    span = (min(0, float(np.nanmin(drawn))), 1.2 * max(float(np.nanmax(drawn)), 0.001))  # room for a name
    return Panel(window.axis, Axis("Reserve (GW)", range=span, unit="GW", digits=2), series)


def _adders_panel(result: Backcast, window: _Window, log: bool) -> Panel:
    series = _lines(result, lambda series: window.points(series.adders(part=window.part)))
    published = window.history.values.get("published_online")
    if published is not None and not np.isnan(published).all():
        x, y = window.points(published)
        operator = result.operator.name if result.operator else "ERCOT"
        series.append(Series(f"{operator}, as published", x.tolist(), y.tolist(), MUTED, dash="dot"))
    peaks = [float(np.nan_to_num(line.y).max()) for line in series]
    return Panel(window.axis, price_axis(peaks, log, _ADDER_AXIS), series, legend=True)


def _tightest(result: Backcast) -> Table:
    """The intervals with the least reserve, in order of time."""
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
    panels = [_adders_panel(result, window, link[SharedKeys].log_price), _reserves_panel(window)]
    title = "What each market's rules add to the energy price at these reserves"
    outside = zoom and (zoom[1] < 1e3 * history.local[0] or zoom[0] > 1e3 * (history.local[-1] + HOUR))
    remark = "The zoom lies outside these data; reset it." if outside else ""
    remark = sentences(_line_caveats(result), remark)
    table = partial(tables.intervals, result)
    return _captioned_chart(
        result, link, "intervals", title, panels, table, remark, partial(_tightest, result)
    )


def _by_duration(result: Backcast, series: AdderSeries) -> tuple[Floats, Floats]:
    """The adders from the highest down, and the hours by which each has ended."""
    adders = series.adders()
    order = np.flatnonzero(adders > 0)
    order = order[np.argsort(-adders[order])]
    total = result.history.hours.sum()
    hours = np.minimum(result.history.hours[order].cumsum(), total)
    return np.append(hours, total), np.append(adders[order], 0)


def duration_chart(result: Backcast, link: Link) -> Chart:
    total, shown = float(result.history.hours.sum()), adder_series(result)
    # The axis ends where the adders become too small to see.
    highest = max(series.totals.highest_adder for series in shown)
    least = TAIL_PRICE if link[SharedKeys].log_price else max(TAIL_PRICE, highest / 200)
    seen = max(float(result.history.hours[series.adders() >= least].sum()) for series in shown)
    end = min(total, 1.1 * seen) or total

    def points(series: AdderSeries) -> tuple[Floats, Floats]:
        hours, adders = _by_duration(result, series)
        # Keep points evenly spaced in both time and price, so that no spike or jump is lost.
        at = np.searchsorted(-adders, -np.linspace(0, adders[0], _DURATION_POINTS))
        at = np.concatenate(
            [at, at - 1, hours.searchsorted(np.linspace(0, end, _DURATION_POINTS)), [len(hours) - 1]]
        )
        at = np.unique(at.clip(0, len(hours) - 1))
        x, y = staircase(np.append(0, hours[at][:-1]), hours[at], adders[at], np.zeros(len(at), bool))
        return x.round(4), y

    def table() -> Table:
        levels = np.unique([*np.linspace(0, end, 101), *np.linspace(end, total, 21)])
        columns = []
        for series in shown:
            hours, adders = _by_duration(result, series)
            columns.append(adders[hours.searchsorted(levels - 1e-9).clip(max=len(hours) - 1)].tolist())
        heads = [Column(series.id, f"{series.label} ($/MWh)", ",.2f") for series in shown]
        rows = list(zip(levels.tolist(), *columns, strict=True))
        hours_column = Column("hours", "Hours at or above", ",.2f")
        return Table("Duration", [hours_column, *heads], rows).with_note(id_caveats(result))

    series = _lines(result, points)
    panel = Panel(
        Axis("Hours at or above that adder", range=(0, end), unit="h", digits=1),
        price_axis((line.y[0] for line in series), link[SharedKeys].log_price, _ADDER_AXIS),
        series,
    )
    remark = f"The {end:,.0f} dearest of {total:,.0f} hours." if 2 < end < total else ""
    return _captioned_chart(
        result,
        link,
        "duration",
        "For how long each adder holds at these reserves",
        [panel],
        table,
        sentences(remark, _line_caveats(result)),
    )


def _measure(result: Backcast, link: Link) -> tuple[str, float, Axis]:
    """The chosen total, what it is divided by, and its axis. Another stands in if it lacks a column."""
    key = link[BackcastViewKeys].backcast_total
    if getattr(result.totals_of(result.actual.id), key) is None:
        key = "peaker_net_margin" if key.endswith("_net_margin") else "mean_adder"
    if key == "cost_to_load":
        return key, 1e6, Axis("Cost to load (million $)", unit="million $", digits=1)
    title = "Energy-weighted adder ($/MWh)" if key == "energy_weighted_adder" else tables.MEASURES[key].label
    return key, 1, Axis(title, unit="h" if key in ("hours_priced", "hours_at_top") else "$", digits=2)


def _measure_note(result: Backcast, key: str) -> str:
    if key == "battery_net_margin":
        return battery_note(result)
    if key not in ("peaker_net_margin", "whole_peaker_net_margin"):
        return ""
    note = f"The peaker costs {dollars(result.options.peaker_cost)}/MWh to run."
    if key == "whole_peaker_net_margin" and result.lacks_some_lambda:
        note += f" An empty lambda counts as {dollars(result.scenario.energy_cost)}/MWh."
    return note


class _Bar(NamedTuple):
    label: str
    length: float
    color: str
    series: AdderSeries


def _bars(result: Backcast, key: str, scale: float, prefix: str = "") -> list[_Bar]:
    """A bar for each series that has the total `key`."""
    bars, is_mixed = [], mixes_methods(result)
    for series in adder_series(result):
        if (total := getattr(series.totals, key, None)) is not None:
            length, change = total / scale, (series.difference or {}).get(key)
            label = f"{prefix}{series.name}: {_bar_figure(length)}"
            if change is not None:
                label += f", {MINUS if change < 0 else '+'}{_bar_figure(abs(change) / scale)}"
            method = ONE_TOTAL_MARK if is_mixed and series.method == "one_total" else ""
            color = _PALE if series.unshifted else series.style[0]
            bars.append(_Bar(marked(label, method, *series.marks), length, color, series))
    return bars


def _bar_figure(value: float) -> str:
    return f"{value:,.{0 if abs(value) >= 1000 else 1}f}"


def _bar_panel(bars: Sequence[_Bar], axis: Axis, link: Link) -> Panel:
    """The bars from top to bottom. If any is in focus, the others are dimmed."""
    focus = link.in_focus() & {bar.series.market for bar in bars}
    drawn = []
    for dimmed in (False, True):
        if at := [
            at for at, bar in enumerate(bars) if (bool(focus) and bar.series.market not in focus) == dimmed
        ]:
            lengths, colors = [bars[n].length for n in at], [bars[n].color for n in at]
            name = "" if dimmed else axis.title  # a second name would call for a legend
            drawn.append(Series(name, lengths, at, INK, "bar", colors=colors, dimmed=dimmed))
    return Panel(axis, Axis("", "category", categories=[bar.label for bar in bars]), drawn)


def totals_chart(result: Backcast, link: Link) -> Chart:
    key, scale, axis = _measure(result, link)
    bars = _bars(result, key, scale)
    if not result.without_out_of_market:  # otherwise each market's two bars stay together
        bars.sort(key=lambda bar: (bar.series.method == "one_total", -bar.length))
    remark = sentences(_bar_caveats(result), _measure_note(result, key))
    title, table = "Each market's rules, read at these reserves", partial(tables.summary, result)
    return _captioned_chart(result, link, "totals", title, [_bar_panel(bars, axis, link)], table, remark)


def _period_lines(result: Backcast, by: str, key: str, scale: float) -> list[Series]:
    """A step for each period, as wide as its data. A month that is left out breaks the line."""
    periods = result.periods(by)
    histories = [part.history for part, _ in periods.values()]
    starts = np.array([1e3 * history.local[0] for history in histories])
    ends = np.array([1e3 * (history.local[-1] + history.hours[-1] * HOUR) for history in histories])
    broken = np.append(starts[1:] - ends[:-1] > 1e3 * HOUR, False)
    totals = [{series.id: series.totals for series in adder_series(part)} for part, _ in periods.values()]

    def points(series: AdderSeries) -> tuple[Floats, Floats]:
        values = np.array([getattr(by_id[series.id], key, None) for by_id in totals], float)
        return staircase(starts, ends, values / scale, broken)

    return [line for line in _lines(result, points) if not np.isnan(line.y).all()]


def periods_chart(result: Backcast, link: Link) -> Chart:
    """A total for each month or year: as bars where they fit, and otherwise as steps over time."""
    (key, scale, axis), by = _measure(result, link), link[BackcastViewKeys].backcast_period
    periods = result.periods(by)
    labels = [tables.period_label(name, period.partial) for name, period in periods.items()]
    bars = [
        bar
        for label, (part, _) in zip(labels, periods.values(), strict=True)
        for bar in _bars(part, key, scale, f"{label}, " if len(periods) > 1 else "")
    ]
    if len(bars) <= _MOST_BARS or len(periods) == 1:
        panel, remark = _bar_panel(bars, axis, link), _bar_caveats(result)
    else:
        lines = _period_lines(result, by, key, scale)
        top = max(float(np.nanmax(line.y)) for line in lines) or 1
        bottom = min(0, *(float(np.nanmin(line.y)) for line in lines))  # an adder can cost a battery money
        across = Axis(result.history.clock_name, "time", (lines[0].x[0], lines[0].x[-1]))
        panel = Panel(across, replace(axis, range=(1.08 * bottom, 1.08 * top)), lines, legend=True)
        remark = _line_caveats(result)
    if partly := [name for name, period in periods.items() if period.partial]:
        more = f" and {len(partly) - _PARTIAL_NAMED:,} more" if len(partly) > _PARTIAL_NAMED else ""
        remark += f" The data cover only part of {', '.join(partly[:_PARTIAL_NAMED])}{more}."
    return _captioned_chart(
        result,
        link,
        f"by-{by}",
        "Each market's rules at these reserves, " + (f"by {by}" if len(periods) > 1 else f"in {labels[0]}"),
        [panel],
        partial(tables.periods, result, by),
        sentences(remark, _measure_note(result, key)),
    )


def reserves_chart(result: Backcast, link: Link) -> Chart:
    history, styles = result.history, line_styles(result)
    reserve = np.round(history.total_mw - history.filled("out_of_market", 0), 6)
    tail_mw = max(curve.mw_at(1) for curve in result.curves.values())
    end_mw = max(1.3 * tail_mw, 1.2 * float(np.quantile(reserve, 0.05)), 1000)
    width = min(w for n in range(1, 8) for w in (10**n, 2.5 * 10**n, 5 * 10**n) if 50 * w >= end_mw)
    edges = width * np.arange(np.ceil(end_mw / width) + 1)
    hours = np.histogram(reserve.clip(min=0), edges, weights=history.hours)[0]
    beyond = float(history.hours[reserve > edges[-1]].sum())
    curves = [
        Series(
            result.rows[name].name,
            *in_gigawatts(curve, edges[-1]),
            styles[name][0],
            dash=styles[name][1],
            market=result.rows[name].id,
        )
        for name, curve in result.curves.items()
    ]
    x, y = edges.repeat(2)[1:-1] / 1000, hours.repeat(2)
    across = reserve_axis(edges[-1])
    where = "Less the MW out of market" if result.without_out_of_market else "Where the reserves were"
    spread = [Series(where, x.tolist(), y.tolist(), _PALE, "area")]
    remark, unshifted_hours = caveats(result, with_formulas=False), []
    remark += captions.season_words(result.scenario, (result.rows[name] for name in result.curves))
    if apart := [result.rows[name].name for name in result.curves if result.method(name) != "one_total"]:
        remark += f" The back cast does not read {join_words(apart)} at this one total."
    if result.without_out_of_market:
        unshifted = np.histogram(history.total_mw.clip(min=0), edges, weights=history.hours)[0]
        unshifted_hours = [*unshifted.tolist(), float(history.hours[history.total_mw > edges[-1]].sum())]
        spread.append(Series("Unshifted", x.tolist(), unshifted.repeat(2).tolist(), _ONLINE))
        remark += " Reserves are less the MW committed out of market, except where marked unshifted."
    most = max(max(series.y) for series in spread)
    spent = Axis(f"Hours per {megawatts(width)}", range=(0, 1.08 * most or 1), unit="h", digits=1)
    panels = [
        Panel(
            across,
            price_axis((c.peak for c in result.curves.values()), link[SharedKeys].log_price),
            curves,
        ),
        Panel(across, spent, spread),
    ]

    def table() -> Table:
        columns = [Column("from_mw", "From (MW)", ",.0f"), Column("to_mw", "To (MW)", ",.0f")]
        columns.append(Column("hours", "Hours", ",.2f"))
        columns += [
            Column(name, f"{result.rows[name].name}, mid-band ($/MWh)", ",.2f") for name in result.curves
        ]
        prices = [curve(edges[:-1] + width / 2).tolist() for curve in result.curves.values()]
        rows = list(zip(edges[:-1].tolist(), edges[1:].tolist(), hours.tolist(), *prices, strict=True))
        rows.append((edges[-1], None, beyond, *[None] * len(prices)))
        if unshifted_hours:
            columns.append(Column("unshifted_hours", "Hours, unshifted", ",.2f"))
            rows = [(*row, spent) for row, spent in zip(rows, unshifted_hours, strict=True)]
        return Table("Reserves", columns, rows).with_note(remark)

    above = f"Online plus offline reserve; {beyond:,.0f} more hours lie above {gigawatts(edges[-1])}."
    title = "How often reserves fell to where each curve pays"
    subtitle = sentences(above if beyond >= 0.5 else "", remark)
    return _captioned_chart(result, link, "reserves", title, panels, table, subtitle)


def b_plus_chart(result: Backcast, link: Link) -> Chart:
    key, scale, axis = _measure(result, link)
    volls = list(dict.fromkeys(row.voll for row in result.b_plus_grid))
    series = []
    for number, minimum_mw in enumerate(dict.fromkeys(row.minimum_mw for row in result.b_plus_grid)):
        name = f"B+ with X at {megawatts(minimum_mw)}" if minimum_mw else "Only a higher offer cap"
        for case, unshifted in result.cases():
            totals = [row.totals for row in case.b_plus_grid if row.minimum_mw == minimum_mw]
            label = marked(name, LAMBDA_MARK if any(total.assumes_lambda for total in totals) else "")
            y = [getattr(total, key) / scale for total in totals]
            line = Series(label, volls, y, SERIES[number], dash="solid" if minimum_mw else "dash")
            series.append(replace(line, name=f"{name}, unshifted", weight="faint") if unshifted else line)
    top = max(max(line.y) for line in series) or 1
    panel = Panel(
        Axis("Value of lost load (VOLL), or the new offer cap ($/MWh)", range=(4800, 9200), unit="$"),
        replace(axis, range=(0, 1.1 * top)),
        series,
        legend=True,
    )
    has_lambda = "lambda" in result.history.values
    remark = "X is the minimum reserve, below which load is shed. " + (
        f"Prices of {dollars(result.options.old_offer_cap)}/MWh or more rise to the higher cap."
        if has_lambda
        else "The comparison with a higher offer cap needs a column of the energy price (lambda)."
    )
    assumed = any(row.totals.assumes_lambda for row in result.b_plus_grid)
    remark = sentences(
        lambda_note(result, "B+") if assumed else "",
        remark,
        _measure_note(result, key),
        "Curves are shifted by the MW committed out of market." if result.without_out_of_market else "",
        _faint_note(result),
        selection_note(result),
        changes_note(result, with_grid=True),
    )
    title = "ERCOT's 2013 proposal (Interim Solution B+) " + (
        "against only raising the offer cap" if has_lambda else "by the value of lost load"
    )
    return _captioned_chart(
        result, link, "b-plus", title, [panel], partial(tables.b_plus_grid, result), remark
    )


DRAWINGS: dict[str, Callable[[Backcast, Link], Chart]] = {
    "time": time_chart,
    "duration": duration_chart,
    "totals": totals_chart,
    "periods": periods_chart,
    "reserves": reserves_chart,
    "b-plus": b_plus_chart,
}


def _chart_for_link(draw: Callable[[Backcast, Link], Chart], link: Link) -> Chart:
    return draw(backcast_of(link), link)


CHARTS = {f"backcast-{name}": partial(_chart_for_link, draw) for name, draw in DRAWINGS.items()}
