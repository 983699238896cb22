"""A rule set's reserve zones in a case: their units, loads, requirements and import limits."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.dispatch.case import SYSTEM, Product, ReserveRequirement, Unit, Zone, lineage
from ordc.dispatch.sizing import Sizing, zonal_sizes
from ordc.io.headers import plain
from ordc.markets.copies import dispatch_rules, original_of, scenario_behind
from ordc.markets.own_size import KEY_OF_PRODUCT
from ordc.markets.rule_set import Zoning
from ordc.scenario import Scenario

ZonalMW = Mapping[str, Mapping[str, float]]
"""Requirements by zone and product."""


def zoning_of(market: Market) -> Zoning | None:
    """The reserve zones of the rule set that a market is or began as, where it has any."""
    rule_set = dispatch_rules(market)
    return rule_set.zoning if rule_set else None


def zonal_requirements(
    zoning: Zoning, mw: ZonalMW, increment_mw: float = 0.0, renamed: Mapping[str, str] | None = None
) -> list[ReserveRequirement]:
    """The zones' requirements at these MW. A zone with an increment buys `increment_mw` more.

    `renamed` gives a design's names for the rule set's products.
    """
    requirements = []
    for zone in zoning.zones:
        for product, curve_for in zone.curves.items():
            if required_mw := mw.get(zone.name, {}).get(product):
                curve = curve_for(required_mw)
                if increment_mw and zone.increment and zone.increment[0] == product:
                    curve = curve.at_least(
                        Curve.from_steps([(required_mw + increment_mw, zone.increment[1])])
                    )
                name = (renamed or {}).get(product, product)
                requirements.append(ReserveRequirement(f"{name}, {zone.name}", name, curve, zone.name))
    return requirements


def zonal_products(
    zoning: Zoning, products: Sequence[Product], renamed: Mapping[str, str] | None = None
) -> list[Product]:
    """The products, with those marked that the operator buys for the whole system alone."""
    names = [(renamed or {}).get(name, name) for name in zoning.system_wide]
    return [replace(product, system_wide=product.name in names) for product in products]


def spread_over_zones(units: list[Unit], zoning: Zoning) -> list[Unit]:
    """Give each zone its assumed share of the scenario's equal units."""
    names = [zone.name for zone in zoning.zones for _ in range(round(zone.share * len(units)))]
    names = [SYSTEM] * (len(units) - len(names)) + names
    return [replace(unit, zone=name) for unit, name in zip(units, names, strict=False)]


def match_zone_names(units: list[Unit], zoning: Zoning) -> list[Unit]:
    """Spell the zones of a user's units as the market does."""
    names = {"": SYSTEM, "system": SYSTEM} | {plain(zone.name): zone.name for zone in zoning.zones}
    return [replace(unit, zone=names.get(plain(unit.zone), unit.zone)) for unit in units]


def zones_with_load(zoning: Zoning, units: Sequence[Unit], load_mw: float) -> list[Zone]:
    """The system and its zones, each with the share of the load that it has of the capacity."""
    shares = _capacity_shares(units, zoning)
    places = [Zone(SYSTEM, 0.0), *(Zone(zone.name, inside=zone.inside or SYSTEM) for zone in zoning.zones)]
    return [replace(zone, load_mw=shares[zone.name] * load_mw) for zone in places]


def _capacity_shares(units: Sequence[Unit], zoning: Zoning) -> dict[str, float]:
    total = sum(unit.capacity_mw for unit in units) or 1.0
    names = [SYSTEM, *(zone.name for zone in zoning.zones)]
    return {name: sum(unit.capacity_mw for unit in units if unit.zone == name) / total for name in names}


def zonal_mw(
    market: Market, system: Scenario, units: Sequence[Unit], sizing: Sizing | None, notes: list[str]
) -> tuple[ZonalMW, bool]:
    """The MW of a market's zones, and whether they are shares of the system's. Appends to `notes`.

    The zones are those of the unedited rule set, and so are the products' names.
    """
    rule_set, behind = dispatch_rules(market), scenario_behind(market, system)
    assert rule_set is not None and rule_set.zoning is not None
    zoning, original = rule_set.zoning, original_of(market, system)
    if original and market.source.mark == "design":
        notes.append(f"The zones' requirements and prices are those of {original.name}, whatever is edited.")
    if behind.requirements == "own" and zoning.own_mw:
        notes.append(zoning.own_mw_note)
        return zoning.own_mw, False
    if sizing and sizing.requirements:
        sizes = zonal_sizes(sizing, zoning, units)
        notes += [f"Sized to the fleet in {zone}: {size}." for zone, size in sizes]
        mw = {z.name: {size.name: size.mw for at, size in sizes if at == z.name} for z in zoning.zones}
        return mw, not rule_set.sizing.in_zones
    behind, shares = rule_set.own_size.applied(behind), _capacity_shares(units, zoning)
    inside = {SYSTEM: ""} | {zone.name: zone.inside or SYSTEM for zone in zoning.zones}
    mw = {}
    for zone in zoning.zones:
        share = sum(part for name, part in shares.items() if zone.name in lineage(name, inside))
        mw[zone.name] = {product: share * getattr(behind, KEY_OF_PRODUCT[product]) for product in zone.curves}
    return mw, True
