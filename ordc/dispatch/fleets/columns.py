"""Which headers mean what, in PyPSA's, RTS-GMLC's, GenX's and EIA's tables and in an analyst's own."""

import re
from collections.abc import Mapping, Sequence

from ordc.dispatch.fleets.keys import COLUMN_PREFIX, FleetKeys
from ordc.io.chosen_columns import headers_to_take
from ordc.io.headers import Wanted, plain, words_of
from ordc.units import MW, PRICE, SHARE

_PER = r"[\s_]*(?:/|per)[\s_]*"
_END = r"(?![a-z])"
PERCENT = r"%|percent(?:age)?|pct"
PER_UNIT = rf"(?<![a-z])(?:p\.?u\.?|per[\s_]unit|fraction|share|frac){_END}"
HOURS, MINUTES, SECONDS = r"h(?:ou)?rs?|h", r"min(?:ute)?s?", r"s(?:ec(?:ond)?s?)?"
_SHARES = f"{PERCENT}|{PER_UNIT}"
_RATES = rf"{_SHARES}|{_PER}(?:\d+[\s_-]*)?(?:{HOURS}|{MINUTES}|{SECONDS}){_END}"
_HEAT_RATES = rf"(?:m{{0,2}}btus?|[kmg]j|kcal)(?:{_PER}|[\s_]*)[km]wh"
_FUELS = (
    rf"(?:{_PER})?(?:(?:mm?|million[\s_])btu|gj|dth|therm|mcf|tonne|ton|bbl|gal|mwh[\s_]?(?:th|t|fuel)){_END}"
)
_DURATIONS = rf"(?<![a-z])(?:in[\s_])?(?:{HOURS}|{MINUTES}){_END}"


def _number(unit: str, *names: str, other_units: str = "") -> Wanted:
    return Wanted(names, unit, required=False, other_units=other_units)


def _text(*names: str, max_length: int = 200, other_units: str = "") -> Wanted:
    return Wanted(names, text=True, required=False, max_length=max_length, other_units=other_units)


_CAPACITY = (
    *("capacity", "pmax", "max", "maximum", "eco max", "HSL", "MW", "p_nom", "existing cap"),
    *("net summer capacity", "summer capacity", "summer", "summer rating", "max capacity", "max output"),
    *("maximum capacity", "maximum output", "economic max", "economic maximum", "net capacity"),
    *("installed capacity", "existing capacity", "rated capacity", "ICAP", "nameplate capacity", "nameplate"),
    *(
        "max power",
        "maximum power",
        "max gen",
        "max cap",
        "cap",
        "rating",
        "net winter capacity",
        "winter capacity",
    ),
    *("unit capacity", "p_nom_opt", "max_p_mw", "NAMEPCAP", "unit size", "dependable capacity", "GW", "kW"),
)
_OFFER = (
    *("energy offer", "offer", "energy cost", "marginal cost", "energy bid", "cost", "bid", "price", "SRMC"),
    *("offer price", "bid price", "energy price", "incremental cost", "dispatch cost", "running cost", "MC"),
    *("short run marginal cost", "total variable cost"),
)
_NAME = (
    *("name", "unit", "unit name", "generator", "resource", "id", "GEN UID", "generator name", "gen name"),
    *("resource name", "asset name", "asset", "unit id", "generator id", "resource id", "gen id", "DUID"),
    *("unit no", "unit number", "gen"),
)
_MINIMUM = (
    *("min", "minimum", "pmin", "eco min", "LSL", "p_min_pu", "min power", "minimum load", "min load"),
    *("min output", "minimum output", "min gen", "minimum generation", "min capacity", "minimum capacity"),
    *("economic min", "economic minimum", "min stable level", "minimum stable level", "min stable"),
    *("min stable generation", "minimum stable generation", "min stable load", "minimum stable load"),
    "min cap",
)
_RAMP = (
    *("ramp MW per min", "ramp", "ramp rate", "ramp limit", "ramp_limit_up", "ramp up", "ramp up rate"),
    *("ramp rate up", "ramp up limit", "max ramp up", "max ramp", "up ramp", "ramp_10"),
)
_HEAT_RATE = (
    *("incremental heat rate", "heat rate", "HR", "full load heat rate", "average heat rate"),
    *("avg heat rate", "net heat rate", "HR_avg_0", "avg HR"),
)
_FUEL_PRICE = (
    "fuel price",
    "fuel cost",
    "fuel $/MMBtu",
    "fuel USD/MMBtu",
    "fuel $/GJ",
    "fuel $/MWh",
    "Fprice",
)
_VARIABLE_COST = (
    *("VOM", "var OM cost", "variable O&M", "variable O&M cost", "var O&M", "VOM cost", "VO&M charge"),
    *(
        "var OM",
        "variable O and M",
        "non-fuel variable cost",
        "variable cost",
        "var cost",
        "variable operating cost",
    ),
)
_AVAILABILITY = (
    *("p_max_pu", "availability", "availability factor", "available capacity", "available", "avail"),
    *("derate factor", "derating factor", "derated capacity"),
)
_START = (
    *("start", "start time", "startup time", "startup", "time to start", "start time cold", "cold start"),
    *("cold start time", "time from cold shutdown to full load", "start time warm", "warm start time"),
    *("start time hot", "hot start time"),
)
_OUTAGE_RATE = ("outage rate", "forced outage rate", "FOR", "EFORd", "EFOR", "equivalent forced outage rate")
_TECHNOLOGY = (
    *("technology", "carrier", "unit type", "resource type", "type", "tech", "category", "plant type"),
    *("technology type", "generator type", "gen type", "prime mover code", "prime mover"),
)

WANTED = {
    "name": _text(*_NAME),
    "capacity": Wanted(_CAPACITY, MW),
    "offer": _number(PRICE, *_OFFER),
    "plant": _text("plant name", "plant", "station", "station name", "power plant", "facility name"),
    "zone": _text("zone", "region", "area"),
    "min": _number(MW, *_MINIMUM, other_units=_SHARES),
    "ramp": _number(MW, *_RAMP, other_units=_RATES),
    "initial": _number(MW, "initial", "initial output", "p_init"),
    "products": _text("products", "qualifies", "qualifies for", max_length=2000),
    "reserve_offer": _number(PRICE, "reserve offer", "reserve bid", "reserve cost"),
    "heat_rate": _number("", *_HEAT_RATE, other_units=_HEAT_RATES),
    "efficiency": _number(SHARE, "efficiency", "thermal efficiency", other_units=_SHARES),
    "fuel_price": _number(PRICE, *_FUEL_PRICE, other_units=_FUELS),
    "variable_cost": _number(PRICE, *_VARIABLE_COST),
    "availability": _number(SHARE, *_AVAILABILITY, other_units=_SHARES),
    "derate": _number(SHARE, "derate", "derating", "deration", other_units=_SHARES),
    "status": _text("status", "unit status", "operating status", "gen status", "resource status"),
    "active": _text("active", "in service", "is active", "enabled"),
    "retired": _text("retired", "out of service", "inactive", "on outage", "mothballed"),
    "online": _text("online", "committed", "is online", "commitment", "commitment status", "online status"),
    "start": _text(*_START, other_units=_DURATIONS),
    "outage_rate": _number(SHARE, *_OUTAGE_RATE, other_units=_SHARES),
    "technology": _text(*_TECHNOLOGY),
    "fuel": _text(
        "fuel",
        "fuel type",
        "primary fuel",
        "energy source code",
        "energy source 1",
        "energy source code 1",
        "fuel type code",
        "fuel name",
    ),
    # The user picks none of the rest.
    "offline": _text("offline"),
    "nameplate": _number(MW, "nameplate capacity"),
    "optimized": _number(MW, "p_nom_opt"),
    "extendable": _text("p_nom_extendable"),
    "sign": _number("", "sign"),
    "flexible_demand": _text("FLEX"),
    "variable": _text("VRE"),
}
PICKED = [key.removeprefix(COLUMN_PREFIX) for key in FleetKeys.model_fields if key.startswith(COLUMN_PREFIX)]
"""The columns that a key can choose."""

_LOOSE = {
    "min": r"min p( mw)?|min(imum)? (stable|sustain\w*|operating|generat\w*|pwr|power"
    r"|run(ning)? level|dispatch)(?!.*\b(time|h|hours?|hrs?|cost|price)\b).*"
    r"|(technical|must run) min\w*.*|turndown.*",
    "ramp": r"(?!.*\b(down|dn|cost|price|offer|bid|time|start\w*|shut\w*)\b)(?=.*\b(min\w*|h|hr|hour\w*)\b)"
    r".*\bramp.*",
    "fuel_price": r"(?!.*\b(start\w*|co2|carbon|transport\w*|adder|kwh|mwh)\b)"
    r"(.*\b(price|cost)\b.*\b(mmbtu|gj)"
    r"|(delivered |avg |average )?(fuel|gas) (price|cost))",
    "variable_cost": r"(?!.*\b(fixed|fom|start\w*|in|kw|yr|year)\b)"
    r"(.*\b(vom|vo m|var\w* (o m|om|opex))\b.*|o m .*mwh)",
    "derate": r"(?!.*\b(factor|capacity|winter|planned|uprate|year|month|date)\b)"
    r"(.*\bderate\b.*|(outage|unavailable) mw|mw (out|on outage))",
    "status": r"genstat|(op|operation(al)?|service|plant|generator|current|availability) status",
    "online": r"on off|commit status",
}
"""By column: headers that mean it though no list has them. They are matched on the header's words."""

LOCATING = {
    "capacity": WANTED["capacity"],
    "cost": Wanted((*_OFFER, *_HEAT_RATE, *_VARIABLE_COST, "price 1"), text=True, other_units=_HEAT_RATES),
}
"""What marks the sheet and the row of a fleet's header."""

_BLOCK = r"(?:offer|bid|block|segment|seg|step|band|tier)*"
_NUMBERED = {
    "block mw": (rf"{_BLOCK}(?:upto|to)?(?:[mgk]w|quantity|qty)(\d+)(?:[mgk]w)?|{_BLOCK}(\d+)[mgk]w", MW),
    "block price": (
        rf"{_BLOCK}(?:(?:price|cost|offer|bid)(\d+)|(\d+)(?:price|cost|offer|bid))(?:usd)?(?:per)?(?:[mk]wh)?"
        rf"|(?=[a-z]){_BLOCK}(\d+)(?:usd)?(?:per)?mwh",
        PRICE,
    ),
    "output share": (r"outputpct(\d+)", ""),
    "incremental": (r"hrincr(\d+)", ""),
}
_CURVE_PREFIX = re.compile(r"^(?:.*curve|submittedtpo|energy)")
_PRODUCT_OFFER = re.compile(r"(.+?)[\s_-]+(?:offer|bid)(?![a-z]).*", re.IGNORECASE)
_NO_PRODUCT = re.compile(r"^(?:reserve|energy|incremental|start\W?(?:up)?|no\W?load)$", re.IGNORECASE)
PRODUCT_PREFIX = "product "


def chosen_headers(keys: FleetKeys) -> dict[str, str]:
    """The user's own choice of header for each column; an empty one takes none."""
    choices = {key: getattr(keys, COLUMN_PREFIX + key) for key in PICKED}
    return headers_to_take(choices, WANTED)


def misleading_headers(headers: Sequence[str]) -> set[str]:
    """Headers that look like a minimum output, but in GenX's tables limit what may be built."""
    names = set(map(plain, headers))
    is_genx = "maxshare" in names or "existingcapmw" in names
    return {title for title in headers if is_genx and re.fullmatch("min(share|capmwh?)", plain(title))}


def loose_headers(
    headers: Sequence[str], taken: Mapping[str, str], chosen: Mapping[str, str]
) -> dict[str, str]:
    """For each column that was neither found nor chosen, the only free header that looks like it."""
    found = {}
    if "offer" not in chosen and re.search("btu|gj", taken.get("offer", ""), re.IGNORECASE):
        found["offer"] = ""  # such as "Price ($/MMBtu)", which is the fuel's
    free = [title for title in headers if title not in {**taken, **found}.values()]
    for key, pattern in _LOOSE.items():
        alike = [title for title in free if re.fullmatch(pattern, words_of(title))]
        if key not in taken and key not in chosen and len(alike) == 1:
            found[key] = alike[0]
            free.remove(alike[0])
    return found


def patterned_columns(headers: Sequence[str]) -> dict[str, Wanted]:
    """The numbered columns of offer blocks, as `block mw 1`, and each product's offer, as `product Spin`."""
    found: dict[str, Wanted] = {}
    for header in headers:
        words = _CURVE_PREFIX.sub("", plain(header))
        for kind, (pattern, unit) in _NUMBERED.items():
            if match := re.fullmatch(pattern, words):
                found.setdefault(f"{kind} {int(match[match.lastindex or 1])}", Wanted((header,), unit))
                break
        else:
            match = _PRODUCT_OFFER.fullmatch(header)
            if match and not _NO_PRODUCT.search(match[1]):
                found[PRODUCT_PREFIX + match[1]] = Wanted((header,), PRICE)
    return found
