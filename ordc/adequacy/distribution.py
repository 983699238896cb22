"""MW levels with a weight for each: the hours of a load, or the chance of an available capacity."""

from typing import NamedTuple

import numpy as np

from ordc.units import Floats

CELLS = 5000
"""The cells of a grid over a system's whole size. One is then 0.02 points of reserve margin."""


class Grid(NamedTuple):
    """Weights at evenly spaced levels."""

    first_mw: float
    cell_mw: float
    weights: Floats


class Distribution(NamedTuple):
    mw: Floats
    weights: Floats

    def condensed(self, most: int) -> "Distribution":
        """At most `most` levels with the same total and mean. Close levels merge, and only if they must."""
        if len(self.mw) <= most:
            return self
        low, span = self.mw.min(), np.ptp(self.mw) or 1.0
        bins = ((self.mw - low) * ((most - 1) / span)).astype(int)
        weights, totals = (
            np.bincount(bins, each).astype(float) for each in (self.weights, self.weights * self.mw)
        )
        used = weights > 0
        return Distribution(totals[used] / weights[used], weights[used])

    def on_grid(self, cell_mw: float) -> Grid:
        """Share each weight between the two nearest levels of a grid, which keeps the mean."""
        position = (self.mw - (first_mw := float(self.mw.min()))) / cell_mw
        cells = position.astype(int)
        to_next = np.bincount(cells, self.weights * (position - cells))
        kept = np.bincount(cells, self.weights) - to_next
        return Grid(first_mw, cell_mw, np.append(kept, 0) + np.append(0, to_next))
