"""What must hold for the built-in rule sets in any scenario."""

import numpy as np
import pytest
from scipy.stats import norm

from ordc import Scenario, compare
from ordc.markets import RULE_SETS


def levels(system, count=2001):
    """Off every round number, where a jump may be."""
    return (np.arange(count) + 0.4321) * system.axis_mw / count


def test_no_curve_rises_or_goes_below_zero(random_scenarios):
    for system in random_scenarios(60, seed=1, markets=list(RULE_SETS)):
        result = compare(system)
        for curve in (*result.curves.values(), result.average):
            assert curve.mw[0] == 0 and curve.price[-1] == 0 and curve.end_mw <= system.axis_mw
            assert (np.diff(curve.mw) >= 0).all() and (np.diff(curve.price) <= 0).all(), system


@pytest.mark.parametrize("key", ["voll", "miso_voll", "outage_rate"])
@pytest.mark.slow
def test_a_higher_voll_or_outage_rate_never_lowers_a_premium(random_scenarios, key):
    for system in random_scenarios(60, seed=2):
        now = getattr(system, key)
        higher = system.replace(**{key: min(0.25, now + 0.01) if key == "outage_rate" else 1.2 * now + 50})
        low, high = compare(system).curves, compare(higher).curves
        for name in low:  # a sloped curve is sampled to $0.50
            assert (high[name](levels(system)) >= low[name](levels(system)) - 0.5).all(), (name, system)


def test_ercot_is_within_50_cents_of_the_papers_equations(random_scenarios):
    as_in_the_paper = {"requirements": "test", "outage_model": "normal"}
    for system in random_scenarios(
        80, seed=4, common_steps=False, common_first_step=False, **as_in_the_paper
    ):
        reserve, rate = levels(system), system.outage_rate
        online, excess = system.load_mw + reserve, reserve - system.min_contingency_mw
        sd = np.sqrt(system.unit_mw * online * rate * (1 - rate) + system.forecast_error_mw**2) + 1e-12
        mean = rate * online + system.ercot_shift * sd
        hour, half = norm.sf(excess, mean, sd), norm.sf(excess, mean / 2, 0.707 * sd)
        chance = np.where(excess <= 0, 1, hour if system.ercot_horizon == "hour" else (hour + half) / 2)
        expected = max(0, system.voll - system.energy_cost) * chance
        assert np.abs(compare(system).curves["ercot"](reserve) - expected).max() <= 0.5, system


def test_no_outages_make_ercot_one_step():
    assert list(compare(Scenario(outage_rate=0)).curves["ercot"].points) == [
        (0, 4950),
        (3000, 4950),
        (3000, 0),
    ]
