"""Measure the sheets of an .xls file. The record types are from MS-XLS, section 2.3."""

import struct
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import IO

from ordc.errors import InputError
from ordc.io.workbooks.extent import (
    DamagedWorkbook,
    Extent,
    check_sheet_count,
    check_string_count,
    needs_password,
)

_UINT32 = struct.Struct("<I").unpack_from
_END, _PASSWORD, _CONTINUE, _SHEET, _STRING_TABLE = 0x0A, 0x2F, 0x3C, 0x85, 0xFC
_NUMBERS, _SHARED_CELL, _DIMENSIONS = 0xBD, 0xFD, 0x200
_CELLS = frozenset({0x06, 0xD6, 0x203, 0x204, 0x205, 0x27E})
_ROWS, _COLUMNS = 65_536, 256
_TWO_UINT16 = struct.Struct("<HH").unpack_from


def measure(file: IO[bytes], extent: Extent) -> None:
    """Check all sheets. Raises `InputError` or `DamagedWorkbook`."""
    name = extent.file_name
    stream = _stream(file, name)
    sheets, table, previous = {}, [], 0
    for kind, record in _records(stream, 0, len(stream)):
        if kind == _PASSWORD:
            raise needs_password(name)
        if kind == _SHEET:
            if (offset := _UINT32(record)[0]) in sheets:
                raise DamagedWorkbook
            sheets[offset] = _title(record)
            check_sheet_count(len(sheets), name)
        previous = previous if kind == _CONTINUE else kind
        if previous == _STRING_TABLE:
            table.append(record)
    strings = _string_lengths(table, name)
    for start, stop in pairwise([*sorted(sheets), len(stream)]):
        extent = extent.following(sheets[start])
        _measure_sheet(_records(stream, start, stop), extent, strings)


def _stream(file: IO[bytes], name: str) -> bytes:
    """The workbook in its compound file. No count or size that the file declares may exceed its own."""
    import olefile

    size = file.seek(0, 2)
    file.seek(0)
    sector_bits, *sector_counts = struct.unpack("<30xH8xII16xI4xI", file.read(76))
    if sector_bits not in (9, 12) or max(sector_counts) << sector_bits > size:
        raise DamagedWorkbook
    with olefile.OleFileIO(file) as compound:
        if compound.exists("EncryptedPackage"):
            raise needs_password(name)
        stream = next(filter(compound.exists, ("Workbook", "Book")), None)
        if not stream or max(entry.size for entry in compound.direntries if entry) > size:
            raise DamagedWorkbook
        return compound.openstream(stream).read()


def _records(stream: bytes, at: int, stop: int) -> Iterator[tuple[int, bytes]]:
    """Each record's type and content, up to the end of a sheet, which must not run into the next one."""
    while at + 4 <= stop:
        kind, size = _TWO_UINT16(stream, at)
        if kind == _END:
            return
        at += 4 + size
        yield kind, stream[at - size : at]
    if stop < len(stream):
        raise DamagedWorkbook


def _title(record: bytes) -> str:
    if record[7] > 1:  # before Excel 97, no byte says how wide the characters are
        return record[7:].decode("latin-1")
    return record[8:].decode("utf-16-le" if record[7] else "latin-1", errors="replace")


def _string_lengths(records: list[bytes], name: str) -> Sequence[int]:
    """A string may go on in the next record, whose first byte then says how wide its characters are."""
    lengths = array("q")
    if not records:
        return lengths
    check_string_count(_UINT32(records[0], 4)[0], name)
    data, at, end = b"".join(records), 8, len(records[0])
    sizes = map(len, records[1:])
    while at + 3 <= len(data):
        while at >= end:
            end += next(sizes)
        left, flags = struct.unpack_from("<HB", data, at)
        lengths.append(left)
        at, extra = at + 3, 0
        if flags & 8:  # runs of formatting
            at, extra = at + 2, 4 * struct.unpack_from("<H", data, at)[0]
        if flags & 4:  # a phonetic guide
            at, extra = at + 4, extra + _UINT32(data, at)[0]
        while left * (width := 1 + (flags & 1)) > end - at and end < len(data):
            left -= (end - at) // width
            flags, at, end = data[end], end + 1, end + next(sizes)
        at += left * width + extra
    return lengths


def _measure_sheet(records: Iterable[tuple[int, bytes]], extent: Extent, strings: Sequence[int]) -> None:
    for kind, record in records:
        if kind in _CELLS:
            row, column = _TWO_UINT16(record)
            extent.add(row + 1, column + 1)
        elif kind == _SHARED_CELL:
            (row, column), at = _TWO_UINT16(record), _UINT32(record, 6)[0]
            extent.add(row + 1, column + 1, strings[at] if at < len(strings) else 0)
        elif kind == _NUMBERS:
            (row, column), count = _TWO_UINT16(record), len(record) // 6 - 1
            extent.add(row + 1, column + count, count=count)
        elif kind == _DIMENSIONS:  # python-calamine sets memory aside for the size that is declared
            top, bottom, left, right = struct.unpack_from("<IIHH" if len(record) > 10 else "<4H", record)
            reversed_ = bottom and right and (top >= bottom or left >= right)
            if reversed_ or (bottom - top) * (right - left) > (_ROWS + 1) * (_COLUMNS + 1):
                raise InputError(f"{extent.name} declares a size that no .xls sheet can have. Save it again.")
