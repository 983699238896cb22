"""Each format, from a chart's Download menu in Chromium."""

import csv
import io
from xml.etree import ElementTree

import docx
import openpyxl
import pytest
from PIL import Image
from playwright.sync_api import expect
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
    assert rows[0] == ["market", "reserve_mw", "premium", "note"] and rows[1][:3] == ["ercot", "0", "8950"]
    assert "VOLL $9,000" in rows[1][3]

    book = openpyxl.load_workbook(io.BytesIO(visitor.download("overlay", "xlsx")[1]))
    assert book.sheetnames == [
        "Breakpoints",
        "Grid",
        "Results",
        "Headline",
        "Assumptions",
        "Sources",
        "About",
    ]
    results = {row[0]: row[2] for row in book["Results"].values}
    assert results["similarity_index"] == pytest.approx(float(index), abs=0.0005)
    assert book["Breakpoints"]["C2"].value == 8950


def test_a_figure_has_the_zoom_that_the_visitor_dragged(visit):
    visitor = visit("/?whole_axis=true")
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
    assert visitor.download("explain", "csv")[1].startswith(b"reserve_mw,'=1+1,premium,note\n0,500,500,")


def test_copy_image_puts_the_exported_figure_on_the_clipboard(visit):
    visitor = visit("/?voll=9000&focus=pjm&zoom.overlay=2,5,,").press("Copy image")
    expect(visitor.page.locator("#toast")).to_contain_text("Copied the image", timeout=30000)
    pasted = visitor.page.evaluate("""async () => {
        const image = await (await navigator.clipboard.read())[0].getType("image/png");
        const bytes = new Uint8Array(await image.arrayBuffer());
        return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
    }""")
    files = pasted.encode("latin-1"), visitor.download("overlay", "png")[1]
    copied, downloaded = (Image.open(io.BytesIO(content)).convert("RGB") for content in files)
    assert copied.width == 1950 and copied.tobytes() == downloaded.tobytes()


@pytest.mark.parametrize(
    "script",
    [
        "delete Navigator.prototype.clipboard",
        "delete window.ClipboardItem",
        "void (navigator.clipboard.write = () => Promise.reject(new DOMException('', 'NotAllowedError')))",
    ],
)
def test_copy_image_downloads_where_the_browser_does_not_allow_it(visit, script):
    visitor = visit("/?markets=pjm")
    visitor.page.evaluate(script)
    with visitor.page.expect_download() as started:
        visitor.press("Copy image")
    assert Image.open(started.value.path()).width == 1950
    expect(visitor.page.locator("#toast")).to_contain_text("downloaded as premiums_pjm_base-case.png")


def test_copy_image_says_why_the_server_made_none(visit):
    visitor = visit("/")
    visitor.page.route(
        "**/export/**", lambda route: route.fulfill(status=503, content_type="text/plain", body="Busy.")
    )
    expect(visitor.press("Copy image").page.locator("#toast")).to_contain_text("Busy.")
    assert all("503" in fault for fault in visitor.faults)
    visitor.faults.clear()


def test_the_briefing_links_back_to_the_site_and_the_scenario(visit):
    visitor = visit("/?markets=ercot,pjm").type("voll", "9,000")
    visitor.page.get_by_text("Download", exact=True).click()
    with visitor.page.expect_download(timeout=60000) as started:
        visitor.press("Word briefing")
    assert started.value.suggested_filename == "briefing_ercot-pjm_voll-9000.docx"
    paragraphs = docx.Document(str(started.value.path())).paragraphs
    assert paragraphs[-1].hyperlinks[0].url == f"{visitor.url}/?voll=9000&markets=ercot,pjm"
    assert any(f"is {visitor.text('#similarity-index')} M$/h here" in each.text for each in paragraphs)
