"""A solved case read as prices, shortages, flows and payments."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ordc.dispatch.lp import matrix
from ordc.dispatch.lp.program import Program
from ordc.units import Floats


def _mw(values: Floats | list[float]) -> Any:
    """To the kW, which hides the nudge of the load."""
    return (np.round(values, 3) + 0.0).tolist()


def _price(values: Floats | list[float]) -> Any:
    """To the cent, as markets post them."""
    return (np.round(values, 2) + 0.0).tolist()


@dataclass(frozen=True)
class ZoneResult:
    """`price` is the sum of `energy`, `scarcity`, `congestion` and `losses`, in $/MWh after any cap."""

    price: float
    energy: float
    scarcity: float
    congestion: float
    losses: float
    uncapped_price: float
    reserve_prices: dict[str, float]
    """By product: the shadow prices of all the requirements that it meets here, up to its cap."""
    uncapped_reserve_prices: dict[str, float]
    load_mw: float
    shed_mw: float


@dataclass(frozen=True)
class RequirementResult:
    required_mw: float
    cleared_mw: float
    short_mw: float
    shadow_price: float


@dataclass(frozen=True)
class Shortage:
    physical_mw: float
    """What no dispatch could supply without taking from load, a line or another requirement."""
    economic_mw: float
    """What could be supplied, at a cost above the demand curve."""

    @property
    def kind(self) -> str:
        kinds = {"physical": self.physical_mw, "economic": self.economic_mw}
        return " and ".join(kind for kind, mw in kinds.items() if mw)


@dataclass(frozen=True)
class LimitResult:
    flow_mw: float
    spare_mw: float
    overload_mw: float
    shadow_price: float
    """Negative when it binds, as PJM posts it. Times a zone's shift factor, it is congestion there."""


@dataclass(frozen=True)
class UnitResult:
    """Money is in $/h."""

    zone: str
    energy_mw: float
    reserve_mw: dict[str, float]
    energy_revenue: float
    reserve_revenue: float
    cost: float
    """Its offers for what it was awarded."""
    opportunity_cost: float
    """The energy margin that it gives up, against its best output at the same price."""

    @property
    def profit(self) -> float:
        return self.energy_revenue + self.reserve_revenue - self.cost


class Clearing:
    """The result of `clear`. Each mapping is by name, in the case's order."""

    def __init__(self, program: Program, solution: matrix.Solution, time_limit_s: float) -> None:
        self.case = program.arrays.case
        self._program, self._solution, self._time_limit_s = program, solution, time_limit_s
        self._products = [product.name for product in self.case.products]
        self.zones = self._zones()
        self.requirements = self._requirements()

    @property
    def energy_price(self) -> float:
        """In the first zone, $/MWh."""
        return self.zones[self.case.zones[0].name].price

    @property
    def reserve_prices(self) -> dict[str, float]:
        """By product, in the first zone, $/MWh."""
        return self.zones[self.case.zones[0].name].reserve_prices

    @property
    def shed_mw(self) -> float:
        return sum(zone.shed_mw for zone in self.zones.values())

    def _zones(self) -> dict[str, ZoneResult]:
        program, solution, case = self._program, self._solution, self.case
        a = program.arrays
        system, uncapped = program.energy_prices(solution)
        congestion = uncapped - system * (1 + a.loss_factor)
        shed = _mw(solution.values[program.shed])

        reserves = np.einsum("r,rzp->zp", solution.at_most[program.requirement_rows], a.counts)
        scarcity = self._scarcity(uncapped, reserves)
        energy = system - scarcity
        if case.scarcity_cap is not None and not any(shed):
            scarcity = min(scarcity, case.scarcity_cap)
        if case.energy_cap is not None:
            energy = min(energy, case.energy_cap)
            scarcity = min(scarcity, case.energy_cap - energy)
        prices = ((energy + scarcity) * (1 + a.loss_factor) + congestion).round(2)
        energy, scarcity = _price([round(energy + scarcity, 2) - round(scarcity, 2), scarcity])
        local = prices - energy - scarcity  # split so that the rounded parts still add up
        losses = np.where(a.loss_factor != 0, local - congestion.round(2), 0)

        capped = np.fmin(reserves, np.array([product.cap for product in case.products], dtype=float))
        parts = _price(np.array([prices, local - losses, losses, uncapped]).T)
        return {
            zone.name: ZoneResult(
                price=parts[i][0],
                energy=energy,
                scarcity=scarcity,
                congestion=parts[i][1],
                losses=parts[i][2],
                uncapped_price=parts[i][3],
                reserve_prices=dict(zip(self._products, _price(capped[i]), strict=True)),
                uncapped_reserve_prices=dict(zip(self._products, _price(reserves[i]), strict=True)),
                load_mw=zone.load_mw,
                shed_mw=shed[i],
            )
            for i, zone in enumerate(case.zones)
        }

    def _scarcity(self, prices: Floats, reserve_prices: Floats) -> float:
        """What the marginal unit gives up in reserve to produce the next MW, before any cap.

        A unit is marginal if it can produce more and would gain nothing by it. If none is, as when load
        is shed, the dearest running unit stands in.
        """
        a, solution = self._program.arrays, self._solution
        energy_mw, margins = self._program.energy_mw(solution), prices[a.unit_zone] - a.offer
        held = (solution.values[self._program.reserve] > 1e-7) & ~a.down
        forgone = np.where(held, reserve_prices[a.unit_zone] - a.reserve_offer, 0)
        indifferent = (abs(margins) < 1e-3) | (abs(forgone - margins[:, None]) < 1e-3).any(axis=1)
        marginal = indifferent & (energy_mw < a.highest - 1e-7)
        running = (energy_mw > a.lowest + 1e-7) & (margins > -1e-3)
        setting = marginal if marginal.any() else running
        at_reference = margins / (1 + a.loss_factor[a.unit_zone])
        return max(0.0, float(at_reference[setting].min())) if setting.any() else 0.0

    def _requirements(self) -> dict[str, RequirementResult]:
        wanted = np.array(
            [r.curve.end_mw if r.required_mw is None else r.required_mw for r in self.case.requirements]
        )
        cleared = self._program.cleared_mw(self._solution)
        short = (wanted - cleared).clip(min=0)
        prices = _price(self._solution.at_most[self._program.requirement_rows])
        rows = zip(self.case.requirements, _mw(wanted), _mw(cleared), _mw(short), prices, strict=True)
        return {requirement.name: RequirementResult(*numbers) for requirement, *numbers in rows}

    @cached_property
    def shortages(self) -> dict[str, Shortage]:
        """Each requirement that is short, split as in CAISO (2007), appendix A. It takes a second solve."""
        if not any(result.short_mw for result in self.requirements.values()):
            return {}
        program = self._program
        best = matrix.solve(program.at_any_cost(self._solution), self._time_limit_s)
        gains = program.cleared_mw(best) - program.cleared_mw(self._solution)
        shortages = {}
        for (name, result), gain in zip(self.requirements.items(), gains, strict=True):
            if result.short_mw:
                economic = min(gain, result.short_mw) if gain > 0.01 else 0.0
                shortages[name] = Shortage(*_mw([result.short_mw - economic, economic]))
        return shortages

    @cached_property
    def limits(self) -> dict[str, LimitResult]:
        program, solution = self._program, self._solution
        flow = program.arrays.shift @ solution.values[program.injection]
        forward = np.array([limit.limit_mw for limit in self.case.limits], dtype=float) - flow
        backward = np.array([limit.reverse_mw for limit in self.case.limits], dtype=float) + flow
        prices = -solution.at_most[program.limit_rows]
        prices[program.two_way] += solution.at_most[program.reverse_rows]
        overload = (-np.fmin(forward, backward)).clip(min=0)
        columns = _mw(flow), _mw(forward.clip(min=0)), _mw(overload), _price(prices)
        return {
            limit.name: LimitResult(*numbers)
            for limit, *numbers in zip(self.case.limits, *columns, strict=True)
        }

    @cached_property
    def units(self) -> dict[str, UnitResult]:
        a, energy = self._program.arrays, self._program.energy_mw(self._solution).round(3)
        reserve = self._solution.values[self._program.reserve].round(3)
        zones = self.zones.values()
        price = np.array([zone.price for zone in zones])[a.unit_zone]
        reserve_price = np.array([list(zone.reserve_prices.values()) for zone in zones])[a.unit_zone]
        margin = price - a.offer
        money = [
            price * energy,
            (reserve_price * reserve).sum(axis=1),
            a.offer * energy + (a.reserve_offer * reserve).sum(axis=1),
            margin * (np.where(margin > 0, a.highest, a.lowest).round(3) - energy),
        ]
        rows = zip(
            self.case.units, a.unit_zone, _mw(energy), _mw(reserve), *(np.round(money, 2) + 0.0).tolist(),
            strict=True,
        )  # fmt: skip
        return {
            unit.name: UnitResult(
                self.case.zones[zone].name, mw, dict(zip(self._products, held, strict=True)), *dollars
            )
            for unit, zone, mw, held, *dollars in rows
        }

    def __repr__(self) -> str:
        return f"<Clearing of {self.case.name}: energy at ${self.energy_price:,.2f}/MWh>"
