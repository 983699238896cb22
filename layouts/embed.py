"""One chart alone, for an iframe."""

from dash import html
from dash.development.base_component import Component

from layouts.components.nodes import Node, Nodes, h
from layouts.components.parts import chart_frame, panel
from ordc.comparison import Comparison


def layout(chart: str, page: str) -> Component:
    """The chart without its buttons, and a link to the page at path `page`."""
    back = h("a", "Open in ORDC Explorer", href=".", data_page=page, target="_blank", rel="noopener")
    index = [panel("embedded-index")] if chart == "overlay" else []
    return html.Div([chart_frame(chart, tools=False), *index, Nodes(h("p.source", back))], className="embed")


def index(result: Comparison) -> Node:
    """The similarity index, which on Compare stands beside the overlay."""
    if not result.has_index:
        return h("")
    return h("p.source", f"Similarity index {result.similarity_index:.3f} M$/h; lower is more alike.")
