"""`ordc errors`"""

from pathlib import Path

import click

from ordc import export
from ordc.backcast.reading.forecasts import ErrorKeys
from ordc.backcast.reading.keys import ReadingKeys
from ordc.cli.common import notify, print_json, print_table, with_format, with_link
from ordc.cli.files import check_output, files_in, sources_of
from ordc.curves.seasons import chosen_group, group_name
from ordc.designs.toml import to_toml
from ordc.errors import InputError, quoted
from ordc.estimation.estimate import Estimate, estimate, read_forecasts
from ordc.estimation.keys import EstimateKeys, GroupingKeys
from ordc.io.files import write_atomically
from ordc.scenario import Scenario
from ordc.text import dollars, megawatts
from ordc.views.captions import listed, spoken
from ordc.views.errors import results
from ordc.views.file_kinds import opened_as
from ordc.views.link import Link

_SUFFIXES = ("toml", *export.FORMATS)


@click.command("errors")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write a design (toml), the chart (png, svg, pdf) or the table (csv, xlsx).",
)
@with_link(Scenario, ReadingKeys, ErrorKeys, GroupingKeys)
@with_format()
def command(link: Link, paths: tuple[str, ...], output: str | None, form: str) -> None:
    """Estimate forecast errors in 24 groups, by season and hour.

    FILE has times, with an error or with a forecast and an actual. Where it has several, name yours with
    --set column_forecast=HEADER and --set column_actual=HEADER. For times in UTC that end their hours, add
    --set time_zone=utc --set time_marks=end; local_zone is then the clock to group on, by default Central.

    The design is ERCOT's formula on the 24, with the keys voll and min_contingency_mw.
    """
    files = [file for typed in paths for file in files_in(typed)]
    if output:
        if Path(output).suffix.lower()[1:] not in _SUFFIXES:
            raise InputError(f"-o must end in one of .{', .'.join(_SUFFIXES)}; got {quoted(output, 200)}.")
        check_output(output, files)
    keys = EstimateKeys(
        **link[ReadingKeys].changes(), **link[ErrorKeys].changes(), **link[GroupingKeys].changes()
    )
    sources = sources_of(files)
    with opened_as("forecasts", sources[0][1], sources[0][0]):
        found = estimate(read_forecasts(sources, keys), keys)
    written = [_write(found, link, output)] if output else []
    notes = [*found.notes, *(line for line in results.caveats(found) if line not in found.warnings)]
    notify([*notes, *written])
    for warning in found.warnings:
        click.echo(f"Warning: {warning}", err=True)
    table = results.groups_table(found)
    if form == "json":
        rows = [
            dict(zip((column.key for column in table.columns), row, strict=True), pooled=group.is_pooled)
            for row, group in zip(table.rows, found.groups, strict=True)
        ]
        about = {"time_zone": found.time_zone, "sign": found.sign, "notes": notes, "warnings": found.warnings}
        print_json({"groups": rows, **about})
        return
    print_table(table, form)
    if form == "table":
        click.echo(f"\n{results.headline(found)}.")
        if fit := results.tail_words(results.chosen(found, link.scenario)):
            click.echo(f"In {group_name(chosen_group(link.scenario))}, {fit}")


def _write(found: Estimate, link: Link, path: str) -> str:
    """Write the design or the chart, and say so."""
    if Path(path).suffix.lower() != ".toml":
        from ordc.views.errors.charts import errors_chart

        export.save(errors_chart(link.replace(forecast_table=found.model_dump_json())), path)
        return f"Wrote {path}."
    with write_atomically(path) as file:
        file.write(to_toml(results.design_of(found, link.scenario, Path(path).stem)).encode())
    system = link.scenario
    said = (
        f"Wrote {path}, with a VOLL of {dollars(system.voll)}/MWh (voll) and a minimum level of "
        f"{megawatts(system.min_contingency_mw)} (min_contingency_mw). Any command takes it after --design."
    )
    idle = spoken(system, system.assumptions().keys() - {"voll", "min_contingency_mw"})
    return said + listed("Set, but not saved in the design", idle)
