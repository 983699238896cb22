"""Design's table and handles on Compare, for the market that the key `edit_market` names."""

from dataclasses import replace

from callbacks import editing
from callbacks.framework.page import ActionHandler, ActionResult, Answer, Event
from layouts import compare as show
from layouts.components.nodes import note
from layouts.design_editor import editor
from layouts.design_handles import HOW_TO_ID, handles
from ordc.comparison import cached_compare
from ordc.errors import InputError
from ordc.views.compare.findings import market_names
from ordc.views.design import drafts, dragging
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


def answer(link: Link) -> Answer:
    """The list of markets and, only once one is chosen, its table and handles."""
    result, chosen_id = cached_compare(link.scenario), link[SharedKeys].edit_market
    options = {"edit_market": {"": "None", **market_names(result)}}
    others = [market for name, market in result.markets.items() if market.is_edit and name != chosen_id]
    if not chosen_id:
        panels = {"edits": show.edits(None, others), "editor": None, "handles": None, "drag-notes": None}
        return Answer(panels=panels, options=options, hidden=[HOW_TO_ID])
    link = drafts.as_on_design(link)
    market, notes = drafts.chosen(link), dragging.notes(link)
    panels = {
        "edits": show.edits(market, others),
        "editor": editor(market, steps_first=True),
        "handles": handles(dragging.grips(link)),
        "drag-notes": note(" ".join(notes)) if notes else None,
    }
    return Answer(panels=panels, options=options)


def _for_edit_market(action: ActionHandler) -> ActionHandler:
    """Run one of Design's actions on `edit_market`, and leave the key `market` as it is."""

    def run(link: Link, event: Event) -> ActionResult:
        if not link[SharedKeys].edit_market:
            raise InputError("Choose the market to edit first.")
        done = action(drafts.as_on_design(link), event)
        done = done if isinstance(done, ActionResult) else ActionResult(done)
        after = replace(link, scenario=done.link.scenario)
        return replace(done, link=after.replace(edit_market=done.link[SharedKeys].market))

    return run


ACTIONS = {name: _for_edit_market(action) for name, action in editing.ACTIONS.items()} | {
    "restore": editing.ACTIONS["restore"]  # which names its own market
}
