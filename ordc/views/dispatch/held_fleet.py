"""A fleet in a link: its units, how they were read, and on the page the file itself, to read it again."""

import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode

from pydantic import BaseModel, ValidationError

from ordc.dispatch.fleet import fleet_text
from ordc.dispatch.fleets.reading import FleetFile
from ordc.errors import InputError
from ordc.views.dispatch.keys import DispatchKeys

_MAX_PACKED, _MAX_UNPACKED = 1_500_000, 6_000_000
"""Bytes. The tab sends the packed file with each redraw, and its picker takes 5 MB."""


class HeldFile(BaseModel):
    """The latest file or pasted cells that a visitor opened, whether or not they gave a fleet."""

    name: str = ""
    is_pasted: bool = False
    packed: str = ""
    """Empty for a file that is too large to keep."""
    headers: list[str] = []
    found: dict[str, str] = {}
    question: str = ""
    """Why it gives no fleet yet."""

    @classmethod
    def of(cls, source: bytes | str, name: str) -> "HeldFile":
        packed = zlib.compress(source.encode(errors="replace") if isinstance(source, str) else source)
        text = urlsafe_b64encode(packed).decode() if len(packed) <= _MAX_PACKED else ""
        return cls(
            name=name.encode(errors="replace").decode(), is_pasted=isinstance(source, str), packed=text
        )

    @classmethod
    def held_in(cls, keys: DispatchKeys) -> "HeldFile | None":
        try:
            return cls.model_validate_json(keys.fleet_source) if keys.fleet_source else None
        except ValidationError:
            return None

    def source(self) -> bytes | str:
        unpacker = zlib.decompressobj()
        try:
            data = unpacker.decompress(urlsafe_b64decode(self.packed), _MAX_UNPACKED)
        except (ValueError, zlib.error):
            data = b""
        if not unpacker.eof:
            raise InputError("The fleet's file is not held any more. Open it again.")
        return data.decode(errors="replace") if self.is_pasted else data


def fleet_edits(file: FleetFile, summary: str = "") -> dict[str, str]:
    """The keys that clear a market on this fleet."""
    return {
        "fleet": fleet_text(file.units),
        "fleet_note": "\n".join([summary, *file.notes]),
        "fleet_warnings": "\n".join(file.warnings),
        "case": "",
    }
