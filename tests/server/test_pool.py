"""The pool's limits and queue. Its jobs are standard functions and closures, which loky sends by value."""

import json
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from benchmarks.server import wait_until
from ordc import InputError, progress
from ordc.server.pool import Busy, Pool, Stopped, progress_of

pytestmark = pytest.mark.slow


@pytest.fixture
def pool(monkeypatch):
    for name, value in {"ORDC_POOL_PROCESSES": "1", "ORDC_POOL_QUEUE": "1", "ORDC_JOB_MB": "300"}.items():
        monkeypatch.setenv(name, value)
    return Pool()


def run(pool, function, *arguments, **visitor):
    with pool.place(**visitor) as place:
        return place.run("Working", function, *arguments)


def label(job_id):
    return json.loads(progress_of(job_id) or "{}").get("label")


def test_jobs_share_a_process_of_lower_priority_which_a_refusal_does_not_end(pool):
    def refuse():
        raise InputError("No.", ("voll",))

    pid = run(pool, os.getpid)
    with pytest.raises(InputError, match="No") as caught:
        run(pool, refuse)
    assert caught.value.keys == ("voll",) and run(pool, os.getpid) == pid != os.getpid()
    assert psutil.Process(pid).nice() != 0


def test_each_limit_is_named_and_the_pool_recovers(pool):
    def hold(megabytes):
        data = b"x" * (megabytes * 2**20)
        time.sleep(600)
        return len(data)

    for megabytes in (320, 1000):
        with pytest.raises(Stopped, match="needs more than this server's limit of 300 MB"):
            run(pool, hold, megabytes)
    with pytest.raises(Stopped, match="stopped unexpectedly"):
        run(pool, os._exit, 1)
    pid = run(pool, os.getpid)
    pool.seconds = 0.5
    with pytest.raises(Stopped, match=r"limit of 0\.5 seconds"):
        run(pool, sum, range(10**12))
    assert not psutil.pid_exists(pid)


def test_a_job_is_not_blamed_for_time_in_which_it_had_no_core(pool, monkeypatch):
    run(pool, os.getpid)
    pool.seconds = 0.2
    assert run(pool, time.sleep, 0.6) is None
    monkeypatch.setattr("ordc.server.pool._PATIENCE_SECONDS", 0.2)
    with pytest.raises(Busy):
        run(pool, time.sleep, 600)


def test_a_process_that_stays_nearly_full_is_replaced(pool):
    def fill_a_cache(megabytes):
        os.cache = b"x" * (megabytes * 2**20 - psutil.Process().memory_info().rss)
        return os.getpid()

    assert run(pool, fill_a_cache, 150) == run(pool, os.getpid)
    pool.megabytes = 170
    assert run(pool, os.getpid) != run(pool, os.getpid)


def test_a_full_queue_is_busy_and_jobs_are_dropped_when_their_visitors_leave(pool):
    def work():
        progress.report("Counting", 0.25)
        time.sleep(600)

    running, queued, left = os.urandom(16).hex(), os.urandom(16).hex(), threading.Event()
    with ThreadPoolExecutor() as threads:
        try:
            jobs = [threads.submit(run, pool, work, job_id=running, has_left=left.is_set)]
            wait_until(lambda: label(running) == "Counting")
            jobs.append(threads.submit(run, pool, work, job_id=queued, has_left=left.is_set))
            wait_until(lambda: label(queued) == "Waiting for other large jobs")
            with pytest.raises(Busy, match="busy"):
                run(pool, os.getpid)
        finally:
            left.set()
    assert [str(job.exception()) for job in jobs] == ["That was cancelled."] * 2
    assert progress_of(running) is None and run(pool, abs, -1) == 1
