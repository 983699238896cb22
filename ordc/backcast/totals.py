"""Totals of a series of adders (means, hours and money), and its residuals against published adders."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields

import numpy as np

from ordc.backcast.ercot import Adders
from ordc.backcast.history import PARTICIPANT, History
from ordc.backcast.keys import ReplayKeys
from ordc.comparison import TAIL_PRICE
from ordc.curves.sampling import NEGLIGIBLE
from ordc.io.dates import Flags
from ordc.units import Floats

Pricing = Callable[[History], Adders]

_CHUNK_INTERVALS = 32_768


@dataclass(frozen=True)
class Settlement:
    """A participant's settlement in $. As in ERCOT (2013), section 6.1.3, negative is paid to it.

    Summed over intervals of h hours, for online and for offline reserve:

        imbalance = adder * (obligation_mw - reserve_held_mw) * h
        energy = -online_adder * output_mw * h
    """

    online_imbalance: float
    offline_imbalance: float
    energy: float
    """The adder on its output."""

    @property
    def imbalance(self) -> float:
        return self.online_imbalance + self.offline_imbalance

    @property
    def net(self) -> float:
        return self.imbalance + self.energy


@dataclass(frozen=True)
class Totals:
    """One market's results over a whole history. `Backcast` defines each of them."""

    mean_adder: float
    """Time-weighted, $/MWh."""
    mean_offline_adder: float
    energy_weighted_adder: float | None
    """None without load, as is `cost_to_load`."""
    highest_adder: float
    hours_priced: float
    """With an adder of $1/MWh or more."""
    hours_at_top: float
    cost_to_load: float | None
    """Dollars."""
    peaker_net_margin: float
    """What the adder adds to a peaking unit's margin over its operating cost, $/MW."""
    settlement: Settlement | None
    """None without a participant."""
    whole_peaker_net_margin: float | None
    """That unit's whole margin from lambda and the adder, $/MW. None without a column of lambda."""
    assumes_lambda: bool
    """Whether an adder of $1/MWh or more rests on an assumed lambda, and so is probably too high."""
    battery_net_margin: float | None = None
    """What the adder adds to a battery's best profit from energy, $/MW. None without `battery_hours`."""


MEASURES = tuple(f.name for f in fields(Totals) if f.name not in ("settlement", "assumes_lambda"))
"""The totals that are numbers."""


@dataclass(frozen=True)
class ReportedTotals:
    """The totals of an adder that the files give. The fields are those of `Totals`."""

    mean_adder: float
    energy_weighted_adder: float | None
    highest_adder: float
    hours_priced: float
    cost_to_load: float | None


@dataclass(frozen=True)
class Residuals:
    """Computed less published adders, $/MWh, with every interval counting alike."""

    intervals: int
    mean: float
    mean_absolute: float
    largest: float
    """The residual farthest from zero, with its sign."""
    mean_published: float


def chunks(history: History) -> Iterator[History]:
    """The history in pieces. Pricing one piece at a time bounds the memory that a long history takes."""
    return (history[start : start + _CHUNK_INTERVALS] for start in range(0, len(history), _CHUNK_INTERVALS))


def lacks_lambda(history: History) -> Flags:
    """Whether each interval is without a lambda of its own."""
    return np.isnan(history.filled("lambda", np.nan))


def has_participant(history: History, options: ReplayKeys) -> bool:
    return any(key in history.values or getattr(options, f"{key}_mw") for key in PARTICIPANT)


def totals(history: History, pricing: Pricing, energy_cost: float, options: ReplayKeys) -> Totals:
    """Price the history with `pricing`, and sum. `energy_cost` ($/MWh) stands in for a missing lambda."""
    sums: dict[str, float] = defaultdict(float)
    highest, settled = 0.0, has_participant(history, options)
    for part in chunks(history):
        online, offline, top, falls_with_lambda = pricing(part)
        margin = part.filled("lambda", energy_cost) - options.peaker_cost
        rates = {
            "online": online,
            "offline": offline,
            "priced": online >= TAIL_PRICE,
            "at_top": (online >= top - NEGLIGIBLE) & (online > 0),
            "margin": np.maximum(margin + online, 0) - np.maximum(margin, 0),
        }
        if "lambda" in part.values:
            rates["whole_margin"] = np.maximum(margin + online, 0)
        if falls_with_lambda:
            rates["assumed"] = rates["priced"] & lacks_lambda(part)
        if "load" in part.values:
            rates |= {"energy": (load := part.filled("load", 0)), "cost": online * load}
        if settled:
            owed_online, owed_offline, held_online, held_offline, output = (
                part.filled(key, getattr(options, f"{key}_mw")) for key in PARTICIPANT
            )
            rates["online_short"] = online * (owed_online - held_online)
            rates["offline_short"] = offline * (owed_offline - held_offline)
            rates["output"] = -online * output
        for name, rate in rates.items():
            sums[name] += float((rate * part.hours).sum())
        highest = max(highest, float(online.max()))
    hours, weighted = float(history.hours.sum()), sums["energy"] > 0
    return Totals(
        mean_adder=sums["online"] / hours,
        mean_offline_adder=sums["offline"] / hours,
        energy_weighted_adder=sums["cost"] / sums["energy"] if weighted else None,
        highest_adder=highest,
        hours_priced=sums["priced"],
        hours_at_top=sums["at_top"],
        cost_to_load=sums["cost"] if weighted else None,
        peaker_net_margin=sums["margin"],
        settlement=Settlement(sums["online_short"], sums["offline_short"], sums["output"])
        if settled
        else None,
        whole_peaker_net_margin=sums.get("whole_margin"),
        assumes_lambda=sums["assumed"] > 0,
    )


def reported_totals(history: History, key: str) -> ReportedTotals:
    """Sum the adder in the history's column `key`. An empty cell counts as 0."""

    def reported(part: History) -> Adders:
        return Adders(part.filled(key, 0), part.filled(key, 0), np.inf)

    sums = totals(history, reported, 0, ReplayKeys())
    return ReportedTotals(*(getattr(sums, field.name) for field in fields(ReportedTotals)))


def residuals(computed: Floats, published: Floats) -> Residuals | None:
    """Compare the intervals that have a published adder. None if there are none."""
    known = ~np.isnan(published)
    if not known.any():
        return None
    error = computed[known] - published[known]
    size = np.abs(error)
    return Residuals(
        len(error),
        float(error.mean()),
        float(size.mean()),
        float(error[size.argmax()]),
        float(published[known].mean()),
    )
