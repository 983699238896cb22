"""Which requirement holds each MW of reserve, and which prices therefore make up the premium.

Nested requirements see the same MW and add their prices. Siblings (requirements side by side) share the MW,
highest price first. More load would take away the last MW, so only the sibling that holds it adds its price.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ordc.curves.curve import Curve, side_by_side
from ordc.curves.tree import Requirement
from ordc.scenario import Scenario
from ordc.units import Floats

Flags = NDArray[np.bool_]

SAME_MW = 1e-5
"""Breakpoints closer than this differ only by rounding."""

_SURPLUS_MW = 2.0**30  # more than any axis: the length of a last segment, for reserve that nobody needs


@dataclass(frozen=True)
class Holding:
    """One requirement's state at each of several reserve levels."""

    held_mw: Floats
    price: Floats
    """Its own demand curve at the MW that it holds."""
    marginal: Flags
    """The last MW counts toward it, so its price is part of the premium."""

    @property
    def adds(self) -> Floats:
        return np.where(self.marginal, self.price, 0.0)


class Siblings:
    """Requirements that compete for the same MW, with all that counts toward each of them."""

    def __init__(self, requirements: Sequence[Requirement], system: Scenario) -> None:
        self._demands = [requirement.demand(system) for requirement in requirements]
        self._children = [Siblings(requirement.counts, system) for requirement in requirements]
        premiums = [own + below.premium for own, below in zip(self._demands, self._children, strict=True)]
        self.premium: Curve = side_by_side(premiums)
        if premiums:
            self._total_mw, self._held_mw = _filling_order(premiums, self.premium)

    def holdings(self, reserve_mw: Floats, marginal: Flags | None = None) -> Iterator[Holding]:
        """Every requirement's state, in the order of `Market.walk`."""
        if not self._demands:
            return
        marginal = np.ones(reserve_mw.shape, dtype=bool) if marginal is None else marginal
        # A level on a breakpoint belongs to the segment before it, where the higher price holds.
        first = np.searchsorted(self._total_mw, 0, side="right")
        segment = np.clip(np.searchsorted(self._total_mw, reserve_mw), first, len(self._total_mw) - 1)
        start, end = self._total_mw[segment - 1], self._total_mw[segment]
        before, after = self._held_mw[:, segment - 1], self._held_mw[:, segment]
        along = before + (after - before) / (end - start) * (reserve_mw - start)
        held = np.where(reserve_mw == end, after, np.minimum(along, after))
        # Sloped siblings that fill together have equal prices; the one listed last counts as marginal.
        last_served = len(held) - 1 - (after > before)[::-1].argmax(axis=0)
        for index, (demand, children) in enumerate(zip(self._demands, self._children, strict=True)):
            mw = reserve_mw if len(held) == 1 else held[index]
            holding = Holding(mw, demand(mw), marginal & (last_served == index))
            yield holding
            yield from children.holdings(mw, holding.marginal)

    def breakpoints(self) -> Floats:
        """Reserve levels between which every holding is a straight line."""
        if not self._demands:
            return np.zeros(1)
        mapped = [
            np.interp([*demand.mw, *children.breakpoints()], held, self._total_mw)
            for demand, children, held in zip(self._demands, self._children, self._held_mw, strict=True)
        ]
        return np.unique(np.concatenate([self._total_mw[:-1], *mapped]))


def _filling_order(premiums: Sequence[Curve], together: Curve) -> tuple[Floats, Floats]:
    """The total MW, and each sibling's MW, at each point where the sharing changes as reserve grows.

    At one price earlier siblings are served first. Reserve that none needs is shown with the first.
    """
    prices = np.unique([price for premium in premiums for price in premium.price])[::-1]
    least = np.array([premium.inverse().just_above(prices) for premium in premiums])
    most = np.array([premium.inverse()(prices) for premium in premiums])
    turns = np.vstack([np.ones(len(prices), dtype=bool), most > least])
    level, served = np.nonzero(turns.T)
    held = np.where(np.arange(len(premiums))[:, None] < served, most[:, level], least[:, level])
    total = np.maximum.accumulate(held.sum(axis=0))
    if len(premiums) > 1:
        total = _snapped(total, np.array(together.mw))
    surplus = held[:, -1].copy()
    surplus[0] += _SURPLUS_MW
    return np.append(total, total[-1] + _SURPLUS_MW), np.column_stack([held, surplus])


def _snapped(mw: Floats, breakpoints: Floats) -> Floats:
    """Move each level onto the nearest breakpoint, if the two differ only by rounding."""
    nearest = breakpoints[np.searchsorted((breakpoints[:-1] + breakpoints[1:]) / 2, mw)]
    return np.where(np.abs(nearest - mw) < SAME_MW, nearest, mw)
