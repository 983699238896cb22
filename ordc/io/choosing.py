"""Keeping a table's chosen rows, and asking which to keep where it has several series. All readers use it.

A *label* is a column that says what a row is about, such as its product, zone or run, and measures nothing.
`RowFilter` keeps the rows that `only_rows` names. `refuse_mixed_rows` asks for that choice where it is due.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ordc.errors import InputError, quoted
from ordc.io.dates import Flags, Seconds
from ordc.io.numbers import NO_VALUE, read_cell
from ordc.io.question import Question
from ordc.io.reader import Cells, label_key
from ordc.text import join_words, printable
from ordc.units import MW, PRICE, Floats

LAST = "last"
"""The value of `only_rows` that keeps the last row of each time, whatever its labels."""
ALL = "all"
"""The value that keeps every row with no question, where a reader offers that."""
SHEET = "file or sheet"
"""The header under which `only_rows` finds the name of each row's file or sheet."""
MAX_CHOICES = 1000

Codes = NDArray[np.intp]
Texts = NDArray[np.bytes_]

_MAX_LISTED = 30
_CELLS_AT_ONCE = 5_000_000
"""Labels are sought a few columns at a time in a long file, to bound the memory."""
_SAMPLE = 200
_NUMBER = re.compile(r"[+-]?\d{1,40}(\.\d{0,40})?(e[+-]?\d\d?)?")
_UNIT_HEADER = re.compile(r"\b[mgk]wh?\b|\busd\b|[$%]")
_ID_HEADER = re.compile(
    r"\b(id|no|nr|num|number|code|key|type|name)$|#"
    r"|\b(ptid|pnode|node|bus|zone|region|area|product|run|batch|version|revision|case|scenario)(id)?$"
)
_MEASURE_HEADER = re.compile(
    r"^rt(?!o$)[a-z0-9]+$|\b(prc|lmp|mcp|hsl|price|cost|adder|lambda|load|demand|reserves?|cap|capacity"
    r"|requirement|wind|solar|generation|output|forecast|temp|temperature|frequency|value|total)\b"
)


@dataclass(frozen=True)
class Label:
    """A column's distinct values in order of first appearance, and which of them each row has."""

    header: str
    values: list[str]
    codes: Codes

    @classmethod
    def of(cls, header: str, cells: Texts) -> "Label":
        """Spellings that `only_rows` takes for the same count as one value."""
        distinct, firsts, codes = np.unique(cells, return_index=True, return_inverse=True)
        known: dict[str, tuple[int, str]] = {}
        merged = np.empty(len(distinct), np.intp)
        for at in np.argsort(firsts).tolist():
            text = distinct[at].decode()
            merged[at] = known.setdefault(_comparable(text), (len(known), text))[0]
        return cls(header, [" ".join(printable(text).split()) for _, text in known.values()], merged[codes])


@dataclass
class RowFilter:
    """Keeps the rows that meet every condition of `only_rows`, such as `Product=Spin; Zone=North`."""

    only_rows: str
    key: str = "only_rows"
    """The key that holds the conditions, for messages."""
    conditions: list[tuple[str, str]] = field(init=False)
    """(header, value) pairs."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    """Once the tables are read: what else `only_rows` could be, on the same columns."""

    def __post_init__(self) -> None:
        self.conditions = [] if self.keeps_last or self.keeps_all else _conditions(self.only_rows, self.key)

    @property
    def keeps_last(self) -> bool:
        return self.only_rows.lower() == LAST

    @property
    def keeps_all(self) -> bool:
        return self.only_rows.lower() == ALL

    @property
    def headers(self) -> list[str]:
        """The labels that the tables must be read with."""
        return [header for header, _ in self.conditions]

    def kept(self, tables: Iterable[Cells]) -> Iterator[Cells]:
        """Each table's chosen rows. At the end, raises `InputError` if there were none."""
        if not self.conditions:
            yield from tables
            return
        self.notes, self.warnings = [], []
        seen: list[list[Texts]] = [[] for _ in self.conditions]
        headers: dict[str, None] = {}
        kept_rows = all_rows = 0
        for cells in tables:
            headers |= dict.fromkeys(cells.headers)
            keep = np.ones(len(cells), bool)
            for (header, value), parts in zip(self.conditions, seen, strict=True):
                parts.append(_column(cells, header))
                label, wanted = Label.of(header, parts[-1]), _comparable(value)
                keep &= np.array([_comparable(text) == wanted for text in label.values])[label.codes]
                if value and label_key(header) not in (*cells.columns, label_key(SHEET)):
                    self.warnings.append(f"Left out {cells.sheets[0]}, which has no column {quoted(header)}.")
            kept_rows, all_rows = kept_rows + int(keep.sum()), all_rows + len(cells)
            if keep.any():
                yield cells.only(keep)
        spelled = {label_key(header): header for header in (SHEET, *reversed(headers))}
        for header in self.headers:
            if label_key(header) not in spelled:
                raise InputError(
                    f"{self.key}: no column is headed {quoted(header)}. The columns are {_listed(headers)}.",
                    (self.key,),
                )
        labels = [
            Label.of(spelled[label_key(header)], np.concatenate(parts))
            for header, parts in zip(self.headers, seen, strict=True)
        ]
        self.choices = _choices(labels)
        if not kept_rows:
            raise self._no_match(labels)
        self.notes.append(f"Only the rows with {self.only_rows} are used: {kept_rows:,} of {all_rows:,}.")

    def ask(self, problem: str, labels: Sequence[Label], all_rows: str = "", row: int = 0) -> Question:
        """The question which rows to use. `problem` is its start, and the labels and their values end it.

        `all_rows` is the caption of a choice that keeps every row, if there is one. The labels of the row at
        the position `row` serve as the example.
        """
        example = _spelled([*self.conditions, *_conditions_of(labels, row)])
        for_shell = re.sub(r'(["$`\\])', r"\\\1", example)
        columns = join_words([f"{quoted(label.header, 200)} ({_listed(label.values)})" for label in labels])
        advice = f'Choose which to use, as in --set "{self.key}={for_shell}".'
        choices = _choices(labels, self.conditions)
        if all_rows and not self.conditions:
            advice += f" To use every row, set {self.key}={ALL}."
            choices[ALL] = all_rows
        return Question(f"{problem} {columns}.", (self.key,), advice, choices=choices)

    def _no_match(self, labels: Sequence[Label]) -> InputError:
        for label, (_, value) in zip(labels, self.conditions, strict=True):
            if _comparable(value) not in map(_comparable, label.values):
                return InputError(
                    f"{self.key}: no row has {quoted(value)} under {quoted(label.header)}. "
                    f"Its values are {_listed(label.values)}.",
                    (self.key,),
                )
        there = _listed(_choices(labels, limit=None))
        return InputError(
            f"{self.key}: no row meets all the conditions at once. There are {there}.", (self.key,)
        )


def refuse_mixed_rows(
    name: str,
    times: Seconds,
    usable: Flags,
    numbers: Iterable[Floats],
    headers: Sequence[str],
    read: Callable[[Sequence[str]], Iterable[Cells]],
    only: RowFilter,
    may_be_repeated_hour: bool = False,
    subject: str = "time",
    all_rows: str = "",
) -> None:
    """Raise a `Question` if rows of one time differ in their `numbers`, and labels tell them apart.

    The arrays have a value for each row of the tables. `read` gives those tables again with some of `headers`
    as labels, and is called only if rows conflict. `only` is the filter that is already applied.
    With `may_be_repeated_hour`, only a label whose values recur proves that the rows are of one time.
    `times` may number another `subject`, such as a unit. `all_rows` is as for `RowFilter.ask`.
    """
    time = _codes(times[usable])
    repeated = np.flatnonzero(np.bincount(time)[time] > 1)
    content = combined(time[repeated], *(_codes(column[usable][repeated]) for column in numbers))

    def conflicts(*labels: Codes) -> int:
        """How many rows have other numbers than the first of their time and labels."""
        groups = combined(time[repeated], *labels)
        return _count(combined(groups, content)) - _count(groups)

    left = conflicts()
    if not left:
        return
    candidates = []
    for header, whole_column in _columns(read, headers, max(1, _CELLS_AT_ONCE // len(times))):
        cells = whole_column[usable]
        if conflicts(_codes(cells[repeated])) < left and (label := _as_label(header, cells, time, repeated)):
            candidates.append(label)
    # A column with new values at each time may only number the rows. It counts as a last resort, and only
    # where repeats are the rule, as with the time of publication of forecasts.
    recurring = [
        label for label in candidates if _times_covered(label.codes, time).max() >= min(2, _count(time))
    ]
    if recurring or may_be_repeated_hour or 2 * left <= _count(time):
        candidates = recurring
    # Of two that tell as much, a zone's name is better than its id, and a few values better than many.
    candidates.sort(key=lambda label: (len(label.values), _are_numbers(label.values[:_SAMPLE])))
    telling: list[Label] = []
    while left and candidates:
        taken = [label.codes[repeated] for label in telling]
        remaining = [conflicts(*taken, label.codes[repeated]) for label in candidates]
        if min(remaining) == left:
            break
        left = min(remaining)
        telling.append(candidates.pop(remaining.index(left)))
    telling.sort(key=lambda label: headers.index(label.header))
    # Files that share only a few times are overlapping downloads, not a file for each zone.
    if left and not may_be_repeated_hour and 2 * len(np.unique(time[repeated])) > _count(time):
        sheet = Label.of(SHEET, next(_columns(read, [SHEET], 1))[1][usable])
        if conflicts(*(label.codes[repeated] for label in (*telling, sheet))) < left:
            telling.append(sheet)
    if telling:
        raise _question(name, telling, time, only, subject, all_rows)


def _columns(
    read: Callable[[Sequence[str]], Iterable[Cells]], headers: Sequence[str], at_once: int
) -> Iterator[tuple[str, Texts]]:
    for start in range(0, len(headers), at_once):
        some = headers[start : start + at_once]
        tables = list(read(some))
        for header in some:
            yield header, np.concatenate([_column(cells, header) for cells in tables])


def _column(cells: Cells, header: str) -> Texts:
    """A label's cells, all empty if the table lacks it."""
    if label_key(header) == label_key(SHEET) and label_key(header) not in cells:
        names = np.array([sheet.encode(errors="replace") for sheet in cells.sheets])
        return names.repeat(np.diff([*cells.starts, len(cells)]))
    return cells.columns.get(label_key(header), np.zeros(len(cells), "S1"))


def _as_label(header: str, cells: Texts, time: Codes, repeated: Codes) -> Label | None:
    """The column as a label. None if it holds measured numbers."""
    sample = [cell.decode() for cell in np.unique(cells[repeated])[:_SAMPLE].tolist()]
    words = " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[_.()\[\]]", " ", header).lower().split())
    may_be_measured = _are_numbers(sample) and (_UNIT_HEADER.search(words) or not _ID_HEADER.search(words))
    if may_be_measured and (
        _UNIT_HEADER.search(words)
        or _MEASURE_HEADER.search(words)
        or any(re.search(r"[.,]\d*[1-9]", text) for text in sample)
    ):
        return None
    label = Label.of(header, cells)
    if not may_be_measured:
        return label
    # Ids are few beside the rows of one time, and one of them runs through most of the file.
    few = len(label.values) <= 2 * np.bincount(time).max()
    return label if few and _times_covered(label.codes, time).max() >= max(2, _count(time) / 2) else None


def _question(
    name: str, labels: Sequence[Label], time: Codes, only: RowFilter, subject: str, all_rows: str
) -> Question:
    series = combined(*(label.codes for label in labels))
    covered = _times_covered(series, time)
    how_many = f"each {subject}" if np.bincount(time).min() > 1 else f"some {subject}s"
    problem = f"{name} has several rows for {how_many}, told apart by"
    question = only.ask(problem, labels, all_rows, int(covered[series].argmax()))
    are_short = 2 * covered.max() < _count(time)
    if all_rows or not (are_short or [label.header for label in labels] == [SHEET]):
        return question
    return Question(
        question.problem + (" No choice covers half of the times." if are_short else ""),
        question.keys,
        f'{question.advice} If later rows correct earlier ones, use --set "{only.key}={LAST}".',
        choices={**question.choices, LAST: "The last row of each time"},
    )


def _choices(
    labels: Sequence[Label], chosen: Sequence[tuple[str, str]] = (), limit: int | None = MAX_CHOICES
) -> dict[str, str]:
    """Each combination of the labels' values that occurs: as `only_rows` spells it, and as a caption."""
    firsts = np.unique(combined(*(label.codes for label in labels)), return_index=True)[1]
    found = ([*chosen, *_conditions_of(labels, row)] for row in np.sort(firsts)[:limit].tolist())
    return {_spelled(pairs): " · ".join(value or "(empty)" for _, value in pairs) for pairs in found}


def _conditions_of(labels: Sequence[Label], row: int) -> list[tuple[str, str]]:
    return [(label.header, label.values[label.codes[row]]) for label in labels]


def _spelled(conditions: Iterable[tuple[str, str]]) -> str:
    return ";".join(f"{header.replace('=', ' ').replace(';', ' ')}={value}" for header, value in conditions)


def _conditions(only_rows: str, key: str) -> list[tuple[str, str]]:
    """The (header, value) pairs. A semicolon that no `header=` follows is part of a value."""
    conditions = []
    for part in re.split(r";(?=[^;]*=)", only_rows.strip("; ")) if only_rows else ():
        header, equals, value = (text.strip() for text in part.partition("="))
        if not (header and equals):
            raise InputError(
                f'{key} must be a header and a value, such as "Zone=North", with ; between conditions; '
                f"got {quoted(part)}.",
                (key,),
            )
        conditions.append((header, value.rstrip("; ")))
    return conditions


def _comparable(value: str) -> str:
    """A value without its case and spaces, and a number in one spelling, so that 7000.0 is 7000."""
    text = "".join(printable(value).casefold().split()).strip(";")
    return str(Decimal(text).as_integer_ratio()) if _NUMBER.fullmatch(text) else text


def _are_numbers(texts: Iterable[str]) -> bool:
    filled = [text for text in texts if text.casefold() not in NO_VALUE]
    return bool(filled) and all(read_cell(text, MW) or read_cell(text, PRICE) for text in filled)


def _listed(values: Iterable[str]) -> str:
    every = list(values)
    shown = ", ".join(quoted(value, 200) for value in every[:_MAX_LISTED])
    return shown + (f" and {len(every) - _MAX_LISTED:,} more" if len(every) > _MAX_LISTED else "")


def _codes(values: NDArray[np.generic]) -> Codes:
    """Number the distinct values from 0, and give each element its value's number."""
    return np.unique(values, return_inverse=True)[1]


def _count(codes: Codes) -> int:
    return int(codes.max(initial=-1)) + 1


def combined(first: Codes, *others: Codes) -> Codes:
    """Codes for the distinct combinations of several columns of codes."""
    codes = _codes(first)
    for other in others:
        codes = _codes(codes * _count(other) + other)
    return codes


def _times_covered(codes: Codes, time: Codes) -> Codes:
    """For each code, the number of distinct times that have it."""
    return np.bincount(np.unique(codes * _count(time) + time) // _count(time))
