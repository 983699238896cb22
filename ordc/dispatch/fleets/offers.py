"""Each unit's energy offer: as given, in blocks, or made from heat rate, fuel price and variable cost."""

import math
from dataclasses import dataclass

import numpy as np

from ordc.dispatch.fleets.keys import COLUMN_PREFIX
from ordc.dispatch.fleets.table import FleetTable
from ordc.dispatch.fleets.unit_types import OTHER, by_type, type_names
from ordc.errors import InputError
from ordc.io.dates import Flags
from ordc.io.headers import plain
from ordc.io.numbers import read_cell
from ordc.io.question import Question
from ordc.io.reader import listed
from ordc.text import format_count
from ordc.units import PRICE, Floats

Blocks = tuple[tuple[float, float], ...]

MMBTU_PER_MWH, MMBTU_PER_GJ = 3.412142, 0.947817
_HEAT_RATE_UNITS = {
    "MMBtu/MWh": (r"mm?btu.*mwh", 1.0),
    "Btu/kWh": (r"(?<!m)btu.*kwh", 0.001),
    "GJ/MWh": (r"gj.*mwh|mj.*kwh", MMBTU_PER_GJ),
    "kcal/kWh": (r"kcal.*kwh", 0.004184 * MMBTU_PER_GJ),
    "kJ/kWh": (r"kj.*kwh|mj.*mwh", MMBTU_PER_GJ / 1000),
}
"""The pattern of each in a header, and its worth in MMBtu/MWh."""
_PLAUSIBLE_HEAT_RATES = 0.5, 200.0
"""MMBtu/MWh. The range is under a thousandfold, so it tells MMBtu/MWh from Btu/kWh."""
_THERMS_PER_MMBTU = 10
_DIGITS = 6


@dataclass
class Offers:
    """Each unit's first price, which is NaN until it is known, and its blocks."""

    price: Floats
    blocks: list[Blocks]

    @property
    def unset(self) -> Flags:
        return np.isnan(self.price)

    def set_blocks(self, i: int, blocks: Blocks) -> None:
        self.price[i], self.blocks[i] = blocks[0][1], blocks


def read_offers(table: FleetTable, capacity: Floats) -> Offers:
    """A unit's offer is the first of: `fleet_offers`, its blocks, its one offer, its costs."""
    offers = Offers(np.full(len(table), math.nan), [()] * len(table))
    _fill(table, offers, by_type(table, "fleet_offers", PRICE, ~offers.unset), "as fleet_offers gives")
    _from_blocks(table, offers, capacity)
    if "offer" in table:
        given = table.numbers("offer")
        is_pypsa = table.says("capacity", "^p_nom") and table.says("offer", r"^marginal_cost\b")
        _fill(table, offers, given, f"as given in {table.title('offer')}")
        if plain(table.header("offer")) == "price" and "heat_rate" in table and "fuel_price" not in table:
            table.warnings.append(
                f"{table.title('offer')} was read as the offer in $/MWh. If it is the fuel's, put "
                "($/MMBtu) in its header."
            )
        if is_pypsa:
            _fill(table, offers, np.zeros(len(table)), "$0, PyPSA's default for an empty cell")
    if offers.unset.any():
        _from_costs(table, offers, capacity)
    _fill(
        table, offers, by_type(table, "fleet_offers", PRICE, offers.unset), f'as fleet_offers gives "{OTHER}"'
    )
    if offers.unset.any():
        raise _no_offer(table, offers.unset)
    return offers


def _fill(table: FleetTable, offers: Offers, prices: Floats, how: str) -> None:
    rows = offers.unset & ~np.isnan(prices)
    offers.price[rows] = prices[rows]
    _say_how(table, rows, how)


def _say_how(table: FleetTable, rows: Flags, how: str) -> None:
    if rows.any():
        table.notes.append(f"The offer of {format_count(int(rows.sum()), 'unit')} is {how}.")


def _no_offer(table: FleetTable, rows: Flags) -> InputError:
    types = type_names(table, rows)
    example = "; ".join(f"{name}=30" for name in [*types[:1], OTHER])
    by_key = f'give $/MWh by technology or fuel, as in "fleet_offers={example}"'
    if not rows.all() and "offer" in table:
        return table.refusal(rows, "offer", f"has no value. Fill it in, or {by_key}")
    kinds = f" The types without one are {listed(types)}." if types else ""
    if not rows.all():
        return InputError(
            f"{table.cells.where(int(rows.argmax()))} has no offer. Fill it in, or {by_key}.{kinds}",
            ("fleet_offers",),
        )
    if "heat_rate" in table:
        fuels = type_names(table, rows, "fuel")
        return InputError(
            f"{table.cells.sheets[0]} has no offers: it has heat rates, but no fuel prices. Add a column "
            f'"fuel price" in $/MMBtu, name yours as fleet_column_fuel_price, or {_fuel_advice(fuels)}.',
            ("fleet_fuel_prices",),
        )
    return InputError(
        f'{table.cells.sheets[0]} has no offers. Add a column "energy offer" in $/MWh, or the columns "heat '
        f'rate" and "fuel price"; name a column of yours as fleet_column_offer; or {by_key}.{kinds} '
        f"The columns are {listed(table.cells.headers, 100)}.",
        ("fleet_offers",),
    )


def _fuel_advice(fuels: list[str]) -> str:
    example = "; ".join(f"{name}=3.5" for name in fuels[:3] or [OTHER])
    return f'give $/MMBtu by fuel, as in "fleet_fuel_prices={example}"'


def _from_blocks(table: FleetTable, offers: Offers, capacity: Floats) -> None:
    """Offers from pairs of columns such as MW1 and Price1."""
    numbers = [n for n in table.numbered("block mw") if f"block price {n}" in table]
    if not numbers:
        return
    mw = np.array([table.numbers(f"block mw {n}") for n in numbers]).T
    prices = np.array([table.numbers(f"block price {n}") for n in numbers]).T
    for n, ends, price in zip(numbers, mw.T, prices.T, strict=True):
        if (rows := (ends > 0) & np.isnan(price)).any():
            raise table.refusal(rows, f"block price {n}", "has no value, though its MW have one")
        if (rows := np.isnan(ends) & (np.nan_to_num(price) != 0)).any():
            raise table.refusal(rows, f"block mw {n}", "has no value, though its price has one")
    filled = np.nan_to_num(mw) != 0
    rows, several = offers.unset & filled.any(axis=1), filled.sum(axis=1) > 1
    total, last = np.nansum(mw, axis=1), np.nan_to_num(mw).max(axis=1)
    minimum = np.nan_to_num(table.numbers("min"))
    are_widths = False
    for start in (np.zeros(len(table)), minimum):  # widths start at 0 or at the minimum
        adds_up = np.isclose(start + total, capacity, rtol=1e-3) & ~np.isclose(last, capacity, rtol=1e-3)
        if not are_widths and several.any() and adds_up[several].all():
            mw, are_widths = np.round(start[:, None] + np.nancumsum(mw, axis=1), _DIGITS), True
    if not are_widths and (unsure := rows & several & (total <= capacity * 1.001)).any():
        table.warnings.append(
            f"Each block's MW were read as the output at which it ends, but they may be widths: "
            f"{table.named(unsure)}. Let the last block end at the unit's capacity."
        )
    for i in np.flatnonzero(rows).tolist():
        pairs = zip(mw[i, filled[i]].tolist(), prices[i, filled[i]].tolist(), strict=True)
        offers.set_blocks(i, tuple(dict.fromkeys(pairs)))  # some files repeat the last block to fill the row
    meaning = "widths, since they add up to capacity" if are_widths else "the output at which each ends"
    first = f"{table.title(f'block mw {numbers[0]}')} and {table.title(f'block price {numbers[0]}')}"
    _say_how(table, rows, f"in blocks, from {first} on; the MW were read as {meaning}")


def _from_costs(table: FleetTable, offers: Offers, capacity: Floats) -> None:
    """Offers from the cost of fuel and the variable cost."""
    rows, variable = offers.unset, table.numbers("variable_cost")
    plus = f" + {table.title('variable_cost')}" if "variable_cost" in table else ""
    is_per_mwh = table.says("fuel_price", r"[mk]wh") and not table.says("fuel_price", r"wh[\s_]?(t|fuel)")
    has_rate = "heat_rate" in table or "efficiency" in table
    if (
        is_per_mwh
        and not (has_rate and table.says("fuel_price", "price"))
        and not table.keys.fleet_fuel_prices
    ):
        how = f"{table.title('fuel_price')}, taken to be per MWh of output,{plus}"
        if "efficiency" in table:
            table.warnings.append(
                f"{table.title('fuel_price')} was read as per MWh of output, so the efficiency is "
                "not used. If it is per MWh of fuel, put ($/MWh_th) in its header."
            )
        _fill(table, offers, np.round(table.numbers("fuel_price") + np.nan_to_num(variable), _DIGITS), how)
    elif has_rate:
        fuel_price, fuel_words = _fuel_prices(table)
        heat_rate, scale, rate_words = _heat_rates(table, rows & (fuel_price > 0))
        how = f"{rate_words} × {fuel_words}{plus}"
        _warn_if_fuel_counts_twice(table, variable[rows], (heat_rate * fuel_price)[rows])
        _from_increments(
            table, offers, capacity, scale * fuel_price, np.nan_to_num(variable), fuel_words + plus
        )
        _fill(table, offers, np.round(heat_rate * fuel_price + np.nan_to_num(variable), _DIGITS), how)
        if (lacking := offers.unset & (heat_rate > 0)).any() and (plus or not offers.unset.all()):
            fuels = type_names(table, lacking, "fuel")
            burns = lacking & np.array([text.lower() != "none" for text in table.peek("fuel")])  # as in GenX
            if burns.any():
                table.warnings.append(
                    f"The offers of {format_count(int(burns.sum()), 'unit')} ({table.named(burns)}) "
                    "leave out fuel and are too low: they have a heat rate but no fuel price. Add a column "
                    "of it, or "
                    f"{_fuel_advice([name for name in fuels if name.lower() != 'none'])}."
                    + ("" if "fuel_price" in table else _spare_numbers(table, "fuel_price"))
                )
            variable = np.where(lacking, np.nan_to_num(variable), variable)
        if (lacking := offers.unset & (fuel_price > 0) & ~(heat_rate > 0)).any():
            raise table.refusal(
                lacking, "heat_rate" if "heat_rate" in table else "efficiency", "has no value"
            )
    elif "fuel_price" in table or table.keys.fleet_fuel_prices:
        spare = _spare_numbers(table, "heat_rate")
        table.warnings.append(f"The offers leave out fuel: there is a fuel price but no heat rate.{spare}")
    elif plus and table.says("variable_cost", r"o\W*m|non"):
        spare = _spare_numbers(table, "heat_rate", "fuel_price")
        only = "the only cost that was recognised" if spare else "the only cost"
        table.warnings.append(f"The offers leave out fuel: {table.title('variable_cost')} is {only}.{spare}")
    _fill(table, offers, variable, f"{table.title('variable_cost')} alone" if plus else "$0")
    free = offers.unset
    if free.any() and not free.all() and has_rate and "offer" not in table and not table.keys.fleet_offers:
        table.warnings.append(f"These have no cost in the table, and offer at $0: {table.named(free)}.")
        offers.price[free] = 0


def _spare_numbers(table: FleetTable, *keys: str) -> str:
    """A sentence that names the unknown columns of numbers, which may be the missing `keys`; or nothing."""
    spare = [header for header, cells in table.unread().items() if read_cell(max(cells, key=len), PRICE)]
    named = " and ".join(COLUMN_PREFIX + key for key in keys)
    return f" Not used: {listed(spare, 12)}. Name any that fits as {named}." if spare else ""


def _warn_if_fuel_counts_twice(table: FleetTable, variable: Floats, fuel: Floats) -> None:
    """A "variable cost" may be the whole cost. It looks so if it covers the fuel of every unit."""
    burns = fuel > 0
    if (
        burns.any()
        and (variable[burns] >= fuel[burns]).all()
        and not table.says("variable_cost", r"o\W*m|non")
    ):
        table.warnings.append(
            f"{table.title('variable_cost')} was added to the cost of fuel, but may include it. If so, name "
            "it as fleet_column_offer."
        )


def _fuel_prices(table: FleetTable) -> tuple[Floats, str]:
    """Each unit's fuel price in $/MMBtu, and words for where it is from."""
    prices, words = table.numbers("fuel_price"), table.title("fuel_price")
    if table.says("fuel_price", r"(?<![a-z])(mcf|tonne|ton|bbl|gal)|[€£]|(?<![a-z])(eur|gbp)"):
        raise Question(
            f"{table.cells.sheets[0]}: {words} cannot be converted. Give it in $/MMBtu or $/GJ.",
            column="fuel_price",
        )
    if table.says("fuel_price", "gj"):
        prices = prices / MMBTU_PER_GJ
    elif table.says("fuel_price", r"therm\b"):
        prices = prices * _THERMS_PER_MMBTU
    elif table.says("fuel_price", "[mk]wh"):
        prices, words = prices / MMBTU_PER_MWH, f"{words} (taken to be per MWh of fuel)"
    elif not table.says("fuel_price", "btu|dth"):
        words += " (taken to be $/MMBtu)"
        if "fuel_price" in table and "heat_rate" not in table:
            table.warnings.append(
                f"{table.title('fuel_price')} names no unit, and was read as $/MMBtu. If it is per MWh of "
                "fuel, put ($/MWh_th) in its header."
            )
    own = by_type(table, "fleet_fuel_prices", PRICE, np.isnan(prices))
    if table.keys.fleet_fuel_prices:
        words = f"fleet_fuel_prices or else {words}" if "fuel_price" in table else "fleet_fuel_prices"
    return np.where(np.isnan(own), prices, own), words


def _heat_rates(table: FleetTable, priced: Flags) -> tuple[Floats, float, str]:
    """Each unit's heat rate in MMBtu/MWh, what the file's were multiplied by, and words for them."""
    if "heat_rate" not in table:
        shares = table.shares("efficiency")
        return (
            MMBTU_PER_MWH / np.where(shares > 0, shares, math.nan),
            1,
            f"3.412 ÷ {table.title('efficiency')}",
        )
    values, words = table.numbers("heat_rate"), table.title("heat_rate")
    unit = next((name for name, (said, _) in _HEAT_RATE_UNITS.items() if table.says("heat_rate", said)), "")
    low, high = _PLAUSIBLE_HEAT_RATES
    if not unit:
        unit = "Btu/kWh" if (values > high).any() else "MMBtu/MWh"
        words += f" (in {unit}, by its size)"
    scale = _HEAT_RATE_UNITS[unit][1]
    rates = values * scale
    if (odd := priced & (rates != 0) & ((rates < low) | (rates > high))).any():
        raise table.refusal(
            odd, "heat_rate", f"is {values[odd][0]:g}, which is no heat rate in {unit}. Check its unit"
        )
    return rates, scale, words


def _from_increments(
    table: FleetTable, offers: Offers, capacity: Floats, fuel_price: Floats, variable: Floats, words: str
) -> None:
    """RTS-GMLC's blocks. The average heat rate at the minimum is left out: it includes the no-load fuel."""
    numbers = [n for n in table.numbered("incremental") if f"output share {n}" in table]
    if not numbers:
        return
    ends = np.array([table.numbers(f"output share {n}") * capacity for n in numbers]).T
    rates = np.array([table.numbers(f"incremental {n}") for n in numbers]).T
    filled = (ends > 0) & (rates > 0)
    rows, raised = offers.unset & filled.any(axis=1) & (fuel_price > 0), np.zeros(len(table), bool)
    for i in np.flatnonzero(rows).tolist():
        prices = np.round(rates[i, filled[i]] * fuel_price[i] + variable[i], _DIGITS)
        rising = np.maximum.accumulate(prices)
        raised[i] = (rising > prices).any()
        offers.set_blocks(i, tuple(zip(ends[i, filled[i]].round(3).tolist(), rising.tolist(), strict=True)))
    _say_how(
        table,
        rows,
        f"in blocks that end at each Output_pct of capacity, at its HR_incr × {words}. The first block "
        "starts at 0 MW, since the fuel burnt at the minimum does not set a price",
    )
    if raised.any():
        table.notes.append(f"A block cheaper than the one before was raised to it: {table.named(raised)}.")
