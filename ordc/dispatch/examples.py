"""The named cases. Most reproduce a worked example whose prices were published.

The sources give the prices and say which requirements are short, but give no fleet. The units are ours.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ordc.curves.slope import tail
from ordc.dispatch.case import SYSTEM, Case, Limit, Product, ReserveRequirement, Unit, Zone
from ordc.dispatch.flexiramp import Bin, flexiramp_curve, with_flexiramp
from ordc.dispatch.from_market import market_case
from ordc.dispatch.zoning import zonal_products, zonal_requirements, zoning_of
from ordc.errors import InputError, quoted
from ordc.markets.building_blocks import (
    PAPER,
    REGULATION,
    REGULATION_DOWN,
    SPINNING,
    TEN_MINUTE,
    THIRTY_MINUTE,
    flat,
)
from ordc.scenario import Scenario

ENERGY, RESERVE = "Energy", "Reserve"
MAD, INNER = "Mid-Atlantic Dominion", "Inner local zone"
_FLEET_IS_OURS = "The source gives no fleet; the units and their MW are ours."
_BASELOAD = Unit("Baseload", 38000, 20, products=())


@dataclass(frozen=True)
class Example:
    """A named case: how to build it, and the prices that its source published."""

    title: str
    source: str
    build: Callable[[], Case]
    published: Mapping[str, Mapping[str, float]]
    """Prices by zone, then by product or `ENERGY`."""


def _caiso_2000() -> Case:
    fleet = [_BASELOAD, Unit("Flexible", 2200, 50, ramp_mw_per_min=60)]
    system = Scenario(caiso_bid_cap=2000, flexiramp=False)
    return market_case("caiso", 200, system, fleet=fleet, regulation_down_mw=500)


def _spp(reserve_mw: float) -> Case:
    fleet = [_BASELOAD, Unit("Flexible", 4000, 50, products=[SPINNING]), Unit("Regulating", 100, 50)]
    return market_case("spp", reserve_mw, Scenario(flexiramp=False), fleet=fleet)


def _zonal_case(
    market: str, system: Scenario, first_zone: str, zones: Mapping[str, tuple[float, ...]]
) -> Case:
    """`zones` gives each zone's spare MW, then its spinning, ten-minute and thirty-minute requirements."""
    zoning = zoning_of(system.market(market))
    assert zoning is not None
    spare_mw = zones[SYSTEM][0]
    units = [Unit("Units elsewhere", system.load_mw + spare_mw, system.energy_cost, SYSTEM)]
    units += [Unit(f"Units in {z.name}", zones[z.name][0], system.energy_cost, z.name) for z in zoning.zones]
    places = [Zone(SYSTEM, system.load_mw), *(Zone(z.name, inside=z.inside or SYSTEM) for z in zoning.zones)]
    products = (SPINNING, TEN_MINUTE, THIRTY_MINUTE)
    needed = {zone: dict(zip(products, mw[1:], strict=False)) for zone, mw in zones.items()}
    case = market_case(market, 0, system)
    return replace(
        case,
        units=units,
        zones=sorted(places, key=lambda zone: zone.name != first_zone),
        products=zonal_products(zoning, case.products),
        requirements=[*case.requirements, *zonal_requirements(zoning, needed)],
        voll=20000,
        notes=["We assume a VOLL of $20,000/MWh, so that no load is shed to hold reserves."],
    )


def _nyiso_zones() -> Case:
    zones = {
        SYSTEM: (3000,),
        "East": (200, 600, 1200, 1500),
        "SENY": (200, 500, 1000, 1300),
        "NYC": (950, 250, 500, 1000),
        "Long Island": (100, 20, 40, 80),
    }
    return _zonal_case("nyiso", Scenario(), "NYC", zones)


def _nyiso_2007() -> Case:
    """The requirements are those in the source."""
    system = Scenario(regulation_mw=100, spinning_mw=600, ten_minute_mw=1200, thirty_minute_mw=1800)
    zones = {SYSTEM: (200,), "East": (100, 300, 1000, 1000), "Long Island": (30, 60, 120, 270)}
    return _zonal_case("nyiso-2007", system, SYSTEM, zones)


def _isone_2007() -> Case:
    zones = {SYSTEM: (500,), "Local zone": (200, 0, 0, 1000), INNER: (100, 0, 0, 500)}
    return _zonal_case("isone-2007", Scenario(), INNER, zones)


def _pjm(market: str) -> Case:
    """The rest of the system has nothing to spare, so the next MW of load comes from the sub-zone."""
    return _zonal_case(market, Scenario(energy_cost=2000), MAD, {SYSTEM: (0,), MAD: (300, 600, 1200)})


def _pjm_caps() -> Case:
    """PJM caps the energy price before congestion and losses at the offer cap + two penalties + $50."""
    return replace(_pjm("pjm"), scarcity_cap=None, energy_cap=2000 + 2 * 850 + 50)


def _one_product(units: list[Unit], load_mw: float, requirement_mw: float, penalty: float) -> Case:
    requirement = ReserveRequirement(RESERVE, RESERVE, flat(requirement_mw, penalty))
    return Case("Two units", units, [Zone(SYSTEM, load_mw)], [Product(RESERVE)], [requirement])


def _two_units(a_offer: float, load_mw: float) -> Case:
    return _one_product([Unit("A", 100, a_offer, products=()), Unit("B", 200, 20)], load_mw, 80, penalty=50)


def _expensive_energy(penalty: float) -> Case:
    units = [Unit("Cheap", 500, 30, reserve_offer=50), Unit("Peaker", 500, 2500, products=())]
    return _one_product(units, 700, 100, penalty)


def _pjm_lmp() -> Case:
    """Four binding limits. One unit's offer sets the shadow price of each of A to C; D is at its penalty."""
    system_price, relief = 33.11, -0.5
    shadow_prices = {"A": -9.96, "B": -13.88, "C": -26.06}
    bus_factors = {"A": -0.3151, "B": 0.1225, "C": -0.2151}
    zones = [Zone("Bus", 1000, loss_factor=-0.0315), Zone("Reference")]
    units, limits = [Unit("Marginal", 5000, system_price, "Reference")], []
    for name, limit_mw in {"A": 600, "B": 200, "C": 500}.items():
        zone, offer = f"Behind {name}", round(system_price + shadow_prices[name] * relief, 2)
        zones.append(Zone(zone, 1000))
        units.append(Unit(f"Relieves {name}", 1000, offer, zone))
        limits.append(Limit(f"Constraint {name}", limit_mw, {"Bus": bus_factors[name], zone: relief}))
    limits.append(Limit("Constraint D", 10, {"Bus": -0.02}, penalty=2000))
    notes = [
        "The offers are set to give the source's system price and shadow prices; the bus's price follows.",
        "The published $79.12 is a sum of rounded parts.",
    ]
    return Case("PJM", units, zones, limits=limits, notes=notes)


def example_fleet() -> list[Unit]:
    """An illustration of 50,000 MW, with ramp limits and offers for reserve."""
    return [
        Unit("Wind and solar", 8000, 0, products=()),
        Unit("Nuclear", 7000, 10, min_mw=7000, products=()),
        Unit("Coal", 9000, 28, min_mw=3500, ramp_mw_per_min=45, reserve_offer=2),
        Unit("Combined cycle", 16000, 42, min_mw=5000, ramp_mw_per_min=110, reserve_offers={REGULATION: 9}),
        Unit("Hydro", 2500, 60, ramp_mw_per_min=120, reserve_offers={REGULATION: 5}),
        Unit("Gas turbines", 5000, 110, ramp_mw_per_min=100, products=(TEN_MINUTE, THIRTY_MINUTE)),
        Unit("Batteries", 1000, 250, reserve_offer=4),
        Unit("Oil", 1000, 400, ramp_mw_per_min=15, products=(THIRTY_MINUTE,)),
        Unit("Demand response", 500, 1500, products=()),
    ]


def example_histogram() -> list[Bin]:
    """An illustration, not CAISO's data: 10,000 normal errors with a deviation of 400 MW."""
    edges = np.arange(-1200.0, 1201.0, 100.0)
    counts = (-10000 * np.diff(tail(edges, 0, 400))).round()
    return list(zip(edges[:-1].tolist(), edges[1:].tolist(), counts.tolist(), strict=True))


def _caiso_histogram() -> Case:
    market = with_flexiramp(Scenario().market("caiso"), flexiramp_curve(example_histogram(), 200))
    case = market_case(market, 3600)
    note = "The histogram is ours: normal errors with a deviation of 400 MW, on an expected ramp of 200 MW."
    return replace(case, notes=[*case.notes, note])


def _reserve_prices(spinning: float, ten_minute: float, thirty_minute: float) -> dict[str, float]:
    return {SPINNING: spinning, TEN_MINUTE: ten_minute, THIRTY_MINUTE: thirty_minute}


EXAMPLES = {
    "physical-shortage": Example(
        "Two units: a physical shortage",
        "CAISO (2007), appendix A 2.2",
        lambda: _two_units(a_offer=25, load_mw=250),
        {SYSTEM: {ENERGY: 70, RESERVE: 50}},
    ),
    "economic-shortage": Example(
        "Two units: an economic shortage",
        "CAISO (2007), appendix A 2.2",
        lambda: _two_units(a_offer=75, load_mw=210),
        {SYSTEM: {ENERGY: 75, RESERVE: 50}},
    ),
    "opportunity-cost": Example(
        "Reserve priced at its opportunity cost",
        "CAISO (2007), section 3.4",
        lambda: _expensive_energy(penalty=100_000),
        {SYSTEM: {ENERGY: 2500, RESERVE: 2520}},
    ),
    "opportunity-cost-capped": Example(
        "Opportunity cost above a $1,500 penalty",
        "CAISO (2007), section 3.4",
        lambda: _expensive_energy(penalty=1500),
        {SYSTEM: {ENERGY: 2500, RESERVE: 1500}},
    ),
    "caiso-all-short": Example(
        "CAISO: all short, at a $2,000 bid cap",
        f"{PAPER}, section 3.2.3.2",
        _caiso_2000,
        {SYSTEM: {REGULATION: 2000, SPINNING: 1600, TEN_MINUTE: 1400, REGULATION_DOWN: 1400}},
    ),
    "caiso-histogram": Example(
        "CAISO: flexiramp from a histogram", f"{PAPER}, equation 4", _caiso_histogram, {}
    ),
    "spp-regulation-short": Example(
        "SPP: regulation and operating short",
        f"{PAPER}, section 3.2.2.2",
        lambda: _spp(reserve_mw=2100),
        {SYSTEM: {REGULATION: 1700}},
    ),
    "spp-all-short": Example(
        "SPP: spinning short too",
        f"{PAPER}, section 3.2.2.2",
        lambda: _spp(reserve_mw=1000),
        {SYSTEM: {REGULATION: 1900}},
    ),
    "isone-thirty-minute-short": Example(
        "ISO-NE: thirty-minute short",
        f"{PAPER}, section 3.3.3.2",
        lambda: market_case("isone", 4000, Scenario(energy_cost=1000)),
        {SYSTEM: {ENERGY: 2000}},
    ),
    "isone-spinning-short": Example(
        "ISO-NE: ten-minute and spinning short too",
        f"{PAPER}, section 3.3.3.2",
        lambda: market_case("isone", 1000, Scenario(energy_cost=1000)),
        {SYSTEM: {ENERGY: 3550}},
    ),
    "isone-2007-zones": Example(
        "ISO-NE 2007: all short in two local zones",
        "CAISO (2007), appendix A 2.2",
        _isone_2007,
        {INNER: _reserve_prices(1100, 1050, 200)},
    ),
    "nyiso-zones": Example(
        "NYISO: 50 MW short in four nested zones",
        f"{PAPER}, section 3.3.1.2",
        _nyiso_zones,
        {"NYC": {THIRTY_MINUTE: 605}},
    ),
    "nyiso-2007-zones": Example(
        "NYISO 2007: all short in three zones",
        "CAISO (2007), appendix A 3.2",
        _nyiso_2007,
        {
            SYSTEM: _reserve_prices(850, 350, 200),
            "East": _reserve_prices(1400, 875, 225),
            "Long Island": _reserve_prices(1750, 1200, 525),
        },
    ),
    "pjm-caps": Example(
        "PJM: all four short, with the caps",
        "PJM (2021), the capping rules",
        _pjm_caps,
        {MAD: {ENERGY: 3750, SPINNING: 1700, TEN_MINUTE: 850}},
    ),
    "pjm-no-caps": Example(
        "PJM: $2,000 penalties and no caps",
        "PJM (2021), the maximum prices",
        lambda: _pjm("pjm-2019-proposal"),
        {MAD: {ENERGY: 12000, **_reserve_prices(10000, 6000, 2000)}},
    ),
    "pjm-congestion": Example(
        "PJM: congestion and losses at one bus",
        "PJM (2021), the LMP example",
        _pjm_lmp,
        {"Bus": {ENERGY: 79.12}},
    ),
    "load-shed": Example(
        "MISO: load shed at VOLL", f"{PAPER}, section 3.2.1", lambda: market_case("miso", -500), {}
    ),
}


def named_case(name: str) -> Case:
    """Build one of the worked examples that `ordc clear --list` lists.

    Parameters
    ----------
    name : str
        Such as "physical-shortage", "nyiso-zones" or "pjm-caps". docs/dispatch.md gives each one's prices.

    Returns
    -------
    Case
        Its `source` cites the publication, and its `notes` say what we assumed.

    Raises
    ------
    InputError
        If no case has that name.

    Examples
    --------
    >>> from ordc.dispatch import clear
    >>> case = named_case("pjm-caps")
    >>> case.source, clear(case).energy_price
    ('PJM (2021), the capping rules', 3750.0)
    """
    if not isinstance(name, str) or name not in EXAMPLES:
        raise InputError(f"Unknown case name {quoted(name)}. `ordc clear --list` lists the cases.", ("case",))
    example = EXAMPLES[name]
    case = example.build()
    notes = [_FLEET_IS_OURS, *case.notes] if example.published else case.notes
    return replace(case, name=example.title, source=example.source, notes=notes)
