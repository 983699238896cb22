"""An explanation in words and in tables, the same for the page, the terminal and files."""

from ordc.analysis.scorecard import RECOMMENDATIONS, score
from ordc.curves.binomial import UnitLoss
from ordc.curves.seasons import chosen_group, group_name
from ordc.curves.slope import Slope
from ordc.curves.tree import Market
from ordc.explanation.breakdown import Adjustment, Explanation, Part
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import MINUS, dollars, join_words, megawatts, percent
from ordc.views.captions import cited

HORIZON_NAMES = {"hour": ("hour",), "half-hour": ("half hour",), "blended": ("hour", "half hour")}
"""The names of each horizon's periods, in the order of `ordc.curves.slope.HORIZONS`."""

HOW_SHORT = (
    "A requirement needs the MW at which its steps end, any extension included; a sloped curve needs its "
    "minimum level. Exactly on a step's edge, the higher price holds."
)

_HALF_CENT = 0.005  # a smaller price prints as $0
_SAMPLING_ERROR = 0.5  # $/MWh; the most that a drawn slope differs from its formula


def headline(why: Explanation) -> str:
    adds = f"{dollars(why.premium)}/MWh" if why.premium >= _HALF_CENT else "nothing"
    return f"With {megawatts(why.reserve_mw)} of reserve, {why.market.name} adds {adds} to the energy price."


def sum_line(why: Explanation) -> str:
    """Such as "$850 (Ten-minute) + $300 (Spinning) = $1,150/MWh". Empty if there is nothing to add."""
    terms = [(part.name, part.adds) for part in why.parts]
    terms += [(change.name, change.adds) for change in why.adjustments]
    terms = [(name, adds) for name, adds in terms if abs(adds) >= _HALF_CENT]
    if len(terms) < 2:
        return ""
    (first_name, first_adds), *others = terms
    said = [f"{dollars(first_adds)} ({first_name})"]
    said += [f"{MINUS if adds < 0 else '+'} {dollars(abs(adds))} ({name})" for name, adds in others]
    return f"{' '.join(said)} = {dollars(why.premium)}/MWh"


def reasons(why: Explanation) -> list[str]:
    """A sentence or two for each requirement that has a price, for those that are met, and for each limit."""
    priced = [part for part in why.parts if part.price >= _HALF_CENT]
    lines = [_reason(why, part) for part in priced]
    if others := [part.name for part in why.parts if part.price < _HALF_CENT]:
        lines.append(
            f"{join_words(others)} {'add' if len(others) > 1 else 'adds'} nothing with this much reserve."
        )
    if len(why.parts) < len(list(why.market.walk())):
        lines.append("Ramping reserve (flexiramp) is switched off (Case 3).")
    return lines + [_adjustment(why, change) for change in why.adjustments]


def _reason(why: Explanation, part: Part) -> str:
    held, needs = megawatts(part.held_mw), megawatts(part.needs_mw or 0)
    if part.needs_mw is None:
        state = f"has {held}"
    elif part.on_minimum:
        gap = part.held_mw - part.needs_mw
        side = f"{megawatts(abs(gap))} {'above' if gap > 0 else 'below'}" if gap else "exactly at"
        state = f"is {side} its minimum level of {needs}"
    elif part.short_mw:
        state = f"is {megawatts(part.short_mw)} short of {needs}"
    elif part.held_mw > part.needs_mw:
        state = f"is past the end of its steps at {needs}"
    elif not part.adds:
        return f"{part.name} is met, with exactly its {needs}, and adds nothing."
    else:
        state = f"has exactly its {needs}, so the next MW of load would leave it short"
    basis = "" if part.requirement.slope is None else f" {_slope_reason(why, part, part.requirement.slope)}"
    if part.adds:
        return f"{part.name} {state}, and adds {dollars(part.adds)}.{basis}"
    return (
        f"{part.name} {state}, at a price of {dollars(part.price)}, but adds nothing: the next "
        f"MW of load would come out of a requirement that competes with it.{basis}"
    )


def _slope_reason(why: Explanation, part: Part, slope: Slope) -> str:
    """How the chance of losing load leads to a sloped requirement's price, or why it does not."""
    value, chance = slope.value(why.scenario), why.chance(part) or 0.0
    times = dollars(value)
    if slope.less_energy_cost:
        times += " (the value of lost load less the energy cost)"
    elif slope.offer_cap is not None:
        times += f" (the value of lost load less the offer cap of {dollars(slope.offer_cap)})"
    odds = f"The chance of losing load is {percent(chance)}"
    if part.held_mw <= slope.minimum_mw:
        odds = "At or below the minimum, the chance of losing load is taken as 100%"
    if abs(value * chance - part.price) <= _SAMPLING_ERROR:
        sampled = dollars(value * chance) != dollars(part.price)
        return f"{odds}, and the price is that times {times}{', to within $0.50' if sampled else ''}."
    if part.requirement.steps(part.held_mw) >= part.price - _HALF_CENT:
        instead = "its step holds instead"
    elif slope.max_price is not None and part.price >= slope.max_price - _HALF_CENT:
        instead = "its highest price holds instead"
    else:
        instead = "the rule follows straight lines between a few such points"
    return f"{odds}; times {times} that would be {dollars(value * chance)}, but {instead}."


def _adjustment(why: Explanation, change: Adjustment) -> str:
    system = why.scenario
    subject = {
        "cap": f"The cap of {dollars(why.market.cap or 0)}",
        "common_steps": "Holding each common step at its highest price (Case 2)",
        "common_first_step": f"The common first step (Case 1), which pays {dollars(system.voll)} up to "
        f"{megawatts(system.first_step_mw)} and never more than that,",
    }[change.key]
    if change.key == "common_steps" and why.market.sloped and not system.step_sloped:
        return "Common steps (Case 2) leave a curve that slopes by design as it is."
    if abs(change.adds) < _HALF_CENT:
        return f"{subject} changes nothing here."
    verb = "raises" if change.adds > 0 else "cuts"
    return f"{subject} {verb} the sum from {dollars(change.before)} to {dollars(change.after)}."


def risk_lines(why: Explanation) -> list[str]:
    """For each sloped requirement, the distribution of lost MW and the chance that follows from it."""
    lines = []
    for part in why.parts:
        if (slope := part.requirement.slope) is None:
            continue
        loss = slope.loss(why.scenario)
        mean, sd = map(float, loss.at(part.held_mw))
        cause = "the rule's own reserve error"
        if slope.by_season:
            cause += f" ({group_name(chosen_group(why.scenario))})"
        elif slope.sd_mw is None:
            cause = "outages and forecast error" if why.scenario.forecast_error_mw else "outages"
        text = (
            f"{part.name}: the hourly loss from {cause} averages {megawatts(mean)}, with a "
            f"standard deviation of {megawatts(sd)}"
        )
        if isinstance(loss, UnitLoss):
            text += _binomial_words(slope, loss)
        else:
            text += ", and is taken to be normal."
            if slope.shift:
                shifted = megawatts(mean + slope.shift * sd)
                text += f" The rule shifts that mean by {slope.shift:g} deviations, to {shifted}."
            if slope.horizon != "hour":
                text += " A half hour has half the mean and 0.707 times the deviation."
        chance, spare = percent(why.chance(part) or 0), part.held_mw - slope.minimum_mw
        over = (
            "averaged over both"
            if slope.horizon == "blended"
            else f"in the {HORIZON_NAMES[slope.horizon][0]}"
        )
        if spare > 0:
            reaching = "at least" if isinstance(loss, UnitLoss) else "more than"
            text += f" The chance of losing {reaching} the {megawatts(spare)} to spare is {chance}, {over}."
        else:
            text += " With no reserve to spare, the chance of losing load is taken as 100%."
        lines.append(text)
    return lines


def _binomial_words(slope: Slope, loss: UnitLoss) -> str:
    """Our assumptions behind a binomial loss, to follow its mean and deviation."""
    text = (
        f". We count the units that trip (binomial): each is {megawatts(loss.unit_mw)}, and one smaller unit "
        "holds any remainder."
    )
    if loss.error_mw:
        left_out = all(horizon.is_stepped for horizon in slope.by_horizon(loss))
        text += f" The forecast error is {'too small to count' if left_out else 'normal'}."
    if slope.shift:
        shift = megawatts(slope.shift * float(loss.at(slope.minimum_mw)[1]))
        text += (
            f" The rule shifts the loss by {slope.shift:g} deviations, sized at the minimum level: {shift}."
        )
    if slope.horizon != "hour":
        text += (
            " A half hour has half the outage rate, half of any shift, and 0.707 times any forecast error."
        )
    return text


def parts_table(why: Explanation) -> Table:
    """A row for each requirement and adjustment, and last the premium, which is the sum of `adds`."""
    columns = [
        Column("part", "Part"),
        Column("adds", "Adds ($/MWh)", ",.2f"),
        Column("short_mw", "Short (MW)", ",.0f"),
        Column("needs_mw", "Needs (MW)", ",.0f"),
        Column("held_mw", "Has (MW)", ",.0f"),
        Column("price", "Own price ($/MWh)", ",.2f"),
        Column("counts_toward", "Counts toward"),
        Column("source", "Source"),
    ]
    rows: list[tuple[object, ...]] = [
        (
            p.name,
            p.adds,
            p.short_mw,
            p.needs_mw,
            p.held_mw,
            p.price,
            p.counts_toward,
            cited(why.market, p.source),
        )
        for p in why.parts
    ]
    for change in why.adjustments:
        source = cited(why.market, change.source) if change.key == "cap" else change.source
        rows.append((change.name, change.adds, *[None] * 5, source))
    rows.append(("Premium", why.premium, *[None] * 6))
    return Table("Results", columns, rows)


def scorecard_table(market: Market, system: Scenario) -> Table:
    columns = [Column("recommendation", "Recommendation"), Column("finding", "This curve")]
    findings = score(market, system).findings()
    rows = [(aim, found, how) for (aim, how), found in zip(RECOMMENDATIONS, findings, strict=True)]
    return Table("Scorecard", [*columns, Column("measure", "How it is measured")], rows)
