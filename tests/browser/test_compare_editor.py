"""Design's table and handles on Compare, and the VOLL controls beside them."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_design_handles import PIXEL_OF, cell, centre, handle, hold_at


def test_the_editor_loads_when_asked_for_and_one_drag_is_one_undo(visit):
    visitor = visit("/")
    page = visitor.page
    expect(page.locator("[data-key=edit_market] select")).to_be_in_viewport(ratio=1)
    assert page.locator("script[src*=design-handles], .handle, #editor *").count() == 0
    start = visitor.choose("edit_market", "pjm").page.url
    assert start.endswith("/?edit_market=pjm")
    edge = cell(visitor, "End of step 1 of Ten-minute, MW")
    for part in edge, page.locator("#overlay"), page.locator("#similarity-index"):
        expect(part).to_be_in_viewport(ratio=1)

    target = hold_at(visitor, "Ten-minute, step 1: end", 2.4, 575)
    assert centre(handle(visitor, "Ten-minute, step 1: end")) == pytest.approx(target, abs=1.5)
    expect(page.locator(".tip")).to_be_hidden()
    page.mouse.up()
    expect(edge).to_have_value("2,400")
    assert {"PJM (edited)", "PJM before the edit"} <= visitor.settle().traces("overlay").keys()
    assert visitor.text("#similarity-index") == "4.005" and "+0.040" in visitor.text("#index-change")
    assert visitor.access_faults() == []
    assert "pjm-edited" in visitor.download("overlay", "csv")[0]

    page.reload()
    expect(edge).to_have_value("2,400")
    assert visitor.settle().press("Undo").page.url == start
    assert visitor.press("Redo").press("Restore PJM").page.url == start


def test_ercots_handles_move_its_voll_control_and_its_minimum_level(visit):
    visitor = visit("/?edit_market=ercot")
    hold_at(visitor, "Total reserve: minimum level", 2, 4950)
    visitor.page.mouse.up()
    hold_at(visitor.settle(), "Total reserve: value of lost load", 1, 3950)
    visitor.page.mouse.up()
    expect(visitor.control("voll")).to_have_value("4,000")
    line = visitor.type("voll", "9000").traces("overlay")["ERCOT (edited)"]
    assert (line["x"][1], line["y"][1]) == (2, 8950)
    expect(cell(visitor, "VOLL of Total reserve")).to_have_value("9,000")


def test_a_finger_drags_a_handle_while_the_table_is_in_view(visit):
    visitor = visit("/", width=390, height=844, has_touch=True, is_mobile=True).choose("edit_market", "pjm")
    page, device = visitor.page, visitor.page.context.new_cdp_session(visitor.page)
    price = cell(visitor, "Price of step 1 of Ten-minute")
    expect(price).to_be_in_viewport(ratio=1)
    (x, start), (_, end) = (
        centre(handle(visitor, "Ten-minute, step 1: price")),
        page.evaluate(PIXEL_OF, [0, 1500]),
    )
    for kind, y in ("touchStart", start), ("touchMove", (start + end) / 2), ("touchMove", end):
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        visitor.settle()
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(price).to_have_value("1,500")
    assert not visitor.settle().scrolls_sideways() and visitor.access_faults() == []


def test_a_bare_number_of_one_or_more_in_a_percent_box_is_a_percent(visit):
    visitor = visit("/")
    for typed, shown in ("4", "4%"), ("1", "1%"), ("2,5", "2.5%"), ("0.03", "3%"):
        expect(visitor.type("outage_rate", typed).control("outage_rate")).to_have_value(shown)
    assert "Did you mean 4%" in visitor.open("/?outage_rate=4").text("#toast")
