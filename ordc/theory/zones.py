"""Constrained zones inside a larger system, and their prices: Hogan and Pope (2019), equations 17 and 18."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ordc.curves.curve import Curve
from ordc.curves.sampling import sample
from ordc.curves.slope import tail
from ordc.errors import InputError
from ordc.theory.checks import check, check_mw, check_price
from ordc.theory.single_area import Action, in_order
from ordc.units import MAX_MW, Floats

_REACH = 8.0  # deviations, past which a normal holds under 1e-15
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_SEED_DEVIATIONS = np.arange(-7, 7.1, 0.5)
_JUMP_MW = 1e-6


@dataclass(frozen=True)
class Area:
    """A constrained zone, or the rest of the system. Its error is normal, and independent of the others'."""

    mean_mw: float
    sd_mw: float
    voll: float
    """Net of the marginal energy cost, as the actions' costs are."""
    reserve_mw: float
    interface_mw: float = 0.0
    """Spare capacity into a zone. The rest of the system has none."""
    minimum_mw: float = 0.0
    actions: tuple[Action, ...] = ()

    def __post_init__(self) -> None:
        check("An area's mean_mw", self.mean_mw, -MAX_MW, MAX_MW)
        check_price("An area's voll", self.voll)
        for name in ("sd_mw", "reserve_mw", "interface_mw", "minimum_mw"):
            check_mw(f"An area's {name}", getattr(self, name))
        object.__setattr__(self, "actions", tuple(in_order(self.actions, self.voll)))


class ZonalPrices(NamedTuple):
    """$/MWh for a MW of reserve outside the zone, one inside it, and one of interface capacity."""

    rest: float
    zone: float
    interface: float


class ZonalCurves(NamedTuple):
    """Each price against its own quantity, with the other two quantities held."""

    rest: Curve
    zone: Curve
    interface: Curve


def zonal_prices(rest: Area, zone: Area) -> ZonalPrices:
    """The prices of equations 17 and 18, with contingency minimums."""
    prices = prices_at(rest, zone, rest.reserve_mw, zone.reserve_mw, zone.interface_mw)
    return ZonalPrices(*(float(price) for price in prices))


def zonal_curves(rest: Area, zone: Area) -> ZonalCurves:
    """The separable curves of equation 19 (Figures 19 to 21), around the areas' own quantities."""
    r0, r1, link = rest.reserve_mw, zone.reserve_mw, zone.interface_mw
    return ZonalCurves(
        curve_along(rest, zone, lambda mw: (mw, r1, link), 0),
        curve_along(rest, zone, lambda mw: (r0, mw, link), 1),
        curve_along(rest, zone, lambda mw: (r0, r1, mw), 2),
    )


def prices_at(
    rest: Area, zone: Area, rest_mw: ArrayLike, zone_mw: ArrayLike, interface_mw: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """The rest's, the zone's and the interface's price at other quantities than the areas' own."""
    if rest.actions or zone.actions:
        raise InputError("Equations 17 and 18 know no emergency action but shedding load; use monte_carlo.")
    outside, inside = _margins(rest, zone, rest_mw, zone_mw, interface_mw)
    # Load is shed wherever it is cheapest, since nothing limits flows out of the zone (equation 21).
    system_voll = min(rest.voll, zone.voll)
    zone_short = tail(inside, zone.mean_mw, zone.sd_mw)
    only_system_short = _only_system_short(rest, zone, outside, inside)
    rest_price = system_voll * (only_system_short + zone_short * tail(outside, rest.mean_mw, rest.sd_mw))
    zone_price = zone.voll * zone_short + system_voll * only_system_short

    # A minimum that is broken before any error has occurred is priced in full.
    zone_broken = _broken(inside, zone.minimum_mw)
    system_broken = np.where(
        zone_broken,
        _broken(outside, rest.minimum_mw),
        _broken(outside + inside, rest.minimum_mw + zone.minimum_mw),
    )
    rest_price = np.where(system_broken, system_voll, rest_price)
    zone_price = np.where(zone_broken, zone.voll, np.maximum(zone_price, rest_price))
    return rest_price, zone_price, zone_price - rest_price


def curve_along(
    rest: Area,
    zone: Area,
    quantities: Callable[[Floats], tuple[ArrayLike, ArrayLike, ArrayLike]],
    which: int,
) -> Curve:
    """One of the three prices against x, where `quantities(x)` are linear in x and lower that price."""
    at_zero, at_one = (np.array(_margins(rest, zone, *quantities(mw))) for mw in np.array([0.0, 1.0]))
    starts, slopes = (np.append(pair, pair.sum()) for pair in (at_zero, np.round(at_one - at_zero)))
    means = (rest.mean_mw, zone.mean_mw, rest.mean_mw + zone.mean_mw)
    deviations = (rest.sd_mw, zone.sd_mw, math.hypot(rest.sd_mw, zone.sd_mw))
    seeds = [np.zeros(1)]
    for start, slope, mean, sd in zip(starts, slopes, means, deviations, strict=True):
        if slope:
            margins = [*(mean + sd * _SEED_DEVIATIONS), mean + _JUMP_MW, -_JUMP_MW, 0, _JUMP_MW]
            seeds.append((np.array(margins) - start) / slope)
    return sample(
        lambda mw: prices_at(rest, zone, *quantities(mw))[which], np.maximum(np.concatenate(seeds), 0)
    )


def _broken(margin_mw: Floats, minimum_mw: float) -> NDArray[np.bool_]:
    """On a minimum itself the higher price holds, unless the minimum is 0 MW."""
    return margin_mw < (_JUMP_MW if minimum_mw else -_JUMP_MW) / 2


def _margins(
    rest: Area, zone: Area, rest_mw: ArrayLike, zone_mw: ArrayLike, interface_mw: ArrayLike
) -> tuple[Floats, Floats]:
    """What each side has above its minimum once the interface is full. The prices depend on nothing else."""
    outside, inside = np.broadcast_arrays(np.subtract(rest_mw, interface_mw), np.add(zone_mw, interface_mw))
    return outside - float(rest.minimum_mw), inside - float(zone.minimum_mw)


def _only_system_short(rest: Area, zone: Area, outside: Floats, inside: Floats) -> Floats:
    """The integral in equations 17 and 18: the chance that the system is short while the zone is not.

    It runs over the narrower of the two errors, so that the integrand is smooth.
    """
    total = (outside + inside)[..., None]
    if zone.sd_mw <= rest.sd_mw:
        errors, weights = _quadrature(zone, -np.inf, inside)
        return (tail(total - errors, rest.mean_mw, rest.sd_mw) * weights).sum(axis=-1)
    errors, weights = _quadrature(rest, outside, np.inf)
    zone_short = tail(inside[..., None], zone.mean_mw, zone.sd_mw)
    return ((tail(total - errors, zone.mean_mw, zone.sd_mw) - zone_short) * weights).sum(axis=-1)


def _quadrature(area: Area, low_mw: ArrayLike, high_mw: ArrayLike) -> tuple[Floats, Floats]:
    """Gauss-Legendre points for the area's error between two limits, and the chance that each stands for."""
    low, high = (
        np.clip((np.subtract(mw, area.mean_mw) - 1e-150) / max(area.sd_mw, 1e-160), -_REACH, _REACH)[
            ..., None
        ]
        for mw in (low_mw, high_mw)
    )
    z = (high + low) / 2 + (high - low) / 2 * _NODES
    return area.mean_mw + area.sd_mw * z, (high - low) / 2 * _WEIGHTS * np.exp(-z * z / 2) / math.sqrt(
        math.tau
    )
