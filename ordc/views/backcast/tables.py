"""A back cast's results as tables, for the page, the terminal and files."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, overload

import numpy as np

from ordc.backcast.reading.columns import WANTED
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.replay import Backcast
from ordc.backcast.totals import Totals
from ordc.io.dates import HOUR
from ordc.keys.group import kinds_of
from ordc.table import Column, Table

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
_ROWS_AT_ONCE = 10_000


def _measures(totals: Totals) -> list[Column]:
    return [column for key, column in MEASURES.items() if getattr(totals, key) is not None]


def _cells(record: object, columns: Sequence[Column]) -> list[Any]:
    return [getattr(record, column.key) for column in columns]


def summary(result: Backcast) -> Table:
    columns = _measures(next(iter(result.totals.values())))
    rows = [(name, result.markets[name].name, *_cells(t, columns)) for name, t in result.totals.items()]
    return Table("Results", [*_MARKET, *columns], rows)


def settlement(result: Backcast) -> Table | None:
    rows = [
        (name, result.markets[name].name, *_cells(totals.settlement, _MONEY))
        for name, totals in result.totals.items()
        if totals.settlement
    ]
    return Table("Settlement", [*_MARKET, *_MONEY], rows) if rows else None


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


def b_plus_grid(result: Backcast) -> Table:
    grid = sorted(result.b_plus_grid, key=lambda row: (row.minimum_mw is None, row.minimum_mw or 0))
    columns = [c for c in _measures(grid[0].totals) if c.key not in ("highest_adder", "hours_priced")]
    columns.insert(1, Column("mean_offline_adder", "Mean offline ($/MWh)", ",.2f"))
    money = [_MONEY[2], _MONEY[4]] if grid[0].totals.settlement else []
    rows = [
        ("B+" if x else "Higher cap", voll, x, *_cells(totals, columns), *_cells(totals.settlement, money))
        for voll, x, totals in grid
    ]
    case = [Column("design", "Design"), Column("voll", "VOLL ($/MWh)", ",.0f")]
    return Table("B+ grid", [*case, Column("minimum_mw", "X (MW)", ",.0f"), *columns, *money], rows)


def columns_taken(result: Backcast) -> Table:
    taken = result.history.account.taken
    rows = [
        (kinds_of(ReadingKeys)[f"column_{key}"].label, ", ".join(taken[key]), f"column_{key}")
        for key in WANTED
        if key in taken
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
    """One row for each interval, computed as it is read. The product reads this table back as a history."""
    columns = [
        Column("time", f"Start ({result.history.zone_name})"),
        Column("repeated_hour", "Repeated hour"),
    ]
    for key in result.columns(slice(0, 1)):
        label = key.replace("_", " ").replace(" mw", " (MW)")
        if key.endswith(("adder", "lambda")):
            label += " ($/MWh)"
        columns.append(Column(key, label, ",.4f" if key == "hours" else ",.2f"))
    return Table("Intervals", columns, _Intervals(result))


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
        values = (
            column.round(10 if key == "hours" else 6).tolist()
            for key, column in self.result.columns(index).items()
        )
        return list(zip(times, repeated, *values, strict=True))

    def __iter__(self) -> Iterator[Sequence[Any]]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            yield from self[start : start + _ROWS_AT_ONCE]


def as_json(result: Backcast) -> dict[str, Any]:
    """What `ordc backcast --format json` prints."""
    history, account = result.history, result.history.account

    def record(totals: Totals) -> dict[str, Any]:
        money = totals.settlement and {
            column.key: getattr(totals.settlement, column.key) for column in _MONEY
        }
        return asdict(totals) | {"settlement": money}

    grid = result.b_plus_grid if result.options.b_plus else []
    return {
        "intervals": len(history),
        "markets": {name: record(totals) for name, totals in result.totals.items()},
        "hours": float(history.hours.sum()),
        "start": f"{np.datetime64(int(history.utc[0]), 's')}Z",
        "end": f"{np.datetime64(int(history.utc[-1] + round(history.hours[-1] * HOUR)), 's')}Z",
        "simulated": account.simulated,
        "credit": account.credit,
        "columns": account.taken,
        "unreadable_rows": account.unreadable_rows,
        "duplicate_rows": account.duplicate_rows,
        "gaps": account.gaps,
        "gap_hours": account.gap_hours,
        "problems": [{"where": where, "problem": what} for where, what in account.problems],
        "published_errors": {kind: asdict(error) for kind, error in result.errors.items()},
        "b_plus_grid": [{"voll": voll, "minimum_mw": x} | record(totals) for voll, x, totals in grid],
    }
