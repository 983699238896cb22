"""A text box and a file read a number's unit alike."""

import pytest

from ordc.io.numbers import read_cell
from ordc.keys.kinds import read_number
from ordc.units import MW, PRICE


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("9k", MW, 9000),
        ("500 kW", MW, 0.5),
        ("1.1 GW", MW, 1100),
        ("$9K", PRICE, 9000),
        ("9k/MWh", PRICE, 9000),
        ("$5/kWh", PRICE, 5000),
        ("850 USD/MWh", PRICE, 850),
    ],
)
def test_a_suffix_means_the_same_in_a_box_and_in_a_file(text, unit, value):
    assert read_number(text, unit) == read_cell(text, unit).point == value


def test_k_in_a_cell_is_a_thousand_of_the_headers_unit():
    assert read_cell("9k", MW, scale=0.001).point == 9
