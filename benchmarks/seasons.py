"""Tables of 24 errors: estimating one, and back casting a design that carries one.

The forecasts are made up, in the five columns of EIA-930 as Ruggles et al. (2020) prepared it: five years of
hours in UTC, with two runs of 48 missing forecasts. A run goes from the file to the table, and is set against
`pandas.read_csv` with `parse_dates`. The back cast is that of `benchmarks.backcast`, already read: a run
totals one design in ERCOT's form, with 24 errors or with one. Times are medians of CPU time.
"""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.backcast import write_years
from benchmarks.harness import Figure, median_seconds
from ordc import Market, Requirement, Scenario, Slope
from ordc.backcast import backcast, read_history
from ordc.estimation.estimate import estimate, read_forecasts
from ordc.estimation.keys import EstimateKeys
from ordc.markets.ercot_reserve_error import reserve_errors

_KEYS = EstimateKeys(time_zone="utc", time_marks="end", column_actual="cleaned demand (MW)")


def _write_forecasts(path: Path) -> None:
    rng, times = np.random.default_rng(5), pd.date_range("2015-07-02", "2020-07-01 23:00", freq="h")
    demand = rng.integers(30_000, 70_000, len(times))
    forecast = (demand + rng.normal(0, 1400, len(times))).round().astype(int).astype(str)
    forecast[26_000:26_048] = forecast[29_000:29_048] = "MISSING"
    columns = {"date_time": times, "raw demand (MW)": demand, "category": "OKAY"}
    columns |= {"cleaned demand (MW)": demand, "forecast demand (MW)": forecast}
    pd.DataFrame(columns).to_csv(path, index=False)


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        forecasts, year = Path(folder, "forecasts.csv"), Path(folder, "year.csv")
        _write_forecasts(forecasts)
        write_years(year, 1)
        history = read_history(year)

        def totals(number: int, **error: Any) -> object:
            slope = Slope(5000 + number, True, 3000, horizon="blended", **error)
            design = Market("mine", "Mine", (Requirement("Reserve", slope=slope),), sloped=True)
            return backcast(history, Scenario(markets=(), designs=[design])).totals_of("mine")

        table, pandas, with_24, with_one = median_seconds(
            lambda _: estimate(read_forecasts([(forecasts.name, forecasts)], _KEYS), _KEYS),
            lambda _: pd.read_csv(forecasts, parse_dates=["date_time"]),
            lambda number: totals(number, by_season=reserve_errors()),
            lambda number: totals(number, mean_mw=0, sd_mw=1300),
        )
    return [
        Figure.ratio("24 errors from five years of hours, against pandas.read_csv", table, pandas, at_most=2),
        Figure.ratio("A year's back cast on 24 curves, against one curve", with_24, with_one, at_most=2),
    ]
