"""The battery's best profit, against a linear program and by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.optimize import linprog

from ordc import InputError, Scenario
from ordc.backcast import backcast, simulated_week
from ordc.backcast.battery import Battery


def by_linear_program(prices, hours, capacity_mwh, efficiency):
    """The variables are each interval's charge and discharge in MW, and the MWh stored at its end."""
    count = len(prices)
    change = sparse.eye(count) - sparse.eye(count, k=-1)
    balance = sparse.hstack([sparse.diags(-efficiency * hours), sparse.diags(hours), change])
    costs = np.concatenate([prices * hours, -prices * hours, np.zeros(count)])
    bounds = [(0, 1)] * (2 * count) + [(0, capacity_mwh)] * count
    return -linprog(costs, A_eq=balance, b_eq=np.zeros(count), bounds=bounds).fun


@pytest.mark.parametrize("seed", range(40))
def test_the_profit_is_that_of_the_linear_program(seed):
    rng = np.random.default_rng(seed)
    prices = rng.normal(20, 40, 150).round(-(seed % 2)) + 5000 * (rng.random(150) < 0.03)
    hours = rng.choice([0, 1 / 12, 0.0851, 0.25, 1, 3], 150)
    capacity_mwh, efficiency = rng.choice([0, 0.05, 1, 2.37, 4, 500]), rng.choice([0.3, 0.85, 1])
    battery = Battery(capacity_mwh, efficiency)
    for part in np.array_split(np.arange(150), 1 + seed % 3):
        battery.trade(prices[part], hours[part])
    assert battery.profit == approx(by_linear_program(prices, hours, capacity_mwh, efficiency), abs=1e-6)


def test_the_margin_is_what_the_adder_adds_to_the_best_profit():
    week = simulated_week()[600:1200]
    result = backcast(week, Scenario(markets="pjm"), battery_hours=4)
    without = by_linear_program(week.values["lambda"], week.hours, 4, 0.85)
    for name, totals in result.totals.items():
        with_adder = by_linear_program(week.values["lambda"] + result.adders(name), week.hours, 4, 0.85)
        assert totals.battery_net_margin == approx(with_adder - without)
    assert backcast(week).totals["pjm"].battery_net_margin is None


def test_energy_is_carried_into_the_next_month_and_the_periods_sum_to_the_whole(history_of):
    rows = ("2022-12-31 22:00,9000,0", "2022-12-31 23:00,9000,0", "2023-01-01 00:00,1500,1500")
    history = history_of("time,reserve,out_of_market", *rows)
    history = replace(history, values=history.values | {"online": np.array([9000.0, 9000, 3000])})
    result = backcast(history, Scenario(markets="pjm"), battery_hours=2, battery_efficiency="80%")
    for by in ("month", "year"):
        first, second = (part for part, _ in result.periods(by).values())
        # One MWh is sold at $50 plus the adder, and was bought as 1.25 MWh at $50.
        assert first.totals["pjm"].battery_net_margin == 0
        assert second.totals["pjm"].battery_net_margin == approx(1750 - 62.5)
        assert second.without_out_of_market.totals["pjm"].battery_net_margin == approx(900 - 62.5)
    assert result.totals["pjm"].battery_net_margin == approx(1750 - 62.5)


@pytest.mark.parametrize("keys", [{"battery_hours": -1}, {"battery_hours": 1e9}, {"battery_efficiency": 0}])
def test_a_battery_past_the_limits_is_refused(keys):
    with pytest.raises(InputError, match="battery_"):
        backcast(simulated_week(), **keys)


def test_a_battery_that_takes_too_many_intervals_to_charge_is_refused():
    prices, hours = np.full(160_000, 30.0), np.full(160_000, 1 / 12)
    usual, extreme = Battery(4, 0.85), Battery(1000, 0.01)
    for battery in (usual, extreme):
        battery.trade(prices, hours)
    usual.trade(prices[:1], hours[:1])
    with pytest.raises(InputError, match=r"150,000 .* battery_hours"):
        extreme.trade(prices[:1], hours[:1])
