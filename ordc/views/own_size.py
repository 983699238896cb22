"""The operators' own requirements as a table, for pages, commands and workbooks."""

from collections.abc import Iterable, Sequence
from typing import Any

from ordc.curves.tree import Market
from ordc.markets import own_size_of
from ordc.markets.own_size import EVIDENCE
from ordc.table import Column, Table

MARKS_EXPLAINED = (
    f"{EVIDENCE} A weak figure rests on one season, a range or a lower limit. Each requirement includes the "
    "faster ones that count toward it, and most are means of a requirement that moves by the hour."
)

_COLUMNS = (
    Column("market", "Id"),
    Column("name", "Rule set"),
    Column("product", "Requirement"),
    Column("mw", "MW", ",.0f"),
    Column("when", "When"),
    Column("mark", "Mark"),
    Column("source", "Source"),
    Column("note", "Note"),
)


def own_mw_table(markets: Iterable[Market]) -> Table:
    """The MW on which `requirements=own` draws these markets, with dates, marks and sources.

    A figure that was not found has a row that says what we do instead. Designs have no rows.
    """
    rows: list[tuple[object, ...]] = []
    for market in markets:
        if (size := own_size_of(market)) is None:
            continue
        rows += [
            (market.id, market.name, f.product, f.mw, f.when, f.mark, f.source, f.note) for f in size.figures
        ]
        if size.assumed or not size.figures:
            rows.append(
                (
                    market.id,
                    market.name,
                    "All",
                    None,
                    "",
                    "",
                    "",
                    f"Drawn on {size.whose}. {size.assumed}".strip(),
                )
            )
    return Table("Own requirements", _COLUMNS, rows)


def mw_in_short(rows: Iterable[Sequence[Any]]) -> str:
    """One market's rows of `own_mw_table` in a line, such as "spinning 655, ten-minute 1,310 MW"."""
    figures = [f"{product.lower()} {mw:,.0f}" for _, _, product, mw, *_ in rows if mw is not None]
    return f"{', '.join(figures)} MW" if figures else ""
