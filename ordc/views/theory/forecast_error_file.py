"""Read a user's own forecast errors from a table, and convert them to and from a key's text."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ordc.backcast.reading.forecasts import ErrorKeys, error_columns
from ordc.errors import InputError, quoted
from ordc.io import labels
from ordc.io.bad_rows import unreadable, without_totals, without_unreadable
from ordc.io.choosing import Label, RowFilter, combined, refuse_mixed_rows
from ordc.io.headers import names_unit
from ordc.io.question import asking_about
from ordc.io.reader import MAX_LABELS, Cells, TableSource, label_key, listed, read_table
from ordc.notes import Note, warnings_in
from ordc.text import format_count, megawatts
from ordc.theory.net_load import NetLoadError
from ordc.units import MAX_MW, MW, Floats

MAX_ROWS = 200_000
_LOOKS_LIKE_GW = 10
"""Errors with no unit that never reach this many MW were probably given in GW."""
_POOLED = "All of them together"


@dataclass(frozen=True)
class ErrorFile:
    """The errors in a table, and how it was read."""

    error: NetLoadError
    notes: list[str]
    warnings: list[str]
    headers: tuple[str, ...]
    found: dict[str, str]
    row_choices: dict[str, str]


def read_errors(source: TableSource, name: str = "", keys: ErrorKeys | None = None) -> ErrorFile:
    """The errors in a table, with their weights if it has any."""
    keys = keys or ErrorKeys()
    columns = error_columns(source, name, keys, MAX_ROWS)
    others = [title for title in columns.headers if title not in columns.taken.values()][:MAX_LABELS]
    with asking_about(columns.headers, columns.taken):
        only = RowFilter(keys.error_rows, "error_rows")
        cells = read_table(
            source,
            columns.wanted,
            max_rows=MAX_ROWS,
            name=name,
            by_position=() if columns.headers else ("error",),
            labels=[*others, *only.headers],
        )
        (cells,) = only.kept([cells])
        cells, totals = without_totals(
            cells, (label_key(title) for title in others if title not in only.headers), statistics=True
        )
        cells, left_out = without_unreadable(cells, unreadable(cells, columns.taken))
        errors, weights = columns.errors(cells.columns), cells.columns.get("weight")
        if not only.keeps_all:
            _ask_which_series(cells, others, errors, only)
        _check_ranges(cells, errors)
    error = NetLoadError.empirical(errors, weights)
    weighted = "each equally likely" if weights is None else f"weighted by {quoted(cells.taken['weight'])}"
    count = f"There {'is' if len(cells) == 1 else 'are'} {format_count(len(cells), 'error')}, {weighted}."
    notes = [
        *cells.format_notes,
        *only.notes,
        *totals,
        *left_out,
        columns.note,
        *columns.doubts(cells.columns),
        count,
    ]
    if unused := [title for title in others if label_key(title) not in map(label_key, only.headers)]:
        notes.append(f"Columns not used: {listed(unused, 12)}.")
    if _has_times(cells, others):
        notes.append("The times are not used here. Forecasts gives a curve for each season and hour.")
    if 0 < (largest := abs(errors).max()) < _LOOKS_LIKE_GW and not names_unit(
        " ".join(columns.taken.values()), MW
    ):
        doubt = f"No error passes {megawatts(largest)}. If the numbers are GW, say so in the header."
        notes.append(Note(doubt, "warning", "unit"))
    if len(errors) > 2 and np.isclose(errors[-1], errors[:-1].sum()) and errors[-1] and weights is None:
        doubt = f"{cells.where(len(cells) - 1)} is the sum of the rows above. If it is a total, delete it."
        notes.append(Note(doubt, "warning", "totals"))
    warnings = [*warnings_in(notes), *cells.warnings]
    notes = [note for note in notes if note not in warnings]
    return ErrorFile(error, notes, warnings, columns.headers, columns.taken, only.choices)


def _has_times(cells: Cells, headers: list[str]) -> bool:
    return any(labels.holds_times(title, cells.texts(label_key(title))[0]) for title in headers)


def _ask_which_series(cells: Cells, headers: list[str], errors: Floats, only: RowFilter) -> None:
    """Raise a `Question` if the rows are those of several zones or runs."""
    every = [Label.of(title, cells.columns[label_key(title)]) for title in headers]
    named = (label for label in every if labels.names_places(label.header) or labels.names_runs(label.header))
    series = [label for label in named if len(label.values) > 1]
    if series:
        raise only.ask(f"{cells.sheets[0]} has errors for each", series, _POOLED)
    if times := [label for label in every if labels.holds_times(label.header, label.values[0])]:
        rest = [title for title in headers if all(title != label.header for label in times)]
        time, usable = combined(*(label.codes for label in times)), np.ones(len(cells), bool)
        refuse_mixed_rows(
            cells.sheets[0], time, usable, [errors], rest, lambda _: [cells], only, all_rows=_POOLED
        )


def _check_ranges(cells: Cells, errors: Floats) -> None:
    if (beyond := abs(errors) > MAX_MW).any():
        raise InputError(
            f"{cells.where(int(beyond.argmax()))}: an error must be within {megawatts(MAX_MW)} of zero."
        )
    if "weight" not in cells:
        return
    weights, header = cells.columns["weight"], cells.taken["weight"]
    if (weights < 0).any():
        raise InputError(f"{cells.where(int(weights.argmin()))}: {header} must not be negative.")
    if not weights.any():
        raise InputError(f"{cells.sheets[0]}: {header} is 0 in every row.")


def to_text(error: NetLoadError) -> str:
    """`weight@MW` for each point of the condensed distribution."""
    condensed = error.condensed()
    pairs = zip(condensed.weights, condensed.points_mw, strict=True)
    return ",".join(f"{weight:.7g}@{round(mw, 3):.11g}" for weight, mw in pairs).replace("e+", "e")


@lru_cache(maxsize=8)
def from_text(text: str) -> NetLoadError:
    """The inverse of `to_text`."""
    try:
        weights, errors = zip(*(map(float, pair.split("@")) for pair in text.split(",")), strict=True)
        return NetLoadError.empirical(errors, weights).condensed()
    except ValueError:
        raise InputError(
            "Your own errors (theory_errors) must be weight@MW pairs, such as 3@-200,5@0,2@400.",
            ("theory_errors",),
        ) from None
