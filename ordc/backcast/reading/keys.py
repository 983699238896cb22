"""The keys that say how a history's files are read."""

from dataclasses import dataclass
from typing import Annotated, Any

from ordc.io import clock
from ordc.io.chosen_columns import RowsKey, column_key
from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice, Number

DEFAULT_ZONE = "central"
_ZONE_LABELS = {word: clock.zone_name(zone) for word, zone in clock.COMMON_ZONES.items()}
_ZONE_LABELS[DEFAULT_ZONE] += ", or the file's own"


@dataclass(frozen=True)
class Zone(Choice):
    """A time zone: one of the options, or any IANA name."""

    @property
    def accepts(self) -> str:
        return f"{super().accepts}, or an IANA name such as America/Phoenix"

    def parse(self, value: Any) -> str:
        if (word := str(value).strip().lower()) in self.options:
            return word
        if not (zone := clock.find_zone(word)):
            raise self.refusal(value)
        return zone

    def spoken(self, value: str) -> str:
        return self.options.get(value, value)


class ReadingKeys(KeyGroup):
    """How the files are read. Only these keys make a back cast read them again."""

    column_time: Annotated[str, column_key("Time", "the times", required=True)] = ""
    column_date: Annotated[str, column_key("Date", "the date, where the time has none")] = ""
    column_month: Annotated[str, column_key("Month", "the month, where the date is only a day's number")] = ""
    column_year: Annotated[str, column_key("Year", "the year, where the date is only a day's number")] = ""
    column_minute: Annotated[str, column_key("Minute", "the minute, beside a date and an hour")] = ""
    column_interval: Annotated[
        str,
        column_key("Interval number", "the interval's number in its hour or day, beside a date and an hour"),
    ] = ""
    column_utc: Annotated[str, column_key("Time in UTC", "the time in UTC, beside a local one")] = ""
    column_end: Annotated[str, column_key("Interval's end", "each interval's end, beside its start")] = ""
    column_zone: Annotated[str, column_key("Zone name", "each row's time zone, such as EDT or EST")] = ""
    column_repeated: Annotated[str, column_key("Repeated hour", "Y in the autumn's repeated hour")] = ""
    column_online: Annotated[str, column_key("Online reserve", "online reserve", required=True)] = ""
    column_offline: Annotated[str, column_key("Offline reserve", "reserve that can start in 30 minutes")] = ""
    column_lambda: Annotated[str, column_key("Lambda", "the energy price before any adder")] = ""
    column_load: Annotated[str, column_key("Load", "the system's load")] = ""
    column_published_online: Annotated[str, column_key("Published online adder", "ERCOT's RTORPA")] = ""
    column_published_offline: Annotated[str, column_key("Published offline adder", "ERCOT's RTOFFPA")] = ""
    column_reliability_adder: Annotated[
        str, column_key("Reliability deployment adder", "ERCOT's RTORDPA")
    ] = ""
    column_out_of_market: Annotated[
        str, column_key("Committed out of market", "the MW that the operator committed outside the market")
    ] = ""
    column_participant_online_obligation: Annotated[
        str, column_key("Participant's online obligation", "the online reserve that it sold ahead")
    ] = ""
    column_participant_offline_obligation: Annotated[
        str, column_key("Participant's offline obligation", "the offline reserve that it sold ahead")
    ] = ""
    column_participant_online: Annotated[
        str, column_key("Participant's online reserve", "its online reserve in real time")
    ] = ""
    column_participant_offline: Annotated[
        str, column_key("Participant's offline reserve", "its offline reserve in real time")
    ] = ""
    column_participant_output: Annotated[str, column_key("Participant's output", "its base point")] = ""
    only_rows: Annotated[
        str,
        RowsKey(
            "Rows to price",
            "Where a time has several rows: a header and a value, such as Zone=North, with ; between "
            "conditions.",
        ),
    ] = ""
    date_order: Annotated[
        str,
        Choice(
            "Day and month",
            "How to read a date such as 02/03/2021.",
            {"auto": "as the dates show", "month-first": "month first", "day-first": "day first"},
        ),
    ] = "auto"
    time_zone: Annotated[
        str,
        Zone(
            "Time zone",
            "Of the results, and of times that name none.",
            _ZONE_LABELS,
        ),
    ] = DEFAULT_ZONE
    time_marks: Annotated[
        str,
        Choice(
            "A time marks",
            "Which edge of its interval a row's time is.",
            {"auto": "as the file shows", "start": "the start", "end": "the end"},
        ),
    ] = "auto"
    numbered_minutes: Annotated[
        float | None,
        Number(
            "Numbered interval",
            "How long an interval lasts where the file gives only its number.",
            "minutes",
            1,
            60,
            blank="automatic",
        ),
    ] = None
    longest_interval_minutes: Annotated[
        float | None,
        Number(
            "Longest interval",
            "A longer wait for the next row is a gap.",
            "minutes",
            0.1,
            100_000,
            blank="automatic",
        ),
    ] = None


def zone_choices(reading: ReadingKeys) -> dict[str, str]:
    """The options of a list of zones: the usual five, and the IANA name that is in use, if any."""
    return _ZONE_LABELS | {reading.time_zone: _ZONE_LABELS.get(reading.time_zone, reading.time_zone)}
