"""`outage_model=binomial`, against scipy.stats and against a list of every outcome."""

from itertools import product

import numpy as np
import pytest
from scipy.stats import binom, norm

from ordc import Scenario, Slope, compare
from ordc.views import catalog
from ordc.views.link import Link


def binomial(**keys):
    return Scenario(outage_model="binomial", **keys)


def summed_chance(system, slope, reserve):
    """The documented model, summed over every count of trips."""
    unit, p, error = system.unit_mw, system.outage_rate, system.forecast_error_mw
    units, rest = divmod(system.load_mw + slope.minimum_mw, unit)
    shift = slope.shift * np.sqrt(p * (1 - p) * (units * unit**2 + rest**2) + error**2)
    units, rest = divmod(system.load_mw + reserve, unit)
    trips, chances = np.arange(units + 1), []
    for a, b in {"hour": [(1, 1)], "half-hour": [(0.5, 0.707)], "blended": [(1, 1), (0.5, 0.707)]}[
        slope.horizon
    ]:
        total = 0
        for extra, weight in ((0, 1 - a * p), (rest, a * p)):
            over = trips * unit + extra + a * shift - (reserve - slope.minimum_mw)
            reached = norm.cdf(over / (b * error)) if error else over >= -1e-8
            total += weight * binom.pmf(trips, units, a * p) @ reached
        chances.append(total)
    return np.mean(chances)


@pytest.mark.parametrize("spare_units", [1, 2, 3, 6])
def test_whole_units_follow_the_binomial_and_the_higher_price_holds_on_a_step(spare_units):
    expected = 9000 * binom.sf(spare_units - 1, 80 + spare_units, 0.02)
    assert Slope(9000).curve(binomial())(500 * spare_units) == pytest.approx(expected)


def test_a_small_fleet_matches_a_list_of_every_outcome():
    system = binomial(load_mw=1130, capacity_mw=4000, unit_mw=300, outage_rate=0.2)
    for reserve in (101, 160, 399, 401, 650, 1111):
        units, rest = divmod(1130 + reserve, 300)
        sizes = [300] * units + [rest]
        expected = sum(
            0.2 ** sum(out) * 0.8 ** (len(out) - sum(out))
            for out in product((0, 1), repeat=len(sizes))
            if np.dot(out, sizes) >= reserve - 100
        )
        assert Slope(1000, minimum_mw=100).curve(system)(reserve) == pytest.approx(1000 * expected)


@pytest.mark.parametrize("seed", range(40))
def test_the_chance_is_exact_and_the_curve_is_within_50_cents_of_it(seed):
    random = np.random.default_rng(seed)
    unit = float(random.choice([25, 130, 500, 2000, 100_000]))
    system = binomial(
        load_mw=random.uniform(100, 60_000),
        capacity_mw=90_000,
        unit_mw=unit,
        outage_rate=random.choice([0.0001, 0.02, 0.1, 0.25]),
        forecast_error_mw=unit * random.choice([0, 0.002, 0.1, 0.6, 1.5, 9]),
    )
    slope = Slope(
        random.choice([300, 5000, 35_000]),
        minimum_mw=random.choice([0, 1375.5]),
        shift=random.choice([0, 0.5, -3, 3]),
        horizon=str(random.choice(["hour", "half-hour", "blended"])),
    )
    curve = slope.curve(system)
    levels = np.sort(random.uniform(slope.minimum_mw, 1.2 * curve.end_mw + 10, 3000))
    chances = slope.chance(system, levels)
    assert chances[::300] == pytest.approx([summed_chance(system, slope, r) for r in levels[::300]], abs=1e-8)
    assert np.diff(chances).max() < 1e-9
    assert np.abs(curve(levels) - slope.voll * chances).max() <= 0.5


@pytest.mark.parametrize("error", [0, 0.05, 3, 3000, 1e7])
@pytest.mark.parametrize("load", [40_000, 9e6])
@pytest.mark.slow
def test_the_smallest_units_at_the_highest_rate_give_a_bounded_curve(load, error):
    system = binomial(load_mw=load, capacity_mw=1e7, unit_mw=1, outage_rate=0.25, forecast_error_mw=error)
    slope = Slope(5000, minimum_mw=3000, shift=0.5, horizon="blended")
    curve = slope.curve(system)
    steps = 16 * np.sqrt(0.25 * load) / 0.75  # eight deviations of the count either way, in each horizon
    assert len(curve.mw) < 2 * 2 * steps
    levels = np.random.default_rng(1).choice(curve.mw, 200) + 0.37
    assert np.abs(curve(levels) - 5000 * slope.chance(system, levels)).max() <= 0.5
    if error < 1e7:  # so many units are close to normal
        assert curve.area == pytest.approx(slope.curve(system.replace(outage_model="normal")).area, rel=0.002)


@pytest.mark.parametrize("error", [30, 1000, 100_000])
def test_a_forecast_error_of_many_units_is_exact_on_a_tiny_load(error):
    system = binomial(load_mw=1, capacity_mw=2000, unit_mw=1, outage_rate=0.25, forecast_error_mw=error)
    slope, levels = Slope(1e6, shift=0.5, horizon="blended"), error * np.array([0.01, 0.5, 1.3, 4])
    exact = [summed_chance(system, slope, level) for level in levels]
    assert slope.chance(system, levels) == pytest.approx(exact, abs=1e-8)


@pytest.mark.parametrize(("minimum", "error"), [(3000, 1e6), (3000, 1e7), (1e7, 0.5)])
def test_the_terms_summed_do_not_grow_with_the_forecast_error_or_the_minimum(monkeypatch, minimum, error):
    sizes = []
    monkeypatch.setattr("ordc.curves.binomial.ndtr", lambda x: sizes.append(x.size) or norm.cdf(x))
    system = binomial(load_mw=1, capacity_mw=2000, unit_mw=1, outage_rate=0.25, forecast_error_mw=error)
    assert Slope(1e6, minimum_mw=minimum).curve(system).peak == 1e6
    assert max(sizes, default=0) < 250_000 and sum(sizes) < 5_000_000


def test_it_leaves_alone_a_fixed_error_and_a_system_without_outages():
    fixed = Slope(9000, sd_mw=1000)
    assert fixed.curve(binomial()) == fixed.curve(Scenario())
    assert compare(binomial(outage_rate=0)).curves == compare(Scenario(outage_rate=0)).curves


@pytest.mark.parametrize("error", [0, 200])
def test_explain_shades_the_chance_that_it_states(error):
    link = Link.parse(f"outage_model=binomial&market=ercot&at_mw=4200&forecast_error_mw={error}")
    chart = catalog.build("explain-outages", link)
    areas = [one for one in chart.panels[0].series if one.kind == "area"]
    shaded = np.mean([np.diff(one.x) @ np.array(one.y[1:]) / 10 for one in areas])  # GW x % per 100 MW
    slope = Slope(1, minimum_mw=3000, shift=0.5, horizon="blended")
    assert shaded == pytest.approx(summed_chance(link.scenario, slope, 4200), abs=1e-3)
    words = " ".join(chart.details().notes)
    assert "binomial" in words and "taken to be normal" not in words
