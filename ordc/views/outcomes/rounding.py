"""Numbers to two significant digits, which is as much as the yearly model can support."""

import math

from ordc.text import MINUS

_LEAST = 0.005
_SIZES = ((1e9, " billion"), (1e6, " million"))


def rough(value: float, signed: bool = False) -> str:
    """`6,700`, `13`, `1.0`, `0.43`, and at most two decimals. A difference is `signed`.

    >>> [rough(value) for value in (6747, 9.97, 1.008, 0.043, 0.0001, 0)], rough(-12.3, signed=True)
    (['6,700', '10', '1.0', '0.04', 'under 0.01', '0'], '−12')
    """
    size = float(f"{abs(value):.2g}")
    if size < _LEAST:
        return "under 0.01" if size and not signed else "0"
    sign = MINUS if value < 0 else "+" if signed else ""
    return f"{sign}{size:,.{min(2, max(0, 1 - math.floor(math.log10(size))))}f}"


def money(dollars: float) -> str:
    """The size of an amount: `$6.7 billion`, `$580 million`, `$29`, `$2.50`."""
    size = float(f"{abs(dollars):.2g}")
    for unit, name in _SIZES:
        if size >= unit:
            return f"${rough(size / unit)}{name}"
    if size < _LEAST:
        return "under a cent" if size else "$0"
    return f"${size:.2f}" if size < 10 else f"${size:,.0f}"


def points(share: float, signed: bool = False) -> str:
    """A margin, or a difference of two, in percent to one decimal and without the sign %."""
    size = round(100 * share, 1)
    return f"{MINUS if size < 0 else '+' if signed and size else ''}{abs(size):.1f}"


def margin(share: float) -> str:
    """A margin for a sentence: `15%`, `12.9%`."""
    return points(share).removesuffix(".0") + "%"


def hours(count: float) -> str:
    return f"{rough(count)} hours"
