"""The Theory page's topics, the designs that they give, and `ordc zonal`."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

from ordc import Scenario, compare
from ordc.cli import main
from ordc.keys.group import kinds_of
from ordc.keys.kinds import Number
from ordc.plotting import plotly_figure
from ordc.views import catalog
from ordc.views.keys import kind_of
from ordc.views.link import Link
from ordc.views.theory.charts import LESSONS
from ordc.views.theory.keys import TOPICS, TheoryKeys, ZonalKeys

OWN_ERRORS = "2@-900,5@0,2@700,1@2500"


def column(lesson, key):
    table = lesson.tables[0]
    place = [entry.key for entry in table.columns].index(key)
    return {row[0]: row[place] for row in table.rows}


def test_the_defaults_are_figure_6():
    lesson = LESSONS["actions"](Link())
    with_actions, alone = column(lesson, "with_the_actions"), column(lesson, "shedding_load_alone")
    assert [with_actions[mw] for mw in (1000, 2000, 3000, 4000)] == pytest.approx(
        [8900, 3900, 1902.59, 597.93], abs=0.3
    )
    assert [alone[3000], alone[4000]] == pytest.approx([2084.26, 639.59], abs=0.3)
    assert [row[1] for row in lesson.tables[1].rows] == [2300, 1800, 1300]  # the paper's X1, X2 and X3


def test_figure_10_lies_on_the_whole_curves():
    lesson = LESSONS["cascade"](Link().replace(cascade_view="curves"))
    just_met = [[y for x, y in zip(s.x, s.y, strict=True) if x == 1.5][-1] for s in lesson.panel.series]
    expected = [*column(lesson, "pjm").values(), *column(lesson, "voll").values()]
    assert just_met == pytest.approx(expected, abs=0.5)
    assert expected[:3] == pytest.approx([4485, 2990, 1495], abs=0.1)


def test_own_errors_replace_the_normal():
    lesson = LESSONS["minimum"](Link().replace(theory_errors=OWN_ERRORS))
    assert column(lesson, "with_the_minimum")[3000] == pytest.approx(8900 * 0.1)
    assert "your own errors" in lesson.subtitle


def test_an_action_dearer_than_voll_is_left_out_and_named():
    lesson = LESSONS["actions"](Link().replace(theory_voll=5000))
    assert "$6,000/MWh is left out" in lesson.notices[0]
    assert [row[:3] for row in lesson.tables[1].rows] == [("Action 1", 1800, 4000), ("Shed load", 1300, 5000)]


@pytest.mark.parametrize("errors", ["", OWN_ERRORS])
@pytest.mark.parametrize("topic", ["minimum", "actions", "types", "cascade", "day-ahead"])
@pytest.mark.parametrize("held_mw", [0, 1000, 2500])  # the last is above the minimum level
def test_a_design_is_the_drawn_curve_and_fits_in_a_link(topic, errors, held_mw):
    held = {"theory_non_spinning_mw": held_mw, "ten_minute_mw": 1500 + held_mw, "day_ahead_types": "2"}
    link = Link().replace(theory_errors=errors, cascade_view="curves", **held)
    lesson = LESSONS[topic](link)
    designs = lesson.designs()
    address, kept = Link().replace(designs=designs).address()
    assert not kept
    result = compare(Scenario(designs=Link.parse(address).scenario.designs))
    for design, drawn in zip(designs, lesson.panel.series[::3], strict=False):
        gigawatts = np.linspace(0.0037, drawn.x[-1] - 0.01, 200)
        expected = np.interp(gigawatts, drawn.x, drawn.y)
        assert result.curves[design.id](gigawatts * 1000) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("topic", TOPICS)
def test_each_chart_is_valid_and_lists_the_keys_that_move_it(topic):
    chart = catalog.build(f"theory-{topic}", Link())
    go.Figure(plotly_figure.figure(chart))
    lesson = LESSONS[topic](Link())
    assumptions = next(table for table in chart.details().tables if table.name == "Assumptions")
    assert {row[0] for row in assumptions.rows} == set(lesson.keys)
    others = {
        key: kind.slider[1]
        for group in (TheoryKeys, ZonalKeys)
        for key, kind in kinds_of(group).items()
        if key not in lesson.keys and isinstance(kind, Number) and kind.slider
    }
    assert LESSONS[topic](Link().replace(**others)).panel == lesson.panel


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("topic", TOPICS)
@pytest.mark.slow
def test_inputs_at_their_limits_give_a_sound_chart(topic, seed):
    rng = np.random.default_rng(seed)
    keys = [key for key in LESSONS[topic](Link()).keys if isinstance(kind_of(key), Number) and key != "draws"]
    ends = {key: rng.choice([kind_of(key).low, kind_of(key).high]) for key in keys if rng.random() < 0.6}
    link = Link().replace(draws=1000, day_ahead_types=1 + seed % 2, **ends)
    chart = catalog.build(f"theory-{topic}", link)
    for series in chart.panels[0].series:
        assert np.isfinite([series.x, series.y]).all()
        assert min(series.y) >= -1e-6
    assert all(table.rows for table in chart.details().tables)


def zonal(capsys, *arguments):
    main(["zonal", *arguments])
    return capsys.readouterr().out


def test_ordc_zonal_prints_the_example(capsys):
    result = json.loads(zonal(capsys, "--format", "json"))
    assert [result[key] for key in ("rest", "zone", "interface")] == pytest.approx(
        [2806.4, 5235.8, 2429.4], abs=0.05
    )
    assert result["published"] == {"rest": 2808, "zone": 5245, "interface": 2437}
    assert ["5,245", "5,235.8", "-9.2", "-0.2%"] in [line.split()[-4:] for line in zonal(capsys).splitlines()]


def test_ordc_zonal_takes_keys_and_then_claims_no_published_value(capsys):
    result = json.loads(zonal(capsys, "--format", "json", "--set", "zone_mw=0"))
    assert result["zone"] == pytest.approx(6279, abs=0.5)
    assert "published" not in result


def test_ordc_zonal_uses_the_monte_carlo_for_actions(capsys):
    # An unlimited action at $500 outside caps that price there: 500/7000 of what it was.
    result = json.loads(zonal(capsys, "--format", "json", "--set", "rest_actions=100 GW at $500"))
    error = result["monte_carlo"]["zones"][0]["standard_errors"]["rest"]
    assert result["method"] == "monte-carlo"
    assert result["rest"] == pytest.approx(2806.4 * 500 / 7000, abs=4 * error)


@pytest.mark.parametrize(
    "setting", ["zone_sd_mw=-1", "draws=1e9", "draws=2.5", "interface_mw=", "zone_vol=1"]
)
def test_ordc_zonal_refuses_bad_input_in_one_line(capsys, setting):
    with pytest.raises(SystemExit, match="2"):
        zonal(capsys, "--set", setting)
    (line,) = capsys.readouterr().err.splitlines()
    assert setting.partition("=")[0] in line
