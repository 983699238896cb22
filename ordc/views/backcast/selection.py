"""The back cast that a link asks for: of its upload, of its event, or else of the simulated week."""

from functools import lru_cache
from pathlib import Path

from ordc.backcast.history import History
from ordc.backcast.keys import SELECTION, ReplayKeys
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.replay import Backcast
from ordc.backcast.simulated import simulated_week
from ordc.keys.group import kinds_of
from ordc.scenario import Scenario
from ordc.views import workload
from ordc.views.backcast.events import SIMULATED, find_event
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.backcast.store import Expired, Store, extent, load
from ordc.views.link import ZOOM, Link
from ordc.views.shared_keys import SharedKeys


def backcast_of(link: Link) -> Backcast:
    """The link's back cast. The store is asked every time, so that an expired upload raises `Expired`."""
    token = link[BackcastViewKeys].upload
    try:
        source = Store.configured().locate(token, link[ReadingKeys]) if token else offered_history(link)
    except Expired as error:
        error.keys = tuple(history_keys(link))  # its columns and dates would not suit the simulated week
        raise
    workload.check_history(*extent(source), link.scenario)
    return _cached_backcast(source, link.scenario, link[ReplayKeys], link[SharedKeys].status_quo)


def history_keys(link: Link) -> list[str]:
    """The keys that belong to one history: which it is, how it is read, its dates and its zooms."""
    zooms = [ZOOM + name for name in link.zooms if name.startswith("backcast-")]
    return ["upload", "event", *SELECTION, *kinds_of(ReadingKeys), *zooms]


def offered_history(link: Link) -> History:
    """The history of the link's event, or the simulated week if it names none."""
    name = link[BackcastViewKeys].event
    return simulated_week() if name in ("", SIMULATED) else find_event(name).read_with(link[ReadingKeys])


@lru_cache(maxsize=2)
def _cached_backcast(
    source: Path | History, scenario: Scenario, options: ReplayKeys, status_quo: str
) -> Backcast:
    return Backcast(load(source) if isinstance(source, Path) else source, scenario, options, status_quo)
