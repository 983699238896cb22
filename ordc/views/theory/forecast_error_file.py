"""Read a user's own forecast errors from a table, and convert them to and from a key's text."""

from functools import lru_cache

from ordc.errors import InputError, quoted
from ordc.io.reader import TableSource, Wanted, read_table
from ordc.text import megawatts
from ordc.theory.net_load import NetLoadError
from ordc.units import MAX_MW, MW, SHARE

MAX_ROWS = 200_000

_ERROR_HEADERS = (
    "error",
    "forecast error",
    "net load error",
    "errors",
    "net load change",
    "deviation",
    "MW",
    "GW",
)
_WANTED = {
    "error": Wanted(_ERROR_HEADERS, MW),
    "weight": Wanted(
        ("probability", "chance", "count", "frequency", "weight", "share"), SHARE, required=False
    ),
}


def read_errors(source: TableSource, name: str = "") -> tuple[NetLoadError, str]:
    """The errors in a table, with their weights if it has any, and a note on how it was read."""
    cells = read_table(source, _WANTED, max_rows=MAX_ROWS, name=name, by_position=("error",))
    errors, weights = cells.numbers("error"), cells.numbers("weight") if "weight" in cells else None
    if (beyond := abs(errors) > MAX_MW).any():
        raise InputError(
            f"{cells.where(int(beyond.argmax()))}: an error must be within {megawatts(MAX_MW)} of zero."
        )
    if weights is not None and (weights < 0).any():
        raise InputError(
            f"{cells.where(int(weights.argmin()))}: {cells.taken['weight']} must not be negative."
        )
    if weights is not None and not weights.any():
        raise InputError(f"{cells.sheets[0]}: {cells.taken['weight']} is 0 in every row.")
    weighted = (
        ", each equally likely" if weights is None else f", weighted by {quoted(cells.taken['weight'])}"
    )
    taken = f"The errors are {quoted(cells.taken['error'])}{weighted}."
    return NetLoadError.empirical(errors, weights), " ".join([*cells.notes, taken])


def to_text(error: NetLoadError) -> str:
    """`weight@MW` for each point of the condensed distribution."""
    condensed = error.condensed()
    pairs = zip(condensed.weights, condensed.points_mw, strict=True)
    return ",".join(f"{weight:.7g}@{round(mw, 3):.11g}" for weight, mw in pairs).replace("e+", "e")


@lru_cache(maxsize=8)
def from_text(text: str) -> NetLoadError:
    """The inverse of `to_text`."""
    try:
        weights, errors = zip(*(map(float, pair.split("@")) for pair in text.split(",")), strict=True)
        return NetLoadError.empirical(errors, weights).condensed()
    except ValueError:
        raise InputError(
            "Your own errors (theory_errors) must be weight@MW pairs, such as 3@-200,5@0,2@400.",
            ("theory_errors",),
        ) from None
