"""The Sensitivity page's own input."""

from typing import Annotated

from ordc.analysis.sensitivity import NUMBERS
from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice


class SweepKeys(KeyGroup):
    sweep: Annotated[
        str,
        Choice(
            "Number to sweep",
            "The assumption that runs over its range while the others stay as they are.",
            {key: kind.label for key, kind in NUMBERS.items()},
        ),
    ] = "voll"
