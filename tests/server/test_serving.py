"""The real app under real servers, on loopback."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPException

import psutil
import pytest

from benchmarks.harness import ROOT
from benchmarks.server import Server, gunicorn, running, wait_until
from benchmarks.visitor import ROUTE, crowd, redraw
from ordc import Scenario, compare
from ordc.server import config
from ordc.views.link import Link

pytestmark = pytest.mark.slow
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")


def after(set_up, *arguments):
    """The `ordc` command, in a process that runs `set_up` first."""
    return [sys.executable, "-c", f"{set_up}\nfrom ordc.cli import main; main({list(arguments)})"]


@pytest.fixture(scope="module")
def site():
    with running(gunicorn(workers=2)) as server:
        wait_until(lambda: len(server.workers()) == 2)
        yield server


def ercot_peak(answer):
    return answer["charts"]["overlay"]["figure"]["data"][0]["y"][0]


def stalled(server, path=ROUTE, content_type="application/json"):
    """A connection that has promised a body, and sends only its start."""
    connection = server.connect()
    connection.putrequest("POST", path)
    connection.putheader("Content-Type", content_type)
    connection.putheader("Content-Length", "1000000")
    connection.endheaders(b"--")
    return closing(connection)


@posix_only
def test_fifty_visitors_each_get_their_own_answers(site):
    seen = crowd(site, visitors=50, redraws=4)
    assert len({tuple(values.values()) for values, *_ in seen}) == 200
    for values, answer, _ in seen:
        scenario = Scenario(**values)
        assert Link.parse(answer["address"]).scenario == scenario
        assert ercot_peak(answer) == values["voll"] - scenario.energy_cost
        assert f"{compare(scenario).similarity_index:.3f}" in str(answer["panels"]["index"])


@posix_only
def test_a_scenario_outlives_every_worker(site):
    with closing(site.connect()) as connection:
        before = redraw(connection, voll=9000, flexiramp="false")
    killed = site.workers()
    for worker in killed:
        os.kill(worker, signal.SIGKILL)
    wait_until(lambda: len(set(site.workers()) - set(killed)) == 2)
    with closing(site.connect()) as connection:
        later = redraw(connection, before["address"])
    assert later["charts"] == before["charts"] and ercot_peak(later) == 8950


@posix_only
def test_slow_uploads_hold_up_no_one(site):
    with ExitStack() as uploads:
        for _ in range(20):
            uploads.enter_context(stalled(site, "/upload", "multipart/form-data; boundary=x"))
        connection = uploads.enter_context(closing(site.connect()))
        assert ercot_peak(redraw(connection, voll=7000)) == 6950


@posix_only
def test_the_longest_link_passes_and_a_longer_one_is_refused_in_plain_words(site):
    assert site.get("/?utm_term=".ljust(8000, "a"))[0] == 200
    status, page = site.get("/?utm_term=".ljust(9000, "a"))
    assert status == 414 and config.ADDRESS_TOO_LONG in page.decode()


@posix_only
@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/?".ljust(9000, "a"), {}, 414),
        ("/", {"Cookie": "a" * 9000}, 431),
        ("/", {"Content-Length": "x"}, 400),
    ],
    ids=["long link", "long header", "malformed"],
)
def test_gunicorns_own_refusals_have_the_security_headers(site, path, headers, status):
    with closing(site.connect()) as connection:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
    assert response.status == status
    assert config.SECURITY_HEADERS.items() <= dict(response.getheaders()).items()
    assert "frame-ancestors 'none'" in response.getheader("Content-Security-Policy")


@posix_only
def test_too_large_a_body_is_refused_before_it_is_sent(site):
    with closing(site.connect()) as connection:
        connection.request(
            "POST", ROUTE, headers={"Content-Type": "application/json", "Content-Length": 10**9}
        )
        response = connection.getresponse()
        assert response.status == 413 and b"8 MB" in response.read()


@posix_only
def test_ordc_serve_says_where_it_is_and_drops_a_stalled_request(tmp_path):
    command = after("from ordc.server import config; config.STALLED_SECONDS = 1", "serve", "--workers", "1")
    with open(tmp_path / "log", "wb") as log, running(command, stderr=log) as server:
        assert len(server.workers()) == 1
        with stalled(server) as connection:
            assert connection.getresponse().status == 400
    said = (tmp_path / "log").read_text()
    assert f"is at {server.url}/ " in said and re.search("Sized for .* WEB_CONCURRENCY=1 ", said)


@posix_only
def test_gunicorn_does_not_start_with_a_bad_setting():
    env = {**os.environ, "ORDC_UPLOAD_MINUTES": "2h"}
    run = subprocess.run([*gunicorn(), "--check-config"], cwd=ROOT, env=env, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (
        1,
        'ordc: ORDC_UPLOAD_MINUTES must be a number above 0, not "2h".\n',
    )


@posix_only
def test_python_app_py_serves_and_stops_on_ctrl_c():
    command = [sys.executable, "app.py", "--port", "0"]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
        try:
            port = int(re.search(r"127\.0\.0\.1:(\d+)", process.stderr.readline())[1])
            with closing(Server(port, process.pid).connect()) as connection:
                assert ercot_peak(redraw(connection)) == 4950
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait(40) == 0 and "Traceback" not in process.stderr.read()


@posix_only
def test_the_server_for_windows_serves_too():
    set_up = "import ordc.cli.serve as s; s._run_gunicorn = lambda listener, _: s._run_waitress(listener)"
    with running(after(set_up, "serve")) as server, closing(server.connect()) as connection:
        assert ercot_peak(redraw(connection)) == 4950
        assert server.get("/?utm_term=".ljust(9000, "a"))[0] == 414
        assert server.workers() == []


def test_a_taken_port_is_one_clear_line(ordc_command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        run = ordc_command("serve", "--port", port)
    assert run.code == 2 and run.err.count("\n") == 1 and f"Port {port} is already in use" in run.err


@pytest.mark.parametrize(("flag", "value"), [("--port", "70000"), ("--workers", "0"), ("--host", "::no")])
def test_a_bad_flag_is_one_line_that_names_it(ordc_command, flag, value):
    run = ordc_command("serve", flag, value)
    assert run.code == 2 and run.err.count("\n") == 1 and flag in run.err


@posix_only
def test_reload_serves_changed_code_and_outlives_a_syntax_error(tmp_path):
    for folder in ("ordc", "layouts", "callbacks", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "app.py", tmp_path)
    rules = tmp_path / "ordc/markets/pjm.py"
    command = [sys.executable, "-m", "ordc", "serve", "--reload", "--workers", "1"]

    def serves(price):
        with suppress(OSError, HTTPException):
            return f"pjm,0,{price}".encode() in server.get("/export/overlay.csv?markets=pjm")[1]

    with open(tmp_path / "log", "wb") as log, running(command, cwd=tmp_path, stderr=log) as server:
        assert serves(1700)
        # A worker that is slow to stop still holds the port when the next server starts.
        waiting = server.connect()
        waiting.request("POST", ROUTE, b"", {"Content-Type": "application/json", "Content-Length": 9})
        assert serves(1700)
        source = rules.read_text()
        rules.write_text(f"{source}\nnot Python")
        wait_until(lambda: "Error" in (tmp_path / "log").read_text())
        rules.write_text(source.replace("PREMIUM_CAP = 1700", "PREMIUM_CAP = 1234"))
        wait_until(lambda: serves(1234))
        waiting.close()
    assert "already in use" not in (tmp_path / "log").read_text()


@posix_only
@pytest.mark.parametrize("killed", ["worker", "master"])
def test_no_process_of_the_pool_outlives_a_killed_server(killed, tmp_path):
    def has_ended(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    with running_a_job(tmp_path) as (server, _, job):
        (worker,) = server.workers()
        pool = psutil.Process(worker).children()
        os.kill(worker if killed == "worker" else server.pid, signal.SIGKILL)
        if killed == "worker":
            wait_until(lambda: server.workers() not in ([], [worker]))
            assert server.get(f"/progress/{job}")[0] == 204
        wait_until(lambda: all(map(has_ended, pool)))
        assert pool


@posix_only
@pytest.mark.parametrize("send", ["kill", "killpg"])
def test_a_visitor_is_told_that_the_server_is_restarting(send, tmp_path):
    with running_a_job(tmp_path) as (server, connection, _):
        getattr(os, send)(server.pid, signal.SIGTERM)
        response = connection.getresponse()
        assert response.status == 503 and b"restarting" in response.read()
        assert response.getheader("Retry-After")


@contextmanager
def running_a_job(folder):
    """A server whose pool has begun a long download: the server, the download's connection and its id."""
    job, env = os.urandom(16).hex(), {**os.environ, "TMPDIR": str(folder)}
    with running(gunicorn(workers=1), env=env) as server, closing(server.connect()) as connection:
        link = "outage_model=binomial&unit_mw=1&forecast_error_mw=3&load_mw=9000000&capacity_mw=10000000"
        connection.request(
            "GET", f"/export/sweep.png?{link}", headers={"X-Ordc-Job": job, "Connection": "close"}
        )
        wait_until(lambda: list(folder.glob("ordc-jobs-*/*/*/pid")))
        assert server.get(f"/progress/{job}")[0] == 200
        yield server, connection, job
