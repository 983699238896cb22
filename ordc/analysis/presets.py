"""The presets: named sets of assumptions and of markets, each a button on Compare."""

from typing import Any

from ordc.analysis.frameworks import GROUPS
from ordc.markets import OPERATORS, SEVEN

CASES: dict[str, dict[str, Any]] = {
    "Base case": {},
    "Case 1: common first step": {"common_first_step": True},
    "Case 2: common steps": {"common_steps": True},
    "Case 3: no flexiramp": {"flexiramp": False},
}
"""The four panels of Fig. 12 in Mehrtash, Hobbs and Ela (2023)."""

CLOSEST: dict[str, Any] = {"ercot_horizon": "hour"}
"""The assumptions that come nearest to the paper's indices. Chosen for their fit, so not the default."""

ASSUMPTIONS = CASES | {
    "CAISO's $2,000 cap": {"caiso_bid_cap": 2000.0},
    "Closest to the published values": CLOSEST,
}

OWN_SIZE = "Today, at their own size"
LATEST = tuple(operator.latest for operator in OPERATORS.values())

MARKET_SETS: dict[str, tuple[str, ...]] = {
    "The paper's 2022 rules": SEVEN,
    "Latest known rules": LATEST,
    OWN_SIZE: LATEST,
    "2007": ("miso-2007", "caiso-2007", "nyiso-2007", "pjm-2007", "isone-2007"),
    "ERCOT over time": (
        "ercot-2013",
        "ercot-2018",
        "ercot-2019",
        "ercot-2020",
        "ercot",
        "ercot-2023",
        "ercot-2026",
    ),
    "PJM against its 2019 proposal": ("pjm", "pjm-2019-proposal"),
    **GROUPS,
}

LEADING_SETS = tuple(MARKET_SETS)[:3]
"""Those on Compare's first screen. The other presets are in a menu."""


def requirements_of(market_set: str) -> str:
    """The value of the key `requirements` that goes with one of `MARKET_SETS`."""
    return "own" if market_set == OWN_SIZE else "test"


def equal_steps(axis_mw: float, count: int) -> tuple[float, ...]:
    """Edges that cut the axis into `count` steps of one size."""
    return tuple(float(f"{axis_mw * number / count:.6g}") for number in range(1, count))
