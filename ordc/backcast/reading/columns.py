"""Which headers mean what, in ERCOT's reports, in gridstatus's tables and in plain ones."""

from ordc.backcast.history import PARTICIPANT
from ordc.backcast.reading.keys import NO_COLUMN, ReadingKeys
from ordc.errors import InputError
from ordc.io.headers import plain
from ordc.io.reader import MissingColumn, Wanted
from ordc.units import MW, PRICE

_TIMES = (
    *("SCED Timestamp", "timestamp", "Interval Ending", "Interval Start", "datetime", "time", "slot"),
    *("SCED Timestamp UTC", "SCED Timestamp Local", "Interval Start UTC", "Interval Start Local"),
    *("timestamp UTC", "datetime UTC", "time UTC", "local time", "date and time", "start time", "start"),
    *("Interval End", "Interval End UTC", "Hour Ending", "HE", "hour", "interval", "period", "date"),
)
_ONLINE = (
    *("RTOLCAP", "online reserve", "online reserves", "online", "reserve online", "reserves online"),
    *("online reserve capacity", "reserve", "reserves"),
    *("operating reserve", "operating reserves", "total reserve", "total reserves"),
)
_OFFLINE = (
    *("RTOFFCAP", "offline reserve", "offline reserves", "offline", "reserve offline", "reserves offline"),
    "offline reserve capacity",
)
_REPEATED = ("IE Repeated Hour Flag", "Repeated Hour Flag", "Repeat Hour Flag", "DST Flag", "repeated hour")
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
    "time": Wanted(_TIMES, text=True, max_length=48),
    "date": Wanted(("date", "Delivery Date", "Oper Day", "day"), text=True, required=False, max_length=32),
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
NUMBERS = tuple(key for key, column in WANTED.items() if not column.text)


def chosen_headers(reading: ReadingKeys) -> dict[str, str]:
    """The user's own choice of header for each quantity; an empty one takes none."""
    choices = {key: getattr(reading, f"column_{key}") for key in WANTED}
    return {
        key: "" if name.lower() == NO_COLUMN and not WANTED[key].required else name
        for key, name in choices.items()
        if name
    }


def is_ercot_date_header(header: str) -> bool:
    """Whether ERCOT's own reports use this header for dates. They always put the month first."""
    return plain(header) in ("scedtimestamp", "intervalending", "deliverydate")


def closes_interval(header: str) -> bool:
    """Whether the times under this header end their intervals."""
    words = plain(header).removesuffix("utc").removesuffix("local")
    return words.endswith(("ending", "end", "endtime")) or words == "he"


def explain_missing_column(error: MissingColumn, reading: ReadingKeys) -> InputError:
    """Reword the error to say why the file cannot be back cast, or which key to set."""
    if not reading.column_online and "rtrdpa" in map(plain, error.headers) and "online" not in error.found:
        return InputError(
            f"{error.sheet} is a report from 2025-12-05 or later, when real-time co-optimization ended "
            "ERCOT's reserve adder. It has no reserve columns (RTOLCAP, RTOFFCAP), so it cannot be back cast."
        )
    if len(error.headers) < 2:
        return error
    not_found = [key for key, header in chosen_headers(reading).items() if header and key not in error.found]
    required = "online" if "time" in error.found else "time"
    key = f"column_{not_found[0] if not_found else required}"
    advice = f"Name the right one as {key}."
    return MissingColumn(error.problem, error.headers, error.found, error.sheet, advice, (key,))
