"""Draw markets' lines side by side where they would hide each other, as a metro map does.

Only vertical edges and flats move, and by a few line widths at most. The series keep their true values.
"""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from ordc.plotting.labels import ranges, share_of
from ordc.plotting.model import Axis, Panel, Range

NOTE = "Lines that coincide are drawn side by side."
MAX_STROKES = 3.5
"""The farthest that a line moves, in line widths."""

Nudges = dict[int, dict[int, list[float]]]
"""By the number of a series and then of its point: how far to draw that point to the right and upward."""

_MAX_SHARE = 0.025  # of the axis, which is the nearer limit in a small panel
_MAX_EDGES = 400  # more are too small to trace, and slow to spread
_PITCH = {"normal": 1.1, "bold": 1.8, "thin": 0.6}  # the room that a line takes, in line widths


@dataclass(slots=True)
class _Edge:
    """A vertical or level piece of a line: at `at` on one axis, from `low` to `high` on the other."""

    at: float
    low: float
    high: float
    onward: float
    """Where its line goes next, on the axis of `at`."""
    series: int
    point: int
    room: float
    shift: float = 0.0
    bundle: int = 0
    """The same for all the edges that push each other aside."""


def nudges(panel: Panel, width: float, height: float, stroke: float) -> Nudges:
    """How to move the points of a plot of this size, whose lines are `stroke` wide. All are in one unit."""
    lines = {
        number: series
        for number, series in enumerate(panel.series)
        if series.kind == "line" and series.weight != "faint" and (series.market or series.weight == "bold")
    }
    if not panel.side_by_side or len(lines) < 2:
        return {}
    x_ends, y_ends = ranges(panel)
    all_x, all_y = (np.concatenate([getattr(series, name) for series in lines.values()]) for name in "xy")
    starts = [0, *accumulate(len(series.x) for series in lines.values())]
    rooms = [stroke * _PITCH[series.weight] for series in lines.values()]
    x, y = share_of(panel.x, x_ends, all_x) * width, share_of(panel.y, y_ends, all_y) * height
    zero = float(share_of(panel.y, y_ends, 0.0)) * height
    marks = [float(share_of(panel.x, x_ends, g.at)) * width for g in panel.guides if g.axis == "x"]
    shifts, shifted = np.zeros((2, len(x))), set()
    for direction, (across, along, floor, end) in enumerate(((x, y, 0.0, width), (y, x, zero, height))):
        # Every line ends along the zero price, where none needs to be traced.
        in_view = (across[1:] > max(floor, 0)) & (across[1:] <= end)
        straight = (across[1:] == across[:-1]) & (np.abs(along[1:] - along[:-1]) > stroke) & in_view
        edges = []
        for first in straight.nonzero()[0].tolist():
            line = bisect_right(starts, first) - 1
            last = starts[line + 1] - 1
            if first < last:  # otherwise the two points belong to different lines
                low, high = along.item(first), along.item(first + 1)
                low, high = (low, high) if low < high else (high, low)
                onward = across.item(first + 2 if first + 1 < last else last)
                edges.append(_Edge(across.item(first), low, high, onward, line, first, rooms[line]))
        if len(edges) > _MAX_EDGES:
            continue
        _spread(edges, floor, [] if direction else marks, stroke, min(MAX_STROKES * stroke, _MAX_SHARE * end))
        for edge in edges:
            if edge.shift:
                shifts[direction, edge.point] = shifts[direction, edge.point + 1] = edge.shift
                shifted.add(edge.series)

    # A line must not seem to turn back, nor a falling one to rise.
    drawn_x, drawn_y = x + shifts[0], y + shifts[1]
    rises = set((y[1:] > y[:-1]).nonzero()[0].tolist()) - {start - 1 for start in starts}
    rising = {bisect_right(starts, point) - 1 for point in rises}
    for line in shifted:
        own = slice(starts[line], starts[line + 1])
        np.maximum.accumulate(drawn_x[own], out=drawn_x[own])
        if line not in rising:
            np.minimum.accumulate(drawn_y[own], out=drawn_y[own])
    shifts = np.array([drawn_x - x, drawn_y - y]).round(2)
    moved, numbers = np.flatnonzero(shifts.any(axis=0)), list(lines)
    moves: Nudges = {}
    for point, by in zip(moved.tolist(), shifts[:, moved].T.tolist(), strict=True):
        line = bisect_right(starts, point) - 1
        if line in shifted:
            moves.setdefault(numbers[line], {})[point - starts[line]] = by
    return moves


def _spread(edges: list[_Edge], floor: float, marks: list[float], stroke: float, limit: float) -> None:
    """Set each edge's `shift`, so that those that overlap stand side by side around their true place.

    None moves by more than `limit`, below `floor`, or across one of the reference lines at `marks`.
    """
    # Of two falling lines, the higher one goes to the right and on top, so that they need not cross.
    edges.sort(key=lambda edge: (round(edge.at, 6), edge.low + edge.high, edge.onward))
    widest_room = stroke * max(_PITCH.values())
    bundles: dict[int, list[_Edge]] = {}
    near: list[_Edge] = []
    for edge in edges:
        near = [other for other in near if other.at + other.shift + (other.room + widest_room) / 2 > edge.at]
        edge.bundle = edge.point
        for other in near:
            push = other.at + other.shift + (other.room + edge.room) / 2 - edge.at
            overlap = other.high - edge.low > stroke and edge.high - other.low > stroke
            if push > 0 and overlap and other.series != edge.series:
                edge.shift = max(edge.shift, push)
                if other.bundle != edge.bundle:
                    joining = bundles.pop(other.bundle, [other])
                    bundles.setdefault(edge.bundle, [edge]).extend(joining)
                    for member in joining:
                        member.bundle = edge.bundle
        near.append(edge)
    for bundle in bundles.values():
        widest = max(edge.shift for edge in bundle)
        first, last = min(edge.at for edge in bundle), max(edge.at for edge in bundle)
        back, farthest = widest / 2, max(edge.at + edge.shift for edge in bundle)
        for mark in marks:
            if mark > last:
                back = max(back, min(widest, farthest - mark + stroke))
            elif mark < first:
                back = min(back, max(0, first - mark - stroke))
        back = min(back, first - floor)
        scale = min(1, limit / max(back, widest - back))
        for edge in bundle:
            edge.shift = (edge.shift - back) * scale


def nudged(panel: Panel, moves: Nudges, width: float, height: float) -> Panel:
    """The panel as it is drawn, with the `nudges` for this size worked into its series."""
    if not moves:
        return panel
    (x_ends, y_ends), series = ranges(panel), list(panel.series)
    for number, points in moves.items():
        line = series[number]
        x, y = list(line.x), list(line.y)
        for point, (right, up) in points.items():
            x[point] = _shifted(panel.x, x_ends, x[point], right / width)
            y[point] = _shifted(panel.y, y_ends, y[point], up / height)
        series[number] = replace(line, x=x, y=y)
    return replace(panel, x=replace(panel.x, range=x_ends), y=replace(panel.y, range=y_ends), series=series)


def _shifted(axis: Axis, ends: Range, value: float, share: float) -> float:
    if axis.kind == "log":
        return float(value * (ends[1] / ends[0]) ** share)
    return value + (ends[1] - ends[0]) * share
