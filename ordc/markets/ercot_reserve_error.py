"""ERCOT's distributions of hourly reserve error: the 24 of 2013, and one for each season from 2018."""

import csv
from functools import cache
from importlib.resources import files

from ordc.curves.seasons import SeasonalErrors
from ordc.io.clock import CENTRAL


@cache
def reserve_errors() -> SeasonalErrors:
    """Mean and standard deviation in MW, by season and block of hours: ERCOT (2013), Table 11."""
    table = {}
    for row in csv.DictReader((files(__package__) / "ercot_2013_reserve_error.csv").read_text().splitlines()):
        first, *_, last = row["hours_ending"].split()
        table[row["season"], f"{first}-{last}"] = (float(row["mean_mw"]), float(row["sd_mw"]))
    return SeasonalErrors.of(table, CENTRAL)


@cache
def seasonal_errors() -> dict[str, tuple[float, float]]:
    """Mean and standard deviation in MW, by the season's first day. The mean already holds ERCOT's shift.

    They were read off Figure 3 of ERCOT's 2022 and 2024 biennial reports, to about 15 MW, by the open-source
    project jessicacohen554-cyber/market-simulator, which also reports the two rows of 2025.
    """
    lines = (files(__package__) / "ercot_seasonal_reserve_error.csv").read_text().splitlines()
    return {r["from_date"]: (float(r["shifted_mean_mw"]), float(r["sd_mw"])) for r in csv.DictReader(lines)}
