"""Markets as differences from the status quo, and the two methods of pricing set apart."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from ordc import InputError, Scenario
from ordc.backcast import backcast, read_history, simulated_week
from ordc.designs.text import to_text
from ordc.markets.copies import as_edit
from ordc.views import catalog
from ordc.views.backcast.charts import DRAWINGS
from ordc.views.link import Link

FEED = Path(__file__).parents[2] / "backcast" / "feeds" / "feed-pjm-two-short-hours.csv"
LOWER_CAP = as_edit(replace(Scenario().market("pjm"), cap=1000))
"""PJM pays $850 in one of the feed's four hours and $1,700 in another: a mean of 637.50, and here 462.50."""


def run(ordc_command, form, *keys):
    sets = [word for key in ("markets=pjm,miso", *keys) for word in ("--set", key)]
    return ordc_command(
        "backcast", str(FEED), "--link", f"design={to_text(LOWER_CAP)}", *sets, "--format", form
    ).out


def test_an_edited_market_is_set_against_its_original_unasked(ordc_command):
    report = json.loads(run(ordc_command, "json"))
    pjm, miso = report["markets"]["pjm"], report["markets"]["miso"]
    assert (pjm["against"], pjm["mean_adder_change"]) == ("pjm", approx(-175))
    assert (miso["against"], miso["mean_adder_change"], pjm["cost_to_load_change"]) == (None, None, None)
    assert report["originals"]["pjm"]["mean_adder"] == approx(637.5)
    rows = {row["market"]: row for row in csv.DictReader(io.StringIO(run(ordc_command, "csv")))}
    assert [rows[name]["name"] for name in ("pjm_original", "pjm")] == ["PJM", "PJM (edited)"]
    assert (rows["pjm"]["against"], float(rows["pjm"]["mean_adder_change"])) == ("pjm_original", approx(-175))


@pytest.mark.parametrize("status_quo", ["pjm-actual", "PJM-2026"])
def test_every_other_row_is_a_difference_from_the_status_quo_compared_or_not(ordc_command, status_quo):
    markets = json.loads(run(ordc_command, "json", f"status_quo={status_quo}"))["markets"]
    changes = {name: market["mean_adder_change"] for name, market in markets.items()}
    assert changes[status_quo.lower()] is None
    assert (changes["pjm"], changes["miso"]) == approx((-175, -637.5))
    printed = run(ordc_command, "table", f"status_quo={status_quo}")
    assert "-175.00" in printed and "MISO (another method)" in printed


def test_each_months_difference_is_its_own():
    result = backcast(simulated_week(), status_quo="ercot-actual", battery_hours=2)
    august = result.periods()["2022-08"].result
    assert august.difference("pjm") == approx(result.difference("pjm"))
    assert result.difference("pjm")["battery_net_margin"] < 0


def test_a_status_quo_that_cannot_be_used_is_named():
    with pytest.raises(InputError, match="status_quo"):
        backcast(simulated_week(), status_quo="mars")
    result = backcast(simulated_week(), status_quo="pjm-actual")
    assert not result.against and "status_quo has no effect" in result.warnings[-1]


def test_charts_set_the_two_methods_apart():
    result = backcast(read_history(FEED), Scenario(markets="miso", designs=[LOWER_CAP]))
    assert list(DRAWINGS["totals"](result, Link()).panels[0].y.categories) == [
        "PJM, rules of the day: 637.5",
        "PJM: 637.5",
        "PJM (edited): 462.5, −175.0",
        "MISO: 0.0 (one total)",
    ]
    chart = DRAWINGS["duration"](result, Link())
    assert [line.name for line in chart.panels[0].series if line.weight == "thin"] == ["MISO"]
    assert "Thin lines are read at one total" in chart.subtitle


@pytest.mark.parametrize("name", ["backcast-totals", "backcast-periods"])
def test_bars_out_of_focus_are_dimmed(name):
    (panel,) = catalog.build(name, Link.parse("focus=pjm")).panels
    bright, dimmed = panel.series
    assert [panel.y.categories[at].partition(":")[0] for at in bright.y] == ["PJM"]
    assert dimmed.dimmed and len(dimmed.y) == 7
