"""The Theory page's answers and actions, without a browser."""

import pytest

from callbacks.framework.page import Event
from callbacks.theory import PAGE, preset, send
from ordc import InputError
from ordc.curves.limits import MAX_POINTS
from ordc.views.link import Link
from ordc.views.theory.charts import LESSONS
from ordc.views.theory.guide import GUIDES
from ordc.views.theory.keys import TOPICS


@pytest.mark.parametrize("topic", TOPICS)
def test_each_preset_draws_another_chart_and_each_input_has_a_control(topic):
    start = Link().replace(theory_topic=topic)
    links = [preset(start, Event(label)).link for label in GUIDES[topic].presets]
    assert len({repr(LESSONS[topic](link).panel) for link in links}) == len(links)
    for link in links:
        shown = set(PAGE.keys) - set(PAGE.answer(link).hidden)
        assert set(LESSONS[topic](link).keys) - shown <= {"more_zones"}
        assert preset(link, Event(next(iter(GUIDES[topic].presets)))).link.query() == start.query()


def test_a_preset_keeps_other_inputs_and_the_worked_example_says_which_it_reset():
    own = Link().replace(theory_voll=7000)
    varied = preset(own, Event("No minimum"))
    assert (varied.link.value("theory_voll"), varied.message) == (7000, "")
    example = preset(varied.link, Event("Example"))
    assert example.link.query() == "" and "VOLL" in example.message and "minimum" not in example.message


def test_sending_twice_adds_one_design_and_a_changed_curve_adds_another():
    once = Link.parse(send(Link(), Event()).link.query())
    again = send(once.replace(designs_off=["Basic theory curve"]), Event("backcast"))
    assert (again.link.scenario, again.open_page) == (once.scenario, "backcast")
    designs = send(once.replace(theory_voll=5100), Event()).link.scenario.designs
    peaks = {design.name: design.premium(once.scenario).peak for design in designs}
    assert peaks == {"Basic theory curve": 8900, "Basic theory curve 2": 5000}


@pytest.mark.parametrize(
    "action", ["preset", "send", "open-errors", "read-errors", "edit-zone", "remove-zone"]
)
@pytest.mark.parametrize(
    "arg", ["Figure 6", "0", "1", "3", "-1", "²", "3 voll", "2 colour", "2 voll x", "x y"]
)
def test_a_stale_or_odd_argument_is_an_input_error(action, arg):
    two_zones = PAGE.actions["add-zone"](Link(), Event())
    with pytest.raises(InputError):
        PAGE.actions[action](two_zones, Event(arg, "5"))


MANY_ERRORS = ",".join(f"1@{100 * n}" for n in range(500))


@pytest.mark.parametrize(
    "edits",
    [
        {"theory_topic": "actions", "theory_shed_mw": 1e7},
        {"theory_topic": "day-ahead", "theory_sd_mw": 1e7, "day_ahead_sd_mw": 1e7},
        {"theory_topic": "cascade", "theory_errors": "1@-1e7,1@1e7,5@9e6"},
        {"theory_topic": "day-ahead", "theory_errors": MANY_ERRORS, "day_ahead_sd_mw": 5, "theory_voll": 1e6},
    ],
)
@pytest.mark.slow
def test_extreme_curves_are_sent_within_the_design_limits(edits):
    sent = send(Link().replace(**edits), Event()).link
    assert Link.parse(sent.query()).scenario.designs == sent.scenario.designs != ()


@pytest.mark.slow
def test_a_curve_with_too_many_points_is_simplified_within_its_stated_error():
    link = Link().replace(
        theory_topic="day-ahead", theory_errors=MANY_ERRORS, day_ahead_sd_mw=5, theory_voll=1e6
    )
    lesson = LESSONS["day-ahead"](link)
    points = [(mw, price) for name, mw, price in lesson.plotted().rows if name == "Day-ahead" and mw > 2001]
    (design,) = lesson.designs()
    assert len(points) > MAX_POINTS
    assert "1/9,998" in design.source.note
    mw, prices = zip(*points, strict=True)
    assert design.premium(link.scenario)(list(mw)) == pytest.approx(prices, abs=1e6 / 9998)
