"""A small bar chart of the areas under the curves, with their mean: what the similarity index measures."""

from statistics import fmean

from layouts.components.nodes import Node, h
from ordc.comparison import Comparison
from ordc.plotting.palette import market_styles
from ordc.views.compare.findings import market_names

_MAX_ROWS = 9
_KEPT_AT_EACH_END = 4
"""With more markets than rows, the bars are those of the largest and the smallest areas."""


def area_bars(result: Comparison) -> Node:
    """A list of the markets and their areas, largest first. Screen readers get its text, without the bars."""
    areas, styles = result.areas, market_styles(result.markets.values())
    mean, largest = fmean(areas.values()), max(areas.values()) or 1.0
    names = market_names(result)

    def share(area: float) -> str:
        return f"{area / largest:.1%}"

    def bar(name: str) -> Node:
        label = names[name]
        fill = h("i", style={"width": share(areas[name]), "background": styles[name][0]})
        parts = h("span.name", label, title=label), h("span.track", fill), h("span", f" {areas[name]:,.1f}")
        return h("li", *parts, data_market=name)

    ranked = sorted(areas, key=lambda name: -areas[name])
    if len(ranked) > _MAX_ROWS:
        between = h("li.between", f"{len(ranked) - 2 * _KEPT_AT_EACH_END} more in the table")
        rows = [*map(bar, ranked[:_KEPT_AT_EACH_END]), between, *map(bar, ranked[-_KEPT_AT_EACH_END:])]
    else:
        rows = [bar(name) for name in ranked]
    mean_row = h("li.mean", h("span", h("span", f"mean {mean:,.1f}")))
    label = "Area under each curve, in millions of dollars an hour"
    return h("ul.areas", *rows, mean_row, style={"--mean": share(mean)}, aria_label=label)
