"""One market's adders in each interval of a history of online and offline reserve.

Most markets are one curve, read at the total reserve. A slope in ERCOT's form differs by interval, as in
ERCOT (2013), section 6.1: it subtracts that interval's lambda, and reads its half hour at online reserve.
A slope with a table of 24 errors takes that of each interval's season and hour.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ordc.backcast.ercot import Adders
from ordc.backcast.history import History
from ordc.backcast.seasonal import groups_of, own_curves, tables_in
from ordc.backcast.totals import Pricing
from ordc.curves.binomial import UnitLoss
from ordc.curves.curve import MW_DIGITS, Curve, side_by_side
from ordc.curves.slope import Horizon, Slope
from ordc.curves.tree import Market, Requirement, walk
from ordc.markets.ercot import rules_2013
from ordc.scenario import Scenario
from ordc.units import Floats

Method = Literal["by_product", "online_and_offline", "one_total"]
"""Which reserve a market is read at: each product's own, online and offline apart, or all of it as one."""

_Reader = Callable[[History, Floats], Adders]
"""Prices part of a tree in each interval, given the total reserve in MW that is left for that part."""

_BISECTIONS, _BISECTED_TO_MW = 40, 1e-4


class Priced(NamedTuple):
    """How one market is priced."""

    method: Method
    adders: Pricing


def at_one_total(curve: Curve, falls_with_lambda: bool = False) -> Priced:
    """A premium curve, read at online plus offline reserve."""

    def adders(history: History) -> Adders:
        return _on_curve(curve, history, history.total_mw)._replace(falls_with_lambda=falls_with_lambda)

    return Priced("one_total", adders)


def on_curves(market: Market, system: Scenario, premium: Curve, falls_with_lambda: bool = False) -> Priced:
    """`at_one_total` on a market's `premium` or, if it has 24 curves, on each interval's own."""
    if not (tables := tables_in(market)):
        return at_one_total(premium, falls_with_lambda)
    curves = own_curves(market.premium, system, tables[0])

    def adders(history: History) -> Adders:
        total_mw, (price, top) = history.total_mw, np.zeros((2, len(history)))
        for rows, curve in curves(history):
            price[rows], top[rows] = curve(total_mw[rows]), curve.peak
        return Adders(price, price, top, falls_with_lambda)

    return Priced("one_total", adders)


def b_plus(system: Scenario) -> Priced:
    """Interim Solution B+ as ERCOT (2013) proposed it: the rule set `ercot-2013`, without Cases 1 and 2."""
    system = system.model_copy(update={"common_steps": False, "common_first_step": False})
    market = rules_2013(system)
    return by_interval(market, system, market.premium(system))


def by_interval(market: Market, system: Scenario, premium: Curve) -> Priced:
    """A market on any history but an operator's feed. `premium` is its curve in the scenario `system`."""
    roots = market.in_force(system).requirements
    slopes = [part.slope for _, part in walk(roots) if part.slope and _varies(part.slope)]
    less_lambda = any(slope.less_energy_cost for slope in slopes)
    is_stepped = system.common_steps and (system.step_sloped or not market.sloped)
    # Common steps reshape the whole curve, and each further split of the reserve costs 40 times as much.
    if not slopes or is_stepped or _splits(roots) > 1:
        return on_curves(market, system, premium, less_lambda)
    read = _siblings(roots, system)

    def adders(history: History) -> Adders:
        total_mw = history.total_mw
        found = _capped(read(history, total_mw), market.cap)
        if system.common_first_step:
            first = np.where(total_mw <= system.first_step_mw, system.voll, 0)
            online, offline, *_ = _capped(found, system.voll)
            found = Adders(np.maximum(online, first), np.maximum(offline, first), system.voll)
        return found._replace(falls_with_lambda=less_lambda)

    is_blended = any(slope.horizon == "blended" for slope in slopes)
    return Priced("online_and_offline" if is_blended else "one_total", adders)


def _varies(slope: Slope) -> bool:
    """Whether a slope's price depends on more of an interval than its total reserve."""
    return slope.horizon == "blended" or slope.less_energy_cost or slope.by_season is not None


def _chance(
    slope: Slope, horizon: Horizon, system: Scenario, groups: NDArray[np.int64] | None, reserve_mw: Floats
) -> Floats:
    """The chance of losing load within one horizon, in each interval. `groups` is for a table of 24."""
    one = replace(slope, horizon=horizon, less_energy_cost=False, offer_cap=None, max_price=None)
    if groups is None and (slope.knots_mw or isinstance(slope.loss(system), UnitLoss)):  # no quick formula
        return one.curve(system)(reserve_mw) / (slope.voll or 1)
    above_zero = reserve_mw.clip(min=10.0**-MW_DIGITS)  # as a curve does, at and below 0 MW
    chance = one.chance(system, above_zero) if groups is None else one.chance_by_group(groups, above_zero)
    return chance if slope.until_mw is None else chance * (reserve_mw <= slope.until_mw)


def _sloped(part: Requirement, system: Scenario, history: History, total_mw: Floats) -> Adders:
    """A requirement's own price: the higher of its slope and its steps."""
    slope, steps = part.slope, part.steps
    assert slope is not None
    groups = groups_of(history, slope.by_season) if slope.by_season else None
    value: Floats | float = slope.value(system)
    if slope.less_energy_cost:
        value = np.maximum(0, slope.voll - history.filled("lambda", system.energy_cost))
    if slope.horizon == "blended":  # offline reserve cannot start in time for the first half hour
        online_mw = np.round(total_mw - history.filled("offline", 0), MW_DIGITS)
        offline = value / 2 * _chance(slope, "hour", system, groups, total_mw)
        online = offline + value / 2 * _chance(slope, "half-hour", system, groups, online_mw)
    else:
        online_mw = total_mw
        online = offline = value * _chance(slope, slope.horizon, system, groups, total_mw)
    online, offline, top, _ = _capped(Adders(online, offline, value), slope.max_price)
    if not steps.peak:
        return Adders(online, offline, top)
    # Steps below the top of the slope are a floor, which like the slope never lifts the price past VOLL.
    highest = value if steps.peak <= slope.value(system) else np.inf
    online = np.maximum(online, np.minimum(steps(online_mw), highest))
    top = np.maximum(top, np.minimum(steps.peak, highest))
    return Adders(online, offline if slope.horizon == "blended" else online, top)


def _on_curve(curve: Curve, history: History, total_mw: Floats) -> Adders:
    premium = curve(total_mw)
    return Adders(premium, premium, curve.peak)


def _capped(adders: Adders, cap: float | None) -> Adders:
    if cap is None:
        return adders
    return Adders(
        np.minimum(adders.online, cap), np.minimum(adders.offline, cap), np.minimum(adders.top, cap)
    )


def _holds_varying(part: Requirement) -> bool:
    return any(inner.slope and _varies(inner.slope) for _, inner in walk([part]))


def _splits(siblings: Sequence[Requirement]) -> int:
    """How often the reserve must be split between siblings, interval by interval, to price this tree."""
    varying = [part for part in siblings if _holds_varying(part)]
    competing = len(varying) + (len(varying) < len(siblings))
    return max(competing - 1, 0) + sum(_splits(part.counts) for part in varying)


def _siblings(parts: Sequence[Requirement], system: Scenario) -> _Reader:
    """Requirements that compete for the reserve. Those that are the same in every interval are one curve."""
    readers = [_nested(part, system) for part in parts if _holds_varying(part)]
    if fixed := [part.premium(system) for part in parts if not _holds_varying(part)]:
        readers.append(partial(_on_curve, side_by_side(fixed)))
    return readers[0] if len(readers) == 1 else partial(_shared, readers[0], readers[1])


def _nested(part: Requirement, system: Scenario) -> _Reader:
    """A requirement and those that count toward it, whose prices add."""
    if part.slope and _varies(part.slope):
        own: _Reader = partial(_sloped, part, system)
    else:
        own = partial(_on_curve, part.demand(system))
    if not part.counts:
        return own
    inner = _siblings(part.counts, system)

    def both(history: History, total_mw: Floats) -> Adders:
        a, b = own(history, total_mw), inner(history, total_mw)
        return Adders(a.online + b.online, a.offline + b.offline, a.top + b.top)

    return both


def _shared(first: _Reader, second: _Reader, history: History, total_mw: Floats) -> Adders:
    """The price at which two siblings together take all the reserve, by bisection on the first one's MW."""
    total_mw = (total_mw - _BISECTED_TO_MW).clip(min=0)  # exactly at a jump, the higher price holds
    low, high = np.zeros(len(history)), total_mw
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        wants_more = first(history, middle).online >= second(history, total_mw - middle).online
        low, high = np.where(wants_more, middle, low), np.where(wants_more, high, middle)
    # Each sibling takes one more MW at its price just past the split, and the dearer of the two gets it.
    a, b = first(history, high), second(history, total_mw - low)
    online = np.maximum(a.online, b.online)
    return Adders(online, a.offline, np.maximum(a.top, b.top))
