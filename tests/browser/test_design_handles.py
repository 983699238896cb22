"""Dragging the handles on Design's chart, by mouse, finger and keyboard."""

import pytest
from playwright.sync_api import expect

PIXEL_OF = """([gw, price]) => {
    const graph = document.querySelector("#overlay .js-plotly-plot");
    const { xaxis, yaxis } = graph._fullLayout, { x, y } = graph.getBoundingClientRect();
    return [x + xaxis._offset + xaxis.c2p(gw), y + yaxis._offset + yaxis.c2p(price)];
}"""


def handle(visitor, name):
    return visitor.page.get_by_role("slider", name=f"Handle of {name}", exact=True)


def centre(element):
    box = element.bounding_box()
    return [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]


def cell(visitor, label):
    return visitor.page.get_by_label(label, exact=True)


def hold_at(visitor, name, gw, price):
    """Drag a handle to a point of the chart, and keep the button down."""
    target = visitor.page.evaluate(PIXEL_OF, [gw, price])
    visitor.page.mouse.move(*centre(handle(visitor, name)))
    visitor.page.mouse.down()
    visitor.page.mouse.move(*target, steps=8)
    visitor.settle()
    return target


@pytest.mark.parametrize("view", ["", "&log_price=true&zoom.design-overlay=1,4,200,3000"])
def test_a_drag_makes_an_edit_and_is_one_undo_step(visit, view):
    visitor = visit(f"/design?market=pjm{view}")
    start, price = visitor.page.url, cell(visitor, "Price of step 1 of Ten-minute")
    target = hold_at(visitor, "Ten-minute, step 1: price", 2.345, 1300)
    assert centre(handle(visitor, "Ten-minute, step 1: price")) == pytest.approx(target, abs=1.5)
    assert visitor.page.evaluate(PIXEL_OF, [2.345, 1300]) == pytest.approx(target, abs=0.5)
    expect(price).to_have_attribute("data-lit", "")
    visitor.page.mouse.up()
    expect(price).to_have_value("1,300")
    assert "Ten-minute(steps:1300@3000" in visitor.settle().page.url
    assert "before the cap" in visitor.text("#drag-notes")
    dragged = visitor.page.url

    assert visitor.press("Undo").page.url == start
    hold_at(visitor, "Ten-minute, step 1: end", 2.5, 500)
    expect(cell(visitor, "End of step 1 of Ten-minute, MW")).to_have_value("2,500")
    visitor.page.keyboard.press("Escape")
    visitor.page.mouse.up()
    assert visitor.settle().page.url == start
    assert visitor.press("Redo").page.url == dragged


def test_arrow_keys_move_a_handle_which_keeps_the_focus(visit):
    visitor = visit("/design?market=pjm")
    start, edge = visitor.page.url, handle(visitor, "Spinning, step 1: end")
    handle(visitor, "Spinning, step 1: price").focus()
    for key in "Tab", "ArrowLeft", "Shift+ArrowLeft", "ArrowLeft":
        visitor.page.keyboard.press(key)
    expect(edge).to_have_attribute("aria-valuetext", "900 MW")
    expect(edge).to_be_focused()
    assert visitor.settle().access_faults() == []
    visitor.page.set_viewport_size({"width": 1100, "height": 700})
    visitor.settle()
    assert centre(edge) == pytest.approx(visitor.page.evaluate(PIXEL_OF, [0.9, 1425]), abs=1)
    visitor.page.keyboard.press("Control+z")
    assert visitor.settle().page.url == start


def test_a_finger_drags_a_handle_and_elsewhere_scrolls_the_page(visit):
    visitor = visit("/design?market=pjm", width=390, height=844, has_touch=True, is_mobile=True)
    device = visitor.page.context.new_cdp_session(visitor.page)

    def swipe(x, y, up):
        device.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
        for part in range(1, 7):
            point = {"x": x, "y": y - up * part / 6}
            device.send("Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": [point]})
            visitor.page.evaluate("ordc.idle()")
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return visitor.settle().page.evaluate("scrollY")

    price = handle(visitor, "Ten-minute, step 1: price")
    x, y = centre(price)
    assert swipe(x, y, up=y - visitor.page.evaluate(PIXEL_OF, [0, 1500])[1]) == 0
    expect(price).to_have_attribute("aria-valuenow", "1500")
    assert not visitor.scrolls_sideways()
    assert swipe(*visitor.page.evaluate(PIXEL_OF, [5, 3000]), up=100) > 0
