"""The keys in which the Forecasts page keeps a visitor's file and what came of it."""

from typing import Annotated

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Text
from ordc.views.held_file import held_file_key


class ForecastKeys(KeyGroup):
    forecast_file: Annotated[str, held_file_key("History of forecasts")] = ""
    forecast_table: Annotated[
        str, Text("Table of 24 errors", "What was estimated from that history.", 100_000, private=True)
    ] = ""
