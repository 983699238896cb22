"""One chart alone, for an iframe."""

from dash import html
from dash.development.base_component import Component

from layouts.components.nodes import Nodes, h
from layouts.components.parts import chart_frame


def layout(chart: str, page: str) -> Component:
    """The chart without its buttons, and a link to the page at path `page`."""
    back = h("a", "Open in ORDC Explorer", href=".", data_page=page, target="_blank", rel="noopener")
    return html.Div([chart_frame(chart, tools=False), Nodes(h("p.source", back))], className="embed")
