"""CAISO's flexiramp demand curve, from a histogram of net-load forecast errors."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.errors import InputError
from ordc.io.reader import TableSource, Wanted, read_table
from ordc.text import exact, format_number
from ordc.units import MAX_MW, MW, SHARE

Bin = tuple[float, float, float]
"""The lowest and highest error in MW, and a count or a probability."""

MAX_BINS = 1000
PERCENTILE = 0.975
CAP_SHARE = 0.247
"""Of the bid cap: $247 at $1,000."""

_COLUMNS = {
    "low": Wanted(("from", "low", "lower", "bin start", "start", "min"), MW),
    "high": Wanted(("to", "high", "upper", "bin end", "end", "max"), MW),
    "weight": Wanted(("count", "probability", "frequency", "share", "weight", "intervals"), SHARE),
}


def flexiramp_curve(bins: Iterable[Bin], expected_ramp_mw: float = 0.0, bid_cap: float = 1000.0) -> Curve:
    """The fall in the expected imbalance penalty for one more MW of upward ramp.

    Mehrtash, Hobbs and Ela (2023), equation 4: the bid cap times the chance that the ramp exceeds the
    MW held, with each bin's errors at its middle, and at most 24.7% of the bid cap. The curve ends at
    the requirement: the expected ramp plus the 97.5th percentile, taken as linear within its bin.
    """
    rows = list(bins)
    low, high, weight = np.array(_checked(rows, [f"Bin {n + 1}" for n in range(len(rows))])).T
    chance = weight / weight.sum()
    below = chance.cumsum() - chance
    last = int(np.argmax(below + chance >= PERCENTILE - 1e-12))
    percentile_mw = low[last] + (high[last] - low[last]) * (PERCENTILE - below[last]) / chance[last]
    ends = np.minimum((low + high) / 2, percentile_mw) + expected_ramp_mw
    prices = (bid_cap * np.minimum(1 - below, CAP_SHARE)).round(9).clip(min=0)
    return Curve.from_steps(zip(ends.clip(min=0).tolist(), prices.tolist(), strict=True))


def with_flexiramp(market: Market, curve: Curve) -> Market:
    """The market with this curve for its flexiramp, which in CAISO is a root of the tree."""
    roots = (replace(root, steps=curve) if root.flexiramp else root for root in market.requirements)
    note = "Flexiramp's steps come from a histogram of forecast errors, by the paper's equation 4."
    return replace(market, requirements=tuple(roots), source=replace(market.source, note=note))


def read_histogram(source: TableSource, name: str = "") -> list[Bin]:
    """From a table with the columns `from`, `to` and `count` or `probability`."""
    cells = read_table(source, _COLUMNS, max_rows=MAX_BINS, name=name, by_position=tuple(_COLUMNS))
    rows = list(zip(*(cells.numbers(key).tolist() for key in _COLUMNS), strict=True))
    return _checked(rows, [cells.where(n) for n in range(len(rows))])


def histogram_text(bins: Iterable[Bin]) -> str:
    """CSV that `read_histogram` reads back exactly."""
    return "\n".join(["from,to,count", *(",".join(map(exact, row)) for row in bins)])


def _checked(rows: list[Bin], places: list[str]) -> list[Bin]:
    if not 0 < len(rows) <= MAX_BINS:
        raise InputError(f"A histogram needs 1 to {MAX_BINS:,} bins; got {len(rows):,}.")
    for (low, high, weight), place in zip(rows, places, strict=True):
        if not -MAX_MW <= low < high <= MAX_MW:
            raise InputError(
                f"{place}: a bin must end above its start, within {MAX_MW:,} MW of zero; "
                f"got {format_number(low)} to {format_number(high)} MW."
            )
        if not 0 <= weight <= 1e15:
            raise InputError(f"{place}: the count must be from 0 to 10^15; got {format_number(weight)}.")
    ordered = sorted(zip(rows, places, strict=True))
    for (before, _), (after, place) in pairwise(ordered):
        if after[0] < before[1]:
            raise InputError(f"{place}: the bin overlaps that from {format_number(before[0])} MW.")
    if not any(weight for _, _, weight in rows):
        raise InputError("Every count in the histogram is zero.")
    return [row for row, _ in ordered]
