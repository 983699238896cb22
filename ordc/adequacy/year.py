"""A year's expected sums at one reserve margin, over every hour and every level of available capacity."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ordc import progress
from ordc.adequacy.distribution import Distribution
from ordc.adequacy.load import Durations
from ordc.caching import cached_property
from ordc.curves.curve import Curve
from ordc.units import Floats

_TIE_MW = 1e-7  # a load and a capacity this close differ only by rounding
_MOST_PAIRS = 400_000
"""Levels of capacity times levels of reserve that are looked up at once."""
_FEWEST_LEVELS = 1000
"""Close levels of capacity are merged to stay within `_MOST_PAIRS`, but never to fewer than these."""
_BANDS = 1000
"""Curves with more than two points for each of these bands of reserve are summed band by band."""


class Segments(NamedTuple):
    """Several curves laid end to end, so that one pass over a year sums them all."""

    mw: Floats
    price: Floats
    starts: NDArray[np.int64]
    """The index of each curve's first point."""

    @classmethod
    def of(cls, curves: Sequence[Curve]) -> "Segments":
        starts = np.cumsum([0, *(len(curve.mw) for curve in curves[:-1])])
        return cls(np.concatenate([c.mw for c in curves]), np.concatenate([c.price for c in curves]), starts)


@dataclass(frozen=True, eq=False)
class Year:
    """A load against a supply. Reserve is the available capacity less the load."""

    load: Durations
    available: Distribution
    scale: float = 1.0
    """What every hour's load is multiplied by."""

    @cached_property
    def _short(self) -> tuple[float, float]:
        mw, chance = self.available
        hours, energy, _ = self.load.above((mw + _TIE_MW) / self.scale)
        return float(chance @ hours), max(0.0, float(chance @ (self.scale * energy - mw * hours)))

    @property
    def loss_of_load_hours(self) -> float:
        return self._short[0]

    @property
    def unserved_mwh(self) -> float:
        return self._short[1]

    @property
    def served_mwh(self) -> float:
        return self.scale * self.load.energy_mwh - self.unserved_mwh

    def hours_at_or_below(self, reserve_mw: Floats) -> Floats:
        """The hours in which reserve is at most each of `reserve_mw`."""
        return self._at_or_below(reserve_mw)[0]

    def premiums(self, curves: Segments) -> Floats:
        """A row for each curve: the sum of its hourly premiums ($/MW), and of premium times load served ($).

        Along a straight segment the mean price is the price at the mean reserve, so no grid is needed.
        """
        mw, price, starts = curves
        sums = self._at_or_below(mw) if len(mw) <= 2 * _BANDS else self._at_or_below_many(mw)
        within = np.diff(sums, append=sums[:, -1:])
        weight, reserve = within[:2], within[2:]
        width, fall = np.diff(mw, append=0), -np.diff(price, append=0)
        along = np.minimum(np.maximum((reserve - mw * weight) / np.where(width > 0, width, 1), 0), weight)
        paid = np.where(width > 0, price * weight - fall * along, 0)
        at_zero = sums[:2, starts] - [[0], [self.unserved_mwh]]
        return np.maximum(np.add.reduceat(paid, starts, axis=1) + price[starts] * at_zero, 0).T

    def _at_or_below_many(self, reserve_mw: Floats) -> Floats:
        """The same at the first and the last level in each narrow band, with straight lines between."""
        levels = np.unique(reserve_mw)
        top_mw = max(min(levels[-1], self.available.mw.max()), _TIE_MW)  # no reserve is higher
        is_new_band = np.diff((np.minimum(levels / top_mw, 1) * _BANDS).astype(int)) > 0
        knots = levels[np.append(True, is_new_band) | np.append(is_new_band, True)]
        return np.array([np.interp(reserve_mw, knots, sums) for sums in self._at_or_below(knots)])

    def _at_or_below(self, reserve_mw: Floats) -> Floats:
        """Four sums over the hours with at most each reserve: 1, load, reserve, and load times reserve."""
        mw, chance = self.available.condensed(max(_MOST_PAIRS // len(reserve_mw), _FEWEST_LEVELS))
        weights, powers = np.array([chance, chance * mw]), self.scale ** np.arange(3)[:, None]
        pieces = []
        for start in range(0, len(reserve_mw), step := _MOST_PAIRS // len(mw) + 1):
            if start:
                progress.report("Summing the year")
            lowest_load = mw[:, None] - (reserve_mw[start : start + step] + _TIE_MW)
            plain, times_capacity = powers * (weights @ self.load.above(lowest_load / self.scale)).swapaxes(
                0, 1
            )
            pieces.append(np.concatenate([plain[:2], times_capacity[:2] - plain[1:]]))
        return np.concatenate(pieces, axis=1)
