"""Printed figures, read back as SVG, PDF and pixels."""

import gc
import io
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from ordc import InputError, export
from ordc.markets import RULE_SETS
from ordc.plotting.model import Axis, Chart, Details, Panel, ReferenceLine, Series
from ordc.views import catalog
from ordc.views.link import Link

pytestmark = pytest.mark.slow

RED, BLUE, GREEN = "#ff0000", "#0000ff", "#00aa00"
FEBRUARY_15 = 1_613_347_200_000  # 2021, at midnight
HOUR = 3_600_000
UNIT = Axis("Unit", range=(0, 10))


def chart_of(*panels, title="Title", notes=()):
    return Chart(title, "Subtitle", "Source: test.", panels, lambda: Details([], notes), "stem")


def gallery():
    """Every kind of axis, series and guide."""
    hours = FEBRUARY_15 + HOUR * np.arange(72.0)
    wave = np.where(np.arange(72) == 30, np.nan, 50 + 40 * np.sin(np.arange(72) / 5))
    kinds = ["First category", "A second category with a long name", "Third"]
    return chart_of(
        Panel(Axis("Time", "time"), Axis("MW"), [Series("Wave", hours, wave, BLUE)], "Over time"),
        Panel(
            Axis("Total ($)"),
            Axis("", "category", categories=kinds),
            [
                Series("Energy", [3, -2, 5], [0, 1, 2], BLUE, "bar"),
                Series("Scarcity", [4, -3, 9], [0, 1, 2], RED, "bar", base=[3, -2, 5]),
            ],
            "Lying bars",
        ),
        Panel(
            Axis("Hours", "log"),
            Axis("Price", "log"),
            [
                Series("Area", [1, 10, 1000], [900, 40, 0], GREEN, "area"),
                Series("Dots", [2, 30], [500, 90], RED, "points"),
            ],
            "Logarithms",
            [
                ReferenceLine("x", 800, "Upright guide"),
                ReferenceLine("y", 300, "Level guide"),
                ReferenceLine("x", 700, "Another"),
            ],
        ),
        Panel(
            Axis("", "category", categories=[f"Unit number {n}" for n in range(40)]),
            Axis("MW"),
            [Series("Output", range(40), range(40), BLUE, "bar", colors=[RED, BLUE] * 20)],
            "Upright bars",
        ),
    )


def overlay(query=""):
    return catalog.build("overlay", Link.parse(query))


def texts(chart, *choices):
    root = ElementTree.fromstring(export.render(chart, "svg", *choices))
    return [node.text for node in root.findall(".//{*}text")]


def pixels(chart, *choices):
    return np.asarray(Image.open(io.BytesIO(export.render(chart, "png", *choices))).convert("RGB"))


def extent(image, rgb):
    """Left, right, top and bottom of the longest row and column of one colour."""
    found = (image == rgb).all(axis=2)
    across = np.flatnonzero(found[found.sum(axis=1).argmax()])
    down = np.flatnonzero(found[:, found.sum(axis=0).argmax()])
    return across[0], across[-1], down[0], down[-1]


@pytest.mark.parametrize(("size", "inches"), [("column", 3.5), ("page", 6.5), ("slide", 10)])
def test_a_png_is_300_dpi_at_its_sizes_width(size, inches):
    image = Image.open(io.BytesIO(export.render(overlay(), "png", size)))
    assert image.width == 300 * inches
    assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)


def test_a_pdf_stands_alone_in_real_text():
    (page,) = PdfReader(io.BytesIO(export.render(overlay("voll=9000"), "pdf", "slide"))).pages
    text = " ".join(page.extract_text().split())
    for words in ("rules pay", "($/MWh)", "Reserve (GW)", "VOLL $9,000/MWh", "Mehrtash", "NYISO"):
        assert words in text
    assert re.search(r"index \d\.\d{3} M\$/h", text)
    assert (page.mediabox.width, page.mediabox.height) == (720, 405)
    assert {font["/Subtype"] for font in page["/Resources"]["/Font"].values()} == {"/Type0"}


@pytest.mark.parametrize("name", ["$5 $6", "<b>x</b>", "=1+1", r"$\frac{$", "_x", "日本"])
def test_a_name_is_shown_as_typed(name):
    line = Series(name, [0, 10], [5, 5], RED)
    for legend in (False, True):
        assert texts(chart_of(Panel(UNIT, UNIT, [line], legend=legend), title=name)).count(name) == 2


def test_control_characters_do_not_break_an_svg():
    assert "a b" in texts(chart_of(Panel(UNIT, UNIT, []), title="a\x00\x1b\ud800b"))


def test_every_kind_of_axis_series_and_guide_is_drawn():
    shown = texts(gallery())
    for words in ("Wave", "Energy", "Dots", "Area", "Third", "Upright guide", "Level guide", "Lying bars"):
        assert words in shown
    assert {"Feb 15", "2021", "−2", "100", "1,000", "Unit number 0"} <= set(shown)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("hours", "ticks"),
    [(0.01, {"00:00:10"}), (20, {"12:00", "Feb 15, 2021"}), (8760, {"Jul", "2021"}), (87600, {"2026"})],
)
def test_time_is_labelled_to_suit_its_span(hours, ticks):
    line = Series("", [FEBRUARY_15, FEBRUARY_15 + hours * HOUR], [1, 2], RED)
    assert ticks <= set(texts(chart_of(Panel(Axis("Time", "time"), UNIT, [line]))))


def test_stacked_bars_are_to_scale():
    bars = [Series("", [2], [0], RED, "bar"), Series("", [8], [0], BLUE, "bar", base=[2])]
    image = pixels(chart_of(Panel(UNIT, Axis("", "category", categories=["One"]), bars)), "column")
    (red_left, red_right, *_), (blue_left, blue_right, *_) = (
        extent(image, rgb) for rgb in ((255, 0, 0), (0, 0, 255))
    )
    assert blue_left - red_right == pytest.approx(1, abs=2)
    assert (blue_right - blue_left) / (red_right - red_left) == pytest.approx(3, rel=0.03)


def test_a_logarithmic_axis_gives_each_decade_the_same_height():
    bars = [Series("", [5], [10], RED, "bar", base=[1]), Series("", [5], [1000], BLUE, "bar", base=[10])]
    image = pixels(chart_of(Panel(UNIT, Axis("Price", "log", (0.5, 2000)), bars)), "column")
    red, blue = (extent(image, rgb) for rgb in ((255, 0, 0), (0, 0, 255)))
    assert (blue[3] - blue[2]) / (red[3] - red[2]) == pytest.approx(2, rel=0.03)


def test_the_figure_has_the_visitors_markets_scale_and_zoom():
    shown = set(texts(overlay("markets=spp,pjm&zoom.overlay=2.5,3.5,200,1200")))
    assert {"SPP", "PJM", "2.5", "3.5", "200", "1,200"} <= shown
    assert not {"ERCOT", "0", "10"} & shown
    assert {"1", "10", "100", "1,000"} <= set(texts(overlay("log_price=true")))


@pytest.mark.parametrize("zoom", ["3,3.00000001,0,1e-8", "-9e13,9e13,-9e13,9e13", "50,60,-9,-8"])
def test_any_zoom_that_a_link_accepts_is_drawn(zoom):
    for log in ("true", "false"):
        assert "Reserve (GW)" in texts(overlay(f"log_price={log}&zoom.overlay={zoom}"), "column")


def test_grey_has_no_colour_and_a_dash_for_each_market():
    image = pixels(gallery(), "column", "grey")
    assert (image == image[:, :, :1]).all()
    svg = export.render(overlay(), "svg", "page", "grey").decode()
    assert (
        len(set(re.findall(r"stroke-dasharray: ([\d.,]+)", svg))) == 7
    )  # six markets' and the marked reserve's
    assert export.render(gallery(), "svg", "page", "grey").count(b"<pattern") >= 2


@pytest.mark.parametrize("size", export.SIZES)
def test_nothing_is_clipped_with_every_rule_set_and_long_text(size):
    chart = overlay("markets=" + ",".join(RULE_SETS))
    chart = replace(chart, title="Wide WWW " * 12, source=f"Source: https://{'w' * 300}.example")
    image = pixels(chart, size)
    assert all((edge == 255).all() for edge in (image[:8], image[-8:], image[:, :8], image[:, -8:]))
    shown = texts(chart, size)
    assert {series.name for series in chart.panels[0].series if series.weight != "faint"} <= set(shown)
    assert (
        "".join(shown)
        .replace(" ", "")
        .endswith("".join([*chart.details().notes, chart.source]).replace(" ", ""))
    )


def test_panels_on_one_x_axis_stand_one_above_the_other():
    panels = [Panel(Axis("Shared"), UNIT, [Series("", [5], [9], color, "bar")]) for color in (RED, BLUE)]
    chart = replace(chart_of(*panels), stacked=True)
    image = pixels(chart)
    red, blue = (extent(image, rgb) for rgb in ((255, 0, 0), (0, 0, 255)))
    assert red[:2] == blue[:2]
    assert red[3] < blue[2]
    assert texts(chart).count("Shared") == 1


def test_the_pixels_of_a_png_are_freed_at_once():
    export.render(overlay(), "png", "column")
    assert not [thing for thing in gc.get_objects() if type(thing).__name__ == "RendererAgg"]


def test_a_figure_past_the_height_limit_is_refused():
    with pytest.raises(InputError, match="limit is 30"):
        export.render(chart_of(Panel(UNIT, UNIT, []), notes=["A note."] * 400), "png")


def test_threads_and_the_users_matplotlib_settings_do_not_change_a_file():
    charts = [overlay("markets=pjm"), overlay("markets=spp")]
    alone = [export.render(chart, "svg") for chart in charts]
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight"}), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda chart: export.render(chart, "svg"), charts * 2)) == alone * 2
        assert matplotlib.rcParams["text.usetex"]


def test_matplotlib_is_loaded_only_for_a_figure():
    code = "import sys, ordc.export, callbacks.http.downloads; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
