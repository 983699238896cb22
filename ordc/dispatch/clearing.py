"""The result of a dispatch: prices, shortages, flows and payments, read from the solved program."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ordc.caching import cached_property
from ordc.curves.curve import Curve
from ordc.dispatch.lp import matrix
from ordc.dispatch.lp.program import Program
from ordc.text import dollars
from ordc.units import Floats


def _round_mw(values: Floats | list[float]) -> Any:
    """Round to the kW. That also removes the tiny extra load of `LOAD_NUDGE_MW`."""
    return (np.round(values, 3) + 0.0).tolist()


def _round_price(values: Floats | list[float]) -> Any:
    """Round to the cent, as markets post them."""
    return (np.round(values, 2) + 0.0).tolist()


@dataclass(frozen=True)
class ZoneResult:
    """One zone's prices, $/MWh. After any cap, `price` = `energy` + `scarcity` + `congestion` + `losses`."""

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
    """How far a requirement is met, and its shadow price: the worth of one more MW toward it, $/MWh."""

    required_mw: float
    cleared_mw: float
    short_mw: float
    shadow_price: float


@dataclass(frozen=True)
class Shortage:
    """A requirement's missing MW, split by cause."""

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
    """The flow on a transmission limit, and its shadow price in $/MWh."""

    flow_mw: float
    spare_mw: float
    overload_mw: float
    shadow_price: float
    """Negative when it binds, as in PJM (2021). Times a zone's shift factor, it is congestion there."""


@dataclass(frozen=True)
class UnitResult:
    """One unit's awards in MW, and its revenues and costs in $/h."""

    zone: str
    energy_mw: float
    reserve_mw: dict[str, float]
    energy_revenue: float
    reserve_revenue: float
    cost: float
    """Its awards, valued at its own offers."""
    opportunity_cost: float
    """The energy margin that it gives up, against its best output at the same price."""
    online: bool = True

    @property
    def profit(self) -> float:
        return self.energy_revenue + self.reserve_revenue - self.cost


class Clearing:
    """The prices and awards of a dispatch. `clear` returns one; it is not built directly.

    Each dict is keyed by name, in the case's order. Prices are rounded to the cent, and MW to the kW.

    Attributes
    ----------
    case : Case
        The case that was cleared.
    energy_price : float
        The energy price in the first zone, $/MWh.
    reserve_prices : dict of str to float
        Each product's price in the first zone, $/MWh.
    shed_mw : float
        The load that is not served, in all zones, MW.
    marginal_offer : float
        The marginal energy offer, $/MWh, which a curve's `less_offer_from` and a product's `cap_less_offer`
        subtract. It is the `energy` part of the price before any cap; docs/dispatch.md has the exceptions.
    curves : dict of str to ordc.Curve
        Each requirement's demand curve at that offer.
    zones : dict of str to ZoneResult
        In $/MWh: `price`, its parts `energy`, `scarcity`, `congestion` and `losses`, `uncapped_price`, and
        `reserve_prices` and `uncapped_reserve_prices` by product. In MW: `load_mw` and `shed_mw`.
    requirements : dict of str to RequirementResult
        `required_mw`, `cleared_mw`, `short_mw`, and `shadow_price` in $/MWh.
    shortages : dict of str to Shortage
        For each requirement that is short: `physical_mw`, which no dispatch could supply, `economic_mw`,
        which costs more than the curve pays, and `kind`: "physical", "economic" or "physical and economic".
        The distinction is that of CAISO (2007), appendix A.
    limits : dict of str to LimitResult
        `flow_mw`, `spare_mw`, `overload_mw`, and `shadow_price` in $/MWh, negative when the limit binds.
    units : dict of str to UnitResult
        `zone`, `online`, `energy_mw`, `reserve_mw` by product, and in $/h `energy_revenue`,
        `reserve_revenue`, `cost`, `opportunity_cost` and `profit`.

    Examples
    --------
    >>> from ordc.dispatch import clear, named_case
    >>> result = clear(named_case("economic-shortage"))
    >>> result.energy_price, result.shortages["Reserve"].kind
    (75.0, 'economic')
    """

    def __init__(
        self, program: Program, solution: matrix.Solution, time_limit_s: float, offer: float | None = None
    ) -> None:
        self.case = program.arrays.case
        self.curves: dict[str, Curve] = {
            r.name: curve for r, curve in zip(self.case.requirements, program.curves, strict=True)
        }
        self._program, self._solution, self._time_limit_s = program, solution, time_limit_s
        self._products = [product.name for product in self.case.products]
        self.marginal_offer, self.zones = self._offer_and_zones(offer)
        self.requirements = self._requirements()

    @property
    def energy_price(self) -> float:
        """The energy price in the first zone, $/MWh."""
        return self.zones[self.case.zones[0].name].price

    @property
    def reserve_prices(self) -> dict[str, float]:
        """Each product's price in the first zone, $/MWh."""
        return self.zones[self.case.zones[0].name].reserve_prices

    @property
    def shed_mw(self) -> float:
        return sum(zone.shed_mw for zone in self.zones.values())

    def _offer_and_zones(self, offer: float | None) -> tuple[float, dict[str, ZoneResult]]:
        program, solution, case = self._program, self._solution, self.case
        a = program.arrays
        system, uncapped = program.energy_prices(solution)
        congestion = uncapped - system * (1 + a.loss_factor)
        shed = _round_mw(solution.values[program.shed])

        reserves = program.reserve_prices(solution)
        scarcity = program.scarcity(solution, uncapped, reserves)
        energy = system - scarcity
        offer = energy if offer is None else offer
        if case.scarcity_cap is not None and not any(shed):
            scarcity = min(scarcity, case.scarcity_cap)
        if case.energy_cap is not None:
            energy = min(energy, case.energy_cap)
            scarcity = min(scarcity, case.energy_cap - energy)
        prices = ((energy + scarcity) * (1 + a.loss_factor) + congestion).round(2)
        energy, scarcity = _round_price([round(energy + scarcity, 2) - round(scarcity, 2), scarcity])
        local = prices - energy - scarcity  # split so that the rounded parts still add up
        losses = np.where(a.loss_factor != 0, local - congestion.round(2), 0)

        capped = np.fmin(reserves, np.array([product.cap for product in case.products], dtype=float))
        for i, product in enumerate(case.products):
            if product.cap_less_offer is not None:
                capped[:, i] = np.minimum(capped[:, i], max(0.0, product.cap_less_offer - offer))
        parts = _round_price(np.array([prices, local - losses, losses, uncapped]).T)
        return round(offer, 2) + 0.0, {
            zone.name: ZoneResult(
                price=parts[i][0],
                energy=energy,
                scarcity=scarcity,
                congestion=parts[i][1],
                losses=parts[i][2],
                uncapped_price=parts[i][3],
                reserve_prices=dict(zip(self._products, _round_price(capped[i]), strict=True)),
                uncapped_reserve_prices=dict(zip(self._products, _round_price(reserves[i]), strict=True)),
                load_mw=zone.load_mw,
                shed_mw=shed[i],
            )
            for i, zone in enumerate(case.zones)
        }

    def _requirements(self) -> dict[str, RequirementResult]:
        wanted = np.array(
            [
                max(r.curve.end_mw, (r.floor or r.curve).end_mw) if r.required_mw is None else r.required_mw
                for r in self.case.requirements
            ]
        )
        cleared = self._program.cleared_mw(self._solution)
        short = (wanted - cleared).clip(min=0)
        prices = _round_price(self._solution.at_most[self._program.requirement_rows])
        rows = zip(
            self.case.requirements,
            _round_mw(wanted),
            _round_mw(cleared),
            _round_mw(short),
            prices,
            strict=True,
        )
        return {requirement.name: RequirementResult(*numbers) for requirement, *numbers in rows}

    @cached_property
    def shortages(self) -> dict[str, Shortage]:
        """Each requirement that is short, split as in CAISO (2007), appendix A. It takes a second solve."""
        if not any(result.short_mw for result in self.requirements.values()):
            return {}
        gains, requirements = self._gains_mw(), self.case.requirements
        # A product that meets no zone's requirement loses capacity to those that do, which is economic too.
        system_wide = {product.name for product in self.case.products if product.system_wide}
        outbid = [r.product in system_wide and self.requirements[r.name].short_mw > 0 for r in requirements]
        if any(outbid) and (zonal := [number for number, r in enumerate(requirements) if r.zone]):
            gains = np.where(outbid, np.maximum(gains, self._gains_mw(zonal)), gains)
        shortages = {}
        for (name, result), gain in zip(self.requirements.items(), gains, strict=True):
            if result.short_mw:
                economic = min(gain, result.short_mw) if gain > 0.01 else 0.0
                shortages[name] = Shortage(*_round_mw([result.short_mw - economic, economic]))
        return shortages

    def _gains_mw(self, given_up: Sequence[int] = ()) -> Floats:
        """How many more MW each requirement could get if offers, and those `given_up`, did not count."""
        program = self._program
        best = matrix.solve(program.ignoring_offers(self._solution, given_up), self._time_limit_s)
        return program.cleared_mw(best) - program.cleared_mw(self._solution)

    @cached_property
    def limits(self) -> dict[str, LimitResult]:
        program, solution = self._program, self._solution
        flow = program.arrays.shift @ solution.values[program.injection]
        forward = np.array([limit.limit_mw for limit in self.case.limits], dtype=float) - flow
        backward = np.array([limit.reverse_mw for limit in self.case.limits], dtype=float) + flow
        prices = -solution.at_most[program.limit_rows]
        prices[program.two_way] += solution.at_most[program.reverse_rows]
        overload = (-np.fmin(forward, backward)).clip(min=0)
        columns = _round_mw(flow), _round_mw(forward.clip(min=0)), _round_mw(overload), _round_price(prices)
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
        best, energy_cost = a.best_output(price).round(3), a.energy_cost(energy)
        money = [
            price * energy,
            (reserve_price * reserve).sum(axis=1),
            energy_cost + (a.reserve_offer * reserve).sum(axis=1),
            price * (best - energy) - (a.energy_cost(best) - energy_cost),
        ]
        rounded = _round_mw(energy), _round_mw(reserve), *(np.round(money, 2) + 0.0).tolist()
        rows = zip(self.case.units, a.unit_zone, *rounded, strict=True)
        return {
            unit.name: UnitResult(
                self.case.zones[zone].name,
                mw,
                dict(zip(self._products, held, strict=True)),
                paid,
                paid_reserve,
                cost,
                forgone,
                unit.online,
            )
            for unit, zone, mw, held, paid, paid_reserve, cost, forgone in rows
        }

    def __repr__(self) -> str:
        return f"<Clearing of {self.case.name}: energy at {dollars(self.energy_price)}/MWh>"
