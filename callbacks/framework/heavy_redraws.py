"""Answers heavy redraws from the pool, around Dash, which would hold each request and answer in memory."""

import gzip
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import wraps
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import orjson
from dash import Dash
from flask import Response, abort, request
from plotly.io.json import to_json_plotly

from callbacks.framework import exchange
from callbacks.http import jobs
from callbacks.http.callback_guard import UNKNOWN_REQUEST
from ordc.server.pool import Stopped

_CALLBACKS = "/_dash-update-component"
_LARGE_BYTES = 2**18
"""A larger request carries a file or a long link, so it is heavy. It waits on disk."""
_parser = ThreadPoolExecutor(1)
"""One thread parses every large request, so that they use the same memory in turn."""


def connect(app: Dash) -> None:
    """Take the redraws that are marked `heavy`, and the large ones, out of Dash's route."""
    dispatch = app.server.view_functions[_CALLBACKS]

    @wraps(dispatch)
    def route() -> Any:
        body = _redraw_in(request.get_json(), only_heavy=True)
        return dispatch() if body is None else _from_pool(body.get("seq", 0), body)

    app.server.view_functions[_CALLBACKS] = route
    app.server.before_request(_answer_if_large)


def _answer_if_large() -> Response | None:
    is_large = (request.content_length or 0) > _LARGE_BYTES
    if not (request.endpoint == _CALLBACKS and is_large and request.is_json) or request.content_encoding:
        return None
    with TemporaryDirectory(prefix="ordc-request-") as folder:
        path = Path(folder, "call.json")
        with path.open("wb") as file:
            shutil.copyfileobj(request.stream, file)
        seq, is_marked = _parser.submit(_number_and_mark, path).result() or abort(400, UNKNOWN_REQUEST)
        if is_marked:
            return _from_pool(seq, path)
    return Response(_encoded({"seq": seq, "heavy": True}, zipped=False), mimetype="application/json")


def _number_and_mark(path: Path) -> tuple[int, bool] | None:
    """The `seq` of the redraw in this file, and whether it is marked `heavy`. None if it is no redraw."""
    body = _redraw_in_file(path)
    return None if body is None else (body.get("seq", 0), body.get("heavy") is True)


def _redraw_in_file(path: Path) -> exchange.Json | None:
    with suppress(orjson.JSONDecodeError):
        return _redraw_in(orjson.loads(path.read_bytes()))
    return None


def _redraw_in(call: Any, only_heavy: bool = False) -> exchange.Json | None:
    """The valid `exchange.Request` that a call of Dash's carries, if it has one."""
    with suppress(LookupError, TypeError):
        body = call["inputs"][0]["value"]
        is_wanted = not only_heavy or body["heavy"] is True
        if call["output"] == "answer.data" and is_wanted and exchange.is_valid(body):
            return body
    return None


def _from_pool(seq: int, body: exchange.Json | Path) -> Response:
    zipped = request.accept_encodings["gzip"] > 0
    try:
        _, file = jobs.file_from_pool("Working it out", _write_redraw, body, zipped)
    except Stopped as error:
        file = BytesIO(_encoded({"seq": seq, "failure": str(error)}, zipped))
    response = jobs.send(file, "application/json")
    if zipped:
        response.content_encoding = "gzip"
    return response


def _write_redraw(file: IO[bytes], body: exchange.Json | Path, zipped: bool) -> str:
    file.write(_encoded(exchange.respond(_redraw_in_file(body) if isinstance(body, Path) else body), zipped))
    return ""


def _encoded(answer: exchange.Json, zipped: bool) -> bytes:
    """A redraw's answer as Dash would send it."""
    content = to_json_plotly({"multi": True, "response": {"answer": {"data": answer}}}).encode()
    return gzip.compress(content, 1) if zipped else content
