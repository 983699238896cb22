"""The chance of each level of available capacity, when every unit is out independently of the others."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import gammaln, xlogy

from ordc import progress
from ordc.adequacy.distribution import Distribution
from ordc.caching import cached_property
from ordc.curves.curve import MW_DIGITS
from ordc.units import Floats

NEGLIGIBLE_CHANCE = 1e-16

_DEVIATIONS = 8  # how far from its mean the count of units out is followed
_SKEW_UNITS = 8  # and this much further up, since the tail is longer when few are out
_MOST_COUNTS = 400
_MOST_CELLS = 200_000


def equal_units(capacity_mw: Floats, unit_mw: float, rate: float) -> Distribution:
    """Whole units and one smaller unit for the rest. The result has a row for each of `capacity_mw`."""
    units, rest = np.divmod(capacity_mw.round(MW_DIGITS), unit_mw)
    counts, rows = np.unique(units, return_inverse=True)
    running, chance = _running_units(counts[:, None], rate)
    mw, chance = running[rows] * unit_mw, chance[rows]
    return Distribution(
        np.concatenate([mw + rest[:, None], mw], axis=1),
        np.concatenate([chance * (1 - rate), chance * rate], axis=1),
    )


def _running_units(units: Floats, rate: float) -> tuple[Floats, Floats]:
    """The binomial distribution of the units that run, for a column of fleet sizes.

    Of very many units only every few counts are taken, which bounds the work: their chances barely differ.
    """
    reach = _DEVIATIONS * np.sqrt(units * rate * (1 - rate))
    fewest = np.maximum(np.floor(units * rate - reach), 0)
    width = np.minimum(units * rate + reach + _SKEW_UNITS, units) - fewest + 1
    stride = np.ceil(width / _MOST_COUNTS)
    out = fewest + stride * np.arange(math.ceil((width / stride).max()))
    running = np.maximum(units - out, 0)
    log_chance = gammaln(units + 1) - gammaln(out + 1) - gammaln(running + 1)
    chance = np.exp(log_chance + xlogy(out, rate) + running * math.log1p(-rate)) * (out <= units)
    return running, chance / chance.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Fleet:
    """A user's units, each with its size and its forced outage rate."""

    unit_mw: tuple[float, ...]
    rates: tuple[float | None, ...]
    """None where the file gives none."""
    notes: tuple[str, ...] = ()
    """What it is, and how it was read."""

    @cached_property
    def capacity_mw(self) -> float:
        return math.fsum(self.unit_mw)

    @cached_property
    def available(self) -> Distribution:
        """The capacity outage table, built by adding one unit at a time.

        It is exact on the grid that all sizes share. If that is too fine, a unit's outage is split between
        the two nearest cells of a coarser one, which keeps its mean.
        """
        shared_mw = math.gcd(*(round(mw * 1000) for mw in self.unit_mw)) / 1000
        cell_mw = max(shared_mw, 10 ** math.ceil(math.log10(self.capacity_mw / _MOST_CELLS)))
        chance = np.ones(1)  # of 0, 1, 2... cells being out
        units = sorted((mw, rate or 0.0) for mw, rate in zip(self.unit_mw, self.rates, strict=True))
        for mw, rate in progress.tracked("Combining the units", units, every=100):
            cells, part = divmod(round(mw / cell_mw, MW_DIGITS), 1)
            start, before = int(cells), chance
            chance = np.zeros(len(before) + start + 1)
            chance[: len(before)] = before * (1 - rate)
            chance[start:-1] += before * (rate * (1 - part))
            if part:
                chance[start + 1 :] += before * (rate * part)
            chance = chance[: len(chance) - int(np.argmax(chance[::-1] > NEGLIGIBLE_CHANCE))]
        (likely,) = np.nonzero(chance > NEGLIGIBLE_CHANCE)
        return Distribution(np.maximum(self.capacity_mw - likely * cell_mw, 0), chance[likely])


@lru_cache(maxsize=2)  # so that its outage table is kept from one redraw to the next
def with_default_rate(fleet: Fleet, rate: float) -> Fleet:
    """The fleet with this rate for each unit that has none."""
    rates = tuple(rate if own is None else own for own in fleet.rates)
    return fleet if rates == fleet.rates else replace(fleet, rates=rates)
