"""Changes to a design, one cell at a time. Each gives a new, checked market or raises `InputError`.

A requirement is addressed by its name. Its curve is edited as steps that may slope.
"""

from itertools import pairwise
from typing import Any, NamedTuple

from ordc.curves.curve import MW_DIGITS, Curve
from ordc.curves.seasons import DEVIATION, GROUPS, MEAN, SeasonalErrors, group_name
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement
from ordc.designs import limits
from ordc.designs.document import Document, curve_entry, from_document, to_document
from ordc.designs.limits import checked, checked_name
from ordc.designs.seasons import TABLE_KEYS, table_entry
from ordc.errors import InputError, prefix_errors, quoted
from ordc.text import format_number

NEW_SLOPE = Slope(5000, less_energy_cost=True, minimum_mw=2000)


class Step(NamedTuple):
    """A step that starts where the one before ends. Its price runs straight from `price` to `end_price`."""

    up_to_mw: float
    price: float
    end_price: float


NEW_STEP = Step(2000, 1000, 1000)


def steps_of(curve: Curve) -> list[Step]:
    return [Step(x1, y0, y1) for (x0, y0), (x1, y1) in pairwise(curve.points) if x1 > x0]


def blank(sloped: bool = False) -> Market:
    """A new design to start from, with one step or, if `sloped`, one VOLL-times-probability curve."""
    if sloped:
        return Market(
            "Sloped design", "Sloped design", (Requirement("Reserve", slope=NEW_SLOPE),), None, True
        )
    return Market("My design", "My design", (Requirement("Reserve", _curve([NEW_STEP])),))


def set_value(market: Market, key: str, value: Any) -> Market:
    """Set the design's `cap`, `cap_kind` or `sloped`."""
    return from_document(to_document(market) | {key: value})


def add_requirement(market: Market) -> Market:
    """Add a requirement with one step and an unused name."""
    document = to_document(market)
    names = {entry["name"] for entry in document["requirement"]}
    name = next(name for n in range(len(names) + 1, 999) if (name := f"Requirement {n}") not in names)
    document["requirement"].append({"name": name, "steps": [{"up_to_mw": 500, "price": 100}]})
    return from_document(document)


def remove_requirement(market: Market, name: str) -> Market:
    """Remove a requirement. Those that counted toward it then count toward its parent."""
    document, entry = _find_entry(market, name)
    document["requirement"].remove(entry)
    _change_parent(document, name, entry.get("counts_toward", ""))
    return from_document(document)


def set_requirement(market: Market, name: str, key: str, value: Any) -> Market:
    """Set a requirement's `name`, `counts_toward`, `flexiramp` or `slope` (on or off), or a slope's key."""
    document, entry = _find_entry(market, name)
    if key == "name":
        entry["name"] = checked_name(value, "A requirement's name").strip()
        _change_parent(document, name, entry["name"])
    elif key == "slope":
        slope = entry.pop("slope", {k: v for k, v in vars(NEW_SLOPE).items() if v})
        if checked(limits.HAS_SLOPE, value, "slope"):
            entry["slope"] = slope
    elif key in limits.SLOPE_KINDS:
        slope = entry.setdefault("slope", {})
        had_cap = "offer_cap" in slope
        slope[key] = value
        if key == "less_energy_cost":  # an offer cap would overrule it
            slope.pop("offer_cap", None)
        elif key == "offer_cap" and not str(value).strip() and had_cap:
            slope["less_energy_cost"] = True
        if not str(value).strip() and key in ("knots_mw", "sd_mw"):
            del slope[key]
            slope.pop("mean_mw" if key == "sd_mw" else key, None)
    else:
        entry[key] = value
    return from_document(document)


def set_error_table(market: Market, name: str, table: SeasonalErrors | tuple[float, float]) -> Market:
    """Give a requirement's slope a table of 24 errors or, for a mean and a deviation, that one error."""
    document, entry = _find_entry(market, name)
    slope = {k: v for k, v in entry.get("slope", {}).items() if k not in ("mean_mw", "sd_mw", *TABLE_KEYS)}
    error = (
        table_entry(table) if isinstance(table, SeasonalErrors) else {"mean_mw": table[0], "sd_mw": table[1]}
    )
    entry["slope"] = slope | error
    return from_document(document)


def set_group_error(market: Market, name: str, group: tuple[str, str], key: str, value: Any) -> Market:
    """Set the `mean_mw` or `sd_mw` of one season and block in a requirement's table of 24."""
    document, entry = _find_entry(market, name)
    if "by_season" not in entry.get("slope", {}):
        raise InputError(f"{quoted(name)} has no table of 24 errors. It may have been removed.")
    kind = MEAN if key == "mean_mw" else DEVIATION
    entry["slope"]["by_season"][GROUPS.index(group)][key] = checked(
        kind, value, f"{kind.label} for {group_name(group)}"
    )
    return from_document(document)


def set_step(market: Market, name: str, index: int, key: str, value: Any) -> Market:
    """Set one of a `Step`'s numbers. A flat step stays flat, and an empty `end_price` makes a step flat."""
    steps = _steps(market, name, index)
    step, where = steps[index], f"step {index + 1} of {quoted(name)}"
    if key == "up_to_mw":
        steps[index] = step._replace(up_to_mw=checked(limits.RESERVE, value, f"The end of {where}"))
    elif key == "price":
        price = checked(limits.STEP_PRICE, value, f"The price of {where}")
        steps[index] = Step(step.up_to_mw, price, price if step.end_price == step.price else step.end_price)
    else:
        end = value if str(value).strip() else step.price
        steps[index] = step._replace(end_price=checked(limits.STEP_PRICE, end, f"The end price of {where}"))
    return _with_steps(market, name, steps)


def add_step(market: Market, name: str) -> Market:
    """Add a cheaper step after the last."""
    steps = _steps(market, name)
    if not steps:
        return _with_steps(market, name, [NEW_STEP])
    if not steps[-1].end_price:
        return split_step(market, name, len(steps) - 1)
    price = _midpoint(steps[-1].end_price, 0)
    return _with_steps(market, name, [*steps, Step(steps[-1].up_to_mw + 500, price, price)])


def split_step(market: Market, name: str, index: int) -> Market:
    """Split a step in half. A flat step gets a cheaper second half, since equal steps would merge again."""
    steps = _steps(market, name, index)
    end_mw, price, end_price = steps[index]
    middle_mw = _midpoint(end_mw, steps[index - 1].up_to_mw if index else 0)
    if price == end_price:
        lower = _midpoint(price, steps[index + 1].price if index + 1 < len(steps) else 0)
        steps[index : index + 1] = [Step(middle_mw, price, price), Step(end_mw, lower, lower)]
    else:
        middle = float(_curve(steps)(middle_mw))
        steps[index : index + 1] = [Step(middle_mw, price, middle), Step(end_mw, middle, end_price)]
    return _with_steps(market, name, steps)


def remove_step(market: Market, name: str, index: int) -> Market:
    """Remove a step. The next step widens to cover its MW."""
    steps = _steps(market, name, index)
    return _with_steps(market, name, steps[:index] + steps[index + 1 :])


def _midpoint(high: float, low: float) -> float:
    """The value half way between two others, rounded to a whole number if they are far enough apart."""
    return round((high + low) / 2, 0 if high - low > 2 else MW_DIGITS)


def _find_entry(market: Market, name: str) -> tuple[Document, Document]:
    """The market's document, and the entry in it for the requirement `name`."""
    document = to_document(market)
    for entry in document["requirement"]:
        if entry["name"] == name:
            return document, entry
    raise InputError(f"{quoted(market.name)} has no requirement named {quoted(name)}.")


def _change_parent(document: Document, old: str, new: str) -> None:
    for entry in document["requirement"]:
        if entry.get("counts_toward") == old:
            entry["counts_toward"] = new


def _steps(market: Market, name: str, index: int | None = None) -> list[Step]:
    steps = [step for _, part in market.walk() if part.name == name for step in steps_of(part.steps)]
    if index is not None and not 0 <= index < len(steps):
        raise InputError(f"{quoted(name)} has no step {index + 1}.")
    return steps


def _with_steps(market: Market, name: str, steps: list[Step]) -> Market:
    document, entry = _find_entry(market, name)
    entry.pop("steps", None)
    entry.pop("points", None)
    with prefix_errors(f"Requirement {quoted(name)}"):
        entry |= curve_entry(_curve(steps))
    return from_document(document)


def _curve(steps: list[Step]) -> Curve:
    points: list[tuple[float, float]] = []
    for number, (end_mw, price, end_price) in enumerate(steps, start=1):
        start_mw, before = points[-1] if points else (0.0, price)
        if end_mw <= start_mw:
            limit = f"the {format_number(start_mw)} MW of step {number - 1}" if points else "0 MW"
            raise InputError(
                f"Step {number} must end past {limit}; it would end at {format_number(end_mw)} MW."
            )
        if price > before:
            raise InputError(
                f"The price must not rise with reserve, but step {number} would pay ${format_number(price)}, "
                f"above the ${format_number(before)} of step {number - 1}."
            )
        if end_price > price:
            raise InputError(
                f"The price must not rise with reserve, but step {number} would run from "
                f"${format_number(price)} to ${format_number(end_price)}."
            )
        points += [(start_mw, price), (end_mw, end_price)]
    return Curve.from_points(points)
