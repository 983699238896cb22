"""Helpers and constants for defining rule sets."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from ordc.curves.curve import Curve
from ordc.curves.tree import Requirement, Source
from ordc.notes import Note
from ordc.units import MAX_MW

PAPER = "Mehrtash, Hobbs and Ela (2023)"
SURVEY_2007 = "CAISO (2007), appendix A"

REGULATION, SPINNING, TEN_MINUTE = "Regulation", "Spinning", "Ten-minute"
OPERATING, THIRTY_MINUTE, FLEXIRAMP = "Operating", "Thirty-minute", "Flexiramp"
REGULATION_DOWN, UNCERTAINTY, EMERGENCY = "Regulation down", "Uncertainty", "Emergency"
FLEXIRAMP_DOWN = "Flexiramp down"

MINUTES = {
    REGULATION: 5,
    REGULATION_DOWN: 5,
    SPINNING: 10,
    TEN_MINUTE: 10,
    OPERATING: 10,
    FLEXIRAMP: 10,
    FLEXIRAMP_DOWN: 10,
    THIRTY_MINUTE: 30,
    UNCERTAINTY: 60,
}
"""The minutes within which each product must be delivered. We assume the same for every operator."""

EMERGENCY_PRICE = 1000
"""The offer cap, to which an emergency lifted the energy price under the rules of 2007, $/MWh."""

ALL_ONLINE = Note("We count all reserve as online.", "assumption", "all_online")
"""A dispatch with offline units leaves this out of a rule set's note."""
NOT_ON_A_FLEET = "not_on_a_fleet"
"""The topic of the sentences in a rule set's note that no longer hold once it is sized to a fleet."""
TEST_OUTAGES = Note(
    "We take the chance of losing load from the test system's outages.", "assumption", NOT_ON_A_FLEET
)


def flat(requirement_mw: float, price: float) -> Curve:
    """A curve with one price for any shortage."""
    return Curve.from_steps([(requirement_mw, price)])


def flat_penalties(prices: Mapping[str, float]) -> dict[str, Callable[[float], Curve]]:
    """By product: a function from a requirement's MW to its `flat` curve."""
    return {product: partial(flat, price=price) for product, price in prices.items()}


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
    return Requirement(EMERGENCY, flat(minimum_mw, price=max(0, EMERGENCY_PRICE - energy_cost)))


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
