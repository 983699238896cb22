"""A design as a TOML file that people can read and edit."""

import tomli_w

from ordc.curves.tree import Market
from ordc.designs.document import MARKET_KEYS, from_document, to_document
from ordc.designs.origins import from_format_1, in_oldest_format
from ordc.io.toml import only_keys, plain_numbers, read_toml
from ordc.markets.copies import as_design

FORMAT = 2
"""The newest. A design is written in the oldest format that holds it."""

_HEADING = """\
# A design for ORDC Explorer. Prices are in $/MWh and reserve in MW.
# A step's price holds up to its MW; points are joined by straight lines.
# A requirement's price adds to that of the one it counts toward.
"""


def to_toml(market: Market) -> str:
    """The file's text. A built-in rule set is saved as a user's copy of it."""
    version, document = in_oldest_format(to_document(as_design(market)))
    document = plain_numbers(document)
    del document["id"]
    entries = document.pop("requirement")
    parts = [_HEADING, tomli_w.dumps({"format": version} | document)]
    for entry in entries:
        slope = entry.pop("slope", None)
        parts.append("[[requirement]]\n" + tomli_w.dumps(entry))
        if slope:
            parts.append(tomli_w.dumps({"requirement": {"slope": slope}}))
    return "\n".join(parts)


def from_toml(data: bytes, design_id: str) -> Market:
    version, document = read_toml(data, "design", FORMAT)
    only_keys(document, MARKET_KEYS, "The design")
    document["id"] = design_id
    return from_document(from_format_1(document) if version == 1 else document)
