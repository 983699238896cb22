import itertools
import json

import plotly.graph_objects as go
import pytest
from plotly.io.json import to_json_plotly

from ordc import Curve, Market, Requirement, Scenario
from ordc.analysis import presets
from ordc.markets import RULE_SETS
from ordc.plotting import plotly_figure
from ordc.plotting.palette import market_styles
from ordc.views import catalog
from ordc.views.link import Link


@pytest.mark.parametrize("name", catalog.names())
@pytest.mark.slow
def test_every_chart_is_a_valid_plotly_figure_that_the_basic_bundle_draws(name):
    chart = catalog.build(name, Link())
    for size in ((970, 480), (358, 380)):
        figure = go.Figure(json.loads(to_json_plotly(plotly_figure.figure(chart, *size))))
        assert figure.data and {trace.type for trace in figure.data} <= {"scatter", "bar"}
    assert chart.title and chart.subtitle and chart.source.startswith("Source:")
    for table in chart.details().tables:
        assert {len(row) for row in itertools.islice(table.rows, 50)} <= {len(table.columns)}


def test_many_markets_get_a_legend():
    figure = plotly_figure.figure(catalog.build("overlay", Link(Scenario(markets=list(RULE_SETS)))))
    assert sum(trace["showlegend"] for trace in figure["data"]) == len(RULE_SETS)


def test_no_two_rule_sets_look_alike():
    styles = market_styles(map(Scenario().market, RULE_SETS))
    assert len(set(styles.values())) == len(RULE_SETS)
    assert len({styles[name][0] for name in presets.MARKET_SETS["ERCOT over time"]}) == 1


def test_only_the_curves_that_moved_leave_a_faint_line():
    (panel,) = catalog.build("overlay", Link.parse("outage_rate=4%")).panels
    faint = [series.name for series in panel.series if series.weight == "faint"]
    assert faint == ["ERCOT in the base case", "MISO in the base case"]


def test_differences_pair_an_operators_rules_across_the_years():
    link = Link.parse("markets=pjm-2026,spp&baseline.markets=pjm,spp")
    table = next(
        table for table in catalog.build("overlay", link).details().tables if table.name == "Differences"
    )
    now = (3000 * 1700 + 190 * 1150 + 1310 * 850 + 190 * 300) / 1e6
    assert table.rows[0][:4] == (
        "PJM 2026 against PJM",
        3.939,
        pytest.approx(now),
        pytest.approx(now - 3.939),
    )
    assert table.rows[1][0] == "SPP" and table.rows[1][3] == 0


def test_a_zoom_from_a_linear_axis_still_works_on_a_logarithmic_one():
    (panel,) = catalog.build("overlay", Link.parse("log_price=true&zoom.overlay=2,5,-40,900")).panels
    assert (panel.x.range, panel.y.range) == ((2, 5), (1, 900))


def test_a_users_name_is_never_markup():
    design = Market("x", "<b>%{x}</b> $5 $6", [Requirement("All", Curve.from_steps([(900, 4000)]))])
    figure = plotly_figure.figure(catalog.build("overlay", Link(Scenario(markets="", designs=[design]))))
    escaped = "&lt;b&gt;%&#123;x}&lt;/b&gt; &#36;5 &#36;6"
    assert figure["data"][0]["name"] == figure["layout"]["annotations"][0]["text"] == escaped


def _overlay_of(*names):
    steps = [Requirement("All", Curve.from_steps([(900, 4000)]))]
    designs = [Market(f"d{number}", name, steps) for number, name in enumerate(names)]
    return catalog.build("overlay", Link(Scenario(designs=designs)))


def test_a_long_name_leaves_a_phone_its_plot_and_is_whole_on_hover():
    name = "Staff proposal for the winter reserve market, second revision"
    figure = plotly_figure.figure(_overlay_of(name), 358, 340)
    assert figure["layout"]["yaxis"]["domain"][1] > 0.7
    assert (figure["data"][-1]["name"], figure["data"][-1]["meta"]["name"]) == (
        "Staff proposal…revision",
        name,
    )


def test_names_that_differ_only_in_the_middle_are_not_shortened():
    names = [f"Staff proposal for the {season} market, revised" for season in ("winter", "summer")]
    assert [trace["name"] for trace in plotly_figure.figure(_overlay_of(*names))["data"][-2:]] == names


def test_the_cap_is_named_away_from_the_marked_reserve():
    figure = plotly_figure.figure(catalog.build("explain", Link.parse("market=pjm")), 358, 340)
    mark, cap = figure["layout"]["annotations"]
    assert (cap["text"], cap["x"]) == ("Cap $1,700", 0) and mark["x"] > 0.8


def test_two_curves_get_a_legend_where_a_leader_would_cross_one():
    chart = catalog.build("theory-minimum", Link())
    assert plotly_figure.figure(chart, 358, 340)["layout"]["showlegend"]
    assert not plotly_figure.figure(chart)["layout"]["showlegend"]
