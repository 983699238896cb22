"""One picker serves every page: a file that needs an answer is kept, asked about, and read again."""

import io
from base64 import b64encode
from pathlib import Path

import pytest

from callbacks.framework import exchange
from ordc import Curve
from ordc.backcast.reading.keys import ReadingKeys
from ordc.io.question import Question
from ordc.views.backcast.store import Store, new_token
from ordc.views.held_file import HeldFile
from ordc.views.link import Link

CASES = Path(__file__).parents[1] / "cases"
HISTORY = (
    b"time,online,lambda ($/MWh)\n2022-07-01 12:00,500,9\n2022-07-01 12:05,400,8\n2022-07-01 12:10,300,7\n"
)
FILES = {
    "Back cast": HISTORY,
    "Dispatch": (CASES / "fleet-macron.csv").read_bytes(),
    "Design": (CASES / "curve-from-to.csv").read_bytes(),
    "Theory": (CASES / "errors-lone-column-gw.csv").read_bytes(),
}
OPENERS = {"Dispatch": "open-fleet", "Design": "open", "Theory": "open-errors"}
PDF = b"%PDF-1.7\n%\x81\x8d\xe2\xe3\n1 0 obj\n"


class Tab:
    """Sends actions as a browser's tab does, each on the link of the last answer."""

    def __init__(self, page, link=""):
        self.page, self.query = page, link

    def act(self, name, arg="", value="", data=b""):
        action = {"name": name, "arg": arg, "value": value, "data": b64encode(data).decode()}
        answer = exchange.respond({"page": self.page, "link": self.query, "action": action})
        self.query = "&".join(filter(None, (answer["address"].partition("kept=")[0], answer["kept"])))
        return answer

    def open(self, action, name):
        return self.act(action, value=name, data=(CASES / name).read_bytes())

    @property
    def link(self):
        return Link.parse(self.query)


def test_design_asks_what_rows_from_zero_are():
    tab = Tab("design")
    asked = tab.open("open", "curve-from-zero.csv")
    assert "starts of steps" in str(asked["panels"]["curve-file"]) and not tab.link.scenario.designs
    assert tab.act("read-curve", "shape", "starts")["panels"]["curve-file"] is None
    (design,) = tab.link.scenario.designs
    assert design.requirements[0].steps == Curve.from_steps([(500, 5000), (1500, 2500), (3000, 850)])


def test_design_asks_for_columns_and_then_for_rows():
    tab = Tab("design")
    tab.act("paste", value="Zone,a,b\nN,100,9\nS,200,7")
    tab.act("read-curve", "column_reserve", "a")
    assert "Zone=S" in str(tab.act("read-curve", "column_price", "b")["panels"]["curve-file"])
    tab.act("read-curve", "rows", "Zone=S")
    assert tab.link.scenario.designs[0].requirements[0].steps == Curve.from_steps([(200, 7)])


def test_dispatch_asks_which_year_and_goes_on_offering_the_others():
    tab = Tab("dispatch")
    assert "not in use yet" in str(tab.open("open-fleet", "fleet-row-per-year.csv")["panels"]["notices"])
    answer = tab.act("read-fleet", "fleet_rows", "year=2030")
    assert "2 units, 3,000 MW" in answer["message"] and "year=2025" in str(answer["panels"]["fleet"])


def test_theory_asks_which_zone_and_warns_beside_the_chart():
    tab = Tab("theory")
    tab.act("paste-errors", value="zone,error\nN,100\nN,?\nN,300\nS,-200")
    assert not tab.link.value("theory_errors")
    answer = tab.act("read-errors", "error_rows", "zone=N")
    assert tab.link.value("theory_errors") == "1@100,1@300" and "error_rows" not in answer["address"]
    assert "Left out 1 unreadable row" in str(answer["panels"]["notices"])


@pytest.mark.parametrize("last", ["read-history", "close-history-file"])
def test_back_cast_waits_for_its_button_and_closing_deletes_the_file(store_folder, last):
    token, content = new_token(), b"when,spare\n2022-07-01 12:00,5\n"
    with pytest.raises(Question) as caught:
        Store.configured().add([("own.csv", io.BytesIO(content))], ReadingKeys(), token)
    held = HeldFile.of(token, "own.csv").asking(caught.value)
    tab = Tab("backcast", Link().replace(upload_question=held.model_dump_json()).query())
    tab.act("read-history", "column_time", "when")
    assert "Use these columns" in str(
        tab.act("read-history", "column_online", "spare")["panels"]["backcast-source"]
    )
    assert not tab.link.value("upload")
    tab.act(last)
    is_used = last == "read-history"
    assert (tab.link.value("upload") == token) == bool(list(store_folder.iterdir())) == is_used
    assert not tab.link.value("upload_question")


@pytest.mark.parametrize(("here", "there"), [(a, b) for a in OPENERS for b in FILES if a != b])
def test_a_file_of_another_page_gets_a_link_there_and_changes_nothing(here, there):
    tab = Tab(here.lower())
    answer = tab.act(OPENERS[here], value="f.csv", data=FILES[there])
    assert f"Open it on the {there} page" in answer["errors"][0] and not tab.query
    assert answer["elsewhere"][0][1]["data-page"] == there.lower().replace(" ", "")


def test_a_design_is_told_from_a_case():
    tests = CASES.parent
    design, case = tests / "designs/samples/format-1.toml", tests / "dispatch/samples/case-format-1.toml"
    assert (
        "Design page"
        in Tab("dispatch").act("open-case", value="a.toml", data=design.read_bytes())["errors"][0]
    )
    assert "Dispatch page" in Tab("design").act("open", value="a.toml", data=case.read_bytes())["errors"][0]


@pytest.mark.parametrize("name", ["f.pdf", "f.toml", "f.csv"])
@pytest.mark.parametrize(
    ("page", "action"),
    [
        ("design", "open"),
        ("dispatch", "open-fleet"),
        ("dispatch", "open-case"),
        ("dispatch", "open-histogram"),
        ("theory", "open-errors"),
        ("backcast", "errors"),
    ],
)
def test_a_pdf_is_called_one(page, action, name):
    assert "is a PDF" in Tab(page).act(action, value=name, data=PDF)["errors"][0]


@pytest.mark.parametrize("command", [("backcast",), ("clear",), ("clear", "--fleet"), ("curves", "--design")])
def test_commands_say_the_same(ordc_command, tmp_path, command):
    (pdf := tmp_path / "f.pdf").write_bytes(PDF)
    assert "is a PDF" in ordc_command(*command, pdf).err
    assert (
        "looks like a table of forecast errors"
        in ordc_command(*command, CASES / "errors-lone-column-gw.csv").err
    )


def test_design_shows_a_guess_about_a_curve_as_a_notice_until_the_next_file():
    tab = Tab("design")
    doubted = tab.act("paste", value="MW,Price,Proposed price\n500,900,1\n900,300,1")
    assert "could be the price too" in str(doubted["panels"]["curve-warnings"])
    assert tab.act("paste", value="MW,Price\n500,900\n900,300")["panels"]["curve-warnings"] is None
