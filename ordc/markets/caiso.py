"""CAISO: penalties that are shares of the bid cap."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ordc.curves.curve import Curve
from ordc.curves.tree import Market, Requirement, Source
from ordc.markets.building_blocks import (
    EMERGENCY_2007,
    FLEXIRAMP,
    PAPER,
    REGULATION,
    SPINNING,
    TEN_MINUTE,
    UNCHANGED_2026,
    by_mw_short,
    emergency_2007,
    flat,
)
from ordc.markets.own_size import MINIMUM_LEVEL, Figure, OwnSize, left_out, not_found
from ordc.markets.rule_set import Classification, Operator, RuleSet, SizingRules
from ordc.notes import Note

if TYPE_CHECKING:
    from ordc.scenario import Scenario

_REPORT = "CAISO's monthly market performance report"
_JULY = tuple(
    Figure(product, mw, "July 2024", "first-hand", _REPORT, f"Day-ahead purchases; {january}.", weak=True)
    for product, mw, january in (
        (REGULATION, 751, "484 MW in January 2025"),
        (SPINNING, 1631, "978 MW in January 2025"),
        (TEN_MINUTE, 2924, "1,877 MW in January 2025"),
    )
)
OWN_MW_2026 = OwnSize(
    "CAISO's own MW of July 2024",
    (*_JULY, left_out(FLEXIRAMP)),
    "We take a summer month, as the season of scarcity; January's MW are over a third lower.",
)
OWN_MW_2022 = replace(OWN_MW_2026, assumed="We assume this summer month for 2022, whose own were not found.")
OWN_MW_2007 = not_found("2007", MINIMUM_LEVEL)


def _ramp(system: Scenario, requirement_mw: float) -> Curve:
    return Curve.from_points([(0, 247 * system.caiso_bid_cap / 1000), (requirement_mw, 0)])


def rules_2022(system: Scenario) -> Market:
    def scaled(price_at_1000: float) -> float:
        return price_at_1000 * system.caiso_bid_cap / 1000

    regulation = Requirement(REGULATION, flat(system.regulation_mw, price=scaled(200)))
    spinning = Requirement(SPINNING, flat(system.spinning_mw, price=scaled(100)), (regulation,))
    steps = by_mw_short(system.ten_minute_mw, {0: scaled(500), 70: scaled(600), 210: scaled(700)})
    ten_minute = Requirement(TEN_MINUTE, steps, (spinning,))
    line = _ramp(system, system.flexiramp_mw)
    flexiramp = Requirement(FLEXIRAMP, line, flexiramp=True, source=f"{PAPER}, section 4.1")
    note = "Flexiramp's steps are drawn as one straight line, as the paper assumes."
    source = Source(f"{PAPER}, Table 3", "2022", "published", note, works=(PAPER,))
    return Market("caiso", "CAISO", (ten_minute, flexiramp), operator="caiso", source=source)


def rules_2007(system: Scenario) -> Market:
    emergency = emergency_2007(system.min_contingency_mw, system.energy_cost)
    return Market("caiso-2007", "CAISO 2007", (emergency,), operator="caiso", source=EMERGENCY_2007)


def rules_2026(system: Scenario) -> Market:
    return replace(rules_2022(system), id="caiso-2026", name="CAISO 2026", source=UNCHANGED_2026)


def _regulation_down(system: Scenario, requirement_mw: float) -> Curve:
    """Mehrtash, Hobbs and Ela (2023), Table 3."""
    shares = {0: 0.5, 32: 0.6, 84: 0.7}
    return by_mw_short(requirement_mw, {mw: share * system.caiso_bid_cap for mw, share in shares.items()})


_RULES_2022 = RuleSet(
    rules_2022,
    OWN_MW_2022,
    SizingRules(remark="CAISO's steps stay at the MW short that its rules give."),
    regulation_down=_regulation_down,
    flexiramp_down=_ramp,
    flexiramp_down_note=Note(
        "We assume that CAISO prices flexiramp down as it does flexiramp up, from 24.7% of the bid cap: "
        f"{PAPER}, section 3.2.3.3, gives only a similar procedure.",
        "assumption",
    ),
    flexiramp_from_errors=True,
    classification=Classification(
        {FLEXIRAMP: "1L"}, offer_cap=lambda system: system.caiso_bid_cap, remark="flexiramp in real time only"
    ),
)

OPERATOR = Operator(
    "caiso",
    "CAISO",
    "California",
    "#b78f0b",  # gold
    {
        "caiso-2007": RuleSet(rules_2007, OWN_MW_2007),
        "caiso": _RULES_2022,
        "caiso-2026": replace(_RULES_2022, rules=rules_2026, own_size=OWN_MW_2026),
    },
    peak_mw=51_104,
)
