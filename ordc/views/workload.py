"""Tells, before it is done, which work would hold up a web worker's other visitors.

A web worker runs a request inside `light_only()`. There the checks below raise `Heavy`, and the request goes
to the pool (ordc/server/pool.py). Anywhere else they do nothing. Each limit is about where a redraw starts to
take over a tenth of a second, or Sensitivity or a figure twice its usual time. Work that passes them and
still runs long is stopped at its next report of progress.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

from ordc import progress
from ordc.scenario import Scenario

if TYPE_CHECKING:
    from ordc.dispatch.case import Case
    from ordc.plotting.model import Chart
    from ordc.views.link import Link

_CHARACTERS = 40_000
_DESIGN_POINTS, _SWEPT_DESIGN_POINTS = 2000, 600
_POINTS_PER_SLOPE, _POINTS_PER_REQUIREMENT = 100, 10
"""What a slope and a requirement cost, counted in steps."""
_BINOMIAL_UNITS = 2000
_VARIABLES, _SWEPT_VARIABLES = 4000, 1500
_ZONE_DRAWS = 600_000
_PRICES = 400_000
"""Intervals times markets: for the usual eight, five years of hours or five months of five-minute rows."""
_INTERVALS_PER_DAY = 12
"""The least that a day of a history costs, counted in intervals, since each month gets its own totals."""
_TABLE_ROWS = 5000
_FIGURE_NAMES, _FIGURE_POINTS, _FIGURE_CHARACTERS = 40, 5000, 2000
_CPU_SECONDS = 0.75
"""Counted from the first report of progress, so that a worker's first imports do not count."""

_light_only: ContextVar[bool] = ContextVar("light_only", default=False)


class Heavy(Exception):
    """The work is too costly for a web worker, and has not been done."""


@contextmanager
def light_only() -> Iterator[None]:
    """Within the block, this thread raises `Heavy` in place of starting costly work."""
    first_report: float | None = None

    def check_time(label: str, share: float | None) -> None:
        nonlocal first_report
        if first_report is None:
            first_report = time.thread_time()
        heavy_if(share != 1 and time.thread_time() - first_report > _CPU_SECONDS)

    token = _light_only.set(True)
    try:
        with progress.listening(check_time):
            yield
    finally:
        _light_only.reset(token)


def heavy_if(is_costly: bool) -> None:
    """Raise `Heavy` for costly work inside `light_only()`."""
    if is_costly and _light_only.get():
        raise Heavy


def check_text(*texts: str) -> None:
    """Check a request's link, edits and other text, before they are parsed."""
    heavy_if(sum(map(len, texts)) > _CHARACTERS)


def check_file(content: bytes) -> None:
    """Check a visitor's file. Its size does not tell what reading it costs, so any file is heavy."""
    heavy_if(bool(content))


def check_history(intervals: int, days: float, scenario: Scenario) -> None:
    """Check a back cast, which prices the operator's own rules and each of the scenario's markets."""
    heavy_if(max(intervals, days * _INTERVALS_PER_DAY) * (1 + len(scenario.market_ids)) > _PRICES)


def check_table(rows: int) -> None:
    """Check a table that is to be read from a file, or written to one."""
    heavy_if(rows > _TABLE_ROWS)


def check_case(case: "Case", swept: bool = False) -> None:
    """Check a dispatch case that is to be cleared once, or at many loads, by the size of its program."""
    awards = len(case.units) * (1 + len(case.products))
    awards += sum(len(unit.offer_blocks) for unit in case.units)
    steps = sum(len(requirement.curve.mw) // 2 for requirement in case.requirements)
    flows = len(case.zones) * len(case.limits)
    heavy_if(awards + steps + flows > (_SWEPT_VARIABLES if swept else _VARIABLES))


def check_figure(chart: "Chart") -> None:
    """Check a chart that is to be drawn for print. Many names or long notes make it tall, and a PNG large."""
    series = [each for panel in chart.panels for each in panel.series]
    names = len(series) + sum(len(panel.x.categories) + len(panel.y.categories) for panel in chart.panels)
    heavy_if(names > _FIGURE_NAMES or sum(len(each.x) for each in series) > _FIGURE_POINTS)
    texts = [chart.title, chart.subtitle, chart.source, *(each.name for each in series)]
    heavy_if(sum(map(len, [*texts, *chart.details().notes])) > _FIGURE_CHARACTERS)


def check_link(link: "Link", topic: str, chart: str = "") -> None:
    """Check what a link asks of a page, or of one chart. `topic` is the page's folder in `ordc.views`."""
    scenarios = filter(None, (link.scenario, link.baseline))
    heavy_if(any(_has_costly_curves(scenario, swept=topic == "sensitivity") for scenario in scenarios))
    if chart == "theory-monte-carlo" or (topic == "theory" and link.value("theory_topic") == "monte-carlo"):
        heavy_if(link.value("draws") * (2 + len(link.value("more_zones"))) > _ZONE_DRAWS)


def _has_costly_curves(scenario: Scenario, swept: bool) -> bool:
    if scenario.outage_model == "binomial":
        is_smoothed = scenario.forecast_error_mw > 0
        if scenario.capacity_mw > _BINOMIAL_UNITS * scenario.unit_mw or (swept and is_smoothed):
            return True
    points = 0
    for design in scenario.designs:
        for _, requirement in design.walk():
            points += _POINTS_PER_REQUIREMENT + len(requirement.steps.mw) // 2
            if requirement.slope:
                points += _POINTS_PER_SLOPE + len(requirement.slope.knots_mw)
    return points > (_SWEPT_DESIGN_POINTS if swept else _DESIGN_POINTS)
