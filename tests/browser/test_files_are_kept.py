"""A wrong file, a cancelled read or another choice loses none of the visitor's files and settings."""

import os

import pytest
from playwright.sync_api import expect

from benchmarks.server import gunicorn, running

FLEET = "Unit,Capacity,Fuel\nOak,5500,NG\nRidge,500,Wind\n"
HISTORY = "time,reserve\n2022-07-01 12:00,100\n2022-07-01 12:05,100\n"
UNNAMED = "spare,when\n10,2022-07-01 12:00\n20,2022-07-01 12:05\n"


def csv_file(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def open_fleet(visitor, name, text):
    visitor.unfolded(visitor.page.locator("input[data-action=open-fleet]")).set_input_files(
        csv_file(name, text)
    )
    return visitor.settle()


def set_offers(visitor, text):
    offers(visitor).fill(text)
    offers(visitor).press("Enter")
    return visitor.settle()


def offers(visitor):
    return visitor.page.get_by_label("Offers", exact=True)


def test_a_wrong_file_leaves_a_fleet_and_its_fuel_prices(visit):
    visitor = set_offers(
        open_fleet(visit("/dispatch?market=pjm&at_mw=2000"), "ours.csv", FLEET), "NG=60; wind=0"
    )
    before = visitor.page.url, offers(visitor).input_value()
    for name, text in (
        ("picture.csv", "\x89PNG\0"),
        ("history.csv", HISTORY),
        ("staff.csv", "Name,Age,Town\nAnn,31,Leeds\n"),
    ):
        open_fleet(visitor, name, text)
        expect(visitor.page.locator("#toast.error")).to_contain_text(name)
        assert (visitor.page.url, offers(visitor).input_value()) == before
        assert visitor.text("#energy-price") == "$910"
    assert "staff.csv" in visitor.press("Open it anyway").text("#fleet-question")
    assert set_offers(visitor.press("Undo"), "NG=70; wind=0").text("#energy-price") == "$920"


def test_an_exact_load_outlasts_a_change_of_the_fleets_settings(visit):
    visitor = set_offers(open_fleet(visit("/dispatch?market=pjm"), "ours.csv", FLEET), "NG=60; wind=0")
    assert visitor.type("dispatch_load_mw", "1,234").text("#energy-price") == "$60"
    assert set_offers(visitor, "NG=70; wind=0").text("#energy-price") == "$70"
    expect(visitor.control("dispatch_load_mw")).to_have_value("1,234")


@pytest.fixture(scope="module")
def site(server, tmp_path_factory):  # `server` skips where gunicorn does not run
    """The address of a server with an event, and its folder of uploads."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "Storm.csv").write_text(HISTORY.replace("100", "30000"))
    environment = {**os.environ, "ORDC_EVENTS_DIR": str(folder), "ORDC_UPLOAD_DIR": str(folder / "uploads")}
    with running(gunicorn(), env=environment) as started:
        yield started.url, folder / "uploads"


def upload(visitor, name, text):
    with visitor.page.expect_response("**/upload"):
        visitor.page.locator("#upload-files").set_input_files(csv_file(name, text))
    expect(visitor.page.locator("#upload-progress")).to_be_hidden()
    visitor.settle().faults[:] = [fault for fault in visitor.faults if "status of 400" not in fault]
    return visitor


def choose_columns(visitor):
    for label, header in (("Column: Time", "when"), ("Column: Online reserve", "spare")):
        visitor.page.locator("#history-picker").get_by_label(label, exact=True).select_option(header)
        visitor.settle()
    return visitor


def mean_adder(visitor):
    return visitor.page.locator("#backcast-results tbody td").first.inner_text()


def test_delete_takes_all_of_the_tabs_uploads_and_no_others(visit, site):
    url, folder = site
    other = upload(visit("/backcast", url=url), "other.csv", HISTORY)
    others = set(folder.iterdir())
    visitor = upload(upload(visit("/backcast", url=url), "a.csv", HISTORY), "unanswered.csv", UNNAMED)
    visitor.page.reload()
    upload(visitor.settle(), "b.csv", HISTORY)
    assert len(set(folder.iterdir()) - others) == 3
    assert "deleted" in visitor.press("Delete it now").text("#toast")
    assert set(folder.iterdir()) == others and other.text("#backcast-source b") == "other.csv"
    expect(visitor.page.locator("#upload-aside")).to_be_hidden()


def test_an_upload_is_still_at_hand_after_an_event_is_picked(visit, site):
    url, folder = site
    visitor = choose_columns(upload(visit("/backcast", url=url), "own.csv", UNNAMED)).press(
        "Use these columns"
    )
    stored = len(list(folder.iterdir()))

    def pick_event():
        visitor.page.get_by_label("Event", exact=True).select_option("Storm")
        assert mean_adder(visitor.settle()) == "0.00" and "kept" not in visitor.page.url

    pick_event()
    visitor.page.reload()
    assert "own.csv" in visitor.settle().text("#upload-aside") and visitor.access_faults() == []
    assert mean_adder(visitor.press("Show it again")) == "4,950.00"
    visitor.open(visitor.page.url.replace("/backcast", "/")).press("Reset")
    assert mean_adder(visitor.open(visitor.page.url.replace("/?", "/backcast?"))) == "4,950.00"
    pick_event()
    assert "event=Storm" in visitor.press("Delete it now").page.url
    assert len(list(folder.iterdir())) == stored - 1


def test_the_refusal_of_a_dropped_file_is_in_view_until_the_next_success(visit):
    visitor = visit("/backcast", height=500)
    page, refusal = visitor.page, visitor.page.locator("#upload-refusal")
    page.locator("#controls").evaluate("(column) => (column.scrollTop = column.scrollHeight)")
    expect(page.locator("#uploader")).not_to_be_in_viewport()
    files = page.evaluate_handle(
        """() => {
            const dropped = new DataTransfer();
            dropped.items.add(new File(["\\0"], "picture.csv"));
            return dropped;
        }"""
    )
    page.dispatch_event("#backcast-frame", "drop", {"dataTransfer": files})
    expect(refusal).to_contain_text("picture.csv")
    expect(refusal).to_be_in_viewport(ratio=0.99)
    page.set_viewport_size({"width": 1200, "height": 500})
    assert "picture.csv" in visitor.settle().text("#upload-refusal")
    assert visitor.choose("backcast_chart", "duration").text("#upload-refusal") == ""
    visitor.faults[:] = [fault for fault in visitor.faults if "status of 400" not in fault]


def test_cancel_after_choosing_columns_leaves_the_picker_as_it_was(visit):
    visitor = choose_columns(upload(visit("/backcast"), "own.csv", UNNAMED))
    page, held = visitor.page, []

    def hold_heavy(route):
        return held.append(route) if "x-ordc-job" in route.request.headers else route.continue_()

    page.route("**/_dash-update-component", hold_heavy)
    page.get_by_role("button", name="Use these columns").click()
    visitor.until(lambda: held).press("Cancel")
    picker = page.locator("#history-picker")
    expect(picker.get_by_label("Column: Time", exact=True)).to_have_value("when")
    expect(picker.get_by_label("Column: Online reserve")).to_have_value("spare")
    page.unroute("**/_dash-update-component")
    assert mean_adder(visitor.press("Use these columns")) == "4,950.00"
