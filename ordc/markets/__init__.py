"""The operators and their rule sets, by id. A rule set, called with a scenario, gives a market."""

from importlib import import_module

from ordc.curves.tree import Market
from ordc.markets.own_size import OwnSize
from ordc.markets.rule_set import Operator, RuleSet

_FILES = [
    "ercot",
    "miso",
    "spp",
    "caiso",
    "nyiso",
    "pjm",
    "isone",
]
"""Each is a module in this folder that defines `OPERATOR`. To add an operator, add its file here."""

OPERATORS: dict[str, Operator] = {
    operator.id: operator for operator in (import_module(f"{__name__}.{name}").OPERATOR for name in _FILES)
}

RULE_SETS: dict[str, RuleSet] = {name: operator.rule_sets[name] for name, operator in OPERATORS.items()} | {
    name: rule_set for operator in OPERATORS.values() for name, rule_set in operator.rule_sets.items()
}
"""The rule sets that bear their operator's id, and then the others."""

SEVEN = ("ercot", "miso", "spp", "caiso", "nyiso", "pjm", "isone")
"""The paper's markets. These ids will always mean the 2022 rules, so that links keep their meaning."""


def rule_set_of(market: Market) -> RuleSet | None:
    """The rule set that a market is, or was copied from. None for a design that was made from scratch."""
    return RULE_SETS.get(market.origin.rule_set) if market.origin else None


def operator_of(market: Market) -> Operator | None:
    """The operator of `rule_set_of(market)`. A design's own `operator` is only its colour."""
    name = market.origin.rule_set if market.origin else ""
    return next((operator for operator in OPERATORS.values() if name in operator.rule_sets), None)


def own_size_of(market: Market) -> OwnSize | None:
    """What a rule set or an edited market is drawn on with `requirements=own`. None for other designs."""
    rule_set = rule_set_of(market)
    return rule_set.own_size if rule_set and (market.source.mark != "design" or market.is_edit) else None
