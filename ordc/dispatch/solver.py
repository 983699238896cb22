"""`clear`: solve a case's linear program, refining sloped curves until the prices lie on them."""

import time

import numpy as np

from ordc import arguments as check
from ordc import progress
from ordc.dispatch.case import Case, curve_in_force
from ordc.dispatch.clearing import Clearing
from ordc.dispatch.lp import matrix
from ordc.dispatch.lp.arrays import Arrays
from ordc.dispatch.lp.program import LOAD_NUDGE_MW, Program
from ordc.dispatch.lp.staircase import PRICE_TOLERANCE, Staircase
from ordc.errors import InputError
from ordc.text import megawatts
from ordc.units import Floats

TIME_LIMIT_S = 10.0
_MAX_PASSES = 40
_SOLVING = "Solving the dispatch"

Solved = tuple[Program, matrix.Solution]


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
        The most processor time that the solver may take, seconds.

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

    deadline = time.thread_time() + time_limit_s
    arrays = Arrays(case)
    delivered = 1 + arrays.loss_factor
    if arrays.lowest @ delivered[arrays.unit_zone] > arrays.load @ delivered + 1e-7:
        raise InputError(
            f"The units cannot run below {megawatts(arrays.lowest.sum())} in all (see min_mw and "
            f"initial_mw), which is more than the load of {megawatts(case.load_mw)} needs. "
            "Take some units offline (online = false), lower their min_mw, or raise the load."
        )
    progress.report(_SOLVING)
    headroom_mw = max(0.0, float(arrays.capacity.sum() - arrays.load.sum()) - LOAD_NUDGE_MW)
    if arrays.offline:
        headroom_mw = max(0.0, headroom_mw - case.offline_mw)
    likely_mw, offer = [headroom_mw] * len(case.requirements), None
    if any(requirement.less_offer_from for requirement in case.requirements):
        offer, (program, solution) = _find_marginal_offer(arrays, likely_mw, deadline)
    else:
        program, solution = _solve_at_offer(arrays, 0.0, likely_mw, deadline)
    progress.report(_SOLVING, 1)
    return Clearing(program, solution, time_limit_s, offer)


def _find_marginal_offer(arrays: Arrays, likely_mw: list[float], deadline: float) -> tuple[float, Solved]:
    """Solve until the offer that the curves take from VOLL is the marginal offer of the dispatch.

    The first guess is the merit order's. Reserves can make another unit marginal, which changes the curves
    and so the reserves. Where two offers each lead to the other, the lower one is kept, since it is that of
    the unit that holds reserve, unless it sheds load that a unit could serve.
    """
    a = arrays
    movable_mw = a.block_mw(a.highest) - a.block_mw(a.lowest)
    offer = a.merit_order_offer(movable_mw, max(0.0, a.load.sum() - a.lowest.sum()) + LOAD_NUDGE_MW)
    too_low, too_high = -np.inf, np.inf
    tried: dict[float, Solved] = {}
    for _ in range(_MAX_PASSES):
        program, solution = tried[offer] = _solve_at_offer(a, offer, likely_mw, deadline)
        system, prices = program.energy_prices(solution)
        found = system - program.scarcity(solution, prices, program.reserve_prices(solution))
        found = max(found, _offer_passed_over(program, solution))
        if abs(found - offer) < PRICE_TOLERANCE:
            return offer, tried[offer]
        too_low, too_high = (offer, too_high) if found > offer else (too_low, offer)
        low, high = too_low + PRICE_TOLERANCE, too_high - PRICE_TOLERANCE
        if not low < found < high:
            between = np.unique(
                a.block_offer[(movable_mw > 0) & (low < a.block_offer) & (a.block_offer < high)]
            )
            if not between.size:
                break
            found = between[between.size // 2]
        offer, likely_mw = round(float(found), 6), program.cleared_mw(solution).tolist()
    if too_low in tried and (too_high not in tried or _offer_passed_over(*tried[too_low]) <= too_low):
        return too_low, tried[too_low]
    return too_high, tried[too_high]


def _offer_passed_over(program: Program, solution: matrix.Solution) -> float:
    """The lowest offer that is left unused in a zone that sheds load. Minus infinity if there is none."""
    a, sheds = program.arrays, solution.values[program.shed] > 2 * LOAD_NUDGE_MW
    if not sheds.any():
        return -np.inf
    energy_mw = program.energy_mw(solution)
    offers = a.offer_at(energy_mw + 1e-6)
    unused = sheds[a.unit_zone] & (energy_mw < a.highest - 1e-6) & (offers <= a.case.voll)
    return float(offers[unused].min()) if unused.any() else -np.inf


def _solve_at_offer(arrays: Arrays, offer: float, likely_mw: list[float], deadline: float) -> Solved:
    """Solve with the curves of one marginal offer, and again while a shared floor's other price moves."""
    requirements = arrays.case.requirements
    shared = [0.0] * len(requirements)
    for _ in range(_MAX_PASSES):
        stairs = [
            Staircase(curve_in_force(requirement, offer, price), mw)
            for requirement, price, mw in zip(requirements, shared, likely_mw, strict=True)
        ]
        program, solution = _solve_on_curves(arrays, stairs, deadline)
        if not any(requirement.floor_shared_with for requirement in requirements):
            break
        names = [requirement.name for requirement in requirements]
        prices = dict(zip(names, solution.at_most[program.requirement_rows].tolist(), strict=True))
        found = [
            min(prices.get(r.floor_shared_with, 0.0), r.floor.peak) if r.floor else 0.0 for r in requirements
        ]
        if np.allclose(found, shared, rtol=0, atol=2 * PRICE_TOLERANCE):
            break
        shared, likely_mw = found, program.cleared_mw(solution).tolist()
    return program, solution


def _solve_on_curves(arrays: Arrays, stairs: list[Staircase], deadline: float) -> Solved:
    nudge_mw = np.full(len(arrays.load), LOAD_NUDGE_MW / len(arrays.load))
    program, solution = _converge(arrays, stairs, nudge_mw, deadline)
    if nudge_mw[0] / 4 < solution.values[program.shed].sum() < 2 * LOAD_NUDGE_MW:
        # Only the nudge was shed, so the load is exactly what can be served. Price the last MW instead.
        slack_mw = max(0.0, float(arrays.load.sum() - arrays.lowest.sum()))
        nudge_mw = -np.minimum(nudge_mw, arrays.load.clip(max=slack_mw))
        return _converge(arrays, stairs, nudge_mw, deadline)
    return program, solution


def _converge(arrays: Arrays, stairs: list[Staircase], nudge_mw: Floats, deadline: float) -> Solved:
    """Solve until every requirement's shadow price is on its curve. Stepped curves need one solve."""
    for _ in range(_MAX_PASSES):
        program = Program(arrays, stairs, nudge_mw)
        solution = matrix.solve(program.linprog_arguments, deadline - time.thread_time())
        found = zip(
            stairs, program.cleared_mw(solution), solution.at_most[program.requirement_rows], strict=True
        )
        if not sum(stair.refine(mw, price) for stair, mw, price in found):
            return program, solution
    raise InputError("The prices did not settle on the sloped demand curves. Give the steepest as steps.")
