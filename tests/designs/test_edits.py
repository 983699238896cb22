import random

import pytest

from ordc import Curve, InputError, Scenario
from ordc.designs import edits
from ordc.markets.copies import as_design

BASE = Scenario()
PJM = as_design(BASE.market("pjm"))
CAISO = as_design(BASE.market("caiso"))


def steps(market, name):
    return [tuple(s) for _, part in market.walk() if part.name == name for s in edits.steps_of(part.steps)]


def outline(market):
    return [(depth, part.name) for depth, part in market.walk()]


def test_a_steps_numbers_are_read_as_people_type_them():
    design = edits.set_step(PJM, "Ten-minute", 0, "price", "$2,000")
    design = edits.set_step(design, "Ten-minute", 1, "up_to_mw", "3.5 GW")
    design = edits.set_value(design, "cap", "")
    assert design.premium(BASE)([1000, 3000, 3500, 3501]).tolist() == [2850, 2000, 300, 0]


def test_an_end_price_slopes_a_step_and_an_empty_one_flattens_it():
    sloped = edits.set_step(PJM, "Ten-minute", 1, "end_price", "0")
    assert sloped.premium(BASE)(3095) == 150
    assert edits.set_step(sloped, "Ten-minute", 1, "end_price", " ") == PJM


def test_steps_are_added_split_and_removed():
    assert steps(edits.add_step(PJM, "Spinning"), "Spinning")[-1] == (2190, 150, 150)
    split = edits.split_step(PJM, "Spinning", 0)
    assert steps(split, "Spinning") == [(750, 850, 850), (1500, 575, 575), (1690, 300, 300)]
    assert steps(edits.remove_step(PJM, "Spinning", 0), "Spinning") == [(1690, 300, 300)]
    assert steps(edits.add_step(CAISO, "Flexiramp"), "Flexiramp") == [(500, 247, 123.5), (1000, 123.5, 0)]


def test_nested_requirements_add_prices_and_siblings_add_mw():
    apart = edits.set_requirement(PJM, "Spinning", "counts_toward", "")
    assert apart.premium(BASE) == Curve.from_steps([(4500, 850), (4880, 300)])
    assert edits.set_requirement(apart, "Spinning", "counts_toward", "Ten-minute") == PJM


def test_renaming_or_removing_a_requirement_keeps_those_inside_it():
    renamed = edits.set_requirement(CAISO, "Spinning", "name", "Fast")
    assert outline(renamed)[:3] == [(0, "Ten-minute"), (1, "Fast"), (2, "Regulation")]
    removed = edits.remove_requirement(CAISO, "Spinning")
    assert outline(removed) == [(0, "Ten-minute"), (1, "Regulation"), (0, "Flexiramp")]


def test_a_sloped_design_can_be_made_into_ercots_curve():
    design = edits.blank(sloped=True)
    for key, value in {"minimum_mw": "3000", "shift": "0.5", "horizon": "blended"}.items():
        design = edits.set_requirement(design, "Reserve", key, value)
    assert design.premium(BASE) == BASE.market("ercot").premium(BASE)
    fixed = edits.set_requirement(design, "Reserve", "sd_mw", "900")
    fixed = edits.set_requirement(fixed, "Reserve", "mean_mw", "100")
    assert fixed.premium(BASE) != design.premium(BASE)
    assert edits.set_requirement(fixed, "Reserve", "sd_mw", "") == design
    assert edits.set_requirement(design, "Reserve", "slope", False).premium(BASE) == Curve()


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (edits.set_step, ("Spinning", 1, "price", "900"), "step 2 would pay $900, above the $850 of step 1"),
        (edits.set_step, ("Spinning", 1, "end_price", "301"), "step 2 would run from $300 to $301"),
        (edits.set_step, ("Spinning", 1, "up_to_mw", "100"), "must end past the 1,500 MW of step 1"),
        (
            edits.set_step,
            ("Spinning", 0, "price", "abc"),
            'The price of step 1 of "Spinning" must be a number',
        ),
        (edits.set_step, ("Spinning", 7, "price", "1"), "has no step 8"),
        (edits.set_requirement, ("Spinning", "name", "Ten-minute"), "Two requirements are named"),
        (edits.set_requirement, ("Spinning", "name", " "), "must not be empty"),
        (edits.set_requirement, ("Ten-minute", "counts_toward", "Spinning"), "in a circle"),
        (edits.add_step, ("Gone",), 'no requirement named "Gone"'),
    ],
)
def test_a_bad_edit_names_its_cell(change, arguments, message):
    with pytest.raises(InputError) as refusal:
        change(PJM, *arguments)
    assert message in str(refusal.value)


def test_the_buttons_always_change_the_design_and_never_fail():
    rng, design = random.Random(6), CAISO
    for _ in range(150):
        name = rng.choice(outline(design))[1]
        count = len(steps(design, name))
        choices = [(edits.add_step, name), (edits.add_requirement,)]
        if count:
            choices += [
                (change, name, rng.randrange(count)) for change in (edits.split_step, edits.remove_step)
            ]
        if len(outline(design)) > 4:
            choices[1] = (edits.remove_requirement, name)
        change, *arguments = rng.choice(choices)
        before, design = design, change(design, *arguments)
        assert design != before
