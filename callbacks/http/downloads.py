"""The routes of downloads: any chart at `/export/<chart>.<format>?size=&style=`, and `/briefing.docx?site=`.

The link is the rest of the query, or, in a POST, the form field `link`, which has room for large designs.
"""

import threading
from contextlib import suppress
from dataclasses import replace
from functools import cache
from io import BytesIO
from typing import IO, Any

from flask import Blueprint, Response, request

from callbacks.http import jobs
from ordc import export
from ordc.errors import InputError
from ordc.views import catalog, workload
from ordc.views.link import Link, edits_in

blueprint = Blueprint("downloads", __name__)

_one_at_a_time = threading.Lock()
"""A web worker makes one ordinary export at a time itself, with no wait for the pool's large jobs."""
_PATIENCE_SECONDS = 3
_WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


@blueprint.route("/export/<name>.<format>", methods=["GET", "POST"])
def download(name: str, format: str) -> Response:
    """Send a chart of the catalog as an image, or its data as a table."""
    edits = edits_in("?" + request.query_string.decode(errors="replace"))
    size = edits.pop("size", request.form.get("size", "page"))
    style = edits.pop("style", request.form.get("style", "color"))
    format, size, style = export.checked(format, size, style)
    if request.method == "HEAD":
        catalog.topic(name)  # refuses an unknown chart
        return _headers_only(export.FORMATS[format])
    order = (name, request.form.get("link", ""), edits, format, size, style)
    file_name, file = _if_light(*order) or jobs.file_from_pool("Making the file", _write, *order)
    response = jobs.send(file, export.FORMATS[format], file_name)
    response.headers["Content-Disposition"] = f'attachment; filename="{file_name}"'
    return response


def _headers_only(media_type: str) -> Response:
    """The answer to HEAD, as link checkers send it. The file is not made, so its length is not stated."""
    return Response(iter(()), headers={"Cache-Control": "no-store"}, mimetype=media_type)


def _if_light(*order: Any) -> tuple[str, IO[bytes]] | None:
    if _one_at_a_time.acquire(timeout=_PATIENCE_SECONDS):
        try:
            with suppress(workload.Heavy), workload.light_only():
                file = BytesIO()
                return _write(file, *order), file
        finally:
            _one_at_a_time.release()
    return None


def _write(
    file: IO[bytes], name: str, query: str, edits: dict[str, Any], format: str, size: str, style: str
) -> str:
    """Write the chart to `file`, and return a name for the file."""
    workload.check_text(query)
    link = Link().replace(**{**edits_in(query), **edits})
    chart = catalog.build(name, link)
    chart = replace(chart, details=cache(chart.details))
    if format in export.FIGURES:
        workload.check_figure(chart)
    else:
        tables = chart.details().tables[: 1 if format == "csv" else None]
        workload.check_table(sum(len(table.rows) for table in tables))
    export.write(chart, file, format, size, style)
    return export.file_name(chart, format, size, style)


@blueprint.route("/briefing.docx", methods=["GET", "POST"])
def download_briefing() -> Response:
    """Send the scenario's Word briefing. Its link leads to `site`, by default the one that was asked."""
    if request.method == "HEAD":
        return _headers_only(_WORD)
    edits = edits_in("?" + request.query_string.decode(errors="replace"))
    order = (request.form.get("link", ""), edits, edits.pop("site", request.url_root))
    file_name, file = jobs.file_from_pool("Writing the briefing", _write_briefing, *order)
    return jobs.send(file, _WORD, file_name)


def _write_briefing(file: IO[bytes], query: str, edits: dict[str, Any], site: str) -> str:
    from ordc.views.briefing import document  # only the pool's processes load python-docx

    link = Link().replace(**{**edits_in(query), **edits})
    document.write(link, file, site)
    return document.file_name(link)


@blueprint.errorhandler(InputError)
def refuse(error: InputError) -> Response:
    return Response(f"{error}\n", 400, {"X-Content-Type-Options": "nosniff"}, mimetype="text/plain")
