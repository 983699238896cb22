"""Clearing the test system, against the solver alone and against ten times the units.

"Clearing" runs from the scenario to the prices: it builds the fleet and the case, checks them, assembles
the matrices, solves, and reads every zone's and requirement's prices. "The solver" is `linprog` on the
very matrices that the clearing gave it; where a sloped curve or the marginal offer takes more passes, on
all of them. Each round takes another reserve level in shortage. A mixed fleet is built beforehand, as a
user's is. The full result adds the units' payments and the second solve that tells a physical shortage from
an economic one. Times are medians of CPU time.
"""

import random
from collections.abc import Callable
from dataclasses import replace
from typing import Any
from unittest.mock import patch

from benchmarks.harness import Figure, median_seconds
from ordc import Scenario
from ordc.dispatch import Unit, clear, market_case
from ordc.dispatch.lp import matrix
from ordc.views.dispatch import report

ROUNDS = 21
Job = Callable[[int], object]


def _clearing(
    market: str, units: int = 100, mixed: bool = False, full: bool = False, detailed: bool = False
) -> Job:
    system = Scenario(unit_mw=50_000 / units)
    rng = random.Random(1)
    fleet = [
        Unit(
            f"Unit {n}",
            system.unit_mw,
            rng.uniform(10, 200),
            ramp_mw_per_min=system.unit_mw * rng.random() / 20,
        )
        for n in range(units)
    ]
    if detailed:
        fleet = [_with_detail(unit, online=bool(n % 50)) for n, unit in enumerate(fleet)]

    def job(number: int) -> object:
        result = clear(market_case(market, 1200 + 140 * number, system, fleet=fleet if mixed else None))
        return report.document(result) if full else result

    return job


def _with_detail(unit: Unit, online: bool) -> Unit:
    blocks = [(unit.capacity_mw * (n + 1) / 3, unit.energy_offer + 5 * n) for n in range(3)]
    return replace(unit, offer_blocks=blocks, online=online, start_minutes=10)


def _solver_alone(job: Job) -> Job:
    programs: list[list[dict[str, Any]]] = []
    for number in range(ROUNDS + 1):
        with patch.object(matrix, "solve", wraps=matrix.solve) as solve:
            job(number)
        programs.append([call.args[0] for call in solve.call_args_list])
    return lambda number: [matrix.solve(ready, 60) for ready in programs[number]]


def measure() -> list[Figure]:
    figures = []
    for name, job in (
        ("NYISO's steps", _clearing("nyiso")),
        ("ERCOT's slope", _clearing("ercot")),
        ("NYISO, mixed offers and ramps", _clearing("nyiso", mixed=True)),
        ("ERCOT, mixed offers and ramps", _clearing("ercot", mixed=True)),
        ("ERCOT, with blocks and offline units too", _clearing("ercot", mixed=True, detailed=True)),
        ("MISO, full result", _clearing("miso", full=True)),
    ):
        ours, solver = median_seconds(job, _solver_alone(job), rounds=ROUNDS)
        figures.append(
            Figure.ratio(f"Clearing 100 units / the solver alone: {name}", ours, solver, at_most=2)
        )
    for name, mixed in (("equal units", False), ("mixed offers and ramps", True)):
        large, small = median_seconds(*(_clearing("miso", units, mixed) for units in (1000, 100)), rounds=7)
        figures.append(Figure.ratio(f"Clearing 1,000 units / 100: {name}", large, small, at_most=15))
    for name, market in (("MISO", "miso"), ("ERCOT", "ercot")):
        large, small = median_seconds(*(_clearing(market, units, True) for units in (5000, 500)), rounds=5)
        figures.append(Figure.ratio(f"Clearing 5,000 mixed units / 500: {name}", large, small, at_most=15))
    return figures
