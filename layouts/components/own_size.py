"""What the pages show when each market is drawn on its operator's own MW."""

from collections.abc import Sequence

from layouts.components.areas import area_bars
from layouts.components.nodes import Node, h, note, stat, table
from ordc.comparison import Comparison
from ordc.table import Table
from ordc.views.own_size import MARKS_EXPLAINED


def no_index(result: Comparison) -> Node:
    """The areas in the place of the similarity index."""
    reason = (
        "Bars are the areas under the curves, M$/h. They grow with a market's size, so there is no index."
    )
    headline = stat("Similarity index", "n/a", "at own size", id="similarity-index")
    return h("div.index", headline, area_bars(result), h("p.stat-remark", reason))


def own_mw(tables: Sequence[Table]) -> Node:
    """The operators' own MW under a heading, or nothing if there is no table."""
    if not tables:
        return None
    shown = [table(data, skip=["market"]) for data in tables]
    return h("section", h("h2", "The operators' own MW"), *shown, note(MARKS_EXPLAINED))
