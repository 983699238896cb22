"""Which requests go to the pool, and what the routes answer from it."""

import errno
import gzip
import json
import multiprocessing.synchronize
import sys
import tempfile
from base64 import b64encode
from io import BytesIO

import pytest

from app import server
from benchmarks.visitor import ROUTE, callback_body
from callbacks.framework import exchange, registry
from ordc import progress
from ordc.backcast.reading.keys import ReadingKeys
from ordc.markets import RULE_SETS
from ordc.server import pool
from ordc.views import catalog, workload
from ordc.views.backcast.store import Store

STEPS = ",".join(f"{9000 - step}@{step + 1}" for step in range(2500))
LARGE = f"design=id:mine;All(steps:{STEPS});v1"
MANY_UNITS = "unit_mw=1&outage_rate=0.25&load_mw=90000&capacity_mw=140000"


def redraw(**request):
    body = callback_body("request.data", "answer.data", {"seq": 7, **request})
    headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
    response = server.test_client().post(ROUTE, data=body, headers=headers)
    content = gzip.decompress(response.data) if response.content_encoding else response.data
    return json.loads(content)["response"]["answer"]["data"]


@pytest.mark.parametrize("page", registry.NAVIGATION)
def test_an_ordinary_redraw_stays_in_the_web_worker(page):
    assert "controls" in exchange.respond({"page": page}, light_only=True)


@pytest.mark.parametrize(
    "asked",
    [
        {"link": LARGE},
        {"link": f"baseline.{LARGE}", "page": "embed/overlay"},
        {"link": "fleet=" + "x" * 50_000},
        {"link": f"{MANY_UNITS}&outage_model=binomial"},
        {"link": MANY_UNITS, "page": "embed/readings"},
        {"page": "design", "action": {"name": "open", "data": b64encode(b"PK\3\4\0\0").decode()}},
        {"page": "theory", "action": {"name": "open-errors", "data": b64encode(b"error\n5\n").decode()}},
        {"page": "dispatch", "link": "unit_mw=10&market=miso"},
    ],
)
def test_a_costly_redraw_is_only_named(asked):
    assert redraw(**asked) == {"seq": 7, "heavy": True}


@pytest.mark.parametrize(
    ("page", "link"),
    [
        ("", "voll=4321"),
        ("sensitivity", "voll=4322"),
        ("theory", "theory_topic=monte-carlo&draws=1000000"),
        ("dispatch", "unit_mw=50&dispatch_chart=load"),
    ],
)
def test_work_that_runs_long_in_a_web_worker_is_stopped_at_its_next_checkpoint(monkeypatch, page, link):
    monkeypatch.setattr(workload, "_CPU_SECONDS", 0)
    assert redraw(page=page, link=link) == {"seq": 7, "heavy": True}


def test_the_watchdog_does_not_count_an_import(monkeypatch):
    clock = iter([0.0, 5.0, 5.5, 6.0])
    monkeypatch.setattr(workload.time, "thread_time", lambda: next(clock))
    with workload.light_only():
        monkeypatch.setitem(sys.modules, "a_slow_library", sys)
        progress.checkpoint()
        progress.checkpoint()
        with pytest.raises(workload.Heavy):
            progress.checkpoint()


@pytest.mark.parametrize(("markets", "in_pool"), [("pjm,ercot", False), (",".join(RULE_SETS), True)])
def test_a_figure_with_many_names_needs_the_pool(monkeypatch, markets, in_pool):
    monkeypatch.setattr(pool.POOL, "_places", pool.threading.Semaphore(0))
    response = server.test_client().get(f"/export/sensitivity.svg?markets={markets}")
    assert response.status_code == (503 if in_pool else 200)


@pytest.mark.slow
def test_the_pool_gives_the_answer_that_the_web_worker_would():
    assert redraw(link="voll=9000", heavy=True) == redraw(link="voll=9000")
    assert "mine" in str(redraw(link=LARGE, heavy=True)["charts"])
    assert redraw(link=5, heavy=True)["failure"]


@pytest.mark.slow
def test_a_large_request_is_named_heavy_and_then_answered_from_disk():
    table = b"reserve,price\n100,500\n" + b"\n" * 300_000
    action = {"name": "open", "value": "mine.csv", "data": b64encode(table).decode()}
    assert redraw(page="design", action=action) == {"seq": 7, "heavy": True}
    answer = redraw(page="design", action=action, heavy=True)
    assert answer["seq"] == 7 and answer["acted"] == "open" and "500" in answer["address"]
    for junk in (
        b" " * 300_000,
        b"[]" + b" " * 300_000,
        callback_body("path.data", "page.children", "x" * 300_000),
    ):
        assert server.test_client().post(ROUTE, data=junk, content_type="application/json").status_code == 400


def test_a_short_history_that_spans_decades_is_heavy(tmp_path, monkeypatch):
    monkeypatch.setenv("ORDC_UPLOAD_DIR", str(tmp_path))
    rows = "".join(f"{year}-{month:02}-01 00:00,3000\n" for year in range(1995, 2025) for month in (1, 7))
    token = Store.configured().add([("a.csv", BytesIO(f"time,reserve\n{rows}".encode()))], ReadingKeys())
    assert redraw(page="backcast", link=f"upload={token}") == {"seq": 7, "heavy": True}


def test_large_files_come_from_the_pool():
    client = server.test_client()
    table = client.post("/export/overlay.csv", data={"link": LARGE})
    assert table.data.count(b"\nmine") > 2500 and table.content_length == len(table.data)
    design = client.post("/files/design/design", data={"link": f"{LARGE}&market=mine"})
    assert design.data.count(b"price") >= 2500
    refused = client.post("/export/overlay.csv", data={"link": "fleet=" + "x" * 50_000 + "&voll=x"})
    assert refused.status_code == 400 and "voll" in refused.text


def test_past_a_limit_a_redraw_fails_and_names_it(monkeypatch):
    monkeypatch.setattr(pool.POOL, "seconds", 0.01)
    asked = {"page": "sensitivity", "link": "outage_model=binomial&unit_mw=1", "heavy": True}
    assert "limit of 0.01 seconds" in redraw(**asked, edits={"voll": "9000"})["failure"]


def test_a_full_queue_refuses_heavy_work_only(monkeypatch):
    monkeypatch.setattr(pool.POOL, "_places", pool.threading.Semaphore(0))
    client = server.test_client()
    upload, export = client.post("/upload"), client.post("/export/overlay.csv", data={"link": LARGE})
    assert "busy" in upload.json["error"] and "busy" in export.text
    assert {(each.status_code, each.headers["Retry-After"]) for each in (upload, export)} == {(503, "10")}
    assert client.get("/export/overlay.csv").status_code == 200
    assert client.get(f"/progress/{'0' * 32}").status_code == 204


def test_head_does_no_work(monkeypatch):
    monkeypatch.setattr(pool.POOL, "_places", pool.threading.Semaphore(0))
    monkeypatch.setattr(catalog, "build", None)
    client = server.test_client()
    for path, kind in (
        ("/export/sweep.png", "image/png"),
        ("/export/overlay.csv", "csv"),
        ("/briefing.docx", "word"),
    ):
        answer = client.head(path, headers={"Accept-Encoding": "gzip"})
        assert (answer.status_code, answer.content_length) == (200, None) and kind in answer.mimetype
    assert (
        client.head("/export/nothing.png").status_code == client.head("/export/overlay.x").status_code == 400
    )


def test_an_unwritable_temporary_folder_is_a_503_and_is_logged(tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "file"))
    monkeypatch.setattr(pool, "temporary_folder", lambda purpose: tmp_path / "file" / purpose)
    client = server.test_client()
    answers = [
        client.get("/export/overlay.xlsx"),
        client.get("/briefing.docx"),
        client.post("/upload"),
        client.post(ROUTE, data=b" " * 300_000, content_type="application/json"),
    ]
    assert all(each.status_code == 503 and "could not store" in each.text for each in answers)
    assert caplog.text.count("TMPDIR") == len(answers)
    assert client.get("/export/overlay.csv").status_code == 200


@pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps its locks elsewhere")
def test_without_shared_memory_the_health_check_fails_and_heavy_work_says_why(monkeypatch, caplog):
    def refuse(*arguments, **keywords):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(multiprocessing.synchronize, "Lock", refuse)
    monkeypatch.setattr(pool, "POOL", pool.Pool())
    health, briefing = map(server.test_client().get, ("/healthz", "/briefing.docx"))
    assert health.status_code == briefing.status_code == 503
    assert "/dev/shm" in health.text and "/dev/shm" in caplog.text and "not set up" in briefing.text
