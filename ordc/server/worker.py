"""gunicorn's threaded worker, with a time limit on stalled connections and a clear 414 for long links."""

import socket
import struct
from contextlib import suppress
from typing import Any

from gunicorn import util
from gunicorn.http.errors import LimitRequestLine
from gunicorn.workers.gthread import ThreadWorker

from ordc.server import config


class Worker(ThreadWorker):
    def handle(self, conn: Any) -> Any:
        # gunicorn resets Python's socket timeout for each request, but not the kernel's.
        limit = struct.pack("ll", config.STALLED_SECONDS, 0)
        with suppress(OSError):  # the visitor has already left
            for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
                conn.sock.setsockopt(socket.SOL_SOCKET, option, limit)
        return super().handle(conn)

    def handle_error(self, req: Any, client: socket.socket, addr: Any, exc: BaseException) -> None:
        if not isinstance(exc, LimitRequestLine):
            super().handle_error(req, client, addr, exc)
            return
        with suppress(OSError):
            util.write_error(client, 414, "Link too long", config.ADDRESS_TOO_LONG)
