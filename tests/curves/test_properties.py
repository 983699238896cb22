"""What must hold in any scenario."""

import numpy as np
import pytest
from scipy.stats import norm

from ordc import Curve, InputError, Scenario, compare
from ordc.markets import RULE_SETS


def levels(system, count=2001):
    """Off every round number, where a jump may be."""
    return (np.arange(count) + 0.4321) * system.axis_mw / count


def test_no_curve_rises_or_goes_below_zero(random_scenarios):
    for system in random_scenarios(60, seed=1, markets=list(RULE_SETS)):
        result = compare(system)
        for curve in (*result.curves.values(), result.average):
            assert curve.mw[0] == 0 and curve.price[-1] == 0 and curve.end_mw <= system.axis_mw
            assert (np.diff(curve.mw) >= 0).all() and (np.diff(curve.price) <= 0).all(), system


@pytest.mark.parametrize("key", ["voll", "miso_voll", "outage_rate"])
def test_a_higher_voll_or_outage_rate_never_lowers_a_premium(random_scenarios, key):
    for system in random_scenarios(60, seed=2):
        now = getattr(system, key)
        higher = system.replace(**{key: min(0.25, now + 0.01) if key == "outage_rate" else 1.2 * now + 50})
        low, high = compare(system).curves, compare(higher).curves
        for name in low:  # a sloped curve is sampled to $0.50
            assert (high[name](levels(system)) >= low[name](levels(system)) - 0.5).all(), (name, system)


def test_areas_index_average_and_shape_distance_match_numerical_integration(random_scenarios):
    for system in random_scenarios(15, seed=3):
        result, step = compare(system), system.axis_mw / 200_000
        mw = (np.arange(200_000) + 0.5) * step
        prices = np.array([curve(mw) for curve in result.curves.values()])
        areas, average = prices.sum(axis=1) * step / 1e6, prices.mean(axis=0)
        assert list(result.areas.values()) == pytest.approx(areas, abs=1e-3)
        assert result.similarity_index == pytest.approx(np.abs(areas - areas.mean()).mean(), abs=1e-3)
        assert np.abs(result.average(mw) - average).max() < 1e-6
        assert result.shape_distance == pytest.approx(np.abs(prices - average).sum() * step / 7e6, abs=1e-3)


def test_ercot_is_within_50_cents_of_the_papers_equations(random_scenarios):
    for system in random_scenarios(80, seed=4, common_steps=False, common_first_step=False):
        reserve, rate = levels(system), system.outage_rate
        online, excess = system.load_mw + reserve, reserve - system.min_contingency_mw
        sd = np.sqrt(system.unit_mw * online * rate * (1 - rate) + system.forecast_error_mw**2) + 1e-12
        mean = rate * online + system.ercot_shift * sd
        hour, half = norm.sf(excess, mean, sd), norm.sf(excess, mean / 2, 0.707 * sd)
        chance = np.where(excess <= 0, 1, hour if system.ercot_horizon == "hour" else (hour + half) / 2)
        expected = max(0, system.voll - system.energy_cost) * chance
        assert np.abs(compare(system).curves["ercot"](reserve) - expected).max() <= 0.5, system


def test_stacking_matches_sorting_single_megawatts():
    random = np.random.default_rng(5)
    mw = np.arange(400) + 0.5
    for _ in range(100):
        a, b = (
            Curve.from_steps(
                zip(np.sort(random.integers(0, 200, 4)), np.sort(random.integers(0, 9, 4))[::-1], strict=True)
            )
            for _ in range(2)
        )
        assert (a + b)(mw).tolist() == (a(mw) + b(mw)).tolist()
        assert a.beside(b)(mw).tolist() == sorted([*a(mw[:200]), *b(mw[:200])], reverse=True)
        assert a.at_least(b)(mw).tolist() == np.maximum(a(mw), b(mw)).tolist()
        assert a.capped(4)(mw).tolist() == np.minimum(a(mw), 4).tolist()


def test_the_cases_combine_in_order():
    system = Scenario(
        flexiramp=False, common_steps=True, common_first_step=True, voll=1500, first_step_mw=700
    )
    spp = compare(system).curves["spp"]
    # Without flexiramp, SPP's steps peak at 1900, 1300, 1100, 1100 and 0. Case 1 then sets the first 700 MW.
    assert spp([100, 700, 701, 2000, 4400, 4600]).tolist() == [1500, 1500, 1300, 1100, 1100, 0]


def test_no_outages_make_ercot_one_step():
    assert list(compare(Scenario(outage_rate=0)).curves["ercot"].points) == [
        (0, 4950),
        (3000, 4950),
        (3000, 0),
    ]


def test_a_requirement_of_zero_adds_nothing():
    assert compare(Scenario(regulation_mw=0)).curves["isone"].peak == 1000 + 1500 + 50


def test_a_single_market_is_its_own_average():
    result = compare(Scenario(markets="pjm"))
    assert (result.similarity_index, result.shape_distance, result.average) == (0, 0, result.curves["pjm"])


def test_a_requirement_past_the_axis_is_cut_with_a_notice():
    result = compare(Scenario(markets="isone,pjm", capacity_mw=44000))
    assert result.areas["isone"] == pytest.approx(9.150 - (500 * 1000 + 100 * 250) / 1e6)
    assert "4,000 MW" in result.notices[0] and result.notices[0].endswith("of ISO-NE.")


@pytest.mark.parametrize("points", [[(0, 5), (10, 6)], [(10, 5), (5, 4)], [(0, -1)], [(0, float("nan"))]])
def test_a_curve_that_rises_or_is_not_finite_is_refused(points):
    with pytest.raises(InputError, match=f"Point {len(points)}"):
        Curve.from_points(points)


def test_the_frame_and_the_figure_hold_the_curves():
    result = compare(Scenario(markets="pjm"))
    frame = result.to_frame()
    assert list(frame.columns) == ["market", "reserve_mw", "premium"]
    assert frame.reserve_mw.tolist() == [0, 1500, 1500, 1690, 1690, 3000, 3000, 3190, 3190, 10000]
    (trace,) = result.figure().data
    assert (trace.name, list(trace.y)) == ("PJM", [1700, 1700, 1150, 1150, 850, 850, 300, 300, 0, 0])
