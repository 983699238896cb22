"""The yardsticks, and the inputs that every Compare benchmark uses."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ordc import Scenario, compare
from ordc.markets import SEVEN
from ordc.units import Floats

_GRID_MW = np.linspace(0, 10_000, 1000)

TENFOLD: dict[str, Any] = {
    key: 10 * value
    for key, value in Scenario()
    if key.endswith("_mw") and key not in ("unit_mw", "step_edges_mw", "ercot_2013_minimum_mw") and value
}
"""Ten times the load, the capacity and every requirement, in units of the same size."""

EDITED = (
    "design=id:pjm;cap:1700;origin:pjm;origin_role:edit;"
    "Ten-minute(steps:850@2400,300@3190;Spinning(steps:850@1500,300@1690));v2"
)
"""A link in which one of PJM's edges is moved from 3,000 to 2,400 MW."""


def outage_rate(number: int) -> float:
    """A new rate between 1% and 5% for each number. It is the dearest control: every slope is drawn anew."""
    return round(0.01 + 0.04 * (number * 0.6180339887 % 1), 7)


def bare_figure(rate: float) -> go.Figure:
    """The least that seven 1,000-point traces can cost: arrays, no theme, and prices that take no time."""
    return _figure({name: 5000 * np.exp(-_GRID_MW / (1e5 * rate)) for name in SEVEN})


def usual_figure(rate: float) -> go.Figure:
    """Compare's seven curves as most Dash apps would draw them: read off a grid, in Plotly's white theme."""
    curves = compare(Scenario(outage_rate=rate)).curves
    figure = _figure({name: curve(_GRID_MW) for name, curve in curves.items()})
    return figure.update_layout(template="plotly_white")


def _figure(prices: dict[str, Floats]) -> go.Figure:
    figure = go.Figure()
    for name, price in prices.items():
        figure.add_trace(go.Scatter(x=_GRID_MW / 1000, y=price, mode="lines", name=name))
    figure.update_layout(title="Scarcity premiums", xaxis_title="Reserve (GW)", yaxis_title="Premium ($/MWh)")
    return figure
