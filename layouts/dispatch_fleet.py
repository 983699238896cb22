"""The Dispatch page's panel for a visitor's fleet: opening it, and choosing how its table is read."""

from layouts.components.nodes import Node, button, cell, choice, file_button, file_picker, h, note, row
from ordc.dispatch.fleets.columns import PICKED, WANTED
from ordc.dispatch.fleets.keys import COLUMN_PREFIX, FleetKeys
from ordc.io.chosen_columns import NO_COLUMN
from ordc.keys.group import kinds_of
from ordc.views.dispatch.held_fleet import HeldFile
from ordc.views.dispatch.keys import DispatchKeys
from ordc.views.dispatch.selection import fleet_words

_MAX_LISTED = 300
_FIRST_COLUMNS = ("capacity", "offer")
_EXAMPLES = {
    "fleet_rows": "Balancing Authority Code=ERCO",
    "fleet_offers": "Nuclear=10; wind=0; other=45",
    "fleet_fuel_prices": "NG=3.5; Coal=2",
    "fleet_availability": "wind=30%; solar=0",
}


def fleet_panel(keys: DispatchKeys, reading: FleetKeys, held: HeldFile | None) -> Node:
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
        _picker(reading, held) if held and held.packed else None,
    )


def _picker(reading: FleetKeys, held: HeldFile) -> Node:
    """A list of the file's headers for each column, and a box for each other key. It opens on a question."""
    kinds = kinds_of(FleetKeys)

    def labelled(key: str, box: Node, hint: Node = None) -> Node:
        return h("div.control", h("label.stacked", h("span.named", kinds[key].label), box), hint)

    def column(name: str) -> Node:
        key = COLUMN_PREFIX + name
        chosen, found = getattr(reading, key), held.found.get(name)
        options = {"": "Find it" if chosen else f"{found} (found)" if found else "None found"}
        options |= {} if WANTED[name].required else {NO_COLUMN: "Use none"}
        options |= {header: header for header in held.headers[:_MAX_LISTED]}
        options.setdefault(chosen, chosen)
        return labelled(key, choice(f"Column: {kinds[key].label}", chosen, options, "read-fleet", key))

    def box(key: str) -> Node:
        typed = cell(kinds[key].label, getattr(reading, key), "read-fleet", key, placeholder=_EXAMPLES[key])
        return labelled(key, typed, h("p.help", f"{key}: {kinds[key].help.partition(', such as')[0]}."))

    rest = (column(name) for name in PICKED if name not in _FIRST_COLUMNS)
    return h(
        "details.group",
        h("summary", "How to read it"),
        h("p.notice", held.question, id="fleet-question", role="alert") if held.question else None,
        *map(column, _FIRST_COLUMNS),
        *map(box, _EXAMPLES),
        h("details.group", h("summary", "The other columns"), *rest),
        row(button("Close this file", "close-fleet-file")) if held.question else None,
        id="fleet-picker",
        open=bool(held.question or reading.changes()),
    )
