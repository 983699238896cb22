"""The Theory page in Chromium."""

import pytest

from ordc.views.theory.keys import TOPICS

RESULTS = "#theory-results"


def test_a_walk_through_every_topic(visit):
    visitor, titles = visit("/theory"), set()
    for name in list(TOPICS.values())[1:]:
        titles.add(visitor.text("#theory-frame .title"))
        assert 3 <= visitor.page.locator(".side [data-key]:visible").count() <= 6
        visitor.press(f"Next: {name}")
    assert len(titles | {visitor.text("#theory-frame .title")}) == len(TOPICS)
    assert "theory_topic=settlement" in visitor.page.url
    payments = visitor.traces("theory")
    assert payments["Real time only"]["x"][2] == pytest.approx(payments["Sold day-ahead as reserve"]["x"][2])


def test_the_zonal_example_its_presets_and_a_bad_value(visit):
    visitor = visit("/theory?theory_topic=zones")
    assert visitor.traces("theory")["Quantities held"]["y"] == pytest.approx(
        [2806.4, 5235.8, 2429.4], abs=0.05
    )
    assert "5,245" in visitor.text(RESULTS)
    visitor.type("zone_mw", "0").type("interface_mw", "-5")
    assert "interface_mw" in visitor.text("#interface_mw-refusal")
    assert visitor.traces("theory")["Quantities held"]["y"][1] == pytest.approx(6279, abs=0.5)
    visitor.press("Wide interface")
    assert visitor.control("interface_mw").input_value() == "600"
    assert visitor.control("zone_mw").input_value() == "68.85"


def test_zones_are_added_edited_and_kept_in_the_link(visit):
    visitor = visit("/theory?theory_topic=monte-carlo").press("Add a zone")
    cell = visitor.page.get_by_label("Zone 2: Minimum")
    for text in ("lots", "500"):
        cell.fill(text)
        cell.press("Enter")
        visitor.settle()
        if text == "lots":
            assert "Zone 2: Minimum (minimum_mw)" in visitor.text("#toast")
    reopened = visit(visitor.page.url)
    assert "Reserve in zone 2\t10,000.0\t0.0" in reopened.text(RESULTS)
    assert "Reserve in zone 2" not in reopened.press("Remove zone 2").text(RESULTS)


def test_own_errors_reach_compare_as_a_design(visit):
    visitor = visit("/theory")
    visitor.page.get_by_text("Your own forecast errors").click()
    picker = visitor.page.locator("#error-file input[type=file]")
    for name, content in (
        ("<b>x</b>.csv", b"Error (MW);Count\n-500;3\n1000;1\n"),
        ("bad.csv", b"error\n5\n?\n?\n"),
    ):
        picker.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
        visitor.settle()
    assert "bad.csv, row 3" in visitor.text("#toast")
    assert "x</b>.csv: 2 rows" in visitor.text("#error-file")
    assert "theory_errors" not in visitor.page.url
    visitor.page.get_by_role("button", name="Send to Compare").click()
    visitor.page.wait_for_selector("#overlay")
    drawn = visitor.settle().traces("overlay")["Basic theory curve"]
    assert list(zip(drawn["x"], drawn["y"], strict=True))[:4] == [(0, 8900), (2, 8900), (2, 2225), (3, 2225)]


def test_a_curve_is_sent_to_back_cast(visit):
    visitor = visit("/theory?theory_topic=actions")
    visitor.page.get_by_role("button", name="Send to Back cast").click()
    visitor.page.wait_for_url("**/backcast?*")
    assert "Emergency actions" in visitor.settle().text("main")


@pytest.mark.parametrize("topic", ["actions", "monte-carlo"])
def test_it_fits_a_phone_and_is_accessible(visit, topic):
    zone = "(sd_mw:200;voll:9000;reserve_mw:70;interface_mw:50)"
    visitor = visit(f"/theory?theory_topic={topic}&more_zones={zone}", width=390)
    assert not visitor.scrolls_sideways()
    assert visitor.access_faults() == []
