"""Lightweight markup for the parts of a page that change with each redraw.

A node is text, None, or a list `[tag, attributes, *children]`, which `h` builds. assets/ordc-nodes.js turns
nodes into React elements, so text is never read as HTML. They stand in for Dash's `html` components, since a
table of those takes longer to build and to draw than the chart beside it.
"""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from dash.development.base_component import Component

from ordc.curves.tree import Market
from ordc.io.sources import TABLE_SUFFIXES
from ordc.plotting.model import LineStyle
from ordc.table import Table
from ordc.text import MINUS
from ordc.views.captions import cited

Node = list[Any] | str | None

_DASHES = {
    "dash": "5 3",
    "dot": "2 3",
    "dashdot": "6 2 2 2",
    "longdash": "9 3",
    "longdashdot": "9 2 2 2",
    "dashdotdot": "6 2 2 2 2 2",
}
_WRAP_AFTER = 50
"""A table cell with more characters than this may wrap."""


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


def note(*children: Node) -> Node:
    """A paragraph of small print."""
    return h("p.note", *children)


def purpose(words: str) -> Component:
    """A sentence or two at the top of a page that tell a newcomer what it is for."""
    return Nodes(h("p.purpose", words))


def stat(label: str, value: str, unit: str = "", remark: Node = None, id: str | None = None) -> Node:
    """A headline number with its label and unit. `id` goes on the number."""
    number = h("div.stat-value", h("span", value, id=id), h("span.stat-unit", f" {unit}"))
    return h("div.stat", h("div.stat-label", label), number, remark and h("div.stat-remark", remark))


def table(
    data: Table,
    skip: Iterable[str] = (),
    caption: str | None = None,
    limit: int = 200,
    heads: Iterable[Node] = (),
    markets: Iterable[str] = (),
) -> Node:
    """An HTML table of the first `limit` rows, without the columns whose keys are in `skip`.

    `heads` replace the first cell of each row, so that it can hold a link or a swatch. `markets` has
    each row's market id: pointing at the row then brings that market forward on the chart.
    """
    left_out = set(skip)
    columns = [(number, column) for number, column in enumerate(data.columns) if column.key not in left_out]
    (first_number, first_column), *other_columns = columns
    classes = {number: ".number" if column.format else "" for number, column in columns}
    rows, own_heads, ids = [], iter(heads), iter(markets)
    for values in islice(data.rows, limit):
        head = next(own_heads, None) or first_column.show(values[first_number])
        cells = [h(f"th{classes[first_number]}", head, scope="row")]
        for number, column in other_columns:
            text = column.show(values[number])
            if column.format and text.startswith("-"):
                text = MINUS + text[1:]
            cells.append(h("td.wordy" if len(text) > _WRAP_AFTER else f"td{classes[number]}", text))
        rows.append(h("tr", *cells, data_market=next(ids, None)))
    titles = [h(f"th{classes[number]}", column.label, scope="col") for number, column in columns]
    body = h(
        "table", h("caption", caption) if caption else None, h("thead", h("tr", *titles)), h("tbody", *rows)
    )
    cut_short = None
    if len(data.rows) > limit:
        cut_short = note(f"The first {limit} of {len(data.rows):,} rows. Downloads hold all.")
    return h("", scrolling(body, caption or data.name), cut_short)


def scrolling(content: Node, label: str) -> Node:
    """A box that scrolls wide content sideways, by keyboard too, so that the page itself does not."""
    return h("div.scrolls", content, tabIndex=0, role="group", aria_label=label)


def swatch(color: str, dash: LineStyle = "solid") -> Node:
    """A short sample of a curve's line, as in a legend."""
    line = h("line", x1=0, x2=22, y1=4, y2=4, stroke=color, strokeWidth=3, strokeDasharray=_DASHES.get(dash))
    return h("svg.swatch", line, width=22, height=8, aria_hidden="true")


def provenance(market: Market) -> Node:
    """A `dl` entry with a rule set's name, dates, status mark and source, and our assumptions about it."""
    source = market.source
    return h("", h("dt", _dated(market)), h("dd", f"{cited(market, source.citation)}. {source.note}"))


def folded_provenance(market: Market) -> Node:
    """`provenance` with the source and the assumptions folded away under the name."""
    words = f"{cited(market, market.source.citation)}. {market.source.note}"
    return h("details.fold", h("summary", _dated(market)), h("p", words))


def _dated(market: Market) -> Node:
    source = market.source
    return h("", h("b", market.name), source.dates and f", {source.dates}", h("span.mark", source.mark))


def page_link(label: Node, target: str) -> Node:
    """A link to a page, such as `explain?market=pjm`, that keeps the scenario. Compare's target is ""."""
    return h("a", label, href=target or ".", data_page=target)


def row(*children: Node, label: str | None = None) -> Node:
    """Buttons side by side."""
    return h("div.row", *children, role=label and "group", aria_label=label)


def button(label: Node, action: str, arg: str = "", pressed: bool | None = None, **attributes: Any) -> Node:
    """A button that runs one of the page's actions. The browser itself handles `undo`, `redo` and `copy`."""
    return h(
        "button", label, type="button", data_action=action, data_arg=arg, aria_pressed=pressed, **attributes
    )


def set_button(label: Node, edits: Mapping[str, str], pressed: bool | None = None, **attributes: Any) -> Node:
    """A button that sets keys. `edits` gives each value as a link would spell it."""
    return h("button", label, type="button", data_set=dict(edits), aria_pressed=pressed, **attributes)


def file_button(label: Node, name: str) -> Node:
    """A button that downloads one of the page's `files`."""
    return h("button", label, type="button", data_file=name)


def cell(label: str, value: str, action: str, arg: str = "", tag: str = "input", **attributes: Any) -> Node:
    """A text box, or with `tag` a `textarea`, that sends its text to an action on Enter or on leaving it."""
    return h(tag, value=value, aria_label=label, data_action=action, data_arg=arg, **attributes)


def choice(label: str, value: str, options: Mapping[str, str], action: str, arg: str = "") -> Node:
    """A drop-down list that sends the chosen value to an action."""
    items = [h("option", text, value=key) for key, text in options.items()]
    return h("select", *items, value=value, aria_label=label, data_action=action, data_arg=arg)


def tick(label: Node, checked: bool, action: str, arg: str = "") -> Node:
    """A checkbox that sends `true` or `false` to an action."""
    return h(
        "label.tick", h("input", type="checkbox", checked=checked, data_action=action, data_arg=arg), label
    )


def file_picker(label: str, action: str, accept: str | Iterable[str] = TABLE_SUFFIXES, arg: str = "") -> Node:
    """A button that opens a file of up to 5 MB and sends its name and content to an action.

    `accept` is the suffix or suffixes to offer, by default all that the table reader takes.
    """
    suffixes = accept if isinstance(accept, str) else ",".join(accept)
    box = h("input.unseen", type="file", accept=suffixes, data_action=action, data_arg=arg)
    return h("label.button", label, box)
