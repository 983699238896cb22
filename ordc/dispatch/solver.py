"""Clearing a case."""

import time

import numpy as np

from ordc.dispatch.case import Case
from ordc.dispatch.clearing import Clearing
from ordc.dispatch.lp import matrix
from ordc.dispatch.lp.arrays import Arrays
from ordc.dispatch.lp.program import LOAD_NUDGE_MW, Program
from ordc.dispatch.lp.staircase import Staircase
from ordc.errors import InputError
from ordc.text import format_number
from ordc.units import Floats

TIME_LIMIT_S = 10.0
_MAX_PASSES = 40


def clear(case: Case, time_limit_s: float = TIME_LIMIT_S) -> Clearing:
    """The least-cost dispatch of energy and reserves, and its prices.

    Prices are the duals. On a breakpoint they are those of the next MW of load, so the higher price
    holds. If only that next MW would be shed, they are those of the last MW served.
    """
    import scipy.optimize  # noqa: F401 (loaded before the clock starts)

    deadline = time.monotonic() + time_limit_s
    arrays = Arrays(case)
    delivered = 1 + arrays.loss_factor
    if arrays.lowest @ delivered[arrays.unit_zone] > arrays.load @ delivered + 1e-7:
        raise InputError(
            f"The units cannot run below {format_number(arrays.lowest.sum())} MW in all (see min_mw and "
            f"initial_mw), which is more than the load of {format_number(case.load_mw)} MW needs."
        )
    headroom_mw = max(0.0, float(arrays.capacity.sum() - arrays.load.sum()) - LOAD_NUDGE_MW)
    stairs = [Staircase(requirement.curve, headroom_mw) for requirement in case.requirements]
    nudge_mw = np.full(len(case.zones), LOAD_NUDGE_MW / len(case.zones))
    program, solution = _converge(arrays, stairs, nudge_mw, deadline)
    if nudge_mw[0] / 4 < solution.values[program.shed].sum() < 2 * LOAD_NUDGE_MW:
        slack_mw = max(0.0, float(arrays.load.sum() - arrays.lowest.sum()))
        nudge_mw = -np.minimum(nudge_mw, arrays.load.clip(max=slack_mw))
        program, solution = _converge(arrays, stairs, nudge_mw, deadline)
    return Clearing(program, solution, time_limit_s)


def _converge(
    arrays: Arrays, stairs: list[Staircase], nudge_mw: Floats, deadline: float
) -> tuple[Program, matrix.Solution]:
    """Solve until every requirement's shadow price is on its curve. With steps alone that is once."""
    for _ in range(_MAX_PASSES):
        program = Program(arrays, stairs, nudge_mw)
        solution = matrix.solve(program.ready, deadline - time.monotonic())
        found = zip(
            stairs, program.cleared_mw(solution), solution.at_most[program.requirement_rows], strict=True
        )
        if not sum(stair.refine(mw, price) for stair, mw, price in found):
            return program, solution
    raise InputError("The prices did not settle on the sloped demand curves. Give the steepest as steps.")
