"""The Back cast page's dates, periods and caveats, its status quo and its battery."""

from pathlib import Path

FEED = Path(__file__).parents[1] / "backcast" / "feeds" / "feed-pjm-two-short-hours.csv"
STORM = "time,reserve,rtordpa\n2022-11-30 23:00,100,600\n2022-12-01 00:00,30000,0\n"


def test_periods_dates_and_the_mark_of_an_assumed_lambda(visit):
    visitor = visit("/backcast?from_date=2022-08-02&to_date=2022-08-03&backcast_chart=periods")
    assert "576 intervals" in visitor.text("#backcast-frame") and "48.0" in visitor.text("#backcast-periods")
    assert "is after the last day" in visitor.type("from_date", "2022-08-09").text("#from_date-refusal")
    visitor.type("from_date", "2022-08-02")
    assert "No interval is left" in visitor.type("skip_months", "2022-08").text("#skip_months-refusal")
    visitor.type("skip_months", "")

    file = {"name": "storm.csv", "mimeType": "text/csv", "buffer": STORM.encode()}
    visitor.page.locator("#upload-files").set_input_files(file)  # which clears the dates
    visitor.page.locator("#backcast-periods").get_by_text("2022-12 (part)").first.wait_for()
    assert "(lambda assumed: too high)" in visitor.settle().text("#backcast-results tbody tr:first-child")
    assert "probably too high" in visitor.text("#backcast-frame")
    assert "2022 (part)" in visitor.choose("backcast_period", "year").text("#backcast-periods")
    assert b"2022,true,2,reliability_adder," in visitor.download("backcast", "csv")[1]


def test_markets_the_status_quo_and_a_battery_on_a_feed(visit):
    visitor = visit("/backcast?participant_output_mw=1")
    assert visitor.page.locator("#backcast-ercot").is_visible()
    visitor.page.locator("#upload-files").set_input_files(FEED)
    visitor.page.locator("#backcast-results").get_by_text("PJM, rules of the day").wait_for()
    assert visitor.settle().page.locator("#backcast-results caption").count() == 2
    assert visitor.page.locator("#backcast-ercot").is_hidden()
    assert visitor.page.get_by_text("2013 proposal (B+)", exact=True).is_hidden()
    assert visitor.text("#backcast-money tbody tr:first-child td:last-child") == "2,550"

    visitor.page.locator("#market-list").get_by_label("SPP", exact=True).uncheck()
    differences = visitor.settle().choose("status_quo", "pjm-actual").text("#backcast-differences")
    assert "MISO (another method)\t−637.50" in differences and "SPP" not in differences
    results = visitor.type("battery_hours", "4").text("#backcast-results")
    assert "Added battery margin" in results and "perfect foresight, energy only" in results
    assert visitor.access_faults() == []
