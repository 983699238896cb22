"""A redraw of Outcomes, and the yearly model against gen-adequacy.

A redraw is measured as in `redraw.py`, with both charts and every table. Nothing that depends on a curve or a
margin is kept between redraws, so each one makes all seven break-even searches. The weather years are kept,
except where the peak uncertainty is dragged. Against gen-adequacy, each side starts from the units and the
hourly load of the IEEE Reliability Test System (1979), and ends with its hours of lost load.
"""

from urllib.parse import urlencode

import numpy as np
from gen_adequacy import ieee_rts
from gen_adequacy.system import SingleNodeSystem

from benchmarks.harness import Figure, median_seconds
from benchmarks.redraw import ROUNDS, redraw_job
from benchmarks.usual import TENFOLD
from ordc.adequacy.distribution import Distribution
from ordc.adequacy.load import Load
from ordc.adequacy.supply import Fleet
from ordc.adequacy.system import System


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
    ]
