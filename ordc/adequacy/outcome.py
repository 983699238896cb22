"""One market's year: at the chosen reserve margin, and at the margin where a new peaker breaks even."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal

import numpy as np

from ordc.adequacy.load import MILD, SEVERE
from ordc.adequacy.sweep import Sweep
from ordc.adequacy.system import System
from ordc.adequacy.year import Segments, Year
from ordc.comparison import TAIL_PRICE
from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.units import Floats

HOUSEHOLD_KWH = 900
"""A household's use in a month."""
STANDARD_HOURS = 2.4
"""Lost load a year under the usual standard of one day in ten years."""

_ONE_AT_ZERO = Curve.from_steps([(1e-6, 1)])  # its sum of premiums is the hours of lost load


@dataclass(frozen=True, eq=False)
class Study:
    """What the markets on one system share."""

    system: System
    margin: float
    year: Year
    sweep: Sweep
    standard_margin: float | None
    """The margin that gives `STANDARD_HOURS` of lost load."""

    def peaker_earnings(self, margins: Floats) -> Floats:
        """A row for each market, in $/kW-year."""
        return self.sweep.totals(margins)[:-1] * _per_kw(self.system)


@dataclass(frozen=True, eq=False)
class Outcome:
    """One market's results, each expected over a year. `ordc.outcomes` defines them."""

    market: Market = field(repr=False)
    curve: Curve = field(repr=False)
    study: Study = field(repr=False)
    row: int = field(repr=False)
    """Its place among the markets of `study`."""

    peak_mw: float
    hours_priced: float
    cost_to_load: float
    cost_per_mwh: float
    household_per_month: float
    peaker_per_kw_year: float
    share_of_entry_cost: float | None
    missing_per_kw_year: float
    loss_of_load_hours: float
    unserved_mwh: float
    mild_cost_to_load: float
    severe_cost_to_load: float
    mild_peaker_per_kw_year: float
    severe_peaker_per_kw_year: float
    breaks_even: Literal["yes", "never", "always"]
    break_even_margin: float | None = None
    break_even_loss_of_load_hours: float | None = None
    break_even_unserved_mwh: float | None = None
    break_even_cost_to_load: float | None = None

    def results(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in RESULTS}

    def less(self, other: "Outcome") -> dict[str, float | None]:
        """Each number as a difference from that of `other`. None where either has none."""
        pairs = ((name, getattr(self, name), getattr(other, name)) for name in NUMBERS)
        return {name: None if None in (mine, theirs) else mine - theirs for name, mine, theirs in pairs}


RESULTS = tuple(each.name for each in fields(Outcome) if each.repr)
NUMBERS = tuple(name for name in RESULTS if name != "breaks_even")


def _per_kw(system: System) -> float:
    """What turns a sum of premiums in $/MW into the earnings of a kW that is sometimes out."""
    return (1 - system.forced_outage_rate) / 1000


def outcomes_on(
    system: System, margin: float, entry_cost: float, markets: Sequence[Market], curves: Sequence[Curve]
) -> list[Outcome]:
    """The outcome of each market, whose premium is in `curves`. `entry_cost` is in $/kW-year."""
    per_kw, sweep = _per_kw(system), Sweep(system, [*curves, _ONE_AT_ZERO])
    wanted = np.array([*[entry_cost / per_kw] * len(curves), STANDARD_HOURS])
    *even_margins, standard = sweep.margins_that_give(wanted).tolist()
    year, *even_years = system.years([margin, *(at if math.isfinite(at) else margin for at in even_margins)])
    study = Study(system, margin, year, sweep, standard if math.isfinite(standard) else None)

    segments = Segments.of(curves)
    years = (year, system.weather_year(year, MILD), system.weather_year(year, SEVERE))
    means, milds, severes = ((each.premiums(segments) * (per_kw, 1)).tolist() for each in years)
    hours_priced = year.hours_at_or_below(np.array([curve.mw_at(TAIL_PRICE) for curve in curves])).tolist()
    found = []
    for row, (market, curve, even_margin) in enumerate(zip(markets, curves, even_margins, strict=True)):
        earned, cost = means[row]
        per_mwh = cost / year.served_mwh
        at_break_even: dict[str, Any] = {"breaks_even": "never" if even_margin < 0 else "always"}
        if math.isfinite(even_margin):
            at_break_even = {
                "breaks_even": "yes",
                "break_even_margin": even_margin,
                "break_even_loss_of_load_hours": even_years[row].loss_of_load_hours,
                "break_even_unserved_mwh": even_years[row].unserved_mwh,
                "break_even_cost_to_load": float(even_years[row].premiums(Segments.of([curve]))[0, 1]),
            }
        found.append(
            Outcome(
                market,
                curve,
                study,
                row,
                peak_mw=system.peak_mw(margin),
                hours_priced=hours_priced[row] if curve.peak >= TAIL_PRICE else 0.0,
                cost_to_load=cost,
                cost_per_mwh=per_mwh,
                household_per_month=per_mwh * HOUSEHOLD_KWH / 1000,
                peaker_per_kw_year=earned,
                share_of_entry_cost=earned / entry_cost if entry_cost else None,
                missing_per_kw_year=max(0.0, entry_cost - earned),
                loss_of_load_hours=year.loss_of_load_hours,
                unserved_mwh=year.unserved_mwh,
                mild_cost_to_load=milds[row][1],
                severe_cost_to_load=severes[row][1],
                mild_peaker_per_kw_year=milds[row][0],
                severe_peaker_per_kw_year=severes[row][0],
                **at_break_even,
            )
        )
    return found
