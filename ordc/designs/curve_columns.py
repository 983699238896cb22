"""Which columns of a table hold a curve: reserve and price, and any that give ranges, a market or a tree."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ordc.designs.curve_keys import CurveKeys
from ordc.designs.limits import MAX_ROWS
from ordc.errors import InputError
from ordc.io.headers import Wanted, find_header, missing_column, names_unit, words_of
from ordc.io.question import asking_about
from ordc.io.reader import MAX_LABELS, Cells, TableSource, read_header, read_table
from ordc.units import MW, PRICE

_RESERVE = (
    *("reserve", "quantity", "MW", "GW", "kW", "reserves", "up to", "reserve level", "reserve up to"),
    *("operating reserve", "operating reserves", "to"),
)
_PRICE = (
    *("price", "premium", "penalty", "penalty factor", "scarcity premium", "adder", "$/MWh", "$/kWh"),
    *("reserve price", "scarcity price", "shortage price"),
)
WANTED = {
    "reserve": Wanted(_RESERVE, MW),
    "price": Wanted(_PRICE, PRICE),
    "from": Wanted(("from",), MW, required=False),
    "market": Wanted(("market",), text=True, required=False, max_length=500),
    "product": Wanted(("ASType",), text=True, required=False, max_length=40),
    "requirement": Wanted(("requirement",), text=True, required=False, max_length=500),
    "counts_toward": Wanted(("counts toward",), text=True, required=False, max_length=500),
}
_BY_POSITION = ("reserve", "price")
_PRICE_WORDS = re.compile(r"\b(price|adder|premium|penalty)\b")
_SHORTAGE = re.compile("short|deficit|deficien", re.IGNORECASE)
"""MW under such a header count from the other end of the curve."""
_RANGES = ((r"\bfrom\b", r"\bto\b"), (r"\b(start|begin)", r"\bend"), (r"\b(low|min)", r"\b(up|high|max)"))
"""The words that head the two ends of a range of MW."""


def read_curve_table(source: TableSource, name: str, keys: CurveKeys) -> Cells:
    """The columns of `WANTED` that the table has, and all its others as labels."""
    chosen = {key: header for key in _BY_POSITION if (header := getattr(keys, f"column_{key}"))}
    locating = {
        key: Wanted((chosen[key],), column.unit) if key in chosen else column
        for key, column in WANTED.items()
    }
    sheet, located = read_header(source, locating, max_rows=MAX_ROWS, name=name, by_position=_BY_POSITION)
    if located.by_position:
        return read_table(source, WANTED, max_rows=MAX_ROWS, name=name, by_position=_BY_POSITION)
    headers, row = [cell for cell in located.cells if cell], [(located.row, located.cells)]
    header = find_header(row, WANTED, _by_their_units(headers, located.taken) | chosen, ())
    if header.missing:
        keys_due = tuple(f"column_{key}" for key in header.missing)
        example = ";".join(f"{key}=HEADER" for key in keys_due)
        advice = (
            f'Name yours after the path, as in "#{example}". Two columns of numbers, reserve and then '
            "price, need no header."
        )
        question = missing_column(sheet, header, WANTED, chosen)
        raise question.advising(advice, keys_due) if headers else question
    taken = header.taken
    if (
        not any(re.search(end, words_of(taken["reserve"])) for _, end in _RANGES)
        or taken.get("from") == taken["reserve"]
    ):
        taken.pop("from", None)
    if "from" not in taken:
        taken = {key: title for key, title in taken.items() if key not in ("requirement", "counts_toward")}
    others = [title for title in headers if title not in taken.values()]
    if len(others) > MAX_LABELS:
        raise InputError(
            f"{name} has more than {MAX_LABELS} columns besides the curve's, which is the limit."
        )
    with asking_about(headers, taken):
        if taken["reserve"] == taken["price"]:
            raise InputError(f"{sheet}: reserve and price need a column each.", ("column_price",))
        wanted = {key: replace(WANTED[key], names=(title,), required=True) for key, title in taken.items()}
        texts = [title for key, title in taken.items() if WANTED[key].text]
        cells = read_table(source, wanted, max_rows=MAX_ROWS, name=name, labels=[*others, *texts])
    return replace(cells, taken=taken)


def price_headers(headers: Sequence[str]) -> list[str]:
    return [title for title in headers if names_unit(title, PRICE) or _PRICE_WORDS.search(words_of(title))]


def _by_their_units(headers: list[str], found: dict[str, str]) -> dict[str, str]:
    """For what no usual header names: the only column of prices, and the only column or range of MW."""
    prices = price_headers(headers)
    powers = [title for title in headers if names_unit(title, MW) and title not in prices]
    powers = [title for title in powers if not _SHORTAGE.search(title)]
    guesses = {"price": prices[0]} if len(prices) == 1 and "price" not in found else {}
    if len(powers) == 1 and "reserve" not in found:
        guesses["reserve"] = powers[0]
    elif len(powers) == 2 and found.get("reserve", powers[1]) == powers[1]:
        first, second = map(words_of, powers)
        if any(re.search(start, first) and re.search(end, second) for start, end in _RANGES):
            guesses |= {"from": powers[0], "reserve": powers[1]}
    return guesses
