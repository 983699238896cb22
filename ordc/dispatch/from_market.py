"""Build a dispatch case from a market's rules, a fleet and a reserve level.

Each requirement of the tree becomes a product and a requirement with its own demand curve. Nothing
here stacks curves, so the dispatch is an independent check of the premium that the other pages draw.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ordc import arguments as check
from ordc.curves.tree import Market, Requirement, with_one_requirement
from ordc.dispatch import operators
from ordc.dispatch.case import (
    MAX_LOAD_MW,
    SYSTEM,
    Case,
    Limit,
    Product,
    ReserveRequirement,
    Unit,
    Zone,
    curve_in_force,
    lineage,
)
from ordc.dispatch.fleet import MAX_TEST_UNITS, match_products, scenario_fleet
from ordc.dispatch.marginal_offer import follow_marginal_offer
from ordc.dispatch.offline import admit_offline_units, fit_to_load
from ordc.dispatch.operators import MINUTES, REGULATION_DOWN, Zoning
from ordc.dispatch.sizing import size_to_fleet, zonal_sizes
from ordc.errors import InputError, quoted
from ordc.io.headers import plain
from ordc.markets import own_size_of
from ordc.markets.building_blocks import SPINNING, TEN_MINUTE, THIRTY_MINUTE
from ordc.scenario import Scenario
from ordc.text import dollars, format_number, megawatts
from ordc.units import MAX_MW

IMPORT_MW = 200.0
_ALL_ONLINE = re.compile(r"We count all reserve as online(?:(, and )|\. ?)")  # in the notes of ERCOT's rules
_DEFAULT_MINUTES = 60  # the delivery time that we assume for a top-level product with no standard name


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
    """Build the case that clears a market or a design at one level of reserve.

    Each of the market's requirements becomes a product with its own demand curve.

    Parameters
    ----------
    market : str or ordc.Market
        A rule set's id such as "pjm", the id of one of the scenario's designs, or a market.
    reserve_mw : float
        The capacity of all the units, online or not, less the load, MW. A negative value sheds load.
    scenario : ordc.Scenario or None, default None
        The requirements, VOLL and test system. None is the base case.
    fleet : sequence of Unit or None, default None
        Your own units. None is the scenario's equal units. With `Scenario(requirements="fleet")`, the
        requirements and the outage risk are sized to them and to the load, and the notes give each rule.
        If their minimums pass the load, we take units offline, dearest first, and say so in the notes.
    zones : bool, default False
        Add the reserve zones of NYISO, PJM or ISO-NE, at sizes that we assume.
    zone_import_mw : float, default 200
        The most energy that flows into each of those zones, MW.
    seny_increment_mw : float, default 0
        More thirty-minute reserve that NYISO buys in southeastern New York at $40/MWh, MW.
    regulation_down_mw : float, default 0
        The requirement for regulation down in CAISO or SPP, MW.

    Returns
    -------
    Case
        Its `source` cites the rules, and its `notes` list our assumptions.

    Raises
    ------
    InputError
        If the market is unknown, an argument is invalid, or `reserve_mw` is above the fleet's capacity.

    Examples
    --------
    ISO-NE short of three products, as in Mehrtash, Hobbs and Ela (2023), section 3.3.3.2:

    >>> from ordc.dispatch import clear
    >>> clear(market_case("isone", 1000, Scenario(energy_cost=1000))).energy_price
    3550.0
    """
    if not isinstance(market, str | Market):
        raise InputError(f'market must be an id such as "pjm", or a Market; got {quoted(market)}.')
    system = Scenario() if scenario is None else check.instance("scenario", scenario, Scenario)
    reserve_mw = check.number("reserve_mw", reserve_mw, -MAX_LOAD_MW)
    fleet = None if fleet is None else check.instances("fleet", fleet, Unit)
    if fleet == ():
        raise InputError("fleet needs at least one unit. None gives the scenario's units.")
    zones = check.flag("zones", zones)
    zone_import_mw = check.number("zone_import_mw", zone_import_mw, 0, MAX_MW)
    seny_increment_mw = check.number("seny_increment_mw", seny_increment_mw, 0, MAX_MW)
    regulation_down_mw = check.number("regulation_down_mw", regulation_down_mw, 0, MAX_MW)

    rules = system.market(market) if isinstance(market, str) else market
    capacity_mw = system.capacity_mw if fleet is None else sum(unit.capacity_mw for unit in fleet)
    taken_offline: list[str] = []
    if fleet and reserve_mw <= capacity_mw:
        fleet = fit_to_load(fleet, capacity_mw - reserve_mw, taken_offline)
    sizing = None
    if fleet and system.requirements == "fleet":
        sizing = size_to_fleet(rules, system, fleet, capacity_mw - reserve_mw)
        rules, system = sizing.market, sizing.system
    notes = [rules.source.note, *taken_offline, *(sizing.notes if sizing else ())]
    if not fleet and system.requirements == "fleet":
        notes.append("There is no fleet to size the requirements to, so they are the test system's.")
    products, requirements, parts = _products_and_requirements(rules, system, notes)
    if regulation_down_mw:
        if (curve := operators.regulation_down(rules, system, regulation_down_mw)) is None:
            notes.append("Regulation down is left out: the sources give its curve for CAISO and SPP only.")
        else:
            products.append(Product(REGULATION_DOWN, minutes=MINUTES[REGULATION_DOWN], down=True))
            requirements.append(ReserveRequirement(REGULATION_DOWN, REGULATION_DOWN, curve))

    units = _fleet_for_market(system, rules, fleet, products, notes)
    ceiling = None
    if fleet:
        has_offline = not all(unit.online for unit in units)
        if has_offline or any(unit.energy_offer != system.energy_cost or unit.offer_blocks for unit in units):
            ceiling = follow_marginal_offer(rules, parts, system, (products, requirements), notes)
        if has_offline:
            units = admit_offline_units(parts, system, (products, requirements), units, notes)
            if rules.source.mark != "design":
                notes[0] = _ALL_ONLINE.sub(lambda found: "We " if found[1] else "", notes[0]).strip()
    if not reserve_mw <= capacity_mw:
        raise InputError(
            f"Reserve level (at_mw, or reserve_mw) must be at most the fleet's capacity of "
            f"{megawatts(capacity_mw)}; got {format_number(reserve_mw)}.",
            ("at_mw",),
        )

    zoning = operators.zoning(rules, seny_increment_mw) if zones else None
    if zoning and not {p for zone in zoning.zones for p in zone.curves} <= {p.name for p in products}:
        zoning = None
        notes.append("The zones are left out, since the common steps replace the products that they need.")
    elif zones and not zoning:
        notes.append(f"{rules.name} has no reserve zones here; a case file can add them.")
    if zoning:
        if rules.source.note:
            notes[0] = f"The rules before zones are added: {rules.source.note}"
        units = _spread_over_zones(units, zoning) if fleet is None else _match_zone_names(units, zoning)
        shares = _capacity_shares(units, zoning)
        places = [Zone(SYSTEM, 0.0), *(Zone(z.name, inside=z.inside or SYSTEM) for z in zoning.zones)]
        places = [replace(z, load_mw=shares[z.name] * (capacity_mw - reserve_mw)) for z in places]
        size = own_size_of(rules) if rules.source.own_size else None
        if size and zoning.own_mw:
            zonal_mw = zoning.own_mw
            shared = "the load"
            notes.append(
                f"The zones' requirements are from {zoning.own_mw_source}. A zone's requirement that is "
                "not listed was not found, and is left out."
            )
        elif sizing and sizing.requirements:
            sizes = zonal_sizes(sizing, zoning, units)
            zonal_mw = {z.name: {size.name: size.mw for at, size in sizes if at == z.name} for z in places}
            shared = "the load" if rules.operator == "pjm" else "the load and of each requirement"
            notes += [f"Sized to the fleet in {zone}: {size}." for zone, size in sizes]
        else:
            zonal_mw = _zonal_mw(size.applied(system) if size else system, places, shares)
            shared = "the load and of each requirement"
        requirements += zonal_requirements(zoning, zonal_mw)
        products = zonal_products(zoning, products)
        limits = [Limit(f"Into {z.name}", zone_import_mw, {z.name: -1.0}) for z in zoning.zones]
        notes.append(
            f"The zones' prices are from {zoning.source}. We assume their sizes: each has the share of "
            f"{shared} that it has of the fleet, and imports at most "
            f"{megawatts(zone_import_mw)}, with a penalty factor of {dollars(Limit.penalty)}/MWh."
        )
        notes += [
            f"{product.name} meets no zone's own requirement, so it has one price in all zones."
            for product in products
            if product.system_wide
        ]
    else:
        if any(unit.zone for unit in units):
            units = [replace(unit, zone="") for unit in units]
            notes.append("The fleet's zones are not used, since the market is cleared as one zone.")
        places, limits = [Zone(SYSTEM, capacity_mw - reserve_mw)], []

    voll, scarcity_cap, energy_cap = _price_limits(
        rules, system, units, products, requirements, ceiling, notes
    )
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
        if mw.get(zone.name, {}).get(product)
    ]


def zonal_products(zoning: Zoning, products: Sequence[Product]) -> list[Product]:
    """The products, with those marked that the operator buys for the whole system alone."""
    return [replace(product, system_wide=product.name in zoning.system_wide) for product in products]


def _products_and_requirements(
    rules: Market, system: Scenario, notes: list[str]
) -> tuple[list[Product], list[ReserveRequirement], Sequence[Requirement | None]]:
    """The market's products and requirements under the scenario, and the part of its tree that each is from.

    Appends its assumptions to `notes`.
    """
    if rules.operator == "ercot" and rules.id != "ercot-2026" and rules.source.mark != "design":
        notes.append("ERCOT added this curve to the price after the dispatch; here it is co-optimized.")
    if system.common_first_step or system.common_steps:
        _, capped, _, reshaped = rules.stages(system)
        if reshaped != capped:
            notes.append(
                "Common steps reshape the whole premium, so it is cleared as one requirement. "
                "This is no independent check of the curve."
            )
            whole = with_one_requirement(replace(rules, cap=None, operator=""), reshaped)
            products, (requirement,) = _flatten_tree(whole, system)
            required_mw = sum(map(_nested_required_mw, rules.in_force(system).requirements))
            return products, [replace(requirement, required_mw=required_mw)], [None]
    in_force = rules.in_force(system)
    return *_flatten_tree(in_force, system), [part for _, part in in_force.walk()]


def _required_mw(requirement: Requirement) -> float:
    """The MW against which a shortage is reported: a slope's minimum level, or else where the steps end."""
    return (requirement.slope and requirement.slope.minimum_mw) or requirement.steps.end_mw


def _nested_required_mw(requirement: Requirement) -> float:
    """The MW needed to meet a requirement and every requirement nested in it."""
    return max(_required_mw(requirement), sum(map(_nested_required_mw, requirement.counts)))


def _flatten_tree(rules: Market, system: Scenario) -> tuple[list[Product], list[ReserveRequirement]]:
    """One product and one requirement for each requirement in the market's tree."""
    caps = operators.PRODUCT_CAPS.get(rules.id, {}) if rules.operator else {}
    products: list[Product] = []
    requirements = []
    ancestors: list[Product] = []
    for depth, requirement in rules.walk():
        name = " ".join(requirement.name.split()) or "Reserve"
        while any(product.name == name for product in products):
            name += "′"
        parent = ancestors[depth - 1] if depth else None
        minutes = MINUTES.get(name, parent.minutes if parent else _DEFAULT_MINUTES)
        products.append(Product(name, parent.name if parent else "", minutes, cap=caps.get(name, rules.cap)))
        required_mw = _required_mw(requirement) if requirement.slope else None
        requirements.append(
            ReserveRequirement(name, name, requirement.demand(system), required_mw=required_mw)
        )
        ancestors[depth:] = products[-1:]
    return products, requirements


def _fleet_for_market(
    system: Scenario, rules: Market, fleet: Sequence[Unit] | None, products: list[Product], notes: list[str]
) -> list[Unit]:
    """The scenario's units, or the user's with the market's product names. Appends assumptions to `notes`."""
    if fleet is None:
        if rules.source.own_size:
            notes.append("The units and the load are made up, not the operator's.")
        if system.capacity_mw > MAX_TEST_UNITS * system.unit_mw:
            notes.append(f"The units are dispatched as {MAX_TEST_UNITS:,} larger ones, at the same prices.")
        return scenario_fleet(system)
    units, absent = match_products(fleet, [p.name for p in products], (r.name for _, r in rules.walk()))
    if absent:
        notes.append(f"{rules.name} does not buy these products of the fleet: {', '.join(absent)}.")
    if any(unit.ramp_mw_per_min is not None for unit in units):
        due = ", ".join(f"{product.name} {product.minutes:g}" for product in products)
        notes.append(f"We assume that the products are due within these minutes: {due}.")
    return units


def _spread_over_zones(units: list[Unit], zoning: Zoning) -> list[Unit]:
    """Give each zone its assumed share of the scenario's equal units."""
    names = [zone.name for zone in zoning.zones for _ in range(round(zone.share * len(units)))]
    names = [SYSTEM] * (len(units) - len(names)) + names
    return [replace(unit, zone=name) for unit, name in zip(units, names, strict=False)]


def _match_zone_names(units: list[Unit], zoning: Zoning) -> list[Unit]:
    """Spell the zones of a user's units as the market does."""
    names = {"": SYSTEM, "system": SYSTEM} | {plain(zone.name): zone.name for zone in zoning.zones}
    return [replace(unit, zone=names.get(plain(unit.zone), unit.zone)) for unit in units]


def _capacity_shares(units: list[Unit], zoning: Zoning) -> dict[str, float]:
    total = sum(unit.capacity_mw for unit in units) or 1.0
    names = [SYSTEM, *(zone.name for zone in zoning.zones)]
    return {name: sum(unit.capacity_mw for unit in units if unit.zone == name) / total for name in names}


def _zonal_mw(system: Scenario, zones: list[Zone], shares: dict[str, float]) -> dict[str, dict[str, float]]:
    """Each zone's requirements in MW: the system's, times the share of the fleet in it or inside it."""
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
    ceiling: float | None,
    notes: list[str],
) -> tuple[float, float | None, float | None]:
    """The price of shed load, the cap on scarcity and the cap on the energy price, which `ceiling` sets."""
    toward = {product.name: product.counts_toward for product in products}
    met = [lineage(product.name, toward) for product in products if not product.down]

    def highest_price(offer: float) -> float:
        peaks = [(r.product, curve_in_force(r, offer).peak) for r in requirements]
        return offer + max((sum(peak for name, peak in peaks if name in chain) for chain in met), default=0)

    offers = [unit.offer_blocks[-1][1] if unit.offer_blocks else unit.energy_offer for unit in units]
    top = highest_price(max(offers))
    if sum(requirement.less_offer_from is not None for requirement in requirements) > 1:
        top = max(top, highest_price(min(unit.energy_offer for unit in units)))  # a low offer lifts each
    top = round(top, 8) if ceiling is not None else top
    cap = max((product.cap for product in products if product.cap is not None), default=None)
    if ceiling is not None:
        return max(top, ceiling), cap, ceiling
    if cap is not None and rules.operator in ("miso", "ercot"):  # their cap is VOLL less the energy cost
        return max(top, system.energy_cost + cap), None, system.energy_cost + cap
    if top > system.voll + 0.005:
        notes.append(
            f"We assume that load is shed only once reserves are used up, so at {dollars(top)}/MWh "
            f"rather than at the VOLL of {dollars(system.voll)}/MWh."
        )
    return max(top, system.voll), cap, None
