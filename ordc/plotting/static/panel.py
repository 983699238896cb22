"""One panel of a printed figure: its axes and ticks, titles, reference lines and line labels."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ordc.plotting import labels, overlaps
from ordc.plotting.labels import share_of
from ordc.plotting.model import DIMMED_NAME, Axis, Panel, Range
from ordc.plotting.palette import GRID, INK, MUTED
from ordc.plotting.static import series as series_drawing
from ordc.plotting.static.series import Pen, series_key
from ordc.plotting.static.typesetting import LEADING, Canvas, one_line, width, wrap
from ordc.text import MINUS
from ordc.units import Floats

Tick = tuple[float, str]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TIMES_MS = (-6e13, 2.5e14)  # within the years that a date can have
_DAY_MS = 86_400_000


@dataclass(frozen=True)
class Scale:
    """An axis with its range settled. `start` is at the left or the bottom."""

    axis: Axis
    start: float
    end: float

    def share(self, values: ArrayLike) -> Floats:
        """How far along the axis each value is, from 0 to 1."""
        return share_of(self.axis, (self.start, self.end), values)

    def shows(self, value: float) -> bool:
        return bool(-1e-9 <= self.share(value) <= 1 + 1e-9)

    def ticks(self, most: int) -> list[Tick]:
        """About `most` round values with their labels; on a category axis, every category in view."""
        low, high = sorted((self.start, self.end))
        if self.axis.kind == "category":
            ticks: list[Tick] = list(enumerate(self.axis.categories))
        elif self.axis.kind == "time":
            ticks = _time_ticks(low, high, most)
        elif self.axis.kind == "log" and high / low >= 10:
            ticks = _log_ticks(low, high, most)
        else:
            values = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
            step = abs(values[1] - values[0])
            digits = max(0, -math.floor(math.log10(step) + 1e-9))
            ticks = [(float(value), _tick_label(value, digits)) for value in values]
        return [tick for tick in ticks if self.shows(tick[0])]

    def ticks_across(self, length: float, size: float) -> list[Tick]:
        """As many ticks as fit side by side on a horizontal axis."""
        for most in (10, 8, 6, 5, 4, 3, 2):
            ticks = self.ticks(most)
            widest = max((width(line, size) for _, text in ticks for line in text.split("\n")), default=0)
            places = self.share([value for value, _ in ticks]) * length
            if all(b - a > max(widest + size, 2.2 * size) for a, b in pairwise(places)):
                break
        return ticks


def scale_of(axis: Axis, ends: Range, vertical: bool) -> Scale:
    """An axis between these ends. If they are equal or nearly so, the range is widened."""
    low, high = sorted(ends)
    if axis.kind == "time":
        low, high = np.clip([low, high], *_TIMES_MS)
        high = max(high, low + 10_000)
    if high - low <= 1e-12 * max(abs(low), 1e-3):
        high = low + max(abs(low), 1)
    return Scale(axis, high, low) if vertical and axis.kind == "category" else Scale(axis, low, high)


def _tick_label(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0.0:,.{digits}f}".replace("-", MINUS)


def _log_ticks(low: float, high: float, most: int) -> list[Tick]:
    decades = math.log10(high) - math.log10(low)
    multiples = (1, 2, 5) if 3 * decades <= most or decades < 2 else (1,)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    kept = powers[:: math.ceil(decades / most)]
    return [
        (k * 10.0**power, _tick_label(k * 10.0**power, max(0, -power))) for power in kept for k in multiples
    ]


def _time_ticks(low: float, high: float, most: int) -> list[Tick]:
    """Ticks on a time axis. The day or year is a second line on the first tick and where it changes."""
    locator = dates.AutoDateLocator(UTC, minticks=max(1, most // 3), maxticks=most + 1)
    days = locator.tick_values(*(_EPOCH + timedelta(milliseconds=ms) for ms in (low, high)))
    times = [time for time in dates.num2date(days, UTC) if low <= _milliseconds(time) <= high]
    if any(time.hour or time.minute or time.second for time in times) or high - low < _DAY_MS:
        small, large = "%H:%M:%S" if any(time.second for time in times) else "%H:%M", "%b %d, %Y"
    elif any(time.day != 1 for time in times):
        small, large = "%b %d", "%Y"
    else:
        small, large = ("%b", "%Y") if any(time.month != 1 for time in times) else ("%Y", "")
    ticks, last = [], ""
    for time in times:
        second_line = time.strftime(large)
        text = time.strftime(small) + (f"\n{second_line}" if second_line != last else "")
        ticks.append((_milliseconds(time), text.replace(" 0", " ")))
        last = second_line
    return ticks


def _milliseconds(time: datetime) -> float:
    return (time - _EPOCH) / timedelta(milliseconds=1)


_GREYS = {INK: "#000000", MUTED: "#444444", GRID: "#e4e4e4"}
_CATEGORY_SHARE = 0.38  # of the panel's width, at most, for the names of categories


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float


def print_color(color: str, grey: bool) -> str:
    return _GREYS[color] if grey else color


class PanelLayout:
    """A panel fitted to a width, with margins sized for its text. `plot` gives the area inside them."""

    def __init__(self, panel: Panel, room: float, font: float, most_y_ticks: int, left: float = 0) -> None:
        x_ends, y_ends = labels.ranges(panel)
        self.x, self.y = scale_of(panel.x, x_ends, False), scale_of(panel.y, y_ends, True)
        self.panel, self.room, self.font = panel, room, font
        self.title = wrap(panel.title, 1.1 * font, room, bold=True)
        self.y_title = wrap(panel.y.title, font, room)
        self.y_ticks = [
            (at, wrap(text, font, _CATEGORY_SHARE * room)) for at, text in self.y.ticks(most_y_ticks)
        ]
        self.left = max(left, _widest(self.y_ticks, font) + 0.5 * font)
        self.x_ticks, self.rotated = self._x_ticks()
        overhangs = [
            _widest([tick], font) / 2 - (1 - float(self.x.share(tick[0]))) * (room - self.left)
            for tick in ([] if self.rotated else self.x_ticks[-1:])
        ]
        self.width = room - self.left - max([0.0, *(length - 0.6 * font for length in overhangs)])
        self.x_title = wrap(panel.x.title, font, room - self.left)
        self.above = font * (LEADING * (1.1 * len(self.title) + len(self.y_title)) + 0.7)
        lines = max((len(lines) for _, lines in self.x_ticks), default=0)
        self._tick_depth = font + (_widest(self.x_ticks, font) if self.rotated else font * LEADING * lines)
        self.below = self._tick_depth + font * LEADING * len(self.x_title)

    @property
    def least_height(self) -> float:
        """The plot height at which the names of categories do not touch."""
        lines = max((len(lines) for _, lines in self.y_ticks), default=1)
        return len(self.y_ticks) * self.font * (LEADING * lines + 0.15)

    def _x_ticks(self) -> tuple[list[tuple[float, list[str]]], bool]:
        """The ticks, and whether their labels must be rotated to fit."""
        length = self.room - self.left
        if self.panel.x.kind != "category":
            return [(at, text.split("\n")) for at, text in self.x.ticks_across(length, self.font)], False
        ticks: list[Tick] = self.x.ticks(0)
        each = length / (self.x.end - self.x.start)
        if all(width(word, self.font) < each - 2 for _, text in ticks for word in text.split()):
            return [(at, wrap(text, self.font, each - 2)) for at, text in ticks], False
        return [(at, [one_line(text)]) for at, text in ticks[:: math.ceil(1.1 * self.font / each)]], True

    def plot(self, left: float, top: float, height: float) -> Box:
        """The plot area, given the panel's left edge and the area's own top and height."""
        return Box(left + self.left, top, self.width, height)

    def as_drawn(self, height: float, stroke: float) -> Panel:
        """The panel in a plot of this height, with lines that would hide each other side by side."""
        x = replace(self.panel.x, range=(self.x.start, self.x.end))
        y = replace(self.panel.y, range=(self.y.start, self.y.end))
        panel = replace(self.panel, x=x, y=y)
        return overlaps.nudged(panel, overlaps.nudges(panel, self.width, height, stroke), self.width, height)

    def names(self, height: float, stroke: float) -> list[labels.Label] | None:
        return labels.place(self.as_drawn(height, stroke), self.width, height, self.font)

    def draw(
        self, canvas: Canvas, box: Box, pens: Mapping[tuple[str, ...], Pen], grey: bool, stroke: float
    ) -> None:
        self._draw_text(canvas, box, grey)
        bottom = 1 - (box.top + box.height) / canvas.height
        axes = canvas.figure.add_axes(
            (box.left / canvas.width, bottom, box.width / canvas.width, box.height / canvas.height)
        )
        axes.set_axis_off()
        axes.set(xscale=_scale_name(self.panel.x.kind), yscale=_scale_name(self.panel.y.kind))
        axes.set(xlim=(self.x.start, self.x.end), ylim=(self.y.start, self.y.end))
        self._draw_grid(axes, box, grey)
        for series in self.as_drawn(box.height, stroke).series:
            if len(series.x):
                series_drawing.draw(axes, self.panel, series, pens[series_key(series)])
        self._draw_guides(canvas, axes, box, grey)

    def draw_names(
        self, canvas: Canvas, box: Box, names: list[labels.Label], pens: Mapping[tuple[str, ...], Pen]
    ) -> None:
        for name in names:
            pen = pens[series_key(name.series)]
            x, bottom = box.left + name.x * box.width, box.top + (1 - name.y) * box.height
            top = bottom - self.font * 1.25
            alpha = DIMMED_NAME if name.series.dimmed else 1
            canvas.text(
                x, top, [one_line(name.series.name)], self.font, pen.text_color, weight="bold", alpha=alpha
            )
            if name.anchor:
                x, y = box.left + name.anchor[0] * box.width, box.top + (1 - name.anchor[1]) * box.height
                leader = Line2D([x, x], [y, bottom], color=pen.text_color, linewidth=0.4, alpha=alpha)
                canvas.figure.add_artist(leader).set_transform(canvas.points)

    def _draw_text(self, canvas: Canvas, box: Box, grey: bool) -> None:
        font, muted, left = self.font, print_color(MUTED, grey), box.left - self.left
        top = canvas.text(
            left, box.top - self.above, self.title, 1.1 * font, print_color(INK, grey), weight="bold"
        )
        canvas.text(left, top, self.y_title, font, muted)
        color = print_color(INK, grey) if self.panel.y.kind == "category" else muted
        for at, lines in self.y_ticks:
            middle = box.top + (1 - float(self.y.share(at))) * box.height
            top = middle - font * LEADING * len(lines) / 2
            canvas.text(box.left - 0.5 * font, top, lines, font, color, ha="right")
        bottom = box.top + box.height
        for at, lines in self.x_ticks:
            x = box.left + float(self.x.share(at)) * box.width
            if self.rotated:
                vertical: dict[str, Any] = {"rotation": 90, "ha": "center", "va": "top"}
                canvas.text(x, bottom - 0.4 * font, lines, font, muted, **vertical)
            else:
                x = max(x, left - 0.6 * font + _widest([(at, lines)], font) / 2)
                canvas.text(x, bottom + 0.4 * font, lines, font, muted, ha="center")
        top = bottom + self._tick_depth - 0.4 * font
        canvas.text(box.left + box.width / 2, top, self.x_title, font, muted, ha="center")

    def _draw_grid(self, axes: Axes, box: Box, grey: bool) -> None:
        def rule(x: list[float], y: list[float], color: str, layer: float = 1) -> None:
            line = Line2D(x, y, color=print_color(color, grey), linewidth=0.5, zorder=layer, clip_on=False)
            axes.add_artist(line).set_transform(axes.transAxes)

        sideways = self.panel.y.kind == "category"
        for at, _ in [] if sideways else self.y_ticks:
            rule([0, 1], [float(self.y.share(at))] * 2, GRID if at else MUTED, 1 if at else 2.5)
        for at, _ in self.x_ticks:
            x = [float(self.x.share(at))] * 2
            if sideways:
                rule(x, [0, 1], GRID if at else MUTED, 1 if at else 2.5)
            elif self.panel.x.kind != "category":
                rule(x, [0, -0.35 * self.font / box.height], MUTED)
        if not sideways and not (self.panel.y.kind == "linear" and 0 <= self.y.share(0) < 0.02):
            rule([0, 1], [0, 0], MUTED, 2.5)

    def _draw_guides(self, canvas: Canvas, axes: Axes, box: Box, grey: bool) -> None:
        font, color = 0.92 * self.font, print_color(MUTED, grey)
        taken: list[tuple[float, float, float]] = []
        for guide in self.panel.guides:
            vertical = guide.axis == "x"
            scale = self.x if vertical else self.y
            if not scale.shows(guide.at):
                continue
            line = axes.axvline if vertical else axes.axhline
            line(guide.at, color=print_color(MUTED, grey), linewidth=0.6, linestyle=(0, (3, 2)), zorder=4)
            share, lines = float(scale.share(guide.at)), wrap(guide.label, font, box.width - font)
            wide, tall = _widest([(0, lines)], font), font * LEADING * len(lines)
            if vertical:
                x = share * box.width + 0.4 * font
                x, top = max(0, x - 0.8 * font - wide) if x + wide > box.width else x, 0.0
            else:
                x, top = box.width - wide, (1 - share) * box.height - tall
                top += tall * (top < -0.6 * font)
            while any(x < x1 and x + wide > x0 and abs(top - y) < 0.9 * tall for x0, x1, y in taken):
                top += tall
            taken.append((x, x + wide, top))
            backing = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.6}
            canvas.text(box.left + x, box.top + top, lines, font, color, bbox=backing)


def _widest(ticks: list[tuple[float, list[str]]], font: float) -> float:
    return max((width(line, font) for _, lines in ticks for line in lines), default=0.0)


def _scale_name(kind: str) -> str:
    return "log" if kind == "log" else "linear"
