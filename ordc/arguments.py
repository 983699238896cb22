"""Checks of the public functions' arguments. Each gives the plain value, or an `InputError` naming `key`."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ordc.errors import InputError, quoted, wrong_type
from ordc.notes import Note
from ordc.text import format_number
from ordc.units import MAX_MW, MAX_PRICE, Floats

T = TypeVar("T")

MAX_NAME = 200
_EXACT_INTEGERS = 2**53  # a float holds every whole number below this

_NOT_IN_NAME = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")
_NOT_IN_TEXT = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")  # allows tabs and line breaks


def number(key: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """A number from `low` to `high`. Other kinds of number, such as NumPy's, become floats."""
    kind = type(value)
    if (kind is float or (kind is int and abs(value) < _EXACT_INTEGERS)) and low <= value <= high:
        return value
    if not isinstance(value, Real) or isinstance(value, bool):
        raise InputError(f"{key} must be a number; got {quoted(value)}.")
    try:
        plain = float(value)
    except OverflowError:
        plain = -math.inf if value < 0 else math.inf
    if math.isnan(plain):
        raise InputError(f"{key} must be a number; got NaN.")
    if not low <= plain <= high:
        bounds = f"a number from {format_number(low)} to {format_number(high)}"
        if high == math.inf:
            bounds = f"at least {format_number(low)}"
        raise InputError(f"{key} must be {bounds}; got {format_number(plain)}.")
    return plain


def whole_number(key: str, value: Any, low: float, high: float) -> int:
    if number(key, value, low, high) % 1:
        raise InputError(f"{key} must be a whole number; got {quoted(value)}.")
    return int(value)


def mw(key: str, value: Any) -> float:
    return number(key, value, 0, MAX_MW)


def price(key: str, value: Any) -> float:
    return number(key, value, 0, MAX_PRICE)


def optional_number(key: str, value: Any, low: float, high: float) -> float | None:
    return None if value is None else number(key, value, low, high)


def flag(key: str, value: Any) -> bool:
    if not (isinstance(value, int | np.bool_ | np.integer) and value in (0, 1)):
        raise InputError(f"{key} must be True or False; got {quoted(value)}.")
    return bool(value)


def text(key: str, value: Any) -> str:
    """Text that a case file can hold, without the spaces around it. None is empty."""
    if value is None:
        return ""
    if not isinstance(value, str):
        raise InputError(f"{key} must be text; got {quoted(value)}.")
    if value and _NOT_IN_TEXT.search(value):
        raise InputError(f"{key} holds a control character; got {quoted(value)}.")
    return value if isinstance(value, Note) else value.strip()


def name(key: str, value: Any) -> str:
    """A name on one line, without the spaces around it."""
    stripped = value.strip() if isinstance(value, str) else ""
    if not 0 < len(stripped) <= MAX_NAME or _NOT_IN_NAME.search(stripped):
        raise InputError(
            f"{key} must be text of 1 to {MAX_NAME} characters, on one line; got {quoted(value)}."
        )
    return stripped


def instance(key: str, value: Any, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{key} must be a {kind.__name__}; got {quoted(value)}.")
    return value


def is_list(value: object) -> bool:
    """Whether the value holds items, as a list, array or generator does. Text and a 0-d array do not."""
    if isinstance(value, (tuple, list)):
        return True
    holds_items = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return holds_items and getattr(value, "ndim", 1) > 0


def sequence(key: str, values: Any, expected: str = "a list") -> tuple[Any, ...]:
    if not is_list(values) or isinstance(values, Mapping):
        raise wrong_type(key, expected, values)
    return tuple(values)


def floats(key: str, values: Any) -> Floats:
    """A number or numbers as an array, with no NaN."""
    try:
        if not isinstance(values, str | bytes | bool):
            array = np.asarray(values, dtype=float)
            if not np.isnan(array).any():
                return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{key} must be numbers, with none missing; got {quoted(values)}.")


def instances(key: str, values: Any, kind: type[T]) -> tuple[T, ...]:
    entries = sequence(key, values)
    for position, entry in enumerate(entries, start=1):
        if not isinstance(entry, kind):
            raise InputError(f"Entry {position} of {key} must be a {kind.__name__}; got {quoted(entry)}.")
    return entries


def texts(key: str, values: Any) -> tuple[str, ...]:
    return tuple(text(f"each of {key}", value) for value in sequence(key, values))


def numbers_by_name(key: str, values: Any, low: float, high: float) -> dict[str, float]:
    """A copy of a mapping from names to numbers, so that later edits to the original change nothing."""
    if isinstance(values, type) or not hasattr(values, "items"):
        raise InputError(f'{key} must map names to numbers, such as {{"A": 1}}; got {quoted(values)}.')
    copied: dict[str, float] = {}
    for given, value in values.items():
        stripped = text(f"each name in {key}", given)
        if stripped in copied:
            raise InputError(f"{key} names {quoted(stripped)} twice.")
        copied[stripped] = number(f"{key} for {quoted(stripped)}", value, low, high)
    return copied


def file_path(key: str, value: Any) -> Path:
    try:
        path = Path(value)
        if value != "" and b"\0" not in os.fsencode(path):
            return path
    except (TypeError, UnicodeError):
        pass
    raise InputError(f"{key} must be a file's path; got {quoted(value)}.")
