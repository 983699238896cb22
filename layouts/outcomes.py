"""Outcomes: what a year under each curve costs, what it pays a new plant, and how often load is lost."""

from collections.abc import Mapping, Sequence

from dash.development.base_component import Component

from layouts.components import assumptions, nodes
from layouts.components.controls import control
from layouts.components.nodes import (
    Node,
    Nodes,
    button,
    file_picker,
    h,
    note,
    page_link,
    purpose,
    row,
    set_button,
    swatch,
)
from layouts.components.parts import briefing_button, chart_frame, group, panel, section, workspace
from ordc.adequacy.notes import LEFT_OUT
from ordc.notes import warnings_in
from ordc.plotting.model import LineStyle
from ordc.table import Table
from ordc.views.outcomes.rounding import margin
from ordc.views.outcomes.tables import HOW_TO_READ

_PURPOSE = (
    "The more spare plants a grid has beyond its highest demand (its reserve margin), the rarer shortages "
    "are, and the less a new plant for the tightest hours (a peaker) earns. Investors build until it just "
    "covers its cost."
)
_FILES = {
    "load": "A CSV or Excel file with a year or more of hourly load replaces the shape and the peak.",
    "fleet": "A row for each unit, with its capacity and forced outage rate, replaces the equal units. Your "
    "files stay out of the link.",
}
_YEAR_KEYS = ("forced_outage_rate", "peak_uncertainty", "load_shape", "requirements")


def layout() -> Component:
    curves = [
        *map(control, ("outage_rate", "flexiramp")),
        control("common_steps", assumptions.step_edges()),
        *map(control, ("common_first_step", "first_step_mw", "step_sloped")),
    ]
    rounded = (
        "Results are rounded to about two digits, as much as the model supports; downloads have them all."
    )
    return workspace(
        main=[purpose(_PURPOSE), chart_frame("outcomes")],
        side=[
            Nodes(h("div.heading", h("h2", "Change the assumptions"), row(button("Reset", "reset")))),
            control("reserve_margin", label="Spare capacity (margin)"),
            panel("fleet-margin"),
            control("new_entry_cost", label="A peaker's cost"),
            control("voll"),
            control("status_quo", label="Compare with (status quo)", look="select"),
            assumptions.market_choice(opened=False),
            group("Outages, weather and load", *map(control, _YEAR_KEYS), opened=False),
            group("Your own load and fleet", panel("own-load"), panel("own-fleet"), opened=False),
            group("More assumptions", *curves, *assumptions.other_groups(), opened=False),
        ],
        below=[
            Nodes(
                note(
                    h("b", "What this leaves out. "),
                    LEFT_OUT,
                    " ",
                    page_link("Method", "method#year"),
                    " compares it with ERCOT's record.",
                )
            ),
            section("What would change", panel("outcome-changes"), id="proposal"),
            section(
                "A year at this margin",
                panel("outcome-year"),
                Nodes(note(f"{HOW_TO_READ} {rounded}")),
                panel("outcome-gaps"),
            ),
            section("Once investors have responded", panel("outcome-break-even")),
            section("Where the money comes from", chart_frame("outcomes-reserves", "tall")),
            Nodes(briefing_button()),
        ],
    )


def market_tables(
    finding: str, tables: Sequence[Table], ids: Sequence[str], styles: Mapping[str, tuple[str, LineStyle]]
) -> Node:
    """A sentence over tables that have a row for each of `ids`."""

    def shown(table: Table) -> Node:
        heads = [h("", swatch(*styles[name]), cells[0]) for name, cells in zip(ids, table.rows, strict=True)]
        return nodes.table(table, caption=table.name, heads=heads, markets=ids)

    return h("", h("p", f"{finding}.") if finding else None, *map(shown, tables))


def own_file(what: str, notes: Sequence[str], picker: Node) -> Node:
    """The place to open a `load` or a `fleet`. `notes` say how the one in use was read, if there is one."""
    said = [text for text in notes if text not in warnings_in(notes)] or [_FILES[what]]
    drop = button(f"Drop this {what}", f"drop-{what}") if notes else None
    buttons = row(file_picker(f"Open a {what}", f"open-{what}"), drop)
    return h("", note(" ".join(said)), buttons, picker)


def fleet_margin(share: float, is_stated: bool) -> Node:
    """The way between the margin that a fleet has, `share`, and one that the visitor chooses."""
    if is_stated:
        return row(button("Back to your fleet's margin", "fleets-margin"))
    start = {"reserve_margin": f"{min(max(share, 0), 1):.3f}"}
    return row(h("b", f"Your fleet's margin is {margin(share)}"), set_button("Try another", start))
