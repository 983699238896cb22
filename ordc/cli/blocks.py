"""`ordc blocks`"""

import os
from pathlib import Path

import click

from ordc.cli.common import notify, print_json, print_table, with_link
from ordc.errors import InputError, quoted
from ordc.io.files import write_atomically
from ordc.keys.kinds import Number
from ordc.models.blocks import TOLERANCE, demand_of
from ordc.scenario import Scenario
from ordc.units import MAX_PRICE, PRICE
from ordc.views import blocks
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_TOLERANCE = Number("Tolerance", "", PRICE, 0, MAX_PRICE, (0, 50, 0.5))


@click.command("blocks")
@click.argument("named", metavar="[MARKET]", required=False)
@click.option("--market", metavar="ID", help="The same as MARKET.")
@click.option(
    "--tolerance", metavar="PRICE", help=f"How closely to cut slopes; by default {TOLERANCE} $/MWh."
)
@click.option(
    "-o", "--output", metavar="FILE", help="A .csv, .xlsx or .json file, or a folder to name one in."
)
@with_link(Scenario, SharedKeys)
@click.option(
    "--format",
    "form",
    type=click.Choice((*blocks.FORMATS, "table"), case_sensitive=False),
    help="By default the file's suffix, or csv. A table is for people.",
)
def command(
    link: Link,
    named: str | None,
    market: str | None,
    tolerance: str | None,
    output: str | None,
    form: str | None,
) -> None:
    """Give a market's demand curves as blocks, for another model.

    MARKET is a rule set's id, or a design's. By default it is the link's market, or else the last design
    given. The MW are of reserve held, and each price is that requirement's own, in $/MWh. The caps and our
    assumptions go to stderr; JSON and Excel hold them too.
    """
    system = link.scenario
    if named is not None and market is not None and system.market_id(named) != system.market_id(market):
        raise InputError(f"Give one market; got {quoted(named)} and --market {quoted(market)}.", ("market",))
    view = link[SharedKeys]
    own = system.designs and "market" not in view.model_fields_set
    default = system.designs[-1].id if own else view.market
    try:
        within = None if tolerance is None else _TOLERANCE.parse(tolerance)
    except ValueError as error:
        raise InputError(f"--tolerance {error}") from None
    demand = demand_of(next(name for name in (named, market, default) if name is not None), system, within)

    if output is not None:
        path = Path(os.path.expanduser(output))
        if os.path.isdir(path) or output.endswith(("/", os.sep)):
            path /= blocks.file_name(demand, form or "csv")
        content = blocks.content(demand, _format_of(path, form))
        with write_atomically(path) as file:
            file.write(content)
        click.echo(path)
    elif form == "xlsx":
        raise InputError("--format xlsx needs a file, such as -o blocks.xlsx.")
    elif form == "json":
        print_json(blocks.document(demand))
    else:
        print_table(blocks.table(demand), form or "csv")
    notify(blocks.notes(demand))


def _format_of(path: Path, asked: str | None) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if asked == "table":
        raise InputError("--format table is for the terminal. A file is csv, xlsx or json.")
    if suffix not in blocks.FORMATS:
        raise InputError(f"The file's name must end in .csv, .xlsx or .json; got {quoted(path.name)}.")
    if asked not in (None, suffix):
        raise InputError(f"--format {asked} does not match the name {quoted(path.name)}.")
    return suffix
