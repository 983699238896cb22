"""The Sensitivity page's own input."""

from typing import Annotated

from ordc.keys.group import KeyGroup, kinds_of
from ordc.keys.kinds import Choice, Number
from ordc.scenario import Scenario

NUMBERS = {key: kind for key, kind in kinds_of(Scenario).items() if isinstance(kind, Number)}


class SweepKeys(KeyGroup):
    sweep: Annotated[
        str,
        Choice(
            "Number to sweep",
            "The assumption that runs over its range while the others stay as they are.",
            {key: kind.label for key, kind in NUMBERS.items()},
        ),
    ] = "voll"
