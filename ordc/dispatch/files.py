"""A case as a TOML file that people can read and edit. Its keys are the field names in `case.py`."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from os import PathLike
from typing import Any

import tomli_w

from ordc import arguments as check
from ordc.curves.curve import Curve
from ordc.designs.document import MW_KEYS, curve_entry
from ordc.designs.limits import checked_text
from ordc.designs.steps import Shape, curve_of
from ordc.dispatch.case import (
    ENTRY_CLASSES,
    MAX_CHARACTERS,
    MAX_CURVE_MW,
    MAX_POINTS,
    MAX_VOLL,
    Case,
    check_count,
)
from ordc.errors import InputError, prefix_errors, quoted
from ordc.io.files import write_atomically
from ordc.io.toml import only_keys, plain_numbers, read_toml
from ordc.keys.kinds import read_number
from ordc.text import printable
from ordc.units import MW, PRICE, SHARE

FORMAT = 2
_FORMAT_2_KEYS = {
    *("online", "start_minutes", "offer_blocks", "outage_rate"),
    *("system_wide", "offline", "cap_less_offer"),
    *("less_offer_from", "max_price", "floor_steps", "floor_points", "floor_shared_with"),
}
"""A case that uses none of these is saved as format 1, which every release opens."""
MAX_BYTES = 50_000_000
"""Enough for the largest `Case`."""
MAX_PAGE_BYTES = 2_000_000
"""For a case opened on the page, which travels with every request."""

_ENTRIES = {key.removesuffix("s"): kind for key, kind in ENTRY_CLASSES.items()}  # by [[header]]
_TEXT_KEYS = ("name", "zone", "inside", "product", "counts_toward", "source", "floor_shared_with")
_PRICE_WORDS = {"offer", "offers", "cap", "penalty", "voll", "price"}
_CURVE_PREFIXES = {"curve": "", "floor": "floor_"}  # by field: what comes before "steps" or "points"
_CURVE_KEYS = tuple(prefix + shape for prefix in _CURVE_PREFIXES.values() for shape in MW_KEYS)
_TABLE_KEYS = ("reserve_offers", "shift_factors", "spare")
_HEADING = """\
# A dispatch case for ORDC Explorer. Prices are in $/MWh and quantities in MW.
# A step's price holds up to its MW; points are joined by straight lines.
# Reserves meet the requirements of their own product and zone, and of all that these count toward.
"""


def open_case(path: str | PathLike[str]) -> Case:
    """Read a case from a TOML file, in the format that docs/dispatch.md describes.

    Parameters
    ----------
    path : str or path-like
        The file, of at most 50 MB.

    Returns
    -------
    Case
        Named after the file if the file gives no name.

    Raises
    ------
    InputError
        If the file cannot be read or is no valid case. The message names the file and the entry.
    """
    file = check.file_path("path", path)
    with prefix_errors(file.name or str(file)):
        try:
            with file.open("rb") as stream:
                data = stream.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"It cannot be read: {error.strerror}.") from None
        return from_toml(data, file.stem, MAX_BYTES)


def save_case(case: Case, path: str | PathLike[str]) -> None:
    """Write a case as a TOML file, which `open_case` reads back as an equal case.

    Parameters
    ----------
    case : Case
    path : str or path-like
        The file to write or replace. A failed write leaves any earlier file as it was.

    Raises
    ------
    InputError
        If `case` is no `Case`, or the file cannot be written.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from ordc.dispatch import named_case
    >>> case = named_case("pjm-caps")
    >>> with TemporaryDirectory() as folder:
    ...     save_case(case, Path(folder, "case.toml"))
    ...     open_case(Path(folder, "case.toml")) == case
    True
    """
    text = to_toml(check.instance("case", case, Case))
    with write_atomically(check.file_path("path", path)) as file:
        file.write(text.encode())


def to_toml(case: Case) -> str:
    """The text of a case file."""
    top = {key: value for key, value in _fields_to_write(case).items() if key not in ENTRY_CLASSES}
    parts, used = [], set(top)
    for kind in _ENTRIES:
        for entry in getattr(case, f"{kind}s"):
            values = plain_numbers(_fields_to_write(entry))
            used.update(values)
            blocks = values.pop("offer_blocks", ())
            tables = {key: values.pop(key) for key in _TABLE_KEYS if key in values}
            lines = [f"[[{kind}]]\n", tomli_w.dumps(values)]
            for key, table in tables.items():  # inline, since a [header] would start a new top-level table
                lines.append(f"{key} = {{ {', '.join(tomli_w.dumps(table).split(chr(10))[:-1])} }}\n")
            if blocks:
                rows = "".join(f"    {{ up_to_mw = {mw}, price = {price} }},\n" for mw, price in blocks)
                lines.append(f"offer_blocks = [\n{rows}]\n")
            parts.append("".join(lines))
    version = 2 if used & _FORMAT_2_KEYS else 1
    return "\n".join([_HEADING, tomli_w.dumps({"format": version} | plain_numbers(top)), *parts])


def _fields_to_write(entry: Any) -> dict[str, Any]:
    """The fields that differ from their defaults. VOLL is always written, since a reader should see it."""
    values: dict[str, Any] = {}
    for field in fields(entry):
        value = getattr(entry, field.name)
        if isinstance(value, Curve):
            values |= {_CURVE_PREFIXES[field.name] + key: rows for key, rows in curve_entry(value).items()}
        elif isinstance(value, Mapping):
            values |= {field.name: dict(value)} if value or field.default_factory is MISSING else {}
        elif value != field.default or field.name == "voll":
            values[field.name] = value
    return values


def from_toml(data: bytes, name: str = "Case", max_bytes: int = MAX_PAGE_BYTES) -> Case:
    """The case in a file's content. It is called `name` if the file gives no name."""
    if len(data) > max_bytes:
        raise InputError(f"A case file can have at most {max_bytes / 1e6:g} MB.")
    _, document = read_toml(data, "case", FORMAT)
    if "requirement" in document and not document.keys() & {"unit", "zone", "product"}:
        raise InputError("It has no units. If it is a design, open it on the Design page or with --design.")
    own = tuple(field.name for field in fields(Case) if field.name not in ENTRY_CLASSES)
    only_keys(document, (*own, *_ENTRIES), "The case")
    entries = {f"{kind}s": _read_entries(kind, document.pop(kind, [])) for kind in _ENTRIES}
    values = {key: _read_value(key, value, "The case") for key, value in document.items()}
    values["name"] = " ".join((values.get("name") or printable(name)).split())[: check.MAX_NAME]
    return Case(**{**values, **entries})


def _read_entries(kind: str, tables: Any) -> list[Any]:
    if not isinstance(tables, list):
        raise InputError(f"Each {kind} must start with [[{kind}]], in double brackets.")
    check_count(f"{kind}s", len(tables))
    own = [field for field in fields(_ENTRIES[kind]) if field.name not in _CURVE_PREFIXES]
    keys = (*(field.name for field in own), *(_CURVE_KEYS if kind == "requirement" else ()))
    entries = []
    for number, table in enumerate(tables, start=1):
        named = isinstance(table, dict) and "name" in table
        where = f"{kind.title()} {quoted(table['name']) if named else number}"
        only_keys(table, keys, where)
        for field in own:
            if field.default is MISSING and field.default_factory is MISSING and field.name not in table:
                raise InputError(f"{where} has no {field.name}.")
        values = {
            key: _read_value(key, value, where) for key, value in table.items() if key not in _CURVE_KEYS
        }
        if kind == "requirement":
            values["curve"] = _read_curve(table, where)
            if floor := {shape: table[f"floor_{shape}"] for shape in MW_KEYS if f"floor_{shape}" in table}:
                values["floor"] = _read_curve(floor, f"{where}: its floor")
        check.name(f"{kind.title()} {number}: name", values["name"])  # a blank name is found by its number
        entries.append(_ENTRIES[kind](**values))
    return entries


def _read_curve(table: Mapping[str, Any], where: str) -> Curve:
    """Read steps or points. They are written as in a design's file, but may run to higher MW and prices."""
    given = [table[shape] for shape in MW_KEYS if shape in table]
    if not given or not all(isinstance(rows, list) and len(rows) <= MAX_POINTS for rows in given):
        raise InputError(f"{where} needs steps or points: a list of at most {MAX_POINTS:,}, in brackets.")
    if len(given) > 1:
        raise InputError(f"{where}: Give steps or points, not both.")
    shape: Shape = "points" if "points" in table else "steps"
    noun, mw_key, rows = shape.removesuffix("s"), MW_KEYS[shape], []
    with prefix_errors(where):
        for number, row in enumerate(table[shape], start=1):
            place = f"{noun.title()} {number}"
            mw, price = _read_row(row, mw_key, place)
            with prefix_errors(place):
                rows.append(
                    (check.number(mw_key, mw, 0, MAX_CURVE_MW), check.number("price", price, 0, MAX_VOLL))
                )
        return curve_of(shape, rows, lambda index: f"{noun} {index + 1}")


def _read_row(row: Any, mw_key: str, place: str) -> tuple[float, float]:
    """The MW and the price of one step, point or block."""
    only_keys(row, (mw_key, "price"), place)
    for key in (mw_key, "price"):
        if key not in row:
            raise InputError(f"{place} has no {key}.")
    return _read_number(mw_key, row[mw_key], place), _read_number("price", row["price"], place)


def _read_value(key: str, value: Any, where: str) -> Any:
    """Convert a TOML value to the type that its key needs. The constructors check its range."""
    if key in _TEXT_KEYS:
        return checked_text(value, f"{where}: {key}", MAX_CHARACTERS).strip()
    if key in ("products", "notes"):
        if not isinstance(value, list):
            raise InputError(f'{where}: {key} must be a list such as ["a", "b"]; got {quoted(value)}.')
        return tuple(checked_text(item, f"{where}: each of {key}", MAX_CHARACTERS).strip() for item in value)
    if key in _TABLE_KEYS:
        if not isinstance(value, dict):
            raise InputError(f"{where}: {key} must be a table such as {{ name = 1 }}; got {quoted(value)}.")
        return {name.strip(): _read_number(key, item, where) for name, item in value.items()}
    if key == "offer_blocks":
        if not isinstance(value, list):
            example = "[{ up_to_mw = 100, price = 20 }]"
            raise InputError(f"{where}: {key} must be a list such as {example}; got {quoted(value)}.")
        return [_read_row(row, "up_to_mw", f"{where}: block {n}") for n, row in enumerate(value, start=1)]
    if key in ("down", "system_wide", "online", "offline"):
        if not isinstance(value, bool):
            raise InputError(f"{where}: {key} must be true or false; got {quoted(value)}.")
        return value
    return _read_number(key, value, where)


def _read_number(key: str, value: Any, where: str) -> float:
    words = key.split("_")
    unit = MW if "mw" in words else PRICE if _PRICE_WORDS.intersection(words) else ""
    try:
        return read_number(value, SHARE if key.endswith(("factor", "factors", "_rate")) else unit)
    except ValueError:
        raise InputError(f"{where}: {key} must be a number; got {quoted(value)}.") from None
