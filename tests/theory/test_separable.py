"""Hogan and Pope (2019): the separable curves (20) in the dispatch (22), against the integrals (17, 18)."""

from dataclasses import replace

import numpy as np
import pytest

from ordc.theory import Area, separable_requirements, zonal_prices
from ordc.theory.separable import TwoZoneSystem

REST = Area(107.1, 488.99, 7000, 160.65)
ZONE = Area(45.9, 209.57, 10000, 68.85, interface_mw=45.9)


def test_at_the_benchmark_the_duals_are_the_papers_prices():
    result = TwoZoneSystem(REST, ZONE, 100).dispatch(0, separable_requirements(REST, ZONE))
    assert result.prices == pytest.approx((2806.4, 5235.8, 2429.4), abs=1)
    assert (result.rest_energy_price, result.zone_energy_price) == pytest.approx((2906.4, 5335.8), abs=1)


def test_off_the_benchmark_the_outside_price_lags_and_the_prices_still_add():
    result = TwoZoneSystem(REST, ZONE, 100).dispatch(60, separable_requirements(REST, ZONE))
    exact = zonal_prices(REST, replace(ZONE, reserve_mw=8.85))
    assert result.exact == pytest.approx(exact, abs=0.1)
    assert result.prices.zone == pytest.approx(exact.zone, abs=1)
    assert result.prices.rest == pytest.approx(2806.4, abs=1)
    assert exact.rest > 2950
    assert result.prices.zone == pytest.approx(result.prices.rest + result.prices.interface, abs=0.02)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.slow
def test_one_update_of_the_benchmark_gives_the_exact_prices(seed):
    rng = np.random.default_rng(seed)
    minimums = rng.uniform(0, 300, 2) * (seed % 2)
    rest = Area(100, rng.uniform(100, 800), rng.uniform(3000, 9000), rng.uniform(0, 900), 0, minimums[0])
    zone = Area(40, rng.uniform(50, 400), rng.uniform(5000, 15000), *rng.uniform(0, 400, 2), minimums[1])
    system = TwoZoneSystem(rest, zone, 30)
    extra_mw = rng.uniform(-500, system.most_extra_mw)
    first = system.dispatch(extra_mw, separable_requirements(rest, zone))
    second = system.dispatch(extra_mw, separable_requirements(first.rest, first.zone))
    assert second.prices == pytest.approx(first.exact, abs=2)
    assert second.zone_energy_price == pytest.approx(30 + second.prices.zone, abs=0.02)
