"""The three frameworks of scarcity pricing in Mehrtash, Hobbs and Ela (2023), section 2.2."""

from ordc.curves.tree import Market
from ordc.markets import RULE_SETS, SEVEN, rule_set_of
from ordc.markets.building_blocks import EMERGENCY
from ordc.scenario import Scenario

ADDER = "Price adder"
WITH_FLEXIRAMP = "Co-optimized, with flexiramp"
WITHOUT_FLEXIRAMP = "Co-optimized, without flexiramp"
NO_DEMAND_CURVE = "Emergency pricing, with no demand curve"
"""The oldest rules, which are in none of the paper's groups."""


def framework_of(market: Market) -> str:
    """How a market's premium arises. A design with no origin is co-optimized, as Dispatch clears it."""
    rule_set, parts = rule_set_of(market), [part for _, part in market.walk()]
    if rule_set and rule_set.classification.is_adder:
        return ADDER
    if rule_set and [part.name for part in parts] == [EMERGENCY]:
        return NO_DEMAND_CURVE
    return WITH_FLEXIRAMP if any(part.flexiramp for part in parts) else WITHOUT_FLEXIRAMP


GROUPS = {
    framework: tuple(name for name in SEVEN if framework_of(RULE_SETS[name](Scenario())) == framework)
    for framework in (ADDER, WITH_FLEXIRAMP, WITHOUT_FLEXIRAMP)
}
"""The ids of the paper's markets in each of its frameworks."""
