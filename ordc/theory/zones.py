"""Reserve prices inside and outside a zone whose imports are limited, by numerical integration."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ordc import arguments as check
from ordc.curves.curve import Curve
from ordc.curves.sampling import sample
from ordc.curves.slope import tail
from ordc.errors import InputError
from ordc.theory.single_area import Action, cheapest_first
from ordc.units import MAX_MW, Floats

_MAX_DEVIATIONS = 8.0  # a normal error lies beyond this many standard deviations with a chance under 1e-15
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_SEED_DEVIATIONS = np.arange(-7, 7.1, 0.5)
_JUMP_MW = 1e-6  # the width given to a vertical jump in price


@dataclass(frozen=True)
class Area:
    """A zone whose imports are limited, or the rest of the system around it.

    Its forecast error of net load is normal, and independent of other areas' errors.

    Parameters
    ----------
    mean_mw, sd_mw : float
        The mean and the standard deviation of the error, MW.
    voll : float
        The value of lost load less the marginal cost of energy, $/MWh.
    reserve_mw : float
        The reserve held in the area, MW.
    interface_mw : float, default 0
        Spare capacity on the lines into a zone, MW. It is not used for the rest of the system.
    minimum_mw : float, default 0
        The contingency minimum: the reserve at which emergency actions start, MW.
    actions : sequence of Action, default none
        Up to 5 emergency actions, with costs net of energy and at most `voll`. Only `monte_carlo` takes them.

    References
    ----------
    Hogan and Pope (2019), appendix, "Multiple Zones and Locational Operating Reserves".
    """

    mean_mw: float
    sd_mw: float
    voll: float
    reserve_mw: float
    interface_mw: float = 0.0
    minimum_mw: float = 0.0
    actions: tuple[Action, ...] = ()

    def __post_init__(self) -> None:
        check.number("An area's mean_mw", self.mean_mw, -MAX_MW, MAX_MW)
        check.price("An area's voll", self.voll)
        for name in ("sd_mw", "reserve_mw", "interface_mw", "minimum_mw"):
            check.mw(f"An area's {name}", getattr(self, name))
        object.__setattr__(self, "actions", tuple(cheapest_first(self.actions, self.voll)))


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
    """The prices of reserve outside a zone, of reserve inside it, and of spare capacity into it.

    Subscript 0 is the rest of the system and 1 the zone. With VOLL v, reserve r, error y and spare
    interface capacity k, equations 17 and 18 are::

        S = Prob(y1 <= r1 + k and y0 + y1 > r0 + r1)    the system is short and the zone is not
        rest = v0 * (S + Prob(y1 > r1 + k) * Prob(y0 > r0 - k))
        zone = v1 * Prob(y1 > r1 + k) + v0 * S
        interface = zone - rest

    We count each reserve above its area's minimum, price a minimum that is already violated at VOLL, and
    take the lower VOLL for v0, so that the prices agree with `monte_carlo`.

    Parameters
    ----------
    rest, zone : Area
        The rest of the system and the constrained zone, neither with emergency actions.

    Returns
    -------
    ZonalPrices
        The named tuple (`rest`, `zone`, `interface`), $/MWh.

    References
    ----------
    Hogan and Pope (2019), equations 17 and 18.

    Examples
    --------
    >>> rest = Area(mean_mw=107.1, sd_mw=488.99, voll=7000, reserve_mw=160.65)
    >>> zone = Area(mean_mw=45.9, sd_mw=209.57, voll=10000, reserve_mw=68.85, interface_mw=45.9)
    >>> [round(price) for price in zonal_prices(rest, zone)]
    [2806, 5236, 2429]
    """
    check_two_areas(rest, zone)
    prices = prices_at(rest, zone, rest.reserve_mw, zone.reserve_mw, zone.interface_mw)
    return ZonalPrices(*(float(price) for price in prices))


def zonal_curves(rest: Area, zone: Area) -> ZonalCurves:
    """Each of the three `zonal_prices` as a demand curve for its own quantity.

    Equation 19 values a quantity q at R(q) = the integral from 0 to q of its price, with the other two
    quantities held at a benchmark. These curves are those prices, and the areas give the benchmark.

    Parameters
    ----------
    rest, zone : Area
        The rest of the system and the constrained zone, neither with emergency actions.

    Returns
    -------
    ZonalCurves
        The named tuple (`rest`, `zone`, `interface`) of `ordc.Curve`: $/MWh against MW.

    References
    ----------
    Hogan and Pope (2019), equation 19 and Figures 19 to 21.

    Examples
    --------
    >>> rest = Area(mean_mw=107.1, sd_mw=488.99, voll=7000, reserve_mw=160.65)
    >>> zone = Area(mean_mw=45.9, sd_mw=209.57, voll=10000, reserve_mw=68.85, interface_mw=45.9)
    >>> round(zonal_curves(rest, zone).interface.peak)
    3106
    """
    check_two_areas(rest, zone)
    r0, r1, spare = rest.reserve_mw, zone.reserve_mw, zone.interface_mw
    return ZonalCurves(
        curve_along(rest, zone, lambda mw: (mw, r1, spare), 0),
        curve_along(rest, zone, lambda mw: (r0, mw, spare), 1),
        curve_along(rest, zone, lambda mw: (r0, r1, mw), 2),
    )


def check_two_areas(rest: Area, zone: Area) -> None:
    """Refuse anything but two areas without emergency actions, which the integrals do not cover."""
    for name, area in (("rest", rest), ("zone", zone)):
        check.instance(name, area, Area)
        if area.actions:
            raise InputError(f"{name} has emergency actions, which only monte_carlo can price.")


def prices_at(
    rest: Area, zone: Area, rest_mw: ArrayLike, zone_mw: ArrayLike, interface_mw: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """The three `zonal_prices` at the given quantities, which may be arrays, in place of the areas' own."""
    outside, inside = _margins(rest, zone, rest_mw, zone_mw, interface_mw)
    # Load is shed wherever it is cheapest, since nothing limits flows out of the zone.
    system_voll = min(rest.voll, zone.voll)
    zone_short = tail(inside, zone.mean_mw, zone.sd_mw)
    only_system_short = _only_system_short(rest, zone, outside, inside)
    rest_price = system_voll * (only_system_short + zone_short * tail(outside, rest.mean_mw, rest.sd_mw))
    zone_price = zone.voll * zone_short + system_voll * only_system_short

    # A minimum that is violated even with no forecast error is priced at VOLL.
    zone_violated = _below_minimum(inside, zone.minimum_mw)
    system_violated = np.where(
        zone_violated,
        _below_minimum(outside, rest.minimum_mw),
        _below_minimum(outside + inside, rest.minimum_mw + zone.minimum_mw),
    )
    rest_price = np.where(system_violated, system_voll, rest_price)
    zone_price = np.where(zone_violated, zone.voll, np.maximum(zone_price, rest_price))
    return rest_price, zone_price, zone_price - rest_price


def curve_along(
    rest: Area,
    zone: Area,
    quantities: Callable[[Floats], tuple[ArrayLike, ArrayLike, ArrayLike]],
    price_index: int,
) -> Curve:
    """The demand curve of one of the three prices, chosen by its index in `ZonalPrices`.

    `quantities(x)` gives the rest's, the zone's and the interface's MW at x MW along the curve. They must be
    linear in x, and the price must fall as x grows.
    """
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
        lambda mw: prices_at(rest, zone, *quantities(mw))[price_index], np.maximum(np.concatenate(seeds), 0)
    )


def _below_minimum(margin_mw: Floats, minimum_mw: float) -> NDArray[np.bool_]:
    """Whether a minimum is violated. Reserve exactly on it counts as a violation, unless it is 0 MW."""
    return margin_mw < (_JUMP_MW if minimum_mw else -_JUMP_MW) / 2


def _margins(
    rest: Area, zone: Area, rest_mw: ArrayLike, zone_mw: ArrayLike, interface_mw: ArrayLike
) -> tuple[Floats, Floats]:
    """Reserve above the minimum outside and inside the zone, MW, when imports fill the interface."""
    outside, inside = np.broadcast_arrays(np.subtract(rest_mw, interface_mw), np.add(zone_mw, interface_mw))
    return outside - float(rest.minimum_mw), inside - float(zone.minimum_mw)


def _only_system_short(rest: Area, zone: Area, outside: Floats, inside: Floats) -> Floats:
    """S in `zonal_prices`: the chance that the system is short while the zone is not.

    The integral runs over the narrower of the two errors, so that the integrand is smooth.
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
    # The two tiny numbers give the right limit for a standard deviation of zero, as in `tail`.
    scores = ((np.subtract(mw, area.mean_mw) - 1e-150) / max(area.sd_mw, 1e-160) for mw in (low_mw, high_mw))
    low, high = (np.clip(score, -_MAX_DEVIATIONS, _MAX_DEVIATIONS)[..., None] for score in scores)
    z = (high + low) / 2 + (high - low) / 2 * _NODES
    chances = (high - low) / 2 * _WEIGHTS * np.exp(-z * z / 2) / math.sqrt(math.tau)
    return area.mean_mw + area.sd_mw * z, chances
