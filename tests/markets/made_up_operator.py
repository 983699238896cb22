"""A made-up eighth operator. `test_eighth_operator.py` copies this file into `ordc/markets/`."""

from ordc.curves.tree import Market, Requirement, Source
from ordc.markets.building_blocks import SPINNING, TEN_MINUTE, flat, flat_penalties
from ordc.markets.own_size import Figure, OwnSize
from ordc.markets.rule_set import Operator, RuleSet, SizingRules, UnitRule, ZoneRule, Zoning


def rules(system):
    spinning = Requirement(SPINNING, flat(system.spinning_mw, price=400))
    ten_minute = Requirement(TEN_MINUTE, flat(system.ten_minute_mw, price=700), (spinning,))
    source = Source("A made-up tariff", "2030", "published")
    return Market("atlantis", "Atlantis", (ten_minute,), 1000, operator="atlantis", source=source)


OWN_MW = OwnSize(
    "Atlantis's own MW",
    (
        Figure(SPINNING, 600, "2030", "first-hand", "A made-up tariff"),
        Figure(TEN_MINUTE, 1200, "2030", "first-hand", "A made-up tariff"),
    ),
)
RULES = RuleSet(
    rules,
    OWN_MW,
    SizingRules({TEN_MINUTE: UnitRule(2, "Twice the largest unit", "Its tariff")}),
    Zoning("a made-up tariff", (ZoneRule("Island", "", 0.2, flat_penalties({SPINNING: 90})),)),
    product_caps={TEN_MINUTE: 650},
    regulation_down=lambda system, mw: flat(mw, price=33),
)
OPERATOR = Operator("atlantis", "Atlantis", "Mid-ocean", "#007a7a", {"atlantis": RULES})
