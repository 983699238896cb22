"""`clear`: solve a case's linear program, refining sloped curves until the prices lie on them."""

import time

import numpy as np

from ordc import arguments as check
from ordc import progress
from ordc.dispatch.case import Case
from ordc.dispatch.clearing import Clearing
from ordc.dispatch.lp import matrix
from ordc.dispatch.lp.arrays import Arrays
from ordc.dispatch.lp.program import LOAD_NUDGE_MW, Program
from ordc.dispatch.lp.staircase import Staircase
from ordc.errors import InputError
from ordc.text import megawatts
from ordc.units import Floats

TIME_LIMIT_S = 10.0
_MAX_PASSES = 40
_SOLVING = "Solving the dispatch"


def clear(case: Case, time_limit_s: float = TIME_LIMIT_S) -> Clearing:
    """Find the least-cost dispatch of energy and reserves, and its prices.

    A linear program minimizes the cost of the accepted offers, plus reserve shortages priced on their
    demand curves, overloads at their penalties and shed load at VOLL. The prices are its duals.
    docs/concepts.md writes the program out, and says which price holds exactly on a breakpoint.

    Parameters
    ----------
    case : Case
        From `Case`, `market_case`, `named_case` or `open_case`.
    time_limit_s : float, default 10
        The most time that the solver may take, seconds.

    Returns
    -------
    Clearing
        The prices, awards, shortages and flows.

    Raises
    ------
    InputError
        If an argument is invalid, the units cannot run as low as the load, or the time runs out.

    Examples
    --------
    The physical shortage of CAISO (2007), appendix A 2.2, on units of ours. Unit B gives up $50 of reserve
    to produce the next MW at $20.

    >>> from ordc import Curve
    >>> from ordc.dispatch import Product, ReserveRequirement, Unit, Zone
    >>> case = Case(
    ...     "Two units",
    ...     units=[Unit("A", 100, 25, products=()), Unit("B", 200, 20)],
    ...     zones=[Zone("System", load_mw=250)],
    ...     products=[Product("Reserve")],
    ...     requirements=[ReserveRequirement("Reserve", "Reserve", Curve.from_steps([(80, 50)]))],
    ... )
    >>> result = clear(case)
    >>> result.energy_price, result.reserve_prices, result.requirements["Reserve"].short_mw
    (70.0, {'Reserve': 50.0}, 30.0)
    """
    check.instance("case", case, Case)
    time_limit_s = check.number("time_limit_s", time_limit_s, 0)
    import scipy.optimize  # noqa: F401 (loaded before the clock starts)

    deadline = time.monotonic() + time_limit_s
    arrays = Arrays(case)
    delivered = 1 + arrays.loss_factor
    if arrays.lowest @ delivered[arrays.unit_zone] > arrays.load @ delivered + 1e-7:
        raise InputError(
            f"The units cannot run below {megawatts(arrays.lowest.sum())} in all (see min_mw and "
            f"initial_mw), which is more than the load of {megawatts(case.load_mw)} needs."
        )
    headroom_mw = max(0.0, float(arrays.capacity.sum() - arrays.load.sum()) - LOAD_NUDGE_MW)
    stairs = [Staircase(requirement.curve, headroom_mw) for requirement in case.requirements]
    nudge_mw = np.full(len(case.zones), LOAD_NUDGE_MW / len(case.zones))
    progress.report(_SOLVING)
    program, solution = _converge(arrays, stairs, nudge_mw, deadline)
    if nudge_mw[0] / 4 < solution.values[program.shed].sum() < 2 * LOAD_NUDGE_MW:
        # Only the nudge was shed, so the load is exactly what can be served. Price the last MW instead.
        slack_mw = max(0.0, float(arrays.load.sum() - arrays.lowest.sum()))
        nudge_mw = -np.minimum(nudge_mw, arrays.load.clip(max=slack_mw))
        program, solution = _converge(arrays, stairs, nudge_mw, deadline)
    progress.report(_SOLVING, 1)
    return Clearing(program, solution, time_limit_s)


def _converge(
    arrays: Arrays, stairs: list[Staircase], nudge_mw: Floats, deadline: float
) -> tuple[Program, matrix.Solution]:
    """Solve until every requirement's shadow price is on its curve. Stepped curves need one solve."""
    for _ in range(_MAX_PASSES):
        program = Program(arrays, stairs, nudge_mw)
        solution = matrix.solve(program.linprog_arguments, deadline - time.monotonic())
        found = zip(
            stairs, program.cleared_mw(solution), solution.at_most[program.requirement_rows], strict=True
        )
        if not sum(stair.refine(mw, price) for stair, mw, price in found):
            return program, solution
    raise InputError("The prices did not settle on the sloped demand curves. Give the steepest as steps.")
