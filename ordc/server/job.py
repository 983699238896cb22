"""What happens inside one of the pool's processes: its priority, its limits and its reports of progress."""

import json
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from ordc import progress

_REPORT_SECONDS = 0.2
_LOWEST_PRIORITY = 19
_ALLOCATION_MARGIN = 2
"""The web worker stops a job that uses more than its limit. One allocation could outrun that check, so the
kernel refuses any past this multiple of the limit. It counts memory that is only reserved, too."""


def prepare_process(worker_pid: int, folder: Path, max_bytes: float) -> None:
    """Set up a new process of the web worker `worker_pid`, whose jobs keep their files in `folder`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the web worker's to handle
    threading.Thread(target=_end_with, args=(worker_pid, folder), daemon=True).start()
    with suppress(OSError, ValueError, psutil.Error):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.IDLE_PRIORITY_CLASS)
        else:
            import resource

            os.nice(_LOWEST_PRIORITY)
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            if sys.platform == "linux":
                # If the machine runs out of memory, the kernel is to end a job and not a web worker.
                with suppress(OSError):
                    Path("/proc/self/oom_score_adj").write_text("1000")
                resource.setrlimit(resource.RLIMIT_DATA, (int(_ALLOCATION_MARGIN * max_bytes),) * 2)


def _end_with(worker_pid: int, folder: Path) -> None:
    with suppress(psutil.Error):
        worker = psutil.Process(worker_pid)
        while worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


def run(function: Callable[..., Any], arguments: tuple[Any, ...], folder: Path, status: Path) -> Any:
    """Call `function`, with its temporary files in `folder` and its progress in the file `status`."""
    (folder / "pid").write_text(f"{os.getpid()} {time.process_time()}")
    next_report = 0.0

    def listen(label: str, share: float | None) -> None:
        nonlocal next_report
        if time.monotonic() >= next_report:
            next_report = time.monotonic() + _REPORT_SECONDS
            write_status(status, label, share)

    usual, tempfile.tempdir = tempfile.gettempdir(), str(folder)  # a job that is stopped cannot delete them
    try:
        with progress.listening(listen):
            return function(*arguments)
    finally:
        tempfile.tempdir = usual


def write_status(status: Path, label: str, share: float | None = None) -> None:
    """Replace a job's progress in one step, since any web worker may be reading it."""
    with suppress(OSError):
        draft = status.with_suffix(".new")
        draft.write_text(json.dumps({"label": label, "share": share}))
        draft.replace(status)
