"""The Outcomes page, as a visitor uses it."""

import pandas as pd

from ordc.markets.load_shapes import load_shapes

IN_FIRST_SCREEN = """(selector) => [...document.querySelectorAll(selector)].filter(
    (part) => part.checkVisibility() && part.getBoundingClientRect().top < innerHeight
).length"""


def test_the_first_screen_is_small_and_a_proposal_is_set_against_today(visit):
    visitor = visit("/outcomes")
    assert [visitor.page.evaluate(IN_FIRST_SCREEN, part) for part in ("[data-key]", "figure")] == [4, 1]
    assert "only under ERCOT" in visitor.text("#outcomes-frame .title")
    assert "none of these rules" in visitor.type("reserve_margin", "20%").text("#outcomes-frame .title")
    visitor.type("reserve_margin", "15%").choose("status_quo", "pjm")
    visitor.page.reload()
    assert "+5,900" in visitor.settle().text("#outcome-changes")
    name, content = visitor.download("outcomes", "csv")
    assert "against-pjm" in name and b"cost_to_load_change" in content and b"no wind" in content


def test_a_load_and_a_fleet_of_ones_own(visit, tmp_path):
    mw = 20000 * load_shapes()["pjm"]
    table = pd.DataFrame({"time": pd.date_range("2022", periods=8760, freq="h", tz="UTC")})
    table.assign(**{"raw demand": 2 * mw, "cleaned demand": mw}).to_csv(tmp_path / "load.csv", index=False)
    table[:100].assign(load=1000).to_csv(tmp_path / "short.csv", index=False)
    (tmp_path / "fleet.csv").write_text(
        "name,capacity,EFORd\n" + "".join(f"U{n},600,5%\n" for n in range(40))
    )
    visitor = visit("/outcomes")

    def open_file(what, name):
        visitor.unfolded(visitor.page.locator(f"[data-action=open-{what}]")).set_input_files(tmp_path / name)
        return visitor.settle()

    assert "not in use yet" in open_file("load", "load.csv").text("#notices")
    visitor.page.get_by_label("Column: Load").select_option("cleaned demand")
    assert "peaking at 20 GW" in visitor.settle().text("#outcomes-frame .subtitle")
    assert "only 4 days" in open_file("load", "short.csv").text("#messages")
    assert "margin is 20%" in open_file("fleet", "fleet.csv").text("#fleet-margin")
    visitor.press("Try another").type("reserve_margin", "15%").page.reload()
    assert "peaking at 20.87 GW" in visitor.settle().text("#outcomes-frame .subtitle")
    assert "With 20% spare" in visitor.press("Back to your fleet's margin").text("#outcomes-frame .title")
    visitor.press("Drop this fleet").press("Drop this load")
    assert "40 GW peak load" in visitor.text("#outcomes-frame .subtitle") and "kept" not in visitor.page.url
