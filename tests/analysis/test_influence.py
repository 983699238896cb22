"""Which keys move a market, including through a property that the scenario derives from them."""

import pytest

from ordc import Curve, Market, Requirement, Scenario, Slope, compare
from ordc.analysis import sensitivity
from ordc.analysis.influence import keys_used
from ordc.markets import RULE_SETS
from ordc.views.control_hints import hints


def used(name, **keys):
    system = Scenario(**keys)
    return keys_used(system.market(name), system)


def test_the_keys_that_move_a_market_are_those_that_its_rules_use():
    always = {"load_mw", "capacity_mw", "common_steps", "common_first_step"}
    assert used("pjm") == always | {"requirements", "spinning_mw", "ten_minute_mw"}
    assert {"miso_voll", "outage_rate", "unit_mw", "flexiramp"} <= used("miso")
    assert "voll" not in used("miso")
    assert "voll" in used("miso", common_first_step=True)


def test_a_key_that_matters_only_far_from_the_base_case_is_used():
    assert "energy_cost" in used("pjm-2026")  # its cap falls only above $2,000/MWh
    assert "first_step_mw" in used("ercot-2018", common_first_step=True)  # already above VOLL to 2,000 MW


def test_a_long_design_is_moved_by_its_slope_and_by_stepping():
    steps = Curve.from_steps((10 * n, 1001 - n) for n in range(1, 1001))
    design = Market("mine", "Mine", [Requirement("All", steps, slope=Slope(5000))], sloped=True)
    assert {"outage_rate", "step_sloped"} <= used("mine", designs=[design], common_steps=True)


@pytest.mark.parametrize("name", RULE_SETS)
def test_no_key_left_out_moves_the_premium(name, random_scenarios):
    system, other = random_scenarios(2, seed=list(RULE_SETS).index(name))
    market = system.market(name)
    for key in other.assumptions().keys() - keys_used(market, system):
        changed = system.replace(**{key: getattr(other, key)})
        assert changed.market(name).premium(changed) == market.premium(system), key


@pytest.fixture
def derived(monkeypatch):
    """A scenario whose one rule set pays $100 up to a level that only a derived property gives."""

    def rules(system):
        return Market("derived", "Derived", [Requirement("All", Curve.from_steps([(system.fast_mw, 100)]))])

    fast_mw = property(lambda system: system.regulation_mw + system.replacement_mw)
    monkeypatch.setattr(Scenario, "fast_mw", fast_mw, raising=False)
    monkeypatch.setitem(RULE_SETS, "derived", rules)
    return Scenario(markets=["derived", "pjm"])


def test_controls_follow_a_derived_property(derived):
    assert {"regulation_mw", "replacement_mw"} <= keys_used(derived.market("derived"), derived)
    assert hints(derived)["replacement_mw"] == "Affects Derived."


def test_sensitivity_follows_a_derived_property(derived):
    swept = sensitivity.sweep(derived, "replacement_mw")
    assert swept.areas["derived"] == pytest.approx([100 * (500 + mw) / 1e6 for mw in swept.values])
    ranked = {key: index for key, *_, index, _ in sensitivity.nudges(derived).rows}
    assert ranked["replacement_mw"] == compare(derived.replace(replacement_mw=110)).similarity_index
