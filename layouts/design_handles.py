"""The handles that lie over the chart. assets/design-handles.js places them and reports their moves."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from layouts.components.nodes import Node, Nodes, h, note
from layouts.components.parts import chart_frame, panel
from ordc.views.design.dragging import Grip

HOW_TO_ID = "how-to-drag"


def board() -> list[Component]:
    """The overlay with a layer for the handles, and the notes on dragging under it."""
    keys = note(
        "By keyboard, Tab to a handle and use the arrow keys, with Shift for larger moves. "
        "Escape cancels a drag."
    )
    words = "Some handles lie outside this view. Zoom out, or use the table."
    return [
        chart_frame("overlay", over=[panel("handles")]),
        panel("drag-notes"),
        Nodes(h("p.note", words, id="out-of-view", hidden=True)),
        html.Div(Nodes(keys), id=HOW_TO_ID),
    ]


def handles(grips: Iterable[Grip]) -> Node:
    return h("div", *map(_handle, grips), role="group", aria_label="Handles on the curve")


def _handle(grip: Grip) -> Node:
    handle = grip.handle
    label = h("span.readout", grip.name, h("b", grip.value), grip.remark and h("small", grip.remark))
    return h(
        "div.handle",
        label,
        key=grip.id,  # so that React keeps the element, and with it the keyboard's focus
        role="slider",
        tabIndex=0,
        aria_label=f"Handle of {grip.name}",
        aria_describedby=HOW_TO_ID,
        aria_orientation="horizontal" if handle.is_mw else "vertical",
        aria_valuenow=handle.value,
        aria_valuemin=handle.low,
        aria_valuemax=handle.high,
        aria_valuetext=f"{grip.value}. {grip.remark}".removesuffix(". "),
        data_handle=grip.id,
        data_x=grip.x,
        data_y=grip.y,
        data_from=grip.reach[0],
        data_to=grip.reach[1],
        data_hollow=None if grip.is_paid else "",
    )
