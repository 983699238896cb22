"""The sentences that explain a clearing."""

import pytest

from ordc.dispatch import Unit, clear, market_case
from ordc.views.dispatch.report import story


@pytest.mark.parametrize(
    ("offer", "ramp", "price", "is_told"),
    [(400, 1, 400, True), (400, None, 5000, False), (4995, None, 5000, False)],
)
def test_ercots_price_stops_at_voll_and_an_adder_that_does_not_reach_it_is_told(offer, ramp, price, is_told):
    fleet = [Unit("A", 3000, 20, ramp_mw_per_min=ramp), Unit("B", 2500, offer, ramp_mw_per_min=ramp)]
    result = clear(market_case("ercot-2023", 1500, fleet=fleet))
    assert result.energy_price == price
    assert ("would give $5,000" in " ".join(story(result))) == is_told
