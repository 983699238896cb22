"""A non-increasing, piecewise-linear price against reserve, with exact arithmetic on its breakpoints."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add, mul, neg, sub
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from ordc import arguments as check
from ordc.caching import cached_property
from ordc.curves import long_curves
from ordc.errors import InputError, quoted
from ordc.units import Floats

Point = tuple[float, float]
Shape = Literal["steps", "points"]

MW_DIGITS = 6
"""Breakpoints are rounded to a watt, so that 89% of 4,000 MW is exactly 3,560 MW."""

_LONG = 400  # points, from which arrays are quicker than loops
_NOT_PAIRS = (str, bytes, set, dict)  # these may unpack into two values that are not (MW, price)


@dataclass(frozen=True)
class Curve:
    """A demand curve: a price that never rises as reserve grows, made of straight segments and jumps.

    Build one with `from_steps` or `from_points`, and call it to read a price. Exactly at a jump the higher
    price holds. A curve is immutable, and its arithmetic is exact: no operation uses a grid.

    Parameters
    ----------
    mw : sequence of float, default (0,)
        The reserve at each point, MW, in rising order. A jump is two points at one MW.
    price : sequence of float, default (0,)
        The price at each point, $/MWh. The points are read as in `from_points`, and stored so that they
        start at 0 MW and end at a price of 0. `Curve()` is zero everywhere.

    Raises
    ------
    InputError
        If a value is negative or not a finite number, the MW fall, or the prices rise.

    Examples
    --------
    >>> spinning = Curve.from_steps([(1500, 850), (1690, 300)])
    >>> spinning([1500, 1600, 2000]).tolist()
    [850.0, 300.0, 0.0]
    >>> (spinning + spinning).peak, spinning.beside(spinning).end_mw
    (1700.0, 3380.0)
    """

    mw: tuple[float, ...] = (0.0,)
    price: tuple[float, ...] = (0.0,)

    def __post_init__(self) -> None:
        mw = check.sequence("mw", self.mw, "a list of reserve levels")
        price = check.sequence("price", self.price, "a list of prices")
        if len(mw) != len(price) or not mw:
            raise InputError(
                f"mw and price must be equally long and not empty; got {len(mw)} and {len(price)}."
            )
        vars(self).update(vars(join_points(_checked_pairs(zip(mw, price, strict=True), "mw and price"))))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, since every cache of a scenario or a market asks for it."""
        return hash((self.mw, self.price))

    @classmethod
    def from_points(cls, points: Iterable[Point]) -> "Curve":
        """Build a curve of straight lines through points.

        Parameters
        ----------
        points : iterable of (float, float)
            (MW, $/MWh) pairs in order of rising MW. The first price also holds back to 0 MW, and the price
            is 0 past the last point.

        Returns
        -------
        Curve

        Examples
        --------
        >>> Curve.from_points([(0, 250), (1000, 0)])(400)
        150.0
        """
        return join_points(_checked_pairs(points, "points"))

    @classmethod
    def from_steps(cls, steps: Iterable[Point]) -> "Curve":
        """Build a staircase.

        Parameters
        ----------
        steps : iterable of (float, float)
            (MW, $/MWh) pairs in order of rising MW. Each price holds up to and including its MW, which is
            rounded to the watt.

        Returns
        -------
        Curve

        Examples
        --------
        >>> list(Curve.from_steps([(1500, 850)]).points)
        [(0.0, 850.0), (1500.0, 850.0), (1500.0, 0.0)]
        """
        mws: list[float] = []
        prices: list[float] = []
        start = 0.0
        for end, price in _checked_pairs(steps, "steps", round_mw=True):
            if prices and price == prices[-1]:
                mws[-1] = end
            elif price and end > start:
                mws += (start, end)
                prices += (price, price)
            start = end
        return _unchecked((*mws, mws[-1]), (*prices, 0.0)) if mws else ZERO

    @overload
    def __call__(self, reserve_mw: float) -> float: ...
    @overload
    def __call__(self, reserve_mw: Floats | Sequence[float]) -> Floats: ...
    def __call__(self, reserve_mw: ArrayLike) -> float | Floats:
        """Read the price at one reserve level or at many.

        Parameters
        ----------
        reserve_mw : float or array-like
            Reserve, MW. Below 0 MW the peak price holds.

        Returns
        -------
        float or numpy.ndarray
            $/MWh, in the shape of `reserve_mw`.
        """
        if isinstance(reserve_mw, float) and 0 < reserve_mw <= self.end_mw:  # quicker without arrays
            mw, price, i = self.mw, self.price, bisect_left(self.mw, reserve_mw)
            return float(price[i] + (price[i - 1] - price[i]) / (mw[i] - mw[i - 1]) * (mw[i] - reserve_mw))
        prices = self._interpolate(np.asarray(reserve_mw, dtype=float), from_above=False)
        return float(prices) if prices.ndim == 0 else prices

    def just_above(self, reserve_mw: ArrayLike) -> Floats:
        """The price in $/MWh just past each level in `reserve_mw`. At a jump, that is the lower price."""
        return self._interpolate(np.asarray(reserve_mw, dtype=float), from_above=True)

    def _interpolate(self, at: Floats, from_above: bool) -> Floats:
        mw, price = np.array(self.mw), np.array(self.price)
        # np.interp takes the last of the points that share an MW; mirrored, it takes the first.
        return np.asarray(np.interp(at, mw, price) if from_above else np.interp(-at, -mw[::-1], price[::-1]))

    @property
    def points(self) -> Iterator[Point]:
        """The breakpoints as (MW, $/MWh) pairs, from 0 MW to where the price reaches 0."""
        return zip(self.mw, self.price, strict=True)

    @property
    def peak(self) -> float:
        """The price with no reserve left, $/MWh."""
        return self.price[0]

    @property
    def end_mw(self) -> float:
        """The reserve at which the price reaches zero, MW."""
        return self.mw[-1]

    @property
    def area(self) -> float:
        """The area under the curve, $/h."""
        mw, price = self.mw, self.price
        return sum(map(mul, map(sub, mw[1:], mw), map(add, price[1:], price))) / 2

    def mw_at(self, price: float) -> float:
        """The largest reserve, in MW, at which the curve pays at least `price` ($/MWh)."""
        return self.inverse()(price)

    def inverse(self) -> "Curve":
        """The curve with its axes swapped, which gives MW when called with a price."""
        return _unchecked(self.price[::-1], self.mw[::-1])

    def __add__(self, other: "Curve") -> "Curve":
        """A curve with the sum of both prices at each MW. Nested requirements combine this way."""
        if not (self.peak and other.peak):
            return self if self.peak else other
        if len(self.mw) + len(other.mw) > _LONG:
            levels, a, b = long_curves.align(_arrays(self), _arrays(other))
            return _from_arrays(long_curves.joined(levels, a + b))
        mw, mine, theirs = _align(self, other)
        return join_points(zip(mw, map(add, mine, theirs), strict=True))

    def beside(self, other: "Curve") -> "Curve":
        """A curve with the sum of its own and `other`'s MW at each price, as for sibling requirements."""
        if not (self.peak and other.peak):
            return self if self.peak else other
        if len(self.mw) + len(other.mw) > _LONG:
            return _from_arrays(_long_beside(_arrays(self), _arrays(other)))
        price, mine, theirs = _align(self.inverse(), other.inverse())
        mw = [_round_to_watt(a + b) for a, b in zip(mine, theirs, strict=True)]
        return join_points(zip(mw[::-1], price[::-1], strict=True))

    def at_least(self, other: "Curve") -> "Curve":
        """A curve with the higher of its own and `other`'s price at each MW."""
        if not (self.peak and other.peak):
            return self if self.peak else other
        return join_points(_higher(*_align(self, other)))

    def capped(self, price: float) -> "Curve":
        """A copy whose prices are at most `price`, $/MWh."""
        if price >= self.peak:
            return self
        if price <= 0:
            return ZERO
        below = bisect_right(self.price, -price, key=neg)
        (x0, x1), (y0, y1) = self.mw[below - 1 : below + 1], self.price[below - 1 : below + 1]
        crossing = x0 + (x1 - x0) * (y0 - price) / (y0 - y1)
        mw, prices = (crossing, *self.mw[below:]), (price, *self.price[below:])
        if len(mw) > _LONG:
            return _from_arrays(long_curves.joined(np.fromiter(mw, float), np.fromiter(prices, float)))
        return join_points(zip(mw, prices, strict=True))

    def cut(self, end_mw: float) -> "Curve":
        """A copy that is zero beyond `end_mw`, MW."""
        return self if end_mw >= self.end_mw else self.inverse().capped(end_mw).inverse()

    def stepped(self, edges_mw: Sequence[float]) -> "Curve":
        """A staircase with the curve's highest price in each step. `edges_mw` are the steps' right ends."""
        return Curve.from_steps(zip(edges_mw, self.just_above([0, *edges_mw[:-1]]).tolist(), strict=True))

    def drawn_to(self, end_mw: float) -> tuple[list[float], list[float]]:
        """The MW and the prices to plot on an axis from 0 to `end_mw`, as two lists.

        A curve that runs past the axis ends at its price there, without a drop to zero.
        """
        shown = self.cut(end_mw)
        mw, price = list(shown.mw), list(shown.price)
        if mw[-1] < end_mw:
            return [*mw, end_mw], [*price, 0.0]
        return (mw[:-1], price[:-1]) if mw[-2] == end_mw else (mw, price)


def _unchecked(mw: tuple[float, ...], price: tuple[float, ...]) -> Curve:
    """Build a curve without the constructor's checks, from points that are already in standard form."""
    curve = object.__new__(Curve)
    vars(curve).update(mw=mw, price=price)
    return curve


ZERO = _unchecked((0.0,), (0.0,))


def _arrays(curve: Curve) -> long_curves.Arrays:
    return np.fromiter(curve.mw, float), np.fromiter(curve.price, float)


def _from_arrays(arrays: long_curves.Arrays) -> Curve:
    return _unchecked(tuple(arrays[0].tolist()), tuple(arrays[1].tolist()))


def _long_beside(a: long_curves.Arrays, b: long_curves.Arrays) -> long_curves.Arrays:
    price, mine, theirs = long_curves.align((a[1][::-1], a[0][::-1]), (b[1][::-1], b[0][::-1]))
    return long_curves.joined(long_curves.rounded(mine + theirs, MW_DIGITS)[::-1], price[::-1])


def rows_of(curve: Curve) -> tuple[Shape, list[Point]]:
    """The fewest (MW, price) rows that give exactly this curve."""
    points = list(curve.points)
    steps = points[1::2]
    if len(points) % 2 and curve.price[:-1:2] == curve.price[1::2] and Curve.from_steps(steps) == curve:
        return "steps", steps
    return "points", points[:-1] if curve.mw[-1] == curve.mw[-2] else points


def side_by_side(curves: Iterable[Curve]) -> Curve:
    """Add the curves' MW at each price.

    They are merged in pairs, since merging one at a time takes quadratic time.
    """
    left = [*curves] or [ZERO]
    while len(left) > 1:
        left = [reduce(Curve.beside, left[start : start + 2]) for start in range(0, len(left), 2)]
    return left[0]


def _checked_pairs(pairs: Any, name: str, round_mw: bool = False) -> list[Point]:
    """The (MW, price) pairs as floats, if they form a demand curve. `name` is the argument that held them."""
    points: list[Point] = []
    last_mw, last_price = 0.0, math.inf
    for number, pair in enumerate(check.sequence(name, pairs, "a list of (MW, price) pairs"), start=1):
        try:
            mw, price = pair
            if isinstance(pair, _NOT_PAIRS) or type(mw) is bool or type(price) is bool:
                raise TypeError
            mw, price = float(mw), float(price)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"Point {number} of {name} must be two numbers, MW and price; got {quoted(pair)}."
            ) from None
        if round_mw:
            mw = _round_to_watt(mw)
        if not (last_mw <= mw < math.inf and 0 <= price <= last_price and price < math.inf):
            raise InputError(
                f"Point {number} of {name} ({mw:g} MW, ${price:g}/MWh) does not fit a demand curve: "
                "MW must not fall, prices must not rise, and both must be finite and at least 0."
            )
        points.append((mw, price))
        last_mw, last_price = mw, price
    return points


def _round_to_watt(mw: float) -> float:
    return mw if mw % 1 == 0 else round(mw, MW_DIGITS)  # round() is slow, and most levels are whole


def join_points(points: Iterable[Point]) -> Curve:
    """Build a curve from computed points that are known to be in order, without checking them.

    The result is in standard form, so that equal curves have equal points: none is repeated, and none lies
    inside a flat segment or a jump. A point that goes back or up, by a rounding error, counts as level.
    """
    pending = iter(points)
    first = next(pending, (0.0, 0.0))
    last_x, last_y = 0.0, first[1]
    mw, price = [last_x], [last_y]
    on_flat, on_jump = False, True  # the kind of the last segment; a drop at 0 MW just lowers the peak
    for x, y in (first, *pending):
        if last_y <= 0:
            break
        if x > last_x and y < last_y:
            mw.append(x)
            price.append(y)
            last_x, last_y = x, y
            on_flat = on_jump = False
        elif x > last_x:
            if on_flat:
                mw[-1] = x
            else:
                mw.append(x)
                price.append(last_y)
            last_x, on_flat, on_jump = x, True, False
        elif y < last_y:
            if on_jump:
                price[-1] = y
            else:
                mw.append(last_x)
                price.append(y)
            last_y, on_flat, on_jump = y, False, True
    if len(mw) < 2:
        return ZERO
    if last_y > 0 and on_jump:
        price[-1] = 0.0
    elif last_y > 0:
        mw.append(last_x)
        price.append(0.0)
    return _unchecked(tuple(mw), tuple(price))


def _align(a: Curve, b: Curve) -> tuple[list[float], list[float], list[float]]:
    """The MW of every point of either curve, in order, with a's price and b's price at each."""
    ax, ay, bx, by = a.mw, a.price, b.mw, b.price
    mw, of_a, of_b = [], [], []
    i, j, in_a, in_b = 0, 0, len(ax), len(bx)
    while i < in_a and j < in_b:
        xa, xb, ya, yb = ax[i], bx[j], ay[i], by[j]
        if xa == xb:
            i, j = i + 1, j + 1
        elif xa < xb:
            if yb != (before := by[j - 1]):
                yb = before + (yb - before) * ((xa - bx[j - 1]) / (xb - bx[j - 1]))
            i += 1
        else:
            if ya != (before := ay[i - 1]):
                ya = before + (ya - before) * ((xb - ax[i - 1]) / (xa - ax[i - 1]))
            xa, j = xb, j + 1
        mw.append(xa)
        of_a.append(ya)
        of_b.append(yb)
    # One curve has ended, and is zero for the rest of the other.
    zeros = [0.0] * (in_a - i + in_b - j)
    return [*mw, *ax[i:], *bx[j:]], of_a + (list(ay[i:]) or zeros), of_b + (list(by[j:]) or zeros)


def _higher(mw: list[float], a: list[float], b: list[float]) -> Iterator[Point]:
    """The higher price at each aligned point, and a point wherever the two curves cross between them."""
    x0 = a0 = b0 = 0.0
    for x1, a1, b1 in zip(mw, a, b, strict=True):
        if x1 > x0 and (a0 - b0) * (a1 - b1) < 0:
            share = (a0 - b0) / ((a0 - b0) - (a1 - b1))
            yield x0 + (x1 - x0) * share, b0 if b0 == b1 else a0 + (a1 - a0) * share
        yield x1, a1 if a1 > b1 else b1
        x0, a0, b0 = x1, a1, b1
