"""The tour: its numbers, the claims around them, and when a step's sentence may be shown."""

import pytest

from callbacks.framework import exchange
from ordc import Curve, Market, Requirement, Scenario, compare
from ordc.analysis import readings
from ordc.views.compare.keys import TOUR_STEPS
from ordc.views.compare.tour import steps
from ordc.views.link import Link


def design(id):
    return Market(id, "Mine", [Requirement("Reserve", Curve.from_steps([(3000, 900)]))])


def ask(link, action=None, arg="", value=""):
    return exchange.respond({"link": link, "action": action and {"name": action, "arg": arg, "value": value}})


def test_the_sentences_have_the_numbers_of_their_scenarios():
    expected = [
        ("$1,000/MWh in CAISO", "$4,950 in ERCOT", "5-fold"),  # the bid cap, and VOLL less the energy cost
        ("$5,000/MWh", "500 MW", "falls from 3.965 to 3.540"),
        ("from 3.965 to 3.983",),
        ("from 3.965 to 4.005",),
        ("rises from $3,450 to $6,738", "from 3.965 to 4.677", "approximate"),
    ]
    assert len(steps()) == TOUR_STEPS
    for step, parts in zip(steps(), expected, strict=True):
        assert [part for part in parts if part not in step.sentence] == []


def test_the_claims_are_no_firmer_than_the_readings_allow():
    found = readings.indices(Scenario())
    assert all(first < min(base, widths, ramp) for base, first, widths, ramp in found.values())
    assert all(abs(ramp / base - 1) < 0.05 for base, _, _, ramp in found.values())
    assert readings.pairs(found)[2].is_open and "depends on how the paper is read" in steps()[3].sentence
    assert "as we read the paper" in steps()[2].sentence
    latest = compare(steps()[4].link.scenario)
    assert latest.markets["miso-2026"].source.mark == "approximate"


@pytest.mark.parametrize("number", range(1, TOUR_STEPS + 1))
@pytest.mark.slow
def test_a_steps_link_opens_it_and_a_change_takes_its_sentence_away(number):
    step = steps()[number - 1]
    query = step.link.query()
    assert f"tour={number}" in query
    assert ask("", "tour", str(number))["address"] == query
    for harmless in ("", "&log_price=true", "&at_mw=2000"):
        answer = ask(query + harmless)
        assert answer["errors"] == [] and step.title in str(answer["panels"]["presets"])
    replaced = Link().replace(designs=[design(step.link.scenario.markets[0])]).query()
    for change in ("outage_rate=0.03", "markets=pjm", "requirements=own", "baseline.voll=1", replaced):
        card = str(ask(f"{query}&{change}")["panels"]["presets"])
        assert step.title not in card and step.sentence[:20] not in card and "Show this step" in card


def test_the_tour_keeps_designs_switched_off_and_says_how_to_go_back():
    answer = ask(Link().replace(voll=9000, designs=[design("mine"), design("pjm")]).query(), "tour", "2")
    system = Link.parse(answer["address"]).scenario
    assert [each.id for each in system.designs] == list(system.designs_off) == ["mine"]
    assert "comes back" in answer["message"] and steps()[1].title in str(answer["panels"]["presets"])


def test_closing_gives_back_the_link_from_before_with_what_was_made_since():
    own = Link().replace(voll=9000, at_mw=700, designs=[design("mine")], upload="token", column_time="when")
    step = steps()[4].opened_from(own)
    assert step.value("column_time") == "when"
    assert ask(step.query(), "close-tour", value=f"?{own.address()[0]}")["address"] == own.address()[0]
    more = step.replace(designs=[design("mine"), design("new")], theory_voll=7000)
    answer = ask(more.query(), "close-tour", value=f"?{own.query()}")
    after = Link.parse(answer["address"].partition("&kept=")[0])
    assert [each.id for each in after.scenario.designs] == ["mine", "new"]
    assert (after.scenario.voll, after.value("theory_voll"), after.baseline) == (9000, 7000, None)


def test_with_no_link_from_before_closing_keeps_the_scenario_but_not_the_steps_baseline():
    closed = Link.parse(ask(steps()[4].link.query(), "close-tour")["address"])
    assert (closed.scenario, closed.baseline, closed.value("tour")) == (steps()[4].link.scenario, None, 0)


@pytest.mark.parametrize("text", ["6", "-1", "1.5", "two"])
def test_an_unknown_step_is_named(text):
    for answer in (ask(f"tour={text}"), ask("", "tour", text)):
        assert "Tour step (tour) must be a whole number from 0 to 5" in answer["errors"][0]
        assert answer["charts"]
