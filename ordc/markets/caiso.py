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

if TYPE_CHECKING:
    from ordc.scenario import Scenario


_ONE_DAY = (
    Figure(REGULATION, 320, "2025-06-19", "F", "CAISO's OASIS", "One day.", weak=True),
    Figure(SPINNING, 684, "2025-06-19", "F", "CAISO's OASIS", "One day.", weak=True),
    Figure(TEN_MINUTE, 2140, "2025-06-19", "F", "CAISO's OASIS", "One day.", weak=True),
    left_out(FLEXIRAMP),
)
OWN_MW_2022 = OwnSize(
    "CAISO's own MW of 2025-06-19", _ONE_DAY, "We assume them for 2022, whose own were not found."
)
OWN_MW_2026 = OwnSize("CAISO's own MW of 2025-06-19", _ONE_DAY, "We assume that this one day is typical.")
OWN_MW_2007 = not_found("2007", MINIMUM_LEVEL)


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
