"""The largest gap in price between two curves, found exactly from their breakpoints."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ordc.curves.curve import MW_DIGITS, Curve

_SAME_PRICE = 1e-6  # $/MWh; gaps closer than this differ only by rounding


@dataclass(frozen=True)
class Gap:
    """Where two curves are furthest apart. Positions are in the unit of the curves' reserve axis."""

    size: float
    """The first curve's price less the second's, $/MWh."""
    start: float
    end: float
    """The gap holds from `start` to `end`, which are equal if it is largest at one point."""
    is_just_above: bool = False
    """That point is a jump, and the gap is on its far side."""

    @property
    def at(self) -> float:
        """A position at which reading both curves gives this gap: the roundest near the middle of a range."""
        if self.start == self.end:
            return self.start + 10**-MW_DIGITS * self.is_just_above
        middle, reach = (self.start + self.end) / 2, (self.end - self.start) / 4
        rounded = (round(middle, digits) for digits in range(-6, MW_DIGITS + 1))
        return next((at for at in rounded if abs(at - middle) <= reach), middle)


@lru_cache(maxsize=8)  # most sliders move neither curve
def largest_gap(first: Curve, second: Curve) -> Gap:
    """The largest difference between two curves. Of equal ones, it gives the one at the least reserve.

    Examples
    --------
    >>> largest_gap(Curve.from_steps([(1500, 850)]), Curve.from_steps([(1000, 850), (2000, 100)]))
    Gap(size=750.0, start=1000.0, end=1500.0, is_just_above=False)
    """
    levels = np.unique(first.mw + second.mw)
    if len(levels) == 1:
        return Gap(0.0, 0.0, 0.0)
    # Between two levels both curves are straight, so the largest gap is at one end of such a segment.
    starts = first.just_above(levels[:-1]) - second.just_above(levels[:-1])
    ends = first(levels[1:]) - second(levels[1:])
    gaps = np.column_stack([starts, ends]).ravel()
    positions = levels.repeat(2)[1:-1]
    sizes = np.abs(gaps)
    begin = int(np.argmax(sizes >= sizes.max() - _SAME_PRICE))
    differs = np.abs(gaps[begin:] - gaps[begin]) > _SAME_PRICE
    last = begin + (int(differs.argmax()) if differs.any() else len(differs)) - 1
    is_just_above = begin == last and begin > 0 and begin % 2 == 0
    return Gap(gaps.item(begin), positions.item(begin), positions.item(last), is_just_above)
