"""A market's rules in words, so that they can be checked against the operator's manual."""

from itertools import pairwise

from ordc.curves.curve import Curve
from ordc.curves.seasons import chosen_group, group_name
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import dollars, megawatts
from ordc.views.captions import cited

_MAX_STEPS = 16
_HORIZONS = {"hour": "an hour", "half-hour": "half an hour", "blended": "half an hour and an hour, averaged"}


def rules_table(market: Market, system: Scenario) -> Table:
    """Each requirement, from the slowest to the fastest, and then the cap."""
    parents = {id(child): parent.name for _, parent in market.walk() for child in parent.counts}
    rows = [
        (
            requirement.name,
            parents.get(id(requirement), ""),
            _demand(requirement, system),
            requirement.source and cited(market, requirement.source),
        )
        for _, requirement in market.walk()
    ]
    if market.cap is not None:
        rows.append(("Cap", "", f"The premium is at most {dollars(market.cap)}.", ""))
    columns = [Column("requirement", "Requirement"), Column("counts_toward", "Counts toward")]
    return Table(
        market.name, [*columns, Column("demand", "Price ($/MWh)"), Column("source", "Own source")], rows
    )


def _demand(requirement: Requirement, system: Scenario) -> str:
    steps, slope = requirement.steps, requirement.slope
    if slope is None:
        return f"{_steps(steps)}."
    if not steps.peak:
        return f"{_slope(slope, system)}."
    return f"The higher of two prices. Steps: {_steps(steps)}. Slope: {_slope(slope, system)}."


def _steps(curve: Curve) -> str:
    pieces = [
        f"{dollars(start)} up to {megawatts(end_mw)}"
        if start == end
        else f"from {dollars(start)} down to {dollars(end)} at {megawatts(end_mw)}"
        for (start_mw, start), (end_mw, end) in pairwise(curve.points)
        if end_mw > start_mw
    ]
    if len(pieces) > _MAX_STEPS:
        pieces[_MAX_STEPS - 1 :] = [
            f"and {len(pieces) - _MAX_STEPS + 1:,} more pieces, to {megawatts(curve.end_mw)}"
        ]
    return "; ".join(pieces) or "Nothing"


def _slope(slope: Slope, system: Scenario) -> str:
    text = dollars(slope.value(system))
    if slope.less_energy_cost:
        text += " (VOLL less the energy cost)"
    elif slope.offer_cap is not None:
        text += f" (VOLL less an offer cap of {dollars(slope.offer_cap)})"
    text += f" times the chance that reserve falls below {megawatts(slope.minimum_mw)}"
    text += f" within {_HORIZONS[slope.horizon]}"
    if slope.sd_mw is not None:
        mean, deviation = megawatts(slope.mean_mw or 0), megawatts(slope.sd_mw)
        text += f", for an hourly loss with mean {mean} and deviation {deviation}"
    if slope.by_season:
        text += f" ({group_name(chosen_group(system))}; one of 24)"
    if slope.shift:
        text += f", with the mean loss shifted by {slope.shift:g} deviations"
    if slope.knots_mw:
        text += f"; in straight lines through {', '.join(map(megawatts, slope.knots_mw))}"
    if slope.max_price is not None:
        text += f"; at most {dollars(slope.max_price)}"
    return text if slope.until_mw is None else f"{text}; nothing beyond {megawatts(slope.until_mw)}"
