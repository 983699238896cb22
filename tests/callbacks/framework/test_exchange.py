"""A redraw, as the browser asks for it."""

import json
import random
from dataclasses import replace

import pytest
from plotly.io.json import to_json_plotly

from callbacks.framework import exchange, registry
from callbacks.framework.page import ActionResult
from ordc.dispatch.examples import EXAMPLES
from ordc.keys.kinds import Choice, Number
from ordc.markets import RULE_SETS
from ordc.views.keys import kind_of, owners
from ordc.views.link import Link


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


def test_an_expired_upload_takes_its_columns_dates_and_zoom_with_it():
    own = "column_time=when&from_date=2019-01-01&to_date=2019-01-02&zoom.backcast-time=1,2"
    answer = ask(page="backcast", link=f"voll=9000&{own}&upload={'a' * 43}")
    (error,) = answer["errors"]
    assert "expired" in error and answer["address"] == "voll=9000"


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
@pytest.mark.slow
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
@pytest.mark.slow
def test_no_action_breaks_on_a_stale_or_odd_argument(path):
    for name in [*registry.NAVIGATION[path].actions, "unknown"]:
        for arg in ("", "9999", "0.0", "-1:x", "0 0", "2 x", "0 0 0 0", "²", "9" * 5000):
            answer = ask(page=path, action={"name": name, "arg": arg, "value": arg, "data": "AAE="})
            assert answer["acted"] or answer["errors"]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ({"name": "explode"}, 'no action "explode"'),
        ({"name": "open", "data": "AAE"}, "file was damaged"),
        ({"name": "open", "data": "AA!E="}, "file was damaged"),
        ({"name": "open", "data": "é"}, "file was damaged"),
    ],
)
def test_an_unknown_action_or_a_damaged_file_is_refused_and_the_edits_apply(action, message, caplog):
    answer = ask(page="design", edits={"voll": "9000"}, action=action)
    assert (answer["address"], answer["acted"]) == ("voll=9000", None)
    assert message in answer["errors"][0] and not caplog.records


@pytest.mark.parametrize("name", ["assume", "markets"])
def test_an_unknown_preset_is_refused(name):
    assert 'no preset "Case 9"' in ask(action={"name": name, "arg": "Case 9"})["errors"][0]


@pytest.fixture
def change_page(monkeypatch):
    """Serves Compare with some of its fields replaced."""
    compare = registry.find("")

    def change(**fields):
        page = replace(compare, **fields)
        monkeypatch.setattr(registry, "find", lambda path: page)

    return change


@pytest.mark.parametrize("bug", [KeyError, IndexError, ValueError, TypeError])
def test_a_bug_in_an_action_is_logged_and_reported_as_a_failure(bug, change_page, caplog):
    def action(link, event):
        raise bug("a detail for the log")

    change_page(actions={"pin": action})
    answer = exchange.respond({"action": {"name": "pin"}})
    assert answer.keys() == {"seq", "failure"} and "detail" not in answer["failure"]
    [record] = caplog.records
    assert (record.levelname, record.exc_info[0]) == ("ERROR", bug)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("panels", {"indx": "text"}),
        ("panels", {"pinned": "an element, but no panel"}),
        ("charts", {"overly": "overlay"}),
        ("hidden", ["pined"]),
        ("hints", {"vol": "text"}),
        ("hints", {"peaker_cost": "a key of another page"}),
        ("options", {"markt": {}}),
        ("sliders", {"flexiramp": (0, 1, 1)}),
    ],
)
def test_a_name_that_the_layout_lacks_is_a_bug(field, value, change_page, caplog):
    answer = registry.find("").answer
    change_page(answer=lambda link: replace(answer(link), **{field: value}))
    assert "failure" in exchange.respond({})
    assert repr(next(iter(value))) in str(caplog.records[0].exc_info[1])


def test_an_actions_panel_that_the_layout_lacks_is_a_bug(change_page, caplog):
    change_page(actions={"pin": lambda link, event: ActionResult(link, panels={"indx": "text"})})
    assert "failure" in exchange.respond({"action": {"name": "pin"}})
    assert "no panel 'indx'" in caplog.text


def views():
    """Each page's path with a key and a value that change which panels and controls it shows."""
    for path, page in registry.NAVIGATION.items():
        for key in page.keys:
            if isinstance(kind_of(key), Choice) and owners()[key].__name__ != "Scenario":
                yield from ((path, key, value) for value in kind_of(key).options)
        if "market" in page.keys:
            yield from ((path, "market", name) for name in RULE_SETS)
    yield from (("dispatch", "case", name) for name in EXAMPLES)
    yield from (("", "pin", "true"), ("dispatch", "dispatch_load_mw", "30000"))


@pytest.mark.parametrize(("path", "key", "value"), list(views()))
@pytest.mark.slow
def test_every_view_of_a_page_fills_only_what_its_layout_has(path, key, value):
    page, link = registry.find(path), Link().replace(**{key: value})
    page.check_names(page.answer(link), ActionResult(link))
