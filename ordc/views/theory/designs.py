"""Turn a Theory curve into a design, within the design limits, for Compare and Back cast."""

from itertools import accumulate, groupby

from ordc.curves.curve import Curve
from ordc.curves.limits import MAX_POINTS
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement, Source
from ordc.text import join_words, megawatts
from ordc.theory.cascade import Cascade, Tier, shifted_left
from ordc.units import MAX_MW

CITATION = "Hogan and Pope (2019)"


def from_curve(name: str, curve: Curve, note: str) -> Market:
    """A design with one requirement."""
    return _design(name, {"Reserve": _rounded(curve)}, note)


def from_cascade(name: str, cascade: Cascade, note: str, *slower_mw: float) -> Market:
    """Nested requirements whose premium is the first of `cascade.curves(*slower_mw)`, as Theory draws it."""
    held_mw = accumulate(slower_mw, initial=0.0)
    demands = {tier.name: _demand(tier, mw) for tier, mw in zip(cascade.tiers, held_mw, strict=True)}
    if any(slower_mw):
        held = join_words([megawatts(mw) for mw in slower_mw])
        note += f" Its axis is the fastest type of reserve, with {held} of slower reserve held beside it."
    return _design(name, demands, note)


def _design(name: str, demands: dict[str, Curve | Slope], note: str) -> Market:
    """Nest a requirement for each demand curve. They are keyed by name, fastest first."""
    curves = {label: demand for label, demand in demands.items() if isinstance(demand, Curve)}
    if sum(len(curve.mw) for curve in curves.values()) > MAX_POINTS:
        bands = MAX_POINTS // (2 * len(curves)) - 2  # each band of price keeps two points
        curves = {label: _thinned(curve, bands) for label, curve in curves.items()}
        note += f" To fit a design, each curve is simplified by at most 1/{bands:,} of its highest price."
    faster: tuple[Requirement, ...] = ()
    for label, demand in demands.items():
        slope = demand if isinstance(demand, Slope) else None
        faster = (Requirement(label, curves.get(label, Curve()), faster, slope),)
    return Market(name, name, faster, sloped=True, source=Source(CITATION, note=note))


def _demand(tier: Tier, held_mw: float) -> Curve | Slope:
    """The tier's demand for reserve beyond `held_mw`.

    It is a `Slope` where the error is normal: four numbers keep the link short and are easy to edit.
    """
    spare_mw = max(0.0, held_mw - tier.minimum_mw)  # held beyond the minimum, it offsets the mean error
    mean, sd = round(tier.error.mean_mw - spare_mw, 3), round(tier.error.sd_mw, 3)
    if not tier.error.is_normal or max(abs(mean), sd) > MAX_MW:
        return _rounded(shifted_left(tier.curve, held_mw))
    minimum_mw = max(0.0, tier.minimum_mw - held_mw)
    return Slope(round(tier.value, 3), minimum_mw=minimum_mw, mean_mw=mean, sd_mw=sd)


def _rounded(curve: Curve) -> Curve:
    """Cut at the largest MW that a design takes, and rounded to the kW and the cent to shorten the link."""
    return Curve.from_points((round(mw, 3), round(price, 2)) for mw, price in curve.cut(MAX_MW).points)


def _thinned(curve: Curve, bands: int) -> Curve:
    """Keep only the first and the last point in each of `bands` equal ranges of price."""
    if not curve.peak:
        return curve
    by_band = (list(points) for _, points in groupby(curve.points, lambda p: p[1] * bands // curve.peak))
    return Curve.from_points(point for points in by_band for point in (points[0], points[-1]))
