"""The Back cast page, against gunicorn with two workers."""

import csv
import io

from playwright.sync_api import expect

HISTORY = "time,RTOLCAP,PRC,load\n" + "".join(
    f"2022-07-01 12:{5 * n:02},{100 if n < 3 else 30000},100,60000\n" for n in range(12)
)


def upload(visitor, name, text):
    with visitor.page.expect_response("**/upload"):
        file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        visitor.page.locator("#upload-files").set_input_files(file)
    expect(visitor.page.locator("#upload-progress")).to_be_hidden()
    return visitor.settle()


def mean_adder(visitor):
    return visitor.page.locator("#backcast-results tbody td").first.inner_text()


def test_upload_change_download_and_privacy(visit):
    visitor = visit("/backcast")
    assert "simulated" in visitor.text("#backcast-frame .title")
    assert "NP6-792-ER" in visitor.text("#backcast-source")

    upload(visitor, "<b>july.csv", HISTORY)
    assert mean_adder(visitor) == "1,237.50"  # a quarter of the hour at 5,000 less 50
    assert visitor.text("#backcast-source b") == "<b>july.csv"
    assert max(visitor.traces("backcast")["PJM"]["y"]) == 1700
    assert mean_adder(visitor.type("actual_voll", "$9,050")) == "2,250.00"

    name, content = visitor.download("backcast", "csv")
    rows = list(csv.DictReader(io.StringIO(content.decode())))
    assert name.startswith("backcast-intervals") and rows[3]["time"] == "2022-07-01 12:15:00"
    assert [float(row["ercot-actual_adder"]) for row in rows] == [9000] * 3 + [0] * 9

    assert mean_adder(visitor.choose("column_online", "PRC")) == "9,000.00"
    visitor.page.reload()
    assert mean_adder(visitor.settle()) == "9,000.00"
    stranger = visit(visitor.page.url)
    assert "simulated" in stranger.text("#backcast-frame .title") and "july" not in stranger.text("body")

    address = visitor.page.url
    assert "has expired" in visitor.press("Delete it now").open(address).text("#toast")


def test_a_wrong_file_keeps_the_result_and_unknown_columns_can_be_picked(visit):
    visitor = upload(visit("/backcast"), "july.csv", HISTORY)
    upload(visitor, "new.csv", "SCEDTimestamp,SystemLambda,RTRDPA\n09/07/2026 12:20:19,34,0\n")
    assert "2025-12-05" in visitor.text("#upload-refusal") and mean_adder(visitor) == "1,237.50"

    upload(visitor, "own.csv", "spare,when\n10,2022-07-01 12:00\nx,2022-07-01 12:05\n")
    visitor.page.get_by_label("Column: Time", exact=True).select_option("when")
    visitor.settle()
    visitor.page.get_by_label("Column: Online reserve").select_option("spare")
    visitor.settle()
    visitor.press("Use these columns")
    expect(visitor.page.locator("#notices")).to_contain_text('own.csv, row 3: spare "x" is not a number')
    assert mean_adder(visitor) == "4,950.00"
    visitor.faults[:] = [fault for fault in visitor.faults if "status of 400" not in fault]
    assert visitor.access_faults() == []


def test_every_chart_on_a_phone(visit):
    visitor = visit("/backcast?participant_output_mw=100", width=390)
    times = visitor.press("Zoom to the tightest day").traces("backcast")["Online"]["x"]
    assert (times[0][:10], times[-1][:10]) == ("2022-08-04", "2022-08-05")
    for chart, series in (("duration", "MISO"), ("reserves", "SPP"), ("b-plus", "Only a higher offer cap")):
        assert max(visitor.choose("backcast_chart", chart).traces("backcast")[series]["y"]) > 0
        assert not visitor.scrolls_sideways()
    assert "Net ($)" in visitor.text("#backcast-money") and "1,375" in visitor.text("#backcast-grid")
