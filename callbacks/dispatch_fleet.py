"""The Dispatch page's actions on a visitor's fleet: open it, say how to read it, drop it, download it."""

import io

from callbacks.framework.page import ActionHandler, ActionResult, Event
from ordc.dispatch.examples import example_fleet
from ordc.dispatch.fleet import fleet_table
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.dispatch.fleets.reading import FleetFile, read_fleet_file
from ordc.dispatch.fleets.table import FleetQuestion
from ordc.errors import InputError, quoted
from ordc.io.writer import write_csv
from ordc.keys.group import kinds_of
from ordc.text import format_count, megawatts
from ordc.views import workload
from ordc.views.dispatch.held_fleet import HeldFile, fleet_edits
from ordc.views.dispatch.keys import DispatchKeys
from ordc.views.dispatch.selection import select_case
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_MAX_LINK_CHARACTERS = 7_000_000
"""The tab sends its link with each redraw, and a request can have 8 MB."""


def _with_fleet(link: Link, file: FleetFile, name: str) -> ActionResult:
    """Use a fleet, and lower the reserve level if the fleet cannot leave that much."""
    capacity_mw = sum(unit.capacity_mw for unit in file.units)
    message = f"{name}: {format_count(len(file.units), 'unit')}, {megawatts(capacity_mw)}."
    link = link.replace(**fleet_edits(file, message), dispatch_load_mw=None)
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


def _read(link: Link, source: bytes | str, held: HeldFile) -> ActionResult:
    """Use the file's fleet. If it gives none yet, keep the file and ask how to read it."""
    try:
        file = read_fleet_file(source, "" if held.is_pasted else held.name, link[FleetKeys])
    except FleetQuestion as question:
        if not link[FleetKeys].changes() and len(question.headers) == len(question.found) == 2:
            raise  # there is nothing to choose
        if not held.packed:
            raise InputError(
                f"{question} To choose that here, save the sheet as CSV and open that."
            ) from None
        held.headers, held.found, held.question = list(question.headers), question.found, str(question)
        asked = link.replace(fleet_source=held.model_dump_json())
        return ActionResult(asked, f'{question} You can choose under "How to read it".')
    held.headers, held.found, held.question = list(file.headers), dict(file.found), ""
    return _with_fleet(link.replace(fleet_source=held.model_dump_json()), file, held.name)


def _open(link: Link, source: bytes | str, name: str) -> ActionResult:
    """Read a new file. The choices made for another file are dropped, but those of a link are kept."""
    earlier, held = HeldFile.held_in(link[DispatchKeys]), HeldFile.of(source, name)
    if earlier and (earlier.name != held.name or held.is_pasted):
        link = link.without(*kinds_of(FleetKeys))
    return _read(link, source, held)


def _paste(link: Link, event: Event) -> Link | ActionResult:
    return _open(link, event.value, "Pasted cells") if event.value.strip() else link


def _read_again(link: Link, event: Event) -> ActionResult:
    """Set the key `arg` to `value`, and read the held file with it."""
    if event.arg not in kinds_of(FleetKeys):
        raise InputError(f"A fleet has no setting {quoted(event.arg)}. Reload the page.")
    held = HeldFile.held_in(link[DispatchKeys]) or HeldFile()
    workload.check_file(held.packed.encode(errors="replace"))
    return _read(link.replace(**{event.arg: event.value}), held.source(), held)


def _without_file(link: Link) -> Link:
    return link.without("fleet_source", *kinds_of(FleetKeys))


def _example(link: Link, event: Event) -> ActionResult:
    return _with_fleet(
        _without_file(link), FleetFile(tuple(example_fleet())), "An illustrative fleet of ours"
    )


def _drop(link: Link, event: Event) -> Link:
    sizing = ["requirements"] if link.scenario.requirements == "fleet" else []
    return _without_file(link).without("fleet", "fleet_note", "fleet_warnings", *sizing)


def download(link: Link) -> tuple[str, bytes]:
    """The fleet in use, as a template."""
    own = link[DispatchKeys].fleet
    units = read_fleet_file(own).units if own else select_case(link).case.units
    file = io.BytesIO()
    write_csv(fleet_table(units), file)
    return "fleet.csv", file.getvalue()


ACTIONS: dict[str, ActionHandler] = {
    "open-fleet": lambda link, event: _open(link, event.data, event.value),
    "paste-fleet": _paste,
    "read-fleet": _read_again,
    "close-fleet-file": lambda link, _: _without_file(link),
    "example-fleet": _example,
    "drop-fleet": _drop,
}
