"""`requirements=fleet` on the Dispatch page, in `ordc clear`, and wherever there is no fleet."""

import io
import json
from dataclasses import replace

import pytest

from callbacks.dispatch import PAGE
from callbacks.framework import registry
from callbacks.framework.exchange import respond
from callbacks.framework.page import Event
from ordc.comparison import NO_FLEET_HERE, compare
from ordc.views import catalog
from ordc.views.briefing import document
from ordc.views.dispatch.selection import price_sweep, select_case
from ordc.views.link import Link

FLEET = "name,capacity,offer\nA,400,10\nB,355,20\nC,300,40\nD,300,60\n"
LOADED = Link().replace(fleet=FLEET, market="pjm", at_mw=500)
SIZED = LOADED.replace(requirements="fleet")
OFFER = "Size the requirements to this fleet"


def test_the_page_offers_sizing_only_for_a_fleet_that_is_not_sized():
    answers = [PAGE.answer(link) for link in (Link(), LOADED, SIZED)]
    assert [OFFER in str(answer.panels) for answer in answers] == [False, True, False]
    assert ["fleet" in answer.options["requirements"] for answer in answers] == [False, True, True]
    assert "150% of the largest unit" in str(answers[2].panels["sizing"])
    assert answers[2].hints["ten_minute_mw"].startswith("Sized to the fleet: 600 MW.")


def test_removing_the_fleet_ends_the_sizing():
    assert PAGE.actions["drop-fleet"](SIZED, Event()).scenario.requirements == "test"


def test_a_link_that_lost_its_fleet_says_so():
    choice = select_case(SIZED.without("fleet"))
    assert choice.basis == "made-up test system; no fleet to size the requirements to"
    assert choice.clearing.energy_price == select_case(LOADED.without("fleet")).clearing.energy_price


def test_each_point_of_the_sweep_is_the_price_at_that_load():
    link = SIZED.replace(market="spp")
    sweep = {mw: prices["System"] for mw, prices in price_sweep(link).items()}
    assert len(set(sweep.values())) > 3
    assert sweep == {mw: select_case(link.replace(at_mw=mw)).clearing.energy_price for mw in sweep}


def test_an_export_has_the_rules():
    chart = catalog.build("dispatch-prices", SIZED)
    (table,) = (table for table in chart.details().tables if table.name == "Sized to the fleet")
    assert table.rows[0] == ("Spinning", 400, "100% of the largest unit", "The paper's rule, section 3.3.2.2")
    assert "requirements sized to the fleet" in chart.subtitle


def test_the_json_has_each_figure_with_its_rule(ordc_command, tmp_path):
    (tmp_path / "fleet.csv").write_text(FLEET)
    flags = "--market caiso --load-mw 1000 --set requirements=fleet --set regulation_down_mw=20 --format json"
    run = ordc_command("clear", "--fleet", str(tmp_path / "fleet.csv"), *flags.split())
    sizes = json.loads(run.out)["sizing"]["requirements"]
    assert (sizes["Ten-minute"]["mw"], sizes["Ten-minute"]["basis"]) == (75, "Our scaling")
    assert (sizes["Regulation down"]["mw"], sizes["Regulation down"]["basis"]) == (20, "Your setting")


def test_a_histogram_sets_flexiramp_while_the_rest_is_sized():
    link = SIZED.replace(market="caiso", ramp_errors="from,to,count\n0,100,1\n100,200,1")
    choice, unsized = select_case(link), select_case(link.without("requirements"))
    assert choice.case.requirements[-1] == unsized.case.requirements[-1]
    assert [size.name for size in choice.sizing.requirements] == ["Regulation", "Spinning", "Ten-minute"]


@pytest.mark.parametrize("page", [path for path in registry.NAVIGATION if path != "dispatch"])
def test_other_pages_draw_the_test_system_and_keep_the_key(page):
    sized, plain = (respond({"page": page, "link": link}) for link in ("requirements=fleet", ""))
    assert sized["address"] == "requirements=fleet"
    assert NO_FLEET_HERE in str(sized["panels"].pop("notices"))
    del plain["panels"]["notices"]
    for part in "charts", "panels", "controls", "hints":
        assert sized[part] == plain[part]


@pytest.mark.parametrize("command", ["index", "curves", "explain", "markets"])
def test_other_commands_give_the_test_system_and_say_so(ordc_command, command):
    run = ordc_command(command, "--set", "requirements=fleet")
    assert run.out == ordc_command(command).out
    assert NO_FLEET_HERE in run.err


def test_compare_in_python_gives_the_test_system_and_says_so():
    result = compare(SIZED.scenario)
    assert (result.curves, result.has_index, result.notices) == (compare().curves, True, (NO_FLEET_HERE,))


def test_a_design_is_not_said_to_be_sized():
    design = replace(SIZED.scenario.market("pjm"), id="mine", name="Mine", origin=None)
    chart = catalog.build("dispatch-prices", SIZED.replace(designs=[design], market="mine"))
    assert "on its own MW" in chart.subtitle
    assert "sized to the fleet" not in " ".join([chart.subtitle, *chart.details().notes]).lower()


@pytest.mark.slow
def test_the_briefing_claims_no_fleet():
    from docx import Document

    document.write(SIZED, file := io.BytesIO())
    assert "fleet" not in Document(file).element.xml.lower()
