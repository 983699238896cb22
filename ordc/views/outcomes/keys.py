"""The private keys that hold a visitor's own load and fleet. The model's keys are `ordc.adequacy.keys`."""

from typing import Annotated

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Text
from ordc.views.held_file import held_file_key


class OwnSystemKeys(KeyGroup):
    outcomes_load: Annotated[
        str, Text("Your load", "Its duration curve, as the page packs it.", 100_000, True)
    ] = ""
    outcomes_load_file: Annotated[str, held_file_key("Your load's file")] = ""
    outcomes_fleet: Annotated[
        str, Text("Your fleet", "Its units, as the page packs them.", 500_000, True)
    ] = ""
    outcomes_fleet_file: Annotated[str, held_file_key("Your fleet's file")] = ""
