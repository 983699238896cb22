"""The year's outcomes that a link asks for."""

from functools import lru_cache

from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.results import Outcomes, yearly_outcomes
from ordc.scenario import Scenario
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


def outcomes_of(link: Link) -> Outcomes:
    keys = link[OutcomeKeys]
    return _cached(link.scenario, keys, keys.states_margin, link[SharedKeys].status_quo)


@lru_cache(maxsize=2)  # the charts and the tables of one redraw each ask
def _cached(scenario: Scenario, keys: OutcomeKeys, states_margin: bool, status_quo: str) -> Outcomes:
    return yearly_outcomes(scenario, keys, status_quo)
