"""Compare: what would each market pay at each reserve level?"""

import re
from dataclasses import replace
from functools import lru_cache

from callbacks import assumptions, compare_editor
from callbacks.framework.page import ActionResult, Answer, Event, Page
from layouts import compare as show
from layouts import tour as show_tour
from layouts.components.nodes import Node, h
from layouts.components.own_size import no_index, own_mw
from ordc.analysis import presets
from ordc.comparison import Comparison, cached_compare
from ordc.curves.tree import MARKS
from ordc.markets import SEVEN
from ordc.plotting.palette import market_styles
from ordc.scenario import Scenario
from ordc.views import captions, voll
from ordc.views.axes import round_step
from ordc.views.compare import findings, results, tour
from ordc.views.compare.charts import base_at_same_size, reference
from ordc.views.compare.headline import headline_of
from ordc.views.compare.keys import TourKeys
from ordc.views.link import KEPT, Link, edits_in
from ordc.views.shared_keys import SharedKeys


def answer(link: Link) -> Answer:
    system, at_mw = link.scenario, link[SharedKeys].at_mw
    result, before = cached_compare(system), reference(link)
    controls, editor = assumptions.controls(system), compare_editor.answer(link)
    styles, headline = market_styles(result.markets.values()), headline_of(link)
    shape_distance = result.shape_distance if result.has_index else None
    panels = {
        **controls.panels,
        **editor.panels,
        "intro": show.intro(is_own_size=system.requirements == "own"),
        "index": _index(link, result, before),
        "presets": _tour_card(link) if link[TourKeys].tour else _presets(system),
        "fixed-voll": h("p.help", fixed) if (fixed := voll.fixed_note(result.markets.values())) else None,
        "pin": show.pin(link.baseline is not None),
        "numbers": show.numbers(
            results.per_market(result, headline), styles, link.in_focus(), shape_distance
        ),
        "rules": _rules(base_at_same_size(system, with_edits=True)),
        "own-mw": own_mw(captions.own_mw_tables(result.markets.values())),
    }
    if link.baseline is not None:
        described = findings.baseline_words(before)
        panels["differences"] = show.differences(results.differences(result, before, at_mw), described)
    beyond = ""
    if headline.is_automatic:
        beyond = f"Not set, so prices are read at {headline.where}."
    elif at_mw > system.axis_mw:
        beyond = "This is beyond the end of the axis, where no premium is drawn."
    hidden = [*controls.hidden, *editor.hidden]
    hidden += sorted(voll.KEYS.keys() - voll.keys_in_view(result.markets.values(), system))
    if link.baseline is None:
        hidden.append("pinned")
    if not system.common_steps:
        hidden.append("step_edges_mw")
    return Answer(
        charts={"overlay": "overlay"},
        panels=panels,
        hints={**controls.hints, "at_mw": beyond, "step_edges_mw": ""},
        options=editor.options,
        sliders={"at_mw": (0, system.axis_mw, round_step(system.axis_mw, 200))},
        hidden=hidden,
        notices=result.curve_notices,
    )


def _index(link: Link, result: Comparison, before: Comparison) -> Node:
    if not result.has_index:
        return no_index(result)
    against = "the base case" if set(result.markets) == set(SEVEN) else "these markets' base case"
    against = against if link.baseline is None else "the pinned baseline"
    change = result.similarity_index - before.similarity_index if before.has_index else None
    is_base_case = link.baseline is None and not link.scenario.assumptions()
    is_base_case &= not any(market.is_edit for market in result.markets.values())
    return show.index(result, change, None if is_base_case else against)


def _presets(system: Scenario) -> Node:
    """The preset buttons, with those that match the scenario pressed."""
    assumed = system.assumptions()
    case = next((name for name, changes in presets.ASSUMPTIONS.items() if changes == assumed), "")
    return _preset_buttons(case, system.markets, system.requirements)


@lru_cache(maxsize=8)
def _preset_buttons(case: str, chosen: tuple[str, ...], requirements: str) -> Node:
    assumptions_on = {name: name == case for name in presets.ASSUMPTIONS}
    markets_on = {
        name: set(markets) == set(chosen) and presets.requirements_of(name) == requirements
        for name, markets in presets.MARKET_SETS.items()
    }
    return show.presets(assumptions_on, markets_on, show_tour.offer(tour.steps()))


def _tour_card(link: Link) -> Node:
    number = link[TourKeys].tour
    return show_tour.card(tour.steps(), number, tour.steps()[number - 1].is_drawn_by(link))


@lru_cache(maxsize=4)  # it is given the base case, which no slider changes
def _rules(system: Scenario) -> Node:
    markets = cached_compare(system).markets.values()
    marks = {mark: MARKS[mark] for mark in MARKS if any(market.source.mark == mark for market in markets)}
    return show.rules(markets, marks)


def _pin(link: Link, event: Event) -> Link:
    return replace(link, baseline=link.scenario)


def _unpin(link: Link, event: Event) -> Link:
    return replace(link, baseline=None)


def _open_step(link: Link, event: Event) -> ActionResult:
    number = Link().replace(tour=event.arg)[TourKeys].tour or 1
    loses_work = not link[TourKeys].tour and (link.scenario != Scenario() or link.baseline is not None)
    said = "The tour sets its own scenario. Yours comes back when you close it." if loses_work else ""
    return ActionResult(tour.steps()[number - 1].opened_from(link), said)


def _close_tour(link: Link, event: Event) -> Link | ActionResult:
    """Go back to the link from before the tour, which is the event's value.

    A visitor who came by a step's own link has none. Finish then gives the defaults, and Close keeps the
    scenario on screen, but not a baseline that the step pinned.
    """
    number = link[TourKeys].tour
    is_untouched = not number or tour.steps()[number - 1].is_drawn_by(link)
    if event.value or event.arg == "finish":
        # The browser only names the part that the tab keeps, if the tour has not changed it.
        query = re.sub(rf"\b{KEPT}=\w+$", lambda _: link.address()[1], event.value)
        before, _ = Link().edited(edits_in(query))
        said = (
            ""
            if is_untouched
            else "The scenario from before the tour is back. Undo returns to the one you left."
        )
        return ActionResult(tour.after_tour(link, before), said)
    return (replace(link, baseline=None) if number and is_untouched else link).without("tour")


PAGE = Page(
    "",
    "Compare",
    "What would each market pay at each reserve level?",
    show.layout,
    answer,
    {
        **assumptions.ACTIONS,
        **compare_editor.ACTIONS,
        "pin": _pin,
        "unpin": _unpin,
        "tour": _open_step,
        "close-tour": _close_tour,
    },
)
