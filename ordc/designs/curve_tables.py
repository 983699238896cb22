"""Designs from tables of reserve and price: plain steps, our breakpoint export, or ERCOT's posted curves.

Each design's note says how its table was read.
"""

import numpy as np

from ordc.curves.curve import Curve, Shape
from ordc.curves.tree import Market, Requirement, Source
from ordc.designs import limits
from ordc.designs.curve_rows import CurveChooser, group_rows
from ordc.designs.steps import curve_of
from ordc.errors import InputError, prefix_errors, quoted
from ordc.io import reader
from ordc.io.reader import Cells, Wanted, listed
from ordc.scenario import MAX_DESIGNS
from ordc.text import format_count, format_number
from ordc.units import MW, PRICE

_RESERVE_HEADERS = ("reserve", "quantity", "MW", "GW", "reserves", "up to", "reserve level", "reserve up to")
_PRICE_HEADERS = ("price", "premium", "penalty", "penalty factor", "scarcity premium", "adder", "$/MWh")
_WANTED = {
    "mw": Wanted((*_RESERVE_HEADERS, "operating reserve", "operating reserves"), MW),
    "price": Wanted((*_PRICE_HEADERS, "reserve price", "scarcity price", "shortage price"), PRICE),
    "market": Wanted(("market",), text=True, required=False, max_length=500),
    "product": Wanted(("ASType",), text=True, required=False, max_length=40),
}
_SHAPE_NOTES: dict[Shape, str] = {
    "steps": "Each price holds up to its MW.",
    "points": "Straight lines join the points, and two rows at one MW are a jump.",
}
_LOOKS_LIKE_GW = 50
_DOWNWARD = ("REGDN", "REGDOWN", "REG-DOWN")
_MOST_LABEL_COLUMNS = 100


def from_table(source: reader.TableSource, name: str, stem: str, pick: str = "") -> tuple[Market, ...]:
    """Read a table's curves as designs, whose ids start with `stem`.

    `name` is the table's name in messages. `pick`, if given, chooses a market, a time, a zone or the
    like, with `;` between several.
    """
    try:
        cells = reader.read_table(
            source, _WANTED, max_rows=limits.MAX_ROWS, name=name, by_position=("mw", "price")
        )
    except reader.MissingColumn as error:
        raise InputError(f"{error} Two columns of numbers, reserve and then price, need no header.") from None
    _check_ranges(cells)
    picks = [part.strip() for part in pick.split(";") if part.strip()]
    chooser = CurveChooser(cells, _other_columns(source, name, cells), picks)
    if "product" in cells:
        return (_design_from_ercot_report(cells, stem, chooser),)
    groups = group_rows([label.removeprefix("'") for label in cells.texts("market")], range(len(cells)))
    if "" in groups and len(groups) > 1:
        raise InputError(f"{cells.where(groups[''][0])}: {cells.taken['market']} is empty.")
    for label, rows in groups.items():
        if len(rows) == 1 < len(groups) and label.casefold() in ("total", "totals", "sum", "grand total"):
            raise InputError(f"{cells.where(rows[0])}: {quoted(label)} is not a market. Delete the row.")
    named = [label for label in groups if label and label.casefold() in map(str.casefold, [pick, *picks])]
    if named:
        groups = {named[0]: groups[named[0]]}
        picks = [] if named[0].casefold() == pick.casefold() else picks
        chooser.picks = [part for part in picks if part.casefold() != named[0].casefold()]
    else:
        chooser.markets = list(groups)
    if len(groups) > MAX_DESIGNS:
        raise InputError(
            f"{name} has {len(groups):,} markets, and at most {MAX_DESIGNS} designs can be compared. "
            "Name the one to take."
        )
    several = len(groups) > 1
    return tuple(
        _design_from_rows(cells, chooser, rows, f"{stem}-{label}" if several else stem, label)
        for label, rows in groups.items()
    )


def _other_columns(source: reader.TableSource, name: str, cells: Cells) -> dict[str, list[str]]:
    """The text of the columns that were not asked for, any of which may tell one curve from another."""
    headers = [header for header in cells.headers if header not in cells.taken.values()]
    if not headers:
        return {}
    if len(headers) > _MOST_LABEL_COLUMNS:
        raise InputError(
            f"{name} has more than {_MOST_LABEL_COLUMNS} columns besides the curve's, which is the limit."
        )
    whole = reader.read_table(source, _WANTED, max_rows=limits.MAX_ROWS, name=name, labels=headers)
    return {
        header: [cell.decode() for cell in whole.columns[reader.label_key(header)].tolist()]
        for header in headers
    }


def _design_from_rows(
    cells: Cells, chooser: CurveChooser, rows: list[int], design_id: str, market: str
) -> Market:
    rows, time, choice_notes = chooser.choose(rows)
    _refuse_second_curve(cells, chooser, rows)
    mw, price = cells.columns["mw"][rows], cells.columns["price"][rows]
    # Breakpoints start at 0 MW, where a step would have no width.
    has_jump = len(set(zip(mw, price, strict=True))) > len(set(mw))
    shape: Shape = "points" if mw.min() == 0 and (market or has_jump) else "steps"
    notes = []
    if len(rows) < len(cells) and (market or time):
        whose = " for ".join(filter(None, (market and quoted(market), time and f"the time {quoted(time)}")))
        notes.append(f"Took the {format_count(len(rows), 'row')} of {whose}.")
    notes += choice_notes
    notes.append(_SHAPE_NOTES[shape])
    if shape == "steps" and mw.min() == 0:
        notes.append("The row at 0 MW is a step of no width, and so is not used.")
    if 0 < mw.max() < _LOOKS_LIKE_GW:
        notes.append(f"The curve ends at {format_number(mw.max())} MW; if that is GW, say so in the header.")
    if unused := [header for header in cells.headers if header not in {*cells.taken.values(), *chooser.used}]:
        notes.append(f"Columns not used: {listed(unused, 12)}.")
    return _design(cells, design_id, [Requirement("Reserve", _curve(cells, rows, shape, market))], notes)


def _design_from_ercot_report(cells: Cells, stem: str, chooser: CurveChooser) -> Market:
    """One hour of ERCOT's report NP4-212. Its products compete for capacity, so they are siblings."""
    rows, hour, choice_notes = chooser.choose(list(range(len(cells))))
    products = group_rows(cells.texts("product"), rows)
    if "" in products:
        raise InputError(f"{cells.where(products[''][0])}: {cells.taken['product']} is empty.")
    upward = [product for product in sorted(products) if product.upper() not in _DOWNWARD] or list(products)
    limits.at_most(limits.MAX_REQUIREMENTS, len(upward), "requirements")
    notes = [f"This is ERCOT's posted layout. Took {', '.join(upward)}{f' for {hour}' if hour else ''}."]
    notes += choice_notes
    if len(upward) > 1:
        notes.append("The products lie side by side, so their MW add and their prices do not.")
    if len(upward) < len(products):
        notes.append("Regulation down is left out, since it holds back no capacity.")
    for product in upward:
        _refuse_second_curve(cells, chooser, products[product])
    requirements = [Requirement(name, _curve(cells, products[name], "points", name)) for name in upward]
    return _design(cells, stem, requirements, [*notes, _SHAPE_NOTES["points"]])


def _refuse_second_curve(cells: Cells, chooser: CurveChooser, rows: list[int]) -> None:
    """Refuse rows that run through their MW twice, as the autumn's repeated hour does if nothing marks it."""
    mw = cells.columns["mw"][rows]
    again = np.flatnonzero((mw[1:] == mw[0]) & (mw[:-1] != mw[0])) + 1
    if chooser.labels and again.size and again[0] < len(rows) - 1:
        raise InputError(
            f"{cells.where(rows[again[0]])}: a second curve starts here, and no column is known to tell it "
            "from the first. Delete one, or add a column headed Run. Mark the autumn's repeated hour with Y "
            "in a column headed Repeated Hour Flag."
        )


def _check_ranges(cells: Cells) -> None:
    for key, kind in (("mw", limits.RESERVE), ("price", limits.STEP_PRICE)):
        values = cells.numbers(key)
        outside = np.flatnonzero((values < kind.low) | (values > kind.high))
        if outside.size:
            raise InputError(
                f"{cells.where(outside[0])}: {cells.taken[key]} must be {kind.accepts}; "
                f"got {format_number(values[outside[0]])}."
            )


def _curve(cells: Cells, rows: list[int], shape: Shape, label: str) -> Curve:
    with prefix_errors(cells.sheets[0] + (f", in the rows of {quoted(label)}" if label else "")):
        # A staircase of the most steps allowed has two breakpoints to a step, and one at each end.
        if len(rows) > (limits.MAX_POINTS if shape == "steps" else 2 * limits.MAX_POINTS + 2):
            limits.at_most(limits.MAX_POINTS, len(rows), "steps and points")
        pairs = zip(cells.columns["mw"][rows].tolist(), cells.columns["price"][rows].tolist(), strict=True)
        return curve_of(shape, list(pairs), lambda index: f"row {cells.rows[rows[index]]}")


def _design(cells: Cells, design_id: str, requirements: list[Requirement], notes: list[str]) -> Market:
    columns = f"Reserve is {quoted(cells.taken['mw'])} and price is {quoted(cells.taken['price'])}."
    note = " ".join([*cells.notes, columns, *notes])[: limits.MAX_NOTE]
    source = Source(note="".join(filter(str.isprintable, note)))
    with prefix_errors(cells.sheets[0]):
        return Market(design_id, design_id, tuple(requirements), source=source)
