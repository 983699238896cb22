"""The comparison of Mehrtash, Hobbs and Ela (2023). `brute_force.py` says where the premiums come from."""

import csv
from pathlib import Path

import numpy as np
import pytest

from ordc import Curve, Market, Requirement, Scenario, Slope, compare
from ordc.analysis import sensitivity
from ordc.markets import SEVEN
from tests import brute_force

CASES = [{}, {"common_first_step": True}, {"common_steps": True}, {"flexiramp": False}]
AREAS = [
    (19.430, 9.006, 4.556, 2.446, 6.793, 3.939, 9.150),
    (19.455, 9.932, 6.206, 4.446, 7.800, 5.589, 10.325),
    (19.430, 10.935, 5.675, 2.720, 7.175, 4.725, 9.250),
    (19.430, 9.001, 4.345, 2.322, 6.793, 3.939, 9.150),
]


@pytest.mark.parametrize("market", SEVEN)
def test_base_case_premiums(market):
    rows = list(csv.DictReader((Path(__file__).parent / "base_case_premiums.csv").read_text().splitlines()))
    premiums = compare().curves[market]([float(row["reserve_mw"]) for row in rows])
    assert premiums == pytest.approx([float(row[market]) for row in rows], abs=0.6)


def test_the_table_of_premiums_is_what_brute_force_gives():
    assert (Path(__file__).parent / "base_case_premiums.csv").read_text().splitlines() == brute_force.table()


def test_every_tenth_of_a_megawatt_matches_brute_force():
    result = compare()
    for market, premiums in brute_force.premiums().items():
        tolerance = 0.5 if market in ("ercot", "miso") else 1e-6  # sloped curves are sampled to $0.50
        assert np.abs(result.curves[market](brute_force.RESERVE) - premiums).max() <= tolerance, market
        assert result.areas[market] == pytest.approx(premiums.sum() * brute_force.SLICE_MW / 1e6, abs=0.001)


@pytest.mark.parametrize(("case", "areas"), list(zip(CASES, AREAS, strict=True)))
def test_areas(case, areas):
    assert compare(Scenario(**case)).areas == pytest.approx(dict(zip(SEVEN, areas, strict=True)), abs=0.003)


@pytest.mark.parametrize(
    ("reading", "indices"),
    [
        ({}, (3.965, 3.540, 3.983, 4.005)),
        ({"regulation_nested": False}, (3.965, 3.505, 4.081, 4.005)),
        ({"miso_short_term_nested": False}, (3.919, 3.499, 4.007, 3.959)),
        ({"ercot_horizon": "hour"}, (4.209, 3.784, 4.227, 4.249)),
    ],
)
def test_similarity_index(reading, indices):
    computed = [compare(Scenario(**reading, **case)).similarity_index for case in CASES]
    assert computed == pytest.approx(indices, abs=0.002)


def test_case_2_with_ercot_stepped_too():
    assert compare(Scenario(common_steps=True, step_sloped=True)).similarity_index == pytest.approx(
        4.694, abs=0.002
    )


def test_spp_flexiramp_priced_among_its_contingency_steps():
    curve = compare(Scenario(spp_flexiramp_price=900)).curves["spp"]
    assert curve([3000, 3500, 3900, 4300, 4700]) == pytest.approx([1100, 900, 750, 550, 275])


def test_the_higher_price_holds_on_a_breakpoint():
    assert compare().curves["pjm"]([3000, 3000.001, 3190, 3190.001]).tolist() == [850, 300, 300, 0]


def test_the_cases_rank_as_in_the_paper_and_show_its_indices():
    table = sensitivity.cases_table(Scenario())
    rows = [dict(zip((column.key for column in table.columns), row, strict=True)) for row in table.rows[1:]]
    assert [(row["case"][:6], row["rank"], row["published"]) for row in rows] == [
        ("Case 1", 1, 3.862),
        ("Case 2", 2, 4.143),
        ("Case 3", 3, 4.253),
    ]
    assert [row["difference"] for row in rows] == pytest.approx([-0.322, -0.160, -0.248], abs=0.002)


@pytest.mark.parametrize("change", [{"voll": 9000}, {"markets": "ercot,pjm"}, {"load_mw": 39000}])
def test_the_published_indices_are_not_shown_for_other_assumptions(change):
    assert "published" not in [column.key for column in sensitivity.cases_table(Scenario(**change)).columns]


def test_a_sweep_passes_through_the_present_value():
    swept = sensitivity.sweep(Scenario(voll=9000), "voll")
    at = swept.values.index(9000)
    # Above the energy cost, ERCOT's area is in proportion to VOLL less that cost.
    assert swept.areas["ercot"][at] == pytest.approx(19.430 * 8950 / 4950, abs=0.006)
    assert swept.areas["pjm"] == pytest.approx([3.939] * len(swept.values), abs=0.001)
    assert (swept.values[0], swept.values[-1]) == (0, 20000)


def test_voll_is_the_number_that_moves_the_index_most():
    key, _, now, raised, index, change = sensitivity.nudges(Scenario()).rows[0]
    areas = [19.430 * 5450 / 4950, *AREAS[0][1:]]
    expected = sum(abs(area - sum(areas) / 7) for area in areas) / 7
    assert (key, now, raised) == ("voll", 5000, 5500)
    assert (index, change) == pytest.approx((expected, expected - 3.965), abs=0.003)


@pytest.mark.parametrize("key", ["voll", "outage_rate", "energy_cost", "capacity_mw"])
def test_a_sweep_of_a_design_equals_comparing_it_afresh(key):
    ramp = Requirement("Ramp", Curve.from_steps([(900, 70)]), flexiramp=True)
    mine = Market(
        "mine", "Mine", [Requirement("All", slope=Slope(4000, less_energy_cost=True)), ramp], cap=3000
    )
    system = Scenario(markets="pjm", designs=[mine], common_first_step=True)
    swept = sensitivity.sweep(system, key)
    assert swept.areas["mine"] == [compare(system.replace(**{key: x})).areas["mine"] for x in swept.values]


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


def test_a_single_market_is_its_own_average():
    result = compare(Scenario(markets="pjm"))
    assert (result.similarity_index, result.shape_distance, result.average) == (0, 0, result.curves["pjm"])


def test_a_requirement_past_the_axis_is_cut_with_a_notice():
    result = compare(Scenario(markets="isone,pjm", capacity_mw=44000))
    assert result.areas["isone"] == pytest.approx(9.150 - (500 * 1000 + 100 * 250) / 1e6)
    assert "4,000 MW" in result.notices[0] and result.notices[0].endswith("of ISO-NE.")


def test_the_frame_and_the_figure_hold_the_curves():
    result = compare(Scenario(markets="pjm"))
    frame = result.to_frame()
    assert list(frame.columns) == ["market", "reserve_mw", "premium"]
    assert frame.reserve_mw.tolist() == [0, 1500, 1500, 1690, 1690, 3000, 3000, 3190, 3190, 10000]
    (trace,) = result.figure().data
    assert (trace.name, list(trace.y)) == ("PJM", [1700, 1700, 1150, 1150, 850, 850, 300, 300, 0, 0])
