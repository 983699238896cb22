"""What an explanation says, draws and prints."""

import csv
import io
import json
from statistics import NormalDist

import numpy as np
import openpyxl
import pytest

from ordc import InputError, Market, Scenario, export
from ordc.cli import main
from ordc.explanation.breakdown import explain
from ordc.markets import RULE_SETS
from ordc.plotting import plotly_figure
from ordc.text import percent
from ordc.views import catalog
from ordc.views.explain import words
from ordc.views.link import Link


def said(market, reserve_mw, **keys):
    why = explain(market, reserve_mw, Scenario(**keys))
    return " ".join([words.headline(why), words.sum_line(why), *words.reasons(why)])


@pytest.mark.parametrize(
    ("market", "reserve_mw", "keys", "sentence"),
    [
        ("pjm", 1600, {}, "$850 (Ten-minute) + $300 (Spinning) = $1,150/MWh"),
        ("pjm", 1600, {}, "Spinning is 90 MW short of 1,690 MW, and adds $300."),
        ("pjm", 9000, {}, "PJM adds nothing to the energy price"),
        (
            "isone",
            3000,
            {},
            "Ten-minute has exactly its 3,000 MW, so the next MW of load would leave it short",
        ),
        ("spp", 3700, {}, "Flexiramp is 1,000 MW short of 1,000 MW, at a price of $250, but adds nothing"),
        ("spp", 3700, {"flexiramp": False}, "(flexiramp) is switched off"),
        ("miso", 0, {}, "− $248 (Cap) = $3,450/MWh"),
        ("miso", 0, {}, "The cap of $3,450 cuts the sum from $3,698 to $3,450."),
        ("caiso", 3500, {}, "Ten-minute is met, with exactly its 3,000 MW, and adds nothing."),
        ("miso", 3000, {}, "but its step holds instead"),
        ("miso-2026", 500, {}, "but its highest price holds instead"),
        ("ercot", 2000, {}, "1,000 MW below its minimum level of 3,000 MW, and adds $4,950."),
        (
            "ercot",
            4000,
            {},
            "is 41.07%, and the price is that times $4,950 (the value of lost load less the energy cost)",
        ),
        ("ercot", 4000, {"common_steps": True}, "leave a curve that slopes by design as it is"),
        ("ercot-2013", 3100, {}, "the rule follows straight lines"),
        ("caiso", 100, {"common_first_step": True}, "raises the sum from $1,000 to $5,000."),
    ],
)
def test_the_words(market, reserve_mw, keys, sentence):
    assert sentence in said(market, reserve_mw, **keys)


def test_a_chance_is_never_rounded_to_certainty():
    shown = [percent(chance) for chance in (0, 1e-12, 1.2345678e-6, 0.5, 0.99999, 1)]
    assert shown == ["0%", "under 0.000001%", "0.0001235%", "50%", "over 99.99%", "100%"]


@pytest.mark.parametrize("name", RULE_SETS)
def test_the_bands_of_every_rule_set_fill_the_area_under_its_line(name):
    link = Link.parse(f"market={name}&common_steps=true&common_first_step=true&voll=3000")
    *bands, line, _ = catalog.build("explain", link).panels[0].series
    filled = sum(np.trapezoid(np.subtract(band.y, band.base), band.x) for band in bands)
    assert filled == pytest.approx(np.trapezoid(line.y, line.x), abs=0.001)


def test_the_chart_shows_the_cap_and_states_the_markets_own_voll():
    chart = catalog.build("explain", Link.parse("market=miso&at_mw=1000"))
    (panel,) = chart.panels
    assert [(guide.at, guide.label) for guide in panel.guides] == [
        (1, "$2,298 at 1,000 MW"),
        (3450, "Cap $3,450"),
    ]
    assert "Removed by the cap" in [series.name for series in panel.series]
    assert "priced at $3,500/MWh" in chart.subtitle


def test_the_base_case_stays_as_a_faint_line():
    def faint_peaks(query):
        (panel,) = catalog.build("explain", Link.parse(query)).panels
        return [series.y[0] for series in panel.series if series.weight == "faint"]

    assert faint_peaks("voll=9000") == [4950]
    assert faint_peaks("voll=9000&baseline.voll=7000") == [6950]
    assert faint_peaks("voll=9000&market=pjm") == []


def test_the_shaded_tail_is_the_chance_of_losing_load():
    """MISO with 1,000 MW of reserve: 41 GW online, in units of 500 MW, at 2%."""
    chance = 1 - NormalDist(820, (500 * 41000 * 0.02 * 0.98) ** 0.5).cdf(1000)
    losses, odds = catalog.build("explain-outages", Link.parse("market=miso&at_mw=1000")).panels
    tail, bell = losses.series
    assert np.trapezoid(bell.y, bell.x) * 10 == pytest.approx(100, abs=0.02)
    assert np.trapezoid(tail.y, tail.x) * 10 == pytest.approx(100 * chance, abs=0.02)
    assert np.interp(1, odds.series[0].x, odds.series[0].y) == pytest.approx(100 * chance)


def test_a_market_with_no_slope_has_no_outage_chart():
    with pytest.raises(InputError, match="No price of PJM follows the chance"):
        catalog.build("explain-outages", Link.parse("market=pjm"))


@pytest.mark.parametrize(
    "query", ["outage_rate=0", "voll=0", "at_mw=0", "capacity_mw=40001", "market=pjm-2019-proposal"]
)
@pytest.mark.parametrize("name", ["explain", "explain-outages"])
def test_edge_cases_draw_finite_numbers(name, query):
    chart = catalog.build(name, Link.parse(query))
    assert "NaN" not in json.dumps(plotly_figure.figure(chart))
    assert len(export.render(chart, "csv").splitlines()) > 2


def test_a_design_with_no_requirements_adds_nothing():
    link = Link().replace(designs=[Market("none", "None")], market="none")
    rows = export.render(catalog.build("explain", link), "csv").splitlines()
    assert [row.split(b",")[:2] for row in rows] == [
        [b"reserve_mw", b"premium"],
        [b"0", b"0"],
        [b"10000", b"0"],
    ]


def test_every_row_of_the_workbook_adds_up():
    chart = catalog.build("explain", Link.parse("market=miso&at_mw=100"))
    book = openpyxl.load_workbook(io.BytesIO(export.render(chart, "xlsx")))
    assert book.sheetnames == [
        "Breakpoints",
        "Grid",
        "Results",
        "Scorecard",
        "Assumptions",
        "Sources",
        "About",
    ]
    for _, *parts, premium in list(book["Grid"].values)[1:]:
        assert sum(parts) == pytest.approx(premium, abs=1e-6)
    assert [cell.value for cell in book["Results"]["B"]] == ["adds", 100, 3400, 98, 100, 0, -248, 3450]


def run(capsys, *arguments):
    main(["explain", *arguments])
    return capsys.readouterr().out


def test_the_command_prints_the_words_the_table_and_the_scorecard(capsys):
    text = " ".join(run(capsys, "PJM", "--at", "1.6 GW").split())
    assert text.startswith("With 1,600 MW of reserve, PJM adds $1,150/MWh")
    assert "Spinning 300.00 90 1,690 1,600 300.00 Ten-minute" in text
    assert "Its largest jump is $550/MWh" in text
    assert "Source: Mehrtash, Hobbs and Ela (2023)" in text


def test_the_command_prints_json_and_csv(capsys):
    result = json.loads(run(capsys, "--link", "/explain?market=miso&at_mw=0", "--format", "json"))
    assert sum(part["adds"] for part in result["parts"]) == result["premium"] == 3450
    assert result["parts"][1]["loss_mean_mw"] == 800
    rows = list(csv.DictReader(io.StringIO(run(capsys, "--market", "pjm", "--format", "csv"))))
    assert [row["adds"] for row in rows] == ["300", "0", "0", "300"]


def test_the_command_explains_a_design_file(capsys, tmp_path):
    (tmp_path / "mine.csv").write_text("reserve_mw,price\n1000,900\n4000,200\n")
    design = ("--design", str(tmp_path / "mine.csv"), "--format", "json")
    assert json.loads(run(capsys, *design))["premium"] == 200
    assert json.loads(run(capsys, *design, "--set", "market=ercot"))["market"] == "ercot"


@pytest.mark.parametrize(
    ("arguments", "named"),
    [(["nowhere"], "nowhere"), (["--at", "-5"], "at_mw"), (["pjm", "--market", "spp"], "one market")],
)
def test_bad_input_exits_2_with_one_line(capsys, arguments, named):
    with pytest.raises(SystemExit, match="2"):
        run(capsys, *arguments)
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert named in error
