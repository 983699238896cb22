"""Which rows are units: no totals, headings or footnotes, and none that is out of service."""

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ordc.dispatch.fleets.columns import words_of
from ordc.dispatch.fleets.table import MOST_NAMED, FleetTable
from ordc.errors import quoted
from ordc.io.dates import Flags
from ordc.io.headers import plain
from ordc.io.numbers import NO_VALUE
from ordc.text import format_count, megawatts
from ordc.units import Floats

_TOTAL_WORD = r"(?:sub ?|grand ?)?totals?|sum|summe|gesamt|zwischensumme|totale|totaal|sous total|tot"
_FILLER = r"(?:grand|fleet|system|overall|all|of|the|for|units?|plants?|generators?|installed|capacity|mw|gw)"
_ONLY_TOTAL = re.compile(
    rf"(?:{_FILLER} ?)*(?:{_TOTAL_WORD})(?: ?{_FILLER})*(?: \d+)?|all (?:units|plants|generators|resources)"
    r"|(?:(?:fleet|capacity|weighted) )*(?:average|avg|mean)"
    r"|totals? (?:natural gas|gas|coal|oil|nuclear|hydro|wind|solar|storage|thermal|fossil|renewables?|other)"
)
_MENTIONS_TOTAL = re.compile(rf"\b(?:{_TOTAL_WORD})\b|^(?:all|overall|fleet|system|combined|σ)$")
_ENDS_IN_TOTAL = re.compile(
    r"\bsub ?totals?\b|\bgrand total\b|\btotals?(?: mw)?$|^(?:sum|totals?) (?:of|for)\b"
)
_PLANT_WORDS = re.compile(
    r"\b(?:energies|petro\w*|refin\w*|cogen\w*|chp|plant|station|farm|llc|inc|[cg]t \d+)\b"
)
_NAMES_A_GROUP = re.compile(r"all \w.*|.* (?:fleet|system|portfolio|combined)|thermal|fossil|conventional")
_MOST_COMPARED = 500
"""Rows that mention a total, and are compared with the sums of others."""

ONLINE, OFFLINE, OUT = "online", "offline", "out"
_YES = ("1", "true", "yes", "y", "t", "x", "wahr")
_NO = ("0", "false", "no", "n", "f", "falsch")
_STATES = {
    **dict.fromkeys(("on", "online", "op", "operating", "operational", "operable", "active", "in"), ONLINE),
    **dict.fromkeys(("inservice", "inoperation", "available", "running", "committed", "existing"), ONLINE),
    **dict.fromkeys(("mustrun", "economic", "onreg", "onos", "onruc", "onrr", "synchronized", "ok"), ONLINE),
    **dict.fromkeys(("off", "offline", "standby", "sb", "backup", "standbybackup", "uncommitted"), OFFLINE),
    **dict.fromkeys(("reserveshutdown", "notcommitted", "offns", "offqs", "coldstandby"), OFFLINE),
    **dict.fromkeys(("out", "outofservice", "oos", "notinservice", "unavailable", "notavailable"), OUT),
    **dict.fromkeys(("outage", "onoutage", "forcedoutage", "plannedoutage", "maintenance"), OUT),
    **dict.fromkeys(("maintenanceoutage", "retired", "inactive", "mothballed", "decommissioned"), OUT),
    **dict.fromkeys(("deactivated", "closed", "suspended", "disabled", "planned", "proposed"), OUT),
    **dict.fromkeys(("underconstruction", "cancelled", "canceled", "postponed", "ret", "mothball"), OUT),
    "opr": ONLINE,
    # EIA's codes for units that are out of service, retired, cancelled or not yet built
    **dict.fromkeys(("oa", "os", "re", "cn", "ip", "ts", "p", "l", "t", "u", "v", "ot"), OUT),
}
_SAYS_OUT = re.compile(r"^(?:\w+ )?(?:retired|mothballed|decommissioned|out of service|outage)\b")
_NEGATED = re.compile(r"^(?:no|not|non|partial|partly|partially|be)\b")
_YES_AND_NO = {
    "status": (ONLINE, OUT),
    "active": (ONLINE, OUT),
    "retired": (OUT, ONLINE),
    "online": (ONLINE, OFFLINE),
    "offline": (OFFLINE, ONLINE),
}
"""What yes and no mean in each column. A status of 0 is out of service, as in MATPOWER."""


def leave_out_remarks(table: FleetTable) -> None:
    """Leave out headings and footnotes: rows with one filled cell, which is no number of MW."""
    labels = table.labels()
    filled = np.array([[bool(cell) for cell in column] for column in labels]).sum(axis=0)
    rows = np.isnan(table.cells.columns["capacity"]) & (filled <= 1)
    if len(labels) > 1 and rows.any():
        first = int(rows.argmax())
        text = "".join(column[first] for column in labels)
        table.notes.append(
            f"Left out as headings or footnotes, with no capacity: {format_count(int(rows.sum()), 'row')}, "
            f"from row {table.cells.rows[first]}{f' ({quoted(text, 60)})' if text else ''}."
        )
        table.leave_out(rows)


def leave_out_totals(table: FleetTable) -> None:
    """Leave out totals and subtotals. A name that only mentions a total must also add up other rows."""
    capacity = np.nan_to_num(table.cells.columns["capacity"])
    names = [name or plant for name, plant in zip(table.peek("name"), table.peek("plant"), strict=True)]
    labels = table.labels()
    words = {cell: words_of(cell) for cell in {*names, *(cell for column in labels for cell in column)}}
    mentions = {cell for cell, text in words.items() if _MENTIONS_TOTAL.search(text) or _is_total(text)}
    said: dict[int, list[str]] = {}
    for column in labels:
        for i, cell in enumerate(column):
            if cell in mentions and words[cell] != "system" and cell.lower() != "all":  # a zone; products
                said.setdefault(i, []).append(words[cell])
    mostly_named = 2 * sum(map(bool, names)) > len(names)
    for i, name in enumerate(names):
        if name in mentions or (mostly_named and not name):
            said.setdefault(i, [])
    groups = _group_rows(table, names, words)
    for i in groups:
        said.setdefault(i, [])
    totals, doubtful = np.zeros(len(table), bool), []
    for i, texts in said.items():
        name = words[names[i]]
        if _is_total(name) or (not name and any(map(_is_total, texts))):
            totals[i] = True
        elif not _PLANT_WORDS.search(" ".join([name, *texts])):
            doubtful.append(i)
    known, costs = set(words.values()), _has_cost(table)
    for i in sorted(doubtful)[:_MOST_COMPARED]:
        subjects = {_MENTIONS_TOTAL.sub("", text).strip() for text in said[i]} & known - {""}
        heads_with_total = words[names[i]].startswith("total")
        if (i in groups or not (names[i] or said[i])) and not _could_sum_up_offers(table, i):
            continue
        if subject := groups.get(i):
            totals[i] = _adds_up_group(capacity, totals, i, subject, labels, words)
            continue
        totals[i] = (
            _adds_up(capacity, totals, i)
            or (heads_with_total and i > 1 and totals[i - 2] and capacity[i] == capacity[i - 1])
            or any(_adds_up_group(capacity, totals, i, subject, labels, words) for subject in subjects)
            or (heads_with_total and (bool(subjects) or (costs.any() and not costs[i])))
        )
    kept = np.array([name.lower().startswith("total ") for name in names]) & ~totals
    if kept.any():
        table.notes.append(f"Taken for units, not totals: {table.named(kept)}.")
    guessed = totals & np.array([i in groups and not said[i] for i in range(len(table))])
    if guessed.any():
        table.warnings.append(
            f"Left out, since they add up other rows: {table.named(guessed)}. If one is a unit, rename it."
        )
    if totals.any():
        table.notes.append(f"Left out as totals: {table.named(totals)}.")
        table.leave_out(totals)


def _group_rows(table: FleetTable, names: list[str], words: dict[str, str]) -> dict[int, str]:
    """Rows named like a group, such as "All gas". For a bare "Gas", the group that it must add up."""
    groups = {i: "" for i, name in enumerate(names) if _NAMES_A_GROUP.fullmatch(words[name])}
    for column in map(table.peek, ("technology", "fuel", "zone")):
        counts = Counter(map(words_of, column))
        for i, (name, cell) in enumerate(zip(names, column, strict=True)):
            if name and not cell and counts[words[name]] > 1:
                groups[i] = words[name]
    return groups


def _could_sum_up_offers(table: FleetTable, i: int) -> bool:
    """Whether row `i` has no offer, or one that could be the average or the sum of the others'."""
    offers = table.cells.numbers("offer", math.nan)
    others = np.delete(offers, i)
    others = others[~np.isnan(others)]
    if math.isnan(offers[i]) or not len(others):
        return True
    return bool(others.min() <= offers[i] <= others.max()) or math.isclose(offers[i], np.nansum(offers[:i]))


def _is_total(words: str) -> bool:
    return bool(_ONLY_TOTAL.fullmatch(words) or _ENDS_IN_TOTAL.search(words))


def _has_cost(table: FleetTable) -> Flags:
    keys = [key for key in ("offer", "heat_rate", "variable_cost", "block price 1") if key in table]
    empty = [np.isnan(table.cells.columns[key]) for key in keys]
    return ~np.logical_and.reduce([np.ones(len(table), bool), *empty])


def _adds_up(capacity: Floats, totals: Flags, i: int) -> bool:
    """Whether row `i` is the sum of all other units, or of those from it back or on to another total."""
    marks = np.flatnonzero(totals)
    start, end = marks[marks < i].max(initial=-1) + 1, marks[marks > i].min(initial=len(totals))
    units = np.delete(capacity, [*marks, i])
    runs = (capacity[start:i], capacity[i + 1 : end], capacity[:i][~totals[:i]], units)
    return any(len(run) > 1 and math.isclose(capacity[i], run.sum(), rel_tol=1e-3) for run in runs)


def _adds_up_group(
    capacity: Floats, totals: Flags, i: int, subject: str, labels: Sequence[list[str]], words: dict[str, str]
) -> bool:
    """Whether row `i` is the sum of the units that have `subject`, such as gas, in some column."""
    members = np.array([[words[cell] == subject for cell in column] for column in labels]).any(axis=0)
    others = np.arange(len(totals)) != i
    return math.isclose(capacity[i], capacity[members & others & ~totals].sum(), rel_tol=1e-3)


def leave_out_by_status(table: FleetTable) -> Flags:
    """Leave out the units that are out of service. Returns which of the others are online."""
    out, offline = np.zeros(len(table), bool), np.zeros(len(table), bool)
    columns = [(table.header(key), table.peek(key), key) for key in _YES_AND_NO if key in table]
    if "status" not in table and not table.keys.fleet_column_status:
        columns += [
            (header, texts, "status") for header, texts in table.unread().items() if _is_status(texts)
        ]
    for header, texts, key in columns:
        states = np.array(_states(table, header, texts, key))
        if (rows := (states == OUT) & ~out).any():
            counts = Counter(text for text, on in zip(texts, rows, strict=True) if on)
            values = ", ".join(quoted(text, 30) for text in list(counts)[:8])
            table.notes.append(
                f"Left out as not in service, since {quoted(header, 60)} is {values}: "
                f"{described(table, rows, table.cells.columns['capacity'])}."
            )
        out, offline = out | rows, offline | (states == OFFLINE)
    if (loads := ~out & (np.nan_to_num(table.numbers("sign"), nan=1) != 1)).any():
        table.notes.append(f'Left out as no generators, since "sign" is not 1: {table.named(loads)}.')
    if (
        flexible := ~out
        & (np.array(table.texts("flexible_demand")) == "1")
        & table.says("capacity", "existing_cap")
    ).any():
        table.notes.append(f'Left out as flexible demand, since "FLEX" is 1: {table.named(flexible)}.')
    loads |= flexible
    table.leave_out(out | loads)
    return ~offline[~(out | loads)]


def described(table: FleetTable, rows: Flags, mw: Floats, most: int = MOST_NAMED) -> str:
    """Such as `2 units, 300 MW ("A", "B")`."""
    count, total = format_count(int(rows.sum()), "unit"), megawatts(float(np.nansum(mw[rows])))
    return f"{count}, {total} ({table.named(rows, most)})"


def _is_status(texts: list[str]) -> bool:
    """Whether a column under any header spells out units' status, with some in service and some out."""
    states = {_STATES.get(plain(text)) if len(text) > 4 else None for text in set(texts) - {""}}
    return {ONLINE, OUT} <= states and None not in states


def _states(table: FleetTable, header: str, texts: list[str], key: str) -> list[str]:
    """What each cell of a column of status says. An empty cell says nothing against a unit."""
    states = {text: _state(text, key) for text in set(texts) if text.lower() not in NO_VALUE}
    unknown = np.array([states.get(text) == "" for text in texts])
    title, example = quoted(header, 60), quoted(texts[int(unknown.argmax())])
    if unknown.any() and not any(states.values()):
        table.warnings.append(
            f"{title} holds no status that is known, such as {example}, so it leaves no unit out."
        )
        return [ONLINE] * len(texts)
    if unknown.any():
        table.warnings.append(
            f"{example} under {title} is no status that is known, so these count as online: "
            f"{described(table, unknown, table.cells.columns['capacity'])}. "
            "Write online, offline or out of service."
        )
    table.used.add(header)
    return [states.get(text) or ONLINE for text in texts]


def _state(text: str, key: str) -> str:
    word = (
        "0"
        if re.fullmatch(r"-\d+(?:\.0+)?", text) and key == "status"
        else plain(re.sub(r"[.,]0+$", "", text))
    )
    if key == "status" and (coded := re.match(r"\((\w{1,2})\) ", text)):  # EIA's "(OP) Operating"
        word = coded[1].lower()
    if key == "status" and word in _STATES:
        return _STATES[word]
    if word in _YES or word in _NO:
        return _YES_AND_NO[key][word in _NO]
    if key == "active" and _STATES.get(word) == OFFLINE:
        return OUT
    if says_out(text):
        return OUT
    return _STATES.get(word) or _STATES.get(plain(re.split(r"[(:,;]| - ", text)[0]), "")


def says_out(text: str) -> bool:
    """Whether a remark such as "Retired 2021" or "Extended outage" says that a unit is out of service."""
    words = words_of(text)
    return bool(_SAYS_OUT.search(words)) and not _NEGATED.search(words)


def unit_names(table: FleetTable) -> list[str]:
    """A name for each row. The plant goes first where the units' own names repeat, or are EIA's ids."""
    names = table.texts("name")
    is_eia = plain(table.header("name")) == "generatorid"
    joined = "plant" in table and (is_eia or not all(names) or len(set(names)) < len(names))
    if joined:
        names = [f"{plant} {name}".strip() for plant, name in zip(table.texts("plant"), names, strict=True)]
    may_repeat = table.says("name", r"^(gen(erator)?|unit)[\s_]*(id|no|number)|^(gen|asset)$")
    if joined or may_repeat or table.says("capacity", "existing_cap"):  # GenX's resources share names too
        counts, rows = Counter(names), table.cells.rows.tolist()
        names = [f"{n} (row {row})" if n and counts[n] > 1 else n for n, row in zip(names, rows, strict=True)]
    return [name or f"Unit {number}" for number, name in enumerate(names, start=1)]
