"""A folder is a layer, and imports point down. Imports inside functions count; type-only ones do not."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[2]
LAYERS = [
    *(
        f"ordc.{name}"
        for name in (
            "errors",
            "notes",
            "caching",
            "progress",
            "text",
            "units",
            "arguments",
            "table",
            "keys",
            "curves",
            "io",
            "markets",
            "scenario",
            "comparison",
            "designs",
            "analysis",
            "explanation",
            "dispatch",
            "models",
            "pypsa",
            "backcast",
            "estimation",
            "theory",
            "adequacy",
            "plotting",
            "views",
            "export",
            "server",
            "cli",
            "__main__",
        )
    ),
    "layouts",
    "callbacks",
]
"""From the lowest to the highest."""
EXCEPTIONS = {("ordc.comparison", "figure"), ("ordc.adequacy.results", "figure")}
"""These draw a chart for a notebook, and so reach up to the views."""
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("ordc", "layouts", "callbacks")
    for path in (ROOT / folder).rglob("*.py")
}


@cache
def imports_of(module):
    """Every module that it imports when it runs."""

    def walk(node):
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            return
        if isinstance(node, ast.FunctionDef) and (module, node.name) in EXCEPTIONS:
            return
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in names)
        for child in ast.iter_child_nodes(node):
            yield from walk(child)

    return set(walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))))


def height(module):
    if module == "ordc":  # it only gathers the public names of the layers up to the blocks
        return LAYERS.index("ordc.models")
    layers = [number for number, layer in enumerate(LAYERS) if f"{module}.".startswith(f"{layer}.")]
    assert layers, f"{module} is in no layer: add its layer to LAYERS and to docs/development.md"
    return layers[0]


def test_imports_point_down():
    heights = {module: height(module) for module in MODULES}
    upward = [
        f"{module} imports {other}"
        for module in MODULES
        for other in imports_of(module) & MODULES.keys()
        if heights[other] > heights[module]
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: imports_of(module) & MODULES.keys() for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)  # a circle raises CycleError


def test_the_library_knows_no_dash():
    web = {"dash", "flask"}
    library = [module for module in MODULES if module.startswith("ordc")]
    assert [name for name in library if web & {other.split(".")[0] for other in imports_of(name)}] == []
