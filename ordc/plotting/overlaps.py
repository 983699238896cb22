"""Draw markets' lines side by side where they would hide each other, as a metro map does.

Only vertical edges and flats move, and by a few line widths at most. The series keep their true values.
"""

from dataclasses import dataclass, replace

import numpy as np

from ordc.plotting.labels import ranges, share_of
from ordc.plotting.model import Axis, Panel, Range
from ordc.units import Floats

NOTE = "Lines that coincide are drawn side by side."
MAX_STROKES = 3.5
"""The farthest that a line moves, in line widths."""

Nudges = dict[int, dict[int, list[float]]]
"""By the number of a series and then of its point: how far to draw that point to the right and upward."""

_PITCH = {"normal": 1.1, "bold": 1.8}  # the room that a line takes, in line widths


@dataclass
class _Edge:
    """A vertical or level piece of a line: at `at` on one axis, from `low` to `high` on the other."""

    at: float
    low: float
    high: float
    series: int
    point: int
    room: float
    shift: float = 0.0


def nudges(panel: Panel, width: float, height: float, stroke: float) -> Nudges:
    """How to move the points of a plot of this size, whose lines are `stroke` wide. All are in one unit."""
    lines = {
        number: series
        for number, series in enumerate(panel.series)
        if series.kind == "line" and series.weight != "faint" and (series.market or series.weight == "bold")
    }
    if panel.x.kind != "linear" or len(lines) < 2 or not any(series.market for series in lines.values()):
        return {}
    x_ends, y_ends = ranges(panel)
    all_x, all_y = (np.concatenate([getattr(series, name) for series in lines.values()]) for name in "xy")
    points = [(number, point) for number, series in lines.items() for point in range(len(series.x))]
    x, y = share_of(panel.x, x_ends, all_x) * width, share_of(panel.y, y_ends, all_y) * height
    zero = float(share_of(panel.y, y_ends, 0.0)) * height
    moves: Nudges = {}
    for direction, (across, along, floor, end) in enumerate(((x, y, 0.0, width), (y, x, zero, height))):
        # Every line ends along the zero price, where none needs to be traced.
        in_view = (across[1:] > max(floor, 0)) & (across[1:] <= end)
        straight = (across[1:] == across[:-1]) & (np.abs(along[1:] - along[:-1]) > stroke) & in_view
        edges = []
        for first in straight.nonzero()[0].tolist():
            number, point = points[first + 1]
            if point:  # otherwise the two points belong to different lines
                low, high = sorted((along.item(first), along.item(first + 1)))
                room = stroke * _PITCH[lines[number].weight]
                edges.append(_Edge(across.item(first), low, high, number, point - 1, room))
        _spread(edges, floor, stroke)
        for edge in edges:
            for point in (edge.point, edge.point + 1) if abs(edge.shift) > 0.05 * stroke else ():
                moves.setdefault(edge.series, {}).setdefault(point, [0, 0])[direction] = round(edge.shift, 2)
    return moves


def _spread(edges: list[_Edge], floor: float, stroke: float) -> None:
    """Set each edge's `shift`, so that those that overlap stand side by side around their true place."""
    # Of two falling lines, the higher one goes to the right and on top, so that they need not cross.
    edges.sort(key=lambda edge: (round(edge.at, 6), edge.low + edge.high))
    bundles: list[list[_Edge]] = []
    near: list[list[_Edge]] = []
    for edge in edges:
        near = [bundle for bundle in near if edge.at - bundle[-1].at < 2 * MAX_STROKES * stroke]
        joined = [edge]
        for bundle in near:
            push = max(
                (
                    other.at + other.shift + (other.room + edge.room) / 2 - edge.at
                    for other in bundle
                    if min(other.high, edge.high) - max(other.low, edge.low) > stroke
                    and other.series != edge.series
                ),
                default=0,
            )
            if push > 0:
                edge.shift = max(edge.shift, push)
                joined[:0] = bundle
                bundle.clear()
        near = [*filter(None, near), joined]
        bundles.append(joined)
    for bundle in filter(None, bundles):
        widest = max(edge.shift for edge in bundle)
        if widest:
            back = min(widest / 2, min(edge.at for edge in bundle) - floor)
            scale = min(1, MAX_STROKES * stroke / (widest - back))
            for edge in bundle:
                edge.shift = (edge.shift - back) * scale


def nudged(panel: Panel, moves: Nudges, width: float, height: float) -> Panel:
    """The panel as it is drawn, with the `nudges` for this size worked into its series."""
    if not moves:
        return panel
    (x_ends, y_ends), series = ranges(panel), list(panel.series)
    for number, points in moves.items():
        line = series[number]
        shifts = np.zeros((len(line.x), 2))
        shifts[list(points)] = list(points.values())
        x = _shifted(panel.x, x_ends, np.asarray(line.x), shifts[:, 0] / width)
        y = _shifted(panel.y, y_ends, np.asarray(line.y), shifts[:, 1] / height)
        series[number] = replace(line, x=np.maximum.accumulate(x).tolist(), y=y.tolist())
    return replace(panel, x=replace(panel.x, range=x_ends), y=replace(panel.y, range=y_ends), series=series)


def _shifted(axis: Axis, ends: Range, values: Floats, shares: Floats) -> Floats:
    if axis.kind == "log":
        return values * (ends[1] / ends[0]) ** shares
    return values + (ends[1] - ends[0]) * shares
