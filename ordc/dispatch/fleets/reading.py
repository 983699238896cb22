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
from ordc.dispatch.fleets.offers import Offers, read_offers
from ordc.dispatch.fleets.status import leave_out_by_status
from ordc.dispatch.fleets.table import FleetTable, found_columns, open_table
from ordc.dispatch.fleets.unused import account_for_unused
from ordc.errors import InputError, quoted
from ordc.io.choosing import Label
from ordc.io.chosen_columns import NO_COLUMN
from ordc.io.dates import Flags
from ordc.io.headers import find_header, plain
from ordc.io.question import Question, asking_about
from ordc.io.reader import TableSource, label_key, name_of
from ordc.io.sources import loaded_if_pipe
from ordc.notes import Note
from ordc.units import Floats

_COSTS = ("heat_rate", "efficiency", "fuel_price", "variable_cost")
_BESIDE_OFFERS = (*_COSTS, "outage_rate", "technology", "fuel")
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
    row_choices: Mapping[str, str] = field(default_factory=dict)
    """Where `fleet_rows` chose the rows: each value that it could have on those columns, with a caption."""


def read_fleet_file(
    source: TableSource, name: str = "", keys: FleetKeys | None = None, needs_offers: bool = True
) -> FleetFile:
    """Like `read_fleet`, with notes. Once the header is found, any refusal is a `Question`.

    Without `needs_offers`, no cost is read and every unit offers at $0.
    """
    keys, source = keys or FleetKeys(), loaded_if_pipe(source, name or name_of(source))
    try:
        return _read(source, name, keys, needs_offers)
    except Question as question:
        if not _is_dispensable(question, keys, needs_offers):
            raise
        without = keys.replace(**{COLUMN_PREFIX + question.column: NO_COLUMN})
        try:
            file = read_fleet_file(source, name, without, needs_offers)
        except Question as other:
            raise other if other.choices else question from None
        warning = (
            f"{quoted(question.found[question.column], 60)} is not used, since it cannot be read. {question}"
        )
        return replace(file, warnings=(*file.warnings, Note(warning, "warning", "fleet")))


def _is_dispensable(question: Question, keys: FleetKeys, needs_offers: bool) -> bool:
    """Whether the fleet can do without the column at fault, which the user did not ask for."""
    key = question.column
    if key not in PICKED or key == "capacity" or getattr(keys, COLUMN_PREFIX + key):
        return False
    if not needs_offers:
        return key in ("offer", *_COSTS)
    is_guess = key not in find_header([(1, question.headers)], WANTED, {}, ()).taken
    return "offer" in question.found and key != "offer" and (key in _BESIDE_OFFERS or is_guess)


def _read(source: TableSource, name: str, keys: FleetKeys, needs_offers: bool) -> FleetFile:
    table = open_table(source, name, keys)
    headers, found = table.cells.headers, found_columns(table)
    with asking_about(headers, found):
        rows.leave_out_remarks(table)
        rows.leave_out_totals(table)
        rows.ask_which_rows(table)
        _leave_out_empty(table)
        offline = ~leave_out_by_status(table)
        offline_rows = table.cells.rows[offline]
        rows.leave_out_shedding(table)
        rows.leave_out_unreadable(table, _needed_numbers(table, needs_offers))
        _check_count(table)
        units = tuple(_units(table, ~np.isin(table.cells.rows, offline_rows), needs_offers))
    account_for_unused(table, needs_offers)
    warnings = tuple(Note(warning, "warning", "fleet") for warning in table.warnings)
    return FleetFile(units, tuple(table.notes), warnings, headers, found, table.only.choices)


def _needed_numbers(table: FleetTable, needs_offers: bool) -> list[str]:
    """The columns of numbers in which an unreadable cell leaves its unit unknown."""
    costs = ["offer"] if "offer" in table else ["heat_rate", "fuel_price", "variable_cost"]
    blocks = [key for key in table.cells.taken if key.startswith("block ")]
    in_mw = [key for key in ("min", "ramp", "initial") if not table.has_percents(key)]
    return [key for key in (*in_mw, *(costs + blocks if needs_offers else ())) if key in table]


def _leave_out_empty(table: FleetTable) -> None:
    """Leave out synchronous condensers and unbuilt candidates, unless the table gives offers outright."""
    empty = table.cells.columns["capacity"] == 0
    if "offer" not in table and "optimized" not in table and empty.any():
        table.notes.append(f"Left out, since {table.title('capacity')} is 0: {table.named(empty)}.")
        table.leave_out(empty)


def _check_count(table: FleetTable) -> None:
    if len(table) <= MAX_ENTRIES["units"]:
        return
    problem = f"{table.cells.sheets[0]} has {len(table):,} units, past the limit of {MAX_ENTRIES['units']:,}."
    if area := next((header for header in _AREA_HEADERS if label_key(header) in table), ""):
        label = Label.of(area, table.cells.columns[label_key(area)])
        if len(label.values) > 1:
            raise table.only.ask(f"{problem} They are told apart by", [label])
    raise Question(problem, ("fleet_rows",), 'Choose some of its rows, as in --set "fleet_rows=Zone=North".')


def _optional(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _units(table: FleetTable, online: Flags, needs_offers: bool) -> Iterator[Unit]:
    rated = limits.rated_capacity(table)
    offers = read_offers(table, rated) if needs_offers else Offers(np.zeros(len(table)), [()] * len(table))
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
