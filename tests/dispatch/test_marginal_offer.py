"""Curves and caps that subtract the marginal offer, against ERCOT's formula written out."""

import random
from dataclasses import replace

import pytest
from scipy.stats import norm

from ordc import Market, Requirement, Scenario, Slope
from ordc.dispatch import Case, Limit, Product, ReserveRequirement, Unit, Zone, clear, market_case
from ordc.dispatch.caps import price_ceiling
from ordc.dispatch.files import from_toml, to_toml
from ordc.markets import RULE_SETS
from ordc.markets.building_blocks import flat

TWO = [Unit("Cheap", 3000, 20), Unit("Dear", 2500, 400)]
VOLLS = {
    **dict.fromkeys(("ercot", "ercot-2023", "ercot-2026"), 5000),
    **dict.fromkeys(("ercot-2018", "ercot-2019", "ercot-2020"), 9000),
    "ercot-2013": Scenario().ercot_2013_voll,
    "miso": 3500,
    "miso-2026": 10000,
    "pjm-2026": 3700,
}
MINE = Market("mine", "Mine", [Requirement("Reserve", slope=Slope(7000, True, 500, 0, "blended", 100, 400))])


def chances(online_mw, total_mw, minimum_mw=500, mean_mw=100, sd_mw=400):
    """The half hour's and the hour's, as in ERCOT (2013), section 6.1."""
    half_hour = norm.sf(online_mw - minimum_mw, 0.5 * mean_mw, 0.707 * sd_mw) if online_mw > minimum_mw else 1
    return half_hour, norm.sf(total_mw - minimum_mw, mean_mw, sd_mw) if total_mw > minimum_mw else 1


def random_fleet(rng, ramps):
    fleet = []
    for n in range(7):
        prices = sorted(rng.uniform(-100, 900) for _ in range(3))
        blocks = list(zip((200, 500, 800), prices, strict=True)) if n % 2 else ()
        limits = {"ramp_mw_per_min": rng.uniform(0, 9), "min_mw": rng.uniform(0, 100)} if ramps else {}
        fleet.append(Unit(f"U{n}", 800, prices[0], offer_blocks=blocks, **limits))
    return fleet


@pytest.mark.parametrize("energy_cost", [0, 50, 6000])
@pytest.mark.parametrize("market", [name for name in VOLLS if name.startswith("ercot")])
def test_below_the_minimum_level_energy_clears_at_voll(market, energy_cost):
    result = clear(market_case(market, 1200, Scenario(energy_cost=energy_cost), fleet=TWO))
    assert (result.energy_price, result.marginal_offer, result.shed_mw) == (VOLLS[market], 400, 0)
    assert list(result.reserve_prices.values()) == [VOLLS[market] - 400]


@pytest.mark.parametrize("market", ["pjm-2007", "miso-2007", "caiso-2007"])
def test_an_emergency_of_2007_lifts_the_price_to_the_offer_cap(market):
    assert clear(market_case(market, 1000, fleet=TWO)).energy_price == 1000


def test_misos_cap_on_reserve_is_voll_less_the_marginal_offer():
    result = clear(market_case("miso", 50, fleet=TWO))
    assert (result.energy_price, max(result.reserve_prices.values())) == (3500, 3100)


@pytest.mark.parametrize("market", RULE_SETS)
def test_no_fleets_prices_depend_on_the_energy_cost(market):
    low, high = (Scenario(energy_cost=cost) for cost in (0, 3000))
    for reserve_mw in (50, 3200):
        assert (
            clear(market_case(market, reserve_mw, low, fleet=TWO)).zones
            == clear(market_case(market, reserve_mw, high, fleet=TWO)).zones
        )
    assert bool(price_ceiling(low.market(market), low)) == (low.market(market).cap != high.market(market).cap)


@pytest.mark.parametrize("seed", range(20))
def test_the_price_is_the_merit_orders_offer_plus_ercots_adder(seed):
    rng = random.Random(seed)
    offline_mw, online_mw = rng.choice([0, 300]), rng.uniform(0, 1800)
    fleet = random_fleet(rng, ramps=False)
    offers = []  # of each 100 MW
    for unit in fleet:
        blocks = unit.offer_blocks or [(800, unit.energy_offer)]
        offers += [next(price for end, price in blocks if mw < end) for mw in range(0, 800, 100)]
    offer = sorted(offers)[int((5600 - online_mw) // 100)]
    if offline_mw:
        fleet.append(Unit("Off", offline_mw, 1, online=False, start_minutes=20))
    result = clear(market_case(MINE, online_mw + offline_mw, fleet=fleet))
    half_hour, hour = chances(online_mw, online_mw + offline_mw)
    assert result.energy_price == pytest.approx(offer + (7000 - offer) * (half_hour + hour) / 2, abs=0.6)
    if offline_mw:
        paid = result.reserve_prices["Reserve, non-spinning"]
        assert paid == pytest.approx((7000 - offer) * hour / 2, abs=0.6)


def test_the_marginal_offer_is_that_of_the_unit_that_gives_up_reserve():
    """Dear is marginal in the merit order, but it holds no reserve, so it runs in full."""
    fleet = [Unit("Cheap", 500, 20), Unit("Dear", 300, 400, products=())]
    result = clear(market_case("ercot", 200, fleet=fleet))
    assert (result.energy_price, result.marginal_offer, result.units["Dear"].energy_mw) == (5000, 20, 300)


@pytest.mark.parametrize("market", VOLLS)
@pytest.mark.slow
def test_with_ramp_limits_the_price_never_passes_voll_and_a_saved_case_agrees(market):
    rng = random.Random(market)
    for _ in range(6):
        fleet = [*random_fleet(rng, ramps=True), Unit("Off", 200, 1, online=False, start_minutes=5)]
        case = market_case(market, rng.uniform(200, 5000), fleet=fleet, zones=True)
        result = clear(case)
        assert result.zones["System"].price <= VOLLS[market] and not result.shed_mw
        if (
            market.startswith("ercot") and market != "ercot-2026"
        ):  # the curve does it, with no help from a cap
            assert result.zones["System"].uncapped_price <= VOLLS[market]
        assert clear(from_toml(to_toml(case).encode())).zones == result.zones


def test_a_saved_case_follows_the_offer_at_another_load():
    case = from_toml(to_toml(market_case("ercot", 100, fleet=TWO)).encode())
    result = clear(case.with_load(2900))
    assert (result.marginal_offer, result.reserve_prices["Total reserve"]) == (20, 4980)


@pytest.mark.parametrize("online_mw", [5600, 6400, 6900, 7400])
def test_the_floors_of_2023_hold_for_the_whole_online_price(online_mw):
    system = Scenario(requirements="own")
    slope = system.market("ercot-2023").requirements[0].slope
    fleet = [Unit("On", 20000, 30), Unit("Off", 500, 90, online=False, start_minutes=10)]
    result = clear(market_case("ercot-2023", online_mw + 500, system, fleet=fleet))
    formula = 4970 * sum(chances(online_mw, online_mw + 500, 3000, slope.mean_mw, slope.sd_mw)) / 2
    floor = 20 if online_mw <= 6500 else 10 if online_mw <= 7000 else 0
    assert result.energy_price - 30 == pytest.approx(max(formula, floor), abs=0.6)


@pytest.mark.parametrize("factors", [{"City": -1}, {"Rest": 1}])
def test_behind_a_limit_no_load_is_shed_to_hold_reserve(factors):
    need = ReserveRequirement("Reserve", "Reserve", flat(3000, 5000), less_offer_from=5000)
    units = [replace(TWO[0], zone="Rest"), replace(TWO[1], zone="City")]
    zones, limits = [Zone("City", 2000), Zone("Rest", 900)], [Limit("Line", 500, factors)]
    result = clear(Case("Two zones", units, zones, [Product("Reserve")], [need], limits))
    assert (result.shed_mw, result.energy_price, result.zones["Rest"].price) == (0, 5000, 4620)


def test_common_steps_follow_the_offer_too():
    system = Scenario(common_steps=True, step_sloped=True)
    at_offer = system.replace(energy_cost=400)
    drawn = at_offer.market("ercot").premium(at_offer)(2000)
    assert clear(market_case("ercot", 2000, system, fleet=TWO)).energy_price == pytest.approx(
        400 + drawn, abs=1
    )
