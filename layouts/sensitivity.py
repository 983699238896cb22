"""Sensitivity: which assumption makes the markets differ most."""

from dash.development.base_component import Component

from layouts.components import assumptions, nodes
from layouts.components.controls import control
from layouts.components.nodes import Node, Nodes, button, h, note, page_link, purpose, row
from layouts.components.parts import chart_frame, panel, section, workspace
from ordc.analysis.presets import CASES
from ordc.analysis.sensitivity import NO_CASE
from ordc.table import Table

_PURPOSE = (
    "Why do markets pay such different prices when reserves run short? Following a 2023 study by Mehrtash, "
    "Hobbs and Ela (“the paper”), each case makes one rule the same everywhere, and an index measures how "
    "far apart the markets still are."
)
_CASE_MEANINGS = dict(
    zip(
        list(CASES)[1:],
        (
            "All pay the same in the deepest shortage.",
            "Prices step down at the same reserve levels.",
            "None holds reserve for swings in net load.",
        ),
        strict=True,
    )
)


def layout() -> Component:
    reading = note(
        "The index compares the areas under the curves. Two shapes can have one area, so the shape distance "
        "is given too."
    )
    return workspace(
        main=[purpose(_PURPOSE), chart_frame("sensitivity", "tall")],
        side=[
            panel("ranks"),
            control("voll"),
            control("outage_rate"),
            control("first_step_mw", label="Common first step"),
            assumptions.step_edges("Edges of the common steps (MW)"),
            control("step_sloped"),
            control("log_price", explained=False),
            control("whole_axis", explained=False),
        ],
        below=[
            chart_frame("readings", "pair"),
            section("The three cases in numbers", Nodes(reading), panel("cases")),
            chart_frame("ranking", "short"),
            section("Sweep one number", control("sweep"), chart_frame("sweep", "pair"), id="sweeping"),
        ],
        more=[assumptions.market_choice(), *assumptions.other_groups()],
    )


def ranks(table: Table, has_published: bool) -> Node:
    """The ranking, with the published index where it applies."""
    items = []
    start, _, start_index, *_ = table.rows[0]
    against = f"{start_index:.3f} with no case" if start == NO_CASE else "the base case"
    for name, rank, index, change, _, *published in table.rows[1:]:
        lines = [f"Index {index:.3f}, {assumptions.signed_index(change)} from {against}"]
        if has_published:
            lines.append(
                f"Published {published[0]:.3f}; ours differs by {assumptions.signed_index(published[1])}"
            )
        said = [h("div.stat-remark", line) for line in lines]
        items.append(h("li", h("b", name), h("div", _CASE_MEANINGS[name]), *said, value=rank))
    caveat = note(
        "The paper leaves some details open, so our indices differ from its own. " if has_published else "",
        h("a", "See how firm this order is", href="#readings-frame"),
        " under other readings of the paper.",
    )
    return h("", h("div.stat-label", "Which rule matters most (lowest index)"), h("ol.ranks", *items), caveat)


def cases(table: Table, has_published: bool) -> Node:
    if has_published:
        beside = note(
            "The paper gives no data behind its figures, and nothing here is tuned to it. ",
            page_link("Method", "method#published"),
            " says how its gaps were read.",
        )
    else:
        beside = row(
            h("span.lead", "The paper's own indices apply only to its assumptions and its seven markets."),
            button("Go back to those", "paper"),
        )
    return h("", nodes.table(table), beside)
