"""A chart's focus, and its axes during a drag."""

import pytest

pytestmark = pytest.mark.slow

BRIGHT = """() => [...document.querySelectorAll("#overlay .scatterlayer .trace")]
    .filter((line) => getComputedStyle(line).opacity === "1").map((line) => line.dataset.of)"""
STILL = """() => [document.querySelector("#overlay .js-plotly-plot").layout.xaxis.range[1],
    document.querySelector("#overlay").getBoundingClientRect().top]"""
PIXEL = """([x, y]) => {
    const graph = document.querySelector("#overlay .js-plotly-plot");
    const [{ xaxis, yaxis }, box] = [graph._fullLayout, graph.getBoundingClientRect()];
    return [box.left + xaxis._offset + xaxis.c2p(x), box.top + yaxis._offset + yaxis.c2p(y)];
}"""


def test_pointing_needs_no_request_and_a_name_keeps_its_market_in_focus(visit):
    visitor = visit("/")
    page, requests = visitor.page, []
    page.on("request", lambda request: requests.append(request.url))
    page.mouse.move(*page.evaluate(PIXEL, [2.2, 850]))
    assert page.evaluate(BRIGHT) == ["pjm"]
    page.locator("#overlay [data-market=spp]").hover()
    assert page.evaluate(BRIGHT) == ["spp"]
    assert requests == []

    page.locator("#overlay [data-market=spp]").click()
    visitor.settle().page.mouse.move(0, 0)
    page.locator("#overlay [data-market=ercot]").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert visitor.settle().page.url.endswith("?focus=spp,miso")
    assert page.evaluate(BRIGHT) == ["miso", "spp"]
    assert page.evaluate("document.activeElement.dataset.market") == "miso"
    assert visitor.access_faults() == []
    page.locator("#overlay-frame .show-all").click()
    visitor.settle().page.mouse.move(0, 0)
    assert len(page.evaluate(BRIGHT)) == 7


def test_a_legend_sets_the_focus_in_an_embed_and_the_toolbar_is_clear_of_it(visit):
    visitor = visit("/embed/sensitivity", width=390)
    visitor.page.locator("[data-market=pjm]").click()
    assert visitor.settle().page.url.endswith("?focus=pjm")
    legend, toolbar = (visitor.page.locator(part).bounding_box() for part in (".legend", ".modebar"))
    assert toolbar["y"] >= legend["y"] + legend["height"] - 1
    assert visitor.access_faults() == []


def test_the_chart_holds_still_during_a_drag_and_fits_after_it(visit):
    visitor = visit("/")
    page = visitor.page
    before, title = page.evaluate(STILL), visitor.text("#overlay-frame .title")
    thumb = page.locator("[data-key=outage_rate] [role=slider]")
    thumb.hover()
    box = thumb.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 150, box["y"], steps=4)
    assert visitor.settle().text("#overlay-frame .title") != title
    assert page.evaluate(STILL) == before
    page.mouse.up()
    assert visitor.settle().page.evaluate(STILL)[0] > before[0]
    assert "zoom" not in page.url


def test_the_chart_holds_still_under_a_held_arrow_key(visit):
    visitor = visit("/")
    page = visitor.page
    before = page.evaluate(STILL)
    page.locator("[data-key=outage_rate] [role=slider]").focus()
    for _ in range(20):
        page.keyboard.down("ArrowRight")
    assert visitor.settle().page.evaluate(STILL) == before
    page.keyboard.up("ArrowRight")
    assert visitor.settle().page.evaluate(STILL)[0] > before[0]


def test_an_embedded_overlay_gives_the_index(visit):
    assert "Similarity index 3.965 M$/h" in visit("/embed").text("#embedded-index")


def test_the_focus_outlasts_a_change_of_rules(visit):
    visitor = visit("/?focus=pjm").press("Latest known rules")
    page = visitor.page
    page.mouse.move(0, 0)
    assert page.evaluate(BRIGHT) == ["pjm-2026"]
    page.locator("#overlay [data-market=pjm-2026][aria-pressed=true]").click()
    assert "focus" not in visitor.settle().page.url


def test_the_download_menu_drops_the_headline_and_a_reload_remembers(visit):
    visitor = visit("/").choose("headline", False)
    assert b"Scarcity premium at each level of reserve" in visitor.download("overlay", "svg")[1]
    visitor.page.reload()
    assert not visitor.settle().control("headline").is_checked()
    assert "3,100" not in visitor.text("#overlay-frame")
