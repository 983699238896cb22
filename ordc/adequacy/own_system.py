"""A user's hourly load and fleet, from the history reader and the fleet reader."""

from dataclasses import replace

import numpy as np

from ordc.adequacy.distribution import Distribution
from ordc.adequacy.load import Load
from ordc.adequacy.supply import Fleet
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.rows import Series, rereadable
from ordc.backcast.reading.series import LOAD, read_load
from ordc.dispatch.fleets.reading import FleetFile
from ordc.errors import InputError, quoted
from ordc.io.question import Question
from ordc.io.reader import TableSource, read_table
from ordc.notes import Note
from ordc.text import format_count, megawatts
from ordc.units import MAX_MW, Floats

FEWEST_DAYS, MOST_DAYS = 360, 366
"""The days that count as one year, with no scaling."""

_YEAR_HOURS = (8736, 8760, 8784)  # 52 weeks, a year and a leap year
_DAYS_A_YEAR = 365.25
_MOST_LEVELS = 20_000
_SPIKE = 1.25
"""A highest hour this far above the tenth highest of a mean year is doubted. In 2022 none passed 1.07."""


def load_in(name: str, source: TableSource, reading: ReadingKeys) -> Load:
    """The mean year of a file of load. One year of hours needs no dates, since their order plays no part."""
    sources = rereadable([(name, source)])
    try:
        series = read_load(sources, reading)
    except InputError as error:
        is_about_rows = isinstance(error, Question) and error.choices
        if is_about_rows or (mw := _undated_year(*sources[0], reading)) is None:
            raise
        undated = f"No dates were read in {name}, so we take its {len(mw):,} rows as the hours of one year."
        return mean_year(mw, np.ones(len(mw)), name, [Note(undated, "assumption", "load")])
    return _load_of(series)


def _undated_year(name: str, source: TableSource, reading: ReadingKeys) -> Floats | None:
    """The table's loads, if it has exactly a year's hours of them."""
    wanted = replace(LOAD, names=(reading.column_load,)) if reading.column_load else LOAD
    try:
        cells = read_table(
            source, {"load": wanted}, max_rows=max(_YEAR_HOURS), name=name, by_position=["load"]
        )
        return cells.numbers("load") if len(cells) in _YEAR_HOURS else None
    except InputError:
        return None


def _load_of(series: Series) -> Load:
    """The mean year of a history of load, with the account of how it was read."""
    account = series.account
    column = " and ".join(quoted(header, 60) for header in account.taken.get("load", ()))
    name = f"{account.name} (column {column})" if column else account.name
    warnings = [Note(warning, "warning", "load") for warning in account.warnings]
    return mean_year(series.values["load"], series.hours, name, warnings)


def mean_year(mw: Floats, hours: Floats, name: str, warnings: list[Note]) -> Load:
    """Intervals in order of time as one year. Its normal peak is the mean of the whole years' peaks."""
    known = ~np.isnan(mw) & (hours > 0)
    mw, hours = mw[known], hours[known]
    days = round(float(hours.sum()) / 24, 6)
    if days < FEWEST_DAYS:
        raise InputError(
            f"{name} has load for only {int(days)} days. A year's outcomes need at least {FEWEST_DAYS}, "
            "since a missing season may hold the hours that matter."
        )
    whole = round(days / _DAYS_A_YEAR)
    years = whole if FEWEST_DAYS * whole <= days <= MOST_DAYS * whole else days / _DAYS_A_YEAR
    year_of = ((hours.cumsum() - hours / 2) * years / hours.sum()).astype(int)
    peak_mw = float(np.mean([mw[year_of == year].max(initial=0) for year in range(int(years))]))
    if peak_mw < 1 or mw.min() < 0 or mw.max() > MAX_MW:
        raise InputError(
            f"{name} must have loads from 0 to {MAX_MW:,} MW and a peak of 1 MW or more; it runs from "
            f"{megawatts(mw.min())} to {megawatts(mw.max())}."
        )

    said = f"The load is {name}: one year, with a peak of {megawatts(round(peak_mw))}."
    if years != 1:
        said = (
            f"The load is {name}: the mean of {years:.3g} years, whose peaks average "
            f"{megawatts(round(peak_mw))}. Its growth is not taken out, and the peak uncertainty comes on "
            "top of its own weather."
        )
    doubts = []
    if years != whole:
        doubts.append(
            f"The load's {days:,.0f} days are no whole number of years, so some seasons count extra."
        )
    if np.median(hours) > 1:
        doubts.append("The load's intervals are longer than an hour, which hides its peaks.")
    levels, which = np.unique(mw, return_inverse=True)
    weights = np.bincount(which, hours) / years
    if levels[-1] > _SPIKE * (tenth := levels[::-1][weights[::-1].cumsum().searchsorted(10)]):
        doubts.append(
            f"The highest load, {megawatts(round(levels[-1]))}, is far above a year's tenth highest hour, "
            f"{megawatts(round(tenth))}. If it is a fault in the file, the results are wrong."
        )
    notes = (Note(said, topic="load"), *(Note(doubt, "warning", "load") for doubt in doubts), *warnings)
    return Load(Distribution(levels, weights).condensed(_MOST_LEVELS), peak_mw, notes)


def fleet_of(file: FleetFile, name: str) -> Fleet:
    """Each unit's capacity and forced outage rate. A unit that is offline now still counts over a year."""
    units = [unit for unit in file.units if unit.capacity_mw > 0]
    capacity_mw = sum(unit.capacity_mw for unit in units)
    if capacity_mw < 1:
        raise InputError(f"{name} must have at least 1 MW of capacity; got {megawatts(capacity_mw)}.")
    said = f"The fleet is {name}: {format_count(len(units), 'unit')}, {megawatts(capacity_mw)}."
    notes: list[str] = [Note(said, topic="fleet"), *file.warnings, *file.notes]
    if unrated := sum(unit.outage_rate is None for unit in units):
        which = "any unit" if unrated == len(units) else f"{unrated:,} of its units"
        lacks = f"The fleet gives no outage rate for {which}, so forced_outage_rate stands in."
        notes.append(Note(lacks, "warning", "fleet"))
    return Fleet(tuple(unit.capacity_mw for unit in units), tuple(u.outage_rate for u in units), tuple(notes))
