"""The parts of a premium: cases worked by hand from the rules, and the sum over random markets."""

import random
from statistics import NormalDist

import numpy as np
import pytest

from ordc import Curve, InputError, Market, Requirement, Scenario, Slope
from ordc.explanation.breakdown import Breakdown, explain
from ordc.markets import RULE_SETS


def adds(why):
    return {part.name: part.adds for part in (*why.parts, *why.adjustments) if part.adds}


def flat(name, mw, price, *counts):
    return Requirement(name, Curve.from_steps([(mw, price)]), counts)


def design(*requirements, cap=None):
    return Scenario(designs=[Market("mine", "Mine", requirements, cap)])


def test_nested_requirements_add_their_prices():
    """Mehrtash, Hobbs and Ela (2023), Table 4, with 450 MW: regulation is 50 MW short."""
    why = explain("nyiso", 450)
    assert adds(why) == {"Thirty-minute": 750, "Ten-minute": 750, "Spinning": 775, "Regulation": 525}
    assert [part.short_mw for part in why.parts] == [4050, 2550, 1050, 50]
    assert [part.counts_toward for part in why.parts] == [None, "Thirty-minute", "Ten-minute", "Spinning"]
    assert why.premium == 2800


def test_on_a_breakpoint_the_higher_price_holds():
    assert adds(explain("isone", 3000)) == {"Thirty-minute": 1000, "Ten-minute": 1500}
    assert adds(explain("isone", 3000.000001)) == {"Thirty-minute": 1000}


@pytest.mark.parametrize(
    ("reserve_mw", "paying", "price", "ramp_mw"),
    [
        (3000, "Operating", 1100, 0),
        (3500, "Flexiramp", 900, 3500 - 4000 * 974 / 1220),
        (3900, "Flexiramp", 750, 3900 - 4000 * 974 / 1220),
        (4300, "Operating", 550, 850),
        (4700, "Operating", 275, 950),
    ],
)
def test_siblings_are_served_dearest_first(reserve_mw, paying, price, ramp_mw):
    """SPP's ramp steps of 900, 750, 600, 450 and 300 end at 600, 750, 850, 900 and 950 MW."""
    why = explain("spp", reserve_mw, Scenario(spp_flexiramp_price=900))
    held = {part.name: part.held_mw for part in why.parts}
    assert adds(why) == {paying: price}
    assert (held["Flexiramp"], held["Operating"]) == pytest.approx((ramp_mw, reserve_mw - ramp_mw))


def test_at_one_price_the_earlier_sibling_is_served_first():
    system = design(flat("A", 100, 50), flat("B", 100, 50))
    assert [adds(explain("mine", mw, system)) for mw in (0, 100, 101, 200, 201)] == [
        *({"A": 50}, {"A": 50}, {"B": 50}, {"B": 50}, {})
    ]


def test_sloped_siblings_fill_together_and_the_price_is_counted_once():
    lines = [
        Requirement(name, Curve.from_points([(0, 100), (mw, 0)])) for name, mw in (("A", 100), ("B", 300))
    ]
    why = explain("mine", 200, design(*lines))
    assert [(part.held_mw, part.price) for part in why.parts] == [(50, 50), (150, 50)]
    assert adds(why) == {"B": 50}


def test_the_cap_and_the_cases_are_parts():
    """MISO with no reserve stacks to 100 + 3,400 + 98 + 100, and is capped at 3,500 less 50."""
    assert adds(explain("miso", 0))["Cap"] == 3450 - 3698
    assert adds(explain("pjm", 3500, Scenario(common_steps=True))) == {"Common steps": 300}
    assert adds(explain("pjm", 400, Scenario(common_first_step=True)))["Common first step"] == 3300
    assert adds(explain("pjm", 600, Scenario(common_first_step=True, voll=1000)))["Common first step"] == -700
    assert "Flexiramp" not in [part.name for part in explain("spp", 0, Scenario(flexiramp=False)).parts]


def test_the_chance_of_losing_load_follows_the_papers_equations():
    """Equations 1 to 3 with 44 GW online, by the standard library's normal distribution."""
    sd = (500 * 44000 * 0.02 * 0.98) ** 0.5
    mean = 880 + sd / 2
    chance = 1 - (NormalDist(mean, sd).cdf(1000) + NormalDist(mean / 2, 0.707 * sd).cdf(1000)) / 2
    why = explain("ercot", "4 GW")
    assert why.chance(why.parts[0]) == pytest.approx(chance)
    assert why.premium == pytest.approx(4950 * chance, abs=0.5)


def test_a_sloped_curve_is_short_of_its_minimum_and_not_of_its_floors():
    assert explain("ercot-2023", 2500).parts[0].short_mw == 500
    assert explain("ercot-2023", 6800).parts[0].short_mw == 0
    assert explain("miso-monitor", 100).parts[0].short_mw is None


def test_a_level_beyond_the_axis_is_read_at_its_end_and_a_bad_one_is_refused():
    why = explain("pjm", 3100, Scenario(capacity_mw=42000))
    assert (why.reserve_mw, why.premium) == (2000, 850)
    assert "at most 2,000 MW" in why.notices[0]
    for level in (-1, float("nan")):
        with pytest.raises(InputError, match="at_mw"):
            explain("pjm", level)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (("nowhere", 100), "nowhere"),
        ((None, 100), "market"),
        ((Market("mine", "Mine"), 100), "designs"),
        *((("pjm", level), "reserve_mw") for level in (None, True, "lots", [100], float("inf"))),
        (("pjm", 100, {"voll": 9000}), "scenario"),
    ],
)
def test_nonsense_is_refused_by_name(arguments, named):
    with pytest.raises(InputError, match=named):
        explain(*arguments)


def random_requirements(rng, depth=0):
    """Round figures are likely, so that prices tie and breakpoints meet."""
    found = []
    for _ in range(rng.randint(0 if depth else 1, 3 if depth < 3 else 0)):
        count = rng.randint(0, 4)
        mw = sorted(rng.choice([0, 300, 1000, rng.uniform(0, 3000)]) for _ in range(count))
        prices = sorted((rng.choice([100, 250, rng.uniform(0, 2000)]) for _ in range(count)), reverse=True)
        curve = rng.choice([Curve.from_steps, Curve.from_points])(zip(mw, prices, strict=True))
        slope = (
            Slope(rng.choice([250, 9000]), minimum_mw=rng.choice([0, 300])) if rng.random() < 0.1 else None
        )
        counts = random_requirements(rng, depth + 1)
        found.append(Requirement(f"R{rng.random()}", curve, counts, slope, rng.random() < 0.15))
    return found


def check_the_sum(market, system):
    whole, curve = Breakdown(market, system), market.premium(system)
    edges = np.unique([mw for stage in market.stages(system) for mw in stage.mw])
    levels = np.concatenate([edges, edges + 1e-4, np.maximum(edges - 1e-4, 0), np.linspace(0, 12000, 50)])
    assert np.abs(whole.adds(levels).sum(axis=0) - curve(levels)).max() < 0.001

    why = whole.at(edges[len(edges) // 2])
    assert sum(adds(why).values()) == pytest.approx(curve(why.reserve_mw), abs=0.001)
    roots = [part.held_mw for part in why.parts if part.counts_toward is None]
    assert not roots or sum(roots) == pytest.approx(why.reserve_mw, abs=0.001)

    # The chart's straight lines give each part, and not only their sum, between its points.
    mw, bands = whole.outline
    inside = (mw[:-1] + 0.37 * np.diff(mw))[np.diff(mw) > 0.01]
    for band, exact in zip(bands, whole.adds(inside), strict=True):
        assert np.abs(np.interp(inside, mw, band) - exact).max() < 0.005
    assert np.trapezoid(bands.sum(axis=0), mw) == pytest.approx(curve.cut(system.axis_mw).area, abs=1)


@pytest.mark.parametrize("name", RULE_SETS)
@pytest.mark.slow
def test_the_parts_of_every_rule_set_add_up_to_its_curve(name, random_scenarios):
    # SPP's steps at these flexiramp prices tie with those of its operating reserve.
    ties = [Scenario(spp_flexiramp_price=price) for price in (275, 550, 1650)]
    for system in [Scenario(), *ties, *random_scenarios(8, seed=list(RULE_SETS).index(name))]:
        check_the_sum(system.market(name), system)


@pytest.mark.parametrize("seed", range(60))
def test_the_parts_of_a_random_design_add_up_to_its_curve(seed, random_scenarios):
    rng = random.Random(seed)
    cap = rng.choice([None, None, 0, 250, rng.uniform(0, 5000)])
    check_the_sum(Market("mine", "Mine", random_requirements(rng), cap), *random_scenarios(1, seed))
