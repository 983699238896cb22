"""An operator is one file and one line in a list, and the dispatch names none."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ordc.markets import OPERATORS

ROOT = Path(__file__).parents[2]
NAMES = re.compile(
    "|".join(rf"(?<![a-z]){word}(?![a-z])" for o in OPERATORS.values() for word in (o.id, o.name)),
    re.IGNORECASE,
)
CITATION = re.compile(r"\b[A-Z]+ \(20\d\d\)")
"""Such as "CAISO (2007)": the source of a method that holds for every operator."""


def operators_named_in(source):
    """The operators' ids and names in code, strings and comments, other than in citations and doctests."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and (docstring := ast.get_docstring(node, False)):
            source = source.replace(docstring, docstring.partition("Examples\n")[0])
    return NAMES.findall(CITATION.sub("", source))


def test_the_dispatch_names_no_operator_outside_its_examples():
    assert operators_named_in('if market.operator == "pjm": ...  # as in PJM (2021)') == ["pjm"]
    files = [path for path in (ROOT / "ordc" / "dispatch").rglob("*.py") if path.name != "examples.py"]
    named = {path.name: operators_named_in(path.read_text(encoding="utf-8")) for path in files}
    assert {name: found for name, found in named.items() if found} == {}


@pytest.mark.slow
def test_an_eighth_operator_works_on_every_page(tmp_path):
    for folder in "ordc", "layouts", "callbacks":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(
        Path(__file__).with_name("made_up_operator.py"), tmp_path / "ordc" / "markets" / "atlantis.py"
    )
    listing = tmp_path / "ordc" / "markets" / "__init__.py"
    listing.write_text(listing.read_text().replace("_FILES = [\n", '_FILES = [\n    "atlantis",\n'))
    run = subprocess.run([sys.executable, "-c", CHECKS], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


CHECKS = """
from callbacks.framework.registry import NAVIGATION
from ordc import Scenario, blocks, compare, export
from ordc.analysis.presets import LATEST
from ordc.designs import open_design, save_design
from ordc.dispatch import Unit, clear, market_case
from ordc.views import catalog
from ordc.views.link import Link

for size in "test", "own":
    link = Link.parse(f"markets=atlantis,pjm&market=atlantis&at_mw=500&requirements={size}")
    for page in NAVIGATION.values():
        answer = page.answer(link)
        charts = [catalog.build(name, link) for name in answer.charts.values()]
        assert "Atlantis" in repr((answer, charts)) or page.path in ("theory", "errors"), page.path
    for name in set(catalog.names()) - {"explain-outages"}:  # it has no slope
        assert export.render(catalog.build(name, link), "csv")

assert "atlantis" in LATEST
assert catalog.build("overlay", link).panels[0].series[0].color == "#007a7a"
assert compare(link.scenario).curves["atlantis"]([600, 601, 1201]).tolist() == [1000, 700, 0]
assert blocks("atlantis").attrs["caps"]["reserve"] == {"Ten-minute": 650, "Spinning": 1000}

save_design(Scenario().market("atlantis"), "copy.toml")
system = Scenario(requirements="fleet", designs=[open_design("copy.toml")])
fleet = [Unit("Large", 900, 20), Unit("Small", 400, 30, "Island")]
for name in "atlantis", "copy":
    case = market_case(name, 10, system, fleet=fleet, zones=True, regulation_down_mw=50)
    assert [r.name for r in case.requirements[2:]] == ["Regulation down", "Spinning, Island"]
    assert case.requirements[0].curve.end_mw == 1800
    assert clear(case).reserve_prices["Ten-minute"] == 650
assert system.market("copy").name == "Atlantis (design)"
"""
