"""ISO-NE's and PJM's feeds, on made-up rows. The expected prices are sums of the published penalties."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from ordc import InputError, Scenario
from ordc.backcast import backcast, read_history
from ordc.backcast.reading.keys import ReadingKeys
from ordc.views.backcast.json_report import as_json
from ordc.views.backcast.store import Store, load

SAMPLES = Path(__file__).parent / "feeds"
ISONE_HEADERS = (
    "Local Time,Reserve Zone ID,Reserve Zone Name,Ten-Minute Spinning Requirement,Ten-Minute Requirement,"
    "Total Requirement,Ten Minute Spinning Reserve Designated MW,"
    "Ten Minute Non Spinning Reserve Designated MW,Thirty Minute OperatingReserve Designated MW,"
    "Ten-Minute Spinning Reserve Clearing Price,Ten-Minute Reserve Clearing Price,"
    "Total Reserve Clearing Price"
)
ISONE_GRIDSTATUS = (
    "Interval Start,Interval End,Reserve Zone ID,Reserve Zone Name,Ten Min Spin Requirement,"
    "Ten Min Requirement,Total Requirement,TMSR Designated MW,TMNSR Designated MW,TMOR Designated MW,"
    "TMSR Clearing Price,TMR Clearing Price,Total Reserve Clearing Price"
)
ISONE_LOCAL_ZONES = ("7001,SWCT", "7002,CT", "7003,NEMABSTN")
# Against 400, 1,600 and 2,400 MW: the three designations of all zones together, and the published price.
ISONE_ROWS = [
    (400.1, 1199.9, 800, 7.5),
    (400, 1200, 750, 250),
    (400, 1200, 500, 1000),
    (300, 1000, 500, 2550),
    (399, 1300, 900, 50),
    (900, 1200, 800, 0),
]
ISONE_ADDERS = [0, 250, 1000, 2550, 50, 0]
# Against 1,700, 2,500 and 3,200 MW: the three services, and the uncapped price.
PJM_ROWS = [
    (1700, 2500, 3200, 4),
    (1510, 2600, 9000, 300),
    (1509, 2400, 9000, 1150),
    (1000, 2000, 2500, 2550),
    (1800, 2600, 3100, 300),
    (1800, 2600, 9000, 850),
]
PJM_ADDERS = [0, 300, 1150, 1700, 300, 0]


def times(start, count):
    return pd.date_range(start, periods=count, freq="5min", tz="America/New_York")


def isone(start="2022-12-24 16:00", rows=ISONE_ROWS, gridstatus=False):
    lines = []
    for time, (spinning, other, slow, price) in zip(times(start, len(rows)), rows, strict=True):
        first = f"{time},{time + pd.Timedelta('5min')}" if gridstatus else f'"D","{time:%m/%d/%Y %H:%M:%S}"'
        lines.append(f"{first},7000,ROS,400,1600,2400,{spinning - 30:g},{other},{slow - 30},{price},0,0")
        lines += [f"{first},{zone},,,300,10,,10,{price},0,0" for zone in ISONE_LOCAL_ZONES]
    if gridstatus:
        return "\n".join([ISONE_GRIDSTATUS, *lines, ""])
    units = '"H","Date","Number","String","MW","MW","MW","MW","MW","MW","$","$","$"'
    comments = ['"C","Final Five-Minute Reserve Prices"', '"C","Made-up rows"']
    return "\n".join([*comments, f'"H",{ISONE_HEADERS}', units, *lines, f'"T","{len(lines)} lines"', ""])


def pjm(start="2022-12-24 16:00", rows=PJM_ROWS, gridstatus=False):
    lines = ["datetime_beginning_utc,datetime_beginning_ept,locale,service,mcp,mcp_capped,as_req_mw,total_mw"]
    locales, services = ("PJM_RTO", "MAD"), ("SR", "PR", "30MIN", "REG")
    if gridstatus:
        lines = [
            "Interval Start,Interval End,Locale,Service Type,Market Clearing Price,"
            "Market Clearing Price Capped,Ancillary Service Required,Total MW"
        ]
        locales = ("PJM RTO Reserve Zone", "Mid-Atlantic/Dominion Reserve Subzone")
        services = ("Synchronized Reserve", "Primary Reserve", "Thirty Minutes Reserve", "Regulation")
    for time, (*held, price) in zip(times(start, len(rows)), rows, strict=True):
        first = f"{time.tz_convert('UTC'):%m/%d/%Y %I:%M:%S %p},{time:%m/%d/%Y %I:%M:%S %p}"
        first = f"{time},{time + pd.Timedelta('5min')}" if gridstatus else first
        for service, required, mw in zip(services, (1700, 2500, 3200, 800), (*held, 1), strict=True):
            paid = price if service == services[0] else 1
            if mw is not None:
                lines.append(f"{first},{locales[0]},{service},{paid},{min(paid, 1700)},{required},{mw}")
            lines.append(f"{first},{locales[1]},{service},9,9,{required},5")
    return "\n".join([*lines, ""])


@pytest.fixture
def read(tmp_path):
    def read(*texts, **keys):
        paths = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return read_history(paths, **keys)

    return read


FEEDS = pytest.mark.parametrize(
    ("feed", "market", "adders"), [(isone, "isone-actual", ISONE_ADDERS), (pjm, "pjm-actual", PJM_ADDERS)]
)


@FEEDS
@pytest.mark.parametrize("gridstatus", [False, True])
@pytest.mark.slow
def test_each_product_is_priced_against_its_own_requirement(read, feed, market, adders, gridstatus):
    result = backcast(read(feed(gridstatus=gridstatus)), Scenario(markets="ercot"))
    assert list(result.markets) == [market, "ercot"]
    assert result.adders(market).tolist() == adders
    assert result.history.period == "2022-12-24 16:00 to 2022-12-24 16:30"
    assert result.history.zone_name == "US Eastern"
    assert not result.history.account.warnings
    assert not result.assuming_lambda


@FEEDS
def test_workbooks_zips_and_uploads_give_the_same(tmp_path, feed, market, adders):
    book = openpyxl.Workbook()
    for line in feed().splitlines():
        book.active.append(line.replace('"', "").split(","))
    book.save(tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        archive.writestr("b.csv", feed("2022-12-24 16:30"))
        archive.writestr("c.csv", feed("2022-12-24 17:00", gridstatus=True))
    store = Store(tmp_path / "store", 1e8, 10)
    files = [(name, io.BytesIO((tmp_path / name).read_bytes())) for name in ("b.zip", "a.xlsx")]
    history = load(store.locate(store.add(files, ReadingKeys()), ReadingKeys()))
    assert backcast(history).adders(market).tolist() == adders * 3
    assert not history.account.warnings


@pytest.mark.parametrize(("feed", "rows"), [(isone, ISONE_ROWS), (pjm, PJM_ROWS)])
def test_the_autumn_night_keeps_both_hours(read, feed, rows):
    history = read(feed("2022-11-06 00:00", rows * 8))
    assert (len(history), history.account.gaps, history.account.duplicate_rows) == (48, 0, 0)


@pytest.mark.parametrize(
    ("name", "adders"),
    [
        ("isone-zones", [0, 0, 50]),
        ("isone-web-service", [0] * 8 + [1000] * 3),
        ("pjm-rounding", [0, 0, 0, 300]),
    ],
)
def test_zones_add_up_and_rounding_is_no_shortage(name, adders):
    result = backcast(read_history(SAMPLES / f"feed-{name}.csv"))
    assert result.adders(result.actual.id).tolist() == adders
    assert result.errors["online"].mean_absolute < 15


def test_the_web_services_own_headers_are_read_and_absent_zones_are_warned_of(read):
    history = read(
        "BeginDate,ReserveZoneId,ReserveZoneName,TenMinSpinRequirement,Total10MinRequirement,"
        "Total30MinRequirement,TmsrDesignatedMw,TmnsrDesignatedMw,TmorDesignatedMw,TmsrClearingPrice\n"
        "2024-08-01T17:00:00.000-04:00,7000,ROS,500,1600,2400,300,1100,400,1000\n"
        "2024-08-01T17:00:00.000-04:00,7002,CT,,,900,300,0,0,1000\n"
    )
    assert backcast(history).adders("isone-actual").tolist() == [1000]
    assert "no rows for SWCT and NEMABSTN" in history.account.warnings[0]


def test_iso_nes_dates_are_month_first(read):
    history = read(isone("2022-12-04 16:00"))
    assert history.period.startswith("2022-12-04")
    assert not history.account.warnings


def test_pjm_has_no_thirty_minute_requirement_before_october_2022(read):
    result = backcast(read(pjm("2022-09-30 23:50", [(1800, 2600, None, 0), *[(1800, 2600, 2700, 0)] * 2])))
    assert result.adders("pjm-actual").tolist() == [0, 0, 850]
    assert result.history.total_mw.tolist() == [2600, 2600, 2700]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (pjm(rows=[*PJM_ROWS, (1800, None, 9000, 0)]), "16:30 has no usable row for PR"),
        (pjm(rows=[*PJM_ROWS, (1800, 2600, None, 0)]), "16:30 has no usable row for 30MIN"),
        (pjm(rows=[*PJM_ROWS, ("", 2600, 9000, 0)]), "16:30 has no usable row for SR"),
        (isone(rows=[*ISONE_ROWS, (400, "", 800, 0)]), "16:30 has no usable row for ROS"),
        (isone() + isone("2022-12-24 16:30").splitlines()[4], "row for SWCT or CT or"),
    ],
    ids=["PR", "30MIN", "empty", "ISO-NE", "zones"],
)
@pytest.mark.slow
def test_a_time_that_lacks_a_product_is_named_and_left_out(read, text, named):
    history = read(text)
    assert (len(history), history.account.unreadable_rows) == (6, 1)
    assert named in history.account.warnings[0]


def test_prices_that_the_mw_do_not_explain_are_shown(read):
    result = backcast(read(pjm()))
    assert [case["intervals"] for case in as_json(result)["shortage_and_price"]] == [4, 0, 1, 1, 0]
    assert result.errors["online"].largest == -850
    assert "apparent surplus" in result.warnings[0]


def test_ercots_keys_and_unknown_dates_are_warned_of(read):
    result = backcast(read(isone("2018-09-23 17:00")), b_plus=True)
    assert "ercot-b-plus" not in result.markets
    assert "rules before 2022" in result.warnings[0]
    assert "ignores b_plus" in result.warnings[-1]


def test_a_feed_without_the_system_or_a_column_is_refused(read):
    with pytest.raises(InputError, match="no row for the whole system"):
        read(pjm(), only_rows="locale=MAD")
    with pytest.raises(InputError, match="as_req_mw"):
        read(pjm().replace("as_req_mw", "other"))
