"""What a comparison shows, in sentences that are true for any scenario."""

from collections import Counter
from collections.abc import Mapping

from ordc.analysis.presets import MARKET_SETS
from ordc.comparison import Comparison
from ordc.curves.tree import Market
from ordc.markets import SEVEN
from ordc.scenario import Scenario
from ordc.text import dollars, gigawatts, join_words, megawatts
from ordc.views import captions

_MAX_NAMED = 2
"""More markets than this at one price are counted, and not named."""
_MAX_LETTERS = 36
WHOLE_DOLLARS_FROM = 100
_CLOSE = 1.01
"""Prices nearer than this ratio keep their cents, which may be all that tells them apart."""


def market_names(result: Comparison) -> dict[str, str]:
    return distinct_names(result.markets)


def distinct_names(markets: Mapping[str, Market]) -> dict[str, str]:
    """Each market's name by id, such that no two are alike.

    The 2022 rules get their year beside the same operator's other rule sets, and namesakes get their id.
    """
    built_in = {name: market for name, market in markets.items() if market.source.mark != "design"}
    dated = {market.operator for name, market in built_in.items() if name not in SEVEN} & built_in.keys()
    names = {name: f"{m.name} 2022" if name in dated else m.name for name, m in markets.items()}
    uses = Counter(names.values())
    return {name: text if uses[text] == 1 else f"{text} ({name})" for name, text in names.items()}


def baseline_words(baseline: Comparison) -> str:
    """A pinned baseline's markets and changed assumptions. Only the paper's own is "the base case"."""
    system, changes = baseline.scenario, "; ".join(captions.changed(baseline.scenario))
    markets = join_words(list(market_names(baseline).values()))
    if all(market.source.mark != "design" for market in baseline.markets.values()):
        ids = set(system.market_ids)
        if ids == set(SEVEN) and not changes:
            return "the base case"
        markets = next((f"“{name}”" for name, members in MARKET_SETS.items() if set(members) == ids), markets)
    return f"{markets}, with {changes or 'no assumption changed'}"


def last_step(system: Scenario) -> str:
    """A clause on how far the last common step runs, which its list of edges does not show."""
    start_mw = max((edge for edge in system.step_edges_mw if edge < system.axis_mw), default=0)
    end = f"the end of the axis, {gigawatts(system.axis_mw)}"
    return f"the last common step runs from {megawatts(start_mw)} to {end}"


def last_step_hint(system: Scenario) -> str:
    """A sentence on how far the last common step runs."""
    clause = last_step(system)
    return f"{clause[0].upper()}{clause[1:]}."


def headline(result: Comparison, at_mw: float) -> str:
    """Say whose rules pay most and least at one reserve level, and by what factor.

    Parameters
    ----------
    result : Comparison
        The markets' curves. Their prices are compared to the cent.
    at_mw : float
        The reserve, MW. No curve is known past the end of the axis, so a larger reserve is read there.

    Returns
    -------
    str
        One sentence of plain text, without a full stop.

    Examples
    --------
    >>> from ordc import Scenario, compare
    >>> headline(compare(Scenario(markets="pjm")), 2000)
    "At 2,000 MW of reserve, PJM's rules pay $850/MWh"
    """
    reserve_mw = float(min(at_mw, result.scenario.axis_mw))
    where = f"At {megawatts(reserve_mw)} of reserve,"
    if at_mw > reserve_mw:
        where += " where the axis ends,"
    return most_and_least(result, where, {name: curve(reserve_mw) for name, curve in result.curves.items()})


def most_and_least(result: Comparison, where: str, exact: Mapping[str, float]) -> str:
    """A sentence that starts with `where`, on the highest and the lowest of these prices by market id."""
    prices = {name: round(price, 2) for name, price in exact.items()}
    high, low = max(prices.values()), min(prices.values())
    most, least = ([name for name in prices if prices[name] == price] for price in (high, low))
    nothing = "under a cent" if any(exact[name] for name in least) else "nothing"
    is_close = high < _CLOSE * low
    top = f"{money(high, is_close)}/MWh"
    if high == low:
        return f"{where} {subject(result, most)} {pay(result, most)} {top if high else nothing}"
    first, last = f"{where} {subject(result, most)} {pay(result, most)}", subject(result, least, most)
    if not low:
        return f"{first} the most, {top}, while {last} {pay(result, least)} {nothing}"
    return f"{first} {top}, {_gap(high / low)} {last} ({money(low, is_close)})"


def money(price: float, with_cents: bool = False) -> str:
    """A price for a headline, where a large one is rounded to the dollar."""
    return dollars(price if price < WHOLE_DOLLARS_FROM or with_cents else round(price))


def _gap(ratio: float) -> str:
    """How much higher one price is, to two digits, as the words between the two markets."""
    if ratio < _CLOSE:
        return "just more than"
    if ratio < 1.95:
        return f"{ratio - 1:.0%} more than"
    return f"{float(f'{ratio:.2g}'):,.12g} times as much as"


def _is_design(result: Comparison, name: str) -> bool:
    return result.markets[name].source.mark == "design"


def pay(result: Comparison, ids: list[str]) -> str:
    """The verb that agrees with `subject`."""
    return "pays" if len(ids) == 1 and _is_design(result, ids[0]) else "pay"


def subject(result: Comparison, ids: list[str], earlier: list[str] | None = None) -> str:
    """These markets in a sentence. It is an operator's rules that pay here, and not the operator.

    `earlier` are the markets that the sentence has named before, after which "PJM's" needs no "rules".
    """
    if len(ids) > _MAX_NAMED:
        if len(ids) == len(result.markets):
            return f"all {len(ids)} rule sets"
        return (
            f"{len(ids)} other rule sets" if earlier else f"{len(ids)} of the {len(result.markets)} rule sets"
        )
    names = market_names(result)
    designs = [
        names[name] if result.markets[name].is_edit else f"“{_shortened(names[name])}”"
        for name in ids
        if _is_design(result, name)
    ]
    owners = [_possessive(names[name]) for name in ids if not _is_design(result, name)]
    if not owners:
        return join_words(designs)
    said_rules = bool(earlier) and subject(result, earlier or []).endswith("rules")
    is_clear = said_rules and all(owner.endswith("'s") for owner in owners)
    return join_words([*designs, join_words(owners) + ("" if is_clear else " rules")])


def _possessive(name: str) -> str:
    """A rule set's name, such as "PJM 2026", as "PJM's 2026"."""
    operator, _, version = name.partition(" ")
    if version and not version[0].isdigit():
        return f"the {name}'s"
    return f"{operator}'s {version.replace('proposal', 'proposed')}".strip()


def _shortened(name: str) -> str:
    """A long name without its middle, since its end may say that it is a design."""
    half = _MAX_LETTERS // 2
    return name if len(name) <= _MAX_LETTERS else f"{name[:half]}…{name[-half:]}"
