"""`ordc clear`, and the charts of a clearing."""

import json
import subprocess
import sys
from pathlib import Path

import plotly.graph_objects as go
import pytest

from ordc.plotting import plotly_figure
from ordc.views import catalog
from ordc.views.dispatch.charts import CHARTS
from ordc.views.link import Link

SAMPLES = Path(__file__).parent.parent / "dispatch/samples"


@pytest.fixture
def cleared(ordc_command):
    def run(*arguments):
        done = ordc_command("clear", *arguments, "--format", "json")
        assert done.code == 0, done.err
        return json.loads(done.out)

    return run


def test_a_market_at_a_reserve_level(cleared):
    result = cleared("--market", "isone", "--reserve-mw", "1 GW", "--set", "energy_cost=1000")
    assert result["energy_price"] == 3550
    expected = {"Thirty-minute": 1000, "Ten-minute": 2500, "Spinning": 2550, "Regulation": 2550}
    assert result["reserve_prices"] == expected
    assert result["requirements"]["Spinning"]["physical_mw"] == 500
    assert cleared("--link", "/explain?market=pjm&at_mw=1600")["energy_price"] == 50 + 1150
    assert cleared("--market", "pjm", "--load-mw", "50,200")["shed_mw"] == 200


def test_a_design(cleared, tmp_path):
    (tmp_path / "mine.csv").write_text("reserve,price\n1000,700\n4000,90\n")
    assert cleared("--design", tmp_path / "mine.csv", "--reserve-mw", 900)["energy_price"] == 750
    assert cleared("--design", tmp_path / "mine.csv", "--market", "mine")["energy_price"] == 140


def test_a_named_case_is_saved_edited_and_cleared_again(cleared, tmp_path):
    file = tmp_path / "mine.toml"
    assert cleared("physical-shortage", "--save", file)["energy_price"] == 70
    file.write_text(file.read_text().replace("price = 50", "price = 500"))
    assert cleared(file)["energy_price"] == 520
    assert (
        cleared(file, "--load-mw", 100)["energy_price"]
        == cleared(file, "--reserve-mw", 200)["energy_price"]
        == 20
    )


def test_a_fleet_and_a_histogram(cleared, tmp_path):
    result = cleared("--market", "nyiso", "--fleet", SAMPLES / "fleet.csv", "--load-mw", 3500, "--zones")
    assert result["units"]["Nuclear"]["energy_mw"] == 2400
    (tmp_path / "errors.csv").write_text("from,to,count\n-200,0,50\n0,200,40\n200,400,10\n")
    result = cleared("--market", "caiso", "--histogram", tmp_path / "errors.csv", "--reserve-mw", 3150)
    assert result["energy_price"] == 50 + 100


def test_the_tables_for_people_and_csv(ordc_command):
    assert "Energy clears at $3,750/MWh in Mid-Atlantic Dominion" in ordc_command("clear", "pjm-caps").out
    lines = ordc_command("clear", "pjm-caps", "--format", "csv").out.splitlines()
    assert lines[:2] == ["zone,product,price,uncapped", "Mid-Atlantic Dominion,Energy,3750,5400"]
    assert "nyiso-zones" in ordc_command("clear", "--list").out


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["--market", "moon"], "moon"),
        (["--reserve-mw", "-5"], "at_mw"),
        (["--reserve-mw", "60 GW"], "capacity of 50,000 MW"),
        (["--reserve-mw", "1", "--load-mw", "1"], "not both"),
        (["--time-limit", "0"], "time limit"),
        (["--time-limit", "soon"], "--time-limit"),
        (["no-such-case"], "--list"),
        (["absent.toml"], "absent.toml"),
        (["pjm-caps", "--market", "pjm"], "--market"),
        (["--fleet", "absent.csv"], "absent.csv"),
        (["--save", "/no/such/folder/case.toml"], "folder"),
    ],
)
def test_bad_input_exits_2_with_one_line(ordc_command, arguments, named):
    done = ordc_command("clear", *arguments)
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert named in done.err


@pytest.mark.slow
def test_the_solver_loads_only_when_solving():
    code = "import sys, ordc.views.dispatch.charts, ordc.cli.clear; sys.exit('scipy.optimize' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("query", ["market=nyiso&reserve_zones=true&unit_mw=2500", "case=pjm-congestion"])
@pytest.mark.parametrize("name", CHARTS)
def test_each_chart_is_a_valid_figure_with_its_sheets(name, query):
    chart = catalog.build(name, Link.parse(query))
    go.Figure(plotly_figure.figure(chart))
    sheets = [table.name for table in chart.details().tables]
    assert {"Prices", "Units", "Notes"} <= set(sheets)
    assert len(sheets) == len(set(sheets))


def test_each_price_bar_ends_at_its_price_before_caps():
    panel = catalog.build("dispatch-prices", Link.parse("case=pjm-caps")).panels[0]
    ends = dict(sorted((row, end) for bars in panel.series for end, row in zip(bars.x, bars.y, strict=True)))
    assert list(ends.values()) == [5400, 5400, 1700, 850, 3400, 1700]
    assert panel.y.categories[0] == "Energy, Mid-Atlantic Dominion: $3,750"


def test_the_load_chart_puts_each_clearing_on_the_drawn_curve():
    chart = catalog.build("dispatch-load", Link.parse("market=miso&unit_mw=2500"))
    rows = chart.details().tables[0].rows
    assert len(rows) == 41
    assert all(abs(cleared - drawn) <= 0.011 for _, _, cleared, drawn in rows)


def test_a_fleet_s_notes_wait_for_the_result(ordc_command, tmp_path):
    (fleet := tmp_path / "f.csv").write_text("name,capacity,cost,min\nA,8000,200,7000\n")
    refused = ordc_command("clear", "--fleet", str(fleet), "--load-mw", "6500")
    assert (refused.code, len(refused.err.splitlines())) == (2, 1)
    done = ordc_command("clear", "--fleet", str(fleet), "--load-mw", "7500")
    assert "f.csv: 1 row" in done.err and "subtracts the marginal unit's offer" in done.err
    assert "Total reserve is short by 2,500 MW." in done.out


@pytest.mark.parametrize("last", ["", "ERCOT total"])
def test_a_row_that_sums_the_fleet_is_left_out(ordc_command, tmp_path, last):
    (fleet := tmp_path / "f.csv").write_text(f"name,capacity,cost\nA,4000,20\nB,3000,60\n{last},7000,80\n")
    assert "Left out as totals" in ordc_command("clear", "--fleet", str(fleet)).err


@pytest.mark.parametrize(("market", "required_mw"), [("ercot", 3000), ("spp", 4000 + 1000), ("pjm", 3190)])
def test_common_steps_keep_the_market_s_own_requirement(cleared, market, required_mw):
    result = cleared("--market", market, "--reserve-mw", "200", "--set", "common_first_step=true")
    assert result["requirements"]["Reserve"]["required_mw"] == required_mw


@pytest.mark.parametrize(
    ("file", "load_mw", "price", "first"),
    [("fleet-pypsa.csv", 4000, 60 + 850, "Coal"), ("fleet-heat-rates.csv", 3500, 30 + 850, "101_STEAM_1")],
)
def test_a_fleet_as_it_is_published(cleared, file, load_mw, price, first):
    result = cleared("--market", "pjm", "--fleet", SAMPLES / file, "--load-mw", load_mw)
    assert (result["energy_price"], next(iter(result["units"])), result["warnings"]) == (price, first, [])


def test_a_fleet_s_warning_stands_beside_the_price(ordc_command, cleared, tmp_path):
    (fleet := tmp_path / "f.csv").write_text("name,Size,cost\nWind,9000,0\n")
    arguments = ("--fleet", str(fleet), "--set", "fleet_column_capacity=Size")
    assert "Warning: The fleet's file: Wind and solar" in ordc_command("clear", *arguments).out
    assert "Wind and solar" in ordc_command("clear", *arguments, "--format", "csv").err
    assert "Wind and solar" in cleared(*arguments)["warnings"][0]


def test_a_large_fleet_prints_the_units_nearest_the_margin(ordc_command, tmp_path):
    path = tmp_path / "fleet.csv"
    path.write_text("name,MW,cost\n" + "".join(f"G{n}x,1000,{n}\n" for n in range(1, 61)))
    out = ordc_command("clear", "--market", "pjm", "--fleet", str(path), "--load-mw", "29500").out
    assert "Energy clears at $30/MWh" in out
    assert [n for n in range(1, 61) if f"G{n}x" in out] == list(range(24, 36))
