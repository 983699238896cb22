"""`ordc index`"""

import click

from ordc.analysis.idle_keys import idle_keys, premiums
from ordc.cli.common import notify, print_json, print_table, with_format, with_link
from ordc.comparison import compare
from ordc.scenario import Scenario
from ordc.views import captions
from ordc.views.compare import results
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


@click.command("index")
@with_link(Scenario)
@with_format()
def command(link: Link, form: str) -> None:
    """Print the similarity index and each area, in M$/h.

    The index is the mean absolute deviation of the areas under the curves: larger is less alike. It
    belongs to one common system, so with requirements=own the table has only the areas.
    """
    result = compare(link.scenario)
    notes = [
        *captions.caveats(link.scenario, result.markets.values(), idle_keys(link.scenario, premiums)),
        *result.notices,
    ]
    notify(notes)
    if form == "json":
        measures = {"similarity_index": result.similarity_index, "shape_distance": result.shape_distance}
        marks = {name: captions.mark_of(market) for name, market in result.markets.items()}
        print_json(measures | {"areas": result.areas, "marks": marks, "notes": notes})
    else:
        print_table(results.summary(result, link[SharedKeys].at_mw), form, skip=["market"])
