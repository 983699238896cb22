"""A redraw, as the browser asks for it."""

import json
import random

import pytest
from plotly.io.json import to_json_plotly

from callbacks.framework import exchange, registry
from ordc.keys.kinds import Number
from ordc.views.keys import kind_of, owners


def ask(**request):
    answer = exchange.respond(request)
    assert "failure" not in answer, request
    return json.loads(to_json_plotly(answer))


def test_a_refused_edit_keeps_the_last_value_and_the_other_edits():
    answer = ask(link="voll=9000", edits={"voll": "abc", "outage_rate": "3%"})
    assert answer["address"] == "voll=9000&outage_rate=0.03"
    assert answer["refused"]["voll"].endswith('got "abc". Still using $9,000/MWh.')
    assert answer["charts"]["overlay"]["figure"]["data"][0]["y"][0] == 8950


def test_refused_text_is_taken_once_another_key_allows_it():
    assert ask(edits={"load_mw": "60 GW"})["address"] == ""
    partway = ask(retry={"load_mw": "60 GW"}, edits={"capacity_mw": "55000"})
    assert (partway["address"], list(partway["refused"])) == ("capacity_mw=55000", ["load_mw"])
    done = ask(retry={"load_mw": "60 GW"}, edits={"capacity_mw": "70000"})
    assert (done["address"], done["refused"]) == ("load_mw=60000&capacity_mw=70000", {})


def test_a_hand_edited_link_names_each_fault_and_keeps_the_rest():
    answer = ask(link="voll=inf&colour=red&flexiramp=false&zoom.overlay=5,2&design=(((&baseline.voll=x")
    assert answer["address"] == "flexiramp=false&pin=true"
    for said in ("(voll)", '"colour"', "zoom.overlay", "design", "pinned baseline"):
        assert any(said in error for error in answer["errors"]), said


def test_an_unknown_market_in_a_link_falls_back_and_says_so():
    answer = ask(page="explain", link="market=texas&voll=9000")
    assert answer["address"] == "voll=9000" and "texas" in answer["errors"][0] and answer["charts"]


def test_an_edit_survives_an_upload_that_has_expired():
    answer = ask(page="backcast", link=f"upload={'a' * 43}", edits={"peaker_cost": "80"})
    assert (answer["address"], answer["refused"]) == ("peaker_cost=80", {})
    assert "expired" in answer["errors"][0] and answer["charts"]


def test_the_last_market_cannot_be_switched_off():
    answer = ask(link="markets=pjm", action={"name": "market", "arg": "pjm", "value": "false"})
    assert answer["address"] == "markets=pjm" and "at least one market" in answer["errors"][0]


def test_a_preset_replaces_the_assumptions_and_keeps_the_markets():
    answer = ask(link="voll=9000&markets=spp,pjm", action={"name": "assume", "arg": "Case 3: no flexiramp"})
    assert answer["address"] == "flexiramp=false&markets=spp,pjm"


def test_reset_keeps_a_design_but_switches_it_off():
    design = "design=id:mine;All(steps:900@2000);v1"
    answer = ask(link=f"voll=9000&average=true&pin=true&{design}", action={"name": "reset"})
    assert answer["address"] == f"designs_off=mine&{design}"


def test_a_slider_stretches_to_a_typed_value():
    assert ask(edits={"voll": "35000"})["controls"]["voll"] == ["35,000", 35000, 0, 35000, 100]


@pytest.mark.parametrize(
    "body", [None, [], "x", {"edits": {"voll": []}}, {"sizes": {"overlay": [0, 0]}}, {"page": "x"}]
)
def test_a_malformed_request_gets_a_plain_failure(body):
    assert exchange.respond(body)["failure"]


@pytest.mark.parametrize("path", registry.NAVIGATION)
def test_no_value_at_the_end_of_its_range_breaks_a_page(path):
    chance, page = random.Random(path), registry.NAVIGATION[path]
    numbers = {key: kind_of(key) for key in owners() if isinstance(kind_of(key), Number)}
    near = [key for key in numbers if key in page.keys or owners()[key].__name__ == "Scenario"]
    for _ in range(8):
        keys = chance.sample(near, 3)
        link = "&".join(f"{key}={chance.choice([numbers[key].low, numbers[key].high])}" for key in keys)
        answer = ask(page=path, link=link)
        assert answer.get("charts") or answer.get("panels") or answer["errors"]


@pytest.mark.parametrize("path", registry.NAVIGATION)
def test_no_action_breaks_on_a_stale_or_odd_argument(path):
    for name in [*registry.NAVIGATION[path].actions, "unknown"]:
        for arg in ("", "9999", "0.0", "-1:x"):
            answer = ask(page=path, action={"name": name, "arg": arg, "value": arg, "data": "AAE="})
            assert answer["acted"] or answer["errors"]
