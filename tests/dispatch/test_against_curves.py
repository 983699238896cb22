"""The linear program against the drawn curves. The two share each requirement's own curve, and no more."""

import random

import pytest

from ordc import Curve, Market, Requirement, Scenario, Slope
from ordc.dispatch import clear, market_case
from ordc.markets import RULE_SETS


def premium(market, reserve_mw, system):
    return clear(market_case(market, reserve_mw, system)).energy_price - system.energy_cost


def assert_agrees(market, system, rng, count):
    """At random levels, on breakpoints, and with no reserve at all."""
    drawn = market.premium(system)
    inside = [mw for mw in drawn.mw if mw <= system.axis_mw]
    levels = [rng.uniform(0, min(system.axis_mw, 1.1 * drawn.end_mw)) for _ in range(count)]
    for reserve_mw in [*levels, *rng.choices(inside, k=count)]:
        assert premium(market, reserve_mw, system) == pytest.approx(drawn(reserve_mw), abs=1), (
            market.id,
            reserve_mw,
            system,
        )


def random_requirement(rng, depth=0):
    count = rng.randint(0, 4)
    mw = sorted(rng.choice([500, 1000, rng.uniform(0, 5000)]) for _ in range(count))
    prices = sorted((rng.choice([100, 500, rng.uniform(0, 3000)]) for _ in range(count)), reverse=True)
    curve = rng.choice([Curve.from_steps, Curve.from_points])(zip(mw, prices, strict=True))
    slope = Slope(rng.uniform(100, 20000), minimum_mw=rng.uniform(0, 2000)) if rng.random() < 0.25 else None
    children = [random_requirement(rng, depth + 1) for _ in range(rng.randint(0, 2) if depth < 3 else 0)]
    return Requirement(f"R{rng.random()}", curve, children, slope, flexiramp=rng.random() < 0.15)


@pytest.mark.parametrize("market_id", RULE_SETS)
def test_every_rule_set_clears_at_its_drawn_curve(market_id, random_scenarios):
    rng = random.Random(market_id)
    assert_agrees(Scenario().market(market_id), Scenario(), rng, 2)
    for system in random_scenarios(3, seed=rng.randrange(10_000)):
        assert_agrees(system.market(market_id), system, rng, 1)


@pytest.mark.parametrize("market_id", RULE_SETS)
@pytest.mark.slow
def test_every_rule_set_clears_at_its_drawn_curve_at_its_own_size(market_id):
    system = Scenario(requirements="own")
    assert_agrees(system.market(market_id), system, random.Random(market_id), 3)


@pytest.mark.parametrize("requirements", ["test", "own"])
@pytest.mark.parametrize(
    ("market_id", "reading"),
    [
        ("nyiso", {"regulation_nested": False}),
        ("isone", {"regulation_nested": False}),
        ("miso", {"miso_short_term_nested": False}),
        *((name, {"outage_model": "binomial"}) for name in ("ercot", "miso-2026", "pjm-2019-proposal")),
    ],
)
@pytest.mark.slow
def test_the_other_readings_clear_at_their_drawn_curves(market_id, reading, requirements):
    system = Scenario(requirements=requirements, **reading)
    assert_agrees(system.market(market_id), system, random.Random(market_id), 6)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.slow
def test_random_designs_clear_at_their_drawn_curves(seed, random_scenarios):
    rng = random.Random(seed)
    roots = [random_requirement(rng) for _ in range(rng.randint(1, 3))]
    design = Market("mine", "Mine", roots, cap=rng.choice([None, None, rng.uniform(0, 4000)]))
    assert_agrees(design, next(random_scenarios(1, seed)), rng, 2)


def test_the_dispatch_stacks_no_curves(monkeypatch):
    def refuse(*_):
        raise AssertionError("the dispatch used the stacking code")

    for owner, name in (
        (Curve, "__add__"),
        (Curve, "beside"),
        (Requirement, "premium"),
        (Market, "stacked"),
        (Market, "stages"),
    ):
        monkeypatch.setattr(owner, name, refuse)
    system = Scenario(spp_flexiramp_price=900)
    paid = [premium("spp", mw, system) for mw in (3000, 3500, 3900, 4300, 4700)]
    assert paid == [1100, 900, 750, 550, 275]  # worked by brute force, apart from both


@pytest.mark.parametrize(
    ("reserve_mw", "paid"), [(0, 2650), (500, 2650), (500.001, 2550), (4600, 250), (4600.001, 0)]
)
def test_on_a_breakpoint_the_higher_price_holds(reserve_mw, paid):
    assert premium("isone", reserve_mw, Scenario()) == paid


@pytest.mark.parametrize("case", [{"common_first_step": True}, {"common_steps": True}])
def test_common_steps_clear_as_one_requirement_and_say_so(case):
    system = Scenario(**case)
    assert_agrees(system.market("pjm"), system, random.Random(1), 3)
    assert "no independent check" in " ".join(market_case("pjm", 400, system).notes)


def test_a_market_with_no_requirements_adds_nothing():
    assert premium(Market("none", "None"), 100, Scenario()) == 0


def test_tiny_units_are_merged_without_changing_the_price():
    system = Scenario(unit_mw=1)
    case = market_case("ercot", 3900, system)
    assert len(case.units) == 1000
    assert clear(case).energy_price - 50 == pytest.approx(
        system.market("ercot").premium(system)(3900), abs=0.01
    )
