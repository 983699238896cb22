"""The Theory page's answers and actions, without a browser."""

import pytest

from callbacks.framework.page import Event
from callbacks.theory import PAGE, preset, send
from ordc.views.link import Link
from ordc.views.theory.charts import LESSONS
from ordc.views.theory.guide import GUIDES
from ordc.views.theory.keys import TOPICS


@pytest.mark.parametrize("topic", TOPICS)
def test_each_preset_draws_another_chart_and_each_input_has_a_control(topic):
    start = Link().replace(theory_topic=topic)
    links = [preset(start, Event(label)) for label in GUIDES[topic].presets]
    assert len({repr(LESSONS[topic](link).panel) for link in links}) == len(links)
    for link in links:
        shown = set(PAGE.keys) - set(PAGE.answer(link).hidden)
        assert set(LESSONS[topic](link).keys) - shown <= {"more_zones"}
        assert preset(link, Event(next(iter(GUIDES[topic].presets)))).query() == start.query()


def test_sending_twice_adds_one_design_and_a_changed_curve_adds_another():
    once = Link.parse(send(Link(), Event()).link.query())
    again = send(once.replace(designs_off=["Basic theory curve"]), Event("backcast"))
    assert (again.link.scenario, again.open_page) == (once.scenario, "backcast")
    designs = send(once.replace(theory_voll=5100), Event()).link.scenario.designs
    peaks = {design.name: design.premium(once.scenario).peak for design in designs}
    assert peaks == {"Basic theory curve": 8900, "Basic theory curve 2": 5000}
