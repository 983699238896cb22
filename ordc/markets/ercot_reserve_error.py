"""ERCOT's 24 distributions of hourly reserve error, by season and time of day: ERCOT (2013), Table 11."""

import csv
from functools import cache
from importlib.resources import files

SEASONS = ("winter", "spring", "summer", "fall")
HOUR_BLOCKS = ("23-2", "3-6", "7-10", "11-14", "15-18", "19-22")
"""Blocks of hours ending. Each season has three months, and winter starts in December."""


@cache
def reserve_errors() -> dict[tuple[str, str], tuple[float, float]]:
    """Mean and standard deviation in MW, by season and block of hours."""
    table = {}
    for row in csv.DictReader((files(__package__) / "ercot_2013_reserve_error.csv").read_text().splitlines()):
        first, *_, last = row["hours_ending"].split()
        table[row["season"], f"{first}-{last}"] = (float(row["mean_mw"]), float(row["sd_mw"]))
    return table
