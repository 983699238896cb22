"""Every chart by name. A chart listed here can be shown, embedded and exported."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module

from ordc.errors import InputError, quoted
from ordc.plotting.model import Axis, Chart, Details, Range, Series
from ordc.table import Column, Table
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_MODULES = (
    "compare",
    "sensitivity",
    "outcomes",
    "explain",
    "design",
    "errors",
    "dispatch",
    "backcast",
    "theory",
)


def _charts() -> Iterator[tuple[str, str, Callable[[Link], Chart]]]:
    """Each chart's page, name and builder. Imported lazily, so that Compare never waits for the solver."""
    for module in _MODULES:
        for name, draw in import_module(f"ordc.views.{module}.charts").CHARTS.items():
            yield module, name, draw


def names() -> list[str]:
    return [name for _, name, _ in _charts()]


def topic(name: str) -> str:
    """The page that a chart belongs to, as its folder in `ordc.views` is named."""
    return _find(name)[0]


def _find(name: str) -> tuple[str, Callable[[Link], Chart]]:
    for page, known, draw in _charts():
        if known == name:
            return page, draw
    raise InputError(f"Unknown chart {quoted(name)}. The charts are {', '.join(names())}.")


def build(name: str, link: Link) -> Chart:
    """The chart as the link shows it, zoom included."""
    page, draw = _find(name)
    link = link.as_shown_on(page)
    if page == "sensitivity" and link.scenario.requirements == "own":
        link = link.without("requirements")  # the similarity index needs one common system
    return finished(draw(link), name, link)


def finished(chart: Chart, name: str, link: Link) -> Chart:
    """A drawn chart with the link's focus and zoom, and with its captions among its tables."""
    if chart.neutral_title and not link[SharedKeys].headline:
        chart = replace(chart, title=chart.neutral_title)
    return zoomed(_focused(_with_about_sheet(chart), link), name, link)


def _with_about_sheet(chart: Chart) -> Chart:
    """The chart with its captions as a last table, so that a workbook says all that the figure does."""

    def details() -> Details:
        inner = chart.details()
        lines = [(line,) for line in (chart.title, chart.subtitle, *inner.notes, chart.source)]
        return replace(inner, tables=[*inner.tables, Table("About", [Column("about", "About")], lines)])

    return replace(chart, details=details)


def _focused(chart: Chart, link: Link) -> Chart:
    """The chart with the markets that are out of focus dimmed, unless it draws none that is in focus."""
    focus = link.in_focus()
    lines = (line for panel in chart.panels for line in panel.series if line.weight != "faint")
    if not focus or not any(line.market in focus for line in lines):
        return chart

    def shown(line: Series) -> Series:
        return replace(line, dimmed=bool(line.market) and line.market not in focus and line.weight != "bold")

    return replace(chart, panels=[replace(p, series=list(map(shown, p.series))) for p in chart.panels])


def zoomed(chart: Chart, name: str, link: Link) -> Chart:
    """The chart with its axes set to the link's zoom, if it has one for this chart."""
    if name not in link.zooms:
        return chart
    ranges = iter(link.zooms[name])
    panels = [
        replace(panel, x=_within(panel.x, next(ranges, None)), y=_within(panel.y, next(ranges, None)))
        for panel in chart.panels
    ]
    if chart.stacked:
        shared = next(filter(None, link.zooms[name][::2]), None)
        panels = [replace(panel, x=_within(panel.x, shared)) for panel in panels]
    return replace(chart, panels=panels)


def fitted_axes(chart: Chart) -> list[Range | None]:
    """The ranges that a drag may hold still, listed as in a zoom: those of panels fitted to their curves."""
    return [axis.range if panel.x.whole else None for panel in chart.panels for axis in (panel.x, panel.y)]


def _within(axis: Axis, zoom: Range | None) -> Axis:
    if zoom is None or (axis.kind == "log" and zoom[1] <= 0):
        return axis
    whole = axis.whole or axis.range
    if whole and (zoom[0] >= whole[1] or zoom[1] <= whole[0]):
        return axis  # the zoom lies wholly outside the data, so it would show nothing
    if axis.kind == "log" and zoom[0] <= 0:  # zoomed on a linear axis, then made logarithmic
        zoom = (min(1.0, zoom[1] / 10), zoom[1])
    return replace(axis, range=zoom)
