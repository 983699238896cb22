"""A back cast's results as tables, for the page, the terminal and files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np

from ordc.backcast.reading.columns import WANTED
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.replay import ERCOT_KEYS, Backcast
from ordc.backcast.totals import lacks_lambda
from ordc.comparison import TAIL_PRICE
from ordc.keys.group import kinds_of
from ordc.table import NOTE, Column, Table
from ordc.views import captions
from ordc.views.backcast.series import RELIABILITY, AdderSeries, adder_series
from ordc.views.backcast.wording import (
    LAMBDA_MARK,
    METHODS,
    ONE_TOTAL_MARK,
    against_words,
    changes_note,
    figure_note,
    id_caveats,
    marked,
    mixes_methods,
    sentences,
)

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
        Column("battery_net_margin", "Added battery margin ($/MW)", ",.0f"),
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
_ASSUMES_LAMBDA = Column("assumes_lambda", "Lambda is assumed in scarcity, so the adder is probably too high")
_CAVEATS = (_ASSUMES_LAMBDA, NOTE)
_METHOD, _AGAINST = Column("method", "Method"), Column("against", "Set against")
_ROWS_AT_ONCE = 10_000


def _measures(result: Backcast) -> list[Column]:
    """The totals that apply to this history."""
    totals = result.totals_of(next(iter(result.markets)))
    return [column for key, column in MEASURES.items() if getattr(totals, key) is not None]


def _cells(record: object, columns: Sequence[Column]) -> list[Any]:
    return [getattr(record, column.key, None) for column in columns]


def _changes(result: Backcast) -> list[Column]:
    """A column for the change in each total, if any market is set against another."""
    measures = _measures(result) if result.against else []
    return [
        Column(f"{c.key}_change", f"Change: {c.label[0].lower()}{c.label[1:]}", f"+{c.format}")
        for c in measures
    ]


def _changed(series: AdderSeries, changes: Sequence[Column]) -> list[float | None]:
    return [(series.difference or {}).get(column.key.removesuffix("_change")) for column in changes]


def _of_markets(result: Backcast, columns: Sequence[Column], changes: Sequence[Column] = ()) -> Table:
    """A row for each series, with these of its totals, these changes in them, and its caveats."""
    rows = [
        (
            *(series.id, series.name, *_cells(series.totals, columns)),
            *((series.against, *_changed(series, changes)) if changes else ()),
            *(series.assumes_lambda, None if series.id == RELIABILITY else series.method, series.note),
        )
        for series in adder_series(result)
    ]
    against = (_AGAINST, *changes) if changes else ()
    return Table("Results", [*_MARKET, *columns, *against, _ASSUMES_LAMBDA, _METHOD, NOTE], rows)


def for_people(table: Table) -> Table:
    """A file's table as the page and the terminal show it, with the notes left to the text around it.

    The columns of ids and flags go, and their marks join the name of the market, design or period.
    """
    keys = [column.key for column in table.columns]
    hidden = ("market", "partial", "unshifted", "against", "method", *(column.key for column in _CAVEATS))
    columns, rows = [column for column in table.columns if column.key not in hidden], []
    records = [dict(zip(keys, row, strict=True)) for row in table.rows]
    is_mixed = len({cells.get("method") for cells in records} - {None}) > 1
    for cells in records:
        if cells.get("partial"):
            cells["period"] = period_label(cells["period"], partial=True)
        if cells.get("unshifted"):
            cells["design"] += ", unshifted"
        method = ONE_TOTAL_MARK if is_mixed and cells["method"] == "one_total" else ""
        for key in cells.keys() & {"name", "design"}:
            cells[key] = marked(cells[key], method, LAMBDA_MARK if cells.get("assumes_lambda") else "")
        rows.append([cells[column.key] for column in columns])
    return Table(table.name, columns, rows)


def by_method(result: Backcast) -> list[tuple[Table, list[AdderSeries]]]:
    """The totals for people: a table for each method, named after it, with the series of its rows."""
    columns, everything, found = _measures(result), adder_series(result), []
    for method, title in METHODS.items():
        if group := [series for series in everything if series.method == method]:
            rows = [(series.label, *_cells(series.totals, columns)) for series in group]
            found.append(
                (Table(title if mixes_methods(result) else "Results", [_MARKET[1], *columns], rows), group)
            )
    return found


def differences(result: Backcast) -> Table | None:
    """For people: each market's totals less those of the market that it is set against."""
    changes, by_id = _changes(result), {series.id: series for series in adder_series(result)}
    rows = []
    for series in by_id.values():
        if other := by_id.get(series.against or ""):
            method = "" if series.method == other.method else "another method"
            rows.append((marked(series.name, *series.marks, method), *_changed(series, changes)))
    labelled = (
        replace(change, label=total.label) for change, total in zip(changes, _measures(result), strict=False)
    )
    title = f"Change from {against_words(result)}"
    return Table(title, [_MARKET[1], *labelled], rows) if rows else None


def summary(result: Backcast) -> Table:
    return _of_markets(result, _measures(result), _changes(result))


def period_label(name: str, partial: bool) -> str:
    return f"{name} (part)" if partial else name


def periods(result: Backcast, by: str) -> Table:
    """The rows of `summary` for each month or year."""
    columns, changes, rows = _measures(result), _changes(result), []
    for name, (part, partial) in result.periods(by).items():
        table, hours = _of_markets(part, columns, changes), float(part.history.hours.sum())
        rows += [(name, partial, hours, *row) for row in table.rows]
    period = [Column("period", by.capitalize()), Column("partial", "Only part of it has data")]
    period.append(Column("hours", "Hours", ",.1f"))
    return Table(f"By {by}", [*period, *table.columns], rows)


def settlement(result: Backcast, as_earnings: bool = False) -> Table | None:
    """The participant's money, with ERCOT's signs. With `as_earnings`, what is paid to it is positive."""
    rows = []
    for series in adder_series(result):
        if money := getattr(series.totals, "settlement", None):
            amounts = [-amount if as_earnings else amount for amount in _cells(money, _MONEY)]
            note = sentences("Negative is paid to the participant.", series.note)
            rows.append((series.id, series.name, *amounts, series.assumes_lambda, series.method, note))
    return Table("Settlement", [*_MARKET, *_MONEY, _ASSUMES_LAMBDA, _METHOD, NOTE], rows) if rows else None


def rules_of_the_day(result: Backcast) -> Table:
    columns = [
        Column("first", "First interval"),
        Column("voll", "VOLL ($/MWh)", ",.0f"),
        Column("minimum_mw", "Minimum level X (MW)", ",.0f"),
        Column("mean_mw", "Mean error, shift included (MW)", ",.1f"),
        Column("sd_mw", "Deviation of the error (MW)", ",.1f"),
    ]
    return Table("Rules of the day", columns, result.rules_of_the_day)


def assumptions(result: Backcast, reading: ReadingKeys) -> Table:
    """Every key with its value and the rows that it is for. ERCOT's rules of the day show the values used."""
    table, rows = captions.assumptions_table(result.options, result.scenario, reading), []
    feed = result.operator and result.operator.feed
    shared = ("energy_cost", *(feed.keys if feed else ()))
    for key, label, value, *others in table.rows:
        whose = ""
        if key in ERCOT_KEYS and feed:
            continue
        if key.startswith("actual_"):
            whose, used = (
                result.actual.name,
                {getattr(day, key.removeprefix("actual_"), None) for day in result.rules_of_the_day},
            )
            if value is None and used:
                is_shifted = key == "actual_mean_mw" and result.options.actual_shift
                value = used.pop() if len(used) == 1 and not is_shifted else "See the sheet Rules of the day"
        elif key in kinds_of(type(result.scenario)) and key not in shared:
            whose = "The compared markets, not the rules of the day"
        rows.append(
            (
                key,
                label,
                value,
                *others,
                whose,
                captions.NO_EFFECT if key in result.idle_keys else "",
            )
        )
    return replace(
        table, columns=[*table.columns, Column("for", "For"), Column("effect", "Effect")], rows=rows
    )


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


def b_plus_grid(result: Backcast, as_earnings: bool = False) -> Table:
    """The grid of ERCOT (2013). With `as_earnings`, what is paid to a participant is positive."""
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
        amounts = (-amount if as_earnings else amount for amount in _cells(totals.settlement, money))
        figures = (*_cells(totals, columns), *amounts)
        note = sentences(basis, figure_note(result, totals, unshifted), changes_note(result, with_grid=True))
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
        notes = [None if number else id_caveats(self.result) for number in range(len(self))[index]]
        zones = [history.zone_name] * len(history)
        return list(zip(times, repeated, *values, zones, assumed, notes, strict=True))

    def __iter__(self) -> Iterator[Sequence[Any]]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            yield from self[start : start + _ROWS_AT_ONCE]
