"""A table of 24 forecast errors, by ERCOT's four seasons and six blocks of hours: ERCOT (2013), Table 11."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from ordc import arguments as check
from ordc.curves.limits import MAX_NAME, checked_argument, checked_text
from ordc.errors import InputError, quoted, wrong_type
from ordc.keys.kinds import Number
from ordc.units import MAX_MW, MW

if TYPE_CHECKING:
    from ordc.scenario import Scenario

SEASONS = ("winter", "spring", "summer", "fall")
"""Each has three months, and winter starts in December."""
HOUR_BLOCKS = ("23-2", "3-6", "7-10", "11-14", "15-18", "19-22")
"""Blocks of hours ending: 15-18 runs from 14:00 to 18:00."""
GROUPS = tuple((season, block) for season in SEASONS for block in HOUR_BLOCKS)
DEFAULT_GROUP = ("summer", "15-18")
GROUP_KEYS = ("ercot_2013_season", "ercot_2013_hours")
"""The scenario's keys that choose a group. They are named for the first rule set that had the 24."""

MEAN = Number("Mean error", "Above zero, more is needed than was forecast.", MW, -MAX_MW, MAX_MW)
DEVIATION = Number("Standard deviation", "Of the hourly error.", MW, 0, MAX_MW)

_HOUR, _DAY = 3600, 86_400


def group_name(group: tuple[str, str]) -> str:
    return f"{group[0]}, hours ending {group[1]}"


def chosen_group(system: "Scenario") -> tuple[str, str]:
    """The season and block whose curve stands for a table of 24 wherever there is no date."""
    return system.ercot_2013_season, system.ercot_2013_hours


def in_group(system: "Scenario", group: tuple[str, str]) -> "Scenario":
    return system.model_copy(update=dict(zip(GROUP_KEYS, group, strict=True)))


def group_numbers(local: NDArray[np.int64]) -> NDArray[np.int64]:
    """The place in `GROUPS` of each interval, from its start in seconds since 1970 on the local clock."""
    if not len(local):
        return local
    days = local // _DAY
    first = days.min()
    months = np.arange(first, days.max() + 1).astype("M8[D]").astype("M8[M]").astype(np.int64)
    return ((months + 1) % 12 // 3)[days - first] * len(HOUR_BLOCKS) + (local // _HOUR + 2) % 24 // 4


@dataclass(frozen=True)
class SeasonalErrors:
    """The mean and standard deviation of the hourly error, MW, in each of `GROUPS`."""

    pairs: tuple[tuple[float, float], ...]
    time_zone: str = ""
    """The IANA name of the clock that the hours are on. If empty, a back cast takes its history's."""

    def __post_init__(self) -> None:
        pairs = check.sequence("by_season", self.pairs, "24 pairs of mean and deviation")
        if len(pairs) != len(GROUPS):
            raise InputError(f"by_season needs 24 pairs of mean and deviation; got {len(pairs):,}.")
        vars(self).update(pairs=tuple(map(_checked_pair, GROUPS, pairs)))
        if checked_text(self.time_zone, "time_zone", MAX_NAME):
            try:
                ZoneInfo(self.time_zone)
            except (KeyError, ValueError, OSError):
                raise InputError(
                    f"time_zone must be an IANA name, such as America/Chicago; got {quoted(self.time_zone)}."
                ) from None

    @classmethod
    def of(cls, table: Any, time_zone: str = "") -> "SeasonalErrors":
        """The table from a mapping of (season, hours ending) to (mean, deviation)."""
        if isinstance(table, cls):
            return table
        if not isinstance(table, Mapping):
            raise wrong_type("by_season", "a dict of (season, hours ending) to (mean, deviation)", table)
        for group in table:
            if group not in GROUPS:
                raise InputError(
                    f"by_season has {quoted(group)}. The seasons are {', '.join(SEASONS)}, and the hours "
                    f"ending {', '.join(HOUR_BLOCKS)}."
                )
        if missing := [group for group in GROUPS if group not in table]:
            more = f", and {len(missing) - 1} more" if missing[1:] else ""
            raise InputError(f"The table of 24 errors (by_season) lacks {group_name(missing[0])}{more}.")
        return cls(tuple(table[group] for group in GROUPS), time_zone)

    def __getitem__(self, group: tuple[str, str]) -> tuple[float, float]:
        return self.pairs[GROUPS.index(group)]


def _checked_pair(group: tuple[str, str], pair: Any) -> tuple[float, float]:
    where = f"by_season for {group_name(group)}"
    values = check.sequence(where, pair, "a mean and a deviation")
    if len(values) != 2:
        raise InputError(f"{where} must be a mean and a deviation; got {quoted(pair)}.")
    return checked_argument(MEAN, values[0], where), checked_argument(DEVIATION, values[1], where)
