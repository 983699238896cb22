"""Our dispatch and PyPSA give the same prices on a ramp-limited fleet."""

from dataclasses import replace

import pytest

from benchmarks.against_pypsa import network_of, ramp_limited_fleet, solve
from ordc import Scenario
from ordc.dispatch import clear, market_case
from ordc.markets import SEVEN
from ordc.pypsa import add_reserves, reserve_prices

FLEET = ramp_limited_fleet()
CAPACITY_MW = sum(unit.capacity_mw for unit in FLEET)
LEVELS_MW = (310, 1410, 2730, 3520, 4330, 5670, 9100)
CENT = 0.01 + 1e-9


def check(market, reserve_mw, system):
    """Compare every price. PyPSA's curves are fixed, so they are given the marginal offer as energy_cost."""
    ours = clear(market_case(market, reserve_mw, system, fleet=FLEET)).zones["System"]
    if market in ("ercot", "miso"):
        system = system.replace(energy_cost=ours.energy)
        ours = clear(market_case(market, reserve_mw, system, fleet=FLEET)).zones["System"]
    network = network_of(FLEET, CAPACITY_MW - reserve_mw)
    table = add_reserves(network, market, system)
    solve(network)
    within = CENT + (0 if "The blocks are exact." in table.attrs["notes"] else table.attrs["tolerance"])
    assert (within > CENT) == (market in ("ercot", "miso", "caiso"))
    assert network.buses_t.marginal_price.iloc[0, 0] == pytest.approx(ours.uncapped_price, abs=within)
    for capped, prices in (True, ours.reserve_prices), (False, ours.uncapped_reserve_prices):
        assert reserve_prices(network, capped=capped).iloc[0].to_dict() == pytest.approx(prices, abs=within)


@pytest.mark.parametrize("reserve_mw", LEVELS_MW)
@pytest.mark.parametrize("market", SEVEN)
def test_every_rule_set_of_2022(market, reserve_mw):
    check(market, reserve_mw, Scenario())


@pytest.mark.parametrize(("market", "reserve_mw"), [("pjm", 1010), ("nyiso", 1010), ("ercot", 4330)])
def test_requirements_sized_to_the_fleet(market, reserve_mw):
    check(market, reserve_mw, Scenario(requirements="fleet"))


def test_the_fleets_ramps_bind():
    free = [replace(unit, ramp_mw_per_min=None) for unit in FLEET]
    limited, unlimited = (clear(market_case("nyiso", 5670, fleet=fleet)) for fleet in (FLEET, free))
    assert limited.reserve_prices["Spinning"] > unlimited.reserve_prices["Spinning"] + 10
