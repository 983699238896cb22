"""A requirement's curve as the rows that people type: steps, or points joined by straight lines."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from ordc.curves.curve import Curve, Point, Shape
from ordc.errors import InputError
from ordc.text import format_number


def curve_of(shape: Shape, rows: Sequence[Point], name_row: Callable[[int], str]) -> Curve:
    """The curve through rows in any order. `name_row(index)` names a row in a refusal."""
    order = sorted(range(len(rows)), key=lambda index: (rows[index][0], -rows[index][1]))
    for before, after in pairwise(order):
        (mw_before, price_before), (mw, price) = rows[before], rows[after]
        if price > price_before:
            raise InputError(
                f"The price must not rise with reserve, but {name_row(after)} has ${format_number(price)} at "
                f"{format_number(mw)} MW, above the ${format_number(price_before)} at "
                f"{format_number(mw_before)} MW in {name_row(before)}."
            )
        if shape == "steps" and mw == mw_before and price != price_before and price > 0:
            raise InputError(
                f"Each step must end at its own MW, but {name_row(before)} and {name_row(after)} "
                f"both end at {format_number(mw)} MW."
            )
    ordered = [rows[index] for index in order]
    return Curve.from_steps(ordered) if shape == "steps" else Curve.from_points(ordered)
