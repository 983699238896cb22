"""The route from which any chart downloads: `/export/<chart>.<format>?size=&style=`.

The link is the rest of the query, or, in a POST, the form field `link`, which has room for large designs.
"""

from contextlib import ExitStack
from tempfile import TemporaryFile

from flask import Blueprint, Response, request, send_file

from ordc import export
from ordc.errors import InputError
from ordc.views import catalog
from ordc.views.link import Link, edits_in

blueprint = Blueprint("downloads", __name__)


@blueprint.route("/export/<name>.<format>", methods=["GET", "POST"])
def download(name: str, format: str) -> Response:
    """Send a chart of the catalog as an image, or its data as a table."""
    edits = edits_in("?" + request.query_string.decode(errors="replace"))
    size = edits.pop("size", request.form.get("size", "page"))
    style = edits.pop("style", request.form.get("style", "color"))
    format, size, style = export.checked(format, size, style)
    chart = catalog.build(name, Link().replace(**{**edits_in(request.form.get("link", "")), **edits}))
    # A temporary file, since a back cast's table may be too large for memory. The response closes it.
    with ExitStack() as on_failure:
        file = on_failure.enter_context(TemporaryFile())
        export.write(chart, file, format, size, style)
        length = file.tell()
        file.seek(0)
        on_failure.pop_all()
    file_name = export.file_name(chart, format, size, style)
    response = send_file(file, export.FORMATS[format], as_attachment=True, download_name=file_name)
    response.content_length = length
    response.headers["Content-Disposition"] = f'attachment; filename="{file_name}"'
    response.headers["Cache-Control"] = "no-store"
    return response


@blueprint.errorhandler(InputError)
def refuse(error: InputError) -> Response:
    return Response(f"{error}\n", 400, {"X-Content-Type-Options": "nosniff"}, mimetype="text/plain")
