"""Choosing a back cast's dates, and splitting it into months and years."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ordc import InputError, Scenario
from ordc.backcast import backcast, simulated_week

PJM = Scenario(markets="pjm")


@pytest.fixture
def hourly(history_of):
    """From 2021-12-15 to the end of 2022, with both clock changes."""
    times = pd.date_range("2021-12-15", "2022-12-31 23:00", freq="h", tz="America/Chicago")
    numbers = np.random.default_rng(10).uniform(
        [500, 0, 4e4, 0, 0], [9000, 900, 7e4, 800, 50], (len(times), 5)
    )
    rows = (f"{time},{','.join(map(str, row))}" for time, row in zip(times, numbers.round(1), strict=True))
    return history_of("time,reserve,lambda,load,out of market,rtordpa", *rows)


@pytest.mark.parametrize(
    ("keys", "hours"),
    [
        ({"from_date": "2022-07-04", "to_date": dt.date(2022, 7, 4)}, 24),
        ({"from_date": "2022-11-06", "to_date": "11/06/2022"}, 25),
        ({"to_date": "2021-12-31"}, 17 * 24),
        ({"from_date": "2022-01-01", "skip_months": "2022-12, 2022-2"}, 8760 - 59 * 24),
        ({"skip_months": ["2021-12"]}, 8760),
    ],
)
def test_both_dates_are_included_and_skipped_months_are_not(hourly, keys, hours):
    result = backcast(hourly, PJM, **keys)
    assert len(result.adders("pjm")) == result.history.hours.sum() == hours
    assert f"{hours:,} of 9,168 intervals" in result.notes[1] and not result.warnings


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"from_date": "2022-08-05", "to_date": "2022-08-04"}, "2022-08-05, is after the last day"),
        ({"from_date": "2023-01-01"}, "No interval is left from 2023-01-01: .* from 2022-08-01"),
        ({"skip_months": "2022-08"}, "No interval is left without 2022-08"),
        ({"skip_months": "2022-13"}, r"skip_months\) must be months such as"),
        ({"skip_months": 8}, "must be months such as"),
        ({"to_date": "2022-02-30"}, r"to_date\) must be a date"),
    ],
)
def test_dates_that_cannot_be_used_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        backcast(simulated_week(), **keys)


def test_a_skipped_month_that_is_not_there_is_a_warning():
    assert "no interval in 2021-08" in backcast(simulated_week(), skip_months="2021-08").warnings[0]


@pytest.mark.parametrize("by", ["month", "year"])
def test_periods_sum_to_the_whole(hourly, by):
    whole = backcast(hourly, PJM, skip_months="2022-06", participant_output_mw=10)

    def sums(result):
        hours, figures = result.history.hours.sum(), []
        for case, _ in result.cases():
            for t in case.totals.values():
                figures += [t.mean_adder * hours, t.hours_priced, t.hours_at_top, t.cost_to_load]
                figures += [t.peaker_net_margin, t.whole_peaker_net_margin, t.settlement.net]
        return np.array([hours, result.reliability_adder.cost_to_load, *figures])

    assert sum(sums(part) for part, _ in whole.periods(by).values()) == approx(sums(whole))


def test_only_periods_with_missing_time_are_partial(hourly):
    def partial(history, by, **keys):
        return [name for name, period in backcast(history, PJM, **keys).periods(by).items() if period.partial]

    assert (partial(hourly, "month"), partial(hourly, "year")) == (["2021-12"], ["2021"])
    assert partial(hourly, "year", skip_months="2022-02") == ["2021", "2022"]
    assert partial(hourly[np.arange(len(hourly)) != 500], "month") == ["2021-12", "2022-01"]
    with pytest.raises(InputError, match='"month" or "year"'):
        backcast(hourly).periods("week")


def test_days_and_months_follow_the_history_s_own_zone(history_of):
    central = history_of(
        "time,reserve", "2022-06-30 22:00,100", "2022-06-30 23:00,3e4", "2022-07-01 00:00,3e4"
    )
    history = replace(central, local=central.local + 3600, time_zone="America/New_York")
    months = backcast(history).periods("month")
    assert {name: len(part.history) for name, (part, _) in months.items()} == {"2022-06": 1, "2022-07": 2}
    assert [part.totals["ercot-actual"].assumes_lambda for part, _ in months.values()] == [True, False]
    assert len(backcast(history, to_date="2022-06-30").history) == 1
