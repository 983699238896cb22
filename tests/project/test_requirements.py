"""The pinned requirements against pyproject.toml, and against what the code imports."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions, requires
from itertools import combinations
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
DECLARED = {
    "requirements.txt": PROJECT["project"]["dependencies"],
    "requirements-dev.txt": PROJECT["dependency-groups"]["dev"],
    "requirements-pypsa.txt": [
        *PROJECT["project"]["dependencies"],
        *PROJECT["project"]["optional-dependencies"]["pypsa"],
        *PROJECT["dependency-groups"]["pypsa-tests"],
    ],
}


def listed(file):
    lines = (ROOT / file).read_text(encoding="utf-8").splitlines()
    return [Requirement(line) for line in lines if not line.startswith("#")]


def applying(requirements, **environment):
    return {
        canonicalize_name(each.name): each
        for each in requirements
        if each.marker is None or each.marker.evaluate({"extra": "", **environment})
    }


@pytest.mark.parametrize("file", DECLARED)
def test_every_line_is_one_exact_version(file):
    assert {tuple(clause.operator for clause in each.specifier) for each in listed(file)} == {("==",)}


@pytest.mark.parametrize("file", DECLARED)
@pytest.mark.parametrize("platform", ["linux", "darwin", "win32"])
@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
def test_the_pins_satisfy_pyproject(file, platform, python):
    environment = {"sys_platform": platform, "python_version": python, "python_full_version": f"{python}.0"}
    pins = applying(listed(file), **environment)
    for name, wanted in applying(map(Requirement, DECLARED[file]), **environment).items():
        assert name in pins, f"{name} is not in {file}: run `make lock`"
        (pin,) = pins[name].specifier
        assert pin.version in wanted.specifier, f"{pins[name]} is not {wanted}: run `make lock`"


def test_the_pins_are_all_that_the_product_needs_and_no_more():
    needed, pending = set(), set(applying(map(Requirement, DECLARED["requirements.txt"])))
    while pending:
        needed.add(name := pending.pop())
        pending |= applying(map(Requirement, requires(name) or [])).keys() - needed
    assert needed == applying(listed("requirements.txt")).keys()


def test_the_files_agree_where_they_share_a_package():
    for one, other in combinations((applying(listed(file)) for file in DECLARED), 2):
        for name in one.keys() & other.keys():
            assert one[name].specifier == other[name].specifier


@pytest.mark.parametrize("file", ["requirements.txt", "requirements-dev.txt"])
def test_pypsa_and_its_pyarrow_stay_out_of_the_usual_environment(file):
    assert not {"pypsa", "pyarrow"} & applying(listed(file)).keys()


def test_whatever_the_product_imports_is_declared():
    own = {"ordc", "layouts", "callbacks"}
    imported = set()
    for path in [*ROOT.glob("*.py"), *(path for folder in own for path in (ROOT / folder).rglob("*.py"))]:
        extra = PROJECT["project"]["optional-dependencies"]["pypsa"] if "pypsa" in path.stem else []
        optional = {Requirement(line).name for line in extra}
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names} - optional
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported |= {node.module.partition(".")[0]} - optional
    declared = {canonicalize_name(Requirement(line).name) for line in DECLARED["requirements.txt"]}
    providers = packages_distributions()
    undeclared = {
        module
        for module in imported - own - sys.stdlib_module_names
        if not declared & {canonicalize_name(name) for name in providers.get(module, [module])}
    }
    assert "dash" in imported and not undeclared


def test_the_citation_has_the_projects_version():
    lines = (ROOT / "CITATION.cff").read_text(encoding="utf-8").splitlines()
    assert f"version: {PROJECT['project']['version']}" in lines
