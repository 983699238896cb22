"""`harden` around a small Dash app, so that every guard is seen to act on its own."""

import copy
import gzip
import os
import random
import re
import sys
from urllib.robotparser import RobotFileParser

import brotli
import dash
import pytest
from dash import Input, Output, State, dcc, html
from flask import request

from callbacks.http.hosting import MAX_BODY_BYTES, harden
from ordc.errors import InputError
from ordc.server.startup import path_prefix

PAGES = {"/", "/method", "/embed", "/embed/overlay"}
BROWSER = {"Accept": "text/html,*/*"}
SCRIPT = "// a line of the page's script\n" * 100
CALL = "/_dash-update-component"
BODY = {
    "output": "answer.data",
    "outputs": {"id": "answer", "property": "data"},
    "inputs": [{"id": "question", "property": "data", "value": "ab"}],
    "state": [{"id": "kept", "property": "data", "value": 2}],
    "changedPropIds": ["question.data"],
}


@pytest.fixture
def build(tmp_path):
    (tmp_path / "page.js").write_text(SCRIPT, newline="")

    def client(prefix="/"):
        app = dash.Dash(__name__, assets_folder=str(tmp_path), requests_pathname_prefix=prefix)
        app.layout = html.Div([dcc.Store(name) for name in ("question", "kept", "answer")])
        app.callback(Output("answer", "data"), Input("question", "data"), State("kept", "data"))(
            lambda question, kept: [question, kept]
        )
        app.clientside_callback("value => value", Output("kept", "data"), Input("question", "data"))

        @app.server.post("/upload")
        def upload():
            request.max_content_length = 2 * MAX_BODY_BYTES
            return str(len(request.get_data()))

        @app.server.get("/export/<name>")
        def export(name):
            raise RuntimeError("secret") if name == "bug" else InputError(f"There is no chart {name}.")

        harden(app, PAGES.__contains__)
        return app.server.test_client()

    return client


@pytest.fixture
def client(build):
    return build()


@pytest.mark.parametrize(
    ("text", "prefix"),
    [("", "/"), ("/", "/"), ("ordc", "/ordc/"), ("/tools/ordc", "/tools/ordc/"), (" /v1.2/ ", "/v1.2/")],
)
def test_a_prefix_is_read_with_or_without_its_slashes(monkeypatch, text, prefix):
    monkeypatch.setenv("ORDC_PATH_PREFIX", text)
    assert path_prefix() == prefix


@pytest.mark.parametrize("text", ["https://example.org/ordc", "/a b/", "/../", '/"><b>/'])
def test_a_prefix_that_is_no_path_is_refused(monkeypatch, text):
    monkeypatch.setenv("ORDC_PATH_PREFIX", text)
    with pytest.raises(InputError, match="ORDC_PATH_PREFIX"):
        path_prefix()


@pytest.mark.parametrize("received", ["/tools/ordc", ""], ids=["passed on", "stripped"])
def test_the_site_works_under_a_prefix(build, received):
    client = build("/tools/ordc/")
    addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get(f"{received}/method").text)
    assert len(addresses) > 3 and all(address.startswith("/tools/ordc/") for address in addresses)
    for address in addresses:
        assert client.get(received + address.removeprefix("/tools/ordc")).status_code == 200
    assert client.post(received + CALL, json=BODY).json["response"] == {"answer": {"data": ["ab", 2]}}
    assert client.get(f"{received}/healthz").text == "OK"
    assert "X-Frame-Options" not in client.get(f"{received}/embed").headers
    assert 'href="/tools/ordc/"' in client.get(f"{received}/nothing", headers=BROWSER).text


def test_the_bare_prefix_leads_home_with_its_scenario(build):
    client = build("/ordc/")
    assert client.get("/ordc?voll=9000").location == "/ordc/?voll=9000"
    assert client.get("/ordcx").status_code == 404


@pytest.mark.parametrize("path", ["/", "/embed", "/assets/page.js", "/nothing", "/export/bug"])
def test_every_answer_has_the_security_headers(client, path):
    headers = client.get(path).headers
    scripts = re.search(r"script-src ([^;]+)", headers["Content-Security-Policy"])[1].split()
    assert scripts[0] == "'self'" and len(scripts) == 3
    assert all(source.startswith("'sha256-") for source in scripts[1:])
    assert (headers["X-Content-Type-Options"], headers["Referrer-Policy"]) == ("nosniff", "strict-origin")
    assert "Set-Cookie" not in headers


@pytest.mark.parametrize(
    ("path", "framed"),
    [("/embed", True), ("/embed/overlay", True), ("/", False), ("/?/embed", False), ("/embedded", False)],
)
def test_only_the_embed_view_may_be_framed(client, path, framed):
    headers = client.get(path).headers
    assert ("X-Frame-Options" not in headers) == framed
    assert ("frame-ancestors 'none'" not in headers["Content-Security-Policy"]) == framed


@pytest.mark.parametrize(
    "path",
    [
        "/nothing",
        "/method/more",
        "/_reload-hash",
        "/assets/missing.js",
        "/assets/%00",
        "/assets/../app.py",
        "/_dash-component-suites/os/path.py",
        "/_dash-component-suites/dash/version.py",
    ],
)
def test_an_unknown_address_gets_a_404_page(client, path):
    response = client.get(path, headers=BROWSER)
    assert response.status_code == 404 and "<h1>Page not found</h1>" in response.text


def test_a_fault_is_logged_and_not_shown(build, monkeypatch, caplog):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    response = build().get("/export/bug", headers=BROWSER)
    assert response.status_code == 500 and "Something went wrong" in response.text
    assert "secret" not in response.text and "secret" in caplog.text


def test_bad_input_is_one_line_and_stays_text(client):
    plain = client.get("/export/<b>")
    assert (plain.status_code, plain.mimetype, plain.text) == (400, "text/plain", "There is no chart <b>.\n")
    assert "There is no chart &lt;b&gt;." in client.get("/export/<b>", headers=BROWSER).text


def test_the_page_does_not_tell_the_python_version(client):
    assert sys.version.split()[0] not in client.get("/").text


def test_a_body_past_the_limit_is_refused_with_that_routes_limit(client):
    large = b" " * (MAX_BODY_BYTES + 1)
    refused = client.post(CALL, data=large, content_type="application/json")
    assert refused.status_code == 413 and "8 MB" in refused.text
    assert client.post("/upload", data=large).text == str(len(large))
    assert "16 MB" in client.post("/upload", data=large * 2).text


def test_a_compressed_body_is_refused(client):
    headers = {"Content-Encoding": "gzip", "Content-Type": "application/json"}
    assert client.post(CALL, data=gzip.compress(b"{}"), headers=headers).status_code == 415


def test_a_link_past_the_limit_is_refused(client):
    assert client.get("/?" + "a" * 8000).status_code == 200
    refused = client.get("/?" + "a" * 9000)
    assert refused.status_code == 414 and "8,000 characters" in refused.text


@pytest.mark.parametrize(
    "body",
    [b"", b"null", b"[]", b"{", b"\xff", b"[" * 100_000, b'{"output": []}', b'{"output": "kept.data"}'],
    ids=range(8),
)
def test_a_body_that_is_no_callback_request_is_refused(client, body):
    assert client.post(CALL, data=body, content_type="application/json").status_code == 400


@pytest.mark.parametrize("key", ["streamDownlink", "streamCancel", "streamConnection"])
def test_dashs_streaming_is_closed(client, key):
    assert client.post(CALL, json={**BODY, key: {"requestId": "a"}}).status_code == 400


def test_no_damage_to_a_callback_request_gives_a_500(client):
    rng, seen = random.Random(0), set()
    for _ in range(400):
        body = holder = copy.deepcopy(BODY)
        key = rng.choice(list(body))
        while isinstance(inner := holder[key], dict | list) and rng.random() < 0.7:
            holder, key = inner, rng.choice(list(inner)) if isinstance(inner, dict) else 0
        holder[key] = rng.choice([None, 0, "", "x", "\ud800", float("nan"), [], [[]], [None], {}, {"id": {}}])
        if rng.random() < 0.2:
            del holder[key]
        seen.add(client.post(CALL, json=body).status_code)
    assert seen == {200, 400}


@pytest.mark.parametrize(("encoding", "unpack"), [("gzip", gzip.decompress), ("br", brotli.decompress)])
def test_pages_and_files_are_compressed(client, encoding, unpack):
    headers = {"Accept-Encoding": encoding}
    script = client.get("/assets/page.js", headers=headers)
    assert unpack(script.data).decode() == SCRIPT and script.headers["Vary"] == "Accept-Encoding"
    assert b"<!DOCTYPE html>" in unpack(client.get("/", headers=headers).data)
    assert client.get("/assets/page.js").text == SCRIPT


def test_only_fingerprinted_files_are_kept_for_good(client):
    page = client.get("/")
    assert page.cache_control.no_cache
    scripts = re.findall(r'src="([^"]+)"', page.text)
    assert any(script.startswith("/assets/") for script in scripts)
    assert {client.get(script).cache_control.max_age for script in scripts} == {31536000}
    for path in ("/assets/page.js", "/assets/page.js?m=1", "/_dash-component-suites/dash/dcc/async-graph.js"):
        first = client.get(path, headers={"Accept-Encoding": "gzip"})
        assert first.cache_control.no_cache
        assert client.get(path, headers={"If-None-Match": first.headers["ETag"]}).status_code == 304


def test_a_changed_file_is_not_kept_under_its_old_address(client, tmp_path):
    address = re.search(r'src="(/assets/[^"]+)"', client.get("/").text)[1]
    client.get(address, headers={"Accept-Encoding": "gzip"})
    (tmp_path / "page.js").write_text("// new")
    os.utime(tmp_path / "page.js", (1, 1))
    changed = client.get(address, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(changed.data) == b"// new" and changed.cache_control.no_cache


def test_robots_may_read_pages_but_not_ask_for_files(build):
    robots = RobotFileParser()
    robots.parse(build("/ordc/").get("/ordc/robots.txt").text.splitlines())
    assert robots.can_fetch("any", "/ordc/method") and robots.can_fetch("any", "/ordc/assets/page.js?m=1")
    assert not robots.can_fetch("any", "/ordc/export/overlay.png")
    assert not robots.can_fetch("any", "/ordc/briefing.docx")
