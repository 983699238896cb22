"""Measure the sheets and shared strings of an .xlsb file. The record types are from MS-XLSB, section 2.3."""

import struct
from array import array
from collections.abc import Iterable, Iterator, Sequence

from ordc.io.workbooks.extent import DamagedWorkbook, Extent, check_string_count
from ordc.io.workbooks.parts import LONGEST_TAG

_ROW, _SHARED_CELL, _STRING, _STRING_TABLE = 0, 7, 19, 159
_CELLS, _TEXT_CELLS = frozenset({*range(2, 12), 62}), frozenset({6, 8, 62})
_SHORT_CELLS = range(12, 19)
_UINT32 = struct.Struct("<I").unpack_from


def records(chunks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each record's type and content. Its type and size are written seven bits to a byte."""
    data = b""
    for chunk in chunks:
        data, done = data + chunk, 0
        try:
            while True:
                kind, at = data[done], done + 1
                if kind > 0x7F:
                    kind, at = kind & 0x7F | (data[at] & 0x7F) << 7, at + 1
                size = 0
                for shift in (0, 7, 14, 21):
                    size, at = size | (data[at] & 0x7F) << shift, at + 1
                    if data[at - 1] <= 0x7F:
                        break
                if size > LONGEST_TAG:
                    raise DamagedWorkbook
                if at + size > len(data):
                    break
                done = at + size
                yield kind, data[at:done]
        except IndexError:
            pass  # the record goes on in the next chunk
        data = data[done:]


def string_lengths(chunks: Iterable[bytes], name: str) -> Sequence[int]:
    lengths = array("q")
    for kind, record in records(chunks):
        if kind == _STRING_TABLE:
            check_string_count(_UINT32(record, 4)[0], name)
        elif kind == _STRING:
            lengths.append(_UINT32(record, 1)[0])
            check_string_count(len(lengths), name)
    return lengths


def measure(chunks: Iterable[bytes], extent: Extent, strings: Sequence[int]) -> None:
    row, column = 1, 0
    for kind, record in records(chunks):
        if kind == _ROW:
            row, column = _UINT32(record)[0] + 1, 0
        elif kind in _CELLS:
            column, text = _UINT32(record)[0] + 1, len(record) // 2 if kind in _TEXT_CELLS else 0
            extent.add(row, column, strings[_UINT32(record, 8)[0]] if kind == _SHARED_CELL else text)
        elif kind in _SHORT_CELLS:  # these stand right of the cell before
            column += 1
            is_shared = kind == _SHORT_CELLS[-1]
            extent.add(row, column, strings[_UINT32(record, 4)[0]] if is_shared else len(record) // 2)
