"""Which changed keys have no effect on a back cast, found by running it again without each of them."""

from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from ordc.backcast.totals import Totals
from ordc.errors import InputError
from ordc.keys.group import KeyGroup

if TYPE_CHECKING:
    from ordc.backcast.replay import Backcast

_Keys = TypeVar("_Keys", bound=KeyGroup)

_BATTERY_KEYS = ("battery_hours", "battery_efficiency", "energy_cost")
"""The keys that can move a battery's margin and no other total. The battery is slow, so others skip it."""


def idle_keys(result: "Backcast") -> tuple[str, ...]:
    """The scenario's and the back cast's changed keys that each leave every market's totals as they are."""
    keys = [*result.scenario.assumptions(), *result.options.changes()]
    return tuple(key for key in keys if not _has_effect(result, key))


def _has_effect(result: "Backcast", key: str) -> bool:
    if key == "battery_hours":
        return True
    try:
        scenario, options = _without(result.scenario, key), _without(result.options, key)
        if key not in _BATTERY_KEYS:
            options = _without(options, "battery_hours")
        other = replace(result, history=result.whole_history, scenario=scenario, options=options)
    except InputError:  # the other keys are valid only with this one, as a load needs its capacity
        return True

    def differs(mine: Totals, theirs: Totals) -> bool:
        return theirs != (mine if key in _BATTERY_KEYS else replace(mine, battery_net_margin=None))

    if len(other.history) != len(result.history) or other.rows.keys() != result.rows.keys():
        return True
    return any(
        differs(mine.totals_of(name), theirs.totals_of(name))
        for (mine, _), (theirs, _) in zip(result.cases(), other.cases(), strict=True)
        for name in result.rows
    )


def _without(keys: _Keys, key: str) -> _Keys:
    changes = keys.changes()
    return type(keys)(**{name: changes[name] for name in changes if name != key}) if key in changes else keys
