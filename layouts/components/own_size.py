"""What the pages show when each market is drawn on its operator's own MW."""

from collections.abc import Mapping, Sequence

from layouts.components.nodes import Node, h, note, stat, table
from ordc.table import Table
from ordc.views.own_size import MARKS_EXPLAINED


def no_index(areas: Mapping[str, float]) -> Node:
    """The areas, M$/h by market name, in the place of the similarity index."""
    listed = "; ".join(f"{name}: {area:.3f}" for name, area in areas.items())
    remark = h(
        "",
        h("div", "The index needs one common system. Here size moves the areas too."),
        h("div", h("b", "Areas, M$/h. "), f"{listed}."),
    )
    return stat("Similarity index", "n/a", "at own size", remark, id="similarity-index")


def own_mw(tables: Sequence[Table]) -> Node:
    """The operators' own MW under a heading, or nothing if there is no table."""
    if not tables:
        return None
    shown = [table(data, skip=["market"]) for data in tables]
    return h("section", h("h2", "The operators' own MW"), *shown, note(MARKS_EXPLAINED))
