"""Prices for several zones and emergency actions, by Monte Carlo: Hogan and Pope (2019), equation 21."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ordc.errors import InputError
from ordc.theory.checks import check
from ordc.theory.zones import Area, ZonalPrices
from ordc.units import Floats

MAX_ZONES = 10
MIN_DRAWS, MAX_DRAWS = 100, 1_000_000
MAX_SEED = 2**32 - 1
_BATCH = 16_384  # draws at a time: small enough to stay in the processor's cache
_NUDGE_MW = 5e-7


@dataclass(frozen=True)
class Estimate:
    """One zone's prices, and the standard error of each."""

    prices: ZonalPrices
    standard_errors: ZonalPrices


def monte_carlo(rest: Area, zones: Sequence[Area], draws: int = 100_000, seed: int = 1) -> list[Estimate]:
    """An estimate for each of the parallel `zones`. They all share one price for the rest of the system.

    Each reserve price is the mean dual of equation 21, or its dual with no error if that is higher, in
    which case it has no sampling error. An interface's price is its zone's less the rest's.
    """
    if not 1 <= len(zones) <= MAX_ZONES:
        raise InputError(f"The Monte Carlo takes 1 to {MAX_ZONES} constrained zones; got {len(zones)}.")
    check("draws", draws, MIN_DRAWS, MAX_DRAWS)
    check("seed", seed, 0, MAX_SEED)
    areas, draws = [rest, *zones], int(draws)
    means, deviations = (np.array([[getattr(a, name)] for a in areas]) for name in ("mean_mw", "sd_mw"))
    generator = np.random.default_rng(int(seed))
    sums, products = np.zeros(len(areas)), np.zeros((len(areas), len(areas)))
    for done in range(0, draws, _BATCH):
        errors = means + deviations * generator.standard_normal((len(areas), min(_BATCH, draws - done)))
        duals = dual_prices(rest, zones, errors + _NUDGE_MW)
        sums += duals.sum(axis=1)
        products += np.einsum("in,jn->ij", duals, duals)
    expected = sums / draws
    covariance = (products / draws - np.outer(expected, expected)) / (draws - 1)

    # On a minimum itself the higher price holds, unless the minimum is 0 MW.
    nudges = [[_NUDGE_MW if area.minimum_mw else 0.0] for area in areas]
    before_any_error = dual_prices(rest, zones, np.array(nudges) - _NUDGE_MW / 100)[:, 0]
    sampled = expected > before_any_error
    prices, covariance = np.maximum(expected, before_any_error), covariance * np.outer(sampled, sampled)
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
    """The reserve prices of equation 21 for each column of errors. Row 0 is the rest of the system.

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
