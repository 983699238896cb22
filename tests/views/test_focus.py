from dataclasses import replace

import pytest

from ordc import Scenario
from ordc.views import catalog
from ordc.views.link import Link

MINE = replace(Scenario().market("pjm"), id="Mine", name="Mine")


def bright(query, name="overlay"):
    panel = catalog.build(name, Link.parse(query)).panels[-1]
    return [line.market for line in panel.series if line.market and not line.dimmed]


@pytest.mark.parametrize("typed", ["pjm,isone", " PJM , ISO-NE,", "pjm isone", "pjm;isone;PJM"])
def test_case_and_spaces_are_forgiven(typed):
    assert Link().replace(focus=typed).query() == "focus=pjm,isone"


def test_an_unknown_id_is_named_and_the_rest_are_kept():
    link, (refusal,) = Link().edited({"focus": "pjm,pmj"})
    assert link.value("focus") == ("pjm",)
    assert "pmj" in str(refusal) and refusal.keys == ("focus",)


def test_a_removed_design_leaves_the_focus_without_a_message():
    link = Link(Scenario(designs=[MINE])).toggle_focus("mine").toggle_focus("pjm")
    assert link.value("focus") == ("Mine", "pjm")
    assert link.replace(designs=[]).query() == "focus=pjm"
    assert link.toggle_focus("PJM").value("focus") == ("Mine",)
    assert link.toggle_focus("").value("focus") == ()


@pytest.mark.parametrize("name", ["overlay", "sensitivity", "sweep"])
def test_the_rest_are_dimmed_unless_no_market_in_focus_is_drawn(name):
    assert bright("focus=pjm,miso", name) == ["miso", "pjm"]
    assert bright("focus=pjm&markets=ercot,spp", name) == ["ercot", "spp"]


def test_a_back_casts_rules_of_the_day_follow_their_operator():
    lines = catalog.build("backcast-time", Link.parse("focus=ercot")).panels[0].series
    assert [line.name for line in lines if not line.dimmed] == ["ERCOT, rules of the day", "ERCOT"]


def test_the_focus_follows_an_operator_to_its_other_rules():
    assert bright("focus=pjm&markets=ercot-2026,pjm-2026") == ["pjm-2026"]
    assert bright("focus=pjm-2026") == ["pjm"]
    assert bright("focus=pjm&markets=ercot,pjm,pjm-2026") == ["pjm"]


def test_a_market_that_inherited_the_focus_can_be_taken_out_of_it():
    link = Link.parse("focus=pjm,ercot&markets=ercot,pjm-2007,pjm-2026")
    assert link.toggle_focus("pjm-2026").value("focus") == ("pjm-2007", "ercot")
