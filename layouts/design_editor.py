"""The table in which a market's requirements, their nesting and their steps are edited.

Each element tells its action what it edits through its `arg`: the requirement's position in `Market.walk`,
then the step's index and the field's name where they apply. `2 0 price` is the price of the third
requirement's first step. callbacks/editing.py reads these.
"""

from collections.abc import Iterable
from typing import Any

from layouts.components.nodes import Node, button, cell, choice, h, note, row, tick
from layouts.design_seasons import season_table
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement, walk
from ordc.designs import limits
from ordc.designs.edits import Step, steps_of
from ordc.keys.kinds import Choice, Kind, Number, Switch
from ordc.text import format_number
from ordc.views.design.drafts import original_name

MAX_STEPS_SHOWN = 30
_MAIN_SLOPE_KEYS = ("voll", "minimum_mw", "less_energy_cost")
_TEXT_BOX: dict[str, Any] = {"type": "text", "autoComplete": "off", "spellCheck": False}


def edit_buttons(market: Market) -> list[Node]:
    """What can be done with an edited market as a whole."""
    beside = "Make the edit a design of its own, beside the original"
    return [
        button(f"Restore {original_name(market)}", "restore", market.id),
        button("Keep both", "keep-both", title=beside),
    ]


def editor(market: Market, steps_first: bool = False) -> Node:
    """The whole editor: the market's name and cap, and a block for each requirement.

    With `steps_first`, the cap follows the requirements and the name is left out.
    """
    parts = list(market.walk())
    parents = {child.name: part.name for _, part in parts for child in part.counts}
    blocks = []
    for position, (depth, part) in enumerate(parts):
        # A requirement cannot count toward itself, or toward one nested in it.
        inside = {inner.name for _, inner in walk([part])}
        others = [other.name for _, other in parts if other.name not in inside]
        blocks.append(_requirement(position, depth, part, parents.get(part.name, ""), others))
    name = h("label.beside.name", h("span", "Name"), cell("Name", market.name, "rename", **_TEXT_BOX))
    cap = [
        _field(limits.CAP, market.cap, "value", "cap"),
        None if market.cap is None else _field(limits.CAP_KIND, market.cap_kind, "value", "cap_kind"),
    ]
    return h(
        "",
        *([*blocks, *cap] if steps_first else [name, *cap, *blocks]),
        row(button("Add a requirement", "add-requirement")),
        _field(limits.SLOPED, market.sloped, "value", "sloped"),
        h("p.help", limits.SLOPED.help),
    )


def _requirement(position: int, depth: int, part: Requirement, parent: str, others: Iterable[str]) -> Node:
    name = part.name
    title = h(
        "div.beside",
        cell(f"Name of {name}", name, "requirement", f"{position} name", className="title", **_TEXT_BOX),
        button("Add a step", "add-step", str(position), aria_label=f"Add a step to {name}"),
    )
    toward = {"": "no other requirement"} | {other: other for other in others}
    nesting = choice(f"{name} counts toward", parent, toward, "requirement", f"{position} counts_toward")
    more = h(
        "details",
        h("summary", "More options", h("span.unseen", f": {name}")),
        tick("VOLL × probability", part.slope is not None, "requirement", f"{position} slope"),
        h("p.help", "A sloped curve: the value of lost load (VOLL) times the chance of losing load."),
        tick(limits.FLEXIRAMP.label, part.flexiramp, "requirement", f"{position} flexiramp"),
        h("p.help", limits.FLEXIRAMP.help),
        row(button("Remove", "remove-requirement", str(position), aria_label=f"Remove {name}")),
    )
    return h(
        "div.requirement",
        title,
        h("label.beside", h("span", "Counts toward"), nesting) if len(toward) > 1 else None,
        _steps(position, name, steps_of(part.steps)),
        _slope(position, name, part.slope, with_steps=bool(part.steps.peak)) if part.slope else None,
        more,
        role="group",
        aria_label=name,
        style={"marginLeft": 8 * min(depth, 4)},
    )


def _steps(position: int, name: str, steps: list[Step]) -> Node:
    def line(index: int, step: Step) -> Node:
        which, arg = f"step {index + 1} of {name}", f"{position} {index}"
        end = "" if step.end_price == step.price else _rounded(step.end_price)
        boxes = (
            cell(f"End of {which}, MW", _rounded(step.up_to_mw), "step", f"{arg} up_to_mw", **_TEXT_BOX),
            cell(f"Price of {which}", _rounded(step.price), "step", f"{arg} price", **_TEXT_BOX),
            cell(f"End price of {which}", end, "step", f"{arg} end_price", placeholder="flat", **_TEXT_BOX),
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


def _rounded(number: float) -> str:
    """A number rounded for its cell. Only an edited cell is sent back, so the others keep full precision."""
    return format_number(round(number, 2 if number >= 1 else 6))


def _slope(position: int, name: str, slope: Slope, with_steps: bool) -> Node:
    fields = {
        key: _field(kind, getattr(slope, key), "requirement", f"{position} {key}", f" of {name}")
        for key, kind in limits.SLOPE_KINDS.items()
        if not (slope.by_season and key in ("mean_mw", "sd_mw"))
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
        season_table(position, slope.by_season),
    )


def _field(kind: Kind, value: object, action: str, arg: str, whose: str = "") -> Node:
    """A labelled checkbox, list or text box. `whose` extends the label for screen readers."""
    if isinstance(kind, Switch):
        return tick(kind.label, bool(value), action, arg)
    if isinstance(kind, Choice):
        box = choice(kind.label + whose, str(value), kind.options, action, arg)
    else:
        blank = kind.blank if isinstance(kind, Number) else "smooth"
        box = cell(kind.label + whose, kind.typed(value), action, arg, placeholder=blank, **_TEXT_BOX)
    unit = h("span.unit", f" {kind.unit}") if isinstance(kind, Number) else None
    return h("label.beside", h("span", kind.label, unit), box)
