"""ISO-NE's and PJM's reserve prices: each product's shortage against that interval's own requirement.

The penalty factors, steps and caps are those of the rule sets in `ordc.markets`. A posted requirement is
taken as the point where its product's curve ends, so MW equal to it are no shortage.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ordc.backcast.ercot import Adders
from ordc.backcast.history import History
from ordc.comparison import TAIL_PRICE
from ordc.curves.curve import Curve
from ordc.curves.tree import Market, Source
from ordc.io import clock
from ordc.io.dates import Flags, format_time
from ordc.markets import RULE_SETS
from ordc.markets.building_blocks import PAPER, SPINNING, TEN_MINUTE, THIRTY_MINUTE
from ordc.scenario import Scenario
from ordc.text import dollars, format_count, megawatts
from ordc.units import Floats

_KNOWN_FROM, PJM_THIRTY_MINUTE_FROM, _KNOWN_UNTIL = (
    np.array(["2022-01-01", "2022-10-01", "2026-01-01"], "M8[s]").astype(np.int64).tolist()
)
_PRODUCTS = {"spinning": SPINNING, "ten_minute": TEN_MINUTE, "thirty_minute": THIRTY_MINUTE}
_HOURLY = 1.0
ROUNDING_MW = 0.5
"""Feeds post MW to a tenth, so a sum of them that is less than this below its requirement is not short."""


class Operator(NamedTuple):
    """An operator whose own feed can be back cast."""

    name: str
    market: Market
    eras: tuple[tuple[int, str], ...]
    """When each rule set starts, in Eastern time, and its id. The first also stands in for earlier dates."""
    total_reserve: str
    """The reserve at which the other markets' curves are read."""


OPERATORS = {
    "isone": Operator(
        "ISO-NE",
        Market(
            "isone-actual",
            "ISO-NE, rules of the day",
            operator="isone",
            source=Source(
                f"{PAPER}, Table 5",
                "2022 to late 2025, the latest known",
                "reported",
                "The requirements are the file's. We assume that the total holds the replacement reserve.",
                works=(PAPER,),
            ),
        ),
        ((_KNOWN_FROM, "isone"),),
        "the sum of the three designations",
    ),
    "pjm": Operator(
        "PJM",
        Market(
            "pjm-actual",
            "PJM, rules of the day",
            operator="pjm",
            source=Source(
                f"{PAPER}, section 3.3.2; PJM Manual 11",
                "2022 to late 2025, the latest known",
                "reported",
                "The requirements are the file's. We assume that each holds the second step.",
                works=(PAPER,),
            ),
        ),
        ((_KNOWN_FROM, "pjm"), (PJM_THIRTY_MINUTE_FROM, "pjm-2026")),
        "the thirty-minute reserve (before 2022-10-01, the primary reserve)",
    ),
}


@dataclass(frozen=True)
class Agreement:
    """The intervals in which the posted MW and the published spinning price relate in one way."""

    case: str
    description: str
    intervals: int
    hours: float
    mean_adder: float | None
    """$/MWh, with every interval counting alike. None without intervals, as are the next two."""
    mean_published: float | None
    first: str | None


@lru_cache(maxsize=16)
def _rules(rule_set: str, replacement_mw: float) -> tuple[dict[str, Curve], float]:
    """A rule set's steps for each product, and its cap. Only the steps' distances from their end count."""
    market = RULE_SETS[rule_set](Scenario(replacement_mw=replacement_mw))
    steps = {requirement.name: requirement.steps for _, requirement in market.walk()}
    by_product = {product: steps[name] for product, name in _PRODUCTS.items() if name in steps}
    return by_product, np.inf if market.cap is None else market.cap


def shortages(history: History) -> dict[str, Floats]:
    """Each product's MW below its requirement; NaN on a date when there was no such product."""
    values, short = history.values, {}
    for product in _PRODUCTS:
        if (required := values.get(f"{product}_requirement")) is not None:
            below = np.round(required - values["online" if product == "spinning" else product], 6)
            short[product] = np.where(below < ROUNDING_MW, 0.0, below)
    return short


def adders(history: History, replacement_mw: float) -> Adders:
    """The spinning price and, as the offline adder, the price of ten-minute reserve that is not spinning."""
    starts, rule_sets = zip(*OPERATORS[history.account.operator].eras, strict=True)
    era = np.searchsorted(starts[1:], clock.to_local(history.utc, clock.EASTERN), side="right")
    online, offline, top = np.zeros((3, len(history)))
    short = shortages(history)
    for number, rule_set in enumerate(rule_sets):
        (steps, cap), rows = _rules(rule_set, replacement_mw), era == number
        for product in steps.keys() & short.keys():
            curve, at = steps[product], rows & (short[product] > 0)
            penalty = curve.just_above(np.round(curve.end_mw - short[product][at], 6).clip(min=0))
            online[at] += penalty
            if product != "spinning":
                offline[at] += penalty
        online[rows], offline[rows] = online[rows].clip(max=cap), offline[rows].clip(max=cap)
        top[rows] = min(cap, sum(curve.peak for curve in steps.values()))
    return Adders(online, offline, top)


def agreement(history: History, replacement_mw: float) -> list[Agreement]:
    """Every interval that has a published price, sorted by whether its MW explain that price."""
    if "published_online" not in history.values:
        return []
    published, computed = history.values["published_online"], adders(history, replacement_mw).online
    steps = _rules(OPERATORS[history.account.operator].eras[-1][1], replacement_mw)[0]
    least = min(price for curve in steps.values() for price in curve.price if price > 0)
    short, apart = computed > 0, np.abs(published - computed)

    def case(name: str, description: str, rows: Flags) -> Agreement:
        if not rows.any():
            return Agreement(name, description, 0, 0.0, None, None, None)
        means = float(computed[rows].mean()), float(published[rows].mean())
        first = format_time(history.local[rows.argmax()])
        return Agreement(name, description, int(rows.sum()), float(history.hours[rows].sum()), *means, first)

    calm = ~short & (published < least)
    return [
        case(
            "short_as_published", "Short, and within $1 of the published price", short & (apart < TAIL_PRICE)
        ),
        case("short_other_price", "Short, with another published price", short & (apart >= TAIL_PRICE)),
        case(
            "priced_without_shortage",
            f"Not short, yet priced at {dollars(least)} (the lowest penalty) or more",
            ~short & (published >= least),
        ),
        case("calm_price", "Not short, with a lower price that no curve predicts", calm & (published != 0)),
        case("calm_zero", "Not short, and priced at zero", calm & (published == 0)),
    ]


def caveats(history: History, replacement_mw: float) -> tuple[list[str], list[str]]:
    """Warnings, and notes on what is assumed, for the dates and prices that the history has."""
    operator, when = OPERATORS[history.account.operator], clock.to_local(history.utc, clock.EASTERN)
    name, market, warnings = operator.name, operator.market.id, []
    if early := int((when < _KNOWN_FROM).sum()):
        warnings.append(
            f"We do not have {name}'s rules before 2022, so {market} takes those of early 2022 in "
            f"{format_count(early, 'interval')}. The penalties of the day may have been others."
        )
    if late := int((when >= _KNOWN_UNTIL).sum()):
        warnings.append(
            f"We know {name}'s rules up to late 2025, and assume that they still hold in "
            f"{format_count(late, 'later interval')}."
        )
    if (history.hours >= _HOURLY).any():
        warnings.append("Some rows last an hour or more. Their MW can hide a shortage of a few minutes.")
    warnings += [
        f"The published price is as high as a penalty in {format_count(case.intervals, 'interval')} whose "
        f"posted MW show no shortage (an apparent surplus), first at {case.first}. {market} is zero there."
        for case in agreement(history, replacement_mw)
        if case.case == "priced_without_shortage" and case.intervals
    ]
    notes = [
        f"{market} is the spinning price: the sum of the penalties of the products that are short of that "
        "interval's own system-wide requirement. MW equal to the requirement are no shortage; the published "
        "price is then an offer or an opportunity cost, which no curve predicts.",
        f"Online is the spinning reserve. The other markets are read at {operator.total_reserve}. In calm "
        "times an operator may post only the MW that it bought, so a curve drawn for larger requirements "
        "pays even then.",
    ]
    steps, cap = _rules(operator.eras[-1][1], replacement_mw)
    slowest = steps["thirty_minute"]
    last_step = f"{megawatts(slowest.end_mw - slowest.mw_at(slowest.peak))} short"
    prices = f"{dollars(slowest(slowest.end_mw))}/MWh, and a deeper shortage {dollars(slowest.peak)}"
    if history.account.operator == "pjm":
        notes.append(
            f"We assume that as_req_mw holds the second step, so that up to {last_step} pays {prices}; that "
            f"total_mw includes the faster products; and that the {dollars(cap)} cap holds for both adders. "
            "The thirty-minute requirement counts from 2022-10-01. The published price is the synchronized "
            "reserve's mcp_capped, or its mcp where there is none."
        )
    else:
        notes.append(
            "We assume that each designation leaves out the faster ones, and add them up. We assume that "
            f"the total requirement holds {megawatts(replacement_mw)} of replacement reserve (replacement_mw)"
            + (f", so that up to {last_step} pays {prices}." if replacement_mw else ".")
        )
    return warnings, notes
