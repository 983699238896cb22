"""The Theory page's charts, one for each topic."""

from collections.abc import Callable
from functools import partial

from ordc.plotting.model import Chart
from ordc.views.link import Link
from ordc.views.theory import one_area, several_zones
from ordc.views.theory.lesson import Lesson

LESSONS: dict[str, Callable[[Link], Lesson]] = {
    "minimum": one_area.minimum,
    "actions": one_area.actions,
    "types": one_area.types,
    "cascade": one_area.cascade,
    "zones": several_zones.zones,
    "monte-carlo": several_zones.monte_carlo,
    "dispatch": several_zones.dispatch,
    "day-ahead": one_area.day_ahead,
    "settlement": one_area.settlement,
}


def _chart(topic: str, link: Link) -> Chart:
    return LESSONS[topic](link).chart(f"theory-{topic}", link)


CHARTS = {f"theory-{topic}": partial(_chart, topic) for topic in LESSONS}
