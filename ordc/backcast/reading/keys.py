"""The keys that say how a history's files are read."""

from typing import Annotated

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice, Number, Text

NO_COLUMN = "none"


def _column(label: str, holds: str) -> Text:
    return Text(label, f"The header of the column with {holds}. Empty finds it; {NO_COLUMN} takes none.")


class ReadingKeys(KeyGroup):
    """How the files are read. Only these keys make a back cast read them again."""

    column_time: Annotated[str, Text("Time", "The header of the column of times. Empty finds it.")] = ""
    column_date: Annotated[str, _column("Date", "the date, where the time has none")] = ""
    column_repeated: Annotated[str, _column("Repeated hour", "Y in the autumn's repeated hour")] = ""
    column_online: Annotated[
        str, Text("Online reserve", "The header of the column of online reserve. Empty finds it.")
    ] = ""
    column_offline: Annotated[str, _column("Offline reserve", "reserve that can start in 30 minutes")] = ""
    column_lambda: Annotated[str, _column("Lambda", "the energy price before any adder")] = ""
    column_load: Annotated[str, _column("Load", "the system's load")] = ""
    column_published_online: Annotated[str, _column("Published online adder", "ERCOT's RTORPA")] = ""
    column_published_offline: Annotated[str, _column("Published offline adder", "ERCOT's RTOFFPA")] = ""
    column_reliability_adder: Annotated[str, _column("Reliability deployment adder", "ERCOT's RTORDPA")] = ""
    column_out_of_market: Annotated[
        str, _column("Committed out of market", "the MW that the operator committed outside the market")
    ] = ""
    column_participant_online_obligation: Annotated[
        str, _column("Participant's online obligation", "the online reserve that it sold ahead")
    ] = ""
    column_participant_offline_obligation: Annotated[
        str, _column("Participant's offline obligation", "the offline reserve that it sold ahead")
    ] = ""
    column_participant_online: Annotated[
        str, _column("Participant's online reserve", "its online reserve in real time")
    ] = ""
    column_participant_offline: Annotated[
        str, _column("Participant's offline reserve", "its offline reserve in real time")
    ] = ""
    column_participant_output: Annotated[str, _column("Participant's output", "its base point")] = ""
    only_rows: Annotated[
        str,
        Text(
            "Rows to price",
            "Where a time has several rows: a header and a value, such as Zone=North, with ; between "
            "conditions.",
            1000,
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
        Choice(
            "Times without an offset",
            "Results are always in US Central time, as ERCOT's rules are.",
            {"central": "US Central", "utc": "UTC"},
        ),
    ] = "central"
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
