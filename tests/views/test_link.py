"""Writing and reading links."""

from dataclasses import replace
from itertools import pairwise

import pytest

from ordc import Curve, InputError, Market, Requirement, Scenario
from ordc.views.link import MAX_ADDRESS, Link
from ordc.views.shared_keys import SharedKeys


def test_a_link_holds_only_what_differs_and_is_readable():
    link = Link(Scenario(voll=9000, flexiramp=False, outage_rate=0.02, markets="pjm,spp"))
    assert link.query() == "voll=9000&flexiramp=false&markets=pjm,spp"


def test_any_link_reads_back_exactly(random_scenarios):
    scenarios = list(random_scenarios(40, seed=6))
    for scenario, baseline in pairwise(scenarios):
        link = Link(
            scenario, baseline, {SharedKeys: SharedKeys(average=True)}, {"overlay": ((0.5, 2.25), None)}
        )
        assert Link.parse(f"https://example.org/ordc/?{link.query()}#top") == link


def test_a_link_of_the_first_release_opens():
    link = Link.parse(
        "/?voll=9000&step_edges_mw=1000,2000&markets=ercot,pjm-2026&average=true&log_price=true&at_mw=2500"
        "&pin=true&baseline.outage_rate=0.04&zoom.overlay=2,5,,"
    )
    assert link.scenario == Scenario(voll=9000, step_edges_mw=[1000, 2000], markets=["ercot", "pjm-2026"])
    assert link.baseline == Scenario(outage_rate=0.04)
    assert link[SharedKeys] == SharedKeys(average=True, log_price=True, at_mw=2500)
    assert link.zooms == {"overlay": ((2, 5), None)}


@pytest.mark.parametrize(
    "url",
    [
        "outage_rate=3%",
        "?outage_rate=3%25",
        "<http://h/?outage_rate=0.03>",
        "/?outage_rate=0.03&amp;utm_source=mail",
    ],
)
def test_links_as_people_paste_them(url):
    assert Link.parse(url).scenario == Scenario(outage_rate=0.03)


def test_a_bad_key_leaves_the_others():
    link, refusals = Link().edited({"voll": "x", "outage_rate": "4%", "nope": "1", "average": "yes"})
    assert link.query() == "outage_rate=0.04&average=true"
    assert sorted(refusal.keys for refusal in refusals) == [("nope",), ("voll",)]


def test_a_design_too_large_for_the_address_is_kept_out_of_it_and_missed_elsewhere():
    steps = Curve.from_steps((mw, 5000 - mw) for mw in range(1, 3000))
    link = Link(Scenario(voll=9000, designs=[Market("big", "Big", [Requirement("All", steps)])]))
    address, kept = link.address()
    assert address.startswith("voll=9000&kept=") and len(kept) > MAX_ADDRESS
    assert Link.parse(f"voll=9000&{kept}") == link
    with pytest.raises(InputError, match="Ask for the file"):
        Link.parse(address)


def test_a_pinned_base_case_stays_pinned():
    assert Link.parse(replace(Link(), baseline=Scenario()).query()).baseline == Scenario()


def test_the_status_quo_is_spelled_as_the_scenario_does_and_an_unknown_one_is_refused():
    assert Link.parse("status_quo=ISO-NE").query() == "status_quo=isone"
    link, refusals = Link().edited({"status_quo": "nowhere", "voll": "9000"})
    assert link.query() == "voll=9000"
    assert [error.keys for error in refusals] == [("status_quo",)]
