"""How a request uses the pool: its place in the queue, its progress at `/progress/<id>`, and its file."""

import logging
import os
import shutil
import socket
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from flask import Blueprint, Response, request, send_file

from ordc.server import pool

blueprint = Blueprint("jobs", __name__)
_log = logging.getLogger(__name__)


@blueprint.get("/progress/<job_id>")
def progress(job_id: str) -> Response:
    """How far the request with this `X-Ordc-Job` header is."""
    status = pool.progress_of(job_id)
    return Response(status, 200 if status else 204, {"Cache-Control": "no-store"}, "application/json")


@blueprint.app_errorhandler(pool.Unavailable)
@blueprint.app_errorhandler(OSError)
def unavailable(error: pool.Unavailable | OSError) -> Response:
    return Response(
        f"{excuse(error)}\n", 503, {"Retry-After": str(pool.RETRY_SECONDS)}, mimetype="text/plain"
    )


def excuse(error: pool.Unavailable | OSError) -> str:
    """What a visitor is told with a 503. A fault of the server's files is also logged, for its owner."""
    if isinstance(error, pool.Unavailable):
        return str(error)
    _log.error("%s failed. Check TMPDIR and ORDC_UPLOAD_DIR. %r", request.endpoint, str(error))
    return "The server could not store its files for that, so nothing was changed. Try again later."


def place() -> AbstractContextManager[pool.Place]:
    """A place in the pool's queue for this request. Its job is dropped if the connection closes."""
    has_left = request.environ.get("waitress.client_disconnected") or partial(
        _is_closed, request.environ.get("gunicorn.socket")
    )
    return pool.POOL.place(request.headers.get("X-Ordc-Job", ""), has_left)


def _is_closed(connection: socket.socket | None) -> bool:
    if connection is None:
        return False
    timeout = connection.gettimeout()
    try:
        connection.settimeout(0)
        # The base class's method, since a TLS socket's own cannot peek.
        return not socket.socket.recv(connection, 1, socket.MSG_PEEK)
    except BlockingIOError:
        return False
    except OSError:
        return True
    finally:
        connection.settimeout(timeout)


def file_from_pool(label: str, write: Callable[..., str], *arguments: Any) -> tuple[str, IO[bytes]]:
    """Call `write(file, *arguments)` in the pool. Return its text and the file, which the caller closes."""
    with place() as held:
        path = held.folder / "result"
        text = held.run(label, _write_to, path, write, *arguments)
        if os.name == "posix":
            return text, path.open("rb")
        copy = TemporaryFile()  # noqa: SIM115 - Windows cannot delete the folder of an open file
        with path.open("rb") as file:
            shutil.copyfileobj(file, copy)
        return text, copy


def _write_to(path: Path, write: Callable[..., str], *arguments: Any) -> str:
    with path.open("wb") as file:
        return write(file, *arguments)


def send(file: IO[bytes], media_type: str, name: str | None = None) -> Response:
    """A response that streams a whole open file and closes it. With a `name` it is a download."""
    length = file.seek(0, os.SEEK_END)
    file.seek(0)
    response = send_file(file, media_type, as_attachment=name is not None, download_name=name)
    response.content_length = length
    response.headers["Cache-Control"] = "no-store"
    return response
