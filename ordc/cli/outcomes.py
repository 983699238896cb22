"""`ordc outcomes`"""

import functools
from typing import Any

import click

from ordc.adequacy.api import room_for_load
from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.results import Outcomes
from ordc.cli.common import Command, notify, print_json, print_table, with_format, with_link
from ordc.scenario import Scenario
from ordc.views.link import Link, edits_in
from ordc.views.outcomes import findings, tables
from ordc.views.outcomes.charts import caveats
from ordc.views.outcomes.selection import ignored_status_quo, outcomes_of
from ordc.views.shared_keys import SharedKeys


def _with_room_for_load(command: Command) -> Command:
    """Let `--set load_mw=` pass the test system's capacity, which this command does not use."""

    @functools.wraps(command)
    def run(settings: tuple[str, ...], url: str, **rest: Any) -> Any:
        typed = edits_in(url) | {key.strip(): value for key, _, value in (s.partition("=") for s in settings)}
        room = (f"{key}={mw}" for key, mw in room_for_load(Scenario(), typed).items())
        return command(settings=(*settings, *room), url=url, **rest)

    return run


@click.command("outcomes")
@_with_room_for_load
@with_link(Scenario, OutcomeKeys, SharedKeys)
@with_format()
def command(link: Link, form: str) -> None:
    """Print what a year under each curve costs, pays a new plant, and loses in load.

    The main keys are reserve_margin, new_entry_cost and status_quo. The tables are rounded to two digits;
    CSV and JSON have them all.
    """
    result = outcomes_of(link)
    notes = [*caveats(result), *ignored_status_quo(link)]
    notify(notes)
    if form == "json":
        print_json(_as_json(result) | {"notes": notes})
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
