"""Which rows are units: no totals, footnotes or unreadable rows, and those of one year or run."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ordc.dispatch.fleets.table import FleetTable
from ordc.errors import quoted
from ordc.io import labels
from ordc.io.bad_rows import are_few, are_placeholders, says_total, unreadable, without_unreadable
from ordc.io.choosing import Label, combined, refuse_mixed_rows
from ordc.io.dates import Flags
from ordc.io.headers import plain, words_of
from ordc.io.reader import label_key
from ordc.markets import OPERATORS
from ordc.text import format_count

_MAY_BE_A_TOTAL = re.compile(
    r".*\b(totals?|sum|gesamt)\b.*|all( .*)?|.* (fleet|system|portfolio|combined)"
    r"|σ|overall|fleet|system|combined|thermal|fossil|conventional"
)
_SHEDS_LOAD = re.compile(
    r"\b(load ?shed\w*|shedding|unserved|unmet|non ?served|lost load|voll|load curtail\w*)\b"
)
_SHEDDING_OFFER = 1000
"""$/MWh. Few real units offer at this much."""
_SITES = re.compile(r"\b(bus|node|plant|station|site|facility|zone|region|area|state|owner|id|unit|block)\b")
"""Words of headers under which two units of one name are two units."""


def leave_out_remarks(table: FleetTable) -> None:
    """Leave out headings and footnotes: rows with one filled cell, which is no number of MW."""
    columns = table.labels()
    filled = np.array([[bool(cell) for cell in column] for column in columns]).sum(axis=0)
    rows = np.isnan(table.cells.columns["capacity"]) & (filled <= 1)
    if len(columns) > 1 and rows.any():
        first = int(rows.argmax())
        text = "".join(column[first] for column in columns)
        table.notes.append(
            f"Left out as headings or footnotes, with no capacity: {format_count(int(rows.sum()), 'row')}, "
            f"from row {table.cells.rows[first]}{f' ({quoted(text, 60)})' if text else ''}."
        )
        table.leave_out(rows)


def leave_out_totals(table: FleetTable) -> None:
    """Leave out the rows that are called totals, and warn of any other that may be one."""
    names = [name or plant for name, plant in zip(table.peek("name"), table.peek("plant"), strict=True)]
    kinds = list(zip(*map(table.peek, ("technology", "fuel")), strict=True))
    groups = Counter(words_of(kind) for own in kinds for kind in set(own) if kind)
    mostly_named = 2 * sum(map(bool, names)) > len(names)
    totals, doubtful = np.zeros((2, len(table)), bool)
    for i, (name, own, *cells) in enumerate(zip(names, kinds, *table.labels(), strict=True)):
        totals[i] = says_total(name) if name else any(map(says_total, cells))
        is_group = not any(own) and groups[words_of(name)] > 1  # such as a bare "Gas"
        sounds_so = is_group or _MAY_BE_A_TOTAL.fullmatch(words_of(name)) or any(map(says_total, own))
        doubtful[i] = bool(sounds_so) if name else mostly_named
    if doubtful.all():  # the rows are whole classes of units, such as "Coal fleet"
        doubtful[:] = False
    costs = _has_cost(table)
    totals |= doubtful & ~costs & costs.any()
    capacity = np.nan_to_num(table.cells.columns["capacity"])
    units = capacity[~totals & ~doubtful]
    if len(units) > 1:  # a spreadsheet's last line is often a sum with no name
        totals |= (np.array(names) == "") & doubtful & np.isclose(capacity, units.sum(), rtol=1e-3)
    for at in np.flatnonzero(doubtful & ~totals).tolist():
        members = ~totals & ~doubtful & _summed_by(table, words_of(names[at]))
        totals[at] = members.any() and np.isclose(capacity[at], capacity[members].sum(), rtol=1e-3)
    if (doubtful := doubtful & ~totals).any():
        table.warnings.append(
            f"These count as units, but may be totals: {table.described(doubtful)}. Delete any that is."
        )
    if totals.any():
        table.notes.append(f"Left out as totals: {table.named(totals)}.")
        table.leave_out(totals)


def _summed_by(table: FleetTable, name: str) -> Flags:
    """The rows that the total of an operator, zone, technology or fuel sums. None, for "total bayport"."""
    group = plain(name.removeprefix("total "))
    if not name.startswith("total ") or not group:
        return np.zeros(len(table), bool)
    rows = np.full(len(table), group in OPERATORS)
    for key in ("zone", "technology", "fuel"):
        cells = table.peek(key)
        rows |= np.isin(cells, [cell for cell in set(cells) if plain(cell) == group])
    return rows


def _has_cost(table: FleetTable) -> Flags:
    keys = [key for key in ("offer", "heat_rate", "variable_cost", "block price 1") if key in table]
    empty = [np.isnan(table.cells.columns[key]) for key in keys]
    return ~np.logical_and.reduce([np.ones(len(table), bool), *empty])


def ask_which_rows(table: FleetTable) -> None:
    """Raise a `Question` if the same units come again for each year, hour, scenario or the like."""
    cells = table.cells
    names = [key for key in ("name", "plant") if key in table] or [
        key for key in ("technology", "fuel") if key in table
    ]
    identity = [cells.columns[key] for key in (*(names or ["capacity"]), "zone") if key in table]
    unit = combined(*(np.unique(column, return_inverse=True)[1] for column in identity))
    units = unit.max() + 1
    if table.only.keeps_all or units == len(table):
        return
    headers = []
    for header, texts in table.unread().items():
        is_series = labels.holds_times(header, texts[0]) or labels.names_runs(header)
        label = Label.of(header, cells.columns[label_key(header)])
        covered = np.bincount(np.unique(label.codes * units + unit) // units)
        # Under any other header, only the whole fleet over again is a sign of several series.
        is_whole = (
            "name" in table and 1 < covered.min() == units and not _SITES.search(words_of(header, True))
        )
        if (is_series and 2 * covered.max() >= units) or is_whole:
            headers.append(header)
    every, numbers = np.ones(len(table), bool), [np.arange(len(table), dtype=float)]
    refuse_mixed_rows(
        cells.sheets[0],
        unit,
        every,
        numbers,
        headers,
        lambda _: [cells],
        table.only,
        subject="unit",
        all_rows="Every row is a unit of its own",
    )


def leave_out_shedding(table: FleetTable) -> None:
    """Leave out a model's stand-in for shed load, which would otherwise hold reserve."""
    texts = zip(*map(table.peek, ("name", "technology", "fuel")), strict=True)
    rows = np.array(
        [
            kind.lower() in ("load", "shed")
            or bool(_SHEDS_LOAD.search(words_of(f"{name} {kind} {fuel}", True)))
            for name, kind, fuel in texts
        ]
    )
    if "products" in table:  # a unit whose products are stated is meant as it stands
        rows &= np.array(table.peek("products")) == ""
    if rows.any():
        said = (
            f"Left out as load shedding, since the dispatch sheds load itself, at VOLL: {table.named(rows)}."
        )
        table.warnings.append(f"{said} If one is a real resource, rename it.")
        table.leave_out(rows, said)
    capacity, offer = table.cells.columns["capacity"], table.cells.columns.get("offer", 0)
    dear = np.broadcast_to(offer >= _SHEDDING_OFFER, capacity.shape)
    largest = np.nanmax(capacity[~dear], initial=0)
    is_large = (2 * capacity > np.nansum(capacity)) | ((capacity > largest) & (largest > 0))
    if (rows := dear & is_large).any() and len(table) > 1:
        table.warnings.append(
            f"{table.named(rows)} is dear and larger than the rest, and counts as a unit that holds "
            "reserve. If it stands for shed load, delete its row."
        )


def leave_out_unreadable(table: FleetTable, keys: Iterable[str]) -> None:
    """Leave out the odd row with no capacity, or with no number under one of `keys`, and placeholders."""
    cells, capacity = table.cells, table.cells.columns["capacity"]
    if (placeholders := capacity < 0).any():
        said = f"Left out, since {table.title('capacity')} is below zero: {table.named(placeholders)}."
        table.warnings.append(said)
        table.leave_out(placeholders, said)
        cells = table.cells
    faults = unreadable(cells, ["capacity"])
    if "nameplate" in table:  # it stands in for an empty cell
        faults = {
            at: why
            for at, why in faults.items()
            if at in cells.faults["capacity"] or np.isnan(cells.columns["nameplate"][at])
        }
    for key in keys:
        faults = (cells.faults[key] if are_few(len(cells.faults[key]), len(cells)) else {}) | faults
    names = table.peek("name")
    faults = {at: f"{why} ({quoted(names[at])})" if names[at] else why for at, why in faults.items()}
    table.cells, left_out = without_unreadable(cells, faults)
    table.warnings += left_out
    offer = table.cells.columns.get("offer", np.zeros(len(table)))
    for key, odd in ("capacity", are_placeholders(table.cells.columns["capacity"])), ("offer", offer <= -999):
        if odd.any():
            table.warnings.append(
                f"{table.title(key)} may be a placeholder for {table.named(odd)}, but was used as it stands."
            )


def unit_names(table: FleetTable) -> list[str]:
    """A name for each row. The plant goes first where the units' own names repeat, or are EIA's ids."""
    names = table.texts("name")
    is_eia = plain(table.header("name")) == "generatorid"
    joined = "plant" in table and (is_eia or not all(names) or len(set(names)) < len(names))
    if joined:
        names = [f"{plant} {name}".strip() for plant, name in zip(table.texts("plant"), names, strict=True)]
    may_repeat = table.says("name", r"^(gen(erator)?|unit)[\s_]*(id|no|number)|^(gen|asset)$")
    counts, rows = Counter(names), table.cells.rows.tolist()
    repeated = np.array([bool(name) and counts[name] > 1 for name in names])
    # GenX's resources share names across zones.
    if repeated.any() and not (
        may_repeat or is_eia or table.only.keeps_all or table.says("capacity", "existing_cap")
    ):
        table.warnings.append(
            f"Rows that share a name each count as a unit: {table.described(repeated)}. If one is listed "
            "twice, delete a row."
        )
    names = [
        f"{name} (row {row})" if again else name
        for name, row, again in zip(names, rows, repeated, strict=True)
    ]
    return [name or f"Unit {number}" for number, name in enumerate(names, start=1)]
