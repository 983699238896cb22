"""Choosing the Back cast page's history: a site's real events, and the rows of an upload."""

import os

import pytest
from playwright.sync_api import expect

from benchmarks.server import gunicorn, running

CREDIT = "Grid <b>data</b>, CC BY 4.0"
ZONES = "time,Zone,reserve\n" + "".join(
    f"2022-07-01 12:{minute:02},{zone},{mw}\n"
    for minute in (0, 5, 10)
    for zone, mw in (("North", 100), ("South & <i>East", 30000))
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The address of a server with two events."""
    folder = tmp_path_factory.mktemp("events")
    for name, mw in (("Calm & mild", 30000), ("Storm", 100)):
        (folder / f"{name}.csv").write_text(f"time,reserve\n2022-07-01 12:00,{mw}\n2022-07-01 12:05,{mw}\n")
    (folder / "Storm.txt").write_text(CREDIT)
    environment = {**os.environ, "ORDC_EVENTS_DIR": str(folder), "ORDC_UPLOAD_DIR": str(folder / "uploads")}
    with running(gunicorn(), env=environment) as started:
        yield started.url


def go_to(visitor, name):
    with visitor.page.expect_navigation(
        wait_until="load", url=lambda url: ("/backcast" in url) == (name == "Back cast")
    ):
        visitor.page.locator("nav").get_by_text(name).click()
    return visitor.settle()


def pick_event(visitor, name):
    visitor.page.get_by_label("Event", exact=True).select_option(name)
    return visitor.settle()


def upload(visitor, text):
    with visitor.page.expect_response("**/upload"):
        file = {"name": "zones.csv", "mimeType": "text/csv", "buffer": text.encode()}
        visitor.page.locator("#upload-files").set_input_files(file)
    visitor.settle()
    visitor.faults[:] = [fault for fault in visitor.faults if "status of 400" not in fault]


def mean_adder(visitor):
    return visitor.page.locator("#backcast-results tbody td").first.inner_text()


def test_the_navigation_opens_the_first_event_until_the_visitor_chooses(visit, site):
    visitor = go_to(visit("/?voll=9000", url=site), "Back cast")
    assert "Calm & mild" in visitor.text("#backcast-frame .subtitle") and "voll=9000" in visitor.page.url

    assert mean_adder(pick_event(visitor, "Storm")) == "4,950.00"
    assert CREDIT in visitor.text("#backcast-source") and CREDIT in visitor.text("#backcast-frame .source")
    assert CREDIT.encode() in visitor.download("backcast", "csv")[1]
    assert visitor.access_faults() == []
    assert "Storm" in go_to(go_to(visitor, "Method"), "Back cast").text("#backcast-frame .subtitle")

    pick_event(visitor, "simulated")
    assert "simulated" in go_to(go_to(visitor, "Method"), "Back cast").text("#backcast-frame .title")


def test_links_and_embeds(visit, site):
    visitor = visit("/backcast", url=site, width=390)
    assert "simulated" in visitor.text("#backcast-frame .title") and not visitor.scrolls_sideways()
    assert 'The events are "Calm & mild", "Storm"' in visitor.open("/backcast?event=flood").text("#toast")
    assert CREDIT in visitor.open("/embed/backcast-time?event=Storm").text("figure .source")


def test_rows_are_chosen_after_one_upload_and_can_be_changed(visit, site):
    visitor, uploads = visit("/backcast?event=Storm", url=site), []
    visitor.page.on("request", lambda request: request.url.endswith("/upload") and uploads.append(request))
    expect(visitor.control("only_rows")).to_be_hidden()
    upload(visitor, ZONES)
    assert '"Zone"' in visitor.text("#history-question") and "--set" not in visitor.text("#history-question")
    assert visitor.access_faults() == []

    visitor.page.locator("#history-picker").get_by_label("Rows to price").select_option(
        label="South & <i>East"
    )
    assert mean_adder(visitor.press("Use these rows")) == "0.00"
    expect(visitor.page.locator("#history-picker")).to_be_hidden()
    assert mean_adder(visitor.choose("only_rows", "Zone=North")) == "4,950.00"
    assert "Zone=North" in visitor.text("#backcast-frame .subtitle")

    go_to(go_to(visitor, "Method"), "Back cast")
    assert mean_adder(visitor) == "4,950.00" and "event=" not in visitor.page.url and len(uploads) == 1
    assert mean_adder(pick_event(visitor, "Calm & mild")) == "0.00" and "only_rows" not in visitor.page.url
