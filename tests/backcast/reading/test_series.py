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


@pytest.mark.parametrize("header", ["Load", "ERCOT demand (MW)", "MW"])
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
