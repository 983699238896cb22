"""The yearly model against worked values, a brute-force sum, and the IEEE Reliability Test System."""

import csv
from pathlib import Path

import numpy as np
import pytest
from gen_adequacy import ieee_rts
from scipy.stats import binom

import ordc
from ordc import Curve, Market, Requirement, Scenario
from ordc.adequacy.distribution import Distribution
from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.load import Load
from ordc.adequacy.results import yearly_outcomes
from ordc.adequacy.supply import Fleet

WORKED = {
    "ercot": (129.3, 6747, 161.98, 16.85, 0.43, 4417),
    "miso": (62.5, 2793, 66.64, 12.97, 2.32, 4351),
    "spp": (62.5, 1382, 33.03, 9.42, 8.08, 4258),
    "caiso": (35.1, 582, 13.76, 5.11, 27.23, 4175),
    "nyiso": (47.5, 1769, 42.02, 11.01, 4.75, 4327),
    "pjm": (20.5, 803, 18.89, 7.56, 14.15, 4273),
    "isone": (50.3, 2899, 69.36, 13.10, 2.17, 4342),
}
"""Hours priced, M$, $/kW-year, and at break-even the margin in percent, hours of lost load and M$."""
WEATHER = dict(zip(range(-3, 4), (0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006), strict=True))
SUMS = ("hours_priced", "cost_to_load", "peaker_per_kw_year", "loss_of_load_hours", "unserved_mwh")


def shape(name):
    rows = list(csv.DictReader((Path(ordc.__file__).parent / "markets/load_shapes_2022.csv").open()))
    columns = [key for key in rows[0] if key != "rank"] if name == "average" else [name]
    shares = [np.mean([float(row[key]) for key in columns]) for row in rows]
    return np.interp(np.arange(1, 8761), [int(row["rank"]) for row in rows], shares)


def equal_units(capacity_mw, unit_mw, rate):
    count, rest = divmod(round(capacity_mw, 6), unit_mw)
    for running in range(int(count) + 1):
        if (chance := binom.pmf(running, count, 1 - rate)) > 1e-14:
            yield from ((running * unit_mw + rest, chance * (1 - rate)), (running * unit_mw, chance * rate))


def brute_force(curve, hourly_mw, supply, uncertainty, rate, weather=WEATHER):
    """Every hour of every weather year against every level of supply, in the order of `SUMS`."""
    load = np.concatenate([hourly_mw * (1 + z * uncertainty) for z in weather])
    hours = np.repeat(list(weather.values()), len(hourly_mw))
    sums = np.zeros(5)
    for available, chance in supply:
        near = available - load <= curve.end_mw + 1
        reserve = (available - load[near]).round(7)
        price, short = curve(reserve), np.maximum(-reserve, 0)
        parts = [price >= 1, price * (load[near] - short), price * (1 - rate) / 1000, short > 0, short]
        sums += chance * (np.array(parts) @ hours[near])
    return sums


def design(steps, name="mine"):
    return Market(name, name, [Requirement("Reserve", Curve.from_steps(steps))])


def random_design(random):
    mw = np.sort(random.uniform(0, 7000, 6)).repeat(random.integers(1, 3, 6))
    prices = np.sort(random.uniform(0, 6000, len(mw)))[::-1]
    return Market("mine", "Mine", [Requirement("Reserve", Curve.from_points(zip(mw, prices, strict=True)))])


@pytest.mark.parametrize("name", WORKED)
def test_the_worked_values(name):
    found = ordc.outcomes().markets[name]
    hours, cost, earned, margin, lost, cost_there = WORKED[name]
    assert 100 * found.break_even_margin == pytest.approx(margin, abs=0.01)
    assert (found.hours_priced, found.cost_to_load / 1e6, found.peaker_per_kw_year) == pytest.approx(
        (hours, cost, earned), rel=0.003
    )
    assert (found.loss_of_load_hours, found.unserved_mwh) == pytest.approx((1.008, 765.3), rel=1e-4)
    there = (found.break_even_loss_of_load_hours, found.break_even_cost_to_load / 1e6)
    assert there == pytest.approx((lost, cost_there), rel=0.005)


def test_the_mild_and_severe_years_and_the_margin_of_the_standard():
    ercot = ordc.outcomes(markets="ercot").markets["ercot"]
    assert (round(ercot.mild_peaker_per_kw_year), round(ercot.severe_peaker_per_kw_year)) == (17, 457)
    assert ercot.study.standard_margin == pytest.approx(0.1288, abs=1e-4)
    severe = brute_force(
        ercot.curve, 40000 * shape("average"), equal_units(46000, 500, 0.08), 0.03, 0.08, {2: 1}
    )
    assert ercot.severe_cost_to_load == pytest.approx(severe[1])
    served_mwh = 40000 * shape("average").sum() - ercot.unserved_mwh
    assert ercot.household_per_month == pytest.approx(0.9 * ercot.cost_to_load / served_mwh)


@pytest.mark.parametrize("seed", range(8))
def test_random_scenarios_and_designs_equal_a_brute_force_sum(seed, random_scenarios):
    random = np.random.default_rng(seed)
    fixed = {
        "requirements": "test",
        "markets": [random.choice(list(WORKED))],
        "designs": [random_design(random)],
    }
    (scenario,) = random_scenarios(1, seed, unit_mw=random.uniform(400, 2000), **fixed)
    rate, spread = (0 if random.random() < 0.2 else random.uniform(0, high) for high in (0.15, 0.06))
    margin, cost, name = (
        random.uniform(-0.02, 0.25),
        random.uniform(40, 200),
        random.choice(["average", "caiso"]),
    )
    keys = {
        "forced_outage_rate": rate,
        "peak_uncertainty": spread,
        "load_shape": name,
        "new_entry_cost": cost,
    }

    def summed(curve, at):
        supply = equal_units(scenario.load_mw * (1 + at), scenario.unit_mw, rate)
        return brute_force(curve, scenario.load_mw * shape(name), supply, spread, rate)

    for market, found in ordc.outcomes(scenario, reserve_margin=margin, **keys).markets.items():
        curve = scenario.market(market).premium(scenario)
        assert [getattr(found, key) for key in SUMS] == pytest.approx(
            summed(curve, margin), rel=1e-6, abs=1e-6
        )
        if (even := found.break_even_margin) is None:
            assert found.breaks_even == "never" and summed(curve, -0.9)[2] < cost
        else:
            assert summed(curve, even - 0.0005)[2] >= cost >= summed(curve, even + 0.0005)[2]


@pytest.mark.slow
def test_very_many_units_stay_close_to_the_sum_over_every_count():
    found = ordc.outcomes(markets="pjm", unit_mw=1, reserve_margin=0.1, peak_uncertainty=0).markets["pjm"]
    expected = brute_force(
        found.curve, 40000 * shape("average"), equal_units(44000, 1, 0.08), 0, 0.08, {0: 1}
    )
    assert [getattr(found, key) for key in SUMS] == pytest.approx(expected, rel=0.002)


def test_a_curve_of_very_many_steps_stays_close_to_the_full_sum():
    steps = [*((0.4 * (n + 1), 9000 - n) for n in range(8000)), (9000, 20), (5_000_000, 0.5)]
    found = ordc.outcomes(markets=[], designs=[design(steps)], peak_uncertainty=0).markets["mine"]
    expected = brute_force(
        found.curve, 40000 * shape("average"), equal_units(46000, 500, 0.08), 0, 0.08, {0: 1}
    )
    assert [getattr(found, key) for key in SUMS] == pytest.approx(expected, rel=0.001)


def test_a_curve_that_pays_only_at_zero_breaks_even_at_known_hours_of_lost_load():
    found = ordc.outcomes(markets=[], designs=[design([(0.001, 9000)])]).markets["mine"]
    assert found.break_even_loss_of_load_hours == pytest.approx(1000 * 105 / (9000 * 0.92), rel=0.005)


@pytest.mark.parametrize(
    ("steps", "keys", "kind", "words"),
    [
        ([(3000, 5)], {}, "never", "never breaks even under mine"),
        ([(3000, 0)], {}, "never", "never breaks even under mine"),
        ([(10_000_000, 50)], {}, "always", "at any margin under mine"),
        ([(3000, 850)], {"new_entry_cost": 0}, "always", "at any margin under mine"),
    ],
)
def test_a_curve_with_no_break_even_says_so(steps, keys, kind, words):
    result = ordc.outcomes(markets=[], designs=[design(steps)], **keys)
    found = result.markets["mine"]
    assert (found.breaks_even, found.break_even_margin, found.break_even_loss_of_load_hours) == (
        kind,
        None,
        None,
    )
    assert any(words in note for note in result.notes)
    assert np.isnan(result.to_frame()["break_even_margin"][0])
    assert result.figure().data


def test_the_curve_is_not_cut_at_the_axis_and_capacity_is_not_used():
    short_axis, large = ordc.outcomes(capacity_mw=40500), ordc.outcomes(load_mw="80 GW")
    assert short_axis.to_frame().equals(ordc.outcomes().to_frame())
    assert large.markets["pjm"].peak_mw == 80000


def test_at_own_size_each_rule_set_takes_its_operators_peak_and_shape():
    scenario = Scenario(requirements="own", markets=["ercot-2018", "isone"], designs=[design([(3000, 850)])])
    result = ordc.outcomes(scenario)
    assert round(result.markets["ercot-2018"].break_even_margin, 3) == 0.146
    expected = brute_force(
        result.markets["isone"].curve,
        24233 * shape("isone"),
        equal_units(24233 * 1.15, 500, 0.08),
        0.03,
        0.08,
    )
    assert result.markets["isone"].cost_to_load == pytest.approx(expected[1])
    assert result.markets["mine"].peak_mw == 40000
    assert "Stylised" in result.notes[0] and "No operator's load belongs to mine" in result.notes[1]


def hourly(mw):
    return Load(Distribution(np.sort(mw), np.ones(len(mw))), float(max(mw)))


def test_the_ieee_reliability_test_system_of_1979():
    theirs = ieee_rts()
    units = [(g.unit_capacity, 1 - g.unit_availability) for g in theirs.gen_list for _ in range(g.unit_count)]
    fleet = Fleet(*map(tuple, zip(*units, strict=True)))
    result = yearly_outcomes(
        Scenario(), OutcomeKeys(peak_uncertainty=0), "", hourly(theirs.load_profile), fleet
    )
    found = result.markets["pjm"]
    assert (round(found.loss_of_load_hours, 5), round(found.unserved_mwh)) == (9.39418, 1176)
    assert found.loss_of_load_hours == pytest.approx(theirs.lole(), rel=1e-9)
    assert result.reserve_margin == pytest.approx(3405 / 2850 - 1)


@pytest.mark.parametrize("digits", [0, 1, 6])
def test_a_fleet_equals_the_sum_over_every_combination_and_other_margins_scale_the_load(digits):
    random = np.random.default_rng(digits)
    sizes, rates = random.uniform(500, 6000, 7).round(digits), random.uniform(0, 0.15, 7)
    is_up = (np.arange(128)[:, None] >> np.arange(7)) & 1
    supply = list(zip(is_up @ sizes, np.where(is_up, 1 - rates, rates).prod(axis=1), strict=True))
    scenario, keys = Scenario(markets="isone"), OutcomeKeys(reserve_margin=0.15, peak_uncertainty=0)
    found = yearly_outcomes(scenario, keys, fleet=Fleet(tuple(sizes), tuple(rates))).markets["isone"]

    def summed(margin):
        return brute_force(
            found.curve, sizes.sum() / (1 + margin) * shape("average"), supply, 0, 0.08, {0: 1}
        )

    assert [getattr(found, key) for key in SUMS] == pytest.approx(summed(0.15), rel=0.001)
    even = found.break_even_margin
    assert summed(even - 0.0005)[2] >= 105 >= summed(even + 0.0005)[2]


@pytest.mark.parametrize("seed", range(4))
def test_the_corners_of_the_keys_give_finite_results(seed):
    random = np.random.default_rng(seed)
    corners = {
        "load_mw": (1, 9_000_000),
        "unit_mw": (1, 100_000),
        "reserve_margin": (-0.5, 1),
        "forced_outage_rate": (0, 0.5),
        "peak_uncertainty": (0, 0.2),
        "new_entry_cost": (0, 0.001, 10_000),
        "voll": (0, 1_000_000),
        "min_contingency_mw": (0, 10_000_000),
    }
    for _ in range(10):
        keys = {key: float(random.choice(ends)) for key, ends in corners.items()}
        frame = ordc.outcomes(markets="ercot,caiso", **keys).to_frame()
        assert np.isfinite(frame[list(SUMS)]).all(axis=None) and (frame[list(SUMS)] >= 0).all(axis=None), keys


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"reserve_margin": 15}, "Did you mean 15%"),
        ({"forced_outage_rate": 1}, "forced_outage_rate"),
        ({"new_entry_cost": "nan"}, "new_entry_cost"),
        ({"load_shape": "texas"}, "load_shape"),
        ({"reserve_margn": 0.1}, "Did you mean reserve_margin"),
        ({"status_quo": "nowhere"}, "status_quo"),
        ({"load_mw": "much"}, "load_mw"),
    ],
)
def test_bad_keys_are_refused_by_name(keys, words):
    with pytest.raises(ordc.InputError, match=words):
        ordc.outcomes(**keys)


def test_the_status_quo_is_added_and_every_other_row_is_a_difference_from_it():
    frame = (
        ordc.outcomes(markets="ercot", status_quo="PJM", new_entry_cost="$105").to_frame().set_index("market")
    )
    assert list(frame.index) == ["pjm", "ercot"] and frame.loc["ercot", "against"] == "pjm"
    assert frame.loc["ercot", "cost_to_load_change"] / 1e6 == pytest.approx(6747 - 803, abs=1)
    assert np.isnan(frame.loc["pjm", "cost_to_load_change"])
