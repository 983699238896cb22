"""The Design page's layout and panels: the visitor's own curve, compared with the markets' curves."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from layouts.components import assumptions, nodes
from layouts.components.blocks import blocks_section
from layouts.components.controls import control
from layouts.components.nodes import (
    Node,
    Nodes,
    button,
    file_button,
    file_picker,
    h,
    note,
    row,
    set_button,
    stat,
)
from layouts.components.parts import group, panel, section, workspace
from layouts.components.scorecard import score_cards
from layouts.design_editor import edit_buttons
from layouts.design_handles import board
from ordc.analysis.scorecard import CREDIT, Score
from ordc.curves.tree import Market
from ordc.designs.limits import MAX_DEPTH, MAX_POINTS
from ordc.io.sources import TABLE_SUFFIXES
from ordc.table import Table
from ordc.views import voll

ASSUMPTION_KEYS = (
    "requirements",
    *voll.KEYS,
    "outage_rate",
    "energy_cost",
    "flexiramp",
    "common_steps",
    "common_first_step",
)


def layout() -> Component:
    start = row(
        h("span.lead", "Or start from"),
        button("One step", "start", "step"),
        button("A sloped curve", "start", "slope"),
        h("a", "a file", href="#import"),
    )
    rules = note(
        "A step's price holds up to its MW. A requirement that counts toward another adds its price to that "
        "one's, since one MW serves both. Requirements side by side compete for capacity, so their MW add. "
        "In an edited market, whatever you have not changed follows the assumptions. A design keeps its own "
        "MW and prices. Common steps, a common first step and switching flexiramp off apply to both, and a "
        "sloped curve follows the energy cost and, if it has no error of its own, the test system's outages."
    )
    purpose = h(
        "p",
        "Try your own rule for pricing a shortage of reserves: ",
        h("b", "drag a blue handle"),
        " to change a step's price or its edge.",
        id="purpose",
    )
    return workspace(
        main=[Nodes(purpose), *board()],
        side=[
            panel("curve-warnings"),
            panel("index"),
            control("market", look="select", label="Market or design to edit", explained=False),
            Nodes(start),
            panel("tools"),
            assumptions.season_pickers(),
            panel("editor"),
        ],
        below=[
            panel("too-large"),
            section("Scorecard", panel("scorecard")),
            section(
                "Open a design, or import a curve", Nodes(_import_form()), panel("curve-file"), id="import"
            ),
            blocks_section(),
            section("Where it comes from", panel("origin"), Nodes(rules)),
        ],
        more=[
            control("requirements", look="select", label="Built-in markets' requirements", explained=False),
            assumptions.market_choice(),
            group("Assumptions", *map(control, ASSUMPTION_KEYS), opened=False),
            html.Div(
                [control(key, explained=False) for key in ("average", "log_price")], className="two-columns"
            ),
            control("reserve_axis", explained=False),
        ],
    )


def _import_form() -> Node:
    cells = h("textarea", id="pasted", rows=4, spellCheck=False, placeholder="500\t5000\n3000\t850")
    which = h("input", id="pick", type="text", autoComplete="off", placeholder="such as pjm, or 17:00")
    return h(
        "",
        note(
            "Open a design that you saved, or a CSV or Excel table: two columns, reserve and price, where "
            "each price holds up to its MW; this chart's data download, or blocks; or ERCOT's posted "
            "demand curves "
            f"(NP4-212). A design can have {MAX_POINTS:,} steps and points, and nest {MAX_DEPTH} deep."
        ),
        h("label.stacked", "If the table has several curves, the market or hour to take (optional)", which),
        row(file_picker("Open a file", "open", (".toml", *TABLE_SUFFIXES))),
        h("label.stacked", "Or paste cells from a spreadsheet", cells),
        row(h("button", "Import the pasted cells", type="button", id="import-pasted")),
    )


def index(market: Market, value: float, without: float | None, area: float | None, mean_area: float) -> Node:
    """The similarity index (`value`) and the chosen market's area, in M$/h.

    `without` is the index without the chosen design or edit. It and `area` are None where they do not apply.
    """
    moved, name = None, market.name
    if without is not None:
        change = f"{round(value - without, 3) + 0.0:+.3f}".replace("-", "−")
        moved = h("b", f"{change} with this {'edit' if market.is_edit else 'design'}. ", id="index-change")
    areas = (
        None if area is None else f"The area of {name} is {area:.3f} M$/h; the average is {mean_area:.3f}."
    )
    remark = h("", moved or "How far the areas under the curves differ; larger is less alike. ", areas)
    return stat("Similarity index", f"{value:.3f}", "M$/h", remark, id="similarity-index")


def drag_notes(market: Market, is_compared: bool, notes: Sequence[str]) -> Node:
    """What cannot be dragged on the drawn curve, and why."""
    offer = None
    if not is_compared:
        words = f"{market.name} is drawn here, but is not among the compared markets or in the index."
        offer = row(h("span.lead", words), button("Compare it", "show", market.id))
    return h("", offer, note(" ".join(notes)) if notes else None)


def tools(market: Market, replaceable: Market | None, designs: Sequence[Market]) -> Node:
    """The buttons that act on the chosen market as a whole. `replaceable` is a copy's rule set."""
    # Each status takes one line, so that the cells do not move under the pointer at the first edit.
    is_own = market.source.mark == "design"
    if market.is_edit:
        status = "Your edit takes this market's place on every page."
        own = edit_buttons(market)
    elif is_own:
        status = "Your design appears on every page."
        in_place = button(f"Replace {replaceable.name}", "replace") if replaceable else None
        own = [button("Duplicate", "duplicate"), button("Delete", "delete"), in_place]
    else:
        status = "An edit takes this market's place. Duplicate it to keep both."
        own = [button("Duplicate", "duplicate")]
    others = [] if is_own else [set_button(design.name, {"market": design.id}) for design in designs]
    return h(
        "",
        row(
            *own,
            file_button("Save file", "design"),
            label="The design",
        ),
        note(status),
        row(h("span.lead", "Your designs"), *others) if others else None,
    )


def curve_warnings(names: str, warnings: Sequence[str]) -> Node:
    """The guesses made in reading the file of these designs, which can move their prices."""
    return (
        h("div", *(h("p.notice", f"In reading {names}: {text}") for text in warnings)) if warnings else None
    )


def too_large(market: Market) -> Node:
    """The warning that the designs do not fit in a link."""
    words = (
        "Your designs are too large for a link. This tab keeps them, over a reload too, but a link that you "
        "send leaves them out. Send the file with it."
    )
    return h("div.notice", h("p", words), file_button(f"Save {market.name} as a file", "design"))


def scorecard(market: Market, score: Score, table: Table) -> Node:
    """How the chosen market meets the paper's recommendations, above the table for all markets."""
    return h(
        "",
        note(
            "How ",
            h("b", market.name),
            " meets the three recommendations of Mehrtash, Hobbs and Ela (2023), “the paper”.",
        ),
        score_cards(score),
        nodes.table(table),
        note(CREDIT),
    )


def origin(market: Market, original: Market | None) -> Node:
    """The chosen market's source and, for a copy, the rule set that it began as."""
    kept = None
    if original and market.source.mark == "design" and not market.is_edit:
        words = (
            f"This is a copy of {original.name}, and keeps that rule set's reserve zones, caps on products, "
            "sizing to a fleet and way of pricing its own history."
        )
        kept = h("", note(words), h("dl", nodes.provenance(original)))
    return h("", h("dl", nodes.provenance(market)), kept)
