"""A load with the plants that serve it, at any reserve margin."""

from dataclasses import dataclass

import numpy as np

from ordc.adequacy.distribution import Distribution
from ordc.adequacy.load import Durations, Load, over_weather_years
from ordc.adequacy.supply import NEGLIGIBLE_CHANCE, Fleet, equal_units
from ordc.adequacy.year import Year
from ordc.caching import cached_property


@dataclass(frozen=True, eq=False)
class System:
    """Equal units, which are built up to the margin, or else a `fleet`, for which the load is scaled."""

    load: Load
    peak_uncertainty: float
    unit_mw: float
    forced_outage_rate: float
    fleet: Fleet | None = None

    @cached_property
    def expected_load(self) -> Durations:
        return over_weather_years(self.load, self.peak_uncertainty)

    def peak_mw(self, margin: float) -> float:
        return self.fleet.capacity_mw / (1 + margin) if self.fleet else self.load.peak_mw

    def years(self, margins: list[float]) -> list[Year]:
        """The mean of the weather years at each margin."""
        load, peak_mw = self.expected_load, self.load.peak_mw
        if self.fleet:
            return [Year(load, self.fleet.available, self.peak_mw(margin) / peak_mw) for margin in margins]
        supplies = equal_units(peak_mw * (1 + np.array(margins)), self.unit_mw, self.forced_outage_rate)
        rows = zip(*supplies, supplies.weights > NEGLIGIBLE_CHANCE, strict=True)
        return [Year(load, Distribution(mw[likely], chance[likely])) for mw, chance, likely in rows]

    def weather_year(self, mean: Year, deviations: int) -> Year:
        """The year whose load is so many standard deviations from normal, with the supply of `mean`."""
        scale = mean.scale * (1 + deviations * self.peak_uncertainty)
        return Year(over_weather_years(self.load, 0), mean.available, scale)
