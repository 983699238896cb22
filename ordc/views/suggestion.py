"""The market and reserve level on which the navigation opens a page, for a visitor who has chosen none.

The default market, ERCOT, has one requirement, and so no stack of prices to show.
"""

from ordc.markets import RULE_SETS
from ordc.scenario import Scenario
from ordc.text import exact

MARKET_PAGES = ("explain", "design", "dispatch")
"""The paths of the pages that look at one market."""

_PREFERRED_OPERATORS = ("pjm", "isone", "nyiso", "miso", "spp", "caiso")
_NESTED = [
    market.id
    for operator in _PREFERRED_OPERATORS
    for market in (rules(Scenario()) for rules in RULE_SETS.values())
    if market.operator == operator and any(requirement.counts for _, requirement in market.walk())
]
_SHARE_OF_SPINNING = 2 / 3
"""With spinning reserve short, so is every requirement that it counts toward, and their prices stack."""


def suggestion(system: Scenario) -> dict[str, str]:
    """The text of `market` and `at_mw`: a market, and a level of stress.

    The market is the last that was edited, or else a compared one that nests, or else PJM.
    """
    edited = [name for name in system.edited_ids if name in system.market_ids]
    market = edited[-1] if edited else next((name for name in _NESTED if name in system.markets), "pjm")
    spinning_mw = (Scenario() if system.requirements == "own" else system).spinning_mw
    level_mw = _SHARE_OF_SPINNING * min(spinning_mw, system.axis_mw)
    return {"market": market, "at_mw": exact(float(f"{level_mw:.2g}"))}
