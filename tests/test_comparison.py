"""The comparison of Mehrtash, Hobbs and Ela (2023), against a separate brute-force calculation of it."""

import csv
from pathlib import Path

import pytest

from ordc import Curve, Market, Requirement, Scenario, Slope, compare
from ordc.analysis import sensitivity
from ordc.markets import SEVEN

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


@pytest.mark.parametrize(("case", "areas"), list(zip(CASES, AREAS, strict=True)))
def test_areas(case, areas):
    assert compare(Scenario(**case)).areas == pytest.approx(dict(zip(SEVEN, areas, strict=True)), abs=0.003)


@pytest.mark.parametrize(
    ("horizon", "indices"),
    [("blended", (3.965, 3.540, 3.983, 4.005)), ("hour", (4.209, 3.784, 4.227, 4.249))],
)
def test_similarity_index(horizon, indices):
    computed = [compare(Scenario(ercot_horizon=horizon, **case)).similarity_index for case in CASES]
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
