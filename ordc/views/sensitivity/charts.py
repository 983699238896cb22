"""Fig. 12 of Mehrtash, Hobbs and Ela (2023), its open readings, a ranking of the numbers, and a sweep."""

from collections.abc import Sequence
from dataclasses import replace

from ordc.analysis import readings, sensitivity
from ordc.analysis.idle_keys import idle_keys, rules_of
from ordc.analysis.presets import CASES
from ordc.comparison import cached_compare
from ordc.keys.group import kinds_of
from ordc.plotting.model import Axis, Chart, Details, Panel, ReferenceLine, Series
from ordc.plotting.palette import ACCENT, INK, MUTED, SERIES, market_styles
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import join_words
from ordc.units import PRICE, SHARE
from ordc.views import captions, figure_numbers
from ordc.views.axes import fitted_alike, price_axis, reserve_axis
from ordc.views.compare import results
from ordc.views.compare.charts import market_series
from ordc.views.compare.findings import last_step
from ordc.views.link import Link
from ordc.views.sensitivity.keys import SweepKeys
from ordc.views.shared_keys import SharedKeys

_MAX_BARS = 10
_MARK_OFFSET = 0.22  # of a row: marked points stand clear of the others, which they would hide
_PALE = "#a3acb9"
_CASE_WORDS = ("a common first step", "a common set of step widths", "dropping flexiramp")

_READINGS_NOTE = (
    "The choice of readings is ours, and a count of combinations is not a probability. For binomial outages "
    "we assume one smaller unit for any remainder, half the outage rate in a half hour, a normal forecast "
    "error, and a shift sized at the minimum level."
)


def _idle(system: Scenario) -> set[str]:
    """The changed keys that move no market in any of the cases, under our readings or the others."""
    others = {key: reading.value for key, reading in sensitivity.READINGS.items()}
    variants = [case | read for case in CASES.values() for read in ({}, others | {"outage_model": "normal"})]
    return idle_keys(system, rules_of(system.market_ids, *variants))


def _details(system: Scenario, *tables: Table, shown: Table | None = None, more: str = "") -> Details:
    result = cached_compare(system)
    sheets = [*tables, captions.assumptions_table(system), captions.sources_table(result.markets.values())]
    notes = [
        *captions.notes(system, result.markets.values(), _idle(system)),
        *result.notices,
        *filter(None, [more]),
    ]
    return Details(sheets, [captions.NOT_OPERATORS_OWN, *notes], shown)


def _by_case(tables: dict[str, Table], name: str = "") -> Table:
    """Each case's table under the one before, with a first column that names the case."""
    first = next(iter(tables.values()))
    rows = [(case, *row) for case, table in tables.items() for row in table.rows]
    return Table(name or first.name, [Column("case", "Case"), *first.columns], rows)


def _cases_finding(indices: dict[str, float]) -> str:
    """Which case brings the markets closest. `indices` starts with no case, and is compared as printed."""
    base, *others = (round(index, 3) for index in indices.values())
    lowest = min(others)
    if lowest >= base:
        return f"None of the three changes brings the markets closer: without them the index is {base:.3f}"
    best = [words for words, index in zip(_CASE_WORDS, others, strict=True) if index == lowest]
    verb = "brings" if len(best) == 1 else "each bring"
    fall = f"index {lowest:.3f}, down from {base:.3f}"
    return f"Of three changes, {join_words(best)} {verb} the markets closest: {fall}"


def cases_chart(link: Link) -> Chart:
    system, view = sensitivity.without_cases(link.scenario), link[SharedKeys]
    cases = sensitivity.cases(system)
    peaks = [curve.peak for result in cases.values() for curve in result.curves.values()]
    x, y = reserve_axis(system.axis_mw), price_axis(peaks, view.log_price, "Premium ($/MWh)")
    panels = [
        Panel(
            x,
            y,
            market_series(result, average=True),
            f"({letter}) {name}. Index {result.similarity_index:.3f}",
            legend=True,
        )
        for letter, (name, result) in zip("abcd", cases.items(), strict=True)
    ]
    panels = fitted_alike(panels, view.whole_axis)
    published = "; ".join(f"{name}, {index:.3f}" for name, index in sensitivity.PUBLISHED.items() if index)
    is_unchanged = sensitivity.is_the_papers(system)
    published_note = figure_numbers.note(12, is_unchanged)
    if is_unchanged:
        published_note += f" Its published indices: {published}."

    caveats = captions.other_changes(system, (*captions.SYSTEM_KEYS, "voll"), _idle(system))
    caveats += f" In Case 2, {last_step(system)}." if "step_edges_mw" in system.assumptions() else ""
    caveats += captions.cut_words(system, any(result.notices for result in cases.values()))

    def details() -> Details:
        breakpoints = _by_case({name: results.breakpoints(result) for name, result in cases.items()})
        grid = _by_case({name: results.grid(result) for name, result in cases.items()})
        areas = {name: results.per_market(result, view.at_mw) for name, result in cases.items()}
        table = sensitivity.cases_table(system)
        shown = _by_case(areas, "Areas")
        return _details(system, breakpoints, grid, table, shown, shown=shown, more=published_note)

    return Chart(
        _cases_finding({name: result.similarity_index for name, result in cases.items()}),
        f"{figure_numbers.label(12, is_unchanged)}. "
        f"{captions.system_words(system.replace(common_first_step=True))}.{caveats} "
        "The similarity index is in millions of dollars an hour (M$/h); lower is more alike.",
        captions.source_line(cached_compare(system).markets.values()),
        panels,
        details,
        captions.stem("sensitivity", system),
        neutral_title="Scarcity premiums with one rule at a time made the same in every market",
    )


def readings_chart(link: Link) -> Chart:
    system = sensitivity.without_cases(link.scenario)
    found, yours, result = readings.indices(system), readings.changed_in(system), cached_compare(system)
    published = list(sensitivity.PUBLISHED.values()) if sensitivity.is_the_papers(system) else []

    def marks(name: str, color: str, points: list[tuple[float, float]], offset: float = 0) -> list[Series]:
        x, y = [value for value, _ in points], [row + offset for _, row in points]
        return [Series(name, x, y, color, "points")] if points else []

    def panel(x: Axis, rows: list[str], title: str, *points: list[tuple[float, float]]) -> Panel:
        every, default, chosen, papers = points
        series = [
            *marks("A combination", _PALE, every),
            *marks("Default", INK, default, -_MARK_OFFSET),
            *marks("Yours", SERIES[4], chosen if yours else [], -1.6 * _MARK_OFFSET),
            *marks("Published", SERIES[5], papers, _MARK_OFFSET),
        ]
        return Panel(x, Axis("", "category", categories=rows), series, title, legend=True)

    def by_case(row: Sequence[float | None]) -> list[tuple[float, float]]:
        return [(index, case) for case, index in enumerate(row) if index is not None]

    drawn = [index for row in (*found.values(), published) for index, _ in by_case(row)]
    margin = 0.06 * (max(drawn) - min(drawn)) or 1.0
    spread = panel(
        Axis(
            "Similarity index (M$/h)", range=(min(drawn) - margin, max(drawn) + margin), unit="M$/h", digits=3
        ),
        sensitivity.case_names(system),
        "Each case's index",
        [point for row in found.values() for point in by_case(row)],
        *map(by_case, (found[()], found[yours], published)),
    )

    # The cases move together, so their spreads overlap even where the order holds. A pair's gap shows it.
    pair = min(readings.pairs(found), key=lambda pair: (not pair.is_open, abs(pair.gaps[()])))
    rows = {key: row for row, key in enumerate(sensitivity.READINGS, start=1)}

    def by_reading(changed: readings.Changed) -> list[tuple[float, float]]:
        return [(pair.gaps[changed], row) for row in [rows[key] for key in changed] or [0]]

    papers_gap = (published[pair.first] or 0) - (published[pair.second] or 0) if published else None
    first, second = (readings.meaning(case) for case in (pair.first, pair.second))
    gaps = panel(
        Axis(f"{first.capitalize()} less {second} (M$/h)", unit="M$/h", digits=3),
        ["No reading changed", *(reading.label for reading in sensitivity.READINGS.values())],
        f"Below 0, {readings.named(pair.first)} leads",
        [point for changed in found for point in by_reading(changed)],
        by_reading(()),
        by_reading(yours),
        by_case([papers_gap]),
    )
    alone = [point for key in rows for point in by_reading((key,))]
    series = [*gaps.series, *marks("That reading alone", SERIES[2], alone, _MARK_OFFSET)]
    gaps = replace(gaps, series=series, guides=[ReferenceLine("x", 0)])

    return Chart(
        "How firm is the order of the three cases?",
        f"{readings.verdict(found)} The lower its index, the more a case matters. "
        f"{captions.system_words(system.replace(common_first_step=True))}."
        + captions.other_changes(
            system, (*captions.SYSTEM_KEYS, "voll", *sensitivity.READINGS), _idle(system)
        )
        + captions.cut_words(system, bool(result.notices)),
        captions.source_line(result.markets.values()),
        [spread, gaps],
        lambda: _details(system, _readings_table(system, found, published), more=_READINGS_NOTE),
        captions.stem("readings", system),
    )


def _readings_table(system: Scenario, found: readings.Indices, published: Sequence[float | None]) -> Table:
    """A row for each combination, and last the paper's own indices where they apply."""
    kinds, yours = kinds_of(Scenario), readings.changed_in(system)
    columns = [Column("mark", "Mark"), Column("order", "Order of the cases")]
    columns += [
        Column(f"case_{case}" if case else "base_case", f"{name} (M$/h)", ".3f")
        for case, name in enumerate(sensitivity.case_names(system))
    ]
    columns += [Column(key, kinds[key].label) for key in sensitivity.READINGS]
    rows: list[tuple[object, ...]] = []
    for changed, row in found.items():
        mark = "Default" if not changed else "Yours" if changed == yours else ""
        values = [kinds[key].text(value) for key, value in readings.values_of(changed).items()]
        rows.append((mark, readings.order(row), *row, *values))
    if published:
        order = readings.order([index or 0 for index in published])
        rows.append(("Published", order, *published, *[""] * len(sensitivity.READINGS)))
    return Table("Readings", columns, rows)


def ranking_chart(link: Link) -> Chart:
    system = link.scenario
    table = sensitivity.nudges(system)
    names, changes = [row[1] for row in table.rows[:_MAX_BARS]], [row[-1] for row in table.rows[:_MAX_BARS]]
    colors = [ACCENT if change > 0 else MUTED for change in changes]
    bars = Series("Change in the index", changes, range(len(names)), ACCENT, "bar", colors=colors)
    x = Axis("Change in the similarity index (M$/h)", unit="M$/h", digits=3)
    result = cached_compare(system)
    return Chart(
        f"Which number moves the index most, when raised by {sensitivity.NUDGE:.0%}",
        f"From an index of {result.similarity_index:.3f} M$/h. "
        + ("To the right, the markets grow less alike. " if names else "No number moves it. ")
        + captions.system_line(system, idle=_idle(system))
        + captions.cut_words(system, bool(result.notices)),
        captions.source_line(result.markets.values()),
        [Panel(x, Axis("", "category", categories=names), [bars], guides=[ReferenceLine("x", 0)])],
        lambda: _details(system, table),
        captions.stem("ranking", system),
    )


def sweep_chart(link: Link) -> Chart:
    system, key = link.scenario, link[SweepKeys].sweep
    kind, swept, result = sensitivity.NUMBERS[key], sensitivity.sweep(system, key), cached_compare(system)
    markets = result.markets
    scale, unit = 100 if kind.unit == SHARE else 1, kind.unit or "deviations"
    values = [value * scale for value in swept.values]
    shown_unit = "$" if unit == PRICE else unit
    x = Axis(f"{kind.label} ({unit})", unit=shown_unit, digits=0 if values[-1] > 100 else 2)
    y = Axis("Index (M$/h)", unit="M$/h", digits=3)
    now, styles = [ReferenceLine("x", getattr(system, key) * scale, "now")], market_styles(markets.values())
    areas = [
        Series(market.name, values, swept.areas[name], styles[name][0], dash=styles[name][1], market=name)
        for name, market in markets.items()
    ]
    index = Series("Similarity index", values, swept.indices, INK, weight="bold")

    def details() -> Details:
        columns = [Column(key, f"{kind.label} ({'share' if scale > 1 else unit})", ",.6g")]
        columns.append(Column("similarity_index", "Index (M$/h)", ".3f"))
        columns += [Column(name, f"{market.name} area (M$/h)", ".3f") for name, market in markets.items()]
        rows = list(zip(swept.values, swept.indices, *swept.areas.values(), strict=True))
        return _details(system, Table("Sweep", columns, rows))

    return Chart(
        f"The index and the areas as one number runs over its range: {kind.label}",
        f"All else stays. {captions.system_line(system, idle=_idle(system))} "
        f"Index now {result.similarity_index:.3f} M$/h." + captions.cut_words(system, bool(result.notices)),
        captions.source_line(markets.values()),
        [
            Panel(x, y, [index], "Similarity index", now),
            Panel(x, replace(y, title="Area (M$/h)"), areas, "Area under each curve", now, legend=True),
        ],
        details,
        captions.stem(f"sweep-{key}", system),
    )


CHARTS = {
    "sensitivity": cases_chart,
    "readings": readings_chart,
    "ranking": ranking_chart,
    "sweep": sweep_chart,
}
