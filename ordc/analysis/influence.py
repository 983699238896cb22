"""Which keys a market's curve is built from."""

from typing import Any, cast

from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.markets import RULE_SETS
from ordc.scenario import Scenario


class _Watched:
    """Stands in for a scenario, and notes which keys are read."""

    def __init__(self, system: Scenario) -> None:
        self._system = system
        self.read: set[str] = set()

    def __getattr__(self, key: str) -> Any:
        self.read.add(key)
        return getattr(self._system, key)


def traced(market: Market, system: Scenario) -> tuple[Curve, set[str]]:
    """A market's premium, and the keys that were read to build it."""
    watched = _Watched(system)
    stand_in = cast(Scenario, watched)
    if market not in system.designs:
        RULE_SETS[market.id](stand_in)
    premium = market.premium(stand_in)
    if not any(requirement.flexiramp for _, requirement in market.walk()):
        watched.read.discard("flexiramp")
    if not market.sloped:
        watched.read.discard("step_sloped")
    return premium, watched.read - {"axis_mw"} | {"load_mw", "capacity_mw"}


def keys_used(market: Market, system: Scenario) -> set[str]:
    """The scenario's keys that this market's curve is built from. No other key can move it."""
    return traced(market, system)[1]
