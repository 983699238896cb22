"""Saving a chart, from Python, from `ordc export` and from the download route."""

import io
import re
from dataclasses import replace

import flask
import openpyxl
import pytest

from callbacks.http.downloads import blueprint
from ordc import Curve, InputError, Market, Requirement, export
from ordc.cli import main
from ordc.plotting.model import Details
from ordc.table import Column, Table
from ordc.views import catalog
from ordc.views.link import Link

CHART = catalog.build("overlay", Link.parse("voll=9000"))


@pytest.fixture
def client():
    app = flask.Flask(__name__)
    app.register_blueprint(blueprint)
    return app.test_client()


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_failure_part_way_keeps_the_old_file_and_leaves_no_other(tmp_path, suffix):
    class Failing(list):
        def __iter__(self):
            yield from [(1,)] * 6000
            raise OSError(28, "No space left on device")

    chart = replace(CHART, details=lambda: Details([Table("T", [Column("a", "A")], Failing([1]))]))
    path = tmp_path / f"kept.{suffix}"
    path.write_text("old")
    with pytest.raises(InputError, match="no space left"):
        export.save(chart, path)
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_a_file_name_says_what_it_holds():
    assert export.file_name(CHART, "PDF", "slide", "gray") == "premiums_voll-9000_slide_grey.pdf"
    assert export.file_name(CHART, "csv", "slide", "grey") == "premiums_voll-9000.csv"
    assert export.file_name(replace(CHART, stem='../é"\r\n;日本'), "csv") == "e.csv"


@pytest.mark.parametrize("name", catalog.names())
@pytest.mark.slow
def test_the_command_exports_every_chart(name, tmp_path, capsys):
    title = catalog.build(name, Link()).title
    for suffix in ("svg", "xlsx"):
        main(["export", name, "-o", str(tmp_path / f"chart.{suffix}")])
    assert f"<title>{title}</title>" in (tmp_path / "chart.svg").read_text(encoding="utf-8")
    assert {"Assumptions", "Sources"} <= set(openpyxl.load_workbook(tmp_path / "chart.xlsx").sheetnames)


def test_the_command_and_the_route_write_the_same_file(client, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    query = "markets=pjm,spp&zoom.overlay=1,4,0,2000"
    main(["export", "overlay", "--link", f"/?{query}", "--set", "voll=9000", "--format=pdf", "--size=column"])
    (file,) = tmp_path.iterdir()
    assert capsys.readouterr().out == f"{file.name}\n"
    got = client.get(f"/export/overlay.pdf?size=column&{query}&voll=9000")
    posted = client.post("/export/overlay.pdf?size=column", data={"link": f"{query}&voll=9000"})
    assert got.data == posted.data == file.read_bytes()
    assert got.mimetype == "application/pdf"
    assert got.headers["Content-Disposition"] == f'attachment; filename="{file.name}"'


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ([], "Name a chart"),
        (["nothing"], "The charts are overlay"),
        (["overlay", "-o", "chart.jpg"], ".png, .svg"),
        (["overlay", "-o", "missing/chart.csv"], "folder does not exist"),
        (["overlay", "-o", "missing/"], "folder does not exist"),
        (["overlay", "-o", "x" * 300 + ".csv"], "too long"),
        (["overlay", "-o", "chart.csv", "--format", "png"], "does not match"),
        (["overlay", "--size", "poster"], "column, page, slide"),
        (["overlay", "--set", "voll=x"], "voll"),
    ],
)
def test_bad_input_exits_2_with_one_line_and_no_file(arguments, named, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        main(["export", *arguments])
    (line,) = capsys.readouterr().err.splitlines()
    assert named in line
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("path", "named"),
    [
        ("overlay.gif", "format"),
        ("<b>.csv", "Unknown chart"),
        ("overlay.png?size=9999", "size"),
        ("overlay.png?style=", "style"),
        ("overlay.csv?voll=%0A%ff", "voll"),
        ("overlay.csv?design=%00", "esign"),
        ("overlay.csv?" + "a=1&" * 400, "at most"),
        ("explain-outages.csv?market=pjm", "PJM"),
    ],
)
def test_a_bad_request_gets_one_line_of_plain_text(client, path, named):
    response = client.get(f"/export/{path}")
    assert (response.status_code, response.mimetype) == (400, "text/plain")
    (line,) = response.text.splitlines()
    assert named in line


@pytest.mark.parametrize("name", ["=1+1", '<b>"x"</b>; 日本', "$5 $6"])
@pytest.mark.parametrize("chart", ["overlay", "explain"])
def test_a_designs_name_stays_text_in_the_workbook_and_out_of_the_header(client, chart, name):
    design = Market(name, name, [Requirement(name, Curve.from_steps([(1000, 500)]))])
    link = Link().replace(designs=[design], markets="pjm", market=name)
    response = client.post(f"/export/{chart}.xlsx", data={"link": link.query()})
    assert re.fullmatch(
        r'attachment; filename="[\w.-]+\.xlsx"', response.headers["Content-Disposition"], re.A
    )
    cells = [c for sheet in openpyxl.load_workbook(io.BytesIO(response.data)) for row in sheet for c in row]
    assert {cell.data_type for cell in cells if cell.value == name} == {"s"}


@pytest.mark.parametrize("value", [None, 5, float("nan"), [], b"png"])
def test_an_argument_of_the_wrong_type_is_refused_by_name(value, tmp_path):
    calls = [
        (export.draw, {"name": "overlay", "view": ""}),
        (export.render, {"chart": CHART, "format": "csv", "size": "page", "style": "grey"}),
        (export.save, {"chart": CHART, "path": tmp_path / "a.csv", "size": "page", "style": "grey"}),
    ]
    for function, arguments in calls:
        for name in arguments:
            with pytest.raises(InputError, match=name):
                function(**arguments | {name: value})
    assert not list(tmp_path.iterdir())
