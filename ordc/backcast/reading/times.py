"""From the time columns of a table to UTC, and to the zone in which the results are shown."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ordc.backcast.reading.columns import TIME_KEYS, marked_edge, may_mark_the_end, operator_zone
from ordc.backcast.reading.keys import DEFAULT_ZONE, ReadingKeys
from ordc.backcast.reading.wall_clock import WallClock, WallClockReader, doubt_about_edge, has_split_dates
from ordc.backcast.reading.zones import fitting_zone, is_surely_a_time_zone, named_zone, zone_of_word
from ordc.errors import quoted
from ordc.io import clock
from ordc.io.dates import DAY, HOUR, NO_OFFSET, UNREADABLE, ZONE_WORDS, Flags, Seconds, Timestamps, read_dates
from ordc.io.headers import plain
from ordc.io.numbers import YES
from ordc.io.reader import Cells
from ordc.text import format_count
from ordc.units import Floats

_YES = [word.encode() for word in (*YES, "1.0", "*", "dst")]
_SAMPLE_ROWS = 500
"""About this many rows of each table, evenly spread, decide which zone its offsets belong to."""
_MOST = 0.8
"""The share of rows on which a local and a UTC column must agree. They may differ around a clock change."""


@dataclass(frozen=True)
class Times:
    """The times of one table's rows."""

    utc: Seconds
    """`UNREADABLE` where a row has none."""
    ending: bool
    """Whether each time ends its interval."""
    unused: tuple[str, ...]
    """The keys of the time columns that were found but not needed."""
    cells: Cells
    keys: tuple[str, ...]
    """The keys of the columns that `utc` was made from."""
    seconds: Floats | None
    """How long each row lasts by a column of ends, if there is one; NaN where its cell does not say."""

    def fault(self, at: int) -> str:
        """Why the row at this position has no time or no length; empty if it has both."""
        for key in self.keys:
            if at in self.cells.faults[key]:
                return self.cells.faults[key][at]
        if self.utc[at] != UNREADABLE:
            return "it ends when it starts" if self.seconds is not None and self.seconds[at] == 0 else ""
        texts = {self.cells.taken[key]: self.cells.columns[key][at].decode() for key in self.keys}
        if empty := [header for header, text in texts.items() if not text]:
            return f"{empty[0]} is empty"
        return f"{', '.join(texts)} {quoted(' '.join(texts.values()))} is not a date and time"


@dataclass
class TimeReader:
    """Reads the times of each table of a history, and adds to `notes` and `warnings` how it did so."""

    reading: ReadingKeys
    notes: list[str]
    warnings: list[str]
    _zones: list[str] = field(default_factory=list)
    """The zones that the tables name or were taken to be in."""
    _clocks: list[Seconds] = field(default_factory=list)
    """A sample of each table's times: a row of UTC, and a row of the table's offsets from it."""

    _lengths: set[int | None] = field(default_factory=set)

    @property
    def interval_seconds(self) -> int | None:
        """How long every interval lasts, if all tables number their hours or intervals alike."""
        return next(iter(self._lengths)) if len(self._lengths) == 1 else None

    @property
    def zone(self) -> str:
        """The zone to show results in: the one that the user chose, or else the files' own."""
        if self._chosen_zone or not self._clocks:
            return self._given_zone
        utc, offsets = np.concatenate(self._clocks, axis=1)
        fitting = fitting_zone(utc, offsets, self._zones, share=0.99)  # an end may lie on a clock change
        return fitting or next(iter(self._zones), clock.UTC)

    def to_local(self, utc: Seconds) -> Seconds:
        """The time on the clock of `zone`."""
        return clock.to_local(utc, self.zone)

    def read(self, cells: Cells) -> Times:
        """The times of a table's rows."""
        times = self._beside_utc(cells) if "utc" in cells else None
        return times or self._from_local(cells)

    @property
    def _given_zone(self) -> str:
        return clock.find_zone(self.reading.time_zone)

    @property
    def _chosen_zone(self) -> str:
        return "" if self.reading.time_zone == DEFAULT_ZONE else self._given_zone

    def _beside_utc(self, cells: Cells) -> Times | None:
        """The times of the UTC column, whose zone the local one shows. None if that column is of no use."""
        stamps = WallClockReader(cells, self.reading, self.notes, self.warnings).dates("utc")
        readable = stamps.wall != UNREADABLE
        if not readable.any():
            self.warnings.append(f"{quoted(cells.taken['utc'])} has no date with a time, so it is not used.")
            return None
        placed = readable & (stamps.offset != NO_OFFSET)
        utc = stamps.wall
        utc[placed] -= 60 * stamps.offset[placed].astype(np.int64)
        local = WallClockReader(cells, self.reading, [], []).read()
        header, local_header = cells.taken["utc"], cells.taken["time"]
        edge = marked_edge(header) if self.reading.time_marks == "auto" else self.reading.time_marks
        if not edge and (edge := local.edge) == "end":
            self.warnings.append(doubt_about_edge(header, "end"))
        edge = edge or self._unsaid_edge(cells, local.stamps.wall)
        if len(at := _sample(_on_the_clock(local, readable))):
            offsets = local.stamps.wall[at] - utc[at]
            if local.edge and local.ending != (edge == "end"):
                steps = np.diff(np.unique(utc[readable][:_SAMPLE_ROWS]))
                offsets -= (1 if local.ending else -1) * (steps.min() if len(steps) else 0)
            named = self._header_zone(cells, local.keys)[0]
            if zone := fitting_zone(utc[at], offsets, [named], _MOST) or named:
                self._keep_clock(utc[at], zone)
            elif self.reading.column_time and not self.reading.column_utc:
                return None
            else:
                self._keep_clock(utc[at], clock.UTC)
                self.warnings.append(
                    f"{quoted(local_header)} and {quoted(header)} do not differ as a US time zone does from "
                    "UTC. The second was used. To use the first, set column_utc=none."
                )
        else:
            self._keep_clock(utc[_sample(readable)], clock.UTC)
        self.notes.append(f"Times were taken from {header}, as UTC.")
        self._lengths.add(None)
        return self._times(cells, utc, edge == "end", ["utc"], ["time"])

    def _from_local(self, cells: Cells) -> Times:
        reader = WallClockReader(cells, self.reading, self.notes, self.warnings)
        wall = reader.read()
        wall.edge = wall.edge or self._unsaid_edge(cells, wall.stamps.wall)
        stamps = wall.stamps
        also_used: list[str] = []
        zones = self._zones_of_rows(cells, stamps, also_used)
        unnamed = (stamps.wall != UNREADABLE) & (stamps.offset == NO_OFFSET)
        for rows in zones.values():
            unnamed &= ~rows
        if unnamed.any():
            zone = self._table_zone(cells, wall, unnamed)
            zones[zone] = zones.get(zone, False) | unnamed
        reader.follow_clock_changes(wall, next(iter(zones), clock.UTC))
        if "repeated" in cells:
            also_used.append("repeated")
            column = cells.columns["repeated"]
            marked = np.flatnonzero(column != b"N")
            stamps.repeated[marked] |= np.isin(np.strings.lower(column[marked]), _YES)
        utc, readable = stamps.wall, stamps.wall != UNREADABLE
        placed = readable & (stamps.offset != NO_OFFSET)
        utc[placed] -= 60 * stamps.offset[placed].astype(np.int64)
        if placed.any():
            self.notes.append("Times were taken with their own zone or offset from UTC.")
        if len(at := _sample(placed & ~stamps.counted)):
            self._clocks.append(np.stack([utc[at], 60 * stamps.offset[at].astype(np.int64)]))
        for zone, rows in zones.items():
            if (rows := rows & readable & ~placed).any():
                utc[rows] = self._to_utc(utc[rows], zone, stamps.repeated[rows], wall.ending)
        self._lengths.add(wall.seconds)
        return self._times(cells, utc, wall.ending, wall.keys, also_used)

    def _times(
        self, cells: Cells, utc: Seconds, ending: bool, keys: list[str], also_used: list[str]
    ) -> Times:
        if ending:
            self.notes.append(f"Each {cells.taken[keys[-1]]} is the end of its interval.")
        if "date" in keys and has_split_dates(cells):
            keys = ["year", "month", *keys]
        seconds = None if ending else self._stated_seconds(cells, utc, [*keys, *also_used])
        used = (*keys, *also_used, *(() if seconds is None else ("end",)))
        return Times(
            utc, ending, tuple(key for key in TIME_KEYS if key not in used), cells, tuple(keys), seconds
        )

    def _stated_seconds(self, cells: Cells, utc: Seconds, keys: list[str]) -> Floats | None:
        """The seconds from each row's start to its end, if two columns give those on the same clock."""
        if "end" not in cells:
            return None
        if cells.taken["end"] == "hours" and "repeated_hour" in cells.headers:  # our own table of intervals
            with suppress(ValueError):
                hours = np.strings.replace(cells.columns["end"], b",", b".").astype(float)
                return np.round(hours * HOUR) if ((hours > 0) & (hours * HOUR <= 366 * DAY)).all() else None
        starts = [
            key
            for key in ("time", "utc")
            if key in keys
            and (marked_edge(cells.taken[key]) == "start" or self.reading.column_end)
            and named_zone(cells.taken[key]) == named_zone(cells.taken["end"])
        ]
        if not starts:
            return None
        start, end = (read_dates(cells.columns[key], self.reading.date_order) for key in (starts[0], "end"))
        placed = start.offset != NO_OFFSET
        known = (start.wall != UNREADABLE) & (end.wall != UNREADABLE) & (placed == (end.offset != NO_OFFSET))
        if not known.any():
            return None
        seconds = np.where(known, end.wall - start.wall - 60.0 * (end.offset - start.offset), np.nan)
        seconds += seconds % 60 == 59  # an end written as 15:04:59
        usual = np.nanmedian(seconds)
        odd = np.flatnonzero(~placed & (abs(seconds - usual) == HOUR) & (utc != UNREADABLE))
        before, after = utc[odd] - HOUR, utc[odd] + int(usual) + HOUR
        for zone in {self._given_zone, *self._zones} if odd.size else ():
            clocks_changed = clock.to_local(after, zone) - clock.to_local(before, zone) != after - before
            seconds[odd[clocks_changed]] = usual
        seconds[seconds < 0] = np.nan
        return seconds if usual > 0 else None

    def _unsaid_edge(self, cells: Cells, wall: Seconds) -> str:
        """Which edge of their intervals times mark, where neither their header nor a key says."""
        header, wall = cells.taken["time"], wall[wall != UNREADABLE]
        if not len(wall):
            return "start"
        if "end" in cells and np.array_equal(cells.columns["end"], cells.columns["time"]):
            return "end"
        first, last = wall.min(), wall.max()
        step = wall[wall > first].min(initial=last) - first
        if 0 < step <= HOUR and first % DAY == step and last % DAY == 0:
            self.warnings.append(
                f"The times under {quoted(header)} run from one interval after midnight to midnight, so each "
                "was taken as the end of its interval. If that is wrong, set time_marks=start."
            )
            return "end"
        if first % DAY and may_mark_the_end(header, cells.headers) and "minute" not in cells:
            self.warnings.append(doubt_about_edge(header))
        return "start"

    def _zones_of_rows(self, cells: Cells, stamps: Timestamps, used: list[str]) -> dict[str, Flags]:
        """The rows of each zone that cells name. A name such as EDT sets the rows' offset instead."""
        named: list[tuple[str, int | None, Flags]] = []
        for number, word in enumerate(ZONE_WORDS, start=1):
            if (rows := stamps.zone_word == number).any():
                named.append((zone_of_word(word), ZONE_WORDS[word], rows))
        if "zone" in cells:
            names, which = np.unique(cells.columns["zone"], return_inverse=True)
            unknown = []
            # Under a bare "Zone", a name such as Central is more likely a part of the grid.
            is_bare = plain(cells.taken["zone"]) == "zone" and not self.reading.column_zone
            if is_bare and not all(is_surely_a_time_zone(name.decode()) for name in names.tolist() if name):
                names = names[:0]
            for number, name in enumerate(map(bytes.decode, names.tolist())):
                if found := named_zone(f"UTC{name}" if name.startswith(("+", "-")) else name):
                    named.append((*found, which == number))
                    used.append("zone")
                elif name:
                    unknown.append(name)
            if unknown:
                self.warnings.append(
                    f"{quoted(cells.taken['zone'])} has {quoted(unknown[0])}, which is not a known time "
                    "zone. Such rows were read as if it were empty."
                )
        zones: dict[str, Flags] = {}
        for zone, hours, rows in named:
            self._zones += [zone, clock.fixed_zone(hours * HOUR)] if hours else [zone]
            rows &= stamps.offset == NO_OFFSET
            if hours is not None:
                stamps.offset[rows] = 60 * hours
            elif rows.any():
                zones[zone] = zones.get(zone, False) | rows
                self.notes.append(f"Times were taken as {clock.clock_name(zone)}, as their rows say.")
        return zones

    def _header_zone(self, cells: Cells, keys: list[str]) -> tuple[str, int | None, str]:
        """The zone that the headers name or imply, its hours if they are fixed, and the telling header."""
        headers = [cells.taken[key] for key in reversed(keys)]
        for header in headers:
            if found := named_zone(header):
                return *found, header
        zone, header = operator_zone(headers, cells.headers)
        return zone, None, header

    def _table_zone(self, cells: Cells, wall: WallClock, rows: Flags) -> str:
        """The zone of the rows that name none: by the key, by the header, or else the default."""
        zone, hours, header = self._header_zone(cells, wall.keys)
        if not zone:
            self.notes.append(f"Times were taken as {clock.clock_name(self._given_zone)}.")
            return self._given_zone
        if hours and self._chosen_zone == clock.fixed_zone(hours * HOUR):
            zone, hours = self._chosen_zone, None
        if self._chosen_zone not in ("", zone) and zone != clock.UTC:
            self.warnings.append(
                f"{quoted(header)} points to {clock.clock_name(zone)}, but times were taken as "
                f"{clock.clock_name(self._chosen_zone)}, as time_zone says."
            )
            return self._chosen_zone
        if hours and hours * HOUR == clock.standard_offset(zone):
            zone = self._standard_or_prevailing(header, zone, wall.stamps.wall[rows], wall.ending)
        if named_zone(header):
            self.notes.append(f"Times were taken as {clock.clock_name(zone)}, as {quoted(header)} says.")
        else:
            self.notes.append(
                f"Times were taken as {clock.clock_name(zone)}, as the operator that writes "
                f"{quoted(header)} keeps them. time_zone sets another zone."
            )
        return zone

    def _standard_or_prevailing(self, header: str, zone: str, local: Seconds, ending: bool) -> str:
        """The zone under a header such as EST, which MISO means all year and many others mean loosely."""
        standard = clock.fixed_zone(clock.standard_offset(zone))
        if operator_zone([header], ())[0] == standard or clock.has_skipped_times(local, zone, ending):
            return standard
        sample = local[:: max(1, len(local) // _SAMPLE_ROWS)]
        in_summer = clock.is_daylight_time(sample, zone)
        if not in_summer.any() or (not in_summer.all() and clock.skips_an_hour(local, zone, ending)):
            return zone
        taken, other = (zone, standard) if zone == self._given_zone else (standard, zone)
        self.warnings.append(
            f"{quoted(header)} names standard time, but has dates in summer. They were taken as "
            f"{clock.clock_name(taken)}. For {clock.clock_name(other)}, set time_zone={other}."
        )
        return taken

    def _to_utc(self, local: Seconds, zone: str, repeated: Flags, ending: bool) -> Seconds:
        if clock.has_skipped_times(local, zone, ending):
            self.warnings.append(
                f"There are times in the hour that {clock.clock_name(zone)} skips in spring, so the clock is "
                "taken as one that never changes. If the times are UTC, set time_zone=utc."
            )
            utc = local - clock.standard_offset(zone)
            self._keep_clock(
                utc[_sample(np.ones(len(utc), bool))], clock.fixed_zone(clock.standard_offset(zone))
            )
            return utc
        if repeated.any() and _marks_daylight_time(local - ending, zone, repeated):
            self.notes.append("The mark of daylight saving time tells the autumn's two hours apart.")
            repeated = ~repeated
        utc, guessed = clock.to_utc(local, zone, repeated, ending)
        if guessed:
            self.warnings.append(
                f"Nothing marks the autumn's repeated hour, so {format_count(guessed, 'row')} went to "
                "its second pass by their order in the file."
            )
        self._keep_clock(utc[_sample(np.ones(len(utc), bool))], zone)
        return utc

    def _keep_clock(self, utc: Seconds, zone: str) -> None:
        if zone:
            self._zones.append(zone)
            self._clocks.append(np.stack([utc, clock.to_local(utc, zone) - utc]))


def _sample(rows: Flags) -> NDArray[np.intp]:
    at = np.flatnonzero(rows)
    return at[:: max(1, len(at) // _SAMPLE_ROWS)]


def _on_the_clock(local: WallClock, readable: Flags) -> Flags:
    """The readable rows, less numbered hours after a clock change, which may be an hour off the clock."""
    rows = readable & (local.stamps.wall != UNREADABLE)
    if not local.numbered or not rows.any():
        return rows
    sure, at, midnights = rows.copy(), np.flatnonzero(rows), local.stamps.midnights()[rows]
    for midnight, _, day in clock.changes(midnights, clock.CENTRAL):
        sure[at[day]] = local.stamps.wall[at[day]] <= midnight + HOUR
    return sure if sure.any() else rows


def _marks_daylight_time(local: Seconds, zone: str, marked: Flags) -> bool:
    """Whether a DST mark is on all summer, as some files have it, and not in the repeated hour alone."""
    summer = clock.is_daylight_time(local, zone)
    # An hour's margin leaves out the repeated hour, and an interval that ends as it starts.
    clear = clock.is_daylight_time(local + HOUR + 1, zone)
    return bool((marked & summer & clear).any() and (marked == summer)[summer == clear].mean() > _MOST)
