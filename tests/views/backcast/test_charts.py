"""The back cast's charts and their tables."""

import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from pytest import approx

from ordc.backcast import backcast, simulated_week
from ordc.plotting import plotly_figure
from ordc.views import catalog
from ordc.views.backcast.charts import CHARTS, DRAWINGS
from ordc.views.link import Link


@pytest.mark.parametrize("name", CHARTS)
def test_every_chart_is_valid_and_labelled_as_simulated(name):
    chart = catalog.build(name, Link.parse("log_price=true&b_plus=true&backcast_total=cost_to_load"))
    go.Figure(plotly_figure.figure(chart))
    assert "simulated" in chart.title and len(chart.details().tables[0].rows) > 5


@pytest.mark.parametrize("name", DRAWINGS)
@pytest.mark.parametrize("reserve", [-5, 90000])
def test_charts_of_a_single_interval(history_of, name, reserve):
    link = Link.parse("backcast_total=cost_to_load&zoom.backcast-time=0,1000,,")
    chart = DRAWINGS[name](backcast(history_of("time,reserve", f"2022-07-01 12:00,{reserve}")), link)
    assert json.dumps(plotly_figure.figure(chart)["layout"], allow_nan=False)
    assert chart.details().tables[0].rows[0]


def test_thinning_keeps_spikes_and_gaps_and_zooming_shows_every_interval(history_of):
    times = pd.date_range("2022-06-01", periods=30_000, freq="5min").delete(slice(20_000, 21_000))
    reserve = np.random.default_rng(0).uniform(15_000, 20_000, len(times))
    spikes = np.arange(100, 29_000, 997)
    reserve[spikes] = 1000 + spikes / 100
    result = backcast(history_of("time,reserve", *map("{},{:.2f}".format, times, reserve)))
    adders, reserves = DRAWINGS["time"](result, Link()).panels
    line = np.array(reserves.series[0].y)
    assert len(line) < 3000 and np.isnan(line).sum() == 1
    assert np.unique(line[line < 10]) == approx(reserve[spikes] / 1000, abs=1e-4)
    assert adders.series[0].y.count(4950) == 2 * len(spikes)
    start = times[5000].value // 10**6
    close = DRAWINGS["time"](result, Link.parse(f"zoom.backcast-time={start},{start + 30_000_000},,"))
    assert set((reserve[5000:5100].round(2) / 1000).round(4)) <= set(close.panels[1].series[0].y)


def test_the_duration_curve_and_the_histogram_add_up():
    result = backcast(simulated_week())
    for line, totals in zip(
        DRAWINGS["duration"](result, Link()).panels[0].series, result.totals.values(), strict=True
    ):
        assert np.trapezoid(line.y, line.x) / 168 == approx(totals.mean_adder, rel=0.005)
    bands = DRAWINGS["reserves"](result, Link()).details().tables[0]
    assert sum(row[2] for row in bands.rows) == approx(168)
