"""The Dash callbacks, and the route for a page's own files."""

from io import BytesIO
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output
from dash.exceptions import PreventUpdate
from flask import Blueprint, Response, abort, request, send_file

from callbacks.framework import exchange, registry
from layouts.components import shell
from ordc.errors import InputError
from ordc.views.link import Link

blueprint = Blueprint("files", __name__)


def connect(app: Dash) -> None:
    """Register two server callbacks, to open a page and to redraw it, and three from assets/ordc.js."""
    names = {path: page.name for path, page in registry.NAVIGATION.items()}

    @app.callback(Output("page", "children"), Input("path", "data"), prevent_initial_call=True)
    def open_page(path: Any) -> Any:
        page = registry.find(path) if isinstance(path, str) else None
        if page is None:
            raise PreventUpdate
        return shell.framed(page.body, page.path, page.question, names if page.path in names else {})

    @app.callback(Output("answer", "data"), Input("request", "data"), prevent_initial_call=True)
    def redraw(body: Any) -> exchange.Json:
        return exchange.respond(body)

    app.clientside_callback(ClientsideFunction("ordc", "path"), Output("path", "data"), Input("page", "id"))
    for name, source in (("onAnswer", Input("answer", "data")), ("onSlide", Input({"slider": ALL}, "value"))):
        app.clientside_callback(ClientsideFunction("ordc", name), source, prevent_initial_call=True)


@blueprint.post("/files/<path>/<name>")
def page_file(path: str, name: str) -> Response:
    """Download one of a page's `files`, for the link in the form field `link`."""
    page = registry.find(path)
    if page is None or name not in page.files:
        abort(404)
    try:
        file_name, content = page.files[name](Link.parse(request.form.get("link", "")))
    except InputError as error:
        return Response(str(error), 400, mimetype="text/plain")
    printable = "".join(filter(str.isprintable, file_name))
    return send_file(
        BytesIO(content), "application/octet-stream", as_attachment=True, download_name=printable
    )
