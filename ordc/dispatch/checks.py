"""What makes a case consistent, and how large it may be. Each refusal names the entry."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from numbers import Real
from typing import Any

from ordc.curves.curve import Curve
from ordc.dispatch.case import Case, Limit, ReserveRequirement, Unit, lineage
from ordc.errors import InputError, quoted
from ordc.text import format_number
from ordc.units import MAX_MW, MAX_PRICE

MAX_ENTRIES = {"units": 5_000, "zones": 100, "products": 200, "requirements": 500, "limits": 500}
MAX_AWARDS = 50_000
"""Units times products."""
MAX_PRICES = 2_000
"""Zones times products."""
MAX_DEADLINES = 10
"""Different delivery times among the products."""
MAX_POINTS = 50_000
"""Points on all the demand curves together."""
MAX_NAME = 200
MAX_VOLL = 1000 * MAX_PRICE  # above any stack of nested prices
MAX_MINUTES = 1440

_CONTROL = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")


def check_count(kind: str, count: int) -> None:
    if count > MAX_ENTRIES[kind]:
        raise InputError(f"A case can have at most {MAX_ENTRIES[kind]:,} {kind}; this one has {count:,}.")


def check(case: Case) -> None:
    for kind in MAX_ENTRIES:
        _check_names(kind, getattr(case, kind))
    _check_size(case)
    _number("", "The case", "voll", case.voll, 0, MAX_VOLL)
    _number("", "The case", "interval_minutes", case.interval_minutes, 0, MAX_MINUTES)
    _optional("", "The case", "scarcity_cap", case.scarcity_cap, 0, MAX_VOLL)
    _optional("", "The case", "energy_cap", case.energy_cap, 0, MAX_VOLL)
    zones = {zone.name: zone.inside for zone in case.zones}
    products = {product.name: product.counts_toward for product in case.products}
    _check_nesting("Zone", zones, "is inside")
    _check_nesting("Product", products, "counts toward")
    for zone in case.zones:
        _number("Zone", zone.name, "load_mw", zone.load_mw, 0, 2 * MAX_MW)
        _optional("Zone", zone.name, "loss_factor", zone.loss_factor, -0.5, 0.5)
    down = {product.name: product.down for product in case.products}
    for product in case.products:
        _optional("Product", product.name, "minutes", product.minutes, 0, MAX_MINUTES)
        _optional("Product", product.name, "cap", product.cap, 0, MAX_VOLL)
        if product.counts_toward and down[product.counts_toward] != product.down:
            raise InputError(
                f"Product {quoted(product.name)} cannot count toward {quoted(product.counts_toward)}: "
                "one is upward and the other downward."
            )
    for unit in case.units:
        check_unit(unit)
        if unit.zone:
            _known("Unit", unit.name, "zone", unit.zone, zones)
        for name in (*(unit.products or ()), *unit.reserve_offers):
            _known("Unit", unit.name, "product", name, products)
    for limit in case.limits:
        _check_limit(limit, zones)
    limits = [limit.name for limit in case.limits]
    for requirement in case.requirements:
        _check_requirement(requirement, zones, products, limits)


def check_unit(unit: Unit) -> None:
    name = unit.name
    _number("Unit", name, "capacity_mw", unit.capacity_mw, 0, MAX_MW)
    _number("Unit", name, "energy_offer", unit.energy_offer, -MAX_PRICE, MAX_PRICE)
    _number("Unit", name, "min_mw", unit.min_mw, 0, unit.capacity_mw)
    _number("Unit", name, "reserve_offer", unit.reserve_offer, 0, MAX_PRICE)
    _optional("Unit", name, "ramp_mw_per_min", unit.ramp_mw_per_min, 0, MAX_MW)
    _optional("Unit", name, "initial_mw", unit.initial_mw, unit.min_mw, unit.capacity_mw)
    if isinstance(unit.products, str):
        raise InputError(f"Unit {quoted(name)}: products must be a list of names.")
    for product, offer in unit.reserve_offers.items():
        _number("Unit", name, f"the offer for {quoted(product)}", offer, 0, MAX_PRICE)


def _check_names(kind: str, entries: Sequence[Any]) -> None:
    check_count(kind, len(entries))
    seen = set()
    for number, entry in enumerate(entries, start=1):
        name = entry.name
        if not isinstance(name, str) or not name.strip() or len(name) > MAX_NAME or _CONTROL.search(name):
            raise InputError(
                f"Entry {number} of the {kind} needs a name of 1 to {MAX_NAME} characters, on one line."
            )
        if name in seen:
            raise InputError(f"Two {kind} are named {quoted(name)}; rename one.")
        seen.add(name)


def _check_size(case: Case) -> None:
    if not (case.units and case.zones):
        raise InputError(f"A case needs at least one {'zone' if case.units else 'unit'}.")
    for kind, count, limit in (
        ("units", len(case.units), MAX_AWARDS),
        ("zones", len(case.zones), MAX_PRICES),
    ):
        if count * len(case.products) > limit:
            raise InputError(
                f"{kind.title()} times products can be at most {limit:,}; "
                f"this case has {count:,} {kind} and {len(case.products):,} products."
            )
    if len({product.minutes for product in case.products} - {None}) > MAX_DEADLINES:
        raise InputError(f"The products can have at most {MAX_DEADLINES} different values of minutes.")
    for requirement in case.requirements:
        if not isinstance(requirement.curve, Curve):
            raise InputError(f"Requirement {quoted(requirement.name)}: curve must be an ordc.Curve.")
    points = sum(len(requirement.curve.mw) for requirement in case.requirements)
    if points > MAX_POINTS:
        raise InputError(f"The demand curves can have at most {MAX_POINTS:,} points in all; got {points:,}.")


def _check_nesting(kind: str, parents: Mapping[str, str], verb: str) -> None:
    for name, parent in parents.items():
        if parent:
            _known(kind, name, kind.lower(), parent, parents)
    for name in parents:
        chain = lineage(name, parents)
        if len(chain) > 1 and chain[-1] == name:
            loop = f", which {verb} ".join(map(quoted, chain[1:6]))
            raise InputError(f"{kind} {quoted(name)} {verb} {loop}: {kind.lower()}s cannot form a loop.")


def _check_limit(limit: Limit, zones: Collection[str]) -> None:
    _number("Limit", limit.name, "limit_mw", limit.limit_mw, 0, MAX_MW)
    _number("Limit", limit.name, "penalty", limit.penalty, 0, MAX_VOLL)
    _optional("Limit", limit.name, "reverse_mw", limit.reverse_mw, 0, MAX_MW)
    for zone, factor in limit.shift_factors.items():
        _known("Limit", limit.name, "zone", zone, zones)
        _number("Limit", limit.name, f"the shift factor of {quoted(zone)}", factor, -1, 1)


def _check_requirement(
    requirement: ReserveRequirement,
    zones: Collection[str],
    products: Collection[str],
    limits: Collection[str],
) -> None:
    name = requirement.name
    if requirement.product or not requirement.spare:
        _known("Requirement", name, "product", requirement.product, products)
    if requirement.zone:
        _known("Requirement", name, "zone", requirement.zone, zones)
    _number("Requirement", name, "base_mw", requirement.base_mw, -MAX_MW, MAX_MW)
    _optional("Requirement", name, "required_mw", requirement.required_mw, 0, MAX_MW)
    _number("Requirement", name, "the top price", requirement.curve.peak, 0, MAX_VOLL)
    _number("Requirement", name, "the curve's last MW", requirement.curve.end_mw, 0, 100 * MAX_MW)
    for limit, weight in requirement.spare.items():
        _known("Requirement", name, "limit", limit, limits)
        _number("Requirement", name, f"the weight of {quoted(limit)}", weight, -1, 1)


def _known(kind: str, name: str, what: str, given: str, known: Collection[str]) -> None:
    if given not in known:
        listed = ", ".join(list(known)[:8]) + (", …" if len(known) > 8 else "")
        have = f"The {what}s are {listed}." if known else f"The case has no {what}s."
        raise InputError(f"{kind} {quoted(name)} names an unknown {what}, {quoted(given)}. {have}")


def _optional(kind: str, name: str, key: str, value: object, low: float, high: float) -> None:
    if value is not None:
        _number(kind, name, key, value, low, high)


def _number(kind: str, name: str, key: str, value: Any, low: float, high: float) -> None:
    is_number = type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))
    if not (is_number and low <= value <= high):
        got = format_number(value) if is_number and abs(value) < math.inf else quoted(value)
        entry = f"{kind} {quoted(name)}" if kind else name
        raise InputError(
            f"{entry}: {key} must be from {format_number(low)} to {format_number(high)}; got {got}."
        )
