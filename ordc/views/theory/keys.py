"""The keys of the Theory page and of `ordc zonal`.

Defaults are from Hogan and Pope (2019), unless a key's help says that we assume it.
"""

from typing import Annotated, Self

from pydantic import model_validator

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice, Number, Text
from ordc.scenario import mw_key
from ordc.theory.simulation import MAX_DRAWS, MAX_SEED, MIN_DRAWS
from ordc.theory.single_area import Action
from ordc.theory.zones import Area
from ordc.units import MAX_MW, MAX_PRICE, MW, PRICE, SHARE
from ordc.views.held_file import held_file_key
from ordc.views.theory.forecast_error_file import from_text
from ordc.views.theory.kinds import MAX_AREA_MW, Actions, Zones

TOPICS = {
    "minimum": "Basic curve",
    "actions": "Emergency steps",
    "types": "Reserve types",
    "cascade": "PJM's cascade",
    "zones": "One zone",
    "monte-carlo": "Several zones",
    "dispatch": "In dispatch",
    "day-ahead": "Day-ahead",
    "settlement": "Settlement",
}


def _price(label: str, help: str, slider_end: float, blank: str = "") -> Number:
    return Number(label, help, PRICE, 0, MAX_PRICE, (0, slider_end, 50), blank=blank)


_MEAN = Number(
    "Mean error", "Actual less forecast net load over an hour.", MW, -MAX_MW, MAX_MW, (-2000, 2000, 10)
)
_STANDARD_DEVIATION = mw_key("Uncertainty", "Standard deviation of the hour's net-load error.", 4000)


class TheoryKeys(KeyGroup):
    """The topic shown, and the inputs of the topics for one area."""

    theory_topic: Annotated[str, Choice("Topic", "The step of the theory that is shown.", TOPICS)] = "minimum"

    theory_voll: Annotated[
        float, _price("VOLL", "Value of lost load: what an unserved MWh is taken to cost.", 20000)
    ] = 9000.0
    theory_energy_cost: Annotated[
        float, _price("Energy cost", "The marginal offer. Reserve is worth VOLL less this.", 3000)
    ] = 100.0
    theory_minimum_mw: Annotated[
        float, mw_key("Contingency minimum", "The operator sheds load to keep this much reserve.", 5000)
    ] = 2000.0
    theory_mean_mw: Annotated[float, _MEAN] = 16.0
    theory_sd_mw: Annotated[float, _STANDARD_DEVIATION] = 1357.0
    theory_errors: Annotated[
        str,
        Text("Your own errors", "Hourly errors as weight@MW pairs, in place of the normal.", 20_000, True),
    ] = ""
    theory_errors_note: Annotated[str, Text("How your errors were read", "Set with them.", 2000, True)] = ""
    theory_errors_warnings: Annotated[str, Text("Warnings about your errors", "A line each.", 2000, True)] = (
        ""
    )
    theory_errors_file: Annotated[str, held_file_key("The errors' file")] = ""

    theory_actions: Annotated[
        tuple[Action, ...],
        Actions("Emergency actions", "Each one's MW and cost. The cheapest is taken first."),
    ] = (Action(500.0, 4000.0), Action(500.0, 6000.0))
    theory_shed_mw: Annotated[
        float, mw_key("Load is shed at", "The reserve left once every other action is used up.", 5000)
    ] = 1300.0

    theory_first_minutes: Annotated[
        float,
        Number(
            "Minutes until non-spinning arrives",
            "Until then only responsive reserve helps. We assume 30.",
            "",
            1,
            59,
            (1, 59, 1),
        ),
    ] = 30.0
    theory_non_spinning_mw: Annotated[
        float, mw_key("Non-spinning reserve", "Held beside the responsive reserve. We assume 1,000 MW.", 5000)
    ] = 1000.0

    cascade_view: Annotated[
        str,
        Choice(
            "Show",
            "Figure 10 reads the prices where each requirement is just met.",
            {"bars": "at the requirements", "curves": "whole curves"},
        ),
    ] = "bars"
    cascade_penalty: Annotated[
        float, _price("PJM's penalty factor", "The top price of each of its three requirements.", 6000)
    ] = 2000.0
    cascade_voll: Annotated[
        float,
        _price("Net VOLL", "What the VOLL approach shares over the hour, net of the energy cost.", 20000),
    ] = 6000.0
    cascade_mean_mw: Annotated[float, _MEAN] = 800.0
    cascade_sd_mw: Annotated[float, _STANDARD_DEVIATION] = 1200.0
    cascade_half_hour: Annotated[
        float,
        Number("PJM's half-hour error", "As a share of the hour's error.", SHARE, 0, 1, (0.1, 1, 0.01)),
    ] = 0.5

    zone_extra_load_mw: Annotated[
        float,
        Number(
            "Extra load in the zone",
            "It moves the dispatch off the benchmark that the curves were drawn for.",
            MW,
            -3000,
            MAX_MW,
            (-400, 110, 5),
        ),
    ] = 0.0

    day_ahead_sd_mw: Annotated[
        float,
        mw_key("Day-ahead uncertainty", "The standard deviation that a day adds. We assume 1,500 MW.", 5000),
    ] = 1500.0
    day_ahead_types: Annotated[
        str, Choice("Reserve types", "One is equation 26, two are equation 28.", {"1": "one", "2": "two"})
    ] = "1"

    settle_high_chance: Annotated[
        float, Number("Chance of high load", "Otherwise load is low.", SHARE, 0, 1, (0, 1, 0.01))
    ] = 0.5
    settle_low_reserve_mw: Annotated[float, mw_key("Reserve at low load", "We assume 3,000 MW.", 8000)] = (
        3000.0
    )
    settle_high_reserve_mw: Annotated[float, mw_key("Reserve at high load", "We assume 500 MW.", 8000)] = (
        500.0
    )
    settle_high_offer: Annotated[
        float | None, _price("Offer at high load", "The marginal energy offer. Empty is VOLL.", 20000, "VOLL")
    ] = None

    @model_validator(mode="after")
    def _check_own_errors(self) -> Self:
        if self.theory_errors:
            from_text(self.theory_errors)
        return self


def _mw(label: str, help: str, slider_end: float) -> Number:
    return Number(label, help, MW, 0, MAX_AREA_MW, (0, slider_end, 5))


def _mean(label: str) -> Number:
    about = "Actual less forecast net load, on average."
    return Number(label, about, MW, -MAX_AREA_MW, MAX_AREA_MW, (-500, 500, 5))


def _voll(label: str) -> Number:
    about = "Value of lost load there, net of the energy cost."
    return Number(label, about, PRICE, 0, MAX_PRICE, (0, 20000, 100))


_AREA_SD_HELP = "Standard deviation of the net-load error there."
_MINIMUM_HELP = "Emergency actions start when the reserve there falls to this."
_ACTIONS_HELP = "Such as 100 MW at $3,000, net of the energy cost. They come before shedding load."


class ZonalKeys(KeyGroup):
    """The inputs of the topics with zones, and of `ordc zonal`."""

    zone_mw: Annotated[float, _mw("Reserve in the zone", "Held inside the constrained zone.", 800)] = 68.85
    rest_mw: Annotated[float, _mw("Reserve outside", "Held in the rest of the system.", 2000)] = 160.65
    interface_mw: Annotated[
        float, _mw("Spare interface capacity", "What the lines into the zone can still carry.", 800)
    ] = 45.9
    zone_voll: Annotated[float, _voll("VOLL in the zone")] = 10000.0
    rest_voll: Annotated[float, _voll("VOLL outside")] = 7000.0
    zone_mean_mw: Annotated[float, _mean("Mean error in the zone")] = 45.9
    zone_sd_mw: Annotated[float, _mw("Uncertainty in the zone", _AREA_SD_HELP, 1000)] = 209.57
    rest_mean_mw: Annotated[float, _mean("Mean error outside")] = 107.1
    rest_sd_mw: Annotated[float, _mw("Uncertainty outside", _AREA_SD_HELP, 1500)] = 488.99
    zone_minimum_mw: Annotated[float, _mw("Contingency minimum in the zone", _MINIMUM_HELP, 500)] = 0.0
    rest_minimum_mw: Annotated[float, _mw("Contingency minimum outside", _MINIMUM_HELP, 1000)] = 0.0

    zone_actions: Annotated[tuple[Action, ...], Actions("Emergency actions in the zone", _ACTIONS_HELP)] = ()
    rest_actions: Annotated[tuple[Action, ...], Actions("Emergency actions outside", _ACTIONS_HELP)] = ()
    more_zones: Annotated[
        tuple[Area, ...], Zones("More zones", "Further zones beside the first. They need the Monte Carlo.")
    ] = ()
    draws: Annotated[
        int,
        Number(
            "Draws",
            "Four times as many halve the standard error.",
            "",
            MIN_DRAWS,
            MAX_DRAWS,
            (1000, 200_000, 1000),
            whole=True,
        ),
    ] = 100_000
    draws_seed: Annotated[
        int, Number("Seed", "The same seed gives the same draws.", "", 0, MAX_SEED, whole=True)
    ] = 1
