"""The keys that say which history and which chart the Back cast page shows."""

from typing import Annotated

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice, Text
from ordc.views.held_file import held_file_key


class BackcastViewKeys(KeyGroup):
    upload: Annotated[
        str,
        Text("Uploaded files", "The token of the files on the server. They come before an event.", 64, True),
    ] = ""
    upload_question: Annotated[str, held_file_key("An upload that awaits an answer")] = ""
    event: Annotated[
        str,
        Text("Event", "A history in ORDC_EVENTS_DIR, by its file's stem. Empty is the simulated week.", 255),
    ] = ""
    backcast_chart: Annotated[
        str,
        Choice(
            "Chart",
            "Which chart the Back cast page shows.",
            {
                "time": "Over time",
                "duration": "Duration curve",
                "totals": "Totals",
                "periods": "By period",
                "reserves": "Reserves and curves",
                "b-plus": "2013 proposal (B+)",
            },
        ),
    ] = "time"
    backcast_period: Annotated[
        str, Choice("Period", "What the chart by period sums over.", {"month": "Month", "year": "Year"})
    ] = "month"
    backcast_total: Annotated[
        str,
        Choice(
            "Total",
            "What the charts of totals compare.",
            {
                "mean_adder": "Mean adder",
                "energy_weighted_adder": "Energy-weighted adder",
                "hours_priced": "Hours priced",
                "hours_at_top": "Hours at the top price",
                "cost_to_load": "Cost to load",
                "peaker_net_margin": "Added peaker net margin",
                "whole_peaker_net_margin": "Whole peaker net margin",
                "battery_net_margin": "Added battery net margin",
            },
        ),
    ] = "mean_adder"
