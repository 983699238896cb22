"""The back cast, from a file to every market's totals.

The files are made up: five-minute rows in the 22 columns of ERCOT's report NP6-323-CD, with its date
spelling, a few seconds of jitter and both clock changes. A run reads the file, and totals `ercot-actual`
and the seven markets. It is set against `pandas.read_csv` with `parse_dates` on the same file. Times are
medians of CPU time, with the jobs taking turns. Memory is the peak of a new process, imports included. A
change of parameter is a new VOLL on a stored upload, totals only, as the page does it. The
battery has four hours, and its time is that of one market, with the run without any adder that it needs.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Figure, median_seconds, peak_memory_mb
from ordc import Scenario
from ordc.backcast import backcast, read_history
from ordc.backcast.reading.keys import ReadingKeys
from ordc.views.backcast.store import Store, load

_NUMBERS = (
    "SystemLambda,PRC,RTORPA,RTOFFPA,RTOLCAP,RTOFFCAP,RTOLHSL,RTBP,RTCLRCAP,RTCLRREG,RTCLRBP,RTCLRLSL,"
    "RTCLRNS,RTNCLRRRS,RTOLNSRS,RTCST30HSL,RTOFFNSHSL,RTOFF10,RTOFF30"
)
_TYPICAL = np.array([31, 4200, 1, 0.5, 9000, 2800, 37000, 31000, 5, 5, 5, 5, 5, 1300, 5, 2300, 520, 5, 5])


def write_years(path: Path, years: int) -> None:
    rng, last = np.random.default_rng(years), 2025
    times = pd.date_range(f"{last - years}", f"{last}", freq="5min", tz="America/Chicago", inclusive="left")
    local = times.tz_localize(None)
    stamps = np.datetime_as_string(local.to_numpy("M8[s]") + rng.integers(5, 25, len(times)))
    flags = np.where(local.duplicated(), "Y", "N")
    template = ",".join("%.4f" if typical in (31, 1, 0.5) else "%.2f" for typical in _TYPICAL)
    cells = [template % tuple(row) for row in _TYPICAL * rng.lognormal(0, 0.4, (20_011, len(_TYPICAL)))]
    with path.open("w") as file:
        file.write(f"BatchID,SCEDTimestamp,RepeatedHourFlag,{_NUMBERS}\n")
        for number, (t, flag) in enumerate(zip(stamps.tolist(), flags.tolist(), strict=True)):
            file.write(f"{4_000_000 + number},{t[5:7]}/{t[8:10]}/{t[:4]} {t[11:]},{flag},")
            file.write(f"{cells[number % len(cells)]}\n")


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        year, decade = Path(folder, "year.csv"), Path(folder, "decade.csv")
        write_years(year, 1)
        write_years(decade, 10)
        store = Store(Path(folder, "store"), max_bytes=1e9, minutes=60)
        with year.open("rb") as file:
            token = store.add([(year.name, file)], ReadingKeys())

        def run(path: Path, number: int) -> object:
            return backcast(read_history(path), Scenario(voll=5000 + number)).totals

        histories = {path: read_history(path) for path in (year, decade)}

        def battery(path: Path, number: int) -> object:
            return backcast(histories[path], battery_hours=4, actual_voll=6000 + number).totals_of(
                "ercot-actual"
            )

        one, ten, pandas, change, battery_one, battery_ten = median_seconds(
            lambda number: run(year, number),
            lambda number: run(decade, number),
            lambda _: pd.read_csv(year, parse_dates=["SCEDTimestamp"]),
            lambda number: (
                backcast(load(store.locate(token, ReadingKeys())), actual_voll=6000 + number).totals
            ),
            lambda number: battery(year, number),
            lambda number: battery(decade, number),
            rounds=5,
        )
        memory = peak_memory_mb(
            f"from ordc.backcast import *; backcast(read_history({str(decade)!r})).totals"
        )
    return [
        Figure.ratio("Back cast of a year, against pandas.read_csv", one, pandas, at_most=1.2),
        Figure.ratio("Back cast of ten years, against one", ten, one, at_most=12),
        Figure("Back cast of ten years, peak memory", memory, "MB", at_most=400),
        Figure.ratio("Back cast with a new parameter, against a first run", change, one),
        Figure.ratio(
            "A battery over a year, one market, against pandas.read_csv", battery_one, pandas, at_most=3
        ),
        Figure.ratio("A battery over ten years, against one", battery_ten, battery_one, at_most=12),
    ]
