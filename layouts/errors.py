"""Forecasts: a table of 24 errors from a visitor's own history, and a design that carries it."""

from dash.development.base_component import Component

from layouts.components.controls import control
from layouts.components.nodes import (
    Node,
    Nodes,
    button,
    cell,
    file_button,
    file_picker,
    h,
    note,
    purpose,
    row,
    table,
)
from layouts.components.parts import chart_frame, group, panel, section, workspace
from ordc.curves.seasons import GROUP_KEYS
from ordc.estimation.estimate import Estimate
from ordc.views.errors import results

_PURPOSE = (
    "Forecasts miss by more in some seasons and hours than in others, so ERCOT (2013) draws 24 curves. "
    "Open your own forecasts, and get yours."
)


def layout() -> Component:
    make = row(
        button("Make a design", "make-design", className="primary"),
        file_button("Save it as a file", "design"),
    )
    about = note("ERCOT's formula on these 24 errors. Back cast prices each interval on its own curve.")
    return workspace(
        main=[purpose(_PURPOSE), chart_frame("errors", "tall")],
        side=[
            panel("forecast-file"),
            *(control(key, look="select") for key in GROUP_KEYS),
            group(
                "The design",
                control("voll"),
                control("min_contingency_mw", label="Minimum level"),
                Nodes(make, about),
            ),
        ],
        below=[section("The 24 groups", panel("groups"))],
    )


def forecast_file(found: Estimate, picker: Node) -> Node:
    """The buttons that open a history, what came of it, and the picker."""
    is_own = found is not results.example()
    about = note(
        "A table of times, with an error in MW or with a forecast and an actual. It stays in this tab, not "
        "in the link. Until you open one, the chart shows ERCOT's own 24."
    )
    return h(
        "",
        h("h2", "Your forecasts"),
        h("p", h("b", f"{found.name}. "), found.sign, id="forecasts-in-use") if is_own else about,
        note(results.DAY_AHEAD) if is_own else None,
        row(
            file_picker("Open CSV or Excel", "open-forecasts"), button("Remove", "remove") if is_own else None
        ),
        None
        if is_own
        else h(
            "div.stacked.control",
            cell("Paste forecasts", "", "paste-forecasts", tag="textarea", placeholder="Or paste cells here"),
        ),
        picker,
    )


def groups(found: Estimate) -> Node:
    is_own = found is not results.example()
    how = h(
        "details.fold", h("summary", "How the file was read"), h("ul", *(h("li", n) for n in found.notes))
    )
    return h(
        "",
        table(results.groups_table(found), skip=[] if is_own else ["count"]),
        how if found.notes else None,
    )
