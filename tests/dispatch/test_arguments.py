"""The public constructors and functions refuse nonsense by name, and whatever they build can be saved."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from ordc import Curve, InputError
from ordc.dispatch import (
    Case,
    Limit,
    Product,
    ReserveRequirement,
    Unit,
    Zone,
    clear,
    flexiramp_curve,
    market_case,
    named_case,
    open_case,
    read_fleet,
    save_case,
)

CURVE = Curve.from_steps([(80, 50)])
CASE = Case("Small", [Unit("A", 100, 20)], [Zone("Z", 50)])
VALID = {
    Unit: {"name": "A", "capacity_mw": 100, "energy_offer": 20},
    Product: {"name": "P"},
    Zone: {"name": "Z"},
    Limit: {"name": "L", "limit_mw": 10, "shift_factors": {"Z": -1}},
    ReserveRequirement: {"name": "R", "product": "P", "curve": CURVE},
    Case: {"name": "C", "units": CASE.units, "zones": CASE.zones},
    clear: {"case": CASE},
    market_case: {"market": "pjm", "reserve_mw": 1000},
    named_case: {},
    flexiramp_curve: {"bins": [(0, 100, 1)]},
    read_fleet: {"source": "capacity,offer\n1,1"},
    open_case: {},
    save_case: {"case": CASE, "path": "no-such-folder/case.toml"},
}
NO_NUMBER = [math.nan, -math.inf, "5", True, [1], 1j]
NO_AMOUNT = [*NO_NUMBER, -1, math.inf, 10**400]
NO_NAME = ["", " ", None, 5, "a\nb", "x" * 201, "\ud800"]
NO_TEXT = [5, ["a"], "a\0"]
NO_MAPPING = [None, "Z", [1], {1: 1}, {"Z": math.nan}, {"Z": "1"}, {"Z": -2}, {"Z": 1, " Z": 1}]
NO_LIST = [5, "ab", [5], {"a": 1}, np.array(1)]
NO_PATH = [None, 5, "a\0b"]
NONSENSE = {
    Unit: {
        "name": NO_NAME,
        "capacity_mw": [*NO_AMOUNT, None],
        "energy_offer": NO_NUMBER,
        "zone": NO_TEXT,
        "min_mw": [*NO_AMOUNT, 101],
        "ramp_mw_per_min": NO_AMOUNT,
        "initial_mw": [*NO_AMOUNT, 101],
        "products": NO_LIST,
        "reserve_offer": NO_AMOUNT,
        "reserve_offers": NO_MAPPING,
    },
    Product: {
        "name": NO_NAME,
        "counts_toward": [*NO_TEXT, "P"],
        "minutes": NO_AMOUNT,
        "down": ["no", 2, None],
        "cap": NO_AMOUNT,
    },
    Zone: {"name": NO_NAME, "load_mw": NO_AMOUNT, "inside": [*NO_TEXT, "Z"], "loss_factor": NO_AMOUNT},
    Limit: {"name": NO_NAME, "shift_factors": NO_MAPPING}
    | dict.fromkeys(("limit_mw", "penalty", "reverse_mw"), NO_AMOUNT),
    ReserveRequirement: {
        "name": NO_NAME,
        "product": [*NO_TEXT, ""],
        "curve": [None, [(80, 50)], Curve.from_steps([(1, 1e12)])],
        "zone": NO_TEXT,
        "spare": NO_MAPPING,
        "base_mw": NO_NUMBER,
        "required_mw": NO_AMOUNT,
    },
    Case: {"name": [None, 5, "x" * 201], "source": NO_TEXT}
    | dict.fromkeys(("units", "zones", "products", "requirements", "limits", "notes"), (*NO_LIST, None))
    | dict.fromkeys(("voll", "scarcity_cap", "energy_cap", "interval_minutes"), NO_AMOUNT),
    clear: {"case": [None, "pjm-caps"], "time_limit_s": [*NO_NUMBER, -1, None]},
    market_case: {
        "market": [None, 5],
        "reserve_mw": [*NO_NUMBER, math.inf, 1e9, None],
        "scenario": [{}, "base"],
        "fleet": [*NO_LIST, []],
        "zones": ["no"],
    }
    | dict.fromkeys(
        ("zone_import_mw", "seny_increment_mw", "regulation_down_mw", "flexiramp_down_mw"), NO_AMOUNT
    ),
    named_case: {"name": [None, [], "nothing"]},
    flexiramp_curve: {
        "bins": [*NO_LIST, [], [(0, 1)], [(0, 1, "x")], [(0, 1, math.nan)], [(1, 0, 1)], [(0, 1, 0)]],
        "expected_ramp_mw": NO_NUMBER,
        "bid_cap": NO_AMOUNT,
    },
    read_fleet: {"source": [None, 5, [[1, 1]]], "name": NO_TEXT},
    open_case: {"path": NO_PATH},
    save_case: {"case": [None, "case.toml"], "path": NO_PATH},
}


@pytest.mark.parametrize(
    ("function", "argument"), [(function, key) for function, keys in NONSENSE.items() for key in keys]
)
def test_nonsense_is_refused_and_its_argument_named(function, argument):
    for value in NONSENSE[function][argument]:
        with pytest.raises(InputError, match=argument):
            function(**VALID[function] | {argument: value})


def test_numpy_values_generators_and_none_for_no_zone_are_taken():
    unit = Unit(" A ", np.int64(100), np.float32(20), zone=None, products=iter(["P"]))
    assert unit == Unit("A", 100, 20, products=("P",))
    assert flexiramp_curve(np.array([[0, 100, 1]])) == flexiramp_curve([(0, 100, 1)])
    assert clear(CASE, math.inf).energy_price == 20


def test_editing_a_mapping_afterwards_does_not_change_the_entry():
    factors = {"Z": -1}
    limit = Limit("L", 10, factors)
    factors["Z"] = math.nan
    assert limit.shift_factors == {"Z": -1}


def random_case(rng):
    """Values that are mostly legal but awkward to save, and now and then illegal."""

    def wild(*legal):
        illegal = [None, math.nan, -1, 1e30, "", "7", "\0", [], True]
        return rng.choice(illegal if rng.random() < 0.006 else legal)

    def amount(high):
        return wild(0, -0.0, high, 5e-324, Fraction(1, 3), np.float32(0.1), rng.uniform(0, high))

    def optional(high):
        return rng.choice([None, amount(high)])

    def names(count):
        awkward = [
            " padded ",
            'q"\\',
            "a.b = 1",
            "#",
            "é😀",
            "x" * 200,
            "a\u2028b",
            "1",
            "two  spaces",
            "[[unit]]",
        ]
        return [wild(name) for name in rng.sample(awkward, count)]

    def curve():
        count, scale = rng.randrange(5), rng.choice([1e-7, 1e3, 1e9])
        mw = sorted(rng.choice([0, scale, rng.uniform(0, scale)]) for _ in range(count))
        prices = sorted((rng.choice([0, 50, rng.uniform(0, 1e9)]) for _ in range(count)), reverse=True)
        return rng.choice([Curve.from_steps, Curve.from_points])(zip(mw, prices, strict=True))

    def some(listed, high):
        return {name: amount(high) for name in listed if isinstance(name, str) and rng.random() < 0.5}

    zones, products, limits = names(2), names(2), names(rng.randrange(3))
    down = wild(False, True, np.True_, 0)
    prose = ("", " a\r\nb\t ", "'''", "n" * 3000)
    return Case(
        wild("", " Two\n lines ", "é" * 200),
        [
            Unit(
                name,
                wild(1e7, np.int64(50)),
                wild(-1e6, 0.1),
                wild("", *zones),
                amount(1),
                optional(1e7),
                wild(None, 1, 49.5),
                wild(None, (), products),
                amount(1e6),
                some(products, 1e6),
            )
            for name in names(2)
        ],
        [Zone(zones[0], amount(2e7)), Zone(zones[1], amount(1), wild("", zones[0]), optional(0.5))],
        [
            Product(products[0], "", optional(1440), down),
            Product(products[1], wild("", products[0]), None, down, optional(1e9)),
        ],
        [
            ReserveRequirement(
                name, wild(*products), curve(), wild("", *zones), some(limits, 1), amount(1e7), optional(1e7)
            )
            for name in names(rng.randrange(4))
        ],
        [Limit(name, amount(1e7), some(zones, 1), amount(1e9), optional(1e7)) for name in limits],
        amount(1e9),
        optional(1e9),
        optional(1e9),
        amount(1440),
        wild(*prose),
        [wild(*prose)] * rng.choice([0, 1, 60]),
    )


@pytest.mark.slow
def test_whatever_can_be_built_reopens_equal(tmp_path):
    built = 0
    for seed in range(300):
        try:
            case = random_case(random.Random(seed))
        except InputError:
            continue
        built += 1
        save_case(case, tmp_path / "case.toml")
        assert open_case(tmp_path / "case.toml") == case, seed
    assert 150 < built < 300


def test_a_case_too_large_for_the_page_still_reopens(tmp_path):
    case = replace(CASE, notes=["😀" * 100_000] * 6)
    save_case(case, tmp_path / "case.toml")
    assert (tmp_path / "case.toml").stat().st_size > 2_000_000
    assert open_case(tmp_path / "case.toml") == case
    with pytest.raises(InputError, match="at most 7,000,000 characters"):
        replace(CASE, notes=["n" * 100_000] * 70)
