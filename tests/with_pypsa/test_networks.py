"""Reserves in the networks that PyPSA's users build, against prices worked out by hand."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa
import pytest

from benchmarks.against_pypsa import solve
from ordc import Curve, InputError, Market, Requirement, Scenario
from ordc.pypsa import add_reserves, reserve_prices

RULES = Market("d", "D", [Requirement("Spinning", Curve.from_steps([(100, 900), (200, 300)]))])
"""Ten-minute reserve at $900 up to 100 MW, and at $300 up to 200 MW."""


def network_with(loads=(950, 850, 700), frequency="h", **plant):
    """A plant of 1,000 MW at $20, so that by default 50, 150 and 300 MW are spare."""
    network = pypsa.Network()
    network.set_snapshots(pd.date_range("2026-07-01", periods=len(loads), freq=frequency))
    network.add("Bus", "A")
    network.add("Load", "Town", bus="A", p_set=pd.Series(loads, network.snapshots, dtype=float))
    network.add("Generator", "Plant", bus="A", **{"p_nom": 1000, "marginal_cost": 20, **plant})
    return network


def priced(network, market=RULES, **options):
    add_reserves(network, market, **options)
    solve(network)
    return reserve_prices(network)["Spinning"].tolist()


def test_weightings_change_the_cost_but_no_price():
    network = network_with()
    network.snapshot_weightings["objective"] = [3.0, 0.5, 52.0]
    assert priced(network) == [900, 300, 0]
    assert network.buses_t.marginal_price["A"].tolist() == pytest.approx([920, 320, 20])
    hourly = [950 * 20 + 50 * 900 + 100 * 300, 850 * 20 + 50 * 300, 700 * 20]
    assert network.objective == pytest.approx(np.dot(hourly, [3, 0.5, 52]))


def test_on_a_breakpoint_and_with_no_reserve_left_the_higher_price_holds():
    assert priced(network_with([900, 800])) == [900, 300]
    network = network_with([1100])
    network.add("Generator", "Backstop", bus="A", p_nom=1e6, marginal_cost=9000)
    assert priced(network) == [900]


def test_availability_by_snapshot():
    network = network_with([450] * 3)
    network.generators_t.p_max_pu["Plant"] = [1, 0.6, 0.5]
    assert priced(network) == [0, 300, 900]


@pytest.mark.parametrize(
    ("frequency", "options", "price"),
    [("h", {}, 300), ("3h", {}, 900), ("15min", {}, 0), ("h", {"snapshot_minutes": 180}, 900)],
)
def test_a_ramp_limit_is_per_snapshot(frequency, options, price):
    """90% in an hour is 150 MW in ten minutes. A weighting that scales up to a year changes nothing."""
    network = network_with([500] * 2, frequency, ramp_limit_up=0.9)
    network.snapshot_weightings.loc[:, :] = 52.0
    assert priced(network, **options) == [price] * 2


def test_ramp_limits_by_snapshot_and_snapshots_that_are_no_times():
    network = pypsa.Network(snapshots=range(3))
    network.snapshot_weightings.loc[:, :] = 2.0
    network.add("Bus", "A")
    network.add("Load", "Town", bus="A", p_set=500)
    ramps = pd.Series([0.6, 1.8, np.nan], network.snapshots)
    network.add("Generator", "Plant", bus="A", p_nom=1000, marginal_cost=20, ramp_limit_up=ramps)
    assert priced(network) == [900, 300, 0]


@pytest.mark.parametrize(("ramp", "built_mw", "price"), [(np.nan, 700, 50), (0.6, 1000, 500)])
def test_an_extendable_plant_is_built_while_reserve_pays(ramp, built_mw, price):
    """A MW costs $50. With the ramp limit it gives only a tenth of a MW of reserve."""
    network = network_with([500], p_nom=0, p_nom_extendable=True, capital_cost=50, ramp_limit_up=ramp)
    assert priced(network) == [price]
    assert network.generators.p_nom_opt["Plant"] == pytest.approx(built_mw)


@pytest.mark.parametrize("kind", [{}, {"p_nom_extendable": True, "p_nom_max": 500}])
def test_a_committable_plant_holds_reserve_only_while_on(kind):
    network = network_with([950])
    network.add("Generator", "Peaker", bus="A", p_nom=500, committable=True, stand_by_cost=1e6, **kind)
    network.generators.loc["Peaker", ["marginal_cost", "up_time_before"]] = 50, 0
    add_reserves(network, RULES)
    solve(network)
    assert network.model["ordc_reserve"].solution.sum() == pytest.approx(50)
    with pytest.raises(InputError, match="linearized_unit_commitment"):
        reserve_prices(network)


def test_linearized_commitment_prices_reserve_at_the_cost_of_standing_by():
    network = network_with([950])
    network.add(
        "Generator", "Peaker", bus="A", p_nom=500, marginal_cost=50, committable=True, stand_by_cost=5000
    )
    network.optimize.create_model(linearized_unit_commitment=True, include_objective_constant=False)
    assert priced(network) == [10]
    assert priced(network) == [10]  # the new model of a second call is linearized too


def test_only_power_plants_hold_reserve(caplog):
    network = network_with()
    network.optimize.add_load_shedding()
    network.add("Bus", "Hub", carrier="gas")
    for name, attributes in {
        "Retired": {"active": False},
        "A_load_shedding": {"marginal_cost": 1500},
        "Last resort": {"marginal_cost": 1500, "carrier": "VOLL"},
        "Backstop": {"marginal_cost": 9000},
        "Scheduled": {"p_set": 0},
        "Export": {"p_max_pu": 0, "p_min_pu": -1},
        "Well": {"bus": "Hub"},
    }.items():
        network.add("Generator", name, **{"bus": "A", "p_nom": 500, **attributes})
    network.add("Generator", "Watershed", bus="A", p_nom=1)
    network.add("StorageUnit", "Battery", bus="A", p_nom=500, max_hours=0)
    assert add_reserves(network, RULES).attrs["generators"] == ["Plant", "Watershed"]
    assert "Storage holds no reserve" in caplog.text and "Backstop" in caplog.text
    assert priced(network) == [900, 300, 0]
    assert priced(network, generators=["Backstop", "Retired"]) == [0, 0, 0]


def test_buses_share_the_requirement():
    network = network_with([950])
    network.add("Bus", "B")
    network.add("Line", "Weak", bus0="A", bus1="B", x=0.1, s_nom=10)
    network.add("Generator", "Remote", bus="B", p_nom=100, marginal_cost=10)
    assert priced(network) == [300]
    assert network.buses_t.marginal_price.iloc[0].tolist() == pytest.approx([320, 310])


def test_a_second_call_replaces_the_first_and_caps_come_last():
    network = network_with([950])
    add_reserves(network, RULES)
    assert priced(network, "nyiso") != [900]
    assert priced(network, Market("capped", "Capped", RULES.requirements, cap=500)) == [500]
    assert reserve_prices(network, capped=False).iloc[0, 0] == 900
    assert network.buses_t.marginal_price.iloc[0, 0] == pytest.approx(920)


def test_as_extra_functionality_on_some_snapshots():
    network = network_with(ramp_limit_up=2)
    network.optimize(
        network.snapshots[1:],
        extra_functionality=lambda network, snapshots: add_reserves(network, RULES),
        include_objective_constant=False,
    )
    assert reserve_prices(network)["Spinning"].to_dict() == dict(
        zip(network.snapshots[1:], [300, 0], strict=True)
    )


def test_no_prices_without_a_solved_model_that_has_reserves():
    network = network_with()
    with pytest.raises(InputError, match="Call add_reserves"):
        reserve_prices(network)
    add_reserves(network, RULES)
    with pytest.raises(InputError, match="not solved yet"):
        reserve_prices(network)
    network.optimize(include_objective_constant=False)
    with pytest.raises(InputError, match="builds a new model without them"):
        reserve_prices(network)
    with pytest.raises(InputError, match="infeasible"):
        priced(network_with([2000]))


def test_what_cannot_be_used_is_named():
    network = network_with()
    for arguments, options, said in [
        ((None, "pjm"), {}, "network must be"),
        ((network, "nowhere"), {}, "Unknown market"),
        ((network, Market("e", "Empty")), {}, "no requirement"),
        ((network, "pjm"), {"generators": ["Plnat"]}, "Plnat"),
        ((network, "pjm"), {"generators": []}, "No active generator"),
        ((pypsa.Network(), "pjm"), {}, "No active generator"),
        ((network_with([0]), "pjm", Scenario(requirements="fleet")), {}, "a load above zero"),
    ]:
        with pytest.raises(InputError, match=said):
            add_reserves(*arguments, **options)
    network.periods = [2030, 2040]
    with pytest.raises(InputError, match="investment periods"):
        add_reserves(network, "pjm")


def test_the_manuals_example_prices_a_week():
    """Six units of 400 MW, so NYISO asks for 200, 400 and 800 MW, and is short only at the peaks."""
    network = network_with(1700 + 450 * np.sin(np.arange(168) * np.pi / 12), p_nom=400)
    network.add("Generator", list("BCDEF"), bus="A", p_nom=400, marginal_cost=20)
    manual = (Path(__file__).parents[2] / "docs/models.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"^```py\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    exec(example, {"network": network})
    prices = reserve_prices(network)
    assert prices.index.equals(network.snapshots)
    assert prices["Ten-minute"].iloc[6] - prices["Thirty-minute"].iloc[6] == 750
    assert (prices.iloc[18] == 0).all()
