"""How a tree of requirements and the three cases make a premium."""

from ordc import Scenario, compare


def test_the_cases_combine_in_order():
    system = Scenario(
        flexiramp=False, common_steps=True, common_first_step=True, voll=1500, first_step_mw=700
    )
    spp = compare(system).curves["spp"]
    # Without flexiramp, SPP's steps peak at 1900, 1300, 1100, 1100 and 0. Case 1 then sets the first 700 MW.
    assert spp([100, 700, 701, 2000, 4400, 4600]).tolist() == [1500, 1500, 1300, 1100, 1100, 0]


def test_a_requirement_of_zero_adds_nothing():
    assert compare(Scenario(regulation_mw=0)).curves["isone"].peak == 1000 + 1500 + 50
