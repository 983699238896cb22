"""A real server on a free loopback port, for the benchmarks, the hosting tests and the install checks."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from benchmarks.harness import ROOT

LOOPBACK = "127.0.0.1"


@dataclass(frozen=True)
class Server:
    port: int
    pid: int

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.port}"

    def connect(self) -> HTTPConnection:
        return HTTPConnection(LOOPBACK, self.port, timeout=60)

    def get(self, path: str) -> tuple[int, bytes]:
        connection = self.connect()
        try:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def workers(self) -> list[int]:
        """The process ids of its workers."""
        listed = subprocess.run(["ps", "-A", "-o", "pid=", "-o", "ppid="], capture_output=True, check=True)
        pairs = (map(int, line.split()) for line in listed.stdout.splitlines())
        return [pid for pid, parent in pairs if parent == self.pid]


def wait_until(condition: Callable[[], object], seconds: float = 90) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Still not so after {seconds} s.")
        time.sleep(0.05)


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as probe:
        return probe.getsockname()[1]


def gunicorn(application: str = "app:server", workers: int | None = 2) -> list[str]:
    """With `workers=None`, the server chooses their number."""
    flags = [f"--workers={workers}"] if workers else []
    return [sys.executable, "-m", "gunicorn", application, *flags, "--log-level=warning"]


@contextmanager
def running(
    command: Sequence[str | Path],
    cwd: Path = ROOT,
    env: Mapping[str, str] = os.environ,
    port: int = 0,
    **options: Any,
) -> Iterator[Server]:
    """Run a command that serves on `$PORT`, from when it answers its health check to the block's end."""
    port = port or free_port()
    env = {"GUNICORN_CMD_ARGS": f"--bind={LOOPBACK}:{port}", **env, "PORT": str(port)}
    with subprocess.Popen(command, cwd=cwd, env=env, start_new_session=True, **options) as process:
        server = Server(port, process.pid)

        def healthy() -> bool:
            if process.poll() is not None:
                raise RuntimeError(f"The server stopped with status {process.returncode}.")
            with suppress(OSError):
                return server.get("/healthz") == (200, b"OK")
            return False

        try:
            wait_until(healthy)
            yield server
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
