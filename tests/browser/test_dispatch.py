"""The Dispatch page in Chromium."""

from pathlib import Path

from playwright.sync_api import expect

SAMPLES = Path(__file__).parent.parent / "dispatch/samples"


def pick(visitor, action, name, text):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    visitor.page.locator(f"input[data-action={action}]").set_input_files(file)
    return visitor.settle()


def test_a_visitor_from_explain_moves_the_load_and_adds_zones(visit):
    visitor = visit("/explain?market=isone&at_mw=4000")
    visitor.page.get_by_role("link", name="See it clear in a dispatch").click()
    expect(visitor.page.locator("#energy-price")).to_have_text("$1,050")
    assert visitor.settle().type("at_mw", "1 GW").text("#energy-price") == "$2,600"
    assert visitor.traces("dispatch")["Ten-minute requirement"]["x"] == [1500] * 3
    assert "The shortage is physical" in visitor.text("#story")
    visitor.choose("reserve_zones", True)
    assert "3,100.00" in visitor.text("#dispatch-prices-section")
    assert "capacity of 50,000 MW" in visitor.type("at_mw", "60 GW").text("#at_mw-refusal")
    assert visitor.text("#energy-price") == "$2,600"


def test_a_named_case_is_saved_edited_and_opened_and_a_bad_one_changes_nothing(visit):
    visitor = visit("/dispatch").choose("case", "physical-shortage")
    assert "70.00\t70.00" in visitor.text("#dispatch-published-and-computed-section")
    visitor.page.get_by_text("Save or open a whole case").click()
    with visitor.page.expect_download() as started:
        visitor.press("Save the case")
    saved = Path(started.value.path()).read_text()
    pick(
        visitor,
        "open-case",
        "mine.toml",
        saved.replace("price = 50", "price = 500").replace('"B"', '"<b>B</b>"'),
    )
    expect(visitor.page.locator("#energy-price")).to_have_text("$520")
    assert "<b>B</b>" in visitor.text("#dispatch-units-section")
    pick(visitor, "open-case", "bad.toml", saved.replace("capacity_mw = 200", "capacity_mw = -200"))
    expect(visitor.page.locator("#toast")).to_contain_text('bad.toml: Unit "B": capacity_mw')
    visitor.page.reload()
    assert visitor.settle().text("#energy-price") == "$520"
    assert visitor.type("load_share", "40%").text("#energy-price") == "$20"


def test_a_fleet_and_a_histogram_of_ones_own(visit):
    visitor = visit("/dispatch?market=caiso&at_mw=3150&dispatch_chart=units")
    visitor.page.get_by_text("(flexiramp) from forecast errors").click()
    pick(visitor, "open-histogram", "errors.csv", "from,to,count\n-200,0,50\n0,200,40\n200,400,10\n")
    expect(visitor.page.locator("#energy-price")).to_have_text("$150")
    visitor.page.get_by_text("The fleet", exact=True).click()
    pick(visitor, "open-fleet", "ours.csv", (SAMPLES / "fleet.csv").read_text("utf-8"))
    expect(visitor.page.locator("#fleet-note")).to_contain_text("ours.csv: 3 units, 7,100 MW")
    assert "Río Verde" in visitor.text("#dispatch-units-section")
    assert "Nuclear" not in visitor.page.url
    _, data = visitor.choose("dispatch_chart", "units").download("dispatch", "csv")
    assert "Nuclear,System,2400,9.5,2400" in data.decode("utf-8-sig")
    assert "Unit 1" in visitor.press("Use the scenario's").text("#dispatch-units-section")


def test_the_check_against_the_curve_on_a_phone(visit):
    visitor = visit("/dispatch", width=390).press("Check the curve")
    assert "the farthest is $0 from the curve" in visitor.text("#dispatch-frame")
    assert not visitor.press("Nested zones").scrolls_sideways()
    visitor.page.evaluate(
        "document.querySelectorAll('.more details').forEach((group) => (group.open = true))"
    )
    assert visitor.access_faults() == []


def test_one_click_sizes_the_requirements_and_compare_stays_on_the_test_system(visit):
    visitor = visit("/dispatch?market=pjm")
    page = visitor.page
    page.get_by_text("The fleet", exact=True).click()
    page.locator("[data-action=example-fleet]").click()
    page.get_by_role("button", name="Size the requirements to this fleet").first.click()
    expect(page.get_by_role("cell", name="150% of the largest unit")).to_be_visible()
    expect(page.locator("#requirements-control")).to_have_value("fleet")
    page.get_by_role("link", name="Compare", exact=True).click()
    expect(page.get_by_text("No fleet is used here")).to_be_attached()
    expect(page.locator("input[name=requirements]")).to_have_count(2)
    expect(page.locator("input[name=requirements]").first).to_be_checked()


def test_a_visitor_picks_the_columns_of_a_fleet(visit):
    visitor = visit("/dispatch?market=pjm&at_mw=2000")
    visitor.page.get_by_text("The fleet", exact=True).click()
    pick(visitor, "open-fleet", "ours.csv", "Unit,Size,Fuel\nOak,5500,NG\nRidge,500,Wind\n")
    expect(visitor.page.locator("#fleet-question")).to_contain_text('no column is headed "capacity"')
    visitor.page.get_by_label("Column: Capacity").select_option("Size")
    expect(visitor.page.locator("#fleet-question")).to_contain_text("has no offers")
    assert visitor.settle().access_faults() == []
    visitor.page.get_by_label("Offers", exact=True).fill("NG=60; wind=0")
    visitor.page.keyboard.press("Enter")
    expect(visitor.page.locator("#energy-price")).to_have_text("$910")
    assert "Wind and solar with no availability" in visitor.text("#story")
