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
from ordc.server import job
from ordc.text import format_number
from ordc.views.backcast.store import setting, temporary_folder

Result = TypeVar("Result")

RETRY_SECONDS = 10
_POLL_SECONDS = 0.05
_IDLE_SECONDS = 600
_GRACE_SECONDS = 2
"""A job whose visitor has left may run to this age, since a new process would cost about as much."""
_LEFTOVER_SECONDS = 24 * 3600
_JOB_ID = re.compile(r"[0-9a-fA-F]{32}")
_ADVICE = "Try something smaller, or use the ordc command on your own computer, which has no such limit."
_log = logging.getLogger(__name__)


class Busy(Exception):
    """The queue is full, or the job's turn did not come in time."""

    def __str__(self) -> str:
        return f"The server is busy with other large jobs. Try again in {RETRY_SECONDS} seconds."


class Stopped(InputError):
    """The job passed a limit, crashed, or lost its visitor. The message says which."""


class Pool:
    """The processes and queue of one web worker, as the ORDC_POOL_* and ORDC_JOB_* variables set them."""

    def __init__(self) -> None:
        self.seconds = setting("ORDC_JOB_SECONDS", 120)
        self.megabytes = setting("ORDC_JOB_MB", 1500)
        processes = max(1, round(setting("ORDC_POOL_PROCESSES", 2)))
        self._places = threading.Semaphore(processes + round(setting("ORDC_POOL_QUEUE", 4)))
        self._turns = threading.Semaphore(processes)
        self._idle: list[ProcessPoolExecutor] = []
        self._closed = False

    @property
    def _folder(self) -> Path:
        return temporary_folder("jobs") / f"worker-{os.getpid()}"

    @contextmanager
    def place(self, job_id: str = "", has_left: Callable[[], bool] = bool) -> Iterator["Place"]:
        """Get ready for a job, or raise `Busy` at once if the queue is full.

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
        status = _status_file(job_id if _JOB_ID.fullmatch(job_id) else name)
        try:
            try:
                status.parent.mkdir(0o700, exist_ok=True)
                folder.mkdir(parents=True)
            except OSError as error:
                _log.error("A job cannot keep its files. %s", error)
                raise Stopped("The server has no room for this job's files. Try again later.") from None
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
            self._idle.append(executor)
            return future.result()

    def _submit(self, *call: Any) -> tuple[ProcessPoolExecutor, Future[Any]]:
        """Give a call to the process that was used last, whose caches are warm, or else to a new one."""
        with suppress(IndexError, BrokenProcessPool):  # there is none, or it died while idle
            executor = self._idle.pop()
            return executor, executor.submit(*call)
        executor = ProcessPoolExecutor(
            max_workers=1,
            timeout=_IDLE_SECONDS,
            initializer=partial(job.prepare_process, os.getpid(), self._folder, self.megabytes * 2**20),
            env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"},
        )
        return executor, executor.submit(*call)

    def _watch(self, future: Future[Any], place: "Place") -> None:
        """Wait for a job to end. Raise `Stopped` if its process is to be ended."""
        started = time.monotonic()
        memory = f"this server's limit of {format_number(self.megabytes)} MB of memory for one job"
        while not wait([future], _POLL_SECONDS).done:
            age = time.monotonic() - started
            if age > _GRACE_SECONDS:
                self._check_wanted(place)
            if age > self.seconds:
                limit = f"this server's limit of {format_number(self.seconds)} seconds for one job"
                raise Stopped(f"That takes longer than {limit}, so it was stopped. {_ADVICE}")
            if _resident_bytes(place.folder) > self.megabytes * 2**20:
                raise Stopped(f"That needs more than {memory}, so it was stopped. {_ADVICE}")
        if isinstance(future.exception(), MemoryError):
            raise Stopped(f"That needs more than {memory}, so it was stopped. {_ADVICE}")
        if isinstance(future.exception(), BrokenProcessPool):
            _log.warning("A job's process ended early. %s", future.exception())
            raise Stopped(f"That stopped unexpectedly, most likely at {memory}. {_ADVICE}")

    def _check_wanted(self, place: "Place") -> None:
        if self._closed:
            raise Stopped("The server is restarting, so that was stopped. Try again in a moment.")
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

        Raises `Busy`, `Stopped`, or what `function` raises. A large result belongs in a file in `folder`.
        """
        return self.pool._run(self, label, function, arguments)


def progress_of(job_id: str) -> bytes | None:
    """The JSON of a job's label and share, whichever of this machine's workers has it. None if none has."""
    with suppress(OSError):
        if _JOB_ID.fullmatch(job_id):
            return _status_file(job_id).read_bytes()
    return None


def sweep() -> None:
    """Delete the files that a server left behind when it was killed."""
    for path in temporary_folder("jobs").glob("*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _LEFTOVER_SECONDS:
                (shutil.rmtree if path.is_dir() else os.unlink)(path)


def _status_file(job_id: str) -> Path:
    return temporary_folder("jobs") / f"{job_id}.json"


def _resident_bytes(folder: Path) -> int:
    with suppress(OSError, ValueError, psutil.Error):  # the job has not started, or has just ended
        return psutil.Process(int((folder / "pid").read_text())).memory_info().rss
    return 0


POOL = Pool()
"""It holds no process or thread until its first job, so gunicorn may make it before forking its workers."""
