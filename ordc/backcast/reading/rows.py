"""From users' files to a `History`. Whatever is left out or guessed is counted and named."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ordc.backcast.ercot import ENDED
from ordc.backcast.history import History, ReadingReport
from ordc.backcast.reading import feeds
from ordc.backcast.reading.columns import (
    TIME_KEYS,
    WANTED,
    chosen_headers,
    explain_missing_column,
    marked_edge,
)
from ordc.backcast.reading.keys import DEFAULT_ZONE, ReadingKeys
from ordc.backcast.reading.ordered import SECONDS, OrderedRows
from ordc.backcast.reading.plausibility import column_warnings
from ordc.backcast.reading.spacing import spacing
from ordc.backcast.reading.times import TimeReader
from ordc.errors import InputError, quoted
from ordc.io.choosing import RowFilter, refuse_mixed_rows
from ordc.io.chosen_columns import ask_for_columns
from ordc.io.dates import DAY, HOUR, UNREADABLE, Flags, Seconds, format_time
from ordc.io.headers import plain
from ordc.io.question import Question
from ordc.io.reader import Cells, TableSource, Wanted, label_key, name_of, read_tables
from ordc.io.sources import loaded_if_pipe
from ordc.keys.group import kinds_of
from ordc.text import format_count, format_number, join_words, printable
from ordc.units import MAX_MW, Floats

MAX_ROWS = 5_000_000
MAX_NAMED = 5000
"""The most problems of one kind that are listed one by one. All are counted."""
_FEED_DEFAULTS = {"time_zone": "eastern", "time_marks": "start"}

File = str | os.PathLike[str]


class Series(NamedTuple):
    """Intervals in order of time with any quantities. The fields are those of `History`."""

    utc: Seconds
    local: Seconds
    hours: Floats
    values: dict[str, Floats]
    account: ReadingReport
    time_zone: str


def read_history(files: File | Iterable[File], **keys: object) -> History:
    """Read a history of reserves from CSV files, Excel workbooks or zips of them.

    ERCOT's reports NP6-323-CD, NP6-325-CD and NP6-792-ER are read as they are, and so are ISO-NE's and PJM's
    feeds of reserve requirements and prices, and any table with a time and a reserve. Rows are put in order
    of time. Unreadable rows, duplicates and gaps are left out and reported in the result's `account`.

    Parameters
    ----------
    files : path or iterable of paths
        At most 5 million rows in all.
    **keys
        How to read the files. A `column_` key gives the header of a column. Its default, "", finds the
        column by its usual names, and "none" takes no column, except for the two that are required.

        column_time : str, required column
            The date and time, or the time of day.
        column_date : str
            The date, where the time has none.
        column_month, column_year : str
            The month and the year, where the date is only the day's number.
        column_minute, column_interval : str
            The minute, or the interval's number in its hour or day, beside a date and an hour.
        column_utc : str
            The time in UTC. It gives the instant, and a local time beside it gives the zone.
        column_end : str
            Each interval's end, beside its start. It gives the interval's length.
        column_zone : str
            Each row's time zone, such as EDT or EST.
        column_repeated : str
            Y in the autumn's repeated hour. Without it, the order of the rows decides.
        column_online : str, required column
            Online reserve, MW.
        column_offline : str
            Reserve that can start within 30 minutes, MW.
        column_lambda : str
            System lambda, the energy price before any adder, $/MWh.
        column_load : str
            System load, MW.
        column_published_online, column_published_offline : str
            ERCOT's published adders RTORPA and RTOFFPA, $/MWh.
        column_reliability_adder : str
            ERCOT's reliability deployment adder RTORDPA, $/MWh. It is reported, and added to nothing.
        column_out_of_market : str
            Capacity that the operator committed out of market, MW. It shifts every curve by that much.
        column_participant_online_obligation, column_participant_offline_obligation : str
            The reserve that a participant sold ahead, MW.
        column_participant_online, column_participant_offline, column_participant_output : str
            Its reserve and its output in real time, MW.
        only_rows : str, default ""
            Which rows to read where a time has several, by product, zone or run: a header and a value, such
            as "Reserve Name=System Primary", with ";" between conditions. Case and spacing do not count.
            "last" keeps the last row of each time.
        date_order : {"auto", "month-first", "day-first"}, default "auto"
            How to read a date such as 02/03/2021. With "auto" the other dates decide.
        time_zone : str, default "central"
            "eastern", "central", "mountain", "pacific", "utc" or an IANA name: the zone of the results, and
            of times that name none. Under the default, a zone that the file names comes first.
        time_marks : {"auto", "start", "end"}, default "auto"
            Which edge of its interval a time is. With "auto" the header and the times decide.
        numbered_minutes : float or None, default None
            How long numbered intervals last. With None their highest number decides.
        longest_interval_minutes : float or None, default None
            A longer wait for the next row is a gap. None means one step of a regular series, or three
            usual intervals of an uneven one.

    Returns
    -------
    History

    Raises
    ------
    InputError
        If a file cannot be opened, lacks a required column or has no readable row, or a key is wrong.
        Also if a column tells apart several rows of one time, and `only_rows` does not choose among them.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "july.csv")
    ...     _ = path.write_text("time,spare\\n2022-07-13 15:00,2900\\n2022-07-13 15:05,4200\\n")
    ...     history = read_history(path, column_online="spare")
    >>> history
    <History of 2 intervals, 2022-07-13 15:00 to 2022-07-13 15:10>
    >>> history.online_mw.tolist()
    [2900.0, 4200.0]
    """
    names = list(files) if isinstance(files, Iterable) and not isinstance(files, str | bytes) else [files]
    paths = []
    for name in names:
        if not isinstance(name, str | os.PathLike) or "\0" in str(name):
            raise InputError(f"files must be a path or a list of paths, not {quoted(name)}.")
        paths.append(Path(name))
    return read_sources([(name_of(path), path) for path in paths], ReadingKeys(**keys))


def read_sources(sources: Sequence[tuple[str, TableSource]], reading: ReadingKeys) -> History:
    """`read_history` for (name, source) pairs."""
    sources = rereadable(sources)
    name = _name_of_all(sources)
    rows = _Rows.of(sources, reading, WANTED)
    try:
        for cells in rows.read_again(()):
            rows.add(cells)
    except Question as question:
        feed = None if reading.column_online else feeds.recognise(question.headers)
        if not feed:
            raise explain_missing_column(question, reading) from None
        reading_feed = _with_feed_defaults(reading, question.found.get("time", ""))
    else:
        return rows.history(name, rows.ordered(name))
    rows = _Rows.of(sources, reading_feed, feed.wanted, feed)
    try:
        return _read_feed(name, feed, rows, rows.read_again(()))
    except Question as question:
        if not question.missing:
            raise
        raise InputError(f"{question.problem} To be read as {feed.title}, every file needs those.") from None


def read_series(
    sources: Sequence[tuple[str, TableSource]], reading: ReadingKeys, quantities: Mapping[str, Wanted]
) -> Series:
    """Read times as `read_history` does, with these `quantities` in place of reserves."""
    sources = rereadable(sources)
    name = _name_of_all(sources)
    rows = _Rows.of(sources, reading, {**{key: WANTED[key] for key in TIME_KEYS}, **quantities})
    try:
        for cells in rows.read_again(()):
            rows.add(cells)
    except Question as question:
        raise ask_for_columns(question) from None
    return rows.series(name, rows.ordered(name))


def _name_of_all(sources: Sequence[tuple[str, TableSource]]) -> str:
    others = f" and {format_count(len(sources) - 1, 'more file')}" if len(sources) > 1 else ""
    return sources[0][0] + others


def _with_feed_defaults(reading: ReadingKeys, time_header: str) -> ReadingKeys:
    """Both feeds keep Eastern time, and give the start of each interval."""
    keys = reading.changes()
    if reading.time_zone == DEFAULT_ZONE:
        keys["time_zone"] = _FEED_DEFAULTS["time_zone"]
    if not marked_edge(time_header):
        keys.setdefault("time_marks", _FEED_DEFAULTS["time_marks"])
    return ReadingKeys(**keys)


def _read_feed(name: str, feed: feeds.Feed, whole: "_Rows", tables: Iterable[Cells]) -> History:
    """The history of a feed's system-wide rows. `whole` has no rows of its own, and gathers the account."""

    def read_again(product: str, labels: Sequence[str]) -> Iterator[Cells]:
        for table in whole.read_again(labels):
            yield from (cells for key, cells in feed.series(table) if key == product)

    series: dict[str, _Rows] = {}
    all_rows = 0
    for table in tables:
        all_rows += len(table)
        whole.warnings += table.warnings
        for product, cells in feed.series(table):
            if product not in series:
                series[product] = whole.beside(partial(read_again, product))
            series[product].add(cells)
    if series.keys() <= feed.local_zones.keys():
        services = join_words([names[0] for names in feed.services.values()])
        raise InputError(
            f"{name} looks like {feed.title}, but has no row for the whole system ({feed.system[0]})"
            + (f" with one of the services {services}." if feed.services else ".")
            + " Local zones are not back cast under the operator's rules."
        )
    whole.tables = [table for rows in series.values() for table in rows.tables]
    whole.notes.append(
        f"Read as {feed.title}. The reserves of the whole system are in "
        f"{sum(map(len, whole.tables)):,} of {format_count(all_rows, 'row')}; any others are not used."
    )
    if unused := [f"column_{key}" for key in chosen_headers(whole.reading) if key not in feed.wanted]:
        whole.warnings.append(f"This feed is read without {join_words(unused)}.")
    ordered = {product: rows.ordered(name) for product, rows in series.items()}
    whole.problems += [problem for rows in series.values() for problem in rows.problems]
    joined, lacking, warnings = feed.join(ordered, MAX_NAMED)
    whole.warnings += warnings
    if not joined.usable.any():
        raise InputError(f"No interval has every product and zone. {': '.join(lacking[0])}.")
    if lacking:
        whole.problems += lacking
        left_out = format_count(joined.unreadable, "interval")
        whole.warnings.insert(0, f"Left out {left_out} for lack of a row. {_first_few(lacking)}")
    return whole.history(name, joined)


def _first_few(problems: Sequence[tuple[str, str]]) -> str:
    return "; ".join(map(": ".join, problems[:3])) + ("; …" if len(problems) > 3 else ".")


def rereadable(sources: Sequence[tuple[str, TableSource]]) -> list[tuple[str, TableSource]]:
    """The sources with each pipe read into memory, since a question may call for a second reading."""
    if not sources:
        raise InputError("Give at least one file.")
    return [(name, loaded_if_pipe(source, name)) for name, source in sources]


@dataclass
class _Rows:
    """Collects the rows of each table in the files' order, and then makes a `History` of them."""

    reading: ReadingKeys
    only: RowFilter
    read_again: Callable[[Sequence[str]], Iterable[Cells]]
    """Gives the same rows, with these headers as labels."""
    wanted: Mapping[str, Wanted]
    feed: feeds.Feed | None = None
    tables: list[Cells] = field(default_factory=list)
    utc: list[Seconds] = field(default_factory=list)
    bad: list[Flags] = field(default_factory=list)
    ending: list[bool] = field(default_factory=list)
    skipped_sheets: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[tuple[str, str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.time_reader = TimeReader(self.reading, self.notes, self.warnings)
        self.number_keys = [key for key, column in self.wanted.items() if not column.text]
        self.required = [key for key in self.number_keys if self.wanted[key].required]

    @classmethod
    def of(
        cls,
        sources: Sequence[tuple[str, TableSource]],
        reading: ReadingKeys,
        wanted: Mapping[str, Wanted],
        feed: feeds.Feed | None = None,
    ) -> "_Rows":
        """A collector with no rows yet, whose `read_again` gives the sources' chosen rows."""
        only, chosen = RowFilter(reading.only_rows), chosen_headers(reading)
        if only.keeps_all:
            raise InputError("only_rows cannot be all, since a time has one row.", ("only_rows",))

        def read(labels: Sequence[str]) -> Iterator[Cells]:
            labels = [*only.headers, *labels]
            return only.kept(read_tables(sources, wanted, max_rows=MAX_ROWS, chosen=chosen, labels=labels))

        return cls(reading, only, read, wanted, feed)

    def beside(self, read_again: Callable[[Sequence[str]], Iterable[Cells]]) -> "_Rows":
        """A collector for another series of the same files, which shares this one's clock and messages."""
        other = replace(self, read_again=read_again, tables=[], utc=[], bad=[], ending=[], problems=[])
        other.time_reader = self.time_reader
        return other

    def add(self, cells: Cells) -> None:
        self.notes += cells.format_notes
        self.warnings += cells.warnings
        self.skipped_sheets |= bool(cells.skipped_note)
        times = self.time_reader.read(cells)
        self.ending.append(times.ending)
        utc, taken = (
            times.utc,
            {key: header for key, header in cells.taken.items() if key not in times.unused},
        )
        bad = utc == UNREADABLE
        numbers = {key: cells.columns[key] for key in self.number_keys if key in cells}
        needed = [key for key in numbers if key in self.required or key == "offline"]
        for key, column in list(numbers.items()):
            empty = np.isnan(column)
            if key not in self.required and empty.all():
                header = taken.pop(key)
                if key != "capped_price":  # PJM leaves it empty in some years
                    self.warnings.append(f"{cells.sheets[0]}: {header} holds no number, so it is not used.")
                del numbers[key]
                continue
            bad |= np.abs(column) > MAX_MW
            bad[list(cells.faults[key])] = True
            if key in needed:
                bad |= empty
        if times.seconds is not None:
            bad |= times.seconds == 0
        for at in np.flatnonzero(bad)[: MAX_NAMED - len(self.problems)].tolist():
            self.problems.append(
                (cells.where(at), times.fault(at) or _why_unreadable(cells, numbers, needed, at))
            )
        if times.seconds is not None:
            numbers[SECONDS] = times.seconds
        cells.columns.clear()  # free the text columns, which take most of the memory
        self.tables.append(replace(cells, columns=numbers, taken=taken))
        self.utc.append(utc)
        self.bad.append(bad)

    def ordered(self, name: str) -> OrderedRows:
        utc, bad = np.concatenate(self.utc), np.concatenate(self.bad)
        self.utc.clear()
        if bad.all():
            no_date = utc[0] == UNREADABLE and "date" not in self.tables[0].taken
            advice = " If the date has a column of its own, name it as column_date." if no_date else ""
            raise InputError(f"No row can be read. {': '.join(self.problems[0])}.{advice}")
        if unreadable := int(bad.sum()):
            first = _first_few(self.problems)
            self.warnings.insert(0, f"Left out {format_count(unreadable, 'unreadable row')}. {first}")
        values = {key: column for key in self.number_keys if (column := self._joined(key)) is not None}
        try:
            self._check_one_series(name, utc, bad, values)
        except Question as question:
            if not self.only.keeps_last:
                question.headers, question.found = self.tables[0].headers, self.tables[0].taken
                raise _with_time_advice(
                    question, self.time_reader.to_local(utc[~bad]), self.tables[0]
                ) from None
            self.only.choices = question.choices
        self.notes += self.only.notes
        self.warnings += self.only.warnings
        order, duplicates = self._in_order(utc, bad, values)
        if (seconds := self._joined(SECONDS)) is not None:
            values[SECONDS] = seconds
        ending = np.repeat(self.ending, [len(table) for table in self.tables])[order]
        usable = ~bad[order]
        kept = order[usable]
        for key, column in values.items():
            values[key] = column[kept]
        return OrderedRows(
            utc[order], ending, usable, values, lambda at: self._where(order[at]), unreadable, duplicates
        )

    def history(self, name: str, rows: OrderedRows) -> History:
        return History(*self.series(name, rows))

    def series(self, name: str, rows: OrderedRows) -> Series:
        utc, values = rows.utc, rows.values
        spaced = spacing(
            utc,
            rows.ending,
            rows.usable,
            self.reading.longest_interval_minutes,
            self.time_reader.interval_seconds,
            values.pop(SECONDS, None),
        )
        self._report_gaps(self.time_reader.to_local(spaced.gap_starts), spaced.gap_seconds)
        if utc[-1] > ENDED - 31 * DAY and self.skipped_sheets and "online" in values:
            self.warnings.append("ERCOT's reports have no reserves from 2025-12-05, when its adder ended.")
        taken = {
            key: [table.taken[key] for table in self.tables if key in table.taken] for key in self.wanted
        }
        hours = spaced.seconds / HOUR
        if not self.feed:
            self.warnings += column_warnings(values, hours, taken)
        account = ReadingReport(
            f"{name} ({printable(self.only.only_rows)})" if self.only.conditions else name,
            headers=tuple(dict.fromkeys(header for table in self.tables for header in table.headers)),
            taken={key: list(dict.fromkeys(headers)) for key, headers in taken.items() if headers},
            notes=_summarize([*self.notes, spaced.note]),
            warnings=_summarize([*self.warnings, spaced.warning]),
            unreadable_rows=rows.unreadable,
            duplicate_rows=rows.duplicates,
            gaps=len(spaced.gap_starts),
            gap_hours=float(spaced.gap_seconds.sum() / HOUR),
            problems=tuple(self.problems),
            row_choices=self.only.choices,
            operator=self.feed.operator if self.feed else "",
            read_with=tuple(
                printable(f"{key}={kinds_of(ReadingKeys)[key].text(value)}")
                for key, value in self.reading.changes().items()
                if not self.feed or _FEED_DEFAULTS.get(key) != value
            ),
        )
        local = self.time_reader.to_local(spaced.starts)
        return Series(spaced.starts, local, hours, values, account, self.time_reader.zone)

    def _check_one_series(self, name: str, utc: Seconds, bad: Flags, values: dict[str, Floats]) -> None:
        """Raise a `Question` if the rows are those of several products, zones or runs."""
        times, readable = utc, utc[~bad]
        if np.ptp(readable) < 2 * HOUR and not any("repeated" in table.taken for table in self.tables):
            # Two series that lie wholly in the autumn's repeated hour would pass for its two passes.
            local = self.time_reader.to_local(np.where(bad, readable[0], utc))
            times = local if 0 < np.ptp(local) < HOUR <= np.ptp(readable) else utc
        elif (readable[1:] > readable[:-1]).all():
            return
        unused = {
            label_key(header): header
            for table in self.tables
            for header in table.headers
            if header not in table.taken.values() or header == table.taken.get("end")
        }
        headers = list(unused.values())
        refuse_mixed_rows(
            name,
            times,
            ~bad,
            values.values(),
            headers,
            self.read_again,
            self.only,
            may_be_repeated_hour=times is not utc,
        )

    def _joined(self, key: str) -> Floats | None:
        if not any(key in table for table in self.tables):
            return None
        parts = [
            table.columns.pop(key) if key in table else np.full(len(table), np.nan) for table in self.tables
        ]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def _in_order(self, utc: Seconds, bad: Flags, values: dict[str, Floats]) -> tuple[NDArray[np.intp], int]:
        """The rows to keep, in order (the last readable one of each time), and the number of duplicates."""
        order = np.flatnonzero(utc != UNREADABLE)
        steps = np.diff(utc[order])
        if (steps > 0).all():
            return order, 0
        if (steps < 0).any():
            self.notes.append("The rows were put in order of time.")
        order = order[np.lexsort((~bad[order], utc[order]))]
        again = np.flatnonzero(np.diff(utc[order]) == 0)
        repeats = again[~bad[order[again]]]
        dropped, later = order[repeats], order[repeats + 1]
        differs = np.zeros(len(dropped), bool)
        for column in values.values():
            differs |= (column[dropped] != column[later]) & ~np.isnan(column[dropped])
        pairs = zip(dropped[differs][:MAX_NAMED], later[differs], strict=False)
        conflicts = [
            (self._where(a), f"{self._where(b)} has the same time and other values") for a, b in pairs
        ]
        self.problems += conflicts
        if len(dropped):
            differ = (
                f" Of these, {differs.sum():,} had other values; the last row was kept." if conflicts else ""
            )
            if 2 * differs.sum() >= len(order):
                differ += " That is most rows, so check that column_time holds the whole time of day."
            self.warnings.append(
                f"Left out {format_count(len(dropped), 'duplicate row')} with a time that comes again, "
                f"the first being {self._where(dropped[0])}.{differ}"
            )
        return np.delete(order, again), len(dropped)

    def _where(self, position: int) -> str:
        for table in self.tables:
            if position < len(table):
                break
            position -= len(table)
        return table.where(position)

    def _report_gaps(self, starts: Seconds, seconds: Seconds) -> None:
        if not len(starts):
            return
        for start, length in zip(starts[:MAX_NAMED].tolist(), seconds.tolist(), strict=False):
            self.problems.append(
                (format_time(start), f"a gap of {format_number(round(length / 60, 2))} minutes")
            )
        longest = format_time(starts[seconds.argmax()])
        which = f"in {len(starts):,} gaps; the longest starts at" if len(starts) > 1 else "from"
        self.warnings.append(
            f"No data for {seconds.sum() / HOUR:,.2f} hours, {which} {longest}. "
            "Gaps are left out, not filled."
        )


def _with_time_advice(question: Question, local: Seconds, table: Cells) -> Question:
    """The question, with another remedy where the column that it names may be a part of the time."""
    header = next(iter(question.choices)).rpartition(";")[2].partition("=")[0]
    if (local % HOUR).any() or not re.search(r"hour|^hr|^h[eb]$|^min|quarter|^qtr|interval", plain(header)):
        return question
    if (local % DAY).any():
        keys = "name it as column_minute or column_interval"
    else:
        keys = f'use --set "column_time={header}" --set "column_date={table.taken["time"]}"'
    return question.advising(f"{question.advice} If it is a part of the time, {keys}.")


def _why_unreadable(cells: Cells, numbers: dict[str, Floats], needed: Sequence[str], at: int) -> str:
    for key in numbers:
        if at in cells.faults[key]:
            return cells.faults[key][at]
    for key, column in numbers.items():
        if abs(column[at]) > MAX_MW:
            return f"{cells.taken[key]} is {column[at]:g}, beyond the limit of {MAX_MW:,}"
    empty = next(key for key in needed if key in numbers and np.isnan(numbers[key][at]))
    return f"{cells.taken[empty]} has no value"


def _summarize(sentences: Iterable[str], limit: int = 20) -> tuple[str, ...]:
    """The distinct sentences; of more than `limit`, the first and last with a count of the rest."""
    distinct = list(dict.fromkeys(filter(None, sentences)))
    if len(distinct) <= limit:
        return tuple(distinct)
    return (*distinct[: limit - 5], f"({len(distinct) - limit:,} more like these.)", *distinct[-5:])
