"""The markets side by side: curves, areas, the average curve and how far they differ."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ordc import progress
from ordc.caching import cached_property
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
"""A curve's tail ends at this price, $/MWh, since a sloped curve never quite reaches zero."""
NO_FLEET_HERE = "No fleet is used here, so requirements=fleet has no effect. It applies to a dispatch."
NO_INDEX_AT_OWN_SIZE = (
    "The similarity index compares rules on one common system. At the operators' own size the areas differ "
    "with size as well as rules, so their deviation is not the paper's measure."
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """The result of `compare`. Each dictionary is keyed by market id, in the scenario's order.

    Attributes
    ----------
    scenario : Scenario
        The assumptions.
    markets : dict of Market
        The rules that were compared.
    curves : dict of Curve
        Each scarcity premium, $/MWh against MW, cut at the end of the axis (capacity less load).
    areas : dict of float
        The area under each curve, in millions of dollars an hour (M$/h).
    similarity_index : float
        The mean absolute deviation of the N areas, `sum(abs(area - mean area)) / N`, in M$/h: Mehrtash,
        Hobbs and Ela (2023), equation 5. Zero means equal areas, so a larger index is less alike.
        With `requirements="own"` it is the same arithmetic but not the paper's measure: see `has_index`.
    notices : tuple of str
        Warnings to show with the result, such as that the axis cuts a curve.
    """

    scenario: Scenario
    markets: dict[str, Market]
    curves: dict[str, Curve]
    areas: dict[str, float]
    similarity_index: float
    notices: tuple[str, ...]

    @property
    def has_index(self) -> bool:
        """Whether the markets share one system, which `similarity_index` and `shape_distance` assume."""
        return self.scenario.requirements != "own"

    @property
    def curve_notices(self) -> tuple[str, ...]:
        """The notices that the axis cuts a curve, without the one on the index."""
        return tuple(notice for notice in self.notices if notice != NO_INDEX_AT_OWN_SIZE)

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
        """The `Curve` of the markets' mean premium at each reserve level."""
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
        """The largest reserve at which each market pays at least $1/MWh, in MW, by market id."""
        return {name: curve.mw_at(TAIL_PRICE) for name, curve in self.curves.items()}

    def breakpoints(self) -> list[tuple[str, float, float]]:
        """Rows of (market id, MW, $/MWh) across the whole axis. A jump is two rows at one MW."""
        return [
            (name, mw, price)
            for name, curve in self.curves.items()
            for mw, price in zip(*curve.drawn_to(self.scenario.axis_mw), strict=True)
        ]

    def to_frame(self) -> "pd.DataFrame":
        """The breakpoints as a DataFrame with the columns `market`, `reserve_mw` and `premium` ($/MWh)."""
        import pandas as pd

        return pd.DataFrame(self.breakpoints(), columns=["market", "reserve_mw", "premium"])

    def figure(self) -> "go.Figure":
        """All curves in one Plotly figure, as in Fig. 11 of Mehrtash, Hobbs and Ela (2023)."""
        from ordc.plotting.plotly_figure import notebook_figure
        from ordc.views.compare.charts import overlay_chart
        from ordc.views.link import Link

        return notebook_figure(overlay_chart(Link(self.scenario)))

    def __repr__(self) -> str:
        if not self.has_index:
            return f"<Comparison of {', '.join(self.curves)}, each at its own size>"
        return f"<Comparison of {', '.join(self.curves)}: similarity index {self.similarity_index:.3f} M$/h>"


def compare(scenario: Scenario | None = None) -> Comparison:
    """Compute each market's scarcity premium, and how much the markets differ.

    All are drawn on one test system, unless the scenario has `requirements="own"`.

    Parameters
    ----------
    scenario : Scenario, optional
        The assumptions and the markets. By default, the seven markets in the paper's base case.

    Returns
    -------
    Comparison
        The curves, their areas and the similarity index.

    Raises
    ------
    InputError
        If `scenario` is not a `Scenario`.

    References
    ----------
    Mehrtash, Hobbs and Ela (2023), section 4.

    Examples
    --------
    >>> result = compare()
    >>> result.curves["pjm"](2000)
    850.0
    >>> round(result.areas["pjm"], 3), round(result.similarity_index, 1)
    (3.939, 4.0)
    """
    if not isinstance(scenario, Scenario | None):
        raise wrong_type("scenario", "a Scenario", scenario)
    system = Scenario() if scenario is None else scenario
    markets = {name: system.market(name) for name in system.market_ids}
    whole = {name: market.premium(system) for name, market in markets.items()}
    curves = {name: curve.cut(system.axis_mw) for name, curve in whole.items()}
    progress.checkpoint(points=sum(len(curve.mw) for curve in curves.values()))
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
    notices = [notice] if cut else []
    if system.requirements == "own":
        notices.append(NO_INDEX_AT_OWN_SIZE)
    elif system.requirements == "fleet":
        notices.append(NO_FLEET_HERE)
    return Comparison(system, markets, curves, areas, index, tuple(notices))


cached_compare = lru_cache(maxsize=8)(compare)
"""`compare` for pages, whose chart and tables each ask for the same scenario. Do not change its result."""


def originals_of(result: Comparison) -> Comparison | None:
    """Only the edited markets of a comparison, each without its edit. None if there are none."""
    edited = tuple(name for name, market in result.markets.items() if market.is_edit)
    alone = {"markets": edited, "designs": (), "designs_off": ()}
    return cached_compare(result.scenario.model_copy(update=alone)) if edited else None
