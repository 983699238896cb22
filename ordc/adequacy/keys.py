"""The keys of the yearly model. The peak (`load_mw`) and the unit size (`unit_mw`) are the scenario's."""

from typing import Annotated, Any

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice, Number
from ordc.markets.load_shapes import AVERAGE, shape_names
from ordc.units import KW_YEAR, SHARE


class OutcomeKeys(KeyGroup):
    reserve_margin: Annotated[
        float,
        Number(
            "Reserve margin",
            "How far all plants together exceed the highest demand of a normal year.",
            SHARE,
            -0.5,
            1,
            (0, 0.3, 0.001),
        ),
    ] = 0.15
    forced_outage_rate: Annotated[
        float,
        Number(
            "Forced outage rate",
            "The share of the year that a unit is broken down. The outage rate of the curves is another key.",
            SHARE,
            0,
            0.5,
            (0, 0.2, 0.001),
        ),
    ] = 0.08
    peak_uncertainty: Annotated[
        float,
        Number(
            "Peak uncertainty",
            "The standard deviation of a year's load from normal, as the weather moves it.",
            SHARE,
            0,
            0.2,
            (0, 0.1, 0.001),
        ),
    ] = 0.03
    load_shape: Annotated[
        str, Choice("Load shape", "Whose hourly load of 2022 is scaled to the peak.", shape_names())
    ] = AVERAGE
    new_entry_cost: Annotated[
        float,
        Number(
            "Cost of new entry",
            "What a new peaker, a plant built for the tightest hours, must earn each year to be worth "
            "building.",
            KW_YEAR,
            0,
            10_000,
            (20, 300, 1),
        ),
    ] = 105.0

    @property
    def states_margin(self) -> bool:
        """Whether `reserve_margin` was given. If not, a user's fleet keeps its own margin."""
        return "reserve_margin" in self.model_fields_set

    def changes(self) -> dict[str, Any]:
        """The keys that differ from their defaults, and the margin once it is given, even as its default."""
        return ({"reserve_margin": self.reserve_margin} if self.states_margin else {}) | super().changes()
