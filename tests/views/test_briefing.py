"""The Word briefing, read back from its file."""

import io
import re
import subprocess
import sys
import zipfile

import docx
import pytest

from ordc import Curve, Market, Requirement, Scenario, compare
from ordc.io.word import WordDocument
from ordc.table import Column, Table
from ordc.views.briefing import document, sentences
from ordc.views.link import Link


def design(number=0, name="", steps=((2000, 1500),)):
    return Market(f"d{number}", name or f"Plan {number}", [Requirement("Reserve", Curve.from_steps(steps))])


class Briefing:
    def __init__(self, link, site=""):
        file = io.BytesIO()
        document.write(link, file, site)
        self.word = docx.Document(file)
        self.text = "\n".join(paragraph.text for paragraph in self.word.paragraphs)
        (self.address,) = [one.url for paragraph in self.word.paragraphs for one in paragraph.hyperlinks]

    def styled(self, style):
        return [paragraph.text for paragraph in self.word.paragraphs if paragraph.style.name == style]

    def table(self, caption):
        """The rows, by their first cell, of the table whose caption has these words."""
        captions = [text for text in self.styled("Caption") if text.startswith("Table")]
        (table,) = [table for text, table in zip(captions, self.word.tables, strict=True) if caption in text]
        return {row.cells[0].text: [cell.text for cell in row.cells[1:]] for row in table.rows[1:]}


@pytest.fixture(scope="module")
def base():
    return Briefing(Link())


@pytest.mark.slow
def test_the_base_case_has_the_numbers_of_the_paper(base):
    assert base.table("Each market")["PJM"] == ["published", "3.939", "1,700", "3,190", "300.00"]
    assert "from $1,000/MWh in CAISO to $4,950/MWh in ERCOT" in base.text
    meaning, *numbers = base.table("in each case")["Case 1: common first step"]
    assert "$5,000/MWh, up to 500 MW" in meaning and numbers == ["3.540", "−0.425", "3.862"]
    assert "that order is reversed by" in base.text and "not a probability" in base.text
    assumed = base.table("assumptions behind")
    assert assumed["Load"] == ["40,000 MW", "The paper"] and assumed["Outage model"][1].startswith("Ours")
    assert base.table("comes from")["PJM\n2022, until September 30"][0] == "published"
    assert base.table("A year at")["PJM"] == ["20", "800", "3.5", "19", "7.6", "14"]
    assert base.address == "http://127.0.0.1:8050/" and "ordc serve" in base.text


@pytest.mark.slow
def test_the_structure_is_words_own(base):
    body, page = base.word.element.body, base.word.sections[0]
    assert base.styled("Heading 1")[:2] == ["Findings", "The markets"]
    fields = [field.text.split()[:2] for field in body.xpath("//w:instrText")]
    assert fields == [["SEQ", caption.split()[0]] for caption in base.styled("Caption")]
    assert len(body.xpath("//w:tr[1]/w:trPr/w:tblHeader")) == len(base.word.tables) == 5
    assert [len(text) > 80 for text in body.xpath("//wp:docPr/@descr")] == [True, True]
    assert [cell.paragraphs[0].alignment for cell in base.word.tables[0].rows[1].cells[1:3]] == [None, 2]
    assert (page.page_width.inches, page.page_height.inches) == (8.5, 11)
    assert "PAGE" in page.footer._element.xml
    about = base.word.core_properties
    assert (about.title, about.author, about.language) == (
        "Scarcity pricing briefing",
        "ORDC Explorer",
        "en-US",
    )


@pytest.mark.slow
def test_a_pinned_baseline_and_a_design_are_reported_and_reproduced():
    name = "<b>&amp; $5 $6 {PAGE}"
    link = Link().replace(voll=9000, designs=[design(name=name)], focus="pjm", **{"baseline.voll": 6000})
    briefing = Briefing(link, "https://me:secret@example.org/ordc/explain?market=pjm")
    assert "Changes from the pinned baseline" in briefing.styled("Heading 1")
    assert briefing.table("Assumptions that differ")["VOLL"] == ["$6,000/MWh", "$9,000/MWh"]
    changed = briefing.table("Results that differ")
    assert list(changed) == ["ERCOT", name] and changed["ERCOT"][3] == "+3,000"
    assert briefing.table("Each market")[name][:3] == ["design", "3.000", "1,500"]
    assert briefing.table("The rules of")["Reserve"][1] == "$1,500 up to 2,000 MW."
    assert f"3.000 M$/h in the design “{name}”, against 2.446 to" in briefing.text
    assert briefing.address.startswith("https://example.org/ordc/?")
    assert Link.parse(briefing.address) == link


@pytest.mark.slow
def test_at_own_size_no_index_is_given_for_those_curves():
    link = Link().replace(requirements="own")
    briefing = Briefing(link)
    assert f"{compare(link.scenario).similarity_index:.3f}" not in briefing.word.element.xml
    assert "they get no similarity index" in briefing.text
    assert briefing.table("on the test system")["Base case"][1] == "3.965"


@pytest.mark.parametrize(
    ("keys", "has_cases"),
    [
        ({"markets": "pjm"}, False),
        ({"markets": "pjm,pjm-2026", "status_quo": "pjm"}, False),
        ({"markets": "", "designs": [design(0), design(1)]}, False),
        ({"markets": "pjm,miso"}, True),
        ({"status_quo": "pjm"}, True),
    ],
)
def test_the_three_cases_are_left_out_where_they_say_nothing(keys, has_cases):
    link = Link().replace(**keys)
    assert sentences.has_cases(link) == has_cases
    assert ("three ways" in " ".join(sentences.findings(link))) == has_cases


@pytest.mark.slow
def test_a_proposal_leads_with_the_curve_the_year_and_the_back_cast(tmp_path, monkeypatch):
    (tmp_path / "storm.csv").write_text(
        "time,online reserve,load\n2022-12-23 01:00,1000,40000\n2022-12-23 02:00,2800,40000\n"
    )
    monkeypatch.setenv("ORDC_EVENTS_DIR", str(tmp_path))
    plan = design(name="Plan", steps=[(2000, 1500), (3150, 336)])  # 12% above PJM's $300 at 3,100 MW
    keys = {"markets": "", "designs": [plan], "status_quo": "pjm", "new_entry_cost": 140, "event": "storm"}
    briefing = Briefing(Link().replace(**keys))
    curve, year, replayed, *_ = briefing.styled("List Bullet")
    assert briefing.styled("Heading 1")[0] == "What would change"
    assert "up to $514/MWh less" in curve and "goes from $1,700 to $1,500/MWh" in curve
    assert "less than PJM" in year and "it costs $140" in year
    # 40 GW for an hour each at $1,500 and $336, against $1,700 and $850.
    assert "would have cost load $73 million, against $100 million under PJM: 28% less" in replayed
    assert list(briefing.table("Differences in a year")) == ["Plan"]
    assert briefing.table("Back cast: change from")["Plan"][0] == "−357.00"
    assert "12% more" not in briefing.text and "The three cases" not in briefing.styled("Heading 1")
    assert "never an operator's own margin" in briefing.text
    assert {"status_quo=pjm", "new_entry_cost=140"} <= set(briefing.address.partition("?")[2].split("&"))


@pytest.mark.slow
@pytest.mark.parametrize(("steps", "is_whole"), [(8, True), (40, False)])
def test_twenty_designs_give_a_link_to_copy_or_say_what_it_lacks(steps, is_whole):
    curve = [(100 * (step + 1), 3000 - 10 * step) for step in range(steps)]
    link = Link().replace(designs=[design(number, steps=curve) for number in range(20)])
    briefing = Briefing(link)
    assert len(briefing.table("three recommendations")) == 20
    assert [Link.parse(text) for text in briefing.styled("Address")] == ([link] if is_whole else [])
    assert ("ask for their files" in briefing.text) != is_whole


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"common_first_step": True}, "the premium is $5,000/MWh in every market"),
        ({"voll": 9000}, "Against the base case, 1 curve is changed. The similarity index rises from 3.965"),
        ({"pin": True}, "Against the pinned baseline, no curve is changed."),
        ({"pin": True, "markets": "pjm,pjm-2026"}, "1 curve is added and 6 curves are left out"),
        ({"pin": True, "requirements": "own"}, "size differs as well as rules"),
        ({"capacity_mw": 41000}, "up to 1,000 MW of reserve, where the axis ends"),
        ({"markets": "miso-2026,pjm"}, "Approximate (part of the shape is assumed): MISO 2026."),
        ({"markets": "", "designs": [design(0), design(1)]}, "It is 3.000 million dollars an hour"),
    ],
)
def test_the_findings_follow_the_scenario(keys, expected):
    assert expected in " ".join(sentences.findings(Link().replace(**keys)))


def test_the_files_name_has_the_years_changes():
    link = Link.parse("markets=miso&status_quo=pjm&reserve_margin=0.1")
    assert document.file_name(link) == "briefing_miso_reserve-margin-0.1_against-pjm.docx"


def test_a_market_that_pays_nothing_has_no_tail():
    said = sentences.findings(Link(Scenario(markets=(), designs=[Market("none", "None")])))
    assert said[1] == "With no reserve left, the premium is $0/MWh."


@pytest.mark.parametrize(
    ("given", "root"),
    [
        ("https://example.org?voll=1", "https://example.org/"),
        ("<https://example.org/ordc>", "https://example.org/ordc/"),
        ("http://example.org:81/a b/embed/overlay?voll=1", "http://example.org:81/a%20b/"),
        *((text, document.LOCAL_SITE) for text in ("voll=1", "/?voll=1", "file:///a", "http://[", "")),
    ],
)
def test_the_link_leads_to_the_front_page_of_the_site_given(given, root):
    assert document._root_of(given) == root


def test_characters_that_xml_cannot_hold_become_spaces():
    text, file = "a\x00b\x1bc\ud800d\uffffe", io.BytesIO()
    word = WordDocument(text, text, text)
    word.table(Table(text, [Column("name", text)], [[text]]), [1], text)
    word.save(file)
    assert docx.Document(file).tables[0].cell(1, 0).text == "a b c d e"


@pytest.mark.slow
def test_the_command_names_its_file_and_keeps_other_pages_keys_out(ordc_command, tmp_path):
    run = ordc_command("report", "-o", tmp_path, "--link", "https://example.org/?markets=pjm&sweep=load_mw")
    path = tmp_path / "briefing_pjm_base-case.docx"
    assert (run.code, run.out.strip()) == (0, str(path))
    links = zipfile.ZipFile(path).read("word/_rels/document.xml.rels").decode()
    assert re.findall(r'Target="(http.*?)"', links) == ["https://example.org/?markets=pjm"]


@pytest.mark.parametrize(
    ("name", "message"), [("a.doc", "must end in .docx"), ("missing/a.docx", "its folder does not exist")]
)
def test_a_bad_file_name_is_refused_before_any_work(ordc_command, tmp_path, monkeypatch, name, message):
    monkeypatch.delattr(document, "write")
    run = ordc_command("report", "-o", tmp_path / name)
    assert run.code == 2 and message in run.err and not list(tmp_path.iterdir())


@pytest.mark.slow
def test_neither_the_site_nor_the_help_loads_python_docx():
    code = "import sys, app, ordc.cli.report; sys.exit('docx' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
