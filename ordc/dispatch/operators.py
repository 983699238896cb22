"""The operators' rules that only a dispatch needs: zones, regulation down, and delivery times.

The prices are the operators'. A zone's share of the test system is our assumption.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.markets.building_blocks import (
    FLEXIRAMP,
    OPERATING,
    PAPER,
    REGULATION,
    SPINNING,
    SURVEY_2007,
    TEN_MINUTE,
    THIRTY_MINUTE,
    by_mw_short,
    by_share_short,
)
from ordc.markets.own_size import THIRD_PARTY
from ordc.markets.pjm import PREMIUM_CAP
from ordc.markets.spp import REGULATION_BASE_PRICE
from ordc.scenario import Scenario

REGULATION_DOWN, UNCERTAINTY = "Regulation down", "Uncertainty"
SENY = "SENY"
"""Southeastern New York."""

MINUTES = {
    REGULATION: 5,
    REGULATION_DOWN: 5,
    SPINNING: 10,
    TEN_MINUTE: 10,
    OPERATING: 10,
    FLEXIRAMP: 10,
    THIRTY_MINUTE: 30,
    UNCERTAINTY: 60,
}
"""The minutes within which each product must be delivered. We assume the same for every operator."""

PRODUCT_CAPS = {"pjm": {SPINNING: 1700, TEN_MINUTE: 850}}
"""The most that each product is paid, $/MWh, by rule set. From PJM (2021), the capping rules."""

NON_SPINNING_MINUTES = 30
"""Offline units count toward ERCOT's curve if they start within this: ERCOT (2013), Interim Solution B+."""
EMERGENCY = "Emergency"
EMERGENCY_PRICE = 1000
"""The offer cap, to which an emergency lifted the energy price under the rules of 2007, $/MWh."""


def price_ceiling(market: Market, system: Scenario) -> tuple[float, float | None] | None:
    """For a built-in cap that subtracts the energy cost: the price it starts from, and any fixed cap."""
    ceilings: dict[str, tuple[float, float | None]] = {
        "miso": (system.miso_voll, None),
        "miso-2026": (10000, None),
        "ercot-2026": (5000, None),
        "pjm-2026": (3700, PREMIUM_CAP),
    }
    if not market.operator or market.id not in ceilings:
        return None
    ceiling, fixed = ceilings[market.id]
    is_unchanged = market.cap == max(0, min(fixed or ceiling, ceiling - system.energy_cost))
    return (ceiling, fixed) if is_unchanged else None


@dataclass(frozen=True)
class ZoneRule:
    """One of an operator's reserve zones."""

    name: str
    inside: str
    """The zone that contains it. Empty if only the whole system does."""
    share: float
    """Its share of the test system's units, without those of the zones inside it."""
    curves: Mapping[str, Callable[[float], Curve]]
    """By product: the demand curve for a requirement of some MW."""


@dataclass(frozen=True)
class Zoning:
    """A rule set's reserve zones, and the source of their prices."""

    source: str
    zones: tuple[ZoneRule, ...]
    """A zone is listed after the zone that contains it."""
    system_wide: tuple[str, ...] = ()
    """The products that meet no zone's requirement, and so have one price."""
    own_mw: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The operator's own requirements by zone and product, where we have any."""
    own_mw_source: str = ""


def _penalty(price: float, then_price: float = 0, then_mw: float = 0) -> Callable[[float], Curve]:
    """A curve builder: `price` up to the requirement, and `then_price` for `then_mw` beyond it."""
    return lambda mw: Curve.from_steps([(mw, price), (mw + then_mw, then_price)])


def _flat_penalties(
    spinning: float, ten_minute: float, thirty_minute: float
) -> dict[str, Callable[[float], Curve]]:
    prices = {SPINNING: spinning, TEN_MINUTE: ten_minute, THIRTY_MINUTE: thirty_minute}
    return {product: _penalty(price) for product, price in prices.items()}


def _nyiso(seny_increment_mw: float, nyc_mw: Mapping[str, float]) -> Zoning:
    seny = {**_flat_penalties(40, 40, 500), THIRTY_MINUTE: _penalty(500, 40, seny_increment_mw)}
    zones = (
        ZoneRule("East", "", 0.1, _flat_penalties(40, 775, 40)),
        ZoneRule(SENY, "East", 0.1, seny),
        ZoneRule("NYC", SENY, 0.2, _flat_penalties(25, 25, 25)),
        ZoneRule("Long Island", SENY, 0.1, _flat_penalties(25, 25, 25)),
    )
    own_mw: dict[str, Mapping[str, float]] = {
        "East": {SPINNING: 330, TEN_MINUTE: 1200, THIRTY_MINUTE: 1200},
        SENY: {THIRTY_MINUTE: 1300},  # up to 500 MW more are the increment
        "NYC": nyc_mw,
    }
    posted = f"NYISO's Locational Reserve Requirements, {THIRD_PARTY}"
    return Zoning(f"{PAPER}, Table 4", zones, (REGULATION,), own_mw, posted)


def _nyiso_2007() -> Zoning:
    east = ZoneRule("East", "", 0.4, _flat_penalties(25, 500, 25))
    island = ZoneRule("Long Island", "East", 0.1, _flat_penalties(25, 25, 300))
    own_mw = {
        "East": {SPINNING: 300, TEN_MINUTE: 1000, THIRTY_MINUTE: 1000},
        "Long Island": {SPINNING: 60, TEN_MINUTE: 120, THIRTY_MINUTE: 270},
    }
    source = f"{SURVEY_2007}, with the low end of Long Island's 270 to 540 MW"
    return Zoning(SURVEY_2007, (east, island), (REGULATION,), own_mw, source)


def _pjm(source: str, curve: Callable[[float], Curve]) -> Zoning:
    return Zoning(source, (ZoneRule("Mid-Atlantic Dominion", "", 0.4, {SPINNING: curve, TEN_MINUTE: curve}),))


def _isone(source: str, price: float) -> Zoning:
    local = {THIRTY_MINUTE: _penalty(price)}
    zones = (ZoneRule("Local zone", "", 0.15, local), ZoneRule("Inner local zone", "Local zone", 0.1, local))
    return Zoning(source, zones)


def zoning(market: Market, seny_increment_mw: float = 0.0) -> Zoning | None:
    """A built-in rule set's reserve zones, where it has any."""
    match market.id if market.operator else "":
        case "nyiso":
            return _nyiso(seny_increment_mw, nyc_mw={TEN_MINUTE: 500, THIRTY_MINUTE: 1000})
        case "nyiso-2026":
            return _nyiso(seny_increment_mw, nyc_mw={TEN_MINUTE: 625, THIRTY_MINUTE: 1250})
        case "nyiso-2007":
            return _nyiso_2007()
        case "pjm" | "pjm-2026":
            return _pjm(f"{PAPER}, section 3.3.2", _penalty(850, 300, 190))
        case "pjm-2019-proposal":
            return _pjm("PJM (2021), without the sub-zone curves' sloped tails", _penalty(2000))
        case "isone" | "isone-2026":
            return _isone(f"{PAPER}, Table 5", 250)
        case "isone-2007":
            return _isone(SURVEY_2007, 50)
    return None


def regulation_down(market: Market, system: Scenario, requirement_mw: float) -> Curve | None:
    """CAISO's or SPP's demand curve for regulation down, or None for any other market.

    From Mehrtash, Hobbs and Ela (2023), Table 3 and section 3.2.2.2.
    """
    match market.id if market.operator else "":
        case "caiso" | "caiso-2026":
            shares = {0: 0.5, 32: 0.6, 84: 0.7}
            return by_mw_short(requirement_mw, {mw: s * system.caiso_bid_cap for mw, s in shares.items()})
        case "spp" | "spp-2026":
            return by_share_short(requirement_mw, {0: REGULATION_BASE_PRICE, 0.3: 338, 0.5: 507, 0.7: 600})
    return None
