"""The command `ordc backcast`."""

from dataclasses import replace
from pathlib import Path
from textwrap import fill

import click

from ordc import export, progress
from ordc.backcast.ercot import read_error_table
from ordc.backcast.history import History
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.rows import read_sources
from ordc.backcast.replay import Backcast
from ordc.backcast.simulated import simulated_week
from ordc.cli.common import notify, print_json, print_table, with_format, with_link
from ordc.cli.files import check_output, files_in, sources_of
from ordc.errors import InputError
from ordc.io.files import write_atomically
from ordc.io.writer import write_csv
from ordc.scenario import Scenario
from ordc.table import Table
from ordc.text import format_count, printable
from ordc.views import catalog
from ordc.views.backcast import tables
from ordc.views.backcast.charts import DRAWINGS
from ordc.views.backcast.json_report import as_json
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.backcast.selection import offered_history
from ordc.views.backcast.wording import battery_note, caveats, changes_note, mixes_methods, sentences
from ordc.views.file_kinds import opened_as
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_PROBLEMS_SHOWN = 20
_TEXT_WIDTH = 110
_SHORT = {
    "mean_adder": "Mean adder",
    "mean_offline_adder": "Offline",
    "energy_weighted_adder": "By energy",
    "highest_adder": "Highest",
    "hours_priced": "Hours $1+",
    "hours_at_top": "Hours at top",
    "peaker_net_margin": "Peaker ($/MW)",
    "whole_peaker_net_margin": "Whole ($/MW)",
    "battery_net_margin": "Battery ($/MW)",
    "voll": "VOLL",
}


@click.command("backcast")
@click.argument("paths", metavar="FILE...", nargs=-1)
@click.option("--simulated", is_flag=True, help="Use the simulated scarcity week in place of files.")
@click.option("--errors", metavar="FILE", help="Your own table of from_date, shifted_mean_mw and sd_mw.")
@click.option(
    "--by",
    type=click.Choice(["month", "year"], case_sensitive=False),
    help="Also give the results of each month or year. The chart for -o is then periods.",
)
@click.option("-o", "--output", metavar="FILE", help="Write a chart (png, svg, pdf) or its data (csv, xlsx).")
@click.option(
    "--chart",
    type=click.Choice(list(DRAWINGS), case_sensitive=False),
    help="The chart for -o. By default time, whose data is the table of every interval.",
)
@click.option("--size", metavar="|".join(export.SIZES), default="page", help="Of a figure; by default page.")
@click.option("--style", metavar="|".join(export.STYLES), default="color", help="By default color.")
@with_link(Scenario, ReadingKeys, ReplayKeys, BackcastViewKeys, SharedKeys)
@with_format()
def command(
    link: Link,
    paths: tuple[str, ...],
    simulated: bool,
    errors: str | None,
    by: str | None,
    output: str | None,
    chart: str | None,
    size: str,
    style: str,
    form: str,
) -> None:
    """Replay a history of reserves through every market.

    FILE is a CSV file, a workbook, a zip, a folder of them, or - for standard input: ERCOT's reports
    NP6-323-CD and NP6-792-ER as they are, ISO-NE's five-minute reserve prices and designations, PJM's
    reserve_market_results, or any table with a time and a reserve. Up to 5 million rows.
    """
    event = link[BackcastViewKeys].event
    if simulated == bool(paths) and (paths or not event):
        raise InputError("Give the files to back cast, or --simulated for a made-up week, but not both.")
    if chart and not output:
        raise InputError("--chart needs -o FILE to write to.")
    files = [file for typed in paths for file in files_in(typed)]
    if output:
        export.checked(export.format_of(output), size, style)
        check_output(output, [*files, errors or ""])
    if own := errors and read_error_table(Path(errors), date_order=link[ReadingKeys].date_order):
        link = link.replace(actual_errors=own.text())
    if paths:
        history = _read(files, link[ReadingKeys])
    else:
        history = simulated_week() if simulated else offered_history(link)
    view = link[BackcastViewKeys]
    if by or "periods" in (chart, view.backcast_chart) or "backcast_period" in view.changes():
        by = by or view.backcast_period
        link = link.replace(backcast_chart="periods", backcast_period=by)
    result = Backcast(history, link.scenario, link[ReplayKeys], link[SharedKeys].status_quo)
    for name in progress.tracked("Pricing", result.rows):
        result.totals_of(name)
    if output:
        _write(result, link, chart or link[BackcastViewKeys].backcast_chart, output, size, style)
    _print_notes(result)
    if own and own.note:
        click.echo(f"Warning: {errors}: {own.note}", err=True)
    if form == "json":
        print_json(as_json(result, by or ""))
    elif form == "csv":
        table = tables.periods(result, by) if by else tables.summary(result)
        print_table(table.credited(history.account.credit), form)
    else:
        _print(result, by)


def _read(files: list[str], reading: ReadingKeys) -> History:
    sources = sources_of(files)
    with opened_as("history", sources[0][1], sources[0][0]):
        return read_sources(sources, reading)


def _write(result: Backcast, link: Link, name: str, path: str, size: str, style: str) -> None:
    if name == "time" and export.format_of(path) == "csv":  # the one file that can take minutes
        table = tables.intervals(result).credited(result.history.account.credit)
        with write_atomically(path) as file:
            write_csv(table, file)
    else:
        export.save(
            catalog.finished(DRAWINGS[name](result, link), f"backcast-{name}", link), path, size, style
        )
    notify([f"Wrote {path}."])


def _print_notes(result: Backcast) -> None:
    account = result.history.account
    taken = "; ".join(
        f"{header} for {key or quantity.lower()}"
        for quantity, header, key in tables.columns_taken(result).rows
    )
    notify([*account.notes, *([f"Columns taken: {taken}."] if taken else []), *result.notes])
    notify(filter(None, [changes_note(result)]))
    for warning in result.warnings:
        click.echo(f"Warning: {warning}", err=True)
    if len(account.problems) > 3:
        for where, what in account.problems[:_PROBLEMS_SHOWN]:
            click.echo(f"  {printable(f'{where}: {what}')}", err=True)
    if len(account.problems) > _PROBLEMS_SHOWN:
        click.echo("  The others are listed by --format json and in -o FILE.xlsx.", err=True)


def _print(result: Backcast, by: str | None) -> None:
    history = result.history
    click.echo(
        f"{history.account.name}: {format_count(len(history), 'interval')}, {history.period}, "
        f"{history.clock_name}"
    )
    whole = ", and Whole is all of it" if "lambda" in history.values else ""
    click.echo(f"Adders are in $/MWh. Peaker is what they add to the peaker net margin{whole}.")
    said = sentences(caveats(result, "The second table's markets"), battery_note(result))
    click.echo(fill(said, _TEXT_WIDTH, break_on_hyphens=False))
    for totals, _ in tables.by_method(result):
        click.echo(f"\n{totals.name}\n" if mixes_methods(result) else "")
        print_table(_with_short_labels(totals))
    if changes := tables.differences(result):
        click.echo(f"\n{changes.name}\n")
        print_table(_with_short_labels(changes, "_change"))
    for title, table in (
        (f"By {by}; (part) marks one that the data do not fill", tables.periods(result, by) if by else None),
        (f"{result.actual.id} less the published adders", tables.published_errors(result)),
        ("Whether the posted MW explain the published price", tables.agreement(result)),
        ("The participant's settlement; negative is paid to it", tables.settlement(result)),
        ("Interim Solution B+", tables.b_plus_grid(result) if result.options.b_plus else None),
    ):
        if table:
            click.echo(f"\n{title}\n")
            print_table(_with_short_labels(table))


def _with_short_labels(table: Table, suffix: str = "") -> Table:
    """The table for a terminal. `suffix` ends the keys of its totals."""
    table = tables.for_people(table)
    labels = {key + suffix: label for key, label in _SHORT.items()}
    return replace(table, columns=[replace(c, label=labels.get(c.key, c.label)) for c in table.columns])
