"""Build a dispatch case from a market's rules, a fleet and a reserve level.

Each requirement of the tree becomes a product and a requirement with its own demand curve. Nothing
here stacks curves, so the dispatch is an independent check of the premium that the other pages draw.
"""

from collections.abc import Sequence
from dataclasses import replace

from ordc import arguments as check
from ordc.curves.seasons import chosen_group, group_name
from ordc.curves.tree import Market, Requirement, with_one_requirement
from ordc.dispatch import zoning as zonal
from ordc.dispatch.caps import price_limits, product_caps
from ordc.dispatch.case import MAX_LOAD_MW, SYSTEM, Case, Limit, Product, ReserveRequirement, Unit, Zone
from ordc.dispatch.downward import downward_products
from ordc.dispatch.fleet import MAX_TEST_UNITS, match_products, scenario_fleet
from ordc.dispatch.marginal_offer import follow_marginal_offer
from ordc.dispatch.offer_cap import ceiling_with_offer_cap, hold_offers
from ordc.dispatch.offline import admit_offline_units, fit_to_load
from ordc.dispatch.sizing import size_to_fleet
from ordc.errors import InputError, quoted
from ordc.markets.building_blocks import ALL_ONLINE, MINUTES
from ordc.markets.copies import dispatch_rules, in_scenario, names_in
from ordc.notes import Note, without
from ordc.scenario import Scenario
from ordc.text import dollars, format_number, megawatts
from ordc.units import MAX_MW

IMPORT_MW = 200.0
UNITS = "units"
"""The topic of the notes on the scenario's made-up units."""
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
    flexiramp_down_mw: float = 0.0,
) -> Case:
    """Build the case that clears a market or a design at one level of reserve.

    Each of the market's requirements becomes a product with its own demand curve.

    Parameters
    ----------
    market : str or ordc.Market
        A rule set's id as `ordc markets` lists it, the id of one of the scenario's designs, or a market.
    reserve_mw : float
        The capacity of all the units, online or not, less the load, MW. A negative value sheds load.
    scenario : ordc.Scenario or None, default None
        The requirements, VOLL and test system. None is the base case.
    fleet : sequence of Unit or None, default None
        Your own units. None is the scenario's equal units. With `Scenario(requirements="fleet")`, the
        requirements and the outage risk are sized to them and to the load, and the notes give each rule.
        If their minimums pass the load, we take units offline, dearest first, and say so in the notes.
    zones : bool, default False
        Add the rule set's reserve zones, where it has any, at sizes that we assume.
    zone_import_mw : float, default 200
        The most energy that flows into each of those zones, MW.
    seny_increment_mw : float, default 0
        More reserve in a zone whose rules have an increment, MW: southeastern New York's, at $40/MWh.
    regulation_down_mw : float, default 0
        The requirement for regulation down, where the rule set has a curve for it, MW.
    flexiramp_down_mw : float, default 0
        The same for flexiramp down, MW. `Scenario(flexiramp=False)` drops it.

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
        raise InputError(f"market must be the id of a rule set or design, or a Market; got {quoted(market)}.")
    system = Scenario() if scenario is None else check.instance("scenario", scenario, Scenario)
    reserve_mw = check.number("reserve_mw", reserve_mw, -MAX_LOAD_MW)
    fleet = None if fleet is None else check.instances("fleet", fleet, Unit)
    if fleet == ():
        raise InputError("fleet needs at least one unit. None gives the scenario's units.")
    zones = check.flag("zones", zones)
    zone_import_mw = check.number("zone_import_mw", zone_import_mw, 0, MAX_MW)
    seny_increment_mw = check.number("seny_increment_mw", seny_increment_mw, 0, MAX_MW)
    regulation_down_mw = check.number("regulation_down_mw", regulation_down_mw, 0, MAX_MW)
    flexiramp_down_mw = check.number("flexiramp_down_mw", flexiramp_down_mw, 0, MAX_MW)

    rules = system.market(market) if isinstance(market, str) else in_scenario(market, system)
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
    if rules.is_seasonal:
        notes.append(f"Of its 24 curves, this is the one for {group_name(chosen_group(system))}.")
    products, requirements, parts = _products_and_requirements(rules, system, notes)
    down_products, down_requirements = downward_products(
        rules, system, regulation_down_mw, flexiramp_down_mw, notes
    )
    products += down_products
    requirements += down_requirements

    units = hold_offers(_fleet_for_market(system, rules, fleet, products, notes), rules, system, notes)
    ceiling = None
    if fleet:
        has_offline = not all(unit.online for unit in units)
        if has_offline or any(unit.energy_offer != system.energy_cost or unit.offer_blocks for unit in units):
            ceiling = follow_marginal_offer(rules, parts, system, (products, requirements), notes)
        if has_offline:
            units = admit_offline_units(parts, system, (products, requirements), units, notes)
            notes[0] = without(notes[0], ALL_ONLINE.topic)
    if not reserve_mw <= capacity_mw:
        raise InputError(
            f"Reserve level (at_mw, or reserve_mw) must be at most the fleet's capacity of "
            f"{megawatts(capacity_mw)}; got {format_number(reserve_mw)}.",
            ("at_mw",),
        )

    zoning, renamed = zonal.zoning_of(rules) if zones else None, names_in(rules, system)
    needed = {renamed.get(name, name) for zone in zoning.zones for name in zone.curves} if zoning else set()
    if missing := needed - {product.name for product in products}:
        zoning = None
        lack = "the common steps replace" if None in parts else f"{rules.name} lacks"
        notes.append(f"The zones are left out, since {lack} what they need: {', '.join(sorted(missing))}.")
    elif zones and not zoning:
        notes.append(f"{rules.name} has no reserve zones here; a case file can add them.")
    if zoning:
        if notes[0]:
            notes[0] = f"The rules before zones are added: {notes[0]}"
        units = (zonal.spread_over_zones if fleet is None else zonal.match_zone_names)(units, zoning)
        places = zonal.zones_with_load(zoning, units, capacity_mw - reserve_mw)
        zonal_mw, are_shares = zonal.zonal_mw(rules, system, units, sizing, notes)
        shared = "the load and of each requirement" if are_shares else "the load"
        requirements += zonal.zonal_requirements(zoning, zonal_mw, seny_increment_mw, renamed)
        products = zonal.zonal_products(zoning, products, renamed)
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

    ceiling = ceiling_with_offer_cap(rules, system) if ceiling is None else ceiling
    voll, scarcity_cap, energy_cap = price_limits(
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


def _products_and_requirements(
    rules: Market, system: Scenario, notes: list[str]
) -> tuple[list[Product], list[ReserveRequirement], Sequence[Requirement | None]]:
    """The market's products and requirements under the scenario, and the part of its tree that each is from.

    Appends its assumptions to `notes`.
    """
    if rule_set := dispatch_rules(rules):
        notes.append(rule_set.dispatch_note)
    if system.common_first_step or system.common_steps:
        _, capped, _, reshaped = rules.stages(system)
        if reshaped != capped:
            notes.append(
                "Common steps reshape the whole premium, so it is cleared as one requirement. "
                "This is no independent check of the curve."
            )
            whole = with_one_requirement(replace(rules, cap=None, origin=None), reshaped)
            products, (requirement,) = _flatten_tree(whole, system, notes)
            required_mw = sum(map(_nested_required_mw, rules.in_force(system).requirements))
            return products, [replace(requirement, required_mw=required_mw)], [None]
    in_force = rules.in_force(system)
    return *_flatten_tree(in_force, system, notes), [part for _, part in in_force.walk()]


def _nested_required_mw(requirement: Requirement) -> float:
    """The MW needed to meet a requirement and every requirement nested in it."""
    return max(requirement.required_mw, sum(map(_nested_required_mw, requirement.counts)))


def _flatten_tree(
    rules: Market, system: Scenario, notes: list[str]
) -> tuple[list[Product], list[ReserveRequirement]]:
    """One product and one requirement for each requirement in the market's tree."""
    caps = product_caps(rules, system, notes)
    due = MINUTES | {name: MINUTES[was] for was, name in names_in(rules, system).items() if was in MINUTES}
    products: list[Product] = []
    requirements = []
    ancestors: list[Product] = []
    for depth, requirement in rules.walk():
        name = " ".join(requirement.name.split()) or "Reserve"
        while any(product.name == name for product in products):
            name += "′"
        parent = ancestors[depth - 1] if depth else None
        minutes = due.get(name, parent.minutes if parent else _DEFAULT_MINUTES)
        products.append(
            Product(name, parent.name if parent else "", minutes, cap=caps.get(requirement.name, rules.cap))
        )
        required_mw = requirement.required_mw if requirement.slope else None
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
            notes.append(Note("The units and the load are made up, not the operator's.", topic=UNITS))
        if system.capacity_mw > MAX_TEST_UNITS * system.unit_mw:
            larger = f"The units are dispatched as {MAX_TEST_UNITS:,} larger ones, at the same prices."
            notes.append(Note(larger, topic=UNITS))
        return scenario_fleet(system)
    units, absent = match_products(fleet, [p.name for p in products], (r.name for _, r in rules.walk()))
    if absent:
        notes.append(f"{rules.name} does not buy these products of the fleet: {', '.join(absent)}.")
    if any(unit.ramp_mw_per_min is not None for unit in units):
        due = ", ".join(f"{product.name} {product.minutes:g}" for product in products)
        notes.append(f"We assume that the products are due within these minutes: {due}.")
    return units
