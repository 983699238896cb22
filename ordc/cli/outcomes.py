"""`ordc outcomes`"""

import functools
from pathlib import Path
from typing import Any

import click

from ordc.adequacy.api import room_for_load
from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.own_system import fleet_of, load_in
from ordc.adequacy.results import Outcomes
from ordc.backcast.reading.keys import ReadingKeys
from ordc.cli.common import Command, notify, print_json, print_table, with_format, with_link
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.notes import warnings_in
from ordc.scenario import Scenario
from ordc.views.file_kinds import opened_as
from ordc.views.link import Link, edits_in
from ordc.views.outcomes import findings, tables
from ordc.views.outcomes.charts import caveats
from ordc.views.outcomes.selection import ignored_status_quo, outcomes_of
from ordc.views.shared_keys import SharedKeys

_FILE = click.Path(path_type=Path)


def _with_room_for_load(command: Command) -> Command:
    """Let `--set load_mw=` pass the test system's capacity, which this command does not use."""

    @functools.wraps(command)
    def run(settings: tuple[str, ...], url: str, **rest: Any) -> Any:
        typed = edits_in(url) | {key.strip(): value for key, _, value in (s.partition("=") for s in settings)}
        room = (f"{key}={mw}" for key, mw in room_for_load(Scenario(), typed).items())
        return command(settings=(*settings, *room), url=url, **rest)

    return run


@click.command("outcomes")
@click.option("--load", "load_file", type=_FILE, metavar="FILE", help="Hourly load, for a year or more.")
@click.option(
    "--fleet", "fleet_file", type=_FILE, metavar="FILE", help="Units and their forced outage rates."
)
@_with_room_for_load
@with_link(Scenario, OutcomeKeys, SharedKeys, ReadingKeys, FleetKeys)
@with_format()
def command(link: Link, load_file: Path | None, fleet_file: Path | None, form: str) -> None:
    """Print what a year under each curve costs, pays a new plant, and loses in load.

    The main keys are reserve_margin, new_entry_cost and status_quo. The tables are rounded to two digits;
    CSV and JSON have them all. A fleet's capacity sets the margin, unless reserve_margin is given.
    """
    load = fleet = None
    if load_file:
        with opened_as("load", load_file):
            load = load_in(load_file.name, load_file, link[ReadingKeys])
    if fleet_file:
        with opened_as("fleet", fleet_file):
            file = read_fleet_file(fleet_file, keys=link[FleetKeys], needs_offers=False)
        fleet = fleet_of(file, fleet_file.name)
    result = outcomes_of(link, load, fleet)
    notes = [*caveats(result), *ignored_status_quo(link)]
    for flag, given, keys in ("--load", load, link[ReadingKeys]), ("--fleet", fleet, link[FleetKeys]):
        if not given and keys.changes():
            notes.append(f"Without {flag}, these are not used: {', '.join(keys.changes())}.")
    notify(notes)
    if form == "json":
        print_json(_as_json(result) | {"notes": notes, "warnings": warnings_in(notes)})
    elif form == "csv":
        print_table(tables.results(result), form)
    else:
        _print_for_people(result)


def _as_json(result: Outcomes) -> dict[str, Any]:
    names = findings.names_in(result)
    markets = {
        name: {"name": names[outcome], "mark": outcome.market.source.mark, **record}
        for (name, outcome), record in zip(result.markets.items(), result.records(), strict=True)
    }
    return {
        "reserve_margin": result.reserve_margin,
        "status_quo": result.status_quo or None,
        "markets": markets,
        "originals": {name: original.results() for name, original in result.originals.items()},
    }


def _print_for_people(result: Outcomes) -> None:
    click.echo(f"{findings.headline(result)}.")
    changes = [tables.differences(result)] if result.against else []
    for table in (*changes, tables.costs(result), tables.earnings(result), tables.break_even(result)):
        click.echo(f"\n{table.name}")
        print_table(table)
    click.echo(f"\n{findings.reliability(result)}.\n{findings.at_break_even(result)}.")
