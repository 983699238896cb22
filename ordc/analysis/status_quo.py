"""Which market a row of results is set against, on Outcomes and Back cast alike."""

from ordc.curves.tree import Market
from ordc.scenario import Scenario


def set_against(scenario: Scenario, market_id: str, status_quo: str = "") -> Market | None:
    """The market from which this one's results are given as differences, or None.

    That is the market with the id `status_quo`, whether or not it is compared. If there is none, or if it is
    this very market, an edited market is set against its original, which has the same id.
    """
    if status_quo and status_quo != market_id:
        return scenario.market(status_quo)
    return scenario.original(scenario.market(market_id)) if market_id in scenario.edited_ids else None
