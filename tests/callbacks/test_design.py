"""Each action of the Design page, sent as the browser sends it."""

from base64 import b64encode

import pytest

from callbacks import design
from callbacks.framework import exchange
from ordc.curves.seasons import GROUPS
from ordc.designs.edits import steps_of
from ordc.markets import SEVEN
from ordc.views.design import drafts
from ordc.views.link import Link

MINE = "design=id:mine;All(steps:900@1000,300@2000);v1&market=mine"
CURVE = "reserve_mw,price\n500,5000\n3000,850\n"


def send(name, arg="", value="", data="", link=MINE):
    action = {"name": name, "arg": arg, "value": value, "data": b64encode(data.encode()).decode()}
    answer = exchange.respond({"page": "design", "link": link, "action": action})
    assert "failure" not in answer
    return answer


def act(name, *details, **more):
    """The link after an action that must be accepted."""
    answer = send(name, *details, **more)
    assert (answer["acted"], answer["errors"]) == (name, [])
    return Link.parse(answer["address"])


def steps(link):
    """The MW and price of each step of the chosen market, by requirement."""
    parts = [part for _, part in drafts.chosen(link).walk()]
    return {part.name: [step[:2] for step in steps_of(part.steps)] for part in parts}


@pytest.mark.parametrize(
    ("action", "expected"),
    [
        (("step", "0 1 price", "$450"), {"All": [(1000, 900), (2000, 450)]}),
        (("step", "0 0 up_to_mw", "1.5 GW"), {"All": [(1500, 900), (2000, 300)]}),
        (("add-step", "0"), {"All": [(1000, 900), (2000, 300), (2500, 150)]}),
        (("split-step", "0 0"), {"All": [(500, 900), (1000, 600), (2000, 300)]}),
        (("remove-step", "0 0"), {"All": [(2000, 300)]}),
        (("requirement", "0 name", "Spinning"), {"Spinning": [(1000, 900), (2000, 300)]}),
        (("add-requirement",), {"All": [(1000, 900), (2000, 300)], "Requirement 2": [(500, 100)]}),
        (("start", "step"), {"Reserve": [(2000, 1000)]}),
    ],
)
def test_an_edit_gives_these_steps(action, expected):
    assert steps(act(*action)) == expected


def test_a_requirement_is_nested_and_removed():
    nested = act("requirement", "1 counts_toward", "All", link=act("add-requirement").query())
    assert [depth for depth, _ in drafts.chosen(nested).walk()] == [0, 1]
    assert steps(act("remove-requirement", "0", link=nested.query())) == {"Requirement 2": [(500, 100)]}


def test_the_cap_and_a_slope_are_set():
    assert drafts.chosen(act("value", "cap", "700")).cap == 700
    assert drafts.chosen(act("value", "sloped", "true")).sloped
    edited = act("requirement", "0 voll", "7000", link=act("start", "slope").query())
    assert [part.slope.voll for _, part in drafts.chosen(edited).walk()] == [7000]


def test_a_design_is_renamed_duplicated_and_deleted():
    twice = act("duplicate", link=act("rename", "", "Plan").query())
    assert [each.name for each in twice.scenario.designs] == ["Plan", "Plan 2"]
    assert [each.name for each in act("delete", link=twice.query()).scenario.designs] == ["Plan"]


def test_a_design_is_switched_off_and_shown_again():
    off = act("market", "mine", "false")
    assert "mine" not in off.scenario.market_ids
    assert "mine" in act("show", "mine", link=off.query()).scenario.market_ids


def test_a_curve_is_opened_or_pasted():
    for link in (act("open", "", "curve.csv", CURVE), act("paste", "", CURVE)):
        assert list(steps(link).values()) == [[(500, 5000), (3000, 850)]]


def test_an_edit_takes_the_place_of_its_market_until_both_are_kept():
    edited = act("value", "cap", "700", link="market=pjm")
    assert edited.scenario.market_ids == SEVEN
    assert (edited.scenario.market("pjm").name, edited.scenario.market("pjm").cap) == ("PJM (edited)", 700)
    both = act("keep-both", link=edited.query())
    assert [both.scenario.market(name).cap for name in both.scenario.market_ids[5::2]] == [1700, 700]
    assert drafts.chosen(both).name == "My PJM"
    assert act("replace", link=both.query()).query() == edited.query()
    assert act("restore", "pjm", link=edited.query()).query() == "market=pjm"


def test_steps_that_merge_or_vanish_say_so():
    assert "the two are now one" in send("step", "0 1 price", "900")["message"]
    assert "pays nothing" in send("step", "0 1 price", "0")["message"]
    assert not send("step", "0 1 price", "899")["message"]


@pytest.mark.parametrize("name", ["MINE", "mine (design)", "PJM (edited)"])
def test_a_name_that_is_taken_is_refused(name):
    assert "is taken" in send("rename", "", name, link=act("start", "step").query())["errors"][0]


def test_a_market_that_is_not_compared_is_drawn_with_handles_and_joins_when_edited():
    answer = exchange.respond({"page": "design", "link": "market=pjm-2026"})
    assert "PJM 2026" in [trace["name"] for trace in answer["charts"]["overlay"]["figure"]["data"]]
    assert "Handle of Cap" in str(answer["panels"]["handles"]) and "3.965" in str(answer["panels"]["index"])
    assert act("nudge", "cap", "1", link="market=pjm-2026").scenario.market_ids == (*SEVEN, "pjm-2026")


@pytest.mark.parametrize(
    ("name", "arg", "message"),
    [
        ("add-step", "1", "no such requirement"),
        ("add-step", "-1", "no such requirement"),
        ("remove-requirement", "", "no such requirement"),
        ("requirement", "0", "no field"),
        ("requirement", "0 steps", 'no field "steps"'),
        ("step", "0 2 price", "no such step"),
        ("step", "0 0 prize", 'no field "prize"'),
        ("split-step", "0", "no such step"),
        ("remove-step", "0 0 0", "no such step"),
        ("value", "requirement", 'no field "requirement"'),
        ("start", "cliff", 'got "cliff"'),
        ("show", "gone", 'no market or design "gone"'),
        ("market", "gone", 'no market or design "gone"'),
    ],
)
def test_a_stale_or_odd_argument_is_refused_and_changes_nothing(name, arg, message):
    answer = send(name, arg, "1")
    assert message in answer["errors"][0] and not answer["acted"]
    assert answer["address"] == Link.parse(MINE).query()


def test_a_built_in_market_cannot_be_deleted():
    assert "Only your own designs" in send("delete", link="market=pjm")["errors"][0]


@pytest.mark.parametrize("name", design.ACTIONS)
def test_a_bug_in_any_action_is_logged_and_is_no_refusal(name, monkeypatch, caplog):
    monkeypatch.setitem(design.ACTIONS, name, lambda link, event: {}["misspelt"])
    answer = exchange.respond({"page": "design", "action": {"name": name}})
    assert answer.keys() == {"seq", "failure"} and "KeyError: 'misspelt'" in caplog.text


def test_a_handle_is_dragged_in_the_charts_units_or_moved_by_keys():
    assert steps(act("drag", "0 0 up_to_mw", "1.503 0.007")) == {"All": [(1500, 900), (2000, 300)]}
    assert steps(act("nudge", "0 1 price", "-10")) == {"All": [(1000, 900), (2000, 200)]}
    assert steps(act("drag", "0 1 price", "")) == {"All": [(1000, 900), (2000, 300)]}


@pytest.mark.parametrize("name", ["drag", "nudge"])
@pytest.mark.parametrize("value", ["nan 1", "x", "1 2 3", "1e308 1e308", "-1e308 -5", "1e308", "5 0", "0"])
@pytest.mark.parametrize("arg", ["0 0 up_to_mw", "0 1 price", "9 9 price"])
def test_any_text_from_a_handle_is_used_or_refused_with_a_message(name, value, arg):
    answer = send(name, arg, value)
    assert bool(answer["acted"]) != bool(answer["errors"])
    assert len(steps(Link.parse(answer["address"]))["All"]) == 2


def test_a_slope_takes_a_table_of_24_that_can_be_edited_and_dropped():
    def slope(link):
        return drafts.chosen(link).requirements[0].slope

    link = act("start-seasons", "0", link="market=ercot&ercot_2013_season=winter&ercot_2013_hours=3-6")
    link = act("season", "0 1 sd_mw", "2 GW", link=link.query())
    assert slope(link).by_season.pairs[:2] == ((185.14, 1217.89), (76.28, 2000))
    assert "winter, hours ending 3-6 must be" in str(
        send("season", "0 1 sd_mw", "-5", link=link.query())["errors"]
    )
    one = slope(act("drop-seasons", "0", link=link.query()))
    assert (one.by_season, one.mean_mw, one.sd_mw) == (None, 76.28, 2000)
    rows = "".join(f"\n{season}\t{hours}\t0\t700" for season, hours in GROUPS)
    pasted = act("paste-seasons", "0", f"season\thours\tmean\tsd{rows}", link=link.query())
    assert set(slope(pasted).by_season.pairs) == {(0, 700)}
