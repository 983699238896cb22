"""The keys that say how a fleet's table is read."""

from typing import Annotated

from ordc.io.chosen_columns import RowsKey, column_key
from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Text

COLUMN_PREFIX = "fleet_column_"


def _by_type(label: str, what: str, example: str) -> Text:
    return Text(label, f"{what} by technology or fuel, in place of the file's, such as {example}.", 5000)


class FleetKeys(KeyGroup):
    """How a fleet's table is read."""

    fleet_column_capacity: Annotated[str, column_key("Capacity", "the capacity", required=True)] = ""
    fleet_column_offer: Annotated[str, column_key("Energy offer", "the price of energy")] = ""
    fleet_column_name: Annotated[str, column_key("Name", "the unit's name")] = ""
    fleet_column_plant: Annotated[str, column_key("Plant", "the plant, where units' names repeat")] = ""
    fleet_column_zone: Annotated[str, column_key("Zone", "the reserve zone")] = ""
    fleet_column_min: Annotated[str, column_key("Minimum", "the least output")] = ""
    fleet_column_ramp: Annotated[str, column_key("Ramp", "the ramp rate")] = ""
    fleet_column_initial: Annotated[str, column_key("Initial output", "the output before the interval")] = ""
    fleet_column_products: Annotated[
        str, column_key("Products", "the reserves that a unit qualifies for")
    ] = ""
    fleet_column_reserve_offer: Annotated[str, column_key("Reserve offer", "the price of any reserve")] = ""
    fleet_column_heat_rate: Annotated[str, column_key("Heat rate", "the fuel burnt for each MWh")] = ""
    fleet_column_efficiency: Annotated[str, column_key("Efficiency", "output as a share of fuel")] = ""
    fleet_column_fuel_price: Annotated[str, column_key("Fuel price", "the price of fuel")] = ""
    fleet_column_variable_cost: Annotated[str, column_key("Variable cost", "the cost besides fuel")] = ""
    fleet_column_availability: Annotated[str, column_key("Availability", "the share or MW available")] = ""
    fleet_column_derate: Annotated[str, column_key("Derate", "the share or MW not available")] = ""
    fleet_column_status: Annotated[str, column_key("Status", "words such as operating or retired")] = ""
    fleet_column_active: Annotated[str, column_key("In service", "yes for a unit in service")] = ""
    fleet_column_retired: Annotated[str, column_key("Out of service", "yes for a unit out of service")] = ""
    fleet_column_online: Annotated[str, column_key("Online", "no for a unit that is shut down")] = ""
    fleet_column_start: Annotated[str, column_key("Start time", "how long a unit takes to start")] = ""
    fleet_column_outage_rate: Annotated[str, column_key("Outage rate", "the forced outage rate")] = ""
    fleet_column_technology: Annotated[str, column_key("Technology", "the kind of unit")] = ""
    fleet_column_fuel: Annotated[str, column_key("Fuel", "the fuel's name")] = ""
    fleet_rows: Annotated[
        str,
        RowsKey(
            "Rows to use",
            "A header and a value, such as Balancing Authority Code=ERCO, with ; between conditions.",
        ),
    ] = ""
    fleet_offers: Annotated[str, _by_type("Offers", "$/MWh", "Nuclear=10; wind=0; other=45")] = ""
    fleet_fuel_prices: Annotated[str, _by_type("Fuel prices", "$/MMBtu", "NG=3.5; Coal=2")] = ""
    fleet_availability: Annotated[str, _by_type("Share available", "The share", "wind=30%; solar=0")] = ""
