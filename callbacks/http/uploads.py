"""`POST /upload`: the one route that takes a large body. It answers with a token, or with why it cannot."""

import re
import shutil
import time
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.formparser import FormDataParser
from werkzeug.http import parse_options_header

from callbacks.http import jobs
from callbacks.http.hosting import MAX_BODY_BYTES
from layouts.components.picker import elsewhere
from ordc.backcast.reading.keys import ReadingKeys
from ordc.errors import InputError
from ordc.io.question import Question
from ordc.server import pool
from ordc.text import printable
from ordc.views.backcast.store import (
    MAX_FILES,
    MAX_UPLOAD_BYTES,
    TOO_LARGE,
    Full,
    Store,
    new_token,
)
from ordc.views.file_kinds import WrongPage
from ordc.views.held_file import HeldFile

blueprint = Blueprint("uploads", __name__)

_WRAPPING_BYTES = 400 * MAX_FILES
"""Room for the multipart headers around each file."""
_TOO_LARGE_HERE = (
    "This server has the memory for an upload of {:g} MB at most. "
    "Zip the files, or use the command `ordc backcast` on your own computer."
)
_MAX_HEADERS = 300
_MAX_NAME_LENGTH = 120
_SWEEP_SECONDS = 60
_next_sweep = 0.0


@blueprint.post("/upload")
def upload() -> Response:
    """The files are the form's `file` parts; its other fields are keys of `ReadingKeys`."""
    max_bytes = min(MAX_UPLOAD_BYTES, int(pool.POOL.upload_mb * 2**20))
    too_large = TOO_LARGE if max_bytes == MAX_UPLOAD_BYTES else _TOO_LARGE_HERE.format(pool.POOL.upload_mb)
    request.max_content_length = MAX_UPLOAD_BYTES + _WRAPPING_BYTES
    if request.headers.get("Sec-Fetch-Site") == "cross-site":
        return _answer(403, error="Uploads are taken only from the Back cast page.")
    if (request.content_length or 0) > request.max_content_length:
        return _answer(413, error=too_large)
    if (request.content_length or 0) > max_bytes + _WRAPPING_BYTES:
        return _refuse_unread(413, too_large)
    request.max_content_length = max_bytes + _WRAPPING_BYTES  # for a body that does not state its length
    store, token = Store.configured(), new_token()
    try:
        with jobs.place() as place:  # before the body is read, so that a full queue answers at once
            body = place.folder / "body"
            with body.open("wb") as file:
                shutil.copyfileobj(request.stream, file)
            status, answer = place.run("Reading the file", _read, body, request.content_type, store, token)
    except RequestEntityTooLarge:
        return _answer(413, error=too_large)
    except (pool.Unavailable, OSError) as error:
        store.remove(token)
        return _refuse_unread(503, jobs.excuse(error))
    except pool.Stopped as error:
        store.remove(token)
        return _answer(400, error=str(error))
    if place.has_left():
        store.remove(token)
    return _answer(status, **answer)


def _refuse_unread(status: int, message: str) -> Response:
    """Refuse an upload, and then read its rest. A browser that is cut off while sending shows no answer."""
    response = _answer(status, error=message)
    response.call_on_close(partial(_discard, request.stream))
    return response


def _discard(stream: IO[bytes]) -> None:
    with suppress(OSError, HTTPException):
        while stream.read(2**20):
            pass


def _read(body: Path, content_type: str | None, store: Store, token: str) -> tuple[int, dict[str, Any]]:
    """In the pool: take the form apart and store its files. Return the answer's status and content."""
    try:
        with body.open("rb") as stream, ExitStack() as opened:
            parser = FormDataParser(max_form_memory_size=MAX_BODY_BYTES, max_form_parts=MAX_FILES + 50)
            media_type, options = parse_options_header(content_type)
            _, form, parts = parser.parse(stream, media_type, body.stat().st_size, options)
            files = [
                (_name(part.filename), opened.enter_context(part.stream)) for part in parts.getlist("file")
            ]
            if len(files) > MAX_FILES or sum(file.seek(0, 2) for _, file in files) > MAX_UPLOAD_BYTES:
                raise RequestEntityTooLarge
            for _, file in files:
                file.seek(0)
            return 200, {"token": store.add(files, ReadingKeys(**form.to_dict()), token)}
    except RequestEntityTooLarge:
        return 413, {"error": TOO_LARGE}
    except Question as question:
        # The page offers the answers in lists, so it needs no advice on which key to set.
        answer: dict[str, Any] = {
            "error": question.problem,
            "headers": question.headers[:_MAX_HEADERS],
            "found": question.found,
        }
        if question.can_be_picked:  # the files are kept, and the picker holds their token in place of them
            held = HeldFile.of(token, files[0][0]).asking(question)
            answer |= {
                "held": token,
                "rows": list(question.choices.items()),
                "question": held.model_dump_json(),
            }
        return 400, answer
    except WrongPage as error:
        return 400, {"error": str(error), "elsewhere": elsewhere(error)}
    except InputError as error:
        return 503 if isinstance(error, Full) else 400, {"error": str(error)}


@blueprint.before_app_request
def sweep_now_and_then() -> None:
    """Delete expired uploads and leftover files once a minute, on any request, even a health check."""
    global _next_sweep
    if time.monotonic() >= _next_sweep:
        _next_sweep = time.monotonic() + _SWEEP_SECONDS
        with suppress(InputError, OSError):
            Store.configured().sweep()
            pool.sweep()


def _name(filename: str | None) -> str:
    name = re.split(r"[\\/]", filename or "")[-1]
    return printable(name).strip()[:_MAX_NAME_LENGTH] or "The file"


def _answer(status: int, **body: Any) -> Response:
    response = jsonify(body)
    response.status_code, response.headers["Cache-Control"] = status, "no-store"
    if status == 503:
        response.headers["Retry-After"] = str(pool.RETRY_SECONDS)
    return response
