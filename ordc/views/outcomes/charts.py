"""A peaker's earnings against the reserve margin, and how often each reserve level occurs."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ordc.adequacy import notes
from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.outcome import Outcome
from ordc.adequacy.results import Outcomes
from ordc.analysis.idle_keys import idle_keys
from ordc.comparison import TAIL_PRICE
from ordc.curves.curve import Curve
from ordc.keys.group import kinds_of
from ordc.markets.load_shapes import CREDIT
from ordc.notes import topic_of
from ordc.plotting.model import Axis, Chart, Details, Panel, ReferenceLine, Series
from ordc.plotting.palette import INK, market_styles
from ordc.scenario import Scenario
from ordc.table import Table
from ordc.text import file_stem, format_number
from ordc.views import captions
from ordc.views.axes import in_gigawatts, price_axis, reserve_axis, round_levels, round_step
from ordc.views.keys import kind_of
from ordc.views.link import Link
from ordc.views.outcomes import findings, tables
from ordc.views.outcomes.rounding import margin
from ordc.views.outcomes.selection import outcomes_of

_USUAL_MARGINS = (0.0, 0.25)
_MARGIN_STEP = 0.05
_POINTS = 51
_TOP = 3
"""The axis of earnings ends at this multiple of the cost of new entry."""
_FEWEST_HOURS = 0.01
_NEUTRAL_TITLES = {
    "outcomes": "A new peaker's yearly earnings at each reserve margin",
    "outcomes-by-reserve": "The scarcity premium at each level of reserve, and how often that level occurs",
}
_YEAR_KEYS = {"load_mw", "unit_mw"}
"""The scenario's keys that the yearly model reads itself."""
_MOST_LABELLED = 4
"""More lines than these run too close together to be named beside themselves, and get a legend."""


def earnings_chart(result: Outcomes) -> Chart:
    shown, cost = findings.names_in(result), result.keys.new_entry_cost
    marked = [result.reserve_margin, *(at for each in shown if (at := each.break_even_margin) is not None)]
    low = _MARGIN_STEP * math.floor(
        min(_USUAL_MARGINS[0], min(marked) - 0.01 * (min(marked) < 0)) / _MARGIN_STEP
    )
    high = _MARGIN_STEP * math.ceil(max(_USUAL_MARGINS[1], max(marked) + 0.01) / _MARGIN_STEP)
    margins = np.linspace(max(low, -0.95), high, _POINTS).round(6)
    swept = {study: study.peaker_earnings(margins) for study in result.studies}
    lines = {each: swept[each.study][each.row] for each in shown}

    def points(outcome: Outcome) -> tuple[list[float], list[float]]:
        """The line, through the very points that the tables state."""
        stated = {result.reserve_margin: outcome.peaker_per_kw_year}
        if outcome.break_even_margin is not None:
            stated[outcome.break_even_margin] = cost
        x, first = np.unique(np.append(list(stated), margins).round(6), return_index=True)
        y = np.append(list(stated.values()), lines[outcome])[first]
        return (100 * x).round(4).tolist(), y.round(2).tolist()

    def dot(outcome: Outcome) -> tuple[float, float] | None:
        return None if outcome.break_even_margin is None else (100 * outcome.break_even_margin, cost)

    top = _TOP * cost or max(1.0, 1.2 * max(each.peaker_per_kw_year for each in shown))
    panel = Panel(
        Axis(
            "Reserve margin: capacity beyond the peak load (%)",
            range=(100 * margins[0], 100 * high),
            unit="%",
            digits=1,
        ),
        Axis("A new peaker's earnings ($/kW-year)", range=(-0.01 * top, top), unit="$"),
        _market_series(result, points, dot),
        guides=[
            ReferenceLine("y", cost, f"Its cost: ${format_number(cost)}"),
            ReferenceLine("x", 100 * result.reserve_margin, f"{margin(result.reserve_margin)} margin"),
        ],
    )

    def details() -> Details:
        by_margin = tables.earnings_by_margin(result, margins, lines)
        return _details(result, [tables.results(result), by_margin], by_margin)

    return _chart(
        result,
        findings.headline(result),
        "Dots mark break-even in a simple model, not any operator's own margin.",
        [panel],
        details,
        "outcomes",
    )


def reserves_chart(result: Outcomes) -> Chart:
    shown = findings.names_in(result)
    reach_mw = max(min(each.curve.mw_at(TAIL_PRICE), 2 * each.peak_mw) for each in shown)
    step = round_step(max(1.03 * reach_mw, 1), 20)
    end_mw = step * math.ceil(max(1.03 * reach_mw, 1) / step)
    levels, across = np.linspace(0, end_mw, _POINTS), reserve_axis(end_mw)
    styles = market_styles(each.market for each in result.markets.values())
    counted = []
    for study in result.studies:
        first = next(each for each in result.markets.values() if each.study is study)
        hours = np.maximum(study.year.hours_at_or_below(levels), _FEWEST_HOURS / 10).round(4).tolist()
        if len(result.studies) == 1:
            counted.append(Series("Hours a year", (levels / 1000).tolist(), hours, INK, weight="bold"))
        else:
            color, name = styles[first.market.id][0], shown[first]
            counted.append(Series(name, (levels / 1000).tolist(), hours, color, market=first.market.id))
    fewest = max(_FEWEST_HOURS, min(line.y[0] for line in counted) / 2)
    most = max(10 * fewest, 2 * max(line.y[-1] for line in counted))
    panels = [
        Panel(
            across,
            price_axis((each.curve.peak for each in shown), title="Premium ($/MWh)"),
            _market_series(result, lambda each: in_gigawatts(each.curve, end_mw)),
        ),
        Panel(across, Axis("Hours at or below", "log", (fewest, most), unit="hours", digits=2), counted),
    ]

    def details() -> Details:
        return _details(result, [tables.by_reserve(result, round_levels(end_mw, 20)), tables.results(result)])

    about = "Each curve, and under it the hours a year with that much reserve or less."
    return _chart(result, findings.hours_priced(result), about, panels, details, "outcomes-by-reserve")


def _market_series(
    result: Outcomes,
    points: Callable[[Outcome], tuple[list[float], list[float]]],
    dot: Callable[[Outcome], tuple[float, float] | None] = lambda _: None,
) -> list[Series]:
    """A line for each market. An edited market's original is solid in the same colour."""
    styles, originals = (
        market_styles(each.market for each in result.markets.values()),
        result.originals.values(),
    )
    series = []
    for outcome, name in findings.names_in(result).items():
        color, dash = styles[outcome.market.id]
        if outcome in originals:
            dash = "solid" if dash != "solid" else "dot"
        series.append(
            Series(name, *points(outcome), color, dash=dash, market=outcome.market.id, dot=dot(outcome))
        )
    return series


def _chart(
    result: Outcomes,
    title: str,
    about: str,
    panels: list[Panel],
    details: Callable[[], Details],
    subject: str,
) -> Chart:
    markets = [each.market for each in findings.names_in(result)]
    changed, unused = _changes(result, stated=True)
    subtitle = f"{about} {notes.basis(result)}{captions.listed('Changed', changed)}"
    subtitle += captions.listed(captions.NO_EFFECT, unused) + captions.season_words(result.scenario, markets)
    stem = with_years_changes(captions.stem(subject, result.scenario, _idle_keys(result)), result)
    source = captions.source_line(markets, *([] if result.load else [CREDIT]))
    panels = [replace(panel, legend=len(markets) > _MOST_LABELLED) for panel in panels]
    return Chart(
        title,
        subtitle,
        source,
        panels,
        details,
        stem,
        stacked=len(panels) > 1,
        neutral_title=_NEUTRAL_TITLES[subject],
    )


def with_years_changes(stem: str, result: Outcomes) -> str:
    """A file's name, with the year's own changed keys, the status quo and any files of the user's."""
    changes = (change for change in result.keys.changes().items() if change[0] not in _idle_keys(result))
    words = [f"{key}-{kind_of(key).text(value)}" for key, value in changes]
    words += [f"against-{result.status_quo}"] if result.status_quo else []
    words += [f"own-{what}" for what in _own_files(result)]
    safe = (file_stem(word.replace("_", "-"), 40) for word in words)
    return "_".join([stem.removesuffix("_base-case"), *safe]) if words else stem


def _own_files(result: Outcomes) -> list[str]:
    return [what for what, given in (("load", result.load), ("fleet", result.fleet)) if given]


@lru_cache(maxsize=2)
def _idle_keys(result: Outcomes) -> set[str]:
    """The changed keys that move none of the results."""
    replaced, ids = notes.replaced_keys(result), list(result.markets)

    def curves(system: Scenario) -> Iterator[Curve]:
        markets = [system.market(name) for name in ids]
        markets += filter(None, (system.original(system.market(name)) for name in result.originals))
        return (market.premium(system) for market in markets)

    idle = idle_keys(result.scenario, curves, used=_YEAR_KEYS - replaced.keys())
    changed = {**result.scenario.assumptions(), **result.keys.changes()}
    if not result.scenario.common_steps:  # only the last common step runs to capacity less load
        idle |= {"capacity_mw"} & changed.keys()
    return idle | ({"load_shape"} & replaced.keys() & changed.keys())


def _changes(result: Outcomes, stated: bool = False) -> tuple[list[str], list[str]]:
    """In words, the changed keys that had an effect, and those that had none.

    With `stated`, the first list leaves out the keys whose values `notes.basis` gives.
    """
    idle, groups = _idle_keys(result), (result.scenario, result.keys)
    given = {*(_YEAR_KEYS - notes.replaced_keys(result).keys()), *kinds_of(OutcomeKeys)} if stated else set()
    if stated and result.is_own_size:
        given = given - {"load_mw", "load_shape"} | {"requirements"}
    changed = [words for group in groups for words in captions.changed(group, idle=idle | given)]
    changed += [] if stated else [f"your own {what}" for what in _own_files(result)]
    return changed, [words for group in groups for words in captions.spoken(group, idle)]


def caveats(result: Outcomes) -> list[str]:
    """All that a file or a command must say beside the numbers."""
    markets = [each.market for each in findings.names_in(result)]
    _, *on_rules = captions.notes(result.scenario, markets)
    gaps = captions.own_size_gaps(markets).strip()
    return [*result.notes, captions.changes_line(*_changes(result)), *on_rules, *([gaps] if gaps else [])]


def _details(result: Outcomes, own: list[Table], shown: Table | None = None) -> Details:
    markets = [each.market for each in findings.names_in(result)]
    about = [captions.assumptions_table(result.keys, result.scenario), captions.sources_table(markets)]
    beyond_subtitle = [line for line in caveats(result) if topic_of(line) != "basis"]
    return Details([*own, *captions.own_mw_sheets(markets), *about], beyond_subtitle, shown)


CHARTS: dict[str, Callable[[Link], Chart]] = {
    "outcomes": lambda link: earnings_chart(outcomes_of(link)),
    "outcomes-reserves": lambda link: reserves_chart(outcomes_of(link)),
}
