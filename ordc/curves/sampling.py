"""Turning a smooth, falling price into a `Curve` with few points and a known error."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ordc import progress
from ordc.curves.curve import Curve, join_points
from ordc.units import Floats

TOLERANCE = 0.32
"""The error allowed at a probe, $/MWh. Elsewhere it may be a fifth larger, which is still under $0.50."""

NEGLIGIBLE = 0.005
"""A tail ends once its price rounds to zero cents."""

CERTAIN_MW = 1e-3
"""A deviation below this is drawn as a step."""

_PROBES = np.array([[0.3], [0.7]])  # not 0.5, where an S-shape crosses its chord and shows no error
_MAX_PASSES = 8


def sample(
    price: Callable[[Floats], Floats],
    seeds_mw: ArrayLike,
    first_price: float | None = None,
    tolerance: float = TOLERANCE,
) -> Curve:
    """Approximate a continuous, non-increasing function `price(mw)` by a curve, to within $0.50/MWh.

    Sampling starts from the levels in `seeds_mw`, which should lie about half a standard deviation apart
    wherever the price bends. Each segment is tested at two inner levels (probes) and split if it is too far
    off. `price` must accept arrays. Its first value, or `first_price` if given, holds back to 0 MW, and the
    curve is zero past the last seed.
    """
    mw = np.array(sorted(set(np.ravel(seeds_mw).tolist())), dtype=float)
    for passes_left in reversed(range(_MAX_PASSES + 1)):
        progress.checkpoint(points=len(mw))
        # Points and probes in one call: on arrays this small, the number of calls is what takes time.
        probes = mw[:-1] + _PROBES * (mw[1:] - mw[:-1])
        found = price(np.concatenate((mw, probes.ravel())))
        prices, at_probes = found[: len(mw)], found[len(mw) :].reshape(probes.shape)
        left, right = at_probes - prices[:-1] - _PROBES * (prices[1:] - prices[:-1])
        # The probes' difference tells how much harder the price bends at one end than in the middle.
        error = 0.5 * np.abs(left + right) + 3.5 * np.abs(left - right)
        # Small prices are held to 4%, so that a tail looks smooth on a logarithmic axis too.
        excess = error / np.minimum(tolerance, 0.04 * prices[1:] + NEGLIGIBLE)
        if not (passes_left and np.count_nonzero(too_coarse := excess > 1)):
            break
        # A chord's error falls with the square of its length.
        pieces = np.where(too_coarse, np.ceil(1.1 * np.sqrt(np.minimum(excess, 2500))), 1)
        ends = np.concatenate(([0], pieces.cumsum()))
        mw = np.interp(np.arange(ends[-1] + 1), ends, mw)
    prices = np.where(prices < NEGLIGIBLE, 0.0, prices)
    points = list(zip(mw.tolist(), prices.tolist(), strict=True))
    return join_points(points if first_price is None else [(points[0][0], first_price), *points])
