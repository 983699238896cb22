"""A clearing's stacked bars. Each function gives a sentence for the subtitle, and the panel."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ordc.dispatch.case import lineage
from ordc.dispatch.clearing import Clearing
from ordc.dispatch.examples import ENERGY
from ordc.plotting.model import Axis, Panel, Series
from ordc.plotting.palette import SERIES
from ordc.text import dollars

MAX_ROWS, MAX_COLUMNS = 16, 200

_GREY, _PALE = "#8a93a0", "#d5dae2"
_ENERGY_PARTS = {"Energy itself": _GREY, "Scarcity": SERIES[6], "Congestion": SERIES[7], "Losses": SERIES[8]}
_CAPPED, _OTHERS = "Removed by a cap", "Others"
_COLORS = SERIES[:6]

Part = tuple[str, str]
"""A name and a colour."""


def _stacks(bars: Sequence[Mapping[Part, float]], at: Sequence[float] = ()) -> list[Series]:
    """A series for each part, stacked outward from zero, the pale last. With `at` they are upright."""
    ends = np.zeros((2, len(bars)))  # above zero, and below it
    series = []
    parts = dict.fromkeys(part for bar in bars for part in bar)
    for name, color in sorted(parts, key=lambda part: part[1] == _PALE):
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


def _across(title: str, unit: str, labels: Sequence[str], bars: Sequence[Mapping[Part, float]]) -> Panel:
    series = _stacks(bars)
    ends = [0.0, *(x for one in series for x in one.x)]
    x = Axis(
        title, range=(1.04 * min(ends), 1.04 * max(ends) or 1.0), unit=unit, digits=2 if unit == "$" else 0
    )
    spare = max(0, 4 - len(labels)) / 2  # so that one or two bars are not as tall as the chart
    y = Axis("", "category", (-0.5 - spare, len(labels) - 0.5 + spare), categories=labels)
    return Panel(x, y, series, legend=True)


def _parts(names: Sequence[str]) -> dict[str, Part]:
    """A colour each, until the colours run out."""
    own = names if len(names) <= len(_COLORS) else names[: len(_COLORS) - 1]
    return dict.fromkeys(names, (_OTHERS, _COLORS[-1])) | {
        n: (n, c) for n, c in zip(own, _COLORS, strict=False)
    }


def _short(name: str, letters: int = 28) -> str:
    return name if len(name) <= letters else f"{name[: letters - 1]}…"


def price_panel(result: Clearing) -> tuple[str, Panel]:
    case, zoned = result.case, len(result.zones) > 1
    said = "A reserve's price is the sum of the shadow prices of the requirements that it meets."
    energy_zones = reserve_zones = list(result.zones)
    if len(energy_zones) * (1 + len(case.products)) > MAX_ROWS and zoned:
        energy_zones = energy_zones[: MAX_ROWS // 2 if case.products else MAX_ROWS]
        reserve_zones = [max(result.zones, key=lambda name: sum(result.zones[name].reserve_prices.values()))]
        said = f"Reserves are drawn for {reserve_zones[0]}, where they are dearest; the table has every zone."

    inside = {zone.name: zone.inside for zone in case.zones}
    toward = {product.name: product.counts_toward for product in case.products}
    groups = {
        r.name: f"{r.zone or 'System-wide'} requirements" if zoned else f"{r.name} requirement"
        for r in case.requirements
        if len(case.requirements) <= len(_COLORS) or result.requirements[r.name].shadow_price
    }
    parts = _parts(list(dict.fromkeys(groups.values())))
    labels, bars = [], []

    def add(product: str, zone: str, price: float, uncapped: float, bar: dict[Part, float]) -> None:
        labels.append(f"{_short(product)}{f', {_short(zone)}' if zoned else ''}: {dollars(price)}")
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
        said = "The table has the prices that there is no room to draw."
    return said if case.products else "", _across("Price ($/MWh)", "$", labels, bars)


def requirement_panel(result: Clearing) -> tuple[str, Panel]:
    dearest = sorted(result.requirements, key=lambda name: -result.requirements[name].shadow_price)[:MAX_ROWS]
    labels, bars = [], []
    for name, requirement in result.requirements.items():
        if name in dearest:
            shortage = result.shortages.get(name)
            labels.append(f"{_short(name, 40)}: {dollars(requirement.shadow_price)}")
            bars.append(
                {
                    ("Cleared", SERIES[0]): requirement.cleared_mw,
                    ("Short, economic", SERIES[1]): shortage.economic_mw if shortage else 0.0,
                    ("Short, physical", SERIES[5]): shortage.physical_mw if shortage else 0.0,
                }
            )
    said = "Beside each name is its shadow price." if bars else "It has no reserve requirements."
    if len(bars) < len(result.requirements):
        said += f" The {len(bars)} dearest of {len(result.requirements)} are drawn."
    return said, _across("Reserve (MW)", "MW", labels or ["None"], bars)


def unit_panel(result: Clearing) -> tuple[str, Panel]:
    case = result.case
    upward = [product.name for product in case.products if not product.down]
    parts = _parts(upward)
    units = sorted(case.units, key=lambda unit: (unit.energy_offer, -result.units[unit.name].energy_mw))
    together = math.ceil(len(units) / MAX_COLUMNS)
    bars = []
    for start in range(0, len(units), together):
        bar = dict.fromkeys([(ENERGY, _GREY), *reversed(parts.values()), ("Idle", _PALE)], 0.0)
        for unit in units[start : start + together]:
            award = result.units[unit.name]
            bar[ENERGY, _GREY] += award.energy_mw
            for name in upward:
                bar[parts[name]] += award.reserve_mw[name]
            idle_mw = unit.capacity_mw - award.energy_mw - sum(award.reserve_mw[name] for name in upward)
            bar["Idle", _PALE] += idle_mw if idle_mw > 0.01 else 0.0
        bars.append(bar)
    said = "Cheapest first." + (
        " Downward reserve is part of the energy." if len(upward) < len(case.products) else ""
    )
    if len(units) <= MAX_ROWS:
        labels = [f"{_short(unit.name, 34)}, at {dollars(unit.energy_offer)}" for unit in units]
        return said, _across("Capacity (MW)", "MW", labels, bars)
    at = [start + (together + 1) / 2 for start in range(0, len(units), together)]
    x = Axis("Units, in the order of their offers", range=(0.5, len(bars) * together + 0.5))
    y = Axis("Capacity (MW)", range=(0, 1.04 * max(sum(bar.values()) for bar in bars) or 1.0), unit="MW")
    said += f" Each bar is {together} units." if together > 1 else ""
    return said, Panel(x, y, _stacks(bars, at), legend=True)
