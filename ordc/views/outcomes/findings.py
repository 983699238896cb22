"""What a year's outcomes show, in sentences that are true for any scenario. None ends in a full stop."""

from collections.abc import Callable, Mapping
from functools import lru_cache

from ordc.adequacy.outcome import STANDARD_HOURS, Outcome
from ordc.adequacy.results import Outcomes
from ordc.text import join_words
from ordc.views.compare.findings import distinct_names
from ordc.views.outcomes.rounding import hours, margin, money, rough

_MAX_NAMED = 2


@lru_cache(maxsize=2)
def names_in(result: Outcomes) -> dict[Outcome, str]:
    """The name of each row, in order. An edited market's original stands before it."""
    labels = distinct_names({name: outcome.market for name, outcome in result.markets.items()})
    names = {}
    for name, outcome in result.markets.items():
        if original := result.originals.get(name):
            names[original] = original.market.name
        names[outcome] = labels[name]
    return names


def headline(result: Outcomes) -> str:
    """What the curves cost and whether they pay for a plant or, with a proposal, what it would change."""
    start, names = f"With {margin(result.reserve_margin)} spare capacity", names_in(result)
    if result.reserve_margin < 0:
        start = f"With capacity {margin(-result.reserve_margin)} short of the peak"
    proposals = {result.markets[name]: other for name, other in result.against.items()}
    if len(proposals) == 1:
        ((new, old),) = proposals.items()
        return f"{start}, {names[new]} {cost_change(new, old, names[old])}"
    if proposals:
        more = {
            names[new]: new.household_per_month - old.household_per_month for new, old in proposals.items()
        }
        others = {names[old] for old in proposals.values()}
        against = "their originals" if len(others) > 1 else others.pop()
        return f"{start}, a household would pay {_span(more, _a_month_more)} a month than under {against}"
    costs = {names[outcome]: outcome.household_per_month for outcome in result.markets.values()}
    return (
        f"{start}, shortage premiums cost a household {_span(costs, money, False)} a month, {_payers(result)}"
    )


def cost_change(new: Outcome, old: Outcome, old_name: str) -> str:
    """Such as "costs consumers $310 million a year (39%) more than PJM"."""
    more = new.cost_to_load - old.cost_to_load
    if abs(more) <= 1e-9 * old.cost_to_load:
        return f"costs consumers the same as {old_name}"
    share = f" ({rough(100 * abs(more) / old.cost_to_load)}%)" if abs(more) < 10 * old.cost_to_load else ""
    return f"costs consumers {money(more)} a year{share} {'more' if more > 0 else 'less'} than {old_name}"


def _a_month_more(change: float) -> str:
    return f"{money(change)} {'less' if change < 0 else 'more'}"


def _span(values: Mapping[str, float], show: Callable[[float], str], named: bool = True) -> str:
    """The lowest and the highest of some markets' values, or the one value if they read the same."""
    low, high = min(values, key=values.__getitem__), max(values, key=values.__getitem__)
    ends = show(values[low]), show(values[high])
    if ends[0] == ends[1]:
        return ends[0]
    return f"from {ends[0]} ({low}) to {ends[1]} ({high})" if named else " to ".join(ends)


def _payers(result: Outcomes) -> str:
    names, count = names_in(result), len(result.markets)
    paying = [names[outcome] for outcome in result.markets.values() if not outcome.missing_per_kw_year]
    if count == 1:
        return "and pay for a new plant" if paying else "and do not pay for a new plant"
    if len(paying) in (0, count):
        return f"and pay for a new plant under {'all' if paying else 'none'} of these rules"
    if len(paying) > _MAX_NAMED:
        return f"and pay for a new plant under {len(paying)} of these {count} rules"
    return f"and pay for a new plant only under {join_words(paying)}"


def reliability(result: Outcomes) -> str:
    """Lost load at the chosen margin, which no curve changes."""
    names = names_in(result)
    lost = _span({names[each]: each.loss_of_load_hours for each in result.markets.values()}, hours)
    said = f"At a margin of {margin(result.reserve_margin)}, lost load in a mean year is {lost}"
    if len(result.studies) > 1:
        return said
    unserved = rough(result.studies[0].year.unserved_mwh)
    return f"{said} and {unserved} MWh, whatever the curve"


def at_break_even(result: Outcomes) -> str:
    """Cost and lost load once investment has responded, and the margin that the standard needs."""
    names = names_in(result)
    even = [each for each in result.markets.values() if each.breaks_even == "yes"]
    said = "No curve here has a break-even margin"
    if even:
        lost = _span({names[each]: each.break_even_loss_of_load_hours or 0 for each in even}, hours)
        costs = _span({names[each]: each.break_even_cost_to_load or 0 for each in even}, money, False)
        cost = f"the premiums cost {costs} a year, and " if len(result.studies) == 1 else ""
        said = f"If investors build until a new plant just pays, {cost}lost load is {lost} a year"
    needed = {str(number): s.standard_margin for number, s in enumerate(result.studies) if s.standard_margin}
    needs = f", and needs a margin of {_span(needed, margin, False)}" if needed else ""
    return f"{said}. The usual standard is {STANDARD_HOURS} hours{needs}"


def hours_priced(result: Outcomes) -> str:
    names = names_in(result)
    priced = _span({names[each]: each.hours_priced for each in result.markets.values()}, hours)
    return f"At a margin of {margin(result.reserve_margin)}, the time with a premium is {priced} a year"
