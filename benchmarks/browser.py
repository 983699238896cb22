"""Compare in headless Chromium at 1366 by 768, against gunicorn on loopback.

Input to paint runs from a real key press on the outage rate's slider to the end of the frame in which
Plotly drew the answer: the median of 60 new rates, in turns with the floor (`floor.py`). The drag is 60
pointer moves in two seconds, with 0, 80 or 200 ms added to every request: the median of three, in turns.
A load is the bytes received, headers included, until the chart is drawn.
"""

import shutil
import statistics
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import Browser, CDPSession, Locator, Page, sync_playwright

from benchmarks.harness import Figure
from benchmarks.server import Server, gunicorn, running
from benchmarks.usual import EDITED
from ordc import compare
from ordc.views.link import Link

PRESSES = MOVES = 60
DELAY_MS, FAR_DELAY_MS = 80, 200
DRAGS = 3

_GRAPH = "document.querySelector('#overlay .js-plotly-plot')"
_TIME_NEXT_PAINT = f"""() => {{
    let pressed;
    addEventListener("keydown", (event) => (pressed = event.timeStamp), {{ once: true, capture: true }});
    window.painted = new Promise((resolve) => {_GRAPH}.once("plotly_afterplot", () =>
        requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - pressed) / 1000)))));
}}"""
# On the page's own clock: Playwright's mouse waits for each frame, so a slow page would get a longer drag.
_MOVE = f"""([x, y]) => new Promise((resolve) => {{
    const held = document.elementFromPoint(x, y);
    for (let move = 1; move <= {MOVES}; move++) setTimeout(() => {{
        const at = {{ clientX: x + 3 * move, clientY: y, pointerId: 1, buttons: 1, bubbles: true }};
        held.dispatchEvent(new PointerEvent("pointermove", at));
        if (move === {MOVES}) resolve();
    }}, (2000 * move) / {MOVES});
}})"""
_NOTE_DRAWN = f"""() => {{
    window.drawn = new Set();
    {_GRAPH}.on("plotly_afterplot", () => drawn.add({_GRAPH}.data[0].y[0]));
}}"""


@contextmanager
def _chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
        with playwright.chromium.launch(executable_path=path) as browser:
            yield browser


def _tab(browser: Browser) -> tuple[Page, CDPSession]:
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    page = context.new_page()
    return page, context.new_cdp_session(page)


def _open(page: Page, address: str) -> None:
    page.goto(address)
    page.wait_for_selector("#overlay .js-plotly-plot .trace", state="attached")
    _settle(page)


def _settle(page: Page) -> None:
    page.evaluate("ordc.idle()")
    page.wait_for_timeout(500)


def _thumb(page: Page, key: str) -> Locator:
    return page.locator(f"[data-key={key}] [role=slider]")


def _press(page: Page) -> float:
    page.evaluate(_TIME_NEXT_PAINT)
    page.keyboard.press("ArrowRight")
    seconds = page.evaluate("painted")
    page.wait_for_timeout(30)  # so that the other tab's turn has the machine to itself
    return seconds


def _paint(browser: Browser, server: Server, floor: Server, name: str, link: str = "") -> Figure:
    tabs = [(_tab(browser)[0], each) for each in (server, floor)]
    # The first pass makes the floor's figures. Its other unit size keeps it out of the real server's caches.
    for query in (f"?{link}&unit_mw=501", f"?{link}"):
        for page, each in tabs:
            _open(page, f"{each.url}/{query}")
            _thumb(page, "outage_rate").focus()
        turns = [[_press(page) for page, _ in tabs] for _ in range(PRESSES)]
    for page, _ in tabs:
        page.context.close()
    ours, least = map(statistics.median, zip(*turns, strict=True))
    return Figure.ratio(f"{name} / the floor", ours, least, at_most=1.15)


def _drag(browser: Browser, server: Server, delay_ms: int) -> tuple[int, float]:
    """The number of charts drawn, and how far the last one and the link are from the slider, in $/MWh."""
    page, session = _tab(browser)
    _open(page, server.url)
    session.send("Network.enable")
    network = {"offline": False, "latency": delay_ms, "downloadThroughput": -1, "uploadThroughput": -1}
    session.send("Network.emulateNetworkConditions", network)
    page.evaluate(_NOTE_DRAWN)
    thumb = _thumb(page, "voll")
    box = thumb.bounding_box()
    assert box is not None
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate(_MOVE, [x, y])
    page.mouse.up()
    _settle(page)
    scenario = Link.parse(page.url).scenario
    peak = page.evaluate(f"{_GRAPH}.data[0].y[0]")
    on_slider = float(thumb.get_attribute("aria-valuenow") or "nan")
    error = abs(scenario.voll - on_slider) + abs(peak - compare(scenario).curves["ercot"].peak)
    redraws = page.evaluate("drawn.size")
    page.context.close()
    return redraws, error


def _drags(browser: Browser, server: Server) -> list[Figure]:
    turns = [[_drag(browser, server, delay) for delay in (0, DELAY_MS, FAR_DELAY_MS)] for _ in range(DRAGS)]
    local, near, far = (statistics.median(count for count, _ in drags) for drags in zip(*turns, strict=True))
    error = max(error for turn in turns for _, error in turn)
    far_name = f"Redraws with {FAR_DELAY_MS} ms of delay / with none"
    return [
        Figure(f"Redraws in a {MOVES}-move drag with {DELAY_MS} ms of delay", near, "", at_least=15),
        Figure(far_name, far / local, at_least=0.8, detail=f"{far} / {local}"),
        Figure("How far a drag's last chart and link are from the slider", error, "$/MWh", at_most=0),
    ]


def _loads(browser: Browser, server: Server) -> list[Figure]:
    page, session = _tab(browser)
    sizes: list[float] = []

    def note(event: dict[str, Any]) -> None:
        sizes.append(event["encodedDataLength"] / 1e6)

    session.send("Network.enable")
    session.on("Network.loadingFinished", note)
    figures = []
    for name, limit in (("First load, compressed", 0.8), ("A later visit, with static files cached", None)):
        _open(page, server.url)
        fetched = f"{sum(size > 0 for size in sizes)} requests reach the server"
        figures.append(Figure(name, sum(sizes), "MB", at_most=limit, detail=fetched))
        page.goto("about:blank")
        sizes.clear()
    page.context.close()
    return figures


def measure() -> list[Figure]:
    with (
        running(gunicorn(workers=1)) as server,
        running(gunicorn("benchmarks.floor:server", workers=1)) as floor,
        _chromium() as browser,
    ):
        return [
            *_loads(browser, server),
            _paint(browser, server, floor, "Input to painted chart"),
            _paint(browser, server, floor, "The same with an edited market", EDITED),
            *_drags(browser, server),
        ]
