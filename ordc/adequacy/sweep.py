"""Each curve's yearly sum of premiums at many reserve margins, and the margin at which it reaches a total.

Reserve is taken as a side that moves with the margin, less a side that is fixed. For equal units those are
supply and load. For a user's fleet they are load and supply, both negated. A curve is convolved with the
fixed side once, on a grid, after which a margin costs only a few lookups. `Year` needs no grid, and is exact.
"""

from collections.abc import Sequence

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from ordc.adequacy.distribution import CELLS, Distribution
from ordc.adequacy.supply import equal_units
from ordc.adequacy.system import System
from ordc.curves.curve import Curve
from ordc.units import Floats

LOWEST_MARGIN, HIGHEST_MARGIN = -0.9, 2.0
"""The margins between which a search looks."""

_FIRST_MARGINS = np.array(
    [LOWEST_MARGIN, -0.5, -0.2, *np.linspace(-0.05, 0.35, 17), 0.6, 1.2, HIGHEST_MARGIN]
)
_PARTS = np.linspace(0, 1, 9)
_NARROW_ENOUGH = 0.0004
_SWEPT_LOADS = 3000


class Sweep:
    """Some curves on one system."""

    def __init__(self, system: System, curves: Sequence[Curve]) -> None:
        self._system, load = system, system.expected_load
        if system.fleet:
            mw, chance = system.fleet.available
            first_mw, cell_mw, weights = Distribution(-mw, chance).on_grid(system.fleet.capacity_mw / CELLS)
            self._load = load.hours.condensed(_SWEPT_LOADS)
        else:
            first_mw, cell_mw, weights = load.evenly_spaced
        most_mw = min(max(curve.end_mw for curve in curves), (1 + HIGHEST_MARGIN) * system.peak_mw(0))
        edges = cell_mw * (np.arange(-1, most_mw / cell_mw + 3) - 0.5)
        prices = np.diff([_area_up_to(curve, edges) for curve in curves]) / cell_mw
        falls = -np.diff(prices, append=0)  # unlike the prices, these are zero below zero reserve
        count = falls.shape[1] + len(weights) - 1
        size = next_fast_len(count, real=True)
        total_falls = irfft(rfft(falls, size) * rfft(weights, size), size)[:, :count]
        self._totals = np.maximum(total_falls[:, ::-1].cumsum(axis=1)[:, ::-1], 0)
        self._first_mw, self._cell_mw = first_mw - cell_mw, cell_mw

    def totals(self, margins: Floats) -> Floats:
        """Each curve's sums of premiums in $/MW, as a row. `margins` is one row for all, or one for each."""
        system, (curves, cells) = self._system, self._totals.shape
        if system.fleet:
            scales = system.fleet.capacity_mw / (1 + margins.ravel()) / system.load.peak_mw
            mw, weights = -np.outer(scales, self._load.mw), self._load.weights
        else:
            capacity_mw = system.load.peak_mw * (1 + margins.ravel())
            mw, weights = equal_units(capacity_mw, system.unit_mw, system.forced_outage_rate)
        position = np.clip((mw - self._first_mw) / self._cell_mw, 0, cells - 1)
        cell = np.minimum(position.astype(int), cells - 2)
        to_next = (position - cell) * weights
        sides = (cell, weights - to_next, to_next)
        shape = (curves, margins.shape[-1], mw.shape[1])
        rows = (part.reshape(shape) if margins.ndim == 2 else [part] * curves for part in sides)
        return np.array(
            [
                np.vecdot(totals.take(at), here) + np.vecdot(totals[1:].take(at), there)
                for totals, at, here, there in zip(self._totals, *rows, strict=True)
            ]
        )

    def margins_that_give(self, wanted: Floats) -> Floats:
        """For each curve, the margin at which its sum of premiums is the `wanted` one.

        It is -inf where even the lowest margin gives less, and inf where even the highest gives as much. The
        sum falls as the margin rises, so each round narrows the range to one of its parts.
        """
        rows, sums = np.arange(len(wanted)), self.totals(_FIRST_MARGINS)
        is_never, is_always = sums[:, 0] < wanted, sums[:, -1] >= wanted
        margins = np.tile(_FIRST_MARGINS, (len(wanted), 1))
        while True:
            after = np.clip((sums >= wanted[:, None]).sum(axis=1), 1, margins.shape[1] - 1)
            low, high = margins[rows, after - 1], margins[rows, after]
            if np.all((high - low < _NARROW_ENOUGH) | is_never | is_always):
                break
            margins = low[:, None] + np.outer(high - low, _PARTS)
            sums = self.totals(margins)
        above, below = sums[rows, after - 1], sums[rows, after]
        fall = np.where(above > below, above - below, np.inf)
        found = low + (high - low) * np.clip((above - wanted) / fall, 0, 1)
        return np.where(is_never, -np.inf, np.where(is_always, np.inf, found))


def _area_up_to(curve: Curve, reserve_mw: Floats) -> Floats:
    """The area under a curve from 0 MW to each level, in $/h. It is negative below 0 MW."""
    mw, price = np.array(curve.mw), np.array(curve.price)
    areas = np.append(0, np.cumsum(np.diff(mw) * (price[1:] + price[:-1]) / 2))
    last = np.maximum(mw.searchsorted(reserve_mw, "right") - 1, 0)
    return areas[last] + (reserve_mw - mw[last]) * (price[last] + np.interp(reserve_mw, mw, price)) / 2
