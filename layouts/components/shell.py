"""What surrounds every page: the HTML document, the navigation bar, Undo, and the pop-up for messages."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from layouts.components.nodes import Nodes, button, h
from layouts.components.parts import panel, progress_row
from ordc.scenario import Scenario
from ordc.views.backcast.events import events
from ordc.views.suggestion import MARKET_PAGES, suggestion

DESCRIPTION = "Compare what the seven US power markets add to the energy price when reserves run short."

LEADING_PAGES = 3
"""So many pages of the navigation lead. The specialist pages follow in a group of their own."""

RESCUE_SCRIPT = Path(__file__).with_name("rescue.js").read_text(encoding="utf-8")
"""Recovers from a failed request for any other file, so it is inline. The security policy names its hash."""

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><script>{%rescue%}</script>{%favicon%}{%css%}</head>
<body>
<noscript>ORDC Explorer needs JavaScript.</noscript>
{%app_entry%}
{%config%}{%scripts%}{%renderer%}
</body>
</html>""".replace("{%rescue%}", RESCUE_SCRIPT)


def root() -> Component:
    """Dash's root layout: an empty page and three stores, which callbacks/framework/wiring.py connects.

    The browser writes its path to `path` once, and gets that page's layout. Each redraw is then a call
    of the callback from `request` to `answer`, which assets/ordc-server.js posts.
    """
    return html.Div([html.Div(id="page"), dcc.Store("path"), dcc.Store("request"), dcc.Store("answer")])


def framed(body: Component, path: str, question: str, navigation: Mapping[str, str]) -> Component:
    """A page under the header. `navigation` maps each path to its name; an embedded chart has none."""
    first_event = next(iter(events()), None) if navigation else None
    links = [
        h(
            "a",
            name,
            href=to or ".",
            data_page=to,
            data_event=first_event if to == "backcast" else None,  # see assets/ordc-links.js
            data_suggestion=json.dumps(suggestion(Scenario())) if to in MARKET_PAGES else None,  # likewise
            aria_current="page" if to == path else None,
        )
        for to, name in navigation.items()
    ]
    in_depth = h("span", "In depth", aria_hidden="true")
    undo = button("Undo", "undo", aria_disabled="true", title="Undo the last change, on any page (Ctrl+Z)")
    redo = button("Redo", "redo", aria_disabled="true", title="Redo (Ctrl+Shift+Z)")
    header = h(
        "header.top",
        h("a.skip", "Skip to the content", href="#content"),
        h("a.brand", "ORDC Explorer", href=".", data_page=""),
        h(
            "nav",
            h("div.leading", *links[:LEADING_PAGES], role="group", aria_label="Start here"),
            h("div.specialist", in_depth, *links[LEADING_PAGES:], role="group", aria_label="In depth"),
            aria_label="Pages",
        ),
        h("div.history", h("div", undo, redo, id="history", role="group", aria_label="History")),
    )
    buttons = Nodes(h("div.row", button("Try again", "again", hidden=True), button("Close", "dismiss")))
    toast = html.Div([panel("messages"), buttons], id="toast", hidden=True)
    jobs = Nodes(h("div", progress_row("Progress"), id="jobs"))  # the row is copied for each job
    messages = html.Div([jobs, toast], id="popups")
    attributes: dict[str, Any] = {"data-path": path, "data-title": navigation.get(path, "Chart")}
    # `start` is no HTML tag: assets/ordc-nodes.js asks for the first redraw once it is drawn.
    content = [html.H1(question, className="unseen"), body, messages, Nodes(h("start"))]
    main = html.Main(content, id="content", className="" if navigation else "embedded", **attributes)
    return html.Div([Nodes(header) if navigation else None, main])
