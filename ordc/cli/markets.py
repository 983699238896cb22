"""`ordc markets`"""

import click

from ordc.cli.common import notify, print_table, with_format, with_link
from ordc.markets import RULE_SETS
from ordc.scenario import Scenario
from ordc.views.captions import sources_table
from ordc.views.link import Link
from ordc.views.own_size import MARKS_EXPLAINED, own_mw_table


@click.command("markets")
@click.option("--own-mw", is_flag=True, help="List the operators' own MW, which requirements=own draws on.")
@with_link(Scenario)
@with_format()
def command(link: Link, own_mw: bool, form: str) -> None:
    """List the rule sets, with dates, marks and sources.

    The csv and json formats also say what we assume for each.
    """
    system = link.scenario
    markets = [system.market(name) for name in dict.fromkeys([*RULE_SETS, *system.market_ids])]
    if own_mw:
        print_table(own_mw_table(markets), form, skip=["name"])
        notify([MARKS_EXPLAINED])
        return
    print_table(sources_table(markets), form, skip=["name", "assumed"])
    if form == "table":
        notify(["`ordc markets --own-mw` lists each operator's own requirements."])
