"""The markets side by side: curves, areas, the average curve and how far they differ."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ordc.curves.curve import Curve, join_points
from ordc.curves.tree import Market
from ordc.errors import wrong_type
from ordc.scenario import Scenario
from ordc.text import format_number
from ordc.units import Floats

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

MILLION = 1e6
TAIL_PRICE = 1.0
"""A tail is measured to where the premium falls below this, since a sloped curve never quite reaches zero."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """The result of `compare`. Every mapping is by market id, in the scenario's order."""

    scenario: Scenario
    markets: dict[str, Market]
    curves: dict[str, Curve]
    """Each premium, cut at the end of the axis."""
    areas: dict[str, float]
    """The area under each curve, M$/h."""
    similarity_index: float
    """Mean absolute deviation of the areas, M$/h: Mehrtash, Hobbs and Ela (2023), equation 5."""
    notices: tuple[str, ...]

    @cached_property
    def _segments(self) -> tuple[Floats, Floats, Floats]:
        """Every curve's breakpoints, and each curve's price at the start and the end of each gap."""
        curves = self.curves.values()
        levels = sorted({x for curve in curves for x in curve.mw})
        mw = np.array(levels)
        above = np.array([curve.just_above(mw) for curve in curves])
        below = above.copy()  # the same, except at a jump
        for row, curve in enumerate(curves):
            for x, next_x, price in zip(curve.mw, curve.mw[1:], curve.price, strict=False):
                if x == next_x:
                    below[row, bisect_left(levels, x)] = price
        return mw, above[:, :-1], below[:, 1:]

    @cached_property
    def average(self) -> Curve:
        """The mean premium at each reserve level."""
        mw, starts, ends = self._segments
        prices = np.column_stack([starts.mean(axis=0), ends.mean(axis=0)])
        return join_points(zip(mw.repeat(2)[1:-1].tolist(), prices.ravel().tolist(), strict=True))

    @cached_property
    def shape_distance(self) -> float:
        """The mean area between each curve and the average curve, M$/h."""
        mw, starts, ends = self._segments
        a, b = (prices - prices.sum(axis=0) / len(prices) for prices in (starts, ends))
        span = np.abs(a) + np.abs(b)
        # Where a curve crosses the average, the area is two triangles, not one trapezoid.
        height = np.where(a * b < 0, (a * a + b * b) / np.maximum(span, 1e-300), span) / 2
        return float((height * (mw[1:] - mw[:-1])).sum()) / len(starts) / MILLION

    @property
    def tails_mw(self) -> dict[str, float]:
        """The most reserve at which each market still pays $1/MWh."""
        return {name: curve.mw_at(TAIL_PRICE) for name, curve in self.curves.items()}

    def breakpoints(self) -> list[tuple[str, float, float]]:
        """(market, MW, premium) across the whole axis. A jump is two rows at one MW."""
        return [
            (name, mw, price)
            for name, curve in self.curves.items()
            for mw, price in zip(*curve.drawn_to(self.scenario.axis_mw), strict=True)
        ]

    def to_frame(self) -> "pd.DataFrame":
        """The breakpoints, in the columns `market`, `reserve_mw` and `premium`."""
        import pandas as pd

        return pd.DataFrame(self.breakpoints(), columns=["market", "reserve_mw", "premium"])

    def figure(self) -> "go.Figure":
        """The overlay of the paper's Fig. 11, for a notebook."""
        from ordc.plotting.plotly_figure import notebook_figure
        from ordc.views.compare.charts import overlay_chart
        from ordc.views.link import Link

        return notebook_figure(overlay_chart(Link(self.scenario)))

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(self.curves)}: similarity index {self.similarity_index:.3f} M$/h>"


def compare(scenario: Scenario | None = None) -> Comparison:
    """Each market's scarcity premium on the scenario's test system; by default the paper's base case."""
    if not isinstance(scenario, Scenario | None):
        raise wrong_type("scenario", "a Scenario", scenario)
    system = Scenario() if scenario is None else scenario
    markets = {name: system.market(name) for name in system.market_ids}
    whole = {name: market.premium(system) for name, market in markets.items()}
    curves = {name: curve.cut(system.axis_mw) for name, curve in whole.items()}
    areas = {name: curve.area / MILLION for name, curve in curves.items()}
    mean = sum(areas.values()) / len(areas)
    index = sum(abs(area - mean) for area in areas.values()) / len(areas)
    cut = [
        markets[name].name
        for name, curve in whole.items()
        if curve.end_mw > system.axis_mw and curve.just_above(system.axis_mw) >= TAIL_PRICE
    ]
    notice = (
        f"The axis ends at {format_number(system.axis_mw)} MW (capacity less load), which cuts the curve "
        f"and the area of {', '.join(cut)}."
    )
    return Comparison(system, markets, curves, areas, index, (notice,) if cut else ())


cached_compare = lru_cache(maxsize=8)(compare)
"""`compare` for pages, whose chart and tables each ask for the same scenario. Do not change its result."""
