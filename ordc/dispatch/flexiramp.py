"""A flexiramp demand curve, from a histogram of net-load forecast errors."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ordc import arguments as check
from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.dispatch.case import Case
from ordc.errors import InputError, quoted
from ordc.io.reader import TableSource, Wanted, read_table
from ordc.markets.building_blocks import FLEXIRAMP_DOWN
from ordc.text import exact, format_number, megawatts
from ordc.units import MAX_MW, MAX_PRICE, MW, SHARE

Bin = tuple[float, float, float]
"""The lowest and highest error in MW, and a count or a probability."""

MAX_BINS = 1000
PERCENTILE = 0.975
CAP_SHARE = 0.247
"""The highest flexiramp price as a share of the bid cap: $247 at a cap of $1,000."""

_COLUMNS = {
    "low": Wanted(("from", "low", "lower", "bin start", "start", "min"), MW),
    "high": Wanted(("to", "high", "upper", "bin end", "end", "max"), MW),
    "weight": Wanted(("count", "probability", "frequency", "share", "weight", "intervals"), SHARE),
}


def flexiramp_curve(bins: Iterable[Bin], expected_ramp_mw: float = 0.0, bid_cap: float = 1000.0) -> Curve:
    """Build a demand curve for flexiramp (flexible ramping reserve) from forecast errors.

    Parameters
    ----------
    bins : iterable of (float, float, float)
        A histogram of errors in the forecast of net load: each bin's lowest error (MW), highest error (MW)
        and count or probability. Up to 1,000 bins that do not overlap, in any order.
    expected_ramp_mw : float, default 0
        The forecast rise in net load, MW. It may be negative.
    bid_cap : float, default 1000
        The energy bid cap, which is the penalty for an imbalance, $/MWh.

    Returns
    -------
    ordc.Curve
        Steps in $/MWh against the MW of upward ramp held.

    Raises
    ------
    InputError
        If a bin or another argument is no number or is out of range, or bins overlap.

    Notes
    -----
    Equation 4 of Mehrtash, Hobbs and Ela (2023) gives the expected penalty when R MW are held::

        penalty(R) = bid_cap × sum over bins of chance × max(0, bin's middle + expected_ramp_mw − R)

    The price is the fall in that penalty for one more MW, up to 24.7% of the bid cap::

        price(R) = bid_cap × min(0.247, chance that bin's middle + expected_ramp_mw > R)

    The curve ends at the expected ramp plus the 97.5th percentile of the errors. We assume that the errors
    are spread evenly within that percentile's bin.

    Examples
    --------
    >>> curve = flexiramp_curve([(-100, 0, 50), (0, 100, 30), (100, 200, 20)], expected_ramp_mw=100)
    >>> curve(100), curve(200)
    (247.0, 200.0)
    """
    expected_ramp_mw = check.number("expected_ramp_mw", expected_ramp_mw, -MAX_MW, MAX_MW)
    bid_cap = check.number("bid_cap", bid_cap, 0, MAX_PRICE)
    given = check.sequence("bins", bins)
    places = [f"Bin {n + 1} of bins" for n in range(len(given))]
    rows = list(map(_three_numbers, given, places))
    low, high, weight = np.array(_sorted_bins(rows, places)).T
    chance = weight / weight.sum()
    below = chance.cumsum() - chance
    last = int(np.argmax(below + chance >= PERCENTILE - 1e-12))
    percentile_mw = low[last] + (high[last] - low[last]) * (PERCENTILE - below[last]) / chance[last]
    ends = np.minimum((low + high) / 2, percentile_mw) + expected_ramp_mw
    prices = (bid_cap * np.minimum(1 - below, CAP_SHARE)).round(9).clip(min=0)
    return Curve.from_steps(zip(ends.clip(min=0).tolist(), prices.tolist(), strict=True))


def with_flexiramp(market: Market, curve: Curve) -> Market:
    """Replace the market's flexiramp curve. Only top-level requirements are searched."""
    roots = (replace(root, steps=curve) if root.flexiramp else root for root in market.requirements)
    note = "Flexiramp's steps come from a histogram of forecast errors, by the paper's equation 4."
    return replace(market, requirements=tuple(roots), source=replace(market.source, note=note))


def with_flexiramp_down(case: Case, bins: Iterable[Bin], expected_ramp_mw: float, bid_cap: float) -> Case:
    """The case with its flexiramp down, if any, priced by equation 4 on the errors' lower tail."""
    if not any(requirement.name == FLEXIRAMP_DOWN for requirement in case.requirements):
        return case
    curve = flexiramp_curve([(-high, -low, count) for low, high, count in bins], -expected_ramp_mw, bid_cap)
    requirements = [
        replace(r, curve=curve.cut(r.curve.end_mw)) if r.name == FLEXIRAMP_DOWN else r
        for r in case.requirements
    ]
    note = "Flexiramp down's steps come from the histogram's lower tail, as far as flexiramp_down_mw."
    return replace(case, requirements=requirements, notes=[*case.notes, note])


def read_histogram(source: TableSource, name: str = "", warnings: list[str] | None = None) -> list[Bin]:
    """Read bins from a table with the columns `from`, `to` and `count` or `probability`.

    Any warning about the file, such as that it broke off, is appended to `warnings`.
    """
    cells = read_table(source, _COLUMNS, max_rows=MAX_BINS, name=name, by_position=tuple(_COLUMNS))
    if warnings is not None:
        warnings.extend(cells.warnings)
    rows = list(zip(*(cells.numbers(key).tolist() for key in _COLUMNS), strict=True))
    return _sorted_bins(rows, [cells.where(n) for n in range(len(rows))])


def histogram_text(bins: Iterable[Bin]) -> str:
    """CSV that `read_histogram` reads back exactly."""
    return "\n".join(["from,to,count", *(",".join(map(exact, row)) for row in bins)])


def _three_numbers(row: object, place: str) -> Bin:
    values = check.sequence(place, row)
    if len(values) != 3:
        raise InputError(f"{place} must be three numbers: from, to and count; got {quoted(row)}.")
    low, high, weight = (check.number(f"{place}: each value", value) for value in values)
    return low, high, weight


def _sorted_bins(rows: list[Bin], places: list[str]) -> list[Bin]:
    """Check the bins and sort them by MW. `places` is what a message calls each."""
    if not 0 < len(rows) <= MAX_BINS:
        raise InputError(f"A histogram needs 1 to {MAX_BINS:,} bins; got {len(rows):,}.")
    for (low, high, weight), place in zip(rows, places, strict=True):
        if not -MAX_MW <= low < high <= MAX_MW:
            raise InputError(
                f"{place}: a bin must end above its start, within {megawatts(MAX_MW)} of zero; "
                f"got {format_number(low)} to {format_number(high)} MW."
            )
        if not 0 <= weight <= 1e15:
            raise InputError(f"{place}: the count must be from 0 to 10^15; got {format_number(weight)}.")
    ordered = sorted(zip(rows, places, strict=True))
    for (before, _), (after, place) in pairwise(ordered):
        if after[0] < before[1]:
            raise InputError(f"{place}: the bin overlaps that from {format_number(before[0])} MW.")
    if not any(weight for _, _, weight in rows):
        raise InputError("Every count in the histogram is zero; its bins need at least one error.")
    return [row for row, _ in ordered]
