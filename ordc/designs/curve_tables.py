"""Designs from tables of reserve and price: steps, ranges, our breakpoints and blocks, or ERCOT's curves.

Each design's note says how its table was read, and starts with any warnings.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from ordc.curves.curve import Curve, Shape
from ordc.curves.tree import Market, Requirement, Source
from ordc.designs import limits
from ordc.designs.curve_choice import (
    after_the_path,
    filter_and_time,
    is_time,
    label_under,
    names_curves,
    no_such_curve,
    other_labels,
    rows_by,
    without_bad_rows,
)
from ordc.designs.curve_columns import price_headers, read_curve_table
from ordc.designs.curve_keys import SHAPES, CurveKeys
from ordc.designs.curve_times import named_times, times_in
from ordc.designs.steps import curve_of
from ordc.errors import InputError, prefix_errors, quoted
from ordc.io import labels
from ordc.io.choosing import Label, RowFilter, combined
from ordc.io.headers import names_unit, plain, words_of
from ordc.io.question import Question, asking_about
from ordc.io.reader import Cells, TableSource, label_key, listed
from ordc.notes import Note, joined, topic_of, warnings_in
from ordc.scenario import MAX_DESIGNS
from ordc.text import format_count, format_number
from ordc.units import MW, Floats

_SHAPE_NOTES = {
    "ends": "Each price holds up to its MW.",
    "starts": "Each price holds from its MW to the next row's.",
    "widths": "Each row's MW are the width of its step, and the dearest step comes first.",
    "points": "Straight lines join the points, and two rows at one MW are a jump.",
}
_WARNING = "Warning: "
_LOOKS_LIKE_GW = 50
_RANGES_MEET_MW = 1.0
"""One range may start this far from where the last ends, as in 0 to 500 and 501 to 1,500."""
_DOWNWARD = ("REGDN", "REGDOWN", "REG-DOWN")


def from_table(source: TableSource, name: str, stem: str, keys: CurveKeys) -> tuple[Market, ...]:
    """Read a table's curves as designs, whose ids start with `stem`. Messages call the table `name`."""
    cells = read_curve_table(source, name, keys)
    with asking_about(cells.headers, cells.taken):
        only, time = filter_and_time(cells, keys.rows)
        (cells,) = only.kept([cells])
        cells, left_out = without_bad_rows(cells, only)
        _check_ranges(cells)
        markets = {"": cells}
        if "market" in cells:
            label = label_under(cells, cells.taken["market"])
            if len(label.values) > MAX_DESIGNS:
                problem = (
                    f"{name} has {len(label.values):,} markets, and at most {MAX_DESIGNS} designs can be "
                    "compared. They are under"
                )
                raise after_the_path(only.ask(problem, [label]), time)
            markets = rows_by(cells, "market")
        return tuple(
            _CurveRows(rows, keys, only, [*only.notes, *left_out]).design(
                f"{stem}-{market}" if len(markets) > 1 else stem, time
            )
            for market, rows in markets.items()
        )


def reading_notes(design: Market) -> list[str]:
    """The note of a design just opened: each warning as a `Note` of that level, and then the rest."""
    note = design.source.note
    parts = note.parts if isinstance(note, Note) and note.parts else (note,)
    doubts = warnings_in(parts)
    rest = " ".join(part for part in parts if part not in doubts)
    return [
        *(Note(doubt.removeprefix(_WARNING), "warning", "curve") for doubt in doubts),
        *filter(None, [rest]),
    ]


def _check_ranges(cells: Cells) -> None:
    for key, kind in (("reserve", limits.RESERVE), ("price", limits.STEP_PRICE)):
        values = cells.columns[key]
        outside = np.flatnonzero((values < kind.low) | (values > kind.high))
        if outside.size:
            raise InputError(
                f"{cells.where(outside[0])}: {cells.taken[key]} must be {kind.accepts}; "
                f"got {format_number(values[outside[0]])}."
            )


@dataclass
class _CurveRows:
    """One market's rows on their way to a design, with the notes on how they are read."""

    cells: Cells
    keys: CurveKeys
    only: RowFilter
    notes: list[str]
    used: set[str] = field(default_factory=set)
    """The headers of the labels that have chosen rows."""

    def design(self, design_id: str, named_time: str) -> Market:
        time = self._take_one_time(named_time)
        self._ask_which_curve(named_time)
        if "product" in self.cells:
            requirements = self._ercot_products(time)
        elif "requirement" in self.cells:
            requirements = self._tree()
        else:
            requirements = [Requirement("Reserve", self._lone_curve())]
        with prefix_errors(self.cells.sheets[0]):
            return Market(design_id, design_id, tuple(requirements), source=Source(note=self._note()))

    def _note(self) -> str:
        cells, warnings = self.cells, [*warnings_in(self.notes), *self.cells.warnings]
        used = {label_key(header) for header in (*cells.taken.values(), *self.used, *self.only.headers)}
        unused = [header for header in cells.headers if label_key(header) not in used]
        if (prices := price_headers(unused)) and not self.keys.column_price:
            warnings.append(
                f"{listed(prices, 3)} could be the price too. To take one, name it as column_price."
            )
        powers = [title for title in unused if names_unit(title, MW) and title not in prices]
        if powers and not self.keys.column_reserve and not {"from", "market"} & cells.taken.keys():
            warnings.append(
                f"{listed(powers, 3)} could be the reserve too. To take one, name it as column_reserve."
            )
        taken = f"Reserve is {quoted(cells.taken['reserve'])} and price is {quoted(cells.taken['price'])}."
        sentences = [*(Note(_WARNING + text, "warning") for text in warnings), *cells.format_notes, taken]
        sentences += [note for note in dict.fromkeys(self.notes) if note not in warnings]
        if unused:
            sentences.append(f"Columns not used: {listed(unused, 12)}.")
        room, parts = limits.MAX_NOTE, []
        for sentence in sentences:
            text = "".join(filter(str.isprintable, sentence))[: max(room, 0)]
            parts.append(Note(text, "warning" if warnings_in([sentence]) else "note"))
            room -= len(text) + 1
        return joined(*parts)

    def _take_one_time(self, named: str) -> str:
        """Keep the rows of the named time, or else of the earliest, and return that time."""
        columns = list(filter(is_time, other_labels(self.cells)))
        times = times_in(self.cells, columns)
        matching = named_times(times, named) if columns else times
        if not matching:
            raise no_such_curve(self.cells, named, [time.name for time in times])
        time = matching[0]
        if not named and len(times) == len(self.cells) > 2 and re.search(r"\d[-/]\d.*:", time.name):
            raise InputError(f"{self.cells.sheets[0]} has one row for each time, so it holds no curve.")
        if len(matching) > 1:
            others = listed((other.name for other in matching[1:]), 3)
            doubt = (
                f"Of {len(matching):,} times, the first was taken, {quoted(time.name)}. To take another, "
                f"name it: {others}."
            )
            self.notes.append(Note(doubt, "warning", "time"))
        elif len(times) > 1:
            self.notes.append(f"Of {len(times):,} times, {quoted(time.name)} was taken.")
        self.used.update(column.header for column in columns)
        self.cells = self.cells.only(np.isin(np.arange(len(self.cells)), time.rows))
        return time.name

    def _ask_which_curve(self, named_time: str) -> None:
        """Raise a `Question` if a column still tells several curves apart."""
        cells = self.cells
        side_by_side = [cells.columns[key] for key in ("product", "requirement") if key in cells]
        codes = Label.of("", side_by_side[0]).codes if side_by_side else np.zeros(len(cells), np.intp)
        telling = []
        for label in other_labels(cells):
            finer = combined(codes, label.codes)
            if label.header in self.used or finer.max() == codes.max() or not names_curves(cells, label):
                continue
            if len(label.values) == len(cells) and labels.names_products(label.header):
                doubt = f"Each row has its own {label.header}, and they were read as the steps of one curve."
                self.notes.append(Note(doubt, "warning", "products"))
            else:
                codes = finer
                telling.append(label)
        if telling:
            raise after_the_path(
                self.only.ask(f"{cells.sheets[0]} has a curve for each", telling), named_time
            )

    def _lone_curve(self) -> Curve:
        cells, shape = self.cells, self._shape()
        curve = self._curve(cells, shape, cells.texts("market")[0])
        if 0 < curve.end_mw < _LOOKS_LIKE_GW and not (names_unit(cells.taken["reserve"], MW) or cells.units):
            doubt = (
                f"The curve ends at {format_number(curve.end_mw)} MW; if that is GW, say so in the header."
            )
            self.notes.append(Note(doubt, "warning", "unit"))
        return curve

    def _shape(self) -> str:
        """What the rows' MW mean. Where two readings are both likely, it asks."""
        cells = self.cells
        mw, price, words = cells.columns["reserve"], cells.columns["price"], words_of(cells.taken["reserve"])
        if self.keys.shape != "auto":
            return self.keys.shape
        if "from" in cells or re.search(r"\bto\b", words):
            return "ends"
        if re.search(r"\b(from|start|lower|above)\b", words):
            return "starts"
        if re.search(r"width|size|increment|block", words) and len(cells) > 1:
            raise self._ask_shape(
                f"{quoted(cells.taken['reserve'])} could hold the widths of steps, or their ends.",
                "widths",
                "ends",
            )
        if mw.min() > 0 or len(set(price)) == 1:
            # A first row at 1 MW counts from one, and only widths have a total.
            other = "starts" if mw.min() == 1 and mw.max() > _LOOKS_LIKE_GW else ""
            other = "widths" if "totals" in map(topic_of, self.notes) else other
            if other and len(set(price)) > 1:
                doubt = f'The MW were read as the ends of steps. If not, name "{other}" with the file.'
                self.notes.append(Note(doubt, "warning", "shape"))
            return "ends"
        if len(set(zip(mw, price, strict=True))) > len(set(mw)):
            return "points"  # only they can jump
        if "market" not in cells:
            raise self._ask_shape(
                "The first row is at 0 MW, so the rows could be points joined by straight lines, or the "
                "starts of steps.",
                "points",
                "starts",
                "ends",
            )
        if plain(cells.taken["price"]) != "premium":  # as our own breakpoints have it
            doubt = (
                'The rows were read as points. If they are the starts of steps, name "starts" with the file.'
            )
            self.notes.append(Note(doubt, "warning", "shape"))
        return "points"

    def _ask_shape(self, problem: str, *shapes: str) -> Question:
        first, second = (
            quoted("#" + ";".join(filter(None, (self.keys.rows, shape))), 120) for shape in shapes[:2]
        )
        return Question(
            f"{self.cells.sheets[0]}: {problem}",
            ("shape",),
            f"Say which after the path: {first} or {second}.",
            choices={shape: SHAPES[shape] for shape in shapes},
        )

    def _ercot_products(self, hour: str) -> list[Requirement]:
        """One hour of ERCOT's report NP4-212. Its products compete for capacity, so they are siblings."""
        products = rows_by(self.cells, "product")
        upward = [name for name in sorted(products) if name.upper() not in _DOWNWARD] or list(products)
        self.notes.append(
            f"This is ERCOT's posted layout. Took {', '.join(upward)}{f' for {hour}' if hour else ''}."
        )
        if len(upward) > 1:
            self.notes.append("The products lie side by side, so their MW add and their prices do not.")
        if len(upward) < len(products):
            self.notes.append("Regulation down is left out, since it holds back no capacity.")
        shape = "points" if self.keys.shape == "auto" else self.keys.shape
        return [Requirement(name, self._curve(products[name], shape, name)) for name in upward]

    def _tree(self) -> list[Requirement]:
        """The requirements of a table of blocks, each under the one that it counts toward."""
        groups = rows_by(self.cells, "requirement")
        parents = {}
        for name, rows in groups.items():
            parents[name], *others = dict.fromkeys(
                text.removeprefix("'") for text in rows.texts("counts_toward")
            )
            if others or (parents[name] and parents[name] not in groups):
                raise InputError(
                    f"{rows.where(0)}: {quoted(name)} must count toward one of the table's requirements, "
                    "or none."
                )
        placed: list[str] = []

        def under(parent: str) -> list[Requirement]:
            names = [name for name in groups if parents[name] == parent and name not in placed]
            placed.extend(names)
            return [
                Requirement(name, self._curve(groups[name], "ends", name), counts=tuple(under(name)))
                for name in names
            ]

        roots = under("")
        if circle := [name for name in groups if name not in placed]:
            raise InputError(
                f"{self.cells.sheets[0]}: {listed(circle)} count toward one another in a circle."
            )
        count = format_count(len(groups), "requirement")
        self.notes.append(f"The table has the blocks of {count}.")
        self.notes.append(
            Note("Blocks carry no cap, so the design has none until you set one.", "warning", "cap")
        )
        return roots

    def _curve(self, cells: Cells, shape: str, name: str) -> Curve:
        mw, price, rows = cells.columns["reserve"], cells.columns["price"], cells.rows
        self.notes.append(_SHAPE_NOTES[shape])
        if "from" in cells:
            mw = self._ends_of_ranges(cells)
        elif shape != "widths" and other_labels(cells):
            _refuse_second_curve(cells)
        if shape == "widths":
            order = (-price).argsort(kind="stable")
            mw, price, rows = mw[order].cumsum().round(9), price[order], rows[order]
        elif shape == "starts":
            order = mw.argsort(kind="stable")
            if price[order[-1]]:
                raise InputError(
                    f"{cells.where(order[-1])}: the last step has no end. Add a row with the MW at which "
                    "the price falls to 0.",
                    ("shape",),
                )
            mw, price, rows = mw[order[1:]], price[order[:-1]], rows[order[:-1]]
        elif shape == "ends" and "from" not in cells and price[mw == 0].any():
            self.notes.append("The row at 0 MW is a step of no width, and so is not used.")
        form: Shape = "points" if shape == "points" else "steps"
        with prefix_errors(cells.sheets[0] + (f", in the rows of {quoted(name)}" if name else "")):
            # A staircase of the most steps allowed has two breakpoints to a step, and one at each end.
            if len(mw) > (limits.MAX_POINTS if form == "steps" else 2 * limits.MAX_POINTS + 2):
                limits.at_most(limits.MAX_POINTS, len(mw), "steps and points")
            return curve_of(
                form, list(zip(mw.tolist(), price.tolist(), strict=True)), lambda at: f"row {rows[at]}"
            )

    def _ends_of_ranges(self, cells: Cells) -> Floats:
        """Where each row's range of MW ends. The ranges must follow on from one another."""
        starts, ends = np.sort([np.nan_to_num(cells.columns["from"]), cells.columns["reserve"]], axis=0)
        order = np.lexsort((ends, starts))
        if (apart := np.flatnonzero(abs(starts[order[1:]] - ends[order[:-1]]) > _RANGES_MEET_MW)).size:
            before, after = order[apart[0]], order[apart[0] + 1]
            raise InputError(
                f"{cells.where(after)}: the range starts at {format_number(starts[after])} MW, but that "
                "of row "
                f"{cells.rows[before]} ends at {format_number(ends[before])} MW. Leave no gap and no overlap."
            )
        if starts.min() > _RANGES_MEET_MW:
            doubt = (
                f"No range covers 0 to {format_number(starts.min())} MW, so the first price was taken there."
            )
            self.notes.append(Note(doubt, "warning", "range"))
        return ends


def _refuse_second_curve(cells: Cells) -> None:
    """Refuse rows that run through their MW twice, as the autumn's repeated hour does if nothing marks it."""
    mw = cells.columns["reserve"]
    again = np.flatnonzero((mw[1:] == mw[0]) & (mw[:-1] != mw[0])) + 1
    if again.size and again[0] < len(mw) - 1:
        raise InputError(
            f"{cells.where(again[0])}: a second curve starts here, and no column is known to tell it "
            "from the first. Delete one, or add a column headed Run. Mark the autumn's repeated hour with Y "
            "in a column headed Repeated Hour Flag."
        )
