"""Names beside lines, measured against the lines as they are drawn."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from ordc import Scenario
from ordc.analysis import presets
from ordc.plotting import labels, overlaps
from ordc.plotting.static import figure, typesetting
from ordc.views import catalog
from ordc.views.link import Link


@pytest.fixture
def charts(random_scenarios):
    systems = [Scenario(**changes) for changes in presets.ASSUMPTIONS.values()]
    systems += [
        Scenario(markets=m, requirements=presets.requirements_of(n)) for n, m in presets.MARKET_SETS.items()
    ]
    links = [Link(system) for system in (*systems, *random_scenarios(15, seed=7))]
    links += [
        Link.parse(query) for query in ("log_price=1", "reserve_axis=share", "average=1", "whole_axis=1")
    ]
    return [catalog.build("overlay", link) for link in links]


def traced(panel, series, width, height):
    """Points along a line, at most half a unit apart."""
    x_ends, y_ends = labels.ranges(panel)
    x, y = (
        labels.share_of(panel.x, x_ends, series.x) * width,
        labels.share_of(panel.y, y_ends, series.y) * height,
    )
    along = np.cumsum([0, *np.hypot(np.diff(x), np.diff(y))])
    steps = np.arange(0, along[-1], 0.5)
    return np.interp(steps, along, x), np.interp(steps, along, y)


def distance(box, points):
    (left, right, bottom, top), (x, y) = box, points
    return np.hypot(x - x.clip(left, right), y - y.clip(bottom, top)).min()


def check(panel, names, width, height, font):
    lines = [(series, traced(panel, series, width, height)) for series in panel.series]
    boxes = []
    for name in names:
        x, y = name.x * width, name.y * height
        box = (x, x + typesetting.width(name.series.name, font, bold=True), y, y + 1.2 * font)
        boxes.append(box)
        (own,) = [points for series, points in lines if series.name == name.series.name]
        assert all(distance(box, points) > 0 for series, points in lines if series.weight != "faint")
        if name.anchor:
            x, y = name.anchor[0] * width, name.anchor[1] * height
            assert distance((x, x, y, y), own) < font / 4
        else:
            others = [
                p for s, p in lines if p is not own and not (s.market and s.market == name.series.market)
            ]
            assert all(distance(box, own) < distance(box, points) for points in others), name.series.name
    for a, b in combinations(boxes, 2):
        assert a[1] <= b[0] or b[1] <= a[0] or a[3] <= b[2] + 1e-6 or b[3] <= a[2] + 1e-6
    return len(names)


@pytest.mark.parametrize(("width", "height", "font"), [(1400, 660, 12), (880, 420, 12), (274, 326, 11)])
@pytest.mark.slow
def test_on_screen_a_name_is_nearest_its_own_line_or_has_a_leader(charts, width, height, font):
    checked = 0
    for (panel,) in (chart.panels for chart in charts):
        drawn = overlaps.nudged(panel, overlaps.nudges(panel, width, height, 2.2), width, height)
        checked += check(drawn, labels.place(drawn, width, height, font) or [], width, height, font)
    assert checked > 3 * len(charts)


@pytest.mark.slow
@pytest.mark.parametrize("size", figure.SIZES)
def test_in_print_a_name_is_nearest_its_own_line_or_has_a_leader(charts, size):
    checked = 0
    for chart in charts:
        layout = figure._fit_layout(chart, chart.details().notes, figure.SIZES[size], grey=False)
        ((panel, names),), (height,) = layout.names.items(), layout.heights
        checked += check(panel.as_drawn(height, layout.stroke), names or [], panel.width, height, panel.font)
    assert checked > 3 * len(charts)


def test_lines_that_share_an_edge_stand_side_by_side_on_their_side_of_the_mark():
    (panel,) = catalog.build("overlay", Link()).panels
    drawn = overlaps.nudged(panel, overlaps.nudges(panel, 274, 326, 2.2), 274, 326)
    edges = {
        line.market: moved.x[line.x.index(3.0)] * 274 / panel.x.range[1]
        for line, moved in zip(panel.series, drawn.series, strict=True)
        if line.market in ("pjm", "nyiso", "isone")
    }
    assert all(b - a >= 2.2 for a, b in pairwise(sorted(edges.values())))
    assert max(edges.values()) < 3.1 * 274 / panel.x.range[1]


def test_a_line_moves_by_a_few_widths_at_most_and_never_rises(charts):
    for (panel,) in (chart.panels for chart in charts):
        moves = overlaps.nudges(panel, 880, 420, 2.2)
        farthest = max(
            (abs(by) for line in moves.values() for point in line.values() for by in point), default=0
        )
        assert farthest <= overlaps.MAX_STROKES * 2.2 + 0.01
        for line in overlaps.nudged(panel, moves, 880, 420).series:
            assert np.diff(labels.share_of(panel.y, panel.y.range, line.y)).max() * 420 <= 0.02  # rounding


@pytest.mark.parametrize("axis", ["mw", "share"])
def test_no_dimmed_names_leader_crosses_another_line(axis):
    link = Link().replace(requirements="own", markets=presets.LATEST, focus="pjm-2026", reserve_axis=axis)
    (panel,) = catalog.build("overlay", link).panels
    for width, height in ((420, 260), (620, 200), (880, 420), (1400, 660)):
        for name in labels.place(panel, width, height, 8.5) or []:
            if name.anchor and name.series.dimmed:
                x = name.anchor[0] * width
                leader = (x, x, name.anchor[1] * height, name.y * height)
                others = [
                    traced(panel, line, width, height) for line in panel.series if line is not name.series
                ]
                assert min(distance(leader, points) for points in others) > 0.5
