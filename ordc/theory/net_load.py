"""The change in net load that reserves must cover, and the chance that it exceeds them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ordc.curves.curve import Curve
from ordc.curves.sampling import sample
from ordc.curves.slope import tail
from ordc.errors import InputError
from ordc.text import format_number
from ordc.theory.checks import check, check_mw
from ordc.units import MAX_MW, Floats

CONDENSED_POINTS = 500
_CERTAIN_MW = 1e-3  # a deviation below this is drawn as a step
_BLOCK_CELLS = 100_000  # margins times points at a time, to bound the memory
_HALF_DEVIATIONS = np.arange(-14, 15)


@dataclass(frozen=True)
class NetLoadError:
    """Actual less forecast net load, MW: a positive error uses up reserve.

    Build one with `normal` or `empirical`. It is a set of weighted points, each spread by one normal
    deviation, which covers both kinds and also their sum.
    """

    points_mw: tuple[float, ...]
    weights: tuple[float, ...]
    spread_mw: float = 0.0

    @classmethod
    def normal(cls, mean_mw: float, sd_mw: float) -> "NetLoadError":
        check("The error's mean", mean_mw, -MAX_MW, MAX_MW)
        check_mw("The error's standard deviation", sd_mw)
        return cls((float(mean_mw),), (1.0,), float(sd_mw))

    @classmethod
    def empirical(cls, errors_mw: ArrayLike, weights: ArrayLike | None = None) -> "NetLoadError":
        """Observed errors, equally likely unless `weights` gives a count or a chance for each."""
        try:
            errors = np.asarray(errors_mw, dtype=float).ravel()
            counts = np.ones_like(errors) if weights is None else np.asarray(weights, dtype=float).ravel()
        except (TypeError, ValueError):
            raise InputError("Errors and their weights must be numbers.") from None
        if not errors.size or not (np.abs(errors) <= MAX_MW).all():
            raise InputError(f"Errors must be one or more numbers within {format_number(MAX_MW)} MW of zero.")
        if counts.shape != errors.shape or (counts < 0).any() or not 0 < counts.sum() < math.inf:
            raise InputError("Each error needs one weight of at least 0, and some weight must be above 0.")
        points, place = np.unique(errors[counts > 0], return_inverse=True)
        return cls(tuple(points.tolist()), tuple(np.bincount(place, counts[counts > 0]).tolist()))

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats]:
        weights = np.array(self.weights)
        return np.array(self.points_mw), weights / weights.sum()

    @cached_property
    def _chance_from(self) -> Floats:
        """The chance of each point or a higher one, and a final 0."""
        return np.append(np.minimum(self._arrays[1][::-1].cumsum()[::-1], 1), 0.0)

    @property
    def is_normal(self) -> bool:
        return len(self.points_mw) == 1

    @property
    def mean_mw(self) -> float:
        points, chances = self._arrays
        return float(points @ chances)

    @property
    def sd_mw(self) -> float:
        points, chances = self._arrays
        return math.hypot(math.sqrt((points - self.mean_mw) ** 2 @ chances), self.spread_mw)

    def chance(self, margin_mw: ArrayLike) -> Floats:
        """The loss-of-load probability: the chance of an error of at least `margin_mw`."""
        points, chances = self._arrays
        margin = np.asarray(margin_mw, dtype=float)
        if self.spread_mw < _CERTAIN_MW:
            return self._chance_from[np.searchsorted(points, margin)]
        blocks = np.array_split(margin.reshape(-1, 1), 1 + margin.size * points.size // _BLOCK_CELLS)
        mixed = [tail(block, points, self.spread_mw) @ chances for block in blocks]
        return np.concatenate(mixed).reshape(margin.shape)

    def scaled(self, mean_by: float, sd_by: float) -> "NetLoadError":
        """The same shape over another horizon, with the mean and the deviation each multiplied."""
        points = mean_by * self.mean_mw + sd_by * (self._arrays[0] - self.mean_mw)
        return NetLoadError(tuple(points.tolist()), self.weights, sd_by * self.spread_mw)

    def widened(self, sd_mw: float) -> "NetLoadError":
        """This error plus an independent normal one with no mean."""
        check_mw("The added standard deviation", sd_mw)
        base = self.condensed() if sd_mw else self
        return NetLoadError(base.points_mw, base.weights, math.hypot(self.spread_mw, sd_mw))

    def condensed(self) -> "NetLoadError":
        """At most 500 points with the same mean. No chance moves by over 0.0032, and the tails move less."""
        if len(self.points_mw) <= CONDENSED_POINTS:
            return self
        points, chances = self._arrays
        # Equal arcs of a half circle make narrow groups in the tails, where scarcity is priced.
        arc = np.arccos(np.clip(1 - 2 * (chances.cumsum() - chances / 2), -1, 1)) / np.pi
        group = np.unique(np.minimum(arc * CONDENSED_POINTS, CONDENSED_POINTS - 1) // 1, return_inverse=True)[
            1
        ]
        means = np.bincount(group, points * chances) / np.bincount(group, chances)
        weights = np.bincount(group, self.weights)
        return NetLoadError(tuple(means.tolist()), tuple(weights.tolist()), self.spread_mw)

    def expected_cost(self, terms: Sequence[tuple[float, float]], start_mw: float) -> Curve:
        """The sum of price times `chance(reserve - level)` over (level, price) terms, from `start_mw` on.

        Its first value holds back to 0 MW.
        """

        def cost(reserve_mw: Floats) -> Floats:
            return np.sum([price * self.chance(reserve_mw - level) for level, price in terms], axis=0)

        centres = np.add.outer([level for level, _ in terms], self._arrays[0]).ravel()
        if self.spread_mw >= _CERTAIN_MW:
            half = self.spread_mw / 2
            seeds = np.unique(np.add.outer(np.unique(np.round(centres / half)), _HALF_DEVIATIONS)) * half
            return sample(cost, np.append(seeds[seeds > start_mw], start_mw))
        edges = np.unique(centres[centres > start_mw])
        middles = (np.append(start_mw, edges[:-1]) + edges) / 2
        return Curve.from_steps(zip(edges.tolist(), cost(middles).tolist(), strict=True))
