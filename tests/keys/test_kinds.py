"""Values as people type them, and the messages for bad ones."""

import pytest

from ordc import InputError, Scenario


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("voll", "9,000", 9000),
        ("voll", "$9000", 9000),
        ("voll", " $9,000.50/MWh ", 9000.5),
        ("voll", "9 000", 9000),
        ("voll", "9k", 9000),
        ("outage_rate", "2%", 0.02),
        ("outage_rate", "7 %", 0.07),
        ("outage_rate", "0,03", 0.03),
        ("load_mw", "40 GW", 40000),
        ("load_mw", "38.5gw", 38500),
        ("flexiramp", "False", False),
        ("step_edges_mw", "3000, 500,500, 1.5 GW", (500, 1500, 3000)),
        ("step_edges_mw", "500, 1,500, 3,000", (500, 1500, 3000)),
        ("step_edges_mw", "100,500", (100, 500)),
        ("markets", "PJM, ISO-NE,pjm", ("pjm", "isone")),
    ],
)
def test_typed_values(key, typed, value):
    assert getattr(Scenario(**{key: typed}), key) == value


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"voll": ""}, "VOLL (voll) must be a number from 0 to 1,000,000 $/MWh; it is empty"),
        ({"voll": "lots"}, 'got "lots"'),
        ({"voll": "inf"}, "(voll)"),
        ({"voll": float("nan")}, "(voll)"),
        ({"voll": "1e999"}, "(voll)"),
        ({"voll": -1}, "(voll)"),
        ({"voll": "9 GW"}, "(voll)"),
        ({"voll": True}, "(voll)"),
        ({"outage_rate": 2}, "Did you mean 2%?"),
        ({"outage_rate": "26%"}, "from 0% to 25%"),
        ({"capacity_mw": 40000}, "Capacity (capacity_mw) must be above load (load_mw)"),
        ({"vol": 1}, 'Unknown key "vol". Did you mean voll?'),
        ({"markets": "ercot,texas"}, 'Unknown market "texas"'),
        ({"markets": ""}, "at least one market"),
        ({"ercot_horizon": "day"}, "one of blended, hour"),
        ({"step_edges_mw": "500,1,500,3,000"}, "thousands separators"),
        ({"step_edges_mw": list(range(1, 202))}, "got 201 of them"),
    ],
)
def test_bad_values_are_named(values, said):
    with pytest.raises(InputError) as refusal:
        Scenario(**values)
    assert said in str(refusal.value)


def test_the_docstring_gives_every_key_with_its_default_range_and_unit():
    assert all(f"\n{key} : " in Scenario.__doc__ for key in Scenario.model_fields)
    words = " ".join(Scenario.__doc__.split())
    assert "load_mw : float, default 40000.0 Load. Demand on the test system." in words
    assert "from 1 to 10,000,000 MW" in words
