"""How each series looks in print, in colour or in grey, and the drawing of it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ordc.plotting.model import Panel, Series
from ordc.plotting.palette import as_text
from ordc.plotting.static.typesetting import Canvas

Pattern = tuple[float, ...]

SWATCH = 2.8
"""A legend sample's length in font sizes: enough to show a dash pattern."""

_PATTERNS: dict[str, Pattern] = {
    "solid": (),
    "dash": (3.5, 1.8),
    "dot": (1, 1.4),
    "dashdot": (4.5, 1.5, 1, 1.5),
    "longdash": (8, 2.2),
    "longdashdot": (9, 1.6, 1, 1.6),
    "dashdotdot": (4.5, 1.4, 1, 1.4, 1, 1.4),
}
# Seven patterns and four greys share no factor, so 28 lines differ and neighbours differ in both.
_GREY_PATTERNS = tuple(_PATTERNS.values())
_LINE_GREYS = ("#333333", "#777777", "#000000", "#555555")
_FILL_GREYS = ("#c4c4c4", "#ffffff", "#8c8c8c", "#e8e8e8", "#adadad")
_HATCHES = ("", "////", "", "....", "\\\\\\\\", "xxxx", "||||", "----", "++++", "oo", "**")
_MARKERS = "os^Dv<>PX"
_WEIGHTS = {"normal": 1.0, "bold": 1.9, "thin": 0.45, "faint": 0.7}


@dataclass(frozen=True)
class Pen:
    """How one series is drawn. Its methods give matplotlib's keyword arguments."""

    color: str
    text_color: str
    width: float
    alpha: float = 1.0
    pattern: Pattern = ()
    hatch: str = ""
    marker: str = "o"
    grey: bool = False

    def stroke(self) -> dict[str, Any]:
        style = (0, self.pattern) if self.pattern else "-"
        return {"color": self.color, "linewidth": self.width, "linestyle": style, "alpha": self.alpha}

    def dots(self) -> dict[str, Any]:
        return {**self.stroke(), "linestyle": "none", "marker": self.marker, "markersize": 3 * self.width}

    def fill(self) -> dict[str, Any]:
        edge = {"edgecolor": "#222222", "linewidth": 0.4} if self.grey else {"linewidth": 0}
        return {"facecolor": self.color, "hatch": self.hatch or None, "alpha": self.alpha, **edge}


def series_key(series: Series) -> tuple[str, ...]:
    """A key that is equal for the same series in different panels, so that they share a pen."""
    return series.name, series.kind, series.color, series.dash, series.weight


def pens_for(panels: Iterable[Panel], line_width: float, grey: bool) -> dict[tuple[str, ...], Pen]:
    """A pen for each `series_key`."""
    pens: dict[tuple[str, ...], Pen] = {}
    used: Counter[str] = Counter()
    has_focus = any(series.dimmed for panel in panels for series in panel.series)
    for series in (series for panel in panels for series in panel.series):
        if series_key(series) in pens:
            continue
        is_band = series.kind == "area" and series.weight != "faint" and not grey
        alpha = 0.85 if is_band else series.opacity
        pen = Pen(
            series.color,
            as_text(series.color),
            line_width * _WEIGHTS[series.weight],
            alpha,
            _PATTERNS[series.dash],
        )
        pens[series_key(series)] = _in_grey(pen, series, used, has_focus) if grey else pen
    return pens


def _in_grey(pen: Pen, series: Series, used: Counter[str], has_focus: bool) -> Pen:
    pen = replace(pen, color="#000000", text_color="#000000", grey=True)
    if series.weight == "faint":
        return replace(pen, color="#777777")
    group = "fill" if series.kind in ("area", "bar") else f"{series.kind} {series.weight}"
    number = used[group]
    used[group] += 1
    if group == "fill":
        return replace(
            pen, color=_FILL_GREYS[number % len(_FILL_GREYS)], hatch=_HATCHES[number % len(_HATCHES)]
        )
    is_black = series.weight == "bold" or has_focus  # only what is out of focus is then pale
    return replace(
        pen,
        color="#000000" if is_black else _LINE_GREYS[number % len(_LINE_GREYS)],
        pattern=_GREY_PATTERNS[number % len(_GREY_PATTERNS)],
        marker=_MARKERS[number % len(_MARKERS)],
    )


def draw(axes: Axes, panel: Panel, series: Series, pen: Pen) -> None:
    x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
    base = np.zeros_like(x) if series.base is None else np.asarray(series.base, dtype=float)
    layer = (3 if series.kind in ("line", "points") else 2) - 0.2 * (series.weight == "faint")
    layer -= 0.1 * series.dimmed
    if series.kind == "line":
        axes.add_line(Line2D(x, y, zorder=layer, solid_joinstyle="round", **pen.stroke()))
        if series.dot:
            dot = pen.dots()
            dot.update(marker="o", markersize=4 * pen.width, markeredgecolor="white")
            axes.add_line(Line2D([series.dot[0]], [series.dot[1]], zorder=4, markeredgewidth=0.5, **dot))
    elif series.kind == "points":
        axes.add_line(Line2D(x, y, zorder=layer, markeredgewidth=0, **pen.dots()))
    elif series.kind == "area":
        thick = np.pad(np.abs(y - base) > 1e-6, 1)  # elsewhere an outline would be drawn around nothing
        axes.fill_between(x, base, y, list(thick[:-2] | thick[1:-1] | thick[2:]), zorder=layer, **pen.fill())
    else:
        fill = pen.fill()
        if series.colors and not pen.grey:
            fill["facecolor"] = list(series.colors)
        axes.add_collection(PolyCollection(list(_bars(panel, series, base)), zorder=layer, **fill), False)


def _bars(panel: Panel, series: Series, base: np.ndarray) -> np.ndarray:
    """The four corners of each bar."""
    horizontal = panel.y.kind == "category"
    at, end = (np.asarray(values, dtype=float) for values in (series.x, series.y)[:: -1 if horizontal else 1])
    half = 0.36
    if "category" not in (panel.x.kind, panel.y.kind) and len(gaps := np.diff(np.unique(at))):
        half = (0.47 if len(at) <= 60 else 0.5) * gaps.min()  # finer gaps would print as stripes
    across = np.column_stack([at - half, at - half, at + half, at + half])
    along = np.column_stack([base, end, end, base])
    return np.stack([along, across] if horizontal else [across, along], axis=-1)


def draw_swatch(canvas: Canvas, x: float, middle: float, font: float, series: Series, pen: Pen) -> None:
    """A sample of a series, for a legend."""
    length = SWATCH * font
    if series.kind == "line":
        line = Line2D([x, x + length], [middle, middle], solid_capstyle="butt", **pen.stroke())
    elif series.kind == "points":
        line = Line2D([x + length / 2], [middle], markeredgewidth=0, **pen.dots())
    else:
        box = Rectangle((x, middle - font / 2), length, font, **pen.fill())
        canvas.figure.add_artist(box).set_transform(canvas.points)
        return
    canvas.figure.add_artist(line).set_transform(canvas.points)
