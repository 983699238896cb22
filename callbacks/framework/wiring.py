"""The Dash callbacks, and the route for a page's own files."""

from io import BytesIO
from typing import IO, Any

from dash import ALL, ClientsideFunction, Dash, Input, Output
from dash.exceptions import PreventUpdate
from flask import Blueprint, Response, abort, request

from callbacks.framework import exchange, heavy_redraws, registry
from callbacks.http import jobs
from layouts.components import shell
from ordc.errors import InputError
from ordc.views import workload
from ordc.views.link import Link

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

    heavy_redraws.connect(app)

    app.clientside_callback(ClientsideFunction("ordc", "path"), Output("path", "data"), Input("page", "id"))
    sliders = Input({"slider": ALL}, "value")
    app.clientside_callback(ClientsideFunction("ordc", "onSlide"), sliders, prevent_initial_call=True)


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
    file_name, content = page.files[name](link.as_shown_on(page.path))
    file.write(content)
    return file_name
