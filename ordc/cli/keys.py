"""`ordc keys`"""

import click

from ordc.cli.common import print_table, with_format
from ordc.scenario import Scenario
from ordc.views.keys import keys_table, page_groups


@click.command("keys")
@click.option("--all", "every", is_flag=True, help="Also list the keys of the other pages and commands.")
@with_format()
def command(every: bool, form: str) -> None:
    """List the keys that --set and links accept."""
    print_table(keys_table(Scenario, *(page_groups() if every else ())), form, skip=["accepts"])
