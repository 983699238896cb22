"""ISO-NE's and PJM's feeds of each product's requirement, MW and price: as downloaded, and from gridstatus.

Their rows become a history whose `online` is the spinning reserve, and whose `offline` is all the rest.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ordc.backcast.own_rules import PJM_THIRTY_MINUTE_FROM
from ordc.backcast.reading.columns import TIME_KEYS, WANTED
from ordc.backcast.reading.ordered import SECONDS, OrderedRows
from ordc.backcast.reading.spacing import DISPATCH_SECONDS
from ordc.io import clock
from ordc.io.choosing import Label
from ordc.io.dates import HOUR, Flags, Seconds, format_time
from ordc.io.headers import plain
from ordc.io.reader import Cells, Wanted
from ordc.units import MW, PRICE, Floats

_HEADERS_TO_RECOGNISE = 3
_PJM_HOURLY_UNTIL = int(np.datetime64("2022-09-01", "s").astype(np.int64))


@dataclass(frozen=True)
class Feed:
    """The layout of one operator's feed."""

    operator: str
    title: str
    columns: dict[str, Wanted]
    system: tuple[str, ...]
    """What the column `area` calls the whole system. The first is the operator's own name for it."""
    services: dict[str, tuple[str, ...]]
    """What the column `service` calls each product. Empty if one row has every product."""

    @property
    def wanted(self) -> dict[str, Wanted]:
        return {key: WANTED[key] for key in (*TIME_KEYS, "load")} | self.columns

    def series(self, cells: Cells) -> Iterator[tuple[str, Cells]]:
        """The system's rows: each product's with its key, or all under "" if one row has every product."""
        system = _named(cells, "area", self.system) if "area" in cells else np.ones(len(cells), bool)
        for product, names in (self.services or {"": ()}).items():
            keep = system & _named(cells, "service", names) if product else system
            if keep.any():
                yield product, cells.only(keep)


def _named(cells: Cells, key: str, names: Sequence[str]) -> Flags:
    """Whether each cell of a text column is one of `names`. An id may be saved as 7000.0."""
    label, known = Label.of(key, cells.columns[key]), set(map(plain, names))
    return np.array([plain(re.sub(r"[.,]00?$", "", text)) in known for text in label.values])[label.codes]


ISONE = Feed(
    "isone",
    "ISO-NE's five-minute reserve requirements, prices and designations",
    {
        "area": Wanted(("Reserve Zone ID", "Reserve Zone Name"), text=True, required=False),
        "spinning_requirement": Wanted(("Ten-Minute Spinning Requirement", "Ten Min Spin Requirement"), MW),
        "ten_minute_requirement": Wanted(("Ten-Minute Requirement", "Ten Min Requirement"), MW),
        "thirty_minute_requirement": Wanted(("Total Requirement",), MW),
        "spinning": Wanted(("Ten Minute Spinning Reserve Designated MW", "TMSR Designated MW"), MW),
        "non_spinning": Wanted(("Ten Minute Non Spinning Reserve Designated MW", "TMNSR Designated MW"), MW),
        "thirty_minute_only": Wanted(
            ("Thirty Minute Operating Reserve Designated MW", "TMOR Designated MW"), MW
        ),
        "price": Wanted(
            ("Ten-Minute Spinning Reserve Clearing Price", "TMSR Clearing Price"), PRICE, required=False
        ),
    },
    system=("7000", "ROS"),
    services={},
)
PJM = Feed(
    "pjm",
    "PJM's reserve market results",
    {
        "area": Wanted(("locale",), text=True, required=False),
        "service": Wanted(("service", "Service Type"), text=True),
        "requirement": Wanted(("as_req_mw", "Ancillary Service Required"), MW),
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
)


def recognise(headers: Sequence[str]) -> Feed | None:
    """The feed that has several of these headers, if any. A unit in brackets does not count."""
    present = {plain(re.sub(r"[(\[].*", "", header)) for header in headers}
    for feed in (ISONE, PJM):
        found = sum(not present.isdisjoint(map(plain, column.names)) for column in feed.columns.values())
        if found >= _HEADERS_TO_RECOGNISE:
            return feed
    return None


def isone_quantities(rows: OrderedRows) -> OrderedRows:
    """ISO-NE's rows with the designations summed, since a faster product also meets a slower requirement."""
    values = dict(rows.values)
    values["ten_minute"] = np.round(values["spinning"] + values.pop("non_spinning"), 6)
    values["thirty_minute"] = np.round(values["ten_minute"] + values.pop("thirty_minute_only"), 6)
    return replace(rows, values=_quantities(values))


def pjm_quantities(
    services: Mapping[str, OrderedRows], most_named: int
) -> tuple[OrderedRows, list[tuple[str, str]]]:
    """PJM's services side by side, and where and why a time is left out because it lacks one."""
    utc = np.unique(np.concatenate([rows.utc for rows in services.values()]))
    eastern = clock.to_local(utc, clock.EASTERN)
    has_thirty_minute = eastern >= PJM_THIRTY_MINUTE_FROM
    ending, values, lacks = np.zeros(len(utc), bool), {}, {}
    for product in PJM.services:
        rows = services.get(product)
        if rows:
            ending[utc.searchsorted(rows.utc)] |= rows.ending
        values[product] = _at_times(utc, rows, "reserve")
        values[f"{product}_requirement"] = _at_times(utc, rows, "requirement")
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
    usable = ~np.any(list(lacks.values()), axis=0)

    def where(at: int) -> str:
        rows = next(
            rows
            for rows in services.values()
            if utc[at] == rows.utc[rows.utc.searchsorted(utc[at]) % len(rows.utc)]
        )
        return rows.where(int(rows.utc.searchsorted(utc[at])))

    problems = []
    for at in np.flatnonzero(~usable)[:most_named].tolist():
        lacking = " or ".join(PJM.services[product][0] for product in lacks if lacks[product][at])
        problems.append((where(at), f"{format_time(eastern[at])} has no usable row for {lacking}"))
    values = {key: column[usable] for key, column in values.items()}
    quantities = {key: column for key, column in _quantities(values).items() if not np.isnan(column).all()}
    duplicates = sum(rows.duplicates for rows in services.values())
    return OrderedRows(utc, ending, usable, quantities, where, int((~usable).sum()), duplicates), problems


def _at_times(utc: Seconds, rows: OrderedRows | None, key: str) -> Floats:
    """A service's quantity at each of these times; NaN where it has none."""
    column = np.full(len(utc), np.nan)
    if rows and key in rows.values:
        column[utc.searchsorted(rows.utc[rows.usable])] = rows.values[key]
    return column


def _quantities(values: dict[str, Floats]) -> dict[str, Floats]:
    """A history's quantities, from each product's cumulative MW."""
    online = values.pop("spinning")
    widest = np.where(np.isnan(values["thirty_minute"]), values["ten_minute"], values["thirty_minute"])
    published = {"published_online": values.pop("price")} if "price" in values else {}
    return {"online": online, "offline": np.round(widest - online, 6), **values, **published}
