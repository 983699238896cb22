"""A comparison as tables, for the page, the terminal and files alike."""

from collections.abc import Sequence
from dataclasses import replace

from ordc.comparison import Comparison
from ordc.curves.curve import Curve
from ordc.table import Column, Table
from ordc.text import megawatts
from ordc.views.axes import PREMIUM, RESERVE, round_levels
from ordc.views.captions import mark_of, passes_for_built_in
from ordc.views.compare.headline import Headline
from ordc.views.compare.shares import Shares

MARKET, NAME = Column("market", "Id"), Column("name", "Market")
SHARE = Column("percent_of_requirement", "Reserve (% of requirement)", ",.1f")


def _premiums(name: str, result: Comparison, rows: list[tuple[str, float, float]], as_share: bool) -> Table:
    """Rows of (id, MW, premium). If a design's id is like an operator's, a last column gives the marks."""
    columns = [MARKET, RESERVE, PREMIUM]
    cells: list[list[object]] = [list(row) for row in rows]
    if as_share:
        shares = Shares(result)
        columns.insert(2, SHARE)
        cells = [[market, mw, shares.percent(market, mw), price] for market, mw, price in rows]
    if any(map(passes_for_built_in, result.markets.values())):
        columns.append(Column("mark", "Mark"))
        cells = [[*line, mark_of(result.markets[row[0]])] for line, row in zip(cells, rows, strict=True)]
    return Table(name, columns, list(map(tuple, cells)))


def breakpoints(result: Comparison, as_share: bool = False) -> Table:
    return _premiums("Breakpoints", result, result.breakpoints(), as_share)


def levels(result: Comparison, reserves_mw: tuple[float, ...], as_share: bool = False) -> Table:
    rows = [(name, mw, curve(mw)) for name, curve in result.curves.items() for mw in reserves_mw]
    return _premiums("Premiums", result, rows, as_share)


def share_grid(shares: Shares, rows: int = 200) -> Table:
    """Every market's MW and premium, and the average, at the same round shares. Cut curves end in blanks."""
    percents = round_levels(shares.end, rows)

    def prices(curve: Curve, *names: str) -> list[float | None]:
        end = shares.known_to(*names)
        return [p if at <= end else None for at, p in zip(percents, curve(percents).tolist(), strict=True)]

    columns = [replace(SHARE, format=",.10g")]
    cells: list[Sequence[float | None]] = [percents]
    for name, market in shares.result.markets.items():
        columns.append(Column(f"{name}_mw", f"{market.name} (MW)", ",.0f"))
        cells.append([percent * shares.totals_mw[name] / 100 for percent in percents])
        columns.append(Column(name, f"{market.name} ($/MWh)", ",.2f"))
        cells.append(prices(shares.curves[name], name))
    columns.append(Column("average", "Average ($/MWh)", ",.2f"))
    cells.append(prices(shares.average, *shares.curves))
    return Table("Grid", columns, list(zip(*cells, strict=True)))


def grid(result: Comparison, rows: int = 200) -> Table:
    """Every curve and the average at the same, round reserve levels: at most `rows` steps."""
    mw = round_levels(result.scenario.axis_mw, rows)
    columns = [Column(name, f"{market.name} ($/MWh)", ",.2f") for name, market in result.markets.items()]
    prices = [curve(mw).tolist() for curve in (*result.curves.values(), result.average)]
    return Table(
        "Grid",
        [
            Column("reserve_mw", "Reserve (MW)", ",.10g"),
            *columns,
            Column("average", "Average ($/MWh)", ",.2f"),
        ],
        list(zip(mw, *prices, strict=True)),
    )


def per_market(result: Comparison, at: float | Headline) -> Table:
    """Each market's area, peak and tail, and its premium at a reserve in MW or where a headline reads it."""
    if isinstance(at, Headline):
        where, reserves_mw = at.where, at.reserves_mw
    else:
        where, reserves_mw = megawatts(at), dict.fromkeys(result.curves, at)
    columns = [
        MARKET,
        NAME,
        Column("area", "Area (M$/h)", ".3f"),
        Column("peak", "Peak ($/MWh)", ",.0f"),
        Column("tail_mw", "Tail length (MW)", ",.0f"),
        Column("premium", f"Premium at {where} ($/MWh)", ",.2f"),
    ]
    tails = result.tails_mw
    rows = [
        (
            name,
            result.markets[name].name,
            result.areas[name],
            curve.peak,
            tails[name],
            curve(reserves_mw[name]),
        )
        for name, curve in result.curves.items()
    ]
    return Table("Results", columns, rows)


def at_headline(result: Comparison, headline: Headline) -> Table:
    """Each market's reserve and premium where the headline reads them."""
    rows = [
        (name, result.markets[name].name, mw, result.curves[name](mw))
        for name, mw in headline.reserves_mw.items()
    ]
    return Table("Headline", [MARKET, NAME, RESERVE, PREMIUM], rows)


def summary(result: Comparison, at_mw: float) -> Table:
    """`per_market`, and under it, on one common system, the comparison's two measures, in M$/h too."""
    table = per_market(result, at_mw)
    if not result.has_index:
        return table
    measures = [
        ("similarity_index", "Similarity index", result.similarity_index, None, None, None),
        ("shape_distance", "Shape distance", result.shape_distance, None, None, None),
    ]
    return Table(table.name, table.columns, [*table.rows, *measures])


def differences(result: Comparison, baseline: Comparison, at_mw: float) -> Table:
    """Each market's area, peak and premium against the baseline's."""
    columns = [NAME]
    measures = (("area", "area (M$/h)", ".3f"), ("peak", "peak ($/MWh)", ",.0f"))
    for key, label, form in (*measures, ("premium", f"premium at {megawatts(at_mw)} ($/MWh)", ",.2f")):
        columns += [Column(f"baseline_{key}", f"Baseline {label}", form), Column(key, "Now", form)]
        columns.append(Column(f"{key}_change", "Change", f"+{form}"))

    def measured(side: Comparison, name: str) -> tuple[float | None, ...]:
        curve = side.curves.get(name)
        return (None,) * 3 if curve is None else (side.areas[name], curve.peak, curve(at_mw))

    def change(old: float | None, new: float | None) -> tuple[float | None, ...]:
        return old, new, None if old is None or new is None else new - old

    rows = []
    for label, old, new in _counterparts(result, baseline):
        pairs = zip(measured(baseline, old), measured(result, new), strict=True)
        rows.append((label, *(cell for pair in pairs for cell in change(*pair))))
    if result.has_index and baseline.has_index:
        indices = change(baseline.similarity_index, result.similarity_index)
        rows.append(("Similarity index", *indices, *[None] * 6))
    return Table("Differences", columns, rows)


def _counterparts(result: Comparison, baseline: Comparison) -> list[tuple[str, str, str]]:
    """Pair the markets by id, or else by operator. Each row is (label, id in the baseline, id now)."""
    unpaired = [market for name, market in baseline.markets.items() if name not in result.markets]
    rows = []
    for name, market in result.markets.items():
        same_operator = [old for old in unpaired if old.operator == market.operator != ""]
        if name not in baseline.markets and len(same_operator) == 1:
            unpaired.remove(same_operator[0])
            rows.append((f"{market.name} against {same_operator[0].name}", same_operator[0].id, name))
        elif name in baseline.markets and baseline.markets[name].source.mark != market.source.mark:
            rows.append((f"{market.name} against {baseline.markets[name].name}", name, name))
        else:
            rows.append((market.name, name, name))
    return rows + [(market.name, market.id, market.id) for market in unpaired]
