"""The Compare page's own input."""

from typing import Annotated

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Number

TOUR_STEPS = 5


class TourKeys(KeyGroup):
    tour: Annotated[
        int,
        Number(
            "Tour step", "The step of Compare's tour that is open; 0 is none.", "", 0, TOUR_STEPS, whole=True
        ),
    ] = 0
