"""Zonal demand curves as requirements of a dispatch, and a two-zone test system that clears them."""

from dataclasses import dataclass, replace

from ordc import arguments as check
from ordc.dispatch import Case, Limit, Product, ReserveRequirement, Unit, Zone, clear
from ordc.errors import InputError, quoted
from ordc.theory.zones import Area, ZonalPrices, check_two_areas, curve_along, zonal_prices

REST, ZONE, INTERFACE, RESERVE = "Rest of the system", "Zone", "Interface", "Reserve"
REST_LOAD_MW, ZONE_LOAD_MW, IMPORTS_MW = 7000.0, 3000.0, 1000.0
"""Our test system. Hogan and Pope give none; their errors and reserves are also split 70 to 30."""


def separable_requirements(
    rest: Area,
    zone: Area,
    *,
    product: str = RESERVE,
    rest_name: str = REST,
    zone_name: str = ZONE,
    limit_name: str = INTERFACE,
) -> tuple[ReserveRequirement, ReserveRequirement]:
    """Two reserve requirements with which a dispatch approximates `zonal_prices`.

    A linear program needs curves that each depend on one quantity. With reserve r0 outside and r1 inside,
    and d more MW of spare interface capacity than at a benchmark, equation 20 values reserve at::

        integral from 0 to r0 - d of the outside price + integral from 0 to r1 + d of the zone's price

    Each price is taken with the other quantities at the benchmark. The `ordc.dispatch.Case` needs two
    zones, neither inside the other, and a limit on imports into the constrained one.

    Parameters
    ----------
    rest, zone : Area
        The rest of the system and the constrained zone, neither with emergency actions.
        Their reserves and the zone's interface capacity are the benchmark.
    product : str, default "Reserve"
        The name of the case's reserve product.
    rest_name, zone_name : str, default "Rest of the system" and "Zone"
        The names of the case's two zones.
    limit_name : str, default "Interface"
        The name of the case's import limit.

    Returns
    -------
    tuple of ordc.dispatch.ReserveRequirement
        The requirement outside the zone, then the one inside it.

    References
    ----------
    Hogan and Pope (2019), equation 20.
    """
    check_two_areas(rest, zone)
    check.name("product", product)
    check.name("rest_name", rest_name)
    check.name("zone_name", zone_name)
    check.name("limit_name", limit_name)
    if rest_name == zone_name:
        raise InputError(f"rest_name and zone_name must differ; both are {quoted(zone_name)}.")
    r0, r1, spare = rest.reserve_mw, zone.reserve_mw, zone.interface_mw
    outside = curve_along(rest, zone, lambda mw: (mw, r1, spare), 0)
    # The zone's curve is against reserve plus all spare capacity, so it also covers d < 0.
    inside = curve_along(rest, zone, lambda mw: (r0, mw - spare, spare), 1)
    return (
        ReserveRequirement(f"{product} in {rest_name}", product, outside, rest_name, {limit_name: -1}, spare),
        ReserveRequirement(f"{product} in {zone_name}", product, inside, zone_name, {limit_name: 1}),
    )


@dataclass(frozen=True)
class Dispatched:
    """One co-optimization of the test system."""

    prices: ZonalPrices
    """The reserve and interface prices that the linear program gives."""
    rest_energy_price: float
    zone_energy_price: float
    rest: Area
    zone: Area
    """The areas with their reserve and spare capacity after the dispatch. They can be the next benchmark."""

    @property
    def exact(self) -> ZonalPrices:
        """The `zonal_prices` at the same quantities, which `prices` approximates."""
        return zonal_prices(self.rest, self.zone)


@dataclass(frozen=True)
class TwoZoneSystem:
    """Two zones with one energy cost. With no extra load, each has its area's reserve and interface."""

    rest: Area
    zone: Area
    energy_cost: float

    @property
    def most_extra_mw(self) -> float:
        """The extra load that the zone can take before any is shed."""
        return self.zone.reserve_mw + min(self.zone.interface_mw, self.rest.reserve_mw)

    def dispatch(
        self, extra_load_mw: float, requirements: tuple[ReserveRequirement, ReserveRequirement]
    ) -> Dispatched:
        """Clear energy and reserve together, with `extra_load_mw` more load in the zone.

        This is equation 22 of Hogan and Pope (2019) for fixed load and one type of reserve::

            maximize    the value of reserve (see `separable_requirements`) - the cost of energy
            subject to  generation = load;  generation + reserve <= capacity, in each zone;
                        imports + spare interface capacity <= the interface's limit
        """
        check.number("The zone's extra load", extra_load_mw, -ZONE_LOAD_MW, self.most_extra_mw)
        rest, zone = self.rest, self.zone
        top_price = self.energy_cost + max(rest.voll, zone.voll)
        capacities = {
            REST: REST_LOAD_MW + IMPORTS_MW + rest.reserve_mw,
            ZONE: ZONE_LOAD_MW - IMPORTS_MW + zone.reserve_mw,
        }
        case = Case(
            "Two zones with separable curves",
            [Unit(name, mw, self.energy_cost, name) for name, mw in capacities.items()],
            [Zone(REST, REST_LOAD_MW), Zone(ZONE, ZONE_LOAD_MW + extra_load_mw)],
            [Product(RESERVE)],
            requirements,
            [Limit(INTERFACE, IMPORTS_MW + zone.interface_mw, {ZONE: -1}, penalty=2 * top_price)],
            voll=top_price,
        )
        result = clear(case)
        outside, inside, limit = result.zones[REST], result.zones[ZONE], result.limits[INTERFACE]
        unused = {name: max(0.0, mw - result.units[name].energy_mw) for name, mw in capacities.items()}
        return Dispatched(
            ZonalPrices(
                outside.reserve_prices[RESERVE], inside.reserve_prices[RESERVE], abs(limit.shadow_price)
            ),
            outside.price,
            inside.price,
            replace(rest, reserve_mw=unused[REST]),
            replace(zone, reserve_mw=unused[ZONE], interface_mw=limit.spare_mw),
        )
