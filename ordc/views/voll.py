"""Each market's value of lost load (VOLL): which key sets it, what that moves, and where it is fixed."""

from collections.abc import Iterable

from ordc.curves.tree import Market
from ordc.markets import RULE_SETS, rule_set_of
from ordc.markets.copies import EDITED_SUFFIX
from ordc.markets.rule_set import Voll
from ordc.scenario import Scenario
from ordc.text import dollars, join_words

KEYS = {rules.voll.key: name for name, rules in RULE_SETS.items() if rules.voll and rules.voll.key}
"""Each VOLL key, with the id of the rule set that it is for."""


def _voll_of(market: Market) -> Voll | None:
    rule_set = rule_set_of(market)
    return rule_set.voll if rule_set else None


def key_of(market: Market) -> str:
    """The key that sets this market's VOLL. Empty if there is none, as for a design, which keeps its own."""
    voll = _voll_of(market)
    return voll.key if voll and (market.is_edit or market.source.mark != "design") else ""


def keys_in_view(markets: Iterable[Market], system: Scenario) -> set[str]:
    """The keys that get a control. `voll` also prices a common first step, and stands in if there is none."""
    keys = set(map(key_of, markets)) - {""}
    return keys | {"voll"} if system.common_first_step or not keys else keys


def what_it_moves(market: Market, name: str = "") -> str:
    """Such as "MISO's cap, top step and sloping part", for a market with a key. `name` replaces its own."""
    voll = _voll_of(market)
    assert voll is not None
    return f"{(name or market.name).removesuffix(EDITED_SUFFIX)}'s {voll.moves}"


def fixed_note(markets: Iterable[Market]) -> str:
    """A sentence on the markets whose VOLL no key moves. It may be empty."""
    names: dict[float, list[str]] = {}
    for market in markets:
        slope = next((part.slope for _, part in market.walk() if part.slope), None)
        if slope and _voll_of(market) and not key_of(market) and market.id in RULE_SETS:
            names.setdefault(slope.voll, []).append(market.name)
    each = "; ".join(f"{dollars(voll)} in {join_words(these)}" for voll, these in names.items())
    return f"VOLL is fixed at {each}. Edit a market to change it." if names else ""
