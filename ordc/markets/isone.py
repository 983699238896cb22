"""ISO-NE: one penalty factor for each nested requirement."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ordc.curves.curve import Curve
from ordc.curves.tree import Market, Requirement, Source
from ordc.markets.building_blocks import (
    PAPER,
    REGULATION,
    SPINNING,
    SURVEY_2007,
    TEN_MINUTE,
    THIRTY_MINUTE,
    UNCHANGED_2026,
    beyond,
    flat,
    flat_penalties,
    regulation_beside,
)
from ordc.markets.own_size import REPLACEMENT, Figure, OwnSize, left_out, not_found
from ordc.markets.rule_set import (
    OUR_READING,
    OUR_SCALING,
    Classification,
    Feed,
    Operator,
    RuleSet,
    SizingRules,
    UnitRule,
    ZoneRule,
    Zoning,
)
from ordc.text import megawatts

if TYPE_CHECKING:
    from ordc.scenario import Scenario

_POSTED = "ISO-NE's posted hourly reserve requirements"
_SYSTEM_WIDE = "System-wide requirements only. We take regulation at $100, without its energy component."
OWN_MW = OwnSize(
    "ISO-NE's own MW of December 2022, which lie within today's range",
    (
        left_out(REGULATION),
        Figure(SPINNING, 398, "December 2022", "reported", _POSTED),
        Figure(TEN_MINUTE, 1590, "December 2022", "reported", _POSTED),
        Figure(THIRTY_MINUTE, 2395, "December 2022", "reported", _POSTED),
        left_out(REPLACEMENT, "The posted thirty-minute requirement may include it."),
    ),
)
OWN_MW_2007 = not_found("2007", SPINNING, TEN_MINUTE, THIRTY_MINUTE)


def _nested(system: Scenario) -> Requirement:
    regulation = Requirement(REGULATION, flat(system.regulation_mw, price=100), source=f"{PAPER}, Table 1")
    spinning = Requirement(SPINNING, flat(system.spinning_mw, price=50), (regulation,))
    ten_minute = Requirement(TEN_MINUTE, flat(system.ten_minute_mw, price=1500), (spinning,))
    with_replacement_mw = beyond(system.thirty_minute_mw, by_mw=system.replacement_mw)
    steps = Curve.from_steps([(system.thirty_minute_mw, 1000), (with_replacement_mw, 250)])
    return Requirement(THIRTY_MINUTE, steps, (ten_minute,))


def rules_2022(system: Scenario) -> Market:
    if system.regulation_nested:
        roots: tuple[Requirement, ...] = (_nested(system),)
        nesting = (
            "The rules as the paper has them: it stacks regulation on the reserves; the tariff does not."
        )
    else:
        roots = regulation_beside(_nested(system))
        nesting = "Regulation stands beside the reserves, as in the tariff; the paper stacks it."
    source = Source(f"{PAPER}, Table 5", "2022", "published", f"{_SYSTEM_WIDE} {nesting}", works=(PAPER,))
    return Market("isone", "ISO-NE", roots, operator="isone", source=source)


def rules_2007(system: Scenario) -> Market:
    spinning = Requirement(SPINNING, flat(system.spinning_mw, price=50))
    ten_minute = Requirement(TEN_MINUTE, flat(system.ten_minute_mw, price=850), (spinning,))
    thirty_minute = Requirement(THIRTY_MINUTE, flat(system.thirty_minute_mw, price=100), (ten_minute,))
    source = Source(
        SURVEY_2007, "2007", "published", "System-wide requirements only.", works=("CAISO (2007)",)
    )
    return Market("isone-2007", "ISO-NE 2007", (thirty_minute,), operator="isone", source=source)


def rules_2026(system: Scenario) -> Market:
    note = (
        f"{_SYSTEM_WIDE} It stands beside the reserves: Table 5 has no regulation, and on 2025-11-23 the "
        f"price is reported to have risen by $2,554, from $111 to $2,665. {UNCHANGED_2026.note}"
    )
    source = replace(UNCHANGED_2026, note=note)
    roots = regulation_beside(_nested(system))
    return Market("isone-2026", "ISO-NE 2026", roots, operator="isone", source=source)


def _zoning(source: str, price: float) -> Zoning:
    local = flat_penalties({THIRTY_MINUTE: price})
    zones = (ZoneRule("Local zone", "", 0.15, local), ZoneRule("Inner local zone", "Local zone", 0.1, local))
    return Zoning(source, zones)


_ZONING = _zoning(f"{PAPER}, Table 5", 250)
_SIZING = SizingRules(
    {
        SPINNING: UnitRule(0.25, "25% of the largest unit", f"{OUR_SCALING}, as ISO-NE's 398 of 1,590 MW"),
        TEN_MINUTE: UnitRule(1, "100% of the largest unit", f"{OUR_READING}, section 3.3.3.1"),
        THIRTY_MINUTE: UnitRule(
            1,
            "The largest unit and half the second",
            f"{OUR_READING}, section 3.3.3.1; the half is ours",
            0.5,
        ),
    },
    also=(REPLACEMENT,),
)

_TABLE_1 = Classification(offer_cap=lambda system: 2000, remark="penalty factors, in real time only")

OPERATOR = Operator(
    "isone",
    "ISO-NE",
    "New England",
    "#4a0985",  # violet
    {
        "isone-2007": RuleSet(
            rules_2007, OWN_MW_2007, replace(_SIZING, assumed=True, also=()), _zoning(SURVEY_2007, 50)
        ),
        "isone": RuleSet(rules_2022, OWN_MW, _SIZING, _ZONING, classification=_TABLE_1),
        "isone-2026": RuleSet(rules_2026, OWN_MW, replace(_SIZING, assumed=True), _ZONING),
    },
    Feed(
        Market(
            "isone-actual",
            "ISO-NE, rules of the day",
            operator="isone",
            source=Source(
                f"{PAPER}, Table 5",
                "2022 to late 2025, the latest known",
                "reported",
                "The requirements are the file's. We add up the zones, and assume that the total holds the "
                "replacement reserve.",
                works=(PAPER,),
            ),
        ),
        (("2022-01-01", "isone"),),
        "the sum of the three designations",
        lambda system: (
            "We assume that each zone's MW leave out the other zones' (so that CT leaves out SWCT), and that "
            "each designation leaves out the faster ones. So we add them all up, with 0 for a local zone's "
            f"empty cell. We assume that the total requirement holds {megawatts(system.replacement_mw)} of "
            "replacement reserve (replacement_mw)."
        ),
        keys=("replacement_mw",),
    ),
    peak_mw=24_233,
)
