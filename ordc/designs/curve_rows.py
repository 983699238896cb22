"""Choosing one curve's rows from a table that holds several, told apart by time, product, zone or run."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ordc.errors import InputError, quoted
from ordc.io.dates import NO_OFFSET, UNREADABLE, read_dates
from ordc.io.headers import plain
from ordc.io.reader import Cells, listed

Groups = dict[str, list[int]]
"""The positions of the rows that share each label, in the file's order."""

_MOST_LISTED = 25
"""Enough for every hour of a day."""
_REPEATED = "repeated"

# These match a header as `plain` reduces it.
_TIME = re.compile(
    r"(delivery|oper(ating|ation)?|opr|trad(e|ing)|market|mkt|settlement|effective|sced|local|utc|gmt|[ecmp][psd]t"
    r"|start(ing)?|begin(ning)?|end(ing)?|of|and|number|num|no|stamp|prevailing)*"
    r"(year|season|month|date|dt|day|hour|hr|he|hb|time|interval|period|minute)"
    r"(date|day|hour|time|stamp|start(ing)?|begin(ning)?|end(ing)?|local|utc|gmt|[ecmp][psd]t|of|and|number"
    r"|num|no|block|type|id)*"
)
_REPEAT_FLAG = re.compile(r".*(repeat|duplicatehour).*|(is)?dst(flag|ind|indicator|hour)?")
_RUN = re.compile(
    r".*(publish|posted|posting|updated|created|issued|version|revision|vintage).*|.*run(id|no|number|name|type|date|time)*"
)
_PLACE = re.compile(
    r".*(zone|region|area|locale|location|scenario).*|iso|rto|operator|baa?|case|design|curve"
)
_PRODUCT = re.compile(r".*(product|service).*|(reserve|anc|as|market|curve)?(type|name)")
_END_OR_UTC = re.compile(r".*(end|utc|gmt).*|he")
_COARSE_TO_FINE = ("year", "season", "month", "date|day|dt", "hour|hr|^he|^hb", "")

_DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{2}|\d\d?:\d\d")
_CLOCK = re.compile(r"(?<![\d:+-])(\d\d?):(\d\d)(?::\d\d)?(?: ?([ap])m)?")
_BARE_HOUR = re.compile(r"(?:he|hb|h)? ?(\d\d?)")


def group_rows(labels: Sequence[str], rows: Sequence[int]) -> Groups:
    """Group the positions `rows` by their labels, ignoring case and Unicode variants."""
    groups: Groups = {}
    own = dict.fromkeys(labels[row] for row in rows)
    spelling = {label: unicodedata.normalize("NFKC", label).casefold() for label in own}
    first = {folded: label for label, folded in reversed(spelling.items())}
    for row in rows:
        groups.setdefault(first[spelling[labels[row]]], []).append(row)
    return groups


@dataclass
class CurveChooser:
    """Narrows a market's rows to one curve's. It takes the earliest time, and asks about anything else."""

    cells: Cells
    labels: dict[str, list[str]]
    """The text of each column other than reserve, price, market and ERCOT's product, by header."""
    picks: Sequence[str]
    """The values that the user named, such as `02:00` and `North`."""
    markets: Sequence[str] = ()
    """Listed too, if what the user named is not in the table."""
    used: set[str] = field(default_factory=set)
    """The headers of the columns that have chosen rows."""

    def __post_init__(self) -> None:
        self.times = [header for header, texts in self.labels.items() if _is_time(header, texts[0])]
        self.others = [header for header in self.labels if header not in self.times]

    def choose(self, rows: list[int]) -> tuple[list[int], str, list[str]]:
        """The rows of one curve, its time (empty if the table has none), and notes on the choice."""
        notes, time_picks = [], []
        named = {header: group_rows(self.labels[header], rows) for header in self.others}
        named = {header: groups for header, groups in named.items() if self._names_curves(header, groups)}
        for pick in self.picks:
            found = [(h, label) for h in named for label in named[h] if label.casefold() == pick.casefold()]
            if found and (kept := sorted(set(rows) & set(named[found[0][0]][found[0][1]]))):
                rows, (header, label) = kept, found[0]
                self.used.add(header)
                notes.append(f"Took the rows whose {header} is {quoted(label)}.")
            else:
                time_picks.append(pick)
        times = self._by_time(rows)
        offered = [label for groups in (self.markets, *named.values(), times) for label in groups if label]
        matching = _matching_times(list(times), " ".join(time_picks)) if offered else [""]
        if not matching:
            raise InputError(
                f"{self.cells.sheets[0]} has no curve for {quoted(';'.join(time_picks))}. "
                f"It has {listed(offered, _MOST_LISTED)}."
            )
        time, rows = matching[0], times[matching[0]]
        if len(times) > 1:
            others = listed((label for label in times if label != time), 3)
            noun = "hours" if _clock(time) else "times"
            notes.append(f"That is one of its {len(times):,} {noun}.")
            if not time_picks:
                notes.append(f"It is the first; to take another, name it: {others}.")
        for header in self.others:
            notes += self._refuse_several(header, rows)
        return rows, time, notes

    def _names_curves(self, header: str, groups: Groups) -> bool:
        """Whether the column names curves: by its header, or since its groups of rows cover the same MW."""
        if any(kind.fullmatch(plain(header)) for kind in (_RUN, _PLACE, _PRODUCT)):
            return True
        if "" in groups or len(groups) < 2 or min(map(len, groups.values())) < 2:
            return False
        if "product" in self.cells or re.search("point|step|segment|mw|price", plain(header)):
            return False  # these run along a curve, and come again in the next
        first, second, *_ = (self.cells.columns["mw"][rows] for rows in groups.values())
        return bool(max(first.min(), second.min()) < min(first.max(), second.max()))

    def _refuse_several(self, header: str, rows: list[int]) -> list[str]:
        """Ask which curve to take if the column still tells the rows apart. Returns any note."""
        if "product" in self.cells:  # ERCOT's products lie side by side, so each is looked at alone
            parts = list(group_rows(self.cells.texts("product"), rows).values())
        else:
            parts = [rows]
        for part in parts:
            groups = group_rows(self.labels[header], part)
            if len(groups) < 2 or not self._names_curves(header, groups):
                continue
            if len(groups) == len(part) and _PRODUCT.fullmatch(plain(header)):
                return [f"Each row has its own {header}, and they were read as the steps of one curve."]
            example = ";".join([*self.picks, next(filter(None, groups))])
            raise InputError(
                f"{self.cells.sheets[0]} has a curve for each {quoted(header)}: "
                f"{listed(groups, _MOST_LISTED)}. Name one in the box above Open a file, or after the path, "
                f"as in {quoted('#' + example, 80)}. If the rows are one curve, delete that column."
            )
        return []

    def _by_time(self, rows: list[int]) -> Groups:
        """The rows of each time, earliest first. An end or a UTC time is shown only where it is needed."""
        columns = {header: _time_texts(header, self.labels[header], rows) for header in self.times}
        for header, texts in columns.items():
            if "" in texts and len(set(texts)) > 2:
                raise InputError(f"{self.cells.where(rows[texts.index('')])}: {header} is empty.")
        shown = [header for header in columns if not _END_OR_UTC.fullmatch(plain(header))]
        for header in (header for header in columns if header not in shown):
            has_hour = any(":" in columns[h][0] or re.search("hour(?!flag)", plain(h)) for h in shown)
            known = list(zip(*(columns[h] for h in shown), strict=True))
            if not has_hour or len(set(zip(known, columns[header], strict=True))) > len(set(known)):
                shown.append(header)
        if not shown:
            return {"": rows}
        self.used.update(columns)
        shown.sort(key=_fineness)
        by_cells: dict[tuple[str, ...], list[int]] = {}
        for row, cells in zip(rows, zip(*(columns[header] for header in shown), strict=True), strict=True):
            by_cells.setdefault(cells, []).append(row)
        keys = zip(*map(_sort_keys, zip(*by_cells, strict=True)), strict=True)
        order = dict(zip(by_cells, keys, strict=True))
        return {
            " ".join(filter(None, cells)): by_cells[cells] for cells in sorted(order, key=order.__getitem__)
        }


def _is_time(header: str, first_cell: str) -> bool:
    name = plain(header)
    if _RUN.fullmatch(name):
        return False
    return bool(_TIME.fullmatch(name) or _REPEAT_FLAG.fullmatch(name) or _DATE.match(first_cell))


def _fineness(header: str) -> int:
    """Orders the columns of a time from the year down to the flag of the repeated hour."""
    if _REPEAT_FLAG.fullmatch(plain(header)):
        return len(_COARSE_TO_FINE)
    return next(rank for rank, words in enumerate(_COARSE_TO_FINE) if re.search(words, plain(header)))


def _time_texts(header: str, column: list[str], rows: list[int]) -> list[str]:
    """A column's part of each row's time. A flag becomes a word, and a workbook's dates lose their 00:00."""
    texts = [column[row] for row in rows]
    if _REPEAT_FLAG.fullmatch(plain(header)):
        return [_REPEATED if text.lower() in ("y", "yes", "true", "1") else "" for text in texts]
    if len(filled := set(texts) - {""}) == 1:  # written once, as in a merged cell
        texts = [filled.pop()] * len(texts)
    if re.search("(date|day)$", plain(header)) and all(text.endswith(" 00:00:00") for text in texts):
        return [text.removesuffix(" 00:00:00") for text in texts]
    return texts


def _sort_keys(texts: Sequence[str]) -> list[tuple[int, ...]]:
    """Keys that put a column's cells in order of time. Words, such as seasons, keep the file's order."""
    stamps = read_dates(np.array([text.encode() or b" " for text in texts]))
    if (stamps.wall != UNREADABLE).all():
        minutes = np.where(stamps.offset == NO_OFFSET, 0, stamps.offset).astype(np.int64)
        return [(seconds,) for seconds in (stamps.wall - 60 * minutes).tolist()]
    return [
        (*(_clock(text) or map(int, re.findall(r"\d{1,9}", text))), int(_is_marked_repeated(text)))
        for text in texts
    ]


def _is_marked_repeated(text: str) -> bool:
    return text.lower().endswith((_REPEATED, "dst", "*")) or bool(re.search(r"\dx$", text.lower()))


def _clock(text: str) -> tuple[int, int] | None:
    """The hour and minute of the first time of day in the text, or else of its last bare hour."""
    if match := _CLOCK.search(text.lower()):
        hour = int(match[1]) % 12 + 12 * (match[3] == "p") if match[3] else int(match[1])
        return hour, int(match[2])
    hours = [match for word in text.lower().split() if (match := _BARE_HOUR.fullmatch(word.rstrip("x*")))]
    return (int(hours[-1][1]), 0) if hours else None


def _matching_times(labels: list[str], pick: str) -> list[str]:
    """The labels that `pick` names: a whole label, or any of an hour, a date and the word "repeated"."""
    if whole := [label for label in labels if label.casefold() == pick.casefold()]:
        return whole
    words = pick.casefold().split()
    for word in (word for word in words if word != _REPEATED):
        if _CLOCK.fullmatch(word) or _BARE_HOUR.fullmatch(word):
            labels = [label for label in labels if _clock(label) == _clock(word)]
        else:
            labels = [
                label for label in labels if re.search(rf"(^| ){re.escape(word)}(?!\d)", label.casefold())
            ]
    if _REPEATED not in words:
        return labels
    # Where only the offset from UTC marks the repeated hour, it is the second with the same date and clock.
    as_written = [re.sub(r" ?([+-]\d\d:?\d\d|[ecmp][sd]t)$", "", label.casefold()) for label in labels]
    return [
        label
        for index, label in enumerate(labels)
        if _is_marked_repeated(label) or (index and as_written[index] == as_written[index - 1])
    ]
