"""The columns of a fleet's table that were not used, with a warning for those that may bear on the price."""

import re
from collections import Counter

import numpy as np

from ordc.dispatch.fleets.keys import COLUMN_PREFIX
from ordc.dispatch.fleets.status import says_out
from ordc.dispatch.fleets.table import FleetTable
from ordc.errors import quoted
from ordc.io import labels
from ordc.io.headers import words_of
from ordc.io.numbers import NO_VALUE
from ordc.io.reader import listed

_LOOKS_LIKE = {
    "ramp": r"^(?!.*\b(down|dn|cost|start|shut|q)\b).*\bramp",
    "min": r"^(?!.*\b(up|down|time|q|cap|nom|sum|mvar|h|hr|hours|run|start\w*|notif\w*|ramp)\b)"
    r"((p ?)?min(imum)?|msl|msg|low (sustain|operat)\w*)\b|^must run mw",
    "status": r"\bstatus\b|^outage$",
    "active": r"^(is )?(operating|operational|running|included?|use|in use|on)$",
    "derate": r"^(?!.*\b(planned|uprate|year|month|date)\b).*\bderat",
    "fuel_price": r"\b(fuel|gas|coal|oil) (price|cost)",
    "heat_rate": r"\bheat ?rate\b",
    "variable_cost": r"^(?!.*\b(fixed|start\w*|in)\b).*\b(vom|o ?m|opex)\b",
}
"""By column: what a header that may mean it has in it."""
_COSTS = ("heat_rate", "fuel_price", "variable_cost")
_NOT_MODELLED = {
    r"^(retire|decommission|closure)\w* (date|year)|^(date|year) (out|retired)": (
        "No date leaves a unit out; mark those that are retired under status"
    ),
    r"quadratic|^c2$|^cp2": "Offers are flat, or in blocks",
    r"^(units|count|unit count|n units|(number|num|no) (of )?units)$": "A row counts once, at its capacity",
    r"^(block|segment|band|tranche)( no| number)?$": "Each row is a unit; give its blocks as MW1, Price1",
}
_ADDERS = r"\b(co2|carbon|emissions?|nox|so2|ghg) (cost|price|adder|tax|(usd )?(per )?mwh)|\badder\b"
_ENERGY_COST = (
    r"^(?!.*\b(fixed|fom|cap\w*|inv\w*|start\w*|shut\w*|stand|no load|noload|reg\w*|rsv|reserve|ramp\w*"
    r"|in|fuel|gas|coal|oil|co2|carbon|kw|yr|year|node|zone|type|id|name|cycling)\b).*(cost|price|\boffer|\bbid\b|\bsrmc)"
)
_NOTHING = {*NO_VALUE, "0", "0.0", "no", "false"}


def account_for_unused(table: FleetTable, needs_offers: bool) -> None:
    """Name every column that was not used, and warn of each that looks as if it should be."""
    is_made = any(table.header(key) in table.used for key in _COSTS if key in table)
    for header, cells in table.unread().items():
        words, title, values = (
            words_of(header, split_capitals=True),
            quoted(header, 60),
            {cell.lower() for cell in cells},
        )
        if values <= _NOTHING:
            continue
        if key := next((key for key in _LOOKS_LIKE if _may_be(table, key, words, is_made)), ""):
            advice = f"If it should be, name it as {COLUMN_PREFIX}{key}"
        elif is_made and re.search(_ADDERS, words):
            advice = "Add it to the variable cost if offers should include it"
        elif (
            needs_offers and re.search(_ENERGY_COST, words) and not re.search("|".join(_NOT_MODELLED), words)
        ):
            advice = f"If it is the cost of energy, name it as {COLUMN_PREFIX}offer"
        elif (
            re.search(_LOOKS_LIKE["status"], words) and len(values) > 1 and not table.keys.fleet_column_status
        ):
            advice = f"If it should leave units out, name it as {COLUMN_PREFIX}status"
        elif (
            len(values) > 1
            and not table.only.keeps_all
            and (labels.names_runs(header) or (labels.holds_times(header) and _repeats_fleet(table, cells)))
        ):
            advice = f"The rows of all its values count. To take one, set fleet_rows={header}={cells[0]}"
        else:
            advice = next((why for said, why in _NOT_MODELLED.items() if re.search(said, words)), "")
            advice = "" if values == {"1"} else advice
        if advice:
            table.warnings.append(f"{title} is not used. {advice}.")
        elif out := {cell for cell in set(cells) if says_out(cell)}:
            rows = np.array([cell in out for cell in cells])
            table.warnings.append(
                f"{title} says {quoted(min(out), 60)}, but these count as in service: {table.named(rows)}."
            )
    if unused := [header for header in table.cells.headers if header not in table.used]:
        table.notes.append(f"Columns not used: {listed(unused, len(unused))}.")


def _repeats_fleet(table: FleetTable, cells: list[str]) -> bool:
    """Whether a column's two commonest values have mostly the same capacities, as two years of a fleet do."""
    capacity = table.cells.columns["capacity"].tolist()
    first, second = (
        Counter(mw for mw, cell in zip(capacity, cells, strict=True) if cell == value)
        for value, _ in Counter(cells).most_common(2)
    )
    return len(first & second) > 1 and 2 * (first & second).total() >= first.total()


def _may_be(table: FleetTable, key: str, words: str, is_made: bool) -> bool:
    """Whether a header may be the column `key`, which matters and was neither found nor turned down."""
    if key in table or getattr(table.keys, COLUMN_PREFIX + key) or (key in _COSTS and not is_made):
        return False
    return bool(re.search(_LOOKS_LIKE[key], words))
