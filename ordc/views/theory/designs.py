"""Turn a Theory curve into a design, within the design limits, for Compare and Back cast."""

from dataclasses import replace
from itertools import groupby

from ordc.curves.curve import Curve
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement, Source
from ordc.designs.limits import MAX_POINTS
from ordc.theory.cascade import Cascade, Tier
from ordc.units import MAX_MW

CITATION = "Hogan and Pope (2019)"


def from_curve(name: str, curve: Curve, note: str) -> Market:
    """A design with one requirement."""
    return _design(name, [Requirement("Reserve", _rounded(curve))], note)


def from_cascade(name: str, cascade: Cascade, note: str) -> Market:
    """Nested requirements, whose premium is the fastest product's price if all reserve is of that product."""
    return _design(name, [_requirement(tier) for tier in cascade.tiers], note)


def _design(name: str, requirements: list[Requirement], note: str) -> Market:
    """Nest the requirements, which are given fastest first."""
    if sum(len(requirement.steps.mw) for requirement in requirements) > MAX_POINTS:
        bands = MAX_POINTS // (2 * len(requirements)) - 2  # each band of price keeps two points
        requirements = [replace(one, steps=_thinned(one.steps, bands)) for one in requirements]
        note += f" To fit a design, each curve is simplified by at most 1/{bands:,} of its highest price."
    nested: tuple[Requirement, ...] = ()
    for requirement in requirements:
        nested = (replace(requirement, counts=nested),)
    return Market(name, name, nested, sloped=True, source=Source(CITATION, note=note))


def _requirement(tier: Tier) -> Requirement:
    """A `Slope` where the error is normal: four numbers keep the link short and are easy to edit."""
    mean, sd = round(tier.error.mean_mw, 3), round(tier.error.sd_mw, 3)
    if not tier.error.is_normal or max(abs(mean), sd) > MAX_MW:
        return Requirement(tier.name, _rounded(tier.curve))
    slope = Slope(round(tier.value, 3), minimum_mw=tier.minimum_mw, mean_mw=mean, sd_mw=sd)
    return Requirement(tier.name, slope=slope)


def _rounded(curve: Curve) -> Curve:
    """Cut at the largest MW that a design takes, and rounded to the kW and the cent to shorten the link."""
    return Curve.from_points((round(mw, 3), round(price, 2)) for mw, price in curve.cut(MAX_MW).points)


def _thinned(curve: Curve, bands: int) -> Curve:
    """Keep only the first and the last point in each of `bands` equal ranges of price."""
    if not curve.peak:
        return curve
    by_band = (list(points) for _, points in groupby(curve.points, lambda p: p[1] * bands // curve.peak))
    return Curve.from_points(point for points in by_band for point in (points[0], points[-1]))
