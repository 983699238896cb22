"""Slopes in ERCOT's form, priced interval by interval: against ERCOT's own formula and the drawn curves."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from ordc import Curve, Market, Requirement, Scenario, Slope
from ordc.backcast import backcast, read_history, simulated_week
from ordc.markets import RULE_SETS
from ordc.markets.ercot import FLOORS_2023


def ercot_rules(mean_mw, sd_mw, **more):
    slope = Slope(5000, True, minimum_mw=3000, horizon="blended", mean_mw=mean_mw, sd_mw=sd_mw)
    return Requirement("Reserve", slope=slope, **more)


def replayed(history, *requirements, cap=None, **keys):
    design = Market("mine", "Mine", requirements, cap, sloped=True)
    return backcast(history, Scenario(markets=(), designs=[design], **keys))


def test_with_that_seasons_errors_a_design_equals_ercots_rules_on_storm_elliott(ercot_data):
    elliott = read_history(ercot_data / "elliott_2022_interval_reserve.csv")
    result = replayed(elliott, ercot_rules(856.3, 1281.6))
    assert result.adders("mine") == approx(result.adders("ercot-actual"))
    assert round(result.totals["mine"].peaker_net_margin) == 1486


def test_a_design_takes_each_intervals_lambda_and_has_ercots_offline_adder():
    result = replayed(simulated_week(), ercot_rules(880.5, 1270.4))
    assert vars(result.totals["mine"]) == approx(vars(result.totals["ercot-actual"]))


def test_floors_are_read_at_online_reserve_and_held_to_voll_less_lambda(history_of):
    rows = (
        "2024-01-01 00:00,6400,9000,30",
        "2024-01-01 00:05,6900,9000,30",
        "2024-01-01 00:10,6400,9000,4995",
    )
    history = history_of("time,online,offline,lambda", *rows)
    result = replayed(history, ercot_rules(844.8, 1293.1, steps=FLOORS_2023))
    assert result.adders("mine") == approx([20, 10, 5])
    assert result.adders("mine", offline=True) == approx(result.adders("ercot-actual", offline=True))


def test_a_sibling_takes_its_mw_from_the_slope():
    week, sibling = simulated_week(), Requirement("Regulation", Curve.from_steps([(500, 9000)]))
    less = replace(week, values=week.values | {"online": week.online_mw - 500})
    alone = replayed(less, ercot_rules(880.5, 1270.4)).adders("mine")
    assert replayed(week, ercot_rules(880.5, 1270.4), sibling).adders("mine") == approx(alone, abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_with_all_reserve_online_and_no_lambda_every_market_pays_its_drawn_curve(history_of, seed):
    rng = np.random.default_rng(seed)

    def maybe(value):
        return value if rng.random() < 0.4 else None

    def part(name, *counts):
        slope = Slope(
            rng.uniform(500, 9000),
            less_energy_cost=bool(rng.integers(2)),
            minimum_mw=100 * rng.integers(30),
            horizon=rng.choice(["blended", "blended", "hour"]),
            max_price=maybe(2000),
            until_mw=maybe(4000),
            knots_mw=maybe((3300, 4800, 6000)),
        )
        steps = Curve.from_steps([(100 * rng.integers(1, 50), rng.uniform(10, 3000))])
        return Requirement(name, steps, counts, maybe(slope) if name != "A" else slope)

    trees = [(part("A", part("B")), part("C")), (part("B", part("A"), part("C")),), (part("A", part("B")),)]
    keys = {"common_first_step": seed % 4 == 1, "outage_model": "binomial" if seed % 5 == 2 else "normal"}
    rows = (f"{np.datetime64('2022-07-01T00:00') + n},{50 * n - 100}" for n in range(240))
    history = history_of("time,reserve", *rows)
    design = Market("mine", "Mine", trees[seed % 3], maybe(6000))
    result = backcast(history, Scenario(markets=() if seed else list(RULE_SETS), designs=[design], **keys))
    for name, curve in result.curves.items():
        if not result.markets[name].is_seasonal:  # which has a curve for each season and block
            assert result.adders(name) == approx(curve(history.total_mw), abs=1.5), name
