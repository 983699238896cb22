"""Every page, by path. A new page is added to `NAVIGATION`."""

from functools import cache, partial

from callbacks import (
    backcast,
    compare,
    design,
    dispatch,
    errors,
    explain,
    method,
    outcomes,
    sensitivity,
    theory,
)
from callbacks.framework.page import Answer, Page
from layouts import embed
from ordc.comparison import cached_compare
from ordc.views import catalog
from ordc.views.link import Link

NAVIGATION: dict[str, Page] = {
    module.PAGE.path: module.PAGE
    for module in (
        compare,
        sensitivity,
        outcomes,
        explain,
        design,
        errors,
        dispatch,
        backcast,
        theory,
        method,
    )
}


def _embedded(path: str, chart: str) -> Page:
    """A page with one chart and nothing else, for an iframe."""
    home = NAVIGATION.get(catalog.topic(chart), NAVIGATION[""])
    layout = partial(embed.layout, chart, home.path)

    def answer(link: Link) -> Answer:
        panels = {"embedded-index": embed.index(cached_compare(link.scenario))} if chart == "overlay" else {}
        return Answer(charts={chart: chart}, panels=panels)

    return Page(path, home.name, home.question, layout, answer)


@cache
def _pages() -> dict[str, Page]:
    charts = {"embed": "overlay"} | {f"embed/{name}": name for name in catalog.names()}
    embeds = {path: _embedded(path, chart) for path, chart in charts.items()}
    return NAVIGATION | embeds | {"compare": compare.PAGE}


def find(path: str) -> Page | None:
    """The page at a path, with or without its slashes, or None."""
    return _pages().get(path.strip("/"))
