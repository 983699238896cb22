"""Lists the names in a layout that a redraw can refer to."""

from dataclasses import dataclass, field
from typing import Any

from dash.development.base_component import Component

from layouts.components.nodes import Node


@dataclass
class LayoutNames:
    """The names that a layout has, in the order in which they appear."""

    keys: list[str] = field(default_factory=list)
    """The keys that have a control."""
    sliders: list[str] = field(default_factory=list)
    """The keys whose control has a slider."""
    slots: list[str] = field(default_factory=list)
    """The slot of each `chart_frame`."""
    panels: list[str] = field(default_factory=list)
    """The id of each `panel`."""
    ids: list[str] = field(default_factory=list)
    """The id of every element."""


def names_in(layout: Component) -> LayoutNames:
    """Collect the names from a layout's Dash components and from the nodes inside them."""
    names = LayoutNames()
    _add_components(layout, names)
    return names


def _add_components(part: Any, names: LayoutNames) -> None:
    if isinstance(part, list | tuple):
        for child in part:
            _add_components(child, names)
    if not isinstance(part, Component):
        return
    if key := getattr(part, "data-key", None):
        names.keys.append(key)
        if hasattr(part, "data-slider"):
            names.sliders.append(key)
    if slot := getattr(part, "data-slot", None):
        names.slots.append(slot)
    if isinstance(element_id := getattr(part, "id", None), str):
        names.ids.append(element_id)
        if getattr(part, "className", None) == "panel":
            names.panels.append(element_id)
    _add_node_ids(getattr(part, "node", None), names)
    _add_components(getattr(part, "children", None), names)


def _add_node_ids(node: Node, names: LayoutNames) -> None:
    if isinstance(node, list):
        _, attributes, *children = node
        if "id" in attributes:
            names.ids.append(attributes["id"])
        for child in children:
            _add_node_ids(child, names)
