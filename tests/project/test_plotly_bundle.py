"""The page's plotly.js is the npm package plotly.js-basic-dist-min, and must match plotly.py's."""

from pathlib import Path

from plotly.offline import get_plotlyjs_version

ASSETS = Path(__file__).parents[2] / "assets"


def test_the_bundle_has_the_version_that_plotly_py_expects():
    banner = (ASSETS / "plotly-basic.min.js").read_text(encoding="utf-8")[:200]
    assert f"plotly.js (basic - minified) v{get_plotlyjs_version()}\n" in banner


def test_the_bundle_comes_with_its_licence():
    licence = (ASSETS / "plotly-basic.LICENSE.txt").read_text(encoding="utf-8")
    assert "MIT License" in licence and "Plotly" in licence
