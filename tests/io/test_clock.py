"""Conversion between UTC and local time, against pandas."""

import numpy as np
import pandas as pd
import pytest

from ordc.io import clock

ZONES = ["America/Chicago", "America/New_York", "America/Los_Angeles", "America/Phoenix", "Europe/Berlin"]


def by_pandas(utc, zone):
    return pd.to_datetime(utc, unit="s", utc=True).tz_convert(zone).tz_localize(None).as_unit("s").asi8


def seconds(*times):
    return np.array(times, "M8[s]").astype(np.int64)


@pytest.mark.parametrize("zone", ZONES)
def test_local_time_to_the_second_over_sixty_years(zone):
    hours = np.random.default_rng(0).integers(10**8, 2 * 10**9, 3000) // 3600 * 3600
    hours = np.append(hours, np.arange(*seconds("2021-01-01", "2022-01-01"), 3600))
    utc = np.append(hours, hours - 1)
    assert (clock.to_local(utc, zone) == by_pandas(utc, zone)).all()


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize("ending", [False, True])
@pytest.mark.parametrize("flagged", [False, True])
def test_two_years_of_local_times_come_back_as_utc(zone, ending, flagged):
    starts = np.arange(*seconds("2006-01-01", "2008-01-01"), 900)  # the US rules changed in 2007
    length = 900 if ending else 0
    local = by_pandas(starts, zone) + length
    repeated = pd.Index(local).duplicated()
    utc, guessed = clock.to_utc(local, zone, repeated if flagged else None, ending)
    assert (utc == starts + length).all() and guessed == (0 if flagged else repeated.sum())
    assert not clock.has_skipped_times(local, zone, ending)


@pytest.mark.parametrize(
    ("times", "ending", "expected"),
    [
        (["02:00"], False, True),
        (["01:59", "03:00"], False, False),
        (["02:30"], True, True),
        (["02:00", "04:00"], True, False),
        (["01:00", "03:00"], True, False),
        (["02:00", "03:00"], True, True),
    ],
)
def test_times_in_the_hour_that_spring_skips(times, ending, expected):
    local = seconds(*(f"2021-03-14T{time}" for time in times))
    assert clock.has_skipped_times(local, clock.CENTRAL, ending) == expected


def test_standard_offsets():
    assert [clock.standard_offset(zone) / 3600 for zone in ZONES] == [-6, -5, -8, -7, 1]


@pytest.mark.parametrize("step", [900, 3600])
@pytest.mark.parametrize("products", [2, 3])
@pytest.mark.parametrize("arrange", [np.repeat, np.tile])
@pytest.mark.parametrize("with_second_pass", [False, True])
def test_several_rows_for_each_time_are_not_the_repeated_hour(step, products, arrange, with_second_pass):
    utc = np.arange(*seconds("2021-11-07T03:00", "2021-11-07T12:00"), step)
    if not with_second_pass:
        utc = utc[~pd.Index(by_pandas(utc, clock.CENTRAL)).duplicated()]
    utc = arrange(utc, products)
    assert (clock.to_utc(by_pandas(utc, clock.CENTRAL), clock.CENTRAL, None, False)[0] == utc).all()
