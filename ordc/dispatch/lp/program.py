"""The co-optimization of energy and reserves as a linear program.

It minimizes offers, shortages priced on their demand curves, overloads and shed load. No curves are
added or merged here: nesting is only a matter of which reserves appear in which row.

A unit's energy is its capacity less what it withholds, as reserve or idle, and costs are measured from
the merit-order price. Neither changes the answer. They let the simplex method start with the cheap units
at full output, which saves a pivot for each unit. docs/concepts.md writes out the plain form.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ordc.dispatch.lp.arrays import Arrays
from ordc.dispatch.lp.matrix import Indices, Matrix, Solution
from ordc.dispatch.lp.staircase import Staircase
from ordc.units import Floats

LOAD_NUDGE_MW = 1e-4
"""On a breakpoint a dual is not unique. A little more load picks the cost of the next MW."""
_REQUIREMENT_NUDGE_MW = 2e-6  # the same for reserve prices; smaller, so that the load's nudge prevails
_TIE_BREAK = 1e-6  # $/MWh: buy no reserve that is not wanted, none faster than needed, and shed load last


class Program:
    """A case's linear program, with the row and column numbers needed to read its solution."""

    def __init__(self, arrays: Arrays, stairs: Sequence[Staircase], nudge_mw: Floats) -> None:
        self.arrays, self.curves = arrays, [stair.curve for stair in stairs]
        self._matrix = Matrix()
        self._likely_price = arrays.likely_price
        self._add_units()
        self._add_balances(arrays.load + nudge_mw)
        self._add_limits()
        self._add_requirements(stairs)
        self.linprog_arguments = self._matrix.linprog_arguments()

    def _add_units(self) -> None:
        a, lp = self.arrays, self._matrix
        likely = self._likely_price * (1 + a.loss_factor[a.unit_zone])
        margin = likely - a.offer
        if a.stepped or a.offline:
            margin[a.stepped + a.offline] = 0  # the blocks carry the cost, or there is no energy to give up
        room = a.capacity - a.minimum
        idle = lp.variables(margin, high=room)
        offers = a.reserve_offer + _TIE_BREAK * a.depth + np.outer(margin, ~a.down)
        self.reserve = lp.variables(offers, high=a.qualifies * room[:, None])
        self._withheld = np.column_stack([idle, self.reserve[:, ~a.down]])
        if a.stepped:
            # What a unit withholds comes out of its blocks. Their prices rise, so the dearest goes first.
            blocks = np.isin(a.block_unit, a.stepped)
            owners, widths = a.block_unit[blocks], (a.block_to - a.block_from)[blocks]
            unused = lp.variables(likely[owners] - a.block_offer[blocks], high=widths)
            rows = lp.equal.add(np.zeros(len(a.stepped)))
            lp.equal.put(rows[:, None], self._withheld[a.stepped])
            lp.equal.put(rows[np.searchsorted(a.stepped, owners)], unused, -1)

        floor = lp.at_most.add(room)[:, None]
        lp.at_most.put(floor, idle[:, None])
        lp.at_most.put(floor, self.reserve)
        for bound, slow, sign in (
            (a.lowest, a.lowest > a.minimum, 1),
            (a.highest, a.highest < a.capacity, -1),
        ):
            if slow.any():
                rows = lp.at_most.add(sign * (a.capacity - bound)[slow])
                lp.at_most.put(rows[:, None], self._withheld[slow], sign)

        # All the reserve due within some minutes, in one direction, shares the ramp of those minutes.
        for minutes, down in {(p.minutes, p.down) for p in a.case.products if p.minutes is not None}:
            reach = a.ramp * (np.maximum(minutes - a.start, 0) if a.offline else minutes)
            slow = reach < a.capacity
            if slow.any():
                due = (a.minutes <= minutes) & (a.down == down)
                lp.at_most.put(lp.at_most.add(reach[slow])[:, None], self.reserve[slow][:, due])

    def _add_balances(self, load: Floats) -> None:
        a, lp = self.arrays, self._matrix
        self._likely_prices = self._likely_price * (1 + a.loss_factor)
        self.shed = lp.variables(a.case.voll + 10 * _TIE_BREAK - self._likely_prices, high=load)
        self.injection = lp.variables(np.zeros(len(load)), low=-np.inf)
        self.zone_rows = lp.equal.add(load - np.bincount(a.unit_zone, a.capacity, len(load)))
        lp.equal.put(self.zone_rows[a.unit_zone, None], self._withheld, -1)
        lp.equal.put(self.zone_rows, self.shed)
        lp.equal.put(self.zone_rows, self.injection, -1)
        self.system_row = lp.equal.add(np.zeros(1))
        lp.equal.put(self.system_row, self.injection, 1 + a.loss_factor)

        by_zone_and_product = np.zeros(a.counts.shape[1:])
        self.held = lp.variables(by_zone_and_product, low=-np.inf)
        totals = lp.equal.add(by_zone_and_product)
        lp.equal.put(totals[a.unit_zone], self.reserve)
        lp.equal.put(totals, self.held, -1)

    def _add_limits(self) -> None:
        a, lp = self.arrays, self._matrix
        limits = a.case.limits
        self.two_way = np.array([limit.reverse_mw is not None for limit in limits], dtype=bool)
        penalty = np.array([limit.penalty for limit in limits], dtype=float)
        self.overload, self.reverse_overload = lp.variables(penalty), lp.variables(penalty[self.two_way])
        self.set_aside = lp.variables(np.zeros(len(limits)), high=np.where(a.spare.any(axis=0), np.inf, 0))
        self.limit_rows = lp.at_most.add(np.array([limit.limit_mw for limit in limits], dtype=float))
        reverse_mw = [limit.reverse_mw for limit in limits if limit.reverse_mw is not None]
        self.reverse_rows = lp.at_most.add(np.array(reverse_mw, dtype=float))
        if limits:
            lp.at_most.put(self.limit_rows[:, None], self.injection, a.shift)
            lp.at_most.put(self.limit_rows, self.set_aside)
            lp.at_most.put(self.limit_rows, self.overload, -1)
            lp.at_most.put(self.reverse_rows[:, None], self.injection, -a.shift[self.two_way])
            lp.at_most.put(self.reverse_rows, self.reverse_overload, -1)

    def _add_requirements(self, stairs: Sequence[Staircase]) -> None:
        a, lp = self.arrays, self._matrix
        wanted = np.array([stair.curve.end_mw + _REQUIREMENT_NUDGE_MW for stair in stairs])
        rows = self.requirement_rows = lp.at_most.add(a.base - wanted)
        requirement, zone, product = a.counts.nonzero()
        lp.at_most.put(rows[requirement], self.held[zone, product], -1)
        if a.spare.any():
            lp.at_most.put(rows[:, None], self.set_aside, -a.spare)
            # An overload counts as negative spare capacity, or paying the penalty would create some.
            lp.at_most.put(rows[:, None], self.overload, a.spare.clip(min=0))
        steps = [stair.steps() if stair.curve.peak else (np.zeros(1), np.zeros(1)) for stair in stairs]
        for widths, _ in steps:
            widths[0] = np.inf  # the top price holds however deep the shortage
        widths, prices = np.concatenate([np.empty((2, 0)), *steps], axis=1)
        self.short = lp.variables(prices, high=widths)
        self.short_of: Indices = np.arange(len(stairs)).repeat([len(step[0]) for step in steps])
        lp.at_most.put(rows[self.short_of], self.short, -1)

    def energy_mw(self, solution: Solution) -> Floats:
        return self.arrays.capacity - solution.values[self._withheld].sum(axis=1)

    def energy_prices(self, solution: Solution) -> tuple[float, Floats]:
        """The duals of the system's balance and of each zone's."""
        system = float(solution.equal[self.system_row][0]) + self._likely_price
        return system, solution.equal[self.zone_rows] + self._likely_prices

    def reserve_prices(self, solution: Solution) -> Floats:
        """By zone and product, the sum of the duals of the requirements that it meets."""
        return np.einsum("r,rzp->zp", solution.at_most[self.requirement_rows], self.arrays.counts)

    def scarcity(self, solution: Solution, prices: Floats, reserve_prices: Floats) -> float:
        """What the marginal unit gives up in reserve to produce the next MW, before any cap.

        A unit is marginal if it can produce more and would gain nothing by it. If none is, as when load
        is shed, the running unit with the highest offer is used.
        """
        a, energy_mw = self.arrays, self.energy_mw(solution)
        margins = prices[a.unit_zone] - a.offer_at(energy_mw + 1e-7)
        held = (solution.values[self.reserve] > 1e-7) & ~a.down
        forgone = np.where(held, reserve_prices[a.unit_zone] - a.reserve_offer, 0)
        indifferent = (abs(margins) < 1e-3) | (abs(forgone - margins[:, None]) < 1e-3).any(axis=1)
        setting = indifferent & (energy_mw < a.highest - 1e-7)
        if not setting.any():
            margins = prices[a.unit_zone] - a.offer_at(energy_mw - 1e-7)
            setting = (energy_mw > a.lowest + 1e-7) & (margins > -1e-3)
        at_reference = margins / (1 + a.loss_factor[a.unit_zone])
        return max(0.0, float(at_reference[setting].min())) if setting.any() else 0.0

    def cleared_mw(self, solution: Solution) -> Floats:
        """The MW that count toward each requirement."""
        a, values = self.arrays, solution.values
        spare = a.spare @ values[self.set_aside] - a.spare.clip(min=0) @ values[self.overload]
        return (a.counts * values[self.held]).sum(axis=(1, 2)) + spare + a.base

    def ignoring_offers(self, solution: Solution, given_up: Sequence[int] = ()) -> dict[str, Any]:
        """The program that finds physical shortages: zero offers, and no violation allowed to grow.

        The requirements numbered in `given_up` may fall short freely.
        """
        cost, bounds = np.zeros_like(self.linprog_arguments["c"]), self.linprog_arguments["bounds"].copy()
        short = self.short[~np.isin(self.short_of, given_up)]
        cost[short] = self.linprog_arguments["c"][short]
        held_down = np.concatenate([short, self.shed, self.overload, self.reverse_overload])
        bounds[held_down, 1] = solution.values[held_down].clip(min=0) + 1e-6
        return {**self.linprog_arguments, "c": cost, "bounds": bounds}
