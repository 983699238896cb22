"""The keys that say how a history of forecasts is read and grouped."""

from typing import Annotated

from ordc.backcast.reading.forecasts import ErrorKeys
from ordc.backcast.reading.keys import ReadingKeys, Zone
from ordc.io import clock
from ordc.keys.group import KeyGroup

AUTOMATIC = "auto"


class GroupingKeys(KeyGroup):
    local_zone: Annotated[
        str,
        Zone(
            "Local time",
            "The clock on which errors are grouped into seasons and hours.",
            {AUTOMATIC: "the file's, or Central for UTC"}
            | {word: clock.zone_name(zone) for word, zone in clock.COMMON_ZONES.items()},
        ),
    ] = AUTOMATIC


class EstimateKeys(ReadingKeys, ErrorKeys, GroupingKeys):
    """All of them in one group, as a page's picker needs."""
