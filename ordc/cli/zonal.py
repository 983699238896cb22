"""`ordc zonal`"""

from typing import Any

import click

from ordc.cli.common import notify, print_json, print_table, with_format, with_link
from ordc.views.link import Link
from ordc.views.theory.designs import CITATION
from ordc.views.theory.keys import ZonalKeys
from ordc.views.theory.lesson import inputs_words
from ordc.views.theory.zonal_report import PUBLISHED, ZonalReport, published_table, report


@click.command("zonal")
@with_link(ZonalKeys)
@with_format()
def command(link: Link, form: str) -> None:
    """Print reserve prices in a zone, outside it and on its interface.

    Prices are in $/MWh, after Hogan and Pope (2019). They are integrated exactly and checked by Monte
    Carlo. With emergency actions or more zones, they come from Monte Carlo alone. The defaults are
    Hogan and Pope's example; try --set zone_mw=200.
    """
    result = report(link[ZonalKeys])
    inputs = inputs_words(link, link[ZonalKeys].changes())
    notes = [f"After {CITATION}. {inputs}", *result.notices]
    notify(notes)
    if form == "json":
        print_json(_json_document(result, link[ZonalKeys]) | {"notes": notes})
        return
    print_table(result.table(), form)
    if form == "table" and result.is_published:
        click.echo("\nHogan and Pope (2019) beside the integrals:\n")
        print_table(published_table())


def _json_document(result: ZonalReport, keys: ZonalKeys) -> dict[str, Any]:
    zones = [e.prices._asdict() | {"standard_errors": e.standard_errors._asdict()} for e in result.estimates]
    document: dict[str, Any] = (result.integrals or result.estimates[0].prices)._asdict()
    document["method"] = "integrals" if result.integrals else "monte-carlo"
    document["monte_carlo"] = {"draws": keys.draws, "seed": keys.draws_seed, "zones": zones}
    return document | ({"published": PUBLISHED._asdict()} if result.is_published else {})
