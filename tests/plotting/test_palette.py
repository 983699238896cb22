"""Distances in CAM02-UCS (Luo et al. 2006), with colour blindness simulated after Machado et al. (2009)."""

from itertools import combinations

import numpy as np
import pytest
from colorspacious import cspace_convert

from ordc import Scenario
from ordc.markets import OPERATORS as RULES
from ordc.plotting.palette import AVERAGE, DESIGNS, ERAS, OPERATORS, as_text, market_styles


def rgb(color):
    return np.array([max(int(color[i : i + 2], 16), 0.01) / 255 for i in (1, 3, 5)])


def distance(a, b, vision=None):
    seen = np.array([rgb(a), rgb(b)])
    if vision:
        space = {"name": "sRGB1+CVD", "cvd_type": vision, "severity": 100}
        seen = cspace_convert(seen, space, "sRGB1").clip(0, 1)
    return np.linalg.norm(np.subtract(*cspace_convert(seen, "sRGB1", "CAM02-UCS")))


def contrast_on_white(color):
    return 1.05 / (cspace_convert(rgb(color), "sRGB1", "XYZ1")[1] + 0.05)


@pytest.mark.parametrize("vision", [None, "protanomaly", "deuteranomaly", "tritanomaly"])
def test_the_operators_and_the_average_are_told_apart(vision):
    for a, b in combinations([*OPERATORS.values(), AVERAGE], 2):
        assert distance(a, b, vision) >= (15 if vision else 25), (a, b)


def test_no_design_looks_like_an_operator():
    assert min(distance(a, b) for a in DESIGNS for b in OPERATORS.values()) >= 15


@pytest.mark.parametrize("color", [*OPERATORS.values(), *DESIGNS, *ERAS])
def test_lines_and_names_have_the_contrast_that_wcag_asks(color):
    assert contrast_on_white(color) >= 3
    assert contrast_on_white(as_text(color)) >= 4.5


@pytest.mark.parametrize("operator", [name for name in RULES if len(RULES[name].rule_sets) > 2])
def test_one_operators_rules_over_time_differ_by_colour_until_another_is_drawn(operator):
    markets = [Scenario().market(name) for name in RULES[operator].rule_sets]
    styles = market_styles(markets)
    assert styles[operator] == (OPERATORS[operator], "solid")
    assert min(distance(a, b) for (a, _), (b, _) in combinations(styles.values(), 2)) >= 15
    beside_another = market_styles([*markets, Scenario().market("spp")])
    assert {beside_another[market.id][0] for market in markets} == {OPERATORS[operator]}
