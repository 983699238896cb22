"""Histories of other quantities than reserves: of load, and of forecast errors."""

from collections.abc import Sequence
from dataclasses import replace

from ordc.backcast.reading.columns import WANTED
from ordc.backcast.reading.forecasts import ErrorKeys, error_columns, loads_among
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.rows import MAX_ROWS, Series, read_series, rereadable
from ordc.io.headers import listed
from ordc.io.question import Question
from ordc.io.reader import TableSource

Sources = Sequence[tuple[str, TableSource]]
"""Each file's name in messages, and the file."""
LOAD = replace(WANTED["load"], names=(*WANTED["load"].names, "MW", "GW"), required=True)


def read_load(sources: Sources, reading: ReadingKeys) -> Series:
    """A history with `values["load"]` in MW. Where several columns could be the load, it asks which."""
    sources = rereadable(sources)
    try:
        return read_series(sources, reading, {"load": LOAD})
    except Question as question:
        if reading.column_load or "load" not in question.missing:
            raise
        loads = loads_among(question.headers)
        if len(loads) == 1:
            return read_series(sources, reading.replace(column_load=loads[0]), {"load": LOAD})
        if not loads:
            raise
        raise Question(
            f"{question.sheet}: the load could be any of {listed(loads)}.",
            ("column_load",),
            f'Name the right one, as in --set "column_load={loads[0]}".',
            headers=question.headers,
            found=question.found,
        ) from None


def read_error_history(sources: Sources, reading: ReadingKeys, keys: ErrorKeys) -> Series:
    """A history with `values["error"]` in MW, from an error or from a forecast and an actual.

    A positive error uses up reserve. The account says which columns and which sign were taken.
    """
    sources = rereadable(sources)
    columns = error_columns(sources[0][1], sources[0][0], keys, MAX_ROWS)
    quantities = {key: column for key, column in columns.wanted.items() if key != "weight"}
    reading = reading.replace(only_rows=reading.only_rows or keys.error_rows)
    series = read_series(sources, reading, quantities)
    account = replace(series.account, warnings=(*series.account.warnings, *columns.doubts(series.values)))
    if columns.note.level == "warning":
        account = replace(account, warnings=(*account.warnings, columns.note))
    else:
        account = replace(account, notes=(*account.notes, columns.note))
    return series._replace(values={**series.values, "error": columns.errors(series.values)}, account=account)
