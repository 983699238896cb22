"""Which of the scenario's keys move a market, found by changing each in turn and building the market again.

A new rule set therefore needs no entry here, whichever keys or derived properties it reads. The trials
start from the base case with the scenario's switches, so that dragging a slider repeats none of them. They
choose which controls and hints are shown; no computed number may rest on them.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from ordc.caching import cached_property
from ordc.curves.curve import Curve
from ordc.curves.tree import Market, Requirement
from ordc.errors import InputError
from ordc.keys.group import kinds_of
from ordc.keys.kinds import Choice, Kind, Levels, Number, Switch
from ordc.markets import RULE_SETS
from ordc.scenario import Scenario

Rules = Callable[[Scenario], Market] | Market
"""A built-in rule set, or a design."""
Switches = tuple[tuple[str, Any], ...]

ENABLING_VALUES: dict[str, Any] = {
    "common_first_step": True,
    "common_steps": True,
    "flexiramp": True,
    "outage_rate": Scenario().outage_rate,
}
"""Keys that leave others with no effect while they are off or 0, each with a value that turns it on."""

_ALWAYS_USED = {"load_mw", "capacity_mw", "common_steps", "common_first_step"}
_TRIAL_FACTOR = 0.87  # not round, so that a changed number is unlikely to land on another key's value
_MAX_POINTS_TRIED = 40


def keys_used(market: Market, system: Scenario) -> set[str]:
    """The keys that change this market's requirements or premium, and those of the axis and Cases 1 and 2."""
    return _ALWAYS_USED | influence(rules_of(market.id, system), switches_of(system)).keys_used


def rules_of(market_id: str, system: Scenario) -> Rules:
    """The scenario's design with this id, shortened for the trials, or else the built-in rule set."""
    for design in system.designs:
        if design.id == market_id:
            if design.origin:
                return _short_copy(design)
            return replace(system.market(market_id), requirements=_shortened(design.requirements))
    return RULE_SETS[market_id]


@dataclass(frozen=True)
class _Copy:
    """A design that began as a rule set, and so may follow some of the scenario's keys."""

    design: Market

    def __call__(self, system: Scenario) -> Market:
        return system.model_copy(update={"designs": (self.design,)}).market(self.design.id)


@lru_cache(maxsize=8)
def _short_copy(design: Market) -> _Copy:
    return _Copy(replace(design, requirements=_shortened(design.requirements)))


def switches_of(system: Scenario) -> Switches:
    """The part of a scenario that decides which other keys have an effect."""
    enabled = {key: getattr(system, key) and value for key, value in ENABLING_VALUES.items()}
    others = ("step_sloped", "requirements", "miso_short_term_nested")
    return (*enabled.items(), *((key, getattr(system, key)) for key in others))


class Influence:
    """The trials of one market under one set of switches. Each is run when first asked for."""

    def __init__(self, rules: Rules, switches: Switches) -> None:
        self._rules = rules
        self._base, self._trials = _trials(switches)
        self.market = self._build(self._base)
        self._outcome = self._outcome_of(self._base)
        self._moves_premium: dict[str, bool] = {}

    def moves_premium(self, key: str) -> bool:
        """Whether a small change of this key changes the premium."""
        if key not in self._moves_premium:
            trial = self._trials[key][0]
            self._moves_premium[key] = self._build(trial).premium(trial) != self._outcome[-1]
        return self._moves_premium[key]

    @cached_property
    def keys_used(self) -> set[str]:
        """The keys that can change the requirements or their sum, even where a cap hides the change."""
        return {key for key, trials in self._trials.items() if any(map(self._differs, trials))}

    def _differs(self, trial: Scenario) -> bool:
        try:
            return self._outcome_of(trial) != self._outcome
        except InputError:  # the key took one of the market's figures past a limit
            return True

    def _outcome_of(self, system: Scenario) -> tuple[object, ...]:
        """All that Explain shows: the rules, the losses behind slopes, each stage and, last, the premium."""
        market = self._build(system)
        losses = [part.slope.loss(system) for _, part in market.walk() if part.slope]
        return market, market.in_force(system), losses, *market.stages(system)

    def _build(self, system: Scenario) -> Market:
        return self._rules if isinstance(self._rules, Market) else self._rules(system)


influence = lru_cache(maxsize=256)(Influence)


@lru_cache(maxsize=64)
def _trials(switches: Switches) -> tuple[Scenario, dict[str, list[Scenario]]]:
    """The base case with these switches and, by key, copies of it with that key changed."""
    base = Scenario(**dict(switches))
    trials: dict[str, list[Scenario]] = {}
    for key, kind in kinds_of(Scenario).items():
        for value in _other_values(kind, getattr(base, key)):
            with suppress(InputError):  # a load above the capacity
                trial = base.replace(**{key: value})
                trials.setdefault(key, []).append(trial)
    return base, trials


def _other_values(kind: Kind, value: Any) -> list[Any]:
    """A small change first. A number also goes to its limits, since a rule may apply only far from here."""
    if isinstance(kind, Switch):
        return [not value]
    if isinstance(kind, Choice):
        return [option for option in kind.options if option != value]
    if isinstance(kind, Levels):
        return [[level * _TRIAL_FACTOR for level in value]]
    if isinstance(kind, Number):
        instead_of_zero = (kind.slider[1] if kind.slider else kind.high) / 4
        return [(value or 0) * _TRIAL_FACTOR or instead_of_zero, kind.low, kind.high]
    return []


def _shortened(requirements: Iterable[Requirement]) -> tuple[Requirement, ...]:
    """The tree with few points in each curve, so that the trials of a large design are quick."""
    return tuple(
        replace(part, counts=_shortened(part.counts), steps=_coarse(part.steps)) for part in requirements
    )


def _coarse(curve: Curve) -> Curve:
    """A long curve as a few steps that lie under it, so that a slope above the curve stays above them."""
    if len(curve.mw) <= _MAX_POINTS_TRIED:
        return curve
    points = list(zip(curve.mw, curve.price, strict=True))
    return Curve.from_steps([*points[: -2 : len(points) // _MAX_POINTS_TRIED], *points[-2:]])
