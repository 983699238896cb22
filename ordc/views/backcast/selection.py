"""The back cast that a link asks for: of its upload, or else of the simulated week."""

from functools import lru_cache
from pathlib import Path

from ordc.backcast.keys import ReplayKeys
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.replay import Backcast
from ordc.backcast.simulated import simulated_week
from ordc.scenario import Scenario
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.backcast.store import Store, load
from ordc.views.link import Link


def backcast_of(link: Link) -> Backcast:
    """The link's back cast. The store is asked every time, so that an expired upload raises `Expired`."""
    token = link[BackcastViewKeys].upload
    place = Store.configured().locate(token, link[ReadingKeys]) if token else None
    return _cached_backcast(place, link.scenario, link[ReplayKeys])


@lru_cache(maxsize=2)
def _cached_backcast(place: Path | None, scenario: Scenario, options: ReplayKeys) -> Backcast:
    return Backcast(load(place) if place else simulated_week(), scenario, options)
