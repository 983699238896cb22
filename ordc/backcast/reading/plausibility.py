"""Warnings about columns that can be read but probably mean something else, such as GW taken for MW."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ordc.errors import quoted
from ordc.text import format_count, megawatts
from ordc.units import Floats

_LOOKS_LIKE_GW = 200
"""Reserve or load that never reaches this many MW was probably given in GW."""


def column_warnings(
    values: Mapping[str, Floats], hours: Floats, taken: Mapping[str, Sequence[str]]
) -> Iterator[str]:
    """A warning for each implausible column. `taken` has the headers that were taken for each key."""
    for key in ("online", "load"):
        if key in values and 0 < (most := np.fmax.reduce(values[key])) < _LOOKS_LIKE_GW:
            name = quoted(taken[key][0])
            yield f"{name} is at most {megawatts(most)}. If the numbers are GW, say so in the header."
    if "online" in values and (empty := int((values["online"] <= 0).sum())):
        yield (
            f"Online reserve is zero or less in {format_count(empty, 'interval')}, and is priced so. "
            "Where such a number stands for a missing value, empty its cell."
        )
    if "offline" in values and (negative := int((values["offline"] < 0).sum())):
        yield (
            f"Offline reserve is below zero in {format_count(negative, 'interval')}. Where such a number "
            "stands for a missing value, empty its cell."
        )
    for header in taken.get("online", ()):
        if "total" in header.lower() and "line" not in header.lower() and "offline" in values:
            yield (
                f"{quoted(header)} was taken as online reserve, and the offline reserve was added to it. "
                "If it already holds that, set column_offline=none."
            )
    for header in taken.get("load", ()):
        if "mwh" in header.lower() and np.median(hours) != 1:
            yield f"{quoted(header)} was taken as MW, though the intervals are not hours. Give it in MW."
