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

if TYPE_CHECKING:
    from ordc.scenario import Scenario


def rules_2022(system: Scenario) -> Market:
    def scaled(price_at_1000: float) -> float:
        return price_at_1000 * system.caiso_bid_cap / 1000

    regulation = Requirement(REGULATION, flat(system.regulation_mw, price=scaled(200)))
    spinning = Requirement(SPINNING, flat(system.spinning_mw, price=scaled(100)), (regulation,))
    steps = by_mw_short(system.ten_minute_mw, {0: scaled(500), 70: scaled(600), 210: scaled(700)})
    ten_minute = Requirement(TEN_MINUTE, steps, (spinning,))
    line = Curve.from_points([(0, scaled(247)), (system.flexiramp_mw, 0)])
    flexiramp = Requirement(FLEXIRAMP, line, flexiramp=True, source=f"{PAPER}, section 4.1")
    note = "Flexiramp's steps are drawn as one straight line, as the paper assumes."
    source = Source(f"{PAPER}, Table 3", "2022", "published", note, works=(PAPER,))
    return Market("caiso", "CAISO", (ten_minute, flexiramp), operator="caiso", source=source)


def rules_2007(system: Scenario) -> Market:
    emergency = emergency_2007(system.min_contingency_mw, system.energy_cost)
    return Market("caiso-2007", "CAISO 2007", (emergency,), operator="caiso", source=EMERGENCY_2007)


def rules_2026(system: Scenario) -> Market:
    return replace(rules_2022(system), id="caiso-2026", name="CAISO 2026", source=UNCHANGED_2026)
