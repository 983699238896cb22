"""A visitor's file, kept in a private key of the link so that the picker can read it again."""

import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode

from pydantic import BaseModel, ValidationError

from ordc.errors import InputError
from ordc.io.question import Question
from ordc.keys.kinds import Text

_MAX_PACKED, _MAX_UNPACKED = 1_500_000, 6_000_000
"""Bytes. The tab sends the packed file with each redraw, and takes a file of 5 MB."""
_MAX_CHARACTERS = 8_000_000


def held_file_key(label: str) -> Text:
    """The kind of a key that holds a `HeldFile`."""
    return Text(label, "Kept so that it can be read again.", _MAX_CHARACTERS, private=True)


class HeldFile(BaseModel):
    """The latest file or pasted cells that a visitor opened, whether or not they could be used."""

    name: str = ""
    is_pasted: bool = False
    packed: str = ""
    """Empty for a file that is too large to keep."""
    reading: dict[str, str] = {}
    """The keys that say how to read it, where the link does not hold those."""
    headers: list[str] = []
    found: dict[str, str] = {}
    question: str = ""
    """Why it cannot be used yet."""
    asked: list[str] = []
    """The keys that answer the question."""
    choices: dict[str, dict[str, str]] = {}
    """By key: the values that it may take, each with a caption."""

    @classmethod
    def of(cls, source: bytes | str, name: str) -> "HeldFile":
        packed = zlib.compress(source.encode(errors="replace") if isinstance(source, str) else source)
        text = urlsafe_b64encode(packed).decode() if len(packed) <= _MAX_PACKED else ""
        return cls(
            name=name.encode(errors="replace").decode(), is_pasted=isinstance(source, str), packed=text
        )

    @classmethod
    def from_key(cls, text: str) -> "HeldFile | None":
        try:
            return cls.model_validate_json(text) if text else None
        except ValidationError:
            return None

    def asking(self, question: Question) -> "HeldFile":
        """The same file, awaiting the answer to a question."""
        asked = {
            "headers": list(question.headers),
            "found": question.found,
            "question": question.problem,
            "asked": list(question.keys),
            "choices": {question.keys[0]: question.choices} if question.choices else {},
        }
        return self.model_copy(update=asked)

    def source(self) -> bytes | str:
        unpacker = zlib.decompressobj()
        try:
            data = unpacker.decompress(urlsafe_b64decode(self.packed), _MAX_UNPACKED)
        except (ValueError, zlib.error):
            data = b""
        if not unpacker.eof:
            raise InputError("The file is not held any more. Open it again.")
        return data.decode(errors="replace") if self.is_pasted else data
