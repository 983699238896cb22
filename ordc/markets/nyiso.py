"""NYISO: statewide demand curves for four nested products."""

from __future__ import annotations

from collections.abc import Callable, Mapping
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
    by_mw_short,
    flat,
    flat_penalties,
    regulation_beside,
)
from ordc.markets.own_size import Figure, OwnSize, left_out
from ordc.markets.rule_set import Classification, Operator, RuleSet, SizingRules, UnitRule, ZoneRule, Zoning

if TYPE_CHECKING:
    from ordc.scenario import Scenario

_STATEWIDE = "Statewide requirements only; zones add to them."

_POSTED = "NYISO's Locational Reserve Requirements"
OWN_MW = OwnSize(
    "NYISO's own MW, the same in 2022 and 2026",
    (
        left_out(REGULATION),
        Figure(SPINNING, 655, "2022 to 2026", "reported", _POSTED),
        Figure(TEN_MINUTE, 1310, "2022 to 2026", "reported", _POSTED),
        Figure(THIRTY_MINUTE, 2620, "2022 to 2026", "reported", _POSTED),
    ),
)
OWN_MW_2007 = OwnSize(
    "NYISO's own MW of 2007",
    (
        left_out(REGULATION),
        Figure(SPINNING, 600, "2007", "reported", SURVEY_2007),
        Figure(TEN_MINUTE, 1200, "2007", "reported", SURVEY_2007),
        Figure(THIRTY_MINUTE, 1800, "2007", "reported", SURVEY_2007),
    ),
)


def _nested(system: Scenario) -> Requirement:
    regulation = Requirement(REGULATION, by_mw_short(system.regulation_mw, {0: 25, 25: 525, 80: 775}))
    spinning = Requirement(SPINNING, flat(system.spinning_mw, price=775), (regulation,))
    ten_minute = Requirement(TEN_MINUTE, flat(system.ten_minute_mw, price=750), (spinning,))
    steps = by_mw_short(
        system.thirty_minute_mw,
        {0: 40, 200: 100, 325: 175, 380: 225, 435: 300, 490: 375, 545: 500, 600: 625, 655: 750},
    )
    return Requirement(THIRTY_MINUTE, steps, (ten_minute,))


def rules_2022(system: Scenario) -> Market:
    if system.regulation_nested:
        roots: tuple[Requirement, ...] = (_nested(system),)
        nesting = (
            "The rules as the paper has them: it counts regulation toward spinning; the tariff does not."
        )
    else:
        roots = regulation_beside(_nested(system))
        nesting = "Regulation stands beside the reserves, as in the tariff; the paper stacks it."
    source = Source(f"{PAPER}, Table 4", "2022", "published", f"{_STATEWIDE} {nesting}", works=(PAPER,))
    return Market("nyiso", "NYISO", roots, operator="nyiso", source=source)


def rules_2007(system: Scenario) -> Market:
    regulation = Requirement(REGULATION, by_mw_short(system.regulation_mw, {0: 250, 25: 300}))
    spinning = Requirement(SPINNING, flat(system.spinning_mw, price=500), (regulation,))
    ten_minute = Requirement(TEN_MINUTE, flat(system.ten_minute_mw, price=150), (spinning,))
    steps = by_mw_short(system.thirty_minute_mw, {0: 50, 200: 100, 400: 200})
    thirty_minute = Requirement(THIRTY_MINUTE, steps, (ten_minute,))
    source = Source(
        SURVEY_2007,
        "2007",
        "published",
        f"{_STATEWIDE} We nest regulation as in 2022.",
        works=("CAISO (2007)",),
    )
    return Market("nyiso-2007", "NYISO 2007", (thirty_minute,), operator="nyiso", source=source)


def rules_2026(system: Scenario) -> Market:
    note = (
        f"{_STATEWIDE} Regulation stands beside the reserves, since only spinning suppliers meet the "
        "spinning requirement. The steps are reported unchanged from 2022. Uncertainty reserves, approved "
        "on 2025-07-02 for real time too, are not drawn."
    )
    source = Source(
        f"{PAPER}, Table 4; NYISO Services Tariff, section 15.4",
        "2022 to May 2026, the latest known",
        "reported",
        note,
        works=(PAPER, "NYISO Services Tariff"),
    )
    roots = regulation_beside(_nested(system))
    return Market("nyiso-2026", "NYISO 2026", roots, operator="nyiso", source=source)


def _penalties(
    spinning: float, ten_minute: float, thirty_minute: float
) -> dict[str, Callable[[float], Curve]]:
    return flat_penalties({SPINNING: spinning, TEN_MINUTE: ten_minute, THIRTY_MINUTE: thirty_minute})


def _zoning(nyc_mw: Mapping[str, float]) -> Zoning:
    zones = (
        ZoneRule("East", "", 0.1, _penalties(40, 775, 40)),
        ZoneRule("SENY", "East", 0.1, _penalties(40, 40, 500), (THIRTY_MINUTE, 40)),  # southeastern New York
        ZoneRule("NYC", "SENY", 0.2, _penalties(25, 25, 25)),
        ZoneRule("Long Island", "SENY", 0.1, _penalties(25, 25, 25)),
    )
    own_mw: dict[str, Mapping[str, float]] = {
        "East": {SPINNING: 330, TEN_MINUTE: 1200, THIRTY_MINUTE: 1200},
        "SENY": {THIRTY_MINUTE: 1300},  # up to 500 MW more are the increment
        "NYC": nyc_mw,
        "Long Island": {TEN_MINUTE: 120, THIRTY_MINUTE: 540},
    }
    note = (
        f"The zones' requirements are from {_POSTED} (reported); those not listed are zero. For Long "
        "Island's thirty-minute reserve we take the 540 MW of peak hours; off peak it is 270 MW."
    )
    return Zoning(f"{PAPER}, Table 4", zones, (REGULATION,), own_mw, note)


_ZONING_2007 = Zoning(
    SURVEY_2007,
    (
        ZoneRule("East", "", 0.4, _penalties(25, 500, 25)),
        ZoneRule("Long Island", "East", 0.1, _penalties(25, 25, 300)),
    ),
    (REGULATION,),
    {
        "East": {SPINNING: 300, TEN_MINUTE: 1000, THIRTY_MINUTE: 1000},
        "Long Island": {SPINNING: 60, TEN_MINUTE: 120, THIRTY_MINUTE: 270},
    },
    f"The zones' requirements are from {SURVEY_2007}, with the low end of Long Island's 270 to 540 MW.",
)


def _sizing(thirty_minute: float) -> SizingRules:
    """From NYISO's presentation "Dynamic Reserve" (2010). Today's 200% is inferred from its own MW."""
    multiples = {SPINNING: 0.5, TEN_MINUTE: 1, THIRTY_MINUTE: thirty_minute}
    basis = "NYISO's rule, not in the paper's text"
    return SizingRules(
        {
            name: UnitRule(times, f"{times:.0%} of the largest unit", basis)
            for name, times in multiples.items()
        },
        remark="NYISO's steps stay at the MW short that its rules give.",
    )


_TABLE_1 = Classification(
    dict.fromkeys((SPINNING, TEN_MINUTE, THIRTY_MINUTE), "1V"), offer_cap=lambda system: 2000
)

OPERATOR = Operator(
    "nyiso",
    "NYISO",
    "New York",
    "#e964b3",  # pink
    {
        "nyiso-2007": RuleSet(rules_2007, OWN_MW_2007, _sizing(1.5), _ZONING_2007),
        "nyiso": RuleSet(
            rules_2022,
            OWN_MW,
            _sizing(2),
            _zoning({TEN_MINUTE: 500, THIRTY_MINUTE: 1000}),
            classification=_TABLE_1,
        ),
        "nyiso-2026": RuleSet(
            rules_2026, OWN_MW, _sizing(2), _zoning({TEN_MINUTE: 625, THIRTY_MINUTE: 1250})
        ),
    },
    peak_mw=30_505,
)
