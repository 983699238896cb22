"""A demand curve as the steps that a linear program can hold.

Steps are exact. A slope becomes a staircase that is coarse at first, and is cut finer around each
solution until the requirement's shadow price lies on the true curve.
"""

import numpy as np

from ordc.curves.curve import Curve
from ordc.units import Floats

PRICE_TOLERANCE = 0.002
"""How far a shadow price may lie from the curve, $/MWh."""

_MW_TOLERANCE = 1e-5
_CUT_OFFSETS = PRICE_TOLERANCE / 2 * 4.0 ** np.arange(12)
"""Distances from a likely price at which to cut steps, $/MWh: fine near it, and coarser farther off."""


class Staircase:
    """The steps that stand for one demand curve. `refine` makes them finer."""

    def __init__(self, curve: Curve, likely_mw: float) -> None:
        """`likely_mw` is a guess at what will clear. A good one saves a solve; any gives the same price."""
        self.curve = curve
        mw, price = np.array(curve.mw), np.array(curve.price)
        self.sloped = bool(((mw[1:] > mw[:-1]) & (price[1:] < price[:-1])).any())
        self._points = mw, price
        self._edges = np.unique(mw)
        if self.sloped:
            self._cut(np.linspace(0, curve.peak, 17), curve(likely_mw))

    def steps(self) -> tuple[Floats, Floats]:
        """Each step's width and its price, highest price first."""
        edges = self._edges
        return edges[1:] - edges[:-1], np.interp((edges[1:] + edges[:-1]) / 2, *self._points)

    def refine(self, cleared_mw: float, shadow_price: float) -> bool:
        """Cut finer if this solution is off the curve, and say whether it was."""
        if not self.sloped:
            return False
        high, here, low = self.curve([cleared_mw - _MW_TOLERANCE, cleared_mw, cleared_mw + _MW_TOLERANCE])
        if low - PRICE_TOLERANCE <= shadow_price <= high + PRICE_TOLERANCE:
            return False
        # The answer is at the cleared MW if capacity fixes them, at the shadow price if an offer
        # fixes that, and otherwise between the two.
        self._cut(np.linspace(here, shadow_price, 24), here, shadow_price)
        return True

    def _cut(self, prices: Floats, *centres: float) -> None:
        """Split the steps where the curve has each of `prices`, and ever more finely near each centre."""
        levels = np.concatenate(
            [prices, *(centre + side * _CUT_OFFSETS for centre in centres for side in (-1, 1))]
        )
        mw, price = self._points
        self._edges = np.union1d(self._edges, np.interp(levels, price[::-1], mw[::-1]).round(7))
