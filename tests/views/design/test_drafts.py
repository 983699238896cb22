from dataclasses import replace

import pytest

from ordc.designs import edits
from ordc.markets import SEVEN
from ordc.views.design import drafts
from ordc.views.link import Link

PJM = Link().scenario.market("pjm")
ONE = drafts.with_added(Link(), [drafts.copy_of(PJM)])


def test_a_copy_is_compared_beside_its_original_and_claims_no_source():
    assert ONE.scenario.market_ids == (*SEVEN, "My PJM")
    design = drafts.chosen(ONE)
    assert design.premium(ONE.scenario) == PJM.premium(ONE.scenario)
    assert (design.source.mark, design.source.note) == ("design", "Started from PJM.")


def test_an_added_design_never_takes_the_place_or_name_of_another():
    link = drafts.with_added(ONE, [drafts.copy_of(drafts.chosen(ONE)), replace(PJM, name="pjm")])
    assert link.scenario.market_ids == (*SEVEN, "My PJM", "My PJM 2", "pjm 2")


@pytest.mark.parametrize(("name", "design_id"), [("=1+1", "=1+1"), ("a, b;c", "a b c"), ("PJM", "PJM 2")])
def test_a_renamed_design_stays_chosen_switched_off_and_pinned(name, design_id):
    link = replace(ONE, baseline=ONE.scenario).replace(designs_off=["My PJM"])
    link = Link.parse(drafts.with_renamed(link, name).query())
    assert (drafts.chosen(link).name, link.value("market")) == (name, design_id)
    assert link.scenario.designs_off == (design_id,)
    assert link.baseline.market_ids == (*SEVEN, design_id)


def test_an_edit_changes_only_the_chosen_design():
    link = drafts.with_added(ONE, [edits.blank()]).replace(market="My PJM")
    link = drafts.with_changed(link, edits.set_value(drafts.chosen(link), "cap", "900"))
    assert [design.cap for design in link.scenario.designs] == [900, None]


def test_removing_the_only_market_brings_back_the_seven():
    link = drafts.with_removed(ONE.replace(markets=[]))
    assert link.query() == ""


def test_editing_a_rule_set_edits_a_copy():
    link = drafts.with_changed(Link().replace(market="pjm"), edits.set_value(PJM, "cap", "900"))
    assert (link.scenario.market("pjm").cap, link.scenario.market("My PJM").cap) == (1700, 900)
    assert drafts.chosen(link).source.mark == "design"
    assert drafts.with_renamed(Link(), "Mine").scenario.market_ids == (*SEVEN, "Mine")
