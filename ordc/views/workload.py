"""Keeps a web worker to light work, so that no request holds up its other visitors.

A web worker runs a request inside `light_only()`. There, costly work raises `Heavy`, and the request goes to
the pool (ordc/server/pool.py). A watchdog does most of this: it stops work that has run too long, or is
building too large a result, at its next `ordc.progress.checkpoint`. So a new loop needs only a checkpoint or
a report of progress. The `check_` functions cover work that has no checkpoint, since another library does it
in one call or its memory is taken at once. Outside `light_only()` they do nothing.
"""

import sys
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

_CPU_SECONDS = 0.75
_POINTS = 5000
"""Points of a curve or a figure, rows of a table, or variables of a linear program."""
_CHARACTERS = 20_000
"""About a design of 2,000 steps."""
_PRICES = 400_000
"""Intervals times markets: for the usual eight, five years of hours or five months of five-minute rows."""
_INTERVALS_PER_DAY = 12
"""The least that a day of a history costs, counted in intervals, since each month gets its own totals."""
_FIGURE_NAMES, _FIGURE_CHARACTERS = 40, 2000

_light_only: ContextVar[bool] = ContextVar("light_only", default=False)


class Heavy(Exception):
    """The work is too costly for a web worker, and has not been finished."""


@contextmanager
def light_only() -> Iterator[None]:
    """Within the block, this thread raises `Heavy` in place of doing costly work."""
    spent, last_time, last_modules = 0.0, time.thread_time(), len(sys.modules)

    def watchdog(points: int) -> None:
        nonlocal spent, last_time, last_modules
        now, modules = time.thread_time(), len(sys.modules)
        if modules == last_modules:  # a worker imports a library only once, so that is not the request's cost
            spent += now - last_time
        last_time, last_modules = now, modules
        heavy_if(spent > _CPU_SECONDS or points > _POINTS)

    token = _light_only.set(True)
    try:
        with progress.watched(watchdog):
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
    heavy_if(rows > _POINTS)


def check_case(case: "Case") -> None:
    """Check a dispatch case by the size of its linear program."""
    awards = len(case.units) * (1 + len(case.products))
    awards += sum(len(unit.offer_blocks) for unit in case.units)
    steps = sum(len(requirement.curve.mw) // 2 for requirement in case.requirements)
    flows = len(case.zones) * len(case.limits)
    heavy_if(awards + steps + flows > _POINTS)


def check_figure(chart: "Chart") -> None:
    """Check a chart that is to be drawn for print. Many names or long notes make it tall, and a PNG large."""
    series = [each for panel in chart.panels for each in panel.series]
    names = len(series) + sum(len(panel.x.categories) + len(panel.y.categories) for panel in chart.panels)
    heavy_if(names > _FIGURE_NAMES or sum(len(each.x) for each in series) > _POINTS)
    texts = [chart.title, chart.subtitle, chart.source, *(each.name for each in series)]
    heavy_if(sum(map(len, [*texts, *chart.details().notes])) > _FIGURE_CHARACTERS)
