"""The values that a market may hold, declared once for constructors, files, links and the page."""

import re
from typing import Any

from ordc.errors import InputError, quoted
from ordc.keys.kinds import Choice, Kind, Levels, Number, Switch
from ordc.notes import Note
from ordc.units import MAX_MW, MAX_PRICE, MW, PRICE

MAX_POINTS = 20_000
"""Steps and points in one design, over all its requirements."""
MAX_DEPTH = 10
MAX_REQUIREMENTS = 50
MAX_SLOPES = 10
MAX_NAME = 120
MAX_NOTE = 2_000

RESERVE = Number("Reserve", "Where a step ends, or where a point lies.", MW, 0, MAX_MW)
STEP_PRICE = Number("Price", "What a MW of reserve is worth there.", PRICE, 0, MAX_PRICE)
CAP = Number("Cap", "The most that the premium can be.", PRICE, 0, MAX_PRICE, blank="no cap")
CAP_KIND = Choice(
    "Kind of cap",
    "In a dispatch, a cap on the energy price holds that price to the cap plus the energy cost.",
    {"premium": "on the premium", "energy": "on the energy price"},
)
SLOPED = Switch(
    "Exempt from common steps",
    "It keeps its shape, like ERCOT's sloped curve, when the other markets get the same step widths.",
)
FLEXIRAMP = Switch("Flexiramp", "Capacity held back for swings in net load. Dropped when flexiramp is off.")
HAS_SLOPE = Switch(
    "Sloped curve", "VOLL times the chance of losing load. The higher of it and the steps holds."
)

SLOPE_KINDS: dict[str, Kind] = {
    "voll": Number("VOLL", "Value of lost load, which multiplies the chance.", PRICE, 0, MAX_PRICE),
    "less_energy_cost": Switch("Less the energy cost", "Use VOLL less the energy cost, as ERCOT does."),
    "minimum_mw": Number("Minimum level", "At or below it, the chance is taken as 1.", MW, 0, MAX_MW),
    "shift": Number("Shift", "Added to the mean loss, in standard deviations.", "", -3, 3),
    "horizon": Choice(
        "Horizon",
        "The time over which capacity can be lost.",
        {"hour": "one hour", "half-hour": "half an hour", "blended": "both, averaged"},
    ),
    "sd_mw": Number(
        "Standard deviation",
        "A fixed hourly error, in place of the scenario's outages.",
        MW,
        0,
        MAX_MW,
        blank="from outages",
    ),
    "mean_mw": Number(
        "Mean error", "The mean of the fixed hourly error.", MW, -MAX_MW, MAX_MW, blank="from outages"
    ),
    "max_price": Number("Highest price", "The slope is held to this.", PRICE, 0, MAX_PRICE, blank="no limit"),
    "until_mw": Number("Ends at", "The slope is zero beyond this.", MW, 0, MAX_MW, blank="no end"),
    "knots_mw": Levels("Straight lines through", "Levels that replace the smooth curve.", MAX_MW, 200),
    "offer_cap": Number(
        "Offer cap",
        "Use VOLL less this in place of the energy cost. A dispatch holds energy offers to it.",
        PRICE,
        0,
        MAX_PRICE,
        blank="none",
    ),
}
"""The declaration of each of `Slope`'s arguments but its table of 24 errors, by its name."""

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")


def checked(kind: Kind, value: Any, where: str) -> Any:
    """Parse a typed or saved value with `kind`. An `InputError` starts with `where`, the value's name."""
    try:
        return kind.parse(value)
    except ValueError as refusal:
        raise InputError(f"{where} {refusal}") from None


def checked_argument(kind: Kind, value: Any, name: str) -> Any:
    """Check a constructor's argument. Unlike `checked`, it does not take text for a number or a switch."""
    where = f"{kind.label} ({name})"
    if isinstance(value, str) and not isinstance(kind, Choice):
        raise InputError(f"{where} must be {kind.accepts}, not text; got {quoted(value)}.")
    return checked(kind, value, where)


def checked_text(value: Any, where: str, limit: int = MAX_NOTE) -> str:
    if not isinstance(value, str):
        raise InputError(f"{where} must be text in quotes; got {quoted(value)}.")
    if len(value) > limit:
        raise InputError(f"{where} can have at most {limit:,} characters; got {len(value):,}.")
    if _UNPRINTABLE.search(value):
        raise InputError(f"{where} holds a control character; got {quoted(value)}.")
    return value if isinstance(value, Note) else str(value)


def checked_name(value: Any, where: str) -> str:
    if value is None or not checked_text(value, where, MAX_NAME).strip():
        raise InputError(f"{where} must not be empty.")
    return str(value)


def repeated_name(name: str) -> InputError:
    return InputError(f"Two requirements are named {quoted(name)}; each needs its own name.")


def at_most(limit: int, count: int, things: str) -> None:
    if count > limit:
        raise InputError(f"A design can have at most {limit:,} {things}; this one has {count:,}.")
