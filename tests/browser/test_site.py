"""What every page shares, and the Sensitivity and Method pages."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

PATHS = [
    "",
    "sensitivity",
    "outcomes",
    "explain",
    "design",
    "errors",
    "dispatch",
    "backcast",
    "theory",
    "method",
    "embed",
]


@pytest.mark.parametrize("path", PATHS)
def test_a_page_is_accessible_and_fits_a_phone(visit, path):
    visitor = visit(f"/{path}")
    assert visitor.access_faults() == []
    visitor.page.set_viewport_size({"width": 390, "height": 844})
    assert visitor.settle().access_faults() == []
    assert not visitor.scrolls_sideways()


def test_the_scenario_follows_from_page_to_page(visit):
    visitor = visit("/")
    visitor.control("voll").fill("9000")  # and straight on, without Enter
    for name in ("Sensitivity", "Explain", "Design", "Dispatch", "Back cast", "Theory", "Method", "Compare"):
        with visitor.page.expect_navigation(
            url=lambda url, old=visitor.page.url: url.split("?")[0] != old.split("?")[0]
        ):
            visitor.page.get_by_label("Pages").get_by_text(name).click()
        assert "voll=9000" in visitor.settle().page.url
        assert visitor.page.title() == f"{name} · ORDC Explorer"
    assert visitor.text("#similarity-index") == "7.139"


def test_sensitivity_shows_four_panels_with_the_published_indices_and_sweeps(visit):
    visitor = visit("/sensitivity")
    assert re.findall(r"Index (\d\.\d+)", visitor.text("#sensitivity")) == [
        "3.965",
        "3.540",
        "3.983",
        "4.005",
    ]
    averages = (
        "document.querySelector('#sensitivity .js-plotly-plot').data.filter((t) => t.name == 'Average')"
    )
    assert [trace["line"]["width"] > 3 for trace in visitor.page.evaluate(averages)] == [True] * 4
    assert "Published 3.862; ours differs by −0.322" in visitor.text("#ranks")
    sweep = visitor.choose("sweep", "outage_rate").traces("sweep")["Similarity index"]
    assert sweep["y"][sweep["x"].index(2)] == pytest.approx(3.965, abs=0.001)
    assert "Published" not in visitor.type("voll", "9000").text("#ranks")
    assert "No case. Index 7.139" in visitor.text("#sensitivity")


def test_the_readings_are_dimmed_through_a_drag_and_drawn_after_it(visit):
    visitor = visit("/sensitivity")
    page, frame = visitor.page, visitor.page.locator("#readings-frame")
    assert "VOLL $5,000" in frame.inner_text()
    page.clock.install()
    page.locator('[data-key="voll"] [role=slider]').hover()
    box = page.locator('[data-key="voll"] [role=slider]').bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 60, box["y"] + 5, steps=3)
    page.wait_for_selector("body[data-state=ready] #readings-frame[aria-busy]")
    page.clock.run_for(1000)  # longer than the pause before slow work
    assert "VOLL $5,000" in frame.inner_text() and frame.get_attribute("aria-busy")
    page.mouse.up()
    page.wait_for_selector("#readings-frame:not([aria-busy])")
    assert "VOLL $5,000" not in frame.inner_text()
    page.evaluate("() => { ordc.set({ voll: 6100 }); return ordc.idle(); }")
    assert "VOLL $6,100" in frame.inner_text()


def test_method_shows_the_rules_for_the_scenario_and_the_published_table(visit):
    visitor = visit("/method?ten_minute_mw=2500")
    assert "$850 up to 2,500 MW; $300 up to 2,690 MW" in visitor.text("#tariffs")
    row = visitor.text("#indices tbody tr >> nth=1").split()[-7:]
    assert row == ["3.862", "3.540", "−0.322", "−8.3%", "3.784", "−0.078", "−2.0%"]
    assert "4.694" in visitor.text("#readings")


def test_table_view_link_and_citation(visit):
    visitor = visit("/?markets=pjm").press("Table")
    assert visitor.text("#overlay-table tbody tr >> nth=8").split() == ["2,000", "850.00", "850.00"]
    expect(visitor.press("Table").page.locator("#overlay-table")).to_be_hidden()
    visitor.page.get_by_text("Share", exact=True).click()
    assert visitor.press("Copy link").page.evaluate("navigator.clipboard.readText()") == visitor.page.url
    citation = visitor.press("Copy the citation").page.evaluate("navigator.clipboard.readText()")
    assert "Mehrtash, Hobbs and Ela (2023)" in citation and visitor.page.url in citation


def test_the_copied_iframe_shows_the_chart_in_another_page(visit):
    visitor = visit("/?voll=9000")
    visitor.page.get_by_text("Share", exact=True).click()
    code = visitor.press("Copy the iframe code").page.evaluate("navigator.clipboard.readText()")
    visitor.page.route("**/article", lambda route: route.fulfill(body=code, content_type="text/html"))
    visitor.page.route("**/favicon.ico", lambda route: route.fulfill(status=204))
    visitor.page.goto(f"{visitor.url}/article")
    frame = visitor.page.frame_locator("iframe")
    expect(frame.locator(".title")).to_contain_text("ERCOT's rules pay $8,106/MWh")
    expect(frame.locator(".annotation-text").first).to_have_text("ERCOT")
    expect(frame.get_by_text("Open in ORDC Explorer")).to_have_attribute("href", "/?voll=9000")


def test_the_camera_button_gives_a_sharp_picture(visit):
    visitor = visit("/")
    visitor.page.locator("#overlay").hover()
    with visitor.page.expect_download() as started:
        visitor.page.locator("#overlay .modebar-btn").first.click()
    with open(started.value.path(), "rb") as picture:
        width = int.from_bytes(picture.read(20)[16:])
    assert width == 3 * visitor.page.locator("#overlay").bounding_box()["width"]


def test_printing_keeps_the_chart_and_drops_the_buttons(visit):
    page = visit("/?miso_voll=4000").page
    text = PdfReader(io.BytesIO(page.pdf())).pages[0].extract_text()
    assert "/?miso_voll=4000" in text
    assert "rules pay" in text and "Reserve (GW)" in text
    assert "Download" not in text and "Sensitivity" not in text
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    pixels = np.asarray(Image.open(io.BytesIO(page.locator("#overlay").screenshot())).convert("RGB"))
    assert (pixels == (0xB7, 0x1F, 0x07)).all(axis=2).sum() > 300  # ERCOT's line


def test_a_finger_on_the_chart_scrolls_the_page_until_zoom_is_pressed(visit):
    visitor = visit("/", width=390, height=844, has_touch=True, is_mobile=True)
    device = visitor.page.context.new_cdp_session(visitor.page)

    def swipe_up():
        box = visitor.page.locator("#overlay").bounding_box()
        points = [[{"x": 150 + step, "y": box["y"] + 280 - 12 * step}] for step in range(8)]
        kinds = ["touchStart", *["touchMove"] * 7, "touchEnd"]
        for kind, touches in zip(kinds, [*points, []], strict=True):
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
        visitor.settle()

    swipe_up()
    assert visitor.page.evaluate("scrollY") > 0 and "zoom" not in visitor.page.url
    visitor.press("Zoom").page.evaluate("scrollTo(0, 200)")  # so that the pop-up does not cover the chart
    swipe_up()
    assert "zoom.overlay=" in visitor.page.url
