"""Which markets each assumption moves. It is found by trying, so a new market needs no entry here."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ordc.analysis.influence import traced
from ordc.curves.tree import Market, Requirement
from ordc.keys.group import kinds_of
from ordc.keys.kinds import Choice, Levels, Number, Switch
from ordc.markets import RULE_SETS, SEVEN
from ordc.scenario import Scenario
from ordc.text import join_words

Switches = tuple[tuple[str, Any], ...]

_KINDS = kinds_of(Scenario)
_NEEDS = {  # each of these can leave other keys with nothing to do
    "common_first_step": (True, "the common first step is off"),
    "common_steps": (True, "common steps are off"),
    "flexiramp": (True, "flexiramp is off"),
    "outage_rate": (Scenario().outage_rate, "the outage rate is 0"),
}


def hints(system: Scenario) -> dict[str, str]:
    """By key: whom it affects among the compared markets, or why it changes nothing."""
    switches = {key: getattr(system, key) and needed for key, (needed, _) in _NEEDS.items()}
    own = {mine.id: replace(mine, requirements=_outline(mine.requirements)) for mine in system.designs}
    markets = tuple(own.get(name, name) for name in system.market_ids)
    return _hints(markets, (*switches.items(), ("step_sloped", system.step_sloped)))


@lru_cache(maxsize=16)
def _hints(markets: tuple[Market | str, ...], switches: Switches) -> dict[str, str]:
    said = {"capacity_mw": "Capacity less load is the length of the axis."}
    for key in _KINDS.keys() - {"markets", "designs_off", *said}:
        if moved := _moved(key, markets, switches):
            everyone = len(moved) == len(markets) > 2
            dated = [f"{name} 2022" if _has_namesakes(name, markets) else name for name in moved]
            said[key] = f"Affects {'every market' if everyone else _listed(dated)}."
            continue
        for switch, (needed, reason) in _NEEDS.items():
            if _moved(key, markets, tuple((dict(switches) | {switch: needed}).items())):
                said[key] = f"No effect while {reason}."
                break
        else:
            others = _moved(key, SEVEN, ()) or _moved(key, ["ercot-2013"], ())
            whose = f"; it is for {_listed(others)}" if others else ""
            said[key] = f"No effect on the compared markets{whose}."
    if said["voll"].startswith("No effect while"):
        said["voll"] = "No effect here: it sets only ERCOT's 2022 curve and Case 1."
    return said


def _has_namesakes(name: str, markets: tuple[Market | str, ...]) -> bool:
    """Whether this is an operator's bare name, and its other rule sets are compared too."""
    prefix = f"{name.lower().replace('-', '')}-"
    return any(isinstance(other, str) and other.startswith(prefix) for other in markets)


def _moved(key: str, markets: Iterable[Market | str], switches: Switches) -> list[str]:
    found = (_keys_that_move(market, switches) for market in markets)
    return [name for name, keys in found if key in keys]


@lru_cache(maxsize=256)
def _rule_set_keys(name: str, switches: Switches) -> tuple[str, frozenset[str]]:
    (base, trials), rules = _trials(switches), RULE_SETS[name]
    premium = rules(base).premium(base)
    return rules(base).name, frozenset(key for key, other in trials if rules(other).premium(other) != premium)


def _keys_that_move(market: Market | str, switches: Switches) -> tuple[str, frozenset[str]]:
    return _rule_set_keys(market, switches) if isinstance(market, str) else _design_keys(market, switches)


@lru_cache(maxsize=64)
def _design_keys(design: Market, switches: Switches) -> tuple[str, frozenset[str]]:
    base, trials = _trials(switches)
    premium, read = traced(design, base.replace(designs=[design]))
    moved = (key for key, other in trials if key in read and design.premium(other) != premium)
    return design.name, frozenset(moved)


def _outline(requirements: Iterable[Requirement]) -> tuple[Requirement, ...]:
    """The tree with each long staircase as its last step alone. It answers to the same keys, far faster."""
    return tuple(
        replace(
            part,
            counts=_outline(part.counts),
            steps=part.steps if len(part.steps.mw) <= 20 else part.steps.capped(part.steps.price[-2]),
        )
        for part in requirements
    )


@lru_cache(maxsize=64)
def _trials(switches: Switches) -> tuple[Scenario, list[tuple[str, Scenario]]]:
    """The base case with these switches, and a copy with each key changed in turn."""
    base = Scenario(**dict(switches))
    trials = []
    for key, kind in _KINDS.items():
        now = getattr(base, key)
        if isinstance(kind, Switch):
            trials.append((key, base.replace(**{key: not now})))
        elif isinstance(kind, Choice):
            trials.append((key, base.replace(**{key: next(word for word in kind.options if word != now)})))
        elif isinstance(kind, Levels):
            trials.append((key, base.replace(**{key: [edge * 0.87 for edge in now]})))
        elif isinstance(kind, Number) and kind.slider:
            trials.append((key, base.replace(**{key: now * 0.87 or kind.slider[1] / 4})))
    return base, trials


def _listed(names: list[str]) -> str:
    shown = names if len(names) <= 6 else [*names[:4], f"{len(names) - 4} more"]
    return join_words(shown)
