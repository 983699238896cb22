"""Time as the seven operators write it. Every expected instant comes from pandas, or is written out."""

# ruff: noqa: E501 - the tables keep one layout to a line

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ordc import InputError, Scenario
from ordc.backcast import backcast, read_history
from ordc.backcast.reading.keys import ReadingKeys
from ordc.io.writer import csv_chunks
from ordc.views.backcast.tables import intervals

EASTERN, CENTRAL, PACIFIC, EST = "America/New_York", "America/Chicago", "America/Los_Angeles", "Etc/GMT+5"
US = "%m/%d/%Y %H:%M:%S"


def first_start(history):
    return str(np.datetime64(int(history.utc[0]), "s"))[:16]


class Rows:
    """The parts from which the operators make their columns, for intervals from one date up to another."""

    def __init__(self, zone, minutes, first, last):
        step = pd.Timedelta(minutes=minutes)
        self.start = pd.date_range(first, last, freq=step, tz=zone, inclusive="left")
        self.end = self.start + step
        self.utc_start, self.utc_end = self.start.tz_convert("UTC"), self.end.tz_convert("UTC")
        self.wall = self.start.tz_localize(None)
        self.wall_end = self.wall + step
        self.date, self.hour = self.wall.strftime("%m/%d/%Y"), self.wall.hour + 1
        self.again = self.wall.duplicated()
        self.flag = np.where(self.again, "Y", "N")
        elapsed = self.start - self.start.normalize()
        self.hour_of_day, self.of_day = elapsed // pd.Timedelta(hours=1) + 1, elapsed // step + 1
        self.of_hour = self.wall.minute // minutes + 1

    def marked(self, template, mark):
        return [
            template.format(hour) + mark * int(again)
            for hour, again in zip(self.hour, self.again, strict=True)
        ]


# Who writes it: zone, minutes, whether time_zone must be given, headers, columns.
LAYOUTS = {
    "ERCOT dispatch": (CENTRAL, 5, False, "SCEDTimestamp,RepeatedHourFlag", lambda r: (r.wall.strftime(US), r.flag)),
    "ERCOT 60-day dispatch": (CENTRAL, 15, False, "SCED Time Stamp,Repeated Hour Flag", lambda r: (r.wall.strftime(US), r.flag)),
    "ERCOT hourly": (CENTRAL, 60, False, "DeliveryDate,HourEnding,DSTFlag", lambda r: (r.date, r.marked("{:02}:00", ""), r.flag)),
    "ERCOT load": (CENTRAL, 60, False, "OperDay,HourEnding,DSTFlag", lambda r: (r.date, r.hour, r.again)),
    "ERCOT disclosure": (CENTRAL, 60, False, "Delivery Date,Hour Ending", lambda r: (r.date, r.hour_of_day)),
    "ERCOT native load": (CENTRAL, 60, False, "Hour Ending", lambda r: (r.date + r.marked(" {:02}:00", " DST"),)),
    "ERCOT settlement": (CENTRAL, 15, False, "DeliveryDate,DeliveryHour,DeliveryInterval,DSTFlag", lambda r: (r.date, r.hour, r.of_hour, r.flag)),
    "ERCOT metered energy": (CENTRAL, 15, False, "Date,Interval Number", lambda r: (r.date, r.of_day)),
    "ERCOT system demand": (CENTRAL, 15, False, "DeliveryDate,TimeEnding,DSTFlag", lambda r: (r.wall_end.strftime("%m/%d/%Y"), r.wall_end.strftime("%H:%M"), r.flag)),
    "ERCOT look-ahead": (CENTRAL, 5, False, "IntervalEnding,IERepeatedHourFlag", lambda r: (r.end.strftime(US), np.where(r.end.tz_localize(None).duplicated(), "Y", "N"))),
    "PJM": (EASTERN, 5, False, "datetime_beginning_utc,datetime_beginning_ept", lambda r: (r.utc_start.strftime("%m/%d/%Y %I:%M:%S %p"), r.wall.strftime("%m/%d/%Y %I:%M:%S %p"))),
    "PJM local only": (EASTERN, 60, False, "datetime_beginning_ept", lambda r: (r.wall,)),
    "PJM ends": (EASTERN, 60, False, "datetime_ending_ept", lambda r: (r.end.strftime(US),)),
    "CAISO": (PACIFIC, 5, False, "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL", lambda r: (*(t.strftime("%Y-%m-%dT%H:%M:%S-00:00") for t in (r.utc_start, r.utc_end)), r.wall.date, np.where(r.again, 25, r.hour), r.of_hour)),
    "CAISO hourly": (PACIFIC, 60, False, "INTERVALSTARTTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL", lambda r: (r.utc_start, r.wall.date, r.hour_of_day, 0 * r.hour)),
    "CAISO local only": (PACIFIC, 15, False, "OPR_DT,OPR_HR,OPR_INTERVAL", lambda r: (r.wall.date, np.where(r.again, 25, r.hour), r.of_hour)),
    "CAISO GMT only": ("UTC", 15, False, "INTERVAL_START_GMT", lambda r: (r.utc_start,)),
    "CAISO curtailment": (PACIFIC, 5, True, "Date,Hour,Interval", lambda r: (r.date, r.hour_of_day, r.of_hour)),
    "MISO five minutes": (EST, 5, False, "MKTHOUR_EST", lambda r: (r.wall.strftime(US),)),
    "MISO hourly": (EST, 60, False, "Market Day,HourEnding", lambda r: (r.date, r.hour)),
    "MISO hour names": (EST, 60, False, "Date,Hourend_EST", lambda r: (r.date, r.marked("Hour   {:02}", ""))),
    "SPP": (CENTRAL, 5, False, "Interval,GMTIntervalEnd", lambda r: (r.end.strftime(US), r.utc_end.strftime(US))),
    "SPP fuel mix": ("UTC", 5, False, "GMT MKT Interval", lambda r: (r.utc_start.strftime("%Y-%m-%dT%H:%M:%SZ"),)),
    "NYISO": (EASTERN, 5, False, "Time Stamp,Time Zone", lambda r: (r.wall.strftime(US), r.start.strftime("%Z"))),
    "NYISO real-time prices": (EASTERN, 5, False, "Time Stamp,PTID", lambda r: (r.end.strftime(US), 0 * r.hour + 61757)),
    "NYISO bills": (EASTERN, 60, True, "Date,Hour Beginning", lambda r: (r.date, r.hour_of_day - 1)),
    "NYISO bids": (EASTERN, 60, True, "Date,HB", lambda r: (r.date, np.where(r.again, 25, r.hour - 1))),
    "ISO-NE hourly": (EASTERN, 60, True, "Date,Hour Ending", lambda r: (r.date, r.marked("{:02}", "X"))),
    "ISO-NE with no hour 2": (EASTERN, 60, True, "Date,Hr_End", lambda r: (r.date, np.where(r.again, 2, r.hour + (r.end.hour == 3) * (r.hour == 2)))),
    "ISO-NE web services": (EASTERN, 5, False, "BeginDate", lambda r: (r.start.map(pd.Timestamp.isoformat),)),
    "gridstatus": (PACIFIC, 15, False, "Time,Interval Start,Interval End", lambda r: (r.start, r.start, r.end)),
    "gridstatus for MISO": (EST, 60, False, "interval_start_utc,interval_start_local", lambda r: (r.utc_start, r.start)),
    "SPP forecasts": (CENTRAL, 5, False, "Local Interval,GMT Interval", lambda r: (r.end.strftime(US), r.utc_end.strftime(US))),
    "NYISO custom reports": (EASTERN, 5, False, "RTD End Time Stamp,Zone PTID", lambda r: (r.end.strftime(US), 0 * r.hour + 61757)),
    "NYISO hourly reports": (EASTERN, 60, False, "Eastern Date Hour", lambda r: (r.wall,)),
    "PJM bills": (EASTERN, 5, False, "EPT Interval Ending,GMT Interval Ending", lambda r: (r.wall_end.strftime(US), r.utc_end.strftime(US))),
    "PJM forecasts": (EASTERN, 60, False, "forecast_hour_beginning_utc,forecast_hour_beginning_ept", lambda r: (r.utc_start.strftime(US), r.wall)),
    "EIA-930": (EASTERN, 60, False, "Data Date,Hour Number,Local Time at End of Hour,UTC Time at End of Hour", lambda r: (r.date, r.hour_of_day, r.end.strftime(US), r.utc_end.strftime(US))),
    "year, month and day": (CENTRAL, 60, False, "Year,Month,Day,Period", lambda r: (r.wall.year, r.wall.month, r.wall.day, r.hour_of_day)),
    "day, month's name and short year": (CENTRAL, 15, False, "Day,Month,Year,Hour,Minute", lambda r: (r.wall.day * 1.0, r.wall.strftime("%B"), r.wall.year % 100, r.hour - 1, r.wall.minute)),
    "year and month beside a date": (CENTRAL, 60, False, "Year,Month,Date,HE", lambda r: (r.wall.year, r.wall.month, r.date, r.hour_of_day)),
    "time zones under Zone": (PACIFIC, 60, False, "time,Zone", lambda r: (r.wall, r.start.strftime("%Z"))),
    "a load zone under Zone": (EASTERN, 60, True, "time,Zone", lambda r: (r.wall, ["Central"] * len(r.wall))),
    "a column of offsets": (EASTERN, 60, False, "time,UTC Offset", lambda r: (r.wall, r.start.strftime("%z"))),
    "a spreadsheet's rounding": (CENTRAL, 60, False, "Hour_End", lambda r: (r.wall_end - pd.Timedelta(milliseconds=3),)),
    "start and end on the clock": (CENTRAL, 15, False, "Start,End", lambda r: (r.wall, r.end.strftime(US))),
    "starts under Date": (CENTRAL, 15, False, "Date,Hour Ending", lambda r: (r.wall, r.marked("{}", "X"))),
    "ends under Date": (CENTRAL, 60, False, "Date,Hour Ending", lambda r: (r.wall_end, r.hour)),
    "hourly starts under Date": (CENTRAL, 60, False, "Date,HE", lambda r: (r.wall, r.hour_of_day)),
    "EIA for PJM": (EASTERN, 60, False, "UTC Timestamp (Interval Ending),Local Timestamp Eastern Time (Interval Beginning),Local Timestamp Eastern Time (Interval Ending)", lambda r: (r.utc_end, r.wall, r.wall_end)),
    "a star": (CENTRAL, 60, False, "Date,HE", lambda r: (r.date, r.marked("{}", "*"))),
    "order alone": (CENTRAL, 60, False, "Date,Hour Ending", lambda r: (r.date, r.hour)),
    "25 in one cell": (CENTRAL, 60, False, "time", lambda r: (r.date + [f" {hour}:00" for hour in r.hour_of_day],)),
    "DST all summer": (CENTRAL, 15, False, "time,DST", lambda r: (r.wall, r.start.strftime("%Z") == "CDT")),
    "minutes ending": (CENTRAL, 5, False, "Date,Hour Ending,Minute", lambda r: (r.date, r.marked("{}", "X"), 5 * r.of_hour)),
    "minutes beginning": (CENTRAL, 15, False, "Date,Hour Beginning,Minute", lambda r: (r.date, r.hour - 1, r.wall.minute)),
    "hour and number in the day": (CENTRAL, 5, False, "Date,Hour Ending,Interval", lambda r: (r.date, r.hour, r.of_day)),
    "zone in the cell": ("America/Denver", 60, False, "hour_start", lambda r: (r.start.strftime("%Y-%m-%d %H:%M %Z"),)),
    "local end and UTC start": (EASTERN, 60, False, "Date,Hour Ending,Interval Start UTC", lambda r: (r.date, r.hour, r.utc_start)),
    "zones in brackets": (EASTERN, 60, False, "Time (UTC),Time (Local)", lambda r: (r.utc_start.strftime(US), r.wall)),
}  # fmt: skip


def read_layout(history_of, name, rows, reserves, step=1):
    zone, _, needs_zone, headers, columns = LAYOUTS[name]
    lines = [",".join(map(str, row)) for row in zip(*columns(rows), reserves, strict=True)]
    return history_of(f"{headers},Reserve", *lines[::step], **({"time_zone": zone} if needs_zone else {}))


@pytest.mark.parametrize("days", [("2022-03-12", "2022-03-15"), ("2022-11-05", "2022-11-08")])
@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.slow
def test_each_layout_across_a_clock_change(history_of, name, step, days):
    zone, minutes = LAYOUTS[name][:2]
    rows = Rows(zone, minutes, *days)
    reserves = 3000 + np.arange(len(rows.start))
    history = read_layout(history_of, name, rows, reserves, step)
    assert history.utc.tolist() == rows.start.as_unit("s").asi8.tolist()
    assert history.online_mw.tolist() == reserves.tolist() and (history.hours == minutes / 60).all()
    assert history.local.tolist() == rows.wall.as_unit("s").asi8.tolist() and history.time_zone == zone


@pytest.mark.slow
def test_a_year_gives_the_same_totals_in_every_hourly_spelling(history_of):
    reserves = np.random.default_rng(10).uniform(2500, 9000, 8760).round()
    rows, totals = Rows(CENTRAL, 60, "2022-01-01", "2023-01-01"), set()
    for name, (_, minutes, _, headers, columns) in LAYOUTS.items():
        if minutes == 60 and (LAYOUTS[name][0] == CENTRAL or LAYOUTS[name][2] or "UTC" in headers):
            lines = (",".join(map(str, row)) for row in zip(*columns(rows), reserves, strict=True))
            history = history_of(f"{headers},Reserve", *lines)
            assert (history.hours.sum(), history.time_zone) == (8760, CENTRAL), name
            totals.add(backcast(history, Scenario(markets="ercot")).totals["ercot-actual"].mean_adder)
    assert len(totals) == 1 and totals.pop() > 0


@pytest.mark.parametrize(
    ("name", "count", "start", "mean"),
    [
        ("hours-1-to-25", 25, "2022-11-06T05:00", 209.14),
        ("hour-ending-dst", 25, "2022-11-06T05:00", 209.14),
        ("hour-02x", 25, "2022-11-06T05:00", 209.14),
        ("interval-is-the-end", 3, "2022-02-01T06:00", None),
        ("date-hour-quarter", 8, "2022-07-13T20:00", 628.91),
        ("date-hour-minute", 24, "2022-07-13T20:00", 217.37),
        ("datetime-beginning", 3, "2022-07-13T20:00", 1657.74),
    ],
)
def test_sample_files(name, count, start, mean):
    history = read_history(Path(__file__).with_name("times") / f"{name}.csv")
    assert (len(history), first_start(history), history.account.gaps) == (count, start, 0)
    if mean:
        assert backcast(history).totals["ercot"].mean_adder == approx(mean, abs=0.5)


@pytest.mark.parametrize(
    ("header", "cell", "keys", "utc", "shown"),
    [
        ("time", "12:00", {}, "17:00", "US Central"),
        ("time", "12:00", {"time_zone": "Eastern"}, "16:00", "US Eastern"),
        ("time", "12:00", {"time_zone": "america/phoenix"}, "19:00", "America/Phoenix"),
        ("time", "12:00", {"time_zone": "utc"}, "12:00", "UTC"),
        ("time", "12:00-07:00", {}, "19:00", "US Pacific"),
        ("time", "12:00+02:00", {}, "10:00", "UTC+02:00"),
        ("time", "12:00 EST", {}, "17:00", "UTC-05:00"),
        ("time", "12:00 PPT", {}, "19:00", "US Pacific"),
        ("time", "12:00 AKDT", {}, "20:00", "America/Anchorage"),
        ("Time (EPT)", "12:00", {}, "16:00", "US Eastern"),
        ("Time (EPT)", "12:00", {"time_zone": "pacific"}, "19:00", "US Pacific"),
        ("Time (EST)", "12:00", {}, "17:00", "UTC-05:00"),
        ("Time (EST)", "12:00", {"time_zone": "eastern"}, "16:00", "US Eastern"),
        ("time_utc", "12:00", {"time_zone": "mountain"}, "12:00", "US Mountain"),
        ("Start (UTC-05:00)", "12:00", {}, "17:00", "UTC-05:00"),
        ("Start (Europe/Berlin)", "12:00", {}, "10:00", "Europe/Berlin"),
        ("time,Time zone", "12:00,US Mountain", {}, "18:00", "US Mountain"),
    ],
)
def test_which_zone_is_taken_and_shown(history_of, header, cell, keys, utc, shown):
    history = history_of(f"{header},reserve", f"2022-07-13 {cell},5000", **keys)
    assert (first_start(history), history.zone_name) == (f"2022-07-13T{utc}", shown)


@pytest.mark.parametrize("zone", ["Mars/Olympus", "../etc/passwd", "America", ""])
def test_an_unknown_zone_is_refused(zone):
    with pytest.raises(InputError, match="IANA name"):
        ReadingKeys(time_zone=zone)


def test_ercot_s_rules_follow_central_time_in_an_eastern_file(history_of):
    """VOLL went from $2,000 to $5,000 at midnight Central on 2022-01-01, which is 01:00 Eastern."""
    history = history_of(
        "time,reserve,lambda", "2022-01-01 00:00,1,0", "2022-01-01 01:00,1,0", time_zone="eastern"
    )
    result = backcast(history)
    assert result.adders("ercot-actual").tolist() == [2000, 5000]
    assert str(result.to_frame().index[0]) == "2022-01-01 00:00:00-05:00"


@pytest.mark.parametrize(
    ("lines", "warning", "keys", "starts"),
    [
        (["Interval,reserve", "2022-07-13 15:00,900", "2022-07-13 16:00,900"], "time_marks=end", {"time_marks": "end"}, ("20:00", "19:00")),
        (["Date,Hour,reserve", "2022-07-13,15,900", "2022-07-13,16,900"], "time_marks=end", {"time_marks": "end"}, ("20:00", "19:00")),
        (["Date,HE,Interval,reserve", "2022-07-13,16,2,900", "2022-07-13,16,3,900"], "numbered_minutes", {"numbered_minutes": 5}, ("20:15", "20:05")),
        (["Time (CST),reserve", "2022-07-13 15:00,900"], "time_zone=Etc/GMT+6", {"time_zone": "Etc/GMT+6"}, ("20:00", "21:00")),
    ],
)  # fmt: skip
def test_a_doubtful_reading_names_the_key_that_settles_it(history_of, lines, warning, keys, starts):
    doubtful, settled = history_of(*lines), history_of(*lines, **keys)
    assert warning in doubtful.account.warnings[0] and not settled.account.warnings
    assert (first_start(doubtful)[11:], first_start(settled)[11:]) == starts


def test_hour_25_of_an_ordinary_day_is_unreadable(history_of):
    history = history_of("Date,Hour Ending,Reserve", *(f"2022-07-13,{hour},900" for hour in range(1, 26)))
    assert len(history) == 24 and '"2022-07-13 25" is not a date and time' in history.account.warnings[0]


@pytest.mark.parametrize(
    ("lines", "minutes"),
    [
        (["Date,Hour Ending", "2022-07-13,16"], 60),
        (["Date,Hour Ending", "20220713,HE16", "20220714,HE16"], 60),
        (["Date,Hour Ending", "2022-07-13,15:00-16:00", "2022-07-13,16:00 - 17:00"], 60),
        (["Time,Interval End", "2022-07-13 15:15,2022-07-13 15:15", "2022-07-13 15:30,2022-07-13 15:30"], 15),
        (["Date,Hour", "2022-07-13 15:00,15", "2022-07-13 15:30,15"], 30),
        (["Date,Hour,Minute", "2022-07-13,15,0", "2022-07-13,15,5"], 5),
        (["Date,Hour Beginning,Interval", "2022-07-13,15,15:00", "2022-07-13,15,15:05"], 5),
        (["DeliveryDate,DeliveryHour,DeliveryInterval", "2022-07-13,16,1", "2022-07-13,16,4"], 15),
    ],
)
def test_a_few_rows_keep_their_own_start_and_length(history_of, lines, minutes):
    history = history_of(f"{lines[0]},Reserve", *(f"{line},900" for line in lines[1:]))
    assert first_start(history) == "2022-07-13T20:00" and set(history.hours) == {minutes / 60}


def test_part_of_a_25_hour_day_is_said_to_be_in_doubt(history_of):
    history = history_of("Date,Hour Ending,Reserve", *(f"2022-11-06,{hour},900" for hour in range(1, 5)))
    assert "If they count on to 25" in history.account.warnings[0]


@pytest.mark.parametrize("zone", [EASTERN, EST, "UTC", "Europe/Berlin"])
def test_the_exported_intervals_name_their_zone_and_read_back(history_of, zone):
    times = pd.date_range("2022-10-29", "2022-11-08", freq="h", tz="UTC")
    history = history_of("time,reserve", *(f"{time},5000" for time in times), time_zone=zone)
    again = history_of(*"".join(csv_chunks(intervals(backcast(history)))).splitlines())
    assert (again.utc.tolist(), again.time_zone) == (history.utc.tolist(), zone)


def test_a_row_of_totals_does_not_change_the_length_of_numbered_intervals(history_of):
    rows = (f"2022-07-13,16,{number},900" for number in range(1, 5))
    history = history_of("Date,Hour Ending,Interval,Reserve", *rows, "Total,64,10,3600")
    assert history.hours.tolist() == [0.25] * 4 and history.account.unreadable_rows == 1


@pytest.mark.parametrize(
    ("spans", "minutes", "gaps"),
    [
        (["15:00 16:00"], [60], 0),
        (["15:00 15:05", "16:00 16:05", "17:00 17:05"], [5, 5, 5], 2),
        (["13:00 14:00", "14:00 15:00", "15:00 15:05", "15:05 15:10", "15:10 15:15"], [60, 60, 5, 5, 5], 0),
        (["15:00 15:14:59", "15:15 15:29:59"], [15, 15], 0),
        (["15:00 16:00", "15:30 16:00"], [30, 30], 0),
        (["15:00 15:15", "15:15 never", "15:30 15:45"], [15, 15, 15], 0),
    ],
)
def test_a_column_of_ends_gives_each_row_its_length(history_of, spans, minutes, gaps):
    rows = (",".join(f"2022-07-13 {time}" for time in span.split()) + ",900" for span in spans)
    history = history_of("Interval Start,Interval End,Reserve", *rows)
    assert (60 * history.hours).tolist() == approx(minutes) and history.account.gaps == gaps


def test_pjm_s_hourly_and_five_minute_rows_keep_their_lengths_in_one_file(history_of):
    times = ["08-31 22:00", "08-31 23:00", "09-01 00:00", "09-01 00:05", "09-01 00:10"]
    rows = (f"2022-{time},PJM_RTO,{service},1700,1700" for time in times for service in ("SR", "PR"))
    history = history_of("datetime_beginning_ept,locale,service,as_req_mw,total_mw", *rows)
    assert (60 * history.hours).tolist() == approx([60, 60, 5, 5, 5]) and not history.account.gaps


def test_another_zone_for_iso_ne_s_feed_gets_a_warning(history_of):
    headers = "Local Time,Ten-Minute Spinning Requirement,Ten-Minute Requirement,Total Requirement,TMSR Designated MW,TMNSR Designated MW,TMOR Designated MW"
    history = history_of(headers, "2022-07-13 15:00,400,1600,2400,400,1200,800", time_zone="utc")
    assert "points to US Eastern time" in history.account.warnings[0]


@pytest.mark.parametrize(
    ("headers", "row", "advice", "keys"),
    [
        ("Timestamp,Hour Ending", "2022-07-1{},{}", "column_date=Timestamp", {"column_time": "Hour Ending", "column_date": "Timestamp"}),
        ("Date,HE,Qtr", "2022-07-13,1{},{}", "column_interval", {"column_interval": "Qtr"}),
        ("When,HE", "2022-07-1{},{}", "column_date", {"column_date": "When"}),
    ],
)  # fmt: skip
def test_an_unread_part_of_the_time_is_refused_with_its_key(history_of, headers, row, advice, keys):
    lines = [f"{headers},Reserve", *(f"{row.format(a, b)},90{b}" for a in (3, 4) for b in (1, 2, 3, 4))]
    with pytest.raises(InputError, match=advice):
        history_of(*lines)
    assert len(history_of(*lines, **keys)) == 8


@pytest.mark.parametrize(
    ("last", "intervals", "warned"),
    [('"2022-07-13 15:30","12', 6, True), ("2022-07-13 15:30,12", 7, True), ("2022-07-13 15:30,12000", 7, False)],
)  # fmt: skip
def test_a_file_that_breaks_off_before_its_last_column(history_of, last, intervals, warned):
    rows = (f"2022-07-13 15:{minute:02},12000,30" for minute in range(0, 30, 5))
    history = history_of("time,reserve,lambda", *rows, last)
    assert len(history) == intervals
    assert any("row 8: the file may be cut short" in text for text in history.account.warnings) == warned


@pytest.mark.parametrize("days", [("2022-03-13", "2022-03-14"), ("2022-11-06", "2022-11-07")])
def test_numbered_hours_beside_utc_show_their_zone_on_the_day_of_a_clock_change(history_of, days):
    rows = Rows(EASTERN, 60, *days)
    lines = (f"{a},{b},{c},900" for a, b, c in zip(rows.date, rows.hour_of_day, rows.utc_end, strict=True))
    assert history_of("Date,HE,UTC Hour Ending,Reserve", *lines).time_zone == EASTERN


def test_a_utc_column_without_dates_is_said_to_be_unused(history_of):
    history = history_of("Date,Time,Time (UTC),Reserve", "2022-07-13,15:00,19:00,900")
    assert '"Time (UTC)" has no date with a time' in history.account.warnings[0]


@pytest.mark.parametrize(("hour", "warned"), [(3, True), (15, False)])
def test_am_or_pm_in_a_column_of_its_own_is_warned_of(history_of, hour, warned):
    history = history_of(
        "Date,Time,AM/PM,Reserve", f"2022-07-13,{hour}:00,PM,2900", f"2022-07-13,{hour}:05,PM,4200"
    )
    assert any("taken for mornings" in warning for warning in history.account.warnings) == warned
