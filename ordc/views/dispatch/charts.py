"""The Dispatch charts: prices, shortages, units, demand curves, and the energy price against reserve."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import cycle

import numpy as np

from ordc.dispatch.case import Unit, lineage
from ordc.dispatch.clearing import Clearing
from ordc.dispatch.examples import ENERGY
from ordc.plotting.model import Axis, Chart, Details, Panel, ReferenceLine, Series
from ordc.plotting.palette import INK, LINE_STYLES, SERIES, market_styles
from ordc.table import Column, Table
from ordc.text import PRODUCT, dollars, file_stem, format_count, megawatts
from ordc.views import captions
from ordc.views.dispatch import report
from ordc.views.dispatch.keys import DispatchKeys
from ordc.views.dispatch.selection import (
    Selection,
    changes_in_words,
    changes_note,
    idle_in,
    price_sweep,
    select_case,
)
from ordc.views.dispatch.sizing import sizing_tables
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_MAX_LINES = 8
_MAX_NOTES = 6
MAX_ROWS, _MAX_COLUMNS = 16, 200

_GREY, _PALE = "#8a93a0", "#d5dae2"
_ENERGY_PARTS = {"Energy itself": _GREY, "Scarcity": SERIES[6], "Congestion": SERIES[7], "Losses": SERIES[8]}
_CAPPED, _OTHERS = "Removed by a cap", "Others"
_IDLE, _OFFLINE = ("Idle", _PALE), ("Offline, unused", "#e9dfcc")
_COLORS = SERIES[:6]

Part = tuple[str, str]
"""One segment of a stacked bar: its name in the legend, and its colour."""


def _chart(
    link: Link, subject: str, title: str, remark: str, panel: Panel, first: Callable[[], Table]
) -> Chart:
    """Give a panel its captions and export tables. `first` builds the table of the numbers drawn."""
    choice, system = select_case(link), link.scenario
    case, result, market = choice.case, choice.clearing, choice.market
    idle = idle_in(link)

    def details() -> Details:
        tables = [first(), report.prices_table(result), report.energy_table(result)]
        tables += [report.requirements_table(result), report.limits_table(result), report.units_table(result)]
        tables.append(report.published_table(result, choice.published))
        sheets = [tables[0], *(table for table in tables[1:] if table.rows and table.name != tables[0].name)]
        groups = (system, link[SharedKeys], link[DispatchKeys]) if market else (link[DispatchKeys],)
        sheets += [*sizing_tables(choice.sizing), captions.assumptions_table(*groups)]
        notes = Table(
            "Notes", [Column("note", "Note")], [(line,) for line in (choice.source, *choice.notes) if line]
        )
        sheets += captions.own_mw_sheets([market] if market else [])
        sheets += [captions.sources_table([market]), notes] if market else [notes]
        caveats = [changes_note(link, idle), captions.marks_note([market])] if market else []
        return Details(sheets, [*caveats, *choice.notes[:_MAX_NOTES]], more_notes=choice.notes[_MAX_NOTES:])

    fleet = f"{megawatts(case.capacity_mw)} in {format_count(len(case.units), 'unit')}"
    if case.offline_mw:
        fleet += f", of which {megawatts(case.offline_mw)} is offline"
    cited = f"Source: {PRODUCT}, from {choice.source}."
    used, unused = changes_in_words(link, idle, stated=("load_mw", "capacity_mw", "requirements"))
    changes = (captions.listed("Changed", used) if market else "") + captions.listed(
        captions.NO_EFFECT, unused
    )
    name = captions.file_id(market) if market else file_stem(link[DispatchKeys].case, 40)
    if market and market.source.own_size:
        name += "_requirements-own"
        changes = f" {captions.OWN_MW}.{captions.own_size_gaps([market])}{changes}"
    if choice.sizing:
        name += "_requirements-fleet"
    return Chart(
        title,
        f"{choice.title}. {fleet}, and a load of {megawatts(case.load_mw)}.{changes} {remark}".strip(),
        captions.source_line([market]) if market else cited,
        [panel],
        details,
        f"dispatch-{subject}_{name}_load-{case.load_mw:.0f}",
    )


def prices_chart(link: Link) -> Chart:
    result = select_case(link).clearing
    title = "What energy and each reserve clear at, and what makes up each price"
    return _chart(link, "prices", title, *_price_panel(result), lambda: report.prices_table(result))


def requirements_chart(link: Link) -> Chart:
    result = select_case(link).clearing
    title = "How much of each reserve requirement is met"
    return _chart(
        link, "shortages", title, *_requirement_panel(result), lambda: report.requirements_table(result)
    )


def units_chart(link: Link) -> Chart:
    result = select_case(link).clearing
    title = "What each unit produces, and what it holds in reserve"
    return _chart(link, "units", title, *_unit_panel(result), lambda: report.units_table(result))


def curves_chart(link: Link) -> Chart:
    choice = select_case(link)
    result, everything = choice.clearing, choice.case.requirements
    highest_priced = sorted(everything, key=lambda r: -result.requirements[r.name].shadow_price)[:_MAX_LINES]
    shown = [requirement for requirement in everything if any(requirement is r for r in highest_priced)]
    dots = [result.requirements[requirement.name] for requirement in shown]
    curves = [result.curves[requirement.name] for requirement in shown]
    end_mw = 1.05 * max([1.0, *(curve.end_mw for curve in curves), *(dot.cleared_mw for dot in dots)])
    series = [
        Series(requirement.name, *curve.drawn_to(end_mw), color)
        for requirement, curve, color in zip(shown, curves, SERIES, strict=False)
    ]
    x, y = [dot.cleared_mw for dot in dots], [dot.shadow_price for dot in dots]
    series.append(Series("Cleared", x, y, INK, "points", colors=SERIES[: len(shown)]))
    top = max((curve.peak for curve in curves), default=0) or 1.0
    panel = Panel(
        Axis("Reserve that counts toward the requirement (MW)", range=(min([0, *x]), end_mw), unit="MW"),
        Axis("Price ($/MWh)", range=(-0.02 * top, 1.08 * top), unit="$", digits=2),
        series,
    )
    remark = (
        "A dot's height is what one more MW is worth (the shadow price)."
        if shown
        else "The case has no reserve requirements."
    )
    if any(requirement.less_offer_from for requirement in shown):
        remark += f" Drawn at the marginal offer of {dollars(result.marginal_offer)}."
    if len(shown) < len(everything):
        remark += f" The {len(shown)} highest-priced of {len(everything)} requirements are drawn."

    def points() -> Table:
        columns = [Column("requirement", "Requirement"), Column("reserve_mw", "Reserve (MW)", ",.1f")]
        rows = [(name, mw, price) for name, curve in result.curves.items() for mw, price in curve.points]
        return Table("Demand curves", [*columns, Column("price", "Price ($/MWh)", ",.2f")], rows)

    return _chart(link, "curves", "Where each requirement clears on its demand curve", remark, panel, points)


def load_chart(link: Link) -> Chart:
    choice, sweep = select_case(link), price_sweep(link)
    case, levels = choice.case, list(sweep)
    zones = [zone.name for zone in case.zones]
    columns = [Column("reserve_mw", "Reserve (MW)", ",.0f"), Column("load_mw", "Load (MW)", ",.0f")]
    columns += [Column(f"{zone} price", f"{zone} ($/MWh)", ",.2f") for zone in zones]
    rows = [(mw, case.capacity_mw - mw, *sweep[mw].values()) for mw in levels]
    if choice.follows_curve:
        series, remark, drawn = _against_curve(link, choice, sweep)
        columns.append(Column("drawn_price", "Drawn curve ($/MWh)", ",.2f"))
        rows = [(*row, price) for row, price in zip(rows, drawn, strict=True)]
    else:
        series = [
            Series(
                zone if zones[1:] else "Energy price",
                levels,
                [sweep[mw][zone] for mw in levels],
                color,
                dash=dash,
            )
            for zone, color, dash in zip(zones[:_MAX_LINES], SERIES, cycle(LINE_STYLES[:4]))
        ]
        remark = f"Straight lines join {len(levels)} clearings, so a step between two shows as a slope."
        remark += (
            " The requirements are sized anew at each load."
            if choice.sizing and choice.sizing.requirements
            else ""
        )
        remark += f" The first {_MAX_LINES} zones are drawn." if zones[_MAX_LINES:] else ""
    prices = [price for one in series for price in one.y]
    low, high = min([0, *prices]), max([1, *prices])
    now_mw = case.capacity_mw - case.load_mw
    end_mw = max([1, *levels])
    if choice.market and case.offline_mw and now_mw > end_mw:
        remark += " The line is for the fleet as given, at loads above its minimums."
    panel = Panel(
        Axis("Reserve: capacity less load (MW)", range=(-0.01 * end_mw, 1.01 * end_mw), unit="MW"),
        Axis("Energy price ($/MWh)", range=(low - 0.02 * (high - low), 1.08 * high), unit="$", digits=2),
        series,
        guides=[ReferenceLine("x", now_mw, "Now")] if 0 <= now_mw <= end_mw else [],
        legend=True,
    )
    title = "The energy price at each level of reserve, from the dispatch"
    return _chart(link, "load", title, remark, panel, lambda: Table("Price against reserve", columns, rows))


def _against_curve(
    link: Link, choice: Selection, sweep: Mapping[float, Mapping[str, float]]
) -> tuple[list[Series], str, Sequence[float]]:
    """The cleared prices over the market's own curve: the series, a sentence, and the curve's prices."""
    system, market = link.scenario, choice.market
    assert market is not None
    curve, levels = market.premium(system), list(sweep)
    cleared = [next(iter(prices.values())) for prices in sweep.values()]
    drawn = curve(levels) + system.energy_cost
    mw, premiums = curve.drawn_to(system.axis_mw)
    color = market_styles([market])[market.id][0]
    series = [
        Series("Energy cost plus the drawn premium", mw, [p + system.energy_cost for p in premiums], color),
        Series("Cleared by the dispatch", levels, cleared, INK, "points"),
    ]
    gap = dollars(round(float(np.abs(drawn - cleared).max(initial=0)), 2))
    return series, f"Each dot is one clearing; the farthest is {gap} from the curve.", drawn.round(2).tolist()


def _stacked_series(bars: Sequence[Mapping[Part, float]], at: Sequence[float] = ()) -> list[Series]:
    """Stack each bar's parts outward from zero, pale ones last. Bars lie flat unless `at` gives their x."""
    ends = np.zeros((2, len(bars)))  # above zero, and below it
    series = []
    parts = dict.fromkeys(part for bar in bars for part in bar)
    for name, color in sorted(parts, key=lambda part: part[1] in (_PALE, _OFFLINE[1])):
        sizes = np.array([bar.get((name, color), 0.0) for bar in bars])
        rows = sizes.nonzero()[0]
        if len(rows):
            sides = (sizes[rows] < 0).astype(int)
            base = ends[sides, rows]
            ends[sides, rows] += sizes[rows]
            far = ends[sides, rows].round(3).tolist()
            x, y = ([at[row] for row in rows.tolist()], far) if at else (far, rows.tolist())
            series.append(Series(name, x, y, color, "bar", base=base.round(3).tolist()))
    return series


def _horizontal_bars(
    title: str, unit: str, labels: Sequence[str], bars: Sequence[Mapping[Part, float]]
) -> Panel:
    series = _stacked_series(bars)
    ends = [0.0, *(x for one in series for x in one.x)]
    x = Axis(
        title, range=(1.04 * min(ends), 1.04 * max(ends) or 1.0), unit=unit, digits=2 if unit == "$" else 0
    )
    spare = max(0, 4 - len(labels)) / 2  # so that one or two bars are not as tall as the chart
    y = Axis("", "category", (-0.5 - spare, len(labels) - 0.5 + spare), categories=labels)
    return Panel(x, y, series, legend=True)


def _assign_colors(names: Sequence[str]) -> dict[str, Part]:
    """Give each name a colour. Those left over share the last one, as "Others"."""
    own = names if len(names) <= len(_COLORS) else names[: len(_COLORS) - 1]
    return dict.fromkeys(names, (_OTHERS, _COLORS[-1])) | {
        n: (n, c) for n, c in zip(own, _COLORS, strict=False)
    }


def _shorten(name: str, letters: int = 28) -> str:
    return name if len(name) <= letters else f"{name[: letters - 1]}…"


def _price_panel(result: Clearing) -> tuple[str, Panel]:
    """A sentence for the subtitle, and a bar for each price, split into its parts."""
    case, zoned = result.case, len(result.zones) > 1
    remark = "A reserve earns the price of each requirement that it helps to meet."
    energy_zones = reserve_zones = list(result.zones)
    if len(energy_zones) * (1 + len(case.products)) > MAX_ROWS and zoned:
        energy_zones = energy_zones[: MAX_ROWS // 2 if case.products else MAX_ROWS]
        reserve_zones = [max(result.zones, key=lambda name: sum(result.zones[name].reserve_prices.values()))]
        remark = f"Reserves are drawn for {reserve_zones[0]}, where they cost most; the table has every zone."

    inside = {zone.name: zone.inside for zone in case.zones}
    toward = {product.name: product.counts_toward for product in case.products}
    groups = {
        r.name: f"{r.zone or 'System-wide'} requirements" if zoned else f"{r.name} requirement"
        for r in case.requirements
        if len(case.requirements) <= len(_COLORS) or result.requirements[r.name].shadow_price
    }
    parts = _assign_colors(list(dict.fromkeys(groups.values())))
    labels, bars = [], []

    def add(product: str, zone: str, price: float, uncapped: float, bar: dict[Part, float]) -> None:
        labels.append(f"{_shorten(product)}{f', {_shorten(zone)}' if zoned else ''}: {dollars(price)}")
        bars.append(bar | ({(_CAPPED, _PALE): uncapped - price} if uncapped > price else {}))

    for name in energy_zones:
        zone = result.zones[name]
        sizes = zone.energy, zone.scarcity, zone.congestion, zone.losses
        add(
            ENERGY,
            name,
            zone.price,
            zone.uncapped_price,
            dict(zip(_ENERGY_PARTS.items(), sizes, strict=True)),
        )
    for product in case.products[: max(1, (MAX_ROWS - len(energy_zones)) // len(reserve_zones))]:
        for name in reserve_zones:
            zone = result.zones[name]
            bar: dict[Part, float] = {}
            left = zone.reserve_prices[product.name]
            products, zones = lineage(product.name, toward), ["", *lineage(name, inside)]
            for r in case.requirements:
                if r.name in groups and r.product in products and r.zone in zones:
                    paid, part = min(left, result.requirements[r.name].shadow_price), parts[groups[r.name]]
                    bar[part], left = bar.get(part, 0.0) + paid, round(left - paid, 2)
            add(
                product.name,
                name,
                zone.reserve_prices[product.name],
                zone.uncapped_reserve_prices[product.name],
                bar,
            )
    if len(bars) < len(result.zones) + len(case.products):
        remark = "The table has the prices that there is no room to draw."
    return remark if case.products else "", _horizontal_bars("Price ($/MWh)", "$", labels, bars)


def _requirement_panel(result: Clearing) -> tuple[str, Panel]:
    """A sentence for the subtitle, and a bar for each requirement, split into cleared and short MW."""
    highest_priced = sorted(result.requirements, key=lambda name: -result.requirements[name].shadow_price)[
        :MAX_ROWS
    ]
    labels, bars = [], []
    for name, requirement in result.requirements.items():
        if name in highest_priced:
            shortage = result.shortages.get(name)
            labels.append(f"{_shorten(name, 40)}: {dollars(requirement.shadow_price)}")
            bars.append(
                {
                    ("Cleared", SERIES[0]): requirement.cleared_mw,
                    ("Short, economic", SERIES[1]): shortage.economic_mw if shortage else 0.0,
                    ("Short, physical", SERIES[5]): shortage.physical_mw if shortage else 0.0,
                }
            )
    remark = "Beside each name is what one more MW is worth (the shadow price)."
    if not bars:
        remark = "The case has no reserve requirements."
    if len(bars) < len(result.requirements):
        remark += f" The {len(bars)} highest-priced of {len(result.requirements)} are drawn."
    return remark, _horizontal_bars("Reserve (MW)", "MW", labels or ["None"], bars)


def _unit_panel(result: Clearing) -> tuple[str, Panel]:
    """A sentence for the subtitle, and a bar for each unit, split into energy, reserves and idle MW."""
    case = result.case
    upward = [product.name for product in case.products if not product.down]
    parts = _assign_colors(upward)
    units = sorted(case.units, key=lambda u: (not u.online, u.energy_offer, -result.units[u.name].energy_mw))
    units_per_bar = math.ceil(len(units) / _MAX_COLUMNS)
    bars = []
    for start in range(0, len(units), units_per_bar):
        bar = dict.fromkeys([(ENERGY, _GREY), *reversed(parts.values()), _IDLE, _OFFLINE], 0.0)
        for unit in units[start : start + units_per_bar]:
            award = result.units[unit.name]
            bar[ENERGY, _GREY] += award.energy_mw
            for name in upward:
                bar[parts[name]] += award.reserve_mw[name]
            idle_mw = unit.capacity_mw - award.energy_mw - sum(award.reserve_mw[name] for name in upward)
            bar[_IDLE if unit.online else _OFFLINE] += idle_mw if idle_mw > 0.01 else 0.0
        bars.append(bar)
    remark = ("Cheapest first, and offline units last." if case.offline_mw else "Cheapest first.") + (
        " Downward reserve is part of the energy." if len(upward) < len(case.products) else ""
    )
    if len(units) <= MAX_ROWS:
        labels = [_unit_label(unit) for unit in units]
        return remark, _horizontal_bars("Capacity (MW)", "MW", labels, bars)
    at = [start + (units_per_bar + 1) / 2 for start in range(0, len(units), units_per_bar)]
    x = Axis("Units, in the order of their offers", range=(0.5, len(bars) * units_per_bar + 0.5))
    y = Axis("Capacity (MW)", range=(0, 1.04 * max(sum(bar.values()) for bar in bars) or 1.0), unit="MW")
    remark += f" Each bar is {units_per_bar} units." if units_per_bar > 1 else ""
    return remark, Panel(x, y, _stacked_series(bars, at), legend=True)


def _unit_label(unit: Unit) -> str:
    offer, top = unit.energy_offer, report.offer_in_use(unit, unit.capacity_mw)
    offers = dollars(offer) if top == offer else f"{dollars(offer)} to {dollars(top)}"
    return f"{_shorten(unit.name, 34)}, {f'at {offers}' if unit.online else 'offline'}"


CHARTS = {
    "dispatch-prices": prices_chart,
    "dispatch-requirements": requirements_chart,
    "dispatch-curves": curves_chart,
    "dispatch-units": units_chart,
    "dispatch-load": load_chart,
}
