"""`ordc curves`"""

import click

from ordc.analysis.idle_keys import idle_keys, premiums
from ordc.cli.common import notify, print_table, with_format, with_link
from ordc.comparison import compare
from ordc.errors import InputError
from ordc.keys.kinds import Levels
from ordc.scenario import Scenario
from ordc.text import megawatts
from ordc.units import MAX_MW
from ordc.views import captions
from ordc.views.compare import results
from ordc.views.compare.shares import Shares
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_LEVELS = Levels("Reserve levels", "", MAX_MW, 10_000, tidy=False)


@click.command("curves")
@click.option("--at", metavar="MW,MW", multiple=True, help="Reserve levels to read, in place of breakpoints.")
@with_link(Scenario, SharedKeys)
@with_format()
def command(link: Link, at: tuple[str, ...], form: str) -> None:
    """Print each market's premium, in $/MWh.

    Without --at, the rows are the curves' breakpoints. A jump is two rows at one MW, and the higher price
    holds exactly there. With reserve_axis=share, a column gives each MW as a share of the requirement.
    """
    try:
        levels = tuple(level for text in at for level in _LEVELS.parse(text))
    except ValueError as error:
        raise InputError(f"--at {error}") from None
    result, axis_mw = compare(link.scenario), link.scenario.axis_mw
    notify(
        [
            *captions.caveats(link.scenario, result.markets.values(), idle_keys(link.scenario, premiums)),
            *result.curve_notices,
        ]
    )
    if any(level > axis_mw for level in levels):
        notify([f"The axis ends at {megawatts(axis_mw)} (capacity less load); beyond it premiums are 0."])
    as_share = link[SharedKeys].reserve_axis == "share"
    if as_share:
        shares = Shares(result)
        notify([shares.note() + shares.exceptions()])
    table = results.levels(result, levels, as_share) if levels else results.breakpoints(result, as_share)
    print_table(table, form)
