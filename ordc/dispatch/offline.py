"""Offline units in a market's case: which units we take offline, and which curves their reserve meets."""

from collections.abc import Sequence
from dataclasses import replace

from ordc.dispatch.case import Case, Product, Unit, takes_offline
from ordc.text import format_count, megawatts

_NAMES_LISTED = 5


def fit_to_load(units: list[Unit], load_mw: float, notes: list[str]) -> list[Unit]:
    """Take units offline, dearest first, until their minimums fit the load. Appends the rule to `notes`.

    A unit whose own minimum is above the load goes first. One with no minimum stays, and so does one without
    which the load could not be served. If the minimums still do not fit, no unit is changed.
    """
    if sum(unit.min_mw if unit.initial_mw is None else unit.initial_mw for unit in units) <= load_mw:
        return units
    ranges = {i: _output_range(unit) for i, unit in enumerate(units) if unit.online}
    lowest_mw, highest_mw = (sum(ends[side] for ends in ranges.values()) for side in (0, 1))
    minimums_mw, taken = lowest_mw, []
    for i in sorted(ranges, key=lambda i: (ranges[i][0] > load_mw, units[i].energy_offer, i), reverse=True):
        if lowest_mw <= load_mw + 1e-7:
            break
        low, high = ranges[i]
        if low and highest_mw - high >= load_mw - 1e-7:
            taken.append(i)
            lowest_mw, highest_mw = lowest_mw - low, highest_mw - high
    if not taken or lowest_mw > load_mw + 1e-7:
        return units
    names = ", ".join(units[i].name for i in taken[:_NAMES_LISTED])
    if len(taken) > _NAMES_LISTED:
        names += f" and {len(taken) - _NAMES_LISTED:,} more"
    notes.append(
        f"The units' minimums come to {megawatts(minimums_mw)}, which is more than the load. We assume that "
        f"units go offline, dearest first, until the rest fit: {format_count(len(taken), 'unit')} with "
        f"{megawatts(sum(units[i].capacity_mw for i in taken))} ({names}). This is no unit commitment; to "
        "choose for yourself, say in the fleet which units are online."
    )
    offline = set(taken)
    return [replace(unit, online=False) if i in offline else unit for i, unit in enumerate(units)]


def _output_range(unit: Unit) -> tuple[float, float]:
    """The least and the most that an online unit can produce within the interval."""
    if unit.initial_mw is None or unit.ramp_mw_per_min is None:
        return unit.min_mw, unit.capacity_mw
    reach = unit.ramp_mw_per_min * Case.interval_minutes
    return max(unit.min_mw, unit.initial_mw - reach), min(unit.capacity_mw, unit.initial_mw + reach)


def non_spinning_name(product: str) -> str:
    """The name of the product through which offline units meet the sloped curve of `product`."""
    return f"{product}, non-spinning"


def with_non_spinning(units: list[Unit], products: Sequence[Product]) -> list[Unit]:
    """Let each unit's qualification and offer for a product hold for its non-spinning form too."""
    names = {product.name for product in products}
    forms = {name: non_spinning_name(name) for name in names if non_spinning_name(name) in names}

    def extended(unit: Unit) -> Unit:
        if not (unit.products or unit.reserve_offers):
            return unit
        listed = unit.products and (*unit.products, *(forms[name] for name in unit.products if name in forms))
        offers = {forms[name]: price for name, price in unit.reserve_offers.items() if name in forms}
        return replace(unit, products=listed, reserve_offers={**offers, **unit.reserve_offers})

    return [extended(unit) for unit in units] if forms else units


def offline_note(units: Sequence[Unit], products: Sequence[Product]) -> str:
    """What the offline units may hold."""
    taken = [p for p, takes in zip(products, takes_offline(products), strict=True) if takes]
    if not taken:
        return (
            "Offline units hold no reserve here, since no requirement is named as non-spinning, such as "
            '"Ten-minute" or "Thirty-minute".'
        )
    listed = "; ".join(f"{product.name} ({product.minutes:g} minutes)" for product in taken)
    note = f"We assume that an offline unit holds only these, if it can start in time: {listed}."
    if unknown := sum(not unit.online and unit.start_minutes is None for unit in units):
        note += f" No start time is given for {format_count(unknown, 'offline unit')}, so no reserve is held there."
    return note
