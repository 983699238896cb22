"""The series of adders that a back cast's tables and charts show, each with the caveats on its figures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from ordc.backcast.ercot import ACTUAL, B_PLUS
from ordc.backcast.pricing import Method
from ordc.backcast.remarks import RELIABILITY_APART
from ordc.backcast.replay import Backcast
from ordc.backcast.totals import ReportedTotals, Totals
from ordc.notes import topic_of
from ordc.plotting.model import LineStyle
from ordc.plotting.palette import MUTED, OPERATORS, SERIES, market_styles
from ordc.units import Floats
from ordc.views.backcast import wording
from ordc.views.backcast.wording import DOUBT_MARKS, METHODS, marked, sentences

RELIABILITY = "reliability_adder"
UNSHIFTED = "_unshifted"
"""Ends the id of a market's results without the out-of-market shift."""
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
    method: Method
    """The reliability adder, which is not computed, has that of the rules of the day that it stands with."""
    marks: tuple[str, ...] = ()
    """Warnings in a few words, for beside its name."""
    unshifted: bool = False
    market: str = ""
    """The id that brings it into focus. A formula, such as the rules of the day, follows its operator."""
    against: str | None = None
    """The id of the series that `difference` is taken from."""
    difference: dict[str, float | None] | None = None

    @property
    def assumes_lambda(self) -> bool:
        return isinstance(self.totals, Totals) and self.totals.assumes_lambda

    @property
    def label(self) -> str:
        return marked(self.name, *self.marks)


def line_styles(result: Backcast) -> dict[str, tuple[str, LineStyle]]:
    """The colour and dash of each of the back cast's rows."""
    markets = ((name, result.rows[name]) for name in result.curves)
    styles = market_styles(
        market if market.id == name else replace(market, id=name) for name, market in markets
    )
    return styles | {
        result.actual.id: (_RULES_OF_THE_DAY, "solid"),
        B_PLUS.id: (OPERATORS["ercot"], "longdashdot"),
    }


def adder_series(result: Backcast) -> list[AdderSeries]:
    """Each market and then itself unshifted, grouped by method. The reliability adder follows ERCOT's own."""
    styles, changes, series = line_styles(result), wording.changes_note(result), []
    for name in sorted(result.rows, key=lambda name: list(METHODS).index(result.method(name))):
        market, doubts = result.rows[name], wording.doubts_about(result, name)
        basis = sentences(*doubts, wording.basis(result, name))
        for case, unshifted in result.cases():
            totals, suffix = case.totals_of(name), UNSHIFTED if unshifted else ""
            marks = (wording.lambda_mark(totals), *(DOUBT_MARKS.get(topic_of(doubt), "") for doubt in doubts))
            series.append(
                AdderSeries(
                    name + suffix,
                    f"{market.name}, unshifted" if unshifted else market.name,
                    totals,
                    partial(case.adders, name),
                    styles[name],
                    sentences(basis, wording.figure_note(result, totals, unshifted), changes),
                    result.method(name),
                    tuple(filter(None, marks)),
                    unshifted,
                    market.id if name in result.curves else market.operator,
                    result.against[name] + suffix if name in result.against else None,
                    case.difference(name),
                )
            )
        if market is ACTUAL and result.reliability_adder:
            series.append(
                AdderSeries(
                    RELIABILITY,
                    "Reliability adder",
                    result.reliability_adder,
                    lambda part=slice(None): result.history[part].filled(RELIABILITY, 0),
                    (MUTED, "dashdot"),
                    sentences(RELIABILITY_APART, wording.selection_note(result)),
                    result.method(name),
                )
            )
    return series
