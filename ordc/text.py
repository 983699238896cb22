"""Numbers, lists and file names as text. Every page, command and export formats them here."""

import re
import unicodedata
from collections.abc import Sequence

PRODUCT = "ORDC Explorer"
MINUS = "−"


def exact(value: float) -> str:
    """The shortest text that reads back as this very number, for links and files: `9000`, `0.02`."""
    return repr(float(value)).removesuffix(".0").replace("e+", "e")


def format_number(value: float) -> str:
    """A number with thousands separators and no lost digits: `9,000`, `68.85`."""
    return f"{value:,.12g}"


def format_count(number: int, noun: str) -> str:
    """A count and its noun: `1 row`, `1,200 rows`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def dollars(price: float) -> str:
    """Money to the cent, without cents where there are none: `$1,150`, `−$5.50`."""
    return _signed(price, f"${abs(price):,.2f}".removesuffix(".00"))


def megawatts(mw: float) -> str:
    """Power to two decimals, or to the kW below 1 MW, without trailing zeros: `1,500 MW`, `68.85 MW`."""
    decimals = 3 if abs(mw) < 1 else 2
    return _signed(mw, f"{abs(mw):,.{decimals}f}".rstrip("0").rstrip(".") + " MW")


def gigawatts(mw: float) -> str:
    """Power given in MW, written in GW: `40 GW`."""
    return f"{format_number(mw / 1000)} GW"


def percent(chance: float) -> str:
    """A probability to four digits, so that a reader can multiply by it. Never a false 0% or 100%."""
    if 0 < chance < 1e-8:
        return "under 0.000001%"
    if 0.99995 <= chance < 1:
        return "over 99.99%"
    return f"{float(f'{100 * chance:.4g}'):.10f}".rstrip("0").rstrip(".") + "%"


def join_words(words: Sequence[str]) -> str:
    """A list for a sentence: `ERCOT, MISO and SPP`."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def printable(text: str) -> str:
    """The text with a space in place of each control character, such as a line break."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def file_stem(text: str, max_length: int = 60) -> str:
    """A file's name without its suffix, safe on every system and in an HTTP header. It may be empty.

    Accents are dropped, and any run of characters other than ASCII letters, digits, `_` and `.` becomes `-`.
    """
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^\w.]+|\.{2,}", "-", letters)[:max_length].strip("-_.")


def _signed(value: float, magnitude: str) -> str:
    """Put a minus sign before a negative value, unless it has rounded to zero."""
    return MINUS + magnitude if value < 0 and re.search("[1-9]", magnitude) else magnitude
