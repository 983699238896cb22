"""The keys of the Dispatch page and of `ordc clear`. The market and its reserve level are in `SharedKeys`."""

from typing import Annotated

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice, Number, Switch, Text
from ordc.units import MAX_MW, MW, SHARE

OWN_CASE = "file"
MARKET_OPTIONS = (
    "zone_import_mw",
    "seny_increment_mw",
    "regulation_down_mw",
    "flexiramp_down_mw",
    "expected_ramp_mw",
)
"""The numbers that shape a market's case beside the scenario's. Captions name those that are changed."""
MAX_FILE_CHARACTERS = 25_000_000
"""Room in `ordc clear` for 5,000 units with the longest names and offer curves. The page takes less."""


def _file_key(label: str, help: str) -> Text:
    """A key that holds a user's file. It stays in the browser's tab, out of the link."""
    return Text(label, help, MAX_FILE_CHARACTERS, private=True)


class DispatchKeys(KeyGroup):
    case: Annotated[
        str, Text("Case", "A worked example by name, in place of the market. Empty clears the market.")
    ] = ""
    load_share: Annotated[
        float, Number("Load", "As a share of the case's own load.", SHARE, 0, 2, (0.7, 1.3, 0.0025))
    ] = 1.0
    dispatch_load_mw: Annotated[
        float | None,
        Number(
            "Exact load",
            "In place of the slider. Above the fleet's capacity, load is shed.",
            MW,
            0,
            MAX_MW,
            blank="from the slider",
        ),
    ] = None
    reserve_zones: Annotated[
        bool, Switch("Reserve zones", "The nested zones of NYISO, PJM and ISO-NE, at sizes that we assume.")
    ] = False
    zone_import_mw: Annotated[
        float,
        Number("Import limit", "The most energy that flows into each zone.", MW, 0, MAX_MW, (0, 2000, 50)),
    ] = 200.0
    seny_increment_mw: Annotated[
        float,
        Number(
            "SENY's increment",
            "More thirty-minute reserve in southeastern New York, at $40.",
            MW,
            0,
            500,
            (0, 500, 25),
        ),
    ] = 0.0
    regulation_down_mw: Annotated[
        float,
        Number("Regulation down", "Room to lower output, in CAISO and SPP.", MW, 0, MAX_MW, (0, 1500, 50)),
    ] = 0.0
    flexiramp_down_mw: Annotated[
        float,
        Number(
            "Flexiramp down",
            "Room to follow a fall in net load, in CAISO and SPP.",
            MW,
            0,
            MAX_MW,
            (0, 3000, 50),
        ),
    ] = 0.0
    expected_ramp_mw: Annotated[
        float,
        Number(
            "Expected ramp",
            "The forecast rise in net load, which adds to the histogram's errors.",
            MW,
            -MAX_MW,
            MAX_MW,
            (-500, 1500, 25),
        ),
    ] = 0.0
    dispatch_chart: Annotated[
        str,
        Choice(
            "Chart",
            "Which part of the result is drawn.",
            {
                "prices": "Prices",
                "requirements": "Shortages",
                "curves": "Demand curves",
                "units": "Units",
                "load": "Price against reserve",
            },
        ),
    ] = "prices"

    fleet: Annotated[str, _file_key("Fleet", "A user's units, as CSV.")] = ""
    fleet_note: Annotated[str, _file_key("How the fleet was read", "A line for each note.")] = ""
    fleet_warnings: Annotated[str, _file_key("Warnings about the fleet", "A line for each.")] = ""
    fleet_source: Annotated[str, _file_key("The fleet's file", "Kept so that it can be read again.")] = ""
    ramp_errors: Annotated[
        str, _file_key("Forecast errors", "A histogram for CAISO's flexiramp, as CSV.")
    ] = ""
    case_file: Annotated[
        str, _file_key("Case file", f"A user's case as TOML, cleared when case={OWN_CASE}.")
    ] = ""
