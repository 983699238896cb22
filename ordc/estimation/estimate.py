"""The mean and deviation of forecast errors in 24 groups, as in ERCOT (2013), section 6.1.1."""

from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.rows import Series
from ordc.backcast.reading.series import Sources, read_error_history
from ordc.curves.seasons import GROUPS, SeasonalErrors, group_name, group_numbers
from ordc.errors import InputError
from ordc.estimation.keys import AUTOMATIC, EstimateKeys
from ordc.io import clock
from ordc.io.dates import DAY, format_date, format_time
from ordc.keys.group import kinds_of
from ordc.notes import topic_of
from ordc.text import format_count, megawatts
from ordc.units import MAX_MW, Floats

LEAST_ROWS = 30
"""A group with fewer takes the figures of all rows together. This is our assumption."""
_TAIL_POINTS = 20
_OUTLIER_DEVIATIONS = 10
_MAX_NAMED = 3

_Megawatts = Annotated[float, Field(ge=-MAX_MW, le=MAX_MW)]


class Group(BaseModel):
    """One season and block of hours."""

    model_config = ConfigDict(frozen=True)

    count: int | None = Field(None, ge=0, le=10**9)
    """Its own rows, even if its figures are pooled. None if that is not known."""
    mean_mw: _Megawatts
    sd_mw: float = Field(ge=0, le=MAX_MW)
    tail: tuple[tuple[Annotated[int, Field(ge=1, le=10**9)], _Megawatts], ...] = Field(
        (), max_length=_TAIL_POINTS
    )
    """Some of its errors from the median up, each after the number of errors that are at least as large."""

    @property
    def is_pooled(self) -> bool:
        return self.count is not None and self.count < LEAST_ROWS


class Estimate(BaseModel):
    """A table of 24 and how it came about. It is small enough for a page to keep in place of the file."""

    model_config = ConfigDict(frozen=True)

    name: str
    groups: tuple[Group, ...] = Field(min_length=len(GROUPS), max_length=len(GROUPS))
    """In the order of `GROUPS`."""
    time_zone: str
    basis: str
    """The rows, their dates and the clock, as a sentence."""
    sign: str = ""
    """Which columns and which sign were taken."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def table(self) -> SeasonalErrors:
        return SeasonalErrors(tuple((group.mean_mw, group.sd_mw) for group in self.groups), self.time_zone)


def read_forecasts(sources: Sources, keys: EstimateKeys) -> Series:
    reading = ReadingKeys(
        **{key: value for key, value in keys.changes().items() if key in kinds_of(ReadingKeys)}
    )
    return read_error_history(sources, reading, keys)


def estimate(history: Series, keys: EstimateKeys) -> Estimate:
    """Group a history's errors by the local season and hour in which each interval starts."""
    errors, account = history.values["error"], history.account
    if len(errors) < 2:
        raise InputError(f"{account.name} has one usable row, and a deviation needs at least two.")
    if abs(errors[worst := int(abs(errors).argmax())]) > MAX_MW / 2:  # so that a deviation is within MAX_MW
        raise InputError(
            f"{account.name}: the error at {format_time(history.local[worst])} must be within "
            f"{megawatts(MAX_MW / 2)} of zero; got {errors[worst]:.6g}."
        )
    zone, doubts = _local_zone(history, keys)
    local = history.local if zone == history.time_zone else clock.to_local(history.utc, zone)
    numbers = group_numbers(local)
    ends = np.bincount(numbers, minlength=len(GROUPS)).cumsum()
    by_group = np.split(errors[numbers.astype(np.uint8).argsort(kind="stable")], ends[:-1])
    groups = tuple(_group(own, errors) for own in by_group)
    first, last = (format_date(time // DAY * DAY) for time in local[[0, -1]].tolist())
    said = (*account.warnings, *account.notes)
    sign = next(note for note in said if topic_of(note) == "sign")
    return Estimate(
        name=account.name,
        groups=groups,
        time_zone=zone,
        basis=f"{format_count(len(errors), 'error')} from {first} "
        f"to {last}, grouped in {clock.clock_name(zone)}.",
        sign=sign,
        notes=(*(note for note in account.notes if note is not sign), *_shorter_than_hours(history)),
        warnings=(*account.warnings, *doubts, *pooled_warning(groups), *_outlier(history, worst)),
    )


def _group(own: Floats, pooled: Floats) -> Group:
    used = own if len(own) >= LEAST_ROWS else pooled
    falling = np.sort(own)[::-1]
    middle = (len(own) + 1) // 2
    ranks = sorted({round(middle ** (n / (_TAIL_POINTS - 1))) for n in range(_TAIL_POINTS)}) if middle else []
    return Group(
        count=len(own),
        mean_mw=round(float(used.mean()), 3) + 0.0,
        sd_mw=round(float(used.std(ddof=1)), 3),
        tail=tuple((rank, round(falling.item(rank - 1), 3)) for rank in ranks),
    )


def _local_zone(history: Series, keys: EstimateKeys) -> tuple[str, list[str]]:
    """The clock to group on, and a warning if it is a guess."""
    if keys.local_zone != AUTOMATIC:
        return clock.find_zone(keys.local_zone), []
    if history.time_zone != clock.UTC:
        return history.time_zone, []
    return clock.CENTRAL, [
        "The times are UTC, and we assume that local time is US Central. For another, set the local time "
        "(local_zone)."
    ]


def pooled_warning(groups: tuple[Group, ...]) -> list[str]:
    names = [group_name(name) for name, group in zip(GROUPS, groups, strict=True) if group.is_pooled]
    if not names:
        return []
    more = f"; and {len(names) - _MAX_NAMED} more" if names[_MAX_NAMED:] else ""
    return [
        f"Too few rows (under {LEAST_ROWS}) in {len(names)} of the 24 groups, which take the pooled mean and "
        f"deviation of all rows: {'; '.join(names[:_MAX_NAMED])}{more}."
    ]


def _outlier(history: Series, worst: int) -> list[str]:
    errors = history.values["error"]
    spread = errors.std(ddof=1)
    if not spread or (deviations := abs(errors[worst] - errors.mean()) / spread) < _OUTLIER_DEVIATIONS:
        return []
    return [
        f"The error of {megawatts(errors[worst])} at {format_time(history.local[worst])} lies "
        f"{deviations:.0f} deviations from the mean. It is counted, so check that it is no placeholder."
    ]


def _shorter_than_hours(history: Series) -> list[str]:
    if np.median(history.hours) >= 1:
        return []
    return ["Each row counts as one error, and a curve takes it for the error over an hour."]
