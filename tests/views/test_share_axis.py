"""Reserve as a share of each market's total requirement."""

import numpy as np
import pytest

from ordc import Curve, Market, Requirement, Scenario, compare, export
from ordc.designs.files import designs_in
from ordc.plotting.plotly_figure import figure
from ordc.views.compare.shares import Shares
from ordc.views.link import Link


def lines(query, name="overlay"):
    (panel,) = export.draw(name, f"reserve_axis=share&{query}").panels
    return {series.name: series for series in panel.series}


def price(series, percent):
    return np.interp(percent, series.x, series.y)


def test_totals_are_the_test_systems_requirements():
    totals = Shares(compare()).totals_mw
    assert totals == {
        "ercot": 3000,  # its minimum level
        "miso": 4000 + 1000,  # operating reserve and flexiramp, which pass the thirty-minute 4,500
        "spp": 4000 + 1000,
        "caiso": 3000 + 1000,
        "nyiso": 4500,
        "pjm": 3000 + 190,
        "isone": 4500 + 100,
    }
    assert Shares(compare(Scenario(flexiramp=False))).totals_mw["caiso"] == 3000
    assert Shares(compare(Scenario(markets=["ercot-2023"]))).totals_mw == {"ercot-2023": 3000}


@pytest.mark.parametrize("chart", ["overlay", "design-overlay"])
def test_each_line_and_the_average_read_the_premium_at_the_markets_own_mw(chart):
    drawn, result = lines("average=true", chart), compare()
    for percent in np.random.default_rng(1).uniform(0, 190, 50):
        paid = []
        for name, market in result.markets.items():
            paid.append(result.curves[name](percent * drawn[market.name].mw_per_x))
            assert price(drawn[market.name], percent) == pytest.approx(paid[-1], abs=1e-3)
        assert price(drawn["Average"], percent) == pytest.approx(np.mean(paid), abs=1e-3)


def test_a_faint_line_is_measured_against_its_own_requirement():
    drawn = lines("markets=nyiso&thirty_minute_mw=6000")
    assert (drawn["NYISO"].mw_per_x, drawn["NYISO in the base case"].mw_per_x) == (60, 45)
    assert [price(line, at) for line in drawn.values() for at in (99.9, 100.1)] == [40, 0, 40, 0]


def test_a_cut_curve_and_the_average_stop_at_the_cut():
    drawn = lines("markets=nyiso,pjm&capacity_mw=43600&average=true")
    assert (drawn["NYISO"].x[-1], drawn["NYISO"].y[-1]) == (80, 750)
    assert drawn["Average"].x[-1] == 80


def test_a_market_with_no_requirement_is_named_and_measured_against_its_tail():
    nothing = Market("nothing", "Nothing", [Requirement("Reserve", Curve.from_steps([]))])
    result = compare(Scenario(markets=["miso-monitor"], designs=[nothing]))
    assert Shares(result).totals_mw == {"miso-monitor": result.tails_mw["miso-monitor"], "nothing": 10000}
    chart = export.draw("overlay", Link(result.scenario).replace(reserve_axis="share").query())
    assert "100% for MISO monitor and Nothing" in chart.subtitle


def test_files_and_hover_give_both_share_and_mw_and_the_areas_stay():
    chart = export.draw("overlay", "reserve_axis=share&markets=nyiso")
    rows = export.render(chart, "csv").decode().splitlines()
    assert rows[0] == "market,reserve_mw,percent_of_requirement,premium,note"
    assert (4500, 100, 40) in [tuple(map(float, row.split(",")[1:4])) for row in rows[1:]]
    assert (100, 4500, 40, 40) in chart.details().tables[1].rows
    assert chart.details().tables[2] == export.draw("overlay", "markets=nyiso").details().tables[2]
    assert figure(chart)["data"][0]["meta"]["mwPerX"] == 45


def test_a_reserve_zoom_does_not_outlive_its_unit():
    link = Link.parse("reserve_axis=share&zoom.overlay=50,120,0,900&zoom.explain=2,5,,")
    assert link.zooms["overlay"] == ((50, 120), (0, 900))
    assert link.replace(reserve_axis="mw").zooms == {"overlay": (None, (0, 900)), "explain": ((2, 5), None)}


def test_the_data_file_imports_as_the_same_curve_in_mw():
    (design,) = designs_in(
        export.render(export.draw("overlay", "reserve_axis=share&markets=pjm"), "csv"), "a.csv"
    )
    assert design.premium(Scenario()) == compare().curves["pjm"]
