"""`requirements=fleet`: the MW by each operator's rule, the fleet's outage risk, and the prices."""

import math
import random
from dataclasses import replace
from statistics import NormalDist

import pytest

from ordc import Curve, Market, Requirement, Scenario, Slope
from ordc.dispatch import Unit, clear, market_case
from ordc.dispatch.files import from_toml, to_toml
from ordc.dispatch.sizing import size_to_fleet
from ordc.markets import RULE_SETS

SIZED = Scenario(requirements="fleet")
FLEET = [
    Unit("Nuclear", 890, 30, outage_rate=0.1),
    Unit("Coal", 600, 30, outage_rate=0.05),
    *(Unit(f"Gas {number}", 300, 30) for number in range(12)),
]
CAPACITY_MW, LOAD_MW = 5090, 4000  # a tenth of the test system's load
MINIMUM = "Minimum contingency level"


def sizes(market, system=SIZED, fleet=FLEET):
    return {size.name: size.mw for size in size_to_fleet(market, system, fleet, LOAD_MW).requirements}


@pytest.mark.parametrize(
    ("market", "expected"),
    [
        ("pjm", {"Spinning": 890, "Ten-minute": 1335}),
        ("pjm-2026", {"Spinning": 890, "Ten-minute": 1335, "Thirty-minute": 2002.5}),
        (
            "miso",
            {"Regulation": 125, "Spinning": 375, "Operating": 1000, "Thirty-minute": 1125, "Flexiramp": 100},
        ),
        ("nyiso", {"Regulation": 50, "Spinning": 445, "Ten-minute": 890, "Thirty-minute": 1780}),
        (
            "isone",
            {
                "Regulation": 50,
                "Spinning": 222.5,
                "Ten-minute": 890,
                "Thirty-minute": 1190,
                "Replacement": 10,
            },
        ),
        ("spp", {"Regulation": 50, "Spinning": 150, "Operating": 400, "Flexiramp": 100}),
        ("caiso", {"Regulation": 50, "Spinning": 150, "Ten-minute": 300, "Flexiramp": 100}),
        ("ercot", {MINIMUM: 300}),
        ("ercot-2013", {MINIMUM: 175}),
        ("ercot-2019", {MINIMUM: 200}),
        ("ercot-2026", {MINIMUM: 300}),
        ("pjm-2007", {MINIMUM: 300}),
    ],
)
def test_each_operators_rule(market, expected):
    assert sizes(market) == expected


@pytest.mark.parametrize(("market", "largest_mw"), [("nyiso", 1310), ("nyiso-2007", 1200)])
def test_nyisos_largest_contingency_gives_its_posted_mw(market, largest_mw):
    posted = {f.product: f.mw for f in RULE_SETS[market].own_size.figures if f.mw}
    assert posted.items() <= sizes(market, fleet=[Unit("Largest", largest_mw, 0)]).items()


@pytest.mark.parametrize("market", RULE_SETS)
@pytest.mark.parametrize("system", [SIZED, SIZED.replace(miso_short_term_nested=False, flexiramp=False)])
def test_the_stated_mw_are_those_of_the_case(market, system):
    case = market_case(market, CAPACITY_MW - LOAD_MW, system, fleet=FLEET)
    stated = sizes(market, system)
    beyond = {"Thirty-minute": stated.pop("Replacement", 0)}
    if market in ("pjm", "pjm-2026"):
        beyond = dict.fromkeys(stated, 190)
    required = {name: result.required_mw for name, result in clear(case).requirements.items()}
    if MINIMUM in stated:
        assert list(required.values()) == [stated[MINIMUM]]
    elif market != "miso-monitor":
        assert required == pytest.approx({name: mw + beyond.get(name, 0) for name, mw in stated.items()})
    assert not any(words in case.notes[0] for words in ("test system", "own MW", "scenario's"))
    assert from_toml(to_toml(case).encode()) == case


def test_ercots_price_is_the_papers_formula_on_the_fleets_outages():
    mean = 890 * 0.1 + 600 * 0.05 + 3600 * 0.02
    sd = math.sqrt(890**2 * 0.1 * 0.9 + 600**2 * 0.05 * 0.95 + 12 * 300**2 * 0.02 * 0.98)
    shifted, spare_mw = mean + 0.5 * sd, 1090 - 300
    horizons = NormalDist(shifted, sd), NormalDist(shifted / 2, 0.707 * sd)
    chance = sum(1 - horizon.cdf(spare_mw) for horizon in horizons) / 2
    case = market_case("ercot", 1090, SIZED.replace(energy_cost=30), fleet=FLEET)
    assert clear(case).energy_price == pytest.approx(30 + 4970 * chance, abs=0.5)
    assert "2% (outage_rate) is used for 12 units with no rate" in " ".join(case.notes)


def test_an_offline_unit_is_no_contingency_and_cannot_trip():
    more = [*FLEET, Unit("Idle", 2000, 30, online=False, outage_rate=0.5)]
    assert size_to_fleet("miso", SIZED, more, LOAD_MW) == size_to_fleet("miso", SIZED, FLEET, LOAD_MW)
    cases = [market_case("spp", 500, SIZED, fleet=fleet) for fleet in (more, FLEET)]
    assert [case.requirements[0].curve.end_mw for case in cases] == [0.1 * case.load_mw for case in cases]


@pytest.mark.parametrize("market", ["ercot", "ercot-2013", "ercot-2018", "ercot-2026", "caiso-2007"])
def test_a_key_that_the_user_set_wins(market):
    case = market_case(market, 1090, SIZED.replace(min_contingency_mw=600), fleet=FLEET)
    assert [result.required_mw for result in clear(case).requirements.values()] == [600]
    assert "600 MW (min_contingency_mw is set, so it is not sized. Your setting)" in case.notes[1]


def test_the_binomial_model_is_declined_in_words():
    case = market_case("ercot", 1090, SIZED.replace(outage_model="binomial"), fleet=FLEET)
    assert case.requirements == market_case("ercot", 1090, SIZED, fleet=FLEET).requirements
    assert "binomial model (outage_model) is not used" in " ".join(case.notes)


def test_a_design_keeps_its_mw_and_takes_the_fleets_outages():
    steps = Requirement("Fast", Curve.from_steps([(1234, 100)]))
    design = Market("pjm", "Mine", [Requirement("All", counts=[steps], slope=Slope(9000, minimum_mw=2000))])
    sizing = size_to_fleet("pjm", SIZED.replace(designs=[design]), FLEET, LOAD_MW)
    (root,) = sizing.market.requirements
    assert (root.counts, root.slope.minimum_mw, root.slope.mean_mw) == ((steps,), 2000, pytest.approx(191))
    assert "keeps its own MW" in sizing.notes[0]


def test_a_rule_set_given_as_a_market_is_sized_and_keeps_a_changed_cap():
    case = market_case(replace(SIZED.market("nyiso"), cap=500), 100, SIZED, fleet=FLEET)
    assert (case.requirements[0].curve.end_mw, case.scarcity_cap) == (1780, 500)


def test_zones_take_pjms_rule_or_their_share():
    def zonal_mw(market, zone):
        fleet = [replace(unit, zone=zone) if unit.name == "Coal" else unit for unit in FLEET]
        case = market_case(market, 1090, SIZED, fleet=fleet, zones=True)
        return {r.name: r.curve.end_mw for r in case.requirements if r.zone}

    assert list(zonal_mw("pjm", "mid-atlantic dominion").values()) == [600 + 190, 900 + 190]
    nyiso = zonal_mw("nyiso", "NYC")
    assert nyiso["Ten-minute, East"] == nyiso["Ten-minute, NYC"] == pytest.approx(890 * 600 / 5090, abs=1e-3)
    assert "Ten-minute, Long Island" not in nyiso


@pytest.mark.parametrize("market", RULE_SETS)
def test_without_a_fleet_the_case_is_the_test_systems_and_says_so(market):
    case, plain = market_case(market, 2000, SIZED), market_case(market, 2000)
    assert replace(case, notes=()) == replace(plain, notes=())
    assert any(note.startswith("There is no fleet") for note in case.notes)


@pytest.mark.parametrize("market", RULE_SETS)
@pytest.mark.slow
def test_any_fleet_clears_on_its_sized_curve(market):
    """From one tiny unit to large ones, and under the paper's cases."""
    chance = random.Random(market)
    for count, scale_mw in (1, 500), (3, 0.01), (8, 2), (20, 900):
        fleet = [
            Unit(f"U{n}", scale_mw * chance.uniform(0.2, 1), 50, outage_rate=chance.choice([None, 0, 0.1, 1]))
            for n in range(count)
        ]
        cases = ("common_steps", "common_first_step", "step_sloped", "flexiramp")
        system = SIZED.replace(**{key: chance.random() < 0.4 for key in cases})
        reserve_mw = sum(unit.capacity_mw for unit in fleet) * chance.uniform(0.01, 0.3)
        case = market_case(market, reserve_mw, system, fleet=fleet)
        sizing = size_to_fleet(market, system, fleet, case.load_mw)
        most, least = sizing.market.premium(sizing.system)([max(0, reserve_mw - 0.002), reserve_mw + 0.002])
        assert least - 1 <= clear(case).energy_price - 50 <= most + 1
