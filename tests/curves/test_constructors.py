"""Constructors refuse nonsense, and whatever they accept can be saved and opened again."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from ordc import Curve, InputError, Market, Requirement, Scenario, Slope, compare
from ordc.analysis import sensitivity
from ordc.curves import limits
from ordc.designs import open_design, open_designs, save_design
from ordc.designs.text import from_text, to_text
from ordc.keys.group import kinds_of
from ordc.keys.kinds import Number
from ordc.markets import RULE_SETS
from ordc.markets.copies import as_design
from ordc.views.link import Link

NAN, INF = float("nan"), float("inf")
WILD = [
    *(-1, -0.0, 0, 5e-324, 1e-7, 0.1 + 0.2, 3, 1e6, 1e7, 1e7 + 1, 1e308, 10**5000, NAN, INF, -INF, 1j),
    *(None, True, False, np.True_, np.float32(0.1), np.int64(7), np.array(5.0), np.array([2.0, 1.0])),
    *("", " ", "12", "Hour", "a(b);c", "\0", "\ud800", "a\r\nb", " é~_% ", "x" * 121, b"12", np.str_("x")),
    *((), [], {}, [None], [0], [[1, 2]], [(1, 2, 3)], {1: 2}, object(), Curve(), Slope(1), Requirement("A")),
]


def nest(depth):
    return Requirement(f"R{depth}", counts=[nest(depth - 1)] if depth > 1 else [])


def staircase(count, price=30_000):
    return Curve.from_steps((n + 1, price - n) for n in range(count))


@pytest.mark.parametrize(
    ("build", "said"),
    [
        (lambda: Slope(-3000), "(voll)"),
        (lambda: Slope("3000"), "not text"),
        (lambda: Slope(3000, horizon="halfhour"), "(horizon) must be one of hour, half-hour, blended"),
        (lambda: Slope(3000, mean_mw=5000), "needs a standard deviation (sd_mw)"),
        (lambda: Slope(3000, sd_mw=NAN), "(sd_mw)"),
        (lambda: Slope(3000, 2000), "(less_energy_cost)"),
        (lambda: Slope(3000, knots_mw=[-1, 5]), "(knots_mw)"),
        (lambda: Slope(3000, knots_mw=5), "knots_mw must be a list"),
        (lambda: Curve((0, 5), (1,)), "mw and price"),
        (lambda: Curve((0, 5), (1, 2)), "Point 2 of mw and price"),
        (lambda: Curve.from_steps((1500, 850)), "Point 1 of steps must be two numbers"),
        (lambda: Curve.from_points(None), "points must be a list"),
        (lambda: Requirement(" "), "name must not be empty"),
        (lambda: Requirement("A", [(1500, 850)]), "steps must be a Curve"),
        (lambda: Requirement("A", Curve.from_steps([(1, 2e6)])), "Price in steps"),
        (lambda: Requirement("A", counts=["B"]), "Each item of counts must be a Requirement"),
        (lambda: Requirement("A", counts=[Requirement("A")]), 'named "A"'),
        (lambda: Requirement("A", slope=3000), "slope must be a Slope"),
        (lambda: nest(11), "at most 10 deep"),
        (lambda: Market("", "M"), "id must not be empty"),
        (lambda: Market("m", "M", cap=-1), "(cap)"),
        (lambda: Market("m", "M", nest(1)), "requirements must be a list"),
        (lambda: Market("m", "M", [nest(2), nest(1)]), 'named "R1"'),
        (lambda: Market("m", "M", [Requirement(str(n)) for n in range(51)]), "50 requirements"),
        (lambda: Market("m", "M", [Requirement(str(n), slope=Slope(1)) for n in range(11)]), "10 sloped"),
        (lambda: Market("m", "M", [Requirement(n, staircase(10_001)) for n in "AB"]), "20,000 steps"),
        (lambda: Scenario(designs_off=[5]), "(designs_off)"),
        (lambda: Scenario().market(5), "market must be"),
        (lambda: compare({"voll": 9000}), "scenario must be a Scenario"),
        (lambda: open_design(None), "path must be"),
        (lambda: open_designs("a\0b"), "path must be"),
        (lambda: save_design("mine.toml", Market("m", "M")), "market must be a Market"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_nonsense_is_refused_by_name(build, said):
    with pytest.raises(InputError) as refusal:
        build()
    assert said in str(refusal.value)


def test_lists_integers_and_numpy_numbers_are_taken():
    slope = Slope(np.int64(3000), np.True_, knots_mw=np.array([1000, 2000]))
    assert slope == Slope(3000.0, True, knots_mw=(1000.0, 2000.0))
    assert Curve([0, 5, 5], np.array([9, 9, 0])) == Curve.from_steps(np.array([[5, 9]]))
    assert Market("m", "M", iter([nest(2)]), np.float32(8)) == Market("m", "M", (nest(2),), 8.0)


@pytest.mark.slow
def test_whatever_can_be_built_can_be_saved_and_opened_again(tmp_path):
    rng, outcomes = random.Random(9), Counter()

    def build(constructor, **arguments):
        return constructor(
            **{k: rng.choice(WILD) if rng.random() < 0.03 else v for k, v in arguments.items()}
        )

    def number(high):
        return rng.choice([0, high, rng.uniform(0, high), rng.uniform(0, high) / 1e9, rng.randrange(4) * 500])

    def curve():
        count = rng.randrange(5)
        mw = sorted(number(1e7) for _ in range(count))
        price = sorted((number(1e6) for _ in range(count)), reverse=True)
        pairs = [build(lambda x, y: (x, y), x=x, y=y) for x, y in zip(mw, price, strict=True)]
        return rng.choice(
            [
                lambda: build(Curve, mw=mw, price=price),
                lambda: build(Curve.from_steps, steps=pairs),
                lambda: build(Curve.from_points, points=pairs),
                lambda: Curve.from_points(pairs).beside(staircase(3)).cut(number(1e7)).capped(number(1e6)),
            ]
        )()

    def slope():
        sane = dict.fromkeys(("minimum_mw", "mean_mw", "sd_mw", "until_mw"), 1e7) | {"max_price": 1e6}
        values = {key: number(high) for key, high in sane.items()}
        values |= {"less_energy_cost": True, "shift": -3, "horizon": "blended", "knots_mw": [9, number(1e7)]}
        return build(Slope, voll=number(1e6), **dict(rng.sample(sorted(values.items()), rng.randrange(9))))

    def requirements(depth):
        return [
            build(
                Requirement,
                name=f"R{rng.randrange(30)}",
                steps=curve(),
                counts=requirements(depth - 1),
                slope=slope() if rng.random() < 0.4 else None,
                flexiramp=rng.random() < 0.2,
                source="",
            )
            for _ in range(rng.choice([0, 1, 1, 2]) if depth else 0)
        ]

    for _ in range(1500):
        try:
            values = {"cap": number(1e6), "sloped": False, "operator": "", "requirements": requirements(2)}
            market = build(Market, id="m", name="M", **values)
        except InputError:
            outcomes["refused"] += 1
            continue
        outcomes["saved"] += bool(market.requirements)
        save_design(market, tmp_path / "saved.toml")
        assert open_design(tmp_path / "saved.toml") == replace(market, id="saved")
        assert from_text(to_text(market)) == market
        assert 0 <= market.premium(Scenario()).area < INF
    assert min(outcomes["saved"], outcomes["refused"]) > 300


@pytest.mark.parametrize("key", Scenario.model_fields)
def test_a_scenario_refuses_a_wild_value_or_keeps_it_in_a_link(key):
    for value in WILD:
        try:
            system = Scenario(**{key: value})
        except InputError as refusal:
            assert key in str(refusal)
        else:
            assert Link.parse("/?" + Link(system).query()).scenario == system


def test_every_rule_set_builds_at_the_ends_of_every_range():
    rng = random.Random(3)
    numbers = {key: kind for key, kind in kinds_of(Scenario).items() if isinstance(kind, Number)}
    for _ in range(40):
        values = {key: rng.choice([kind.low, kind.high]) for key, kind in numbers.items()}
        values |= {"capacity_mw": 1e7, "load_mw": rng.choice([1, 1e7 - 1])}
        for market in compare(Scenario(**values, markets=list(RULE_SETS))).markets.values():
            assert from_text(to_text(as_design(market))) == as_design(market)


def test_a_design_whose_sum_passes_the_limits_can_be_swept():
    dearest = Curve.from_steps([(1000, limits.STEP_PRICE.high)])
    design = Market("m", "M", [Requirement("A", dearest, [Requirement("B", dearest)])])
    assert set(sensitivity.sweep(Scenario(designs=[design]), "voll").areas["m"]) == {2000}
