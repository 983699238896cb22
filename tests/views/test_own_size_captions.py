"""What pages, files and commands say when each market is on its operator's own MW."""

import json

import pytest
from click.testing import CliRunner

from callbacks import assumptions, compare, design, sensitivity
from callbacks.framework.page import Event
from ordc import export
from ordc.analysis import presets
from ordc.cli import index
from ordc.comparison import NO_INDEX_AT_OWN_SIZE, cached_compare
from ordc.views import captions, control_hints
from ordc.views.link import Link

OWN = "requirements=own&markets=nyiso-2026,miso-2026&market=nyiso-2026&at_mw=1500"


def press(link, action, name):
    return assumptions.ACTIONS[action](link, Event(arg=name)).link


@pytest.mark.parametrize("name", ["overlay", "design-overlay", "explain", "dispatch-prices", "backcast-time"])
def test_a_chart_says_whose_mw_it_draws_and_what_is_left_out(name):
    chart = export.draw(name, OWN)
    details = chart.details()
    assert "own MW" in chart.subtitle
    assert "left out: regulation" in chart.subtitle
    assert "made-up test system" not in chart.subtitle.lower()
    assert captions.NOT_OPERATORS_OWN not in details.notes
    (sheet,) = [table for table in details.tables if table.name == "Own requirements"]
    assert ("NYISO 2026", "Thirty-minute", 2620) in [row[1:4] for row in sheet.rows]
    assert "Own requirements" not in [table.name for table in export.draw(name).details().tables]


@pytest.mark.parametrize("query", [OWN, f"{OWN}&pin=true", "pin=true&baseline.requirements=own"])
def test_no_index_is_given_for_a_scenario_at_own_size(query):
    link = Link.parse(query)
    own = link.scenario if link.scenario.requirements == "own" else link.baseline
    chart = export.draw("overlay", query)
    panels = [page.answer(link).panels for page in (compare, design)]
    said = str([chart.subtitle, chart.details(), panels])
    assert f"{cached_compare(own).similarity_index:.3f}" not in said
    assert str(cached_compare(own).similarity_index) not in said
    assert all("similarity-index" in str(shown["index"]) for shown in panels)


def test_the_command_keeps_its_json_key_and_says_what_it_is_not():
    def run(form):
        return CliRunner().invoke(index.command, ["--set", "requirements=own", "--format", form]).stdout

    found = json.loads(run("json"))
    assert found["similarity_index"] > 0
    assert NO_INDEX_AT_OWN_SIZE in found["notes"]
    assert "similarity_index" not in run("csv")


def test_sensitivity_stays_on_the_test_system_and_says_so():
    assert export.draw("ranking", "requirements=own").panels == export.draw("ranking").panels
    assert "one common system" in sensitivity.answer(Link.parse("requirements=own")).notices[0]


def test_every_other_preset_leads_back_to_the_test_system():
    today = press(Link(), "markets", presets.OWN_SIZE)
    assert today.scenario.requirements == "own"
    assert [name[-5:] for name in today.scenario.markets] == ["-2026"] * 7
    assert all(line.weight != "faint" for line in export.draw("overlay", today.query()).panels[0].series)
    others = [press(today, "markets", name) for name in presets.MARKET_SETS if name != presets.OWN_SIZE]
    others += [press(today, "assume", name) for name in presets.ASSUMPTIONS]
    assert {link.scenario.requirements for link in others} == {"test"}


def test_a_requirement_that_own_mw_replace_says_why_it_has_no_effect():
    assert (
        control_hints.hints(Link.parse(OWN).scenario)["spinning_mw"] == "No effect on the operators' own MW."
    )
