"""Values as people type them, and the messages for bad ones."""

import random

import pytest

from ordc import InputError, Scenario
from ordc.keys.group import kinds_of
from ordc.keys.kinds import Number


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


@pytest.mark.parametrize(
    ("key", "typed", "said"),
    [
        ("voll", "9.000", '"9.000" could be $9/MWh or $9,000/MWh. Write 9 or 9000.'),
        ("voll", "$9.125", "Write 9.125 or 9125."),
        ("load_mw", "40.000 MW", "40 MW or 40,000 MW"),
        ("load_mw", "40,500 GW", "40,500 MW or 40,500,000 MW"),
        ("spinning_mw", "1,500 GW", "Write 1500 or 1500000."),
        ("energy_cost", "50,000", "$50/MWh or $50,000/MWh"),
        ("outage_rate", "2,500%", "2.5% or 2,500%"),
        ("step_edges_mw", "500; 1.500; 3.000", '"1.500" could be 1.5 MW or 1,500 MW'),
        ("step_edges_mw", "1,500 GW", "1,500 MW or 1,500,000 MW"),
    ],
)
def test_a_number_that_is_plausible_only_as_europe_writes_it_gets_both_readings(key, typed, said):
    with pytest.raises(InputError, match=f"{key}. is ambiguous") as refusal:
        Scenario(**{key: typed})
    assert said in str(refusal.value)


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("energy_cost", "50.000", 50),
        ("load_mw", "40.500 GW", 40_500),
        ("voll", 9.000, 9),
        ("voll", "9.125", 9.125),
        ("voll", "9.00", 9),
        ("voll", "50,000", 50_000),
        ("voll", "9.000,50", 9000.5),
        ("voll", "9 000,50", 9000.5),
        ("capacity_mw", "1.234.567", 1_234_567),
        ("outage_rate", "0,020", 0.02),
        ("ercot_shift", "1.000", 1),
    ],
)
def test_a_number_that_is_not_in_doubt_is_read(key, typed, value):
    assert getattr(Scenario(**{key: typed}), key) == value


def test_every_accepted_number_reads_back_from_its_link_and_its_box():
    rng = random.Random(1)
    numbers = [kind for kind in kinds_of(Scenario).values() if isinstance(kind, Number)]
    levels = kinds_of(Scenario)["step_edges_mw"]
    for _ in range(300):
        digits = rng.choice([rng.randrange(1000, 1_000_000), 1000 * rng.randrange(1, 1000)])
        for value in (digits, digits / 1000):
            for kind in (kind for kind in numbers if kind.low <= value <= kind.high):
                assert kind.parse(kind.text(value)) == kind.parse(kind.typed(value)) == value
            pair = levels.parse([1, value])
            assert levels.parse(levels.text(pair)) == levels.parse(levels.typed(pair)) == pair
