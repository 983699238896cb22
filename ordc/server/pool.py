"""Each web worker's few low-priority processes for heavy work, with limits on time, memory and the queue.

Each process is a loky executor of its own, so that stopping one job leaves the others running. loky starts a
fresh interpreter and never copies the threaded worker. A process starts with its first job and ends when it
has been idle for a while.
"""

import logging
import os
import re
import secrets
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import psutil
from loky import BrokenProcessPool, ProcessPoolExecutor

from ordc.errors import InputError
from ordc.server import job, sizes, startup
from ordc.text import format_number
from ordc.views.backcast.store import temporary_folder

Result = TypeVar("Result")

RETRY_SECONDS = 10
_POLL_SECONDS = 0.05
_IDLE_SECONDS = 600
_GRACE_SECONDS = 2
"""A job whose visitor has left may run to this age, since a new process would cost about as much."""
_PATIENCE_SECONDS = 600
"""How long a running job may wait for a core, which visitors' light requests get first."""
_SIGNAL_SECONDS = 0.5
"""A signal to the whole server can end a job's process this long before the worker handles it."""
_WORN_SHARE = 0.8
"""A process that keeps this share of its memory limit after a job is replaced, to give the next job room."""
_LEFTOVER_SECONDS = 24 * 3600
_JOB_ID = re.compile(r"[0-9a-fA-F]{32}")
_ADVICE = "Try something smaller, or use the ordc command on your own computer, which has no such limit."
_log = logging.getLogger(__name__)


class Unavailable(Exception):
    """The server cannot do the job now, through no fault of the job's. The message says why."""


class Busy(Unavailable):
    """The queue is full, or the job did not get its turn or a core in time."""

    def __str__(self) -> str:
        return f"The server is busy with other large jobs. Try again in {RETRY_SECONDS} seconds."


class Stopped(InputError):
    """The job passed a limit, crashed, or lost its visitor. The message says which."""


class Pool:
    """The processes and queue of one web worker."""

    def __init__(self, chosen: sizes.Sizes | None = None) -> None:
        chosen = chosen or sizes.chosen()
        self.seconds, self.megabytes, self.upload_mb = chosen.job_seconds, chosen.job_mb, chosen.upload_mb
        self._places = threading.Semaphore(chosen.processes + chosen.queue)
        self._turns = threading.Semaphore(chosen.processes)
        self._idle: list[ProcessPoolExecutor] = []
        self._closed = False

    @property
    def _folder(self) -> Path:
        return temporary_folder("jobs") / f"worker-{os.getpid()}"

    @contextmanager
    def place(self, job_id: str = "", has_left: Callable[[], bool] = bool) -> Iterator["Place"]:
        """Get ready for a job. Raise `Busy` at once if the queue is full, or `OSError` if the disk is.

        The job joins the queue only when it is run, so an upload that arrives slowly keeps no one out.

        Parameters
        ----------
        job_id : str, default ""
            32 hex digits, under which `progress_of` finds the job. Anything else is ignored.
        has_left : callable, default never
            Tells whether the visitor has gone.
        """
        if not self._places.acquire(blocking=False):
            raise Busy
        self._places.release()
        name = secrets.token_hex(16)
        folder = self._folder / name
        status = self._folder / f"{job_id if _JOB_ID.fullmatch(job_id) else name}.json"
        try:
            self._folder.parent.mkdir(0o700, exist_ok=True)
            folder.mkdir(parents=True)
            yield Place(self, folder, status, has_left)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            for file in (status, status.with_suffix(".new")):
                with suppress(OSError):
                    file.unlink()

    def close(self) -> None:
        """Stop every job, so that a server that is shutting down does not wait for them."""
        self._closed = True

    @contextmanager
    def _turn(self, place: "Place") -> Iterator[None]:
        """Join the queue, and wait until a process is free."""
        with ExitStack() as held:
            if not self._places.acquire(blocking=False):
                raise Busy
            held.callback(self._places.release)
            job.write_status(place.status, "Waiting for other large jobs")
            deadline = time.monotonic() + self.seconds
            while not self._turns.acquire(timeout=_POLL_SECONDS):
                self._check_wanted(place)
                if time.monotonic() > deadline:
                    raise Busy
            held.callback(self._turns.release)
            yield

    def _run(self, place: "Place", label: str, function: Callable[..., Any], arguments: Any) -> Any:
        with self._turn(place):
            self._check_wanted(place)
            job.write_status(place.status, label)
            executor, future = self._submit(job.run, function, arguments, place.folder, place.status)
            try:
                self._watch(future, place)
            except BaseException:
                executor.shutdown(kill_workers=True)
                raise
            if _usage(place.folder)[1] > _WORN_SHARE * self.megabytes:
                executor.shutdown(kill_workers=True)
            else:
                self._idle.append(executor)
            return future.result()

    def _submit(self, *call: Any) -> tuple[ProcessPoolExecutor, Future[Any]]:
        """Give a call to the process that was used last, whose caches are warm, or else to a new one."""
        with suppress(IndexError, BrokenProcessPool):  # there is none, or it died while idle
            executor = self._idle.pop()
            return executor, executor.submit(*call)
        if fault := startup.shared_memory_fault():
            _log.error(fault)
            raise Unavailable("This server is not set up for large jobs. The cause is in its log.")
        executor = ProcessPoolExecutor(
            max_workers=1,
            timeout=_IDLE_SECONDS,
            initializer=partial(job.prepare_process, os.getpid(), self._folder, self.megabytes * 2**20),
            env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"},
        )
        return executor, executor.submit(*call)

    def _watch(self, future: Future[Any], place: "Place") -> None:
        """Wait for a job to end. Raise `Stopped` or `Unavailable` if its process is to be ended."""
        started = time.monotonic()
        memory = f"this server's limit of {format_number(self.megabytes)} MB of memory for one job"
        while not wait([future], _POLL_SECONDS).done:
            age, (seconds, megabytes) = time.monotonic() - started, _usage(place.folder)
            if self._closed or age > _GRACE_SECONDS:
                self._check_wanted(place)
            if seconds > self.seconds:
                limit = f"this server's limit of {format_number(self.seconds)} seconds for one job"
                raise Stopped(f"That takes longer than {limit}, so it was stopped. {_ADVICE}")
            if age - seconds > _PATIENCE_SECONDS:
                raise Busy
            if megabytes > self.megabytes:
                raise Stopped(f"That needs more than {memory}, so it was stopped. {_ADVICE}")
        if isinstance(future.exception(), MemoryError):
            raise Stopped(f"That needs more than {memory}, so it was stopped. {_ADVICE}")
        if isinstance(future.exception(), BrokenProcessPool):
            time.sleep(_SIGNAL_SECONDS)
            self._check_wanted(place)
            _log.warning("A job's process ended early. %s", future.exception())
            raise Stopped(f"That stopped unexpectedly, most likely at {memory}. {_ADVICE}")

    def _check_wanted(self, place: "Place") -> None:
        if self._closed:
            raise Unavailable("The server is restarting, so that was stopped. Try again in a moment.")
        if place.has_left():
            raise Stopped("That was cancelled.")


@dataclass(frozen=True)
class Place:
    """What one request needs to run a job in the pool."""

    pool: Pool
    folder: Path
    """For the job's input and result. It is deleted when the place is given up."""
    status: Path
    has_left: Callable[[], bool]

    def run(self, label: str, function: Callable[..., Result], *arguments: Any) -> Result:
        """Wait for a process, and call `function` in it. `label` says what it does until it reports itself.

        Raises `Unavailable`, `Stopped`, or what `function` raises. Write a large result to `folder`.
        """
        return self.pool._run(self, label, function, arguments)


def progress_of(job_id: str) -> bytes | None:
    """The JSON of a job's label and share, whichever of this machine's workers has it. None if none has."""
    for folder in temporary_folder("jobs").glob("worker-*") if _JOB_ID.fullmatch(job_id) else ():
        with suppress(OSError, ValueError, psutil.Error):
            status = (folder / f"{job_id}.json").read_bytes()
            worker = psutil.Process(int(folder.name.removeprefix("worker-")))
            if worker.status() != psutil.STATUS_ZOMBIE:  # a worker that was killed leaves the file
                return status
    return None


def sweep() -> None:
    """Delete the files that a server left behind when it was killed."""
    for path in temporary_folder("jobs").glob("*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _LEFTOVER_SECONDS:
                (shutil.rmtree if path.is_dir() else os.unlink)(path)


def _usage(folder: Path) -> tuple[float, float]:
    """The processor seconds that the job with this folder has used, and its process's resident MB."""
    with suppress(OSError, ValueError, psutil.Error):  # the job has not started, or its process has ended
        pid, seconds_before = (folder / "pid").read_text().split()
        process = psutil.Process(int(pid))
        return sum(process.cpu_times()[:2]) - float(seconds_before), process.memory_info().rss / 2**20
    return 0, 0


POOL = Pool()
"""It holds no process or thread until its first job. Each gunicorn worker replaces it with its own."""
