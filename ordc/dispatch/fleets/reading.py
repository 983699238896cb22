"""From a user's table to units, with an account of how it was read."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ordc.dispatch.case import MAX_ENTRIES, Unit
from ordc.dispatch.fleets import limits, rows
from ordc.dispatch.fleets.columns import PICKED, PRODUCT_PREFIX, WANTED
from ordc.dispatch.fleets.keys import COLUMN_PREFIX, FleetKeys
from ordc.dispatch.fleets.offers import read_offers
from ordc.dispatch.fleets.table import FleetQuestion, FleetTable, found_columns, open_table
from ordc.dispatch.fleets.unused import account_for_unused
from ordc.errors import InputError, quoted
from ordc.io.chosen_columns import NO_COLUMN
from ordc.io.dates import Flags
from ordc.io.headers import find_header, plain
from ordc.io.reader import TableSource, label_key, listed
from ordc.units import Floats

_BESIDE_OFFERS = (
    "heat_rate",
    "efficiency",
    "fuel_price",
    "variable_cost",
    "outage_rate",
    "technology",
    "fuel",
)
"""Columns that a table with offers can be cleared without."""
_AREA_HEADERS = ("Balancing Authority Code", "Balancing Authority", "Plant State", "State", "Region", "Zone")


@dataclass(frozen=True)
class FleetFile:
    units: tuple[Unit, ...]
    notes: tuple[str, ...] = ()
    """How the file was read."""
    warnings: tuple[str, ...] = ()
    """What may make the prices wrong."""
    headers: tuple[str, ...] = ()
    found: Mapping[str, str] = field(default_factory=dict)
    """The header that was taken for each column that a key can choose."""


def read_fleet_file(source: TableSource, name: str = "", keys: FleetKeys | None = None) -> FleetFile:
    """Like `read_fleet`, with notes. Once the header is found, any refusal is a `FleetQuestion`."""
    keys = keys or FleetKeys()
    try:
        return _read(source, name, keys)
    except FleetQuestion as question:
        if not (key := _dispensable(question, keys)):
            raise
        try:
            file = read_fleet_file(source, name, keys.replace(**{COLUMN_PREFIX + key: NO_COLUMN}))
        except FleetQuestion:
            raise question from None
        warning = f"{quoted(question.found[key], 60)} is not used, since it cannot be read. {question}"
        return replace(file, warnings=(*file.warnings, warning))


def _dispensable(question: FleetQuestion, keys: FleetKeys) -> str:
    """The column at fault, if the table gives offers outright and the user did not ask for that column."""
    if "offer" not in question.found:
        return ""
    listed_names = find_header([(1, question.headers)], WANTED, {}, ()).taken
    for key, header in question.found.items():
        is_guess = key not in listed_names and key not in ("capacity", "offer")
        is_free = key in PICKED and not getattr(keys, COLUMN_PREFIX + key)
        is_named = re.search(rf'[:"] ?{re.escape(header)}[" ]', str(question))
        if is_free and is_named and (key in _BESIDE_OFFERS or is_guess):
            return key
    return ""


def _read(source: TableSource, name: str, keys: FleetKeys) -> FleetFile:
    table = open_table(source, name, keys)
    headers, found = table.cells.headers, found_columns(table)
    try:
        rows.leave_out_remarks(table)
        rows.leave_out_totals(table)
        _leave_out_empty(table)
        online = rows.leave_out_by_status(table)
        _check_count(table)
        units = tuple(_units(table, online))
    except InputError as error:
        raise FleetQuestion(error, headers, found) from None
    account_for_unused(table)
    return FleetFile(units, tuple(table.notes), tuple(table.warnings), headers, found)


def _leave_out_empty(table: FleetTable) -> None:
    """Leave out synchronous condensers and unbuilt candidates, unless the table gives offers outright."""
    empty = table.cells.columns["capacity"] == 0
    if "offer" not in table and "optimized" not in table and empty.any():
        table.notes.append(f"Left out, since {table.title('capacity')} is 0: {table.named(empty)}.")
        table.leave_out(empty)


def _check_count(table: FleetTable) -> None:
    if len(table) <= MAX_ENTRIES["units"]:
        return
    example, values = "Zone=North", ""
    if area := next((header for header in _AREA_HEADERS if label_key(header) in table), ""):
        names = sorted({cell.decode() for cell in table.cells.columns[label_key(area)].tolist()} - {""})
        if names:
            example, values = f"{area}={names[0]}", f" Its values are {listed(names, 80)}."
    raise InputError(
        f"{table.cells.sheets[0]} has {len(table):,} units, past the limit of {MAX_ENTRIES['units']:,}. "
        f'Choose some of its rows, as in "fleet_rows={example}".{values}',
        ("fleet_rows",),
    )


def _optional(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _units(table: FleetTable, online: Flags) -> Iterator[Unit]:
    rated = limits.rated_capacity(table)
    offers = read_offers(table, rated)
    available = limits.available_capacity(table, rated)
    minimum, initial = limits.minimum(table, rated, available), table.numbers("initial")
    initial = np.where((initial > available) & (initial <= rated), available, initial)
    initial[~online & (initial < minimum)] = math.nan  # an offline unit stands at 0, below its minimum
    table.used.add(table.header("products"))
    fields = {
        "name": rows.unit_names(table),
        "capacity_mw": available.tolist(),
        "energy_offer": offers.price.tolist(),
        "zone": table.texts("zone"),
        "min_mw": minimum.tolist(),
        "ramp_mw_per_min": _optional(limits.ramp(table, rated)),
        "initial_mw": _optional(initial),
        "products": [_product_names(cell) for cell in table.cells.texts("products")],
        "reserve_offer": np.nan_to_num(table.numbers("reserve_offer")).tolist(),
        "online": online.tolist(),
        "start_minutes": _optional(limits.start_minutes(table, online, available)),
        "offer_blocks": offers.blocks,
        "outage_rate": _optional(table.shares("outage_rate")),
    }
    product_offers = {
        key.removeprefix(PRODUCT_PREFIX): _optional(table.numbers(key))
        for key in table.cells.taken
        if key.startswith(PRODUCT_PREFIX)
    }
    seen = set()
    for i, values in enumerate(zip(*fields.values(), strict=True)):
        prices = {name: price for name, column in product_offers.items() if (price := column[i]) is not None}
        try:
            unit = Unit(**dict(zip(fields, values, strict=True)), reserve_offers=prices)
            if unit.name in seen:
                raise InputError(f"an earlier unit is also named {quoted(unit.name)}; rename one.")
        except InputError as error:
            raise InputError(f"{table.cells.where(i)}: {error}") from None
        seen.add(unit.name)
        yield unit


def _product_names(cell: str) -> tuple[str, ...] | None:
    """The product names in a cell: `()` for "none", and None for "all" or an empty cell."""
    if plain(cell) == "none" or cell in ("-", "–"):
        return ()
    names = tuple(filter(None, (" ".join(name.split()) for name in re.split(r"[;,|\n]", cell))))
    return None if plain(cell) == "all" or not names else names
