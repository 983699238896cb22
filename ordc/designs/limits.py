"""Limits on the size of a design's file, together with the limits on its values from `ordc.curves.limits`."""

from ordc.curves.limits import (
    CAP,
    CAP_KIND,
    FLEXIRAMP,
    HAS_SLOPE,
    MAX_DEPTH,
    MAX_NAME,
    MAX_NOTE,
    MAX_POINTS,
    MAX_REQUIREMENTS,
    RESERVE,
    SLOPE_KINDS,
    SLOPED,
    STEP_PRICE,
    at_most,
    checked,
    checked_name,
    checked_text,
)

__all__ = [
    "CAP",
    "CAP_KIND",
    "FLEXIRAMP",
    "HAS_SLOPE",
    "MAX_BYTES",
    "MAX_DEPTH",
    "MAX_NAME",
    "MAX_NOTE",
    "MAX_POINTS",
    "MAX_REQUIREMENTS",
    "MAX_ROWS",
    "MAX_TABLE_BYTES",
    "RESERVE",
    "SLOPED",
    "SLOPE_KINDS",
    "STEP_PRICE",
    "at_most",
    "checked",
    "checked_name",
    "checked_text",
]

MAX_BYTES = 5_000_000
"""The size of a TOML file, or of a design's text in a link."""
MAX_TABLE_BYTES = 25_000_000
MAX_ROWS = 400_000
"""The rows in a table of many curves, such as a day of ERCOT's postings."""
