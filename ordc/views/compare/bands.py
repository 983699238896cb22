"""The range of a market's 24 curves, one for each season and block of hours, as a band behind its line."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ordc.comparison import Comparison
from ordc.curves.seasons import GROUPS, in_group
from ordc.curves.tree import Market
from ordc.plotting.model import Series
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.units import Floats
from ordc.views.axes import RESERVE

_LEVELS = 201


@lru_cache(maxsize=8)
def _range(market: Market, system: Scenario) -> tuple[Floats, Floats, Floats]:
    """Reserve levels across the axis, and the lowest and highest premium at each. A jump is two levels."""
    curves = [market.premium(in_group(system, group)) for group in GROUPS]
    jumps = {mw for curve in curves for mw, after in zip(curve.mw, curve.mw[1:], strict=False) if mw == after}
    sides = np.array([mw for mw in jumps if mw < system.axis_mw], dtype=float)
    mw = np.union1d(np.linspace(0, system.axis_mw, _LEVELS), [*sides, *(sides + 0.001)])
    prices = np.array([curve(mw) for curve in curves]).round(2)
    return mw, prices.min(axis=0), prices.max(axis=0)


def bands(result: Comparison, lines: Sequence[Series]) -> list[Series]:
    """A band for each compared market that has 24 curves, on the axis of its line among `lines`."""
    pairs = zip(result.markets.values(), lines, strict=False)  # the markets' lines are first
    return [band(market, result.scenario, line) for market, line in pairs if market.is_seasonal]


def band(market: Market, system: Scenario, line: Series) -> Series:
    """The band of a market that has 24 curves, on the axis and in the colour of its `line`."""
    mw, low, high = _range(market, system)
    x, name = (mw / (line.mw_per_x or 1000)).tolist(), f"{line.name}: range of the 24"
    return Series(
        name, x, high.tolist(), line.color, "area", weight="faint", base=low.tolist(), market=line.market
    )


def band_tables(result: Comparison) -> list[Table]:
    """The bands' numbers for a workbook, in a list that is empty if there is no band."""
    rows = [
        (market.id, *row)
        for market in result.markets.values()
        if market.is_seasonal
        for row in np.column_stack(_range(market, result.scenario)).tolist()
    ]
    ends = [Column(key, f"{key.capitalize()} ($/MWh)", ",.2f") for key in ("lowest", "highest")]
    return [Table("Range of the 24", [Column("market", "Id"), RESERVE, *ends], rows)] if rows else []
