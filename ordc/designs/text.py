"""A design as the value of a link's `design=` key, in characters that an address keeps as they are.

    id:mine;name:My_PJM;cap:1700;Ten-minute(steps:850@3000,300@3190;Spinning(steps:850@1500));v1

The version comes last, so that a link which a mail program cut short is refused rather than misread.
It is `v2` only for a design that version 1 cannot hold, such as one with an origin. A table of 24 errors
is `by_season:mean@deviation,...`, season by season.
"""

import re
from functools import lru_cache
from typing import Any
from urllib.parse import quote, unquote

from ordc.curves.seasons import GROUPS
from ordc.curves.tree import Market
from ordc.designs import limits
from ordc.designs.document import MW_KEYS, Document, from_document, to_document
from ordc.designs.origins import from_format_1, in_oldest_format
from ordc.designs.seasons import ROW_KEYS, TABLE_KEYS
from ordc.errors import InputError, prefix_errors, quoted
from ordc.text import exact

_VERSIONS = ("v1", "v2")
_TEXT_KEYS = ("id", "name", "operator", "source", "dates", "note", "origin", "origin_keys", "time_zone")
_ITEM = re.compile(r"(?:([^():;]*)\(|([a-z_]+):([^():;]*)|\));*")


@lru_cache(maxsize=32)
def to_text(market: Market) -> str:
    """The text that `from_text` reads back as exactly this market."""
    version, document = in_oldest_format(to_document(market))
    entries = document.pop("requirement")
    if market.name == market.id:
        del document["name"]
    text, open_depth = _items(document), 0
    for (depth, _), entry in zip(market.walk(), entries, strict=True):
        name, slope = entry.pop("name"), entry.pop("slope", {})
        entry.pop("counts_toward", None)
        text += ")" * (open_depth - depth)
        text += f"{'' if text.endswith('(') else ';'}{_escape(name)}({_items(entry | slope)}"
        open_depth = depth + 1
    return f"{text}{')' * open_depth};v{version}"


def from_text(text: str) -> Market:
    """The design in a link, checked against the limits."""
    with prefix_errors("The design in the link (design)", "design"):
        limits.at_most(limits.MAX_BYTES, len(text), "characters")
        return _parse(text.strip())


@lru_cache(maxsize=32)
def _parse(text: str) -> Market:
    body, _, version = text.rpartition(";")
    if version not in _VERSIONS:
        if re.fullmatch(r"v[1-9]\d*", version):
            raise InputError(f"It has the format {quoted(version)}, which needs a later ORDC Explorer.")
        raise InputError('It must end in ";v1" or ";v2"; the link may have been cut short.')
    document = _document(body)
    return from_document(from_format_1(document) if version == "v1" else document)


def _document(body: str) -> Document:
    entries: list[Document] = []
    opened: list[Document] = [{"requirement": entries}]
    position = 0
    while position < len(body):
        item = _ITEM.match(body, position)
        if not item or (item[0].startswith(")") and len(opened) == 1):
            raise InputError(f"It cannot be read from {quoted(body[position:])} on.")
        name, key, value = item.groups()
        position = item.end()
        if name is not None:
            parent = opened[-1]["name"] if len(opened) > 1 else ""
            entries.append({"name": _unescape(name), "counts_toward": parent})
            opened.append(entries[-1])
            if len(entries) > limits.MAX_REQUIREMENTS:
                limits.at_most(limits.MAX_REQUIREMENTS, body.count("("), "requirements")
        elif key is None:
            opened.pop()
        else:
            is_slopes = key in limits.SLOPE_KINDS or key in TABLE_KEYS
            owner = opened[-1].setdefault("slope", {}) if is_slopes else opened[-1]
            if key in owner or key == "slope":
                raise InputError(f"The key {quoted(key)} is repeated or out of place.")
            owner[key] = _value(key, value)
    if len(opened) > 1:
        raise InputError(f"The bracket after {quoted(opened[-1]['name'])} is never closed.")
    return opened[0]


def _value(key: str, text: str) -> Any:
    if key in MW_KEYS:
        rows = text.count(",") + 1  # the first of the points may be the one at 0 MW, which does not count
        limits.at_most(limits.MAX_POINTS, rows if key == "steps" else rows - 1, "steps and points")
        pairs = (pair.partition("@") for pair in text.split(","))
        return [{MW_KEYS[key]: mw, "price": price} for price, _, mw in pairs]
    if key == "knots_mw":
        return text.split(",")
    if key == "by_season":
        if (count := text.count(",") + 1) != len(GROUPS):
            raise InputError(f"by_season needs 24 pairs of mean@deviation; got {count:,}.")
        errors = (pair.partition("@")[::2] for pair in text.split(","))
        return [dict(zip(ROW_KEYS, (*g, *e), strict=True)) for g, e in zip(GROUPS, errors, strict=True)]
    return _unescape(text) if key in _TEXT_KEYS else text


def _items(values: Document) -> str:
    return ";".join(f"{key}:{_format_value(key, value)}" for key, value in values.items())


def _format_value(key: str, value: Any) -> str:
    if key in MW_KEYS:
        return ",".join(f"{exact(row['price'])}@{exact(row[MW_KEYS[key]])}" for row in value)
    if key == "knots_mw":
        return ",".join(map(exact, value))
    if key == "by_season":
        return ",".join(f"{exact(row['mean_mw'])}@{exact(row['sd_mw'])}" for row in value)
    if isinstance(value, str):
        return _escape(value)
    return "true" if value is True else exact(value)


def _escape(words: str) -> str:
    """Percent-encoding, with `~` for `%` so that an address does not encode it again, and `_` for a space."""
    encoded = quote(words, safe=", ", errors="surrogatepass").replace("~", "%7E").replace("_", "%5F")
    return encoded.replace("%", "~").replace(" ", "_")


def _unescape(text: str) -> str:
    return unquote(text.replace("%", "%25").replace("~", "%").replace("_", " "))
