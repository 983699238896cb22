"""What the TOML files of designs and of dispatch cases share: encodings, the format line and key checks."""

import codecs
import tomllib
from collections.abc import Mapping
from typing import Any

from ordc.errors import InputError, quoted
from ordc.io.sources import refuse_pdf


def read_toml(data: bytes, kind: str, format: int) -> tuple[int, dict[str, Any]]:
    """Parse a TOML file of any format from 1 to `format`, into its format and other keys. `kind` names it."""
    refuse_pdf(data[:100], "This")
    try:
        document = tomllib.loads(_decode(data))
    except UnicodeError:
        raise InputError(f"This is not a text file, as a {kind} file is.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not valid TOML. {str(error)[:160]}.") from None
    version = document.pop("format", None)
    if version is None:
        raise InputError(f"A {kind} file must have the line `format = {format}` at its top.")
    known = [str(number) for number in range(1, format + 1)]
    if str(version).removesuffix(".0") not in known:
        listed = " and ".join(f"format {number}" for number in known)
        raise InputError(f"It has the format {quoted(version)}; this ORDC Explorer reads {listed}.")
    return int(float(version)), document


def _decode(data: bytes) -> str:
    """Decode a file. TOML is UTF-8, but Windows editors also save UTF-16 and Windows-1252."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def only_keys(entry: Any, keys: tuple[str, ...], where: str) -> Mapping[str, Any]:
    """Check that `entry` is a table with no other keys, so that a misspelt key is not silently ignored."""
    if not isinstance(entry, Mapping):
        raise InputError(f"{where} must be a table with the keys {', '.join(keys)}; got {quoted(entry)}.")
    for key in entry:
        if key not in keys:
            raise InputError(f"{where} has the unknown key {quoted(key)}. Its keys are {', '.join(keys)}.")
    return entry


def plain_numbers(value: Any) -> Any:
    """Prepare nested values for saving: whole floats become integers, and NumPy's numbers Python's."""
    if isinstance(value, dict):
        return {key: plain_numbers(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_numbers(item) for item in value]
    if isinstance(value, str | bool):
        return value
    return int(value) if float(value).is_integer() else float(value)
