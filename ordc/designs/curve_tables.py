"""Designs from tables of reserve and price: plain steps, our breakpoint export, or ERCOT's posted curves.

Each design's note says how its table was read.
"""

import unicodedata
from collections.abc import Sequence

import numpy as np

from ordc.curves.curve import Curve, Shape
from ordc.curves.tree import Market, Requirement, Source
from ordc.designs import limits
from ordc.designs.steps import curve_of
from ordc.errors import InputError, prefix_errors, quoted
from ordc.io import reader
from ordc.io.reader import Cells, Wanted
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
    "date": Wanted(("DeliveryDate",), text=True, required=False, max_length=40),
    "hour": Wanted(("HourEnding",), text=True, required=False, max_length=40),
    "repeated": Wanted(("RepeatedHourFlag",), text=True, required=False, max_length=40),
}
_SHAPE_NOTES: dict[Shape, str] = {
    "steps": "Each price holds up to its MW.",
    "points": "Straight lines join the points, and two rows at one MW are a jump.",
}
_LOOKS_LIKE_GW = 50
_DOWNWARD = ("REGDN", "REGDOWN", "REG-DOWN")

Groups = dict[str, list[int]]
"""The positions of the rows that share each label, in the file's order."""


def from_table(source: reader.TableSource, name: str, stem: str, pick: str = "") -> tuple[Market, ...]:
    """Read a table's curves as designs, whose ids start with `stem`.

    `name` is the table's name in messages. `pick`, if given, chooses one market or one hour ending.
    """
    try:
        cells = reader.read_table(
            source, _WANTED, max_rows=limits.MAX_ROWS, name=name, by_position=("mw", "price")
        )
    except reader.MissingColumn as error:
        raise InputError(f"{error} Two columns of numbers, reserve and then price, need no header.") from None
    _check_ranges(cells)
    if "product" in cells:
        return (_design_from_ercot_report(cells, stem, pick),)
    groups = _group_rows([label.removeprefix("'") for label in cells.texts("market")])
    if "" in groups and len(groups) > 1:
        raise InputError(f"{cells.where(groups[''][0])}: {cells.taken['market']} is empty.")
    for label, rows in groups.items():
        if len(rows) == 1 < len(groups) and label.casefold() in ("total", "totals", "sum", "grand total"):
            raise InputError(f"{cells.where(rows[0])}: {quoted(label)} is not a market. Delete the row.")
    if pick and "" not in groups:
        chosen = [label for label in groups if label.casefold() == pick.casefold()]
        if not chosen:
            raise _no_such_curve(pick, name, groups)
        groups = {chosen[0]: groups[chosen[0]]}
    if len(groups) > MAX_DESIGNS:
        raise InputError(
            f"{name} has {len(groups):,} markets, and at most {MAX_DESIGNS} designs can be compared. "
            "Name the one to take."
        )
    several = len(groups) > 1
    return tuple(
        _design_from_rows(cells, rows, f"{stem}-{label}" if several else stem, label)
        for label, rows in groups.items()
    )


def _design_from_rows(cells: Cells, rows: list[int], design_id: str, market: str) -> Market:
    mw, price = cells.columns["mw"][rows], cells.columns["price"][rows]
    # Breakpoints start at 0 MW, where a step would have no width.
    has_jump = len(set(zip(mw, price, strict=True))) > len(set(mw))
    shape: Shape = "points" if mw.min() == 0 and (market or has_jump) else "steps"
    notes = []
    if len(rows) < len(cells):
        notes.append(f"Took the {format_count(len(rows), 'row')} of {quoted(market)}.")
    notes.append(_SHAPE_NOTES[shape])
    if shape == "steps" and mw.min() == 0:
        notes.append("The row at 0 MW is a step of no width, and so is not used.")
    if 0 < mw.max() < _LOOKS_LIKE_GW:
        notes.append(f"The curve ends at {format_number(mw.max())} MW; if that is GW, say so in the header.")
    if unused := [quoted(header) for header in cells.headers if header not in cells.taken.values()]:
        notes.append(f"Columns not used: {', '.join(unused[:12])}.")
    return _design(cells, design_id, [Requirement("Reserve", _curve(cells, rows, shape, market))], notes)


def _design_from_ercot_report(cells: Cells, stem: str, pick: str) -> Market:
    """One hour of ERCOT's report NP4-212. Its products compete for capacity, so they are siblings."""
    times = zip(cells.texts("date"), cells.texts("hour"), cells.texts("repeated"), strict=True)
    labels = [
        f"{date} {hour}{' repeated' if flag.upper() == 'Y' else ''}".strip() for date, hour, flag in times
    ]
    hours = _group_rows(labels)
    wanted = [label for label in hours if _is_hour(label, pick)]
    if not wanted:
        raise _no_such_curve(pick, cells.sheets[0], hours)
    hour = min(wanted, key=_time_order)
    names = cells.texts("product")
    products = _group_rows([names[row] for row in hours[hour]], hours[hour])
    if "" in products:
        raise InputError(f"{cells.where(products[''][0])}: {cells.taken['product']} is empty.")
    upward = [product for product in sorted(products) if product.upper() not in _DOWNWARD] or list(products)
    limits.at_most(limits.MAX_REQUIREMENTS, len(upward), "requirements")
    notes = [f"This is ERCOT's posted layout. Took {', '.join(upward)}{f' for {hour}' if hour else ''}."]
    if len(hours) > 1:
        notes.append(f"That is one of its {len(hours):,} hours.")
    if len(upward) > 1:
        notes.append("The products lie side by side, so their MW add and their prices do not.")
    if len(upward) < len(products):
        notes.append("Regulation down is left out, since it holds back no capacity.")
    requirements = [Requirement(name, _curve(cells, products[name], "points", name)) for name in upward]
    return _design(cells, stem, requirements, [*notes, _SHAPE_NOTES["points"]])


def _numbers_in(label: str) -> list[int]:
    return [int(part) for part in "".join(c if c.isdecimal() else " " for c in label).split()]


def _time_order(label: str) -> tuple[list[int], list[int], str]:
    """A key that sorts labels by time. ERCOT writes the year last, and Excel dates have it first."""
    numbers = _numbers_in(label)
    return [number for number in numbers[:3] if number > 31] or numbers[2:3], numbers, label


def _is_hour(label: str, pick: str) -> bool:
    """Whether `pick` selects this label. It may be empty, a whole label, or an hour such as 17 or 17:00."""
    clocks = [_numbers_in(word)[:1] for word in label.split() if ":" in word or word.isdecimal()]
    as_clock = pick.removesuffix(":00")
    return pick in ("", label) or (as_clock.isdecimal() and clocks[-1:] == [[int(as_clock[:9])]])


def _group_rows(labels: Sequence[str], positions: Sequence[int] = ()) -> Groups:
    """Group row positions by label, ignoring case and Unicode variants."""
    groups: Groups = {}
    spelling = {label: unicodedata.normalize("NFKC", label).casefold() for label in dict.fromkeys(labels)}
    first = {plain: label for label, plain in reversed(spelling.items())}
    for position, label in zip(positions or range(len(labels)), labels, strict=True):
        groups.setdefault(first[spelling[label]], []).append(position)
    return groups


def _no_such_curve(pick: str, name: str, groups: Groups) -> InputError:
    labels = ", ".join(map(quoted, list(groups)[:8])) + (", …" if len(groups) > 8 else "")
    return InputError(f"{name} has no curve for {quoted(pick)}. It has {labels}.")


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
