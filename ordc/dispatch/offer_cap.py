"""A market whose curve subtracts a cap on offers from VOLL, and whose dispatch holds offers to that cap."""

from collections.abc import Sequence
from dataclasses import replace

from ordc.curves.tree import Market
from ordc.dispatch.case import Unit
from ordc.scenario import Scenario
from ordc.text import dollars, format_count


def hold_offers(units: Sequence[Unit], rules: Market, system: Scenario, notes: list[str]) -> list[Unit]:
    """The units with no energy offer above the lowest `offer_cap` of the market's slopes, if there is one."""
    slopes = (part.slope for _, part in rules.in_force(system).walk() if part.slope)
    cap = min((slope.offer_cap for slope in slopes if slope.offer_cap is not None), default=None)
    if cap is None:
        return list(units)
    held = [_held(unit, cap) for unit in units]
    lowered = sum(before is not after for before, after in zip(units, held, strict=True))
    notes.append(
        f"The curve subtracts the offer cap of {dollars(cap)}/MWh from VOLL, as in ERCOT (2013), Approach 2. "
        + (
            f"It lowers the offers of {format_count(lowered, 'unit')}."
            if lowered
            else "No offer is above it."
        )
    )
    return held


def _held(unit: Unit, cap: float) -> Unit:
    if (unit.offer_blocks[-1][1] if unit.offer_blocks else unit.energy_offer) <= cap:
        return unit
    blocks = [(mw, min(price, cap)) for mw, price in unit.offer_blocks]
    return replace(unit, energy_offer=min(unit.energy_offer, cap), offer_blocks=blocks)


def ceiling_with_offer_cap(rules: Market, system: Scenario) -> float | None:
    """VOLL, where one such curve is the whole market: load is shed at it, and energy never passes it."""
    priced = [part for _, part in rules.in_force(system).walk() if part.slope or part.steps.peak]
    slope = priced[0].slope if len(priced) == 1 else None
    if slope is None or slope.offer_cap is None or rules.cap is not None or system.common_first_step:
        return None
    return slope.voll if priced[0].steps.peak <= slope.voll else None
