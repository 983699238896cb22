"""The pages say which of 24 curves they use, and Compare draws their range."""

import numpy as np
import pytest
from pytest import approx

from ordc import Scenario, blocks
from ordc.curves.seasons import GROUPS, in_group
from ordc.views import catalog
from ordc.views.link import Link

LINK = Link().replace(markets="pjm,ercot-2013", market="ercot-2013", ercot_2013_season="fall")


@pytest.mark.parametrize("name", ["overlay", "design-overlay", "explain", "dispatch-prices"])
def test_a_chart_and_its_files_say_which_curve_they_use(name):
    chart = catalog.build(name, LINK)
    for text in chart.subtitle, " ".join(chart.details().notes):
        assert "fall, hours ending 15-18" in text
    assert "hours ending" not in catalog.build(name, Link()).subtitle


def test_blocks_say_which_curve_they_are():
    assert "summer, hours ending 15-18" in " ".join(blocks("ercot-2013").attrs["notes"])


@pytest.mark.parametrize(("axis", "mw_per_x"), [("mw", 1000), ("share", 17.5)])
def test_the_band_runs_from_the_lowest_of_the_24_to_the_highest(axis, mw_per_x):
    (band,) = (
        s
        for s in catalog.build("overlay", LINK.replace(reserve_axis=axis)).panels[0].series
        if s.kind == "area"
    )
    systems = [in_group(Scenario(), group) for group in GROUPS]
    prices = [system.market("ercot-2013").premium(system)(3300) for system in systems]
    edges = [np.interp(3300 / mw_per_x, band.x, edge) for edge in (band.base, band.y)]
    assert edges == approx([min(prices), max(prices)], abs=0.01)
