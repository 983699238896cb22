"""The tour on Compare: the offer of it, and the card of one step."""

from collections.abc import Sequence

from layouts.components.nodes import Node, h
from ordc.views.compare.tour import Step

_ONE_STEP = {"data_undo_step": "tour"}
"""The whole tour is one step for Undo."""
_LEAVES = {"data_before": "tour", **_ONE_STEP}
"""The browser sends the visitor's link from before the tour with these actions."""


def offer(steps: Sequence[Step]) -> Node:
    return _step_link("a.offer", f"Tour the paper's findings in {len(steps)} steps", steps, 1)


def card(steps: Sequence[Step], number: int, is_drawn: bool) -> Node:
    """Step `number`, counted from 1. Its finding is shown only while the chart draws its scenario."""
    step, count = steps[number - 1], h("span.count", f"Tour, step {number} of {len(steps)}")
    if is_drawn:
        words = h("div", h("p", count, " ", h("b", step.title)), h("p.finding", step.sentence), role="status")
    else:
        back_to_it = _step_link("a", "Show this step", steps, number)
        other = h("p.finding", "The chart shows a different scenario from this step's. ", back_to_it)
        words = h("div", h("p", count), other, role="status")
    back = _step_link("a.button", "Back", steps, number - 1) if number > 1 else None
    if number < len(steps):
        onward = _step_link("a.button.primary", "Next", steps, number + 1)
    else:
        onward = h(
            "a.button.primary", "Finish", href=".", data_action="close-tour", data_arg="finish", **_LEAVES
        )
    label = "Close the tour"
    close = h(
        "button.close", "✕", type="button", data_action="close-tour", aria_label=label, title=label, **_LEAVES
    )
    return h("section.tour", words, close, h("div.row", back, onward), aria_label="Tour")


def _step_link(tag: str, label: str, steps: Sequence[Step], number: int) -> Node:
    """A link to a step. A plain click runs the action in its place, so that the page is not loaded again."""
    address = f"?{steps[number - 1].link.query()}"
    return h(tag, label, href=address, data_action="tour", data_arg=str(number), **_ONE_STEP)
