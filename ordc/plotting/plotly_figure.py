"""Any chart as a Plotly figure. It is a plain dict, which is many times faster to build than `go.Figure`."""

import html
import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ordc.plotting import labels, overlaps
from ordc.plotting.model import DIMMED_NAME, Axis, Chart, Panel, Range, Series
from ordc.plotting.palette import GRID, INK, MUTED, as_text

if TYPE_CHECKING:
    import plotly.graph_objects as go

Json = dict[str, Any]

FONT = "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"
TWO_COLUMNS_FROM = 640
"""Pixels of width from which panels stand two abreast."""

_DASHES = {  # Plotly's own are too long to tell apart in a legend
    "dash": "6px,4px",
    "dot": "2px,3px",
    "dashdot": "7px,3px,2px,3px",
    "longdash": "13px,4px",
    "longdashdot": "15px,3px,2px,3px",
    "dashdotdot": "8px,3px,2px,3px,2px,3px",
}
_WIDTHS = {"normal": 2.2, "bold": 3.6, "thin": 1.0, "faint": 1.3}
_NARROW_LETTERS = 24  # of a market's name in a narrow figure, whose legend then has two columns
_DOT = 4.5  # pixels of radius
_LEFT, _RIGHT, _TOP, _BOTTOM, _TICKS, _TITLE, _LEGEND_ROW = 62, 22, 8, 46, 30, 26, 20  # pixels
_LEAST_TALL, _ROOMY_ROW = 80, 220  # pixels: of a plot, and of a panel with its own title and axes
_CATEGORY_ROW = 24  # pixels, for a name of two lines
_LAYOUT: Json = {
    "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
    "template": {},
    "modebar": {"orientation": "v", "bgcolor": "rgba(0,0,0,0)", "color": "#a3acb9", "activecolor": INK},
    "barmode": "overlay",
    "hovermode": "closest",
    "hoverlabel": {"bgcolor": "white", "bordercolor": MUTED, "font": {"color": INK}},
}
_LEGEND: Json = {
    "orientation": "h",
    "x": 0,
    "y": 1,
    "yanchor": "top",
    "bgcolor": "rgba(0,0,0,0)",
    "traceorder": "normal",
    "itemclick": False,  # a curve hidden here would still be in the index and in every download
    "itemdoubleclick": False,
}


def figure(chart: Chart, width: float = 900, height: float = 480) -> Json:
    """The figure for a frame of this size in pixels, which decides where the lines' names fit."""
    font = 12 if width >= TWO_COLUMNS_FROM else 11
    whole = chart
    longest = labels.MAX_LETTERS if width >= TWO_COLUMNS_FROM else _NARROW_LETTERS
    chart = replace(chart, panels=[_with_short_names(panel, longest) for panel in chart.panels])
    columns = min(len(chart.panels), 2 if width >= TWO_COLUMNS_FROM and not chart.stacked else 1)
    is_grid = columns == 1 and _needs_grid(chart, height)
    if is_grid:  # the panels share their ticks, and so the first one's zoom
        first, columns = chart.panels[0], 2
        chart = replace(chart, panels=[replace(panel, x=first.x, y=first.y) for panel in chart.panels])
    rows = math.ceil(len(chart.panels) / columns)
    left = max(_left_margin(panel, width / columns, font) for panel in chart.panels)
    above = _TOP + (_TITLE if any(panel.title for panel in chart.panels) else 0)
    has_dates = any(panel.x.kind == "time" for panel in chart.panels)
    years = 14 if has_dates else 0  # pixels for the second line of a date's tick label
    below = _BOTTOM + years
    between = _TICKS + years if chart.stacked else below
    wide, stride = max(width / columns - left - _RIGHT, 40), width / columns
    if is_grid:
        left, between = left - _TOP, 0
        stride = (width - left) / columns
        wide = max(stride - _TOP, 40)

    # A legend takes room from the panels, which may push more names into it.
    in_legend: list[str] = []
    while True:
        legend_height = min(_legend_height(in_legend, width, font), height / 2)
        tall = max((height - legend_height - below + between) / rows - above - between, 40)
        moves = [overlaps.nudges(panel, wide, tall, _WIDTHS["normal"]) for panel in chart.panels]
        placed = [
            labels.place(
                panel if panel.legend else overlaps.nudged(panel, moved, wide, tall), wide, tall, font
            )
            for panel, moved in zip(chart.panels, moves, strict=True)
        ]
        unplaced = (panel for panel, names in zip(chart.panels, placed, strict=True) if names is None)
        needed = list(dict.fromkeys([*in_legend, *(name for panel in unplaced for name in _names(panel))]))
        if needed == in_legend:
            break
        in_legend = needed

    # The figure has no margins of its own, so that each panel is exactly as large as `place` took it to be.
    layout: Json = _LAYOUT | {
        "font": {"family": FONT, "size": font, "color": INK},
        "annotations": [],
        "shapes": [],
    }
    layout |= {"showlegend": bool(in_legend), "legend": _LEGEND | {"maxheight": legend_height + 12}}
    # An embed grows to this height, and scrolls, where a lower frame would pile the panels on each other.
    least = max(_LEAST_TALL, *(_CATEGORY_ROW * len(panel.y.categories) for panel in chart.panels))
    around = _legend_height(in_legend, width, font) + below - between + rows * (above + between)
    layout["meta"] = {"leastHeight": around + rows * least}
    data: list[Json] = []
    for number, (panel, names) in enumerate(zip(chart.panels, placed, strict=True)):
        row, column = divmod(number, columns)
        x0 = column * stride + left
        top = height - legend_height - row * (above + tall + between) - above
        suffix = str(number + 1) if number else ""
        x, y = f"x{suffix}", f"y{suffix}"
        x_ends, y_ends = labels.ranges(panel)
        x_axis = layout[f"xaxis{suffix}"] = _axis(panel.x, x_ends, y, (x0 / width, (x0 + wide) / width))
        y_axis = layout[f"yaxis{suffix}"] = _axis(panel.y, y_ends, x, ((top - tall) / height, top / height))
        if chart.stacked and number:
            x_axis["matches"] = "x"
        if chart.stacked and row < rows - 1:
            del x_axis["title"]
        if is_grid:  # only the outer panels have ticks and axis titles
            for axis, is_inner in ((x_axis, number + columns < len(chart.panels)), (y_axis, column > 0)):
                axis["title"] |= {"standoff": 2, "font": {"size": font, "color": MUTED}}
                if is_inner:
                    axis |= {"showticklabels": False, "title": {"text": ""}}
            if number:
                x_axis["matches"], y_axis["matches"] = "x", "y"
        if panel.y.kind == "category":
            letters = max(8, int((left - 12) / (0.56 * font)))
            ticks = [_wrapped(name, letters) for name in panel.y.categories]
            y_axis |= {"range": y_ends[::-1], "ticktext": ticks, "title": {"text": ""}}
        for place, series in enumerate(panel.series):
            shown = names is None and series.name in in_legend
            trace = _trace(whole.panels[number].series[place], panel)  # hover gives the whole name
            data.append(
                trace | {"name": _escaped(series.name[:60]), "xaxis": x, "yaxis": y, "showlegend": shown}
            )
            if place in moves[number]:  # the page moves the drawn line, so that the trace's data stay true
                data[-1]["meta"]["nudges"] = {str(point): by for point, by in moves[number][place].items()}
            if shown:
                in_legend.remove(series.name)
        if panel.title:
            layout["annotations"].append(_panel_title(panel.title, (x, y), wide, font, is_grid))
        _annotate(layout, panel, names or [], (x, y), (wide, tall), font)
    return {"data": data, "layout": layout}


def _needs_grid(chart: Chart, height: float) -> bool:
    """Whether the panels are too many for one column of this height, and can share their axes' labels."""
    first, *others = chart.panels
    are_alike = all((panel.x.title, panel.y.title) == (first.x.title, first.y.title) for panel in others)
    return len(others) > 1 and are_alike and not chart.stacked and height < _ROOMY_ROW * len(chart.panels)


def _panel_title(title: str, axes: tuple[str, str], wide: float, font: float, is_small: bool) -> Json:
    """A panel's title. A small panel's has smaller type, and may take two lines."""
    size, lines, room = (font - 1, 2, wide + _TOP) if is_small else (font, 1, wide + 40)
    text = _wrapped(title, int(room / (0.56 * size)), lines)
    place = {"x": 0, "y": 1, "yshift": 1 if is_small else 6, "align": "left"}
    return _text_in(axes) | place | {"text": f"<b>{text}</b>", "font": {"size": size}}


def _text_in(axes: tuple[str, str]) -> Json:
    """What all of a panel's annotations share: each is placed by its lower left corner, from 0 to 1."""
    anchors = {"showarrow": False, "xanchor": "left", "yanchor": "bottom", "borderpad": 0}
    return {"xref": f"{axes[0]} domain", "yref": f"{axes[1]} domain"} | anchors


def _with_short_names(panel: Panel, letters: int) -> Panel:
    """The panel with the middle of long market names left out, unless two would then read the same."""
    names = [series.name for series in panel.series]
    for number, series in enumerate(panel.series):
        if series.market and series.weight != "faint" and len(series.name) > letters:
            end = letters // 3
            names[number] = f"{series.name[: letters - end - 1].rstrip()}…{series.name[-end:].lstrip()}"
    if len(set(names)) < len({series.name for series in panel.series}):
        return panel
    pairs = zip(panel.series, names, strict=True)
    return replace(panel, series=[s if s.name == name else replace(s, name=name) for s, name in pairs])


def _names(panel: Panel) -> list[str]:
    """What a legend would list. One set of bars needs none, since its axis says what it is."""
    named = [series for series in panel.series if series.weight != "faint" and series.name]
    return [] if len(named) == 1 and named[0].kind == "bar" else [series.name for series in named]


def notebook_figure(chart: Chart) -> "go.Figure":
    """A Plotly figure that includes the title and source, which the dashboard shows as HTML."""
    import plotly.graph_objects as go  # slow to import, and only notebooks need it

    width, height, above, below = 900, 480, 84, 24
    drawn = go.Figure(figure(chart, width, height))
    drawn.update_layout(width=width, height=height + above + below, margin={"t": above, "b": below})
    drawn.update_layout(template="none", hovermode="closest")
    drawn.update_traces(hoverinfo="x+y+name", selector={"hoverinfo": "none"})
    subtitle = {"text": _wrapped(chart.subtitle, 125, lines=3)}
    drawn.update_layout(title={"text": _escaped(chart.title), "subtitle": subtitle, "x": 0.01, "y": 0.96})
    at_foot = {"xref": "paper", "yref": "paper", "x": 0.01, "y": 0, "yanchor": "top", "showarrow": False}
    drawn.add_annotation(text=_escaped(chart.source), font={"size": 11, "color": MUTED}, **at_foot)
    return drawn


@lru_cache(maxsize=128)  # a redraw has the names of the one before
def _escaped(text: str) -> str:
    """Escape text, since Plotly would interpret tags, `%{...}` and, in a notebook, `$...$`."""
    escaped = html.escape(text, quote=False).replace("%{", "%&#123;")
    return escaped.replace("$", "&#36;") if escaped.count("$") > 1 else escaped


def _wrapped(text: str, letters: int, lines: int = 2) -> str:
    return "<br>".join(map(_escaped, textwrap.wrap(text, letters, max_lines=lines, placeholder="…")))


def _left_margin(panel: Panel, width: float, font: float) -> float:
    if panel.y.kind != "category":
        return _LEFT
    return min(14 + 0.58 * font * max(map(len, panel.y.categories), default=0), 0.42 * width)


def _legend_height(names: Sequence[str], width: float, font: float) -> float:
    """Plotly sets a legend in one row if that fits, and otherwise in columns as wide as its longest name."""
    if not names:
        return 0
    widths = [46 + 0.86 * labels.text_width(name[:40], font) for name in names]
    abreast = len(names) if sum(widths) < width - 10 else max(1, int((width - 10) / max(widths)))
    return 8 + _LEGEND_ROW * math.ceil(len(names) / abreast)


def _values(axis: Axis, values: Sequence[float]) -> list[Any]:
    if axis.kind == "time":  # as text, since Plotly would shift a number into the visitor's time zone
        times = np.clip(np.asarray(values, dtype=float), -6e13, 2.5e14).astype("datetime64[ms]")
        return [None if text == "NaT" else text for text in np.datetime_as_string(times, "s").tolist()]
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def _axis(axis: Axis, ends: Range, anchor: str, domain: Range) -> Json:
    vertical = anchor.startswith("x")
    drawn: Json = {
        "anchor": anchor,
        "domain": [min(max(end, 0), 1) for end in domain],
        "title": {"text": _escaped(axis.title), "standoff": 8, "font": {"size": 12, "color": MUTED}},
        "type": {"log": "log", "time": "date"}.get(axis.kind, "linear"),
        "range": [math.log10(end) for end in ends] if axis.kind == "log" else _values(axis, ends),
        "showgrid": axis.kind != "category" and (vertical or axis.kind != "time"),
        "gridcolor": GRID,
        "zeroline": vertical and axis.kind == "linear",
        "zerolinecolor": "#b4bbc6",
        "tickfont": {"color": MUTED},
        "ticklabelstandoff": 4,
    }
    largest = max(abs(ends[0]), abs(ends[1]))
    if axis.kind == "category":
        ticks = [_wrapped(name, 14) for name in axis.categories]
        drawn |= {"tickvals": list(range(len(ticks))), "ticktext": ticks, "tickfont": {"color": INK}}
        drawn["fixedrange"] = True
    elif axis.kind != "time":
        drawn["tickformat"] = "~s" if vertical and largest >= 1e5 else ",~r"
        if axis.kind == "log" and ends[1] / ends[0] > 100:
            drawn["dtick"] = 1
    return drawn


def _trace(series: Series, panel: Panel) -> Json:
    x, y = _values(panel.x, series.x), _values(panel.y, series.y)
    trace: Json = {"type": "scatter", "x": x, "y": y}
    if series.market:
        trace["legendgroup"] = series.market
    if series.opacity < 1:
        trace["opacity"] = series.opacity
    if series.weight == "faint":
        trace["hoverinfo"] = "skip"
    elif series.kind in ("line", "area") and "category" not in (panel.x.kind, panel.y.kind):
        # The page reads these to list every curve's value on hover, which Plotly cannot between breakpoints.
        units = [[axis.unit, axis.digits] for axis in (panel.x, panel.y)]
        about: Json = {"name": series.name, "color": series.color, "link": series.link, "units": units}
        if series.market:
            about |= {"market": series.market, "dimmed": series.dimmed}
        if series.mw_per_x is not None:
            about["mwPerX"] = series.mw_per_x
        trace |= {"hoverinfo": "none", "meta": about | {"stacked": series.kind == "area"}}
    if series.kind == "area":
        base = [0.0] * len(x) if series.base is None else _values(panel.y, series.base)
        if panel.y.kind == "log":  # Plotly would slant an edge that starts at zero
            y, base = ([max(value, 1e-4) for value in edge] for edge in (y, base))
        outline = {"x": x + x[::-1], "y": y + base[::-1], "mode": "lines", "line": {"width": 0}}
        return {"opacity": 0.85} | trace | outline | {"fill": "toself", "fillcolor": series.color}
    if series.kind == "line":
        line = {
            "color": series.color,
            "dash": _DASHES.get(series.dash, series.dash),
            "width": _WIDTHS[series.weight],
            "simplify": False,
        }
        trace |= {"mode": "lines", "line": line}
    elif series.kind == "points":
        trace |= {"mode": "markers", "marker": {"color": list(series.colors) or series.color, "size": 9}}
    else:
        trace |= _bars(series, panel)
    return trace if "hoverinfo" in trace else trace | _hover(series, panel, trace)


def _bars(series: Series, panel: Panel) -> Json:
    along = "x" if panel.y.kind == "category" else "y"
    base = np.zeros(len(series.x)) if series.base is None else np.asarray(series.base, dtype=float)
    return {
        "type": "bar",
        "orientation": "h" if along == "x" else "v",
        along: (np.asarray(getattr(series, along), dtype=float) - base).tolist(),
        "base": base.tolist(),
        "width": 0.72 if "category" in (panel.x.kind, panel.y.kind) else None,
        "marker": {"color": list(series.colors) or series.color, "line": {"width": 0}},
    }


def _hover(series: Series, panel: Panel, trace: Json) -> Json:
    def format_value(axis: Axis, value: Any) -> str:
        if axis.kind in ("category", "time"):
            return str(value).replace("T", " ") if axis.kind == "time" else axis.categories[round(value)]
        number = f"{value:,.{axis.digits}f}"
        return f"${number}".replace("$-", "-$") if axis.unit == "$" else f"{number} {axis.unit}"

    axes, points = (panel.x, panel.y), (trace["x"], trace["y"])
    order = -1 if panel.y.kind == "category" else 1
    texts = [
        f"{_escaped(series.name)}<br>" + _escaped(": ".join(map(format_value, axes[::order], point[::order])))
        for point in zip(*points, strict=True)
    ]
    return {"hovertext": texts, "hoverinfo": "text"}


def _annotate(
    layout: Json, panel: Panel, names: list[labels.Label], axes: tuple[str, str], size: Range, font: float
) -> None:
    text = _text_in(axes)
    within = {"xref": text["xref"], "yref": text["yref"]}
    for label in names:
        color = as_text(label.series.color)
        words = {"text": _escaped(label.series.name), "font": {"color": color, "weight": 600}}
        whose = {"name": label.series.market, "opacity": DIMMED_NAME if label.series.dimmed else 1}
        layout["annotations"].append(text | words | whose | {"x": label.x, "y": label.y})
        if label.anchor:
            ends = {"x0": label.anchor[0], "y0": label.anchor[1], "x1": label.x + 3 / size[0], "y1": label.y}
            layout["shapes"].append(
                within | ends | whose | {"type": "line", "line": {"color": color, "width": 1}}
            )
    for series in panel.series:
        if series.dot:
            x, y = map(float, map(labels.share_of, (panel.x, panel.y), labels.ranges(panel), series.dot))
            if 0 <= x <= 1 and 0 <= y <= 1:
                wide, tall = _DOT / size[0], _DOT / size[1]
                dot = {"type": "circle", "x0": x - wide, "x1": x + wide, "y0": y - tall, "y1": y + tall}
                paint = {"fillcolor": series.color, "line": {"color": "white", "width": 1}}
                layout["shapes"].append(
                    within | dot | paint | {"name": series.market, "opacity": series.opacity}
                )
    marks = [guide.at for guide in panel.guides if guide.axis == "x" and guide.label]
    has_label_at_top_right = (
        bool(marks) and labels.share_of(panel.x, labels.ranges(panel)[0], max(marks)) > 0.4
    )
    for guide in panel.guides:
        along = guide.axis == "y"
        at = float(labels.share_of(getattr(panel, guide.axis), labels.ranges(panel)[along], guide.at))
        if not 0 <= at <= 1:
            continue
        ends = {"x0": 0, "x1": 1, "y0": at, "y1": at} if along else {"x0": at, "x1": at, "y0": 0, "y1": 1}
        line = {"color": MUTED, "width": 1, "dash": "dot"}
        layout["shapes"].append(within | ends | {"type": "line", "line": line})
        if guide.label:
            side = {"xanchor": "right", "xshift": -4} if at > 0.6 else {"xshift": 4}
            where = (
                {"x": 1, "y": at, "xanchor": "right"} if along else {"x": at, "y": 1, "yanchor": "top"} | side
            )
            if along and has_label_at_top_right and (1 - at) * size[1] < 3 * font:
                where = {"x": 0, "y": at, "xshift": 4}
            words = {
                "text": _escaped(guide.label),
                "font": {"color": MUTED},
                "bgcolor": "rgba(255,255,255,0.7)",
            }
            layout["annotations"].append(text | where | words)
