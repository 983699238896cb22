"""What the TOML files of designs and of dispatch cases share: encodings, the format line and key checks."""

import codecs
import tomllib
from collections.abc import Mapping
from typing import Any

from ordc.errors import InputError, quoted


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


def only_keys(entry: Any, keys: tuple[str, ...], where: str) -> Mapping[str, Any]:
    """Refuses a misspelt key, which would otherwise change a curve unnoticed."""
    if not isinstance(entry, Mapping):
        raise InputError(f"{where} must be a table with the keys {', '.join(keys)}; got {quoted(entry)}.")
    for key in entry:
        if key not in keys:
            raise InputError(f"{where} has the unknown key {quoted(key)}. Its keys are {', '.join(keys)}.")
    return entry


def plain_numbers(value: Any) -> Any:
    """Whole numbers without their ".0", and NumPy's numbers as Python's."""
    if isinstance(value, dict):
        return {key: plain_numbers(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_numbers(item) for item in value]
    if isinstance(value, str | bool):
        return value
    return int(value) if float(value).is_integer() else float(value)
