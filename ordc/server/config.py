"""The web server's settings, the same for every way to start it."""

import os
import sys
from typing import Any

from ordc.server import startup

THREADS = 32
"""Per worker. A slow upload holds one thread, which waits and costs the other visitors nothing."""
STALLED_SECONDS = 60
"""A connection on which nothing moves for this long is closed, which frees its thread."""
KEEP_ALIVE_SECONDS = 75
"""Longer than the 60 s usual for load balancers, so that theirs is the side that closes."""

MAX_REQUEST_LINE = 8190
"""The most that gunicorn allows: a link of 8,000 characters, with room for a prefix and a file name."""
ADDRESS_TOO_LONG = (
    "This link is longer than the limit of 8,000 characters. "
    "To share a large design, save it as a file on the Design page."
)
SECURITY_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    # The address holds the visitor's scenario, so no other site gets more than our origin.
    "Referrer-Policy": "strict-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=(), payment=(), usb=()",
}
"""Sent with every answer, beside a content security policy."""


def gunicorn_settings() -> dict[str, Any]:
    """Raises `InputError` for an environment variable with a bad value."""
    return {
        "workers": startup.check_settings().workers,
        "when_ready": lambda master: startup.begin(master.cfg.workers),
        "worker_class": "ordc.server.worker.Worker",
        "threads": THREADS,
        "keepalive": KEEP_ALIVE_SECONDS,
        "limit_request_line": MAX_REQUEST_LINE,
        # Workers share the loaded libraries and a new one is ready at once. On macOS that is not safe.
        "preload_app": sys.platform == "linux",
        # The heartbeat file must not wait for a disk, and the control socket would need a writable home.
        "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
        "control_socket_disable": True,
    }
