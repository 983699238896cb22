"""The back cast's charts: over time, by duration, in total, against the curves, and the B+ grid."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ordc.backcast.keys import BackcastViewKeys
from ordc.backcast.replay import ACTUAL, Backcast
from ordc.comparison import TAIL_PRICE
from ordc.plotting.model import Axis, Chart, Panel, Series
from ordc.plotting.palette import INK, SERIES
from ordc.plotting.thinning import staircase
from ordc.table import Column, Table
from ordc.text import format_number, gigawatts
from ordc.units import Floats
from ordc.views.backcast import tables
from ordc.views.backcast.chart_parts import ADDER, captioned, market_lines, styles_of
from ordc.views.backcast.chart_time import time_chart
from ordc.views.backcast.selection import backcast_of
from ordc.views.compare.charts import in_gigawatts, price_axis, reserve_axis
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_PALE = "#b9c2cf"
_DURATION_POINTS = 400


def _by_duration(result: Backcast, name: str) -> tuple[Floats, Floats]:
    """The adders from the highest down, and the hours by which each has ended."""
    adders = result.adders(name)
    order = np.flatnonzero(adders > 0)
    order = order[np.argsort(-adders[order])]
    total = result.history.hours.sum()
    hours = np.minimum(result.history.hours[order].cumsum(), total)
    return np.append(hours, total), np.append(adders[order], 0)


def duration_chart(result: Backcast, link: Link) -> Chart:
    total = float(result.history.hours.sum())
    # The axis ends where the adders become too small to see.
    highest = max(totals.highest_adder for totals in result.totals.values())
    least = TAIL_PRICE if link[SharedKeys].log_price else max(TAIL_PRICE, highest / 200)
    seen = max(float(result.history.hours[result.adders(name) >= least].sum()) for name in result.markets)
    end = min(total, 1.1 * seen) or total

    def points(name: str) -> tuple[Floats, Floats]:
        hours, adders = _by_duration(result, name)
        # Kept: even steps in time and in price, so that neither a spike nor a jump is rounded off.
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
        for name in result.markets:
            hours, adders = _by_duration(result, name)
            columns.append(adders[hours.searchsorted(levels - 1e-9).clip(max=len(hours) - 1)].tolist())
        heads = [Column(name, f"{market.name} ($/MWh)", ",.2f") for name, market in result.markets.items()]
        rows = list(zip(levels.tolist(), *columns, strict=True))
        return Table("Duration", [Column("hours", "Hours at or above", ",.2f"), *heads], rows)

    series = market_lines(result, points)
    panel = Panel(
        Axis("Hours at or above that adder", range=(0, end), unit="h", digits=1),
        price_axis((line.y[0] for line in series), link[SharedKeys].log_price, ADDER),
        series,
    )
    remark = f"The {end:,.0f} dearest of {total:,.0f} hours." if 2 < end < total else ""
    return captioned(
        result, link, "duration", "For how long each adder would have held", [panel], table, remark
    )


def _measure(result: Backcast, link: Link) -> tuple[str, float, Axis]:
    """The chosen total, what it is divided by, and its axis. Without load it is the mean adder."""
    key = link[BackcastViewKeys].backcast_total
    if "load" not in result.history.values or getattr(result.totals[ACTUAL.id], key) is None:
        key = "mean_adder" if key in ("cost_to_load", "energy_weighted_adder") else key
    if key == "cost_to_load":
        return key, 1e6, Axis("Cost to load (million $)", unit="million $", digits=1)
    title = tables.MEASURES[key].label.replace("weighted", "weighted adder")
    return key, 1, Axis(title, unit="$" if "$/" in title else "h", digits=2)


def totals_chart(result: Backcast, link: Link) -> Chart:
    key, scale, axis = _measure(result, link)
    values = {name: getattr(totals, key) / scale for name, totals in result.totals.items()}
    ranked, styles = sorted(values, key=lambda name: -values[name]), styles_of(result)
    labels = [
        f"{result.markets[name].name}: {values[name]:,.{0 if values[name] >= 1000 else 1}f}"
        for name in ranked
    ]
    colors = [styles[name][0] for name in ranked]
    bars = Series(
        axis.title, [values[name] for name in ranked], range(len(ranked)), INK, "bar", colors=colors
    )
    panel = Panel(axis, Axis("", "category", categories=labels), [bars])
    remark = f"The peaker costs ${format_number(result.options.peaker_cost)}/MWh to run." * (
        key == "peaker_net_margin"
    )
    title = "What each market's rules would have come to"
    return captioned(result, link, "totals", title, [panel], partial(tables.summary, result), remark)


def reserves_chart(result: Backcast, link: Link) -> Chart:
    history, styles = result.history, styles_of(result)
    reserve = history.total_mw
    tail_mw = max(curve.mw_at(1) for curve in result.curves.values())
    end_mw = max(1.3 * tail_mw, 1.2 * float(np.quantile(reserve, 0.05)), 1000)
    width = min(w for n in range(1, 8) for w in (10**n, 2.5 * 10**n, 5 * 10**n) if 50 * w >= end_mw)
    edges = width * np.arange(np.ceil(end_mw / width) + 1)
    hours = np.histogram(reserve.clip(min=0), edges, weights=history.hours)[0]
    beyond = float(history.hours[reserve > edges[-1]].sum())
    curves = [
        Series(
            result.markets[name].name, *in_gigawatts(curve, edges[-1]), styles[name][0], dash=styles[name][1]
        )
        for name, curve in result.curves.items()
    ]
    x, y = edges.repeat(2)[1:-1] / 1000, hours.repeat(2)
    across = reserve_axis(edges[-1])
    spent = Axis(
        f"Hours per {format_number(width)} MW", range=(0, 1.08 * hours.max() or 1), unit="h", digits=1
    )
    panels = [
        Panel(
            across,
            price_axis((c.peak for c in result.curves.values()), link[SharedKeys].log_price),
            curves,
        ),
        Panel(across, spent, [Series("Where the reserves were", x.tolist(), y.tolist(), _PALE, "area")]),
    ]

    def table() -> Table:
        columns = [Column("from_mw", "From (MW)", ",.0f"), Column("to_mw", "To (MW)", ",.0f")]
        columns.append(Column("hours", "Hours", ",.2f"))
        columns += [
            Column(name, f"{result.markets[name].name}, mid-band ($/MWh)", ",.2f") for name in result.curves
        ]
        prices = [curve(edges[:-1] + width / 2).tolist() for curve in result.curves.values()]
        rows = list(zip(edges[:-1].tolist(), edges[1:].tolist(), hours.tolist(), *prices, strict=True))
        return Table("Reserves", columns, [*rows, (edges[-1], None, beyond, *[None] * len(prices))])

    remark = f"Online plus offline reserve; {beyond:,.0f} more hours lie above {gigawatts(edges[-1])}."
    title = "How often reserves fell to where each curve pays"
    return captioned(result, link, "reserves", title, panels, table, remark if beyond >= 0.5 else "")


def b_plus_chart(result: Backcast, link: Link) -> Chart:
    key, scale, axis = _measure(result, link)
    volls = list(dict.fromkeys(row.voll for row in result.b_plus_grid))
    series = []
    for number, minimum_mw in enumerate(dict.fromkeys(row.minimum_mw for row in result.b_plus_grid)):
        name = f"B+ with X at {minimum_mw:,.0f} MW" if minimum_mw else "Only a higher offer cap"
        y = [getattr(row.totals, key) / scale for row in result.b_plus_grid if row.minimum_mw == minimum_mw]
        series.append(Series(name, volls, y, SERIES[number], dash="solid" if minimum_mw else "dash"))
    top = max(max(line.y) for line in series) or 1
    panel = Panel(
        Axis("VOLL, or the new offer cap ($/MWh)", range=(4800, 9200), unit="$"),
        replace(axis, range=(0, 1.1 * top)),
        series,
        legend=True,
    )
    has_lambda = "lambda" in result.history.values
    remark = "X is the minimum contingency level. " + (
        f"Prices of ${format_number(result.options.old_offer_cap)}/MWh or more rise to the higher cap."
        if has_lambda
        else "The comparison with a higher offer cap needs a lambda column."
    )
    title = "ERCOT's Interim Solution B+ " + (
        "against only raising the offer cap" if has_lambda else "by VOLL"
    )
    return captioned(result, link, "b-plus", title, [panel], partial(tables.b_plus_grid, result), remark)


DRAWINGS: dict[str, Callable[[Backcast, Link], Chart]] = {
    "time": time_chart,
    "duration": duration_chart,
    "totals": totals_chart,
    "reserves": reserves_chart,
    "b-plus": b_plus_chart,
}


def _linked(draw: Callable[[Backcast, Link], Chart], link: Link) -> Chart:
    return draw(backcast_of(link), link)


CHARTS = {f"backcast-{name}": partial(_linked, draw) for name, draw in DRAWINGS.items()}
