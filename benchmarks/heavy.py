"""What one visitor's heavy work costs the others, on loopback.

A light request is a redraw of Compare with a new outage rate, on a new connection so that it may reach
either of two workers. It is timed on an idle server, and again while two visitors keep uploading 45 MB of
five-minute rows and two keep downloading a year of them as a workbook. Memory is the peak resident size of
a lone worker, without its pool. It is sent 90 MB and 7 MB of rows, each then viewed page by page, 90 MB with
no line end, and a 2 KB workbook whose one stray cell lies a million rows down.
"""

import os
import statistics
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, closing
from itertools import count
from pathlib import Path
from typing import Any

import orjson
import psutil

from benchmarks.backcast import write_years
from benchmarks.harness import Figure, memory_mb
from benchmarks.server import Server, gunicorn, running
from benchmarks.usual import outage_rate
from benchmarks.visitor import redraw
from callbacks.framework import registry

IDLE_SECONDS, BUSY_SECONDS = 5, 12
LIGHT_MB, LARGE_MB, LARGEST_MB = 7, 45, 90
"""The first is about the longest history that a web worker prices itself."""
_PAUSE_SECONDS = 0.02
_BOUNDARY = "ordc-benchmark"
_OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"


def _serving(folder: Path, workers: int) -> AbstractContextManager[Server]:
    return running(gunicorn(workers=workers), env={**os.environ, "ORDC_UPLOAD_DIR": str(folder / "store")})


def _first_rows(source: Path, megabytes: float) -> Path:
    path = source.with_name(f"{megabytes}-mb.csv")
    with source.open("rb") as file:
        path.write_bytes(file.read(int(megabytes * 1e6)) + file.readline())
    assert path.stat().st_size >= megabytes * 1e6
    return path


def _far_cell_workbook(path: Path) -> Path:
    def row(*texts: str, before: str = "") -> str:
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{before}{''.join(map(cell.format, texts))}</table:table-row>"

    blanks = '<table:table-cell table:number-columns-repeated="89"/>'
    rows = row("time", "reserve") + row("2022-07-13 15:00", "2900") + row("2022-07-13 15:05", "6000")
    rows += f'<table:table-row table:number-rows-repeated="1000000">{blanks}</table:table-row>'
    names = " ".join(f'xmlns:{name}="{_OPEN_DOCUMENT}:{name}:1.0"' for name in ("office", "table", "text"))
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr(
            "META-INF/manifest.xml", f'<manifest:manifest xmlns:manifest="{_OPEN_DOCUMENT}:manifest:1.0"/>'
        )
        book.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="Rows">{rows}{row("x", before=blanks)}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def upload(server: Server, path: Path, may_be_refused: bool = False) -> dict[str, Any]:
    start = f'--{_BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="{path.name}"\r\n\r\n'
    parts = [start.encode(), path.read_bytes(), f"\r\n--{_BOUNDARY}--\r\n".encode()]
    headers = {
        "Content-Type": f"multipart/form-data; boundary={_BOUNDARY}",
        "Content-Length": str(sum(map(len, parts))),
    }
    with closing(server.connect()) as connection:
        connection.request("POST", "/upload", parts, headers)
        response = connection.getresponse()
        content = response.read()
    if response.status != 200 and not (may_be_refused and response.status in (400, 413)):
        raise RuntimeError(f"{path.name}: {response.status}, {content[:200]!r}")
    return orjson.loads(content)


def download(server: Server, token: str, name: str = "backcast-time.xlsx") -> None:
    status, content = server.get(f"/export/{name}?upload={token}")
    if status != 200:
        raise RuntimeError(f"The download: {status}, {content[:200]!r}")


def _light_wait(server: Server, seconds: float, numbers: Iterator[int]) -> float:
    """The 95th percentile of the light requests made in this time."""
    waits: list[float] = []
    end = time.monotonic() + seconds
    while time.monotonic() < end or len(waits) < 2:
        start = time.perf_counter()
        with closing(server.connect()) as connection:
            redraw(connection, outage_rate=outage_rate(next(numbers)))
        waits.append(time.perf_counter() - start)
        time.sleep(_PAUSE_SECONDS)
    return statistics.quantiles(waits, n=20, method="inclusive")[-1]


def _waits(server: Server, year: Path, large: Path) -> Figure:
    token, numbers, done = upload(server, year)["token"], count(), threading.Event()
    _light_wait(server, 1, numbers)  # each worker's first redraw is slow
    idle = _light_wait(server, IDLE_SECONDS, numbers)

    def repeat(job: Callable[[], object]) -> None:
        while not done.is_set():
            job()

    with ThreadPoolExecutor(4) as threads:
        jobs = [lambda: upload(server, large), lambda: download(server, token)] * 2
        visitors = [threads.submit(repeat, job) for job in jobs]
        try:
            busy = _light_wait(server, BUSY_SECONDS, numbers)
        finally:
            done.set()
        for visitor in visitors:
            visitor.result()
    return Figure.ratio("A light request's 95th percentile, busy against idle", busy, idle, at_most=3)


def view(server: Server, token: str) -> None:
    """Open every page with this upload in the link, and every chart of Back cast, and save two figures."""
    with closing(server.connect()) as connection:
        for page in registry.NAVIGATION:
            redraw(connection, f"upload={token}", page)
        for chart in ("duration", "totals", "periods", "reserves", "b-plus"):
            redraw(connection, f"upload={token}&backcast_chart={chart}", "backcast")
    for chart in ("backcast-time", "backcast-duration"):
        download(server, token, f"{chart}.png")


def _memory(server: Server, histories: list[Path], odd_files: list[Path]) -> list[Figure]:
    (worker,) = server.workers()
    for path in histories:
        view(server, upload(server, path)["token"])
    pool = max(memory_mb(child.pid, peak=True) for child in psutil.Process(worker).children())
    for path in odd_files:
        upload(server, path, may_be_refused=True)
    if server.workers() != [worker]:
        raise RuntimeError("An upload ended the worker.")
    peak = memory_mb(worker, peak=True)
    return [
        Figure("A worker's peak memory, whatever is uploaded", peak, "MB", at_most=250),
        Figure("A pool process's peak memory for those histories", pool, "MB"),
    ]


def _sum_of_peaks_mb(server: Server) -> float:
    master = psutil.Process(server.pid)
    return sum(memory_mb(each.pid, peak=True) for each in (master, *master.children(recursive=True)))


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        year, years, one_line = folder / "year.csv", folder / "years.csv", folder / "one-line.csv"
        write_years(year, 1)
        write_years(years, 1 + int(LARGEST_MB * 1e6 / year.stat().st_size))
        one_line.write_bytes(b"1," * int(LARGEST_MB * 1e6 / 2))
        with _serving(folder, workers=2) as server:
            waits = _waits(server, year, _first_rows(years, LARGE_MB))
            whole = Figure("The peaks of all that server's processes, summed", _sum_of_peaks_mb(server), "MB")
        with _serving(folder, workers=1) as server:
            odd_files = [one_line, _far_cell_workbook(folder / "far-cell.ods")]
            histories = [_first_rows(years, LARGEST_MB), _first_rows(years, LIGHT_MB)]
            return [waits, whole, *_memory(server, histories, odd_files)]
