"""gunicorn's threaded worker, with a time limit on stalled connections and safe, clear refusals."""

import socket
import struct
from contextlib import suppress
from typing import Any

from gunicorn import util
from gunicorn.http.errors import LimitRequestLine
from gunicorn.workers.gthread import ThreadWorker

from ordc.server import config, pool, sizes


class Worker(ThreadWorker):
    def init_process(self) -> None:
        util.write_error = _write_error
        pool.POOL = pool.Pool(sizes.chosen(self.cfg.workers))  # gunicorn's flag may have set the number
        super().init_process()

    def handle_exit(self, sig: int, frame: Any) -> None:
        pool.POOL.close()
        super().handle_exit(sig, frame)

    def handle_quit(self, sig: int, frame: Any) -> None:
        pool.POOL.close()
        super().handle_quit(sig, frame)

    def is_parent_alive(self) -> bool:
        if super().is_parent_alive():
            return True
        pool.POOL.close()
        return False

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
            _write_error(client, 414, "Link too long", config.ADDRESS_TOO_LONG)


def _write_error(client: socket.socket, status: int, reason: str, message: str) -> None:
    """Answer a request that gunicorn refuses before the app sees it, with the app's security headers."""
    body = f"{message or reason}\n".encode(errors="replace")
    headers = {
        **config.SECURITY_HEADERS,
        "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
        "X-Frame-Options": "DENY",
        "Cache-Control": "no-store",
        "Connection": "close",
        "Content-Type": "text/plain; charset=utf-8",
        "Content-Length": len(body),
    }
    head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    util.write_nonblock(client, f"HTTP/1.1 {status} {reason}\r\n{head}\r\n".encode() + body)
