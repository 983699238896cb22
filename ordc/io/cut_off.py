"""Whether a text file with no final line end broke off inside its last cell, as a failed download does.

Many whole files lack the line end too, so the cell must also look like the start of one of those above it.
"""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from ordc.io.numbers import NO_VALUE, read_cell
from ordc.units import MW, PRICE

ROWS_COMPARED = 20
_FEWEST_ROWS = 4
_ROWS_FOR_A_RANGE = 10
"""With this many rows in no order, their range says what is usual even where they jump about."""
_MOST_LOST_DIGITS = 7


def looks_cut_off(cell: str, above: Sequence[str]) -> bool:
    """Whether `cell` seems to have lost its end, judged by the cells above it in its column."""
    if cell in above:
        return False
    above = [text for text in above if text.lower() not in NO_VALUE]
    if len(above) < _FEWEST_ROWS:
        return False
    value, values = _size(cell), [_size(text) for text in above]
    if math.isnan(value) or any(map(math.isnan, values)):
        shape, shapes = _shape(cell), [_shape(text) for text in above]
        is_start = [other.startswith(shape) for other in shapes]
        return cell in ("", "-", "$") or (shape not in shapes and 2 * sum(is_start) > len(shapes))
    if cell[-1] in ".," or _lost_decimals(cell, above):
        return True
    has_decimals = not value.is_integer() and not all(re.search(r"\d[.,]\d{3}", text) for text in above)
    return not has_decimals and _lost_whole_digits(math.floor(value), values)


def _size(text: str) -> float:
    """The number without its sign, or NaN if the text is none."""
    reading = read_cell(text, MW) or read_cell(text, PRICE)
    if not reading:
        return math.nan
    return abs(reading.comma if math.isnan(reading.point) else reading.point)


def _shape(text: str) -> str:
    return re.sub(r"\d", "0", text)


def _lost_decimals(cell: str, above: Sequence[str]) -> bool:
    """Whether the column is padded to a fixed number of decimals, and the cell has fewer."""
    own, *others = ("".join(re.findall(r"[.,](\d+)$", text)) for text in (cell, *above))
    is_padded = len(set(map(len, others))) == 1 and any(decimals.endswith("0") for decimals in others)
    is_grouping = len(others[0]) == 3 and not own  # 900 under 1,000 has lost nothing
    return is_padded and len(own) < len(others[0]) and not is_grouping and cell != "0"


def _lost_whole_digits(value: int, above: Sequence[float]) -> bool:
    """Whether the value lies far below the others, and would fit among them with more digits."""
    steps = [after - before for before, after in pairwise(above)]
    low, high, largest_step = min(above), max(above), max(map(abs, steps))
    only_falls = max(steps) <= 0
    in_no_order = min(steps) < 0 < max(steps) and len(above) >= _ROWS_FOR_A_RANGE
    if not value or not (value < low - 1.5 * largest_step or (in_no_order and value < low / 2)):
        return False
    margin = max(2 * largest_step, high / 10)
    fits_from, fits_to = low - margin, low + high / 10 if only_falls else high + margin
    scales = (10**lost for lost in range(1, _MOST_LOST_DIGITS + 1))
    return any(value * scale <= fits_to and (value + 1) * scale > max(fits_from, low / 2) for scale in scales)
