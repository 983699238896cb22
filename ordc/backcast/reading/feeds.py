"""ISO-NE's and PJM's feeds of each product's requirement, MW and price: as downloaded, and from gridstatus.

Their rows become a history whose `online` is the spinning reserve, and whose `offline` is all the rest.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ordc.backcast.reading.columns import TIME_KEYS, WANTED
from ordc.backcast.reading.ordered import SECONDS, OrderedRows
from ordc.backcast.reading.spacing import DISPATCH_SECONDS
from ordc.io import clock
from ordc.io.choosing import Label
from ordc.io.dates import HOUR, Flags, Seconds, format_time
from ordc.io.headers import plain
from ordc.io.reader import Cells, Wanted
from ordc.markets import pjm
from ordc.text import join_words
from ordc.units import MW, PRICE, Floats

_HEADERS_TO_RECOGNISE = 3
_PJM_HOURLY_UNTIL = int(np.datetime64("2022-09-01", "s").astype(np.int64))


_DESIGNATIONS = ("spinning", "non_spinning", "thirty_minute_only")
_REST_OF_SYSTEM = "ROS"


class Joined(NamedTuple):
    """A feed's series side by side, with one row for each time."""

    rows: OrderedRows
    lacking: list[tuple[str, str]]
    """Where and why a time is left out because one of the series has no usable row for it."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Feed:
    """The layout of one operator's feed."""

    operator: str
    title: str
    columns: dict[str, Wanted]
    system: tuple[str, ...]
    """What the column `area` calls the rows with the system's requirements, the operator's own name first."""
    services: dict[str, tuple[str, ...]]
    """What the column `service` calls each product. Empty if one row has every product."""
    local_zones: dict[str, tuple[str, ...]]
    """What the column `area` calls each zone whose MW are added to those of the `system` rows."""
    join: Callable[[Mapping[str, OrderedRows], int], Joined]
    """Joins the `series`, and names at most this many of the times that it leaves out."""

    @property
    def wanted(self) -> dict[str, Wanted]:
        return {key: WANTED[key] for key in (*TIME_KEYS, "load")} | self.columns

    def series(self, cells: Cells) -> Iterator[tuple[str, Cells]]:
        """The rows of each product of the system ("" if one row has them all), and of each local zone."""
        system = _named(cells, "area", self.system) if "area" in cells else np.ones(len(cells), bool)
        for product, names in (self.services or {"": ()}).items():
            keep = system & _named(cells, "service", names) if product else system
            if keep.any():
                yield product, cells.only(keep)
        for zone, names in self.local_zones.items() if "area" in cells else ():
            if (keep := _named(cells, "area", names)).any():
                yield zone, self._empty_as_zero(cells.only(keep))

    def _empty_as_zero(self, cells: Cells) -> Cells:
        """A local zone's rows, which leave empty the requirements and products that it lacks."""
        numbers = [key for key, column in self.columns.items() if key in cells and not column.text]
        filled = {key: np.nan_to_num(cells.columns[key]) for key in numbers}
        return replace(cells, columns=cells.columns | filled)


def _named(cells: Cells, key: str, names: Sequence[str]) -> Flags:
    """Whether each cell of a text column is one of `names`. An id may be saved as 7000.0."""
    label, known = Label.of(key, cells.columns[key]), set(map(plain, names))
    return np.array([plain(re.sub(r"[.,]00?$", "", text)) in known for text in label.values])[label.codes]


def _join_isone(zones: Mapping[str, OrderedRows], most_named: int) -> Joined:
    """The zones' MW added up. A faster product also meets a slower requirement, so those are summed too."""
    utc, rest = _all_times(zones), zones[""]
    values = {key: _at_times(utc, rest, key) for key in rest.values}
    held = [np.sum([_at_times(utc, rows, key) for rows in zones.values()], axis=0) for key in _DESIGNATIONS]
    del values["non_spinning"], values["thirty_minute_only"]
    values["spinning"], values["ten_minute"], values["thirty_minute"] = np.cumsum(held, axis=0).round(6)
    lacks = {
        zone or _REST_OF_SYSTEM: np.isnan(_at_times(utc, rows, "spinning")) for zone, rows in zones.items()
    }
    joined = _joined(zones, utc, values, lacks, most_named)
    if absent := [zone for zone in ISONE.local_zones if zone not in zones]:
        warning = (
            f"There are no rows for {join_words(absent)}. Zone 7000 seems to leave out the local zones' "
            "reserve, so without them an interval can look short when it was not."
        )
        return joined._replace(warnings=(warning,))
    return joined


def _join_pjm(services: Mapping[str, OrderedRows], most_named: int) -> Joined:
    """PJM's three services side by side. The thirty-minute one counts only from the day that it began."""
    utc = _all_times(services)
    eastern = clock.to_local(utc, clock.EASTERN)
    has_thirty_minute = eastern >= np.datetime64(pjm.THIRTY_MINUTE_FROM, "s").astype(np.int64)
    values, lacks = {}, {}
    for product in PJM.services:
        values[product] = _at_times(utc, services.get(product), "reserve")
        values[f"{product}_requirement"] = _at_times(utc, services.get(product), "requirement")
        lacks[product] = np.isnan(values[product])
    lacks["thirty_minute"] &= has_thirty_minute
    for key in ("thirty_minute", "thirty_minute_requirement"):
        values[key][~has_thirty_minute] = np.nan
    spinning = services.get("spinning")
    uncapped, capped = _at_times(utc, spinning, "price"), _at_times(utc, spinning, "capped_price")
    values["price"] = np.where(np.isnan(capped), uncapped, capped)
    if not np.isnan(capped).all():
        values["published_uncapped"] = uncapped
    values["load"] = _at_times(utc, spinning, "load")
    values[SECONDS] = _at_times(utc, spinning, SECONDS)
    hourly = eastern < _PJM_HOURLY_UNTIL
    if 1 < hourly.sum() < len(utc) and not (eastern[hourly] % HOUR).any():
        values[SECONDS] = np.where(hourly, float(HOUR), DISPATCH_SECONDS)
    return _joined(services, utc, values, {PJM.services[key][0]: lacks[key] for key in lacks}, most_named)


ISONE = Feed(
    "isone",
    "ISO-NE's five-minute reserve requirements, prices and designations",
    {
        "area": Wanted(("Reserve Zone ID", "Reserve Zone Name"), text=True, required=False),
        "spinning_requirement": Wanted(("Ten-Minute Spinning Requirement", "Ten Min Spin Requirement"), MW),
        "ten_minute_requirement": Wanted(
            ("Ten-Minute Requirement", "Ten Min Requirement", "Total 10 Min Requirement"), MW
        ),
        "thirty_minute_requirement": Wanted(("Total Requirement", "Total 30 Min Requirement"), MW),
        "spinning": Wanted(("Ten Minute Spinning Reserve Designated MW", "TMSR Designated MW"), MW),
        "non_spinning": Wanted(("Ten Minute Non Spinning Reserve Designated MW", "TMNSR Designated MW"), MW),
        "thirty_minute_only": Wanted(
            ("Thirty Minute Operating Reserve Designated MW", "TMOR Designated MW"), MW
        ),
        "price": Wanted(
            ("Ten-Minute Spinning Reserve Clearing Price", "TMSR Clearing Price"), PRICE, required=False
        ),
    },
    system=("7000", _REST_OF_SYSTEM),
    services={},
    local_zones={"SWCT": ("7001", "SWCT"), "CT": ("7002", "CT"), "NEMABSTN": ("7003", "NEMABSTN")},
    join=_join_isone,
)
PJM = Feed(
    "pjm",
    "PJM's reserve market results",
    {
        "area": Wanted(("locale",), text=True, required=False),
        "service": Wanted(("service", "Service Type"), text=True),
        "requirement": Wanted(("as_req_mw", "Ancillary Service Required", "Ancillary Services Required"), MW),
        "reserve": Wanted(("total_mw",), MW),
        "price": Wanted(("mcp", "Market Clearing Price"), PRICE, required=False),
        "capped_price": Wanted(("mcp_capped", "Market Clearing Price Capped"), PRICE, required=False),
    },
    system=("PJM_RTO", "RTO", "PJM RTO Reserve Zone"),
    services={
        "spinning": ("SR", "Synchronized Reserve", "Synchronized", "SYNCH", "SYNC"),
        "ten_minute": ("PR", "Primary Reserve", "Primary"),
        "thirty_minute": ("30MIN", "Thirty Minutes Reserve", "Thirty-Minute Reserve", "30-Minute Reserve"),
    },
    local_zones={},
    join=_join_pjm,
)


def recognise(headers: Sequence[str]) -> Feed | None:
    """The feed that has several of these headers, if any. A unit in brackets does not count."""
    present = {plain(re.sub(r"[(\[].*", "", header)) for header in headers}
    for feed in (ISONE, PJM):
        found = sum(not present.isdisjoint(map(plain, column.names)) for column in feed.columns.values())
        if found >= _HEADERS_TO_RECOGNISE:
            return feed
    return None


def _all_times(series: Mapping[str, OrderedRows]) -> Seconds:
    return np.unique(np.concatenate([rows.utc for rows in series.values()]))


def _at_times(utc: Seconds, rows: OrderedRows | None, key: str) -> Floats:
    """A series' quantity at each of these times; NaN where it has none."""
    column = np.full(len(utc), np.nan)
    if rows and key in rows.values:
        column[utc.searchsorted(rows.utc[rows.usable])] = rows.values[key]
    return column


def _joined(
    series: Mapping[str, OrderedRows],
    utc: Seconds,
    values: dict[str, Floats],
    lacks: Mapping[str, Flags],
    most_named: int,
) -> Joined:
    """The `values` at the times `utc`, without each time that `lacks` marks for some series."""
    ending, usable = np.zeros(len(utc), bool), ~np.any(list(lacks.values()), axis=0)
    for rows in series.values():
        ending[utc.searchsorted(rows.utc)] |= rows.ending

    def where(at: int) -> str:
        rows = next(
            rows
            for rows in series.values()
            if utc[at] == rows.utc[rows.utc.searchsorted(utc[at]) % len(rows.utc)]
        )
        return rows.where(int(rows.utc.searchsorted(utc[at])))

    lacking, left_out = [], np.flatnonzero(~usable)[:most_named]
    for at, eastern in zip(left_out.tolist(), clock.to_local(utc, clock.EASTERN)[left_out], strict=True):
        names = " or ".join(name for name in lacks if lacks[name][at])
        lacking.append((where(at), f"{format_time(eastern)} has no usable row for {names}"))
    values = {key: column[usable] for key, column in values.items()}
    quantities = {key: column for key, column in _quantities(values).items() if not np.isnan(column).all()}
    duplicates = sum(rows.duplicates for rows in series.values())
    rows = OrderedRows(utc, ending, usable, quantities, where, int((~usable).sum()), duplicates)
    return Joined(rows, lacking)


def _quantities(values: dict[str, Floats]) -> dict[str, Floats]:
    """A history's quantities, from each product's cumulative MW."""
    online = values.pop("spinning")
    widest = np.where(np.isnan(values["thirty_minute"]), values["ten_minute"], values["thirty_minute"])
    published = {"published_online": values.pop("price")} if "price" in values else {}
    return {"online": online, "offline": np.round(widest - online, 6), **values, **published}
