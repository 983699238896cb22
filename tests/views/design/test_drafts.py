from dataclasses import replace

import pytest

from ordc.designs import edits
from ordc.markets import RULE_SETS, SEVEN
from ordc.markets.copies import as_edit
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


@pytest.mark.parametrize("query", ["", "&requirements=own", "&energy_cost=120&spinning_mw=900"])
@pytest.mark.parametrize("market_id", RULE_SETS)
def test_an_edit_that_is_put_back_is_no_edit(market_id, query):
    start = Link.parse(f"markets={market_id}&market={market_id}{query}")
    cap = drafts.chosen(start).cap
    link = Link.parse(drafts.with_changed(start, edits.set_value(drafts.chosen(start), "cap", 123)).query())
    assert link.scenario.market_ids == link.scenario.edited_ids == (market_id,)
    assert (
        drafts.with_changed(link, edits.set_value(drafts.chosen(link), "cap", cap)).query() == start.query()
    )


def test_a_restored_market_stays_on_or_off():
    edit = as_edit(edits.set_value(PJM, "cap", "900"))
    off = Link().replace(designs=[edit], designs_off=["pjm"])
    assert "pjm" not in drafts.with_restored(off, ["pjm"]).scenario.market_ids
    on = Link().replace(designs=[edit], markets=["ercot"])
    assert drafts.with_restored(on, ["pjm"]).query() == "markets=ercot,pjm"


def test_naming_a_rule_set_makes_a_copy():
    assert drafts.with_renamed(Link(), "Mine").scenario.market_ids == (*SEVEN, "Mine")


def test_a_saved_edit_opens_under_a_name_that_no_edited_market_has():
    link = drafts.with_added(Link(), [replace(drafts.copy_of(PJM), name="PJM (edited)")])
    assert drafts.chosen(link).name == "My PJM (edited)"


@pytest.mark.parametrize("design_id", ["a,b", "a; b", "a%2Cb", "100%"])
def test_any_id_stays_switched_off_and_in_focus_in_a_link(design_id):
    designs = [replace(edits.blank(), id=name, name=name) for name in (design_id, "a", "b")]
    link = Link.parse(Link().replace(designs=designs, designs_off=[design_id], focus=[design_id]).query())
    assert link.scenario.designs_off == link.value("focus") == (design_id,)
