"""SPP: stepped curves for operating reserve, regulation and flexiramp."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from ordc.curves.curve import Curve
from ordc.curves.tree import Market, Requirement, Source
from ordc.markets.building_blocks import (
    FLEXIRAMP,
    OPERATING,
    PAPER,
    REGULATION,
    SPINNING,
    UNCERTAINTY,
    by_share_short,
    flat,
)
from ordc.markets.own_size import Figure, OwnSize, left_out
from ordc.markets.rule_set import Classification, Operator, RuleSet
from ordc.notes import joined

if TYPE_CHECKING:
    from ordc.scenario import Scenario

PROTOCOLS = "SPP Market Protocols, revision 119, section 4.1.5"
REGULATION_BASE_PRICE = 169  # March 2022; SPP resets it monthly
RAMP_FLOOR = 10
HIGHEST_RAMP_PRICE_2022 = 53  # SPP's State of the Market 2022, p. 96

_MONITOR = "SPP's State of the Market 2025, p. 96"
_MEANS_OF_2025 = (
    Figure(REGULATION, 435, "2025", "first-hand", _MONITOR),
    Figure(SPINNING, 1144, "2025", "first-hand", _MONITOR),
    Figure(OPERATING, 1853, "2025", "first-hand", _MONITOR),
    Figure(FLEXIRAMP, 567, "2025", "first-hand", _MONITOR),
)
OWN_MW_2022 = OwnSize(
    "SPP's own MW of 2025", _MEANS_OF_2025, "We assume them for 2022, whose own were not found."
)
OWN_MW_2026 = OwnSize(
    "SPP's own MW of 2025",
    (*_MEANS_OF_2025, left_out(UNCERTAINTY, "The monitor's report implies far less than flexiramp's MW.")),
)


def _whole_dollars(price: float) -> float:
    return math.floor(price + 0.5)


def _regulation(system: Scenario, requirement_mw: float) -> Curve:
    """The same steps hold up and down: Mehrtash, Hobbs and Ela (2023), section 3.2.2.2."""
    return by_share_short(requirement_mw, {0: REGULATION_BASE_PRICE, 0.3: 338, 0.5: 507, 0.7: 600})


def _ramp(requirement_mw: float, top_price: float, floor: float, rounded: Callable[[float], float]) -> Curve:
    """Sixths of the top price: Mehrtash, Hobbs and Ela (2023), Table 2."""
    sixths = {
        share: max(floor, rounded(top_price * k / 6))
        for k, share in enumerate((0, 0.05, 0.10, 0.15, 0.25, 0.40), start=1)
    }
    return by_share_short(requirement_mw, sixths)


def _ramp_down_2022(system: Scenario, requirement_mw: float) -> Curve:
    return _ramp(requirement_mw, system.spp_flexiramp_price, floor=0, rounded=float)


def _ramp_down_2026(system: Scenario, requirement_mw: float) -> Curve:
    return _ramp(requirement_mw, HIGHEST_RAMP_PRICE_2022, floor=0, rounded=_whole_dollars)


def _tree(
    system: Scenario, spinning_price: float, ramp_price: float, rounded: Callable[[float], float] = float
) -> tuple[Requirement, Requirement]:
    both = f"{PAPER}, section 3.2.2, and {PROTOCOLS}"
    regulation = Requirement(REGULATION, _regulation(system, system.regulation_mw), source=both)
    spinning = Requirement(SPINNING, flat(system.spinning_mw, price=spinning_price), (regulation,))
    operating_steps = by_share_short(system.operating_mw, {0: 275, 123 / 1220: 550, 246 / 1220: 1100})
    operating = Requirement(OPERATING, operating_steps, (spinning,), source=both)
    ramp = _ramp(system.flexiramp_mw, ramp_price, RAMP_FLOOR, rounded)
    return operating, Requirement(FLEXIRAMP, ramp, flexiramp=True)


def rules_2022(system: Scenario) -> Market:
    note = (
        "The $550 step and the regulation steps are not in the paper's text: we apply the protocols to its "
        "$169 base price, and scale its 1,220 and 974 MW to the requirement. Flexiramp is as the "
        "paper has it, with an assumed top step of $250 by default; SPP's highest in 2022 was $53."
    )
    source = Source(f"{PAPER}, section 3.2.2 and Table 2", "2022", "published", note, works=(PAPER,))
    tree = _tree(system, spinning_price=200, ramp_price=system.spp_flexiramp_price)
    return Market("spp", "SPP", tree, operator="spp", source=source)


def rules_2026(system: Scenario) -> Market:
    factors = {0: 0.05, 0.05: 0.35, 0.10: 0.55, 0.15: 0.70, 0.20: 0.95}
    prices = {
        share: max(RAMP_FLOOR, _whole_dollars(factor * REGULATION_BASE_PRICE))
        for share, factor in factors.items()
    }
    uncertainty = Requirement(UNCERTAINTY, by_share_short(system.flexiramp_mw, prices))
    assumed = (
        "We assume that the one-hour uncertainty product sits beside flexiramp with the same MW, and stays "
        "when flexiramp is off."
    )
    note = joined(
        "" if system.requirements == "own" else assumed,
        "SPP resets its regulation base price monthly; we keep March 2022's $169. "
        "Flexiramp's top step is $53, the highest of 2022 (SPP's State of the Market 2022, p. 96); today's "
        "was not found.",
    )
    source = Source(
        f"{PROTOCOLS} and Exhibit 4-1",
        "from 2023-07-06",
        "approximate",
        note,
        works=("SPP Market Protocols",),
    )
    tree = _tree(system, spinning_price=250, ramp_price=HIGHEST_RAMP_PRICE_2022, rounded=_whole_dollars)
    return Market("spp-2026", "SPP 2026", (*tree, uncertainty), operator="spp", source=source)


_RULES_2022 = RuleSet(
    rules_2022,
    OWN_MW_2022,
    regulation_down=_regulation,
    flexiramp_down=_ramp_down_2022,
    flexiramp_down_note=f"Flexiramp down has SPP's upward steps with no $10 floor: {PAPER}, Table 2.",
)

_TABLE_1 = Classification({REGULATION: "1C", FLEXIRAMP: "1C"}, offer_cap=lambda system: 2000)

OPERATOR = Operator(
    "spp",
    "SPP",
    "Great Plains",
    "#19a877",  # green
    {
        "spp": replace(_RULES_2022, classification=_TABLE_1),
        "spp-2026": replace(
            _RULES_2022, rules=rules_2026, own_size=OWN_MW_2026, flexiramp_down=_ramp_down_2026
        ),
    },
    peak_mw=53_016,
)
