"""Where each of a market's numbers shows on its curve, and the value that puts it somewhere else.

A number has a point on its requirement's own demand curve. That point is carried up the tree as the curves
are stacked: a nested requirement adds its price, and one beside it adds its MW. A handle is therefore on
`Market.stacked`, which is the premium until a cap or one of the paper's cases changes it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise

from ordc.curves.curve import MW_DIGITS, ZERO, Curve, Point, side_by_side
from ordc.curves.tree import Market, Requirement
from ordc.designs import edits
from ordc.scenario import Scenario
from ordc.units import MAX_PRICE

MAX_STEPS = 60
"""The steps of one design that get handles. The requirements with the fewest steps come first."""
MAX_POINTS = 1000
"""A design with more breakpoints gets no handles, since stacking it once more would slow each redraw."""

_KEY_STEPS = {"up_to_mw": 50, "minimum_mw": 50, "price": 10, "end_price": 10, "cap": 50, "voll": 100}
_ROUND_SIZES = (0.01, 0.05, 0.1, 0.5, 1, 5, 10, 25, 50, 100, 250, 500, 1000, 5000, 10_000, 50_000)
_JUST_PAST = 1e-7  # MW or $/MWh; enough to read the far side of a jump
_LEAST_CHANCE = 0.2  # where the chance of losing load is lower, a short drag would move VOLL too far
_BISECTIONS = 50


@dataclass(frozen=True)
class Handle:
    """One number of a market that can be dragged: a price up and down, or MW left and right."""

    key: str
    """A field of `edits.Step`, a slope's `voll` or `minimum_mw`, or the market's `cap`."""
    value: float
    low: float
    high: float
    """A move stays strictly between `low` and `high`, so that no step merges with another or vanishes."""
    point_at: Callable[[float], Point] = field(compare=False, repr=False)
    """The handle's MW and price for a value. The coordinate that is dragged rises with the value."""
    requirement: str = ""
    step: int | None = None

    @property
    def is_mw(self) -> bool:
        return self.key.endswith("_mw")

    @property
    def point(self) -> Point:
        return self.point_at(self.value)

    def position_at(self, value: float) -> float:
        """The coordinate that is dragged, for a value."""
        return self.point_at(value)[0 if self.is_mw else 1]

    def dragged_to(self, position: float, precision: float) -> float:
        """The allowed round value that puts the handle nearest `position`.

        `precision` is the least distance that the pointer can tell apart, such as one pixel's worth.
        """
        if abs(position - self.position_at(self.value)) <= precision:
            return self.value
        low, high = self.low, self.high
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if self.position_at(middle) < position else (low, middle)
        size = self._round_size(next((size for size in _ROUND_SIZES if size >= precision), math.inf))
        around = (self._multiple(size, math.floor(low / size) + more) for more in (0, 1))
        return min(*around, self.value, key=lambda value: abs(self.position_at(value) - position))

    def nudged(self, presses: int) -> float:
        """The allowed round value after presses of an arrow key, which are negative for down or left."""
        size = self._round_size(_KEY_STEPS[self.key])
        start = (math.floor if presses > 0 else math.ceil)(round(self.value / size, MW_DIGITS))
        value = self._multiple(size, start + presses)
        return value if (value - self.value) * presses > 0 else self.value

    def applied(self, market: Market, value: float) -> Market:
        """The market with this number changed, by the edit that its cell in the table makes."""
        if value == self.value:
            return market
        if self.step is not None:
            return edits.set_step(market, self.requirement, self.step, self.key, value)
        if self.requirement:
            return edits.set_requirement(market, self.requirement, self.key, value)
        return edits.set_value(market, self.key, value)

    def _round_size(self, most: float) -> float:
        """The largest round size up to `most` that leaves several values between the bounds."""
        most = min(most, (self.high - self.low) / 5)
        return max((size for size in _ROUND_SIZES if size <= most), default=_ROUND_SIZES[0])

    def _multiple(self, size: float, count: int) -> float:
        """`count` times `size`, or the nearest multiple between the bounds. With none, the present value."""
        least = math.floor(round(self.low / size, MW_DIGITS)) + 1
        most = math.ceil(round(self.high / size, MW_DIGITS)) - 1
        return round(min(max(count, least), most) * size, MW_DIGITS) if least <= most else self.value


@dataclass
class Handles:
    """A market's handles, and the names of the requirements that lack some, by cause."""

    found: list[Handle] = field(default_factory=list)
    too_long: list[str] = field(default_factory=list)
    switched_off: list[str] = field(default_factory=list)
    """Flexiramp, while the scenario has it off."""
    covered: list[str] = field(default_factory=list)
    """Those with a step under their sloped curve, or that curve under their steps."""


def handles_of(market: Market, system: Scenario) -> Handles:
    """The handles of a market in the scenario `system`, in the order of its table."""
    in_force, result = market.in_force(system), Handles()
    parts = [part for _, part in in_force.walk()]
    if sum(len(part.steps.mw) for part in parts) > MAX_POINTS:
        return Handles(too_long=[part.name for part in parts])
    counts = {part.name: len(edits.steps_of(part.steps)) for part in parts}
    result.switched_off = [part.name for _, part in market.walk() if part.name not in counts]
    room = MAX_STEPS
    for name in sorted(counts, key=counts.__getitem__):
        room -= counts[name]
        if room < 0:
            result.too_long.append(name)

    if market.cap is not None:
        result.found.append(Handle("cap", market.cap, 0, MAX_PRICE, lambda cap: (0, cap)))
    for part, nested, to_stack in _placed(in_force.requirements, system):
        own = list(_slope_handles(part, system))
        if part.name not in result.too_long:
            own = [*_step_handles(part, nested, system), *own]
        if None in own:
            result.covered.append(part.name)
        result.found += [_on_stack(handle, to_stack) for handle in own if handle]
    return result


_Move = Callable[[Point], Point]


def _on_stack(handle: Handle, to_stack: _Move) -> Handle:
    """Move a handle from its own curve to the stack. Its bounds widen to hold a value typed beyond them."""
    return replace(
        handle,
        low=min(handle.low, handle.value),
        high=max(handle.high, handle.value),
        point_at=lambda value: to_stack(handle.point_at(value)),
    )


def _placed(roots: Sequence[Requirement], system: Scenario) -> Iterator[tuple[Requirement, Curve, _Move]]:
    """Each requirement, the curve of those nested in it, and what carries its own points to the stack."""

    @cache
    def nested(part: Requirement) -> Curve:
        return side_by_side(map(premium, part.counts))

    @cache
    def premium(part: Requirement) -> Curve:
        return part.demand(system) + nested(part)

    def visit(
        siblings: Sequence[Requirement], parent: Curve, upward: _Move
    ) -> Iterator[tuple[Requirement, Curve, _Move]]:
        mw_by_price = [premium(part).inverse() for part in siblings] if len(siblings) > 1 else []
        for place, part in enumerate(siblings):
            inner = nested(part)

            # Where two requirements share an edge or a price, each handle takes its own part of it.
            def onward(point: Point, place: int = place) -> Point:
                mw, price = point
                mw += sum(_read(other, price) for other in mw_by_price[:place])
                mw += sum(_read(other, price + _JUST_PAST) for other in mw_by_price[place + 1 :])
                return upward((mw, price + _read(parent, mw)))

            def to_stack(point: Point, inner: Curve = inner, onward: _Move = onward) -> Point:
                return onward((point[0], point[1] + _read(inner, point[0] + _JUST_PAST)))

            yield part, inner, to_stack
            if part.counts:
                yield from visit(part.counts, part.demand(system), onward)

    return visit(roots, ZERO, lambda point: point)


def _read(curve: Curve, at: float) -> float:
    """`curve(at)`, without the arrays that it builds outside the curve's ends."""
    if at <= 0:
        return curve.peak
    return curve(float(at)) if at <= curve.end_mw else 0.0


def _step_handles(part: Requirement, nested: Curve, system: Scenario) -> Iterator[Handle | None]:
    """The handles of a requirement's steps, on its own curve. None is one that its slope covers."""
    steps = edits.steps_of(part.steps)
    slope = part.slope.curve(system) if part.slope else ZERO
    slope_mw = slope.inverse()
    edges = [nested.end_mw, *(mw for mw, after in pairwise(nested.mw) if mw == after)]

    def of_step(index: int) -> Iterator[Handle | None]:
        end_mw, price, end_price = steps[index]
        start_mw, above = (steps[index - 1].up_to_mw, steps[index - 1].end_price) if index else (0, MAX_PRICE)
        next_mw, below = steps[index + 1][:2] if index + 1 < len(steps) else (system.axis_mw, 0.0)

        def price_handle(
            key: str, value: float, low: float, high: float, mw: float, share: float = 1, rest: float = 0
        ) -> Handle | None:
            """A handle whose own price, at `mw`, is `share` of the value plus `rest`."""
            floor = (_read(slope, mw) - rest) / share
            if value < floor:
                return None
            return Handle(
                key, value, max(low, floor), high, lambda v: (mw, share * v + rest), part.name, index
            )

        width = end_mw - start_mw
        if price == end_price:
            # It sits past the last nested edge, and leaves the middle to a nested step that runs on.
            left = max(start_mw, _read(slope_mw, price + _JUST_PAST), *(mw for mw in edges if mw < end_mw))
            along = 0.5 if nested.end_mw < end_mw else 0.75
            yield price_handle("price", price, below, above, min(end_mw, left + along * (end_mw - left)))
        else:
            yield price_handle("price", price, end_price, above, start_mw + width / 4, 0.75, end_price / 4)
            if end_price:
                yield price_handle("end_price", end_price, below, price, end_mw - width / 4, 0.75, price / 4)

        def middle_of_edge(mw: float) -> Point:
            return mw, (end_price + min(end_price, max(below, _read(slope, mw)))) / 2

        edge_from = max(start_mw, _read(slope_mw, end_price + _JUST_PAST))
        edge = Handle("up_to_mw", end_mw, edge_from, next_mw, middle_of_edge, part.name, index)
        yield edge if edge_from < end_mw else None

    for index in range(len(steps)):
        yield from of_step(index)


def _slope_handles(part: Requirement, system: Scenario) -> Iterator[Handle | None]:
    """The handles of a slope's VOLL and minimum level, on its own curve. None is one that is covered."""
    slope = part.slope
    if slope is None:
        return
    curve, value = slope.curve(system), slope.value(system)
    ceiling = MAX_PRICE if slope.max_price is None else slope.max_price
    cost = slope.subtracted(system)

    # VOLL is held on the flat top if that shows, and otherwise on the way down.
    falling = (curve.mw_at(value * tenths / 10) for tenths in range(9, 1, -1)) if value else ()
    for mw in (slope.minimum_mw / 2, *falling):
        price, floor = _read(curve, mw), _read(part.steps, mw)
        if mw > 0 and floor < price < ceiling and price >= _LEAST_CHANCE * value:
            chance = price / value

            def at_voll(voll: float, mw: float = mw, chance: float = chance) -> Point:
                return mw, chance * (voll - cost)

            high = min(MAX_PRICE, cost + ceiling / chance)
            yield Handle("voll", slope.voll, cost + floor / chance, high, at_voll, part.name)
            break
    else:
        yield None

    if slope.minimum_mw:
        top = min(value, ceiling)
        low = _read(part.steps.inverse(), top)
        high = system.axis_mw if slope.until_mw is None else min(system.axis_mw, slope.until_mw)
        shows = top > 0 and low < slope.minimum_mw <= curve.end_mw
        yield (
            Handle("minimum_mw", slope.minimum_mw, low, high, lambda mw: (mw, top), part.name)
            if shows
            else None
        )
