"""`POST /upload`: the one route that takes a large body. It answers with a token, or with why it cannot."""

import re
import time
from contextlib import suppress
from typing import Any

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import RequestEntityTooLarge

from ordc.backcast.reading.keys import ReadingKeys
from ordc.errors import InputError
from ordc.io.reader import MissingColumn
from ordc.text import printable
from ordc.views.backcast.store import MAX_FILES, MAX_UPLOAD_BYTES, TOO_LARGE, AwaitsChoice, Store

blueprint = Blueprint("uploads", __name__)


_WRAPPING_BYTES = 400 * MAX_FILES
"""Room for the multipart headers around each file."""
_MAX_HEADERS = 300
_MAX_NAME_LENGTH = 120
_SWEEP_SECONDS = 60
_next_sweep = 0.0


@blueprint.post("/upload")
def upload() -> Response:
    """The files are the form's `file` parts; its other fields are keys of `ReadingKeys`."""
    request.max_content_length = MAX_UPLOAD_BYTES + _WRAPPING_BYTES
    request.max_form_parts = MAX_FILES + 50
    if request.headers.get("Sec-Fetch-Site") == "cross-site":
        return _answer(403, error="Uploads are taken only from the Back cast page.")
    try:
        files = [(_name(file.filename), file.stream) for file in request.files.getlist("file")]
        if len(files) > MAX_FILES or sum(stream.seek(0, 2) for _, stream in files) > MAX_UPLOAD_BYTES:
            raise RequestEntityTooLarge
        for _, stream in files:
            stream.seek(0)
        return _answer(200, token=Store.configured().add(files, ReadingKeys(**request.form.to_dict())))
    except RequestEntityTooLarge:
        return _answer(413, error=TOO_LARGE)
    except AwaitsChoice as error:
        # The files are kept, so the page has only to send the choice with the token.
        return _answer(400, error=error.problem, held=error.token, rows=list(error.choices.items()))
    except MissingColumn as error:
        # The page offers the headers in a list, so it needs no advice on which key to set.
        return _answer(400, error=error.problem, headers=error.headers[:_MAX_HEADERS], found=error.found)
    except InputError as error:
        return _answer(400, error=str(error))


@blueprint.before_app_request
def sweep_now_and_then() -> None:
    """Delete expired uploads once a minute. Any request triggers it, even a health check."""
    global _next_sweep
    if time.monotonic() >= _next_sweep:
        _next_sweep = time.monotonic() + _SWEEP_SECONDS
        with suppress(InputError, OSError):
            Store.configured().sweep()


def _name(filename: str | None) -> str:
    name = re.split(r"[\\/]", filename or "")[-1]
    return printable(name).strip()[:_MAX_NAME_LENGTH] or "The file"


def _answer(status: int, **body: Any) -> Response:
    response = jsonify(body)
    response.status_code, response.headers["Cache-Control"] = status, "no-store"
    return response
