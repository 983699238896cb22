"""The Design page: edit a market's requirements and steps, and compare the result with the other markets."""

import math
import re
from collections.abc import Callable, Collection

from callbacks import assumptions
from callbacks.framework.page import ActionHandler, ActionResult, Answer, Event, Page, market_options
from layouts import design as show
from layouts.components.nodes import Node
from layouts.components.own_size import no_index
from layouts.design_editor import editor
from layouts.design_handles import handles
from ordc.analysis.scorecard import score, scorecard
from ordc.comparison import cached_compare
from ordc.curves.tree import Market
from ordc.designs import edits, limits
from ordc.designs.files import designs_in
from ordc.designs.toml import to_toml
from ordc.errors import InputError, quoted
from ordc.text import file_stem
from ordc.views import blocks
from ordc.views.design import drafts, dragging
from ordc.views.link import Link

_DESIGN_FIELDS = ("cap", "sloped")
_REQUIREMENT_FIELDS = ("name", "counts_toward", "flexiramp", "slope", *limits.SLOPE_KINDS)


def answer(link: Link) -> Answer:
    system, market, is_design = link.scenario, drafts.chosen(link), drafts.is_design(link)
    result, controls = cached_compare(system), assumptions.controls(system)
    shown = system.market(market.id)
    table = scorecard({market.id: shown, **result.markets}.values(), system, result.curves)
    panels = {
        "market-list": controls.panels["market-list"],
        "index": _index(link, shown, is_design),
        "handles": handles(dragging.grips(link)),
        "drag-notes": show.drag_notes(shown, market.id in result.markets, dragging.notes(link)),
        "tools": show.tools(is_design, [system.market(design.id) for design in system.designs]),
        "editor": editor(market),
        "too-large": show.too_large(market) if _too_large(link) else None,
        "scorecard": show.scorecard(shown, score(market, system, result.curves.get(market.id)), table),
        "origin": show.origin(shown),
    }
    return Answer(
        charts={"overlay": "design-overlay"},
        panels=panels,
        hints={key: hint for key, hint in controls.hints.items() if key in show.ASSUMPTION_KEYS},
        options={"market": market_options(system)},
        notices=result.curve_notices,
    )


def _too_large(link: Link) -> bool:
    """Whether the designs are too long for the address bar, so that only the browser's tab holds them."""
    return bool(link.scenario.designs and re.search(r"(^|&)design=", link.address()[1]))


def _index(link: Link, market: Market, is_design: bool) -> Node:
    """The panel with the similarity index, and how far the chosen design moves it."""
    system = link.scenario
    result, without = cached_compare(system), None
    if not result.has_index:
        return no_index(result)
    if is_design and market.id in result.markets and len(result.markets) > 1:
        others = [design for design in system.designs if design.id != market.id]
        rule_sets = [name for name in system.markets if name != market.id]
        without = cached_compare(system.replace(designs=others, markets=rule_sets)).similarity_index
    mean_area = sum(result.areas.values()) / len(result.areas)
    return show.index(market.name, result.similarity_index, without, result.areas.get(market.id), mean_area)


def _requirement_name(market: Market, position: str) -> str:
    """The name of the requirement at a position in `Market.walk`, which is how the editor refers to it."""
    names = {str(number): part.name for number, (_, part) in enumerate(market.walk())}
    if position not in names:
        raise InputError(f"{quoted(market.name)} has no such requirement. It may have been removed.")
    return names[position]


def _step_of(market: Market, arg: str) -> tuple[str, int]:
    """A requirement's name and a step's index, from `<requirement's position> <step's index>`."""
    position, _, index = arg.partition(" ")
    name = _requirement_name(market, position)
    steps = next(edits.steps_of(part.steps) for _, part in market.walk() if part.name == name)
    if index not in map(str, range(len(steps))):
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


def _set_step(market: Market, event: Event) -> Market:
    step, _, key = event.arg.rpartition(" ")
    return edits.set_step(market, *_step_of(market, step), _field(key, edits.Step._fields), event.value)


def _edit_action(change: Callable[[Market, Event], Market]) -> ActionHandler:
    """An action that changes the chosen market. A built-in rule set is copied first, and the copy changed."""
    return lambda link, event: _with_edited(link, change(drafts.chosen(link), event))


def _with_edited(link: Link, changed: Market) -> ActionResult:
    if changed == drafts.chosen(link):
        return ActionResult(link)
    after = drafts.with_changed(link, changed)
    copied = f"Your changes go into a copy, {drafts.chosen(after).name}."
    return ActionResult(after, "" if drafts.is_design(link) else copied)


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


def _switch_market(link: Link, event: Event) -> Link | ActionResult:
    if event.arg not in market_options(link.scenario):
        raise InputError(f"There is no market or design {quoted(event.arg)}. It may have been deleted.")
    return assumptions.ACTIONS["market"](link, event)


def _start(link: Link, event: Event) -> Link:
    if event.arg not in ("step", "slope"):
        raise InputError(f"A new design starts from a step or a slope; got {quoted(event.arg)}.")
    return drafts.with_added(link, [edits.blank(sloped=event.arg == "slope")])


def _import(link: Link, designs: tuple[Market, ...]) -> ActionResult:
    after = drafts.with_added(link, designs)
    names = ", ".join(design.name for design in after.scenario.designs[-len(designs) :])
    message = f"Added {names}. {designs[-1].source.note}"
    if _too_large(after):
        message += " It is too large for a link: to share it, save it as a file."
    return ActionResult(after, message)


def _delete(link: Link, event: Event) -> ActionResult:
    name = drafts.chosen(link).name
    if not drafts.is_design(link):
        raise InputError(f"{name} is built in. Only your own designs can be deleted.")
    return ActionResult(drafts.with_removed(link), f"Deleted {name}. Undo brings it back.")


def _file(link: Link) -> tuple[str, bytes]:
    """The name and content of the chosen market's TOML file."""
    market = drafts.chosen(link)
    stem = file_stem(market.name.lower()) or "design"
    # A file's stem becomes the design's id, and a built-in id would replace that market.
    return f"{stem}-design.toml" if "design" not in stem else f"{stem}.toml", to_toml(market).encode()


ACTIONS: dict[str, ActionHandler] = {
    "market": _switch_market,
    "show": lambda link, event: _switch_market(link, Event(event.arg, "true")),
    "start": _start,
    "duplicate": lambda link, event: drafts.with_added(link, [drafts.copy_of(drafts.chosen(link))]),
    "rename": lambda link, event: drafts.with_renamed(link, event.value),
    "delete": _delete,
    "open": lambda link, event: _import(link, designs_in(event.data, event.value, event.arg)),
    "paste": lambda link, event: _import(link, designs_in(event.value, pick=event.arg)),
    "value": _edit_action(_set_value),
    "add-requirement": _edit_action(lambda market, event: edits.add_requirement(market)),
    "remove-requirement": _edit_action(
        lambda market, event: edits.remove_requirement(market, _requirement_name(market, event.arg))
    ),
    "requirement": _edit_action(_set_requirement),
    "step": _edit_action(_set_step),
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

PAGE = Page(
    "design",
    "Design",
    "What if we changed the curve?",
    show.layout,
    answer,
    ACTIONS,
    {"design": _file, **blocks.FILES},
)
