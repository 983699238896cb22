"""Throughput and memory of gunicorn's workers, on loopback.

Fifty visitors drag at once, 40 redraws each with no pause and no two scenarios alike, on two workers. The
visitors share the machine's cores with the server. Memory is a single worker's resident size, shared
libraries included: after the same crowd, after 10,000 redraws, after 10,000 more, and then after every
page and export. In the first 10,000 its threads' heaps are still reaching their full size.
"""

import statistics
import time
from contextlib import closing

from benchmarks.harness import Figure, duration, memory_mb
from benchmarks.server import Server, gunicorn, running
from benchmarks.usual import outage_rate
from benchmarks.visitor import crowd, redraw
from callbacks.framework.registry import NAVIGATION
from ordc.export import FORMATS

VISITORS = 50
REDRAWS = 10_000


def _throughput(server: Server) -> list[Figure]:
    crowd(server, visitors=8, redraws=2)
    start = time.perf_counter()
    waits = [seconds for *_, seconds in crowd(server, VISITORS, redraws=40)]
    rate = len(waits) / (time.perf_counter() - start)
    cuts = statistics.quantiles(waits, n=20)
    waited = f"median wait {duration(cuts[9])}, 95th percentile {duration(cuts[18])}"
    largest = max(memory_mb(pid, peak=True) for pid in server.workers())
    return [
        Figure(f"Throughput, {VISITORS} visitors on two workers", rate, "redraws/s", detail=waited),
        Figure("The larger worker's peak memory in that run", largest, "MB", at_most=250),
    ]


def _memory(server: Server) -> list[Figure]:
    (worker,) = server.workers()
    crowd(server, VISITORS, redraws=40)
    sizes = []
    with closing(server.connect()) as connection:
        for number in range(2 * REDRAWS + 1):
            if number % REDRAWS == 0:
                sizes.append(memory_mb(worker))
            redraw(connection, f"voll={3000 + 5 * (number % 1000)}", outage_rate=outage_rate(5000 + number))
        for page in NAVIGATION:
            redraw(connection, page=page)
    for suffix in FORMATS:
        status, _ = server.get(f"/export/overlay.{suffix}")
        assert status == 200, f"{suffix}: {status}"
    growth, course = sizes[2] - sizes[1], f"{', '.join(f'{size:.1f}' for size in sizes)} MB"
    return [
        # One megabyte is the allocator's step, and would show a leak of 100 bytes a redraw.
        Figure(
            f"A worker's growth over a second {REDRAWS:,} redraws", growth, "MB", at_most=1, detail=course
        ),
        Figure(
            "Its peak memory after every page and export", memory_mb(worker, peak=True), "MB", at_most=250
        ),
    ]


def measure() -> list[Figure]:
    with running(gunicorn(workers=2)) as server:
        figures = _throughput(server)
    with running(gunicorn(workers=1)) as server:
        return figures + _memory(server)
