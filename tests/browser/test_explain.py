"""The Explain page in Chromium."""

import re

from playwright.sync_api import expect

from ordc import Curve, Market, Requirement
from ordc.views.link import Link


def test_the_market_and_the_level_drive_the_chart_the_words_and_the_table(visit):
    visitor = visit("/explain").choose("market", "pjm").type("at_mw", "1.6 GW")
    assert visitor.text("#explained-premium") == "$1,150"
    assert visitor.text("#sum") == "$850 (Ten-minute) + $300 (Spinning) = $1,150/MWh"
    assert "Spinning is 90 MW short of 1,690 MW" in visitor.text("#reasons")
    assert visitor.page.locator("#parts tbody td:nth-child(2)").all_inner_texts() == [
        *("850.00", "300.00", "0.00", "1,150.00")
    ]
    traces = visitor.traces("explain")
    assert {name: max(trace["y"]) for name, trace in traces.items()} == {
        "Ten-minute": 850,
        "Spinning": 1700,
        "Premium": 1700,
    }
    assert "Cap $1,700" in visitor.text("#explain")
    assert "does not change when the outage rate doubles" in visitor.text("#scorecard")
    expect(visitor.page).to_have_url(re.compile("market=pjm"))
    assert visit(visitor.page.url).text("#explained-premium") == "$1,150"


def test_only_a_sloped_market_shows_the_outages_and_their_control(visit):
    visitor = visit("/explain?market=pjm&at_mw=4000")
    expect(visitor.page.locator("#risks")).to_be_hidden()
    expect(visitor.control("outage_rate")).to_be_hidden()
    visitor.choose("market", "ercot")
    assert "41.07%" in visitor.text("#risk")
    assert {"Loss in the hour", "Loss in the half hour"} <= set(visitor.traces("outages"))
    assert visitor.type("outage_rate", "0").text("#explained-premium") == "$0"


def test_a_click_on_a_curve_of_compare_leads_here(visit):
    visitor = visit("/?markets=ercot,pjm&spinning_mw=2000&whole_axis=true")
    box = visitor.page.locator("#overlay .nsewdrag").bounding_box()
    low, high = visitor.page.evaluate("document.querySelector('#overlay .js-plotly-plot').layout.yaxis.range")
    at = box["x"] + 0.26 * box["width"], box["y"] + (high - 850) / (high - low) * box["height"]
    visitor.page.mouse.move(*at, steps=3)
    visitor.page.mouse.click(*at)
    expect(visitor.page).to_have_url(re.compile(r"/explain\?"))
    expect(visitor.settle().control("market")).to_have_value("pjm")
    expect(visitor.control("spinning_mw")).to_have_value("2,000")


def test_bad_input_is_named_and_the_last_result_stays(visit):
    visitor = visit("/explain?market=pjm").type("at_mw", "lots")
    assert "Reserve level" in visitor.text("#at_mw-refusal")
    assert visitor.text("#explained-premium") == "$300"
    lost = visit("/explain?market=nowhere&at_mw=0")
    assert "nowhere" in lost.text("#toast")
    assert lost.text("#explained-premium") == "$4,950"


def test_a_design_is_explained_under_its_own_name(visit):
    design = Market("my plan", "<b>x</b>", [Requirement("$5 $6", Curve.from_steps([(4000, 500)]))])
    visitor = visit(f"/explain?{Link().replace(designs=[design]).query()}").choose("market", "my plan")
    assert "<b>x</b> adds $500/MWh" in visitor.text("#reasons")
    assert "$5 $6" in visitor.text("#explain")


def test_it_fits_a_laptop_and_a_phone_and_is_accessible(visit):
    visitor = visit("/explain?market=miso&at_mw=100")
    for selector in ("#explain", "#sum", "#at_mw-control", "#explained-premium"):
        expect(visitor.page.locator(selector)).to_be_in_viewport(ratio=1)
    assert not visit("/explain?market=miso&at_mw=100", width=390).scrolls_sideways()
    assert visitor.access_faults() == []


def test_it_links_on_to_design_and_dispatch_with_the_same_market(visit):
    for label, path in (("Change this curve", "design"), ("See it clear in a dispatch", "dispatch")):
        visitor = visit("/explain?market=spp&at_mw=2000")
        visitor.page.get_by_role("link", name=label).click()
        expect(visitor.page).to_have_url(re.compile(rf"/{path}\?.*at_mw=2000"))
        expect(visitor.settle().control("market")).to_have_value("spp")
