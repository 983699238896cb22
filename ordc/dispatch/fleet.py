"""Fleets: building the scenario's, reading and writing a user's, and matching product names to a market."""

import csv
import io
import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ordc import arguments as check
from ordc.dispatch.case import Unit
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.errors import InputError, quoted
from ordc.io.headers import plain
from ordc.io.reader import TableSource
from ordc.io.sources import TABLE_SUFFIXES
from ordc.markets.building_blocks import (
    FLEXIRAMP,
    FLEXIRAMP_DOWN,
    MINUTES,
    OPERATING,
    REGULATION,
    REGULATION_DOWN,
    SPINNING,
    TEN_MINUTE,
    THIRTY_MINUTE,
)
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import exact

MAX_TEST_UNITS = 1000

_COLUMNS = (
    *("name", "capacity_mw", "energy_offer", "zone", "min_mw", "ramp_mw_per_min", "initial_mw", "products"),
    *("reserve_offer", "online", "start_minutes", "outage_rate"),
)
_SPELLINGS = {
    REGULATION: ("reg", "reg up", "regulation up"),
    REGULATION_DOWN: ("reg down",),
    SPINNING: ("spin", "synchronized"),
    TEN_MINUTE: ("10-minute", "10-min", "non-spin", "non-spinning", "primary", OPERATING),
    THIRTY_MINUTE: ("30-minute", "30-min", "secondary"),
    FLEXIRAMP: ("flexible ramp", "flexiramp up"),
    FLEXIRAMP_DOWN: ("flexible ramp down",),
}
_DOWNWARD = (REGULATION_DOWN, FLEXIRAMP_DOWN)
_STANDARD_NAMES = {plain(name): name for name in MINUTES} | {
    plain(spelling): name for name, spellings in _SPELLINGS.items() for spelling in spellings
}


def scenario_fleet(system: Scenario) -> list[Unit]:
    """Equal units of `unit_mw`, and a smaller one for any remainder. Past 1,000 they are made larger."""
    size = max(system.unit_mw, system.capacity_mw / MAX_TEST_UNITS)
    count = max(1, math.ceil(system.capacity_mw / size - 1e-9))
    sizes = [size] * (count - 1) + [system.capacity_mw - size * (count - 1)]
    return [Unit(f"Unit {number}", mw, system.energy_cost) for number, mw in enumerate(sizes, start=1)]


def read_fleet(source: TableSource, name: str = "", **reading: str) -> tuple[Unit, ...]:
    """Read units from a CSV or Excel table with a row for each.

    Parameters
    ----------
    source : pathlib.Path, bytes or str
        A file, a file's content, or pasted cells. A `str` is never taken for a path. The table needs each
        unit's capacity, and its offer or its costs. docs/fleets.md lists the columns and the known layouts.
    name : str, default ""
        What messages call the source. Empty uses the file's name.
    **reading : str
        Keys that say how to read it, such as `fleet_column_capacity="Size"`, `fleet_rows="State=TX"`,
        `fleet_offers`, `fleet_fuel_prices` and `fleet_availability`.

    Returns
    -------
    tuple of Unit
        In the order of the rows, for `Case` or for `market_case(fleet=...)`.

    Raises
    ------
    InputError
        If the table cannot be read or a value is out of range. The message names the row.

    Warns
    -----
    UserWarning
        For whatever may make prices wrong, such as wind with no availability.

    Examples
    --------
    >>> units = read_fleet("name,capacity,energy offer\\nDam,1200,30\\nTurbine,200,80")
    >>> [(unit.name, unit.capacity_mw) for unit in units]
    [('Dam', 1200.0), ('Turbine', 200.0)]
    """
    if isinstance(source, bytearray | memoryview):
        source = bytes(source)
    if not isinstance(source, Path | bytes | str):
        raise InputError(f"source must be a Path, a file's bytes or pasted text; got {quoted(source)}.")
    if isinstance(source, Path):
        check.file_path("source", source)
    name = check.text("name", name)
    if isinstance(source, str) and "\n" not in source and source.lower().endswith(TABLE_SUFFIXES):
        raise InputError(f"Text is read as pasted cells. For the file, give Path({quoted(source, 200)}).")
    file = read_fleet_file(source, name, FleetKeys(**reading))
    for warning in file.warnings:
        warnings.warn(warning, stacklevel=2)
    return file.units


def fleet_table(units: Sequence[Unit]) -> Table:
    """The units in the columns that `read_fleet` reads."""
    offered = list(dict.fromkeys(product for unit in units for product in unit.reserve_offers))
    blocks = max((len(unit.offer_blocks) for unit in units), default=0)
    rows = []
    for unit in units:
        cells = vars(unit) | {
            "products": "all" if unit.products is None else "|".join(unit.products) or "none",
            "online": "yes" if unit.online else "no",
        }
        curve: list[float | None] = [number for block in unit.offer_blocks for number in block]
        curve += [None] * (2 * blocks - len(curve))
        rows.append([*(cells[key] for key in _COLUMNS), *map(unit.reserve_offers.get, offered), *curve])
    headers = [*_COLUMNS, *(f"{product} offer" for product in offered)]
    headers += [f"{word}{number}" for number in range(1, blocks + 1) for word in ("MW", "Price")]
    return Table("Fleet", [Column(header, header) for header in headers], rows)


def fleet_text(units: Sequence[Unit]) -> str:
    """CSV that `read_fleet` reads back exactly, for the `fleet` key. Downloads use `fleet_table`."""
    table, text = fleet_table(units), io.StringIO()
    rows = ([exact(cell) if isinstance(cell, float) else cell for cell in row] for row in table.rows)
    csv.writer(text, lineterminator="\n").writerows([[column.key for column in table.columns], *rows])
    return text.getvalue()


def match_products(
    units: Sequence[Unit], products: Sequence[str], also_known: Iterable[str]
) -> tuple[list[Unit], list[str]]:
    """Rename the units' products to the market's names, so that one fleet serves every market.

    `products` are those that the market buys, and `also_known` other names that are no misspelling.
    Returns the units, and the standard products that they name but the market does not buy. If the market
    buys no standard upward product (it has one adder), any of them qualifies a unit for what it does buy.
    """
    standard = {plain(name): name for name in also_known} | _STANDARD_NAMES
    bought = {standard.get(plain(name), name): name for name in products}
    spelled = {spelling: bought[name] for spelling, name in standard.items() if name in bought}
    spelled |= {plain(name): name for name in products}
    upward = [name for name in products if name not in _DOWNWARD]
    substitutes = [] if any(plain(name) in _STANDARD_NAMES for name in upward) else upward
    absent: dict[str, None] = {}

    def market_names(name: str, otherwise: Sequence[str] = ()) -> Sequence[str]:
        key = plain(name)
        if name in products or key in spelled or key not in standard:
            return [name if name in products else spelled.get(key, name)]  # the case refuses an unknown one
        if not otherwise or standard[key] in _DOWNWARD:
            absent[standard[key]] = None
            return []
        return otherwise

    def rename_products(unit: Unit) -> Unit:
        if unit.products is None and not unit.reserve_offers:
            return unit
        names = unit.products and tuple(
            dict.fromkeys(p for n in unit.products for p in market_names(n, substitutes))
        )
        offers = {
            product: price for name, price in unit.reserve_offers.items() for product in market_names(name)
        }
        return replace(unit, products=names, reserve_offers=offers)

    return [rename_products(unit) for unit in units], list(absent)
