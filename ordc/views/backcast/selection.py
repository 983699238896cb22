"""The back cast that a link asks for: of its upload, of its event, or else of the simulated week."""

from functools import lru_cache
from pathlib import Path

from ordc.backcast.history import History
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.replay import Backcast
from ordc.backcast.simulated import simulated_week
from ordc.scenario import Scenario
from ordc.views import workload
from ordc.views.backcast.events import SIMULATED, find_event
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.backcast.store import Store, extent, load
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


def backcast_of(link: Link) -> Backcast:
    """The link's back cast. The store is asked every time, so that an expired upload raises `Expired`."""
    token = link[BackcastViewKeys].upload
    source = Store.configured().locate(token, link[ReadingKeys]) if token else offered_history(link)
    workload.check_history(*extent(source), link.scenario)
    return _cached_backcast(source, link.scenario, link[ReplayKeys], link[SharedKeys].status_quo)


def offered_history(link: Link) -> History:
    """The history of the link's event, or the simulated week if it names none."""
    name = link[BackcastViewKeys].event
    return simulated_week() if name in ("", SIMULATED) else find_event(name).read_with(link[ReadingKeys])


@lru_cache(maxsize=2)
def _cached_backcast(
    source: Path | History, scenario: Scenario, options: ReplayKeys, status_quo: str
) -> Backcast:
    return Backcast(load(source) if isinstance(source, Path) else source, scenario, options, status_quo)
