"""Offline units in a market's case: which units we take offline, and which curves their reserve meets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ordc.curves.curve import Curve
from ordc.curves.slope import Horizon, Slope
from ordc.curves.tree import Requirement, walk
from ordc.dispatch.case import Case, Product, Unit, online_only, takes_offline
from ordc.dispatch.marginal_offer import Bought
from ordc.markets.building_blocks import EMERGENCY
from ordc.scenario import Scenario
from ordc.text import format_count, megawatts

NON_SPINNING_MINUTES = 30
"""Offline units count toward a sloped curve if they start within this: ERCOT (2013), Interim Solution B+."""
_NAMES_LISTED = 5


def fit_to_load(units: Sequence[Unit], load_mw: float, notes: list[str]) -> Sequence[Unit]:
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


def admit_offline_units(
    parts: Sequence[Requirement | None], system: Scenario, bought: Bought, units: list[Unit], notes: list[str]
) -> list[Unit]:
    """Settle which curves offline reserve meets, where the products' names do not. Edits `bought`.

    `parts` has the market's requirement for each product, or None. Returns the units, qualified for any
    product that is added, and appends the assumptions to `notes`.
    """
    products, requirements = bought
    barred, by_name = online_only(products), takes_offline(products)
    names = {product.name for product in products} | {requirement.name for requirement in requirements}
    forms: dict[str, str] = {}
    for i, part in enumerate(parts):
        product, whole = products[i], requirements[i]
        form, total = f"{product.name}, non-spinning", f"{product.name}, online and offline"
        if part is None or product.name in barred or names & {form, total}:
            continue
        if part.flexiramp:
            barred |= {p.name for p, inner in zip(products, parts, strict=False) if _is_within(inner, part)}
            products[:] = [replace(p, offline=False) if p.name in barred else p for p in products]
            continue
        slope, minutes = part.slope, min(product.minutes or 0, NON_SPINNING_MINUTES)
        if slope and slope.horizon == "blended":
            products[i] = replace(product, offline=False)
            if slope.max_price is not None:  # a cap on the two halves' sum cannot be shared out
                continue
            half_hour, hour = (_half_curve(slope, horizon, system) for horizon in ("half-hour", "hour"))
            floor = part.steps if part.steps.peak else None
            shared = total if floor else ""
            requirements[i] = replace(whole, curve=half_hour, floor=floor, floor_shared_with=shared)
            requirements.append(replace(whole, name=total, product=form, curve=hour, floor=None))
            products[i] = replace(products[i], counts_toward=form)
            products.append(replace(product, name=form, minutes=minutes, offline=True))
            notes.append(
                f"Offline reserve counts only in the hour's half of the curve of {product.name}, and online "
                "reserve in both halves, as in ERCOT (2013), Interim Solution B+."
            )
        elif not by_name[i] and (slope.horizon == "hour" if slope else part.name == EMERGENCY):
            products.append(
                replace(product, name=form, counts_toward=product.name, minutes=minutes, offline=True)
            )
        else:
            continue
        forms[product.name] = form
    notes.append(_offline_note(units, products))
    return [_qualified(unit, forms) for unit in units] if forms else units


def _is_within(part: Requirement | None, outer: Requirement) -> bool:
    return any(part is inner for _, inner in walk([outer]))


def _half_curve(slope: Slope, horizon: Horizon, system: Scenario) -> Curve:
    """One half of a blended curve, at an offer of zero."""
    cap = slope.offer_cap and slope.offer_cap / 2
    return replace(slope, voll=slope.voll / 2, less_energy_cost=False, offer_cap=cap, horizon=horizon).curve(
        system
    )


def _qualified(unit: Unit, forms: Mapping[str, str]) -> Unit:
    """Let a unit's qualification and offer for a product hold for its non-spinning form too."""
    if not (unit.products or unit.reserve_offers):
        return unit
    listed = unit.products and (*unit.products, *(forms[name] for name in unit.products if name in forms))
    offers = {forms[name]: price for name, price in unit.reserve_offers.items() if name in forms}
    return replace(unit, products=listed, reserve_offers={**offers, **unit.reserve_offers})


def _offline_note(units: Sequence[Unit], products: Sequence[Product]) -> str:
    """What the offline units may hold."""
    taken = [p for p, takes in zip(products, takes_offline(products), strict=True) if takes]
    if not taken:
        return (
            "Offline units hold no reserve here. They would for a requirement named as a non-spinning "
            'product, such as "Ten-minute" or "Thirty-minute".'
        )
    listed = "; ".join(f"{product.name} ({product.minutes:g} minutes)" for product in taken)
    note = f"We assume that an offline unit holds only these, if it can start in time: {listed}."
    if unknown := sum(not unit.online and unit.start_minutes is None for unit in units):
        note += f" One with no start time holds none; the fleet has {unknown:,}."
    return note
