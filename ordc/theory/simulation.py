"""Reserve prices for several zones with emergency actions, by Monte Carlo simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ordc import arguments as check
from ordc import progress
from ordc.errors import InputError
from ordc.theory.zones import Area, ZonalPrices
from ordc.units import Floats

MAX_ZONES = 10
MIN_DRAWS, MAX_DRAWS = 100, 1_000_000
MAX_SEED = 2**32 - 1
_BATCH = 16_384  # draws at a time: small enough to stay in the processor's cache
_NUDGE_MW = 5e-7  # added to each error, so that on a breakpoint the dual is the cost of the next MW


@dataclass(frozen=True)
class Estimate:
    """One zone's prices, and the standard error of each."""

    prices: ZonalPrices
    standard_errors: ZonalPrices


def monte_carlo(rest: Area, zones: Sequence[Area], draws: int = 100_000, seed: int = 1) -> list[Estimate]:
    """Estimate reserve prices for zones that lie side by side, each with its own import limit.

    For each random draw of the errors y, equation 21 chooses emergency actions e, shedding load included::

        minimize    sum of cost * e, with each e between 0 and its action's MW
        subject to  sum of y - sum of e <= sum of (reserve - minimum)    over the whole system
                    y - sum of e <= reserve + interface - minimum        in each zone

    An area's price is the mean over the draws of what one more MW of its reserve would save (the dual). If
    the dual with no error is higher, that is the price, and its standard error is 0. An interface's price
    is its zone's price less the rest's.

    Parameters
    ----------
    rest : Area
        The rest of the system.
    zones : sequence of Area
        1 to 10 constrained zones.
    draws : int, default 100,000
        The number of random draws, from 100 to 1,000,000.
    seed : int, default 1
        From 0 to 2**32 - 1. The same seed gives the same result.

    Returns
    -------
    list of Estimate
        One for each zone. Its `prices` and `standard_errors` are each (`rest`, `zone`, `interface`), $/MWh.

    References
    ----------
    Hogan and Pope (2019), equation 21.

    Examples
    --------
    >>> rest = Area(mean_mw=107.1, sd_mw=488.99, voll=7000, reserve_mw=160.65)
    >>> zone = Area(mean_mw=45.9, sd_mw=209.57, voll=10000, reserve_mw=68.85, interface_mw=45.9)
    >>> (estimate,) = monte_carlo(rest, [zone])
    >>> round(estimate.prices.zone, -2), round(estimate.standard_errors.zone)
    (5200.0, 14)
    """
    check.instance("rest", rest, Area)
    zones = check.instances("zones", zones, Area)
    if not 1 <= len(zones) <= MAX_ZONES:
        raise InputError(f"zones must hold 1 to {MAX_ZONES} constrained zones; got {len(zones)}.")
    check.whole_number("draws", draws, MIN_DRAWS, MAX_DRAWS)
    check.whole_number("seed", seed, 0, MAX_SEED)
    areas, draws = [rest, *zones], int(draws)
    means, deviations = (np.array([[getattr(a, name)] for a in areas]) for name in ("mean_mw", "sd_mw"))
    generator = np.random.default_rng(int(seed))
    sums, products = np.zeros(len(areas)), np.zeros((len(areas), len(areas)))
    for done in progress.tracked("Simulating", range(0, draws, _BATCH)):
        errors = means + deviations * generator.standard_normal((len(areas), min(_BATCH, draws - done)))
        duals = dual_prices(rest, zones, errors + _NUDGE_MW)
        sums += duals.sum(axis=1)
        products += np.einsum("in,jn->ij", duals, duals)
    expected = sums / draws
    covariance = (products / draws - np.outer(expected, expected)) / (draws - 1)

    # Reserve exactly on a minimum counts as violating it, unless the minimum is 0 MW.
    nudges = [[_NUDGE_MW if area.minimum_mw else 0.0] for area in areas]
    with_no_error = dual_prices(rest, zones, np.array(nudges) - _NUDGE_MW / 100)[:, 0]
    sampled = expected > with_no_error
    prices, covariance = np.maximum(expected, with_no_error), covariance * np.outer(sampled, sampled)
    estimates = []
    for i in range(1, len(areas)):
        outside, inside = covariance[0, 0], covariance[i, i]
        variances = (outside, inside, outside + inside - 2 * covariance[0, i])
        estimates.append(
            Estimate(
                ZonalPrices(float(prices[0]), float(prices[i]), float(prices[i] - prices[0])),
                ZonalPrices(*(math.sqrt(max(0, variance)) for variance in variances)),
            )
        )
    return estimates


def dual_prices(rest: Area, zones: Sequence[Area], errors_mw: Floats) -> Floats:
    """The duals of `monte_carlo`'s program: a row for each area, the rest first, and a column per draw.

    The program needs no solver. Each zone first covers, with its own cheapest actions, what its reserve
    and its interface cannot. What the system then still lacks comes from the cheapest actions left anywhere.
    """
    areas = [rest, *zones]
    lacking = errors_mw + np.array([[area.minimum_mw - area.reserve_mw] for area in areas])
    forced = np.maximum(lacking - np.array([[math.inf], *([zone.interface_mw] for zone in zones)]), 0)
    uncovered = lacking.sum(axis=0) - forced.sum(axis=0)

    prices = np.zeros_like(lacking)
    merit_order = []
    for i, area in enumerate(areas):
        start_mw, last_cost = 0.0, 0.0
        for mw, cost in [*((action.mw, action.cost) for action in area.actions), (math.inf, area.voll)]:
            prices[i] += (cost - last_cost) * (forced[i] > start_mw)
            merit_order.append((cost, i, start_mw + mw, mw))
            start_mw, last_cost = start_mw + mw, cost
    last_cost = 0.0
    for cost, i, end_mw, mw in sorted(merit_order):
        prices[0] += (cost - last_cost) * (uncovered > 0)
        if mw == math.inf:
            break
        uncovered -= np.clip(end_mw - forced[i], 0, mw)
        last_cost = cost
    return np.maximum(prices, prices[0])
