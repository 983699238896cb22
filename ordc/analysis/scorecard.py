"""The three recommendations of Mehrtash, Hobbs and Ela (2023), section 5, measured from a curve.

The paper gives the recommendations in words. The measures are ours.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import dollars, megawatts

JUMP_MW = 1.0
"""A fall within this many MW is a jump, since operators post curves in whole MW."""
_SMALLEST_JUMP = 0.5  # $/MWh; a sampled tail ends with a drop of cents, which is no jump
_NO_RESPONSE = 0.0005  # a smaller change of area would print as 0.0%

RECOMMENDATIONS = (
    (
        "Pay more as the shortage deepens",
        "The climb is the reserve over which the premium rises from 10% to 90% of its peak. "
        "A single step has none.",
    ),
    (
        "Follow the risk of outages",
        "The change in the area under the curve when the outage rate doubles. Fixed penalties do not change.",
    ),
    ("Avoid abrupt jumps", "The most that the premium changes at one reserve level. Smaller is smoother."),
)
"""Each recommendation, and how it is measured."""
CREDIT = "The recommendations are from Mehrtash, Hobbs and Ela (2023), section 5; the measures are ours."

COLUMNS = (
    Column("market", "Market"),
    Column("peak", "Peak ($/MWh)", ",.0f"),
    Column("climb_mw", "Climb, 10% to 90% of peak (MW)", ",.0f"),
    Column("outage_response", "Area if outages double", "+.1%"),
    Column("largest_jump", "Largest jump ($/MWh)", ",.0f"),
    Column("jump_mw", "Jump at (MW)", ",.0f"),
)


@dataclass(frozen=True)
class Score:
    """One market's measures, on the scenario's axis."""

    peak: float
    climb_mw: float
    """The reserve between where the premium is 10% of its peak and where it is 90%."""
    outage_response: float | None
    """The area's relative change when the outage rate doubles. None with no outages, or no area."""
    largest_jump: float
    jump_mw: float | None
    """Where the largest jump is; of equal jumps, the one at the most reserve. None if there is no jump."""

    def findings(self) -> tuple[str, str, str]:
        """A sentence for each of `RECOMMENDATIONS`."""
        if not self.peak:
            return ("It pays nothing at any reserve level.", "It has no area to change.", "It has no jump.")
        peak = f"its peak of {dollars(round(self.peak))}/MWh"
        grading = f"It climbs from 10% to 90% of {peak} over {megawatts(round(self.climb_mw))}."
        if self.climb_mw < JUMP_MW:
            grading = f"It goes from under 10% to over 90% of {peak} at once."
        if self.outage_response is None:
            risk = "The outage rate is 0, so doubling it shows nothing."
        elif abs(self.outage_response) < _NO_RESPONSE:
            risk = "Its area does not change when the outage rate doubles."
        else:
            risk = f"Its area changes by {self.outage_response:+.1%} when the outage rate doubles."
        jump = "It has no jump."
        if self.jump_mw is not None:
            jump = (
                f"Its largest jump is {dollars(round(self.largest_jump))}/MWh, "
                f"{self.largest_jump / self.peak:.0%} of its peak, at {megawatts(round(self.jump_mw))}."
            )
        return grading, risk, jump


def score(market: Market, system: Scenario, curve: Curve | None = None) -> Score:
    """Measure one market. Pass its premium, cut at the end of the axis, as `curve` if it is already known."""
    if curve is None:
        curve = market.premium(system).cut(system.axis_mw)
    climb_mw = curve.mw_at(0.1 * curve.peak) - curve.mw_at(0.9 * curve.peak)
    jump, jump_mw = _largest_jump(curve, system.axis_mw)
    return Score(curve.peak, climb_mw, _outage_response(market, system, curve), jump, jump_mw)


def scorecard(
    markets: Iterable[Market], system: Scenario, curves: Mapping[str, Curve] | None = None
) -> Table:
    """A row for each market. Pass `Comparison.curves` to save computing them again."""
    rows = [
        (market.name, *vars(score(market, system, (curves or {}).get(market.id))).values())
        for market in markets
    ]
    return Table("Scorecard", COLUMNS, rows)


def _outage_response(market: Market, system: Scenario, curve: Curve) -> float | None:
    if not (system.outage_rate and curve.peak):
        return None
    if not any(part.slope and part.slope.sd_mw is None for _, part in market.walk()):
        return 0.0
    # model_copy skips validation: twice a valid outage rate may be above the key's limit.
    doubled = system.model_copy(update={"outage_rate": 2 * system.outage_rate})
    return market.premium(doubled).cut(system.axis_mw).area / curve.area - 1


def _largest_jump(curve: Curve, axis_mw: float) -> tuple[float, float | None]:
    points = zip(*curve.drawn_to(axis_mw), strict=True)
    jumps = [(round(y0 - y1, 2), x0) for (x0, y0), (x1, y1) in pairwise(points) if x1 - x0 <= JUMP_MW]
    jump, at_mw = max(jumps, default=(0.0, 0.0))
    return (jump, at_mw) if jump >= _SMALLEST_JUMP else (0.0, None)
