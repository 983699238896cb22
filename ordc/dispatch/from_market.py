"""A market's tree, a fleet and a load as a case.

Each requirement of the tree becomes a product and a requirement with its own demand curve. Nothing
here stacks curves, so the dispatch is an independent check of the premium that the other pages draw.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ordc.curves.tree import Market, Requirement, with_one_requirement
from ordc.dispatch import operators
from ordc.dispatch.case import SYSTEM, Case, Limit, Product, ReserveRequirement, Unit, Zone, lineage
from ordc.dispatch.fleet import MAX_TEST_UNITS, matched, scenario_fleet
from ordc.dispatch.operators import MINUTES, REGULATION_DOWN, Zoning
from ordc.errors import InputError
from ordc.io.headers import plain
from ordc.markets.building_blocks import SPINNING, TEN_MINUTE, THIRTY_MINUTE
from ordc.scenario import Scenario
from ordc.text import dollars, format_number, megawatts

IMPORT_MW = 200.0

_ONE_ZONE = re.compile(r"(State|System-)wide requirements only[^.]*\.")  # in the rule sets' own notes


def market_case(
    market: str | Market,
    reserve_mw: float,
    scenario: Scenario | None = None,
    *,
    fleet: Sequence[Unit] | None = None,
    zones: bool = False,
    zone_import_mw: float = IMPORT_MW,
    seny_increment_mw: float = 0.0,
    regulation_down_mw: float = 0.0,
) -> Case:
    """A market or a design, with the load at the fleet's capacity less `reserve_mw`.

    The fleet is the scenario's unless one is given. A negative `reserve_mw` sheds load.
    The other arguments are the keys of the same names in docs/dispatch.md.
    """
    system = Scenario() if scenario is None else scenario
    rules = system.market(market) if isinstance(market, str) else market
    notes = [rules.source.note]
    products, requirements = _as_dispatched(rules, system, notes)
    if regulation_down_mw:
        if (curve := operators.regulation_down(rules, system, regulation_down_mw)) is None:
            notes.append("Regulation down is left out: the sources give its curve for CAISO and SPP only.")
        else:
            products.append(Product(REGULATION_DOWN, minutes=MINUTES[REGULATION_DOWN], down=True))
            requirements.append(ReserveRequirement(REGULATION_DOWN, REGULATION_DOWN, curve))

    units = _units(system, rules, fleet, products, notes)
    capacity_mw = system.capacity_mw if fleet is None else sum(unit.capacity_mw for unit in units)
    if not reserve_mw <= capacity_mw:
        raise InputError(
            f"Reserve level (at_mw) must be at most the fleet's capacity of {megawatts(capacity_mw)}; "
            f"got {format_number(reserve_mw)}.",
            ("at_mw",),
        )

    zoning = operators.zoning(rules, seny_increment_mw) if zones else None
    if zoning and not {p for zone in zoning.zones for p in zone.curves} <= {p.name for p in products}:
        zoning = None
        notes.append("The zones are left out, since the common steps replace the products that they need.")
    elif zones and not zoning:
        notes.append(f"{rules.name} has no reserve zones here; a case file can add them.")
    if zoning:
        notes[0] = _ONE_ZONE.sub("", notes[0]).strip()
        units = _shared_out(units, zoning) if fleet is None else _placed(units, zoning)
        shares = _shares(units, zoning)
        places = [Zone(SYSTEM, 0.0), *(Zone(z.name, inside=z.inside or SYSTEM) for z in zoning.zones)]
        places = [replace(z, load_mw=shares[z.name] * (capacity_mw - reserve_mw)) for z in places]
        requirements += zonal_requirements(zoning, _zonal_mw(system, places, shares))
        limits = [Limit(f"Into {z.name}", zone_import_mw, {z.name: -1.0}) for z in zoning.zones]
        notes.append(
            f"The zones' prices are from {zoning.source}. We assume their sizes: each has the share of the "
            f"load and of each requirement that it has of the fleet, and imports at most "
            f"{megawatts(zone_import_mw)}, with a penalty factor of {dollars(Limit.penalty)}/MWh."
        )
    else:
        if any(unit.zone for unit in units):
            units = [replace(unit, zone="") for unit in units]
            notes.append("The fleet's zones are not used, since the market is cleared as one zone.")
        places, limits = [Zone(SYSTEM, capacity_mw - reserve_mw)], []

    voll, scarcity_cap, energy_cap = _price_limits(rules, system, units, products, requirements, notes)
    return Case(
        rules.name,
        units,
        places,
        products,
        requirements,
        limits,
        voll,
        scarcity_cap,
        energy_cap,
        source="" if rules.source.mark == "design" else rules.source.citation,
        notes=[note for note in notes if note],
    )


def zonal_requirements(zoning: Zoning, mw: Mapping[str, Mapping[str, float]]) -> list[ReserveRequirement]:
    """The zones' requirements, given their MW by zone and product."""
    return [
        ReserveRequirement(f"{product}, {zone.name}", product, curve(mw[zone.name][product]), zone.name)
        for zone in zoning.zones
        for product, curve in zone.curves.items()
        if mw[zone.name][product]
    ]


def _as_dispatched(
    rules: Market, system: Scenario, notes: list[str]
) -> tuple[list[Product], list[ReserveRequirement]]:
    if rules.operator == "ercot" and rules.id != "ercot-2026":
        notes.append("ERCOT added this curve to the price after the dispatch; here it is co-optimized.")
    if system.common_first_step or system.common_steps:
        _, capped, _, reshaped = rules.stages(system)
        if reshaped != capped:
            notes.append(
                "Common steps reshape the whole premium, so it is cleared as one requirement. "
                "This is no independent check of the curve."
            )
            whole = with_one_requirement(replace(rules, cap=None, operator=""), reshaped)
            products, (requirement,) = _flattened(whole, system)
            required_mw = sum(map(_required_in_all, rules.in_force(system).requirements))
            return products, [replace(requirement, required_mw=required_mw)]
    return _flattened(rules.in_force(system), system)


def _required_mw(requirement: Requirement) -> float:
    """A sloped tail never quite ends, so its minimum level is what is required."""
    return (requirement.slope and requirement.slope.minimum_mw) or requirement.steps.end_mw


def _required_in_all(requirement: Requirement) -> float:
    """The MW that meet it and all that count toward it."""
    return max(_required_mw(requirement), sum(map(_required_in_all, requirement.counts)))


def _flattened(rules: Market, system: Scenario) -> tuple[list[Product], list[ReserveRequirement]]:
    caps = operators.PRODUCT_CAPS.get(rules.id, {}) if rules.operator else {}
    products: list[Product] = []
    requirements, ancestors = [], [Product("")]
    for depth, requirement in rules.walk():
        name = " ".join(requirement.name.split()) or "Reserve"
        while any(product.name == name for product in products):
            name += "′"
        parent = ancestors[depth]
        minutes = MINUTES.get(name, parent.minutes or 60)
        products.append(Product(name, parent.name, minutes, cap=caps.get(name, rules.cap)))
        required_mw = _required_mw(requirement) if requirement.slope else None
        requirements.append(
            ReserveRequirement(name, name, requirement.demand(system), required_mw=required_mw)
        )
        ancestors[depth + 1 :] = products[-1:]
    return products, requirements


def _units(
    system: Scenario, rules: Market, fleet: Sequence[Unit] | None, products: list[Product], notes: list[str]
) -> list[Unit]:
    if fleet is None:
        if system.capacity_mw > MAX_TEST_UNITS * system.unit_mw:
            notes.append(f"The units are dispatched as {MAX_TEST_UNITS:,} larger ones, at the same prices.")
        return scenario_fleet(system)
    units, absent = matched(fleet, [p.name for p in products], (r.name for _, r in rules.walk()))
    if any(r.slope and r.slope.less_energy_cost for _, r in rules.walk()):
        notes.append(
            f"The curve is built on VOLL less the scenario's energy cost of {dollars(system.energy_cost)}"
            "/MWh (energy_cost), not less the marginal unit's offer, so a dearer unit can lift the price "
            "above VOLL."
        )
    if absent:
        notes.append(f"{rules.name} does not buy these products of the fleet: {', '.join(absent)}.")
    if any(unit.ramp_mw_per_min is not None for unit in units):
        due = ", ".join(f"{product.name} {product.minutes:g}" for product in products)
        notes.append(f"We assume that the products are due within these minutes: {due}.")
    return units


def _shared_out(units: list[Unit], zoning: Zoning) -> list[Unit]:
    names = [zone.name for zone in zoning.zones for _ in range(round(zone.share * len(units)))]
    names = [SYSTEM] * (len(units) - len(names)) + names
    return [replace(unit, zone=name) for unit, name in zip(units, names, strict=False)]


def _placed(units: list[Unit], zoning: Zoning) -> list[Unit]:
    names = {"": SYSTEM, "system": SYSTEM} | {plain(zone.name): zone.name for zone in zoning.zones}
    return [replace(unit, zone=names.get(plain(unit.zone), unit.zone)) for unit in units]


def _shares(units: list[Unit], zoning: Zoning) -> dict[str, float]:
    total = sum(unit.capacity_mw for unit in units) or 1.0
    names = [SYSTEM, *(zone.name for zone in zoning.zones)]
    return {name: sum(unit.capacity_mw for unit in units if unit.zone == name) / total for name in names}


def _zonal_mw(system: Scenario, zones: list[Zone], shares: dict[str, float]) -> dict[str, dict[str, float]]:
    inside = {zone.name: zone.inside for zone in zones}
    whole = {name: sum(s for z, s in shares.items() if name in lineage(z, inside)) for name in inside}
    needed = {
        SPINNING: system.spinning_mw,
        TEN_MINUTE: system.ten_minute_mw,
        THIRTY_MINUTE: system.thirty_minute_mw,
    }
    return {name: {product: share * mw for product, mw in needed.items()} for name, share in whole.items()}


def _price_limits(
    rules: Market,
    system: Scenario,
    units: list[Unit],
    products: list[Product],
    requirements: list[ReserveRequirement],
    notes: list[str],
) -> tuple[float, float | None, float | None]:
    """The price of shed load, the cap on scarcity and the cap on the energy price."""
    toward = {product.name: product.counts_toward for product in products}
    met = (lineage(product.name, toward) for product in products if not product.down)
    top = max((sum(r.curve.peak for r in requirements if r.product in chain) for chain in met), default=0)
    top += max((unit.energy_offer for unit in units), default=0)
    cap = max((product.cap for product in products if product.cap is not None), default=None)
    if cap is not None and rules.operator in ("miso", "ercot"):  # their cap is VOLL less the energy cost
        return max(top, system.energy_cost + cap), None, system.energy_cost + cap
    if top > system.voll + 0.005:
        notes.append(
            f"We assume that load is shed only once reserves are used up, so at ${top:,.0f}/MWh "
            f"rather than at the VOLL of {dollars(system.voll)}/MWh."
        )
    return max(top, system.voll), cap, None
