"""The TOML file and the link text: exact round trips, frozen samples, and refusals."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from ordc import Curve, InputError, Market, Requirement, Scenario, Slope
from ordc.curves.tree import Source
from ordc.designs import limits, open_design, save_design
from ordc.designs.files import designs_in
from ordc.designs.text import from_text, to_text
from ordc.designs.toml import to_toml
from ordc.markets import RULE_SETS
from ordc.views.link import Link

SAMPLES = Path(__file__).parent / "samples"
FROZEN = Market(
    "format-1",
    "Proposal é",
    (
        Requirement(
            "Total",
            Curve.from_steps([(3000, 850), (3190.5, 300)]),
            (
                Requirement(
                    "Spinning",
                    slope=Slope(5000, True, 1000, 0.5, "blended", -100, 900, 3500, 2500, (1500, 3000)),
                ),
            ),
            source="Its schedule 2",
        ),
        Requirement("Ramp", Curve.from_points([(0, 247), (1000, 0)]), flexiramp=True),
    ),
    4000,
    True,
    "pjm",
    Source("A filing", "2027", "design", "Every key of format 1."),
)
NAMES = [
    "<b>x</b>",
    "=1+1",
    "$5 $6",
    "a(b);c:d,e@f",
    "~41_%41 +&#?",
    ' "q" \\ ',
    "東京 ⚡",
    "v1",
    "steps:1@1",
]
SCENARIOS = [
    Scenario(),
    Scenario(voll=9000, miso_voll=7000, outage_rate=0.07, spinning_mw=1234.5, energy_cost=333.3),
    Scenario(flexiramp=False, common_steps=True, common_first_step=True, ercot_horizon="hour"),
    Scenario(outage_rate=0, operating_mw=0, flexiramp_mw=0, miso_voll=0, caiso_bid_cap=2000),
]


def test_the_frozen_file_and_link_open():
    assert open_design(SAMPLES / "format-1.toml") == FROZEN
    assert from_text((SAMPLES / "link-v1.txt").read_text()) == FROZEN


@pytest.mark.parametrize("market_id", RULE_SETS)
def test_every_rule_set_saves_and_reopens_to_the_same_curve(market_id, tmp_path):
    for system in SCENARIOS:
        market = system.market(market_id)
        save_design(market, tmp_path / "saved.toml")
        design = open_design(tmp_path / "saved.toml")
        assert (design.id, design.name, design.source.mark) == ("saved", market.name, "design")
        # It goes on following the scenario's outages, energy cost and cases.
        assert [design.premium(later) for later in SCENARIOS] == [
            market.premium(later) for later in SCENARIOS
        ]
        assert from_text(to_text(design)) == design


@pytest.mark.parametrize("name", NAMES)
def test_any_name_survives_a_link_and_a_file(name):
    design = Market(
        name, name, (Requirement(name, counts=(Requirement(name + "2"),)),), source=Source(note=name)
    )
    link = Link().replace(designs=[design])
    assert "%" not in link.query()
    assert Link.parse("/?" + link.query()).scenario.designs == (design,)
    assert designs_in(to_toml(design).encode(), "x.toml") == (replace(design, id="x"),)


def random_requirement(rng, depth, names):
    mw = sorted(rng.choice([rng.uniform(0, 9000), rng.randrange(9) * 500]) for _ in range(rng.randrange(6)))
    rows = zip(mw, sorted((rng.choice([rng.uniform(0, 5000), 850]) for _ in mw), reverse=True), strict=True)
    return Requirement(
        f"r{next(names)}",
        rng.choice([Curve.from_steps, Curve.from_points])(rows),
        tuple(random_requirement(rng, depth - 1, names) for _ in range(rng.randrange(3) if depth else 0)),
        Slope(rng.uniform(0, 1e4), shift=rng.uniform(-3, 3)) if rng.random() < 0.2 else None,
        rng.random() < 0.2,
    )


def test_random_trees_round_trip_exactly():
    rng = random.Random(4)
    for _ in range(300):
        names = iter(range(99))
        roots = tuple(random_requirement(rng, 3, names) for _ in range(rng.randrange(3)))
        design = Market("x", "x", roots, rng.choice([None, 0.0, rng.uniform(0, 1e6)]))
        assert from_text(to_text(design)) == design
        assert designs_in(to_toml(design).encode(), "x.toml") == (design,)


def test_a_link_cut_short_anywhere_is_refused():
    text = to_text(FROZEN)
    for end in range(len(text)):
        with pytest.raises(InputError) as refusal:
            from_text(text[:end])
        assert refusal.value.keys == ("design",)


def test_a_mangled_link_is_read_or_refused_and_never_crashes():
    rng, text, refused = random.Random(5), to_text(FROZEN), 0
    for _ in range(1500):
        at = rng.randrange(len(text))
        try:
            design = from_text(text[:at] + rng.choice("();:,@~-e9") + text[at + rng.randrange(12) :])
        except InputError:
            refused += 1
        else:
            assert design.premium(SCENARIOS[0]).price[-1] == 0
    assert 500 < refused < 1500


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id:x;v3", "needs a later ORDC Explorer"),
        ("id:x;A(steps:5@1;v1", 'bracket after "A" is never closed'),
        ("id:x;cap:1;cap:2;v1", '"cap" is repeated'),
        ("id:x;A(steps:5@1,9@2);v1", "step 2 has $9 at 2 MW, above the $5 at 1 MW in step 1"),
        ("id:x;A(voll:inf);v1", "VOLL (voll) must be a number"),
        ("id:x;A();A();v1", 'Two requirements are named "A"'),
        ("id:x~00;v1", "control character"),
        ("id:x;" + "".join(f"r{n}(" for n in range(11)) + ")" * 11 + ";v1", "nest at most 10 deep"),
        ("id:x;" + "a(" * 100_000 + ";v1", "at most 50 requirements"),
        ("id:x;A(steps:" + "1@1," * 20_000 + "1@1);v1", "at most 20,000 steps and points"),
        ("id:x;" + "".join(f"r{n}(voll:1);" for n in range(11)) + "v1", "at most 10 sloped curves"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_link_text_is_named(text, message):
    with pytest.raises(InputError) as refusal:
        from_text(text)
    assert message in str(refusal.value)


def test_the_limits_themselves_are_allowed():
    steps = ",".join(f"{30_000 - n}@{n + 1}" for n in range(limits.MAX_POINTS))
    nest = "".join(f"r{n}(" for n in range(limits.MAX_DEPTH))
    design = from_text(f"id:x;{nest}steps:{steps}{')' * limits.MAX_DEPTH};v1")
    assert design.premium(SCENARIOS[0])(5000) == 25_001


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "", "must have the line `format = 2`"),
        ("format = 1", "format = 3", 'format "3"'),
        ("cap = 4000", "cap = ", "line 4"),
        ("cap = 4000", "caps = 4000", 'unknown key "caps"'),
        ("cap = 4000", 'mark = "published"', 'unknown key "mark"'),
        ("cap = 4000", "cap = nan", "The cap must be a number"),
        ("cap = 4000", "cap = " + "[" * 5000, "not valid TOML"),
        (
            "price = 300",
            "price = 900",
            'Requirement "Total": The price must not rise with reserve, but step 2',
        ),
        ("price = 300", "price = -1", "The price of step 2 must be a number from 0"),
        (", price = 300", "", "The price of step 2 must be"),
        ("3190.5", "3000", "both end at 3,000 MW"),
        ('toward = "Total"', 'toward = "Totl"', 'counts toward "Totl", but no requirement has that name'),
        ('name = "Total"', 'name = "Total"\ncounts_toward = "Spinning"', "in a circle"),
        ("sd_mw = 900", "", "needs a standard deviation"),
        ("voll = 5000", "", "VOLL (voll) must be"),
        ("flexiramp = true", "steps = []", "steps or points, not both"),
        ('name = "Ramp"', "name = 7", "must be text"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_is_named_with_its_entry(old, new, message):
    text = (SAMPLES / "format-1.toml").read_text(encoding="utf-8")
    assert old in text
    with pytest.raises(InputError, match=r"^mine\.toml: ") as refusal:
        designs_in(text.replace(old, new, 1).encode(), "mine.toml")
    assert message in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("file_name", ["format-1.toml", "format-1.txt"])
def test_a_file_from_a_windows_editor_opens(encoding, file_name):
    text = (SAMPLES / "format-1.toml").read_text(encoding="utf-8").replace("\n", "\r\n")
    assert designs_in(text.encode(encoding), file_name) == (FROZEN,)


def test_a_missing_or_oversized_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be opened: no such file"):
        open_design(tmp_path / "none.toml")
    with pytest.raises(InputError, match="limit of 5 MB"):
        designs_in(b" " * (limits.MAX_BYTES + 1), "big.toml")


@pytest.mark.slow
def test_the_most_points_allowed_reopen_although_saving_adds_one_at_0_mw():
    points = ",".join(f"{30_000 - n}@{n + 2}" for n in range(limits.MAX_POINTS))
    design = from_text(f"id:x;A(points:{points});v1")
    assert from_text(to_text(design)) == design
    with pytest.raises(InputError, match="at most 20,000 steps and points; this one has 20,001"):
        from_text(f"id:x;A(points:40000@1,{points});v1")
