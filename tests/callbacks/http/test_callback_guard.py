"""Every kind of Dash callback passes the guard, with requests that Dash's renderer sends from Chromium."""

import copy
import threading

import dash
import pytest
from dash import ALL, ALLSMALLER, MATCH, Input, Output, State, html
from werkzeug.serving import make_server

from callbacks.http.hosting import harden

CALL = "/_dash-update-component"
SHOWN = ("all", "none", "duplicate", "no-output", "optional", "partial", "grouped")


def button(index):
    return {"type": "button", "index": index}


def cell(column, index):
    return {"column": column, "index": index}


def build_app(assets):
    """Three buttons, and a callback of each kind that answers a click on the last."""
    app = dash.Dash(__name__, assets_folder=str(assets), suppress_callback_exceptions=True)
    app.layout = html.Div(
        [html.Button(f"button {index}", id=button(index)) for index in range(3)]
        + [html.P(id=cell(column, index)) for column in ("match", "smaller", "every") for index in range(3)]
        + [html.P(id=name) for name in (*SHOWN, {"dict": "v1.0"})]
    )
    last, each, every = (Input(button(index), "n_clicks") for index in (2, MATCH, ALL))

    def connect(function, *dependencies):
        app.callback(*dependencies, prevent_initial_call=True)(function)

    def text(id, **options):
        return Output(id, "children", **options)

    connect(lambda clicks: f"ALL from {dash.ctx.triggered_id.index}", text("all"), every)
    connect(lambda clicks: "MATCH", text(cell("match", MATCH)), each)
    smaller = State(button(ALLSMALLER), "id")
    connect(lambda clicks, ids: f"ALLSMALLER of {len(ids)}", text(cell("smaller", MATCH)), each, smaller)
    connect(lambda clicks: ["every"] * 3, text(cell("every", ALL)), last)
    connect(lambda clicks, ids: f"ALL of {len(ids)}", text("none"), last, State({"absent": ALL}, "id"))
    connect(lambda clicks: "duplicate", text("duplicate", allow_duplicate=True), last)
    connect(lambda clicks: dash.set_props("no-output", {"children": "no output"}), last)
    absent = State({"absent": 1}, "id", allow_optional=True)
    connect(lambda clicks, id: f"optional {id}", text("optional"), last, absent)
    partial = State({"type": "button"}, "id", partial_pattern=True)
    connect(lambda clicks, ids: f"partial of {len(ids)}", text("partial"), last, partial)
    app.callback(
        output={"first": text("grouped"), "second": text({"dict": "v1.0"})},
        inputs={"clicks": last},
        prevent_initial_call=True,
    )(lambda clicks: {"first": "grouped", "second": "dict id"})
    harden(app, lambda path: False)
    return app


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    return build_app(tmp_path_factory.mktemp("assets"))


@pytest.fixture(scope="module")
def clicked(app, browser):
    """The page after a click on the last button, and the response to each callback."""
    server = make_server("127.0.0.1", 0, app.server, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    page, responses = browser.new_page(), []
    page.on("response", lambda response: CALL in response.url and responses.append(response))
    errors = []
    page.on("console", lambda line: errors.append(line.text))
    page.goto(f"http://127.0.0.1:{server.port}/")
    page.get_by_text("button 2").click()
    for _ in range(200):
        if len(responses) < len(app.callback_map):
            page.wait_for_timeout(100)
    assert responses, errors
    yield page, responses
    page.close()
    server.shutdown()
    server.server_close()


def test_every_kind_of_callback_is_answered(app, clicked):
    from playwright.sync_api import expect

    page, responses = clicked
    assert [response.status for response in responses] == [200] * len(app.callback_map)
    expect(page.locator("p:not(:empty)")).to_have_text(
        [
            *("MATCH", "ALLSMALLER of 2", "every", "every", "every", "ALL from 2", "ALL of 0", "duplicate"),
            *("no output", "optional None", "partial of 3", "grouped", "dict id"),
        ]
    )


def places(value, path=()):
    """The path to everything inside a JSON value."""
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*path, key)
            yield from places(inner, (*path, key))


def replaced(body, path, value):
    body = holder = copy.deepcopy(body)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return body


def test_no_damaged_id_or_property_gets_past_the_guard(app, clicked):
    client, tried = app.server.test_client(), 0
    for response in clicked[1]:
        body = response.request.post_data_json
        for path in places(body):
            if path[-1] in ("id", "property", "type", "column") or path[0] == "changedPropIds":
                if path[0] == "parsedChangedPropsIds" or "value" in path:
                    continue  # the server does not read the first, and the second is the callback's to check
                for damage in (None, "other", "{.n_clicks", [[]], {"other": 1}):
                    assert client.post(CALL, json=replaced(body, path, damage)).status_code == 400, path
                    tried += 1
    assert tried > 300


def test_a_list_is_accepted_only_where_a_wildcard_matches_many(app, clicked):
    client = app.server.test_client()
    for response in clicked[1]:
        body = response.request.post_data_json
        [sent] = body["inputs"]
        reshaped = sent[0] if isinstance(sent, list) else [sent]
        assert client.post(CALL, json=body).status_code == 200
        assert client.post(CALL, json={**body, "inputs": [reshaped]}).status_code == 400
