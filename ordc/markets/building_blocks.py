"""Helpers and constants for defining rule sets."""

from collections.abc import Mapping
from dataclasses import replace

from ordc.curves.curve import Curve
from ordc.curves.tree import Requirement, Source
from ordc.units import MAX_MW

PAPER = "Mehrtash, Hobbs and Ela (2023)"
SURVEY_2007 = "CAISO (2007), appendix A"

REGULATION, SPINNING, TEN_MINUTE = "Regulation", "Spinning", "Ten-minute"
OPERATING, THIRTY_MINUTE, FLEXIRAMP = "Operating", "Thirty-minute", "Flexiramp"


def flat(requirement_mw: float, price: float) -> Curve:
    """A curve with one price for any shortage."""
    return Curve.from_steps([(requirement_mw, price)])


def beyond(requirement_mw: float, by_mw: float) -> float:
    """A level past the requirement. It stops at `MAX_MW`, which no scenario's axis reaches."""
    return min(requirement_mw + by_mw, MAX_MW)


def by_mw_short(requirement_mw: float, prices: Mapping[float, float]) -> Curve:
    """Steps from {MW short: price}. A price holds once the shortage passes its figure."""
    deepest_first = sorted(prices.items(), reverse=True)
    return Curve.from_steps((max(0, requirement_mw - short), price) for short, price in deepest_first)


def by_share_short(requirement_mw: float, prices: Mapping[float, float]) -> Curve:
    """Steps from {share of the requirement short: price}."""
    deepest_first = sorted(prices.items(), reverse=True)
    return Curve.from_steps((requirement_mw * (1 - share), price) for share, price in deepest_first)


def regulation_beside(reserves: Requirement) -> tuple[Requirement, ...]:
    """A chain of nested requirements with its fastest, regulation, taken out and set beside the others."""
    (faster,) = reserves.counts
    if faster.name == REGULATION:
        return replace(reserves, counts=()), faster
    rest, regulation = regulation_beside(faster)
    return replace(reserves, counts=(rest,)), regulation


def emergency_2007(minimum_mw: float, energy_cost: float) -> Requirement:
    """Before demand curves, an emergency lifted the energy price to the $1,000 offer cap."""
    return Requirement("Emergency", flat(minimum_mw, price=max(0, 1000 - energy_cost)))


EMERGENCY_2007 = Source(
    SURVEY_2007,
    "2007",
    "approximate",
    "We assume that the emergency starts at the minimum contingency level and always reaches the "
    "$1,000 cap, so the curve is an upper bound.",
    works=("CAISO (2007)",),
)

UNCHANGED_2026 = Source(
    f"{PAPER}, with no later change found",
    "2022 to late 2025, the latest known",
    "reported",
    "No change to the real-time curves was found up to late 2025. Day-ahead and uncertainty "
    "products added since 2022 are not drawn.",
    works=(PAPER,),
)
