"""The pages at 390 px, by touch."""

import pytest

from ordc.analysis.presets import LATEST

PHONE = {"width": 390, "height": 844, "has_touch": True, "is_mobile": True}
OWN_SIZE = f"/?requirements=own&markets={','.join(LATEST)}"
PIXEL = """([x, y]) => {
    const graph = document.querySelector("#overlay .js-plotly-plot");
    const [{ xaxis, yaxis }, box] = [graph._fullLayout, graph.getBoundingClientRect()];
    return [box.left + xaxis._offset + xaxis.c2p(x), box.top + yaxis._offset + yaxis.c2p(y)];
}"""
PANELS = """() => [...document.querySelectorAll(".nsewdrag")]
    .map((panel) => panel.getBoundingClientRect().toJSON())"""
SPLIT_WORDS = """() => [...document.querySelectorAll("tbody th")].flatMap(({ firstChild: text }) => {
    const [word, range] = [text.data?.match(/^\\w+/)?.[0], document.createRange()];
    if (!word) return [];
    range.setStart(text, 0);
    range.setEnd(text, word.length);
    return range.getClientRects().length > 1 ? [word] : [];
})"""


@pytest.mark.parametrize("zooming", [False, True])
def test_a_tap_leaves_the_prices_and_the_zoom_and_offers_the_curves_page(visit, zooming):
    visitor = visit("/?zoom.overlay=1,4,0,3000", **PHONE)
    page = (visitor.press("Zoom") if zooming else visitor).page
    page.locator("#overlay").scroll_into_view_if_needed()
    page.touchscreen.tap(*page.evaluate(PIXEL, [2.2, 850]))
    assert "PJM\n$850.00" in visitor.settle().text(".tip")
    assert page.locator(".tip").is_visible() and page.url.endswith("zoom.overlay=1,4,0,3000")
    page.get_by_role("link", name="Explain PJM").tap()
    page.wait_for_url("**/explain?*market=pjm*")


@pytest.mark.parametrize("address", ["/", OWN_SIZE])
def test_every_number_of_the_table_is_in_view_and_no_name_is_split(visit, address):
    page = visit(address, **PHONE).page
    assert page.locator("#numbers .scrolls").evaluate("(box) => box.scrollWidth <= box.clientWidth")
    assert page.evaluate(SPLIT_WORDS) == []


@pytest.mark.parametrize(
    ("slot", "key"), [("sensitivity", "outage_rate"), ("dispatch", "at_mw"), ("backcast", "peaker_cost")]
)
def test_the_chart_stays_in_view_above_a_slider(visit, slot, key):
    page = visit(f"/{slot}", **PHONE).page
    slider = page.locator(f"[data-key={key}] .dash-slider-root")
    slider.evaluate("(slider) => slider.scrollIntoView({ block: 'end' })")
    chart = page.locator(f"#{slot}").bounding_box()
    assert chart["y"] >= 0 and chart["y"] + chart["height"] < slider.bounding_box()["y"]


@pytest.mark.parametrize(("chart", "count"), [("sensitivity", 4), ("readings", 2)])
@pytest.mark.parametrize(("width", "height"), [(640, 560), (390, 400)])
def test_an_embeds_panels_stand_clear_of_each_other(visit, chart, count, width, height):
    panels = visit(f"/embed/{chart}", width=width, height=height).page.evaluate(PANELS)
    assert len(panels) == count and min(panel["height"] for panel in panels) >= 75
    for number, panel in enumerate(panels):
        for later in panels[number + 1 :]:
            assert later["left"] > panel["right"] or later["top"] > panel["bottom"] + 25  # room for a title
