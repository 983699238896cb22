"""`ordc report`"""

import os
from pathlib import Path

import click

from ordc.cli.common import with_link
from ordc.errors import InputError, quoted
from ordc.io.files import write_atomically
from ordc.views.link import Link


@click.command("report")
@click.option("-o", "--output", metavar="FILE", default=".", help="A .docx file, or a folder to name one in.")
@with_link()
def command(link: Link, output: str) -> None:
    """Write a short Word briefing of the scenario.

    It has the findings, the charts, the tables, the assumptions and the sources. Its link leads to the site
    of --link, or else to the one that `ordc serve` opens. The file's path is printed.
    """
    path = Path(os.path.expanduser(output))
    to_folder = os.path.isdir(path) or output.endswith(("/", os.sep))
    if not to_folder and path.suffix.lower() != ".docx":
        raise InputError(f"The file's name (-o) must end in .docx; got {quoted(path.name)}.")
    from ordc.views.briefing import document  # python-docx is slow to import, and `ordc --help` comes here

    if to_folder:
        path /= document.file_name(link)
    with write_atomically(path) as file:
        document.write(link, file, click.get_current_context().params["url"])
    click.echo(path)
