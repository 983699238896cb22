"""`ordc errors`, against pandas and against EIA-930."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ordc import Scenario
from ordc.curves.seasons import GROUPS
from ordc.designs import open_design

TIMES = pd.date_range("2021-01-01", "2021-12-31 23:00", freq="h", tz="UTC")
FORECAST, ACTUAL = np.random.default_rng(1).normal(40_000, 1000, (2, len(TIMES))).round()
SEASON_OF = dict(zip([12, *range(1, 12)], np.repeat(["winter", "spring", "summer", "fall"], 3), strict=True))
BLOCK_OF = dict(zip([23, 24, *range(1, 23)], np.repeat([block for _, block in GROUPS[:6]], 4), strict=True))
UTC_ENDS = ("--set", "time_zone=utc", "--set", "time_marks=end")


def by_pandas(errors, starts):
    groups = pd.Series(errors).groupby([starts.month.map(SEASON_OF), (starts.hour + 1).map(BLOCK_OF)])
    return groups.agg(["count", "mean", "std"]).loc[list(GROUPS)].to_numpy()


@pytest.fixture
def errors(ordc_command, tmp_path):
    def run(columns, *flags):
        pd.DataFrame(columns).to_csv(tmp_path / "history.csv", index=False)
        return ordc_command("errors", tmp_path / "history.csv", "--format", "csv", *flags)

    return run


def figures(run):
    assert run.out.startswith("season,hours_ending,count,mean_mw,sd_mw"), run.err
    table = pd.read_csv(io.StringIO(run.out), index_col=[0, 1])
    assert tuple(table.index) == GROUPS
    return table.to_numpy()


@pytest.mark.parametrize(
    ("times", "flags", "zone"),
    [
        (TIMES, (), "America/Chicago"),
        (TIMES, ("--set", "time_zone=pacific"), "America/Los_Angeles"),
        (TIMES.tz_convert("America/New_York"), (), "America/New_York"),
        (TIMES.tz_convert("America/Chicago").tz_localize(None), (), "America/Chicago"),
        (TIMES.tz_localize(None) + pd.Timedelta("1h"), UTC_ENDS, "America/Chicago"),
        (
            TIMES.tz_localize(None) + pd.Timedelta("1h"),
            (*UTC_ENDS, "--set", "local_zone=Europe/Paris"),
            "Europe/Paris",
        ),
    ],
)
def test_errors_are_grouped_in_local_time(errors, times, flags, zone):
    run = errors({"time": times, "forecast": FORECAST, "actual": ACTUAL}, *flags)
    assert figures(run) == approx(by_pandas(ACTUAL - FORECAST, TIMES.tz_convert(zone)), abs=0.001)
    assert '"actual" less "forecast"' in run.err and "Day-ahead errors are larger" in run.err


def test_the_sign_turns_for_wind_and_the_result_says_so(errors):
    run = errors({"time": TIMES, "Wind forecast": FORECAST, "Wind actual": ACTUAL})
    assert figures(run) == approx(
        by_pandas(FORECAST - ACTUAL, TIMES.tz_convert("America/Chicago")), abs=0.001
    )
    assert '"Wind forecast" less "Wind actual"' in run.err


def test_it_asks_which_of_several_forecasts(errors):
    columns = {"time": TIMES, "DA forecast": FORECAST, "HA forecast": ACTUAL - 5, "actual": ACTUAL}
    assert (errors(columns).code, "column_forecast" in errors(columns).err) == (2, True)
    assert figures(errors(columns, "--set", "column_forecast=HA forecast"))[:, 1:].tolist() == [[5, 0]] * 24


def test_a_group_with_too_few_rows_takes_the_pooled_figures(errors):
    times, error = TIMES.tz_convert("America/Chicago")[6 : 6 + 24 * 62], (ACTUAL - FORECAST)[: 24 * 62]
    run = errors({"time": times, "error": error})  # three days of spring
    found = figures(run)
    assert found[6:, 0].tolist() == [12] * 6 + [0] * 12
    assert found[6:, 1:] == approx(np.tile([error.mean(), error.std(ddof=1)], (18, 1)), abs=0.001)
    assert len(set(found[:6, 2])) == 6 and "Warning: Too few rows (under 30) in 18 of the 24" in run.err


@pytest.mark.parametrize(
    ("error", "flags", "message"),
    [([1], (), "at least two"), ([1, 9e6], (), "must be within"), ([1, 2], ("-o", "x.txt"), "must end in")],
)
def test_what_cannot_be_used_is_refused_in_one_line(errors, error, flags, message):
    run = errors({"time": TIMES[: len(error)], "error": error}, *flags)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1) and message in run.err


def test_a_placeholder_among_the_errors_is_named(errors):
    error = np.where(TIMES == "2021-05-01 12:00Z", -99_999, ACTUAL - FORECAST)
    assert "99,999 MW at 2021-05-01 12:00" in errors({"time": TIMES, "error": error}).err


def test_the_design_is_ercots_formula_on_the_table_and_so_is_its_csv(errors, tmp_path):
    columns = {"time": TIMES, "error": ACTUAL - FORECAST}
    run = errors(
        columns, "-o", tmp_path / "mine.toml", "--set", "voll=9000", "--set", "min_contingency_mw=2000"
    )
    slope = open_design(tmp_path / "mine.toml").requirements[0].slope
    assert (slope.value(Scenario()), slope.minimum_mw, slope.horizon, slope.shift) == (
        8950,
        2000,
        "blended",
        0,
    )
    assert np.array(slope.by_season.pairs).tolist() == figures(run)[:, 1:].tolist()
    errors(columns, "-o", tmp_path / "table.csv")
    assert open_design(tmp_path / "table.csv").requirements[0].slope.by_season.pairs == slope.by_season.pairs


def test_writing_a_design_names_the_keys_that_it_took_and_left(errors, tmp_path):
    keys = ("--set", "voll=9000", "--set", "ercot_offer_cap=2000")
    run = errors({"time": TIMES, "error": ACTUAL - FORECAST}, "-o", tmp_path / "mine.toml", *keys)
    assert "VOLL of $9,000/MWh (voll) and a minimum level of 3,000 MW" in run.err
    assert "not saved in the design: ERCOT's offer cap $2,000/MWh." in run.err


def test_eia_930_gives_ercots_load_errors(ordc_command, ercot_data):
    file, actual = ercot_data / "eia930_erco_2015-2020.csv", "column_actual=cleaned demand (MW)"
    found = json.loads(ordc_command("errors", file, *UTC_ENDS, "--set", actual, "--format", "json").out)
    rows = {(g["season"], g["hours_ending"]): (g["count"], g["mean_mw"], g["sd_mw"]) for g in found["groups"]}
    assert rows["fall", "3-6"] == approx((1812, 209.0, 861.3), abs=0.05)
    assert rows["spring", "3-6"] == approx((1835, 33.7, 929.2), abs=0.05)
    assert rows["summer", "15-18"] == approx((1832, -656.8, 2081.8), abs=0.05)
