"""Each format, from a chart's Download menu in Chromium."""

import csv
import io
from xml.etree import ElementTree

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from ordc import Curve, Market, Requirement
from ordc.views.link import Link


def svg_texts(content):
    return [node.text for node in ElementTree.fromstring(content).findall(".//{*}text")]


def test_every_format_holds_what_the_visitor_set(visit):
    visitor = visit("/?markets=ercot,pjm").type("voll", "9,000")
    index = visitor.text("#similarity-index")

    name, content = visitor.download("overlay", "png", "column", "grey")
    image = Image.open(io.BytesIO(content))
    assert name == "premiums_ercot-pjm_voll-9000_column_grey.png"
    assert (image.width, round(image.info["dpi"][0])) == (1050, 300)
    assert image.convert("RGB").convert("HSV").getextrema()[1:] == ((0, 0), (0, 255))

    shown = svg_texts(visitor.download("overlay", "svg")[1])
    assert {"ERCOT", "PJM", "8,000", "Reserve (GW)"} <= set(shown)
    assert "MISO" not in shown

    (page,) = PdfReader(io.BytesIO(visitor.download("overlay", "pdf", "slide")[1])).pages
    text = " ".join(page.extract_text().split())
    assert f"index {index} M$/h" in text
    assert "Differs from the base case: VOLL $9,000/MWh" in text

    rows = list(csv.reader(io.StringIO(visitor.download("overlay", "csv")[1].decode())))
    assert rows[:2] == [["market", "reserve_mw", "premium"], ["ercot", "0", "8950"]]

    book = openpyxl.load_workbook(io.BytesIO(visitor.download("overlay", "xlsx")[1]))
    assert book.sheetnames == ["Breakpoints", "Grid", "Results", "Assumptions", "Sources", "About"]
    results = {row[0]: row[2] for row in book["Results"].values}
    assert results["similarity_index"] == pytest.approx(float(index), abs=0.0005)
    assert book["Breakpoints"]["C2"].value == 8950


def test_a_figure_has_the_zoom_that_the_visitor_dragged(visit):
    visitor = visit("/")
    box, mouse = visitor.page.locator("#overlay .nsewdrag").bounding_box(), visitor.page.mouse
    mouse.move(box["x"] + 0.245 * box["width"], box["y"] + 0.5 * box["height"])
    mouse.down()
    mouse.move(box["x"] + 0.555 * box["width"], box["y"] + 0.9 * box["height"], steps=5)
    mouse.up()
    shown = set(svg_texts(visitor.settle().download("overlay", "svg")[1]))
    assert {"2.5", "5.5", "1,000"} <= shown
    assert not {"0", "10", "5,000"} & shown


def test_a_design_downloads_under_its_own_name(visit):
    design = Market("mine", "$5 <b>$6</b>", [Requirement("=1+1", Curve.from_steps([(4000, 500)]))])
    visitor = visit(f"/explain?{Link().replace(designs=[design], market='mine').query()}")
    shown = svg_texts(visitor.download("explain", "svg")[1])
    assert {"What each requirement adds to the premium in $5 <b>$6</b>", "=1+1"} <= set(shown)
    assert visitor.download("explain", "csv")[1].startswith(b"reserve_mw,'=1+1,premium\n0,500,500\n")
