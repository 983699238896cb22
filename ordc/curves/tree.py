"""A market as a tree of reserve requirements, and how the tree stacks into one premium."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from ordc.curves.curve import Curve, side_by_side
from ordc.curves.slope import Slope

if TYPE_CHECKING:
    from ordc.scenario import Scenario

Mark = Literal["published", "reported", "approximate", "design"]

MARKS: dict[Mark, str] = {
    "published": "from the operator's or author's text",
    "reported": "through a third party",
    "approximate": "part of the shape is assumed",
    "design": "a user's own design",
}


@dataclass(frozen=True)
class Source:
    """Where a rule set comes from, when it applied, and how firm its figures are."""

    citation: str = "User's design"
    dates: str = ""
    mark: Mark = "design"
    note: str = ""
    """What we assumed or left out, in full sentences."""
    works: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The cited works without their sections, for a chart's source line. A saved design leaves them out."""


@dataclass(frozen=True)
class Requirement:
    """A reserve requirement. Its demand curve is the higher of `steps` and `slope`."""

    name: str
    steps: Curve = Curve()  # noqa: RUF009 (frozen)
    counts: tuple["Requirement", ...] = ()
    """The faster requirements whose reserves also count toward this one."""
    slope: Slope | None = None
    flexiramp: bool = False
    """Case 3 drops it."""
    source: str = ""
    """A citation, where it is not the market's."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "counts", tuple(self.counts))

    def demand(self, system: "Scenario") -> Curve:
        """Its own price against the MW that count toward it."""
        return self.steps if self.slope is None else self.steps.at_least(self.slope.curve(system))

    def premium(self, system: "Scenario") -> Curve:
        """Nested requirements add prices, since one MW serves them all; siblings add MW."""
        own = self.demand(system)
        return own + side_by_side([child.premium(system) for child in self.counts]) if self.counts else own


@dataclass(frozen=True)
class Market:
    """One set of scarcity rules, in plain numbers: an operator's, or a user's design."""

    id: str
    name: str
    requirements: tuple[Requirement, ...] = ()
    """The roots of the tree. They compete for capacity."""
    cap: float | None = None
    """The most that the premium can be, $/MWh."""
    sloped: bool = False
    """It slopes by design, so Case 2 steps it only with `step_sloped`."""
    operator: str = ""
    source: Source = Source()

    def __post_init__(self) -> None:
        object.__setattr__(self, "requirements", tuple(self.requirements))

    def walk(self) -> Iterator[tuple[int, Requirement]]:
        """Every requirement with its depth, each before those that count toward it."""
        pending = [(0, root) for root in reversed(self.requirements)]
        while pending:
            depth, requirement = pending.pop()
            yield depth, requirement
            pending += [(depth + 1, child) for child in reversed(requirement.counts)]

    def in_force(self, system: "Scenario") -> "Market":
        """The tree after Case 3. Cases 1 and 2 reshape the stacked curve, not the tree."""
        return self if system.flexiramp else replace(self, requirements=_without_flexiramp(self.requirements))

    def stacked(self, system: "Scenario") -> Curve:
        """The tree's premium before the cap and before Cases 1 and 2."""
        return side_by_side(root.premium(system) for root in self.in_force(system).requirements)

    def stages(self, system: "Scenario") -> tuple[Curve, Curve, Curve, Curve]:
        """The premium as stacked, then after the cap, after Case 2 and after Case 1."""
        stacked = self.stacked(system)
        capped = stepped = stacked if self.cap is None else stacked.capped(self.cap)
        if system.common_steps and (system.step_sloped or not self.sloped):
            inner = [edge for edge in system.step_edges_mw if edge < system.axis_mw]
            stepped = capped.stepped([*inner, max(system.axis_mw, capped.end_mw)])
        if not system.common_first_step:
            return stacked, capped, stepped, stepped
        first_step = Curve.from_steps([(system.first_step_mw, system.voll)])
        return stacked, capped, stepped, stepped.capped(system.voll).at_least(first_step)

    def premium(self, system: "Scenario") -> Curve:
        """What scarcity adds to the energy price at each reserve level. Not cut at the end of the axis."""
        return self.stages(system)[-1]


def _without_flexiramp(requirements: Iterable[Requirement]) -> tuple[Requirement, ...]:
    kept: list[Requirement] = []
    for requirement in requirements:
        children = _without_flexiramp(requirement.counts)
        kept += children if requirement.flexiramp else [replace(requirement, counts=children)]
    return tuple(kept)
