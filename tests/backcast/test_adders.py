"""ERCOT's adders and the totals, against ERCOT's published values and sums worked by hand."""

from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from ordc import Curve, InputError, Market, Requirement, Scenario
from ordc.backcast import backcast, read_history, simulated_week

ACTUAL = "ercot-actual"
STEPS = Market("steps", "Steps", (Requirement("R", Curve.from_steps([(1000, 900), (2000, 100)])),))
ONLY_STEPS = Scenario(markets=(), designs=[STEPS])


def by_formula(online, offline, value, x, mean, sd):
    """ERCOT (2013), section 6.1, with the standard library's normal distribution."""

    def chance(reserve, error):
        return 1 if reserve <= x else 1 - error.cdf(reserve - x)

    second_half = value / 2 * chance(online + offline, NormalDist(mean, sd))
    return second_half + value / 2 * chance(online, NormalDist(mean / 2, 0.707 * sd)), second_half


def both(result, market=ACTUAL):
    return result.adders(market)[0], result.adders(market, offline=True)[0]


# ERCOT's figures for 2014-06-01, as transcribed in github.com/kvkenyon/tinyercot: one dispatch interval of
# report NP6-323-CD, and three look-ahead intervals of NP6-325-CD. The last two are its published adders.
@pytest.mark.parametrize(
    ("time_header", "time", "system_lambda", "online_mw", "offline_mw", "published"),
    [
        ("SCEDTimestamp", "00:01:06", 31.3914, 7345.24, 2810.61, (0.0033, 0.0005)),
        ("IntervalEnding", "00:15:00", 33.8459, 6762.25, 1987.92, (0.0882, 0.0503)),
        ("IntervalEnding", "00:20:00", 32.0338, 6950.97, 2294.82, (0.0278, 0.0110)),
        ("IntervalEnding", "00:25:00", 31.4318, 7182.94, 2294.82, (0.0111, 0.0052)),
    ],
)
def test_published_adders_of_june_2014_to_four_decimals(
    history_of, time_header, time, system_lambda, online_mw, offline_mw, published
):
    history = history_of(
        f"{time_header},SystemLambda,RTOLCAP,RTOFFCAP",
        f"06/01/2014 {time},{system_lambda},{online_mw},{offline_mw}",
    )
    assert both(backcast(history)) == approx(published, abs=0.00005)


def test_winter_storm_uri_against_a_separate_calculation(ercot_data):
    result = backcast(read_history(ercot_data / "uri_2021_interval_reserve.csv"))
    actual = result.totals[ACTUAL]
    assert (len(result.history), actual.hours_at_top * 12) == (3456, approx(121))
    assert (actual.mean_adder, actual.mean_offline_adder) == approx((714.44, 410.38), abs=0.005)
    expected = {"miso": 297.5, "spp": 145.3, "caiso": 68.9}
    expected |= {"nyiso": 185.1, "pjm": 93.2, "isone": 300.1}
    assert {name: result.totals[name].mean_adder for name in expected} == approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("time", "voll", "x", "mean", "sd"),
    [
        ("2014-06-01 01:59", 9000, 2000, 374.88, 1503.97),  # the hour ending 2
        ("2014-06-01 02:00", 9000, 2000, 1044.81, 1252.25),  # the hour ending 3
        ("2016-08-31 21:55", 9000, 2000, -730.33, 1331.49),
        ("2016-12-01 22:00", 9000, 2000, 185.14, 1217.89),
        ("2018-11-30 15:00", 9000, 2000, -422.21, 1246.49),
        ("2018-12-01 00:00", 9000, 2000, 308.2, 1213.8),
        ("2021-03-03 23:55", 9000, 2000, 861.6, 1207.5),
        ("2021-03-04 00:00", 2000, 2000, 861.6, 1207.5),
        ("2022-01-01 05:59Z", 2000, 2000, 893.1, 1270.4),  # still 2021 in Texas
        ("2022-01-01 00:00", 5000, 3000, 893.1, 1270.4),
        ("2025-04-01 00:00", 5000, 3000, 879.3, 1304.6),  # a season without a row
    ],
)
def test_each_date_has_its_own_rules(history_of, time, voll, x, mean, sd):
    result = backcast(history_of("time,online,offline,lambda", f"{time},3500,700,120"))
    assert both(result) == approx(by_formula(3500, 700, voll - 120, x, mean, sd))


def test_the_floors_start_in_november_2023(history_of):
    rows = [
        "2023-10-31 23:55,6500",
        "2023-11-01 00:00,6500",
        "2023-11-01 00:05,7000",
        "2023-11-01 00:10,7001",
    ]
    history = history_of("time,online,offline", *(f"{row},9000" for row in rows))
    assert backcast(history).adders(ACTUAL) == approx([0, 20, 10, 0], abs=1)
    assert backcast(history, actual_floors=False).adders(ACTUAL).max() < 1


def test_the_adder_never_lifts_the_price_past_voll(history_of):
    history = history_of("time,online,lambda", "2024-01-01 00:00,3000,4000", "2024-01-01 00:05,10,5001")
    assert backcast(history).adders(ACTUAL).tolist() == [1000, 0]


def test_outside_its_dates_the_adder_is_zero_and_says_so(history_of):
    history = history_of("time,online", "2014-05-31 23:55,100", "2025-12-05 00:00,100")
    assert backcast(history).adders(ACTUAL).tolist() == [0, 0]
    assert "zero in 2 intervals" in backcast(history).warnings[-1]
    assert backcast(history, actual_date="6/1/2022").adders(ACTUAL).tolist() == [4950, 4950]


def test_every_parameter_can_be_changed(history_of):
    history = history_of("time,online,offline", "2022-07-01 12:00,4000,500")
    keys = {"actual_voll": 7000, "actual_minimum_mw": 2300, "actual_shift": 0.25}
    expected = by_formula(4000, 500, 6900, 2300, 100 + 250, 1000)
    system = Scenario(energy_cost=100)
    assert both(backcast(history, system, actual_mean_mw=100, actual_sd_mw=1000, **keys)) == approx(expected)
    own = "From date;Mean;SD\n2023-01-01;0;1\n2022-06-15;100;1000"
    assert both(backcast(history, system, actual_errors=own, **keys)) == approx(expected)
    with pytest.raises(InputError, match="row 2: the deviation is below zero"):
        both(backcast(history, actual_errors="date,mean,sd\n2022-01-01,0,-1"))


def test_b_plus_runs_straight_between_its_breakpoints(history_of):
    levels = (1750, 3300, 4800, 4050, 8001)
    rows = (f"2011-02-02 07:{5 * n:02},{mw},0,1000" for n, mw in enumerate(levels))
    adders = backcast(history_of("time,online,offline,lambda", *rows), b_plus=True).adders("ercot-b-plus")
    low, high = (by_formula(mw, 0, 6000, 1750, 136.32, 1434.64)[0] for mw in (3300, 4800))
    assert adders == approx([6000, low, high, (low + high) / 2, 0])


@pytest.mark.parametrize(("month", "season"), [(1, "winter"), (4, "spring"), (7, "summer"), (10, "fall")])
def test_b_plus_agrees_with_the_drawn_curve_of_each_distribution(history_of, month, season):
    blocks = {23: "23-2", 2: "3-6", 9: "7-10", 10: "11-14", 17: "15-18", 21: "19-22"}
    for hour, block in blocks.items():
        system = Scenario(markets="ercot-2013", ercot_2013_season=season, ercot_2013_hours=block)
        result = backcast(history_of("time,reserve", f"2012-{month}-15 {hour}:30,2750"), system, b_plus=True)
        assert result.adders("ercot-b-plus") == approx(result.adders("ercot-2013"))


def test_the_grid_and_the_higher_offer_cap_by_hand(history_of):
    history = history_of("time,online,lambda", "2011-08-03 15:00,1000,3001", "2011-08-03 15:30,9000,2999")
    margins = {
        (row.voll, row.minimum_mw): row.totals.peaker_net_margin for row in backcast(history).b_plus_grid
    }
    # Half an hour at VOLL less 3,001, whether for want of reserve or for standing at the cap.
    assert margins == approx({(v, x): (v - 3001) / 2 for v in (5000, 7000, 9000) for x in (1375, 1750, None)})
    lower_cap = backcast(history, old_offer_cap=2500).b_plus_grid[2]
    assert lower_cap.totals.peaker_net_margin == approx((1999 + 2001) / 2)


@pytest.fixture
def three_intervals(history_of):
    """15, 30 and 15 minutes, at premiums of 900, 100 and 0."""
    return history_of(
        "time,online,offline,lambda,load",
        "2022-07-01 12:00,600,400,200,50000",
        "2022-07-01 12:15,1500,500,30,40000",
        "2022-07-01 12:45,5000,0,90,30000",
    )


def test_totals_by_hand(three_intervals):
    totals = backcast(three_intervals, ONLY_STEPS, peaker_cost=80).totals["steps"]
    assert totals.mean_adder == approx(900 / 4 + 100 / 2)
    assert totals.cost_to_load == approx(900 * 12_500 + 100 * 20_000)
    assert totals.energy_weighted_adder == approx(13_250_000 / 40_000)
    assert (totals.hours_priced, totals.hours_at_top, totals.highest_adder) == (0.75, 0.25, 900)
    # Already running, it gains all 900; then it starts, and gains only 30 + 100 - 80.
    assert totals.peaker_net_margin == approx(900 / 4 + 50 / 2)
    assert totals.settlement is None


def test_settlement_by_hand_with_ercots_signs(history_of):
    history = history_of(
        "time,online,offline,lambda,Participant online (MW)",
        "2022-07-01 12:00,2000,500,1000,20",  # both reserves at or below X: 4,000 online and 2,000 offline
        "2022-07-01 12:15,2000,90000,3000,",  # only the online one is: 1,000 and 0
    )
    result = backcast(
        history,
        participant_online_obligation_mw=50,
        participant_online_mw=60,
        participant_offline_obligation_mw=10,
        participant_offline_mw=40,
        participant_output_mw=100,
    )
    money = result.totals[ACTUAL].settlement
    assert money.online_imbalance == approx(4000 * 30 / 4 - 1000 * 10 / 4)  # short is charged, long is paid
    assert money.offline_imbalance == approx(-2000 * 30 / 4)
    assert money.energy == approx(-(4000 + 1000) * 100 / 4)
    assert (money.imbalance, money.net) == approx((12_500, -112_500))


def test_the_error_against_published_adders_by_hand(history_of):
    rows = ("2022-07-01 12:00,10,4940", "2022-07-01 12:05,10,4980", "2022-07-01 12:10,10,")
    error = backcast(history_of("time,RTOLCAP,RTORPA", *rows)).errors["online"]
    assert (error.intervals, error.mean, error.mean_absolute, error.largest) == (2, -10, 20, -30)


def test_what_the_file_lacks_is_said(history_of):
    result = backcast(history_of("time,reserve", "2022-07-01 12:00,10"), Scenario(energy_cost=70))
    assert result.totals[ACTUAL].mean_adder == 4930
    assert result.totals[ACTUAL].cost_to_load is None
    assert all(words in " ".join(result.notes) for words in ("$70/MWh", "time-weighted only", "held fixed"))


def test_curves_are_not_cut_at_the_test_systems_axis(history_of):
    result = backcast(history_of("time,reserve", "2022-07-01 12:00,4000"), Scenario(capacity_mw=41000))
    assert result.totals["isone"].mean_adder == 1000


@pytest.mark.parametrize("seed", range(5))
def test_adders_are_ordered_and_fall_with_reserve(history_of, seed):
    rng = np.random.default_rng(seed)
    day = np.datetime64("2014-06-01T12:00:00") + np.timedelta64(rng.integers(4100), "D")
    reserves = np.sort(rng.uniform(-100, 9000, 200))
    rows = (f"{day + n},{mw},{mw / 4 + 25}" for n, mw in enumerate(reserves))
    result = backcast(history_of("time,online,offline", *rows), b_plus=True)
    for name in result.markets:
        online, offline = result.adders(name), result.adders(name, offline=True)
        assert (np.diff(online) <= 1e-9).all() and (online >= offline).all() and (offline >= 0).all()


def test_the_simulated_week_is_scarce_labelled_and_adds_up():
    result = backcast(simulated_week())
    frame = result.to_frame()
    assert result.history.account.simulated and frame["hours"].sum() == approx(168)
    assert str(frame.index[0]) == "2022-08-01 00:00:00-05:00"
    for name, totals in result.totals.items():
        assert totals.mean_adder == approx(frame[f"{name}_adder"].mean())
        assert 1 < totals.hours_priced < 40
