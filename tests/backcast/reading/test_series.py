"""Histories of load and of forecast errors go through the reader of reserve histories."""

import pytest

from ordc.backcast.reading.forecasts import ErrorKeys
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.series import read_error_history, read_load
from ordc.io.question import Question

EIA_930 = """date_time,raw demand (MW),category,cleaned demand (MW),forecast demand (MW)
2019-08-12 08:00:00,500,OKAY,510,480
2019-08-12 09:00:00,600,OKAY,610,MISSING
2019-08-12 10:00:00,700,OKAY,710,750
"""


@pytest.mark.parametrize("header", ["Load", "ERCOT demand (MW)", "MW", "PJME_MW"])
def test_the_only_column_of_load_is_found(header):
    series = read_load(
        [("l.csv", f"time,{header}\n2019-08-12 08:00,500\n2019-08-12 09:00,600")], ReadingKeys()
    )
    assert (series.values["load"].tolist(), series.hours.tolist()) == ([500, 600], [1, 1])


def test_several_columns_of_load_are_asked_about():
    with pytest.raises(Question, match=r'any of "raw demand .MW.", "cleaned demand .MW."\. ') as caught:
        read_load([("l.csv", EIA_930)], ReadingKeys())
    assert caught.value.keys == ("column_load",)
    series = read_load([("l.csv", EIA_930)], ReadingKeys(column_load="cleaned demand (MW)"))
    assert series.values["load"].tolist() == [510, 610, 710]


def test_errors_are_actual_less_forecast_and_a_missing_one_is_a_gap():
    keys = ErrorKeys(column_actual="cleaned demand (MW)")
    series = read_error_history([("l.csv", EIA_930)], ReadingKeys(time_zone="utc", time_marks="end"), keys)
    assert series.values["error"].tolist() == [30, -40]
    assert (series.utc % 86400 / 3600).tolist() == [7, 9]
    assert series.account.unreadable_rows == 1
    assert '"cleaned demand (MW)" less "forecast demand (MW)"' in series.account.notes[-1]


def errors_in(header, *rows):
    text = "\n".join([f"time,{header}", *(f"2023-08-01 0{hour}:00,{row}" for hour, row in enumerate(rows))])
    return read_error_history([("e.csv", text)], ReadingKeys(), ErrorKeys())


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("forecast,actual,error", ["900,1000,-100", "1050,1000,50"]),
        ("forecast,actual,Forecast error", ["900,1000,10", "1050,1000,-5"]),  # in percent
        ("Error (F-A)", ["-100", "50"]),
    ],
)
def test_errors_are_actual_less_forecast_whatever_the_file_calls_an_error(header, rows):
    assert errors_in(header, *rows).values["error"].tolist() == [100, -50]


def test_a_forecast_in_other_units_than_its_actual_is_doubted():
    assert "differ more than twofold" in " ".join(
        errors_in("forecast,actual", "40,40100", "41,40900").account.warnings
    )
