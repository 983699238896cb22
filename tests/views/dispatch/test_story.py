"""The sentences that explain a clearing."""

import pytest

from ordc import Scenario
from ordc.dispatch import Unit, clear, market_case
from ordc.dispatch.files import to_toml
from ordc.views.dispatch.report import story
from ordc.views.dispatch.selection import select_case
from ordc.views.link import Link


@pytest.mark.parametrize(
    ("offer", "ramp", "price", "is_told"),
    [(400, 1, 400, True), (400, None, 5000, False), (4995, None, 5000, False)],
)
def test_ercots_price_stops_at_voll_and_an_adder_that_does_not_reach_it_is_told(offer, ramp, price, is_told):
    fleet = [Unit("A", 3000, 20, ramp_mw_per_min=ramp), Unit("B", 2500, offer, ramp_mw_per_min=ramp)]
    result = clear(market_case("ercot-2023", 1500, fleet=fleet))
    assert result.energy_price == price
    assert ("would give $5,000" in " ".join(story(result))) == is_told


def test_it_says_which_requirements_the_zones_price_otherwise():
    choice = select_case(Link.parse("market=nyiso&at_mw=1000&reserve_zones=true"))
    story = " ".join(choice.story(choice.clearing))
    assert "it would be $2,325. The zones price Regulation at $775, not $0" in story
    assert "(Ten-minute, East; Thirty-minute, SENY;" in story
    assert "Regulation is short by 200 MW. The shortage is economic" in story


def test_a_sized_case_at_another_load_says_at_which_load_it_was_sized():
    fleet = [Unit("Large", 3000, 20), Unit("Small", 2000, 30)]
    case = market_case("spp", 1000, Scenario(requirements="fleet"), fleet=fleet)
    choice = select_case(Link().replace(case="file", case_file=to_toml(case), dispatch_load_mw=4500))
    assert choice.notes[0] == "The load is changed from 4,000 MW. The requirements keep their MW."
    assert "10% of a load of 4,000 MW" in " ".join(choice.notes)
