"""A design's origin in a document, and what a document of format 1 is given in its place."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl

from ordc.curves.limits import checked, checked_text
from ordc.curves.tree import Origin
from ordc.errors import InputError, quoted
from ordc.keys.group import kinds_of
from ordc.keys.kinds import Choice
from ordc.markets import RULE_SETS
from ordc.markets.copies import recorded
from ordc.scenario import Scenario

NEW_KEYS = ("cap_kind", "origin", "origin_keys", "origin_role")
"""The keys of a design that format 1 lacks."""
NEW_SLOPE_KEYS = ("offer_cap", "by_season")

_ROLE = Choice(
    "Role",
    "",
    {"copy": "a copy of its origin", "edit": "an edit in its origin's place", "fixed": "on its own MW"},
)


def origin_entry(origin: Origin | None) -> dict[str, str]:
    """The origin as a document's keys. `origin_keys` is spelt as a link's query is."""
    if origin is None:
        return {}
    kinds = kinds_of(Scenario)
    entry = {
        "origin": origin.rule_set,
        "origin_keys": "&".join(f"{key}={kinds[key].text(value)}" for key, value in recorded(origin).keys),
        "origin_role": "fixed" if origin.fixed else "edit" if origin.follows else "",
    }
    return {key: value for key, value in entry.items() if value}


def origin_in(document: Mapping[str, Any]) -> Origin | None:
    """Read a document's origin. An `InputError` names the key at fault."""
    if "origin" not in document:
        if stray := next((key for key in ("origin_keys", "origin_role") if key in document), None):
            raise InputError(f"{stray} needs the key origin, which names a rule set such as pjm.")
        return None
    name = checked_text(document["origin"], "The origin").strip().lower()
    if name not in RULE_SETS:
        raise InputError(
            f"The origin must be an id that `ordc markets` lists, such as pjm; got {quoted(name)}."
        )
    kinds, keys = kinds_of(Scenario), {}
    query = checked_text(document.get("origin_keys", ""), "origin_keys")
    for key, text in parse_qsl(query.replace("+", "%2B"), keep_blank_values=True):
        if key not in kinds or key in ("markets", "designs_off"):
            raise InputError(
                f"origin_keys has {quoted(key)}, which is not one of the scenario's assumptions."
            )
        keys[key] = checked(kinds[key], text, f"{kinds[key].label} ({key}) in origin_keys")
    role = checked(_ROLE, document.get("origin_role", "copy"), "origin_role")
    return Origin(name, tuple(keys.items()), follows=role == "edit", fixed=role == "fixed")


def from_format_1(document: Mapping[str, Any]) -> dict[str, Any]:
    """A document of format 1, with the keys that keep its prices as they were.

    In that format `operator` chose more than the colour: the kind of cap, whether a histogram could set
    flexiramp and, together with a built-in id, that rule set's zones and caps.
    """
    if new := [key for key in NEW_KEYS if key in document] or _new_slope_keys(document):
        raise InputError(f"The key {new[0]} needs format 2 (`format = 2` in a file, `v2` in a link).")
    operator, implied = document.get("operator"), {}
    if operator in ("miso", "ercot") and "cap" in document:
        implied["cap_kind"] = "energy"
    if operator and document.get("id") in RULE_SETS:
        implied |= {"origin": document["id"], "origin_role": "fixed"}
    elif operator == "caiso":
        implied |= {"origin": "caiso", "origin_role": "fixed"}
    return {**document, **implied}


def in_oldest_format(document: Mapping[str, Any]) -> tuple[int, dict[str, Any]]:
    """The oldest format that reads back as this design, and the document to write in it."""
    plain = {key: value for key, value in document.items() if key not in NEW_KEYS}
    fits = not _new_slope_keys(document) and from_format_1(plain) == document
    return (1, plain) if fits else (2, dict(document))


def _new_slope_keys(document: Mapping[str, Any]) -> list[str]:
    """Those of `NEW_SLOPE_KEYS` that a document uses. Its shape has not been checked yet."""
    entries = document.get("requirement")
    slopes = [e.get("slope") for e in entries if isinstance(e, dict)] if isinstance(entries, list) else []
    return [key for slope in slopes if isinstance(slope, dict) for key in NEW_SLOPE_KEYS if key in slope]
