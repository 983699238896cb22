"""What the table of steps and the chart's handles do, on Design and on Compare."""

import math
from collections.abc import Callable, Collection

from callbacks.framework.page import ActionHandler, ActionResult, Event
from ordc.curves.seasons import GROUPS, SeasonalErrors, chosen_group
from ordc.curves.tree import Market
from ordc.designs import edits, limits
from ordc.designs.season_tables import read_season_table
from ordc.errors import InputError, quoted
from ordc.markets.ercot_reserve_error import reserve_errors
from ordc.text import dollars
from ordc.views import voll
from ordc.views.design import drafts, dragging
from ordc.views.design.voll_edits import as_new_voll
from ordc.views.link import Link

_DESIGN_FIELDS = ("cap", "cap_kind", "sloped")
_REQUIREMENT_FIELDS = ("name", "counts_toward", "flexiramp", "slope", *limits.SLOPE_KINDS)


def _requirement_name(market: Market, position: str) -> str:
    """The name of the requirement at a position in `Market.walk`, which is how the editor refers to it."""
    names = {str(number): part.name for number, (_, part) in enumerate(market.walk())}
    if position not in names:
        raise InputError(f"{quoted(market.name)} has no such requirement. It may have been removed.")
    return names[position]


def _steps(market: Market, name: str) -> list[edits.Step]:
    return next(edits.steps_of(part.steps) for _, part in market.walk() if part.name == name)


def _step_of(market: Market, arg: str) -> tuple[str, int]:
    """A requirement's name and a step's index, from `<requirement's position> <step's index>`."""
    position, _, index = arg.partition(" ")
    name = _requirement_name(market, position)
    if index not in map(str, range(len(_steps(market, name)))):
        raise InputError(f"{quoted(name)} has no such step. It may have been removed.")
    return name, int(index)


def _field(key: str, fields: Collection[str]) -> str:
    if key not in fields:
        raise InputError(f"The editor has no field {quoted(key)}. Reload the page.")
    return key


def _set_value(market: Market, event: Event) -> Market:
    return edits.set_value(market, _field(event.arg, _DESIGN_FIELDS), event.value)


def _set_requirement(market: Market, event: Event) -> Market:
    position, _, key = event.arg.partition(" ")
    name = _requirement_name(market, position)
    return edits.set_requirement(market, name, _field(key, _REQUIREMENT_FIELDS), event.value)


def _set_group_error(market: Market, event: Event) -> Market:
    position, number, key = [*event.arg.split(" "), "", ""][:3]
    groups = {str(number): group for number, group in enumerate(GROUPS)}
    name, group = _requirement_name(market, position), groups[_field(number, groups)]
    return edits.set_group_error(market, name, group, _field(key, ("mean_mw", "sd_mw")), event.value)


def _table_action(table: Callable[[Event], SeasonalErrors | None]) -> ActionHandler:
    """An action that gives the requirement at `arg` a table of 24 errors, unless there is none."""

    def change(market: Market, event: Event) -> Market:
        name, new = _requirement_name(market, event.arg), table(event)
        return edits.set_error_table(market, name, new) if new else market

    return _edit_action(change)


def _drop_table(link: Link, event: Event) -> ActionResult:
    """Keep the error of the scenario's season and hours, for the whole year."""
    market = drafts.chosen(link)
    name = _requirement_name(market, event.arg)
    slope = next(part.slope for _, part in market.walk() if part.name == name)
    if not slope or not slope.by_season:
        return ActionResult(link)
    return _with_edited(
        link, edits.set_error_table(market, name, slope.by_season[chosen_group(link.scenario)])
    )


def _set_step(link: Link, event: Event) -> ActionResult:
    market, (step, _, key) = drafts.chosen(link), event.arg.rpartition(" ")
    name, index = _step_of(market, step)
    changed = edits.set_step(market, name, index, _field(key, edits.Step._fields), event.value)
    before, steps, said = _steps(market, name), _steps(changed, name), ""
    if len(steps) < len(before):
        is_joined = len(steps) > 0 and steps[-1].up_to_mw >= before[index].up_to_mw
        result = (
            "has the price of the step beside it, so the two are now one" if is_joined else "pays nothing"
        )
        said = f"Step {index + 1} of {name} {result}. Undo brings it back."
    return _with_edited(link, changed, said)


def _edit_action(change: Callable[[Market, Event], Market]) -> ActionHandler:
    """An action that changes the chosen market."""
    return lambda link, event: _with_edited(link, change(drafts.chosen(link), event))


def _with_edited(link: Link, changed: Market, said: str = "") -> ActionResult:
    market = drafts.chosen(link)
    if drafts.rules_in(changed) == drafts.rules_in(market):
        return ActionResult(link)
    if after := as_new_voll(link, changed):
        price = dollars(after.value(voll.key_of(market)))
        return ActionResult(
            after, f"This sets the VOLL control to {price}, and with it {voll.what_it_moves(market)}."
        )
    after = drafts.with_changed(link, changed)
    if market.id not in link.scenario.market_ids and market.id in after.scenario.market_ids:
        said = f"{drafts.chosen(after).name} now counts among the compared markets. {said}".strip()
    return ActionResult(after, said)


def _numbers(text: str, count: int) -> list[float]:
    """The numbers that a handle sent."""
    try:
        numbers = [float(word) for word in text.split()]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        raise InputError(f"The handle's move was not understood; got {quoted(text)}. Reload the page.")
    return numbers


def _drag(link: Link, event: Event) -> ActionResult:
    """Move a handle. The value is the pointer's position and one pixel's size, or empty to cancel."""
    if not event.value:
        return ActionResult(link)
    return _with_edited(link, dragging.dragged(link, event.arg, *_numbers(event.value, 2)))


def _nudge(link: Link, event: Event) -> ActionResult:
    (presses,) = _numbers(event.value, 1)
    return _with_edited(link, dragging.nudged(link, event.arg, round(presses)))


def _restore(link: Link, event: Event) -> ActionResult:
    """Drop the edits of the rule set in `arg`."""
    if event.arg not in link.scenario.edited_ids:
        return ActionResult(link)
    after = drafts.with_restored(link, [event.arg])
    return ActionResult(
        after, f"Restored {after.scenario.market(event.arg).name}. Undo brings your edit back."
    )


def _keep_both(link: Link, event: Event) -> ActionResult:
    after = drafts.with_both(link)
    return ActionResult(
        after, f"Your edit is now a design, {drafts.chosen(after).name}, beside its original."
    )


ACTIONS: dict[str, ActionHandler] = {
    "restore": _restore,
    "keep-both": _keep_both,
    "value": _edit_action(_set_value),
    "add-requirement": _edit_action(lambda market, event: edits.add_requirement(market)),
    "remove-requirement": _edit_action(
        lambda market, event: edits.remove_requirement(market, _requirement_name(market, event.arg))
    ),
    "requirement": _edit_action(_set_requirement),
    "season": _edit_action(_set_group_error),
    "start-seasons": _table_action(lambda event: reserve_errors()),
    "open-seasons": _table_action(lambda event: read_season_table(event.data, event.value)),
    "paste-seasons": _table_action(
        lambda event: read_season_table(event.value) if event.value.strip() else None
    ),
    "drop-seasons": _drop_table,
    "step": _set_step,
    "drag": _drag,
    "nudge": _nudge,
    "add-step": _edit_action(
        lambda market, event: edits.add_step(market, _requirement_name(market, event.arg))
    ),
    "split-step": _edit_action(lambda market, event: edits.split_step(market, *_step_of(market, event.arg))),
    "remove-step": _edit_action(
        lambda market, event: edits.remove_step(market, *_step_of(market, event.arg))
    ),
}
"""Each acts on the market that the link's key `market` names."""
