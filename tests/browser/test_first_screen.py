"""Compare's first screen: the areas, the help, controls that recede, the tour and the phone's chart."""

from playwright.sync_api import expect

from ordc.markets import RULE_SETS
from ordc.views.compare.tour import steps

MAIN_KEYS = ["voll", "miso_voll", "outage_rate", "flexiramp", "common_steps"]


def assert_all_in_view(visitor, keys=MAIN_KEYS):
    for selector in ("#overlay", "#similarity-index", *(f"[data-key={key}]" for key in keys)):
        expect(visitor.page.locator(selector)).to_be_in_viewport(ratio=1)


def main_keys(visitor):
    shown = visitor.page.locator("#main-controls > [data-key]:visible")
    return shown.evaluate_all("(all) => all.map((c) => c.dataset.key)")


def test_the_bars_are_the_areas_and_the_line_is_their_mean(visit):
    visitor = visit("/?markets=pjm,ercot")
    assert visitor.text(".areas").split() == ["ERCOT", "19.4", "PJM", "3.9", "mean", "11.7"]
    ercot, pjm = (bar.bounding_box() for bar in visitor.page.locator(".areas i").all())
    mean = visitor.page.get_by_text("mean 11.7").bounding_box()
    assert abs(pjm["width"] - ercot["width"] * 3.939 / 19.430) < 1
    assert abs(mean["x"] + mean["width"] / 2 - (ercot["x"] + (ercot["width"] + pjm["width"]) / 2)) < 1
    visitor.open(f"/?markets={','.join(RULE_SETS)}")
    assert f"{len(RULE_SETS) - 8} more in the table" in visitor.text(".areas")
    assert_all_in_view(visitor)


def test_help_opens_by_keyboard_and_screen_readers_always_have_it(visit):
    visitor = visit("/")
    expect(visitor.page.locator("#voll-help")).to_be_hidden()
    expect(visitor.control("voll")).to_have_accessible_description(
        "Value of lost load: what a MWh of blackout is taken to cost. Affects ERCOT's whole curve."
    )
    visitor.page.get_by_role("button", name="Help: ERCOT's VOLL").press("Enter")
    expect(visitor.page.locator("#voll-help")).to_be_visible()


def test_the_voll_controls_follow_the_set_of_rules(visit):
    visitor = visit("/").press("Today, at their own size")
    keys = ["ercot_2026_voll", "miso_2026_voll", *MAIN_KEYS[2:]]
    assert main_keys(visitor) == keys
    assert "own size" in visitor.text("#intro") and "ERCOT 2026" in visitor.text(".areas")
    assert_all_in_view(visitor, [*keys, "edit_market"])
    assert visitor.type("ercot_2026_voll", "9000").traces("overlay")["ERCOT 2026"]["y"][0] == 8950
    assert_all_in_view(visitor.press("ERCOT over time"), ["ercot_2013_voll", "outage_rate", "edit_market"])
    assert visitor.access_faults() == []


def test_a_control_with_no_effect_recedes_and_goes_last(visit):
    visitor = visit("/?markets=spp,caiso")
    assert main_keys(visitor) == ["flexiramp", "common_steps", "voll", "outage_rate"]
    assert "No effect here" in visitor.text("[data-key=voll].receded")
    assert visitor.access_faults() == []
    assert "voll=9000" in visitor.type("voll", "9000").page.url
    assert main_keys(visitor.press("Reset")) == MAIN_KEYS
    expect(visitor.page.locator("[data-key=voll].receded")).to_have_count(0)


def test_the_tour_runs_by_keyboard_on_one_screen(visit):
    visitor = visit("/")
    page = visitor.page
    page.get_by_role("link", name="Tour the paper's findings").focus()
    for step in steps():
        page.keyboard.press("Enter")
        assert visitor.settle().text(".finding") == step.sentence
        assert page.url == f"{visitor.url}/?{step.link.query()}"
        volls = ["ercot_2026_voll", "miso_2026_voll"] if step is steps()[-1] else MAIN_KEYS[:2]
        assert_all_in_view(visitor, [*volls, *MAIN_KEYS[2:]])
    assert visitor.access_faults() == []
    page.get_by_role("link", name="Back", exact=True).click()
    assert "different scenario" in visitor.settle().choose("flexiramp", True).text(".finding")
    page.get_by_role("link", name="Show this step").click()
    assert visitor.settle().press("Close the tour").page.url == f"{visitor.url}/"


def test_a_row_keeps_its_market_in_focus(visit):
    visitor = visit("/").press("Keep PJM in focus")
    assert visitor.page.url.endswith("?focus=pjm")
    expect(visitor.page.locator("tr[data-market=pjm] button")).to_have_attribute("aria-pressed", "true")
    assert visitor.press("Keep PJM in focus").page.url == f"{visitor.url}/"


def test_on_a_phone_the_chart_stays_in_view_and_the_slider_stays_under_the_finger(visit):
    visitor = visit(f"/?{steps()[0].link.query()}", width=390, height=700)
    page = visitor.page
    page.evaluate("document.documentElement.style.overflowAnchor = 'none'")  # as in Safari
    slider = page.locator("[data-key=outage_rate] .dash-slider-root")
    slider.evaluate("(slider) => slider.scrollIntoView({ block: 'end' })")
    before = slider.bounding_box()
    slider.get_by_role("slider").hover()
    page.mouse.down()
    page.mouse.move(0, before["y"] + 10, steps=8)
    assert "outage_rate=0&" in visitor.settle().page.url
    assert slider.bounding_box() == before
    expect(page.locator("#overlay")).to_be_in_viewport(ratio=1)
    page.mouse.up()
    assert "No effect while the outage rate is 0" in page.locator("#unit_mw-hint").text_content()
