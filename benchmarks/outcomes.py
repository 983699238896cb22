"""A redraw of Outcomes, and the yearly model against gen-adequacy.

A redraw is measured as in `redraw.py`, with both charts and every table. Nothing that depends on a curve or a
margin is kept between redraws, so each one makes all seven break-even searches. The weather years are kept,
except where the peak uncertainty is dragged. Against gen-adequacy, each side starts from the units and the
hourly load of the IEEE Reliability Test System (1979), and ends with its hours of lost load.
Memory is the peak of the pool's process, on a real server that is sent both files as the page sends them.
"""

import time
from base64 import b64encode
from contextlib import closing
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import psutil
from gen_adequacy import ieee_rts
from gen_adequacy.system import SingleNodeSystem

from benchmarks.harness import Figure, median_seconds, memory_mb
from benchmarks.redraw import ROUNDS, redraw_job
from benchmarks.server import gunicorn, running
from benchmarks.usual import TENFOLD
from benchmarks.visitor import answer_in, callback_body, post, redraw
from ordc.adequacy.distribution import Distribution
from ordc.adequacy.load import Load
from ordc.adequacy.supply import Fleet
from ordc.adequacy.system import System
from ordc.markets.load_shapes import load_shapes


def _against_gen_adequacy() -> Figure:
    test_system = ieee_rts()
    kinds, hourly_mw = test_system.gen_list, test_system.load_profile
    units = [
        (kind.unit_capacity, 1 - kind.unit_availability) for kind in kinds for _ in range(kind.unit_count)
    ]

    def ours(_: int) -> float:
        load = Load(Distribution(np.sort(hourly_mw), np.ones(len(hourly_mw))), hourly_mw.max())
        fleet = Fleet(*zip(*units, strict=True))
        (year,) = System(load, 0, 0, 0, fleet).years([fleet.capacity_mw / load.peak_mw - 1])
        return year.loss_of_load_hours

    def theirs(_: int) -> float:
        return float(SingleNodeSystem(kinds, hourly_mw).lole())

    assert abs(ours(0) - theirs(0)) < 1e-6
    return Figure.ratio(
        "The IEEE system's loss of load / gen-adequacy's", *median_seconds(ours, theirs), at_most=1
    )


def _large_files() -> dict[str, str]:
    """2,000 units of many sizes, and ten years of hourly load that they cover with a margin near 12%."""
    random = np.random.default_rng(0)
    sizes, rates = random.lognormal(4, 1, 2000).round(1), random.uniform(0.02, 0.15, 2000).round(3)
    years = [random.permutation(load_shapes()["average"]) * random.normal(1, 0.03) for _ in range(10)]
    mw = (np.concatenate(years) * sizes.sum() / 1.12).round(1)
    times = pd.date_range("2012", periods=len(mw), freq="h", tz="UTC")
    units = pd.DataFrame({"capacity": sizes, "forced outage rate": rates})
    return {
        "load": pd.DataFrame({"time": times, "load": mw}).to_csv(index=False),
        "fleet": units.to_csv(index=False),
    }


def _in_the_pool() -> list[Figure]:
    files, link = _large_files(), ""
    with running(gunicorn(workers=1)) as server, closing(server.connect()) as connection:
        for name, text in files.items():
            action = {
                "name": f"open-{name}",
                "value": f"{name}.csv",
                "data": b64encode(text.encode()).decode(),
            }
            request = {"seq": 1, "page": "outcomes", "link": link, "action": action}
            answer = answer_in(post(connection, callback_body("request.data", "answer.data", request)))
            link = answer["kept"]
        start = time.perf_counter()
        answer = redraw(connection, link, "outcomes", voll=9000)
        seconds = time.perf_counter() - start
        assert "your fleet of 2,000 units" in answer["charts"]["outcomes"]["subtitle"]
        pool = max(
            memory_mb(child.pid, peak=True) for child in psutil.Process(server.workers()[0]).children()
        )
    return [
        Figure("2,000 units and ten years of load: the pool's peak memory", pool, "MB", at_most=400),
        Figure("A redraw with them", seconds * 1000, "ms"),
    ]


def measure() -> list[Figure]:
    compare, ours, weather, tenfold, own = median_seconds(
        redraw_job(""),
        redraw_job("", offset=1000, page="outcomes"),
        redraw_job("", offset=2000, page="outcomes", key="peak_uncertainty"),
        redraw_job(urlencode(TENFOLD), offset=3000, page="outcomes"),
        redraw_job("requirements=own", offset=4000, page="outcomes"),
        rounds=ROUNDS,
    )
    return [
        Figure.ratio("A redraw of Outcomes / one of Compare", ours, compare, at_most=3),
        Figure.ratio("The same, dragging the peak uncertainty", weather, compare, at_most=3),
        Figure.ratio("A redraw, ten times the system / the paper's", tenfold, ours, at_most=3),
        Figure.ratio("A redraw at own size, seven systems / one", own, ours),
        _against_gen_adequacy(),
        *_in_the_pool(),
    ]
