"""Light markup for whatever changes with a redraw: a node is `[tag, attributes, *children]`, or text.

The browser makes React elements of nodes, so text is never read as HTML. A table of Dash components
would cost more to build and to draw than the chart beside it.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import islice
from typing import Any

import orjson
from dash.development.base_component import Component

from ordc.curves.tree import Market
from ordc.plotting.model import LineStyle
from ordc.table import Table

Node = list[Any] | str | None

_DASHES = {"dash": "5 3", "dot": "2 3", "dashdot": "6 2 2 2", "longdash": "9 3", "longdashdot": "9 2 2 2"}
_DASHES["dashdotdot"] = "6 2 2 2 2 2"


class Nodes(Component):
    """The Dash component that shows a node, with no element of its own: see assets/ordc-nodes.js."""

    _namespace = "ordc_components"
    _type = "Nodes"

    def __init__(self, *nodes: Node, **properties: Any) -> None:
        self._prop_names = self.available_properties = ["id", "node"]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(node=h("", *nodes), **properties)


def h(tag: str, *children: Node, **attributes: Any) -> list[Any]:
    """An element. `tag` may carry classes, as in `p.note`; an empty tag only groups its children.

    Attributes are spelled as React spells them, with `data_x` and `aria_x` for the hyphenated ones.
    """
    if attributes:
        attributes = {key.replace("_", "-"): value for key, value in attributes.items() if value is not None}
    return [tag, attributes, *children]


def encoded(node: Node) -> Any:
    """A panel as ready-made JSON, for one that is kept in a cache and sent with every answer."""
    return orjson.Fragment(orjson.dumps(node))


def note(*children: Node) -> Node:
    return h("p.note", *children)


def stat(label: str, value: str, unit: str = "", remark: Node = None, id: str | None = None) -> Node:
    """A headline number."""
    number = h("div.stat-value", h("span", value, id=id), h("span.stat-unit", f" {unit}"))
    return h("div.stat", h("div.stat-label", label), number, remark and h("div.stat-remark", remark))


def table(
    data: Table,
    skip: Iterable[str] = (),
    caption: str | None = None,
    limit: int = 200,
    heads: Iterable[Node] = (),
) -> Node:
    """A table without the columns whose keys are in `skip`. `heads` replace the first cell of each row."""
    left_out = set(skip)
    columns = [(number, column) for number, column in enumerate(data.columns) if column.key not in left_out]
    numeric = {number: ".number" if column.format else "" for number, column in columns}
    rows, given = [], iter(heads)
    for row in islice(data.rows, limit):
        head = next(given, None) or columns[0][1].show(row[columns[0][0]])
        texts = [(numeric[number], column.show(row[number])) for number, column in columns[1:]]
        cells = [[f"td{'.wordy' if len(text) > 50 else kind}", {}, text] for kind, text in texts]
        rows.append(["tr", {}, [f"th{numeric[columns[0][0]]}", {"scope": "row"}, head], *cells])
    titles = [[f"th{numeric[number]}", {"scope": "col"}, column.label] for number, column in columns]
    body = h(
        "table", h("caption", caption) if caption else None, h("thead", h("tr", *titles)), h("tbody", *rows)
    )
    rest = len(data.rows) > limit and note(
        f"The first {limit} of {len(data.rows):,} rows. Downloads hold all."
    )
    return h("", scrolling(body, caption or data.name), rest or None)


def scrolling(content: Node, label: str) -> Node:
    """Lets something wide scroll by itself, by keyboard too, so that the page never does."""
    return h("div.scrolls", content, tabIndex=0, role="group", aria_label=label)


@lru_cache(maxsize=128)
def swatch(color: str, dash: LineStyle = "solid") -> Node:
    """A short piece of a curve's line."""
    line = h("line", x1=0, x2=22, y1=4, y2=4, stroke=color, strokeWidth=3, strokeDasharray=_DASHES.get(dash))
    return h("svg.swatch", line, width=22, height=8, aria_hidden="true")


def provenance(market: Market) -> Node:
    """A rule set's name, dates, mark and source, and what we assume for it, as an entry of a `dl`."""
    source = market.source
    title = h("dt", h("b", market.name), source.dates and f", {source.dates}", h("span.mark", source.mark))
    return h("", title, h("dd", f"{source.citation}. {source.note}"))


def page_link(label: Node, target: str) -> Node:
    """A link to a page, such as `explain?market=pjm`, that carries the scenario along. Compare is ``."""
    return h("a", label, href=target or ".", data_page=target)


def row(*children: Node, label: str | None = None) -> Node:
    """Buttons side by side."""
    return h("div.row", *children, role=label and "group", aria_label=label)


def button(label: Node, action: str, arg: str = "", pressed: bool | None = None, **attributes: Any) -> Node:
    """Runs one of the page's actions. The browser itself handles `undo`, `redo` and `copy`."""
    return h(
        "button", label, type="button", data_action=action, data_arg=arg, aria_pressed=pressed, **attributes
    )


def set_button(label: Node, edits: Mapping[str, str], pressed: bool | None = None, **attributes: Any) -> Node:
    """Sets keys, each to its text in a link."""
    return h("button", label, type="button", data_set=dict(edits), aria_pressed=pressed, **attributes)


def file_button(label: Node, name: str) -> Node:
    """Downloads one of the page's `files`."""
    return h("button", label, type="button", data_file=name)


def cell(label: str, value: str, action: str, arg: str = "", tag: str = "input", **attributes: Any) -> Node:
    """A box, or with `tag` a `textarea`, that sends its text to an action on Enter or on leaving it."""
    return h(tag, value=value, aria_label=label, data_action=action, data_arg=arg, **attributes)


def choice(label: str, value: str, options: Mapping[str, str], action: str, arg: str = "") -> Node:
    """A list that sends the chosen value to an action."""
    items = [h("option", text, value=key) for key, text in options.items()]
    return h("select", *items, value=value, aria_label=label, data_action=action, data_arg=arg)


def tick(label: Node, checked: bool, action: str, arg: str = "") -> Node:
    """A checkbox that sends `true` or `false` to an action."""
    return h(
        "label.tick", h("input", type="checkbox", checked=checked, data_action=action, data_arg=arg), label
    )


def file_picker(label: str, action: str, accept: str, arg: str = "") -> Node:
    """Sends a small file to an action."""
    box = h("input.unseen", type="file", accept=accept, data_action=action, data_arg=arg)
    return h("label.button", label, box)
