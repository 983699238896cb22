"""What the server checks before its first visitor: its settings, its folders and shared memory."""

import multiprocessing
import os
import re
import sys
import tempfile
from collections.abc import Iterator

from ordc.errors import InputError, quoted
from ordc.server import sizes
from ordc.views.backcast.store import Store, temporary_folder


def path_prefix() -> str:
    """Where visitors see the site, such as `/ordc/`. It is Dash's `requests_pathname_prefix`."""
    text = os.environ.get("ORDC_PATH_PREFIX", "")
    parts = [part for part in text.strip().split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise InputError(f"ORDC_PATH_PREFIX must be a path such as /tools/ordc/, not {quoted(text)}.")
    return "/".join(["", *parts, ""])


def check_settings() -> sizes.Sizes:
    """Raise `InputError` for any variable with a bad value. Return the sizes that the variables give."""
    path_prefix()
    events = os.environ.get("ORDC_EVENTS_DIR", "").strip()
    if events and not (os.path.isdir(events) and os.access(events, os.R_OK)):
        raise InputError(f"ORDC_EVENTS_DIR must be a folder that can be read, not {quoted(events, 200)}.")
    return sizes.chosen()


def begin(workers: int) -> None:
    """Log the sizes chosen for this many workers, and whatever will keep a part of the site from working."""
    chosen = sizes.chosen(workers)
    os.environ["ORDC_UPLOAD_STORE_MB"] = str(chosen.store_mb)  # every worker and job reads it from there
    print(chosen, *(f"Warning: {text}" for text in _warnings(chosen)), sep="\n", file=sys.stderr, flush=True)


def shared_memory_fault() -> str:
    """Why the pool cannot start a process, whose locks are kept in shared memory. Empty if it can."""
    if sys.platform != "win32":
        try:
            multiprocessing.get_context("fork").Lock()  # this kind leaves no file and starts no process
        except (OSError, ImportError) as error:
            return f"Uploads and other heavy work need shared memory: mount a writable /dev/shm. {error}"
    return ""


def _warnings(chosen: sizes.Sizes) -> Iterator[str]:
    if chosen.needed_mb > chosen.memory_mb:
        yield f"With every job at its limit the server needs {chosen.needed_mb:,.0f} MB; one may be killed."
    if fault := shared_memory_fault():
        yield fault
    for folder, advice in (
        (temporary_folder("jobs"), "Heavy work will fail until TMPDIR"),
        (Store.configured().folder, "Uploads will fail until ORDC_UPLOAD_DIR"),
    ):
        try:
            folder.mkdir(0o700, parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
                file.write(b"?")
        except OSError as error:
            yield f"{advice} is a folder that can be written to. {folder}: {error.strerror}."
