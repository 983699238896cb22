"""Telling wind, solar and storage, and the values that a user gives by technology or fuel."""

import math
import re

import numpy as np

from ordc.dispatch.fleets.table import FleetTable
from ordc.errors import InputError, quoted
from ordc.io.dates import Flags
from ordc.io.headers import plain
from ordc.io.numbers import NO_VALUE, read_cell
from ordc.io.reader import listed
from ordc.units import Floats

OTHER = "other"
_VAGUE = ("renewable", "renewables", "res", "vre", "variable", "intermittent", "other", "none")
_KINDS = {
    "wind": r"(?:on|off|onshore|offshore)?wind|wnd|wt",
    "solar": r"solar(?:pv)?|pv|rtpv|upv|csp|photovoltaic|^sun$",
    "storage": r"storage|batter(?:y|ies)|bess|flywheels?",
}


def of_kind(table: FleetTable, kind: str) -> Flags:
    """Which units are wind, solar or storage: by technology or fuel, or by name where neither tells."""
    pattern = re.compile(rf"(?<![a-z])(?:{_KINDS[kind]})(?![a-z])")
    found = []
    for *types, name, plant in zip(*map(table.peek, ("technology", "fuel", "name", "plant")), strict=True):
        texts = [text for text in types if text.lower() not in (*NO_VALUE, *_VAGUE)] or [name, plant]
        found.append(any(pattern.search(re.sub("(?<=[a-z])(?=[A-Z])", " ", t).lower()) for t in texts))
    if any(found):
        table.used |= {table.header("technology"), table.header("fuel")}
    rows = np.array(found)
    if "technology" not in table and "fuel" not in table:  # they may be under a header that is not known
        for cells in table.unread().values():
            rows |= np.isin(cells, [cell for cell in set(cells) if pattern.fullmatch(cell.lower())])
    return rows


def type_names(table: FleetTable, rows: Flags, first: str = "technology") -> list[str]:
    """The technologies or fuels of these rows, from the column `first` if the table has it."""
    key = next((key for key in (first, "technology", "fuel") if key in table), "")
    return list(dict.fromkeys(text for text, on in zip(table.peek(key), rows, strict=True) if on and text))


def by_type(table: FleetTable, key: str, unit: str, unset: Flags) -> Floats:
    """Each unit's value from a key such as `NG=3.5; Coal=2`, or NaN.

    The first entry that fits a unit counts. `other` is for the rest of the units that are `unset`.
    """
    values, other = np.full(len(table), math.nan), math.nan
    if not getattr(table.keys, key):
        return values
    columns = [[plain(text) for text in table.texts(column)] for column in ("technology", "fuel")]
    columns.append([plain(text) for text in table.peek("name")])
    for entry in filter(str.strip, re.split(r";|,(?=[^=;,\d][^=;]*=)", getattr(table.keys, key))):
        name, _, text = (part.strip() for part in entry.rpartition("="))
        number = read_cell(text, unit)
        if not plain(name) or number is None:
            raise InputError(f"{key} must be like Coal=2.5; Gas=4, but has {quoted(entry.strip())}.", (key,))
        value = number.point if math.isfinite(number.point) else number.comma
        rows = np.array([[text == plain(name) for text in column] for column in columns]).any(axis=0)
        if plain(name) in _KINDS:
            rows |= of_kind(table, plain(name))
        if plain(name) == OTHER:
            other = value
        elif not rows.any():
            everything = np.ones(len(table), bool)
            known = dict.fromkeys([*type_names(table, everything), *type_names(table, everything, "fuel")])
            there = f"There are {listed(known)}." if known else "The table has no column of either."
            raise InputError(f"{key}: no unit has the technology or fuel {quoted(name)}. {there}", (key,))
        values[rows & np.isnan(values)] = value
    values[unset & np.isnan(values)] = other
    return values
