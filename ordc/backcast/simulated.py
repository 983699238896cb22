"""A made-up scarcity week, to show the back cast to someone who has no file yet."""

from functools import cache

import numpy as np

from ordc.backcast.history import TIME_ZONE, History, ReadingReport
from ordc.io.clock import to_utc

SEED = 2013
ERCOT_REPORTS = {
    "NP6-792-ER": "a workbook for each year",
    "NP6-323-CD": "a report for each dispatch interval",
}
"""ERCOT's names for the real files. The address of each is `REPORT_PAGE` and its name."""
REPORT_PAGE = "https://www.ercot.com/mp/data-products/data-product-details?id="

_DAILY_PEAK_MW = (74_500, 76_500, 78_600, 80_300, 78_000, 75_000, 72_500)


@cache
def simulated_week() -> History:
    """A made-up week of scarcity, for trying the back cast without a file.

    It is a heat wave in five-minute intervals: load peaks each afternoon, and a large unit trips on the
    fourth day. It is dated in August 2022 only so that ERCOT's rules of that time apply, and is not what
    happened then. Every call gives the same data.

    Returns
    -------
    History
        With `online`, `offline` and `load` in MW, and `lambda` in $/MWh.

    Examples
    --------
    >>> simulated_week()
    <History of 2,016 intervals, 2022-08-01 00:00 to 2022-08-08 00:00>
    """
    rng = np.random.default_rng(SEED)
    hour = np.arange(7 * 288) / 12
    days = np.arange(7) * 24 + 17

    def drift(sd_mw: float) -> np.ndarray:
        window = np.hanning(37)
        noise = np.convolve(rng.standard_normal(len(hour) + 36), window / np.sqrt(window @ window), "valid")
        return sd_mw * noise

    afternoon = (1 + np.cos((hour - 17) * np.pi / 12)) / 2
    load = np.interp(hour, days, _DAILY_PEAK_MW) * (0.66 + 0.34 * afternoon) + drift(250)
    trip = 1300 * ((hour > 87.5) & (hour < 92))
    spare = 83_600 - load - trip + drift(300)
    online = np.round(15_000 * np.tanh(spare / 17_000) + rng.normal(0, 50, len(hour)), 2)
    offline = np.round(np.clip(0.22 * (spare - 2500), 0, 4200), 2)
    price = np.round(28 + 30 * afternoon + 14_000 * np.exp(-online / 1300), 2)
    local = np.datetime64("2022-08-01", "s").astype(np.int64) + 300 * np.arange(len(hour))
    values = {"online": online, "offline": offline, "lambda": price, "load": np.round(load)}
    note = "These data are simulated. They are dated in August 2022 only so that ERCOT's rules of 2022 apply."
    account = ReadingReport("A simulated scarcity week", simulated=True, notes=(note,))
    return History(
        to_utc(local, TIME_ZONE, repeated=None, ending=False)[0],
        local,
        np.full(len(hour), 1 / 12),
        values,
        account,
    )
