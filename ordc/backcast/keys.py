"""The back cast's keys: its dates, ERCOT's parameters, and whose money is counted."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import model_validator

from ordc.errors import InputError
from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Number, Switch, Text
from ordc.units import MAX_MW, MAX_PRICE, MW, PRICE, SHARE

SELECTION = ("from_date", "to_date", "skip_months")
"""The keys that choose which intervals of a history are replayed."""

_OF_THE_DAY = "as on each day"


@dataclass(frozen=True)
class _Day(Text):
    """A key that holds one date, kept as YYYY-MM-DD."""

    @property
    def accepts(self) -> str:
        return "a date such as 2023-11-01, or empty"

    def parse(self, value: Any) -> str:
        text = str(value).strip()
        for spelling in ("%Y-%m-%d", "%m/%d/%Y") if text else ():
            try:
                return dt.datetime.strptime(text, spelling).date().isoformat()
            except ValueError:
                continue
        if text:
            raise self.refusal(value)
        return ""


@dataclass(frozen=True)
class _Months(Text):
    """A key that holds months, kept in order as YYYY-MM with commas between them."""

    @property
    def accepts(self) -> str:
        return "months such as 2021-02,2022-12, or empty"

    def parse(self, value: Any) -> str:
        text = ",".join(map(str, value)) if isinstance(value, list | tuple | set) else str(value)
        if len(text) > self.max_length:
            raise ValueError(f"must be at most {self.max_length:,} characters long.")
        try:
            days = {dt.datetime.strptime(word, "%Y-%m").date() for word in re.findall(r"[^\s,;]+", text)}
        except ValueError:
            raise self.refusal(value) from None
        return ",".join(day.isoformat().removesuffix("-01") for day in sorted(days))


def _participant(label: str, help: str) -> Number:
    return Number(label, f"{help} A column in the file takes its place.", MW, 0, MAX_MW)


class ReplayKeys(KeyGroup):
    """What is computed from a history. A change here never reads the files again."""

    from_date: Annotated[str, _Day("First day", "Such as 2021-02-15. Empty starts with the data.")] = ""
    to_date: Annotated[str, _Day("Last day", "That day is included. Empty ends with the data.")] = ""
    skip_months: Annotated[
        str, _Months("Months to leave out", "Such as 2021-02,2022-12.", max_length=1000)
    ] = ""
    actual_date: Annotated[
        str, _Day("Rules as on", "Use this one day's ERCOT rules throughout, in place of each interval's.")
    ] = ""
    actual_voll: Annotated[
        float | None,
        Number("ERCOT's VOLL", "The value of lost load.", PRICE, 0, MAX_PRICE, blank=_OF_THE_DAY),
    ] = None
    actual_minimum_mw: Annotated[
        float | None,
        Number("ERCOT's X", "The minimum contingency level.", MW, 0, MAX_MW, blank=_OF_THE_DAY),
    ] = None
    actual_mean_mw: Annotated[
        float | None,
        Number(
            "Mean error", "Of the hourly reserve, shift included.", MW, -MAX_MW, MAX_MW, blank=_OF_THE_DAY
        ),
    ] = None
    actual_sd_mw: Annotated[
        float | None,
        Number("Deviation of the error", "Its standard deviation.", MW, 0, MAX_MW, blank=_OF_THE_DAY),
    ] = None
    actual_shift: Annotated[
        float,
        Number("Further shift", "In deviations, on top of the shift that the mean already holds.", "", -3, 3),
    ] = 0.0
    actual_floors: Annotated[
        bool, Switch("Price floors", "From 2023-11-01 the online adder is at least $20, then $10, to 7 GW.")
    ] = True
    actual_errors: Annotated[
        str,
        Text(
            "Own table of errors",
            "Rows of from_date, shifted_mean_mw and sd_mw, used from its first date on.",
            max_length=50_000,
            private=True,
        ),
    ] = ""
    b_plus: Annotated[
        bool, Switch("Interim Solution B+", "Also replay ERCOT's 2013 proposal, with its 24 distributions.")
    ] = False
    old_offer_cap: Annotated[
        float,
        Number(
            "Offer cap in the data",
            "Raising the cap lifts every lambda at or above this to VOLL. ERCOT (2013) had $3,000.",
            PRICE,
            1,
            MAX_PRICE,
        ),
    ] = 3000.0
    peaker_cost: Annotated[
        float,
        Number(
            "Peaker's operating cost",
            "It runs whenever the price is above this.",
            PRICE,
            0,
            MAX_PRICE,
            (0, 500, 5),
        ),
    ] = 50.0
    battery_hours: Annotated[
        float | None,
        Number(
            "Battery's duration",
            "The MWh that a 1 MW battery stores. Set it to see what the adders add to its best profit.",
            "h",
            0,
            1000,
            blank="no battery",
        ),
    ] = None
    battery_efficiency: Annotated[
        float,
        Number("Battery's efficiency", "Over a round trip. The loss is taken on charging.", SHARE, 0.01, 1),
    ] = 0.85
    participant_online_obligation_mw: Annotated[
        float, _participant("Online obligation", "Regulation up, responsive and online non-spin sold ahead.")
    ] = 0.0
    participant_offline_obligation_mw: Annotated[
        float, _participant("Offline obligation", "Offline non-spin sold ahead.")
    ] = 0.0
    participant_online_mw: Annotated[
        float, _participant("Online reserve held", "Unloaded online capacity in real time.")
    ] = 0.0
    participant_offline_mw: Annotated[
        float, _participant("Offline reserve held", "Capacity that can start within 30 minutes.")
    ] = 0.0
    participant_output_mw: Annotated[float, _participant("Output", "Energy that is paid the adder.")] = 0.0

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.to_date and self.from_date > self.to_date:
            raise InputError(
                f"The first day (from_date), {self.from_date}, is after the last day (to_date), "
                f"{self.to_date}.",
                ("from_date", "to_date"),
            )
        return self
