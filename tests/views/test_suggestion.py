"""The market and level that the navigation suggests, and how a link tells them from the visitor's choice."""

import pytest

from ordc import Scenario
from ordc.analysis.presets import MARKET_SETS, requirements_of
from ordc.explanation.breakdown import explain
from ordc.views.link import Link
from ordc.views.suggestion import suggestion

_SMALL = {"regulation_mw": 100, "spinning_mw": 300, "ten_minute_mw": 600}


@pytest.mark.parametrize(
    ("changes", "market"),
    [
        ({}, "pjm"),
        (_SMALL, "pjm"),
        ({"markets": "ercot,spp"}, "spp"),
        *(
            ({"markets": MARKET_SETS[name], "requirements": requirements_of(name)}, market)
            for name, market in {
                "Latest known rules": "pjm-2026",
                "Today, at their own size": "pjm-2026",
                "2007": "isone-2007",
                "ERCOT over time": "pjm",
            }.items()
        ),
    ],
)
def test_the_suggestion_has_several_layers(changes, market):
    system = Scenario(**changes)
    suggested = suggestion(system)
    assert suggested["market"] == market
    parts = explain(market, float(suggested["at_mw"]), system).parts
    assert sum(part.adds > 1 for part in parts) >= 2


def test_a_chosen_default_stays_in_the_link_until_it_is_reset():
    link = Link.parse("market=ercot&at_mw=3100").replace(log_price=True)
    assert link.query() == "log_price=true&at_mw=3100&market=ercot"
    assert link.without("market", "at_mw").query() == "log_price=true"
    assert Link.parse("log_price=true").value("market") == "ercot"


def test_setting_a_suggested_key_makes_it_a_choice():
    link = Link.parse("market=pjm&at_mw=1000&suggested=market,at_mw").replace(log_price=True)
    assert link.value("suggested") == "market,at_mw"
    assert link.replace(at_mw=1000).value("suggested") == "market"
    assert "suggested" not in link.replace(at_mw=400, market="ercot").query()
