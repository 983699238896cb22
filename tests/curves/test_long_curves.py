"""Long curves take quicker paths, which must give what the plain ones give, to the bit."""

import random

import numpy as np
import pytest

from ordc import Curve, Market, Requirement, Scenario
from ordc.analysis.influence import _trials
from ordc.curves import curve, long_curves
from ordc.curves.slope import Slope


def any_curve(rng):
    count, grid = rng.randint(1, 12), rng.choice([1, 0.1, 5e-7, None])

    def values():
        return sorted(rng.randint(0, 9) * grid if grid else rng.uniform(0, 9) for _ in range(count))

    build = rng.choice([Curve.from_steps, Curve.from_points])
    return build(zip(values(), values()[::-1], strict=True))


@pytest.mark.slow
def test_arrays_and_loops_give_the_same_points(monkeypatch):
    rng = random.Random(12)
    pairs = [(any_curve(rng), any_curve(rng)) for _ in range(2000)]

    def results():
        return [(a + b, a.beside(b), a.capped(b.peak), a.cut(b.end_mw)) for a, b in pairs]

    by_loops = results()
    monkeypatch.setattr(curve, "_LONG", 0)
    assert results() == by_loops


def test_rounding_is_pythons_even_near_a_half():
    rng = np.random.default_rng(1)
    values = np.concatenate([(rng.integers(0, 10**n, 500) + 0.5) / 1e6 for n in (2, 9, 13, 17)])
    assert long_curves.rounded(values, 6).tolist() == [round(value, 6) for value in values.tolist()]


@pytest.mark.parametrize("model", ["normal", "binomial"])
def test_no_key_finds_a_stale_stack(model):
    inner = Requirement("Inner", Curve.from_steps([(900, 700)]), slope=Slope(3000, less_energy_cost=True))
    ramp = Requirement("Ramp", slope=Slope(500, sd_mw=300), flexiramp=True)
    outer = Requirement("Outer", counts=[inner, ramp], slope=Slope(9000, minimum_mw=2000))
    market = Market("mine", "Mine", [outer])
    base, trials = _trials((("outage_model", model),))
    assert market.stacked(base) is market.stacked(base)
    for system in [Scenario(), *(changed[0] for changed in trials.values())]:
        market.stacked(base)
        (root,) = market.in_force(system).requirements
        assert market.stacked(system) == root.premium(system)
