"""The series of adders that a back cast's tables and charts show, each with the caveats on its figures."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ordc.backcast.periods import selection_words
from ordc.backcast.remarks import RELIABILITY_APART
from ordc.backcast.replay import ACTUAL, B_PLUS, Backcast
from ordc.backcast.totals import ReportedTotals, Totals
from ordc.plotting.model import LineStyle
from ordc.plotting.palette import MUTED, OPERATORS, SERIES, market_styles
from ordc.text import dollars
from ordc.units import Floats
from ordc.views.captions import own_size_gaps

RELIABILITY = "reliability_adder"
UNSHIFTED = "_unshifted"
"""Ends the id of a market's results without the out-of-market shift."""
LAMBDA_MARK = "lambda assumed: too high"
BEHAVIOUR_FIXED = "Assumes that nobody reacts to these prices."
NOT_ITS_OWN = "Curves use the scenario's requirements, so this is not what each market would have paid."
_RULES_OF_THE_DAY = SERIES[4]  # sky blue, which no operator has


@dataclass(frozen=True)
class AdderSeries:
    """A row of a table, or a line of a chart: a market, that market unshifted, or the reliability adder."""

    id: str
    name: str
    totals: Totals | ReportedTotals
    adders: Callable[..., Floats]
    """Gives $/MWh for each interval, or for those of the keyword `part`."""
    style: tuple[str, LineStyle]
    note: str
    """What anyone who quotes its figures must know."""
    unshifted: bool = False
    market: str = ""
    """The id that brings it into focus. A formula, such as the rules of the day, follows its operator."""

    @property
    def assumes_lambda(self) -> bool:
        return isinstance(self.totals, Totals) and self.totals.assumes_lambda

    @property
    def label(self) -> str:
        return marked(self.name, self.assumes_lambda)


def marked(name: str, assumes_lambda: bool) -> str:
    return f"{name} ({LAMBDA_MARK})" if assumes_lambda else name


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def line_styles(result: Backcast) -> dict[str, tuple[str, LineStyle]]:
    """Each market's colour and dash, by id."""
    styles = market_styles(result.markets[name] for name in result.curves)
    return styles | {
        result.actual.id: (_RULES_OF_THE_DAY, "solid"),
        B_PLUS.id: (OPERATORS["ercot"], "longdashdot"),
    }


def selection_note(result: Backcast) -> str:
    words = selection_words(result.options)
    return f"Dates chosen: {words}." if words else ""


def own_basis(result: Backcast) -> str:
    """For ISO-NE's or PJM's feed: what its own rules rest on, and where the other curves are read."""
    if not result.operator:
        return ""
    return (
        f'"{result.actual.name}" prices each product\'s own shortage. {result.actual.source.note} '
        f"The other curves are read at {result.operator.total_reserve}."
    )


def lambda_note(result: Backcast, subject: str) -> str:
    """That `subject` rests on an assumed lambda, and which way it errs."""
    where = " in empty cells" if "lambda" in result.history.values else ""
    return (
        f"{subject} is probably too high: the energy price before any adder (lambda) is assumed to be only "
        f"{dollars(result.scenario.energy_cost)}/MWh{where}."
    )


def figure_note(result: Backcast, totals: Totals, unshifted: bool) -> str:
    """The caveats on one row of totals: its lambda, its shift and its dates."""
    parts = [lambda_note(result, "This")] if totals.assumes_lambda else []
    if result.lacks_some_lambda:
        parts.append(
            f"The whole peaker margin takes {dollars(result.scenario.energy_cost)}/MWh for an empty lambda."
        )
    if unshifted:
        parts.append("Not shifted by the MW committed out of market.")
    elif result.without_out_of_market:
        parts.append("Shifted by the MW committed out of market.")
    return sentences(*parts, selection_note(result))


def adder_series(result: Backcast) -> list[AdderSeries]:
    """Each market, followed by itself without the shift. The reliability adder follows ERCOT's own."""
    styles, series = line_styles(result), []
    for market_id, market in result.markets.items():
        basis = "ERCOT's formula on these reserves, not a published price."
        if result.operator:
            basis = sentences(
                f"{result.operator.name}'s penalties, not a published price.", own_basis(result)
            )
        if market_id in result.curves:
            basis = (
                "Its curve read at these reserves with the scenario's requirements and energy cost: not what "
                "that market would have paid."
            )
        for case, unshifted in result.cases():
            totals = case.totals_of(market_id)
            series.append(
                AdderSeries(
                    market_id + UNSHIFTED if unshifted else market_id,
                    f"{market.name}, unshifted" if unshifted else market.name,
                    totals,
                    partial(case.adders, market_id),
                    styles[market_id],
                    sentences(basis, figure_note(result, totals, unshifted)),
                    unshifted,
                    market_id if market_id in result.curves else market.operator,
                )
            )
        if market_id == ACTUAL.id and result.reliability_adder:
            series.append(
                AdderSeries(
                    RELIABILITY,
                    "Reliability adder",
                    result.reliability_adder,
                    lambda part=slice(None): result.history[part].filled(RELIABILITY, 0),
                    (MUTED, "dashdot"),
                    sentences(RELIABILITY_APART, selection_note(result)),
                )
            )
    return series


def caveats(result: Backcast, with_formulas: bool = True, with_lambda: bool = True) -> str:
    """The caveats on a chart or table of all markets.

    `with_formulas` is false if it has only the curves, and `with_lambda` if its rows' marks say enough.
    """
    # Plain quotation marks keep a CSV file ASCII, and so without a byte-order mark.
    names = " and ".join(f'"{result.markets[name].name}"' for name in result.assuming_lambda)
    subject = f"Each of {names}" if len(result.assuming_lambda) > 1 else names
    return sentences(
        lambda_note(result, subject) if names and with_formulas and with_lambda else "",
        own_basis(result) if with_formulas else "",
        NOT_ITS_OWN,
        f"The rule sets are on their operators' own MW.{own_size_gaps(result.markets.values())}"
        if any(market.source.own_size for market in result.markets.values())
        else "",
        "The reliability deployment adder is the file's own, and is added to none."
        if with_formulas and result.reliability_adder
        else "",
        "Curves are shifted by the MW committed out of market, except where marked unshifted."
        if with_formulas and result.without_out_of_market
        else "",
        selection_note(result),
    )
