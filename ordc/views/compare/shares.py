"""A comparison with reserve as a percentage of each market's total requirement."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ordc.caching import cached_property
from ordc.comparison import TAIL_PRICE, Comparison
from ordc.curves.curve import Curve, join_points
from ordc.curves.tree import Requirement
from ordc.text import dollars, join_words, megawatts

AXIS_TITLE = "Reserve (% of each market's total requirement)"
_AXIS_STEP = 25  # percent; the axis ends on a multiple of it, so that it holds still during most drags


def total_requirement_mw(requirements: Iterable[Requirement]) -> float:
    """The least reserve that meets all these requirements, and those that count toward them.

    A sloped curve needs its minimum level. Any other needs the MW at which its steps end.
    """
    total_mw = 0.0
    for part in requirements:
        own_mw = part.slope.minimum_mw if part.slope and part.slope.minimum_mw else part.steps.end_mw
        total_mw += max(own_mw, total_requirement_mw(part.counts))
    return total_mw


class Shares:
    """The curves of a comparison against percent of the requirement, in place of MW.

    A market with no requirement is measured against its tail length or, if it pays nothing, the whole axis.
    """

    def __init__(self, result: Comparison) -> None:
        self.result = result
        system, self._tails_mw = result.scenario, result.tails_mw
        self._required_mw = {
            name: total_requirement_mw(market.in_force(system).requirements)
            for name, market in result.markets.items()
        }
        self.totals_mw = {
            name: mw or self._tails_mw[name] or system.axis_mw for name, mw in self._required_mw.items()
        }
        """The reserve that is 100%, by market id."""

    def percent(self, name: str, reserve_mw: float) -> float:
        return round(100 * reserve_mw / self.totals_mw[name], 9)  # so that an edge at 30% is exactly there

    @cached_property
    def curves(self) -> dict[str, Curve]:
        return {
            name: join_points((self.percent(name, mw), price) for mw, price in curve.points)
            for name, curve in self.result.curves.items()
        }

    @cached_property
    def average(self) -> Curve:
        """The mean premium at each percentage, which is a different MW in each market."""
        return replace(self.result, curves=self.curves).average

    @cached_property
    def end(self) -> float:
        """A round percentage beyond both 100 and every tail."""
        longest = max(100, *(self.percent(name, mw) for name, mw in self._tails_mw.items()))
        return _AXIS_STEP * (math.floor(longest / _AXIS_STEP) + 1)

    def known_to(self, *names: str) -> float:
        """The percentage at which the end of the MW axis cuts the first of these curves. Infinite if none."""
        axis_mw = self.result.scenario.axis_mw
        cut = [name for name in names if self._tails_mw[name] >= axis_mw]
        return min((self.percent(name, axis_mw) for name in cut), default=math.inf)

    def points(self, name: str | None, end: float) -> tuple[list[float], list[float]]:
        """A market's line, or with None the average's, as far as `end` percent or its cut."""
        curve = self.average if name is None else self.curves[name]
        end = min(end, self.known_to(*(self.curves if name is None else [name])))
        return curve.cut(end).drawn_to(end)

    def note(self) -> str:
        """A line that gives each market's 100% in MW."""
        totals = [f"{self.result.markets[name].name}: {megawatts(mw)}" for name, mw in self.totals_mw.items()]
        return (
            "100% is the reserve that meets every requirement, extensions and flexiramp included, or a "
            f"sloped curve's minimum level. {'; '.join(totals)}."
        )

    def exceptions(self) -> str:
        """A sentence to append to a subtitle, on the markets that have no requirement. It may be empty."""
        names = [self.result.markets[name].name for name, mw in self._required_mw.items() if not mw]
        if not names:
            return ""
        return (
            f" With no requirement or minimum level, 100% for {join_words(names)} is where the premium falls "
            f"below {dollars(TAIL_PRICE)}/MWh, or the whole axis if it is never above."
        )
