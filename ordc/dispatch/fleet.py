"""Fleets: building the scenario's, reading a user's table, and matching product names to a market."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ordc import arguments as check
from ordc.dispatch.case import MAX_ENTRIES, Unit
from ordc.dispatch.operators import MINUTES, REGULATION_DOWN
from ordc.errors import InputError, quoted
from ordc.io.headers import plain
from ordc.io.reader import Cells, TableSource, Wanted, listed, read_table
from ordc.io.sources import TABLE_SUFFIXES
from ordc.markets.building_blocks import FLEXIRAMP, OPERATING, REGULATION, SPINNING, TEN_MINUTE, THIRTY_MINUTE
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import exact
from ordc.units import MW, PRICE

MAX_TEST_UNITS = 1000

_COLUMNS = {
    "name": Wanted(("name", "unit", "unit name", "generator", "resource", "id"), text=True, required=False),
    "capacity_mw": Wanted(("capacity", "pmax", "max", "maximum", "eco max", "HSL", "MW"), MW),
    "energy_offer": Wanted(
        ("energy offer", "offer", "energy cost", "marginal cost", "energy bid", "cost", "bid", "price"), PRICE
    ),
    "zone": Wanted(("zone", "region", "area"), text=True, required=False),
    "min_mw": Wanted(("min", "minimum", "pmin", "eco min", "LSL"), MW, required=False),
    "ramp_mw_per_min": Wanted(("ramp MW per min", "ramp", "ramp rate", "ramp limit"), MW, required=False),
    "initial_mw": Wanted(("initial", "initial output"), MW, required=False),
    "products": Wanted(
        ("products", "qualifies", "qualifies for"), text=True, required=False, max_length=2000
    ),
    "reserve_offer": Wanted(("reserve offer", "reserve bid", "reserve cost"), PRICE, required=False),
}
_PRODUCT_OFFER = re.compile(r"(.+?)[\s_-]+(?:offer|bid)(?![a-z]).*", re.IGNORECASE)
_TOTAL = re.compile(r"(sub|grand|fleet|system)?totals?(capacity|mw|fleet)?|sum")
_SPELLINGS = {
    REGULATION: ("reg", "reg up", "regulation up"),
    REGULATION_DOWN: ("reg down",),
    SPINNING: ("spin", "synchronized"),
    TEN_MINUTE: ("10-minute", "10-min", "non-spin", "non-spinning", "primary", OPERATING),
    THIRTY_MINUTE: ("30-minute", "30-min", "secondary"),
    FLEXIRAMP: ("flexible ramp", "flexiramp up"),
}
_STANDARD_NAMES = {plain(name): name for name in MINUTES} | {
    plain(spelling): name for name, spellings in _SPELLINGS.items() for spelling in spellings
}


@dataclass(frozen=True)
class FleetFile:
    units: tuple[Unit, ...]
    notes: tuple[str, ...]
    """How the file was read."""


def scenario_fleet(system: Scenario) -> list[Unit]:
    """Equal units of `unit_mw`, and a smaller one for any remainder. Past 1,000 they are made larger."""
    size = max(system.unit_mw, system.capacity_mw / MAX_TEST_UNITS)
    count = max(1, math.ceil(system.capacity_mw / size - 1e-9))
    sizes = [size] * (count - 1) + [system.capacity_mw - size * (count - 1)]
    return [Unit(f"Unit {number}", mw, system.energy_cost) for number, mw in enumerate(sizes, start=1)]


def read_fleet(source: TableSource, name: str = "") -> tuple[Unit, ...]:
    """Read units from a CSV or Excel table with a row for each.

    Parameters
    ----------
    source : pathlib.Path, bytes or str
        A file, a file's content, or pasted cells. A `str` is never taken for a path. The table needs the
        columns capacity (MW) and energy offer ($/MWh); docs/dispatch.md lists the optional ones.
    name : str, default ""
        What messages call the source. Empty uses the file's name.

    Returns
    -------
    tuple of Unit
        In the order of the rows, for `Case` or for `market_case(fleet=...)`.

    Raises
    ------
    InputError
        If the table cannot be read or a value is out of range. The message names the row.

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
    return read_fleet_file(source, name).units


def read_fleet_file(source: TableSource, name: str = "") -> FleetFile:
    """Like `read_fleet`, with notes on how the table was read."""
    cells = read_table(source, _COLUMNS, max_rows=MAX_ENTRIES["units"], name=name)
    others = (header for header in cells.headers if header not in cells.taken.values())
    offers = {header: match[1] for header in others if (match := _PRODUCT_OFFER.fullmatch(header))}
    if offers:  # which products have a column of their own is known only once the header is read
        wanted = _COLUMNS | {header: Wanted((header,), PRICE) for header in offers}
        cells = read_table(source, wanted, max_rows=MAX_ENTRIES["units"], name=name)
    unused = [header for header in cells.headers if header and header not in cells.taken.values()]
    notes = [*cells.notes, *([f"Columns not used: {listed(unused, 12)}."] if unused else [])]
    return FleetFile(tuple(_read_units(cells, offers)), tuple(notes))


def _read_units(cells: Cells, offer_columns: dict[str, str]) -> Iterable[Unit]:
    def optional(key: str) -> list[float | None]:
        return [None if math.isnan(value) else value for value in cells.numbers(key, math.nan).tolist()]

    names, zones, products = map(cells.texts, ("name", "zone", "products"))
    _refuse_totals(cells, names)
    capacity, offer = cells.numbers("capacity_mw").tolist(), cells.numbers("energy_offer").tolist()
    minimum, ramp, initial, reserve_offer = map(
        optional, ("min_mw", "ramp_mw_per_min", "initial_mw", "reserve_offer")
    )
    offers = {product: optional(header) for header, product in offer_columns.items()}
    seen = set()
    for i in range(len(cells)):
        try:
            unit = Unit(
                name=" ".join(names[i].split()) or f"Unit {i + 1}",
                capacity_mw=capacity[i],
                energy_offer=offer[i],
                zone=zones[i],
                min_mw=minimum[i] or 0.0,
                ramp_mw_per_min=ramp[i],
                initial_mw=initial[i],
                products=_product_names(products[i]),
                reserve_offer=reserve_offer[i] or 0.0,
                reserve_offers={
                    name: price for name, prices in offers.items() if (price := prices[i]) is not None
                },
            )
            if unit.name in seen:
                raise InputError(f"an earlier unit is also named {quoted(unit.name)}; rename one.")
        except InputError as error:
            raise InputError(f"{cells.where(i)}: {error}") from None
        seen.add(unit.name)
        yield unit


def _refuse_totals(cells: Cells, names: list[str]) -> None:
    """Refuse a spreadsheet's row of totals, which would otherwise count as one more unit."""
    capacity = cells.columns["capacity_mw"]
    for i, name in enumerate(names):
        if _TOTAL.fullmatch(plain(name)):
            raise InputError(f"{cells.where(i)}: {quoted(name)} would count as a unit. Remove the row.")
    looks_like_total = "total" in names[-1].lower() or (not names[-1] and all(names[:-1]))
    if len(names) > 2 and looks_like_total and math.isclose(capacity[-1], capacity[:-1].sum(), rel_tol=1e-3):
        raise InputError(
            f"{cells.where(len(names) - 1)}: its capacity is the sum of the rows above, and would count as a "
            "unit. Remove the row, or give it a unit's name."
        )


def _product_names(cell: str) -> tuple[str, ...] | None:
    """The product names in a cell: `()` for "none", and None for "all" or an empty cell."""
    if plain(cell) == "none" or cell in ("-", "–"):
        return ()
    names = tuple(filter(None, (" ".join(name.split()) for name in re.split(r"[;,|\n]", cell))))
    return None if plain(cell) == "all" or not names else names


def fleet_table(units: Sequence[Unit]) -> Table:
    """The units in the columns that `read_fleet` reads."""
    offered = list(dict.fromkeys(product for unit in units for product in unit.reserve_offers))
    rows = []
    for unit in units:
        cells = vars(unit) | {
            "products": "all" if unit.products is None else "|".join(unit.products) or "none"
        }
        rows.append([*(cells[key] for key in _COLUMNS), *map(unit.reserve_offers.get, offered)])
    headers = [*_COLUMNS, *(f"{product} offer" for product in offered)]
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
    buys no standard upward product (ERCOT has one adder), any of them qualifies a unit for what it does buy.
    """
    standard = {plain(name): name for name in also_known} | _STANDARD_NAMES
    bought = {standard.get(plain(name), name): name for name in products}
    spelled = {spelling: bought[name] for spelling, name in standard.items() if name in bought}
    spelled |= {plain(name): name for name in products}
    upward = [name for name in products if name != REGULATION_DOWN]
    substitutes = [] if any(plain(name) in _STANDARD_NAMES for name in upward) else upward
    absent: dict[str, None] = {}

    def market_names(name: str, otherwise: Sequence[str] = ()) -> Sequence[str]:
        key = plain(name)
        if name in products or key in spelled or key not in standard:
            return [name if name in products else spelled.get(key, name)]  # the case refuses an unknown one
        if not otherwise or standard[key] == REGULATION_DOWN:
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
