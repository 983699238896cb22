"""MISO: a stepped operating reserve curve with a VOLL-times-probability middle."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ordc.curves.curve import Curve
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement, Source
from ordc.markets.building_blocks import (
    EMERGENCY_2007,
    FLEXIRAMP,
    OPERATING,
    PAPER,
    REGULATION,
    SPINNING,
    TEST_OUTAGES,
    THIRTY_MINUTE,
    by_share_short,
    emergency_2007,
    flat,
)
from ordc.markets.own_size import (
    ERROR,
    MINIMUM_LEVEL,
    Figure,
    OwnSize,
    from_test_system,
    left_out,
    not_found,
)
from ordc.markets.rule_set import (
    ENERGY,
    OUR_READING,
    Classification,
    OnFleet,
    Operator,
    RuleSet,
    SizingRules,
    UnitRule,
    Voll,
)
from ordc.notes import joined

if TYPE_CHECKING:
    from ordc.scenario import Scenario

_CLEARED = "MISO's posted cleared reserves"
_NOT_REQUIRED = "What cleared, not what was required."
_RECENT = (
    Figure(REGULATION, 738, "summer 2025", "reported", _CLEARED, _NOT_REQUIRED, weak=True),
    Figure(SPINNING, 1578, "summer 2025", "reported", _CLEARED, _NOT_REQUIRED, weak=True),
    Figure(OPERATING, 2642, "2025", "reported", _CLEARED, _NOT_REQUIRED, weak=True),
    Figure(THIRTY_MINUTE, 3000, "November 2024", "reported", "MISO's BPM-002", "Its lower limit.", weak=True),
    left_out(FLEXIRAMP),
    from_test_system(ERROR),
)
OWN_MW_2026 = OwnSize("the MW that MISO cleared in 2025", _RECENT)
OWN_MW_2022 = replace(OWN_MW_2026, assumed="We assume them for 2022, whose own were not found.")
OWN_MW_MONITOR = OwnSize("the test system", (from_test_system(ERROR),))
OWN_MW_2007 = not_found("2007", MINIMUM_LEVEL)


def _tree(
    system: Scenario, steps: Curve, slope: Slope, regulation_price: float, thirty_minute_price: float
) -> tuple[Requirement]:
    regulation = Requirement(REGULATION, flat(system.regulation_mw, price=regulation_price))
    spinning = Requirement(SPINNING, by_share_short(system.spinning_mw, {0: 65, 0.10: 98}), (regulation,))
    operating = Requirement(OPERATING, steps, (spinning,), slope)
    flexiramp = Requirement(FLEXIRAMP, flat(system.flexiramp_mw, price=5), flexiramp=True)
    thirty_minute = flat(system.thirty_minute_mw, price=thirty_minute_price)
    return (Requirement(THIRTY_MINUTE, thirty_minute, (operating, flexiramp)),)


def rules_2022(system: Scenario) -> Market:
    needed_mw = system.operating_mw
    top = max(0, system.miso_voll - 100)  # VOLL less the regulation price
    steps = Curve.from_steps(
        [(0.04 * needed_mw, top), (0.89 * needed_mw, min(top, 2100)), (needed_mw, min(top, 1100))]
    )
    slope = Slope(system.miso_voll, max_price=top, until_mw=round(0.89 * needed_mw, 6))
    roots: tuple[Requirement, ...] = _tree(
        system, steps, slope, regulation_price=100, thirty_minute_price=100
    )
    nesting = "We count operating reserve and flexiramp toward the thirty-minute requirement."
    if not system.miso_short_term_nested:
        own_mw = max(0, system.thirty_minute_mw - system.ten_minute_mw)
        roots = (Requirement(THIRTY_MINUTE, flat(own_mw, price=100)), *roots[0].counts)
        nesting = "We set thirty-minute reserve beside the rest, with the thirty- less the ten-minute MW."
    note = joined(
        TEST_OUTAGES,
        "We take regulation at its $100 floor, as the paper has it; MISO resets that price monthly.",
        nesting,
    )
    source = Source(f"{PAPER}, Table 1 and section 3.2.1", "2022", "published", note, works=(PAPER,))
    cap = max(0, system.miso_voll - system.energy_cost)
    return Market("miso", "MISO", roots, cap, operator="miso", source=source, cap_kind="energy")


def rules_2007(system: Scenario) -> Market:
    emergency = emergency_2007(system.min_contingency_mw, system.energy_cost)
    return Market("miso-2007", "MISO 2007", (emergency,), operator="miso", source=EMERGENCY_2007)


def monitor_proposal(system: Scenario) -> Market:
    operating = Requirement(OPERATING, slope=Slope(10000))
    note = joined(TEST_OUTAGES, "We assume the proposed curve alone, without MISO's other requirements.")
    source = Source(
        f"{PAPER}, section 3.2.1 and Fig. 4",
        "market monitor's proposal, as of 2022",
        "approximate",
        note,
        works=(PAPER,),
    )
    return Market("miso-monitor", "MISO monitor", (operating,), sloped=True, operator="miso", source=source)


def rules_2026(system: Scenario) -> Market:
    needed_mw = system.operating_mw
    steps = Curve.from_steps([(0.89 * needed_mw, 1100), (needed_mw, 600)])
    slope = Slope(35000, max_price=6000, until_mw=round(0.89 * needed_mw, 6))
    note = joined(
        "We assume that the $600 step starts at 89% of the requirement, and that spinning and flexiramp are "
        "as in 2022. Short-term (thirty-minute) reserve is reported to have several steps up to $500; we "
        "assume one, so overstate a small shortage. Regulation is at $139.76, its reported mean of 2024; it "
        "has been about $156 to $222 since. MISO's proposed circuit breaker, which lowers VOLL in a long "
        "emergency, is not drawn.",
        TEST_OUTAGES,
    )
    source = Source("MISO (2024), shortage-pricing papers", "from 2025-09-30", "approximate", note)
    cap = max(0, system.miso_2026_voll - system.energy_cost)
    roots = _tree(system, steps, slope, regulation_price=139.76, thirty_minute_price=500)
    return Market("miso-2026", "MISO 2026", roots, cap, operator="miso", source=source, cap_kind="energy")


def _on_fleet(market: Market, system: Scenario, load_share: float) -> OnFleet:
    """Where thirty-minute reserve is not nested, the ten-minute MW come off it, so they are scaled too."""
    if system.miso_short_term_nested:
        return OnFleet(market)
    if "ten_minute_mw" not in system.changes():
        test = system.base_case()
        ten_minute_mw = round(system.operating_mw * test.ten_minute_mw / test.operating_mw, 3)
        market = rules_2022(system.model_copy(update={"ten_minute_mw": ten_minute_mw}))
    own_mw = round(market.requirements[0].steps.end_mw, 3)
    return OnFleet(market, {THIRTY_MINUTE: (own_mw, ", less the ten-minute MW")})


_LARGEST_UNIT = UnitRule(
    1 / 0.89, "The largest unit is 89% of it", f"{OUR_READING}, section 3.2.1.2 and footnote 7"
)
_SIZING = SizingRules({OPERATING: _LARGEST_UNIT}, anchor=OPERATING)

_TABLE_1 = Classification(
    {ENERGY: "1V", REGULATION: "1C", OPERATING: "1V", THIRTY_MINUTE: "2R", FLEXIRAMP: "2R"}
)

OPERATOR = Operator(
    "miso",
    "MISO",
    "Midcontinent",
    "#305ecf",  # blue
    {
        "miso-2007": RuleSet(rules_2007, OWN_MW_2007),
        "miso": RuleSet(
            rules_2022,
            OWN_MW_2022,
            replace(_SIZING, build=_on_fleet),
            energy_cap=lambda system: system.miso_voll,
            classification=_TABLE_1,
            voll=Voll("miso_voll", "cap, top step and sloping part"),
        ),
        "miso-monitor": RuleSet(monitor_proposal, OWN_MW_MONITOR, voll=Voll()),
        "miso-2026": RuleSet(
            rules_2026,
            OWN_MW_2026,
            replace(_SIZING, assumed=True),
            energy_cap=lambda system: system.miso_2026_voll,
            voll=Voll("miso_2026_voll", "price cap only"),
        ),
    },
    peak_mw=116_392,
)
