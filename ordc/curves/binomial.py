"""The exact distribution of lost units, for `outage_model=binomial`. docs/sensitivity.md states the model."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, gammaln, ndtr

from ordc import progress
from ordc.curves.curve import Curve, join_points
from ordc.curves.sampling import CERTAIN_MW, NEGLIGIBLE, sample
from ordc.units import Floats

_DEVIATIONS = 8  # how far from its mean a distribution is followed
_SKEW_UNITS = 16  # and this much further for a count of units, whose tail is longer when few trip
_MANY_UNITS = 25  # a deviation of this many units hides a forecast error that is smaller than one
_TIE_MW = 1e-7  # levels this close differ only by rounding
_BLOCK = 2048  # levels summed at once, each over a hundred terms at most
_STEP_SEEDS = np.array([-6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6])  # deviations of the error around a step


@dataclass(frozen=True)
class UnitLoss:
    """The MW lost in one horizon: units that trip independently, a normal error and a fixed shift.

    The online capacity, load plus reserve, is whole units and one smaller unit for the remainder. More
    reserve can then only leave more running, so the chance of losing load never rises with reserve.
    """

    load_mw: float
    unit_mw: float
    rate: float
    error_mw: float
    """The standard deviation of the forecast error."""
    shift_mw: float = 0.0
    minimum_mw: float = 0.0
    """The minimum contingency level, beyond which the curve falls."""

    def at(self, reserve_mw: ArrayLike) -> tuple[Floats, Floats]:
        """Mean and standard deviation, MW, with this much reserve online."""
        online = self.load_mw + np.asarray(reserve_mw, dtype=float)
        units, remainder = np.divmod(online, self.unit_mw)
        outages = self.rate * (1 - self.rate) * (units * self.unit_mw**2 + remainder**2)
        return self.rate * online + self.shift_mw, np.sqrt(outages + self.error_mw**2)

    def chance(self, reserve_mw: ArrayLike, lost_mw: ArrayLike) -> Floats:
        """The chance of losing `lost_mw` or more, with `reserve_mw` online."""
        online, lost = np.broadcast_arrays(self.load_mw + np.asarray(reserve_mw, dtype=float), lost_mw)
        left = online - lost + self.shift_mw  # the loss is reached if no more than this keeps running
        if self.is_stepped:
            # Whatever the remainder, this equals the chance for whole units alone.
            running = np.floor((left + _TIE_MW) / self.unit_mw)
            trips = np.ceil((online - left - _TIE_MW) / self.unit_mw)
            return self._at_most_running(running, running + trips)
        units, remainder = np.divmod(online.ravel(), self.unit_mw)
        if_it_trips, if_it_runs = (self._blurred(units, left.ravel() - mw) for mw in (0, remainder))
        return np.clip(self.rate * if_it_trips + (1 - self.rate) * if_it_runs, 0, 1).reshape(online.shape)

    @property
    def is_stepped(self) -> bool:
        """Whether the forecast error is left out. Rounding thousands of tiny steps would take minutes."""
        count_sd = self._count_sd(max(self.load_mw, self.minimum_mw) / self.unit_mw)
        is_hidden = self.error_mw < self.unit_mw and count_sd > _MANY_UNITS
        return bool(is_hidden or self.error_mw < CERTAIN_MW)

    def curve(self, value: float, tolerance: float) -> Curve:
        """`value` up to the minimum, and beyond it `value` times the chance of falling to the minimum."""
        minimum_mw = self.minimum_mw

        def price(reserve_mw: Floats) -> Floats:
            return value * self.chance(reserve_mw, reserve_mw - minimum_mw)

        # The curve falls where the reserve covers the likely trips: a negative binomial count.
        unit, first_mw, runs = self.unit_mw, minimum_mw + self.shift_mw, 1 - self.rate
        needed = max(0, self.load_mw + first_mw) / unit + 1
        error_mw = 0.0 if self.is_stepped else self.error_mw
        sd_mw = math.hypot(unit * math.sqrt(needed * self.rate), error_mw) / runs
        middle_mw, reach_mw = first_mw + unit * needed * self.rate / runs, _DEVIATIONS * sd_mw
        start = max(minimum_mw, middle_mw - reach_mw - unit)
        end = max(start, middle_mw + reach_mw) + _SKEW_UNITS * unit

        def every_unit(from_mw: float) -> Floats:
            return from_mw + unit * np.arange((start - from_mw) // unit, (end - from_mw) // unit + 1)

        if self.is_stepped:
            ends = every_unit(first_mw)
            ends = ends[ends > minimum_mw]
            progress.checkpoint(points=2 * len(ends))
            prices = price(ends - unit / 2)
            prices[prices < NEGLIGIBLE] = 0
            mw = np.concatenate(([minimum_mw], ends.round(6))).repeat(2)[:-1]
            levels = np.concatenate(([value], prices.repeat(2)))
            return join_points(zip(mw.tolist(), levels.tolist(), strict=True))

        seeds = [np.arange(start, end, max(sd_mw, unit) / 2), np.array([minimum_mw, end])]
        if error_mw < unit:  # the steps are rounded, but still there
            around = error_mw * _STEP_SEEDS
            seeds.append(np.add.outer(every_unit(first_mw), around[np.abs(around) < unit]).ravel())
        if value * self.rate * unit**2 > sd_mw**2:  # the kink at each new unit is worth cents or more
            seeds.append(every_unit(-self.load_mw))
        return sample(price, np.maximum(np.concatenate(seeds), minimum_mw), value, tolerance)

    def _count_sd(self, units: ArrayLike) -> Floats:
        """The standard deviation of the number of trips among this many units."""
        return np.sqrt(np.multiply(units, self.rate) * (1 - self.rate))

    def _at_most_running(self, running: Floats, units: Floats) -> Floats:
        """The binomial chance that no more than `running` of `units` keep running."""
        chance = betainc(np.maximum(units - running, 1), np.maximum(running, 0) + 1, self.rate)
        return np.where(running < 0, 0.0, np.where(running >= units, 1.0, chance))

    def _blurred(self, units: Floats, left_mw: Floats) -> Floats:
        """The chance that the whole units still running, less the forecast error, are at most `left_mw`.

        Each level sums over the narrower of the two distributions. Where that is many units wide the terms
        are smooth, and a few dozen evenly spaced ones give the same sum. So no input makes a level costly.
        """
        chances = np.empty(len(units))
        by_error = self.error_mw / self.unit_mw < self._count_sd(units)
        for chosen, summed in ((by_error, self._sum_over_error), (~by_error, self._sum_over_trips)):
            levels = np.flatnonzero(chosen)
            for start in range(0, len(levels), _BLOCK):
                progress.checkpoint()
                block = levels[start : start + _BLOCK]
                chances[block] = summed(units[block], left_mw[block, None] / self.unit_mw)
        return chances

    def _sum_over_error(self, units: Floats, left: Floats) -> Floats:
        """`_blurred` where the forecast error is the narrower. `left` is a column, counted in units."""
        error = self.error_mw / self.unit_mw
        stride = max(1, error // 2)
        terms = (_DEVIATIONS * error + 1) // stride
        # Many levels share their counts, so each binomial chance is worked out once.
        pairs, row = np.unique(units + 1j * np.floor(left[:, 0]), return_inverse=True)
        running = pairs.imag[:, None] + stride * np.arange(-terms, terms + 1)
        chances = self._at_most_running(running, pairs.real[:, None])[row]
        gap = running[row] - left
        weights = ndtr((gap + 1) / error) - ndtr(gap / error)
        return np.asarray(stride * (weights * chances).sum(axis=1))

    def _sum_over_trips(self, units: Floats, left: Floats) -> Floats:
        """`_blurred` where the number of trips is the narrower. `left` is a column, counted in units."""
        counts, row = np.unique(units, return_inverse=True)
        whole = counts[:, None]
        count_sd = self._count_sd(whole)
        stride = np.maximum(1, count_sd // 2)
        terms = ((_DEVIATIONS * count_sd + _SKEW_UNITS) // stride).max()
        wanted = np.round(self.rate * whole) + stride * np.arange(-terms, terms + 1)
        trips = np.clip(wanted, 0, whole)
        log_ways = gammaln(whole + 1) - gammaln(trips + 1) - gammaln(whole - trips + 1)
        log_each = trips * math.log(self.rate) + (whole - trips) * math.log1p(-self.rate)
        weights = np.where(wanted == trips, stride * np.exp(log_ways + log_each), 0.0)[row]
        chances = ndtr((left - (whole - trips)[row]) / (self.error_mw / self.unit_mw))
        return np.asarray((weights * chances).sum(axis=1))
