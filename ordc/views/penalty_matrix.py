"""Table 1 of Mehrtash, Hobbs and Ela (2023): each market's framework, penalties and methods, side by side."""

from collections.abc import Iterator
from io import BytesIO

from ordc.analysis.frameworks import framework_of
from ordc.analysis.idle_keys import idle_keys
from ordc.curves.curve import Curve, rows_of
from ordc.curves.tree import Market, Requirement
from ordc.io.writer import write_csv, write_xlsx
from ordc.markets import SEVEN, copies, rule_set_of
from ordc.markets.building_blocks import (
    FLEXIRAMP,
    OPERATING,
    PAPER,
    REGULATION,
    SPINNING,
    TEN_MINUTE,
    THIRTY_MINUTE,
)
from ordc.markets.rule_set import ENERGY, PENALTY_METHODS, Classification
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import dollars, join_words
from ordc.views import captions

_PRODUCTS = {
    REGULATION: Column("regulation", "Regulation"),
    SPINNING: Column("spinning", "Spinning"),
    TEN_MINUTE: Column("non_spinning", "Non-spinning"),
    THIRTY_MINUTE: Column("thirty_minute", "Thirty-minute"),
    FLEXIRAMP: Column("flexiramp", "Flexiramp"),
}
_OTHER = Column("other", "Other")
_NONE = "No price"
_MAX_LISTED = 3  # steps; of more, only the highest and the lowest price are given

READING = (
    "Prices are in $/MWh, from the deepest shortage to the slightest, and are each requirement's own, before "
    "they are added and capped. Non-spinning is the ten-minute or operating requirement, which spinning "
    "reserve also meets, and flexiramp is the upward product. The code in brackets is the penalty method, "
    "where the paper's Table 1 gives one."
)


def markets_in(system: Scenario) -> list[Market]:
    """The paper's seven markets, as edited, and then any others that are compared."""
    return [system.market(name) for name in dict.fromkeys([*SEVEN, *system.market_ids])]


def matrix(system: Scenario) -> Table:
    """A row for each of `markets_in(system)`, with a column for energy and for each reserve product."""
    if system.requirements != "test":  # at its own size a market would lack the products whose MW we lack
        system = system.replace(requirements="test")
    markets = markets_in(system)
    cells = [_penalties(market, system) for market in markets]
    products = [*_PRODUCTS.values(), *([_OTHER] if any(_OTHER in row for row in cells) else [])]
    rows = [
        (
            market.id,
            market.name,
            _framework(market),
            _energy(market, system),
            *(". ".join(row.get(column, [_NONE])) for column in products),
        )
        for market, row in zip(markets, cells, strict=True)
    ]
    columns = [Column("market", "Id"), Column("name", "Market"), Column("framework", "Framework")]
    return Table("Table 1", [*columns, Column("energy", "Energy"), *products], rows)


def caption(system: Scenario) -> str:
    """What the matrix is computed from, and how that differs from the paper."""
    changes = [f"{name} is a user's own" for name in _designs(system)]
    idle = _idle(system)
    changes += captions.changed(system, idle=idle)
    said = f"After Table 1 of {PAPER}, computed from the system-wide rules as they are modelled here."
    if changes:
        said += f" Not as in the paper: {'; '.join(changes)}."
    return said + captions.listed(captions.NO_EFFECT, captions.spoken(system, idle))


def _idle(system: Scenario) -> set[str]:
    """The changed keys that move no cell, as the three cases and most MW do not."""
    return idle_keys(system, lambda varied: matrix(varied).rows) | (
        system.assumptions().keys() & {"requirements"}
    )


def file(system: Scenario, format: str) -> tuple[str, bytes]:
    """The name and content of the matrix as a `csv` or `xlsx` file, with each row's source."""
    table, content = matrix(system), BytesIO()
    markets = markets_in(system.replace(requirements="test"))
    methods = "; ".join(f"{code}, {meaning}" for code, meaning in PENALTY_METHODS.items())
    about = [caption(system), READING, f"Methods: {methods}."]
    notes = [f"{captions.cited(m, m.source.citation)} ({m.source.mark}). {m.source.note}" for m in markets]
    if format == "csv":
        notes[0] = " ".join([*about, f"{markets[0].name}: {notes[0]}"])
    rows = [(*row, note.strip()) for row, note in zip(table.rows, notes, strict=True)]
    table = Table(table.name, [*table.columns, Column("note", "Source, and what we assume")], rows)
    if format == "csv":
        write_csv(table, content)
    else:
        sheet = Table("About", [Column("about", "About")], [(line,) for line in about])
        write_xlsx([table, captions.assumptions_table(system), sheet], content, "Table 1")
    return f"{captions.stem('table-1', system, _idle(system))}.{format}", content.getvalue()


def _designs(system: Scenario) -> list[str]:
    return [market.name for market in markets_in(system) if market.source.mark == "design"]


def _classification(market: Market) -> Classification:
    rule_set = rule_set_of(market)
    return rule_set.classification if rule_set else Classification()


def _framework(market: Market) -> str:
    return "; ".join(filter(None, (framework_of(market), _classification(market).remark)))


def _with_method(words: str, market: Market, product: str, is_unedited: bool) -> str:
    """A user's own price did not come from the operator's method, so it has none."""
    method = _classification(market).methods.get(product)
    return f"{words} [{method}]" if method and is_unedited else words


def _energy(market: Market, system: Scenario) -> str:
    """The limits on the energy price: its cap, the cap on offers, and a cap on the premium."""
    known, top = _classification(market), _price_cap(market, system)
    limits = []
    if top is not None:
        original = system.original(market)
        is_unedited = original is not None and _price_cap(original, system) == top
        limits.append(_with_method(f"Price cap {dollars(top)}", market, ENERGY, is_unedited))
    if known.offer_cap:
        limits.append(f"Offer cap {dollars(known.offer_cap(system))}")
    if market.cap is not None and market.cap_kind == "premium":
        limits.append(f"Premium capped at {dollars(market.cap)}")
    return ". ".join(limits) or "Not modelled"


def _price_cap(market: Market, system: Scenario) -> float | None:
    """The highest energy price. An adder tops it up to VOLL, which so caps it."""
    if market.cap is not None and market.cap_kind == "energy":
        return market.cap + system.energy_cost
    slopes = [part.slope for _, part in market.walk() if part.slope and part.slope.less_energy_cost]
    return slopes[0].voll if _classification(market).is_adder and len(slopes) == 1 else None


def _penalties(market: Market, system: Scenario) -> dict[Column, list[str]]:
    """The market's demand curves in words, by the column in which each belongs."""
    original = system.original(market)
    began_as = copies.counterparts(market, original) if original else {}
    before = {part.name: (part.steps, part.slope) for _, part in original.walk()} if original else {}
    cells: dict[Column, list[str]] = {}
    for _, part in market.walk():
        product = began_as.get(part.name, part.name)
        is_unedited = before.get(product) == (part.steps, part.slope)
        words = _with_method(_demand(part, system), market, product, is_unedited)
        columns = list(_columns(market, part, product))
        if columns[1:]:
            words = f"One curve for {join_words([column.label.lower() for column in columns])}: {words}"
        for column in columns:
            cells.setdefault(column, []).append(f"{part.name}: {words}" if column is _OTHER else words)
    rule_set, regulation = copies.dispatch_rules(market), _PRODUCTS[REGULATION]
    if rule_set and rule_set.regulation_down and regulation in cells:
        sized = rule_set.own_size.applied(system)
        down = rule_set.regulation_down(sized, sized.regulation_mw)
        is_same = any(part.steps == down for _, part in market.walk())
        cells[regulation].append(f"Regulation down: {'the same' if is_same else _steps(down)}")
    return cells


def _columns(market: Market, part: Requirement, product: str) -> Iterator[Column]:
    for name in _classification(market).prices_products.get(product, [product]):
        name = FLEXIRAMP if part.flexiramp else TEN_MINUTE if name == OPERATING else name
        yield _PRODUCTS.get(name, _OTHER)


def _demand(part: Requirement, system: Scenario) -> str:
    if part.slope is None:
        return _steps(part.steps)
    sloped = f"{dollars(part.slope.value(system))} times the chance of losing load"
    if part.slope.max_price is not None and part.slope.max_price != part.steps.peak:
        sloped += f", up to {dollars(part.slope.max_price)}"
    return f"{_steps(part.steps)}; or, if higher, {sloped}" if part.steps.peak else sloped


def _steps(curve: Curve) -> str:
    shape, rows = rows_of(curve)
    prices = [dollars(price) for _, price in rows]
    if not curve.peak:
        return _NONE
    if shape == "points":
        return f"A line, {prices[0]} down to {prices[-1]}"
    if len(prices) > _MAX_LISTED:
        return f"{len(prices)} steps, {prices[0]} down to {prices[-1]}"
    return f"{len(prices)} steps ({', '.join(prices)})" if prices[1:] else prices[0]
