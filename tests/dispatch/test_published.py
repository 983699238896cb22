"""Published clearing prices, each from the named case that stages it."""

import pytest

from ordc.dispatch import clear, market_case, named_case
from ordc.dispatch.examples import EXAMPLES
from ordc.views.dispatch import report

MAD = "Mid-Atlantic Dominion"


def cleared(name):
    return clear(named_case(name))


def by_speed(zone):
    return [zone.reserve_prices[product] for product in ("Spinning", "Ten-minute", "Thirty-minute")]


def test_paper_3_2_3_2_caiso_at_a_2000_bid_cap():
    result = cleared("caiso-all-short")
    assert result.requirements["Ten-minute"].short_mw > 210
    assert result.requirements["Regulation down"].short_mw > 84
    expected = {"Regulation": 2000, "Spinning": 1600, "Ten-minute": 1400, "Regulation down": 1400}
    assert result.reserve_prices == expected


def test_paper_3_2_2_2_spp_regulation():
    first, then = cleared("spp-regulation-short"), cleared("spp-all-short")
    assert set(first.shortages) == {"Regulation", "Operating"}
    assert (first.reserve_prices["Regulation"], then.reserve_prices["Regulation"]) == (1700, 1900)


def test_paper_3_3_3_2_isone_energy():
    assert cleared("isone-thirty-minute-short").energy_price == 2000
    assert cleared("isone-spinning-short").energy_price == 3550


def test_paper_3_3_1_2_nyiso_zones_add():
    result = cleared("nyiso-zones")
    short = [(r.short_mw, r.shadow_price) for r in result.requirements.values() if r.short_mw]
    assert short == [(50, 40), (50, 40), (50, 500), (50, 25)]
    assert result.zones["NYC"].reserve_prices["Thirty-minute"] == 605


def test_caiso_2007_a_3_2_nyiso_in_three_zones():
    prices = {name: by_speed(zone) for name, zone in cleared("nyiso-2007-zones").zones.items()}
    assert prices == {"System": [850, 350, 200], "East": [1400, 875, 225], "Long Island": [1750, 1200, 525]}


def test_caiso_2007_a_2_2_isone_in_two_local_zones():
    assert by_speed(cleared("isone-2007-zones").zones["Inner local zone"]) == [1100, 1050, 200]


@pytest.mark.parametrize(("kind", "energy"), [("physical", 70), ("economic", 75)])
def test_caiso_2007_a_2_2_two_units(kind, energy):
    result = cleared(f"{kind}-shortage")
    assert (result.energy_price, result.reserve_prices) == (energy, {"Reserve": 50})
    assert result.shortages["Reserve"].kind == kind


def test_caiso_2007_3_4_opportunity_cost():
    result, capped = cleared("opportunity-cost"), cleared("opportunity-cost-capped")
    assert (result.energy_price, result.reserve_prices["Reserve"]) == (2500, 2520)
    assert result.units["Cheap"].opportunity_cost == (2500 - 30) * 100
    assert (capped.energy_price, capped.reserve_prices["Reserve"]) == (2500, 1500)
    assert capped.shortages["Reserve"].kind == "economic"


def test_pjm_2021_caps():
    result = cleared("pjm-caps")
    zone = result.zones[MAD]
    assert len(result.shortages) == 4
    assert (zone.price, zone.reserve_prices) == (3750, {"Spinning": 1700, "Ten-minute": 850})
    assert (zone.uncapped_price, zone.uncapped_reserve_prices["Spinning"]) == (2000 + 4 * 850, 4 * 850)


def test_pjm_2021_penalties_of_2000_and_no_caps():
    zone = cleared("pjm-no-caps").zones[MAD]
    assert (zone.price, by_speed(zone)) == (12000, [10000, 6000, 2000])


def test_pjm_2021_price_at_a_bus():
    result = cleared("pjm-congestion")
    bus = result.zones["Bus"]
    assert [limit.shadow_price for limit in result.limits.values()] == [-9.96, -13.88, -26.06, -2000]
    assert (bus.energy, bus.losses, bus.scarcity, bus.price) == (33.11, -1.04, 0, 79.11)
    factors = [limit.shift_factors["Bus"] for limit in result.case.limits]
    parts = [
        round(limit.shadow_price * f, 2) for limit, f in zip(result.limits.values(), factors, strict=True)
    ]
    assert parts == [3.14, -1.70, 5.61, 40.00]
    assert bus.energy + bus.losses + sum(parts) == pytest.approx(79.12)


@pytest.mark.parametrize("name", [name for name, example in EXAMPLES.items() if example.published])
def test_the_published_prices_that_users_see_are_met_to_a_cent(name):
    rows = report.published_table(cleared(name), EXAMPLES[name].published).rows
    assert max(abs(row[-1]) for row in rows) <= 0.01


@pytest.mark.parametrize(
    ("market", "expected"),
    [
        (
            "nyiso",
            {"East": [40, 775, 40], "SENY": [40, 40, 500], "NYC": [25] * 3, "Long Island": [25] * 3},
        ),
        ("pjm", {MAD: [850, 850]}),
        ("isone", {"Local zone": [250], "Inner local zone": [250]}),
    ],
)
def test_paper_tables_4_and_5_zonal_penalties(market, expected):
    result = clear(market_case(market, 0, zones=True))
    paid = {}
    for requirement in result.case.requirements:
        if requirement.zone:
            paid.setdefault(requirement.zone, []).append(result.requirements[requirement.name].shadow_price)
    assert paid == expected


def test_paper_table_4_senys_increment_and_pjms_second_step():
    def curve(case, name):
        return next(r.curve for r in case.requirements if r.name == name)

    seny = curve(market_case("nyiso", 0, zones=True, seny_increment_mw=500), "Thirty-minute, SENY")
    assert seny([1800, 1801, 2300, 2301]).tolist() == [500, 40, 40, 0]
    mad = curve(market_case("pjm", 0, zones=True), f"Spinning, {MAD}")
    assert mad([600, 601, 790, 791]).tolist() == [850, 300, 300, 0]


def test_paper_table_3_regulation_down():
    case = market_case("caiso", 3000, regulation_down_mw=500)
    assert case.requirements[-1].curve([415, 417, 467, 469, 501]).tolist() == [700, 600, 600, 500, 0]
    assert "left out" in " ".join(market_case("nyiso", 3000, regulation_down_mw=500).notes)
