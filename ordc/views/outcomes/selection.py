"""The year's outcomes that a link asks for."""

from functools import lru_cache

from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.load import Load
from ordc.adequacy.results import Outcomes, yearly_outcomes
from ordc.adequacy.supply import Fleet
from ordc.backcast.replay import OWN_IDS
from ordc.scenario import Scenario
from ordc.views.link import Link
from ordc.views.outcomes.keys import OwnSystemKeys
from ordc.views.outcomes.packing import unpacked_fleet, unpacked_load
from ordc.views.shared_keys import SharedKeys


def outcomes_of(link: Link, load: Load | None = None, fleet: Fleet | None = None) -> Outcomes:
    """The link's outcomes. A `load` or a `fleet` takes the place of any that the link holds."""
    keys, own = link[OutcomeKeys], link[OwnSystemKeys]
    load = load or (unpacked_load(own.outcomes_load) if own.outcomes_load else None)
    fleet = fleet or (unpacked_fleet(own.outcomes_fleet) if own.outcomes_fleet else None)
    status_quo = "" if ignored_status_quo(link) else link[SharedKeys].status_quo
    return _cached(link.scenario, keys, keys.states_margin, status_quo, load, fleet)


def ignored_status_quo(link: Link) -> list[str]:
    """A notice if the status quo is a back cast's rules of the day, which have no single curve."""
    name = link[SharedKeys].status_quo
    if name not in OWN_IDS:
        return []
    return [f"{name} exists only in a back cast, so status_quo has no effect on a year."]


@lru_cache(maxsize=2)  # the charts and the tables of one redraw each ask
def _cached(
    scenario: Scenario,
    keys: OutcomeKeys,
    states_margin: bool,  # which equal keys may differ in
    status_quo: str,
    load: Load | None,
    fleet: Fleet | None,
) -> Outcomes:
    return yearly_outcomes(scenario, keys, status_quo, load, fleet)
