"""The Dispatch page's panel for a visitor's fleet: opening it, and choosing how its table is read."""

from layouts.components.nodes import Node, button, cell, file_button, file_picker, h, note, row
from ordc.dispatch.fleets.columns import PICKED
from ordc.dispatch.fleets.keys import COLUMN_PREFIX
from ordc.views.dispatch.keys import DispatchKeys
from ordc.views.dispatch.selection import fleet_words

PICKED_OTHERS = [COLUMN_PREFIX + name for name in PICKED]
PICKED_FIRST = {
    "fleet_column_capacity": "",
    "fleet_column_offer": "",
    "fleet_rows": "Balancing Authority Code=ERCO",
    "fleet_offers": "Nuclear=10; wind=0; other=45",
    "fleet_fuel_prices": "NG=3.5; Coal=2",
    "fleet_availability": "wind=30%; solar=0",
}


def fleet_panel(keys: DispatchKeys, picker: Node) -> Node:
    summary = keys.fleet_note.partition("\n")[0]
    if keys.fleet:
        state, other = (
            f"Cleared on {fleet_words(keys)}. {summary}",
            button("Use the scenario's", "drop-fleet"),
        )
    else:
        state = "The scenario's equal units, or yours from CSV or Excel."
        other = button("Try an example", "example-fleet")
    paste = cell(
        "Paste a fleet", "", "paste-fleet", tag="textarea", rows=2, placeholder="Or paste cells here"
    )
    return h(
        "",
        h("p.note", state, id="fleet-note"),
        row(file_picker("Open a fleet", "open-fleet"), other, file_button("Download it", "fleet")),
        note(
            "A row for each unit, with its capacity and an offer, or a heat rate and a fuel price. The "
            "tables of PyPSA, RTS-GMLC, GenX and EIA-860M open as they are. Your fleet stays out of the link."
        ),
        h("div.control.stacked", paste),
        picker,
    )
