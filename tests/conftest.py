"""Fixtures for every test: the command line, real ERCOT files, a real server and a real browser."""

import os
import shutil
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from benchmarks.server import gunicorn, running
from ordc import Scenario
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.rows import read_sources

ROOT = Path(__file__).parent.parent
AXE = ROOT / "node_modules/axe-core/axe.min.js"
FEATURES_OFF = (
    # Chromium's own address bar costs over a second of processor time for each visitor.
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "PreloadTopChromeWebUI"),
    *("InitialWebUI", "WebUIReloadButton"),
    # The flag replaces Playwright's own list, of which these bear on a page or on the network.
    *(
        "AvoidUnnecessaryBeforeUnloadCheckSync",
        "DestroyProfileOnBrowserClose",
        "PaintHolding",
        "HttpsUpgrades",
    ),
    *(
        "HttpsFirstBalancedModeAutoEnable",
        "ThirdPartyStoragePartitioning",
        "AvoidCorsURLLoaderRestartOnRedirect",
    ),
    *("MediaRouter", "OptimizationHints", "NetworkTimeServiceQuerying", "PreconnectToSearch", "AimEnabled"),
)
WAIT_SECONDS = 60
"""Every wait is for a condition. This only ends one that will never hold."""


def pytest_itemcollected(item):
    if "browser" in getattr(item, "fixturenames", ()):
        item.add_marker(pytest.mark.slow)


def unavailable(reason):
    """Skip a test that lacks a tool. In CI, which must have every tool, fail it."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@dataclass
class Run:
    code: int
    out: str
    err: str


@pytest.fixture
def ordc_command(capsys):
    """Runs `ordc ARGUMENTS...` in this process."""
    from ordc.cli import main

    def run(*arguments):
        code = 0
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture
def random_scenarios():
    """The one maker of random scenarios: `random_scenarios(count, seed, **fixed)` yields `count` of them.

    They include edge cases: zeros, requirements out of order, and a short axis. `fixed` sets keys in all.
    """

    def make(count, seed, **fixed):
        random = np.random.default_rng(seed)
        (readings,) = random.spawn(1)

        def up_to(high):
            return 0.0 if random.random() < 0.1 else round(random.uniform(0, high), 3)

        for _ in range(count):
            load = random.uniform(5_000, 90_000)
            values = {"load_mw": load, "capacity_mw": load + random.uniform(500, 16_000)}
            values |= {key: up_to(12_000) for key in ("voll", "miso_voll")}
            values |= {key: up_to(2_500) for key in ("caiso_bid_cap", "spp_flexiramp_price", "first_step_mw")}
            values |= {key: up_to(1_500) for key in ("regulation_mw", "replacement_mw", "flexiramp_mw")}
            for key in (
                "spinning_mw",
                "ten_minute_mw",
                "thirty_minute_mw",
                "operating_mw",
                "min_contingency_mw",
            ):
                values[key] = up_to(6_000)
            for key in ("flexiramp", "common_first_step", "common_steps", "step_sloped"):
                values[key] = bool(random.random() < 0.5)
            values |= {"outage_rate": up_to(0.25), "energy_cost": up_to(300), "ercot_shift": up_to(2)}
            values |= {"unit_mw": 1 + up_to(1_500), "forecast_error_mw": up_to(900) * random.integers(2)}
            values["ercot_horizon"] = random.choice(["blended", "hour"])
            values["step_edges_mw"] = random.uniform(1, 9_000, random.integers(1, 8)).round().tolist()
            values["requirements"] = readings.choice(["test", "own"])
            values["outage_model"] = readings.choice(["normal", "binomial"])
            for key in ("regulation_nested", "miso_short_term_nested"):
                values[key] = bool(readings.random() < 0.5)
            yield Scenario(**values | fixed)

    return make


@pytest.fixture
def history_of():
    """Reads a back cast's history from lines of CSV, the first being the header."""

    def read(*lines, **keys):
        return read_sources([("h.csv", "\n".join(lines).encode())], ReadingKeys(**keys))

    return read


@pytest.fixture
def store_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("ORDC_UPLOAD_DIR", str(tmp_path / "store"))
    return tmp_path / "store"


@pytest.fixture(scope="session")
def ercot_data():
    """A folder of files as ERCOT publishes them, which are not ours to ship."""
    folder = Path(os.environ.get("ORDC_ERCOT_DATA", ROOT.parent / "shared/data"))
    if not (folder / "uri_2021_interval_reserve.csv").exists():
        pytest.skip("ERCOT's own files are absent; ORDC_ERCOT_DATA names their folder")
    return folder


@pytest.fixture(scope="session")
def server_folder(tmp_path_factory):
    """Holds the server's `log` and its `uploads`."""
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="session")
def server(server_folder):
    """gunicorn with two workers, on a free loopback port."""
    if sys.platform == "win32":
        unavailable("gunicorn does not run on Windows")
    environment = {**os.environ, "ORDC_UPLOAD_DIR": str(server_folder / "uploads")}
    with (
        open(server_folder / "log", "wb") as log,
        running(gunicorn(), env=environment, stderr=log) as started,
    ):
        yield started


@pytest.fixture(scope="session")
def browser():
    from playwright import sync_api

    names = ("chromium", "chromium-browser", "google-chrome")
    with sync_api.sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, names)), playwright.chromium.executable_path)
        if not Path(path).exists():
            unavailable("Chromium is not installed; `playwright install chromium` fetches one")
        sync_api.expect.set_options(timeout=1000 * WAIT_SECONDS)
        chromium = playwright.chromium.launch(
            executable_path=path, args=[f"--disable-features={','.join(FEATURES_OFF)}"]
        )
        yield chromium
        chromium.close()


class Visitor:
    """One person's tab. Every step waits until the page has caught up. `page` is Playwright's."""

    def __init__(self, context, url):
        self.url, self.page, self.faults = url, context.new_page(), []
        self.page.add_init_script(path=ROOT / "tests/browser/settled.js")
        self.page.on("console", lambda line: line.type == "error" and self.faults.append(line.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._note_other_hosts)

    def _note_other_hosts(self, request):
        if not request.url.startswith((self.url, "blob:", "data:")):
            self.faults.append(f"A request to another host: {request.url}")

    def open(self, address="/"):
        self.page.goto(address if address.startswith("http") else self.url + address)
        return self.settle()

    def settle(self):
        """Waits until the page has nothing left to do, on the next page if it is leaving this one."""
        from playwright.sync_api import Error  # PyPSA's environment loads this file, and has no Playwright

        while True:
            self.page.wait_for_selector("body.started:not([data-state=leaving])")
            try:
                if self.page.evaluate("whenSettled()"):
                    return self
            except Error as error:
                if "context was destroyed" not in error.message:
                    raise

    def until(self, condition):
        """Waits for a condition in Python, such as on the requests that a route has held back."""
        deadline = time.monotonic() + WAIT_SECONDS
        while not condition():
            assert time.monotonic() < deadline, "The page never got there."
            self.page.wait_for_timeout(20)  # Playwright runs route handlers only during its own calls
        return self

    def control(self, key):
        return self.unfolded(self.page.locator(f'[data-control="{key}"]'))

    def unfolded(self, locator):
        """Opens the groups and menus that hold an element."""
        locator.evaluate_all(
            """(found) => {
                for (let part = found[0]; part; part = part.parentElement) {
                    if (part.matches("details")) part.open = true;
                }
            }"""
        )
        return locator

    def type(self, key, text):
        self.control(key).fill(text)
        self.control(key).press("Enter")
        return self.settle()

    def choose(self, key, value):
        """Sets a switch, a radio button or a list."""
        if isinstance(value, bool):
            self.control(key).set_checked(value)
        elif self.page.locator(f'select[data-control="{key}"]').count():
            self.control(key).select_option(value)
        else:
            self.unfolded(self.page.locator(f'[data-control="{key}"][value="{value}"]')).check()
        return self.settle()

    def press(self, name):
        shown = self.page.get_by_role("button", name=name, exact=True)
        if not shown.count():
            self.unfolded(self.page.get_by_role("button", name=name, exact=True, include_hidden=True))
        shown.first.click()
        return self.settle()

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def traces(self, slot):
        """The drawn series by name, each as Plotly holds it."""
        data = self.page.evaluate("(id) => document.querySelector(`#${id} .js-plotly-plot`).data", slot)
        return {trace["name"]: trace for trace in data}

    def download(self, slot, form, size="page", style="color"):
        """The name and content of a file from a chart's Download menu."""
        frame = self.page.locator(f"#{slot}-frame")
        if not frame.locator("select[name=size]").is_visible():
            frame.get_by_text("Download", exact=True).click()
        frame.locator("select[name=size]").select_option(size)
        frame.locator("select[name=style]").select_option(style)
        with self.page.expect_download() as started:
            frame.locator(f"[data-format={form}]").click()
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def access_faults(self):
        """What axe-core finds serious or critical."""
        if not AXE.exists():
            unavailable("axe-core is not installed; `npm install` fetches it")
        self.page.evaluate(AXE.read_text())
        found = self.page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
        grave = [fault for fault in found if fault["impact"] in ("serious", "critical")]
        return [(fault["id"], fault["nodes"][0]["html"][:200]) for fault in grave]

    def scrolls_sideways(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")


@pytest.fixture
def visit(browser, server, server_folder):
    """`visit("/explain?market=pjm")` opens a page as a new visitor.

    The test fails on any console error, request to another host, or traceback in the server's log.
    A test that provokes a console error clears `visitor.faults`.
    """
    contexts, visitors, logged = [], [], (server_folder / "log").stat().st_size

    def open_page(address="/", width=1366, height=768, url=server.url, **device):
        viewport = {"width": width, "height": height}
        contexts.append(
            browser.new_context(
                viewport=viewport, **device, permissions=["clipboard-read", "clipboard-write"]
            )
        )
        contexts[-1].set_default_timeout(1000 * WAIT_SECONDS)
        visitors.append(Visitor(contexts[-1], url))
        return visitors[-1].open(address)

    yield open_page
    faults = [fault for visitor in visitors for fault in visitor.faults]
    for context in contexts:
        context.close()
    log = (server_folder / "log").read_bytes()[logged:].decode()
    assert "Traceback" not in log, log
    assert faults == []
