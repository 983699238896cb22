"""Why a market's premium is what it is: the parts that add up to it, at one reserve level or at all."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from ordc.curves.tree import Market, Requirement
from ordc.explanation.allocation import SAME_MW, Siblings
from ordc.markets.building_blocks import PAPER
from ordc.scenario import Scenario
from ordc.text import megawatts
from ordc.units import Floats
from ordc.views.shared_keys import SharedKeys


@dataclass(frozen=True)
class Part:
    """What one requirement adds to the premium, in $/MWh."""

    requirement: Requirement
    counts_toward: str | None
    """The requirement that its reserves also count toward."""
    held_mw: float
    price: float
    """Its own demand curve at `held_mw`."""
    adds: float
    """Its price, or nothing if a competing requirement gives up the next MW."""
    source: str

    @property
    def name(self) -> str:
        return self.requirement.name

    @property
    def on_minimum(self) -> bool:
        """A shortage is measured against a sloped curve's minimum level, if it has one."""
        return bool(self.requirement.slope and self.requirement.slope.minimum_mw)

    @property
    def needs_mw(self) -> float | None:
        """The minimum level, or the end of the steps. A slope alone has no level at which it is met."""
        slope, steps = self.requirement.slope, self.requirement.steps
        if slope and self.on_minimum:
            return slope.minimum_mw
        return None if slope and not steps.peak else steps.end_mw

    @property
    def short_mw(self) -> float | None:
        return None if self.needs_mw is None else max(0.0, round(self.needs_mw - self.held_mw, 6))


@dataclass(frozen=True)
class Adjustment:
    """What the cap, Case 2 or Case 1 does to the premium that the requirements stack up to."""

    key: str
    name: str
    source: str
    before: float
    after: float

    @property
    def adds(self) -> float:
        return self.after - self.before


@dataclass(frozen=True)
class Explanation:
    """One market's premium at one reserve level. The `adds` of the parts and adjustments sum to it."""

    market: Market
    scenario: Scenario
    reserve_mw: float
    premium: float
    parts: tuple[Part, ...]
    adjustments: tuple[Adjustment, ...]
    notices: tuple[str, ...]

    def chance(self, part: Part) -> float | None:
        """The chance of losing load behind a sloped requirement's price."""
        slope = part.requirement.slope
        return None if slope is None else float(slope.chance(self.scenario, part.held_mw))


class Breakdown:
    """A market's premium on a test system, taken apart. A row is a requirement, or then an adjustment."""

    def __init__(self, market: Market, system: Scenario) -> None:
        self.market, self.system = market, system
        in_force = market.in_force(system)
        self.requirements = [requirement for _, requirement in in_force.walk()]
        self._parents: list[str | None] = []
        above: list[str] = []
        for depth, requirement in in_force.walk():
            above[depth:] = [requirement.name]
            self._parents.append(above[-2] if depth else None)
        self._roots = Siblings(in_force.requirements, system)
        stages = market.stages(system)
        self.premium = stages[-1]
        kinds = [
            (market.cap is not None, "cap", "Cap", market.source.citation),
            (system.common_steps, "common_steps", "Common steps", f"{PAPER}, Case 2"),
            (system.common_first_step, "common_first_step", "Common first step", f"{PAPER}, Case 1"),
        ]
        self._adjustments = [
            (key, name, source, before, after)
            for (applies, key, name, source), (before, after) in zip(kinds, pairwise(stages), strict=True)
            if applies
        ]
        self.names = [part.name for part in self.requirements] + [kind[1] for kind in self._adjustments]

    def at(self, reserve_mw: float) -> Explanation:
        """A level beyond the end of the axis is read at the end, with a notice."""
        mw, notices = min(float(reserve_mw), self.system.axis_mw), []
        if mw < reserve_mw:
            notices.append(
                f"The test system holds at most {megawatts(mw)} of reserve (capacity less load), so the "
                f"premium is explained there and not at {megawatts(reserve_mw)}."
            )
        citation, holdings = self.market.source.citation, self._roots.holdings(np.array([mw]))
        parts = tuple(
            Part(part, parent, has.held_mw.item(), has.price.item(), has.adds.item(), part.source or citation)
            for part, parent, has in zip(self.requirements, self._parents, holdings, strict=True)
        )
        adjustments = tuple(
            Adjustment(key, name, source, before(mw), after(mw))
            for key, name, source, before, after in self._adjustments
        )
        return Explanation(self.market, self.system, mw, self.premium(mw), parts, adjustments, tuple(notices))

    def adds(self, reserve_mw: Floats) -> Floats:
        """What each row adds at each of these levels."""
        rows = [holding.adds for holding in self._roots.holdings(reserve_mw)]
        rows += [after(reserve_mw) - before(reserve_mw) for *_, before, after in self._adjustments]
        return np.array(rows).reshape(len(rows), len(reserve_mw))

    @cached_property
    def outline(self) -> tuple[Floats, Floats]:
        """MW across the whole axis, and what each row adds there. Straight lines between them are exact.

        Where any row jumps there are two points at one MW.
        """
        axis_mw = self.system.axis_mw
        reshaped = [mw for *_, after in self._adjustments for mw in after.mw]
        inner = np.unique(np.concatenate([self._roots.breakpoints(), reshaped]).round(6))
        inner = inner[(np.diff(inner, prepend=0) > SAME_MW) & (inner < axis_mw - SAME_MW)]
        edges = np.concatenate([[0], inner, [axis_mw]])
        # Each stretch is read inside itself, where no rounding can put a level on the wrong side of a jump.
        early, late = (self.adds(edges[:-1] + share * np.diff(edges)) for share in (0.25, 0.75))
        ends = np.stack([early + (early - late) / 2, late + (late - early) / 2], axis=-1)
        mw = edges.repeat(2)[1:-1]
        adds = ends.reshape(len(self.names), len(mw)).round(6) + 0.0
        repeats = (np.diff(mw) == 0) & (np.abs(np.diff(adds)) < 1e-4).all(axis=0)
        kept = np.append(True, ~repeats)
        return mw[kept], adds[:, kept]


breakdown = lru_cache(maxsize=4)(Breakdown)
"""A page asks for one breakdown several times, and for the same one while only the level moves."""


def explain(market: str, reserve_mw: float, scenario: Scenario | None = None) -> Explanation:
    """Why a rule set, or one of the scenario's designs, pays what it does at this reserve."""
    system = Scenario() if scenario is None else scenario
    return breakdown(system.market(market), system).at(SharedKeys(at_mw=reserve_mw).at_mw)
