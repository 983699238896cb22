"""The keys of `ordc zonal`. The defaults are the zonal example of Hogan and Pope (2019)."""

from typing import Annotated

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Number
from ordc.theory.simulation import MAX_DRAWS, MAX_SEED, MIN_DRAWS
from ordc.theory.single_area import Action
from ordc.theory.zones import Area
from ordc.units import MAX_PRICE, MW, PRICE
from ordc.views.theory.kinds import MAX_AREA_MW, Actions, Zones


def _mw(label: str, help: str, slider_end: float) -> Number:
    return Number(label, help, MW, 0, MAX_AREA_MW, (0, slider_end, 5))


def _mean(label: str) -> Number:
    about = "Actual less forecast net load, on average."
    return Number(label, about, MW, -MAX_AREA_MW, MAX_AREA_MW, (-500, 500, 5))


def _voll(label: str) -> Number:
    about = "Value of lost load there, net of the energy cost."
    return Number(label, about, PRICE, 0, MAX_PRICE, (0, 20000, 100))


_SPREAD = "Standard deviation of the net-load error there."
_MINIMUM = "Emergency actions start when the reserve there falls to this."
_ACTIONS = "Such as 100 MW at $3,000, net of the energy cost. They come before shedding load."


class ZonalKeys(KeyGroup):
    zone_mw: Annotated[float, _mw("Reserve in the zone", "Held inside the constrained zone.", 800)] = 68.85
    rest_mw: Annotated[float, _mw("Reserve outside", "Held in the rest of the system.", 2000)] = 160.65
    interface_mw: Annotated[
        float, _mw("Spare interface capacity", "What the lines into the zone can still carry.", 800)
    ] = 45.9
    zone_voll: Annotated[float, _voll("VOLL in the zone")] = 10000.0
    rest_voll: Annotated[float, _voll("VOLL outside")] = 7000.0
    zone_mean_mw: Annotated[float, _mean("Mean error in the zone")] = 45.9
    zone_sd_mw: Annotated[float, _mw("Uncertainty in the zone", _SPREAD, 1000)] = 209.57
    rest_mean_mw: Annotated[float, _mean("Mean error outside")] = 107.1
    rest_sd_mw: Annotated[float, _mw("Uncertainty outside", _SPREAD, 1500)] = 488.99
    zone_minimum_mw: Annotated[float, _mw("Contingency minimum in the zone", _MINIMUM, 500)] = 0.0
    rest_minimum_mw: Annotated[float, _mw("Contingency minimum outside", _MINIMUM, 1000)] = 0.0

    zone_actions: Annotated[tuple[Action, ...], Actions("Emergency actions in the zone", _ACTIONS)] = ()
    rest_actions: Annotated[tuple[Action, ...], Actions("Emergency actions outside", _ACTIONS)] = ()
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
