"""Editing a market and moving its VOLL on Compare, sent as the browser sends it."""

import json

import pytest

from callbacks.framework import exchange
from ordc import Scenario, compare, export
from ordc.analysis import presets
from ordc.dispatch import market_case
from ordc.markets import RULE_SETS, SEVEN
from ordc.views import catalog, voll
from ordc.views.link import Link


def send(link, name=None, arg="", value="", **edits):
    action = name and {"name": name, "arg": arg, "value": value}
    answer = exchange.respond({"link": link, "action": action, "edits": edits})
    assert "failure" not in answer
    return answer


def act(link, *action, **edits):
    answer = send(link, *action, **edits)
    assert (answer["errors"], answer["refused"]) == ([], {})
    return answer["address"]


def system(link):
    return Link.parse(link).scenario


def lines(link):
    return {line.name: line for line in catalog.build("overlay", Link.parse(link)).panels[0].series}


PJM = act("edit_market=pjm", "step", "0 0 up_to_mw", "3001")
TWO = act(act(PJM, edit_market="ercot"), "requirement", "0 minimum_mw", "2500")


def test_a_move_of_one_mw_leaves_seven_markets_and_nearly_the_same_index():
    result = compare(system(PJM))
    assert tuple(result.markets) == SEVEN and "market=" not in PJM.replace("edit_market", "")
    assert result.areas["pjm"] - compare().areas["pjm"] == pytest.approx((850 - 300) / 1e6)
    assert 0 < abs(result.similarity_index - compare().similarity_index) < 0.002


@pytest.mark.parametrize("market", RULE_SETS)
def test_choosing_a_market_gives_its_table_and_handles_and_no_edit(market):
    answer = send(f"markets={market}", edit_market=market)
    assert answer["address"] == f"markets={market}&edit_market={market}"
    assert "Handle of" in str(answer["panels"]["handles"]) and answer["panels"]["editor"]


def test_with_no_market_chosen_no_editor_is_sent():
    answer = send(PJM, edit_market="")
    assert answer["panels"]["editor"] is answer["panels"]["handles"] is None
    assert "Restore PJM" in str(answer["panels"]["edits"])
    assert "Choose the market" in send("", "add-step", "0")["errors"][0]


def test_the_original_is_a_faint_line_under_the_same_assumptions():
    drawn = lines(f"{TWO}&voll=9000")
    faint = {name: line.y[0] for name, line in drawn.items() if line.weight == "faint"}
    assert faint == {
        "ERCOT in the base case": 4950,
        "ERCOT before the edit": 8950,
        "PJM before the edit": 1700,
    }
    assert drawn["ERCOT (edited)"].y[0] == 8950


def test_each_edit_is_restored_alone_and_reset_restores_all():
    assert system(TWO).edited_ids == ("pjm", "ercot")
    assert system(act(TWO, "restore", "pjm")).edited_ids == ("ercot",)
    assert act(PJM, "step", "0 0 up_to_mw", "3000") == "edit_market=pjm"
    assert act(TWO, "reset") == ""


def test_other_pages_open_on_the_market_that_was_edited_last():
    assert send(TWO)["suggestion"]["market"] == "ercot"


def test_keeping_both_goes_on_with_the_copy():
    link = Link.parse(act(PJM, "keep-both"))
    assert (link.scenario.market_ids, link.value("edit_market")) == ((*SEVEN, "My PJM"), "My PJM")


def test_an_edit_comes_and_goes_with_its_set_of_rules():
    latest = act(PJM, "markets", "Latest known rules")
    assert system(latest).market_ids == presets.LATEST and "edit_market" not in latest
    assert system(act(latest, "markets", "The paper's 2022 rules")) == system(PJM)


@pytest.mark.parametrize(("typed", "message"), [("pjm-2026", "must be compared"), ("pjn", "Unknown market")])
def test_a_market_to_edit_that_is_not_in_view_is_refused(typed, message):
    answer = send(f"voll=9000&edit_market={typed}")
    assert message in answer["errors"][0] and answer["address"] == "voll=9000"
    assert act("edit_market=ISO-NE") == "edit_market=isone"


OF_MARKETS = [name for name in catalog.names() if catalog.topic(name) not in ("theory", "errors")]


@pytest.mark.parametrize("chart", [name for name in OF_MARKETS if name != "backcast-b-plus"])
def test_every_download_says_edited_in_its_name_and_its_data(chart):
    drawn = export.draw(chart, f"{TWO}&markets=ercot,pjm&market=ercot")
    assert "ercot-edited" in export.file_name(drawn, "csv") or "ercot-pjm-edited" in drawn.stem
    assert b"ERCOT (edited)" in export.render(drawn, "csv")


def test_a_command_that_prints_only_ids_marks_the_edited_one(ordc_command):
    marks = json.loads(ordc_command("index", "--link", PJM, "--format", "json").out)["marks"]
    assert (marks["pjm"], marks["spp"]) == ("edited", "published")
    assert "\npjm,3001,850,edited\n" in ordc_command("curves", "--link", PJM, "--format", "csv").out
    replayed = ordc_command("backcast", "--simulated", "--link", PJM, "--format", "json").out
    assert json.loads(replayed)["markets"]["pjm"]["name"] == "PJM (edited)"


@pytest.mark.parametrize(
    ("link", "keys"),
    [
        ("", {"voll", "miso_voll"}),
        (f"markets={','.join(presets.LATEST)}", {"ercot_2026_voll", "miso_2026_voll"}),
        ("markets=miso-2026&common_first_step=true", {"miso_2026_voll", "voll"}),
        ("markets=ercot-2013,pjm", {"ercot_2013_voll"}),
        (TWO, {"voll", "miso_voll"}),
    ],
)
def test_each_market_in_view_that_has_a_voll_has_a_live_control(link, keys):
    answer = send(link)
    assert voll.KEYS.keys() - answer["hidden"] == keys and not keys & set(answer["receded"])
    for key in keys:
        assert compare(system(link).replace(**{key: 2500})).curves != compare(system(link)).curves


def test_a_fixed_voll_is_stated():
    said = str(send("markets=ercot-2018,ercot-2020,miso-monitor,pjm-2019-proposal")["panels"]["fixed-voll"])
    assert "fixed at $9,000 in ERCOT 2018 and ERCOT 2020; $10,000 in MISO monitor." in said


def test_the_2026_keys_move_their_own_rules_and_energy_caps_and_old_keys_do_not():
    new, old = Scenario(ercot_2026_voll=9000, miso_2026_voll=4000), Scenario(voll=9000, miso_voll=4000)
    for name, now, then in ("ercot-2026", 9000, 5000), ("miso-2026", 4000, 10000):
        assert new.market(name).premium(new).peak == now - 50
        assert old.market(name).premium(old) == Scenario().market(name).premium(Scenario())
        assert [market_case(name, 100, each).energy_cap for each in (new, old)] == [now, then]


@pytest.mark.parametrize(
    ("market", "action", "key", "expected"),
    [
        ("ercot", ("requirement", "0 voll", "9000"), "voll", 9000),
        ("ercot", ("nudge", "0 voll", "3"), "voll", 5300),
        ("ercot-2013", ("requirement", "0 voll", "9000"), "ercot_2013_voll", 9000),
        ("ercot-2026", ("requirement", "0 voll", "9000"), "ercot_2026_voll", 9000),
        ("miso", ("step", "1 0 price", "5000"), "miso_voll", 5100),
        ("miso", ("requirement", "1 voll", "5000"), "miso_voll", 5000),
        ("miso", ("value", "cap", "5000"), "miso_voll", 5050),
        ("miso-2026", ("value", "cap", "5000"), "miso_2026_voll", 5050),
    ],
)
@pytest.mark.parametrize("is_edited", [False, True])
def test_a_price_that_follows_voll_sets_the_control_which_still_moves_it(
    market, action, key, expected, is_edited
):
    start = f"markets={market}&edit_market={market}"
    start = act(start, "requirement", "0 name", "Renamed") if is_edited else start
    after = act(start, *action)
    assert system(after) == system(start).replace(**{key: expected})
    assert system(act(after, **{key: "3000"})) == system(start).replace(**{key: 3000})


def test_other_prices_and_a_removed_top_step_are_edits():
    for market, *action in [
        ("miso", "remove-step", "1 0"),
        ("miso", "step", "0 0 price", "200"),
        ("miso-2026", "requirement", "1 voll", "20000"),
        ("ercot-2018", "requirement", "0 voll", "7000"),
    ]:
        after = system(act(f"markets={market}&edit_market={market}", *action))
        assert (after.edited_ids, after.assumptions()) == ((market,), {})
