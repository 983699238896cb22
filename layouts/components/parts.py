"""The building blocks of a page's layout: the two-column frame, panels, sections and chart frames."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from layouts.components.nodes import Node, Nodes, button, h, note, row
from ordc import __version__

CITATION = (
    f"ORDC Explorer maintainers (2026). ORDC Explorer, version {__version__}. Based on Mehrtash, Hobbs and "
    "Ela (2023), Reserve and energy scarcity pricing in United States power markets: A comparative review "
    "of principles and practices."
)

_PLOTLY_CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,
    "showTips": False,
    "doubleClick": "autosize",
    "modeBarButtons": [["toImage", "zoom2d", "pan2d", "autoScale2d"]],
    "toImageButtonOptions": {"scale": 3, "filename": "ordc-chart"},
}
_EMPTY_FIGURE = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}
_SIZES = {"page": "Full page", "column": "Report column", "slide": "Slide"}
_STYLES = {"color": "Colour", "grey": "Greyscale"}
_BRIEFED = ("overlay", "sensitivity", "readings", "ranking", "sweep", "outcomes", "outcomes-reserves")
"""The slots whose Download menu also offers the Word briefing."""
_HEADLINED = ("overlay", "sensitivity", "theory", "outcomes", "outcomes-reserves")
"""The slots whose charts have a neutral title too."""


def workspace(
    main: Sequence[Component],
    side: Sequence[Component],
    below: Sequence[Component] = (),
    more: Sequence[Component] = (),
) -> Component:
    """Two columns: results on the left (`main`, then `below`), controls on the right (`side`, `more`).

    On a phone they form one column, in the order `main`, `side`, `below`, `more`.
    """
    skip = Nodes(h("a.skip", "Skip to the controls", href="#controls"))
    left = [
        html.Div([skip, *main, panel("notices")], className="main"),
        html.Div(list(below), className="below"),
    ]
    right = [html.Div(list(side), className="side"), html.Div(list(more), className="more")]
    return html.Div(
        [
            html.Div(left, className="results"),
            html.Aside(right, id="controls", className="inputs", tabIndex=-1),
        ],
        className="workspace",
    )


def panel(id: str) -> Component:
    """An empty place that each redraw fills with the node under this id in `Answer.panels`."""
    return html.Div(Nodes(id=f"{id}-nodes"), id=id, className="panel")


def progress_row(name: str, cancel_id: str | None = None, id: str | None = None) -> Node:
    """A hidden progress bar, its words and a Cancel button. assets/ordc-server.js fills it."""
    bar = h("progress", max=1, aria_label=name)
    cancel = h("button", "Cancel", type="button", id=cancel_id)
    return h("div.row.progress", bar, h("span", role="status"), cancel, id=id, hidden=True)


def section(title: str, *children: Component, id: str = "") -> Component:
    """Results under a heading. With an `id`, `Answer.hidden` can hide them."""
    return html.Section([html.H2(title), *children], **_id_if_any(id))


def group(title: str, *children: Component, id: str = "", opened: bool = True) -> Component:
    """Controls that fold away under a title."""
    return html.Details([html.Summary(title), *children], open=opened, className="group", **_id_if_any(id))


def _id_if_any(id: str) -> dict[str, Any]:
    return {"id": id} if id else {}


def chart_frame(
    slot: str, size: str = "normal", tools: bool = True, over: Sequence[Component] = ()
) -> Component:
    """A place for a chart of `Answer.charts`, with its title, source, downloads and table view.

    `size` is `normal`, `short`, `tall` (four panels) or `pair` (two). `slot` is the graph's id.
    `over` lies on the plot, and moves with it.
    """
    heading = h("figcaption", h("h2.title"), h("p.subtitle"))
    graph = dcc.Graph(
        id=slot, figure=_EMPTY_FIGURE, config=_PLOTLY_CONFIG, responsive=True, style={"height": "100%"}
    )
    foot = h("div.foot", h("p.source"), h("p.note.paper-only"), _tools(slot) if tools else None)
    attributes: dict[str, Any] = {"data-slot": slot}
    return html.Figure(
        [Nodes(heading), html.Div([graph, *over], className="plot"), Nodes(foot), panel(f"{slot}-table")],
        id=f"{slot}-frame",
        className=f"chart {size}",
        **attributes,
    )


def briefing_button() -> Node:
    """A button that downloads the scenario's Word briefing, and a few words on what that holds."""
    holds = h("span.lead", "Findings, charts, tables and sources, to edit")
    return row(button("Word briefing", "briefing"), holds)


def _tools(slot: str) -> Node:
    """The buttons under a chart. assets/ordc-tools.js handles them."""

    def pick(name: str, options: dict[str, str]) -> Node:
        items = [h("option", text, value=value) for value, text in options.items()]
        return h("label.stacked", name.capitalize(), h("select", *items, name=name))

    def formats(**labels: str) -> Node:
        return row(*(h("button", text, type="button", data_format=form) for form, text in labels.items()))

    switch = h("input", type="checkbox", defaultChecked=True, data_control="headline")
    headline = h("label.tick", switch, "Headline that states a finding")
    download = h(
        "div.sheet",
        h("strong", "The figure, as you see it"),
        row(pick("size", _SIZES), pick("style", _STYLES)),
        headline if slot in _HEADLINED else None,
        formats(png="PNG", svg="SVG", pdf="PDF"),
        h("strong", "Its data"),
        formats(csv="CSV", xlsx="Excel"),
        *([h("strong", "The whole scenario"), briefing_button()] if slot in _BRIEFED else []),
    )
    share = h(
        "div.sheet",
        h("strong", "Send this view to someone"),
        row(button("Copy link", "copy", "link")),
        h("strong", "Put this chart in a web page"),
        row(button("Copy the iframe code", "copy", "embed")),
        h("strong", "Cite it"),
        note(h("span.citation", CITATION)),
        row(button("Copy the citation", "copy", "citation")),
    )
    return h(
        "div.row.tools",
        button("Reset zoom", "unzoom", hidden=True),
        button("Zoom", "zooming", pressed=False),
        button("Table", "table", pressed=False),
        h("details.menu", h("summary", "Share"), share),
        button("Copy image", "copyImage"),
        h("details.menu", h("summary.primary", "Download"), download),
    )
