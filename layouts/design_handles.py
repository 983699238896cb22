"""The handles that lie over Design's chart. assets/design-handles.js places them and reports their moves."""

from collections.abc import Iterable

from layouts.components.nodes import Node, h
from ordc.views.design.dragging import Grip

HOW_TO_ID = "how-to-drag"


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
