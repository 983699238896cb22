"""No chart or command gives a number without what it rests on, and no design passes for a built-in rule."""

import io
import json
import re
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from ordc import Scenario, compare, export
from ordc.designs.text import to_text
from ordc.dispatch import named_case
from ordc.dispatch.examples import example_fleet
from ordc.dispatch.files import to_toml
from ordc.dispatch.fleet import fleet_text
from ordc.views import catalog
from ordc.views.link import Link

THEORY = [name for name in catalog.names() if catalog.topic(name) == "theory"]
OF_MARKETS = [name for name in catalog.names() if catalog.topic(name) not in ("theory", "backcast", "errors")]
ERCOT = Scenario().market("ercot")
FORGED = f"design={to_text(replace(ERCOT, cap=700))}"
"""A link with ERCOT's id, name, operator, citation, dates and mark, and a cap of its own."""


def sheet(chart, name):
    return list(load_workbook(io.BytesIO(export.render(chart, "xlsx")))[name].values)[1:]


@pytest.mark.parametrize("name", OF_MARKETS)
@pytest.mark.slow
def test_a_chart_names_the_test_system_a_changed_key_and_an_approximate_rule(name):
    chart = export.draw(name, "markets=ercot-2026,miso-2026,spp-2026&market=miso-2026&unit_mw=1000")
    assert re.search("made-up (test )?system", chart.subtitle.lower())
    assert "unit size 1,000 mw" in chart.subtitle.lower()
    assert "Approximate: " in chart.source or "Reported: " in chart.source
    assert {(chart.subtitle,), (chart.source,)} <= set(sheet(chart, "About"))


@pytest.mark.parametrize("name", OF_MARKETS)
@pytest.mark.slow
def test_a_design_with_all_of_an_operators_marks_is_shown_as_a_design(name):
    chart = export.draw(name, f"{FORGED}&markets=ercot,ercot-2018&unit_mw=2500")
    assert "User's design: ERCOT (design)." in chart.source
    assert "design" in chart.stem
    assert not {"ERCOT", "ERCOT 2022"} & {series.name for panel in chart.panels for series in panel.series}
    assert sheet(chart, "Sources")[0][:4] == ("ercot", "ERCOT (design)", "2022", "design")


@pytest.mark.parametrize("name", ["PJM", "pjm 2027", "P.J.M. Manual 11", "ISO-NE", "MISO2026", "PJM" * 40])
def test_a_design_from_python_keeps_its_name_but_is_shown_as_a_design(name):
    system = Scenario(designs=[replace(ERCOT, id="mine", name=name)])
    shown = compare(system).markets["mine"]
    assert system.designs[0].name == name
    assert shown.name.endswith(" (design)") and shown.source.mark == "design"


@pytest.mark.parametrize("name", ["My PJM", "Comparison one", "Isonomy"])
def test_other_names_stay(name):
    assert Scenario(designs=[replace(ERCOT, id="mine", name=name)]).market("mine").name == name


def test_a_design_in_the_pinned_baseline_is_named_beside_its_numbers():
    chart = catalog.build("overlay", replace(Link(), baseline=Link.parse(FORGED).scenario))
    assert "User's design: ERCOT (design)." in chart.source
    assert sheet(chart, "Differences")[0][0] == "ERCOT against ERCOT (design)"


@pytest.mark.parametrize("name", ["overlay", "sensitivity", "ranking", "sweep"])
def test_a_cut_axis_is_in_the_subtitle(name):
    assert "Areas are cut at 2 GW" in export.draw(name, "load_mw=48000").subtitle
    assert "Areas are cut" not in export.draw(name).subtitle


@pytest.mark.parametrize("name", THEORY)
def test_theory_says_that_its_inputs_are_an_example_and_which_are_changed(name):
    assert "Changed" not in export.draw(name).source
    source = export.draw(name, "theory_sd_mw=900&cascade_sd_mw=900&zone_mw=100").source
    assert "Example inputs, not a market's. Changed: " in source


def test_dispatch_says_whose_zones_and_fleet_it_clears():
    def subtitle(**keys):
        return catalog.build("dispatch-prices", Link().replace(**keys)).subtitle

    assert "zone sizes assumed" in subtitle(market="nyiso", reserve_zones=True)
    assert "our made-up example fleet" in subtitle(fleet=fleet_text(example_fleet()), at_mw=500)
    own = fleet_text(example_fleet()[1:])
    assert "a user's fleet" in subtitle(fleet=own, fleet_note="PJM's real units", at_mw=500)


def test_a_case_files_source_and_notes_are_its_authors():
    case = replace(named_case("pjm-caps"), source="PJM Manual 11", notes=["Approved by FERC."])
    chart = catalog.build("dispatch-prices", Link().replace(case="file", case_file=to_toml(case)))
    assert "a user's case file, which cites “PJM Manual 11”" in chart.source
    assert chart.details().notes == ["The case file says: Approved by FERC."]


@pytest.mark.parametrize("command", ["curves", "index", "explain", "clear"])
@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_a_command_notes_what_its_numbers_rest_on(ordc_command, command, form):
    run = ordc_command(command, "--link", FORGED, "--set", "voll=9000", "--format", form)
    assert all(words in run.err for words in ("made-up test system", "ERCOT (design)", "VOLL $9,000"))
    assert "Note:" not in run.out
    assert "design" in run.out or "ercot" not in run.out.lower()


def test_the_index_gives_each_mark_in_json(ordc_command):
    run = ordc_command("index", "--link", f"{FORGED}&markets=ercot,pjm,spp-2026", "--format", "json")
    assert json.loads(run.out)["marks"] == {"ercot": "design", "pjm": "published", "spp-2026": "approximate"}
