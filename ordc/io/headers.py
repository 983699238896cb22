"""Finding the header row, and the wanted columns in it, in any letter case and spacing."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from ordc.errors import quoted
from ordc.io.numbers import read_cell
from ordc.io.question import Question
from ordc.units import MW, PRICE, UNITS

_UNIT = re.compile(
    r"(?:(?<![a-z])in\s+)?(?:(?<![a-z])(?P<power>[mgk]w)(?:\s*(?:/|per)\s*min(?:ute)?)?"
    r"|(?:\$|(?<![a-z])(?:usd|dollars))(?:[\s_]*(?:/|per)?[\s_]*(?P<energy>[mk])w-?h?)?"
    r"|(?:/|(?<![a-z])per)[\s_]*mwh|(?P<share>%))(?![a-z])"
)
_WATTS = re.compile(r"(?<![a-z])(?:(m)ega|(g)iga|(k)ilo)watts?")
_MULTIPLE = r"thousand|million|(?<![\d,.])000s?(?!\d)|x ?1,?000"
_FOREIGN = {
    MW: re.compile(rf"{_MULTIPLE}|%|percent|p\.u\.|[gk]wh|[mgk]w[ _]*(?:/|per)[ _]*(?:h|s|\d)|per h(?:ou)?r"),
    PRICE: re.compile(
        rf"{_MULTIPLE}|%|¢|(?<![a-z])(?:cents?(?![a-z])|ct?/kw|[km](?:\$|usd))|\$[km](?![a-z])|mmbtu|gwh"
        r"|[mk]w[-/ _](?:per[ _])?(?:day|month|mo|year|yr)(?![a-z])"
    ),
}
"""Units that resemble MW or $/MWh but cannot be converted without guessing, such as k$ or MW/h."""
_MOST_LISTED = 40


@dataclass(frozen=True)
class Wanted:
    """A column to look for."""

    names: tuple[str, ...]
    """Headers that mean it, best first. Case, spacing, punctuation and a unit do not count."""
    unit: str = ""
    """`MW`, `PRICE` or `SHARE` of `ordc.units`: the unit of the result, whatever the file's is."""
    text: bool = False
    required: bool = True
    """The column must be there. Whether a cell may be empty is up to `Cells.numbers`."""
    max_length: int = 200
    """Of a text cell, in characters."""
    examples: tuple[str, ...] = ()
    """The headers that a message suggests, if not the first few of `names`."""
    other_units: str = ""
    """A pattern for more units that the header may name, in lower case. The caller converts from them."""

    def refuses_unit(self, header: str) -> bool:
        """Whether the header names a unit that neither the reader nor the caller converts."""
        return has_foreign_unit(_without(self.other_units, header), self.unit)

    def is_other_unit(self, cell: str) -> bool:
        """Whether a cell is only a unit, and one of `other_units`."""
        rest = _without(self.other_units, cell)
        return rest != cell and (not plain(rest) or is_unit_row([rest]))


@dataclass(frozen=True)
class Header:
    """A candidate for the header row, and the positions of the wanted columns in it."""

    row: int = 0
    """The file's own number of the header row; of the row before the first, where there is no header."""
    cells: tuple[str, ...] = ()
    columns: dict[str, int] = field(default_factory=dict)
    missing: tuple[str, ...] = ()
    by_position: bool = False
    duplicate: str = ""
    """A wanted header that stands over two columns, if any."""
    words: int = 0
    """How many cells are neither empty nor a number or a date. Counted only where a column is missing."""
    heads_numbers: bool = False
    """Whether the row looks like a header: several words and no number, with numbers just below."""

    @property
    def rank(self) -> tuple[bool, bool, int, int, int]:
        """Ranks candidates: complete ones, those that look like headers, then by columns found and cells."""
        complete = bool(self.columns) and not self.missing
        return complete, self.heads_numbers, len(self.columns), self.words, sum(map(bool, self.cells))

    def beats_earlier_sheet(self, earlier: "Header") -> bool:
        """Whether this is the likelier table. Of two tables that match as well, the first is."""
        if self.heads_numbers and earlier.heads_numbers:
            return len(self.columns) > len(earlier.columns)
        return self.rank > earlier.rank

    @property
    def taken(self) -> dict[str, str]:
        return {key: self.cells[column] for key, column in self.columns.items()}


def listed(names: Iterable[str], most: int = _MOST_LISTED) -> str:
    """Quoted names for a message: all of them, or the first `most` and how many more there are."""
    names = list(names)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(quoted(name, 60) for name in names[:most]) + more


@lru_cache(maxsize=2048)  # each row that could be a header is matched against the same names
def plain(header: str) -> str:
    """A header reduced for comparison: only its letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


def words_of(text: str, split_capitals: bool = False) -> str:
    """A header or a cell as lower-case words, without punctuation. "ServiceStatus" may count as two."""
    if split_capitals:
        text = re.sub("(?<=[a-z])(?=[A-Z])", " ", text)
    return " ".join(re.sub(r"[\W_]+", " ", text.casefold()).split())


@lru_cache(maxsize=1024)
def _spellings(header: str) -> frozenset[str]:
    """The header as it is, without its unit, and without whatever it has in brackets."""
    if header.replace(".", "").isdecimal():
        return frozenset([header.replace(".", "")])
    words = re.sub(r"(?<=[a-z])(?=[MGk]W$)", " ", header).casefold()
    bare = _UNIT.sub(" ", _WATTS.sub(" ", words))
    forms = (words, bare, re.sub(r"[(\[].*?[)\]]", " ", bare), re.sub(r"(?<=\w{3})[mg]w$", "", plain(words)))
    return frozenset(filter(None, map(plain, forms)))


def _without(units: str, header: str) -> str:
    return re.sub(units, " ", header, flags=re.IGNORECASE) if units else header


def scale_of(header: str, unit: str) -> float:
    """What the header's unit multiplies its numbers by: 1000 for "Reserve (GW)"."""
    for match in _UNIT.finditer(_WATTS.sub(r"\1\2\3w", header.casefold())):
        if unit == MW and match["power"]:
            return UNITS[MW][match["power"]]
        if unit == PRICE and match["energy"] == "k":
            return 1000.0
        if match["share"] and "%" in UNITS.get(unit, ()):
            return 0.01
    return 1000.0 if unit == MW and plain(header).endswith("gw") else 1.0


def names_unit(header: str, unit: str) -> bool:
    """Whether the header names a unit of power (for `MW`) or of money (for `PRICE`)."""
    words = _WATTS.sub(r"\1\2\3w", re.sub(r"(?<=[a-z])(?=[MGk]W$)", " ", header).casefold())
    return any(not match["share"] and bool(match["power"]) == (unit == MW) for match in _UNIT.finditer(words))


def has_foreign_unit(header: str, unit: str) -> bool:
    """Whether the header names a unit that `scale_of` cannot turn into `unit`."""
    return unit in _FOREIGN and bool(_FOREIGN[unit].search(header.casefold()))


def is_unit_row(cells: Sequence[Any]) -> bool:
    filled = [str(cell).casefold() for cell in cells if str(cell).strip()]
    return bool(filled) and all(_UNIT.search(cell) and not plain(_UNIT.sub("", cell)) for cell in filled)


def line_tag(row: Sequence[Any]) -> str:
    """The row's first cell, where ISO-NE writes C (comment), H (header), D (data) or T (trailer)."""
    return str(row[0]).strip().upper() if row else ""


def find_header(
    rows: Sequence[tuple[int, Sequence[Any]]],
    wanted: Mapping[str, Wanted],
    chosen: Mapping[str, str],
    by_position: Sequence[str],
) -> Header:
    """The header among the numbered rows. If no row has every required column, the one that comes closest."""
    best = Header(missing=tuple(key for key, column in wanted.items() if column.required))
    for index, (number, row) in enumerate(rows):
        if index and line_tag(row) == line_tag(rows[index - 1][1]) == "H":
            continue  # ISO-NE's line of units
        header = _match(number, row, wanted, chosen)
        if header.missing:
            header = _with_looks(header, [below for _, below in rows[index + 1 : index + 3]])
        if header.rank > best.rank:
            best = header
        if best.columns and not best.missing and any(_is_number(cell) for cell in row):
            break
    if best.missing and not best.columns and by_position:
        title = ""
        for number, row in rows:
            filled = [column for column, cell in enumerate(row) if str(cell).strip()]
            columns = dict(zip(by_position, filled, strict=False))
            numeric = (_is_number(row[at]) for key, at in columns.items() if not wanted[key].text)
            if len(filled) == len(by_position) and all(numeric):
                cells = tuple(f"column {at + 1}" if at in filled else "" for at in range(len(row)))
                if len(filled) == 1 and title:  # a lone column's title may name its unit
                    cells = tuple(cell and title for cell in cells)
                return Header(number - 1, cells, columns, by_position=True)
            # Only a lone text cell is a title to skip; anything else is an unknown header or a short row.
            if len(filled) > 1 or _is_number(row[filled[0]]):
                break
            title = " ".join(str(row[filled[0]])[:200].split())
    return best


def _with_looks(header: Header, rows_below: Sequence[Sequence[Any]]) -> Header:
    """The candidate, with what tells a header from a title or a row of data when names do not."""
    filled = [cell for cell in header.cells if cell]
    words = sum(any(map(str.isalpha, cell)) for cell in filled)
    heads_numbers = 1 < words == len(filled) and any(_is_number(cell) for row in rows_below for cell in row)
    return replace(header, words=words, heads_numbers=heads_numbers)


def _is_number(cell: Any) -> bool:
    return bool(read_cell(str(cell), MW) or read_cell(str(cell), PRICE))


def _match(
    number: int, row: Sequence[Any], wanted: Mapping[str, Wanted], chosen: Mapping[str, str]
) -> Header:
    cells = tuple(" ".join(str(cell)[:200].split()) for cell in row)
    places_by_units = {units: _places(cells, units) for units in {w.other_units for w in wanted.values()}}
    columns: dict[str, int] = {}
    duplicate = ""
    for key in sorted(wanted, key=lambda key: key not in chosen):
        places = places_by_units[wanted[key].other_units]
        for name in (chosen[key],) if key in chosen else wanted[key].names:
            free = [at for at in places.get(plain(name), ()) if key in chosen or at not in columns.values()]
            if key not in chosen:
                free = [at for at in free if not wanted[key].refuses_unit(cells[at])] or free
            free = [at for at in free if plain(cells[at]) == plain(name)] or free
            if free:
                columns[key] = free[0]
                duplicate = duplicate or (cells[free[0]] if len(free) > 1 else "")
                break
    missing = (
        key for key, kind in wanted.items() if key not in columns and (kind.required or chosen.get(key))
    )
    in_order = {key: columns[key] for key in wanted if key in columns}
    return Header(number, cells, in_order, tuple(missing), duplicate=duplicate)


def _places(cells: Sequence[str], other_units: str) -> dict[str, list[int]]:
    """The columns that each spelling of a header stands over."""
    places: dict[str, list[int]] = {}
    for column, cell in enumerate(cells):
        for spelling in _spellings(cell) | _spellings(_without(other_units, cell)):
            places.setdefault(spelling, []).append(column)
    return places


def missing_column(
    name: str, header: Header, wanted: Mapping[str, Wanted], chosen: Mapping[str, str]
) -> Question:
    """The error that names every missing column of the sheet `name`, and lists its headers."""
    headers = [cell for cell in header.cells if cell]
    if not headers:
        return Question(f"{name} has no table in it.", missing=header.missing)
    names = ", and none is headed ".join(
        " or ".join(
            map(quoted, (chosen[key],) if chosen.get(key) else wanted[key].examples or wanted[key].names[:3])
        )
        for key in header.missing
    )
    return Question(
        f"{name}, row {header.row}: no column is headed {names}. The row has {listed(headers)}.",
        headers=headers,
        found=header.taken,
        missing=header.missing,
        sheet=name,
    )
