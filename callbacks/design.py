"""The Design page: edit a market's requirements and steps, and compare the result with the other markets."""

import re

from callbacks import assumptions, editing
from callbacks.file_input import PASTED, FileInput, Used
from callbacks.framework.page import ActionHandler, ActionResult, Answer, Event, Page, market_options
from layouts import design as show
from layouts.components.assumptions import SEASON
from layouts.components.nodes import Node
from layouts.components.own_size import no_index
from layouts.design_editor import editor
from layouts.design_handles import handles
from ordc.analysis.scorecard import score, scorecard
from ordc.comparison import cached_compare
from ordc.curves.tree import Market
from ordc.designs import edits
from ordc.designs.curve_keys import CurveKeys, keys_in
from ordc.designs.curve_tables import reading_notes
from ordc.designs.files import designs_in
from ordc.designs.toml import to_toml
from ordc.errors import InputError, quoted
from ordc.notes import warnings_in
from ordc.text import file_stem
from ordc.views import blocks, control_hints, voll
from ordc.views.design import drafts, dragging
from ordc.views.link import Link


def answer(link: Link) -> Answer:
    system, market = link.scenario, drafts.chosen(link)
    result, controls = cached_compare(system), assumptions.controls(system)
    shown = system.market(market.id)
    table = scorecard({market.id: shown, **result.markets}.values(), system, result.curves)
    hints = control_hints.hints(drafts.with_chosen_compared(link).scenario)
    panels = {
        "market-list": controls.panels["market-list"],
        "index": _index(link, shown),
        "handles": handles(dragging.grips(link)),
        "drag-notes": show.drag_notes(shown, market.id in result.markets, dragging.notes(link)),
        "tools": show.tools(market, drafts.replaceable(link), [system.market(d.id) for d in system.designs]),
        "editor": editor(market),
        "too-large": show.too_large(market) if _too_large(link) else None,
        "scorecard": show.scorecard(shown, score(market, system, result.curves.get(market.id)), table),
        "curve-file": CURVE_FILE.picker(link),
        "origin": show.origin(shown, system.original(shown)),
    }
    in_view = [shown, *result.markets.values()]
    hidden = sorted(voll.KEYS.keys() - voll.keys_in_view(in_view, system))
    return Answer(
        charts={"overlay": "design-overlay"},
        panels=panels,
        hints={key: hint for key, hint in hints.items() if key in show.ASSUMPTION_KEYS},
        options={"market": market_options(system)},
        hidden=hidden if any(each.is_seasonal for each in in_view) else [*hidden, SEASON],
        notices=result.curve_notices,
    )


def _too_large(link: Link) -> bool:
    """Whether the designs are too long for the address bar, so that only the browser's tab holds them."""
    return bool(link.scenario.designs and re.search(r"(^|&)design=", link.address()[1]))


def _index(link: Link, market: Market) -> Node:
    """The panel with the similarity index, and how far the chosen design moves it."""
    system = link.scenario
    result, without = cached_compare(system), None
    if not result.has_index:
        return no_index(result)
    if market.is_edit and market.id in result.markets:
        without = cached_compare(drafts.with_restored(link, [market.id]).scenario).similarity_index
    elif drafts.is_design(link) and market.id in result.markets and len(result.markets) > 1:
        others = [design for design in system.designs if design.id != market.id]
        rule_sets = [name for name in system.markets if name != market.id]
        without = cached_compare(system.replace(designs=others, markets=rule_sets)).similarity_index
    mean_area = sum(result.areas.values()) / len(result.areas)
    return show.index(market, result.similarity_index, without, result.areas.get(market.id), mean_area)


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
    doubts = dict.fromkeys(doubt for design in designs for doubt in warnings_in(reading_notes(design)))
    return ActionResult(after, message, {"curve-warnings": show.curve_warnings(names, list(doubts))})


CURVE_FILE = FileInput(
    "curve",
    "curve_file",
    CurveKeys,
    lambda link, source, name, keys: Used(_import(link, designs_in(source, name, keys, link.scenario))),
    {"column_reserve": "", "column_price": "", "rows": "Zone=2;Run=1", "shape": ""},
    most_kept=0,
)


def _delete(link: Link, event: Event) -> ActionResult:
    name = drafts.chosen(link).name
    if not drafts.is_design(link):
        raise InputError(f"{name} is built in. Only your own designs can be deleted.")
    message = f"Deleted {name}. Undo brings it back."
    return ActionResult(drafts.with_removed(link), message, {"curve-warnings": None})


def _file(link: Link) -> tuple[str, bytes]:
    """The name and content of the chosen market's TOML file."""
    market = drafts.chosen(link)
    stem = file_stem(market.name.lower()) or "design"
    # A file's stem becomes the design's id, and a built-in id would replace that market.
    return f"{stem}-design.toml" if "design" not in stem else f"{stem}.toml", to_toml(market).encode()


ACTIONS: dict[str, ActionHandler] = {
    **editing.ACTIONS,
    "market": _switch_market,
    "show": lambda link, event: _switch_market(link, Event(event.arg, "true")),
    "start": _start,
    "duplicate": lambda link, event: drafts.with_added(link, [drafts.copy_of(drafts.chosen(link))]),
    "rename": lambda link, event: drafts.with_renamed(link, event.value),
    "replace": lambda link, event: drafts.with_original_replaced(link),
    "delete": _delete,
    **CURVE_FILE.actions,
    "open": lambda link, event: CURVE_FILE.open(
        link, event.data, event.value, event.confirmed, **keys_in(event.arg)
    ),
    "paste": lambda link, event: CURVE_FILE.open(
        link, event.value, PASTED, event.confirmed, **keys_in(event.arg)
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
