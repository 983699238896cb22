"""The Outcomes page's actions on a visitor's load and fleet: open them, say how to read them, drop them."""

from dataclasses import replace

from callbacks.file_input import PASTED, FileInput, Used
from callbacks.framework.page import ActionHandler, ActionResult, Event
from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.own_system import fleet_of, load_in
from ordc.backcast.reading.keys import ReadingKeys
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.views.link import Link
from ordc.views.outcomes.packing import packed_fleet, packed_load


def _use_load(link: Link, source: bytes | str, name: str, keys: ReadingKeys) -> Used:
    load = load_in(name or PASTED, source, keys)
    return Used(ActionResult(link.replace(outcomes_load=packed_load(load)), load.notes[0]))


def _use_fleet(link: Link, source: bytes | str, name: str, keys: FleetKeys) -> Used:
    file = read_fleet_file(source, name, keys, needs_offers=False)
    fleet = fleet_of(file, name or PASTED)
    link = _at_fleets_margin(link).replace(outcomes_fleet=packed_fleet(fleet))
    return Used(ActionResult(link, fleet.notes[0]), file.headers, file.found, file.row_choices)


def _at_fleets_margin(link: Link, event: Event | None = None) -> Link:
    return replace(link, options={**link.options, OutcomeKeys: link[OutcomeKeys].without("reserve_margin")})


LOAD_FILE = FileInput(
    "load",
    "outcomes_load_file",
    ReadingKeys,
    _use_load,
    {"column_load": "", "column_time": "", "only_rows": "Zone=North"},
    ("column_date", "column_zone", "date_order", "time_zone"),
    most_kept=0,  # a year of hours would make every redraw of every page heavy
)
FLEET_FILE = FileInput(
    "fleet",
    "outcomes_fleet_file",
    FleetKeys,
    _use_fleet,
    {
        "fleet_column_capacity": "",
        "fleet_column_outage_rate": "",
        "fleet_rows": "Balancing Authority Code=ERCO",
        "fleet_availability": "wind=30%; solar=0",
    },
    [f"fleet_column_{name}" for name in ("name", "availability", "derate", "status", "technology", "fuel")],
)

ACTIONS: dict[str, ActionHandler] = {
    **LOAD_FILE.actions,
    **FLEET_FILE.actions,
    "drop-load": lambda link, _: LOAD_FILE.closed(link).without("outcomes_load"),
    "drop-fleet": lambda link, _: FLEET_FILE.closed(link).without("outcomes_fleet"),
    "fleets-margin": _at_fleets_margin,
}
