"""Read the parts of a zipped workbook piece by piece, in little memory."""

import copy
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from xml.parsers import expat

from ordc.io.workbooks.extent import (
    DamagedWorkbook,
)

_CHUNK = 1 << 20
LONGEST_TAG = 4 * _CHUNK
_DEEPEST_NESTING = 200


def base_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1].lower()


def read_chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """A part's content. python-calamine would read on past the declared size, so that must be true."""
    longer = copy.copy(part)
    longer.file_size += 1
    size = 0
    with archive.open(longer) as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            yield chunk
    if size > part.file_size:
        raise DamagedWorkbook


def cut_before(mark: bytes, chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes, cut only before `mark`. An empty piece ends them if the marks are too far apart."""
    rest = b""
    for chunk in chunks:
        head, found, tail = (rest + chunk).rpartition(mark)
        rest = found + tail
        if head:
            yield head
        if len(rest) > LONGEST_TAG:
            yield b""
            return
    if rest:
        yield rest


def parse_xml(
    chunks: Iterable[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call the handlers for each tag, which is named without its prefix, and for each piece of text."""
    depth = size = 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST_NESTING:
            raise DamagedWorkbook
        start(tag.rpartition(":")[2], attributes)

    def leave(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(tag.rpartition(":")[2])

    def refuse(*_: object) -> None:
        raise DamagedWorkbook

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler, parser.EntityDeclHandler = text, refuse
    for chunk in chunks:
        parser.Parse(chunk if size else chunk.lstrip())
        size += len(chunk)
        if size - parser.CurrentByteIndex > LONGEST_TAG:
            raise DamagedWorkbook
