"""The table in which a market's requirements, their nesting and their steps are edited.

An element's `arg` is the requirement's place in `Market.walk`, then any step's index, then any key.
"""

from collections.abc import Iterable
from typing import Any

from layouts.components.nodes import Node, button, cell, choice, h, note, row, tick
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement
from ordc.designs import limits
from ordc.designs.edits import Step, steps_of
from ordc.keys.kinds import Choice, Kind, Number, Switch
from ordc.text import format_number

MAX_STEPS_SHOWN = 30
_MAIN_SLOPE_KEYS = ("voll", "minimum_mw", "less_energy_cost")
_TYPED: dict[str, Any] = {"type": "text", "autoComplete": "off", "spellCheck": False}


def editor(market: Market) -> Node:
    parts = list(market.walk())
    parents = {child.name: part.name for _, part in parts for child in part.counts}
    blocks = []
    for place, (depth, part) in enumerate(parts):
        inside = {inner.name for _, inner in Market(market.id, market.name, (part,)).walk()}
        others = [other.name for _, other in parts if other.name not in inside]
        blocks.append(_requirement(place, depth, part, parents.get(part.name, ""), others))
    return h(
        "",
        h("label.beside.name", h("span", "Name"), cell("Name", market.name, "rename", **_TYPED)),
        _field(limits.CAP, market.cap, "value", "cap"),
        *blocks,
        row(button("Add a requirement", "add-requirement")),
        _field(limits.SLOPED, market.sloped, "value", "sloped"),
        h("p.help", limits.SLOPED.help),
    )


def _requirement(place: int, depth: int, part: Requirement, parent: str, others: Iterable[str]) -> Node:
    name = part.name
    title = h(
        "div.beside",
        cell(f"Name of {name}", name, "requirement", f"{place} name", className="title", **_TYPED),
        button("Remove", "remove-requirement", str(place), aria_label=f"Remove {name}"),
    )
    toward = {"": "no other requirement"} | {other: other for other in others}
    nesting = choice(f"{name} counts toward", parent, toward, "requirement", f"{place} counts_toward")
    kinds = row(
        button("Add a step", "add-step", str(place), aria_label=f"Add a step to {name}"),
        tick("VOLL × probability", part.slope is not None, "requirement", f"{place} slope"),
        tick(limits.FLEXIRAMP.label, part.flexiramp, "requirement", f"{place} flexiramp"),
    )
    return h(
        "div.requirement",
        title,
        h("label.beside", h("span", "Counts toward"), nesting) if len(toward) > 1 else None,
        _steps(place, name, steps_of(part.steps)),
        kinds,
        _slope(place, name, part.slope, with_steps=bool(part.steps.peak)) if part.slope else None,
        role="group",
        aria_label=name,
        style={"marginLeft": 8 * min(depth, 4)},
    )


def _steps(place: int, name: str, steps: list[Step]) -> Node:
    def line(index: int, step: Step) -> Node:
        which, arg = f"step {index + 1} of {name}", f"{place} {index}"
        end = "" if step.end_price == step.price else _short(step.end_price)
        boxes = (
            cell(f"End of {which}, MW", _short(step.up_to_mw), "step", f"{arg} up_to_mw", **_TYPED),
            cell(f"Price of {which}", _short(step.price), "step", f"{arg} price", **_TYPED),
            cell(f"End price of {which}", end, "step", f"{arg} end_price", placeholder="flat", **_TYPED),
            button("+", "split-step", arg, aria_label=f"Split {which}", title="Split this step in two"),
            button("×", "remove-step", arg, aria_label=f"Remove {which}", title="Remove this step"),
        )
        return h("tr", *(h("td", box) for box in boxes))

    if not steps:
        return None
    titles = [h("th", title, scope="col") for title in ("Up to MW", "Price $/MWh", "Falling to")]
    head = h("thead", h("tr", *titles, h("th.buttons", h("span.unseen", "Split or remove"), colSpan=2)))
    body = h("tbody", *(line(index, step) for index, step in enumerate(steps[:MAX_STEPS_SHOWN])))
    rest = f"The first {MAX_STEPS_SHOWN} of {len(steps):,} steps. Edit the rest in the saved file."
    return h("", h("table.steps", head, body), note(rest) if len(steps) > MAX_STEPS_SHOWN else None)


def _short(number: float) -> str:
    """Only the cell that is typed in is sent, so the others keep their hidden digits."""
    return format_number(round(number, 2 if number >= 1 else 6))


def _slope(place: int, name: str, slope: Slope, with_steps: bool) -> Node:
    fields = {
        key: _field(kind, getattr(slope, key), "requirement", f"{place} {key}", f" of {name}")
        for key, kind in limits.SLOPE_KINDS.items()
    }
    rest = [
        h("", field, h("p.help", limits.SLOPE_KINDS[key].help))
        for key, field in fields.items()
        if key not in _MAIN_SLOPE_KEYS
    ]
    words = "The value of lost load (VOLL) times the chance that reserve falls below the minimum level."
    return h(
        "div",
        h("p.help", words, " The higher of this and the steps holds." if with_steps else None),
        *(fields[key] for key in _MAIN_SLOPE_KEYS),
        h("details", h("summary", "More of the sloped curve"), *rest),
    )


def _field(kind: Kind, value: object, action: str, arg: str, whose: str = "") -> Node:
    if isinstance(kind, Switch):
        return tick(kind.label, bool(value), action, arg)
    if isinstance(kind, Choice):
        box = choice(kind.label + whose, str(value), kind.options, action, arg)
    else:
        blank = kind.blank if isinstance(kind, Number) else "smooth"
        box = cell(kind.label + whose, kind.typed(value), action, arg, placeholder=blank, **_TYPED)
    unit = h("span.unit", f" {kind.unit}") if isinstance(kind, Number) else None
    return h("label.beside", h("span", kind.label, unit), box)
