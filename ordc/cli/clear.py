"""`ordc clear`: dispatch a market, a named case or a case file, and print the prices."""

from pathlib import Path
from typing import Any

import click

from ordc.cli.common import notify, print_json, print_table, with_format, with_link
from ordc.designs.limits import checked
from ordc.dispatch import Clearing, clear, named_case, open_case, save_case
from ordc.dispatch.examples import EXAMPLES
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.dispatch.flexiramp import histogram_text, read_histogram
from ordc.errors import InputError, quoted
from ordc.keys.kinds import Number
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import megawatts
from ordc.views import captions
from ordc.views.dispatch import report
from ordc.views.dispatch.held_fleet import fleet_edits
from ordc.views.dispatch.keys import OWN_CASE, DispatchKeys
from ordc.views.dispatch.selection import Selection, at_chosen_load, changes_in_words, idle_in, select_case
from ordc.views.dispatch.sizing import sizing_document, sizing_tables
from ordc.views.file_kinds import opened_as
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_FILE = click.Path(path_type=Path)
_SECONDS = Number("Time limit", "For the solver.", "", 0, 86_400)
_MAX_UNIT_ROWS, _NEAR_ROWS = 40, 12
_CASE_KEYS = ("case", "case_file", "load_share", "dispatch_load_mw", "dispatch_chart")


@click.command("clear")
@click.argument("case", required=False, default="")
@click.option("--market", metavar="ID", help="A rule set, or a design's id.  [default: ercot]")
@click.option("--reserve-mw", metavar="MW", help="Set the load to capacity less this.  [default: 3100]")
@click.option("--load-mw", metavar="MW", help="Set the load itself. Above capacity, some is shed.")
@click.option("--fleet", type=_FILE, metavar="FILE", help="Units from CSV or Excel, not the scenario's.")
@click.option("--zones", is_flag=True, help="Add the market's reserve zones.")
@click.option("--histogram", type=_FILE, metavar="FILE", help="Forecast errors that set CAISO's flexiramp.")
@click.option("--save", type=_FILE, metavar="FILE", help="Also write the case as TOML, to edit.")
@click.option("--time-limit", default="60", metavar="SECONDS", help="For the solver.  [default: 60]")
@click.option("--list", "listing", is_flag=True, help="List the named cases.")
@with_link(Scenario, SharedKeys, DispatchKeys, FleetKeys)
@with_format()
def command(link: Link, form: str, case: str, save: Path | None, listing: bool, **flags: Any) -> None:
    """Co-optimize energy and reserves, and print the prices.

    CASE is a worked example's name (see --list) or a TOML file. Without one, a market is cleared on the
    scenario's test system: try `ordc clear --market nyiso --reserve-mw 2800 --zones`.
    """
    if listing:
        columns = [Column("case", "Case"), Column("title", "What it shows"), Column("source", "Source")]
        print_table(Table("Cases", columns, [(n, e.title, e.source) for n, e in EXAMPLES.items()]), form)
        return
    if flags["reserve_mw"] is not None and flags["load_mw"] is not None:
        raise InputError("Give --reserve-mw or --load-mw, not both.")
    notes: list[str] = []  # printed only after a success, so that an error stands alone
    shown = link if case else _link_with_flags(link, flags, notes)
    choice = _case_from_argument(link, case, flags, notes) if case else select_case(shown)
    result = clear(choice.case, checked(_SECONDS, flags["time_limit"], "--time-limit"))
    if save:
        save_case(choice.case, save)
    design_notes = {design.source.note for design in link.scenario.designs}  # printed as they were opened
    notes += [
        shown for shown, note in zip(choice.notes, choice.case.notes, strict=True) if note not in design_notes
    ]
    if form == "table":  # there the warnings stand under the price
        notes = [note for note in notes if note not in choice.warnings]
    changes, idle = changes_in_words(shown, idle_in(shown)) if choice.market else ([], [])
    if form == "json":
        print_json(
            report.document(result)
            | {
                "basis": choice.basis,
                "changes": changes,
                "no_effect": idle,
                "warnings": list(choice.warnings),
            }
            | sizing_document(choice.sizing)
        )
    elif form == "csv":
        print_table(report.prices_table(result), form)
    else:
        _print_summary(choice, result)
    changed = [captions.changes_line(changes, idle)] if changes or idle else []
    notify([f"Cleared: {choice.title}.", *changed, *notes])


def _print_summary(choice: Selection, result: Clearing) -> None:
    """Print the price and what explains it, then the warnings, then the tables."""
    click.echo(f"{choice.case.name}, at a load of {megawatts(choice.case.load_mw)} ({choice.basis})")
    click.echo("\n".join(choice.story(result)))
    for warning in choice.warnings:
        click.echo(f"Warning: {warning}")
    tables = report.summary_tables(result, choice.published)
    if len(tables["units"].rows) > _MAX_UNIT_ROWS:
        tables["units"] = _near_the_margin(tables["units"], next(iter(result.zones.values())).energy)
    for table in (*tables.values(), *sizing_tables(choice.sizing)):
        click.echo(f"\n{table.name}\n")
        print_table(table)


def _near_the_margin(units: Table, offer: float) -> Table:
    """The rows of a long table of units, which is in the order of offers, around the marginal offer."""
    at = [column.key for column in units.columns].index("energy_offer")
    cheaper = sum(row[at] < offer for row in units.rows)
    start = max(0, min(cheaper - _NEAR_ROWS // 2, len(units.rows) - _NEAR_ROWS))
    name = f"Units: the {_NEAR_ROWS} of {len(units.rows):,} rows nearest the margin (--format json has all)"
    return Table(name, units.columns, units.rows[start : start + _NEAR_ROWS])


def _case_from_argument(link: Link, case: str, flags: dict[str, Any], notes: list[str]) -> Selection:
    """The named case or case file, at the load that the flags ask for. Appends remarks to `notes`."""
    for flag in ("market", "fleet", "zones", "histogram"):
        if flags[flag]:
            raise InputError(f"--{flag} does not apply to a case, which has its own rules and units.")
    if unused := [
        *link.scenario.changes(),
        *(k for k in link[DispatchKeys].changes() if k not in _CASE_KEYS),
    ]:
        notes.append(f"A case has its own rules and units, so it does not use {', '.join(unused)}.")
    if case in EXAMPLES:
        link, opened = link.replace(case=case), named_case(case)
    elif Path(case).suffix or "/" in case or _exists(case):
        with opened_as("case", Path(case)):
            link, opened = link.replace(case=OWN_CASE), open_case(case)
    else:
        raise InputError(f"{quoted(case)} is no file and no named case. `ordc clear --list` lists the cases.")
    if flags["reserve_mw"] is not None:
        reserve_mw = link.replace(at_mw=flags["reserve_mw"])[SharedKeys].at_mw
        capacity_mw = opened.capacity_mw
        if reserve_mw > capacity_mw:
            raise InputError(f"--reserve-mw is more than the case's {megawatts(capacity_mw)}.")
        link = link.replace(dispatch_load_mw=capacity_mw - reserve_mw)
    if flags["load_mw"] is not None:
        link = link.replace(dispatch_load_mw=flags["load_mw"])
    return at_chosen_load(opened, link[DispatchKeys])


def _exists(name: str) -> bool:
    try:
        return Path(name).exists()
    except OSError:  # a name too long for the file system
        return False


def _link_with_flags(link: Link, flags: dict[str, Any], notes: list[str]) -> Link:
    """The link with the flags for a market applied. Appends remarks to `notes`."""
    edits: dict[str, Any] = {}
    if flags["market"] is not None:
        edits |= {"market": flags["market"], "case": ""}
    elif "market" not in link[SharedKeys].changes() and len(link.scenario.designs) == 1:
        edits["market"] = link.scenario.designs[0].id
    if flags["reserve_mw"] is not None:
        edits |= {"at_mw": flags["reserve_mw"], "dispatch_load_mw": None, "case": ""}
    if flags["load_mw"] is not None:
        edits["dispatch_load_mw"] = flags["load_mw"]
    if flags["zones"]:
        edits |= {"reserve_zones": True, "case": ""}
    if flags["fleet"]:
        with opened_as("fleet", flags["fleet"]):
            edits |= fleet_edits(read_fleet_file(flags["fleet"], keys=link[FleetKeys]))
    elif unused := link[FleetKeys].changes():
        notes.append(f"Without --fleet, these are not used: {', '.join(unused)}.")
    if flags["histogram"]:
        edits |= {
            "ramp_errors": histogram_text(read_histogram(flags["histogram"], warnings=notes)),
            "case": "",
        }
    return link.replace(**edits)
