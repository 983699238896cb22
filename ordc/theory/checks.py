"""The ranges that every model of this package holds its numbers to."""

from numbers import Real

from ordc.errors import InputError, quoted
from ordc.text import format_number
from ordc.units import MAX_MW, MAX_PRICE


def check(name: str, value: object, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(
            f"{name} must be a number from {format_number(low)} to {format_number(high)}; "
            f"got {quoted(value)}."
        )


def check_mw(name: str, value: object) -> None:
    check(name, value, 0, MAX_MW)


def check_price(name: str, value: object) -> None:
    check(name, value, 0, MAX_PRICE)
