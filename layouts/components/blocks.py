"""The section of Explain and Design that offers the chosen market's blocks, for another model."""

from dash.development.base_component import Component

from layouts.components.nodes import Nodes, file_button, h, note, row
from layouts.components.parts import section


def blocks_section() -> Component:
    about = (
        "Every requirement's demand curve as blocks of MW and price, with what it counts toward, ready for "
        "PyPSA or any linear program."
    )
    buttons = row(
        file_button("Blocks as Excel", "blocks-xlsx"),
        file_button("Blocks as JSON", "blocks-json"),
        file_button("Blocks as CSV", "blocks-csv"),
        label="Download the blocks",
    )
    caveat = note(
        "The prices are before any cap. Excel and JSON also hold the caps to apply after the solve, the "
        "tolerance to which slopes are cut, the source and our assumptions. CSV is the table alone, with "
        "the cap in its name."
    )
    return section("Take this curve into your own model", Nodes(h("", h("p", about), buttons, caveat)))
