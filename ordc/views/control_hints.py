"""The hint under each control: which of the compared markets it affects, or why it affects none."""

from collections.abc import Iterable
from functools import lru_cache

from ordc.analysis.influence import ENABLING_VALUES, Rules, Switches, influence, rules_of, switches_of
from ordc.curves.tree import Market
from ordc.keys.group import kinds_of
from ordc.markets import RULE_SETS, SEVEN
from ordc.markets.rule_set import RuleSet
from ordc.notes import Note, topic_of
from ordc.scenario import Scenario
from ordc.text import join_words
from ordc.views import voll

WHILE_OFF = {
    "common_first_step": "No effect while the common first step is off.",
    "common_steps": "No effect while common steps are off.",
    "flexiramp": "No effect while flexiramp is off.",
    "outage_rate": "No effect while the outage rate is 0.",
}
"""The hint of a key that waits for one of `ENABLING_VALUES`."""

_NO_EFFECT = "no_effect"
_MAX_NAMES = 6
_NAMES_BEFORE_COUNT = 4


def hints(system: Scenario) -> dict[str, str]:
    """The hint for each of the scenario's keys."""
    return _hints(tuple(rules_of(name, system) for name in system.market_ids), switches_of(system))


def no_effect(words: str) -> Note:
    """A hint, for any page, that says why its control changes nothing in view. The control is then greyed."""
    return Note(words, topic=_NO_EFFECT)


def says_no_effect(hint: str) -> bool:
    return topic_of(hint) == _NO_EFFECT


@lru_cache(maxsize=16)
def _hints(compared: tuple[Rules, ...], switches: Switches) -> dict[str, str]:
    fixed = {"capacity_mw": "Capacity less load is the length of the axis."}
    keys = kinds_of(Scenario).keys() - {"markets", "designs_off", *fixed}
    return fixed | {key: _hint(key, compared, switches) for key in keys}


def _hint(key: str, compared: tuple[Rules, ...], switches: Switches) -> str:
    moved = _moved_by(key, compared, switches)
    if key in voll.KEYS and (words := _voll_hint(key, moved, compared, switches)):
        return words
    if moved:
        if len(moved) == len(compared) > 2:
            return "Affects every market."
        if len(moved) == len(compared) - 1 > _NAMES_BEFORE_COUNT:
            everyone = [influence(rules, switches).market for rules in compared]
            unmoved = [market for market in everyone if market not in moved]
            return f"Affects all but {_name_list(_dated_names(unmoved, compared, switches))}."
        return f"Affects {_name_list(_dated_names(moved, compared, switches))}."
    return no_effect(_why_no_effect(key, compared, switches))


def _voll_hint(key: str, moved: list[Market], compared: tuple[Rules, ...], switches: Switches) -> str:
    """Which of its own market's prices a VOLL key moves. Empty if it moves none."""
    markets = (influence(rules, switches).market for rules in compared)
    market = next((market for market in markets if voll.key_of(market) == key), None)
    if key == "voll" and dict(switches)["common_first_step"]:
        return "Also the price of the common first step, so it affects every market."
    if market is None:
        return ""
    (name,) = _dated_names([market], compared, switches)
    if moved:
        return f"Affects {voll.what_it_moves(market, name)}."
    if market.cap is not None and market.cap > market.stacked(Scenario(**dict(switches))).peak:
        return f"Affects {voll.what_it_moves(market, name)}: a low value cuts the curve's top."
    return ""


def _why_no_effect(key: str, compared: tuple[Rules, ...], switches: Switches) -> str:
    if dict(switches)["requirements"] == "own":
        on_test_system = tuple((dict(switches) | {"requirements": "test"}).items())
        if _moved_by(key, compared, on_test_system):
            return "No effect on the operators' own MW."
    for switch, value in ENABLING_VALUES.items():
        if _moved_by(key, compared, tuple((dict(switches) | {switch: value}).items())):
            if key == "voll":
                return "No effect here: it sets only ERCOT's 2022 curve and a common first step."
            return WHILE_OFF[switch]
    if key in voll.KEYS and all(influence(rules, switches).market.id != voll.KEYS[key] for rules in compared):
        return f"No effect on the compared markets; it is for {RULE_SETS[voll.KEYS[key]](Scenario()).name}."
    for ids in (SEVEN, ["ercot-2013"]):
        if others := _moved_by(key, [RULE_SETS[name] for name in ids], ()):
            names = _name_list([market.name for market in others])
            return f"No effect on the compared markets; it is for {names}."
    return "No effect on the compared markets."


def _moved_by(key: str, compared: Iterable[Rules], switches: Switches) -> list[Market]:
    found = (influence(rules, switches) for rules in compared)
    return [trials.market for trials in found if trials.moves_premium(key)]


def _dated_names(markets: list[Market], compared: tuple[Rules, ...], switches: Switches) -> list[str]:
    """The markets' names. The 2022 rules get their year if the operator's other rules are compared too."""
    built_in = [influence(rules, switches).market for rules in compared if isinstance(rules, RuleSet)]
    operators = {market.operator for market in built_in if market.id not in SEVEN}
    dated = {market.id for market in built_in if market.id in SEVEN and market.operator in operators}
    return [f"{market.name} 2022" if market.id in dated else market.name for market in markets]


def _name_list(names: list[str]) -> str:
    if len(names) > _MAX_NAMES:
        names = [*names[:_NAMES_BEFORE_COUNT], f"{len(names) - _NAMES_BEFORE_COUNT} more"]
    return join_words(names)
