import numpy as np
import pytest
from scipy.stats import norm

from ordc import Curve, Market, Requirement, Scenario, compare
from ordc.analysis.scorecard import score, scorecard

BASE = Scenario()


def only(curve):
    return Market("x", "X", (Requirement("Reserve", curve),))


def test_one_step_has_no_climb_and_jumps_by_its_whole_price():
    result = score(BASE.market("pjm-2007"), BASE)
    assert vars(result) == {
        "peak": 950,
        "climb_mw": 0,
        "outage_response": 0,
        "largest_jump": 950,
        "jump_mw": 3000,
    }
    assert "at once" in result.findings()[0]


def test_a_straight_line_climbs_over_four_fifths_of_its_length_and_never_jumps():
    result = score(only(Curve.from_points([(0, 1000), (5000, 0)])), BASE)
    assert result.climb_mw == pytest.approx(4000)
    assert (result.largest_jump, result.jump_mw) == (0, None)


def test_isone_by_hand_from_the_papers_table_5():
    # The peak is 2650. $2,385 is last paid at 3,000 MW, and $265 at 4,500 MW.
    result = score(BASE.market("isone"), BASE)
    assert (result.climb_mw, result.largest_jump, result.jump_mw) == (1500, 1500, 3000)


@pytest.mark.parametrize("rate", [0.02, 0.25])
def test_ercots_response_to_outages_matches_direct_integration(rate):
    def area(p):
        reserve = np.arange(0.5, 10000)
        online = 40000 + reserve
        sd = np.sqrt(500 * online * p * (1 - p))
        mean = p * online + 0.5 * sd
        chance = (norm.sf(reserve - 3000, mean, sd) + norm.sf(reserve - 3000, mean / 2, 0.707 * sd)) / 2
        return np.where(reserve <= 3000, 1, chance).sum()

    system = Scenario(outage_rate=rate)
    response = score(system.market("ercot"), system).outage_response
    assert response == pytest.approx(area(2 * rate) / area(rate) - 1, abs=2e-4)


def test_with_no_outages_or_no_curve_there_is_no_response_to_report():
    calm = Scenario(outage_rate=0)
    assert score(calm.market("ercot"), calm).outage_response is None
    empty = score(only(Curve()), BASE)
    assert (empty.peak, empty.climb_mw, empty.outage_response, empty.jump_mw) == (0, 0, None, None)
    assert empty.findings()[0] == "It pays nothing at any reserve level."


def test_the_end_of_the_axis_is_no_jump():
    result = score(only(Curve.from_steps([(1000, 900), (20000, 800)])), BASE)
    assert (result.largest_jump, result.jump_mw) == (100, 1000)


def test_a_fall_within_one_mw_is_a_jump():
    result = score(only(Curve.from_points([(40, 5050), (41, 3353), (4000, 0)])), BASE)
    assert (result.largest_jump, result.jump_mw) == (1697, 40)


def test_the_table_has_a_row_for_each_market_with_or_without_known_curves():
    result = compare(BASE)
    table = scorecard(result.markets.values(), BASE, result.curves)
    assert table == scorecard(result.markets.values(), BASE)
    assert table.rows[-1] == ("ISO-NE", 2650, 1500, 0, 1500, 3000)
