"""A slope's table of 24 errors in a document, in which each group is a row."""

from collections.abc import Mapping
from typing import Any

from ordc.curves.limits import checked
from ordc.curves.seasons import DEVIATION, GROUPS, HOUR_BLOCKS, MEAN, SEASONS, SeasonalErrors, group_name
from ordc.errors import InputError
from ordc.io.toml import only_keys
from ordc.keys.kinds import Choice

TABLE_KEYS = ("time_zone", "by_season")
"""The keys of a slope that hold its table."""
ROW_KEYS = ("season", "hours_ending", "mean_mw", "sd_mw")

_SEASON = Choice("Season", "", {season: season for season in SEASONS})
_BLOCK = Choice("Hours ending", "", {block: block for block in HOUR_BLOCKS})


def table_entry(table: SeasonalErrors | None) -> dict[str, Any]:
    """The table as keys of a slope's entry."""
    if table is None:
        return {}
    rows = [dict(zip(ROW_KEYS, (*group, *table[group]), strict=True)) for group in GROUPS]
    return ({"time_zone": table.time_zone} if table.time_zone else {}) | {"by_season": rows}


def table_in(slope: Mapping[str, Any]) -> SeasonalErrors | None:
    """Read the table of a slope's entry, if it has one. An `InputError` names the row at fault."""
    if "by_season" not in slope:
        if "time_zone" in slope:
            raise InputError("time_zone needs a table of 24 errors (by_season).")
        return None
    if "sd_mw" in slope or "mean_mw" in slope:
        raise InputError("Give one error (mean_mw and sd_mw) or a table of 24 (by_season), not both.")
    rows = slope["by_season"]
    if not isinstance(rows, list) or len(rows) > len(GROUPS):
        raise InputError("by_season must be a list of 24 rows in square brackets.")
    table = {}
    for number, row in enumerate(rows, start=1):
        only_keys(row, ROW_KEYS, f"Row {number} of by_season")
        season, block, mean, sd = (
            checked(kind, row.get(key), f"{key} in row {number} of by_season")
            for key, kind in zip(ROW_KEYS, (_SEASON, _BLOCK, MEAN, DEVIATION), strict=True)
        )
        if (season, block) in table:
            raise InputError(f"by_season has {group_name((season, block))} twice.")
        table[season, block] = mean, sd
    return SeasonalErrors.of(table, slope.get("time_zone", ""))
