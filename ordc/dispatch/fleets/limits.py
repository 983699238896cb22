"""What each unit can do: its capacity, how much is available, its minimum, its ramp and its start time."""

import math
import re

import numpy as np

from ordc.dispatch.case import MAX_START_MINUTES
from ordc.dispatch.fleets.columns import HOURS, MINUTES, PER_UNIT, PERCENT, SECONDS
from ordc.dispatch.fleets.table import FleetTable, in_megawatts
from ordc.dispatch.fleets.unit_types import by_type, of_kind
from ordc.errors import InputError, quoted
from ordc.io.dates import Flags
from ordc.io.headers import plain
from ordc.io.numbers import NO_VALUE, read_cell
from ordc.io.question import Question
from ordc.text import megawatts
from ordc.units import SHARE, Floats

_DIGITS = 6
_USUAL_DERATE = 0.3
"""We assume that no fleet has every unit derated to this share of its capacity or less."""
_PERIOD = re.compile(
    rf"(?:/|per)[\s_]*(\d*)[\s_-]*(?:(?P<hours>{HOURS})|{MINUTES}|(?P<seconds>{SECONDS}))(?![a-z])", re.I
)
_PERIOD_IN_WORDS = re.compile(  # as in "10-min ramp", "ramp_mw_h" and "Hourly ramp"
    rf"(?<![a-z])(\d*)[\s_-]*(?:(?P<hours>hourly|{HOURS})|{MINUTES}|(?P<seconds>sec))(?![a-z])", re.I
)
_DURATION = re.compile(rf"(.*?)\s*(?:(?P<hours>{HOURS})|(?P<minutes>{MINUTES}|m))?", re.IGNORECASE)
_HOURS_AND_MINUTES = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?")


def rated_capacity(table: FleetTable) -> Floats:
    """Each unit's capacity before any derate."""
    capacity = table.numbers("capacity")
    if "nameplate" in table and (rows := np.isnan(capacity)).any():
        capacity = np.where(rows, table.numbers("nameplate"), capacity)
        table.notes.append(f"{table.title('nameplate')} stands in for an empty cell: {table.named(rows)}.")
    if "optimized" in table and "extendable" in table and not table.keys.fleet_column_capacity:
        extendable = np.array([text.lower() in ("true", "1") for text in table.texts("extendable")])
        optimized = table.numbers("optimized")
        if (optimized > 0).any() and (rows := extendable & ~np.isnan(optimized)).any():  # else it is unsolved
            capacity = np.where(rows, np.maximum(optimized, 0), capacity)
            table.notes.append(f'Extendable, so at their "p_nom_opt": {table.described(rows, capacity)}.')
    table.notes.append(f"Capacity is {table.title('capacity')}.")
    return capacity


def available_capacity(table: FleetTable, rated: Floats) -> Floats:
    """The capacity after availability and derates. Warns of wind and solar that have neither."""
    available, stated = rated.copy(), np.zeros(len(table), bool)
    for key in ("availability", "derate"):
        if key not in table:
            continue
        mw = table.numbers(key) if in_megawatts(table.worded(key)) else table.shares(key) * rated
        if (odd := (mw < 0) | ((mw > rated) & (key == "derate"))).any():
            raise table.refusal(odd, key, "must be from 0 to the unit's capacity")
        is_kept = _gives_what_is_left(table, key, mw, rated)
        left = np.fmin(available, mw) if is_kept else available - np.nan_to_num(mw)
        sense = "what is available" if is_kept else "what is lost"
        _say_derated(table, available, left, f"{table.title(key)}, read as {sense},")
        # PyPSA writes 1 where the hourly values are in another file, and a derate of 0 says nothing of wind.
        stated |= left < available
        if key == "availability" and not table.says(key, "p_max_pu"):
            stated |= ~np.isnan(mw)
        available = np.maximum(left, 0)
    shares = by_type(table, "fleet_availability", SHARE, ~stated)
    if ((shares < 0) | (shares > 1)).any():
        raise InputError("fleet_availability: a share must be from 0 to 100%.", ("fleet_availability",))
    left = np.where(np.isnan(shares), available, shares * rated)
    _say_derated(table, available, left, "fleet_availability")
    rows = of_kind(table, "wind") | of_kind(table, "solar") | (np.array(table.peek("variable")) == "1")
    rows &= ~stated & np.isnan(shares) & (rated > 0)
    if rows.any():
        table.warnings.append(
            f"Wind and solar with no availability count at full capacity, which lowers prices: "
            f'{table.described(rows, rated, 3)}. Add a column "availability", or give shares, as in '
            f'"fleet_availability={"wind=30%" if of_kind(table, "wind")[rows].any() else "solar=30%"}".'
        )
    if (rows := of_kind(table, "storage") & (left > 0)).any():
        table.warnings.append(
            f"Storage counts as a generator that is charged: {table.described(rows, left)}."
        )
    return np.where(left == rated, rated, np.round(left, _DIGITS))


def _gives_what_is_left(table: FleetTable, key: str, mw: Floats, rated: Floats) -> bool:
    """Whether a column holds what is available. "Derate" is used in both senses, so its values decide too."""
    by_header = key == "availability"
    if not table.says(key, "derat") or in_megawatts(table.worded(key)) or (rated > 0).sum() < 2:
        return by_header
    shares = mw[rated > 0] / rated[rated > 0]
    if not (shares <= _USUAL_DERATE if by_header else shares >= 1 - _USUAL_DERATE).all():
        return by_header
    sense = "lost" if by_header else "available"
    table.warnings.append(
        f"{table.title(key)} was read as the share that is {sense}, or little of the fleet would be left."
    )
    return not by_header


def _say_derated(table: FleetTable, before: Floats, after: Floats, cause: str) -> None:
    if (rows := after < before).any():
        table.notes.append(
            f"{cause} derates {table.described(rows, before)} to {megawatts(float(after[rows].sum()))}."
        )


def minimum(table: FleetTable, rated: Floats, available: Floats) -> Floats:
    """Each unit's least output in MW. A derate lowers it where it must."""
    is_share = table.says("min", f"{PERCENT}|{PER_UNIT}|factor") or table.has_percents("min")
    mw = rated if is_share else table.numbers("min")
    is_genx = plain(table.header("min")) == "minpower" and np.nanmax(mw, initial=0) <= 1
    if is_share or is_genx:
        mw = np.round(table.shares("min") * rated, _DIGITS)
        table.notes.append(f"The minimum is {table.title('min')}, as a share of capacity.")
        if (rows := mw < 0).any():
            table.notes.append(f"A minimum below zero was raised to zero: {table.named(rows)}.")
            mw[rows] = 0
    elif 0 < np.nanmax(mw, initial=0) < 1 and not in_megawatts(table.worded("min")):
        table.warnings.append(
            f"{table.title('min')} never reaches 1, but was read as MW. If it is a share of capacity, "
            "put (pu) in its header."
        )
    if (rows := (mw > available) & (mw <= rated)).any():
        table.notes.append(f"The minimum was lowered to what is available: {table.named(rows)}.")
    return np.nan_to_num(np.where(rows, available, mw))


def ramp(table: FleetTable, rated: Floats) -> Floats:
    """Each unit's ramp in MW a minute, or NaN for no limit."""
    header, title = table.header("ramp"), table.title("ramp")
    if plain(header) == "ramp10":
        table.notes.append(f"{title} was read as MW in 10 minutes, and 0 as no limit, as in MATPOWER.")
        return np.where(table.numbers("ramp") == 0, math.nan, table.numbers("ramp") / 10)
    is_hourly_share = plain(header) in ("ramplimitup", "rampuppercentage")  # PyPSA's and GenX's
    is_share = is_hourly_share or table.says("ramp", f"{PERCENT}|{PER_UNIT}")
    if period := _PERIOD.search(table.worded("ramp")) or _PERIOD_IN_WORDS.search(header):
        minutes = int(period[1] or 1) * (60 if period["hours"] else 1 / 60 if period["seconds"] else 1) or 1
    elif is_share and not is_hourly_share:
        raise Question(
            f"{table.cells.sheets[0]}: {title} does not say in what time. Put %/min or %/h in its header.",
            column="ramp",
        )
    else:
        minutes = 60 if is_hourly_share else 1
    values = table.shares("ramp") if is_share and not is_hourly_share else table.numbers("ramp")
    if is_share:
        values = values * rated
    if header and (is_share or minutes != 1 or not period):
        per = {1.0: "a minute", 60.0: "an hour"}.get(minutes, f"in {minutes:g} minutes")
        assumed = ", since we assume hourly snapshots" if plain(header) == "ramplimitup" else ""
        table.notes.append(
            f"{title} was read as {'a share of capacity' if is_share else 'MW'} {per}{assumed}."
        )
    return np.round(values / minutes, 9) if is_share or minutes != 1 else values


def start_minutes(table: FleetTable, online: Flags, available: Floats) -> Floats:
    """How long each unit takes to start, or NaN. A column that cannot be read matters only offline."""
    try:
        minutes = np.array([_duration(table, i, text) for i, text in enumerate(table.peek("start"))])
        table.used.add(table.header("start"))
    except InputError:
        if not online.all():
            raise
        minutes = np.full(len(table), math.nan)
    if not online.all():
        timed = f" Their start time is {table.title('start')}." if "start" in table else ""
        table.notes.append(f"Offline, so giving no energy: {table.described(~online, available)}.{timed}")
    if (rows := ~online & np.isnan(minutes)).any():
        table.warnings.append(
            f"Offline units with no start time hold no reserve: {table.described(rows, available)}. "
            'Add a column "start minutes".'
        )
    return np.where(minutes > MAX_START_MINUTES, math.nan, minutes)


def _duration(table: FleetTable, i: int, text: str) -> float:
    if text.lower() in NO_VALUE:
        return math.nan
    if text.lower() == "over":  # EIA's code for more than twelve hours
        return math.inf
    in_minutes = table.says("start", rf"(?<![a-z])({MINUTES})(?![a-z])")
    if (clock := _HOURS_AND_MINUTES.fullmatch(text)) and (not in_minutes or table.says("start", "h:m")):
        return 60 * int(clock[1]) + int(clock[2]) + int(clock[3] or 0) / 60
    match = _DURATION.fullmatch(text)
    if not (match and (number := read_cell(match[1]))):
        raise InputError(
            f"{table.cells.where(i)}: {quoted(text)} under {table.title('start')} is no duration."
        )
    value = number.point if math.isfinite(number.point) else number.comma
    if match["hours"] or (not match["minutes"] and table.says("start", rf"(?<![a-z])({HOURS})(?![a-z])")):
        return round(60 * value, _DIGITS)
    if match["minutes"] or in_minutes:
        return value
    raise InputError(f"{table.cells.where(i)}: {table.title('start')} names no unit. Add (min) or (h) to it.")
