"""The Dash callbacks, and the route for a page's own files."""

import gzip
from functools import wraps
from io import BytesIO
from typing import IO, Any

from dash import ALL, ClientsideFunction, Dash, Input, Output
from dash.exceptions import PreventUpdate
from flask import Blueprint, Response, abort, request
from plotly.io.json import to_json_plotly

from callbacks.framework import exchange, registry
from callbacks.http import jobs
from layouts.components import shell
from ordc.errors import InputError
from ordc.server.pool import Stopped
from ordc.views import workload
from ordc.views.link import Link

_CALLBACKS = "/_dash-update-component"

blueprint = Blueprint("files", __name__)


def connect(app: Dash) -> None:
    """Register two server callbacks, to open a page and to redraw it, and two from assets/ordc.js."""
    names = {path: page.name for path, page in registry.NAVIGATION.items()}

    @app.callback(Output("page", "children"), Input("path", "data"), prevent_initial_call=True)
    def open_page(path: Any) -> Any:
        page = registry.find(path) if isinstance(path, str) else None
        if page is None:
            raise PreventUpdate
        return shell.framed(page.body, page.path, page.question, names if page.path in names else {})

    @app.callback(Output("answer", "data"), Input("request", "data"), prevent_initial_call=True)
    def redraw(body: Any) -> exchange.Json:
        return exchange.respond(body, light_only=True)

    _send_heavy_redraws_to_pool(app)

    app.clientside_callback(ClientsideFunction("ordc", "path"), Output("path", "data"), Input("page", "id"))
    sliders = Input({"slider": ALL}, "value")
    app.clientside_callback(ClientsideFunction("ordc", "onSlide"), sliders, prevent_initial_call=True)


def _send_heavy_redraws_to_pool(app: Dash) -> None:
    """Answer a redraw marked `heavy` around Dash, which would hold the whole answer in memory."""
    dispatch = app.server.view_functions[_CALLBACKS]

    @wraps(dispatch)
    def route() -> Any:
        call = request.get_json()  # callback_guard.py has checked its shape
        body = call["inputs"][0].get("value") if call["output"] == "answer.data" else None
        if not (isinstance(body, dict) and body.get("heavy") is True and exchange.is_valid(body)):
            return dispatch()
        zipped = request.accept_encodings["gzip"] > 0
        try:
            _, file = jobs.file_from_pool("Working it out", _write_redraw, body, zipped)
        except Stopped as error:
            file = BytesIO()
            _write_answer(file, {"seq": body.get("seq", 0), "failure": str(error)}, zipped)
        response = jobs.send(file, "application/json")
        if zipped:
            response.content_encoding = "gzip"
        return response

    app.server.view_functions[_CALLBACKS] = route


def _write_redraw(file: IO[bytes], body: exchange.Json, zipped: bool) -> str:
    _write_answer(file, exchange.respond(body), zipped)
    return ""


def _write_answer(file: IO[bytes], answer: exchange.Json, zipped: bool) -> None:
    """Write a redraw's answer as Dash would send it."""
    content = to_json_plotly({"multi": True, "response": {"answer": {"data": answer}}}).encode()
    file.write(gzip.compress(content, 1) if zipped else content)


@blueprint.post("/files/<path>/<name>")
def page_file(path: str, name: str) -> Response:
    """Download one of a page's `files`, for the link in the form field `link`."""
    page = registry.find(path)
    if page is None or name not in page.files:
        abort(404)
    order = (page.path, name, request.form.get("link", ""))
    file: IO[bytes] = BytesIO()
    try:
        try:
            with workload.light_only():
                file_name = _write_page_file(file, *order)
        except workload.Heavy:
            file_name, file = jobs.file_from_pool("Making the file", _write_page_file, *order)
    except InputError as error:
        return Response(str(error), 400, mimetype="text/plain")
    return jobs.send(file, "application/octet-stream", "".join(filter(str.isprintable, file_name)))


def _write_page_file(file: IO[bytes], path: str, name: str, query: str) -> str:
    workload.check_text(query)
    link, page = Link.parse(query), registry.NAVIGATION[path]
    workload.check_link(link, path)
    file_name, content = page.files[name](link)
    file.write(content)
    return file_name
