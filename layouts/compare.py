"""Compare: what each market would pay at each reserve level."""

from collections.abc import Iterable, Mapping
from urllib.parse import quote_plus

from dash import html
from dash.development.base_component import Component

from layouts.components import assumptions, nodes
from layouts.components.controls import control
from layouts.components.nodes import Node, Nodes, button, h, note, page_link, provenance, row, stat, swatch
from layouts.components.parts import chart_frame, group, panel, section, workspace
from ordc.curves.tree import Mark, Market
from ordc.plotting.model import LineStyle
from ordc.table import Table


def layout() -> Component:
    intro = note(
        "A grid that runs short of reserves adds a scarcity premium to its energy price, read off an "
        "operating reserve demand curve (ORDC). Every operator's rules are applied to one test system, "
        "unless you choose their own MW. Click a curve to see why it pays what it does."
    )
    measures = note(
        "The area is under the curve, over the whole axis. The tail runs to "
        "where the premium falls below $1/MWh. Exactly on a step's edge, the higher price holds."
    )
    return workspace(
        main=[chart_frame("overlay")],
        side=[
            panel("index"),
            control("voll"),
            control("outage_rate"),
            control("flexiramp"),
            control("common_steps", assumptions.step_edges(), label="Step sizes: common steps"),
            html.Div(
                [control(key, explained=False) for key in ("average", "log_price")], className="two-columns"
            ),
            panel("pin"),
            control("requirements", explained=False),
            control("reserve_axis", explained=False),
        ],
        below=[
            panel("presets"),
            Nodes(h("div", intro, id="intro")),
            panel("own-mw"),
            section("Against the pinned baseline", panel("differences"), id="pinned"),
            section(
                "Each market in numbers", control("at_mw"), panel("numbers"), Nodes(measures), id="results"
            ),
            section("Whose rules these are", panel("rules")),
        ],
        more=[
            assumptions.market_choice(),
            group("The paper's cases", *map(control, ("common_first_step", "first_step_mw", "step_sloped"))),
            *assumptions.other_groups(),
        ],
    )


def index(value: float, change: float | None, against: str, shape_distance: float) -> Node:
    """The similarity index. `change` is None if the baseline is at the operators' own size, and has none."""
    if change is None:
        moved = f"At its own size, {against} has no index"
    elif round(change, 3):
        moved = f"{assumptions.signed_index(change)} from {against}"
    else:
        moved = f"Same as {against}"
    remark = h(
        "",
        h("b", moved, id="index-change"),
        h("div", f"Larger means less alike; 0 is equal areas. Shape distance {shape_distance:.3f} M$/h."),
    )
    return stat("Similarity index", f"{value:.3f}", "M$/h", remark, id="similarity-index")


def presets(assumed: Mapping[str, bool], chosen: Mapping[str, bool]) -> Node:
    return h(
        "",
        assumptions.presets("Assume", "assume", assumed),
        assumptions.presets("Compare", "markets", chosen, button("Undo", "undo"), button("Reset", "reset")),
    )


def pin(is_pinned: bool) -> Node:
    if not is_pinned:
        return row(button("Pin as baseline", "pin"), h("span.lead", "to compare changes with it"))
    return row(
        button("Pin this instead", "pin"), button("Unpin", "unpin"), h("a", "Differences", href="#pinned")
    )


def differences(table: Table, baseline: str) -> Node:
    return h("", note(f"The baseline: {baseline}."), nodes.table(table))


def numbers(table: Table, styles: Mapping[str, tuple[str, LineStyle]]) -> Node:
    heads = [
        h("", swatch(*styles[name]), page_link(label, f"explain?market={quote_plus(name)}"))
        for name, label, *_ in table.rows
    ]
    return nodes.table(table, skip=["market"], heads=heads)


def rules(markets: Iterable[Market], marks: Mapping[Mark, str]) -> Node:
    key = "; ".join(f"{mark}: {meaning}" for mark, meaning in marks.items())
    return h(
        "",
        h("dl", *map(provenance, markets)),
        note(
            f"Marks. {key[0].upper()}{key[1:]}. ", page_link("Method", "method"), " has every step and price."
        ),
    )
