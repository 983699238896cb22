"""Any chart as a figure for print, drawn by matplotlib. Lengths are points.

A figure has its size's width, and grows downward to hold its text. A slide stays 16:9 if smaller type
and a shorter plot make enough room.
"""

import gc
import math
import threading
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import IO, Any

import matplotlib

from ordc.errors import InputError
from ordc.plotting import overlaps
from ordc.plotting.labels import Label
from ordc.plotting.model import Chart, Panel, Series
from ordc.plotting.palette import INK, MUTED
from ordc.plotting.static.panel import PanelLayout, print_color
from ordc.plotting.static.series import SWATCH, draw_swatch, pens_for, series_key
from ordc.plotting.static.typesetting import LEADING, SANS, Canvas, families, one_line, width, wrap
from ordc.text import PRODUCT

DPI = 300
MAX_INCHES = 30
"""The tallest figure. It bounds the memory that a PNG takes."""


@dataclass(frozen=True)
class Size:
    width: float
    font: float
    title_font: float
    line: float
    plot_height: float
    """The height of the plot in a figure with one panel. With several, each is shorter."""
    across: int
    """Panels side by side."""
    height: float | None = None


SIZES = {
    "column": Size(3.5 * 72, 7, 9.5, 1.1, 165, 1),
    "page": Size(6.5 * 72, 8.5, 13, 1.4, 260, 2),
    "slide": Size(10 * 72, 10.5, 16.5, 1.8, 170, 4, 5.625 * 72),
    "briefing": Size(6.5 * 72, 8, 11, 1.3, 185, 4),  # low enough to share a page with text
}

_SETTINGS: dict[Any, Any] = {
    "font.sans-serif": SANS,
    "text.parse_math": False,  # so that "$5 $6" is not read as a formula
    "text.hinting": "no_hinting",  # so that text is as wide as `typesetting` measured it
    "svg.fonttype": "none",
    "svg.hashsalt": "ordc",
    "pdf.fonttype": 42,
    "hatch.linewidth": 0.4,
    "agg.path.chunksize": 10_000,
}
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": PRODUCT},
    "svg": {"Creator": PRODUCT, "Date": None},
    "pdf": {"Creator": PRODUCT, "CreationDate": None},
}
_LOCK = threading.Lock()  # matplotlib's settings and fonts are shared by all threads


def write(chart: Chart, file: IO[bytes], format: str, size: str, style: str) -> None:
    """Write the figure. A chart always gives the same bytes, whatever the user's matplotlib settings."""
    notes = [*chart.details().notes, chart.source]
    chosen = SIZES[size]
    if any(overlaps.nudges(panel, chosen.width, chosen.plot_height, chosen.line) for panel in chart.panels):
        notes.insert(0, overlaps.NOTE)
    with _LOCK, matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({**_SETTINGS, "font.family": families()})
        figure = _fit_layout(chart, notes, chosen, style == "grey").draw().figure
        metadata = {"Title": one_line(chart.title), **_METADATA[format]}
        figure.savefig(file, format=format, dpi=DPI, metadata=metadata)
        del figure
        if format == "png":
            gc.collect()  # reference cycles hold the pixel buffer, which would pile up in a server


def _fit_layout(chart: Chart, notes: Sequence[str], size: Size, grey: bool) -> "_Layout":
    """Lay the figure out. On a slide, shrink the type until the plots have their full height."""
    for scale in (1, 0.86, 0.74):
        scaled = replace(
            size, font=scale * size.font, title_font=scale * size.title_font, line=scale * size.line
        )
        layout = _Layout(chart, notes, scaled, grey)
        if not size.height or (layout.height <= size.height and sum(layout.heights) >= size.plot_height):
            break
    return layout


class _Layout:
    def __init__(self, chart: Chart, notes: Sequence[str], size: Size, grey: bool) -> None:
        self.size, self.grey, font = size, grey, size.font
        self.margin, self.gap = font * (2.4 if size.height else 1.1), 1.6 * font
        self.room = size.width - 2 * self.margin
        count = len(chart.panels)
        self.stroke = size.line * (0.8 if count > 2 else 1)
        self.pens = pens_for(chart.panels, self.stroke, grey)
        self.title = wrap(chart.title, size.title_font, self.room, bold=True)
        self.subtitle = wrap(chart.subtitle, font, self.room)
        self.note_font = (0.76 if size.height else 0.86) * font
        self.notes = [line for note in notes for line in wrap(note, self.note_font, self.room)]
        across = 1 if chart.stacked else max(1, min(count, size.across))
        self.cell = (self.room - self.gap * (across - 1)) / across
        panel_font = font * (0.8 if across > 2 else 1)
        most_ticks = 7 if count == 1 else 6
        panels = [PanelLayout(p, self.cell, panel_font, most_ticks) for p in _panels_to_draw(chart)]
        if across == 1:  # the plots' left edges line up
            left = max((panel.left for panel in panels), default=0)
            panels = [PanelLayout(p.panel, self.cell, panel_font, most_ticks, left) for p in panels]
        self.rows = [panels[start : start + across] for start in range(0, count, across)]
        # A legend takes height from a slide's plots, which may in turn leave no room for names.
        self.legend: list[Series] = []
        for _ in range(count + 1):
            self.heights = self._plot_heights()
            self.names = {
                panel: panel.names(height, self.stroke)
                for row, height in zip(self.rows, self.heights, strict=True)
                for panel in row
            }
            legend = _distinct([*self.legend, *self._needing_legend()])
            if len(legend) == len(self.legend):
                break
            self.legend = legend
        self.height = round(self._height_without_plots() + sum(self.heights), 3)

    def _needing_legend(self) -> Iterable[Series]:
        for layout, names in self.names.items():
            series = _named_series(layout.panel)
            alone = len(series) == 1 and series[0].kind == "bar" and not layout.panel.legend
            if not alone and (names is None or (self.grey and len(series) > 1)):
                yield from series

    @property
    def legend_font(self) -> float:
        return self.size.font * (0.8 if len(self.legend) > 12 else 0.95)

    def _legend_rows(self) -> list[list[tuple[float, Series, list[str]]]]:
        """The legend's rows of (x offset, series, lines of text), in as many columns as fit."""
        font = self.legend_font
        extra = (SWATCH + 1.8) * font
        texts = [wrap(series.name, font, self.room - extra) for series in self.legend]
        widths = [extra + max((width(line, font) for line in lines), default=0) for lines in texts]
        rows: list[list[tuple[float, Series, list[str]]]] = []
        for across in range(len(widths), 0, -1):
            columns = [max(widths[column::across]) for column in range(across)]
            if sum(columns) - font <= self.room or across == 1:
                entries = [(sum(columns[: n % across]), s, texts[n]) for n, s in enumerate(self.legend)]
                rows = [entries[start : start + across] for start in range(0, len(entries), across)]
                break
        return rows

    def _height_without_plots(self) -> float:
        lines = sum(max(len(text) for *_, text in row) + 0.15 for row in self._legend_rows())
        text = len(self.title) * self.size.title_font + len(self.subtitle) * self.size.font
        text += lines * self.legend_font + len(self.notes) * self.note_font
        frames = sum(max(p.above for p in row) + max(p.below for p in row) for row in self.rows)
        spaces = self.size.font * (0.3 + 0.7 * bool(self.legend) + 0.7 * (len(self.rows) + 1))
        return 2 * self._top_margin + LEADING * text + frames + spaces

    @property
    def _top_margin(self) -> float:
        return min(self.margin, 1.4 * self.size.font)

    def _plot_heights(self) -> list[float]:
        size, rows = self.size, max(1, len(self.rows))
        height = size.plot_height * (1 if sum(map(len, self.rows)) == 1 else 0.66)
        if size.height:
            height = max(0.6 * size.plot_height / rows, (size.height - self._height_without_plots()) / rows)
        elif self.rows and all(panel.panel.y.kind == "category" for row in self.rows for panel in row):
            bars = max(len(panel.y_ticks) for row in self.rows for panel in row)
            height = min(height, 3.5 * size.font * (bars + 1))
        return [max(height, *(panel.least_height for panel in row)) for row in self.rows]

    def draw(self) -> Canvas:
        font, ink, muted = self.size.font, print_color(INK, self.grey), print_color(MUTED, self.grey)
        if self.height > MAX_INCHES * 72:
            inches = math.ceil(self.height / 7.2) / 10  # rounded up, so that it never reads as the limit
            raise InputError(
                f"The figure would be {inches:,g} inches tall, and the limit is {MAX_INCHES}. "
                "Choose a wider size, or show less."
            )
        canvas = Canvas(self.size.width, self.height)
        top = canvas.text(self.margin, self._top_margin, self.title, self.size.title_font, ink, weight="bold")
        top = canvas.text(self.margin, top + 0.3 * font, self.subtitle, font, muted) + 0.7 * font
        top = self._draw_legend(canvas, top) + 0.7 * font * bool(self.legend)
        for row, plot_height in zip(self.rows, self.heights, strict=True):
            top += max(panel.above for panel in row)
            for number, panel in enumerate(row):
                box = panel.plot(self.margin + number * (self.cell + self.gap), top, plot_height)
                panel.draw(canvas, box, self.pens, self.grey, self.stroke)
                panel.draw_names(canvas, box, self._names_to_draw(panel), self.pens)
            top += plot_height + max(panel.below for panel in row) + 0.7 * font
        canvas.text(self.margin, top, self.notes, self.note_font, muted)
        return canvas

    def _names_to_draw(self, panel: PanelLayout) -> list[Label]:
        """The labels beside a panel's lines. In colour, a series that the legend lists gets none."""
        listed = set() if self.grey else set(map(series_key, self.legend))
        return [name for name in self.names[panel] or () if series_key(name.series) not in listed]

    def _draw_legend(self, canvas: Canvas, top: float) -> float:
        for row in self._legend_rows():
            font = self.legend_font
            for offset, series, lines in row:
                left = self.margin + offset
                draw_swatch(canvas, left, top + 0.66 * font, font, series, self.pens[series_key(series)])
                canvas.text(left + (SWATCH + 0.5) * font, top, lines, font, print_color(INK, self.grey))
            top += font * LEADING * (max(len(lines) for *_, lines in row) + 0.15)
        return top


def _panels_to_draw(chart: Chart) -> Sequence[Panel]:
    """Of panels that share an x axis, only the lowest has its title."""
    if not chart.stacked:
        return chart.panels
    return [*(replace(panel, x=replace(panel.x, title="")) for panel in chart.panels[:-1]), chart.panels[-1]]


def _named_series(panel: Panel) -> list[Series]:
    return [series for series in panel.series if series.name and series.weight != "faint" and len(series.x)]


def _distinct(series: Iterable[Series]) -> list[Series]:
    return list({series_key(one): one for one in series}.values())
