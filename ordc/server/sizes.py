"""How many processes the server runs and what each may use, chosen so that all fit the container at once."""

import math
import os
from dataclasses import dataclass

from ordc.errors import InputError, quoted
from ordc.server import container
from ordc.text import format_number
from ordc.views.backcast.store import MAX_UPLOAD_BYTES, Store, setting, temporary_folder

_MASTER_MB, _WORKER_MB = 60, 200
"""What gunicorn's master and a busy web worker take, with the memory that they share counted once."""
_MB_PER_WORKER, _MOST_WORKERS = 1000, 4
_LEAST_JOB_MB, _AMPLE_JOB_MB, _MOST_JOB_MB = 200, 700, 1500
"""The least is enough for a briefing or a year's back cast, and an ample job reads the largest upload."""
_FILES_SHARE = 0.1
"""The share of memory that is set aside for files, if their folder is a tmpfs."""


@dataclass(frozen=True)
class Sizes:
    memory_mb: float
    cores: float
    workers: int
    processes: int
    """In each worker's pool."""
    queue: int
    job_mb: float
    job_seconds: float
    upload_mb: float
    store_mb: float
    files_mb: float
    """The memory set aside for files."""

    @property
    def needed_mb(self) -> float:
        """The memory in use when every job is at its limit."""
        return _MASTER_MB + self.files_mb + self.workers * (_WORKER_MB + self.processes * self.job_mb)

    def __str__(self) -> str:
        settings = {
            "WEB_CONCURRENCY": self.workers,
            "ORDC_POOL_PROCESSES": self.processes,
            "ORDC_POOL_QUEUE": self.queue,
            "ORDC_JOB_MB": self.job_mb,
            "ORDC_JOB_SECONDS": self.job_seconds,
            "ORDC_UPLOAD_STORE_MB": self.store_mb,
        }
        return (
            f"Sized for {self.memory_mb:,.0f} MB of memory and {self.cores:.3g} "
            f"{'cores' if self.cores > 1 else 'core'}: "
            + " ".join(f"{name}={value:g}" for name, value in settings.items())
            + f", uploads of up to {format_number(self.upload_mb)} MB"
        )


def chosen(workers: int | None = None) -> Sizes:
    """The sizes for this container. What `workers` or a variable sets is kept, and the rest fit around it.

    Raises `InputError` for a variable with a bad value.
    """
    memory_mb, cores, store = container.memory_mb(), container.cores(), Store.configured()
    upload_mb, store_mb, files_mb = MAX_UPLOAD_BYTES / 2**20, store.max_bytes / 2**20, 0
    is_store_in_memory = container.is_in_memory(store.folder)
    if is_store_in_memory or container.is_in_memory(temporary_folder("jobs")):
        files_mb = math.floor(_FILES_SHARE * memory_mb)
        upload_mb = min(upload_mb, files_mb // 2)
    if is_store_in_memory:
        store_mb = setting("ORDC_UPLOAD_STORE_MB", min(store_mb, files_mb))

    fitting = max(1, min(math.ceil(cores), int(memory_mb // _MB_PER_WORKER), _MOST_WORKERS))
    workers = workers or _count("WEB_CONCURRENCY", fitting)
    pool_mb = (memory_mb - files_mb - _MASTER_MB) / workers - _WORKER_MB
    has_room_for_two = cores >= 1 and pool_mb >= 2 * setting("ORDC_JOB_MB", _AMPLE_JOB_MB)
    processes = _count("ORDC_POOL_PROCESSES", 2 if has_room_for_two else 1)
    job_mb = min(max(pool_mb / processes // 10 * 10, _LEAST_JOB_MB), _MOST_JOB_MB)
    return Sizes(
        memory_mb,
        cores,
        workers,
        processes,
        queue=_count("ORDC_POOL_QUEUE", 4),
        job_mb=setting("ORDC_JOB_MB", job_mb),
        job_seconds=setting("ORDC_JOB_SECONDS", 120),
        upload_mb=upload_mb,
        store_mb=store_mb,
        files_mb=files_mb,
    )


def _count(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not (text.isdecimal() and int(text) > 0):
        raise InputError(f"{name} must be a whole number above 0, not {quoted(text)}.")
    return int(text)
