"""Reserve types whose prices cascade: Hogan and Pope (2019), equations 16 and 28 and Figure 10."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from ordc.curves.curve import MW_DIGITS, Curve
from ordc.errors import InputError
from ordc.theory.checks import check, check_mw, check_price
from ordc.theory.net_load import NetLoadError
from ordc.theory.single_area import reserve_curve

NAMES = {
    1: ("Reserve",),
    2: ("Responsive", "Non-spinning"),
    3: ("Synchronized", "Primary", "Thirty-minute"),
}
"""The paper's names for one, two and three types, fastest first."""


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
        """The same price at one level, without the curve's sampling."""
        if self.minimum_mw and round(counted_mw - self.minimum_mw, MW_DIGITS) <= 0:
            return self.value
        return self.value * float(self.error.chance(counted_mw - self.minimum_mw))


@dataclass(frozen=True)
class Cascade:
    """Requirements from fastest to slowest. A product counts toward its own and every slower one."""

    tiers: tuple[Tier, ...]

    def prices(self, *reserves_mw: float) -> tuple[float, ...]:
        """Each product's price, $/MWh, given the MW of each product. Both run from fastest to slowest."""
        self._check(reserves_mw, len(self.tiers))
        counted = accumulate(reserves_mw)
        return _cascaded([tier.price(mw) for tier, mw in zip(self.tiers, counted, strict=True)])

    def prices_at_minimums(self) -> tuple[float, ...]:
        """Each product's price with every requirement just met: the comparison of Figure 10."""
        return _cascaded([tier.value * float(tier.error.chance(0.0)) for tier in self.tiers])

    def curves(self, *slower_mw: float) -> tuple[Curve, ...]:
        """Each product's price against the fastest product's MW, with the slower ones held at `slower_mw`."""
        self._check(slower_mw, len(self.tiers) - 1)
        held = accumulate(slower_mw, initial=0.0)
        own = [_moved_left(tier.curve, mw) for tier, mw in zip(self.tiers, held, strict=True)]
        return tuple(accumulate(reversed(own)))[::-1]

    def day_ahead(self, sd_mw: float) -> "Cascade":
        """Equations 26 and 28: the slowest type absorbs a further, independent error of `sd_mw`."""
        *faster, slowest = self.tiers
        return Cascade((*faster, replace(slowest, error=slowest.error.widened(sd_mw))))

    @staticmethod
    def _check(reserves_mw: Sequence[float], count: int) -> None:
        if len(reserves_mw) != count:
            raise InputError(f"This cascade takes {count} reserve quantities here; got {len(reserves_mw)}.")
        for mw in reserves_mw:
            check_mw("A product's reserve", mw)


def voll_cascade(
    net_voll: float, error: NetLoadError, minutes: Sequence[float], minimums_mw: Sequence[float]
) -> Cascade:
    """The VOLL approach: each type is worth its sub-period's share of VOLL (equation 16).

    `minutes` are the sub-periods' lengths and `error` covers them all. The sub-periods' errors are
    independent, each in proportion to its length.
    """
    check_price("VOLL", net_voll)
    names = _names(minutes, minimums_mw)
    for length in minutes:
        check("A sub-period's minutes", length, 0.01, 1440)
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
    """PJM's 2019 proposal: each requirement has its own penalty factor and its own error."""
    names = _names(penalties, minimums_mw)
    if len(errors) != len(names):
        raise InputError(f"Each of the {len(names)} requirements needs one error; got {len(errors)}.")
    for penalty in penalties:
        check_price("A penalty factor", penalty)
    return Cascade(tuple(map(Tier, names, penalties, minimums_mw, errors)))


def _names(types: Sequence[float], minimums_mw: Sequence[float]) -> tuple[str, ...]:
    if len(types) not in NAMES or len(minimums_mw) != len(types):
        raise InputError(
            f"A cascade takes 1 to {len(NAMES)} reserve types with a minimum for each; "
            f"got {len(types)} types and {len(minimums_mw)} minimums."
        )
    for mw in minimums_mw:
        check_mw("A minimum reserve requirement", mw)
    return NAMES[len(types)]


def _cascaded(own_prices: Sequence[float]) -> tuple[float, ...]:
    return tuple(accumulate(reversed(own_prices)))[::-1]


def _moved_left(curve: Curve, by_mw: float) -> Curve:
    if not by_mw:
        return curve
    beyond = [(mw - by_mw, price) for mw, price in curve.points if mw > by_mw]
    return Curve.from_points([(0.0, float(curve.just_above(by_mw))), *beyond])
