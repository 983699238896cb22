"""Requests that fail, stall or are answered out of order, and heavy work that is cancelled or refused."""

import re

import pytest
from playwright.sync_api import expect

CALLBACKS = "**/_dash-update-component*"
THUMB = '[data-key="voll"] [role=slider]'


def redraw_in(route):
    """The redraw that a request asks for, or None for the callback that opens a page."""
    (given,) = route.request.post_data_json["inputs"]
    return given["value"] if given["id"] == "request" else None


def bad_gateway(route):
    route.fulfill(status=502, body="<h1>Bad gateway</h1>", content_type="text/html")


def drop(route):
    route.abort()


def assert_all_show(visitor, voll):
    """The slider, its box, the link and the chart."""
    page = visitor.settle().page
    assert float(page.locator(THUMB).get_attribute("aria-valuenow")) == voll
    assert visitor.control("voll").input_value() == f"{voll:,.0f}"
    assert re.findall(r"\bvoll=(\d+)", page.url) == [f"{voll:.0f}"]
    assert visitor.traces("overlay")["ERCOT"]["y"][0] == voll - 50


def hold_heavy_redraws(page):
    """Makes every redraw heavy, and returns the list in which the heavy requests wait."""
    held = []

    def answer(route):
        request = redraw_in(route)
        if not request or request.get("controls_only"):
            route.continue_()
        elif request.get("heavy"):
            held.append(route)
        else:
            route.fulfill(json={"response": {"answer": {"data": {"seq": request["seq"], "heavy": True}}}})

    page.route(CALLBACKS, answer)
    page.route("**/progress/*", lambda route: route.fulfill(json={"label": "Solving", "share": 0.4}))
    return held


@pytest.mark.parametrize(
    ("address", "faults"),
    [
        ("/", {r"style\.css": bad_gateway, "_dash-layout": drop, "async-slider": bad_gateway}),
        ("/", {r"ordc\.js": drop, "_dash-dependencies": bad_gateway, "_dash-update": bad_gateway}),
        ("/embed", {"async-graph": lambda route: None, "plotly-basic": bad_gateway}),  # the first stalls
    ],
)
def test_a_first_load_recovers_from_one_failed_request_after_another(visit, address, faults):
    visitor = visit("/embed")
    page, arriving, loads, waiting = visitor.page, [], [], list(faults.items())
    # A load counts once it has replaced the page before, whose late requests would use up its fault.
    page.on(
        "response", lambda response: response.request.is_navigation_request() and arriving.append(response)
    )
    page.on("framenavigated", lambda _: arriving and loads.append(arriving.pop()))

    def fail_once_in_each_load(route):
        if (
            waiting
            and len(faults) - len(waiting) < len(loads)
            and re.search(waiting[0][0], route.request.url)
        ):
            waiting.pop(0)[1](route)
        else:
            route.continue_()

    page.route(re.compile("|".join(faults)), fail_once_in_each_load)
    page.goto(f"{visitor.url}{address}?voll=9000", wait_until="commit")
    expect(page.locator("#connection")).to_have_text("Reconnecting…")
    for count in range(1, len(faults) + 1):
        visitor.until(lambda count=count: len(loads) > count)
    page.wait_for_function("() => history.state.reloads === 0")
    assert visitor.settle().traces("overlay")["ERCOT"]["y"][0] == 8950
    assert waiting == [] and len(loads) == len(faults) + 1
    expect(page.locator("#connection")).to_be_hidden()
    visitor.faults.clear()


def test_a_script_that_fails_after_the_first_answer_changes_no_setting(visit):
    visitor = visit("/embed")
    page, held = visitor.page, []
    page.route("**/async-graph*", lambda route: route.continue_() if held else held.append(route))
    page.goto(f"{visitor.url}/design?voll=9000", wait_until="commit")
    page.wait_for_selector("body.started [role=slider]", state="attached")
    with page.expect_event("framenavigated"):
        drop(held[0])
    page.wait_for_function("() => history.state?.reloads === 0")
    assert visitor.settle().page.url == f"{visitor.url}/design?voll=9000"
    visitor.faults.clear()


def test_reloads_end_and_the_visitor_can_try_again(visit):
    visitor = visit("/embed?voll=9000")
    page = visitor.page
    page.route("**/ordc-view.js*", bad_gateway)
    page.evaluate("ordc.rescue.remember({ reloads: 4 })")
    page.reload()
    expect(page.locator("#connection")).to_contain_text("could not be loaded")
    page.unroute("**/ordc-view.js*")
    page.get_by_role("button", name="Try again").click()
    assert visitor.settle().traces("overlay")["ERCOT"]["y"][0] == 8950
    visitor.faults.clear()


def test_an_edit_outlasts_an_outage_and_a_deploy(visit):
    visitor = visit("/?voll=6000")
    page = visitor.page
    page.clock.install()
    page.route(CALLBACKS, bad_gateway)
    visitor.control("voll").fill("7000")
    expect(page.locator("#toast")).to_contain_text("Reconnecting")
    page.clock.fast_forward(61_000)
    expect(page.locator("#toast")).to_contain_text("cannot be reached")
    page.unroute(CALLBACKS)
    assert_all_show(visitor.press("Try again"), 7000)

    page.route(CALLBACKS, lambda route: route.fulfill(status=400), times=1)  # the callback has changed
    with page.expect_navigation(url=lambda url: "voll=8000" in url):
        visitor.control("voll").fill("8000")
    assert_all_show(visitor, 8000)

    page.evaluate("document.querySelector('script[src*=\"ordc.js\"]').src += 'old'")  # so has a script
    page.route(CALLBACKS, drop, times=1)
    with page.expect_event("load"):
        visitor.control("flexiramp").click()
    assert "flexiramp=" in visitor.settle().page.url
    assert "flexiramp=" not in visitor.press("Undo").page.url
    assert_all_show(visitor.press("Undo"), 7000)
    assert_all_show(visitor.press("Undo"), 6000)
    visitor.faults.clear()


def test_a_drag_ends_on_the_slider_whatever_becomes_of_its_requests(visit):
    visitor = visit("/?voll=6000")
    page, held, go = visitor.page, [], lambda route: route.continue_()
    page.route(CALLBACKS, lambda route: held.append(route) if len(held) < 3 else go(route))
    for fates in (
        [(2, go), (1, go), (0, go)],
        [(1, go), (0, drop), (2, go)],
        [(2, bad_gateway), (0, go), (1, go)],
    ):
        held.clear()
        for count in (1, 2, 3):
            page.locator(THUMB).press("ArrowRight")
            visitor.until(lambda count=count: len(held) == count)
        voll = float(redraw_in(held[-1])["edits"]["voll"])
        for number, fate in fates:
            fate(held[number])
            held[number].request.response()  # waits for the request to be answered or to fail
            page.evaluate("new Promise(requestAnimationFrame)")
            assert float(page.locator(THUMB).get_attribute("aria-valuenow")) == voll > 6000
        assert_all_show(visitor, voll)
        assert_all_show(visitor.press("Undo"), 6000)
        expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    visitor.faults.clear()


def test_heavy_work_is_replaced_or_cancelled_and_never_resent(visit):
    visitor = visit("/?voll=6000", width=390, height=844)
    page, aborted = visitor.page, []
    page.clock.install()
    held = hold_heavy_redraws(page)
    page.on("requestfailed", lambda request: "x-ordc-job" in request.headers and aborted.append(request))
    visitor.control("voll").fill("7000")
    expect(page.locator("#jobs [role=status]:visible")).to_have_text("Solving")
    assert re.fullmatch("[0-9a-f]{32}", held[0].request.headers["x-ordc-job"])
    assert visitor.access_faults() == [] and not visitor.scrolls_sideways()
    visitor.control("voll").fill("8000")
    visitor.until(lambda: len(held) == 2 and len(aborted) == 1)
    assert_all_show(visitor.press("Cancel"), 6000)
    assert len(aborted) == 2

    def busy(route):
        route.fulfill(status=503, body="The server is busy.", content_type="text/plain")

    for count, (fate, words) in enumerate([(busy, "is busy"), (bad_gateway, "did not answer")], start=3):
        page.get_by_role("button", name="Try again").click()
        visitor.until(lambda count=count: len(held) == count)
        fate(held[-1])
        expect(page.locator("#toast")).to_contain_text(words)
        page.clock.run_for(6000)  # longer than any pause before a retry
        assert_all_show(visitor, 6000)
        assert len(held) == count
    page.get_by_role("button", name="Try again").click()
    visitor.until(lambda: len(held) == 5)
    held[-1].continue_()
    assert_all_show(visitor, 8000)

    page.locator(THUMB).hover()
    box = page.locator(THUMB).bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] - 60, box["y"] + 5, steps=6)
    page.wait_for_function("() => ordc.isHeavy()")
    page.clock.run_for(1000)
    assert len(held) == 5
    page.mouse.up()
    visitor.until(lambda: len(held) == 6)
    assert_all_show(visitor.press("Cancel"), 8000)

    page.reload()  # a heavy link, opened fresh
    visitor.press("Cancel")
    expect(visitor.control("voll")).to_have_value("8,000")
    page.unroute(CALLBACKS)
    assert_all_show(visitor.type("voll", "9000"), 9000)
    visitor.faults.clear()


def test_an_upload_and_a_download_show_progress_and_can_be_cancelled_or_tried_again(visit):
    visitor = visit("/backcast")
    page, held = visitor.page, []
    page.route("**/progress/*", lambda route: route.fulfill(json={"label": "Writing", "share": None}))
    page.route("**/export/*", lambda route: held.append(route))
    page.get_by_text("Download", exact=True).first.click()
    page.locator("[data-format=xlsx]").first.click()
    expect(page.locator("#jobs [role=status]:visible")).to_have_text("Writing")
    with page.expect_event("requestfailed", lambda request: "/export/" in request.url):
        visitor.press("Cancel")
    assert "Nothing was downloaded" in visitor.text("#toast") and len(held) == 1

    page.route("**/upload", lambda route: route.fulfill(status=503, json={"error": "It is busy."}), times=1)
    rows = b"time,online\n2022-07-01 12:00,4000\n2022-07-01 12:05,3000\n"
    page.locator("#upload-files").set_input_files({"name": "h.csv", "mimeType": "text/csv", "buffer": rows})
    expect(page.locator("#upload-refusal")).to_contain_text("It is busy.")
    with page.expect_request("**/upload") as sent:
        visitor.press("Try again")
    assert "x-ordc-job" in sent.value.headers
    expect(page.locator("#backcast-source")).to_contain_text("h.csv")
    visitor.faults.clear()


def test_the_pool_answers_a_heavy_link_that_is_sent_once(visit):
    visitor, jobs = visit("/?voll=9000"), []
    visitor.page.on("request", lambda request: "x-ordc-job" in request.headers and jobs.append(request))
    visitor.open(
        "/?voll=9000&outage_model=binomial&unit_mw=1&outage_rate=0.25&load_mw=90000&capacity_mw=140000"
    )
    assert visitor.traces("overlay")["ERCOT"]["y"][0] == 8950
    assert len(jobs) == 1
