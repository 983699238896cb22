"""The year's outcomes that a link asks for."""

from functools import lru_cache

from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.results import Outcomes, yearly_outcomes
from ordc.markets import RULE_SETS
from ordc.scenario import Scenario
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


def outcomes_of(link: Link) -> Outcomes:
    keys = link[OutcomeKeys]
    return _cached(
        link.scenario,
        keys,
        keys.states_margin,
        "" if ignored_status_quo(link) else link[SharedKeys].status_quo,
    )


def ignored_status_quo(link: Link) -> list[str]:
    """A notice if the status quo is a back cast's rules of the day, which have no single curve."""
    name = link[SharedKeys].status_quo
    if not name or name in RULE_SETS or any(design.id == name for design in link.scenario.designs):
        return []
    return [f"{name} exists only in a back cast, so status_quo has no effect on a year."]


@lru_cache(maxsize=2)  # the charts and the tables of one redraw each ask
def _cached(scenario: Scenario, keys: OutcomeKeys, states_margin: bool, status_quo: str) -> Outcomes:
    return yearly_outcomes(scenario, keys, status_quo)
