"""Which units are in service, and which of those are online, from their columns of status."""

import re
from collections import Counter

import numpy as np

from ordc.dispatch.fleets.table import FleetTable
from ordc.errors import quoted
from ordc.io.dates import Flags
from ordc.io.headers import plain, words_of
from ordc.io.numbers import NO_VALUE, yes_or_no

ONLINE, OFFLINE, OUT = "online", "offline", "out"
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


def leave_out_by_status(table: FleetTable) -> Flags:
    """Leave out the units that are out of service. Returns which of the others are online."""
    out, offline = np.zeros(len(table), bool), np.zeros(len(table), bool)
    columns = [(table.header(key), table.peek(key), key) for key in _YES_AND_NO if key in table]
    if "availability" in table and table.cells.columns["availability"].dtype.kind == "S":
        marks = table.peek("availability")
        if all(
            yes_or_no(mark) and not mark[0].isdigit() for mark in filter(None, marks)
        ):  # ticks, and blanks
            columns.append((table.header("availability"), marks, "active"))
    if not table.keys.fleet_column_status:
        columns += [
            (header, texts, "status") for header, texts in table.unread().items() if _is_status(header, texts)
        ]
    for header, texts, key in columns:
        states = np.array(_states(table, header, texts, key))
        if (rows := (states == OUT) & ~out).any():
            counts = Counter(text for text, on in zip(texts, rows, strict=True) if on)
            values = ", ".join(quoted(text, 30) for text in list(counts)[:8])
            table.notes.append(
                f"Left out as not in service, since {quoted(header, 60)} is {values}: "
                f"{table.described(rows)}."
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


def _is_status(header: str, texts: list[str]) -> bool:
    """Whether a further column holds units' status: it has known codes and says so, or spells them out."""
    if "status" in words_of(header, split_capitals=True).split():
        known = {_state(text, "status") for text in set(texts) - {""} if not text.isdigit()}
        return ONLINE in known and "" not in known
    shortest = 1 if "OP" in texts else 5  # short words count only among EIA's codes
    states = {_STATES.get(plain(text)) if len(text) >= shortest else None for text in set(texts) - {""}}
    return {ONLINE, OUT} <= states and None not in states


def _states(table: FleetTable, header: str, texts: list[str], key: str) -> list[str]:
    """What each cell of a column of status says."""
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
            f"{table.described(unknown)}. "
            "Write online, offline or out of service."
        )
    blank = _state_of_blank(table, title, texts, key)
    states |= {text: ONLINE for text, state in states.items() if not state}
    table.used.add(header)
    return [states.get(text) or blank for text in texts]


def _state_of_blank(table: FleetTable, title: str, texts: list[str], key: str) -> str:
    """An empty cell says nothing against a unit, unless the others are ticked."""
    filled, blanks = set(texts) - {""}, np.array(texts) == ""
    yes, no = _YES_AND_NO[key]
    all_yes = all(yes_or_no(text) or (key == "online" and _state(text, key) == ONLINE) for text in filled)
    if yes != ONLINE or not blanks.any() or not filled or not all_yes:
        return ONLINE
    are_ticks = not any(text.lower() != "x" and text.isascii() for text in filled)
    reading = {ONLINE: "online", OFFLINE: "offline", OUT: "out of service"}[no if are_ticks else yes]
    table.warnings.append(
        f'{title} has no "no", and its empty cells were read as {reading}: {table.described(blanks)}. '
        "Write yes or no in each."
    )
    return no if are_ticks else yes


def _state(text: str, key: str) -> str:
    word = plain(text)
    if key == "status" and (coded := re.match(r"\((\w{1,2})\) ", text)):  # EIA's "(OP) Operating"
        word = coded[1].lower()
    if key == "status" and word in _STATES:
        return _STATES[word]
    if key == "status" and re.fullmatch(r"-\d+(?:\.0+)?", text):
        return OUT
    if (answer := yes_or_no(text)) is not None:
        return _YES_AND_NO[key][not answer]
    if key == "active" and _STATES.get(word) == OFFLINE:
        return OUT
    if says_out(text):
        return OUT
    return _STATES.get(word) or _STATES.get(plain(re.split(r"[(:,;]| - ", text)[0]), "")


def says_out(text: str) -> bool:
    """Whether a remark such as "Retired 2021" or "Extended outage" says that a unit is out of service."""
    words = words_of(text)
    return bool(_SAYS_OUT.search(words)) and not _NEGATED.search(words)
