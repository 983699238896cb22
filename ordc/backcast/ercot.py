"""ERCOT's online and offline adders: under the rules of each day, and with only a higher offer cap."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ordc.backcast.history import History
from ordc.backcast.keys import ReplayKeys
from ordc.curves.seasons import group_numbers
from ordc.curves.slope import HALF_HOUR, tail
from ordc.curves.slope import HOUR as WHOLE_HOUR
from ordc.curves.tree import Market, Source
from ordc.errors import InputError
from ordc.io import clock
from ordc.io.dates import DAY, UNREADABLE, Seconds, format_date, format_time, read_dates
from ordc.io.reader import TableSource, Wanted, read_table
from ordc.markets.ercot import FLOORS_2023
from ordc.markets.ercot_reserve_error import reserve_errors, seasonal_errors
from ordc.text import dollars, format_count, megawatts
from ordc.units import MW, Floats

ACTUAL = Market(
    "ercot-actual",
    "ERCOT, rules of the day",
    operator="ercot",
    source=Source(
        "ERCOT (2013), section 6.1; ERCOT (2024), Biennial Report on the ORDC",
        "2014-06-01 to 2025-12-04",
        "reported",
        "The formula, VOLL and X are published. The seasonal errors from December 2018 were read off ERCOT's "
        "figures by the open-source project jessicacohen554-cyber/market-simulator.",
        works=("ERCOT (2013)", "ERCOT (2024), Biennial Report on the ORDC"),
    ),
)
B_PLUS = Market(
    "ercot-b-plus",
    "ERCOT B+",
    operator="ercot",
    source=Source(
        "ERCOT (2013), section 6.1",
        "2013 proposal (Interim Solution B+)",
        "published",
        works=("ERCOT (2013)",),
    ),
)


def _day(text: str) -> int:
    return int(np.datetime64(text, "s").astype(np.int64))


# Each era's first day, value of lost load ($/MWh) and minimum contingency level X (MW).
# That the change of March 2021 came on the 4th is our assumption.
_ERAS = (("2014-06-01", 9000, 2000), ("2021-03-04", 2000, 2000), ("2022-01-01", 5000, 3000))
_STARTS = np.array([_day(start) for start, _, _ in _ERAS])
_VOLLS, _MINIMUMS = np.array([era[1:] for era in _ERAS], dtype=float).T
FIRST_DAY, FLOORS_FROM, ENDED = _STARTS[0], _day("2023-11-01"), _day("2025-12-05")
_TABLE_OF_2013_EXACT_UNTIL = _day("2014-07-01")

B_PLUS_VOLLS, B_PLUS_MINIMUMS_MW = (5000.0, 7000.0, 9000.0), (1375.0, 1750.0)

_ERROR_COLUMNS = {
    "from": Wanted(("from_date", "date", "from", "effective date"), text=True),
    "mean": Wanted(("shifted_mean_mw", "shifted mean", "mean", "mu"), MW),
    "sd": Wanted(("sd_mw", "sd", "standard deviation", "sigma"), MW),
}


class Adders(NamedTuple):
    """The prices that scarcity adds for online and for offline reserve in each interval, $/MWh."""

    online: Floats
    offline: Floats
    top: Floats | float
    """The most that the online adder could be."""
    falls_with_lambda: bool = False
    """Whether a higher lambda would have made the adders smaller."""


@dataclass(frozen=True)
class ErrorTable:
    """The mean and deviation of the hourly reserve forecast error from each date on, with ERCOT's shift."""

    starts: Seconds
    mean_mw: Floats
    sd_mw: Floats
    note: str = ""
    """Whether the day or the month was taken to come first in 01/03/2022, and any warning."""

    def text(self) -> str:
        """The table as CSV text, for the key `actual_errors`."""
        rows = zip(self.starts.tolist(), self.mean_mw.tolist(), self.sd_mw.tolist(), strict=True)
        return "from_date,shifted_mean_mw,sd_mw\n" + "\n".join(
            f"{format_time(t)},{m},{s}" for t, m, s in rows
        )


def read_error_table(source: TableSource, name: str = "", date_order: str = "auto") -> ErrorTable:
    """Read a table with the columns from_date, shifted_mean_mw and sd_mw. Messages call it `name`."""
    cells = read_table(source, _ERROR_COLUMNS, max_rows=1000, name=name, by_position=tuple(_ERROR_COLUMNS))
    mean_mw, sd_mw = cells.numbers("mean"), cells.numbers("sd")
    stamps = read_dates(cells.columns["from"], date_order)
    order = stamps.wall.argsort(kind="stable")
    repeated = np.isin(np.arange(len(cells)), order[1:][np.diff(stamps.wall[order]) == 0])
    for faulty, why in (
        (stamps.wall == UNREADABLE, "the date cannot be read; write it as 2022-03-01"),
        (sd_mw < 0, "the deviation is below zero"),
        (repeated, "its date comes twice"),
    ):
        if faulty.any():
            raise InputError(f"{cells.where(int(faulty.argmax()))}: {why}.")
    note = " ".join((stamps.note, *cells.warnings)).strip()
    return ErrorTable(stamps.wall[order], mean_mw[order], sd_mw[order], note)


@cache
def _seasonal_error_table() -> ErrorTable:
    """ERCOT's forecast errors by season, from December 2018."""
    days = np.array([_day(start) for start in seasonal_errors()])
    return ErrorTable(days, *np.array(list(seasonal_errors().values())).T)


@lru_cache(maxsize=4)
def _user_error_table(text: str) -> ErrorTable:
    try:
        return read_error_table(text, "Own table of errors (actual_errors)")
    except InputError as error:
        raise InputError(str(error), ("actual_errors",)) from None


def _adders(value: Floats, half_hour_chance: Floats, hour_chance: Floats) -> Adders:
    """The adders, from `value` (VOLL less lambda) and the chances of falling to the minimum level X.

    ERCOT (2013), section 6.1.2. Only online reserve helps in the first half of the hour, so:

        offline = value / 2 * hour_chance
        online = offline + value / 2 * half_hour_chance
    """
    offline = value / 2 * hour_chance
    return Adders(offline + value / 2 * half_hour_chance, offline, value, falls_with_lambda=True)


def _loss_of_load_chance(
    reserve: ArrayLike, minimum: ArrayLike, mean: Floats, sd: Floats, horizon: tuple[float, float]
) -> Floats:
    """The loss-of-load probability: P(error > reserve - minimum), or 1 at or below the minimum.

    The error is normal, with the hourly `mean` and `sd` multiplied by the two factors of `horizon`.
    """
    excess = np.subtract(reserve, minimum)
    return np.where(excess <= 0, 1.0, tail(excess, horizon[0] * mean, horizon[1] * sd))


def _rule_times(history: History, options: ReplayKeys) -> Seconds:
    """The Central time whose rules apply to each interval: its own, or that time of day on `actual_date`."""
    return history.central % DAY + _day(options.actual_date) if options.actual_date else history.central


def could_be_ercots(history: History) -> bool:
    """Whether a history is no other operator's feed, and keeps Central time or UTC or has ERCOT's header."""
    has_header = any("rtolcap" in header.lower() for header in history.account.taken.get("online", ()))
    return not history.account.operator and (has_header or history.time_zone in (clock.CENTRAL, "UTC"))


def _parameters(history: History, when: Seconds, options: ReplayKeys) -> list[Floats]:
    """Each interval's VOLL, minimum level X, and the error's mean and deviation, after the keys' changes."""
    era = np.maximum(_STARTS.searchsorted(when, side="right") - 1, 0)
    voll = _VOLLS[era] if options.actual_voll is None else options.actual_voll
    minimum = _MINIMUMS[era] if options.actual_minimum_mw is None else options.actual_minimum_mw
    mean, sd = np.array(reserve_errors().pairs).T[:, group_numbers(history.central)]
    for table in (
        _seasonal_error_table(),
        *([_user_error_table(options.actual_errors)] if options.actual_errors else []),
    ):
        row = table.starts.searchsorted(when, side="right") - 1
        mean, sd = np.where(row < 0, mean, table.mean_mw[row]), np.where(row < 0, sd, table.sd_mw[row])
    if options.actual_mean_mw is not None:
        mean = np.full_like(mean, options.actual_mean_mw)
    if options.actual_sd_mw is not None:
        sd = np.full_like(sd, options.actual_sd_mw)
    return list(np.broadcast_arrays(voll, minimum, mean + options.actual_shift * sd, sd))


class RulesOfDay(NamedTuple):
    """A set of ERCOT's parameters, and the start of the first interval that was priced with it."""

    first: str
    voll: float
    minimum_mw: float
    mean_mw: float
    sd_mw: float


def rules_used(parts: Iterable[History], options: ReplayKeys) -> list[RulesOfDay]:
    """Each set of parameters that `actual_adders` uses on these parts of a history, earliest first."""
    firsts: dict[tuple[float, ...], int] = {}
    for part in parts:
        when = _rule_times(part, options)
        priced = (when >= FIRST_DAY) & (when < ENDED)
        values = np.array(_parameters(part, when, options))[:, priced]
        changes = np.flatnonzero(np.diff(values, prepend=np.inf).any(axis=0))
        for row, start in zip(
            values[:, changes].T.tolist(), part.local[priced][changes].tolist(), strict=True
        ):
            firsts.setdefault(tuple(row), start)
    return [RulesOfDay(format_time(start), *row) for row, start in firsts.items()]


def rules_in_words(rules: Sequence[RulesOfDay]) -> str:
    """The parameters as a sentence, with a range for each that changes. Empty if there are none."""

    def span(field: str, words: Callable[[float], str]) -> str:
        values = [getattr(day, field) for day in rules]
        return " to ".join(dict.fromkeys(map(words, (min(values), max(values)))))

    if not rules:
        return ""
    return (
        f"The rules of the day have VOLL {span('voll', dollars)}/MWh, a minimum of "
        f"{span('minimum_mw', megawatts)}, and errors of mean {span('mean_mw', megawatts)} and deviation "
        f"{span('sd_mw', megawatts)}."
    )


def actual_adders(history: History, energy_cost: float, options: ReplayKeys) -> Adders:
    """The adders under the rules of each interval's date; zero on a date when ERCOT had none."""
    when = _rule_times(history, options)
    voll, minimum, mean, sd = _parameters(history, when, options)
    value = np.maximum(0, voll - history.filled("lambda", energy_cost)) * (
        (when >= FIRST_DAY) & (when < ENDED)
    )
    adders = _adders(
        value,
        _loss_of_load_chance(history.online_mw, minimum, mean, sd, HALF_HOUR),
        _loss_of_load_chance(history.total_mw, minimum, mean, sd, WHOLE_HOUR),
    )
    if not options.actual_floors or when.max() < FLOORS_FROM:
        return adders
    floor = np.minimum(FLOORS_2023(history.online_mw), value) * (when >= FLOORS_FROM)
    return adders._replace(online=np.maximum(adders.online, floor))


def caveats(history: History, options: ReplayKeys) -> tuple[list[str], list[str]]:
    """Warnings, and notes on what is assumed, for the dates that the history covers."""
    when, warnings, notes = _rule_times(history, options), [], []
    if outside := int(((when < FIRST_DAY) | (when >= ENDED)).sum()):
        warnings.append(
            f"ERCOT's adder ran from 2014-06-01 to 2025-12-04, so ercot-actual is zero in "
            f"{format_count(outside, 'interval')} outside those dates. "
            "Set actual_date to use one day's rules throughout."
        )
    own_from = ENDED
    if options.actual_errors:
        starts = _user_error_table(options.actual_errors).starts
        own_from = starts[0]
        days = ", ".join(format_date(start) for start in starts[:4].tolist())
        more = " and so on" if len(starts) > 4 else ""
        notes.append(f"Your own errors hold from {days}{more}.")
        if earlier := int((when < own_from).sum()):
            warnings.append(
                f"Before your own errors start, in {format_count(earlier, 'interval')}, ours are used."
            )
    if options.actual_mean_mw is not None and options.actual_sd_mw is not None:
        own_from = FIRST_DAY

    def covers(start: int, end: int) -> bool:
        return bool(((when >= start) & (when < end)).any())

    if covers(_TABLE_OF_2013_EXACT_UNTIL, min(_seasonal_error_table().starts[0], own_from)):
        notes.append(
            "From July 2014 to November 2018 we assume the error distributions of ERCOT (2013), which are "
            "exact for June 2014; ERCOT's later postings were not found."
        )
    if covers(_seasonal_error_table().starts[0], own_from):
        notes.append(
            "From December 2018 ERCOT's seasonal errors are a third party's reading of ERCOT's figures, to "
            "about 15 MW; a season without a row takes the one before."
        )
    if covers(_day("2021-03-01"), _day("2021-04-01")) and options.actual_voll is None:
        notes.append("ERCOT's VOLL fell to $2,000/MWh in March 2021; we assume on the 4th.")
    if covers(FLOORS_FROM, ENDED) and options.actual_floors:
        notes.append("We read ERCOT's floors at the online reserve, and hold them to VOLL less lambda.")
    return warnings, notes


def raised_cap_adders(history: History, energy_cost: float, old_cap: float, new_cap: float) -> Adders:
    """What only a higher offer cap adds: every price that stood at the old cap goes to the new one."""
    price = history.filled("lambda", energy_cost)
    room = np.maximum(0, new_cap - price)
    return Adders(room * (price >= old_cap), np.zeros(len(history)), room)
