"""Files with several rows for each time are never priced on whichever row comes last."""

import json
import os
import random
import shlex
import sys
import threading

import pytest
import xlsxwriter

from ordc import InputError
from ordc.backcast import read_history
from ordc.backcast.reading import rows
from ordc.io.question import Question

PRODUCTS = ("System Primary", "System Synchronized", "Subzone Synchronized")
ROW_PER_PRODUCT = "Interval Start,Interval End,Reserve Name,Reserve\n" + "".join(
    f"2022-07-13 15:{minute:02}:00-04:00,2022-07-13 15:{minute + 5:02}:00-04:00,{product},{mw}\n"
    for minute, reserves in ((0, (3900, 2400, 1500)), (5, (4100, 2500, 1400)), (10, (4400, 2600, 1600)))
    for product, mw in zip(PRODUCTS, reserves, strict=True)
)
TIMES = [f"2022-07-13 15:{minute:02}" for minute in range(0, 30, 5)]


def question(history_of, *lines, **keys):
    with pytest.raises(Question) as caught:
        history_of(*lines, **keys)
    return caught.value


def test_the_command_asks_and_its_remedy_works(ordc_command, tmp_path):
    path = tmp_path / "products.csv"
    path.write_text(ROW_PER_PRODUCT)
    asked = ordc_command("backcast", path)
    remedy = '--set "only_rows=Reserve Name=System Primary"'
    assert asked.code == 2 and all(text in asked.err for text in (remedy, *PRODUCTS))
    run = ordc_command("backcast", path, "--set", "markets=ercot", "--format", "json", *shlex.split(remedy))
    assert json.loads(run.out)["markets"]["ercot"]["mean_adder"] == pytest.approx(1721.83, abs=0.5)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.slow
def test_each_choice_gives_its_own_series_in_any_order_and_any_files(seed, tmp_path):
    chance = random.Random(seed)
    zones = chance.choice([("North", "South"), ("7000", "7001", "7002"), ("a;b", "")])
    products = chance.choice([("Spin",), ("Spin", "Non-spin"), ("1", "2")])
    series = {
        (zone, product): {
            time: chance.randrange(3000, 90000) for time in (TIMES if zone == zones[0] else TIMES[:2])
        }
        for zone in zones
        for product in products
    }
    records = [
        {"time": time, "q": zone, "k": product, "reserve": mw, "other": chance.randrange(9999)}
        for (zone, product), reserves in series.items()
        for time, mw in reserves.items()
    ]
    chance.shuffle(records)
    paths = [tmp_path / f"{number}.csv" for number in range(chance.randint(1, 3))]
    for number, path in enumerate(paths):
        headers = chance.sample(list(records[0]), 5)
        lines = [headers, *([row[key] for key in headers] for row in records[number :: len(paths)])]
        path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    with pytest.raises(Question) as caught:
        read_history(paths)
    found = [read_history(paths, only_rows=choice).online_mw.tolist() for choice in caught.value.choices]
    assert sorted(found) == sorted(list(reserves.values()) for reserves in series.values())


def test_sheets_and_numeric_ids_in_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "zones.xlsx") as book:
        for zone in (7000, 7001):
            sheet = book.add_worksheet()
            for number, row in enumerate(
                [("time", "Location", "reserve"), *((t, zone, zone) for t in TIMES)]
            ):
                sheet.write_row(number, 0, row)
    with pytest.raises(Question, match='"only_rows=Location=7000"'):
        read_history(tmp_path / "zones.xlsx")
    assert read_history(tmp_path / "zones.xlsx", only_rows="location=7001.0").online_mw.tolist() == [7001] * 6


def test_matching_ignores_case_and_spacing_and_rows_keep_their_numbers(history_of):
    text = ROW_PER_PRODUCT.replace("2500", "x").replace("4100", "y")
    history = history_of(text, only_rows=" reserve_name = SYSTEM  synchronized ;")
    assert history.online_mw.tolist() == [2400, 2600]
    assert [where for where, what in history.account.problems if "number" in what] == ["h.csv, row 6"]
    assert list(history.account.row_choices.values()) == list(PRODUCTS)


@pytest.mark.parametrize(
    ("only_rows", "message"),
    [
        ("Reserve Name=Spin", 'Its values are "System Primary", "System Synchronized", "Subzone'),
        ("Product=Spin", 'The columns are "Interval Start", "Interval End", "Reserve Name", "Reserve"'),
        ("System Primary", "must be a header and a value"),
        ("Reserve Name=System Primary;Reserve=2400", "no row meets all the conditions"),
    ],
)
def test_a_wrong_condition_says_what_there_is(history_of, only_rows, message):
    with pytest.raises(InputError, match=message):
        history_of(ROW_PER_PRODUCT, only_rows=only_rows)


def test_a_half_made_choice_is_asked_again(history_of):
    lines = [f"{t},{z},{p},{ord(z) * ord(p)}" for t in TIMES for z in "NS" for p in "ab"]
    asked = question(history_of, "time,zone,product,reserve", *lines, only_rows="zone=S")
    assert '--set "only_rows=zone=S;product=a"' in str(asked)


def test_a_long_list_says_how_many_more(history_of):
    lines = [f"{time},N{node},{node}" for time in TIMES for node in range(100)]
    assert '"N29" and 70 more' in str(question(history_of, "time,node,reserve", *lines))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("PRC", (5, 5, 5, 6)),
        ("spare (MW)", (5, 5, 5, 6)),
        ("x", (0, 0, 0, 0.5)),
        ("x", (510, 520, 530, 540)),
        ("BatchID", (1, 2, 3, 4)),
        ("zone", ("North", "North", "North", "NORTH")),
    ],
)
def test_real_duplicates_keep_the_last_row(history_of, header, cells):
    times = [*TIMES[:3], TIMES[2]]
    history = history_of(f"time,reserve,{header}", *(f"{times[n]},{n},{cells[n]}" for n in range(4)))
    assert history.online_mw.tolist() == [0, 1, 3] and history.account.duplicate_rows == 1


def test_runs_that_never_recur_are_asked_about_where_most_times_have_several(history_of):
    lines = [f"{time},{time}:{second},{second}" for time in TIMES for second in (10, 40)]
    assert '"Published"' in question(history_of, "time,Published,reserve", *lines).problem


def test_a_marked_repeated_hour_alone_is_one_series(history_of):
    lines = [f"2022-11-06 01:{m}-0{h}:00,{h}{m},note {h}{m}" for h in (5, 6) for m in ("00", "30")]
    assert len(history_of("time,reserve,remark", *lines)) == 4


def test_short_runs_may_be_taken_as_corrections(history_of):
    lines = [f"{TIMES[run + ahead]},R{run},{run}" for run in range(5) for ahead in (0, 1)]
    assert "last" in question(history_of, "time,run,reserve", *lines).choices
    assert history_of("time,run,reserve", *lines, only_rows="last").online_mw.tolist() == [0, 1, 2, 3, 4, 4]


@pytest.mark.parametrize(
    "clock", [("00:30", "01:00", "01:30", "01:00", "01:30", "02:00"), ("01:00", "01:30")]
)
def test_zones_are_not_taken_for_the_repeated_hour(history_of, clock):
    lines = [f"2022-11-06 {time},{zone},{n + ord(zone)}" for n, time in enumerate(clock) for zone in "AB"]
    assert list(question(history_of, "time,zone,reserve", *lines).choices) == ["zone=A", "zone=B"]
    history = history_of("time,zone,reserve", *lines, only_rows="zone=B")
    assert history.online_mw.tolist() == [n + ord("B") for n in range(len(clock))]
    assert set(history.hours) == {0.5}


def test_a_file_without_the_column_is_named(tmp_path):
    (tmp_path / "a.csv").write_text(ROW_PER_PRODUCT)
    (tmp_path / "b.csv").write_text("time,reserve\n2022-07-14 15:00,1\n")
    history = read_history(sorted(tmp_path.iterdir()), only_rows="Reserve Name=System Primary")
    assert len(history) == 3 and "Left out b.csv" in " ".join(history.account.warnings)


@pytest.mark.parametrize("times", [TIMES, TIMES[::-1], TIMES * 2])
def test_a_file_without_conflicts_is_read_once(history_of, monkeypatch, times):
    calls, read_tables = [], rows.read_tables
    monkeypatch.setattr(
        rows, "read_tables", lambda *a, **k: calls.append(k["labels"]) or read_tables(*a, **k)
    )
    history_of("time,zone,reserve", *(f"{time},North,5000" for time in times))
    assert calls == [[]]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no named pipes in its folders")
def test_a_pipe_is_asked_about_too(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=[ROW_PER_PRODUCT], daemon=True).start()
    with pytest.raises(Question):
        read_history(pipe)


def test_a_file_for_each_zone_is_told_apart_by_its_name(tmp_path):
    paths = [tmp_path / "north.csv", tmp_path / "south.csv"]
    for path, mw in zip(paths, (3000, 4000), strict=True):
        path.write_text(f"time,reserve\n2022-07-13 15:00,{mw}\n2022-07-13 15:05,{mw}\n")
    with pytest.raises(InputError, match=r"only_rows=file or sheet=north\.csv"):
        read_history(paths)
    assert read_history(paths, only_rows="file or sheet=north.csv").online_mw.tolist() == [3000, 3000]
    assert read_history(paths, only_rows="last").online_mw.tolist() == [4000, 4000]
