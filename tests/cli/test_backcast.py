"""The command `ordc backcast`."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from ordc.backcast import backcast, read_history
from ordc.cli import main

FILE = "time,reserve\n2022-07-01 12:00,100\n2022-07-01 12:05,20000\n2022-07-01 12:10,oops\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "h.csv").write_text(FILE)

    def command(*arguments):
        main(["backcast", *arguments])
        return capsys.readouterr()

    return command


def test_json_has_the_fixed_keys_and_notices_go_to_stderr(run, tmp_path):
    (tmp_path / "mine.csv").write_text("reserve,price\n500,300\n")
    printed = run("h.csv", "--format", "json", "--design", "mine.csv", "--set", "actual_voll=$9,050")
    result = json.loads(printed.out)
    assert (result["intervals"], result["unreadable_rows"]) == (2, 1)
    means = {name: market["mean_adder"] for name, market in result["markets"].items()}
    assert (means["ercot-actual"], means["pjm"], means["mine"]) == approx((4500, 850, 150))
    assert 'h.csv, row 4: reserve "oops"' in printed.err and "held fixed" in printed.err


def test_the_table_for_people_has_the_grid_and_the_settlement(run):
    printed = run("h.csv", "--set", "b_plus=true", "--set", "participant_output_mw=12").out
    assert "2,475.00" in printed and "-4,950" in printed and "4,475.00" in printed


def test_own_errors_from_a_file(run, tmp_path):
    (tmp_path / "e.csv").write_text("from_date,shifted_mean_mw,sd_mw\n2020-01-01,90000,1\n")
    result = json.loads(run("h.csv", "--errors", "e.csv", "--format", "json").out)
    assert result["markets"]["ercot-actual"]["mean_adder"] == approx(4950)


@pytest.mark.parametrize(
    "arguments",
    [
        (),
        ("absent.csv",),
        ("h.csv", "-o", "h.csv"),
        ("h.csv", "-o", "x.doc"),
        ("h.csv", "--set", "actual_date=x"),
    ],
)
def test_bad_input_exits_2_with_one_line(run, capsys, arguments):
    with pytest.raises(SystemExit, match="2"):
        run(*arguments)
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_the_table_of_intervals_reads_back_as_the_same_history(run, tmp_path):
    times = pd.date_range("2021-11-07 00:00", periods=48, freq="5min", tz="America/Chicago")
    pd.DataFrame({"time": times, "online": np.arange(48) * 100.5, "lambda": 30}).to_csv(
        "fall.csv", index=False
    )
    run("fall.csv", "-o", "out.csv")
    run("fall.csv", "-o", "out.xlsx")
    first = backcast(read_history("fall.csv"))
    assert pd.read_csv("out.csv")["ercot-actual_adder"].tolist() == approx(first.adders("ercot-actual"))
    for name in ("out.csv", "out.xlsx"):
        assert backcast(read_history(name)).to_frame().equals(first.to_frame())
    assert {"Intervals", "Results", "Notes", "Sources"} <= set(openpyxl.load_workbook("out.xlsx").sheetnames)


def test_a_workbook_says_that_all_reserve_is_online_only_where_it_was_read_so(run, tmp_path):
    (tmp_path / "both.csv").write_text(
        "time,online,offline\n2022-07-01 12:00,4000,900\n2022-07-01 12:05,5000,900\n"
    )
    for file, is_said in (("h.csv", True), ("both.csv", False)):
        run(file, "--set", "markets=ercot", "-o", "out.xlsx")
        assumed = {row[0]: row[-1] for row in openpyxl.load_workbook("out.xlsx")["Sources"].values}
        assert ("all reserve as online" in assumed["ercot"]) == is_said


def test_a_chart_as_a_figure(run, tmp_path):
    run("h.csv", "--chart", "totals", "-o", "totals.svg")
    assert "PJM: 850.0" in (tmp_path / "totals.svg").read_text()


def test_a_folder_is_read_at_every_depth_without_its_clutter(run, tmp_path):
    (tmp_path / "in/july").mkdir(parents=True)
    (tmp_path / "in/a.csv").write_text("time,reserve\n2022-06-30 23:55,4000\n")
    (tmp_path / "in/july/a.csv").write_text("time,reserve\n2022-07-01 00:00,4000\n")
    (tmp_path / "in/~$open.xlsx").write_bytes(b"\x05\0")
    assert json.loads(run("in", "--format", "json").out)["intervals"] == 2
    with pytest.raises(SystemExit, match="2"):
        run("in", "-o", "in/a.csv")


def test_the_dates_of_own_errors_are_shown_and_follow_date_order(run, tmp_path):
    (tmp_path / "e.csv").write_text("date,mean,sd\n01/06/2022,0,900\n01/09/2022,0,900\n")
    guessed = run("h.csv", "--errors", "e.csv").err
    assert "hold from 2022-01-06, 2022-01-09." in guessed and "e.csv: Day and month are ambiguous" in guessed
    assert "hold from 2022-06-01, " in run("h.csv", "--errors", "e.csv", "--set", "date_order=day-first").err
    (tmp_path / "e.csv").write_text("date,mean,sd\n2023-01-01,0,900\n")
    assert "Before your own errors start, in 2 intervals" in run("h.csv", "--errors", "e.csv").err


STORM = "time,reserve,rtordpa,OOM\n2022-11-30 23:00,100,600,0\n2022-12-01 00:00,30000,0,29900\n"


def test_json_by_month_has_each_period_s_markets(run, tmp_path):
    (tmp_path / "storm.csv").write_text(STORM)
    printed = run("storm.csv", "--by", "month", "--format", "json").out
    result = json.loads(printed)
    december = result["periods"]["2022-12"]
    actual = december["markets"]["ercot-actual"]
    assert list(result["periods"]) == ["2022-11", "2022-12"] and december["partial"]
    assert (actual["mean_adder"], actual["without_out_of_market"]["mean_adder"]) == approx((4950, 0))
    assert (actual["assumes_lambda"], actual["without_out_of_market"]["assumes_lambda"]) == (True, False)
    assert december["markets"].keys() == result["markets"].keys() and '"works"' not in printed
    assert result["reliability_adder"]["mean_adder"] == 300
    assert list(json.loads(run("storm.csv", "--by", "year", "--format", "json").out)["periods"]) == ["2022"]


def test_the_terminal_keeps_the_marks_with_the_figures(run, tmp_path):
    (tmp_path / "storm.csv").write_text(STORM)
    printed = run("storm.csv", "--by", "year", "--set", "to_date=2022-11-30")
    for words in ("day (lambda assumed", "PJM, unshifted", "2022 (part)", "through 2022-11-30"):
        assert words in " ".join(printed.out.split())
    assert (
        "Warning: The figures for “ERCOT, rules of the day” and “ERCOT” are probably too high" in printed.err
    )


@pytest.mark.parametrize("chart", ["time", "duration", "totals", "periods", "reserves", "b-plus"])
@pytest.mark.parametrize("suffix", ["csv", "svg"])
def test_every_export_has_its_caveats(run, tmp_path, chart, suffix):
    (tmp_path / "storm.csv").write_text(STORM)
    run("storm.csv", "--chart", chart, "-o", f"out.{suffix}", "--set", "from_date=2022-11-02")
    text = (tmp_path / f"out.{suffix}").read_text(encoding="utf-8")
    assert suffix == "svg" or text.isascii()  # a byte-order mark would change the first header
    assert "2022-11-02" in text and "unshifted" in text
    assert chart == "reserves" or "too high" in text
    assert chart == "b-plus" or "requirements" in text
