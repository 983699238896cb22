"""Axis ranges, and the placement of a label beside each line. Both renderers use them."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import ArrayLike

from ordc.plotting.model import Axis, Panel, Range, Series
from ordc.units import Floats

MAX_LABELS = 12
"""More lines than this are easier to find in a legend."""
MAX_LETTERS = 28

_LETTER_WIDTH, _LINE_HEIGHT = 0.68, 1.2  # in font sizes, for bold capitals
_LEAST_WIDTH = 0.6  # of `text_width`
_CLEARLY = 0.3  # in font sizes: how much nearer a name without a leader line is to its own line
_STRIPS = 6  # to a column
_ATTEMPTS = 3
_SHORT_LEGEND = 3  # a legend of so few names is clearer than a leader line that crosses a curve
_FAR_AWAY = 1e6  # far outside the plot, in shares of its height

Box = tuple[float, float, float, float]
"""Left, right, bottom and top."""


@dataclass(frozen=True)
class Label:
    """A line's name. Positions are shares of the plot's width and height, from its lower left corner."""

    series: Series
    x: float
    y: float
    """The lower left corner of the text."""
    anchor: tuple[float, float] | None = None
    """If the text is not next to its line, the point on the line that a thin leader line joins it to."""


def ranges(panel: Panel) -> tuple[Range, Range]:
    """Both axes' ends in data units: as declared, or else fitted to the data."""
    sideways = panel.y.kind == "category"
    return _range(panel, "x", sideways), _range(panel, "y", not sideways)


def _range(panel: Panel, name: str, holds_values: bool) -> Range:
    axis: Axis = getattr(panel, name)
    if axis.range is not None:
        return axis.range
    if axis.kind == "category":
        return -0.5, max(len(axis.categories), 1) - 0.5
    parts = [getattr(series, name) for series in panel.series]
    parts += [[guide.at] for guide in panel.guides if guide.axis == name]
    if holds_values:
        parts += [[0.0], *(series.base for series in panel.series if series.base is not None)]
    values = np.concatenate([np.zeros(0), *parts])
    values = values[np.isfinite(values) & ((values > 0) | (axis.kind != "log"))]
    if axis.kind == "log":
        high = float(values.max(initial=1)) * 1.8
        return max(float(values.min(initial=high / 10)) / 1.2, high * 1e-5), high
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    span = high - low or 1.0
    if holds_values:
        return low - (0.04 * span if low < 0 else 0), high + 0.08 * span
    bars = max((len(series.x) for series in panel.series if series.kind == "bar"), default=0)
    pad = span / max(2 * bars - 2, 1) if bars else span / 2 if high == low else 0
    return low - pad, high + pad


def share_of(axis: Axis, ends: Range, values: ArrayLike) -> Floats:
    """Each value's position along the axis, from 0 at its start to 1 at its end."""
    if axis.kind == "log":
        low, high = math.log(ends[0]), math.log(ends[1])
        return (np.log(np.maximum(values, 1e-300)) - low) / (high - low)
    return (np.asarray(values, dtype=float) - ends[0]) / (ends[1] - ends[0])


def text_width(text: str, font: float) -> float:
    """An estimate of bold text's width, in the unit of `font`, without loading a font."""
    return _LETTER_WIDTH * font * (len(text) - 0.22 * sum(map(str.islower, text)) - 0.5 * text.count(" "))


def place(panel: Panel, width: float, height: float, font: float) -> list[Label] | None:
    """A name beside each visible line, clear of every line and other name; None if a legend is needed.

    A name is nearer its own line than any other, or else a leader line joins the two.
    `width` and `height` are the plot area's and `font` is the text's size, all in one unit.
    """
    lines = [series for series in panel.series if series.weight != "faint" and series.name and len(series.x)]
    if panel.legend or len(lines) > MAX_LABELS or "category" in (panel.x.kind, panel.y.kind):
        return None
    if any(series.kind != "line" or len(series.name) > MAX_LETTERS for series in lines):
        return None
    if not lines or (len(lines) == 1 and lines[0].name == panel.title):
        return []
    x_ends, y_ends = ranges(panel)
    count = max(8, min(int(width / font), 120))
    column, tall, gap = width / count, _LINE_HEIGHT * font, 0.2 * font
    # Columns are where a name may start. The narrower strips measure how near it is to each line.
    strip = column / _STRIPS
    drawn = [*lines, *(s for s in panel.series if s.weight == "faint" and s.market and len(s.x))]
    strip_low, strip_high = (
        ends * height for ends in _column_extents(drawn, panel, x_ends, y_ends, count * _STRIPS)
    )
    low = reduce(np.minimum, (strip_low[: len(lines), start::_STRIPS] for start in range(_STRIPS)))
    high = reduce(np.maximum, (strip_high[: len(lines), start::_STRIPS] for start in range(_STRIPS)))
    # A market's own faint line is no rival for its name.
    rivals = [
        [
            n
            for n, other in enumerate(drawn)
            if other is not line and not (line.market and other.market == line.market)
        ]
        for line in lines
    ]
    # Lines that have fallen to zero lie on top of each other, so none can be named there.
    floor = (
        1 + max(0.0, float(share_of(panel.y, y_ends, 0.0)) * height) if y_ends[0] > -0.1 * y_ends[1] else 0
    )
    left = np.arange(count) * column + gap
    widths = [text_width(series.name, font) for series in lines]
    spans = [int((wide + 2 * gap) / column) + 1 for wide in widths]
    own, colors = np.arange(len(lines)), [series.color for series in lines]
    # Indexed [label, line, column]: the line's vertical extent across a label that starts in that column.
    lows, highs = _sliding_extremes(low, high, spans)
    own_low, own_high = lows[own, own], highs[own, own]
    lows[own, own] = np.inf  # a name need not keep clear of its own line
    unusable = (own_high < 0) | (np.arange(count) + np.array(spans)[:, None] > count)
    unusable |= (high < floor) & (high.max(axis=1, keepdims=True) >= floor)

    @cache
    def places(lift: int) -> tuple[Floats, Floats]:
        """Each label's y and cost in each column. `lift` is in text lines above the line; -1 is below."""
        y = own_low - gap - tall if lift < 0 else own_high + gap + lift * tall
        clear = np.maximum(lows - (y + tall)[:, None], y[:, None] - highs).min(axis=1, initial=font)
        cost = left / width + (font - clear) / font
        if lift > 0:  # a leader line should point to where no other line is near
            apart = np.abs(high - high[:, None])
            apart[own, own] = font
            cost += 4 * (1 - apart.min(axis=1, initial=font) / font)
        else:
            cost += np.minimum(own_high - own_low, 3 * font) / (2 * font)
        if lift < 0:  # below a steep drop, a label could be taken for another line's
            cost[own_high - own_low > 6 * font] = np.inf
        # Even with a leader line, a name that rests on another line would be taken for that line's.
        is_barred = unusable | (clear < gap + _CLEARLY * font) | (y < 0) | (y + tall > height)
        return y, np.where(is_barred, np.inf, cost)

    def candidates(number: int) -> Iterator[tuple[int, float, float]]:
        """Positions, best first: just above the line, just below it, then higher with a leader line."""
        # Among lines of one colour a leader does not tell which is meant; a legend's dashes do.
        alone = colors.count(colors[number]) == 1
        for lift in (0, -1, 1, 2, 3, 4, 5) if alone else (0, -1):
            y, cost = places(lift)
            for best in cost[number].argsort(kind="stable").tolist():
                if cost.item(number, best) == math.inf:
                    break
                yield lift, left.item(best), y.item(number, best)

    middles = (np.arange(count * _STRIPS) + 0.5) * strip

    def is_nearest_its_line(number: int, x: float, y: float) -> bool:
        """Whether a name here is clearly nearer its own line than any other, faint ones included."""
        near = slice(max(0, int((x - 2 * font) / strip)), int((x + widths[number] + 2 * font) / strip))
        half, least_half = widths[number] / 2, _LEAST_WIDTH * widths[number] / 2
        beside = np.abs(middles[near] - (x + half)) - (half + strip / 2)
        apart = np.maximum(np.maximum(strip_low[:, near] - (y + tall), y - strip_high[:, near]), 0)
        others = np.hypot(np.maximum(beside, 0), apart).min(axis=1).tolist()
        # The text may be shorter than its estimate, so only its first part counts as near its own line.
        beside = np.abs(middles[near] - (x + least_half)) - (least_half - strip / 2)
        own_distance = min(np.hypot(np.maximum(beside, 0), apart[number]).tolist())
        return bool(own_distance + _CLEARLY * font <= min([2 * font, *(others[n] for n in rivals[number])]))

    def is_crowded(number: int, under: int, foot: float) -> bool:
        """Whether another line passes so near the foot of a leader line that it could be meant."""
        around = np.s_[: len(lines), max(0, under - 1) : under + 2]
        apart = np.maximum(strip_low[around] - foot, foot - strip_high[around]).min(axis=1)
        apart[number] = np.inf
        return bool(apart.min() < _CLEARLY * font)

    def position(number: int, taken: list[Box]) -> tuple[Label, list[Box]] | None:
        """A line's best label that is clear of the boxes `taken`, and the boxes that it takes itself."""
        for lift, x, y in candidates(number):
            boxes, anchor = [(x, x + widths[number], y, y + tall)], None
            if _touches(boxes[0], taken, font):
                continue
            if lift > 0:
                under = int(x / strip)
                foot = strip_high.item(number, under)
                if is_crowded(number, under, foot):
                    continue
                crossed = (strip_low[: len(lines), under] < y) & (strip_high[: len(lines), under] > foot)
                # A dimmed name's leader is too pale to follow, so the name would pass for the crossed line's.
                if (len(lines) <= _SHORT_LEGEND or lines[number].dimmed) and crossed.any():
                    continue
                if foot < 0 or _touches((x, x, foot, y), [box for box in taken if box[0] < box[1]], gap):
                    continue
                boxes.append((x + font / 2, x - font / 2, foot, y))
                anchor = (x / width, foot / height)
            elif not is_nearest_its_line(number, x, y):
                continue
            return Label(lines[number], x / width, y / height, anchor), boxes
        return None

    visible = np.flatnonzero(((high >= 0) & (low <= height)).any(axis=1)).tolist()
    order = list(visible)
    for _ in range(_ATTEMPTS):
        taken, labels = _guide_boxes(panel, (x_ends, y_ends), width, height, font), {}
        for number in order:
            found = position(number, taken)
            if found is None:
                break
            labels[number] = found[0]
            taken += found[1]
        else:
            return [labels[number] for number in visible]
        if not labels:
            break
        order.insert(0, order.pop(len(labels)))  # the line that found no room chooses first
    return None


def _touches(box: Box, others: list[Box], margin: float) -> bool:
    """Whether a box overlaps any of `others`, or stands less than `margin` to its side."""
    left, right, bottom, top = box
    return any(
        left < x1 + margin and right + margin > x0 and bottom < y1 and top > y0 for x0, x1, y0, y1 in others
    )


def _sliding_extremes(low: Floats, high: Floats, spans: Sequence[int]) -> tuple[Floats, Floats]:
    """The minimum of `low` and the maximum of `high` over a sliding window, for each width in `spans`.

    The rows are joined end to end for speed. A window that runs into the next row gives a wrong value, but
    only in columns where the label would not fit anyway.
    """
    size = 2 * low.size
    values = np.concatenate((low.ravel(), -high.ravel(), np.zeros(max(spans))))
    least = [values[:size]]
    for ahead in range(1, max(spans)):
        least.append(np.minimum(least[-1], values[ahead : ahead + size]))
    both = np.array([least[span - 1] for span in spans]).reshape(len(spans), 2, *low.shape)
    return both[:, 0], -both[:, 1]


def _column_extents(
    lines: Sequence[Series], panel: Panel, x_ends: Range, y_ends: Range, count: int
) -> tuple[Floats, Floats]:
    """Each line's lowest and highest y in each column, from 0 to 1. Where it is absent, low > high."""
    edges = 1e-9 + np.arange(count + 1) * ((1 - 2e-9) / count)
    ends = list(accumulate(len(series.x) for series in lines))
    all_x = share_of(panel.x, x_ends, np.concatenate([series.x for series in lines]))
    all_y = share_of(panel.y, y_ends, np.concatenate([series.y for series in lines]))
    points = [(all_x[start:end], all_y[start:end]) for start, end in pairwise([0, *ends])]
    at_edges = np.array([np.interp(edges, x, y, left=np.nan, right=np.nan) for x, y in points])
    low, high = np.fmin(at_edges[:, :-1], at_edges[:, 1:]), np.fmax(at_edges[:, :-1], at_edges[:, 1:])
    rising = set((all_y[1:] > all_y[:-1]).nonzero()[0].tolist()) - {end - 1 for end in ends}
    for number in {bisect_right(ends, point) for point in rising}:  # it may spike between two edges
        x, y = points[number]
        inside = (x >= 0) & (x < 1)
        columns = (x[inside] * count).astype(int)
        np.fmin.at(low[number], columns, y[inside])
        np.fmax.at(high[number], columns, y[inside])
    return np.where(np.isnan(low), _FAR_AWAY, low), np.where(np.isnan(high), -_FAR_AWAY, high)


def _guide_boxes(
    panel: Panel, ends: tuple[Range, Range], width: float, height: float, font: float
) -> list[Box]:
    """The boxes that reference lines and their labels occupy, for labels to avoid."""
    boxes = []
    for guide in panel.guides:
        wide, tall = text_width(guide.label, font), _LINE_HEIGHT * font
        if guide.axis == "x":
            x = float(share_of(panel.x, ends[0], guide.at)) * width
            boxes += [(x + font, x - font, 0.0, height), (x - wide, x + wide, height - tall, height)]
        else:
            y = float(share_of(panel.y, ends[1], guide.at)) * height
            boxes += [(0.0, width, y, y), (width - wide, width, y, y + tall)]
    return boxes
