"""Tells a user who opened a file in the wrong place what kind of file it is, and where that kind goes."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ordc.errors import InputError
from ordc.io.headers import Wanted, find_header
from ordc.io.reader import TableSource, name_of, read_header

_MAX_ROWS = 5_000_000
_TOML_BYTES = 100_000


class _Kind(NamedTuple):
    what: str
    page: str
    page_name: str
    command: str


_KINDS = {
    "history": _Kind("a history of reserves", "backcast", "Back cast", "ordc backcast FILE"),
    "fleet": _Kind("a fleet", "dispatch", "Dispatch", "ordc clear --fleet FILE"),
    "case": _Kind("a dispatch case", "dispatch", "Dispatch", "ordc clear FILE"),
    "curve": _Kind("a curve or a design", "design", "Design", "ordc curves --design FILE"),
    "errors": _Kind("a table of forecast errors", "theory", "Theory", ""),
    "forecasts": _Kind("a history of forecasts", "errors", "Forecasts", "ordc errors FILE"),
    "load": _Kind("a history of load", "outcomes", "Outcomes", "ordc outcomes --load FILE"),
}


class WrongPage(InputError):
    """A file of a kind that another page takes. `page` is that page's path, and `page_name` its name."""

    page = page_name = ""


@contextmanager
def opened_as(kind: str, source: TableSource, name: str = "") -> Iterator[None]:
    """If the file is refused inside and is plainly of another kind, raise `WrongPage` in its place."""
    try:
        yield
    except InputError:
        kinds = _kinds_of(source, name)
        if not kinds or kind in kinds:
            raise
        other = _KINDS[kinds[0]]
        command = f", or with `{other.command}`" if other.command else ""
        error = WrongPage(
            f"{name or name_of(source)} looks like {other.what}, not {_KINDS[kind].what}. "
            f"Open it on the {other.page_name} page{command}."
        )
        error.page, error.page_name = other.page, other.page_name
        raise error from None


def _kinds_of(source: TableSource, name: str) -> list[str]:
    """The kinds that a file could be, the likeliest first."""
    if isinstance(source, Path) and not os.path.isfile(source):
        return []  # a pipe can be read only once
    with suppress(InputError, OSError):
        start = _start_of(source).replace(b"\0", b"")
        if re.search(rb"(?m)^\s*\[\[(unit|zone|product)\]\]", start):
            return ["case"]
        if re.search(rb"(?m)^\s*\[\[requirement\]\]", start):
            return ["curve"]
        header = read_header(source, {"any": Wanted(())}, max_rows=_MAX_ROWS, name=name)[1]
        return _kinds_with(header.cells)
    return []


def _start_of(source: TableSource) -> bytes:
    if isinstance(source, Path):
        with source.open("rb") as file:
            return file.read(_TOML_BYTES)
    return (source.encode(errors="replace") if isinstance(source, str) else source)[:_TOML_BYTES]


def _kinds_with(headers: Sequence[str]) -> list[str]:
    # Only a refusal needs the other readers, so no command waits for them.
    from ordc.backcast.reading import columns, feeds, forecasts
    from ordc.designs import curve_columns, season_tables
    from ordc.dispatch.fleets.columns import WANTED as FLEET

    def found(wanted: Mapping[str, Wanted]) -> set[str]:
        return set(find_header([(1, headers)], wanted, {}, ()).columns)

    history, fleet, curve = found(columns.WANTED), found(FLEET), found(curve_columns.WANTED)
    errors = forecasts.candidate_columns(headers)
    has_errors = errors["error"] or (errors["forecast"] and errors["actual"])
    fits = {
        "history": {"time", "online"} <= history or feeds.recognise(headers),
        "fleet": "capacity" in fleet and fleet & {"name", "plant", "technology", "fuel", "heat_rate"},
        "curve": {"reserve", "price"} <= curve or season_tables.is_season_table(headers),
        "forecasts": "time" in history and has_errors,
        "errors": has_errors,
        "load": "time" in history and forecasts.loads_among(headers),
    }
    return [kind for kind, fit in fits.items() if fit]
