"""Design."""

import re
from collections.abc import Callable

from callbacks import assumptions
from callbacks.framework.page import ActionHandler, ActionResult, Answer, Event, Page, market_options
from layouts import design as show
from layouts.components.nodes import Node
from layouts.design_editor import editor
from ordc.analysis.scorecard import score, scorecard
from ordc.comparison import cached_compare
from ordc.curves.tree import Market
from ordc.designs import edits
from ordc.designs.files import designs_in
from ordc.designs.toml import to_toml
from ordc.text import file_stem
from ordc.views.design import drafts
from ordc.views.link import Link


def answer(link: Link) -> Answer:
    system, market, is_design = link.scenario, drafts.chosen(link), drafts.is_design(link)
    result, controls = cached_compare(system), assumptions.controls(system)
    table = scorecard({market.id: market, **result.markets}.values(), system, result.curves)
    panels = {
        **controls.panels,
        "index": _index(link, market, is_design),
        "tools": show.tools(market, is_design, market.id in result.markets, system.designs),
        "editor": editor(market),
        "too-large": show.too_large(market) if _too_large(link) else None,
        "scorecard": show.scorecard(market, score(market, system, result.curves.get(market.id)), table),
        "origin": show.origin(market),
    }
    return Answer(
        charts={"overlay": "design-overlay"},
        panels=panels,
        hints=controls.hints,
        options={"market": market_options(system)},
        notices=result.notices,
    )


def _too_large(link: Link) -> bool:
    return bool(link.scenario.designs and re.search(r"(^|&)design=", link.address()[1]))


def _index(link: Link, market: Market, is_design: bool) -> Node:
    system = link.scenario
    result, without = cached_compare(system), None
    if is_design and market.id in result.markets and len(result.markets) > 1:
        others = [design for design in system.designs if design.id != market.id]
        rule_sets = [name for name in system.markets if name != market.id]
        without = cached_compare(system.replace(designs=others, markets=rule_sets)).similarity_index
    mean_area = sum(result.areas.values()) / len(result.areas)
    return show.index(market.name, result.similarity_index, without, result.areas.get(market.id), mean_area)


def _edit(
    change: Callable[..., Market], *, of_requirement: bool = True, typed: bool = False
) -> ActionHandler:
    """One of `edits` as an action. It is given the words of the element's `arg`, then what was typed."""

    def action(link: Link, event: Event) -> ActionResult:
        market = drafts.chosen(link)
        words: list[str | int] = [int(word) if word.isdecimal() else word for word in event.arg.split()]
        if of_requirement:
            words[0] = [part.name for _, part in market.walk()][int(words[0])]
        try:
            changed = change(market, *words, *([event.value] if typed else []))
        except TypeError:
            raise LookupError(event.arg) from None  # an `arg` that no element of the page has
        if changed == market:
            return ActionResult(link)
        after = drafts.with_changed(link, changed)
        copied = f"Your changes go into a copy, {drafts.chosen(after).name}."
        return ActionResult(after, "" if drafts.is_design(link) else copied)

    return action


def _import(link: Link, designs: tuple[Market, ...]) -> ActionResult:
    after = drafts.with_added(link, designs)
    names = ", ".join(design.name for design in after.scenario.designs[-len(designs) :])
    warning = " It is too large for a link: to share it, save it as a file." * _too_large(after)
    return ActionResult(after, f"Added {names}. {designs[-1].source.note}{warning}")


def _delete(link: Link, event: Event) -> ActionResult:
    return ActionResult(
        drafts.with_removed(link), f"Deleted {drafts.chosen(link).name}. Undo brings it back."
    )


def _file(link: Link) -> tuple[str, bytes]:
    market = drafts.chosen(link)
    stem = file_stem(market.name.lower()) or "design"
    # A file's stem becomes the design's id, and a built-in id would replace that market.
    return f"{stem}-design.toml" if "design" not in stem else f"{stem}.toml", to_toml(market).encode()


ACTIONS: dict[str, ActionHandler] = {
    "market": assumptions.ACTIONS["market"],
    "show": lambda link, event: assumptions.ACTIONS["market"](link, Event(event.arg, "true")),
    "start": lambda link, event: drafts.with_added(link, [edits.blank(sloped=event.arg == "slope")]),
    "duplicate": lambda link, event: drafts.with_added(link, [drafts.copy_of(drafts.chosen(link))]),
    "rename": lambda link, event: drafts.with_renamed(link, event.value),
    "delete": _delete,
    "open": lambda link, event: _import(link, designs_in(event.data, event.value, event.arg)),
    "paste": lambda link, event: _import(link, designs_in(event.value, pick=event.arg)),
    "value": _edit(edits.set_value, of_requirement=False, typed=True),
    "add-requirement": _edit(edits.add_requirement, of_requirement=False),
    "remove-requirement": _edit(edits.remove_requirement),
    "requirement": _edit(edits.set_requirement, typed=True),
    "step": _edit(edits.set_step, typed=True),
    "add-step": _edit(edits.add_step),
    "split-step": _edit(edits.split_step),
    "remove-step": _edit(edits.remove_step),
}

PAGE = Page(
    "design", "Design", "What if we changed the curve?", show.layout, answer, ACTIONS, {"design": _file}
)
