"""Convert a market to and from a document: a dictionary of plain values, used by links, files and edits.

A document has the keys of the TOML format (docs/design.md), and an `id` and a `mark`. Its requirements
are a flat list, in which `counts_toward` names a requirement's parent.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

from ordc.curves import limits
from ordc.curves.curve import Curve, Shape, rows_of
from ordc.curves.limits import at_most, checked, checked_name
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement, Source
from ordc.designs.origins import NEW_KEYS, origin_entry, origin_in
from ordc.designs.seasons import TABLE_KEYS, table_entry, table_in
from ordc.designs.steps import curve_of
from ordc.errors import InputError, prefix_errors, quoted
from ordc.io.toml import only_keys

Document = dict[str, Any]

MW_KEYS = {"steps": "up_to_mw", "points": "mw"}
MARKET_KEYS = ("name", "cap", "sloped", "operator", "source", "dates", "note", *NEW_KEYS, "requirement")
REQUIREMENT_KEYS = ("name", "counts_toward", "flexiramp", "source", "steps", "points", "slope")

_SLOPE_DEFAULTS = {field.name: field.default for field in fields(Slope)}


def to_document(market: Market) -> Document:
    """The market as a document. Values that equal their defaults are left out."""
    source = market.source
    entries, ancestors = [], [""]
    for depth, requirement in market.walk():
        ancestors[depth + 1 :] = [requirement.name]
        entries.append(_entry(requirement, ancestors[depth]))
    document: Document = {"id": market.id, "name": market.name}
    for key, value, default in (
        ("cap", market.cap, None),
        ("cap_kind", market.cap_kind, "premium"),
        ("sloped", market.sloped, False),
        ("operator", market.operator, ""),
        ("source", source.citation, Source.citation),
        ("dates", source.dates, ""),
        ("mark", source.mark, "design"),
        ("note", source.note, ""),
    ):
        if value != default:
            document[key] = value
    return document | origin_entry(market.origin) | {"requirement": entries}


def curve_entry(curve: Curve) -> Document:
    """A curve as the `steps` or `points` key of a requirement's entry."""
    shape, rows = rows_of(curve)
    return {shape: [{MW_KEYS[shape]: mw, "price": price} for mw, price in rows]}


def _entry(requirement: Requirement, parent: str) -> Document:
    slope = requirement.slope.arguments() if requirement.slope else {}
    table = table_entry(slope.pop("by_season", None))
    entry = {
        "counts_toward": parent,
        "flexiramp": requirement.flexiramp,
        "source": requirement.source,
        **curve_entry(requirement.steps),
        "slope": {key: value for key, value in slope.items() if value != _SLOPE_DEFAULTS[key]} | table,
    }
    return {"name": requirement.name} | {key: value for key, value in entry.items() if value}


def from_document(document: Mapping[str, Any]) -> Market:
    """Build the market that a document describes. An `InputError` names the entry at fault."""
    only_keys(document, ("id", "mark", *MARKET_KEYS), "The design")
    entries = document.get("requirement", [])
    if not isinstance(entries, list):
        raise InputError("Each requirement must start with [[requirement]], in double brackets.")
    _check_sizes(entries)
    source = Source(
        document.get("source", Source.citation),
        document.get("dates", ""),
        document.get("mark", "design"),
        document.get("note", ""),
    )
    design_id = document.get("id", "")
    return Market(
        design_id,
        document.get("name", design_id),
        _build_tree(entries),
        checked(limits.CAP, document.get("cap"), "The cap"),
        checked(limits.SLOPED, document.get("sloped", False), "sloped"),
        document.get("operator", ""),
        source,
        checked(limits.CAP_KIND, document.get("cap_kind", "premium"), "The kind of cap (cap_kind)"),
        origin_in(document),
    )


def _check_sizes(entries: Sequence[Any]) -> None:
    """Refuse an oversized document before any time is spent on reading its numbers."""
    at_most(limits.MAX_REQUIREMENTS, len(entries), "requirements")
    for number, entry in enumerate(entries, start=1):
        only_keys(entry, REQUIREMENT_KEYS, f"Requirement {number}")
        for shape in MW_KEYS:
            if not isinstance(entry.get(shape, []), list):
                raise InputError(f"The {shape} of requirement {number} must be a list in square brackets.")
    # A curve's first point may be the one at 0 MW, which does not count. `Market` makes the exact count.
    points = sum(len(entry.get("steps", [])) + len(entry.get("points", [])[1:]) for entry in entries)
    at_most(limits.MAX_POINTS, points, "steps and points")


def _build_tree(entries: Sequence[Mapping[str, Any]]) -> tuple[Requirement, ...]:
    """Nest the flat list of entries by `counts_toward`, and return the roots."""
    children: dict[str, list[Mapping[str, Any]]] = {"": []}
    for number, entry in enumerate(entries, start=1):
        name = checked_name(entry.get("name"), f"The name of requirement {number}")
        if name in children:
            raise limits.repeated_name(name)
        children[name] = []
    for entry in entries:
        parent = entry.get("counts_toward", "")
        if not isinstance(parent, str) or parent not in children:
            raise InputError(
                f"{quoted(entry['name'])} counts toward {quoted(parent)}, but no requirement has that name."
            )
        children[parent].append(entry)

    def build(parent: str) -> tuple[Requirement, ...]:
        return tuple(_requirement(entry, build(entry["name"])) for entry in children.pop(parent))

    roots = build("")
    if children:
        names = ", ".join(map(quoted, list(children)[:3]))
        raise InputError(f"Requirements cannot count toward each other in a circle; see {names}.")
    return roots


def _requirement(entry: Mapping[str, Any], counts: tuple[Requirement, ...]) -> Requirement:
    with prefix_errors(f"Requirement {quoted(entry['name'])}"):
        return Requirement(
            entry["name"],
            curve_in(entry),
            counts,
            _slope(entry["slope"]) if "slope" in entry else None,
            checked(limits.FLEXIRAMP, entry.get("flexiramp", False), "flexiramp"),
            entry.get("source", ""),
        )


def curve_in(entry: Mapping[str, Any]) -> Curve:
    """Read the curve from the `steps` or `points` key of a requirement's entry."""
    if "steps" in entry and "points" in entry:
        raise InputError("Give steps or points, not both.")
    shape: Shape = "points" if "points" in entry else "steps"
    noun, keys = shape[:-1], (MW_KEYS[shape], "price")
    rows = []
    for number, row in enumerate(entry.get(shape, []), start=1):
        only_keys(row, keys, f"{noun.title()} {number}")
        mw = checked(limits.RESERVE, row.get(keys[0]), f"The reserve ({keys[0]}) of {noun} {number}")
        rows.append((mw, checked(limits.STEP_PRICE, row.get("price"), f"The price of {noun} {number}")))
    return curve_of(shape, rows, lambda index: f"{noun} {index + 1}")


def _slope(entry: Any) -> Slope:
    kinds = limits.SLOPE_KINDS
    given = {"voll": None, **only_keys(entry, (*kinds, *TABLE_KEYS), "The slope")}
    values = {
        key: checked(kind, given[key], f"{kind.label} ({key})") for key, kind in kinds.items() if key in given
    }
    return Slope(**values, by_season=table_in(given))
