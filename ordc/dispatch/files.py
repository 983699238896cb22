"""A whole case as a TOML file that people can read and edit. Its keys are those of the classes."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from ordc.curves.curve import Curve
from ordc.designs.document import MW_KEYS, curve_entry, curve_in
from ordc.designs.limits import checked_text
from ordc.dispatch.case import Case, Limit, Product, ReserveRequirement, Unit, Zone
from ordc.dispatch.checks import MAX_NAME, MAX_POINTS, check_count
from ordc.errors import InputError, prefix_errors, quoted
from ordc.io.files import write_atomically
from ordc.io.toml import only_keys, plain_numbers, read_toml
from ordc.keys.kinds import read_number
from ordc.units import MW, PRICE, SHARE

FORMAT = 1
MAX_BYTES = 2_000_000
MAX_NOTES = 50

_ENTRIES = {"zone": Zone, "product": Product, "requirement": ReserveRequirement, "limit": Limit, "unit": Unit}
_TEXTS = ("name", "zone", "inside", "product", "counts_toward", "source")
_PRICES = ("energy_offer", "reserve_offer", "reserve_offers", "cap", "penalty", "voll")
_TABLES = ("reserve_offers", "shift_factors", "spare")
_HEADING = """\
# A dispatch case for ORDC Explorer. Prices are in $/MWh and quantities in MW.
# A step's price holds up to its MW; points are joined by straight lines.
# Reserves meet the requirements of their own product and zone, and of all that these count toward.
"""


def open_case(path: str | PathLike[str]) -> Case:
    """The case in a TOML file."""
    file = Path(path)
    with prefix_errors(file.name or str(file)):
        try:
            with file.open("rb") as stream:
                data = stream.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"It cannot be read: {error.strerror}.") from None
        return from_toml(data, file.stem)


def save_case(case: Case, path: str | PathLike[str]) -> None:
    """Writes a case as TOML. A failed write leaves any earlier file as it was."""
    with write_atomically(path) as file:
        file.write(to_toml(case).encode())


def to_toml(case: Case) -> str:
    top = {key: value for key, value in _written(case).items() if key[:-1] not in _ENTRIES}
    parts = [_HEADING, tomli_w.dumps({"format": FORMAT} | plain_numbers(top))]
    for kind in _ENTRIES:
        for entry in getattr(case, f"{kind}s"):
            values = plain_numbers(_written(entry))
            tables = {key: values.pop(key) for key in _TABLES if key in values}
            lines = [f"[[{kind}]]\n", tomli_w.dumps(values)]
            for key, table in tables.items():  # inline, since a [header] here would leave the entry
                lines.append(f"{key} = {{ {', '.join(tomli_w.dumps(table).split(chr(10))[:-1])} }}\n")
            parts.append("".join(lines))
    return "\n".join(parts)


def _written(entry: Any) -> dict[str, Any]:
    """Every value that is not a default; and VOLL, which a reader should see."""
    values: dict[str, Any] = {}
    for field in fields(entry):
        value = getattr(entry, field.name)
        if isinstance(value, Curve):
            values |= curve_entry(value)
        elif isinstance(value, Mapping):
            values |= {field.name: dict(value)} if value or field.default_factory is MISSING else {}
        elif value != field.default or field.name == "voll":
            values[field.name] = value
    return values


def from_toml(data: bytes, name: str = "Case") -> Case:
    """`name` serves if the file gives none."""
    if len(data) > MAX_BYTES:
        raise InputError(f"A case's file can have at most {MAX_BYTES / 1e6:g} MB.")
    document = read_toml(data, "case", FORMAT)
    if "requirement" in document and not document.keys() & {"unit", "zone", "product"}:
        raise InputError("It has no units. If it is a design, open it on the Design page or with --design.")
    own = tuple(field.name for field in fields(Case) if field.name[:-1] not in _ENTRIES)
    only_keys(document, (*own, *_ENTRIES), "The case")
    entries = {f"{kind}s": _entries(kind, document.pop(kind, [])) for kind in _ENTRIES}
    values = {key: _value(key, value, "The case") for key, value in document.items()}
    values["name"] = " ".join(values.get("name", "").split())[:MAX_NAME] or name
    return Case(**{**values, **entries})


def _entries(kind: str, tables: Any) -> list[Any]:
    if not isinstance(tables, list):
        raise InputError(f"Each {kind} must start with [[{kind}]], in double brackets.")
    check_count(f"{kind}s", len(tables))
    own = [field for field in fields(_ENTRIES[kind]) if field.name != "curve"]
    keys = (*(field.name for field in own), *(MW_KEYS if kind == "requirement" else ()))
    entries = []
    for number, table in enumerate(tables, start=1):
        named = isinstance(table, dict) and "name" in table
        where = f"{kind.title()} {quoted(table['name']) if named else number}"
        only_keys(table, keys, where)
        for field in own:
            if field.default is MISSING and field.default_factory is MISSING and field.name not in table:
                raise InputError(f"{where} has no {field.name}.")
        values = {key: _value(key, value, where) for key, value in table.items() if key not in MW_KEYS}
        if kind == "requirement":
            values["curve"] = _curve(table, where)
        entries.append(_ENTRIES[kind](**values))
    return entries


def _curve(table: Mapping[str, Any], where: str) -> Curve:
    given = [table[shape] for shape in MW_KEYS if shape in table]
    if not given or not all(isinstance(rows, list) and len(rows) <= MAX_POINTS for rows in given):
        raise InputError(f"{where} needs steps or points: a list of at most {MAX_POINTS:,}, in brackets.")
    with prefix_errors(where):
        return curve_in(table)


def _value(key: str, value: Any, where: str) -> Any:
    """The value with the type that its key needs. The case checks its range."""
    if key in _TEXTS:
        return checked_text(value, f"{where}: {key}").strip()
    if key in ("products", "notes"):
        if not isinstance(value, list) or (key == "notes" and len(value) > MAX_NOTES):
            raise InputError(f'{where}: {key} must be a short list such as ["a", "b"]; got {quoted(value)}.')
        return tuple(checked_text(item, f"{where}: each of {key}").strip() for item in value)
    if key in _TABLES:
        if not isinstance(value, dict):
            raise InputError(f"{where}: {key} must be a table such as {{ name = 1 }}; got {quoted(value)}.")
        return {name.strip(): _number(key, item, where) for name, item in value.items()}
    if key == "down":
        if not isinstance(value, bool):
            raise InputError(f"{where}: down must be true or false; got {quoted(value)}.")
        return value
    return _number(key, value, where)


def _number(key: str, value: Any, where: str) -> float:
    unit = MW if "_mw" in key else PRICE if key in _PRICES or key.endswith("_cap") else ""
    try:
        return read_number(value, SHARE if "factor" in key else unit)
    except ValueError:
        raise InputError(f"{where}: {key} must be a number; got {quoted(value)}.") from None
