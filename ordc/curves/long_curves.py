"""The loops of `ordc.curves.curve` on NumPy arrays, for long curves. The results are the same to the bit.

A curve here is two arrays, MW and price. On the operators' short curves the loops are the quicker.
"""

import numpy as np

from ordc.units import Floats

Arrays = tuple[Floats, Floats]


def align(a: Arrays, b: Arrays) -> tuple[Floats, Floats, Floats]:
    """The MW of every point of either curve, in order, with a's price and b's price at each."""
    both = np.concatenate([a[0], b[0]])
    order = both.argsort(kind="stable")
    is_new = np.diff(both[order], prepend=-1) > 0
    levels, level_of = both[order][is_new], is_new.cumsum() - 1
    of_a = order < len(a[0])
    counts = [np.bincount(level_of[own], minlength=len(levels)) for own in (of_a, ~of_a)]
    rows = np.maximum(*counts)  # a jump in either curve takes two rows
    mw = levels.repeat(rows)
    place = np.arange(len(mw)) - (rows.cumsum() - rows).repeat(rows)

    def prices(curve: Arrays, count: np.ndarray) -> Floats:
        x, y = np.append(curve[0], np.inf), np.append(curve[1], 0.0)
        here = count.repeat(rows)
        at = (count.cumsum() - count).repeat(rows) + np.minimum(place, here)
        with np.errstate(invalid="ignore", divide="ignore"):  # only where the curve's own point is taken
            between = y[at - 1] + (y[at] - y[at - 1]) * ((mw - x[at - 1]) / (x[at] - x[at - 1]))
        return np.where(place < here, y[at], between)

    return mw, prices(a, counts[0]), prices(b, counts[1])


def rounded(values: Floats, digits: int) -> Floats:
    """Python's `round` of each value. NumPy's own can differ from it near a half."""
    scaled = values * 10**digits
    whole = np.rint(scaled)
    result = whole / 10**digits
    unsure = np.abs(scaled - whole) >= 0.5 - 2 * np.spacing(scaled)
    result[unsure] = [round(value, digits) for value in values[unsure].tolist()]
    return result


def joined(mw: Floats, price: Floats) -> Arrays:
    """The points in the standard form of `join_points`."""
    x = np.maximum.accumulate(np.append(0.0, mw))
    y = np.minimum.accumulate(np.append(price[0], price))
    end = np.count_nonzero(y > 0) + 1
    x, y = x[:end], y[:end]
    if y[-1] > 0:
        x, y = np.append(x, x[-1]), np.append(y, 0.0)
    moves = np.append(True, (x[1:] > x[:-1]) | (y[1:] < y[:-1]))
    x, y = x[moves], y[moves]
    # Whether each point is reached, and left, by a jump or a flat. A drop at 0 MW just lowers the peak.
    jump = np.concatenate([[True], x[1:] == x[:-1], [False]])
    flat = np.concatenate([[False], y[1:] == y[:-1], [False]])
    corner = ~((jump[:-1] & jump[1:]) | (flat[:-1] & flat[1:]))
    return x[corner], y[corner]
