"""Why a market's premium is what it is: the parts that add up to it, at one reserve level or at all."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import cast

import numpy as np

from ordc.caching import cached_property
from ordc.curves.tree import Market, Requirement
from ordc.errors import InputError
from ordc.explanation.allocation import SAME_MW, Siblings
from ordc.keys.kinds import Number
from ordc.markets.building_blocks import PAPER
from ordc.scenario import Scenario
from ordc.text import megawatts
from ordc.units import MAX_MW, MW, Floats

RESERVE_LEVEL = Number(
    "Reserve level", "The reserve at which prices are read.", MW, 0, MAX_MW, (0, 10000, 50)
)


@dataclass(frozen=True)
class Part:
    """What one requirement adds to the premium.

    Attributes
    ----------
    requirement : Requirement
    counts_toward : str or None
        The name of the slower requirement that its reserves also count toward.
    held_mw : float
        The reserve that counts toward it, MW.
    price : float
        Its own demand curve at `held_mw`, $/MWh.
    adds : float
        Its share of the premium, $/MWh: `price`, or 0 if a competing requirement holds the last MW.
    source : str
        The citation for its prices.
    """

    requirement: Requirement
    counts_toward: str | None
    held_mw: float
    price: float
    adds: float
    source: str

    @property
    def name(self) -> str:
        return self.requirement.name

    @property
    def on_minimum(self) -> bool:
        """Whether its shortage is measured against a sloped curve's minimum level."""
        return bool(self.requirement.slope and self.requirement.slope.minimum_mw)

    @property
    def needs_mw(self) -> float | None:
        """The MW that meet it: its minimum level, or else the end of its steps. None if it has neither."""
        slope, steps = self.requirement.slope, self.requirement.steps
        if slope and self.on_minimum:
            return slope.minimum_mw
        return None if slope and not steps.peak else steps.end_mw

    @property
    def short_mw(self) -> float | None:
        """How far `held_mw` is below `needs_mw`; 0 if it is met."""
        return None if self.needs_mw is None else max(0.0, round(self.needs_mw - self.held_mw, 6))


@dataclass(frozen=True)
class Adjustment:
    """What the cap, Case 2 or Case 1 does to the premium that the requirements add up to.

    Attributes
    ----------
    key : str
        ``"cap"``, ``"common_steps"`` or ``"common_first_step"``.
    name, source : str
        Its label and its citation.
    before, after : float
        The premium before and after it, $/MWh.
    """

    key: str
    name: str
    source: str
    before: float
    after: float

    @property
    def adds(self) -> float:
        """The change in the premium, $/MWh. A cap's is negative or 0."""
        return self.after - self.before


@dataclass(frozen=True)
class Explanation:
    """One market's premium at one reserve level, as `explain` returns it.

    Attributes
    ----------
    market : Market
    scenario : Scenario
    reserve_mw : float
        The level that was explained, MW: the one asked for, or capacity less load if that is lower.
    premium : float
        The scarcity premium, $/MWh. The `adds` of the parts and the adjustments sum to it.
    parts : tuple of Part
        The requirements in force, each before those that count toward it.
    adjustments : tuple of Adjustment
        The cap, Case 2 and Case 1, in that order, where they apply.
    notices : tuple of str
        Warnings for the reader, such as that the level was lowered.
    """

    market: Market
    scenario: Scenario
    reserve_mw: float
    premium: float
    parts: tuple[Part, ...]
    adjustments: tuple[Adjustment, ...]
    notices: tuple[str, ...]

    def chance(self, part: Part) -> float | None:
        """The chance of losing load, 0 to 1, behind a sloped part's price. None for a part with no slope."""
        slope = part.requirement.slope
        return None if slope is None else float(slope.chance(self.scenario, part.held_mw))


class Breakdown:
    """A market's premium as rows that add up to it: one for each requirement, then each adjustment."""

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
            (system.common_steps, "common_steps", "Common steps", f"{PAPER}, Case 2 (common steps)"),
            (
                system.common_first_step,
                "common_first_step",
                "Common first step",
                f"{PAPER}, Case 1 (common first step)",
            ),
        ]
        self._adjustments = [
            (key, name, source, before, after)
            for (applies, key, name, source), (before, after) in zip(kinds, pairwise(stages), strict=True)
            if applies
        ]
        self.names = [part.name for part in self.requirements] + [kind[1] for kind in self._adjustments]

    def at(self, reserve_mw: float) -> Explanation:
        """The parts at one level. A level beyond the end of the axis is read at the end, with a notice."""
        mw, notices = min(float(reserve_mw), self.system.axis_mw), []
        if mw < reserve_mw:
            holder = "axis" if self.system.requirements == "own" else "test system"
            notices.append(
                f"The {holder} holds at most {megawatts(mw)} of reserve (capacity less load), so the "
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
        # Read each segment at its quarter points and extrapolate to its ends: at the ends themselves,
        # rounding could put a level on the wrong side of a jump.
        early, late = (self.adds(edges[:-1] + share * np.diff(edges)) for share in (0.25, 0.75))
        ends = np.stack([early + (early - late) / 2, late + (late - early) / 2], axis=-1)
        mw = edges.repeat(2)[1:-1]
        adds = ends.reshape(len(self.names), len(mw)).round(6) + 0.0
        repeats = (np.diff(mw) == 0) & (np.abs(np.diff(adds)) < 1e-4).all(axis=0)
        kept = np.append(True, ~repeats)
        return mw[kept], adds[:, kept]


breakdown = lru_cache(maxsize=4)(Breakdown)
"""`Breakdown`, cached: one redraw of Explain needs it for the words and for both charts."""


def explain(market: str, reserve_mw: float | str, scenario: Scenario | None = None) -> Explanation:
    """Split one market's scarcity premium at one reserve level into the parts that add up to it.

    Parameters
    ----------
    market : str
        The id of a built-in rule set, such as ``"pjm"``, or of one of the scenario's designs.
    reserve_mw : float or str
        The reserve level, MW, or text such as ``"1.6 GW"``. A level above capacity less load is read at
        capacity less load, with a notice.
    scenario : Scenario, optional
        The assumptions. The default is the paper's base case.

    Returns
    -------
    Explanation
        Its ``premium`` is in $/MWh. Its ``parts`` hold what each requirement adds, and its ``adjustments``
        what the cap and Cases 1 and 2 add or remove. The ``adds`` of both sum to the premium.

    Raises
    ------
    InputError
        If the market is unknown, the level is negative or not a number, or `scenario` is not a Scenario.

    Notes
    -----
    Nested requirements add their prices. Of requirements that compete for capacity, only the one that
    holds the last MW adds its price. Exactly on a breakpoint the higher price holds.

    References
    ----------
    Mehrtash, Hobbs and Ela (2023), section 3 for the rules and section 4.1 for the test system.

    Examples
    --------
    >>> why = explain("pjm", 1600)
    >>> why.premium
    1150.0
    >>> [(part.name, part.adds, part.short_mw) for part in why.parts]
    [('Ten-minute', 850.0, 1590.0), ('Spinning', 300.0, 90.0)]
    """
    system = Scenario() if scenario is None else scenario
    if not isinstance(system, Scenario):
        kind = type(system).__name__
        raise InputError(f"scenario must be a Scenario, such as Scenario(voll=9000); got {kind}.")
    if not isinstance(market, str):
        raise InputError(
            f'market must be an id, such as "pjm"; got {type(market).__name__}. To explain a Market of '
            "your own, put it in Scenario(designs=[...]) and give its id.",
            ("market",),
        )
    try:
        level_mw = cast(float, RESERVE_LEVEL.parse(reserve_mw))  # only an optional key gives None
    except ValueError as error:
        raise InputError(f"Reserve level (reserve_mw, or at_mw in a link) {error}", ("at_mw",)) from None
    return breakdown(system.market(market), system).at(level_mw)
