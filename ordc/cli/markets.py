"""`ordc markets`"""

import click

from ordc.cli.common import print_table, with_format
from ordc.markets import RULE_SETS
from ordc.scenario import Scenario
from ordc.views.captions import sources_table


@click.command("markets")
@with_format()
def command(form: str) -> None:
    """List the rule sets, with dates, marks and sources.

    The csv and json formats also say what we assume for each.
    """
    system = Scenario()
    print_table(sources_table(map(system.market, RULE_SETS)), form, skip=["name", "assumed"])
