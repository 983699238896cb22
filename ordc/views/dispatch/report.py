"""A clearing in words, in tables and as JSON."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from ordc.dispatch.case import Unit
from ordc.dispatch.clearing import Clearing, Shortage, UnitResult, ZoneResult
from ordc.dispatch.examples import ENERGY
from ordc.table import Column, Table
from ordc.text import dollars, format_count, megawatts

_ZONE = Column("zone", "Zone")
_NO_SHORTAGE = Shortage(0.0, 0.0)
_MAX_NAMED = 3
_LEAST_GAP = 0.05
"""$/MWh. Less than this may be rounding."""


def _price_column(key: str, label: str) -> Column:
    return Column(key, f"{label} ($/MWh)", ",.2f")


def _mw_column(key: str, label: str) -> Column:
    return Column(key, f"{label} (MW)", ",.1f")


def _money_column(key: str, label: str) -> Column:
    return Column(key, f"{label} ($/h)", ",.0f")


def story(result: Clearing, one_zone: Clearing | None = None) -> list[str]:
    """Sentences that explain the energy price and say which requirements are short.

    `one_zone` is the same market cleared without its zones.
    """
    name, zone = next(iter(result.zones.items()))
    parts = {"scarcity": zone.scarcity, "congestion": zone.congestion, "losses": zone.losses}
    added = "".join(
        f", {'plus' if price > 0 else 'less'} {dollars(abs(price))} for {part}"
        for part, price in parts.items()
        if price
    )
    where = f" in {name}" if len(result.zones) > 1 else ""
    why = f": {dollars(zone.energy)} for the energy itself{added}" if added else ", with nothing for scarcity"
    lines = [f"Energy clears at {dollars(zone.price)}/MWh{where}{why}."]
    if zone.uncapped_price > zone.price:
        lines.append(f"Without the cap it would be {dollars(zone.uncapped_price)}.")
    lines += _what_zones_add(result, one_zone) if one_zone else []
    if result.shed_mw:
        lines.append(f"{megawatts(result.shed_mw)} of load is shed.")
    if offline := [unit.name for unit in result.case.units if not unit.online]:
        held_mw = sum(sum(result.units[name].reserve_mw.values()) for name in offline)
        lines.append(
            f"{megawatts(result.case.offline_mw)} in {format_count(len(offline), 'unit')} is offline, and "
            f"holds {megawatts(held_mw) + ' of' if held_mw else 'no'} reserve."
        )
    if volls := {r.less_offer_from for r in result.case.requirements if r.less_offer_from}:
        start = f"{dollars(*volls)}" if len(volls) == 1 else "its VOLL"
        lines.append(
            f"The curve is built on {start} less the marginal offer, {dollars(result.marginal_offer)}."
        )
    lines += _adder_after_dispatch(result, zone)
    causes = {
        "physical": "the units cannot supply more",
        "economic": "more could be had, but would cost more than its demand curve pays",
        "physical and economic": "some more could be had, but would cost more than its demand curve pays",
    }
    for kind, cause in causes.items():
        short = [name for name, shortage in result.shortages.items() if shortage.kind == kind]
        if short:
            few = len(short) <= (3 if len(result.zones) == 1 else 1)
            named = [f"{name} is short by {megawatts(result.requirements[name].short_mw)}" for name in short]
            count = f"{len(short)} of {format_count(len(result.requirements), 'requirement')}"
            who = "; ".join(named) if few else f"{count} {'are' if len(short) > 1 else 'is'} short"
            lines.append(f"{who}. The shortage is {kind}: {cause}.")
    if result.requirements and not result.shortages:
        lines.append("Every requirement is met.")
    for name, met in result.requirements.items():
        if met.shadow_price and met.cleared_mw > met.required_mw:
            lines.append(
                f"{name} is above its {megawatts(met.required_mw)}, where its sloped curve still pays "
                f"{dollars(met.shadow_price)}."
            )
            break
    return lines


def _what_zones_add(result: Clearing, one_zone: Clearing) -> list[str]:
    """Say which system-wide requirements are priced otherwise because of the zones, and why."""
    if abs(result.energy_price - one_zone.energy_price) < _LEAST_GAP:
        return []
    moved = [
        f"{name} at {dollars(result.requirements[name].shadow_price)}, not {dollars(alone.shadow_price)}"
        for name, alone in one_zone.requirements.items()
        if abs(result.requirements[name].shadow_price - alone.shadow_price) >= _LEAST_GAP
    ]
    line = f"As one zone it would be {dollars(one_zone.energy_price)}."
    zonal = [(result.requirements[r.name].shadow_price, r.name) for r in result.case.requirements if r.zone]
    dearest = [name for price, name in sorted(zonal, key=lambda pair: -pair[0]) if price]
    if not (moved and dearest):
        return [line]
    more = f"; and {len(dearest) - _MAX_NAMED} more" if len(dearest) > _MAX_NAMED else ""
    return [
        f"{line} The zones price {'; '.join(moved)}, since capacity is held for their own requirements "
        f"instead ({'; '.join(dearest[:_MAX_NAMED])}{more})."
    ]


def _adder_after_dispatch(result: Clearing, zone: ZoneResult) -> list[str]:
    """Say so if a curve like ERCOT's pays more than reaches the energy price, as when ramps limit reserve."""
    cap, adder = result.case.energy_cap, max(zone.reserve_prices.values(), default=0)
    if any(unit.reserve_offer or unit.reserve_offers for unit in result.case.units):
        return []  # the reserve price then includes an offer, which is no adder
    if cap is None or not any(requirement.less_offer_from for requirement in result.case.requirements):
        return []
    added = min(cap, zone.energy + adder)
    if len(result.zones) > 1 or added < zone.price + _LEAST_GAP:
        return []
    return [
        f"The marginal unit could hold no more reserve by producing less, so not all of the {dollars(adder)} "
        f"for reserve reaches the energy price. Adding it after the dispatch, as ERCOT did until December "
        f"2025, would give {dollars(round(added, 2))}."
    ]


def prices_table(result: Clearing) -> Table:
    """Every price, a row for each zone and product."""
    rows = []
    for name, zone in result.zones.items():
        rows.append((name, ENERGY, zone.price, zone.uncapped_price))
        rows += [
            (name, p, price, zone.uncapped_reserve_prices[p]) for p, price in zone.reserve_prices.items()
        ]
    columns = [
        _ZONE,
        Column("product", "Product"),
        _price_column("price", "Price"),
        _price_column("uncapped", "Before caps"),
    ]
    return Table("Prices", columns, rows)


def price_grid(result: Clearing) -> Table:
    """Every price, with a row for each product and a column for each zone."""
    zones = result.zones.values()
    labels = list(result.zones) if len(zones) > 1 else ["Price"]
    rows = [(ENERGY, *(zone.price for zone in zones))]
    rows += [(p.name, *(zone.reserve_prices[p.name] for zone in zones)) for p in result.case.products]
    columns = [
        Column("product", "Product"),
        *(_price_column(f"zone_{n}", name) for n, name in enumerate(labels)),
    ]
    return Table("Prices", columns, rows)


def energy_table(result: Clearing) -> Table:
    parts = ("energy", "scarcity", "congestion", "losses", "price")
    columns = [_ZONE, *(_price_column(part, part.title()) for part in parts)]
    rows = [
        (name, *(getattr(zone, part) for part in parts), zone.load_mw, zone.shed_mw)
        for name, zone in result.zones.items()
    ]
    return Table(
        "Parts of the energy price",
        [*columns, _mw_column("load_mw", "Load"), _mw_column("shed_mw", "Shed")],
        rows,
    )


def requirements_table(result: Clearing) -> Table:
    columns = [
        Column("requirement", "Requirement"),
        _mw_column("required_mw", "Required"),
        _mw_column("cleared_mw", "Cleared"),
    ]
    columns += [_mw_column("physical_mw", "Short, physical"), _mw_column("economic_mw", "Short, economic")]
    rows = [
        (
            name,
            r.required_mw,
            r.cleared_mw,
            *asdict(result.shortages.get(name, _NO_SHORTAGE)).values(),
            r.shadow_price,
        )
        for name, r in result.requirements.items()
    ]
    return Table("Requirements", [*columns, _price_column("shadow_price", "Shadow price")], rows)


def limits_table(result: Clearing) -> Table:
    columns = [Column("limit", "Limit"), _mw_column("limit_mw", "Limit"), _mw_column("flow_mw", "Flow")]
    columns += [_mw_column("overload_mw", "Overload"), _price_column("shadow_price", "Shadow price")]
    rows = [
        (limit.name, limit.limit_mw, flow.flow_mw, flow.overload_mw, flow.shadow_price)
        for limit, flow in zip(result.case.limits, result.limits.values(), strict=True)
    ]
    return Table("Transmission limits", columns, rows)


def offer_in_use(unit: Unit, energy_mw: float) -> float:
    """The offer of the block in which a unit's output ends, $/MWh."""
    blocks = unit.offer_blocks or [(unit.capacity_mw, unit.energy_offer)]
    return next((price for mw, price in blocks if energy_mw <= round(mw, 3)), blocks[-1][1])


def units_table(result: Clearing, brief: bool = False) -> Table:
    """Each unit's awards and money. `brief` sums the reserves, and gives identical units one row."""
    products = [product.name for product in result.case.products]
    columns = [
        Column("unit", "Unit"),
        _ZONE,
        _mw_column("capacity_mw", "Capacity"),
        _price_column("energy_offer", "Offer"),
    ]
    has_blocks = any(unit.offer_blocks for unit in result.case.units)
    has_offline = not all(unit.online for unit in result.case.units)
    if has_blocks:
        columns[-1] = _price_column("energy_offer", "Offer at its output")
    if has_offline:
        columns.append(Column("status", "Status"))
    columns.append(_mw_column("energy_mw", "Energy"))
    held = [_mw_column(f"{name} reserve_mw", name) for name in products]
    columns += [_mw_column("reserve_mw", "Reserves")] if brief else held
    columns += [
        _money_column("energy_revenue", "Energy revenue"),
        _money_column("reserve_revenue", "Reserve revenue"),
    ]
    columns += [_money_column("opportunity_cost", "Opportunity cost"), _money_column("profit", "Profit")]
    alike: dict[Any, list[str]] = {}
    rows = []
    for unit, r in zip(result.case.units, result.units.values(), strict=True):
        reserves = [sum(r.reserve_mw.values())] if brief else r.reserve_mw.values()
        money = r.energy_revenue, r.reserve_revenue, r.opportunity_cost, round(r.profit, 2)
        offer = offer_in_use(unit, r.energy_mw) if has_blocks else unit.energy_offer
        status = ["Online" if unit.online else "Offline"] if has_offline else []
        cells = (r.zone, unit.capacity_mw, offer, *status, r.energy_mw, *reserves, *money)
        alike.setdefault(cells, []).append(unit.name)
        rows.append((unit.name, *cells))
    if brief:
        rows = [
            (names[0] + (f", and each of {len(names) - 1:,} like it" if names[1:] else ""), *cells)
            for cells, names in sorted(
                alike.items(), key=lambda item: (item[0][2], -item[0][3 + has_offline])
            )
        ]
    return Table("Units", columns, rows)


def published_table(result: Clearing, published: Mapping[str, Mapping[str, float]]) -> Table:
    columns = [_ZONE, Column("product", "Product"), _price_column("published", "Published")]
    columns += [_price_column("computed", "Computed"), _price_column("difference", "Difference")]
    computed = {(zone, product): price for zone, product, price, _ in prices_table(result).rows}
    rows = [
        (zone, product, price, computed[zone, product], round(computed[zone, product] - price, 2))
        for zone, prices in published.items()
        for product, price in prices.items()
    ]
    return Table("Published and computed", columns, rows)


def _drop_columns(table: Table, *keys: str) -> Table:
    kept = [n for n, column in enumerate(table.columns) if column.key not in keys]
    return Table(table.name, [table.columns[n] for n in kept], [[row[n] for n in kept] for row in table.rows])


def summary_tables(result: Clearing, published: Mapping[str, Mapping[str, float]]) -> dict[str, Table]:
    """The tables of the page and of `ordc clear`, by id, without empty ones or a lone zone's column."""
    tables = {
        "published-and-computed": published_table(result, published),
        "prices": price_grid(result),
        "requirements": requirements_table(result),
        "parts-of-the-energy-price": energy_table(result),
        "transmission-limits": limits_table(result),
        "units": units_table(result, brief=True),
    }
    zoned = len(result.zones) > 1
    return {
        key: table if zoned else _drop_columns(table, "zone") for key, table in tables.items() if table.rows
    }


def document(result: Clearing) -> dict[str, Any]:
    """The JSON of `ordc clear`. The first two keys are the first zone's prices."""

    def unit(award: UnitResult) -> dict[str, Any]:
        return vars(award) | {"profit": round(award.profit, 2)}

    return {
        "energy_price": result.energy_price,
        "reserve_prices": result.reserve_prices,
        "case": result.case.name,
        "load_mw": result.case.load_mw,
        "shed_mw": result.shed_mw,
        "offline_mw": result.case.offline_mw,
        "marginal_offer": result.marginal_offer,
        "zones": {name: vars(zone) for name, zone in result.zones.items()},
        "requirements": {
            name: vars(requirement) | vars(result.shortages.get(name, _NO_SHORTAGE))
            for name, requirement in result.requirements.items()
        },
        "limits": {name: vars(limit) for name, limit in result.limits.items()},
        "units": {name: unit(award) for name, award in result.units.items()},
        "source": result.case.source,
        "notes": list(result.case.notes),
    }
