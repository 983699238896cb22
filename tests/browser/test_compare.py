"""Compare, in Chromium against gunicorn with two workers."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from ordc import Scenario, compare

NAMES = ["ERCOT", "MISO", "SPP", "CAISO", "NYISO", "PJM", "ISO-NE"]


def assert_shows(visitor, **changes):
    """The drawn curves and the index are those of this scenario."""
    result, traces = compare(Scenario(**changes)), visitor.traces("overlay")
    assert visitor.text("#similarity-index") == f"{result.similarity_index:.3f}"
    for name, market in result.markets.items():
        drawn = traces[market.name]
        assert np.trapezoid(drawn["y"], drawn["x"]) / 1000 == pytest.approx(result.areas[name])


def point_at(visitor, gigawatts, price):
    return visitor.page.evaluate(
        """([x, y]) => {
            const graph = document.querySelector("#overlay .js-plotly-plot");
            const box = graph.getBoundingClientRect();
            const { xaxis, yaxis } = graph._fullLayout;
            return [box.left + xaxis._offset + xaxis.c2p(x), box.top + yaxis._offset + yaxis.c2p(y)];
        }""",
        [gigawatts, price],
    )


def x_range(visitor):
    return visitor.page.evaluate("document.querySelector('#overlay .js-plotly-plot')._fullLayout.xaxis.range")


def drag(visitor, key, pixels):
    thumb = visitor.page.locator(f"[data-key={key}] [role=slider]")
    box, mouse = thumb.bounding_box(), visitor.page.mouse
    mouse.move(box["x"] + 8, box["y"] + 8)
    mouse.down()
    mouse.move(box["x"] + 8 + pixels, box["y"] + 8, steps=12)
    visitor.settle()  # with the button still down
    return float(thumb.get_attribute("aria-valuenow"))


def test_the_first_screen_has_the_chart_the_index_and_the_four_controls(visit):
    visitor = visit("/")
    assert list(visitor.traces("overlay")) == NAMES
    assert visitor.text("#similarity-index") == "3.965"
    assert "Made-up test system: 40 GW load, 50 GW capacity" in visitor.text(".subtitle")
    keys = ("voll", "outage_rate", "flexiramp", "common_steps")
    for selector in ("#overlay", "#similarity-index", *(f"[data-key={key}]" for key in keys)):
        expect(visitor.page.locator(selector)).to_be_in_viewport(ratio=1)


def test_each_main_control_redraws_and_the_link_restores_the_view(visit):
    visitor = visit("/")
    assert visitor.type("voll", "$9,000").traces("overlay")["ERCOT"]["y"][0] == 8950
    assert_shows(visitor, voll=9000)
    assert visitor.text("#index-change") == "+3.174 from the base case"
    assert_shows(visitor.type("outage_rate", "5%"), voll=9000, outage_rate=0.05)
    changes = {"voll": 9000, "outage_rate": 0.05, "flexiramp": False}
    assert_shows(visitor.choose("flexiramp", False), **changes)
    assert_shows(visitor.choose("common_steps", True), **changes, common_steps=True)
    changes |= {"common_steps": True, "step_edges_mw": [1000, 4000]}
    assert_shows(visitor.type("step_edges_mw", "4000, 1000, 1000"), **changes)
    assert visitor.page.url.endswith(
        "/?voll=9000&outage_rate=0.05&flexiramp=false&common_steps=true&step_edges_mw=1000,4000"
    )
    colleague = visit(visitor.page.url)
    assert_shows(colleague, **changes)
    assert colleague.control("step_edges_mw").input_value() == "1000, 4000"
    assert not colleague.control("flexiramp").is_checked()
    expect(colleague.page.locator("[data-key=voll] [role=slider]")).to_have_attribute("aria-valuenow", "9000")


def test_the_chart_redraws_during_a_drag_and_keeps_the_zoom(visit):
    visitor = visit("/")
    mouse = visitor.page.mouse
    mouse.move(*point_at(visitor, 2, 4500))
    mouse.down()
    mouse.move(*point_at(visitor, 5, 500), steps=5)
    mouse.up()
    assert x_range(visitor.settle()) == pytest.approx([2, 5], abs=0.03)
    voll = drag(visitor, "voll", 90)
    assert voll > 8000 and visitor.control("voll").input_value() == f"{voll:,.0f}"
    assert_shows(visitor, voll=voll)
    mouse.up()
    assert x_range(visitor) == x_range(visit(visitor.page.url)) == pytest.approx([2, 5], abs=0.03)
    assert x_range(visitor.press("Reset zoom")) == x_range(visit(f"/?voll={voll}"))


def test_a_slider_works_by_keyboard(visit):
    visitor = visit("/")
    visitor.page.get_by_role("slider", name="Outage rate").press("ArrowRight")
    assert_shows(visitor.settle(), outage_rate=0.021)
    assert visitor.control("outage_rate").input_value() == "2.1%"


def test_presets(visit):
    visitor = visit("/?voll=7000")
    assert "Undo brings them back" in visitor.press("Base case").text("#toast")
    assert_shows(visitor.press("Undo"), voll=7000)
    for name, index in {
        "Case 1: common first step": "3.540",
        "Case 2: common steps": "3.983",
        "Case 3: no flexiramp": "4.005",
        "Closest to the published values": "4.209",
        "Base case": "3.965",
    }.items():
        assert visitor.press(name).text("#similarity-index") == index
    assert visitor.press("CAISO's $2,000 cap").traces("overlay")["CAISO"]["y"][0] == 2000
    visitor.choose("common_steps", True)
    assert_shows(
        visitor.press("2 GW"), caiso_bid_cap=2000, common_steps=True, step_edges_mw="2000,4000,6000,8000"
    )
    assert "MISO 2026" in visitor.press("Latest known rules").traces("overlay")
    assert "Approximate: MISO 2026" in visitor.text(".source")
    assert visitor.press("Reset").page.url == f"{visitor.url}/"
    assert_shows(visitor)


def test_markets_average_log_axis_and_reserve_level(visit):
    visitor = visit("/?markets=pjm,isone")
    visitor.page.get_by_text("Markets", exact=True).click()
    visitor.page.get_by_role("checkbox", name="ISO-NE", exact=True).uncheck()
    assert_shows(visitor.settle(), markets="pjm")
    last = visitor.page.get_by_role("checkbox", name="PJM", exact=True)
    last.click()
    assert "at least one market" in visitor.settle().text("#toast")
    expect(last).to_be_checked()
    assert visitor.choose("average", True).traces("overlay")["Average"]["line"]["color"] == "#000000"
    visitor.choose("log_price", True).type("at_mw", "1.6 GW")
    assert visitor.page.evaluate("document.querySelector('.js-plotly-plot').layout.yaxis.type") == "log"
    assert visitor.text("#numbers tbody").split() == [
        "PJM",
        "Mid-Atlantic",
        "3.939",
        "1,700",
        "3,190",
        "1,150.00",
    ]


def test_bad_text_is_named_and_the_last_good_chart_stays(visit):
    visitor = visit("/?voll=9000")
    for key, text, said in (
        ("outage_rate", "30", 'got "30%". Still using 2%.'),
        ("voll", "", "it is empty. Still using $9,000/MWh."),
        ("capacity_mw", "39 GW", "must be above load"),
    ):
        assert said in visitor.type(key, text).text(f"[data-key={key}]")
        assert_shows(visitor, voll=9000)
    assert_shows(visitor.type("load_mw", "30 GW"), voll=9000, load_mw=30000, capacity_mw=39000)
    visitor.control("voll").press("Escape")
    assert visitor.settle().control("voll").input_value() == "9,000"
    assert visitor.text("#voll-refusal") == ""


def test_slow_typing_that_ends_refused_leaves_no_half_typed_value(visit):
    visitor = visit("/?voll=7000")
    visitor.control("voll").select_text()
    for digits in ("20", "000", "00"):
        visitor.page.keyboard.type(digits)
        visitor.settle()
    assert "Still using $7,000/MWh" in visitor.text("#voll-refusal")
    assert_shows(visitor, voll=7000)


def test_a_bad_link_is_named_as_text_and_the_rest_is_used(visit):
    visitor = visit("/?voll=<img src=x>&flexiramp=false")
    assert 'got "<img src=x>"' in visitor.text("#toast")
    assert_shows(visitor, flexiramp=False)


def test_hover_lists_every_curve_highest_first_and_a_click_explains(visit):
    visitor = visit("/?voll=6000")
    visitor.page.mouse.move(*point_at(visitor, 2.2, 850))
    assert re.findall(r"([A-Z-]+)\s+\$([\d,]+)\.00", visitor.text(".tip")) == [
        ("ERCOT", "5,950"),
        ("ISO-NE", "2,500"),
        ("MISO", "2,200"),
        ("NYISO", "1,500"),
        ("SPP", "1,100"),
        ("PJM", "850"),
        ("CAISO", "700"),
    ]
    visitor.page.mouse.click(*point_at(visitor, 2.2, 1500))
    visitor.page.wait_for_url(re.compile(r"/explain\?.*market=nyiso"))
    assert "voll=6000" in visitor.settle().page.url
    assert visitor.control("at_mw").input_value() == "2,200"


def test_a_pinned_baseline_is_drawn_tabled_and_linked(visit):
    visitor = visit("/?voll=9000").press("Pin as baseline").type("voll", "7000")
    colleague = visit(visitor.page.url)
    assert colleague.traces("overlay")["ERCOT in the pinned baseline"]["y"][0] == 8950
    assert colleague.text("#differences tbody tr >> nth=0").split()[4:7] == ["8,950", "6,950", "−2,000"]
    assert "from the pinned baseline" in colleague.text("#index-change")
    expect(colleague.press("Unpin").page.locator("#pinned")).to_be_hidden()


def test_after_a_failed_request_the_page_says_so_and_recovers(visit):
    visitor = visit("/")
    for fail in (lambda route: route.abort(), lambda route: route.fulfill(status=502)):
        visitor.page.route("**/_dash-update-component*", fail)
        flexiramp = not visitor.control("flexiramp").is_checked()
        visitor.control("flexiramp").click()
        expect(visitor.page.locator("#toast")).to_contain_text("The server did not answer")
        visitor.page.unroute("**/_dash-update-component*")
        assert_shows(visitor.settle(), flexiramp=flexiramp)
        expect(visitor.page.locator("#toast")).to_be_hidden()
    visitor.faults.clear()
