"""A curve from the theory as a design, for Compare and Back cast."""

from ordc.curves.curve import Curve
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement, Source
from ordc.theory.cascade import Cascade, Tier

CITATION = "Hogan and Pope (2019)"


def from_curve(name: str, curve: Curve, note: str) -> Market:
    return _design(name, Requirement("Reserve", _short(curve)), note)


def from_cascade(name: str, cascade: Cascade, note: str) -> Market:
    """Nested requirements, whose premium is the fastest product's price when all the reserve is that fast."""
    faster: tuple[Requirement, ...] = ()
    for tier in cascade.tiers:
        faster = (_requirement(tier, faster),)
    return _design(name, faster[0], note)


def _design(name: str, root: Requirement, note: str) -> Market:
    return Market(name, name, (root,), sloped=True, source=Source(CITATION, note=note))


def _requirement(tier: Tier, counts: tuple[Requirement, ...]) -> Requirement:
    """A normal error needs four numbers, which keeps the link short and the design easy to edit."""
    if not tier.error.is_normal:
        return Requirement(tier.name, _short(tier.curve), counts)
    mean, sd = round(tier.error.mean_mw, 3), round(tier.error.sd_mw, 3)
    slope = Slope(round(tier.value, 3), minimum_mw=tier.minimum_mw, mean_mw=mean, sd_mw=sd)
    return Requirement(tier.name, counts=counts, slope=slope)


def _short(curve: Curve) -> Curve:
    """To the kW and the cent, so that a link spells no needless digits."""
    return Curve.from_points((round(mw, 3), round(price, 2)) for mw, price in curve.points)
