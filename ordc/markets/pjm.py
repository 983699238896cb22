"""PJM: two-step penalty factors under a cap, and the sloped curves that it proposed in 2019."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ordc.curves.curve import Curve
from ordc.curves.slope import Horizon, Slope
from ordc.curves.tree import Market, Requirement, Source
from ordc.markets.building_blocks import (
    EMERGENCY_2007,
    PAPER,
    SPINNING,
    TEN_MINUTE,
    THIRTY_MINUTE,
    beyond,
    emergency_2007,
)
from ordc.markets.own_size import (
    ERROR,
    MINIMUM_LEVEL,
    THIRD_PARTY,
    Figure,
    OwnSize,
    from_test_system,
    not_found,
)

if TYPE_CHECKING:
    from ordc.scenario import Scenario

PREMIUM_CAP = 1700

_POSTED = f"PJM's posted requirements (as_req_mw), {THIRD_PARTY}"
_MEAN = "A yearly mean, which may already include the 190 MW step."
_LOWER_LIMIT = "Its lower limit. Whether it is also at least the ten-minute requirement was not confirmed."
OWN_MW_2022 = OwnSize(
    "PJM's own MW of 2022",
    (
        Figure(SPINNING, 1712, "2022", "R", _POSTED, _MEAN),
        Figure(TEN_MINUTE, 2663, "2022", "R", _POSTED, _MEAN),
    ),
)
OWN_MW_2026 = OwnSize(
    "PJM's own MW of today",
    (
        Figure(SPINNING, 2345, "today", "I", _POSTED, _MEAN),
        Figure(TEN_MINUTE, 3400, "today", "R", _POSTED, _MEAN),
        Figure(THIRTY_MINUTE, 3000, "today", "R", _POSTED, _LOWER_LIMIT, weak=True),
    ),
    "We assume that the thirty-minute requirement is at its lower limit.",
)
OWN_MW_2019 = OwnSize(
    "PJM's own MW of 2022 and today's lowest thirty-minute requirement",
    (
        *OWN_MW_2022.figures,
        Figure(THIRTY_MINUTE, 3000, "today", "R", _POSTED, _LOWER_LIMIT, weak=True),
        from_test_system(ERROR),
    ),
    "We assume them for the proposal of 2019, whose own were not found.",
)
OWN_MW_2007 = not_found("2007", MINIMUM_LEVEL)


def _two_steps(requirement_mw: float) -> Curve:
    return Curve.from_steps([(requirement_mw, 850), (beyond(requirement_mw, by_mw=190), 300)])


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
        "published",
        "We take the error from the test system's outages, scaled to the half hour as ERCOT does.",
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
    cap = max(0, min(PREMIUM_CAP, 3700 - system.energy_cost))
    return Market("pjm-2026", "PJM 2026", (thirty_minute,), cap, operator="pjm", source=source)
