"""A chart as plain values. `plotly_figure` draws it for the screen, and `static` for print.

All text here is plain text; each renderer escapes it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from ordc.table import Table

DIMMED_NAME = 0.55
"""The opacity of a dimmed line's name."""

LineStyle = Literal["solid", "dash", "dot", "dashdot", "longdash", "longdashdot", "dashdotdot"]
Range = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    title: str
    """With the unit, such as "Reserve (GW)"."""
    kind: Literal["linear", "log", "time", "category"] = "linear"
    """Values on a time axis are milliseconds since 1970, with no time zone; on a category axis, indexes."""
    range: Range | None = None
    """In data units, on a log axis too. None fits the data."""
    categories: Sequence[str] = ()
    """On a y axis the first is at the top."""
    unit: str = ""
    """Shown after a value on hover; "$" is shown before it."""
    digits: int = 0
    """Decimals shown on hover."""
    whole: Range | None = None
    """All that a zoom can reach, where `range` is fitted to the part that shows something."""


@dataclass(frozen=True)
class Series:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    """Lines join the points in order: a step is two points at one x, and NaN leaves a gap."""
    color: str
    kind: Literal["line", "area", "bar", "points"] = "line"
    """Bars run along the axis that is not the category axis; with none they are upright."""
    dash: LineStyle = "solid"
    weight: Literal["normal", "bold", "thin", "faint"] = "normal"
    """A faint series is background: it has no label, no legend entry and no hover."""
    base: Sequence[float] | None = None
    """Where each bar or each point of an area starts, for stacking. Its value is then its end less this."""
    colors: Sequence[str] = ()
    """A colour for each bar, in place of `color`."""
    link: str = ""
    """The page that a click on the series opens, such as `explain?market=pjm`."""
    mw_per_x: float | None = None
    """Where x is a share, the MW in one unit of it. Hover then gives the MW too."""
    market: str = ""
    """The id of the market that it shows, by which a visitor brings it forward."""
    dimmed: bool = False
    """Other markets are in focus. It is drawn pale and behind them, and keeps its name and hover."""
    dot: tuple[float, float] | None = None
    """A point of the line to mark."""

    @property
    def opacity(self) -> float:
        return (0.35 if self.weight == "faint" else 1) * (0.25 if self.dimmed else 1)


@dataclass(frozen=True)
class ReferenceLine:
    """A thin, labelled line across the plot, at a value of one axis."""

    axis: Literal["x", "y"]
    at: float
    label: str = ""


@dataclass(frozen=True)
class Panel:
    x: Axis
    y: Axis
    series: Sequence[Series]
    title: str = ""
    """Only where a chart has several panels."""
    guides: Sequence[ReferenceLine] = ()
    legend: bool = False
    """Name the series in a legend. Otherwise each line is named beside itself where there is room."""
    side_by_side: bool = False
    """Draw markets' lines a little apart where they coincide. In a small panel that would mislead."""


@dataclass(frozen=True)
class Details:
    """The tables and notes that go into a chart's exported files. They are built only on request."""

    tables: Sequence[Table]
    """The sheets of the workbook, in order. The first is also the CSV file."""
    notes: Sequence[str] = ()
    """Lines under a printed figure: assumptions that differ from the base case, and rule sets' marks."""
    shown: Table | None = None
    """The table that the page shows in place of the chart. None means the first of `tables`."""
    more_notes: Sequence[str] = ()
    """Lines that a printed figure has no room for. A CSV file has them after `notes`."""


@dataclass(frozen=True)
class Chart:
    title: str
    subtitle: str
    """The main assumptions and the headline result."""
    source: str
    """One line, starting with "Source:"."""
    panels: Sequence[Panel]
    details: Callable[[], Details]
    stem: str
    """Words for the file's name, such as `premiums_voll-9000`."""
    stacked: bool = False
    """The panels share one x axis, and stand one above the other."""
    neutral_title: str = ""
    """Where `title` states a finding, the title that replaces it under `headline=false`."""
