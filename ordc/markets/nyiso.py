"""NYISO: statewide demand curves for four nested products."""

from __future__ import annotations

from typing import TYPE_CHECKING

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
    regulation_beside,
)
from ordc.markets.own_size import THIRD_PARTY, Figure, OwnSize, left_out

if TYPE_CHECKING:
    from ordc.scenario import Scenario

_STATEWIDE = "Statewide requirements only; zones add to them."

_POSTED = f"NYISO's Locational Reserve Requirements, {THIRD_PARTY}"
OWN_MW = OwnSize(
    "NYISO's own MW, the same in 2022 and 2026",
    (
        left_out(REGULATION),
        Figure(SPINNING, 655, "2022 to 2026", "R", _POSTED),
        Figure(TEN_MINUTE, 1310, "2022 to 2026", "R", _POSTED),
        Figure(THIRTY_MINUTE, 2620, "2022 to 2026", "R", _POSTED),
    ),
)
OWN_MW_2007 = OwnSize(
    "NYISO's own MW of 2007",
    (
        left_out(REGULATION),
        Figure(SPINNING, 600, "2007", "R", SURVEY_2007),
        Figure(TEN_MINUTE, 1200, "2007", "R", SURVEY_2007),
        Figure(THIRTY_MINUTE, 1800, "2007", "R", SURVEY_2007),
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
