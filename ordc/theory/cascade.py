"""Several types of reserve whose prices cascade: a faster type also earns every slower type's price."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from ordc import arguments as check
from ordc.caching import cached_property
from ordc.curves.curve import MW_DIGITS, Curve
from ordc.errors import InputError
from ordc.text import format_count
from ordc.theory.net_load import NetLoadError
from ordc.theory.single_area import reserve_curve

NAMES = {
    1: ("Reserve",),
    2: ("Responsive", "Non-spinning"),
    3: ("Synchronized", "Primary", "Thirty-minute"),
}
"""Hogan and Pope's names for one, two and three types, fastest first."""

_MIN_MINUTES, _MAX_MINUTES = 0.01, 24 * 60


@dataclass(frozen=True)
class Tier:
    """A requirement that pays `value` times the chance that its reserve falls to `minimum_mw`."""

    name: str
    value: float
    minimum_mw: float
    error: NetLoadError

    @cached_property
    def curve(self) -> Curve:
        """Its price against all the reserve that counts toward it."""
        return reserve_curve(self.value, self.error, self.minimum_mw)

    def price(self, counted_mw: float) -> float:
        """The exact price at one level of reserve, $/MWh. `curve` is a sampled approximation of it."""
        if self.minimum_mw and round(counted_mw - self.minimum_mw, MW_DIGITS) <= 0:
            return self.value
        return self.value * float(self.error.chance(counted_mw - self.minimum_mw))


@dataclass(frozen=True)
class Cascade:
    """Nested requirements, fastest first, as `voll_cascade` and `penalty_cascade` return them.

    A product counts toward its own requirement and every slower one, and earns the sum of their prices.
    """

    tiers: tuple[Tier, ...]

    def prices(self, *reserves_mw: float) -> tuple[float, ...]:
        """Each product's price, $/MWh, given the MW of each product. Both run from fastest to slowest."""
        self._check_reserves("reserves_mw", reserves_mw, len(self.tiers))
        counted = accumulate(reserves_mw)
        return _add_slower_prices([tier.price(mw) for tier, mw in zip(self.tiers, counted, strict=True)])

    def prices_at_minimums(self) -> tuple[float, ...]:
        """Each product's price, $/MWh, with reserve just above every minimum, as in Figure 10."""
        return _add_slower_prices([tier.value * float(tier.error.chance(0.0)) for tier in self.tiers])

    def curves(self, *slower_mw: float) -> tuple[Curve, ...]:
        """Each product's price against the fastest product's MW, with the slower ones held at `slower_mw`."""
        self._check_reserves("slower_mw", slower_mw, len(self.tiers) - 1)
        held = accumulate(slower_mw, initial=0.0)
        own = [shifted_left(tier.curve, mw) for tier, mw in zip(self.tiers, held, strict=True)]
        return tuple(accumulate(reversed(own)))[::-1]

    def day_ahead(self, sd_mw: float) -> "Cascade":
        """The same cascade a day ahead, when the forecast has a further error with `sd_mw` MW of deviation.

        Equation 26 is LOLP_DA(r) = Prob(actual load - day-ahead forecast >= r). Equation 28 uses it for the
        slowest type only: responsive price = VOLL * (d * LOLP_first_period + (1 - d) * LOLP_DA), where d is
        the first period's share. We assume that the further error is normal, independent and has mean 0.
        """
        *faster, slowest = self.tiers
        return Cascade((*faster, replace(slowest, error=slowest.error.widened(sd_mw))))

    @staticmethod
    def _check_reserves(name: str, reserves_mw: Sequence[float], count: int) -> None:
        if len(reserves_mw) != count:
            raise InputError(
                f"{name} takes {format_count(count, 'value')} in this cascade; got {len(reserves_mw)}."
            )
        for mw in reserves_mw:
            check.mw(f"Each of {name}", mw)


def voll_cascade(
    net_voll: float, error: NetLoadError, minutes: Sequence[float], minimums_mw: Sequence[float]
) -> Cascade:
    """Price one to three types of reserve by sharing VOLL over the periods in which each can help.

    The hour is split into periods, and type k is ready from the start of period k. Equation 16 is::

        price[k] = VOLL * sum over j >= k of d[j] * LOLP[j](r[1] + ... + r[j] - X[j])

    Here d[j] is period j's share of the time, r the MW of each type and X its minimum, at or below which
    LOLP is 1. LOLP[j] is for the error up to the end of period j. The periods' errors are independent, each
    with a mean and a standard deviation in proportion to its length.

    Parameters
    ----------
    net_voll : float
        The value of lost load less the marginal cost of energy, $/MWh.
    error : NetLoadError
        The forecast error over all the periods together.
    minutes : sequence of float
        The length of each period, in order, in minutes.
    minimums_mw : sequence of float
        The minimum of each requirement, fastest first, MW.

    Returns
    -------
    Cascade
        `prices(*reserves_mw)` gives each product's price, $/MWh, from the MW of each, fastest first.
        See also its `prices_at_minimums`, `curves` and `day_ahead`.

    References
    ----------
    Hogan and Pope (2019), equation 16 and "VOLL Approach with Three Reserve Types".

    Examples
    --------
    With both requirements short, responsive reserve earns both half hours and non-spinning the second:

    >>> cascade = voll_cascade(9000, NetLoadError.normal(0, 1000), [30, 30], minimums_mw=[2000, 2000])
    >>> cascade.prices(1000, 500)
    (9000.0, 4500.0)
    """
    check.price("VOLL (net_voll)", net_voll)
    check.instance("error", error, NetLoadError)
    minutes, minimums_mw = check.sequence("minutes", minutes), check.sequence("minimums_mw", minimums_mw)
    names = _type_names("minutes", len(minutes), minimums_mw)
    for length in minutes:
        check.number("Each of minutes", length, _MIN_MINUTES, _MAX_MINUTES)
    shares = [length / sum(minutes) for length in minutes]
    squares = list(accumulate(share**2 for share in shares))
    errors = [
        error.scaled(elapsed, math.sqrt(square / squares[-1]))
        for elapsed, square in zip(accumulate(shares), squares, strict=True)
    ]
    return Cascade(tuple(map(Tier, names, [net_voll * share for share in shares], minimums_mw, errors)))


def penalty_cascade(
    penalties: Sequence[float], errors: Sequence[NetLoadError], minimums_mw: Sequence[float]
) -> Cascade:
    """Price one to three types of reserve as PJM proposed in 2019, with a penalty factor for each.

    With r the MW of each type and X its minimum, at or below which LOLP is 1::

        price[k] = sum over j >= k of penalty[j] * LOLP[j](r[1] + ... + r[j] - X[j])

    Parameters
    ----------
    penalties : sequence of float
        The penalty factor, or highest price, of each requirement, fastest first, $/MWh.
    errors : sequence of NetLoadError
        The forecast error that each requirement covers.
    minimums_mw : sequence of float
        The minimum of each requirement, MW.

    Returns
    -------
    Cascade
        `prices(*reserves_mw)` gives each product's price, $/MWh, from the MW of each, fastest first.
        See also its `prices_at_minimums`, `curves` and `day_ahead`.

    References
    ----------
    Hogan and Pope (2019), appendix, "PJM ORDC Proposal" and Figure 10.

    Examples
    --------
    >>> error = NetLoadError.normal(0, 600)
    >>> penalty_cascade([2000, 2000], [error, error], [1500, 3000]).prices_at_minimums()
    (2000.0, 1000.0)
    """
    penalties, minimums_mw = (
        check.sequence("penalties", penalties),
        check.sequence("minimums_mw", minimums_mw),
    )
    errors = check.instances("errors", errors, NetLoadError)
    names = _type_names("penalties", len(penalties), minimums_mw)
    if len(errors) != len(names):
        raise InputError(f"errors needs one error for each of penalties; got {len(errors)} for {len(names)}.")
    for penalty in penalties:
        check.price("Each of penalties", penalty)
    return Cascade(tuple(map(Tier, names, penalties, minimums_mw, errors)))


def _type_names(argument: str, count: int, minimums_mw: Sequence[float]) -> tuple[str, ...]:
    """The names of `count` reserve types, after checking that each has a minimum."""
    if count not in NAMES or len(minimums_mw) != count:
        raise InputError(
            f"A cascade takes 1 to {len(NAMES)} reserve types with a minimum for each; "
            f"got {count} in {argument} and {len(minimums_mw)} in minimums_mw."
        )
    for mw in minimums_mw:
        check.mw("Each of minimums_mw", mw)
    return NAMES[count]


def _add_slower_prices(own_prices: Sequence[float]) -> tuple[float, ...]:
    return tuple(accumulate(reversed(own_prices)))[::-1]


def shifted_left(curve: Curve, by_mw: float) -> Curve:
    """The curve as it reads when `by_mw` of other reserve already counts toward it."""
    if not by_mw:
        return curve
    beyond = [(mw - by_mw, price) for mw, price in curve.points if mw > by_mw]
    return Curve.from_points([(0.0, float(curve.just_above(by_mw))), *beyond])
