"""The Monte Carlo against the solver, and the Theory page's slowest topics.

The target compares 100,000 draws of the paper's two-zone example with 100 calls of HiGHS, each solving
one draw of the same program (Hogan and Pope 2019, equation 21) from ready matrices. That is the smallest
program the solver could be given, so the strictest reading. Times are median CPU times, taken in turns.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from benchmarks.harness import Figure, median_seconds
from ordc.theory import Action, monte_carlo
from ordc.theory.simulation import MAX_DRAWS, MAX_ZONES
from ordc.theory.single_area import MAX_ACTIONS
from ordc.views.link import Link
from ordc.views.theory.charts import LESSONS
from ordc.views.theory.keys import ZonalKeys
from ordc.views.theory.zonal_report import two_areas


def measure() -> list[Figure]:
    rest, zone = two_areas(ZonalKeys())
    costs, rows = np.array([rest.voll, zone.voll]), np.array([[-1.0, -1.0], [0.0, -1.0]])
    errors = np.random.default_rng(0).normal((rest.mean_mw, zone.mean_mw), (rest.sd_mw, zone.sd_mw), (100, 2))
    limits = (rest.reserve_mw + zone.reserve_mw, zone.reserve_mw + zone.interface_mw) + errors @ rows.T
    sampled, solved = median_seconds(
        lambda seed: monte_carlo(rest, [zone], 100_000, seed),
        lambda _: [linprog(costs, rows, limit, method="highs") for limit in limits],
        rounds=7,
    )

    actions = tuple(Action(50, 1000 * (1 + number)) for number in range(MAX_ACTIONS))
    largest = (replace(rest, actions=actions), [replace(zone, actions=actions)] * MAX_ZONES, MAX_DRAWS)
    (at_limits,) = median_seconds(lambda seed: monte_carlo(*largest, seed), rounds=3, warm_up=0)

    def every_topic(number: int) -> None:
        link = Link().replace(theory_voll=9000 + number, zone_mw=60 + number)
        for lesson in LESSONS.values():
            lesson(link)

    (topics,) = median_seconds(every_topic, rounds=5)
    return [
        Figure.ratio("100,000 two-zone draws against 100 solver calls", sampled, solved, at_most=1),
        Figure("Monte Carlo at its limits: 10 zones, 5 actions each, 1,000,000 draws", at_limits, "s"),
        Figure("All nine Theory topics, computed once each", topics * 1000, "ms"),
    ]
