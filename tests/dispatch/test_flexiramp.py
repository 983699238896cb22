"""CAISO's flexiramp curve: Mehrtash, Hobbs and Ela (2023), equation 4."""

import random

import pytest

from ordc import InputError
from ordc.dispatch import flexiramp_curve
from ordc.dispatch.examples import example_histogram
from ordc.dispatch.flexiramp import histogram_text, read_histogram

BINS = [(-100, 0, 50), (0, 100, 30), (100, 200, 15), (200, 300, 4), (300, 400, 1)]


def test_by_hand():
    """Past the middles, 20% and 5% of the errors remain. The 97.5th percentile is 262.5 MW."""
    curve = flexiramp_curve(BINS, expected_ramp_mw=100)
    assert curve([0, 150, 151, 250, 251, 350, 351]).tolist() == [247, 247, 200, 200, 50, 50, 10]
    assert curve.end_mw == 362.5
    assert flexiramp_curve(BINS, 100, bid_cap=2000)([0, 200]).tolist() == [494, 400]


def test_it_is_the_slope_of_the_expected_penalty():
    bins, rng = example_histogram(), random.Random(4)
    total = sum(count for _, _, count in bins)

    def penalty(mw):
        return sum(1000 * n / total * max(0, (low + high) / 2 - (mw - 200)) for low, high, n in bins)

    curve = flexiramp_curve(bins, 200)
    assert curve.end_mw == pytest.approx(200 + 1.96 * 400, abs=10)
    for mw in (rng.uniform(0, curve.end_mw) for _ in range(50)):
        assert curve(mw) == pytest.approx(min(247, (penalty(mw) - penalty(mw + 1e-4)) / 1e-4), abs=0.01)


def test_a_falling_load_can_leave_no_requirement():
    assert flexiramp_curve(BINS, expected_ramp_mw=-1000).area == 0


def test_a_table_of_shares_in_any_order_gives_the_same_curve():
    typed = "From (MW);To (MW);Probability\n300;400;1%\n-100;0;50%\n0;100;30%\n200;300;4%\n100;200;15%\n"
    assert flexiramp_curve(read_histogram(typed)) == flexiramp_curve(BINS)
    assert read_histogram(histogram_text(BINS)) == BINS


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,100,1\n50,200,1", "row 3: the bin overlaps"),
        ("0,100,1\n200,200,1", "row 3: a bin must end above"),
        ("0,100,-1", "row 2: the count"),
        ("0,100,0", "Every count"),
    ],
)
def test_a_bad_histogram_is_refused_by_row(rows, message):
    with pytest.raises(InputError, match=message):
        read_histogram(f"from,to,count\n{rows}")


def test_a_histogram_that_breaks_off_in_its_last_cell_is_warned_of():
    rows = "".join(f"{100 * n},{100 * n + 100},{12000 + n}\n" for n in range(30))
    warnings = []
    read_histogram(f"from,to,count\n{rows}3000,3100,12".encode(), "bins.csv", warnings)
    assert "row 32" in warnings[0]
