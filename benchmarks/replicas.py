"""A crowd through nginx on two replicas, one of which is killed and started again, all on loopback.

Each visitor moves one of three controls every five seconds, to a value that no other uses, and sends it
with the link of their last answer. A request that fails is sent again after the page's own pauses. An
error is a request that never succeeds, or an answer that reports a fault. An answer is crossed if its
number, a value or its chart is not this visitor's. An edit is lost if a later link lacks it.
"""

import os
import shutil
import signal
import statistics
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import click

from benchmarks.harness import Figure, duration
from benchmarks.server import LOOPBACK, Server, free_port, gunicorn, running
from benchmarks.usual import outage_rate
from benchmarks.visitor import answer_in, callback_body, crowd, post

VISITORS, MOVES, MOVE_SECONDS = 500, 8, 5
KILLED_AT_SECONDS, DOWN_SECONDS = 10, 4
RETRY_PAUSES = (0.5, 1, 2, 4, 5)
"""Seconds. The page's first five; it goes on for a minute, so it gives up later than these visitors."""
TIMEOUT_SECONDS = 10
"""As on the page, it doubles after the first failure in a row, and after the second."""

_NGINX = """
daemon off;
pid nginx.pid;
error_log error.log;
worker_rlimit_nofile 4096;
events {{ worker_connections 4096; }}
http {{
    log_format served '$upstream_addr $status';
    access_log access.log served;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    upstream ordc {{ server {host}:{first}; server {host}:{second}; }}
    server {{ listen {host}:{port}; location / {{ proxy_pass http://ordc; }} }}
}}
"""


class _Visitor:
    def __init__(self, number: int) -> None:
        self.number = number
        self.counts: Counter[str] = Counter()
        self.waits: list[float] = []

    def visit(self, proxy: Server, start: float) -> None:
        link = ""
        wanted: dict[str, float] = {}
        sent: set[tuple[str, float]] = set()
        with closing(HTTPConnection(LOOPBACK, proxy.port, timeout=TIMEOUT_SECONDS)) as connection:
            for move in range(MOVES):
                time.sleep(max(0, start + MOVE_SECONDS * (move + self.number / VISITORS) - time.monotonic()))
                seq = 1 + self.number * MOVES + move
                key, value = [
                    ("voll", 4000 + seq),
                    ("outage_rate", outage_rate(seq)),
                    ("load_mw", 35_000 + seq),
                ][move % 3]
                wanted[key] = value
                sent.add((key, value))
                answer = self._send(connection, {"seq": seq, "link": link, "edits": {key: str(value)}})
                if answer is None:
                    self.counts["errors"] += 1
                    return
                link = answer["address"]
                shown = {name: float(text) for name, text in parse_qsl(link)}
                is_own_chart = f"${wanted['voll']:,}/MWh" in answer["charts"]["overlay"]["subtitle"]
                if answer["seq"] != seq or not shown.items() <= sent or not is_own_chart:
                    self.counts["crossed"] += 1
                if not wanted.items() <= shown.items():
                    self.counts["lost"] += 1

    def _send(self, connection: HTTPConnection, request: dict[str, Any]) -> dict[str, Any] | None:
        body, start = callback_body("request.data", "answer.data", request), time.perf_counter()
        for failures, pause in enumerate((0, *RETRY_PAUSES)):
            time.sleep(pause)
            connection.timeout = TIMEOUT_SECONDS * 2 ** min(failures, 2)
            try:
                outputs = post(connection, body)
            except (OSError, HTTPException, RuntimeError):
                self.counts["failed tries"] += 1
                connection.close()
                continue
            self.waits.append(time.perf_counter() - start)
            with suppress(RuntimeError):
                return answer_in(outputs)
            break
        return None


def measure() -> list[Figure]:
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not nginx:
        click.echo("  Skipped: nginx is not installed.")
        return []
    visitors = [_Visitor(number) for number in range(VISITORS)]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)  # started by root, nginx's worker runs as another user
        first, second = (stack.enter_context(running(gunicorn())) for _ in range(2))
        port, config, log = free_port(), folder / "nginx.conf", folder / "access.log"
        config.write_text(_NGINX.format(host=LOOPBACK, first=first.port, second=second.port, port=port))
        proxy = stack.enter_context(running([nginx, "-p", folder, "-c", config, "-e", "stderr"], port=port))
        crowd(proxy, visitors=8, redraws=2)
        with ThreadPoolExecutor(VISITORS) as threads:
            start = time.monotonic() + 1
            visits = [threads.submit(visitor.visit, proxy, start) for visitor in visitors]
            time.sleep(max(0, start + KILLED_AT_SECONDS - time.monotonic()))
            for pid in [second.pid, *second.workers()]:
                os.kill(pid, signal.SIGKILL)
            time.sleep(DOWN_SECONDS)
            logged = log.stat().st_size
            stack.enter_context(running(gunicorn(), port=second.port))
            for visit in visits:
                visit.result()
        served_again = log.read_text()[logged:].count(f":{second.port} 200")
    counts = sum((visitor.counts for visitor in visitors), Counter[str]())
    waits = [wait for visitor in visitors for wait in visitor.waits]
    cuts = statistics.quantiles(waits, n=20, method="inclusive")
    course = (
        f"{len(waits):,} answers, {counts['failed tries']} failed tries; "
        f"median wait {duration(cuts[9])}, 95th percentile {duration(cuts[18])}"
    )
    return [
        Figure(f"Errors of {VISITORS} visitors, after retries", counts["errors"], "", 0, detail=course),
        Figure("Crossed answers", counts["crossed"], "", at_most=0),
        Figure("Answers that lack an edit", counts["lost"], "", at_most=0),
        Figure("Answers from the restarted replica", served_again, "", at_least=1),
    ]
