"""The Forecasts page in Chromium: from a history to a design, and on to Compare."""

import numpy as np
import pandas as pd
import pytest

TIMES = pd.date_range("2021-01-01", "2021-12-31 23:00", freq="h")
SUMMER_AFTERNOON = TIMES.month.isin([6, 7, 8]) & TIMES.hour.isin([19, 20, 21, 22])  # in UTC
ERRORS = np.where(SUMMER_AFTERNOON, 2000, 500) * (-1) ** np.arange(len(TIMES))


def test_a_history_becomes_a_design_with_24_curves(visit, tmp_path):
    columns = {"time": TIMES, "forecast": 40_000, "raw load": 0, "cleaned load": 40_000 + ERRORS}
    pd.DataFrame(columns).to_csv(tmp_path / "mine.csv", index=False)
    (tmp_path / "curve.csv").write_text("reserve_mw,price\n500,5000\n")
    visitor = visit("/errors?voll=9000")
    page, title = visitor.page, "#errors-frame .title"
    assert "Table 11" in visitor.text("#errors-frame .source")
    page.locator("input[type=file]").set_input_files(tmp_path / "mine.csv")
    assert "cleaned load" in visitor.settle().text("#forecasts-question")
    for label, value in ("Column: Actual", "cleaned load"), ("Time zone", "utc"):
        page.get_by_label(label, exact=True).select_option(value)
        visitor.settle()
    assert visitor.text(title).endswith("2,003 MW (summer, hours 15-18)")
    assert visitor.access_faults() == []

    page.locator("input[type=file]").set_input_files(tmp_path / "curve.csv")
    assert "Design" in visitor.settle().text("#toast")
    page.reload()
    assert "2,003 MW" in visitor.settle().text(title)
    assert b"summer,15-18,368,0" in visitor.download("errors", "csv")[1]

    visitor.press("Make a design")
    assert "/design" in page.url
    cell = visitor.unfolded(page.get_by_label("Standard deviation, winter, hours ending 15-18"))
    cell.fill("0")
    cell.press("Enter")
    visitor.settle().choose("ercot_2013_season", "winter")
    assert visitor.access_faults() == []
    shared = visit(page.url.replace("/design", "/"))
    line, band = (shared.traces("overlay")[f"My 24 curves{part}"] for part in ("", ": range of the 24"))
    assert np.interp([2.9, 3.1], line["x"], line["y"]) == pytest.approx([8950, 0])
    assert band["fill"] == "toself" and "winter, hours ending 15-18" in shared.text(
        "#overlay-frame .subtitle"
    )


def test_on_a_phone_the_panels_have_room_and_the_pages_names_share_a_line(visit):
    visitor = visit("/errors", 390, 800, has_touch=True, is_mobile=True)
    domains = visitor.page.evaluate(
        """() => {
            const { layout } = document.querySelector("#errors .js-plotly-plot");
            return ["", 2, 3, 4].map((number) => layout[`yaxis${number}`].domain);
        }"""
    )
    assert all(high - low > 0.1 for low, high in domains) and not visitor.scrolls_sideways()
    names = visitor.page.get_by_role("group", name="In depth").get_by_role("link").all()
    assert len({name.bounding_box()["y"] for name in names}) == 1
