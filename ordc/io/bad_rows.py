"""Rows that every reader leaves out and names: totals, and the odd row that cannot be read."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from ordc.errors import InputError
from ordc.io.cells import Cells
from ordc.io.dates import Flags
from ordc.io.headers import listed, words_of
from ordc.notes import Note
from ordc.text import format_count
from ordc.units import Floats

_TOTAL = r"(?:sub ?|grand ?)?totals?|sum|summe|gesamt|zwischensumme|totale|totaal|sous total|tot"
_FILLER = r"(?:grand|fleet|system|overall|all|of|the|for|units?|plants?|generators?|installed|capacity|mw|gw)"
_SAYS_TOTAL = re.compile(
    rf"(?:{_FILLER} ?)*(?:{_TOTAL})(?: ?{_FILLER})*(?: \d+)?|all (?:units|plants|generators|resources)"
    r"|(?:(?:fleet|capacity|weighted) )*(?:average|avg|mean)"
    r"|totals? (?:natural gas|gas|coal|oil|nuclear|hydro|wind|solar|storage|thermal|fossil|renewables?|other)"
    r"|.*\b(?:sub ?totals?|grand total)\b.*|.*\btotals?(?: mw)?|(?:sum|totals?) (?:of|for)\b.*"
)
_STATISTIC = re.compile(r"median|sd|std|st(d|andard)? ?dev\w*|max(imum)?|min(imum)?|count|rmse|mae")
_HAS_WORDS = re.compile(rb"[A-Za-z]{2}")
_PLACEHOLDERS = (9999, 99_999, 999_999, 9_999_999)
_MOST_UNREADABLE = 0.2
"""The share of rows that may be left out. With more, the column or its format is probably the wrong one."""


def says_total(text: str) -> bool:
    """Whether a cell calls its row a total or an average outright, as "Gas subtotal" does."""
    return bool(_SAYS_TOTAL.fullmatch(words_of(text)))


def are_placeholders(values: Floats) -> Flags:
    """Which numbers are the rows of nines that databases write for a missing value."""
    return np.isin(abs(values), _PLACEHOLDERS)


def without_totals(cells: Cells, keys: Iterable[str], statistics: bool = False) -> tuple[Cells, list[Note]]:
    """The table less the rows that one of these text columns calls totals, and a note that names them.

    With `statistics`, rows such as "Max" and "Count" go too.
    """
    named: dict[int, str] = {}
    for key in keys:
        for cell in filter(_HAS_WORDS.search, set(cells.columns[key].tolist())):
            if says_total(cell.decode()) or (statistics and _STATISTIC.fullmatch(words_of(cell.decode()))):
                named |= dict.fromkeys(np.flatnonzero(cells.columns[key] == cell).tolist(), cell.decode())
    if not named or len(named) == len(cells):
        return cells, []
    rows = (f"{named[at]} (row {cells.rows[at]})" for at in sorted(named))
    return cells.only(~_flags(cells, named)), [
        Note(f"Left out as totals: {listed(rows, 8)}.", topic="totals")
    ]


def unreadable(cells: Cells, keys: Iterable[str]) -> dict[int, str]:
    """Why each row lacks a number in one of these columns, by position."""
    faults: dict[int, str] = {}
    for key in keys:
        empty = np.flatnonzero(np.isnan(cells.columns[key])).tolist()
        faults = dict.fromkeys(empty, f"{cells.taken[key]} has no value") | cells.faults[key] | faults
    return faults


def are_few(bad_rows: int, all_rows: int) -> bool:
    """Whether so many unreadable rows may be left out: one, or up to a fifth, but never all."""
    return bad_rows < all_rows and bad_rows <= max(1, _MOST_UNREADABLE * all_rows)


def without_unreadable(cells: Cells, faults: Mapping[int, str]) -> tuple[Cells, list[Note]]:
    """The table less the rows of `faults`, and a warning that names them. Too many raise `InputError`."""
    if not faults:
        return cells, []
    named = [f"{cells.where(at)}: {faults[at]}" for at in sorted(faults)[:3]]
    if not are_few(len(faults), len(cells)):
        others = f" {len(faults):,} of the {len(cells):,} rows cannot be read." if len(faults) > 1 else ""
        raise InputError(f"{named[0]}.{others}")
    count, more = format_count(len(faults), "unreadable row"), "; …" if len(faults) > 3 else "."
    warning = Note(f"Left out {count}. {'; '.join(named)}{more}", "warning", "unreadable")
    return cells.only(~_flags(cells, faults)), [warning]


def _flags(cells: Cells, positions: Iterable[int]) -> Flags:
    flags = np.zeros(len(cells), bool)
    flags[list(positions)] = True
    return flags
