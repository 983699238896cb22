"""Reduce a long series to the points that a screen can show, keeping every spike."""

import numpy as np
from numpy.typing import NDArray

from ordc.units import Floats

BUCKETS = 600


def extremes(x: NDArray[np.number], y: Floats, buckets: int = BUCKETS) -> NDArray[np.intp]:
    """Indexes of both ends, and of the lowest and highest point in each of `buckets` spans of `x`."""
    if len(x) <= 2 * buckets:
        return np.arange(len(x))
    edges = np.unique([*x.searchsorted(np.linspace(x[0], x[-1], buckets + 1)[:-1].astype(x.dtype)), len(x)])
    kept = [0, len(x) - 1]
    for start, end in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
        kept += [start + int(y[start:end].argmin()), start + int(y[start:end].argmax())]
    return np.unique(kept)


def staircase(starts: Floats, ends: Floats, y: Floats, broken: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The points of a step line: each `y` from its start to its end, with a gap after it if `broken`."""
    xs = np.column_stack([starts, ends, ends]).ravel()
    ys = np.column_stack([y, y, np.full(len(y), np.nan)]).ravel()
    shown = np.column_stack([np.ones((len(y), 2), bool), broken]).ravel()
    xs, ys = xs[shown], ys[shown]
    inner = np.zeros(len(ys), bool)
    inner[1:-1] = (ys[1:-1] == ys[:-2]) & (ys[1:-1] == ys[2:])
    return xs[~inner], ys[~inner]
