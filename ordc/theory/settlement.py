"""What one MW is paid when it is settled both day-ahead and in real time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from ordc import arguments as check
from ordc.errors import InputError, quoted
from ordc.theory.cascade import Tier
from ordc.theory.net_load import NetLoadError


@dataclass(frozen=True)
class Outcome:
    """One possible state of the real-time market, for `two_settlement`.

    Parameters
    ----------
    name : str
        A label, such as "High load".
    chance : float
        Its probability, from 0 to 1.
    offer : float
        The marginal energy offer, $/MWh.
    reserve_mw : float
        The system's reserve, MW.
    generates : bool
        Whether the MW being settled produces energy. Otherwise it is held as reserve.
    """

    name: str
    chance: float
    offer: float
    reserve_mw: float
    generates: bool

    def __post_init__(self) -> None:
        check.name("An outcome's name", self.name)
        check.number(f"{self.name}: the chance", self.chance, 0, 1)
        check.price(f"{self.name}: the offer", self.offer)
        check.mw(f"{self.name}: the reserve (reserve_mw)", self.reserve_mw)
        if not isinstance(self.generates, Integral | np.bool_) or self.generates not in (0, 1):
            raise InputError(f"{self.name}: generates must be True or False; got {quoted(self.generates)}.")


@dataclass(frozen=True)
class Settled:
    """Prices and payments in one outcome, or their expected values. All are in $/MWh."""

    name: str
    chance: float
    energy_price: float
    reserve_price: float
    real_time_only: float
    """What the MW is paid with no day-ahead market."""
    sold_as_reserve: float
    sold_as_energy: float
    """What it is paid over both settlements, having been sold day-ahead as reserve, or as energy."""


def two_settlement(
    voll: float, error: NetLoadError, minimum_mw: float, outcomes: Sequence[Outcome]
) -> list[Settled]:
    """Settle one MW in each real-time outcome, with and without a day-ahead sale.

    Risk-neutral virtual traders make each day-ahead price equal the expected real-time price::

        reserve price = (VOLL - offer) * LOLP(reserve - minimum)
        energy price = offer + reserve price
        payment = day-ahead price - real-time price of what was sold + real-time price of what is delivered

    Parameters
    ----------
    voll : float
        The value of lost load, $/MWh. No outcome's offer may exceed it.
    error : NetLoadError
        The real-time forecast error of net load.
    minimum_mw : float
        The contingency minimum, MW, at or below which LOLP is 1.
    outcomes : sequence of Outcome
        Their chances must add up to 1.

    Returns
    -------
    list of Settled
        A row for each outcome, then one of expected values, whose prices are the day-ahead prices. A row has
        `name` and `chance` and, in $/MWh, `energy_price`, `reserve_price` and the payments `real_time_only`,
        `sold_as_reserve` and `sold_as_energy`.

    References
    ----------
    Hogan and Pope (2019), Figures 25 to 30.

    Examples
    --------
    >>> low = Outcome("Low", chance=0.5, offer=1000, reserve_mw=2800, generates=False)
    >>> high = Outcome("High", chance=0.5, offer=9000, reserve_mw=0, generates=True)
    >>> expected = two_settlement(9000, NetLoadError.normal(800, 1200), 2000, [low, high])[-1]
    >>> expected.sold_as_reserve, expected.real_time_only
    (6500.0, 6500.0)
    """
    outcomes = check.instances("outcomes", outcomes, Outcome)
    _check_arguments(voll, error, minimum_mw, outcomes)
    chances = [outcome.chance for outcome in outcomes]

    def expected(values: Sequence[float]) -> float:
        return sum(chance * value for chance, value in zip(chances, values, strict=True))

    reserve = [Tier(o.name, voll - o.offer, minimum_mw, error).price(o.reserve_mw) for o in outcomes]
    energy = [outcome.offer + adder for outcome, adder in zip(outcomes, reserve, strict=True)]
    delivered = [(energy if outcome.generates else reserve)[i] for i, outcome in enumerate(outcomes)]
    columns = [energy, reserve, delivered]
    for product in (reserve, energy):
        columns.append(
            [expected(product) - price + paid for price, paid in zip(product, delivered, strict=True)]
        )
    rows = [Settled(o.name, o.chance, *values) for o, *values in zip(outcomes, *columns, strict=True)]
    return [*rows, Settled("Expected", 1.0, *map(expected, columns))]


def _check_arguments(
    voll: float, error: NetLoadError, minimum_mw: float, outcomes: Sequence[Outcome]
) -> None:
    check.price("VOLL (voll)", voll)
    check.instance("error", error, NetLoadError)
    check.mw("The contingency minimum (minimum_mw)", minimum_mw)
    for outcome in outcomes:
        check.number(f"{outcome.name}: the offer", outcome.offer, 0, voll)
    total = sum(outcome.chance for outcome in outcomes)
    if not math.isclose(total, 1, abs_tol=1e-9):
        raise InputError(f"The outcomes' chances must add up to 1; they add up to {total:g}.")
