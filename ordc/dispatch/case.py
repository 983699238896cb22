"""What is dispatched: units, reserve products, zones, requirements and transmission limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ordc.curves.curve import Curve

SYSTEM = "System"


@dataclass(frozen=True)
class Unit:
    """A generator that is online. Its energy and upward reserves share its capacity."""

    name: str
    capacity_mw: float
    energy_offer: float
    """$/MWh."""
    zone: str = ""
    """Empty for the case's first zone."""
    min_mw: float = 0.0
    """Its energy, less its downward reserves, stays at or above this."""
    ramp_mw_per_min: float | None = None
    """Limits the reserves that it can deliver within each product's `minutes`. None is no limit."""
    initial_mw: float | None = None
    """Its output before the interval. If given, the ramp rate also limits how far its energy moves."""
    products: Sequence[str] | None = None
    """The products that it qualifies for. None is all of them."""
    reserve_offer: float = 0.0
    """$/MWh, for any product that `reserve_offers` leaves out."""
    reserve_offers: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Product:
    """A kind of reserve."""

    name: str
    counts_toward: str = ""
    """The slower product whose requirements this one also meets."""
    minutes: float | None = None
    """How soon it must be delivered. None leaves it free of ramp limits."""
    down: bool = False
    """Room to lower output, such as regulation down."""
    cap: float | None = None
    """The most that it is paid in any zone, $/MWh."""


@dataclass(frozen=True)
class Zone:
    """A place with one energy price and one price for each product."""

    name: str
    load_mw: float = 0.0
    """Its own load, without that of the zones inside it."""
    inside: str = ""
    """The zone that contains it. Reserves here also meet that zone's requirements."""
    loss_factor: float | None = None
    """MW lost for one more MW of load here. None takes that of the zone that contains it, or 0."""


@dataclass(frozen=True)
class Limit:
    """A transmission limit. The flow is the sum of each zone's shift factor times its net injection.

    So a limit on imports into a zone gives that zone a factor of -1. A zone that is not listed
    takes the factor of the zone that contains it, or 0.
    """

    name: str
    limit_mw: float
    shift_factors: Mapping[str, float]
    penalty: float = 2000.0
    """The cost of each MW over the limit, and so the most that its shadow price can be: PJM (2021)."""
    reverse_mw: float | None = None
    """The limit on flow the other way. None is no limit."""


@dataclass(frozen=True)
class ReserveRequirement:
    """A demand curve for one product, and all that count toward it, in one zone and all zones inside it.

    The MW on the curve are those reserves, plus `base_mw`, plus the weighted spare capacity of the
    limits in `spare`. Below 0 MW the curve's top price holds.

    Hogan and Pope (2019), equations 20 and 22, with a benchmark of `b` MW spare on the interface:
    inside the zone, `spare={"Interface": 1}, base_mw=-b`; outside it, `spare={"Interface": -1}, base_mw=b`.
    A curve on the spare capacity alone has an empty `product`.
    """

    name: str
    product: str
    curve: Curve
    zone: str = ""
    """Empty for the whole system."""
    spare: Mapping[str, float] = field(default_factory=dict)
    """A weight for each limit whose unused capacity counts."""
    base_mw: float = 0.0
    required_mw: float | None = None
    """A shortage is reported against this. It moves no price. None is where the curve reaches zero."""


@dataclass(frozen=True)
class Case:
    """One interval to clear. An inconsistent case raises `InputError`, naming the entry."""

    name: str
    units: Sequence[Unit]
    zones: Sequence[Zone]
    """The first is the one whose prices are the headline."""
    products: Sequence[Product] = ()
    requirements: Sequence[ReserveRequirement] = ()
    limits: Sequence[Limit] = ()
    voll: float = 5000.0
    """Load is shed wherever serving it would cost more than this, $/MWh."""
    scarcity_cap: float | None = None
    """The most that reserves can add to the energy price while no load is shed, $/MWh."""
    energy_cap: float | None = None
    """The most that the energy price can be before congestion and losses, $/MWh."""
    interval_minutes: float = 5.0
    """How long a unit has to move from its `initial_mw`."""
    source: str = ""
    notes: Sequence[str] = ()
    """What was assumed, in full sentences."""

    def __post_init__(self) -> None:
        from ordc.dispatch.checks import check

        for key in ("units", "zones", "products", "requirements", "limits", "notes"):
            object.__setattr__(self, key, tuple(getattr(self, key)))
        check(self)

    @property
    def load_mw(self) -> float:
        return sum(zone.load_mw for zone in self.zones)

    @property
    def capacity_mw(self) -> float:
        return sum(unit.capacity_mw for unit in self.units)

    def with_load(self, load_mw: float) -> "Case":
        """The same case at another total load, shared among the zones as it is now."""
        total = self.load_mw
        shares = [zone.load_mw / total if total else float(zone is self.zones[0]) for zone in self.zones]
        zones = [replace(z, load_mw=load_mw * share) for z, share in zip(self.zones, shares, strict=True)]
        return replace(self, zones=zones)


def lineage(name: str, parents: Mapping[str, str]) -> list[str]:
    """A zone or product, then each one that contains it, outward. A loop ends at its first repeat."""
    chain = [name]
    while parent := parents[chain[-1]]:
        chain.append(parent)
        if parent in chain[:-1]:
            break
    return chain
