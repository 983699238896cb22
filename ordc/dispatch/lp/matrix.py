"""A sparse linear program, assembled a block at a time and solved by HiGHS."""

import threading
import time
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ordc import progress
from ordc.errors import InputError
from ordc.units import Floats

Indices = NDArray[np.intp]

_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE = 0, 1, 2  # linprog's status codes
_this_thread = threading.local()
_warnings_lock = threading.Lock()


@dataclass(frozen=True)
class Solution:
    values: Floats
    at_most: Floats
    """The dual of each inequality: what one more MW on its right side would save."""
    equal: Floats
    """The dual of each equation: what one more MW on its right side would cost."""


class Rows:
    """The program's inequalities, or its equations."""

    def __init__(self) -> None:
        self.count = 0
        self._sides: list[Floats] = []
        self._entries: list[tuple[Any, ...]] = []

    def add(self, right_side: Floats) -> Indices:
        """Add a constraint for each right side. Returns their row numbers, in the same shape."""
        self._sides.append(right_side.ravel())
        self.count += right_side.size
        return np.arange(self.count - right_side.size, self.count).reshape(right_side.shape)

    def put(self, rows: Indices, columns: Indices, values: Floats | float = 1.0) -> None:
        """Set coefficients. The three arguments broadcast against each other."""
        zero = np.zeros(np.broadcast(rows, columns).shape, dtype=np.intp)
        self._entries.append(((rows + zero).ravel(), (columns + zero).ravel(), (zero + values).ravel()))

    def matrices(self, width: int) -> tuple[Any, Floats]:
        from scipy.sparse import coo_array

        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        used = values != 0
        matrix = coo_array((values[used], (rows[used], columns[used])), shape=(self.count, width))
        return matrix, np.concatenate(self._sides)


class Matrix:
    """A linear program under construction: its variables, inequalities and equations."""

    def __init__(self) -> None:
        self.at_most, self.equal = Rows(), Rows()
        self._width = 0
        self._columns: list[Floats] = []

    def variables(self, cost: Floats, low: ArrayLike = 0.0, high: ArrayLike = np.inf) -> Indices:
        """Add variables with these costs and bounds. Returns their column numbers, in the shape of `cost`."""
        block = np.empty((3, *cost.shape))
        block[0], block[1], block[2] = cost, low, high
        self._columns.append(block.reshape(3, -1))
        self._width += cost.size
        return np.arange(self._width - cost.size, self._width).reshape(cost.shape)

    def linprog_arguments(self) -> dict[str, Any]:
        """The arguments of `scipy.optimize.linprog`."""
        columns = np.concatenate(self._columns, axis=1)
        a_ub, b_ub = self.at_most.matrices(self._width)
        a_eq, b_eq = self.equal.matrices(self._width)
        return {
            "c": columns[0],
            "bounds": columns[1:].T,
            "A_ub": a_ub,
            "b_ub": b_ub,
            "A_eq": a_eq,
            "b_eq": b_eq,
        }


def solve(arguments: dict[str, Any], seconds: float) -> Solution:
    """Solve the program with these arguments of `linprog`, within `seconds` of processor time."""
    progress.checkpoint()
    deadline = time.thread_time() + seconds
    for presolve in (False, True):  # presolve is slower here, but gets past a rare numerical stall
        result = _run_highs(arguments, presolve, deadline)
        if result.status in (_OPTIMAL, _OUT_OF_TIME):
            break
    if result.status == _OUT_OF_TIME:
        raise InputError("The solver reached its time limit. Use fewer units, products or curve points.")
    if result.status == _INFEASIBLE:
        raise InputError("No dispatch fits: the units cannot run low enough for this load (see min_mw).")
    if result.status:
        raise InputError("The solver could not clear this case. Its numbers may differ too much in size.")
    return Solution(result.x, -result.ineqlin.marginals, result.eqlin.marginals)


def _run_highs(arguments: dict[str, Any], presolve: bool, deadline: float) -> Any:
    """Run HiGHS until this thread's processor time reaches `deadline`.

    HiGHS's own limit goes by the clock. If it ends a run that mostly waited for a core, the run is repeated
    with the limit stretched to match.
    """
    from scipy.optimize import linprog  # imported late: it is slow to load, and only a dispatch needs it

    _keep_highs_to_one_thread()
    slowdown = 1.0
    while True:
        clock_start, left = time.monotonic(), max(deadline - time.thread_time(), 0.0)
        options: Any = {"time_limit": left * slowdown, "presolve": presolve}
        result: Any = linprog(**arguments, method="highs-ds", options=options)
        used = left - (deadline - time.thread_time())
        if result.status != _OUT_OF_TIME or used >= left / 2:
            return result
        slowdown = (time.monotonic() - clock_start) / max(used, 1e-3)


def _keep_highs_to_one_thread() -> None:
    """Make HiGHS start no helper threads, which its dual simplex does not use.

    It would start one for every two cores of the host, in each thread that calls it. A thread's first solve
    fixes the number, so that solve is a trivial one here. If the caller's own came earlier, this one fails
    and changes nothing.
    """
    from scipy.optimize import OptimizeWarning, linprog

    if not hasattr(_this_thread, "has_solved"):
        _this_thread.has_solved = True
        options: Any = {"threads": 1}
        with _warnings_lock, warnings.catch_warnings():
            warnings.simplefilter("ignore", OptimizeWarning)  # SciPy passes the option on, with a warning
            linprog([1.0], method="highs-ds", options=options)
