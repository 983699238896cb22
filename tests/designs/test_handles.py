"""Any move of any handle gives a design that the table accepts, with its curve through the handle."""

import random

import pytest

from ordc import Curve, Market, Requirement, Scenario, Slope
from ordc.designs import edits
from ordc.designs.handles import MAX_STEPS, handles_of
from ordc.designs.text import from_text, to_text
from ordc.markets import RULE_SETS

BASE = Scenario()
SAMPLING_ERROR = 1.0  # $/MWh: a slope is drawn within $0.50 of its formula, before and after a move


def random_design(rng):
    names = iter(range(100))

    def curve():
        count = rng.randint(0, 4)
        mws = sorted(rng.sample(range(250, 3000, 250), count))  # coarse, so that edges and prices coincide
        prices = sorted(rng.sample(range(100, 1500, 100), count), reverse=True)
        if count and rng.random() < 0.25:
            return Curve.from_points([(0, 1600), *zip(mws, prices, strict=True)])
        return Curve.from_steps(list(zip(mws, prices, strict=True)))

    def requirement(depth):
        counts = [requirement(depth + 1) for _ in range(rng.randint(0, 2 - depth))]
        slope = Slope(rng.choice([800, 3000]), rng.random() < 0.5, rng.choice([0, 1000]), sd_mw=500)
        return Requirement(
            f"R{next(names)}", curve(), counts, slope if rng.random() < 0.2 else None, rng.random() < 0.2
        )

    roots = [requirement(0) for _ in range(rng.randint(1, 2))]
    return Market("mine", "Mine", roots, rng.choice([None, 1500]))


def is_on(curve, point, mw_error=1e-3, price_error=SAMPLING_ERROR):
    mw, price = point
    return curve(mw + mw_error) - price_error <= price <= curve(mw - mw_error) + price_error


def step_counts(market):
    return [len(edits.steps_of(part.steps)) for _, part in market.walk()]


def check_moves(market, system, rng):
    for handle in handles_of(market, system).found:
        position = handle.position_at(handle.value)
        targets = (position + rng.uniform(-400, 400), rng.choice([-1e9, 0, 1e9]))
        values = [handle.dragged_to(target, rng.choice([0.01, 3, 12])) for target in targets]
        for value in (*values, handle.nudged(rng.choice([-10, -1, 1, 10]))):
            moved = handle.applied(market, value)
            assert step_counts(moved) == step_counts(market)
            if handle.key == "cap":
                assert moved.cap == value
            elif value < 100_000:  # beyond that, a slope's sampling error is magnified
                assert is_on(moved.stacked(system), handle.point_at(value)), (handle, value)
        assert from_text(to_text(moved)).requirements == moved.requirements or market.source.mark != "design"


@pytest.mark.parametrize("name", RULE_SETS)
@pytest.mark.slow
def test_any_move_on_a_built_in_market_is_accepted_and_on_the_curve(name):
    for system in BASE, Scenario(requirements="own", flexiramp=False):
        assert handles_of(system.market(name), system).found
        check_moves(system.market(name), system, random.Random(name))


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.slow
def test_any_move_on_a_random_design_is_accepted_and_on_the_curve(seed):
    rng = random.Random(seed)
    check_moves(random_design(rng), Scenario(flexiramp=bool(seed % 2)), rng)


@pytest.mark.parametrize("seed", range(40))
def test_the_curve_passes_through_the_pointer_within_a_handles_reach(seed):
    rng = random.Random(seed)
    market = BASE.market(rng.choice(list(RULE_SETS))) if seed % 2 else random_design(rng)
    for handle in handles_of(market, BASE).found:
        if handle.key == "cap":
            continue
        mw, price = handle.point_at(rng.uniform(handle.low, min(handle.high, handle.value + 2000)))
        moved = handle.applied(market, handle.dragged_to(mw if handle.is_mw else price, 0.01))
        assert is_on(moved.stacked(BASE), (mw, price), mw_error=0.05), handle


def find(market, requirement, step, key):
    found = handles_of(market, BASE).found
    return next(h for h in found if (h.requirement, h.step, h.key) == (requirement, step, key))


def test_a_nested_price_is_the_pointers_less_that_of_the_requirement_above():
    handle = find(BASE.market("pjm"), "Spinning", 1, "price")
    assert handle.point == (1595, 300 + 850)
    assert handle.dragged_to(1356, precision=12) == 500
    assert (handle.dragged_to(5000, 12), handle.dragged_to(0, 12)) == (825, 25)
    assert (handle.nudged(1), handle.nudged(-10), handle.nudged(1000)) == (310, 200, 840)


def test_an_edge_is_the_pointers_mw_less_those_of_the_requirement_beside_it():
    handle = find(BASE.market("spp"), "Flexiramp", 0, "up_to_mw")
    assert handle.point[0] == 4000 + 600
    assert handle.dragged_to(4403, precision=7) == 400


def test_a_drag_of_less_than_a_pixel_keeps_a_value_that_is_not_round():
    handle = find(BASE.market("spp"), "Operating", 0, "up_to_mw")
    assert handle.dragged_to(3197, precision=7) == handle.value == pytest.approx(3193.44, abs=0.01)


@pytest.mark.parametrize(("count", "handles"), [(MAX_STEPS - 1, 2 * MAX_STEPS), (MAX_STEPS, 2), (5000, 0)])
def test_a_long_curve_gets_no_handles(count, handles):
    long = Requirement("Long", Curve.from_steps([(n + 1, 9000 - n) for n in range(count)]))
    short = Requirement("Short", Curve.from_steps([(100, 50)]))
    result = handles_of(Market("mine", "Mine", [long, short]), BASE)
    assert len(result.found) == handles
    assert ("Long" in result.too_long) == (count >= MAX_STEPS)
