"""The manual's examples run and print what it says, and its links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import ordc
from callbacks.framework import exchange, registry
from layouts.method_text import GLOSSARY

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL, CONCEPTS, DEVELOPMENT = (
    ROOT / f"docs/{name}.md" for name in ("tutorial", "concepts", "development")
)


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def table_rows(page, heading):
    """The cells of the table under a heading, without its header."""
    section = page.read_text(encoding="utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return [line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("|")][2:]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)
    assert len(names) > 1


@pytest.mark.parametrize("page", [PAGES[0], TUTORIAL, CONCEPTS], ids=lambda page: page.name)
@pytest.mark.slow
def test_sessions_print_what_is_shown_and_commands_run(page, ordc_command, tmp_path, monkeypatch):
    """The Python session comes first, since the commands read the files that it saves."""
    monkeypatch.chdir(tmp_path)
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert len(session.examples) == page.read_text(encoding="utf-8").count(">>> ")
    differences = []
    doctest.DocTestRunner(verbose=False).run(session, out=differences.append)
    assert not differences, "".join(differences)

    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True)[1:] for line in lines if re.match(r"ordc (?!serve)", line)]
    assert commands
    for arguments in commands:
        assert ordc_command(*arguments).code == 0, arguments


def test_the_tutorials_dashboard_links_open_without_a_complaint():
    links = re.findall(r"\(http://127.0.0.1:8050/(\w*)\?(.*?)\)", TUTORIAL.read_text(encoding="utf-8"))
    assert len(links) == 4
    for page, query in links:
        answer = exchange.respond({"page": page, "link": query})
        assert answer["errors"] == [] and answer["charts"], page


def test_pjm_worked_by_hand_is_the_computed_curve():
    system = ordc.Scenario()
    pjm = system.market("pjm")
    own = {requirement.name: requirement.demand(system) for _, requirement in pjm.walk()}
    curves = own["Spinning"], own["Ten-minute"], pjm.premium(system)
    rows = table_rows(CONCEPTS, "Nested requirements add prices")
    assert len(rows) == 5
    for row in rows:
        start_mw, end_mw, *prices = map(int, re.findall(r"\d+", " ".join(row).replace(",", "")))
        assert prices[0] + prices[1] == prices[2]
        for reserve_mw in (start_mw + 0.001, end_mw):  # on a breakpoint, the higher price holds
            assert [curve(reserve_mw) for curve in curves] == prices


def test_the_glossary_repeats_the_method_pages():
    manual = dict(table_rows(CONCEPTS, "Glossary"))
    assert {term: manual.get(term) for term in GLOSSARY} == GLOSSARY


def test_the_example_page_redraws(monkeypatch):
    from app import server

    (source,) = blocks(DEVELOPMENT, "python")
    names = {}
    exec(compile(source, DEVELOPMENT.name, "exec"), names)
    monkeypatch.setattr(registry, "find", {"dearest": names["PAGE"]}.get)

    def call_back(source, value, target, field):
        body = {
            "output": f"{target}.{field}",
            "outputs": {"id": target, "property": field},
            "inputs": [{"id": source, "property": "data", "value": value}],
        }
        return server.test_client().post("/_dash-update-component", json=body).json["response"][target][field]

    layout = str(call_back("path", "dearest", "page", "children"))
    request = {"page": "dearest", "link": "at_mw=1600", "edits": {"voll": "9k"}}
    answer = call_back("request", request, "answer", "data")
    assert set(answer["address"].split("&")) == {"voll=9000", "at_mw=1600"}
    assert "'id': 'dearest'" in layout and "'id': 'curves'" in layout
    assert answer["charts"]["curves"]["figure"]["data"]
    # Below its minimum reserve, ERCOT pays VOLL less the energy cost of $50.
    headline = str(answer["panels"]["dearest"])
    assert "ERCOT pays most" in headline and "$8,950" in headline


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_source_paths_exist(page):
    paths = re.findall(
        r"`((?:ordc|layouts|callbacks|assets|tests)/[\w./-]*)`", page.read_text(encoding="utf-8")
    )
    example = "callbacks/dearest.py"
    assert [path for path in paths if path != example and not (ROOT / path).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]


def test_the_readme_lists_every_page_of_the_manual():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
