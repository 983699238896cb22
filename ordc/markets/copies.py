"""Designs that began as a rule set: what the original was, and how the user's edits carry over when it moves.

A copy keeps its numbers, except those that its rule set takes from the energy cost. An edited market stands
in its rule set's place, so every number that the user has not changed follows the scenario.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ordc.curves.curve import MW_DIGITS, Curve, rows_of
from ordc.curves.limits import MAX_NOTE, SLOPE_KINDS
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Origin, Requirement, Source, with_origin
from ordc.keys.kinds import Number
from ordc.markets import RULE_SETS, rule_set_of
from ordc.markets.rule_set import RuleSet
from ordc.notes import joined
from ordc.units import MAX_MW

if TYPE_CHECKING:
    from ordc.scenario import Scenario

EDITED_SUFFIX = " (edited)"

_ERROR_KEYS = ("mean_mw", "sd_mw", "by_season")
_Value = TypeVar("_Value")


def as_design(market: Market) -> Market:
    """A rule set or an edited market as a design of its own, without the operator's colour and citations."""
    if market.source.mark == "design" and not market.is_edit:
        return with_origin(market, market.origin and recorded(market.origin))
    note = f"Started from {market.name.removesuffix(EDITED_SUFFIX)}."
    if market.source.own_size:
        note += f" Its MW, before any edit: {market.source.own_size}"
    origin = market.origin and replace(recorded(market.origin), follows=False)
    requirements = _without_citations(market.requirements)
    return replace(market, requirements=requirements, operator="", source=Source(note=note), origin=origin)


def as_edit(market: Market) -> Market:
    """A changed rule set, or a copy of one, as the design that takes that rule set's place in a scenario."""
    assert market.origin is not None
    name, origin = market.origin.rule_set, replace(recorded(market.origin), follows=True, fixed=False)
    requirements = _without_citations(market.requirements)
    return replace(
        market, id=name, name=name, requirements=requirements, operator="", source=Source(), origin=origin
    )


def _without_citations(requirements: Iterable[Requirement]) -> tuple[Requirement, ...]:
    return tuple(replace(part, source="", counts=_without_citations(part.counts)) for part in requirements)


def recorded(origin: Origin) -> Origin:
    """The origin as a design saves it: with the keys that moved the rule set, not a whole scenario."""
    if origin.system is None:
        return origin
    return replace(origin, keys=tuple(moving_keys(origin.rule_set, origin.system).items()), system=None)


def moving_keys(rule_set: str, system: Scenario) -> dict[str, Any]:
    """Those of the scenario's changed keys that the rule set's requirements and cap depend on."""
    build, keys = RULE_SETS[rule_set], system.assumptions()
    numbers = _numbers(build(system)) if keys else None
    for key in list(keys):
        others = {other: value for other, value in keys.items() if other != key}
        if _numbers(build(_base_case_with(others, system))) == numbers:
            keys = others
    return keys


def _numbers(market: Market) -> tuple[object, ...]:
    return market.requirements, market.cap


def _base_case_with(keys: Mapping[str, Any], system: Scenario) -> Scenario:
    return _base_case(type(system)).model_copy(update=keys)


@cache
def _base_case(scenario_type: type[Scenario]) -> Scenario:
    """`Scenario` imports this module, so its class arrives as an argument."""
    return scenario_type()


def scenario_behind(market: Market, system: Scenario) -> Scenario:
    """The scenario under which the market's rule set had the numbers that the market started from.

    Where that was never recorded, it is `system`, on the test system's MW.
    """
    origin = market.origin
    if origin is None or origin.fixed:
        return system.model_copy(update={"requirements": "test"})
    return origin.system or _base_case_with(dict(origin.keys), system)


def dispatch_rules(market: Market) -> RuleSet | None:
    """The rule set whose zones, caps and regulation down a market has. In format 1 that took its id."""
    is_lost = market.origin and market.origin.fixed and market.origin.rule_set != market.id
    return None if is_lost else rule_set_of(market)


def original_of(market: Market, system: Scenario) -> Market | None:
    """The rule set as the market started from it, so that all differences are edits. None if unknown."""
    rule_set = rule_set_of(market)
    if rule_set is None or (market.origin and market.origin.fixed):
        return None
    return rule_set(scenario_behind(market, system))


def in_scenario(design: Market, system: Scenario) -> Market:
    """A design with its numbers in this scenario. An edited market also gets its name and source."""
    old, origin = original_of(design, system), design.origin
    if old is None or origin is None:
        return design
    if not design.is_edit:
        then = scenario_behind(design, system)
        if then.energy_cost == system.energy_cost:
            return design
        now = then.model_copy(update={"energy_cost": system.energy_cost})
        return carried(design, old, RULE_SETS[origin.rule_set](now))
    new = RULE_SETS[origin.rule_set](system)
    cited = "; ".join(filter(None, (new.source.citation, new.source.dates)))
    note = joined(f"A user's edit of {new.name} ({cited}).", new.source.note)
    source = Source(note=note if len(note) <= MAX_NOTE else new.source.note, own_size=new.source.own_size)
    return replace(
        carried(design, old, new), name=new.name + EDITED_SUFFIX, operator=new.operator, source=source
    )


saved_in_scenario = lru_cache(maxsize=8)(in_scenario)
"""`in_scenario` for one of a scenario's own designs, which a redraw asks for many times.

Any other market's origin may hold a scenario, which a cache cannot see.
"""


def counterparts(design: Market, original: Market) -> dict[str, str]:
    """By the name of each of the design's requirements that began in `original`: its name there.

    A renamed requirement is known by its place, if the tree has kept its shape, or else by its MW.
    """
    mine, theirs = list(design.walk()), list(original.walk())
    my_names, their_names = ({part.name for _, part in tree} for tree in (mine, theirs))
    pairs = {part.name: part.name for _, part in mine if part.name in their_names}
    if [depth for depth, _ in mine] == [depth for depth, _ in theirs]:
        for (_, part), (_, other) in zip(mine, theirs, strict=True):
            if part.name not in their_names and other.name not in my_names:
                pairs[part.name] = other.name
        return pairs
    gone = {other.required_mw: other.name for _, other in theirs if other.name not in my_names}
    for _, part in mine:
        if part.name not in their_names and part.required_mw in gone:
            pairs[part.name] = gone.pop(part.required_mw)
    return pairs


def names_in(design: Market, system: Scenario) -> dict[str, str]:
    """By the name of each requirement of its rule set that a design still has: what the design calls it."""
    original = original_of(design, system)
    return {was: name for name, was in counterparts(design, original).items()} if original else {}


def carried(design: Market, old: Market, new: Market) -> Market:
    """The edits that turn `old` into `design`, made to `new`. Both are one rule set, in two scenarios.

    A price that the user changed stays. Changed MW keep their distance from the rule set's.
    """
    assert design.origin is not None and new.origin is not None
    origin = replace(design.origin, keys=(), system=new.origin.system)
    if _numbers(old) == _numbers(new):
        return with_origin(design, origin)
    cap = _unless_edited(design.cap, old.cap, new.cap)
    return replace(design, requirements=_carried_tree(design, old, new), cap=cap, origin=origin)


def _unless_edited(mine: _Value, old: _Value, new: _Value) -> _Value:
    return new if mine == old else mine


def _flat(market: Market) -> tuple[dict[str, Requirement], dict[str, str]]:
    """A market's requirements by name, and the name of the one that each counts toward."""
    parts = {part.name: part for _, part in market.walk()}
    parents = {child.name: part.name for part in parts.values() for child in part.counts}
    return parts, dict.fromkeys(parts, "") | parents


def _carried_tree(design: Market, old: Market, new: Market) -> tuple[Requirement, ...]:
    (parts, parents), (before, old_parents), (after, new_parents) = map(_flat, (design, old, new))
    began_as = counterparts(design, old)
    if parents == old_parents:  # the user has kept the nesting, so it follows too
        parents = parents | new_parents
        parts = {name: parts.get(name) or replace(part, source="") for name, part in after.items()} | parts
    left_out = set()
    for name, was in began_as.items():
        part, then = parts[name], before[was]
        if now := after.get(was):
            steps = _carried_steps(part.steps, then.steps, now.steps)
            parts[name] = replace(part, steps=steps, slope=_carried_slope(part.slope, then.slope, now.slope))
        elif (part.steps, part.slope) == (then.steps, then.slope):
            left_out.add(name)

    def children(parent: str) -> tuple[Requirement, ...]:
        built: list[Requirement] = []
        for name in (name for name in parts if parents[name] == parent):
            built += children(name) if name in left_out else [replace(parts[name], counts=children(name))]
        return tuple(built)

    return children("")


def is_redrawn(mine: Curve, old: Curve) -> bool:
    """Whether a sloping line gave way to steps that end elsewhere, as with flexiramp from a histogram."""
    return (rows_of(old)[0], rows_of(mine)[0]) == ("points", "steps") and mine.end_mw != old.end_mw


def _carried_steps(mine: Curve, old: Curve, new: Curve) -> Curve:
    if mine == old:
        return new
    if old == new or not old.peak or not mine.peak or is_redrawn(mine, old):
        return mine
    # Rule sets count their steps from the requirement inward, so the last steps are the ones that pair up.
    my_edges, old_edges, new_edges = (_distinct(curve.mw) for curve in (mine, old, new))
    moves = {then: now - then for then, now in zip(old_edges[::-1], new_edges[::-1] or [0.0], strict=False)}
    partners = dict(zip(my_edges, old_edges, strict=True)) if len(my_edges) == len(old_edges) else {}

    def moved(mw: float) -> float:
        near = partners.get(mw, mw)
        return mw and round(mw + moves[min(moves, key=lambda edge: abs(edge - near))], MW_DIGITS)

    old_prices, new_prices = _distinct(old.price), _distinct(new.price)
    prices = dict.fromkeys(old_prices, new.peak) | dict(zip(old_prices, new_prices, strict=False))
    if set(new_prices) <= set(old_prices) and new.end_mw != old.end_mw:  # only the MW have moved
        prices = {}
    mws = np.maximum.accumulate([moved(mw) for mw in mine.mw]).clip(0, MAX_MW)
    falling = np.minimum.accumulate([prices.get(price, price) for price in mine.price])
    return Curve.from_points(zip(mws.tolist(), falling.tolist(), strict=True))


def _distinct(values: Sequence[float]) -> list[float]:
    """The values above zero, each once, in rising order."""
    return sorted(set(values) - {0.0})


def _carried_slope(mine: Slope | None, old: Slope | None, new: Slope | None) -> Slope | None:
    if mine is None or old is None or new is None or mine == old:
        return _unless_edited(mine, old, new)
    my_values, old_values, new_values = (slope.arguments() for slope in (mine, old, new))
    values = {
        key: _unless_edited(value, old_values[key], new_values[key]) for key, value in my_values.items()
    }
    for key in ("minimum_mw", "until_mw", "shift"):
        kind, (edited, then, now) = SLOPE_KINDS[key], (getattr(s, key) for s in (mine, old, new))
        if isinstance(kind, Number) and None not in (edited, then, now) and edited != then:
            values[key] = min(max(round(edited + now - then, MW_DIGITS), kind.low), kind.high)
    if any(my_values[key] != old_values[key] for key in _ERROR_KEYS):  # the user's own error stays whole
        values |= {key: my_values[key] for key in (*_ERROR_KEYS, "shift")}
    if (mine.less_energy_cost, mine.offer_cap) != (old.less_energy_cost, old.offer_cap):
        values |= {"less_energy_cost": mine.less_energy_cost, "offer_cap": mine.offer_cap}
    return Slope(**values)
