"""The curves and caps that subtract the energy cost, restated to subtract a fleet's marginal offer."""

from collections.abc import Sequence
from dataclasses import replace

from ordc.curves.curve import Curve, rows_of
from ordc.curves.tree import Market, Requirement
from ordc.dispatch.caps import price_ceiling
from ordc.dispatch.case import Product, ReserveRequirement
from ordc.markets.building_blocks import EMERGENCY, EMERGENCY_PRICE
from ordc.markets.copies import counterparts, original_of
from ordc.scenario import Scenario
from ordc.text import dollars

Bought = tuple[list[Product], list[ReserveRequirement]]
"""A market's products, and the requirement of each in the same order."""

_LEAST_VOLL = 0.01


def follow_marginal_offer(
    rules: Market, parts: Sequence[Requirement | None], system: Scenario, bought: Bought, notes: list[str]
) -> float | None:
    """Restate the curves and caps in `bought`. Returns the price that energy must not pass, if there is one.

    `parts` has the market's requirement for each product, or None where common steps reshaped them.
    """
    products, requirements = bought
    tree = [part for _, part in rules.in_force(system).walk()]
    priced = [part for part in tree if part.slope or part.steps.peak]
    lone = priced[0].slope if len(priced) == 1 and _subtracts(priced[0]) else None
    ceiling = lone.voll if lone and priced[0].steps.peak <= lone.voll else None
    if None in parts:
        if (
            lone
            and len(tree) == 1
            and not tree[0].steps.peak
            and lone.max_price is None
            and rules.cap is None
        ):
            requirements[0] = _reshaped(rules, system, requirements[0], lone.voll)
        elif rules.stages(system.replace(energy_cost=0)) != rules.stages(system) or _has_own_cost(
            rules, system
        ):
            notes.append(
                "The common steps reshape a premium that subtracts the scenario's energy cost of "
                f"{dollars(system.energy_cost)}/MWh (energy_cost), not the marginal offer."
            )
        if system.common_first_step:  # Case 1 adds the whole of VOLL to the energy price
            return None
        return cap[0] if (cap := price_ceiling(rules, system)) else ceiling

    for i, part in enumerate(parts):
        if part and part.slope and _subtracts(part):
            slope = part.slope
            requirements[i] = replace(
                requirements[i],
                curve=replace(slope, less_energy_cost=False, max_price=None).curve(system),
                less_offer_from=slope.voll,
                max_price=slope.max_price,
                floor=part.steps if part.steps.peak else None,
            )
        elif part and _is_emergency(rules, part, system):
            price, mw = _emergency_price(part, system), part.steps.end_mw or system.min_contingency_mw
            requirements[i] = replace(
                requirements[i], curve=Curve.from_steps([(mw, price)]), less_offer_from=price
            )
    if any(requirement.less_offer_from for requirement in requirements):
        cited = ", as in ERCOT (2013), Approach 1" if any(map(_subtracts, tree)) else ""
        notes.append(f"The curve subtracts the marginal unit's offer, not the scenario's energy cost{cited}.")
    if cap := price_ceiling(rules, system):
        ceiling, fixed = cap
        products[:] = [replace(product, cap=fixed, cap_less_offer=ceiling) for product in products]
        notes.append(
            f"Energy is capped at {dollars(ceiling)}/MWh, and each reserve at that less the marginal offer."
        )
    return ceiling


def _subtracts(part: Requirement) -> bool:
    return bool(part.slope and part.slope.less_energy_cost and part.slope.voll >= _LEAST_VOLL)


def _is_emergency(rules: Market, part: Requirement, system: Scenario) -> bool:
    """Whether this is the one step of a rule set of 2007, which lifts the energy price to a fixed level."""
    original = original_of(rules, system)
    began_as = counterparts(rules, original).get(part.name) if original else None
    return began_as == EMERGENCY and part.slope is None and len(rows_of(part.steps)[1]) <= 1


def _emergency_price(part: Requirement, system: Scenario) -> float:
    """The energy price in an emergency. The step is that less the energy cost, or gone if that is higher."""
    return round(part.steps.peak + system.energy_cost, 8) if part.steps.peak else EMERGENCY_PRICE


def _has_own_cost(rules: Market, system: Scenario) -> bool:
    """Whether the rule set wrote the scenario's energy cost into a step or its cap."""
    is_emergency = any(_is_emergency(rules, part, system) for part in rules.requirements)
    return is_emergency or price_ceiling(rules, system) is not None


def _reshaped(rules: Market, system: Scenario, whole: ReserveRequirement, voll: float) -> ReserveRequirement:
    """A lone slope under common steps. Case 2's steps scale with it, and Case 1's first step is a floor."""
    _, _, stepped, _ = rules.stages(system.replace(energy_cost=0))
    whole = replace(whole, curve=stepped, less_offer_from=voll)
    if not system.common_first_step:
        return whole
    return replace(
        whole, max_price=system.voll, floor=Curve.from_steps([(system.first_step_mw, system.voll)])
    )
