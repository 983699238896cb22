"""Which headers mean what, in ERCOT's reports, in gridstatus's tables and in plain ones."""

import re
from collections.abc import Sequence

from ordc.backcast.history import PARTICIPANT
from ordc.backcast.reading.keys import ReadingKeys
from ordc.errors import InputError
from ordc.io import clock
from ordc.io.chosen_columns import ask_for_columns, headers_to_take
from ordc.io.headers import plain
from ordc.io.question import Question
from ordc.io.reader import Wanted
from ordc.units import MW, PRICE

_STAMPS = (
    *("SCED Timestamp", "timestamp", "Interval Ending", "Interval Start", "datetime", "time", "slot"),
    *("datetime beginning", "Interval Start Time", "Interval Beginning", "Interval Begin", "Begin Date"),
    *("interval begin date", "local time", "date and time", "start time", "start", "hour start", "MKTHOUR"),
    *("RTD Timestamp", "Interval End", "datetime ending", "Interval End Time", "RTD End Time Stamp"),
    *("Time Ending", "end time", "time at end of hour", "MKT Interval", "Interval Time"),
    *("forecast datetime beginning", "forecast hour beginning", "Eastern Date Hour"),
)
_HOURS = (
    *(
        "Hour Ending",
        "HE",
        "Hour End",
        "Hr End",
        "Delivery Hour",
        "OPR HR",
        "OPR HOUR",
        "Hour Beginning",
        "HB",
    ),
    *("Hour Begin", "Hour Starting", "Trading Interval", "Market Hour", "Operating Hour", "Trade Hour"),
    *("TRADE HR", "Market Hour Ending", "hour", "hr"),
)
_INTERVALS = (
    *("Delivery Interval", "OPR INTERVAL", "Interval Number", "Settlement Interval", "Settlement Period"),
    *("INTERVAL NUM", "interval", "period", "quarter hour"),
)
_DATES = (
    *("date", "Delivery Date", "Oper Day", "OPR DT", "OPR DATE", "Operating Date", "Operating Day"),
    *("Market Day", "Market Date", "Trade Date", "Local Date", "Trading Date", "TRADE DT", "Data Date"),
    *("day", "Day of Month"),
)


def _in_utc(*names: str) -> tuple[str, ...]:
    return tuple(f"{a} {b}" for name in names for z in ("UTC", "GMT") for a, b in ((name, z), (z, name)))


def _in_local_time(*names: str) -> tuple[str, ...]:
    """Each name with a zone after it, and then alone. Alone, it also finds a header with UTC in brackets."""
    zones = ("local", *(f"{zone}{kind}T" for zone in "ECMP" for kind in ("P", "S", "D", "")))
    zones += ("Eastern", "Central", "Mountain", "Pacific", "")
    return tuple(f"{name} {zone}".strip() for name in names for zone in zones)


_UTC = (*_in_utc(*_STAMPS, "Hour Ending", "Hour Beginning", "interval"), "UTC", "GMT")
_TIMES = (
    *_in_local_time(*_STAMPS, *_HOURS, "interval"),
    *("Local Timestamp", "Local Datetime", "Local Interval", "Local Time at End of Hour"),
    *("EPT Interval Ending", "EPT Hour Ending"),
    *(
        f"Local Timestamp {zone} Time (Interval Beginning)"
        for zone in ("Eastern", "Central", "Mountain", "Pacific")
    ),
    *("Hour Number", *_INTERVALS, *_UTC, "date"),
)
_ENDS = (
    "Interval End",
    "datetime ending",
    "forecast datetime ending",
    "Interval End Time",
    "end time",
    "end",
)
_OPERATORS_HEADERS = re.compile(
    r"scedtimestamp|intervalending|deliverydate|operday|datetime(beginning|ending)(utc|ept)|opr(dt|date)"
    r"|gmt(mkt)?interval(end)?|mkthourest|marketday"
)
_MISO_ZONE = "Etc/GMT+5"
_ZONE_OF_HEADER = {
    **dict.fromkeys(("oprdt", "oprdate", "oprhr", "oprhour"), clock.PACIFIC),
    **dict.fromkeys(("mkthourest", "markethourest", "intervalest", "hourendest", "marketday"), _MISO_ZONE),
    "rtdendtimestamp": clock.EASTERN,
}
_EASTERN_HEADERS = re.compile(r"(zone|generator|gen)?ptid|tenmin(utespinning|spin)requirement")
"""Headers that only NYISO and ISO-NE write, over columns that are not times."""
_ONLINE = (
    *("RTOLCAP", "online reserve", "online reserves", "online", "reserve online", "reserves online"),
    *("online reserve capacity", "reserve", "reserves"),
    *("operating reserve", "operating reserves", "total reserve", "total reserves"),
)
_OFFLINE = (
    *("RTOFFCAP", "offline reserve", "offline reserves", "offline", "reserve offline", "reserves offline"),
    "offline reserve capacity",
)
_REPEATED = (
    *("IE Repeated Hour Flag", "Interval Ending Repeated Hour Flag", "Repeated Hour Flag"),
    *("Repeat Hour Flag", "DST Flag", "repeated hour", "DST", "is DST"),
)
_LAMBDA = ("System Lambda", "System Lamda", "lambda", "energy price", "marginal cost")
_RELIABILITY_ADDER = (
    *("RTORDPA", "RTRDPA", "RDPA", "reliability adder", "reliability deployment adder"),
    *("reliability deployment price adder", "online reliability deployment price adder"),
    *("real-time online reliability deployment price adder", "real-time reliability deployment price adder"),
)
_OUT_OF_MARKET = (
    *("out of market", "committed out of market", "out of market commitment", "out of market commitments"),
    *("out of market capacity", "OOM", "OOM commitment", "OOM capacity"),
)


def _optional(unit: str, *names: str) -> Wanted:
    return Wanted(names, unit, required=False)


WANTED = {
    "time": Wanted(_TIMES, text=True, max_length=48, examples=_STAMPS[:3]),
    "date": Wanted(_DATES, text=True, required=False, max_length=32),
    "month": Wanted(("month",), text=True, required=False, max_length=12),
    "year": Wanted(("year",), text=True, required=False, max_length=8),
    "minute": Wanted(
        ("minute", "Minute Ending", "Minute Beginning"), text=True, required=False, max_length=8
    ),
    "interval": Wanted(_INTERVALS, text=True, required=False, max_length=32),
    "utc": Wanted(_UTC, text=True, required=False, max_length=48),
    "end": Wanted(
        (*_in_utc(*_ENDS), *_in_local_time(*_ENDS), "hours"), text=True, required=False, max_length=48
    ),
    "zone": Wanted(
        ("Time Zone", "TZ", "Time Zone Name", "UTC Offset", "GMT Offset", "zone"),
        text=True,
        required=False,
        max_length=40,
    ),
    "repeated": Wanted(_REPEATED, text=True, required=False, max_length=8),
    "online": Wanted(_ONLINE, MW),
    "offline": _optional(MW, *_OFFLINE),
    "lambda": _optional(PRICE, *_LAMBDA),
    "load": _optional(MW, "load", "system load", "total load", "actual load", "demand", "system demand"),
    "published_online": _optional(PRICE, "RTORPA", "published online adder", "online adder"),
    "published_offline": _optional(PRICE, "RTOFFPA", "published offline adder", "offline adder"),
    "reliability_adder": _optional(PRICE, *_RELIABILITY_ADDER),
    "out_of_market": _optional(MW, *_OUT_OF_MARKET),
    **{key: _optional(MW, key, f"{key} reserve") for key in PARTICIPANT},
}
TIME_KEYS = ("time", "date", "month", "year", "minute", "interval", "utc", "end", "zone", "repeated")


def chosen_headers(reading: ReadingKeys) -> dict[str, str]:
    """The user's own choice of header for each quantity; an empty one takes none."""
    choices = {key: getattr(reading, f"column_{key}") for key in WANTED}
    return headers_to_take(choices, WANTED)


def is_operator_header(header: str) -> bool:
    """Whether only a US operator's own reports use this header for dates. They put the month first."""
    return bool(_OPERATORS_HEADERS.fullmatch(plain(header)))


def operator_zone(time_headers: Sequence[str], all_headers: Sequence[str]) -> tuple[str, str]:
    """The zone of the one operator that writes one of these headers, and that header; else both empty."""
    for header in time_headers:
        if zone := _ZONE_OF_HEADER.get(plain(header)):
            return zone, header
    eastern = next((header for header in all_headers if _EASTERN_HEADERS.fullmatch(plain(header))), "")
    return (clock.EASTERN if eastern else ""), eastern


def marked_edge(header: str) -> str:
    """Whether the times under this header mark the `start` or the `end` of their intervals; else empty."""
    words = plain(header)
    if re.search("start|begin|^hb", words):
        return "start"
    ends = re.search(r"(?<![a-z])end(ing|s)?(?![a-z])", header.lower()) or re.search(
        r"(interval|hour|hr|time|period|^)end|end(ing|time)?(utc|gmt|local)?$"
        r"|^he([ecmp][sp]?t|local)?$|deliveryhour|oprh|tradinginterval|^gmtinterval$",
        words,
    )
    return "end" if ends else ""


def may_mark_the_end(header: str, all_headers: Sequence[str]) -> bool:
    """Whether times under this header, which does not say, are often the ends of their intervals."""
    if plain(header) in ("interval", "period", "localinterval", "intervaltime") or (
        counts_hours(header) and not operator_zone([header], ())[0]
    ):
        return True
    others = set(map(plain, all_headers))
    if plain(header) == "timestamp" and "ptid" in others:  # NYISO's real-time prices
        return True
    return "intervalend" in others and "intervalstart" not in others and not is_operator_header(header)


def counts_hours(header: str) -> bool:
    """Whether this header stands over whole hours, to which another column may add minutes."""
    return bool(re.search(r"hour|hr|^h[eb]([ecmp][sp]?t|local)?$|tradinginterval", plain(header)))


def counts_intervals(header: str) -> bool:
    """Whether whole numbers under this header count intervals that may be shorter than an hour."""
    return bool(re.search(r"(?<!trading)interval|period|slot|quarter", plain(header)))


def explain_missing_column(question: Question, reading: ReadingKeys) -> InputError:
    """Reword the question to say why the file cannot be back cast, or which key to set."""
    if (
        not reading.column_online
        and "rtrdpa" in map(plain, question.headers)
        and "online" in question.missing
    ):
        return InputError(
            f"{question.sheet} is a report from 2025-12-05 or later, when real-time co-optimization ended "
            "ERCOT's reserve adder. It has no reserve columns (RTOLCAP, RTOFFCAP), so it cannot be back cast."
        )
    return ask_for_columns(question)
