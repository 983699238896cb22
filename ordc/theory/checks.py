"""Argument checks for this package. Each raises an `InputError` that begins with `name`."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from ordc.errors import InputError, quoted
from ordc.text import format_number
from ordc.units import MAX_MW, MAX_PRICE, Floats


def check_range(name: str, value: Any, low: float, high: float, whole: bool = False) -> None:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not low <= value <= high or (whole and value % 1):
        raise InputError(
            f"{name} must be a number from {format_number(low)} to {format_number(high)}"
            f"{', with no fraction' if whole else ''}; got {quoted(value)}."
        )


def check_mw(name: str, value: object) -> None:
    check_range(name, value, 0, MAX_MW)


def check_price(name: str, value: object) -> None:
    check_range(name, value, 0, MAX_PRICE)


def check_name(name: str, value: object) -> None:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{name} must be text that is not blank; got {quoted(value)}.")


def check_type(name: str, value: object, expected: type) -> None:
    if not isinstance(value, expected):
        raise InputError(f"{name} must be an ordc.theory.{expected.__name__}; got {quoted(value)}.")


def as_list(name: str, values: object, item_type: type = object) -> list[Any]:
    """The items of a list, tuple, array or other iterable, each of which must be an `item_type`."""
    is_scalar_array = getattr(values, "ndim", 1) == 0
    if not isinstance(values, Iterable) or isinstance(values, str | bytes | Mapping) or is_scalar_array:
        raise InputError(f"{name} must be a list; got {quoted(values)}.")
    items = list(values)
    for item in items:
        check_type(f"Each of {name}", item, item_type)
    return items


def as_floats(name: str, values: Any) -> Floats:
    """A number or numbers as an array, with no NaN."""
    try:
        if not isinstance(values, str | bytes | bool):
            array = np.asarray(values, dtype=float)
            if not np.isnan(array).any():
                return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be numbers, with none missing; got {quoted(values)}.")
