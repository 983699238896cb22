"""Layouts, times and bad rows."""

import datetime as dt
import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from pytest import approx

from ordc import InputError
from ordc.backcast import read_history
from ordc.backcast.reading import rows as reading

HEADER = "time,reserve"


def starts(history, clock="local"):
    return [text[:16] for text in getattr(history, clock).astype("datetime64[s]").astype(str)]


def minutes(history):
    return (history.hours * 60).round(6).tolist()


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2021-02-15 13:05",
            "2021-02-15T13:05:00.000",
            "2021/2/15 13:05",
            "20210215T130500",
            "202102151305",
        ),
        *("02/15/2021 13:05:00", "2/15/21 1:05 PM", "2/15/2021, 1:05:00\u202fp.m.", "02-15-2021 13:05"),
        *("15/02/2021 13:05", "15.02.2021 13:05", "15-Feb-21 13:05", "Monday, February 15, 2021 1:05 pm"),
        *(
            "2021-02-15T19:05:00Z",
            "2021-02-15 13:05:00-06:00",
            "2021-02-16 00:35+0530",
            "2021-02-15 14:05 EST",
        ),
        *("2021-02-15 19:05 UTC", "44242.5451389", "44242,5451389", "1613415900", "1613415900000"),
    ],
)
def test_spellings_of_one_instant(history_of, text):
    history = history_of("time;reserve", f"{text};1")
    assert (starts(history, "central"), starts(history, "utc")) == (
        ["2021-02-15T13:05"],
        ["2021-02-15T19:05"],
    )


@pytest.mark.parametrize(
    "text",
    ["2021-02-29 00:00", "2021-02-15 24:05", "2021-02-15 13:05 PM", "13/13/2021", "12:00", "7", "soon"],
)
def test_impossible_times_are_refused(history_of, text):
    with pytest.raises(InputError, match=f'row 2: time "{text}" is not a date and time'):
        history_of(HEADER, f"{text},1")


def test_an_ambiguous_date_says_which_reading_was_used(history_of):
    history = history_of(HEADER, "02/03/2021 00:00,900")
    assert starts(history) == ["2021-02-03T00:00"] and "read month first" in history.account.warnings[0]
    other = history_of(HEADER, "02/03/2021 00:00,900", date_order="day-first")
    assert starts(other) == ["2021-03-02T00:00"] and not other.account.warnings
    settled = history_of(HEADER, "12/03/2021 23:55,900", "13/03/2021 00:00,900")
    assert starts(settled)[0] == "2021-03-12T23:55" and not settled.account.warnings


@pytest.mark.parametrize("layout", ["flag", "sorted flag", "order", "newest first", "offset", "pairs"])
def test_the_repeated_autumn_hour_counts_twice(history_of, layout):
    times = pd.date_range("2021-11-07 00:00", periods=16, freq="15min", tz="America/Chicago")
    rows = [(f"{t:%Y-%m-%d %H:%M}", "Y" if t.fold else "N", n) for n, t in enumerate(times)]
    lines = {
        "flag": ["time,RepeatedHourFlag,reserve", *(f"{t},{y},{n}" for t, y, n in rows)],
        "sorted flag": ["time,DSTFlag,reserve", *(f"{t},{y == 'Y'},{n}" for t, y, n in sorted(rows)[::-1])],
        "order": [HEADER, *(f"{t},{n}" for t, _, n in rows)],
        "newest first": [HEADER, *(f"{t},{n}" for t, _, n in rows[::-1])],
        "pairs": [HEADER, *(f"{t},{n}" for t, _, n in sorted(rows))],
        "offset": [HEADER, *(f"{t},{n}" for n, t in enumerate(times))],
    }[layout]
    history = history_of(*lines)
    assert history.online_mw.tolist() == list(range(16)) and minutes(history) == [15] * 16
    assert np.flatnonzero(history.in_repeated_hour).tolist() == [8, 9, 10, 11]


def test_the_skipped_spring_hour_is_no_gap(history_of):
    history = history_of(HEADER, "2021-03-14 01:50,1", "2021-03-14 01:55,1", "2021-03-14 03:00,1")
    assert minutes(history) == [5, 5, 5] and history.account.gaps == 0


def test_a_clock_that_never_changes_loses_no_row(history_of):
    times = pd.date_range("2021-01-01", "2021-12-31 23:00", freq="h")
    history = history_of(HEADER, *(f"{time},1" for time in times))
    assert (history.hours.sum(), history.account.gaps, history.account.duplicate_rows) == (8760, 0, 0)
    assert "never changes" in history.account.warnings[0]


@pytest.mark.parametrize(
    ("day", "hours", "count"),
    [("03/14/2021", ["1,N", "2,N", "4,N", "5,N"], 4), ("11/07/2021", ["1,N", "2,N", "2,Y", "3,N"], 4)],
)
def test_a_date_and_an_hour_ending(history_of, day, hours, count):
    history = history_of("DeliveryDate,HourEnding,DSTFlag,Reserve", *(f"{day},{hour},1" for hour in hours))
    assert starts(history)[0].endswith("T00:00") and np.diff(history.utc).tolist() == [3600] * (count - 1)


def test_uneven_rows_are_weighted_and_gaps_are_not_filled(history_of):
    clock = ("00:00", "00:05", "00:06", "00:10", "00:15", "00:20", "06:00", "06:05")
    lines = [HEADER, *(f"2021-02-15 {time},1" for time in clock)]
    history = history_of(*lines)
    assert minutes(history) == [5, 1, 4, 5, 5, 5, 5, 5]
    assert (history.account.gaps, history.account.gap_hours) == (1, approx(335 / 60))
    assert history.account.problems == (("2021-02-15 00:25", "a gap of 335 minutes"),)
    assert minutes(history_of(*lines, longest_interval_minutes=400))[5] == 340


def test_one_missing_row_of_a_regular_series_is_a_gap(history_of):
    history = history_of(HEADER, *(f"2021-02-15 {hour}:00,1" for hour in range(24) if hour != 7))
    assert (history.hours.sum(), history.account.gap_hours) == (23, 1)


def test_rows_months_apart_do_not_stand_for_the_months(history_of):
    assert minutes(history_of(HEADER, "2021-02-15 00:00,1", "2022-12-23 00:00,1")) == [5, 5]


def test_unsorted_and_duplicate_rows(history_of):
    rows = ("00:10,3", "00:00,1", "00:05,9", "00:00,1", "00:05,2")
    history = history_of(HEADER, *(f"2021-02-15 {row}" for row in rows))
    assert history.online_mw.tolist() == [1, 2, 3] and history.account.duplicate_rows == 2
    assert history.account.problems == (("h.csv, row 4", "h.csv, row 6 has the same time and other values"),)


def test_unreadable_rows_are_counted_named_and_not_covered_by_their_neighbours(history_of):
    rows = ("00:00,1,5", "00:05,oops,5", "00:10,,5", "00:15,4,x", "00:20,1e9,5", "00:25,6,", "00:30,1,500,5")
    history = history_of("time,reserve,lambda", *(f"2021-02-15 {row}" for row in rows), "Total,9,9")
    assert history.online_mw.tolist() == [1, 6] and minutes(history) == [5, 5]
    assert history.account.unreadable_rows == 6
    named = [where.removeprefix("h.csv, row ") for where, _ in history.account.problems[:6]]
    assert named == ["3", "4", "5", "6", "8", "9"]
    assert history.account.warnings[0].startswith('Left out 6 unreadable rows. h.csv, row 3: reserve "oops"')


def test_columns_are_shown_and_can_be_changed(history_of):
    lines = (
        "SCED Timestamp,Interval Start,Interval End,System Lambda,PRC,RTORPA,RTOLCAP,RTOFFCAP,RTBP",
        "2023-08-17 19:20:17-05:00,2023-08-17 19:20:00-05:00,2023-08-17 19:25:00-05:00,1,2,3,4,5,6",
    )
    assert history_of(*lines).account.taken == {
        "time": ["SCED Timestamp"],
        "online": ["RTOLCAP"],
        "offline": ["RTOFFCAP"],
        "lambda": ["System Lambda"],
        "published_online": ["RTORPA"],
    }
    history = history_of(*lines, column_online="prc", column_offline="none", column_load="RTBP")
    values = {key: column[0] for key, column in history.values.items()}
    assert values == {"online": 2, "lambda": 1, "load": 6, "published_online": 3}
    with pytest.raises(InputError, match=r'no column is headed "Demand".*column_load'):
        history_of(*lines, column_load="Demand")


def test_a_yearly_workbook_and_a_zip_of_zipped_reports(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "2021.xlsx", {"default_date_format": "m/d/yyyy h:mm:ss"}) as book:
        for title, time in (("Jan", dt.datetime(2021, 1, 31, 23, 55)), ("Feb", "02/01/2021 00:00:00")):
            sheet = book.add_worksheet(title)
            sheet.write(4, 0, "Real-Time ORDC and Reliability Deployment Price Adders and Reserves")
            sheet.write_row(
                8, 0, ["Batch ID", "SCED Timestamp", "Repeated Hour Flag", "System Lamda", "RTOLCAP"]
            )
            sheet.write_row(9, 0, [1, time, "N", 25.5, 7000])
        book.add_worksheet("Dec").write_row(8, 0, ["SCED Timestamp", "RTRDPA"])
    with zipfile.ZipFile(tmp_path / "reports.zip", "w") as outer:
        for minute in (10, 5):
            inner = io.BytesIO()
            with zipfile.ZipFile(inner, "w") as archive:
                text = f"SCEDTimestamp,SystemLambda,RTOLCAP\n02/01/2021 00:{minute:02}:00,30,{minute}\n"
                archive.writestr(f"{minute}.csv", text)
            outer.writestr(f"{minute}.zip", inner.getvalue())
    history = read_history([tmp_path / "reports.zip", str(tmp_path / "2021.xlsx")])
    assert history.online_mw.tolist() == [7000, 7000, 5, 10] and minutes(history) == [5] * 4
    assert history.values["lambda"].tolist() == [25.5, 25.5, 30, 30]
    assert any('sheet "Dec"' in warning for warning in history.account.warnings)


def test_a_report_after_co_optimization_says_why_it_has_no_reserves(history_of):
    with pytest.raises(InputError, match="2025-12-05 or later, when real-time co-optimization ended"):
        history_of("SCEDTimestamp,SystemLambda,RTRDPA,RTOLHSL", "09/07/2026 12:20:19,34,0,106661")


def test_real_files(ercot_data):
    elliott = read_history(ercot_data / "elliott_2022_interval_reserve.csv")
    assert (len(elliott), elliott.account.warnings) == (2592, ())
    assert set(elliott.values) == {"online", "offline", "reliability_adder"}
    assert starts(read_history(ercot_data / "np6-325-cd-history-samples.csv"))[0] == "2014-06-01T00:10"
    with pytest.raises(InputError, match="2025-12-05"):
        read_history(ercot_data / "np6-323-cd-history-current.csv")


def test_the_row_limit(history_of, monkeypatch):
    monkeypatch.setattr(reading, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="limit of 3 rows"):
        history_of(HEADER, *(f"2021-02-15 0{hour}:00,1" for hour in range(4)))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Hour", lambda day, hour: f"2021-02-{day},{hour}"),
        ("Date,Hour Ending", lambda day, hour: f"2021-02-{day}T00:00:00,{hour}.0"),
        ("Date,Hour Ending", lambda day, hour: f"2/{day}/2021 0:00,{hour % 24}:00"),
    ],
)
def test_hours_one_to_twenty_four_stay_in_their_day(history_of, header, row):
    history = history_of(f"{header},Reserve", *(f"{row(15 + n // 24, n % 24 + 1)},{n}" for n in range(48)))
    assert starts(history)[0] == "2021-02-15T00:00" and history.online_mw.tolist() == list(range(48))


def test_a_midnight_that_carries_the_next_date_is_not_moved(history_of):
    history = history_of("Date,Hour Ending,Reserve", "2021-02-15,23:00,1", "2021-02-16,0:00,2")
    assert starts(history) == ["2021-02-15T22:00", "2021-02-15T23:00"]


@pytest.mark.parametrize("number_format", ["[h]:mm:ss", "h:mm"])
def test_excel_s_hour_ending_twenty_four(tmp_path, number_format):
    with xlsxwriter.Workbook(tmp_path / "h.xlsx") as book:
        sheet, clock = book.add_worksheet(), book.add_format({"num_format": number_format})
        sheet.write_row(0, 0, ["DeliveryDate", "RTOLCAP", "HourEnding"])
        for hour in range(1, 25):
            sheet.write_row(hour, 0, ["02/15/2021", hour])
            sheet.write(hour, 2, hour / 24, clock)
    assert read_history(tmp_path / "h.xlsx").online_mw.tolist() == list(range(1, 25))


def test_an_empty_flag_column_leaves_the_autumn_hour_to_the_order(history_of):
    rows = (f"2021-11-07 {time},,1" for time in ("00:30", "01:00", "01:30", "01:00", "01:30", "02:00"))
    assert minutes(history_of("time,DSTFlag,reserve", *rows)) == [30] * 6


@pytest.mark.parametrize("headers", ["Reserve,Online,Offline", "Reserve,Reserve (online),Reserve (offline)"])
def test_a_total_is_not_taken_for_the_online_reserve(history_of, headers):
    assert history_of(f"time,{headers}", "2021-02-15 00:00,5000,3000,2000").total_mw.tolist() == [5000]


@pytest.mark.parametrize(
    ("header", "cells", "warning"),
    [
        ("time,reserve,load", "7.2,50000", '"reserve" is at most 7.2 MW'),
        ("time,reserve,load", "7200,50", '"load" is at most 50 MW'),
        ("time,reserve,load", "-999,50000", "zero or less in 1 interval"),
        ("time,Total reserves,offline", "7200,2000", "set column_offline=none"),
        ("time,reserve,Load (MWh)", "7200,4000", "the intervals are not hours"),
    ],
)
def test_columns_that_may_be_misread_are_warned_of(history_of, header, cells, warning):
    (said,) = history_of(header, f"2021-02-15 00:00,{cells}").account.warnings
    assert warning in said


def test_ercot_s_own_dates_are_not_in_doubt(history_of):
    history = history_of("SCEDTimestamp,RTOLCAP", "06/01/2014 00:01:06,7000")
    assert starts(history) == ["2014-06-01T00:01"] and not history.account.warnings
    assert history_of("SCEDTimestamp,RTOLCAP", "06.01.2014 00:01:06,7000").account.warnings


def test_every_missing_column_gets_its_key(tmp_path):
    (path := tmp_path / "a.csv").write_text("when,spare\n2022-07-13 15:00,3000\n")
    with pytest.raises(InputError, match="as column_time and column_online"):
        read_history(path)


def test_a_cut_file_is_not_blamed_on_the_end_of_ercots_adder(tmp_path):
    rows = "".join(f"2025-12-01 15:{minute:02},{9000 + minute}\n" for minute in range(0, 55, 5))
    (path := tmp_path / "a.csv").write_text(f"time,reserve\n{rows}2025-12-01 15:55,90")
    (warning,) = read_history(path).account.warnings
    assert "cut short" in warning


def test_a_row_of_no_length_is_left_out_and_named():
    history = read_history(Path(__file__).parents[2] / "cases" / "history-row-of-no-length.csv")
    assert (history.hours.tolist(), history.online_mw.tolist()) == ([1] * 4, [5000] * 4)
    assert "row 5: it ends when it starts" in history.account.warnings[0]


def test_an_hourly_row_of_no_length_is_not_taken_for_a_clock_change(tmp_path):
    spans = [(0, 1, 5000), (1, 2, 5000), (2, 2, 2000), (3, 4, 5000)]
    rows = (f"2023-08-01 0{start}:00,2023-08-01 0{end}:00,{mw}" for start, end, mw in spans)
    (file := tmp_path / "h.csv").write_text("\n".join(["Interval Start,Interval End,reserve", *rows]))
    history = read_history(file)
    assert minutes(history) == [60, 60, 60]


def test_a_placeholder_for_offline_reserve_is_doubted(tmp_path):
    file = tmp_path / "h.csv"
    file.write_text("time,RTOLCAP,RTOFFCAP\n2023-08-01 00:00,4000,2000\n2023-08-01 01:00,4000,-9999")
    history = read_history(file)
    assert "Offline reserve is below zero in 1 interval" in " ".join(history.account.warnings)
