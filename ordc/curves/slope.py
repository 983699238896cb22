"""The chance of losing load, and the demand curve that prices it."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr

from ordc import arguments as check
from ordc.curves.binomial import UnitLoss
from ordc.curves.curve import ZERO, Curve
from ordc.curves.limits import SLOPE_KINDS, checked_argument
from ordc.curves.sampling import CERTAIN_MW, TOLERANCE, sample
from ordc.curves.seasons import DEFAULT_GROUP, SeasonalErrors, chosen_group
from ordc.errors import InputError
from ordc.units import Floats

if TYPE_CHECKING:
    from ordc.scenario import Scenario

Horizon = Literal["hour", "half-hour", "blended"]

HOUR, HALF_HOUR = (1.0, 1.0), (0.5, 0.707)
"""What a horizon multiplies the hourly mean and deviation by: ERCOT (2013), section 6.1.1.2."""
HORIZONS = {"hour": (HOUR,), "half-hour": (HALF_HOUR,), "blended": (HOUR, HALF_HOUR)}

_SEED_DEVIATIONS = np.array([-6.5, -4.5, *np.arange(-3.5, 4.6, 0.5), 5.5, 6.5])


def tail(x: ArrayLike, mean: ArrayLike, sd: ArrayLike) -> Floats:
    """The chance that a normal loss exceeds `x`. With no deviation it is a step, 1 up to the mean."""
    return ndtr((np.subtract(mean, x) + 1e-150) / np.maximum(sd, 1e-160))


@dataclass(frozen=True)
class Loss:
    """The MW lost between dispatch and real time, as a normal distribution that depends on the reserve R.

        mean = mean_mw + mean_per_mw * R
        variance = variance + variance_per_mw * R

    Source: Mehrtash, Hobbs and Ela (2023), section 4.1.
    """

    mean_mw: float
    variance: float
    mean_per_mw: float = 0.0
    variance_per_mw: float = 0.0

    @classmethod
    def of(cls, system: "Scenario") -> "Loss":
        """The normal approximation to the test system's outages, with its forecast error."""
        rate = system.outage_rate
        spread = system.unit_mw * rate * (1 - rate)
        return cls(rate * system.load_mw, spread * system.load_mw + system.forecast_error_mw**2, rate, spread)

    def at(self, reserve_mw: ArrayLike) -> tuple[Floats, Floats]:
        """Mean and standard deviation, MW, with this much reserve online."""
        reserve = np.asarray(reserve_mw, dtype=float)
        variance = self.variance + self.variance_per_mw * reserve
        return self.mean_mw + self.mean_per_mw * reserve, np.sqrt(variance)

    def reserve_covering(self, base_mw: float, means: float, deviations: Floats) -> Floats:
        """The reserve R that solves R = base + means * mean(R) + deviations * sd(R)."""
        keep = 1 - means * self.mean_per_mw
        offset = base_mw + means * self.mean_mw
        half = deviations * self.variance_per_mw / (2 * keep)
        sd = half + np.sqrt(np.maximum(0, half**2 + self.variance + self.variance_per_mw * offset / keep))
        return (offset + deviations * sd) / keep


Inputs = tuple[Loss | UnitLoss, float]


@dataclass(frozen=True)
class Slope:
    """A sloped demand curve: the value of lost load (VOLL) times the chance of losing load.

    With reserve R, minimum X, and an hourly loss of capacity that is normal with mean m and deviation s::

        price(R) = voll                       for R <= X
        price(R) = voll * P(loss > R - X)     for R > X

    Unless `sd_mw` or `by_season` is given, m and s come from the scenario. With C = load_mw + R and
    p = outage_rate::

        m = p * C
        s**2 = unit_mw * C * p * (1 - p) + forecast_error_mw**2

    With the scenario's `outage_model="binomial"`, such a loss is the exact count of units that trip instead.

    Parameters
    ----------
    voll : float
        Value of lost load, $/MWh.
    less_energy_cost : bool, default False
        Use VOLL less the scenario's energy cost, as ERCOT does.
    minimum_mw : float, default 0
        The minimum contingency level X, MW.
    shift : float, default 0
        Standard deviations added to the mean loss, from -3 to 3.
    horizon : {"hour", "half-hour", "blended"}, default "hour"
        The half hour has 0.5 times the shifted mean and 0.707 times the deviation. "blended" averages
        the chances of the hour and the half hour.
    mean_mw, sd_mw : float, optional
        A fixed m and s, MW. `mean_mw` may be negative, needs `sd_mw`, and is 0 if left out.
    max_price : float, optional
        The highest price, $/MWh.
    until_mw : float, optional
        The reserve beyond which the price is zero, MW.
    knots_mw : sequence of float, default ()
        Up to 200 levels, MW, which are sorted. If given, straight lines from the minimum through these
        levels replace the smooth curve, and the price is zero past the last.
    offer_cap : float, optional
        Use VOLL less this cap on energy offers, $/MWh, in place of `less_energy_cost`. A dispatch holds
        offers to it: ERCOT (2013), Approach 2.
    by_season : dict, optional
        24 pairs of m and s, MW, under keys such as `("summer", "15-18")`. A back cast prices each interval
        on its own pair, and all else on that of the scenario's season and hours. `mean_mw` and `sd_mw` then
        only show one pair; a copy in which they are replaced has that one error and no table.

    Raises
    ------
    InputError
        If an argument has the wrong type or is out of range. Prices run from 0 to $1,000,000/MWh, and
        levels from 0 to 10,000,000 MW.

    References
    ----------
    Mehrtash, Hobbs and Ela (2023), equations 1 to 3 and section 4.1; ERCOT (2013), section 6.1.

    Examples
    --------
    >>> from ordc import Scenario
    >>> curve = Slope(9000, minimum_mw=2000, sd_mw=1000).curve(Scenario())
    >>> curve(2000), round(curve(3000))  # one deviation above the minimum, the chance is 15.87%
    (9000.0, 1428)
    """

    voll: float
    less_energy_cost: bool = False
    minimum_mw: float = 0.0
    shift: float = 0.0
    horizon: Horizon = "hour"
    mean_mw: float | None = None
    sd_mw: float | None = None
    max_price: float | None = None
    until_mw: float | None = None
    knots_mw: tuple[float, ...] = ()
    offer_cap: float | None = None
    by_season: SeasonalErrors | None = None
    _shown: tuple[float, float] | None = field(default=None, repr=False, kw_only=True)
    """The pair of `by_season` that `mean_mw` and `sd_mw` show. It tells when a copy has replaced them."""

    def __post_init__(self) -> None:
        values = vars(self)
        values["knots_mw"] = (
            () if values["knots_mw"] is None else check.sequence("knots_mw", self.knots_mw, "a list of MW")
        )
        for name, kind in SLOPE_KINDS.items():
            if name != "knots_mw" or self.knots_mw:  # without knots the curve is smooth
                values[name] = checked_argument(kind, values[name], name)
        if self.offer_cap is not None:
            values["less_energy_cost"] = False
        if self.by_season is None or self._shown not in (None, (self.mean_mw, self.sd_mw)):
            values.update(by_season=None, _shown=None)
        else:
            table = values["by_season"] = SeasonalErrors.of(self.by_season)
            pair = self._shown if self._shown and self._shown in table.pairs else table[DEFAULT_GROUP]
            values.update(mean_mw=pair[0], sd_mw=pair[1], _shown=pair)
        if self.mean_mw is not None and self.sd_mw is None:
            raise InputError("A mean error (mean_mw) needs a standard deviation (sd_mw).")

    def arguments(self) -> dict[str, Any]:
        """The arguments that build this slope. Beside a table, `mean_mw` and `sd_mw` are None."""
        values = vars(self) | ({"mean_mw": None, "sd_mw": None} if self.by_season else {})
        del values["_shown"]
        return values

    def __eq__(self, other: object) -> bool:
        return self.arguments() == other.arguments() if isinstance(other, Slope) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self.arguments().values()))

    def in_season(self, system: "Scenario") -> "Slope":
        """The slope whose `mean_mw` and `sd_mw` show its table's pair for the scenario `system`."""
        if self.by_season is None or (pair := self.by_season[chosen_group(system)]) == self._shown:
            return self
        return replace(self, mean_mw=pair[0], sd_mw=pair[1], _shown=pair)

    def subtracted(self, system: "Scenario") -> float:
        """What is taken from VOLL in the scenario `system`: the energy cost, the offer cap or nothing."""
        return system.energy_cost if self.less_energy_cost else self.offer_cap or 0.0

    def value(self, system: "Scenario") -> float:
        """The price that the chance multiplies in the scenario `system`, $/MWh."""
        return max(0.0, self.voll - self.subtracted(system))

    def loss(self, system: "Scenario") -> Loss | UnitLoss:
        """The distribution of the hourly loss: the slope's own, or else that of the scenario `system`.

        Every curve and chance comes through here, so this is where one of a table's 24 errors is chosen.
        """
        if self.by_season:
            mean_mw, sd_mw = self.by_season[chosen_group(system)]
            return Loss(mean_mw, sd_mw**2)
        if self.sd_mw is not None:
            return Loss(self.mean_mw or 0.0, self.sd_mw**2)
        if system.outage_model == "binomial" and system.outage_rate > 0:  # with no outages, the two agree
            return UnitLoss(system.load_mw, system.unit_mw, system.outage_rate, system.forecast_error_mw)
        return Loss.of(system)

    def by_horizon(self, hourly: UnitLoss) -> list[UnitLoss]:
        """The binomial loss `hourly` in each of this slope's horizons, with the shift added."""
        # A shift that grew with the reserve could make the curve rise, so it is sized at the minimum.
        shift_mw = self.shift * float(hourly.at(self.minimum_mw)[1])
        hourly = replace(hourly, minimum_mw=self.minimum_mw)
        return [
            replace(hourly, rate=a * hourly.rate, error_mw=b * hourly.error_mw, shift_mw=a * shift_mw)
            for a, b in HORIZONS[self.horizon]
        ]

    def chance(self, system: "Scenario", reserve_mw: ArrayLike) -> Floats:
        """The exact chance of losing load, whatever `knots_mw`, `max_price` and `until_mw` are.

        Parameters
        ----------
        system : Scenario
            The assumptions.
        reserve_mw : float or array-like
            Reserve, MW.

        Returns
        -------
        numpy.ndarray
            A probability from 0 to 1 at each level.
        """
        reserve = np.asarray(reserve_mw, dtype=float)
        return np.where(reserve <= self.minimum_mw, 1.0, self._chance(self.loss(system), reserve))

    def chance_by_group(self, groups: NDArray[np.int64], reserve_mw: Floats) -> Floats:
        """The chance at each reserve on the table's error for its own group, with `knots_mw` applied."""
        assert self.by_season is not None
        mean, sd = np.array(self.by_season.pairs).T
        if not self.knots_mw:
            chance = self._normal_chance(reserve_mw, mean[groups], sd[groups])
            return np.where(reserve_mw <= self.minimum_mw, 1.0, chance)
        knots = np.array([self.minimum_mw, *(mw for mw in self.knots_mw if mw > self.minimum_mw)])
        at_knots = self._normal_chance(knots, mean[:, None], sd[:, None])
        at_knots[:, 0] = 1
        # With the 24 rows laid end to end, one interpolation reads them all.
        place = groups * len(knots) + np.interp(reserve_mw, knots, np.arange(len(knots)))
        return np.interp(place, np.arange(at_knots.size), at_knots.ravel()) * (reserve_mw <= knots[-1])

    def curve(self, system: "Scenario") -> Curve:
        """The demand curve in the scenario `system`, as a `Curve` within $0.50/MWh of the formula."""
        return _curve(self, *self.inputs(system))

    def inputs(self, system: "Scenario") -> Inputs:
        """All that the curve takes from the scenario `system`: the loss and the value."""
        return self.loss(system), self.value(system)

    def curve_from(self, inputs: Inputs) -> Curve:
        """The demand curve for the result of `inputs`."""
        return _curve(self, *inputs)

    def _chance(self, loss: Loss | UnitLoss, reserve_mw: Floats) -> Floats:
        if not isinstance(loss, UnitLoss):
            return self._normal_chance(reserve_mw, *loss.at(reserve_mw))
        tails = [one.chance(reserve_mw, reserve_mw - self.minimum_mw) for one in self.by_horizon(loss)]
        return reduce(np.add, tails) / len(tails)

    def _normal_chance(self, reserve_mw: Floats, mean: Floats, sd: Floats) -> Floats:
        excess, mean = reserve_mw - self.minimum_mw, mean + self.shift * sd
        tails = [tail(excess, a * mean, b * sd) for a, b in HORIZONS[self.horizon]]
        return reduce(np.add, tails) / len(tails)


@lru_cache(maxsize=64)
def _curve(slope: Slope, loss: Loss | UnitLoss, value: float) -> Curve:
    horizons, minimum = HORIZONS[slope.horizon], slope.minimum_mw
    # Curves with a low VOLL are often nested, where errors add up, so they are sampled more finely.
    tolerance = min(TOLERANCE, max(value / 15_000, 0.02))
    if slope.knots_mw:
        knots = np.array([mw for mw in slope.knots_mw if mw > minimum], dtype=float)
        prices = np.minimum.accumulate(value * slope._chance(loss, knots))
        curve = Curve.from_points([(minimum, value), *zip(knots.tolist(), prices.tolist(), strict=True)])
    elif isinstance(loss, UnitLoss):
        share = 1 / len(horizons)
        curve = sum((one.curve(share * value, share * tolerance) for one in slope.by_horizon(loss)), ZERO)
    elif math.sqrt(loss.variance) < CERTAIN_MW:
        ends = [float(loss.reserve_covering(minimum, a, np.zeros(1))[0]) for a, _ in horizons]
        curve = sum((Curve.from_steps([(max(end, minimum), value / len(ends))]) for end in ends), ZERO)
    else:
        seeds = [
            loss.reserve_covering(minimum, a, a * slope.shift + b * _SEED_DEVIATIONS) for a, b in horizons
        ]
        if len(seeds) > 1:  # use the hour's seeds only beyond the half hour's
            seeds[0] = seeds[0][seeds[0] > seeds[1][-5]]
        start = np.maximum(np.concatenate([*seeds, [minimum]]), minimum)
        if slope.until_mw is not None:  # nothing beyond it is kept
            start = np.minimum(start, max(slope.until_mw, minimum))
        curve = sample(lambda mw: value * slope._chance(loss, mw), start, value, tolerance)
    if slope.max_price is not None:
        curve = curve.capped(slope.max_price)
    return curve if slope.until_mw is None else curve.cut(slope.until_mw)
