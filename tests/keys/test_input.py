"""Values as people type them, and links."""

from dataclasses import replace
from itertools import pairwise

import pytest

from ordc import Curve, InputError, Market, Requirement, Scenario
from ordc.views import control_hints
from ordc.views.link import MAX_ADDRESS, Link
from ordc.views.shared_keys import SharedKeys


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


@pytest.mark.parametrize(
    ("changes", "key", "hint"),
    [
        ({}, "outage_rate", "Affects ERCOT and MISO."),
        ({}, "flexiramp", "Affects MISO, SPP and CAISO."),
        ({"common_first_step": True}, "voll", "Affects every market."),
        ({}, "step_edges_mw", "No effect while common steps are off."),
        ({"flexiramp": False}, "spp_flexiramp_price", "No effect while flexiramp is off."),
        ({"outage_rate": 0}, "unit_mw", "No effect while the outage rate is 0."),
        ({"markets": "pjm"}, "caiso_bid_cap", "No effect on the compared markets; it is for CAISO."),
    ],
)
def test_a_control_says_whom_it_affects(changes, key, hint):
    assert control_hints.hints(Scenario(**changes))[key] == hint
