"""The Dispatch page's actions on a visitor's fleet: open it, say how to read it, drop it, download it."""

import io

from callbacks.file_input import PASTED, FileInput, Used
from callbacks.framework.page import ActionHandler, ActionResult, Event
from layouts.dispatch_fleet import PICKED_FIRST, PICKED_OTHERS
from ordc.dispatch.examples import example_fleet
from ordc.dispatch.fleet import fleet_table
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.dispatch.fleets.reading import FleetFile, read_fleet_file
from ordc.errors import InputError
from ordc.io.writer import write_csv
from ordc.text import format_count, megawatts
from ordc.views.dispatch.held_fleet import fleet_edits, held_units
from ordc.views.dispatch.keys import DispatchKeys
from ordc.views.dispatch.selection import select_case
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_MAX_LINK_CHARACTERS = 7_000_000
"""The tab sends its link with each redraw, and a request can have 8 MB."""


def _with_fleet(link: Link, file: FleetFile, name: str) -> ActionResult:
    """Use a fleet, and lower the reserve level if the fleet cannot leave that much. An exact load stays."""
    capacity_mw = sum(unit.capacity_mw for unit in file.units)
    message = f"{name}: {format_count(len(file.units), 'unit')}, {megawatts(capacity_mw)}."
    load_mw, named_case = link[DispatchKeys].dispatch_load_mw, link[DispatchKeys].case
    link = link.replace(**fleet_edits(file, message))
    if load_mw is not None and named_case:
        link = link.without("dispatch_load_mw")
        message += f" The exact load of {megawatts(load_mw)} was for the case, so it is cleared."
    elif load_mw is not None and load_mw > capacity_mw:
        message += f" Your exact load of {megawatts(load_mw)} is above that, so load is shed."
    if len(link.query()) > _MAX_LINK_CHARACTERS:
        raise InputError(f"{name} is too large for the page. Shorten its names, or use `ordc clear --fleet`.")
    room_mw = capacity_mw - sum(unit.min_mw for unit in file.units if unit.online)
    if link[SharedKeys].at_mw >= room_mw:
        link = link.replace(at_mw=round(room_mw / 10))
        message += f" The reserve level is now {megawatts(link[SharedKeys].at_mw)}, to fit it."
    elif SharedKeys().at_mw >= room_mw:  # a suggested level is kept, since the default would not fit
        link = link.replace(at_mw=link[SharedKeys].at_mw)
    if file.warnings:
        message += f" See {format_count(len(file.warnings), 'warning')} under the chart."
    return ActionResult(link, message)


def _use(link: Link, source: bytes | str, name: str, keys: FleetKeys) -> Used:
    file = read_fleet_file(source, name, keys)
    return Used(_with_fleet(link, file, name or PASTED), file.headers, file.found, file.row_choices)


FLEET_FILE = FileInput(
    "fleet", "fleet_source", FleetKeys, _use, PICKED_FIRST, PICKED_OTHERS, keys_in_link=True
)


def _example(link: Link, event: Event) -> ActionResult:
    return _with_fleet(
        FLEET_FILE.closed(link), FleetFile(tuple(example_fleet())), "An illustrative fleet of ours"
    )


def _drop(link: Link, event: Event) -> Link:
    sizing = ["requirements"] if link.scenario.requirements == "fleet" else []
    return FLEET_FILE.closed(link).without("fleet", "fleet_note", "fleet_warnings", *sizing)


def download(link: Link) -> tuple[str, bytes]:
    """The fleet in use, as a template."""
    own = link[DispatchKeys].fleet
    units = held_units(own) if own else select_case(link).case.units
    file = io.BytesIO()
    write_csv(fleet_table(units), file)
    return "fleet.csv", file.getvalue()


ACTIONS: dict[str, ActionHandler] = {
    **FLEET_FILE.actions,
    "example-fleet": _example,
    "drop-fleet": _drop,
}
