"""A back cast's results as tables, for the page, the terminal and files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np

from ordc.backcast.reading.columns import WANTED
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.replay import Backcast
from ordc.backcast.totals import lacks_lambda
from ordc.comparison import TAIL_PRICE
from ordc.keys.group import kinds_of
from ordc.table import Column, Table
from ordc.views.backcast.series import AdderSeries, adder_series, caveats, figure_note, marked, sentences

MEASURES = {
    column.key: column
    for column in (
        Column("mean_adder", "Mean adder ($/MWh)", ",.2f"),
        Column("energy_weighted_adder", "Energy-weighted ($/MWh)", ",.2f"),
        Column("highest_adder", "Highest ($/MWh)", ",.0f"),
        Column("hours_priced", "Hours at $1 or more", ",.1f"),
        Column("hours_at_top", "Hours at top price", ",.1f"),
        Column("cost_to_load", "Cost to load ($)", ",.0f"),
        Column("peaker_net_margin", "Added peaker margin ($/MW)", ",.0f"),
        Column("whole_peaker_net_margin", "Whole peaker margin ($/MW)", ",.0f"),
    )
}
_MONEY = (
    Column("online_imbalance", "Online imbalance ($)", ",.0f"),
    Column("offline_imbalance", "Offline imbalance ($)", ",.0f"),
    Column("imbalance", "Imbalance ($)", ",.0f"),
    Column("energy", "Adder on output ($)", ",.0f"),
    Column("net", "Net ($)", ",.0f"),
)
_MARKET = (Column("market", "Id"), Column("name", "Market"))
NOTE = Column("note", "Note")
_ASSUMES_LAMBDA = Column("assumes_lambda", "Lambda is assumed in scarcity, so the adder is probably too high")
_CAVEATS = (_ASSUMES_LAMBDA, NOTE)
_ROWS_AT_ONCE = 10_000


def _measures(result: Backcast) -> list[Column]:
    """The totals that apply to this history."""
    totals = result.totals_of(next(iter(result.markets)))
    return [column for key, column in MEASURES.items() if getattr(totals, key) is not None]


def _cells(record: object, columns: Sequence[Column]) -> list[Any]:
    return [getattr(record, column.key, None) for column in columns]


def _row(series: AdderSeries, record: object, columns: Sequence[Column]) -> tuple[Any, ...]:
    return (series.id, series.name, *_cells(record, columns), series.assumes_lambda, series.note)


def for_people(table: Table) -> Table:
    """A file's table as the page and the terminal show it, with the notes left to the text around it.

    The columns of ids and flags go, and their marks join the name of the market, design or period.
    """
    hidden = ("market", "partial", "unshifted", *(column.key for column in _CAVEATS))
    columns, rows = [column for column in table.columns if column.key not in hidden], []
    for row in table.rows:
        cells = dict(zip((column.key for column in table.columns), row, strict=True))
        if cells.get("partial"):
            cells["period"] = period_label(cells["period"], partial=True)
        if cells.get("unshifted"):
            cells["design"] += ", unshifted"
        for key in cells.keys() & {"name", "design"}:
            cells[key] = marked(cells[key], cells.get("assumes_lambda", False))
        rows.append([cells[column.key] for column in columns])
    return Table(table.name, columns, rows)


def with_note(table: Table, note: str) -> Table:
    """The table with a last column whose first cell holds `note`, since a CSV file has no other place."""
    rows = [(*row, None if number else note) for number, row in enumerate(table.rows)]
    return replace(table, columns=[*table.columns, NOTE], rows=rows)


def summary(result: Backcast) -> Table:
    columns = _measures(result)
    rows = [_row(series, series.totals, columns) for series in adder_series(result)]
    return Table("Results", [*_MARKET, *columns, *_CAVEATS], rows)


def period_label(name: str, partial: bool) -> str:
    return f"{name} (part)" if partial else name


def periods(result: Backcast, by: str) -> Table:
    """The rows of `summary` for each month or year."""
    columns = _measures(result)
    rows = [
        (name, partial, float(part.history.hours.sum()), *_row(series, series.totals, columns))
        for name, (part, partial) in result.periods(by).items()
        for series in adder_series(part)
    ]
    period = [Column("period", by.capitalize()), Column("partial", "Only part of it has data")]
    period.append(Column("hours", "Hours", ",.1f"))
    return Table(f"By {by}", [*period, *_MARKET, *columns, *_CAVEATS], rows)


def settlement(result: Backcast) -> Table | None:
    rows = [
        _row(series, money, _MONEY)
        for series in adder_series(result)
        if (money := getattr(series.totals, "settlement", None))
    ]
    return Table("Settlement", [*_MARKET, *_MONEY, *_CAVEATS], rows) if rows else None


def published_errors(result: Backcast) -> Table | None:
    columns = [
        Column("intervals", "Intervals", ",d"),
        Column("mean_published", "Mean published ($/MWh)", ",.4f"),
        Column("mean", "Mean error", "+,.4f"),
        Column("mean_absolute", "Mean absolute error", ",.4f"),
        Column("largest", "Largest error", "+,.4f"),
    ]
    rows = [(kind, *_cells(error, columns)) for kind, error in result.errors.items()]
    return Table("Error against published", [Column("adder", "Adder"), *columns], rows) if rows else None


def agreement(result: Backcast) -> Table | None:
    columns = [
        Column("description", "Posted MW and published price"),
        Column("intervals", "Intervals", ",d"),
        Column("hours", "Hours", ",.2f"),
        Column("mean_adder", "Mean adder ($/MWh)", ",.2f"),
        Column("mean_published", "Mean published ($/MWh)", ",.2f"),
        Column("first", "First"),
    ]
    rows = [_cells(case, columns) for case in result.agreement]
    return Table("Shortage and price", columns, rows) if rows else None


def b_plus_grid(result: Backcast) -> Table:
    columns = [c for c in _measures(result) if c.key not in ("highest_adder", "hours_priced")]
    columns.insert(1, Column("mean_offline_adder", "Mean offline ($/MWh)", ",.2f"))
    money = [_MONEY[2], _MONEY[4]] if result.b_plus_grid[0].totals.settlement else []
    grid = [(*row, unshifted) for case, unshifted in result.cases() for row in case.b_plus_grid]
    rows = []
    for voll, x, totals, unshifted in sorted(grid, key=lambda row: (row[1] is None, row[1] or 0, row[0])):
        basis = "ERCOT's 2013 proposal on these reserves, not a price that was paid."
        if x is None:
            basis = "We assume that each lambda at the old offer cap rises to this one, and no other moves."
            if result.lacks_some_lambda:
                basis += " An empty lambda does not rise, so this may be too low."
        figures = (*_cells(totals, columns), *_cells(totals.settlement, money))
        note = sentences(basis, figure_note(result, totals, unshifted))
        rows.append(("B+" if x else "Higher cap", voll, x, *figures, unshifted, totals.assumes_lambda, note))
    case = [Column("design", "Design"), Column("voll", "VOLL ($/MWh)", ",.0f")]
    case.append(Column("minimum_mw", "X (MW)", ",.0f"))
    shift = Column("unshifted", "Without the out-of-market shift")
    return Table("B+ grid", [*case, *columns, *money, shift, *_CAVEATS], rows)


def columns_taken(result: Backcast) -> Table:
    taken = result.history.account.taken
    rows = [
        (kinds_of(ReadingKeys)[f"column_{key}"].label, ", ".join(taken[key]), f"column_{key}")
        for key in WANTED
        if key in taken
    ]
    rows += [
        (key.replace("_", " ").capitalize(), ", ".join(taken[key]), "") for key in taken if key not in WANTED
    ]
    return Table(
        "Columns", [Column("quantity", "Taken for"), Column("header", "Column"), Column("key", "Key")], rows
    )


def problems(result: Backcast) -> Table:
    columns = [Column("where", "Where"), Column("problem", "Problem")]
    return Table("Rows left out and gaps", columns, result.history.account.problems)


def remarks(result: Backcast) -> Table:
    """The warnings, the assumptions and the notes on how the files were read."""
    messages = [
        ("warning", result.warnings),
        ("assumption", result.notes),
        ("reading", result.history.account.notes),
    ]
    rows = [(kind, line) for kind, lines in messages for line in lines]
    return Table("Notes", [Column("kind", "Kind"), Column("note", "Note")], rows)


def intervals(result: Backcast) -> Table:
    """One row for each interval, computed as it is read. The product reads this table back as a history.

    The first row's note holds the caveats on the whole table.
    """
    columns = [
        Column("time", f"Start ({result.history.zone_name})"),
        Column("repeated_hour", "Repeated hour"),
    ]
    for key in result.columns(slice(0, 1)):
        label = key.replace("_", " ").replace(" mw", " (MW)")
        if key.endswith(("adder", "lambda", "price")):
            label += " ($/MWh)"
        columns.append(Column(key, label, ",.4f" if key == "hours" else ",.2f"))
    return Table("Intervals", [*columns, Column("time_zone", "Time zone"), *_CAVEATS], _Intervals(result))


@dataclass(frozen=True)
class _Intervals(Sequence[Sequence[Any]]):
    """The rows of `intervals`, priced on demand so that millions of them take little memory."""

    result: Backcast

    def __len__(self) -> int:
        return len(self.result.history)

    @overload
    def __getitem__(self, index: int) -> Sequence[Any]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Sequence[Any]]: ...
    def __getitem__(self, index: int | slice) -> Sequence[Any]:
        if not isinstance(index, slice):
            position = range(len(self))[index]
            return self[position : position + 1][0]
        history = self.result.history[index]
        times = history.local.astype("datetime64[s]").tolist()
        repeated = np.where(history.in_repeated_hour, "Y", "N").tolist()
        columns = self.result.columns(index)
        values = (column.round(10 if key == "hours" else 6).tolist() for key, column in columns.items())
        priced = np.zeros(len(history), bool)
        for name in self.result.assuming_lambda:
            priced |= columns[f"{name}_adder"] >= TAIL_PRICE
        assumed = (priced & lacks_lambda(history)).tolist()
        notes = [None if number else caveats(self.result) for number in range(len(self))[index]]
        zones = [history.zone_name] * len(history)
        return list(zip(times, repeated, *values, zones, assumed, notes, strict=True))

    def __iter__(self) -> Iterator[Sequence[Any]]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            yield from self[start : start + _ROWS_AT_ONCE]
