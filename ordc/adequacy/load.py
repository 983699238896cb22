"""A normal year's hourly load, and the seven weather years around it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ordc.adequacy.distribution import CELLS, Distribution, Grid
from ordc.caching import cached_property
from ordc.markets.load_shapes import load_shapes
from ordc.units import Floats

WEATHER_YEARS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}
"""The chance of a year whose load is so many standard deviations from normal."""
MILD, SEVERE = -2, 2


@dataclass(frozen=True, eq=False)
class Load:
    """The load of a normal year."""

    hours: Distribution
    """Each level, in rising order, with its hours a year."""
    peak_mw: float
    notes: tuple[str, ...] = ()
    """For a user's load: what it is, and how it was read."""


@lru_cache(maxsize=16)
def shaped_load(shape: str, peak_mw: float) -> Load:
    """One of the built-in shapes, scaled to a peak."""
    shares = load_shapes()[shape][::-1]
    return Load(Distribution(shares * peak_mw, np.ones(len(shares))), peak_mw)


@dataclass(frozen=True, eq=False)
class Durations:
    """A load duration curve that sums over all the hours above any level at once."""

    hours: Distribution
    """In rising order."""

    @cached_property
    def _sums(self) -> Floats:
        """For the highest 0, 1, 2... levels, the sums of hours, hours times load, and hours times load²."""
        mw, hours = self.hours.mw[::-1], self.hours.weights[::-1]
        sums = np.zeros((3, len(mw) + 1))
        for row in sums:
            np.cumsum(hours, out=row[1:])
            hours = hours * mw
        return sums

    @property
    def energy_mwh(self) -> float:
        return float(self._sums[1, -1])

    def above(self, mw: Floats) -> Floats:
        """The three `_sums` over the hours with a load above each of `mw`, along a new first axis."""
        return self._sums.take(len(self.hours.mw) - self.hours.mw.searchsorted(mw, "right"), axis=1)

    @cached_property
    def evenly_spaced(self) -> Grid:
        return self.hours.on_grid(float(self.hours.mw[-1]) / CELLS)


@lru_cache(maxsize=16)  # at own size, each operator has a normal year and a mean of years
def over_weather_years(load: Load, uncertainty: float) -> Durations:
    """All the weather years as one, in which each hour counts by its year's chance."""
    if not uncertainty:
        return Durations(load.hours)
    mw = np.outer([1 + z * uncertainty for z in WEATHER_YEARS], load.hours.mw).ravel()
    hours = np.outer(list(WEATHER_YEARS.values()), load.hours.weights).ravel()
    order = mw.argsort(kind="stable")  # which merges sorted runs
    return Durations(Distribution(mw[order], hours[order]))
