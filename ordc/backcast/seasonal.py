"""Gives each interval of a history its own one of a market's 24 curves."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ordc.backcast.history import History
from ordc.curves.curve import Curve
from ordc.curves.seasons import GROUPS, SeasonalErrors, group_numbers, in_group
from ordc.curves.tree import Market
from ordc.io import clock
from ordc.io.dates import Flags
from ordc.notes import Note
from ordc.scenario import Scenario
from ordc.text import join_words

OwnCurves = Callable[[History], Iterator[tuple[Flags, Curve]]]
"""For each season and block that a history has: its intervals, and its curve."""


def tables_in(market: Market) -> list[SeasonalErrors]:
    return [part.slope.by_season for _, part in market.walk() if part.slope and part.slope.by_season]


def _zone(table: SeasonalErrors, history: History) -> str:
    """The clock that a table's hours are read on: its own, else the history's, or for UTC ERCOT's."""
    return table.time_zone or (clock.CENTRAL if history.time_zone == clock.UTC else history.time_zone)


def groups_of(history: History, table: SeasonalErrors) -> NDArray[np.int64]:
    """Each interval's season and block, as its place in `GROUPS`."""
    zone = _zone(table, history)
    return group_numbers(history.local if zone == history.time_zone else clock.to_local(history.utc, zone))


def own_curves(curve_in: Callable[[Scenario], Curve], system: Scenario, table: SeasonalErrors) -> OwnCurves:
    """The 24 variants of a curve that rests on `table`. Each is built when it is first needed."""
    curve = cache(lambda number: curve_in(in_group(system, GROUPS[number])))

    def by_group(history: History) -> Iterator[tuple[Flags, Curve]]:
        groups = groups_of(history, table)
        return ((groups == number, curve(number)) for number in np.unique(groups).tolist())

    return by_group


def seasonal_note(markets: Iterable[Market], history: History) -> Note:
    """Which markets have a curve for each season and block, and on which clock. It may be empty."""
    by_clock: dict[str, list[str]] = {}
    for market in markets:
        for table in tables_in(market)[:1]:
            by_clock.setdefault(clock.clock_name(_zone(table, history)), []).append(market.name)
    sentences = (
        f"{join_words(names)}: each interval is priced on the curve of its own season and hour, in {name}."
        for name, names in by_clock.items()
    )
    return Note(" ".join(sentences), topic="seasons")
