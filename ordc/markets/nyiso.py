"""NYISO: statewide demand curves for four nested products."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ordc.curves.tree import Market, Requirement, Source
from ordc.markets.building_blocks import (
    PAPER,
    REGULATION,
    SPINNING,
    SURVEY_2007,
    TEN_MINUTE,
    THIRTY_MINUTE,
    UNCHANGED_2026,
    by_mw_short,
    flat,
    regulation_beside,
)
from ordc.markets.own_size import THIRD_PARTY, Figure, OwnSize, left_out, not_found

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
OWN_MW_2007 = not_found("2007", REGULATION, SPINNING, TEN_MINUTE, THIRTY_MINUTE)


def rules_2022(system: Scenario) -> Market:
    regulation = Requirement(REGULATION, by_mw_short(system.regulation_mw, {0: 25, 25: 525, 80: 775}))
    spinning = Requirement(SPINNING, flat(system.spinning_mw, price=775), (regulation,))
    ten_minute = Requirement(TEN_MINUTE, flat(system.ten_minute_mw, price=750), (spinning,))
    steps = by_mw_short(
        system.thirty_minute_mw,
        {0: 40, 200: 100, 325: 175, 380: 225, 435: 300, 490: 375, 545: 500, 600: 625, 655: 750},
    )
    thirty_minute = Requirement(THIRTY_MINUTE, steps, (ten_minute,))
    source = Source(f"{PAPER}, Table 4", "2022", "published", _STATEWIDE, works=(PAPER,))
    roots = (thirty_minute,) if system.regulation_nested else regulation_beside(thirty_minute)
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
    return replace(rules_2022(system), id="nyiso-2026", name="NYISO 2026", source=UNCHANGED_2026)
