"""`ordc export`"""

import os
from pathlib import Path

import click

from ordc import export
from ordc.cli.common import notify, with_link
from ordc.errors import InputError, quoted
from ordc.views import catalog
from ordc.views.link import Link


@click.command("export")
@click.argument("name", metavar="CHART", required=False)
@click.option("-o", "--output", metavar="FILE", default=".", help="A file, or a folder to name one in.")
@click.option("--format", metavar="|".join(export.FORMATS), help="By default the file's suffix, or png.")
@click.option("--size", metavar="|".join(export.SIZES), default="page", help="By default page.")
@click.option("--style", metavar="|".join(export.STYLES), default="color", help="By default color.")
@click.option("--list", "listing", is_flag=True, help="Print the name of every chart.")
@with_link()
def command(
    link: Link, name: str | None, output: str, format: str | None, size: str, style: str, listing: bool
) -> None:
    """Write a chart, or its data, to a file.

    CHART is overlay, sensitivity, explain, or another that --list prints. The file's path is printed.
    """
    if listing:
        click.echo("\n".join(catalog.names()))
        return
    if name is None:
        raise InputError(f"Name a chart to export: {', '.join(catalog.names())}.")
    path = Path(os.path.expanduser(output))
    to_folder = os.path.isdir(path) or output.endswith(("/", os.sep))
    implied_format = "png" if to_folder else export.format_of(path)
    choices = export.checked(format or implied_format, size, style)
    if not to_folder and choices[0] != implied_format:
        raise InputError(f"--format {choices[0]} does not match the name {quoted(path.name)}.")
    chart = catalog.build(name.lower(), link)
    if to_folder:
        path /= export.file_name(chart, *choices)
    click.echo(export.save(chart, path, size, style))
    if choices[0] == "csv":  # the one format with no room for the assumptions
        notify([chart.subtitle, *chart.details().notes, chart.source])
