"""Editing, sharing, saving, reopening and importing a design in Chromium."""

import csv
import io
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from ordc import Scenario, compare
from ordc.designs import open_design


def box(visitor, label):
    return visitor.page.get_by_label(label, exact=True)


def enter(visitor, label, text):
    box(visitor, label).fill(text)
    box(visitor, label).press("Enter")
    return visitor.settle()


def peak(visitor, name):
    return visitor.traces("overlay")[name]["y"][0]


def save(visitor, folder):
    with visitor.page.expect_download() as started:
        visitor.page.get_by_role("button", name="Save file").click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def open_file(visitor, path):
    visitor.page.locator("[data-action=open]").set_input_files(path)
    expect(visitor.page.locator("#toast")).to_contain_text(Path(path).stem[:2], ignore_case=True)
    return visitor.settle()


def test_a_design_is_edited_shared_saved_and_reopened(visit, tmp_path):
    author = visit("/design?market=pjm")
    enter(author, "Price of step 1 of Ten-minute", "$2,000")
    assert peak(author, "PJM (edited)") == 1700 and "PJM" not in author.traces("overlay")
    author.press("Keep both")
    assert (peak(author, "My PJM"), peak(author, "PJM")) == (1700, 1700)
    widths = {name: trace["line"]["width"] for name, trace in author.traces("overlay").items()}
    assert widths["My PJM"] > widths["PJM"]
    enter(author, "Cap", "")
    assert peak(author, "My PJM") == 2850
    box(author, "Spinning counts toward").select_option("")
    assert peak(author.settle(), "My PJM") == 2000
    assert peak(author.press("Undo"), "My PJM") == 2850
    assert "largest jump is $1,700/MWh" in author.text("#scorecard")

    saved = save(author, tmp_path)
    assert saved.name == "my-pjm-design.toml"
    index = f"{compare(Scenario(designs=[open_design(saved)])).similarity_index:.3f}"
    assert author.text("#similarity-index") == index != "3.965"
    curve = author.traces("overlay")["My PJM"]

    assert "Ten-minute(steps:2000@3000,300@3190" in author.page.url
    colleague = visit(author.page.url.replace("/design", "/"))
    assert colleague.text("#similarity-index") == index

    open_file(colleague.open("/design"), saved)
    reopened = colleague.traces("overlay")["My PJM"]
    assert (reopened["x"], reopened["y"]) == (curve["x"], curve["y"])
    expect(box(colleague, "Price of step 1 of Ten-minute")).to_have_value("2,000")


def test_a_rising_price_is_refused_and_the_design_is_kept(visit):
    visitor = visit("/design").press("One step").press("Add a step to Reserve")
    address = visitor.page.url
    enter(visitor, "Price of step 2 of Reserve", "5000")
    assert "step 2 would pay $5,000, above the $1,000 of step 1" in visitor.text("#toast")
    expect(box(visitor, "Price of step 2 of Reserve")).to_have_attribute("aria-invalid", "true")

    visitor.page.locator("#pasted").fill("Reserve\tPrice\n500\t100\n900\t200")
    visitor.press("Import the pasted cells")
    assert "row 3 has $200 at 900 MW" in visitor.text("#toast")
    assert visitor.page.url == address

    visitor.page.locator("#pasted").fill("Reserve (GW)\tPrice\n0,5\t300\n0,9\t200")
    visitor.press("Import the pasted cells")
    assert visitor.traces("overlay")["Pasted curve"]["x"][:4] == [0, 0.5, 0.5, 0.9]
    assert "A comma was read as the decimal mark" in visitor.text("#origin")
    expect(box(visitor, "Price of step 2 of Reserve")).to_have_value("200")


def test_a_refused_cell_is_taken_once_another_edit_allows_it(visit):
    visitor = visit("/design").press("One step").press("Add a step to Reserve")
    enter(enter(visitor, "Price of step 2 of Reserve", "2000"), "Price of step 1 of Reserve", "3000")
    expect(visitor.page).to_have_url(re.compile(r"steps:3000@\d+,2000@"))
    expect(box(visitor, "Price of step 2 of Reserve")).to_have_value("2,000")


def test_tab_moves_from_cell_to_cell_while_the_chart_follows(visit):
    visitor = visit("/design?market=isone")
    box(visitor, "End of step 1 of Thirty-minute, MW").fill("4000")
    visitor.page.keyboard.press("Tab")
    visitor.page.keyboard.type("1234")
    visitor.settle().page.keyboard.press("Tab")
    assert peak(visitor.settle(), "ISO-NE (edited)") == 1234 + 1650
    expect(box(visitor, "End price of step 1 of Thirty-minute")).to_be_focused()


def test_awkward_names_show_as_typed(visit):
    visitor = visit("/design").press("A sloped curve")
    for name in ("<b>x</b>", "=1+1", "$5 $6"):
        enter(visitor, "Name", name)
        assert visitor.text("#scorecard tbody tr:first-child th") == name
        assert name in visitor.page.locator("#overlay text").all_text_contents()
        rows = csv.reader(io.StringIO(visitor.download("overlay", "csv")[1].decode("utf-8-sig")))
        assert list(rows)[-1][0] == ("'=1+1" if name == "=1+1" else name)
    visitor.page.reload()
    expect(box(visitor.settle(), "Name")).to_have_value("$5 $6")


def test_a_design_too_large_for_a_link_offers_its_file_and_survives_a_reload(visit, tmp_path):
    table = tmp_path / "fine.csv"
    table.write_text("reserve,price\n" + "".join(f"{2 * n},{6000 - n}\n" for n in range(1, 3001)))
    visitor = open_file(visit("/design"), table)
    assert "too large for a link" in visitor.text("#too-large")
    assert len(visitor.page.url) < 200
    visitor.page.reload()
    assert peak(visitor.settle(), "fine") == 5999
    assert open_design(save(visitor, tmp_path)).requirements == open_design(table).requirements


def test_one_market_is_taken_from_the_charts_own_download(visit, tmp_path):
    visitor = visit("/design")
    (tmp_path / "seven.csv").write_bytes(visitor.download("overlay", "csv")[1])
    visitor.page.locator("#pick").fill("nyiso")
    traces = open_file(visitor, tmp_path / "seven.csv").traces("overlay")
    assert (traces["seven"]["x"], traces["seven"]["y"]) == (traces["NYISO"]["x"], traces["NYISO"]["y"])


@pytest.mark.parametrize("width", [390, 1366])
def test_the_page_fits_and_is_accessible(visit, width):
    visitor = visit("/design?market=miso", width=width).press("Duplicate")
    assert not visitor.scrolls_sideways()
    assert visitor.access_faults() == []


def test_saving_with_a_refused_cell_says_which_value_the_file_has(visit, tmp_path):
    visitor = visit("/design").press("One step")
    box(visitor, "Price of step 1 of Reserve").fill("dear")
    assert open_design(save(visitor, tmp_path)).requirements[0].steps.peak == 1000
    expect(visitor.page.locator("#toast")).to_contain_text(
        "“dear” was refused for Price of step 1 of Reserve"
    )


def test_the_keyboards_focus_follows_a_requirement_that_moves(visit):
    visitor = visit("/design?market=isone")
    nesting = box(visitor, "Ten-minute counts toward")
    box(visitor, "Spinning counts toward").select_option("Thirty-minute")
    visitor.settle()
    nesting.focus()
    nesting.select_option("")
    expect(visitor.page.locator(".requirement").last).to_have_attribute("aria-label", "Ten-minute")
    expect(nesting).to_be_focused()


def test_a_question_about_a_file_comes_into_view_and_a_fleet_gets_a_link(visit):
    visitor = visit("/design")

    def open_file(text):
        file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": text.encode()}
        visitor.page.locator("[data-action=open]").set_input_files(file)

    open_file("name,capacity,cost\nOak,100,10\n")
    expect(visitor.page.locator("#toast").get_by_role("link", name="Go to Dispatch")).to_be_visible()
    open_file("reserve,price\n0,900\n500,0\n")
    expect(visitor.page.get_by_label("The rows are")).to_be_in_viewport()
    visitor.page.get_by_label("The rows are").select_option("starts")
    expect(visitor.page.locator("#toast")).to_contain_text("Added mine")
