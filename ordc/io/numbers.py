"""Read numbers as spreadsheets write them, inferring a table's decimal mark from its cells."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ordc.errors import quoted
from ordc.units import PRICE, THOUSAND, UNITS, Floats, scaled

NO_VALUE = {"", "-", "–", "—", "$-", "na", "n/a", "#n/a", "nan", "null", "none"}
YES = {"1", "true", "yes", "y", "t", "x", "wahr", "✓", "✔", "☑", "√"}
NO = {"0", "false", "no", "n", "f", "falsch", "✗", "✘", "☐"}

_CELL = re.compile(r"([+-]?)((?:us)?\$|usd)?([+-]?)([0-9.,]*[0-9][.,]?)(e[+-]?[0-9]{1,3})?([a-z$%/]*)")
_DIGIT = re.compile(r"\d")
_GROUPING_SPACE = re.compile(r"(?<=[0-9])[\s'’](?=[0-9]{3}(?![0-9]))")
_WITH_MARK = {
    mark: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}(\{group}[0-9]{{3}})+)(\{mark}[0-9]*)?")
    for mark, group in (".,", ",.")
}
_PLAIN = {mark: re.compile(rf"[-0-9\{mark}\n ]*") for mark in ".,"}
_BARE = {mark: re.compile(rf"-?[0-9]{{1,15}}(\{mark}[0-9]+)?") for mark in ".,"}
_BARE[""] = re.compile(r"-?[0-9]{1,15}")  # until the decimal mark is known, only whole numbers are sure
_NEGATIVE = re.compile(r"^(\$?)\((.*)\)$|^(.+)-$")  # as accountants write one
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_OTHER = {".": ",", ",": "."}


class CellValue(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma. NaN where it cannot be so."""

    point: float
    comma: float
    dollars: bool = False


def read_cell(text: str, unit: str = "", scale: float = 1.0) -> CellValue | None:
    """Read a cell as a number in `unit`, or return None if it is not one.

    `scale` is the multiplier of the header's unit. A unit in the cell itself overrides it.
    """
    if not _DIGIT.search(text):
        return None
    text = text.translate(_FULL_WIDTH)
    text = _GROUPING_SPACE.sub("", text.strip().lstrip("'").lower().replace("−", "-"))
    if len(text) > 64 or re.search(r"[0-9]\s+[0-9.,]", text):
        return None
    text = _NEGATIVE.sub(r"-\1\2\3", "".join(text.split()))
    match = _CELL.fullmatch(text)
    if not match:
        return None
    sign, dollar, late_sign, digits, exponent, suffix = match.groups("")
    if (sign and late_sign) or (dollar and unit != PRICE) or (suffix and suffix not in UNITS.get(unit, ())):
        return None
    if suffix == THOUSAND:  # thousands of the header's unit
        scale *= UNITS[unit][suffix]
    elif suffix and suffix not in ("$", "usd"):
        scale = UNITS[unit][suffix]
    point, comma = (
        scaled(float(sign + late_sign + digits.replace(group, "").replace(mark, ".") + exponent), scale)
        if _WITH_MARK[mark].fullmatch(digits)
        else math.nan
        for mark, group in _OTHER.items()
    )
    return CellValue(point, comma, bool(dollar)) if math.isfinite(point) or math.isfinite(comma) else None


def yes_or_no(text: str) -> bool | None:
    """What a cell such as Y, 1.0, #TRUE# or a tick says. None if it is neither yes nor no."""
    word = re.sub(r"[.,]0+$", "", text.strip("#. \ufe0f").lower())
    return word in YES if word in YES or word in NO else None


@dataclass
class DecimalMark:
    """The evidence for whether a table's decimal mark is a point or a comma.

    `proofs` counts the cells that can be read with only one mark. `hints` holds weaker signs, such as a `$`.
    """

    usual: str = ""
    """The mark to assume without evidence: a point in a comma-separated file, and otherwise none."""
    mark: str = ""
    proofs: Counter[str] = field(default_factory=Counter)
    hints: set[str] = field(default_factory=set)

    def settle(self, at_end: bool = False) -> None:
        """Choose the mark with more proofs. At the end of the table, fall back on `usual` or the hints."""
        if not self.mark and self.proofs["."] != self.proofs[","]:
            self.mark = self.proofs.most_common(1)[0][0]
        elif not self.mark and at_end:
            self.mark = self.usual or (self.hints.pop() if len(self.hints) == 1 and not self.proofs else "")


@dataclass
class NumberColumn:
    """A column of numbers, read in blocks. Cells that depend on the decimal mark wait until it is known."""

    unit: str
    scale: float
    decimal: DecimalMark
    blocks: list[Floats] = field(default_factory=list)
    size: int = 0
    faults: dict[int, str] = field(default_factory=dict)
    waiting: list[tuple[int, str, CellValue]] = field(default_factory=list)

    def add_plain(self, values: Floats) -> None:
        self._add(values + 0.0 if self.scale == 1 else np.round(values * self.scale, 9))

    def add(self, cells: Sequence[Any]) -> None:
        if (plain := self._read_bare_numbers(cells)) is not None:
            return self.add_plain(plain)
        values, bare = np.full(len(cells), np.nan), _BARE[self.decimal.mark]
        for index, cell in enumerate(cells):
            if type(cell) in (int, float):
                values[index] = scaled(cell, self.scale)
                continue
            text, position = str(cell).strip(), self.size + index
            if bare.fullmatch(text):
                values[index] = scaled(float(text.replace(",", ".")), self.scale)
                continue
            reading = read_cell(text, self.unit, self.scale)
            if reading is None:
                if text.lower().replace(" ", "") not in NO_VALUE:
                    self.faults[position] = f"{quoted(' '.join(text.split()))} is not a number"
            elif reading.point == reading.comma:
                values[index] = reading.point
            elif self.decimal.mark:
                values[index] = self._apply_mark(position, text, reading)
            else:
                self._count_evidence(reading)
                self.waiting.append((position, text, reading))
        self._note_padding_hints(cells, values)
        self._add(values + 0.0)

    def finish(self) -> Floats:
        values = np.concatenate(self.blocks or [np.empty(0)])
        self.blocks.clear()
        for position, text, reading in self.waiting:
            values[position] = self._apply_mark(position, text, reading)
        return values

    def ambiguity(self) -> tuple[int, str] | None:
        """The first cell that could be either of two numbers, once all the evidence is in."""
        if self.decimal.mark or not self.waiting:
            return None
        position, text, (point, comma, _) = self.waiting[-1 if self.decimal.proofs else 0]
        if self.decimal.proofs:
            return position, f"{quoted(text)} is ambiguous: the table has both decimal points and commas"
        low, high = sorted((point / self.scale, comma / self.scale))
        return position, f"{quoted(text)} is ambiguous: it could be {high:g} or {low:g}"

    def _add(self, values: Floats) -> None:
        self.blocks.append(values)
        self.size += len(values)

    def _read_bare_numbers(self, cells: Sequence[Any]) -> Floats | None:
        """Convert the whole block at once if every cell is a bare number. Otherwise return None."""
        kinds = set(map(type, cells))
        if kinds <= {int, float}:
            return np.array(cells, dtype=float)
        text, mark = "\n".join(cells) if kinds == {str} else "?", self.decimal.mark
        if not _PLAIN[mark or "."].fullmatch(text) or (not mark and "." in text):
            return None
        try:
            values = np.array(text.replace(",", ".").split("\n"), dtype=float)
        except ValueError:
            return None
        return values if len(values) == len(cells) and np.isfinite(values).all() else None

    def _count_evidence(self, reading: CellValue) -> None:
        if math.isnan(reading.point) or math.isnan(reading.comma):
            self.decimal.proofs["," if math.isnan(reading.point) else "."] += 1
        elif reading.dollars:
            self.decimal.hints.add(".")

    def _note_padding_hints(self, cells: Sequence[Any], bare: Floats) -> None:
        """Take the comma in 1,500 for a thousands separator if the column also has a number such as 500.

        A format that padded 1.5 to three decimals would have padded 500 too.
        """
        whole = np.abs(bare[~np.isnan(bare)])
        if self.decimal.mark or not whole.size or whole.max() >= 1000 * self.scale or self.scale != 1:
            return
        for _, text, _ in self.waiting[-len(cells) :]:
            if padded := re.search(r"([.,])[0-9]{2}0(?![0-9.,])", text):
                self.decimal.hints.add(_OTHER[padded[1]])

    def _apply_mark(self, position: int, text: str, reading: CellValue) -> float:
        value = reading.point if self.decimal.mark == "." else reading.comma
        if not math.isfinite(value):
            word = "points" if self.decimal.mark == "." else "commas"
            self.faults[position] = f"{quoted(text)} is ambiguous among numbers with decimal {word}"
            return math.nan
        return value
