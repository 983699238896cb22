"""A design as a TOML file that people can read and edit."""

import codecs
import tomllib
from typing import Any

import tomli_w

from ordc.curves.tree import Market
from ordc.designs.document import MARKET_KEYS, as_design, from_document, to_document
from ordc.designs.limits import only_keys
from ordc.errors import InputError, quoted

FORMAT = 1

_HEADING = """\
# A design for ORDC Explorer. Prices are in $/MWh and reserve in MW.
# A step's price holds up to its MW; points are joined by straight lines.
# A requirement's price adds to that of the one it counts toward.
"""


def to_toml(market: Market) -> str:
    """The file's text. A built-in rule set is saved as a user's copy of it."""
    document = plain_numbers(to_document(as_design(market)))
    del document["id"]
    entries = document.pop("requirement")
    parts = [_HEADING, tomli_w.dumps({"format": FORMAT} | document)]
    for entry in entries:
        slope = entry.pop("slope", None)
        parts.append("[[requirement]]\n" + tomli_w.dumps(entry))
        if slope:
            parts.append("[requirement.slope]\n" + tomli_w.dumps(slope))
    return "\n".join(parts)


def from_toml(data: bytes, design_id: str) -> Market:
    document = read_toml(data, "design", FORMAT)
    only_keys(document, MARKET_KEYS, "The design")
    return from_document(document | {"id": design_id})


def read_toml(data: bytes, kind: str, format: int) -> dict[str, Any]:
    """The keys of a `kind` of file that says it has this `format`, less that key."""
    try:
        document = tomllib.loads(_decoded(data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not valid TOML. {str(error)[:160]}.") from None
    version = document.pop("format", None)
    if version is None:
        raise InputError(f"A {kind} file must have the line `format = {format}` at its top.")
    if str(version) not in (f"{format}", f"{format}.0"):
        raise InputError(f"It has the format {quoted(version)}; this ORDC Explorer reads format {format}.")
    return document


def _decoded(data: bytes) -> str:
    """TOML is UTF-8, but Windows editors also save UTF-16 and their own code page."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def plain_numbers(value: Any) -> Any:
    """Whole numbers without their ".0", and NumPy's numbers as Python's."""
    if isinstance(value, dict):
        return {key: plain_numbers(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_numbers(item) for item in value]
    if isinstance(value, str | bool):
        return value
    return int(value) if float(value).is_integer() else float(value)
