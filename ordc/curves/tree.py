"""A market as a tree of reserve requirements, and how the tree stacks into one premium."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar

from ordc import arguments as check
from ordc import progress
from ordc.curves import limits
from ordc.curves.curve import ZERO, Curve, rows_of, side_by_side
from ordc.curves.limits import at_most, checked, checked_argument, checked_name, checked_text
from ordc.curves.slope import Inputs, Slope
from ordc.errors import InputError, quoted, wrong_type
from ordc.keys.kinds import Choice
from ordc.text import format_number

if TYPE_CHECKING:
    from ordc.scenario import Scenario

Mark = Literal["published", "reported", "approximate", "design"]
CapKind = Literal["premium", "energy"]

MARKS: dict[Mark, str] = {
    "published": "from the operator's or author's text",
    "reported": "through a third party",
    "approximate": "part of the shape is assumed",
    "design": "a user's own design",
}
_MANY_POINTS = 200
_MARK = Choice("Mark", "", {str(mark): meaning for mark, meaning in MARKS.items()})


@dataclass(frozen=True)
class Source:
    """Where a rule set comes from, when it applied, and how firm its figures are."""

    citation: str = "User's design"
    dates: str = ""
    mark: Mark = "design"
    note: str = ""
    """What we assumed or left out, in full sentences."""

    def __post_init__(self) -> None:
        vars(self).update(
            citation=checked_text(self.citation, "The source"),
            dates=checked_text(self.dates, "The dates"),
            mark=checked(_MARK, self.mark, "The mark"),
            note=checked_text(self.note, "The note"),
        )

    works: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The cited works without their sections, for a chart's source line. A saved design leaves them out."""
    own_size: str = field(default="", compare=False, repr=False)
    """The part of `note` that says whose MW a rule set is drawn on. Empty on the test system."""


@dataclass(frozen=True)
class Origin:
    """The built-in rule set that a market is, or that a design began as and whose other rules it keeps."""

    rule_set: str
    keys: tuple[tuple[str, Any], ...] = ()
    """The scenario's changed keys that the rule set's numbers rested on when it was copied."""
    follows: bool = False
    """Whether the design is an edit in the rule set's place, whose unedited numbers follow the scenario."""
    fixed: bool = False
    """True for a design of format 1, whose edits are unknown. Its MW are taken as they stand."""
    system: "Scenario | None" = field(default=None, compare=False, repr=False)
    """The scenario that the market was just built in. `keys` are worked out from it when a copy is made."""


@dataclass(frozen=True)
class Requirement:
    """A reserve requirement, with its demand curve and the faster requirements that count toward it.

    Parameters
    ----------
    name : str
        Unique within its market, and at most 120 characters long.
    steps : Curve, default zero everywhere
        A fixed demand curve, up to 10,000,000 MW and $1,000,000/MWh.
    counts : sequence of Requirement, default ()
        The faster requirements whose reserves also count toward this one.
    slope : Slope, optional
        A curve of VOLL times the chance of losing load. The higher of it and `steps` holds.
    flexiramp : bool, default False
        Whether it is a flexible ramping product, which `Scenario(flexiramp=False)` drops (Case 3).
    source : str, default ""
        A citation, if it differs from the market's.

    Raises
    ------
    InputError
        If an argument has the wrong type, a name is empty or repeated, or a limit of `Market` is passed.

    Examples
    --------
    >>> from ordc import Scenario
    >>> spinning = Requirement("Spinning", Curve.from_steps([(1500, 850)]))
    >>> ten_minute = Requirement("Ten-minute", Curve.from_steps([(3000, 850)]), counts=[spinning])
    >>> ten_minute.premium(Scenario())([1000, 2000]).tolist()
    [1700.0, 850.0]
    """

    name: str
    steps: Curve = ZERO
    counts: tuple["Requirement", ...] = ()
    slope: Slope | None = None
    flexiramp: bool = False
    source: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.steps, Curve):
            raise wrong_type("steps", "a Curve, such as Curve.from_steps([(1500, 850)])", self.steps)
        if self.slope is not None and not isinstance(self.slope, Slope):
            raise wrong_type("slope", "a Slope or None", self.slope)
        for kind, most in (limits.RESERVE, self.steps.end_mw), (limits.STEP_PRICE, self.steps.peak):
            if most > kind.high:
                raise InputError(f"{kind.label} in steps must be {kind.accepts}; got {format_number(most)}.")
        vars(self).update(
            name=checked_name(self.name, "A requirement's name"),
            counts=_checked_requirements(self.counts, "counts"),
            flexiramp=checked_argument(limits.FLEXIRAMP, self.flexiramp, "flexiramp"),
            source=checked_text(self.source, "The source"),
        )
        _check_tree((self,))

    @property
    def required_mw(self) -> float:
        """The MW against which a shortage is reported: a slope's minimum level, or where the steps end."""
        return (self.slope and self.slope.minimum_mw) or self.steps.end_mw

    def demand(self, system: "Scenario") -> Curve:
        """The requirement's own demand curve in the scenario `system`, without those in `counts`."""
        return self.steps if self.slope is None else self.steps.at_least(self.slope.curve(system))

    def premium(self, system: "Scenario") -> Curve:
        """The curve of this requirement together with those in `counts`, in the scenario `system`.

        Its price adds to theirs, since one MW of fast reserve serves both. They compete with each other for
        capacity, so among themselves they add MW.
        """
        own = self.demand(system)
        return own + side_by_side([child.premium(system) for child in self.counts]) if self.counts else own


@dataclass(frozen=True)
class Market:
    """A set of scarcity pricing rules: an operator's, or a design of your own.

    Parameters
    ----------
    id : str
        Its key in results and links, at most 120 characters. A built-in id replaces that market.
    name : str
        What charts and tables call it, at most 120 characters.
    requirements : sequence of Requirement, default ()
        The requirements that count toward no other. They compete for capacity, so their MW add. The
        tree may have 50 requirements nested 10 deep, 10 slopes, and 20,000 steps and points.
    cap : float, optional
        The highest premium, from 0 to $1,000,000/MWh.
    sloped : bool, default False
        Whether it slopes by design. Common steps (Case 2) then apply only with the scenario's `step_sloped`.
    operator : str, default ""
        An operator's id, such as "pjm", whose colour it takes in charts. It changes no price.
    source : Source, default a user's design
        Its citation, dates and notes.
    cap_kind : {"premium", "energy"}, default "premium"
        What a dispatch caps: the premium at `cap`, or the energy price at `cap` plus the energy cost.
    origin : optional
        Set on every built-in rule set, and kept by its copies, which so keep its zones, product caps and
        sizing rules. `origin.rule_set` is that rule set's id.

    Raises
    ------
    InputError
        If an argument has the wrong type, a name is empty or repeated, or a limit is passed.

    Examples
    --------
    >>> from ordc import Scenario
    >>> reserve = Requirement("Reserve", Curve.from_steps([(1000, 2000), (3000, 500)]))
    >>> Market("mine", "My design", [reserve], cap=1700).premium(Scenario())([500, 2000]).tolist()
    [1700.0, 500.0]
    """

    id: str
    name: str
    requirements: tuple[Requirement, ...] = ()
    cap: float | None = None
    sloped: bool = False
    operator: str = ""
    source: Source = Source()
    cap_kind: CapKind = "premium"
    origin: Origin | None = None
    _is_large: ClassVar[bool] = False
    """Whether its tree has several slopes or many points, so that its curves get a cache of their own."""

    def __post_init__(self) -> None:
        if not isinstance(self.source, Source):
            raise wrong_type("source", "an ordc.curves.tree.Source", self.source)
        if not isinstance(self.origin, Origin | None):
            raise wrong_type("origin", "the origin of another market, or None", self.origin)
        if self.cap_kind != "premium":
            vars(self).update(cap_kind=checked_argument(limits.CAP_KIND, self.cap_kind, "cap_kind"))
        vars(self).update(
            id=checked_name(self.id, "The design's id"),
            name=checked_name(self.name, "The design's name"),
            requirements=_checked_requirements(self.requirements, "requirements"),
            cap=checked_argument(limits.CAP, self.cap, "cap"),
            sloped=checked_argument(limits.SLOPED, self.sloped, "sloped"),
            operator=checked_text(self.operator, "The operator", limits.MAX_NAME),
        )
        slopes, points = _check_tree(self.requirements)
        if slopes > 1 or points > _MANY_POINTS:
            vars(self).update(_is_large=True)

    @property
    def is_edit(self) -> bool:
        """Whether this is a user's edit of a built-in rule set, in that rule set's place."""
        return self.origin is not None and self.origin.follows and self.origin.rule_set == self.id

    def walk(self) -> Iterator[tuple[int, Requirement]]:
        """Yield (depth, requirement) for the whole tree, parents before children. Roots have depth 0."""
        return walk(self.requirements)

    def in_force(self, system: "Scenario") -> "Market":
        """The market without its flexiramp if the scenario `system` turns that off (Case 3)."""
        if system.flexiramp:
            return self
        return _copy_unchecked(self, requirements=_without_flexiramp(self.requirements))

    @property
    def is_seasonal(self) -> bool:
        """Whether a slope carries a table of 24 errors, so that the market has a curve for each."""
        return any(part.slope and part.slope.by_season for _, part in self.walk())

    def stacked(self, system: "Scenario") -> Curve:
        """The requirements' combined `Curve` in the scenario `system`, before the cap and Cases 1 and 2."""
        roots = self.in_force(system).requirements
        inputs = tuple([part.slope.inputs(system) for _, part in walk(roots) if part.slope])
        return _stacker(roots)(inputs) if self._is_large else _stack_of_small(roots, inputs)

    def stages(self, system: "Scenario") -> tuple[Curve, Curve, Curve, Curve]:
        """The premium in the scenario `system` after each stage of its calculation.

        Returns
        -------
        tuple of four Curve
            As `stacked`; after the cap; after common steps (Case 2); after the common first step (Case 1).
        """
        stacked = self.stacked(system)
        progress.checkpoint(points=len(stacked.mw))
        capped = stepped = stacked if self.cap is None else stacked.capped(self.cap)
        if system.common_steps and (system.step_sloped or not self.sloped):
            inner = [edge for edge in system.step_edges_mw if edge < system.axis_mw]
            stepped = capped.stepped([*inner, max(system.axis_mw, capped.end_mw)])
        if not system.common_first_step:
            return stacked, capped, stepped, stepped
        first_step = Curve.from_steps([(system.first_step_mw, system.voll)])
        return stacked, capped, stepped, stepped.capped(system.voll).at_least(first_step)

    def premium(self, system: "Scenario") -> Curve:
        """What scarcity adds to the energy price at each reserve level.

        Parameters
        ----------
        system : Scenario
            The assumptions.

        Returns
        -------
        Curve
            $/MWh against MW. Unlike the curves of `compare`, it is not cut at the end of the axis.
        """
        return self.stages(system)[-1]


def walk(roots: Sequence[Requirement]) -> Iterator[tuple[int, Requirement]]:
    """Yield (depth, requirement) for a whole tree, parents before children. The roots have depth 0."""
    pending = [(0, root) for root in reversed(roots)]
    while pending:
        depth, requirement = pending.pop()
        yield depth, requirement
        if requirement.counts:
            pending += [(depth + 1, child) for child in reversed(requirement.counts)]


def _stack(roots: tuple[Requirement, ...], inputs: tuple[Inputs, ...]) -> Curve:
    """A tree's stacked curve, from the inputs of its slopes in the order of `walk`.

    It never sees the scenario, so no key can move a curve that a cache reuses.
    """
    remaining = iter(inputs)

    def stack(siblings: Sequence[Requirement]) -> Curve:
        premiums = []
        for part in siblings:
            own = part.steps.at_least(part.slope.curve_from(next(remaining))) if part.slope else part.steps
            premiums.append(own + stack(part.counts) if part.counts else own)
        return side_by_side(premiums)

    return stack(roots)


_stack_of_small = lru_cache(maxsize=64)(_stack)


@lru_cache(maxsize=24)
def _stacker(roots: tuple[Requirement, ...]) -> Callable[[tuple[Inputs, ...]], Curve]:
    """`_stack` for one large tree, which keeps only its few latest curves."""
    return lru_cache(maxsize=3)(partial(_stack, roots))


def with_one_requirement(market: Market, curve: Curve) -> Market:
    """The market with a computed curve in place of its tree, for use within a calculation.

    A sum of requirements may pass the limits of a design, so they are not checked.
    """
    only = _copy_unchecked(Requirement("Reserve"), steps=curve)
    return _copy_unchecked(market, requirements=(only,), _is_large=False)


def in_season(market: Market, system: "Scenario") -> Market:
    """The market with each slope as `Slope.in_season` gives it."""

    def shown(parts: tuple[Requirement, ...]) -> tuple[Requirement, ...]:
        return tuple(
            _copy_unchecked(
                part, slope=part.slope and part.slope.in_season(system), counts=shown(part.counts)
            )
            for part in parts
        )

    return _copy_unchecked(market, requirements=shown(market.requirements)) if market.is_seasonal else market


def with_origin(market: Market, origin: Origin | None) -> Market:
    return _copy_unchecked(market, origin=origin)


_Node = TypeVar("_Node", Market, Requirement)


def _copy_unchecked(original: _Node, **changes: Any) -> _Node:
    """`dataclasses.replace` without the constructor's checks."""
    copy = object.__new__(type(original))
    vars(copy).update(vars(original), **changes)
    return copy


def _checked_requirements(values: Any, name: str) -> tuple[Requirement, ...]:
    requirements = check.sequence(name, values, "a list of Requirement objects")
    for value in requirements:
        if not isinstance(value, Requirement):
            raise wrong_type(f"Each item of {name}", "a Requirement", value)
    return requirements


def _check_tree(roots: Sequence[Requirement]) -> tuple[int, int]:
    """Count a tree's slopes and points. Refuse one that repeats a name or passes the limits of a design."""
    by_name: dict[str, Requirement] = {}
    slopes = points = 0
    for depth, part in walk(roots):
        if part.name in by_name:
            raise limits.repeated_name(part.name)
        if depth >= limits.MAX_DEPTH:
            raise InputError(
                f"Requirements can nest at most {limits.MAX_DEPTH} deep; {quoted(part.name)} is deeper."
            )
        by_name[part.name] = part
        slopes += part.slope is not None
        points += len(part.steps.mw)
    at_most(limits.MAX_REQUIREMENTS, len(by_name), "requirements")
    at_most(limits.MAX_SLOPES, slopes, "sloped curves")
    if points > limits.MAX_POINTS:  # the limit is on saved rows, and a step's two points are one row
        rows = sum(_rows_needed(part.steps) for part in by_name.values())
        at_most(limits.MAX_POINTS, rows, "steps and points")
    return slopes, points


def _rows_needed(curve: Curve) -> int:
    """The rows that a file needs for this curve. A flat start needs no point at 0 MW."""
    shape, rows = rows_of(curve)
    return len(rows) - 1 if shape == "points" and curve.price[0] == curve.price[1] else len(rows)


def _without_flexiramp(requirements: Iterable[Requirement]) -> tuple[Requirement, ...]:
    kept: list[Requirement] = []
    for requirement in requirements:
        children = _without_flexiramp(requirement.counts)
        kept += children if requirement.flexiramp else [_copy_unchecked(requirement, counts=children)]
    return tuple(kept)
