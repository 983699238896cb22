"""The forecast error of net load, and the chance that it exceeds the reserve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ordc import arguments as check
from ordc.caching import cached_property
from ordc.curves.curve import Curve
from ordc.curves.sampling import sample
from ordc.curves.slope import tail
from ordc.errors import InputError
from ordc.text import megawatts
from ordc.units import MAX_MW, Floats

CONDENSED_POINTS = 500
_NEGLIGIBLE_SD_MW = 1e-3  # a standard deviation below this is treated as zero
_BLOCK_CELLS = 100_000  # margins times points at a time, to bound the memory
_HALF_DEVIATIONS = np.arange(-14, 15)  # where sampling starts: every half standard deviation, out to seven
_MAX_DERIVED_MW = 4 * MAX_MW  # `scaled` and `widened` can take an error past the limit on inputs
_MAX_SCALE = 1000


@dataclass(frozen=True)
class NetLoadError:
    """The distribution of actual less forecast net load. A positive error uses up reserve.

    This is a probability distribution, not an exception. Build one with `normal` or `empirical`. The
    constructor takes the general form: a discrete error plus an independent normal error with mean zero.

    Parameters
    ----------
    points_mw : sequence of float
        The values of the discrete error, MW. They are kept in rising order.
    weights : sequence of float
        A count or a probability for each value. They need not add up to 1.
    spread_mw : float, default 0
        The standard deviation of the normal error, MW.

    Examples
    --------
    >>> float(NetLoadError.normal(mean_mw=0, sd_mw=1000).chance(1000).round(4))
    0.1587
    >>> float(NetLoadError.empirical([-200, 0, 400, 900]).chance(400))
    0.5
    """

    points_mw: tuple[float, ...]
    weights: tuple[float, ...]
    spread_mw: float = 0.0

    def __post_init__(self) -> None:
        check.number("spread_mw", self.spread_mw, 0, _MAX_DERIVED_MW)
        points, weights = _weighted_points("points_mw", self.points_mw, self.weights, _MAX_DERIVED_MW)
        rising = points.argsort(kind="stable")
        object.__setattr__(self, "points_mw", tuple(points[rising].tolist()))
        object.__setattr__(self, "weights", tuple(weights[rising].tolist()))

    @classmethod
    def normal(cls, mean_mw: float, sd_mw: float) -> "NetLoadError":
        """A normally distributed error.

        Parameters
        ----------
        mean_mw : float
            The mean, MW. It is negative if the forecast tends to be too high.
        sd_mw : float
            The standard deviation, MW. With 0 the error is certain.

        Returns
        -------
        NetLoadError
        """
        check.number("The error's mean (mean_mw)", mean_mw, -MAX_MW, MAX_MW)
        check.mw("The error's standard deviation (sd_mw)", sd_mw)
        return cls((float(mean_mw),), (1.0,), float(sd_mw))

    @classmethod
    def empirical(cls, errors_mw: ArrayLike, weights: ArrayLike | None = None) -> "NetLoadError":
        """The distribution of observed errors, with every value kept.

        Parameters
        ----------
        errors_mw : array-like
            One or more errors, MW.
        weights : array-like, optional
            A count or a probability for each error. By default all are equally likely.

        Returns
        -------
        NetLoadError
        """
        errors, counts = _weighted_points("errors_mw", errors_mw, weights, MAX_MW)
        points, index = np.unique(errors, return_inverse=True)
        return cls(tuple(points.tolist()), tuple(np.bincount(index, counts).tolist()))

    @cached_property
    def _points_and_chances(self) -> tuple[Floats, Floats]:
        weights = np.array(self.weights)
        return np.array(self.points_mw), weights / weights.sum()

    @cached_property
    def _exceedance(self) -> Floats:
        """For each point, the chance of an error at least that large; then 0, for anything larger."""
        return np.append(np.minimum(self._points_and_chances[1][::-1].cumsum()[::-1], 1), 0.0)

    @property
    def is_normal(self) -> bool:
        """Whether the mean and the standard deviation describe the error in full."""
        return len(self.points_mw) == 1

    @property
    def mean_mw(self) -> float:
        """The mean, MW."""
        points, chances = self._points_and_chances
        return float(points @ chances)

    @property
    def sd_mw(self) -> float:
        """The standard deviation, MW."""
        points, chances = self._points_and_chances
        return math.hypot(math.sqrt((points - self.mean_mw) ** 2 @ chances), self.spread_mw)

    def chance(self, margin_mw: ArrayLike) -> Floats:
        """The loss-of-load probability, 0 to 1: the chance of an error of at least `margin_mw` MW."""
        points, chances = self._points_and_chances
        margin = check.floats("margin_mw", margin_mw)
        if self.spread_mw < _NEGLIGIBLE_SD_MW:
            return self._exceedance[np.searchsorted(points, margin)]
        blocks = np.array_split(margin.reshape(-1, 1), 1 + margin.size * points.size // _BLOCK_CELLS)
        mixed = [tail(block, points, self.spread_mw) @ chances for block in blocks]
        return np.concatenate(mixed).reshape(margin.shape)

    def scaled(self, mean_by: float, sd_by: float) -> "NetLoadError":
        """A copy with the mean multiplied by `mean_by` and the standard deviation by `sd_by`."""
        check.number("mean_by", mean_by, 0, _MAX_SCALE)
        check.number("sd_by", sd_by, 0, _MAX_SCALE)
        points = mean_by * self.mean_mw + sd_by * (self._points_and_chances[0] - self.mean_mw)
        return NetLoadError(tuple(points.tolist()), self.weights, sd_by * self.spread_mw)

    def widened(self, sd_mw: float) -> "NetLoadError":
        """This error plus an independent normal one with mean 0 and standard deviation `sd_mw` MW."""
        check.mw("The added standard deviation (sd_mw)", sd_mw)
        base = self.condensed() if sd_mw else self
        return NetLoadError(base.points_mw, base.weights, math.hypot(self.spread_mw, sd_mw))

    def condensed(self) -> "NetLoadError":
        """An approximation with at most 500 points and the same mean.

        No probability changes by more than 0.0032, and those in the tails change less.
        """
        if len(self.points_mw) <= CONDENSED_POINTS:
            return self
        points, chances = self._points_and_chances
        # Grouping by the arccosine of the cumulative probability gives the narrowest groups in the tails,
        # where scarcity is priced.
        arc = np.arccos(np.clip(1 - 2 * (chances.cumsum() - chances / 2), -1, 1)) / np.pi
        _, group = np.unique(
            np.minimum(arc * CONDENSED_POINTS, CONDENSED_POINTS - 1) // 1, return_inverse=True
        )
        means = np.bincount(group, points * chances) / np.bincount(group, chances)
        weights = np.bincount(group, self.weights)
        return NetLoadError(tuple(means.tolist()), tuple(weights.tolist()), self.spread_mw)

    def expected_cost(self, terms: Sequence[tuple[float, float]], start_mw: float) -> Curve:
        """The curve of the sum of price * LOLP(reserve - level) over `terms`, each (level MW, price $/MWh).

        Below `start_mw` the curve is flat, at its value just above `start_mw`.
        """

        def cost(reserve_mw: Floats) -> Floats:
            return np.sum([price * self.chance(reserve_mw - level) for level, price in terms], axis=0)

        centres = np.add.outer([level for level, _ in terms], self._points_and_chances[0]).ravel()
        if self.spread_mw >= _NEGLIGIBLE_SD_MW:
            half = self.spread_mw / 2
            seeds = np.unique(np.add.outer(np.unique(np.round(centres / half)), _HALF_DEVIATIONS)) * half
            return sample(cost, np.append(seeds[seeds > start_mw], start_mw))
        edges = np.unique(centres[centres > start_mw])
        middles = (np.append(start_mw, edges[:-1]) + edges) / 2
        return Curve.from_steps(zip(edges.tolist(), cost(middles).tolist(), strict=True))


def _weighted_points(
    name: str, values_mw: ArrayLike, weights: ArrayLike | None, limit_mw: float
) -> tuple[Floats, Floats]:
    """Check errors and their weights, and drop those with no weight. `name` is the errors' argument."""
    values = check.floats(name, values_mw).ravel()
    if not values.size or (np.abs(values) > limit_mw).any():
        raise InputError(f"{name} must be one or more numbers within {megawatts(limit_mw)} of zero.")
    counts = np.ones_like(values) if weights is None else check.floats("weights", weights).ravel()
    if counts.shape != values.shape or (counts < 0).any() or not 0 < counts.sum() < math.inf:
        raise InputError(f"weights must hold one number of at least 0 for each of {name}, and not all 0.")
    return values[counts > 0], counts[counts > 0]
