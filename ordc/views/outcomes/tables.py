"""The tables of a year's outcomes: rounded for people, and with every digit for files."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ordc.adequacy.outcome import HOUSEHOLD_KWH, STANDARD_HOURS, Outcome
from ordc.adequacy.results import Outcomes
from ordc.adequacy.year import Segments
from ordc.comparison import MILLION
from ordc.table import Column, Table
from ordc.units import Floats
from ordc.views.outcomes.findings import names_in
from ordc.views.outcomes.rounding import margin, points, rough

NAME = Column("name", "Market")
HOW_TO_READ = (
    f"A premium counts from $1/MWh. A household uses {HOUSEHOLD_KWH} kWh a month. A mild or a severe year "
    "has a load two standard deviations below or above normal; each, or a more extreme one, comes one year "
    "in 15."
)

_LABELS = {
    "peak_mw": "Normal peak (MW)",
    "hours_priced": "Hours with a premium",
    "cost_to_load": "Cost to load ($)",
    "cost_per_mwh": "Cost to load ($/MWh)",
    "household_per_month": "A household's month ($)",
    "peaker_per_kw_year": "A new peaker earns ($/kW-year)",
    "share_of_entry_cost": "Share of its cost covered",
    "missing_per_kw_year": "Left for a capacity market ($/kW-year)",
    "loss_of_load_hours": "Lost load (hours)",
    "unserved_mwh": "Lost load (MWh)",
    "mild_cost_to_load": "Cost to load in a mild year ($)",
    "severe_cost_to_load": "Cost to load in a severe year ($)",
    "mild_peaker_per_kw_year": "A peaker earns in a mild year ($/kW-year)",
    "severe_peaker_per_kw_year": "A peaker earns in a severe year ($/kW-year)",
    "break_even_margin": "Break-even margin (share of peak)",
    "break_even_loss_of_load_hours": "Lost load at break-even (hours)",
    "break_even_unserved_mwh": "Lost load at break-even (MWh)",
    "break_even_cost_to_load": "Cost to load at break-even ($)",
}
_WORDS = {"market": "Id", "breaks_even": "Breaks even", "against": "Set against"}
_TO_THE_UNIT = ("peaker_per_kw_year", "missing_per_kw_year", "share_of_entry_cost", "peak_mw")
"""These keep a third digit: earnings and the rest must add up to the cost, and a peak is an input."""
_NO_BREAK_EVEN = {"never": "never", "always": "at any margin"}

_Cell = tuple[str, str, Callable[[Any], str]]
"""A column's key and label, and how to write it for one row."""


def results(result: Outcomes) -> Table:
    """Every result with every digit, a row for each market."""

    def column(key: str) -> Column:
        if key in _WORDS:
            return Column(key, _WORDS[key])
        label = _LABELS[key.removesuffix("_change")]
        return Column(key, f"Change: {label}" if key.endswith("_change") else label, ",.4g")

    records, names = result.records(), names_in(result)
    first, *others = map(column, records[0])
    rows = [(row["market"], names[result.markets[row["market"]]], *list(row.values())[1:]) for row in records]
    return Table("Outcomes", [first, NAME, *others], rows)


def _rounded(title: str, result: Outcomes, cells: Sequence[_Cell]) -> Table:
    columns = [NAME, *(Column(key, label, "s") for key, label, _ in cells)]
    rows = [(name, *(show(each) for _, _, show in cells)) for each, name in names_in(result).items()]
    return Table(title, columns, rows)


def _number(key: str, label: str = "", unit: float = 1) -> _Cell:
    def show(outcome: Outcome) -> str:
        if (value := getattr(outcome, key)) is None:
            return ""
        return (
            f"{value / unit:.0f}"
            if key in _TO_THE_UNIT and 100 <= value / unit < 1000
            else rough(value / unit)
        )

    return key, label or _LABELS[key], show


def costs(result: Outcomes) -> Table:
    cells = [
        *([_number("peak_mw", "Peak (GW)", 1000)] if len(result.studies) > 1 else []),
        _number("hours_priced"),
        _number("cost_to_load", "Cost to load ($ million)", MILLION),
        _number("mild_cost_to_load", "In a mild year", MILLION),
        _number("severe_cost_to_load", "In a severe year", MILLION),
        _number("cost_per_mwh", "Per MWh ($)"),
        _number("household_per_month"),
    ]
    return _rounded(
        f"What consumers pay in a year, at a margin of {margin(result.reserve_margin)}", result, cells
    )


def earnings(result: Outcomes) -> Table:
    cells = [
        _number("peaker_per_kw_year"),
        _number("mild_peaker_per_kw_year", "In a mild year"),
        _number("severe_peaker_per_kw_year", "In a severe year"),
        _number("share_of_entry_cost", "Share of its cost covered (%)", 0.01),
        _number("missing_per_kw_year"),
    ]
    return _rounded(f"What a new peaker earns, at a margin of {margin(result.reserve_margin)}", result, cells)


def _where(outcome: Outcome) -> str:
    return _NO_BREAK_EVEN.get(outcome.breaks_even) or points(outcome.break_even_margin or 0)


_BREAK_EVEN_MARGIN: _Cell = ("break_even_margin", "Break-even margin (%)", _where)


def break_even(result: Outcomes) -> Table:
    lost = "break_even_loss_of_load_hours"
    _, label, times_standard = _number(lost, f"Times the standard of {STANDARD_HOURS} hours", STANDARD_HOURS)
    cells = [
        _BREAK_EVEN_MARGIN,
        _number(lost, "Lost load (hours a year)"),
        ("times_standard", label, times_standard),
        _number("break_even_cost_to_load", "Cost to load ($ million)", MILLION),
    ]
    return _rounded("At the margin where a new peaker breaks even", result, cells)


def in_brief(result: Outcomes) -> Table:
    """The main columns of the three tables above, for a printed page."""
    cells = [
        _number("hours_priced"),
        _number("cost_to_load", "Cost to load ($ million)", MILLION),
        _number("household_per_month"),
        _number("peaker_per_kw_year"),
        _BREAK_EVEN_MARGIN,
        _number("break_even_loss_of_load_hours"),
    ]
    return _rounded(
        f"A year at a margin of {margin(result.reserve_margin)}, and at break-even", result, cells
    )


def differences(result: Outcomes) -> Table:
    """Each market that is set against another, less that other. Empty if there is none."""
    units = {
        "hours_priced": ("Hours with a premium", 1.0),
        "cost_to_load": ("Cost to load ($ million)", MILLION),
        "household_per_month": (_LABELS["household_per_month"], 1.0),
        "peaker_per_kw_year": (_LABELS["peaker_per_kw_year"], 1.0),
        "break_even_margin": ("Break-even margin (points)", 1.0),
        "break_even_loss_of_load_hours": (_LABELS["break_even_loss_of_load_hours"], 1.0),
        "break_even_cost_to_load": ("Cost at break-even ($ million)", MILLION),
    }

    def show(key: str, value: float | None) -> str:
        if value is None:
            return "n/a"
        return points(value, True) if key == "break_even_margin" else rough(value / units[key][1], True)

    names, rows = names_in(result), []
    for name, old in result.against.items():
        change = result.markets[name].less(old)
        rows.append((names[result.markets[name]], names[old], *(show(key, change[key]) for key in units)))
    columns = [Column(f"{key}_change", label, "s") for key, (label, _) in units.items()]
    title = f"Differences in a year, at a margin of {margin(result.reserve_margin)} and at break-even"
    return Table(title, [NAME, Column("against", "Against"), *columns], rows)


def earnings_by_margin(result: Outcomes, margins: Floats, lines: dict[Outcome, Floats]) -> Table:
    names = names_in(result)
    columns = [Column(names[each], f"{names[each]} ($/kW-year)", ",.0f") for each in lines]
    rows = np.column_stack([margins, *lines.values()]).tolist()
    return Table("Earnings by margin", [Column("reserve_margin", "Reserve margin", ".1%"), *columns], rows)


def by_reserve(result: Outcomes, edges_mw: Sequence[float]) -> Table:
    """Each market's hours and cost in each band of reserve. The first band is all hours at or below 0 MW."""
    names, rows = names_in(result), []
    for name, outcome in result.markets.items():
        year, curve = outcome.study.year, outcome.curve
        hours = np.diff(year.hours_at_or_below(np.array(edges_mw, dtype=float)), prepend=0).tolist()
        up_to = [year.premiums(Segments.of([curve.cut(max(mw, 1e-6))]))[0, 1] for mw in edges_mw]
        paid = np.maximum(np.diff(up_to, prepend=0), 0).tolist()
        bands = zip([None, *edges_mw], edges_mw, hours, paid, strict=False)
        rows += [(name, names[outcome], *band) for band in bands]
    columns = [Column("above_mw", "Reserve above (MW)", ",.0f"), Column("up_to_mw", "Up to (MW)", ",.0f")]
    columns += [Column("hours", "Hours a year", ",.2f"), Column("cost_to_load", "Cost to load ($)", ",.0f")]
    return Table("By reserve", [Column("market", "Id"), NAME, *columns], rows)
