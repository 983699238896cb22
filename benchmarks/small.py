"""The smallest container: a server with no settings in 512 MB and half a core, on loopback.

It is asked for every page and kind of download, a briefing, and a year of five-minute rows with its charts,
a battery and its workbook, the last while a crowd drags. Then it is sent an upload that cannot fit, and asked
for a briefing again. This is done with the temporary folder on disk, and on a tmpfs, which counts as memory.

The server runs in new control groups under this process's own, if the system allows them. Otherwise it has
no limit, and is given the sizes that it would choose. Either way its memory is the highest sum of its
processes' proportional set sizes (PSS), which counts shared pages once, and of its files on the tmpfs.
"""

import os
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil

from benchmarks.backcast import write_years
from benchmarks.harness import Figure
from benchmarks.heavy import download, upload, view
from benchmarks.server import Server, gunicorn, running, wait_until
from benchmarks.visitor import crowd, redraw
from callbacks.framework.registry import NAVIGATION
from ordc.export import FORMATS
from ordc.server import container, sizes

MEMORY_MB, CORES = 512, 0.5
_LIMITS = {  # by the controllers named in /proc/self/cgroup; cgroup v2 names none
    "memory": {"memory.limit_in_bytes": MEMORY_MB * 2**20},
    "cpu": {"cpu.cfs_quota_us": int(CORES * 100_000)},
    "": {"memory.max": MEMORY_MB * 2**20, "cpu.max": int(CORES * 100_000)},
}
_MANY_TINY_UNITS = (
    "load_mw=1&capacity_mw=2000&unit_mw=1&forecast_error_mw=1000000&outage_rate=0.25&voll=1000000"
)


@contextmanager
def _control_groups() -> Iterator[list[Path]]:
    """New groups that hold both limits, or none if the system refuses them."""
    own = dict(line.split(":", 2)[1:] for line in Path("/proc/self/cgroup").read_text().splitlines())
    with ExitStack() as made:
        groups = []
        try:
            for controllers, name in own.items():
                kind = controllers.split(",")[0]
                if kind in (("memory", "cpu") if "memory" in own else ("",)):
                    group = Path("/sys/fs/cgroup", controllers, name.lstrip("/"), f"ordc-small-{os.getpid()}")
                    group.mkdir()
                    made.callback(_remove, group)
                    for file, limit in _LIMITS[kind].items():
                        (group / file).write_text(str(limit))
                    groups.append(group)
        except OSError:
            groups = []
        yield groups


def _remove(group: Path) -> None:
    wait_until(lambda: not (group / "cgroup.procs").read_text())
    group.rmdir()


def _sizes_as_variables() -> dict[str, str]:
    with patch.multiple(container, memory_mb=lambda: MEMORY_MB, cores=lambda: CORES):
        chosen = sizes.chosen()
    return {"ORDC_POOL_PROCESSES": str(chosen.processes), "ORDC_JOB_MB": str(chosen.job_mb)}


def _peak_mb(server: Server, tmpfs: Path | None, done: threading.Event) -> float:
    master, peak = psutil.Process(server.pid), 0
    while not done.wait(0.1):
        with suppress(psutil.Error, OSError):  # a process or a file has just gone
            used = sum(each.memory_full_info().pss for each in (master, *master.children(recursive=True)))
            peak = max(peak, used + sum(file.stat().st_size for file in (tmpfs.rglob("*") if tmpfs else ())))
    return peak / 2**20


def _use(server: Server, year: Path, too_large: Path) -> str:
    """Use the whole site, and return the refusal of the upload that is too large. Any other raises."""

    def get(path: str) -> None:
        status, content = server.get(path)
        if status != 200:
            raise RuntimeError(f"{path}: {status}, {content[:200]!r}")

    with closing(server.connect()) as connection:
        for page in NAVIGATION:
            redraw(connection, page=page, voll=9000)
    for suffix in FORMATS:
        get(f"/export/overlay.{suffix}")
    get(f"/export/readings.csv?{_MANY_TINY_UNITS}")
    get("/briefing.docx")
    token = upload(server, year)["token"]
    view(server, token)
    with closing(server.connect()) as connection:
        redraw(connection, f"upload={token}", "backcast", battery_hours=4)
    with ThreadPoolExecutor() as threads:
        workbook = threads.submit(download, server, token)
        crowd(server, visitors=20, redraws=5)
        workbook.result()
    refusal = upload(server, too_large, may_be_refused=True).get("error", "")
    get("/briefing.docx")
    return refusal


def _run(year: Path, too_large: Path, in_memory: bool) -> list[Figure]:
    with (
        tempfile.TemporaryDirectory(dir="/dev/shm" if in_memory else None) as folder,
        _control_groups() as groups,
    ):
        env = {name: text for name, text in os.environ.items() if not name.startswith(("ORDC_", "WEB_"))}
        env["TMPDIR"] = folder
        if not groups:
            env |= {"WEB_CONCURRENCY": "1", **_sizes_as_variables()}
        join = "".join(f'echo $$ > "{group}/cgroup.procs" && ' for group in groups)
        command = ["sh", "-c", f'{join}exec "$@"', "sh", *gunicorn(workers=None)]
        with running(command, env=env) as server, ThreadPoolExecutor() as threads:
            workers, done = set(server.workers()), threading.Event()
            peak = threads.submit(_peak_mb, server, Path(folder) if in_memory else None, done)
            try:
                refusal = _use(server, year, too_large)
            finally:
                done.set()
            lost = len(workers - set(server.workers()))
    where, how = "on a tmpfs" if in_memory else "on disk", "in a cgroup" if groups else "no cgroup allowed"
    return [
        Figure(f"The whole server's peak memory, files {where}", peak.result(), "MB", MEMORY_MB, detail=how),
        Figure("Web workers lost", lost, "", at_most=0),
        Figure("Refusals that name the memory", "memory" in refusal, "", at_least=1, detail=refusal[:80]),
    ]


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as name:
        year, too_large = Path(name, "year.csv"), Path(name, "forty-years.csv")
        write_years(year, 1)
        times = np.arange("1985", "2025", 5, dtype="datetime64[m]")
        with too_large.open("w") as file:
            file.write("time,reserve\n")
            for part in np.array_split(times, 40):
                file.writelines(f"{time}Z,3000\n" for time in part.astype(str).tolist())
        return [*_run(year, too_large, in_memory=False), *_run(year, too_large, in_memory=True)]
