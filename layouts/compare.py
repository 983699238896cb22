"""Compare: what each market would pay at each reserve level."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from urllib.parse import quote_plus

from dash import html
from dash.development.base_component import Component

from layouts.components import assumptions, nodes
from layouts.components.areas import area_bars
from layouts.components.controls import control
from layouts.components.nodes import (
    Node,
    Nodes,
    button,
    folded_provenance,
    h,
    note,
    page_link,
    row,
    stat,
    swatch,
)
from layouts.components.parts import briefing_button, group, panel, section, workspace
from layouts.design_editor import edit_buttons
from layouts.design_handles import board
from ordc.analysis.frameworks import GROUPS
from ordc.analysis.presets import LEADING_SETS
from ordc.comparison import Comparison
from ordc.curves.tree import Mark, Market
from ordc.markets import OPERATORS, RULE_SETS
from ordc.plotting.model import LineStyle
from ordc.scenario import Scenario
from ordc.table import Table
from ordc.views import voll
from ordc.views.design.drafts import original_name

_REGIONS = {name: operator.region for operator in OPERATORS.values() for name in operator.rule_sets}


def layout() -> Component:
    base = Scenario()
    one_market = control("edit_market", look="select", label="Edit one market's steps")
    main_controls = [
        *(control(key, label=f"{RULE_SETS[name](base).name}'s VOLL") for key, name in voll.KEYS.items()),
        panel("fixed-voll"),
        control("outage_rate"),
        control("flexiramp"),
        control("common_steps", assumptions.step_edges()),
        html.Div([one_market, panel("edits"), panel("editor")], id="one-market"),
    ]
    chart_options = map(control, ("average", "log_price", "reserve_axis"))
    first_step = map(control, ("common_first_step", "first_step_mw", "step_sloped"))
    assumed = [
        control("requirements"),
        *first_step,
        *assumptions.other_groups(without=(*voll.KEYS, assumptions.SEASON)),
    ]
    other_controls = [
        assumptions.market_choice(opened=False),
        group("More assumptions", *assumed, opened=False),
        group("More chart options", *chart_options, panel("pin"), opened=False),
    ]
    return workspace(
        main=[panel("intro"), panel("presets"), *board()],
        side=[
            panel("index"),
            Nodes(h("div.heading", h("h2", "Change the assumptions"), row(button("Reset", "reset")))),
            # assets/ordc-view.js puts the controls that have no effect last.
            html.Div(main_controls, id="main-controls", className="effective-first"),
            assumptions.season_pickers(),
            html.Div(
                [
                    control("at_mw", label="Compare prices at"),
                    control("whole_axis", label="Show the whole axis"),
                ],
                id="reading",
            ),
            html.Div(other_controls, id="other-controls"),
        ],
        below=[
            Nodes(briefing_button()),
            section("Each market in numbers", panel("numbers"), id="results"),
            section("Against the pinned baseline", panel("differences"), id="pinned"),
            panel("own-mw"),
            section("Whose rules these are", panel("rules")),
        ],
    )


def intro(is_own_size: bool) -> Node:
    """What a curve is, what is drawn, and what "the paper" means."""
    if is_own_size:
        drawn = "Here each US market is drawn at its own size, going beyond the one test system of "
    else:
        drawn = "Here each US market's rules are applied to the same made-up grid, as in "
    return h(
        "p",
        "When a power grid runs short of spare capacity, an ",
        h("b", "operating reserve demand curve"),
        f" (ORDC) sets the premium added to the price of energy. {drawn}",
        page_link("Mehrtash, Hobbs and Ela (2023)", "method"),
        ", “the paper”.",
    )


def index(result: Comparison, change: float | None, against: str | None) -> Node:
    """The similarity index over its areas.

    `against` names the baseline, or is None if the scenario is the base case itself. `change` is None if the
    baseline is at own size, and has no index.
    """
    if against is None:
        moved = ""
    elif change is None:
        moved = f"At its own size, {against} has no index"
    elif round(change, 3):
        moved = f"{assumptions.signed_index(change)} from {against}"
    else:
        moved = f"Same as {against}"
    value, remark = f"{result.similarity_index:.3f}", h("span", moved, id="index-change")
    meaning = (
        "Bars are the areas under the curves, in millions of dollars an hour. The index is their average "
        "distance from the mean: 0 if all were equal."
    )
    if len(result.areas) == 1:
        meaning = (
            "The bar is the area under the curve. The index compares areas, so it needs a second market."
        )
    headline = stat("Similarity index", value, "M$/h", remark, id="similarity-index")
    return h("div.index", headline, area_bars(result), h("p.stat-remark", meaning))


def presets(assumed: Mapping[str, bool], chosen: Mapping[str, bool], tour_offer: Node) -> Node:
    """The leading sets of markets, a menu of the other presets, and the offer of the tour."""
    sets = {name: button(name, "markets", name, pressed=on) for name, on in chosen.items()}
    leading = [sets.pop(name) for name in LEADING_SETS]
    groups = [sets.pop(name) for name in GROUPS]
    cases = [button(name, "assume", name, pressed=on) for name, on in assumed.items()]
    sheet = h(
        "div.sheet",
        h("strong", "Other rules"),
        row(*sets.values(), label="Other rules"),
        h("strong", "The paper's three groups"),
        row(*groups, label="Groups of markets"),
        h("strong", "The paper's cases, and other assumptions"),
        row(*cases, label="Assumptions"),
    )
    return row(*leading, h("details.menu", h("summary", "More"), sheet), tour_offer, label="Presets")


def edits(chosen: Market | None, others: Iterable[Market]) -> Node:
    """What can be done with the market that is being edited, and a way to restore each other edited one."""
    restore = [button(f"Restore {original_name(market)}", "restore", market.id) for market in others]
    own = None
    if chosen is not None:
        # The row is there before the first edit too, so that the cells do not move under the pointer.
        how = h("span.lead", "Drag a blue handle on the chart, or type below.")
        own = h("div.row.chosen", *(edit_buttons(chosen) if chosen.is_edit else [how]))
    return h("", own, row(*restore, label="Edited markets") if restore else None)


def pin(is_pinned: bool) -> Node:
    if not is_pinned:
        return row(button("Pin as baseline", "pin"), h("span.lead", "to compare changes with it"))
    return row(
        button("Pin this instead", "pin"), button("Unpin", "unpin"), h("a", "Differences", href="#pinned")
    )


def differences(table: Table, baseline: str) -> Node:
    return h("", note(f"The baseline: {baseline}. ", button("Unpin", "unpin")), nodes.table(table))


def numbers(
    table: Table,
    styles: Mapping[str, tuple[str, LineStyle]],
    focus: Collection[str],
    shape_distance: float | None,
) -> Node:
    """The table of markets, with those in `focus` ticked. `shape_distance` is None at own size."""
    ids = [name for name, *_ in table.rows]
    heads = [_row_head(name, label, styles[name], name in focus) for name, label, *_ in table.rows]
    measures = (
        "Press a market's colour to keep it in focus. Click its name, or its curve, to see why it pays what "
        "it does. The area is under the curve, over the whole axis, in millions of dollars an hour (M$/h). "
        "The tail runs to where the premium falls below $1/MWh. Exactly on a step's edge, the higher price "
        "holds."
    )
    if shape_distance is not None:
        measures += (
            f" Shape distance {shape_distance:.3f} M$/h: the mean area between a curve and the average curve."
        )
    return h("", nodes.table(table, skip=["market"], heads=heads, markets=ids), note(measures))


@lru_cache(maxsize=64)
def _row_head(name: str, label: str, style: tuple[str, LineStyle], is_in_focus: bool) -> Node:
    words = f"Keep {label} in focus"
    keep = button(swatch(*style), "focus", name, is_in_focus, aria_label=words, title=words)
    region = _REGIONS.get(name)
    explained = page_link(label, f"explain?market={quote_plus(name)}")
    return h("", keep, explained, h("span.unit", f" {region}") if region else None)


def rules(markets: Iterable[Market], marks: Mapping[Mark, str]) -> Node:
    key = "; ".join(f"{mark}: {meaning}" for mark, meaning in marks.items())
    return h(
        "",
        *map(folded_provenance, markets),
        note(
            f"Marks. {key[0].upper()}{key[1:]}. ",
            page_link("Method", "method"),
            " has every step and price, and ",
            page_link("the paper's Table 1", "method#classes"),
            " sets them side by side.",
        ),
    )
