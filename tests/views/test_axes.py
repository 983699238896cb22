import numpy as np
import pytest

from ordc import export
from ordc.views import catalog
from ordc.views.link import Link


def across(query, name="overlay"):
    return {panel.x.range for panel in catalog.build(name, Link.parse(query)).panels}


@pytest.mark.parametrize("name", ["overlay", "design-overlay", "sensitivity", "explain"])
def test_the_axis_ends_soon_after_the_last_visible_price(name):
    end = 4.75 if name == "sensitivity" else 3.4  # PJM ends at 3,190 MW, and at 4,500 MW on common steps
    assert across("markets=pjm&market=pjm&at_mw=100", name) == {(0, end)}
    assert across("markets=pjm&market=pjm&whole_axis=true", name) == {(0, 10)}


@pytest.mark.parametrize("view", [{}, {"log_price": True}, {"reserve_axis": "share"}])
def test_no_visible_price_is_cut_off(random_scenarios, view):
    for system in random_scenarios(25, seed=3):
        (panel,) = catalog.build("overlay", Link(system).replace(**view)).panels
        end, least = panel.x.range[1], 1 if "log_price" in view else panel.y.range[1] / 500
        if end < panel.x.whole[1]:
            assert all(np.interp(end, line.x, line.y, right=0) < least for line in panel.series)


def test_the_marked_reserve_and_a_zoom_reach_past_the_fit():
    assert across("markets=pjm&at_mw=8000") == {(0, 8.5)}
    assert across("markets=pjm&zoom.overlay=8,9,,") == {(8, 9)}


def test_the_data_do_not_depend_on_the_view():
    plain, changed = (export.render(export.draw("overlay", q), "csv") for q in ("", "whole_axis=1&focus=pjm"))
    assert plain == changed and b"10000" in plain
