"""What is dispatched: units, reserve products, zones, requirements and transmission limits.

Each entry checks its own values, and `Case` checks that the entries fit together. Values are stored as a
case file holds them (names without surrounding spaces, lists as tuples), so a saved case reopens equal.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from ordc import arguments as check
from ordc.curves.curve import Curve, join_points
from ordc.errors import InputError, prefix_errors, quoted
from ordc.text import format_count, format_number
from ordc.units import MAX_MW, MAX_PRICE

SYSTEM = "System"

MAX_ENTRIES = {"units": 5_000, "zones": 100, "products": 200, "requirements": 500, "limits": 500}
MAX_AWARDS = 50_000
"""Units times products."""
MAX_PRICES = 2_000
"""Zones times products."""
MAX_DELIVERY_TIMES = 10
"""Different values of `minutes` among the products."""
MAX_POINTS = 50_000
"""Points on all the demand curves together."""
MAX_BLOCKS = 20
"""In one unit's offer curve."""
MAX_CASE_BLOCKS = 50_000
"""In all the offer curves together."""
MAX_CHARACTERS = 7_000_000
"""In the notes and the entries' lists of names. It keeps a saved case within the size that can be opened."""
MAX_VOLL = 1000 * MAX_PRICE  # above any sum of nested prices
MAX_CURVE_MW = 100 * MAX_MW  # a sloped curve's tail can run far past any fleet
MAX_LOAD_MW = 2 * MAX_MW
MAX_MINUTES = 1440
MAX_START_MINUTES = 30 * MAX_MINUTES  # a cold start can take days

_CHARACTERS_PER_ITEM = 10  # allowance for the number and punctuation that go with a name in a file
_SPINNING_NAME = re.compile(r"(?<!non)(?<!non.)(spin|sync)|\breg(ulat|\b)|ramp|responsive|online", re.I)
_NON_SPINNING_NAME = re.compile(
    r"non.?(spin|sync)|\b(ten|thirty|10|30).?min|operating|supplemental|primary|secondary|replacement"
    r"|uncertainty|offline",
    re.I,
)


class _Entry:
    """A named part of a case. A subclass checks its other fields in `_checked_fields`."""

    name: str
    _KIND = ""

    def __post_init__(self) -> None:
        fields = vars(self)  # a frozen dataclass refuses plain assignment
        fields["name"] = check.name(f"{self._KIND} name", self.name)
        try:
            fields.update(self._checked_fields())
        except InputError as error:
            raise InputError(f"{self._KIND} {quoted(self.name)}: {error}") from None

    def _checked_fields(self) -> dict[str, Any]:
        raise NotImplementedError


@dataclass(frozen=True)
class Unit(_Entry):
    """A generator. Its energy and its upward reserves share its capacity.

    Parameters
    ----------
    name : str
        Unique among the case's units.
    capacity_mw : float
        The most that it can produce, MW.
    energy_offer : float
        Its price for energy, $/MWh. It may be negative. With `offer_blocks`, it is the first block's price.
    zone : str, default ""
        The name of its zone. Empty is the case's first zone.
    min_mw : float, default 0
        Its energy, less its downward reserves, stays at or above this, MW. At most `capacity_mw`.
    ramp_mw_per_min : float or None, default None
        Its ramp rate, MW a minute, which limits the reserve that it can deliver within each product's
        `minutes`. None is no limit.
    initial_mw : float or None, default None
        Its output before the interval, MW, from `min_mw` to `capacity_mw`. If given, the ramp rate also
        limits how far its energy moves.
    products : sequence of str or None, default None
        The reserve products that it qualifies for. None is all of them, and `()` is none.
    reserve_offer : float, default 0
        Its price for any product that `reserve_offers` leaves out, $/MWh.
    reserve_offers : mapping of str to float, default {}
        Its price for each named product, $/MWh.
    online : bool, default True
        False if it is shut down. It then gives no energy, its `min_mw` and `initial_mw` do not apply, and it
        holds only the products that take offline units.
    start_minutes : float or None, default None
        How long it takes to start, minutes. Offline, it ramps for what is then left of a product's
        `minutes`. None is not known, so that offline it holds no reserve.
    offer_blocks : sequence of (float, float), default ()
        Its offer curve, as at most 20 pairs of (up to MW, $/MWh). The MW rise and the prices do not fall.
        The last price holds up to `capacity_mw`, and MW beyond that are not used. Empty is one block, at
        `energy_offer`.
    outage_rate : float or None, default None
        Its forced outage rate, from 0 to 1. It sizes a fleet's outage risk, and does not lower its capacity.

    Raises
    ------
    InputError
        If an argument has the wrong type or is out of range.

    Examples
    --------
    >>> Unit("Peaker", capacity_mw=200, energy_offer=80, products=["Spinning"]).products
    ('Spinning',)
    >>> Unit("Peaker", capacity_mw=200, energy_offer=80, min_mw=250)
    Traceback (most recent call last):
    ordc.errors.InputError: Unit "Peaker": min_mw must be a number from 0 to 200; got 250.
    """

    name: str
    capacity_mw: float
    energy_offer: float
    zone: str = ""
    min_mw: float = 0.0
    ramp_mw_per_min: float | None = None
    initial_mw: float | None = None
    products: Sequence[str] | None = None
    reserve_offer: float = 0.0
    reserve_offers: Mapping[str, float] = field(default_factory=dict)
    online: bool = True
    start_minutes: float | None = None
    offer_blocks: Sequence[tuple[float, float]] = ()
    outage_rate: float | None = None

    _KIND = "Unit"

    def _checked_fields(self) -> dict[str, Any]:
        capacity_mw = check.number("capacity_mw", self.capacity_mw, 0, MAX_MW)
        min_mw = self.min_mw
        energy_offer = check.number("energy_offer", self.energy_offer, -MAX_PRICE, MAX_PRICE)
        checked: dict[str, Any] = {
            "capacity_mw": capacity_mw,
            "energy_offer": energy_offer,
            "reserve_offers": {},
        }
        # A default needs no check. That speeds up building a fleet, whose units set few fields.
        if min_mw is not Unit.min_mw:
            min_mw = checked["min_mw"] = check.number("min_mw", min_mw, 0, capacity_mw)
        if self.zone is not Unit.zone:
            checked["zone"] = check.text("zone", self.zone)
        if self.ramp_mw_per_min is not None:
            checked["ramp_mw_per_min"] = check.number("ramp_mw_per_min", self.ramp_mw_per_min, 0, MAX_MW)
        if self.initial_mw is not None:
            checked["initial_mw"] = check.number("initial_mw", self.initial_mw, min_mw, capacity_mw)
        if self.products is not None:
            checked["products"] = check.texts("products", self.products)
        if self.reserve_offer is not Unit.reserve_offer:
            checked["reserve_offer"] = check.number("reserve_offer", self.reserve_offer, 0, MAX_PRICE)
        if type(self.reserve_offers) is not dict or self.reserve_offers:
            checked["reserve_offers"] = check.numbers_by_name(
                "reserve_offers", self.reserve_offers, 0, MAX_PRICE
            )
        if self.online is not True:
            checked["online"] = check.flag("online", self.online)
        if self.start_minutes is not None:
            checked["start_minutes"] = check.number("start_minutes", self.start_minutes, 0, MAX_START_MINUTES)
        if self.offer_blocks is not Unit.offer_blocks:
            checked["offer_blocks"] = _checked_blocks(self.offer_blocks, energy_offer)
        if self.outage_rate is not None:
            checked["outage_rate"] = check.number("outage_rate", self.outage_rate, 0, 1)
        return checked


def _checked_blocks(given: Any, energy_offer: float) -> tuple[tuple[float, float], ...]:
    rows = () if given is None else check.sequence("offer_blocks", given, "a list of (up to MW, price) pairs")
    if len(rows) > MAX_BLOCKS:
        raise InputError(f"offer_blocks can have at most {MAX_BLOCKS} blocks; got {len(rows):,}.")
    blocks: list[tuple[float, float]] = []
    last_mw, last_price = 0.0, float(-MAX_PRICE)
    for number, row in enumerate(rows, start=1):
        where = f"block {number} of offer_blocks"
        pair = check.sequence(where, row, "a pair of (up to MW, price)")
        if len(pair) != 2:
            raise InputError(f"{where} must be a pair of (up to MW, price); got {quoted(row)}.")
        mw = check.number(f"the MW of {where}", pair[0], 0, MAX_MW)
        price = check.number(f"the price of {where}", pair[1], -MAX_PRICE, MAX_PRICE)
        if mw <= last_mw:
            raise InputError(
                f"{where} must end above {format_number(last_mw)} MW; got {format_number(mw)}. "
                "Give the output at which each block ends, not its width."
            )
        if price < last_price:
            raise InputError(
                f"the price must not fall from one block to the next, but {where} goes from "
                f"{format_number(last_price)} to {format_number(price)}."
            )
        blocks.append((mw, price))
        last_mw, last_price = mw, price
    if blocks and blocks[0][1] != energy_offer:
        raise InputError(
            f"energy_offer must be the price of the first of offer_blocks, {format_number(blocks[0][1])}; "
            f"got {format_number(energy_offer)}."
        )
    return tuple(blocks)


@dataclass(frozen=True)
class Product(_Entry):
    """A kind of reserve that units can sell, such as spinning reserve.

    Parameters
    ----------
    name : str
        Unique among the case's products.
    counts_toward : str, default ""
        The slower product whose requirements this one also meets. Empty is none.
    minutes : float or None, default None
        How soon it must be delivered, up to 1,440 minutes. None leaves it free of ramp limits.
    down : bool, default False
        True if it is room to lower output, such as regulation down.
    cap : float or None, default None
        The most that it is paid in any zone, $/MWh. None is no cap.
    system_wide : bool, default False
        True if it meets only requirements that name no zone, so that it has one price everywhere.
    offline : bool or None, default None
        Whether offline units may hold it. None goes by its name: they may hold an upward product with a name
        such as "Non-spinning", "Ten-minute", "Thirty-minute" or "Operating", unless it, or one that it counts
        toward, is named for spinning reserve, regulation or ramping. docs/dispatch.md lists the words.
    cap_less_offer : float or None, default None
        It is also paid at most this less the marginal energy offer, $/MWh. None is no such cap.

    Raises
    ------
    InputError
        If an argument has the wrong type or is out of range.
    """

    name: str
    counts_toward: str = ""
    minutes: float | None = None
    down: bool = False
    cap: float | None = None
    system_wide: bool = False
    offline: bool | None = None
    cap_less_offer: float | None = None

    _KIND = "Product"

    def _checked_fields(self) -> dict[str, Any]:
        counts_toward = check.text("counts_toward", self.counts_toward)
        if counts_toward == self.name:
            raise InputError("counts_toward must name another product; products cannot form a loop.")
        down = check.flag("down", self.down)
        offline = None if self.offline is None else check.flag("offline", self.offline)
        if down and offline:
            raise InputError("down and offline cannot both be true: an offline unit has no output to lower.")
        return {
            "counts_toward": counts_toward,
            "minutes": check.optional_number("minutes", self.minutes, 0, MAX_MINUTES),
            "down": down,
            "cap": check.optional_number("cap", self.cap, 0, MAX_VOLL),
            "system_wide": check.flag("system_wide", self.system_wide),
            "offline": offline,
            "cap_less_offer": check.optional_number("cap_less_offer", self.cap_less_offer, 0, MAX_VOLL),
        }


def online_only(products: Sequence[Product]) -> set[str]:
    """The products that are named for spinning reserve, regulation or ramping, or count toward one."""
    toward = {product.name: product.counts_toward for product in products}
    named = {name for name in toward if _SPINNING_NAME.search(name)}
    return {name for name in toward if named.intersection(lineage(name, toward))}


def takes_offline(products: Sequence[Product]) -> list[bool]:
    """Whether offline units may hold each product."""
    barred = online_only(products)
    return [
        not p.down and p.name not in barred and bool(_NON_SPINNING_NAME.search(p.name))
        if p.offline is None
        else p.offline
        for p in products
    ]


@dataclass(frozen=True)
class Zone(_Entry):
    """A place with one energy price and one price for each reserve product.

    Parameters
    ----------
    name : str
        Unique among the case's zones.
    load_mw : float, default 0
        Its own load, without that of the zones inside it, MW.
    inside : str, default ""
        The zone that contains it, whose requirements its reserves also meet. Empty is none.
    loss_factor : float or None, default None
        MW lost for one more MW of load here, from -0.5 to 0.5. None takes the factor of the zone that
        contains it, or 0.

    Raises
    ------
    InputError
        If an argument has the wrong type or is out of range.
    """

    name: str
    load_mw: float = 0.0
    inside: str = ""
    loss_factor: float | None = None

    _KIND = "Zone"

    def _checked_fields(self) -> dict[str, Any]:
        inside = check.text("inside", self.inside)
        if inside == self.name:
            raise InputError("inside must name another zone; zones cannot form a loop.")
        return {
            "load_mw": check.number("load_mw", self.load_mw, 0, MAX_LOAD_MW),
            "inside": inside,
            "loss_factor": check.optional_number("loss_factor", self.loss_factor, -0.5, 0.5),
        }


@dataclass(frozen=True)
class Limit(_Entry):
    """A transmission limit. Its flow is the sum over zones of shift factor × (generation − load).

    Parameters
    ----------
    name : str
        Unique among the case's limits.
    limit_mw : float
        The most that may flow, MW.
    shift_factors : mapping of str to float
        By zone, the MW of flow for each MW injected there, from -1 to 1. A limit on imports into a zone
        gives that zone -1. A zone that is not listed takes the factor of the zone that contains it, or 0.
    penalty : float, default 2000
        The cost of each MW over the limit, and so the most that its shadow price can be, $/MWh.
        The default is from PJM (2021).
    reverse_mw : float or None, default None
        The most that may flow the other way, MW. None is no limit.

    Raises
    ------
    InputError
        If an argument has the wrong type or is out of range.
    """

    name: str
    limit_mw: float
    shift_factors: Mapping[str, float]
    penalty: float = 2000.0
    reverse_mw: float | None = None

    _KIND = "Limit"

    def _checked_fields(self) -> dict[str, Any]:
        return {
            "limit_mw": check.number("limit_mw", self.limit_mw, 0, MAX_MW),
            "shift_factors": check.numbers_by_name("shift_factors", self.shift_factors, -1, 1),
            "penalty": check.number("penalty", self.penalty, 0, MAX_VOLL),
            "reverse_mw": check.optional_number("reverse_mw", self.reverse_mw, 0, MAX_MW),
        }


@dataclass(frozen=True)
class ReserveRequirement(_Entry):
    """A demand curve for one reserve product in one zone.

    The curve is read at::

        MW = reserves + base_mw + sum over limits of spare[limit] × the limit's unused MW

    where the reserves are those of the product, and of every product that counts toward it, held in the
    zone or in any zone inside it. Below 0 MW the curve's top price holds.

    Parameters
    ----------
    name : str
        Unique among the case's requirements.
    product : str
        The product's name. It may be empty for a curve on unused transmission capacity alone.
    curve : ordc.Curve
        What each MW is worth, $/MWh against MW.
    zone : str, default ""
        The zone's name. Empty is the whole system.
    spare : mapping of str to float, default {}
        A weight from -1 to 1 for each limit whose unused capacity counts.
    base_mw : float, default 0
        A constant that counts toward the requirement, MW. It may be negative.
    required_mw : float or None, default None
        The MW against which a shortage is reported. It moves no price. None is where the curve reaches zero.
    less_offer_from : float or None, default None
        The VOLL from which the marginal energy offer is taken, $/MWh. `curve` is then the curve at an offer
        of zero, and its prices are scaled by (VOLL − offer) / VOLL, as in ERCOT (2013), Approach 1.
    max_price : float or None, default None
        The most that `curve` pays after that scaling, $/MWh.
    floor : ordc.Curve or None, default None
        A curve that is not scaled. The higher of the two holds.
    floor_shared_with : str, default ""
        Another requirement, whose shadow price counts toward `floor`. Empty is none.

    Raises
    ------
    InputError
        If an argument has the wrong type or is out of range.

    Notes
    -----
    `spare` and `base_mw` express the zonal curves of Hogan and Pope (2019). If the curves were drawn with
    `b` MW of the interface unused, the curve inside the zone takes `spare={"Interface": 1}, base_mw=-b`,
    and the one outside takes `spare={"Interface": -1}, base_mw=b`.
    """

    name: str
    product: str
    curve: Curve
    zone: str = ""
    spare: Mapping[str, float] = field(default_factory=dict)
    base_mw: float = 0.0
    required_mw: float | None = None
    less_offer_from: float | None = None
    max_price: float | None = None
    floor: Curve | None = None
    floor_shared_with: str = ""

    _KIND = "Requirement"

    def _checked_fields(self) -> dict[str, Any]:
        product, spare = (
            check.text("product", self.product),
            check.numbers_by_name("spare", self.spare, -1, 1),
        )
        if not (product or spare):
            raise InputError("product must name a product, unless spare names a limit.")
        shared_with = check.text("floor_shared_with", self.floor_shared_with)
        if shared_with and (self.floor is None or shared_with == self.name):
            raise InputError("floor_shared_with needs a floor, and must name another requirement.")
        return {
            "product": product,
            "curve": _checked_curve("curve", self.curve),
            "zone": check.text("zone", self.zone),
            "spare": spare,
            "base_mw": check.number("base_mw", self.base_mw, -MAX_MW, MAX_MW),
            "required_mw": check.optional_number("required_mw", self.required_mw, 0, MAX_MW),
            "less_offer_from": check.optional_number("less_offer_from", self.less_offer_from, 0.01, MAX_VOLL),
            "max_price": check.optional_number("max_price", self.max_price, 0, MAX_VOLL),
            "floor": None if self.floor is None else _checked_curve("floor", self.floor),
            "floor_shared_with": shared_with,
        }


def _checked_curve(key: str, given: Any) -> Curve:
    points = check.instance(key, given, Curve).points
    with prefix_errors(key):
        curve = Curve.from_points(points)  # drops repeated points, as opening a file does
    check.number(f"the {key}'s top price", curve.peak, 0, MAX_VOLL)
    check.number(f"the {key}'s last MW", curve.end_mw, 0, MAX_CURVE_MW)
    return curve


def curve_in_force(requirement: ReserveRequirement, offer: float, shared_price: float = 0.0) -> Curve:
    """A requirement's curve, given the marginal offer and the price of the one that shares its floor."""
    curve, floor = requirement.curve, requirement.floor
    if requirement.less_offer_from is not None:
        share = max(0.0, 1 - offer / requirement.less_offer_from)
        curve = join_points(zip(curve.mw, [share * price for price in curve.price], strict=True))
    if requirement.max_price is not None:
        curve = curve.capped(requirement.max_price)
    if floor is None:
        return curve
    if shared_price:
        above = floor.cut(floor.mw_at(shared_price))
        floor = join_points((mw, max(0.0, price - shared_price)) for mw, price in above.points)
    return curve.at_least(floor)


ENTRY_CLASSES: dict[str, type[Any]] = {
    "zones": Zone,
    "products": Product,
    "requirements": ReserveRequirement,
    "limits": Limit,
    "units": Unit,
}
"""By the field of `Case` that lists them, in the order of a case file."""


@dataclass(frozen=True)
class Case:
    """One interval to clear: its units, loads, reserve requirements and transmission limits.

    Parameters
    ----------
    name : str
        A title of up to 200 characters. An empty one becomes "Case".
    units : sequence of Unit
        At least one.
    zones : sequence of Zone
        At least one. The first gives a result's headline prices.
    products : sequence of Product, default ()
    requirements : sequence of ReserveRequirement, default ()
    limits : sequence of Limit, default ()
    voll : float, default 5000
        The value of lost load, $/MWh. Load is shed wherever serving it would cost more.
    scarcity_cap : float or None, default None
        The most that reserves can add to the energy price while no load is shed, $/MWh. None is no cap.
    energy_cap : float or None, default None
        The most that the energy price can be before congestion and losses, $/MWh. None is no cap.
    interval_minutes : float, default 5
        How long a unit has to move from its `initial_mw`, minutes.
    source : str, default ""
        A citation.
    notes : sequence of str, default ()
        What was assumed, in full sentences.

    Attributes
    ----------
    load_mw, capacity_mw, offline_mw : float
        The total load of the zones, the capacity of all the units, and the part of it that is offline, MW.

    Raises
    ------
    InputError
        If an argument has the wrong type or is out of range, two entries share a name, an entry names one
        that is missing, zones or products form a loop, or the case passes a limit in docs/dispatch.md.

    Examples
    --------
    >>> case = Case("Two units", [Unit("A", 100, 25), Unit("B", 200, 20)], [Zone("System", load_mw=250)])
    >>> case.capacity_mw - case.load_mw
    50
    """

    name: str
    units: Sequence[Unit]
    zones: Sequence[Zone]
    products: Sequence[Product] = ()
    requirements: Sequence[ReserveRequirement] = ()
    limits: Sequence[Limit] = ()
    voll: float = 5000.0
    scarcity_cap: float | None = None
    energy_cap: float | None = None
    interval_minutes: float = 5.0
    source: str = ""
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        with prefix_errors("The case"):
            title = " ".join(check.instance("name", self.name, str).split())
            vars(self).update(
                {key: check.instances(key, getattr(self, key), kind) for key, kind in ENTRY_CLASSES.items()},
                name=check.name("name", title or "Case"),
                voll=check.number("voll", self.voll, 0, MAX_VOLL),
                scarcity_cap=check.optional_number("scarcity_cap", self.scarcity_cap, 0, MAX_VOLL),
                energy_cap=check.optional_number("energy_cap", self.energy_cap, 0, MAX_VOLL),
                interval_minutes=check.number("interval_minutes", self.interval_minutes, 0, MAX_MINUTES),
                source=check.text("source", self.source),
                notes=check.texts("notes", self.notes),
            )
        for kind in ENTRY_CLASSES:
            check_count(kind, len(getattr(self, kind)))
            _check_unique_names(kind, getattr(self, kind))
        _check_size(self)
        _check_references(self)

    @property
    def load_mw(self) -> float:
        """The total load of the zones, MW."""
        return sum(zone.load_mw for zone in self.zones)

    @property
    def capacity_mw(self) -> float:
        """The total capacity of the units, online or not, MW."""
        return sum(unit.capacity_mw for unit in self.units)

    @property
    def offline_mw(self) -> float:
        """The capacity of the units that are offline, MW."""
        return sum(unit.capacity_mw for unit in self.units if not unit.online)

    def with_load(self, load_mw: float) -> "Case":
        """The same case with a total load of `load_mw` MW, shared among the zones in the same proportions."""
        load_mw, total = check.number("load_mw", load_mw, 0), self.load_mw
        shares = [zone.load_mw / total if total else float(zone is self.zones[0]) for zone in self.zones]
        zones = [replace(z, load_mw=load_mw * share) for z, share in zip(self.zones, shares, strict=True)]
        return replace(self, zones=zones)


def lineage(name: str, parents: Mapping[str, str]) -> list[str]:
    """A zone or product, its parent, that one's parent, and so on. A loop stops at its first repeat."""
    names = [name]
    while parent := parents[names[-1]]:
        names.append(parent)
        if parent in names[:-1]:
            break
    return names


def check_count(kind: str, count: int) -> None:
    """Refuse more units, zones or other entries than a case can have."""
    if count > MAX_ENTRIES[kind]:
        raise InputError(f"A case can have at most {MAX_ENTRIES[kind]:,} {kind}; this one has {count:,}.")


def _check_unique_names(kind: str, entries: Sequence[_Entry]) -> None:
    seen = set()
    for entry in entries:
        if entry.name in seen:
            raise InputError(f"Two {kind} are named {quoted(entry.name)}; rename one.")
        seen.add(entry.name)


def _check_size(case: Case) -> None:
    if not (case.units and case.zones):
        raise InputError(f"A case needs at least one {'zone' if case.units else 'unit'}.")
    for kind, count, limit in (("unit", len(case.units), MAX_AWARDS), ("zone", len(case.zones), MAX_PRICES)):
        if count * len(case.products) > limit:
            raise InputError(
                f"{kind.title()}s times products can be at most {limit:,}; this case has "
                f"{format_count(count, kind)} and {format_count(len(case.products), 'product')}."
            )
    if len({product.minutes for product in case.products} - {None}) > MAX_DELIVERY_TIMES:
        raise InputError(f"The products can have at most {MAX_DELIVERY_TIMES} different values of minutes.")
    points = sum(len(requirement.curve.mw) for requirement in case.requirements)
    points += sum(len(requirement.floor.mw) for requirement in case.requirements if requirement.floor)
    if points > MAX_POINTS:
        raise InputError(f"The demand curves can have at most {MAX_POINTS:,} points in all; got {points:,}.")
    blocks = sum([len(unit.offer_blocks) for unit in case.units if unit.offer_blocks])
    if blocks > MAX_CASE_BLOCKS:
        raise InputError(
            f"The units can have at most {MAX_CASE_BLOCKS:,} offer blocks in all; got {blocks:,}."
        )
    listed = chain(
        (case.source, *case.notes),
        *[unit.products for unit in case.units if unit.products],
        *[unit.reserve_offers for unit in case.units if unit.reserve_offers],
        *(limit.shift_factors for limit in case.limits),
        *(requirement.spare for requirement in case.requirements),
    )
    if sum(len(text) + _CHARACTERS_PER_ITEM for text in listed) > MAX_CHARACTERS:
        raise InputError(
            f"The source, the notes and the names that entries list can have at most {MAX_CHARACTERS:,} "
            "characters in all. Shorten them."
        )


def _check_references(case: Case) -> None:
    """Refuse an entry that names a zone, product or limit that the case lacks, or that nests wrongly."""
    zones = {zone.name: zone.inside for zone in case.zones}
    products = {product.name: product.counts_toward for product in case.products}
    limits = dict.fromkeys(limit.name for limit in case.limits)
    requirements = dict.fromkeys(requirement.name for requirement in case.requirements)
    _check_nesting("Zone", zones, "is inside")
    _check_nesting("Product", products, "counts toward")
    down = {product.name: product.down for product in case.products}
    for product in case.products:
        if product.counts_toward and down[product.counts_toward] != product.down:
            raise InputError(
                f"Product {quoted(product.name)} cannot count toward {quoted(product.counts_toward)}: "
                "one is upward and the other downward."
            )
    for unit in case.units:
        if unit.zone:
            _check_known("Unit", unit.name, "zone", unit.zone, zones)
        if unit.products or unit.reserve_offers:
            for name in (*(unit.products or ()), *unit.reserve_offers):
                _check_known("Unit", unit.name, "product", name, products)
    for limit in case.limits:
        for name in limit.shift_factors:
            _check_known("Limit", limit.name, "zone", name, zones)
    for requirement in case.requirements:
        if requirement.product:
            _check_known("Requirement", requirement.name, "product", requirement.product, products)
        if requirement.zone:
            _check_known("Requirement", requirement.name, "zone", requirement.zone, zones)
        for name in requirement.spare:
            _check_known("Requirement", requirement.name, "limit", name, limits)
        if name := requirement.floor_shared_with:
            _check_known("Requirement", requirement.name, "requirement", name, requirements)


def _check_nesting(kind: str, parents: Mapping[str, str], verb: str) -> None:
    for name, parent in parents.items():
        if parent:
            _check_known(kind, name, kind.lower(), parent, parents)
    for name in parents:
        names = lineage(name, parents)
        if len(names) > 1 and names[-1] == name:
            loop = f", which {verb} ".join(map(quoted, names[1:6]))
            raise InputError(f"{kind} {quoted(name)} {verb} {loop}: {kind.lower()}s cannot form a loop.")


def _check_known(kind: str, name: str, what: str, given: str, known: Collection[str]) -> None:
    if given not in known:
        listed = ", ".join(list(known)[:8]) + (f" and {len(known) - 8:,} more" if len(known) > 8 else "")
        have = f"The {what}s are {listed}." if known else f"The case has no {what}s."
        raise InputError(f"{kind} {quoted(name)} names an unknown {what}, {quoted(given)}. {have}")
