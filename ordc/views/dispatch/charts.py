"""A clearing's prices, shortages, demand curves and units, and its price against load."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle

import numpy as np

from ordc.plotting.model import Axis, Chart, Details, Panel, ReferenceLine, Series
from ordc.plotting.palette import INK, LINE_STYLES, SERIES, market_styles
from ordc.table import Column, Table
from ordc.text import PRODUCT, dollars, file_stem, megawatts
from ordc.views import captions
from ordc.views.dispatch import report
from ordc.views.dispatch.bars import price_panel, requirement_panel, unit_panel
from ordc.views.dispatch.keys import DispatchKeys
from ordc.views.dispatch.selection import Selection, price_sweep, selected
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_MAX_LINES = 8


def _chart(
    link: Link, subject: str, title: str, said: str, panel: Panel, first: Callable[[], Table]
) -> Chart:
    choice, system = selected(link), link.scenario
    case, result, market = choice.case, choice.clearing, choice.market

    def details() -> Details:
        tables = [first(), report.prices_table(result), report.energy_table(result)]
        tables += [report.requirements_table(result), report.limits_table(result), report.units_table(result)]
        tables.append(report.published_table(result, choice.published))
        sheets = [tables[0], *(table for table in tables[1:] if table.rows and table.name != tables[0].name)]
        groups = (system, link[SharedKeys], link[DispatchKeys]) if market else (link[DispatchKeys],)
        sheets.append(captions.assumptions_table(*groups))
        notes = Table(
            "Notes", [Column("note", "Note")], [(line,) for line in (case.source, *case.notes) if line]
        )
        sheets += [captions.sources_table([market]), notes] if market else [notes]
        standing = [captions.changes_note(system), captions.marks_note([market])] if market else []
        return Details(sheets, [*standing, *case.notes[:6]])

    units = f"{len(case.units):,} units" if case.units[1:] else "1 unit"
    fleet = f"{megawatts(case.capacity_mw)} in {units}"
    cited = f"Source: {PRODUCT}, from {case.source or 'a case file'}."
    name = file_stem(market.id if market else link[DispatchKeys].case, 40)
    return Chart(
        title,
        f"{case.name}. {fleet}, and a load of {megawatts(case.load_mw)}. {said}".strip(),
        captions.source_line([market]) if market else cited,
        [panel],
        details,
        f"dispatch-{subject}_{name}_load-{case.load_mw:.0f}",
    )


def prices_chart(link: Link) -> Chart:
    result = selected(link).clearing
    title = "What energy and each reserve clear at, and what makes up each price"
    return _chart(link, "prices", title, *price_panel(result), lambda: report.prices_table(result))


def requirements_chart(link: Link) -> Chart:
    result = selected(link).clearing
    title = "How much of each reserve requirement is met"
    return _chart(
        link, "shortages", title, *requirement_panel(result), lambda: report.requirements_table(result)
    )


def units_chart(link: Link) -> Chart:
    result = selected(link).clearing
    title = "What each unit produces, and what it holds in reserve"
    return _chart(link, "units", title, *unit_panel(result), lambda: report.units_table(result))


def curves_chart(link: Link) -> Chart:
    choice = selected(link)
    result, everything = choice.clearing, choice.case.requirements
    dearest = sorted(everything, key=lambda r: -result.requirements[r.name].shadow_price)[:_MAX_LINES]
    shown = [requirement for requirement in everything if any(requirement is r for r in dearest)]
    dots = [result.requirements[requirement.name] for requirement in shown]
    end_mw = 1.05 * max([1.0, *(r.curve.end_mw for r in shown), *(dot.cleared_mw for dot in dots)])
    series = [
        Series(requirement.name, *requirement.curve.drawn_to(end_mw), color)
        for requirement, color in zip(shown, SERIES, strict=False)
    ]
    x, y = [dot.cleared_mw for dot in dots], [dot.shadow_price for dot in dots]
    series.append(Series("Cleared", x, y, INK, "points", colors=SERIES[: len(shown)]))
    top = max((requirement.curve.peak for requirement in shown), default=0) or 1.0
    panel = Panel(
        Axis("Reserve that counts toward the requirement (MW)", range=(min([0, *x]), end_mw), unit="MW"),
        Axis("Price ($/MWh)", range=(-0.02 * top, 1.08 * top), unit="$", digits=2),
        series,
    )
    said = "A dot's height is the requirement's shadow price." if shown else "It has no reserve requirements."
    if len(shown) < len(everything):
        said += f" The {len(shown)} dearest of {len(everything)} requirements are drawn."

    def points() -> Table:
        columns = [Column("requirement", "Requirement"), Column("reserve_mw", "Reserve (MW)", ",.1f")]
        rows = [(r.name, mw, price) for r in everything for mw, price in r.curve.points]
        return Table("Demand curves", [*columns, Column("price", "Price ($/MWh)", ",.2f")], rows)

    return _chart(link, "curves", "Where each requirement clears on its demand curve", said, panel, points)


def load_chart(link: Link) -> Chart:
    choice, sweep = selected(link), price_sweep(link)
    case, levels = choice.case, list(sweep)
    zones = [zone.name for zone in case.zones]
    columns = [Column("reserve_mw", "Reserve (MW)", ",.0f"), Column("load_mw", "Load (MW)", ",.0f")]
    columns += [Column(f"{zone} price", f"{zone} ($/MWh)", ",.2f") for zone in zones]
    rows = [(mw, case.capacity_mw - mw, *sweep[mw].values()) for mw in levels]
    if choice.drawn:
        series, said, drawn = _against_curve(link, choice, sweep)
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
        said = f"Straight lines join {len(levels)} clearings, so a step between two shows as a slope."
        said += f" The first {_MAX_LINES} zones are drawn." if zones[_MAX_LINES:] else ""
    prices = [price for one in series for price in one.y]
    low, high = min([0, *prices]), max([1, *prices])
    now_mw = case.capacity_mw - case.load_mw
    end_mw = max([1, *levels])
    panel = Panel(
        Axis("Reserve: capacity less load (MW)", range=(-0.01 * end_mw, 1.01 * end_mw), unit="MW"),
        Axis("Energy price ($/MWh)", range=(low - 0.02 * (high - low), 1.08 * high), unit="$", digits=2),
        series,
        guides=[ReferenceLine("x", now_mw, "Now")] if 0 <= now_mw <= end_mw else [],
        legend=True,
    )
    title = "The energy price at each level of reserve, from the dispatch"
    return _chart(link, "load", title, said, panel, lambda: Table("Price against reserve", columns, rows))


def _against_curve(
    link: Link, choice: Selection, sweep: Mapping[float, Mapping[str, float]]
) -> tuple[list[Series], str, Sequence[float]]:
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


CHARTS = {
    "dispatch-prices": prices_chart,
    "dispatch-requirements": requirements_chart,
    "dispatch-curves": curves_chart,
    "dispatch-units": units_chart,
    "dispatch-load": load_chart,
}
