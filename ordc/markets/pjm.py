"""PJM: two-step penalty factors under a cap, and the sloped curves that it proposed in 2019."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from ordc.curves.curve import Curve
from ordc.curves.slope import Horizon, Slope
from ordc.curves.tree import Market, Requirement, Source
from ordc.markets.building_blocks import (
    EMERGENCY_2007,
    NOT_ON_A_FLEET,
    PAPER,
    SPINNING,
    TEN_MINUTE,
    TEST_OUTAGES,
    THIRTY_MINUTE,
    beyond,
    emergency_2007,
    flat,
)
from ordc.markets.own_size import ERROR, MINIMUM_LEVEL, Figure, OwnSize, from_test_system, not_found
from ordc.markets.rule_set import (
    PAPERS_RULE,
    Classification,
    Feed,
    Operator,
    RuleSet,
    SizingRules,
    UnitRule,
    ZoneRule,
    Zoning,
)
from ordc.notes import Note, joined

if TYPE_CHECKING:
    from ordc.scenario import Scenario

PREMIUM_CAP = 1700
ENERGY_CAP = 3700
SECOND_STEP_MW = 190
THIRTY_MINUTE_FROM = "2022-10-01"
LEAST_THIRTY_MINUTE_MW = 3000

_POSTED = "PJM's posted requirements (Data Miner, as_req_mw)"


def _posted(product: str, posted_mw: float, year: str, more: str = "") -> Figure:
    """A yearly mean without the second step, which the rules add again.

    PJM's rows of June 2025 show that it is in the posted MW: 3,677.6 = 1.5 x (2,515.1 - 190) + 190.
    """
    note = f"The posted mean of {posted_mw:,} MW, less the {SECOND_STEP_MW} MW step that it holds. {more}"
    return Figure(product, posted_mw - SECOND_STEP_MW, year, "inferred", _POSTED, note.strip())


def _with_thirty_minute(spinning: Figure, ten_minute: Figure) -> tuple[Figure, ...]:
    mw = max(LEAST_THIRTY_MINUTE_MW, ten_minute.mw or 0)
    rule = f"The larger of {LEAST_THIRTY_MINUTE_MW:,} MW and the ten-minute requirement."
    return spinning, ten_minute, Figure(THIRTY_MINUTE, mw, ten_minute.when, "inferred", "PJM (2021)", rule)


OWN_MW_2022 = OwnSize(
    "PJM's own MW of 2022", (_posted(SPINNING, 1712, "2022"), _posted(TEN_MINUTE, 2663, "2022"))
)
_ADDER = "PJM's performance adder is reported to have since fallen from 30% to 20%."
OWN_MW_2026 = OwnSize(
    "PJM's own MW of 2025",
    _with_thirty_minute(_posted(SPINNING, 2345, "2025", _ADDER), _posted(TEN_MINUTE, 3400, "2025")),
)
OWN_MW_2019 = OwnSize(
    "PJM's own MW of 2022",
    (*_with_thirty_minute(*OWN_MW_2022.figures), from_test_system(ERROR)),
    "We assume them for the proposal of 2019, whose own were not found.",
)
OWN_MW_2007 = not_found("2007", MINIMUM_LEVEL)


def _two_steps(requirement_mw: float) -> Curve:
    return Curve.from_steps([(requirement_mw, 850), (beyond(requirement_mw, by_mw=SECOND_STEP_MW), 300)])


def rules_2022(system: Scenario) -> Market:
    spinning = Requirement(SPINNING, _two_steps(system.spinning_mw))
    ten_minute = Requirement(TEN_MINUTE, _two_steps(system.ten_minute_mw), (spinning,))
    note = (
        "System-wide requirements only. PJM calls them synchronized and primary reserve. The cap is as the "
        "paper has it, on the premium; PJM caps the reserve price and the energy price separately."
    )
    source = Source(f"{PAPER}, section 3.3.2", "2022, until September 30", "published", note, works=(PAPER,))
    return Market("pjm", "PJM", (ten_minute,), PREMIUM_CAP, operator="pjm", source=source)


def rules_2007(system: Scenario) -> Market:
    emergency = emergency_2007(system.min_contingency_mw, system.energy_cost)
    return Market("pjm-2007", "PJM 2007", (emergency,), operator="pjm", source=EMERGENCY_2007)


def proposal_2019(system: Scenario) -> Market:
    def sloped(name: str, requirement_mw: float, horizon: Horizon, *counts: Requirement) -> Requirement:
        return Requirement(name, counts=counts, slope=Slope(2000, minimum_mw=requirement_mw, horizon=horizon))

    spinning = sloped(SPINNING, system.spinning_mw, "half-hour")
    ten_minute = sloped(TEN_MINUTE, system.ten_minute_mw, "half-hour", spinning)
    thirty_minute = sloped(THIRTY_MINUTE, system.thirty_minute_mw, "hour", ten_minute)
    source = Source(
        "Hogan and Pope (2019); PJM (2021)",
        "approved in 2020, reversed in December 2021, never in force",
        "approximate",
        joined(
            TEST_OUTAGES,
            "We assume that it scales to the half hour as ERCOT's does.",
            Note(
                "PJM's own curves seem to fall much faster. In the first 100 MW above the requirement, those "
                "for autumn in the open-source project mortpsu/PJMFlexibilityStudy pay $186 to $374 "
                "(ten-minute) and $394 to $656 (thirty-minute), against $1,526 and $1,759 in the base case.",
                topic=NOT_ON_A_FLEET,
            ),
        ),
        works=("Hogan and Pope (2019)", "PJM (2021)"),
    )
    return Market(
        "pjm-2019-proposal", "PJM 2019 proposal", (thirty_minute,), sloped=True, operator="pjm", source=source
    )


def rules_2026(system: Scenario) -> Market:
    thirty_minute = Requirement(
        THIRTY_MINUTE, _two_steps(system.thirty_minute_mw), rules_2022(system).requirements
    )
    note = (
        "We draw the premium under the $1,700 cap on the reserve price. Energy is capped only at $3,700, "
        "so its premium can pass $1,700. The three penalties sum to $2,550, which PJM's feed shows as the "
        "price before the cap (mcp, beside mcp_capped)."
    )
    source = Source("PJM Manual 11", "from 2022-10-01", "reported", note)
    cap = max(0, min(PREMIUM_CAP, ENERGY_CAP - system.energy_cost))
    return Market("pjm-2026", "PJM 2026", (thirty_minute,), cap, operator="pjm", source=source)


def _zoning(source: str, curve: Callable[[float], Curve]) -> Zoning:
    return Zoning(source, (ZoneRule("Mid-Atlantic Dominion", "", 0.4, {SPINNING: curve, TEN_MINUTE: curve}),))


_ZONING = _zoning(f"{PAPER}, section 3.3.2", _two_steps)
_ZONING_2019 = _zoning("PJM (2021), without the sub-zone curves' sloped tails", lambda mw: flat(mw, 2000))

_SIZING = SizingRules(
    {
        SPINNING: UnitRule(1, "100% of the largest unit", f"{PAPERS_RULE}, section 3.3.2.2"),
        TEN_MINUTE: UnitRule(1.5, "150% of the largest unit", f"{PAPERS_RULE}, section 3.3.2.2"),
    },
    anchor=TEN_MINUTE,
    in_zones=True,
    remark="PJM's second step stays 190 MW wide, as in its rule, and a shortage is counted to its end.",
)

_TABLE_1 = Classification(offer_cap=lambda system: 2000)

OPERATOR = Operator(
    "pjm",
    "PJM",
    "Mid-Atlantic",
    "#50251b",  # brown
    {
        "pjm-2007": RuleSet(rules_2007, OWN_MW_2007),
        "pjm-2019-proposal": RuleSet(
            proposal_2019, OWN_MW_2019, replace(_SIZING, assumed=True, remark=""), _ZONING_2019
        ),
        # The products' caps are from PJM (2021), the capping rules.
        "pjm": RuleSet(
            rules_2022,
            OWN_MW_2022,
            _SIZING,
            _ZONING,
            {SPINNING: 1700, TEN_MINUTE: 850},
            classification=_TABLE_1,
        ),
        "pjm-2026": RuleSet(
            rules_2026,
            OWN_MW_2026,
            replace(_SIZING, assumed=True),
            _ZONING,
            energy_cap=lambda system: ENERGY_CAP,
            premium_cap=PREMIUM_CAP,
        ),
    },
    Feed(
        Market(
            "pjm-actual",
            "PJM, rules of the day",
            operator="pjm",
            source=Source(
                f"{PAPER}, section 3.3.2; PJM Manual 11",
                "2022 to late 2025, the latest known",
                "reported",
                "The requirements are the file's. We assume that each holds the second step.",
                works=(PAPER,),
            ),
        ),
        (("2022-01-01", "pjm"), (THIRTY_MINUTE_FROM, "pjm-2026")),
        f"the thirty-minute reserve (before {THIRTY_MINUTE_FROM}, the primary reserve)",
        lambda system: (
            f"We assume that as_req_mw holds the {SECOND_STEP_MW} MW step, that total_mw includes the faster "
            "products, and that the cap holds for both adders. The thirty-minute requirement counts from "
            f"{THIRTY_MINUTE_FROM}. The published price is the synchronized reserve's mcp_capped, or its mcp "
            "where there is none."
        ),
    ),
    peak_mw=148_528,
)
