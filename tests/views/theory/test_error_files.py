"""Tables of forecast errors. The files in tests/cases have publishers' headers over made-up rows."""

import pickle
import statistics
from pathlib import Path

import pytest

from ordc.backcast.reading.forecasts import ErrorKeys
from ordc.io.question import Question
from ordc.views.theory.forecast_error_file import read_errors

CASES = Path(__file__).parents[2] / "cases"


def errors_in(source, **keys):
    error = read_errors(source, keys=ErrorKeys(**keys)).error
    return [mw for mw, count in zip(error.points_mw, error.weights, strict=True) for _ in range(int(count))]


def question(source, **keys):
    with pytest.raises(Question) as caught:
        errors_in(source, **keys)
    return caught.value


def test_a_lone_column_keeps_its_unit():
    path = CASES / "errors-lone-column-gw.csv"
    assert errors_in(path) == errors_in(path.read_text()) == [-1200, -400, 400, 1200]


@pytest.mark.parametrize(
    "header", ["Error, GW", "Miss (GW)", "Error (actual - forecast; GW)", '"Error, in GW"']
)
def test_any_title_over_a_lone_column_gives_its_unit(header):
    assert errors_in(f"{header}\n1.2\n-0.4\n".encode()) == [-400, 1200]


def test_small_errors_with_no_unit_get_a_warning():
    assert "If the numbers are GW" in read_errors("error\n1.2\n-0.4").warnings[0]
    assert not read_errors("error (MW)\n1.2\n-0.4").warnings


def test_a_total_is_dropped_and_named():
    assert errors_in(CASES / "errors-total-row.csv") == [-50, 100, 300, 450]
    assert 'Left out as totals: "Total (row 6)".' in read_errors(CASES / "errors-total-row.csv").notes


def test_a_last_row_that_adds_up_the_others_gets_a_warning():
    assert "row 6 is the sum" in read_errors("error\n100\n300\n-50\n450\n800").warnings[0]


@pytest.mark.parametrize("name", ["errors-with-a-blank.csv", "errors-forecast-and-actual.csv"])
def test_one_unreadable_row_is_left_out_and_named(name):
    errors = errors_in(CASES / name)
    assert len(errors) == 11
    assert (statistics.mean(errors), statistics.stdev(errors)) == pytest.approx((70.91, 581.45), abs=0.005)
    (warning,) = read_errors(CASES / name).warnings
    assert f"Left out 1 unreadable row. {name}, row 4" in warning


@pytest.mark.parametrize(
    ("text", "header"),
    [
        ("hour,zone,error\n1,N,100\n1,S,-200\n2,N,300\n2,S,-400\nTotal,,-200", "zone"),
        ("Region,error\nN,100\nN,300\nS,-200\nS,-400", "Region"),
        ("hour,Model,error\n1,N,100\n1,S,-200\n2,N,300\n2,S,-400", "Model"),
    ],
)
def test_several_series_are_asked_about(text, header):
    assert list(question(text).choices) == [f"{header}=N", f"{header}=S", "all"]
    assert errors_in(text, error_rows=f"{header}=S") == [-400, -200]
    assert errors_in(text, error_rows="all") == [-400, -200, 100, 300]


def test_several_actuals_are_asked_about_and_the_question_survives_pickling():
    text = "date_time,raw demand (MW),cleaned demand (MW),forecast demand (MW)\n2019-08-12,90,100,70"
    asked = pickle.loads(pickle.dumps(question(text)))
    assert (asked.keys, asked.found) == (("column_actual",), {"forecast": "forecast demand (MW)"})
    assert '--set "column_actual=raw demand (MW)"' in str(asked) and len(asked.headers) == 4
    assert errors_in(text, column_actual="cleaned demand (MW)") == [30]


@pytest.mark.parametrize(
    ("text", "keys", "expected"),
    [
        ("Forecast (GW),Actual (GW)\n50,50.3", {}, 300),
        ("Wind forecast,Wind actual\n500,200", {}, 300),
        ("Wind forecast,Wind actual\n500,200", {"error_of": "load"}, -300),
        ("Net load forecast,Actual load less wind\n500,200", {}, -300),
        ("ForecastTime,LoadForecast,Load\n2020-01-01,500,800", {}, 300),
        ("forecast,actual,net load error,abs error,error (%)\n1,2,300,4,5", {}, 300),
        ("forecast,actual,error\n100,400,7", {"column_actual": "actual"}, 300),
        ("a,b\n100,400", {"column_forecast": "a", "column_actual": "b"}, 300),
        ("a,b\n100,300", {"column_error": "b"}, 300),
        ("hour,Error (forecast - actual)\n1,-300", {}, 300),
        ("hour,Wind forecast minus actual\n1,300", {}, 300),
        ("hour,error\n1,300\nMean,300\nStd dev,0\nMax,300\nCount,1", {}, 300),
    ],
)
def test_a_positive_error_uses_up_reserve(text, keys, expected):
    assert errors_in(text, **keys) == [expected]


@pytest.mark.parametrize("text", ["error\n100\n-9999", "forecast,actual\n5000,5100\n0,5200"])
def test_a_number_that_may_mark_a_missing_value_gets_a_warning(text):
    assert "stands for a missing value" in read_errors(text).warnings[0]


def test_a_lone_column_of_load_is_no_error():
    assert 'no column is headed "error"' in question("Load (MW)\n50000\n51000").problem


def test_unknown_columns_can_be_picked():
    asked = question("a,b\n100,400")
    assert (asked.keys[0], asked.headers) == ("column_error", ("a", "b"))


def test_times_are_not_ignored_without_a_word():
    def says_so(text):
        return any("times are not used" in note for note in read_errors(text).notes)

    assert says_so("time,error\n2024-01-01 01:00,100\n2024-01-01 02:00,-50") and not says_so(
        "error\n100\n-50"
    )
