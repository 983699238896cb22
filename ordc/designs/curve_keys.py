"""The keys that say how a table of curves is read, and their short form after a file's path."""

from typing import Annotated

from ordc.io.chosen_columns import RowsKey, column_key
from ordc.keys.group import KeyGroup, kinds_of
from ordc.keys.kinds import Choice

SHAPES = {
    "points": "points, joined by straight lines",
    "starts": "the starts of steps: each price holds from its MW",
    "ends": "the ends of steps: each price holds up to its MW",
    "widths": "the widths of steps, the dearest first",
}


class CurveKeys(KeyGroup):
    """How a table of curves is read."""

    column_reserve: Annotated[str, column_key("Reserve", "the reserve", required=True)] = ""
    column_price: Annotated[str, column_key("Price", "the price", required=True)] = ""
    rows: Annotated[
        str, RowsKey("Rows to use", "A market, a time, or a header and a value, such as Zone=2;Run=1.")
    ] = ""
    shape: Annotated[
        str, Choice("The rows are", "What each row's MW mean.", {"auto": "as the table shows", **SHAPES})
    ] = "auto"


def keys_in(pick: str) -> dict[str, str]:
    """The keys in text such as `17:00;Zone=2;points;column_price=Adder`. What is no key chooses `rows`."""
    keys, rows = {}, []
    for part in pick.split(";"):
        key, equals, value = (text.strip() for text in part.partition("="))
        if equals and key in kinds_of(CurveKeys):
            keys[key] = value
        elif not equals and key.lower() in SHAPES:
            keys["shape"] = key
        else:
            rows.append(part)
    return {"rows": ";".join(rows).strip("; "), **keys}
