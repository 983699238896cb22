"""Which rows of a table are one curve: the columns that name curves, and the user's choice among them."""

import re
from collections.abc import Sequence

import numpy as np

from ordc.designs import limits
from ordc.errors import InputError, quoted
from ordc.io import labels
from ordc.io.bad_rows import says_total, unreadable, without_totals, without_unreadable
from ordc.io.choosing import Label, RowFilter
from ordc.io.headers import plain
from ordc.io.question import Question
from ordc.io.reader import Cells, label_key, listed
from ordc.notes import Note

_MOST_LISTED = 25
"""Enough for every hour of a day."""


def label_under(cells: Cells, header: str) -> Label:
    return Label.of(header, cells.columns[label_key(header)])


def other_labels(cells: Cells) -> list[Label]:
    return [
        label_under(cells, header)
        for header in dict.fromkeys(cells.headers)
        if header not in cells.taken.values()
    ]


def rows_by(cells: Cells, key: str) -> dict[str, Cells]:
    """The rows of each value of a text column, less the apostrophe that keeps a name from being a formula."""
    label = Label.of(key, cells.columns[key])
    if "" in label.values and len(label.values) > 1:
        empty = int((label.codes == label.values.index("")).argmax())
        raise InputError(f"{cells.where(empty)}: {cells.taken[key]} is empty.")
    limits.at_most(limits.MAX_REQUIREMENTS, len(label.values), "requirements")
    return {value.removeprefix("'"): cells.only(label.codes == at) for at, value in enumerate(label.values)}


def filter_and_time(cells: Cells, rows: str) -> tuple[RowFilter, str]:
    """Sort what the user named into conditions and a time. A bare value finds its own column."""
    columns = [label_under(cells, cells.taken["market"])] if "market" in cells else []
    is_market = any(value.casefold() == rows.casefold() for label in columns for value in label.values)
    columns += (
        [label for label in other_labels(cells) if not is_time(label) and names_curves(cells, label)]
        if rows
        else []
    )
    conditions: list[str] = []
    times: list[str] = []
    for part in filter(None, map(str.strip, [rows] if is_market else rows.split(";"))):
        label = next((label for label in columns if part.casefold() in map(str.casefold, label.values)), None)
        if label:
            conditions.append(f"{label.header}={part}")
            columns = [other for other in columns if other is not label]
        else:
            (conditions if "=" in part else times).append(part)
    if times and not any(map(is_time, other_labels(cells))):
        values = [value for label in columns for value in label.values if value]
        if values:
            raise no_such_curve(cells, ";".join(times), values)
    return RowFilter(";".join(conditions), "rows"), " ".join(times)


def no_such_curve(cells: Cells, pick: str, values: Sequence[str]) -> InputError:
    return InputError(
        f"{cells.sheets[0]} has no curve for {quoted(pick)}. It has {listed(values, _MOST_LISTED)}.",
        ("rows",),
    )


def is_time(label: Label) -> bool:
    return labels.holds_times(label.header, label.values[0])


def names_curves(cells: Cells, label: Label) -> bool:
    """Whether a column names curves: by its header, or since its groups of rows cover the same MW."""
    kinds = (labels.names_runs, labels.names_postings, labels.names_places, labels.names_products)
    if any(names(label.header) for names in kinds):
        return True
    if "" in label.values or len(label.values) < 2 or np.bincount(label.codes).min() < 2:
        return False
    if (
        "product" in cells
        or "requirement" in cells
        or re.search("point|step|segment|mw|price|minutes", plain(label.header))
    ):
        return False  # these run along a curve, and come again in the next
    first, second = (cells.columns["reserve"][label.codes == at] for at in (0, 1))
    return bool(max(first.min(), second.min()) < min(first.max(), second.max()))


def after_the_path(question: Question, time: str) -> Question:
    """The question, with its choices as they are written after a file's path, beside any chosen time."""
    question.choices = {
        ";".join(filter(None, (time, rows))): caption for rows, caption in question.choices.items()
    }
    example = quoted("#" + next(iter(question.choices)), 120)
    return question.advising(
        f"Name one after the path, as in {example}. If the rows are one curve, delete that column."
    )


def without_bad_rows(cells: Cells, only: RowFilter) -> tuple[Cells, list[Note]]:
    """Leave out a total, unless it names a curve or a product, and the odd unreadable row."""
    totalled = [
        label_key(label.header)
        for label in (
            *other_labels(cells),
            *([label_under(cells, cells.taken["market"])] if "market" in cells else []),
        )
        if not labels.names_products(label.header)
        and label.header not in only.headers
        and all(
            count == 1
            for text, count in zip(label.values, np.bincount(label.codes), strict=True)
            if says_total(text)
        )
    ]
    cells, totals = without_totals(cells, totalled)
    if "from" in cells:  # a last range with no end and no price adds nothing
        cells = cells.only(~(np.isnan(cells.columns["reserve"]) & (cells.columns["price"] == 0)))
    cells, left_out = without_unreadable(cells, unreadable(cells, ("reserve", "price")))
    if not len(cells):
        raise InputError(f"{cells.sheets[0]} has no row with both a reserve and a price.")
    return cells, [*totals, *left_out]
