"""What the pages show when each market is drawn on its operator's own MW."""

from collections.abc import Sequence
from dataclasses import replace

from layouts.components.areas import area_bars
from layouts.components.nodes import Node, h, note, stat, table
from ordc.comparison import Comparison
from ordc.table import Table
from ordc.views.own_size import MARKS_EXPLAINED, mw_in_short


def no_index(result: Comparison) -> Node:
    """The areas in the place of the similarity index."""
    reason = (
        "Bars are the areas under the curves, M$/h. They grow with a market's size, so there is no index."
    )
    headline = stat("Similarity index", "n/a", "at own size", id="similarity-index")
    return h("div.index", headline, area_bars(result), h("p.stat-remark", reason))


def own_mw(tables: Sequence[Table]) -> Node:
    """The operators' own MW under a heading, folded away by market. Nothing if there is no table."""
    by_market: dict[str, list[Sequence[object]]] = {}
    for data in tables:
        for row in data.rows:
            by_market.setdefault(str(row[1]), []).append(row)
    if not by_market:
        return None
    folds = [
        h(
            "details.fold",
            h("summary", h("b", name), f" {mw_in_short(rows)}"),
            table(replace(tables[0], name=f"The own MW of {name}", rows=rows), skip=["market", "name"]),
        )
        for name, rows in by_market.items()
    ]
    return h("section", h("h2", "The operators' own MW"), *folds, note(MARKS_EXPLAINED))
