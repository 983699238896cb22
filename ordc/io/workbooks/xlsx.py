"""Measure the sheets and shared strings of an .xlsx or .xlsm file (ECMA-376)."""

import re
from array import array
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ordc.io.workbooks.extent import DamagedWorkbook, Extent, check_string_count
from ordc.io.workbooks.parts import cut_before, parse_xml

_PLAIN_CELL = re.compile(rb'<c r="([A-Z]{1,3}+[0-9]{1,7}+)"(?: [a-qs-z]\w*+="\w*+")*+>(?!</c>)')
_EMPTY_CELL = re.compile(rb'<c r="[A-Z0-9]++"(?: [a-qs-z]\w*+="\w*+")*+(?: ?/>|></c>)')
_ANY_CELL = re.compile(rb"<c[\s/>]")
_PREFIXED_CELL = re.compile(rb":c[\s/>]")
_STRING_INDEX = re.compile(rb't="s"[^<>]*+><v>([0-9]{1,9})</v></c>')
_STRING_START = re.compile(rb"<(?:[^\s<>/:]++:)?si[\s/>]")
_NOT_MARKUP = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)", re.DOTALL)
_DECLARED_STRINGS = re.compile(rb"""uniqueCount\s*=\s*["']\+?(\d+)""")
_REFERENCE = re.compile(r"\$?([A-Z]{1,7})\$?([0-9]{1,10})")
_LEAST_CELL_MARKUP, _LEAST_STRING_MARKUP = len('<c r="A1"><v></v></c>'), len("<si><t></t></si>")


def measure(read: Callable[[], Iterable[bytes]], extent: Extent, strings: Sequence[int]) -> None:
    """Check the sheet whose content `read` gives. `strings` has the length of each shared string."""
    if not _search(read(), extent.sheet(extent.title), strings):
        _parse(read(), extent, strings)


def string_lengths(xml: bytes, name: str) -> Sequence[int]:
    for declared in _DECLARED_STRINGS.finditer(xml):
        check_string_count(int(declared[1]), name)
    if b"<!" in xml:
        xml = _NOT_MARKUP.sub(lambda match: b" " * len(match[0]), xml)
    check_string_count(xml.count(b"<si"), name)
    starts = np.fromiter(map(re.Match.start, _STRING_START.finditer(xml)), np.int64)
    check_string_count(len(starts), name)
    return array("q", (np.diff(starts, append=len(xml)) - _LEAST_STRING_MARKUP).clip(0).tobytes())


def _places(references: list[bytes]) -> tuple[np.ndarray, np.ndarray]:
    """The row and the column of each reference, such as AB12."""
    rows, columns = np.zeros((2, len(references)), np.int32)
    for code in np.array(references).view(np.uint8).reshape(len(references), -1).T.astype(np.int32):
        columns = np.where(code >= ord("A"), columns * 26 + code - ord("A") + 1, columns)
        rows = np.where((code > 0) & (code < ord("A")), rows * 10 + code - ord("0"), rows)
    return rows, columns


def _search(chunks: Iterable[bytes], extent: Extent, strings: Sequence[int]) -> bool:
    """Measure a sheet that is written as Excel writes it. False if it needs the parser."""
    lengths, text = np.asarray(strings), 0
    for xml in cut_before(b"<c ", chunks):
        filled, indexes = _PLAIN_CELL.findall(xml), _STRING_INDEX.findall(xml)
        cells = len(_ANY_CELL.findall(xml))
        if (
            not xml
            or b"<!" in xml
            or _PREFIXED_CELL.search(xml)
            or (cells != len(filled) and cells != len(filled) + len(_EMPTY_CELL.findall(xml)))
            or len(indexes) != xml.count(b't="s"') - xml.count(b't="s"/>')
        ):
            return False
        if filled:
            rows, columns = _places(filled)
            for at, count in ((rows.argmax(), 0), (columns.argmax(), len(filled))):
                extent.add(int(rows[at]), int(columns[at]), count=count)
        if indexes and len(lengths):
            text += int(lengths.take(list(map(int, indexes)), mode="clip").sum())
        text += len(xml) - _LEAST_CELL_MARKUP * len(filled)
        if text > extent.max_text:
            return False
    return True


def _parse(chunks: Iterable[bytes], extent: Extent, strings: Sequence[int]) -> None:
    """A row or a cell that does not say where it is comes after the one before."""
    row, column, cell_row, shared, index = 1, 0, 1, False, ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, cell_row, shared, index
        if tag == "c":
            cell_row, column, shared = row, column + 1, attributes.get("t") == "s"
            if "r" in attributes:
                if not (place := _REFERENCE.fullmatch(attributes["r"].upper())):
                    raise DamagedWorkbook
                cell_row, column = int(place[2]), 0
                for letter in place[1]:
                    column = column * 26 + ord(letter) - ord("A") + 1
        elif tag == "row":
            row = int(attributes.get("r", row))
        elif tag == "v":
            index = ""

    def end(tag: str) -> None:
        nonlocal row, column
        if tag == "row":
            row, column = row + 1, 0
        elif tag in ("v", "is"):
            at = int(index) if index.strip().isdecimal() else 0
            extent.add(cell_row, column, strings[at] if shared and at < len(strings) else 0)

    def text(piece: str) -> None:
        nonlocal index
        index = (index + piece)[-20:]
        extent.text += len(piece)
        if extent.text > extent.max_text:
            extent.add(cell_row, max(column, 1), 1, count=0)

    parse_xml(chunks, start, end, text)
