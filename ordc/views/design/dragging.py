"""The handles on Design's chart: their places in the chart's units, their words, and what a move does."""

from dataclasses import dataclass
from functools import lru_cache

from ordc.comparison import Comparison, cached_compare
from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.designs.handles import MAX_STEPS, Handle, Handles, handles_of
from ordc.errors import InputError, quoted
from ordc.scenario import Scenario
from ordc.text import dollars, join_words, megawatts
from ordc.views.compare.shares import Shares
from ordc.views.design import drafts
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_FIELD_NAMES = {
    "price": "price",
    "end_price": "end price",
    "up_to_mw": "end",
    "voll": "value of lost load",
    "minimum_mw": "minimum level",
}
_SAME_PRICE, _SAME_MW = 0.005, 0.001
_MOST_NAMES = 4

_handles_of = lru_cache(maxsize=8)(handles_of)


@dataclass(frozen=True)
class Grip:
    """A handle as the page shows it."""

    id: str
    """The `arg` of the table's cell for the same number, such as `1 0 price`."""
    handle: Handle
    x: float | None
    """In the units of the chart's axis. None for the cap, which holds at any reserve."""
    y: float
    reach: tuple[float, float]
    """How far it can be dragged each way, in the units of its axis."""
    name: str
    value: str
    remark: str
    """Why the curve's price or MW there is not the value, if it is not."""
    is_paid: bool
    """Whether it is on the drawn curve, and not only on the curve before the cap and the cases."""


def mw_per_x(link: Link) -> float:
    """The MW of the chosen market in one unit of the chart's reserve axis."""
    if link[SharedKeys].reserve_axis != "share":
        return 1000
    return Shares(_drawn(link)).totals_mw[drafts.chosen(link).id] / 100


def _drawn(link: Link) -> Comparison:
    return cached_compare(drafts.with_chosen_compared(link).scenario)


def _handles(link: Link) -> Handles:
    return _handles_of(drafts.chosen(link), link.scenario)


def _by_id(link: Link) -> dict[str, Handle]:
    """The handles on the chart. An edge has none on the share axis, whose 100% would move with it."""
    positions = {part.name: number for number, (_, part) in enumerate(drafts.chosen(link).walk())}
    has_edges = link[SharedKeys].reserve_axis != "share"
    named = {}
    for handle in _handles(link).found:
        words = (positions.get(handle.requirement), handle.step, handle.key)
        if has_edges or not handle.is_mw:
            named[" ".join(str(word) for word in words if word is not None)] = handle
    return named


def last_handle_x(link: Link) -> float:
    """How far the reserve axis must reach to show every handle, in its own units."""
    return max((handle.point[0] for handle in _handles(link).found), default=0) / mw_per_x(link)


def as_typed(link: Link) -> tuple[Curve, str] | None:
    """The chosen market's curve before the cap and the cases, and those that change it, if any does."""
    return _as_typed(drafts.chosen(link), link.scenario) if _handles(link).found else None


@lru_cache(maxsize=8)
def _as_typed(market: Market, system: Scenario) -> tuple[Curve, str] | None:
    stages = market.stages(system)
    names = ("the cap", "common steps", "the common first step")
    causes = [name for name, before, after in zip(names, stages, stages[1:], strict=False) if before != after]
    return (stages[0], join_words(causes)) if causes else None


def grips(link: Link) -> list[Grip]:
    """The chosen market's handles, in the order of its table."""
    handles = _by_id(link)
    if not handles:
        return []
    drawn = _drawn(link).curves[drafts.chosen(link).id]
    scale, typed = mw_per_x(link), as_typed(link)

    def grip(id: str, handle: Handle) -> Grip:
        mw, price = handle.point
        unit = scale if handle.is_mw else 1
        reach = (handle.position_at(handle.low) / unit, handle.position_at(handle.high) / unit)
        value = megawatts(handle.value) if handle.is_mw else f"{dollars(handle.value)}/MWh"
        if handle.key == "cap":
            return Grip(id, handle, None, price, reach, "Cap", value, "The most that the curve pays.", True)
        step = "" if handle.step is None else f", step {handle.step + 1}"
        name = f"{handle.requirement}{step}: {_FIELD_NAMES[handle.key]}"
        remark, is_paid = "", True
        if typed and not drawn(mw + _SAME_MW) - _SAME_PRICE <= price <= drawn(mw - _SAME_MW) + _SAME_PRICE:
            remark, is_paid = f"After {typed[1]}, the curve pays {dollars(drawn(mw))} here.", False
        elif handle.is_mw and abs(mw - handle.value) > _SAME_MW:
            remark = f"Drawn at {megawatts(mw)}, with the requirements beside it."
        elif not handle.is_mw and abs(price - handle.value) > _SAME_PRICE:
            remark = f"The whole curve pays {dollars(price)} here."
        return Grip(id, handle, mw / scale, price, reach, name, value, remark, is_paid)

    return [grip(id, handle) for id, handle in handles.items()]


def notes(link: Link) -> list[str]:
    """Sentences on whatever cannot be dragged on the drawn curve."""
    handles, typed = _handles(link), as_typed(link)
    lines = []
    if typed:
        lines.append(f"Hollow handles sit on the curve before {typed[1]}.")
    if handles.too_long:
        lines.append(
            f"Too many steps to drag in {_listed(handles.too_long)}: up to {MAX_STEPS} steps of a design "
            "get handles. Use the table or the saved file."
        )
    if handles.switched_off:
        lines.append(f"No handles for {_listed(handles.switched_off)}, since flexiramp is switched off.")
    if handles.covered:
        lines.append(
            f"In {_listed(handles.covered)}, only the higher of the steps and the sloped curve shows. "
            "Use the table for a value that has no handle."
        )
    if handles.found and link[SharedKeys].reserve_axis == "share":
        lines.append("Edges cannot be dragged while reserve is a share of the requirement, which they set.")
    return lines


def _listed(names: list[str]) -> str:
    return join_words(names) if len(names) <= _MOST_NAMES else f"{len(names)} requirements"


def _handle(link: Link, id: str) -> Handle:
    handles = _by_id(link)
    if id not in handles:
        raise InputError(f"The chart has no handle {quoted(id)}. Its step may have been removed.")
    return handles[id]


def dragged(link: Link, id: str, position: float, pixel: float) -> Market:
    """The chosen market with a handle dragged to `position`. That and `pixel` are in its axis's units."""
    handle = _handle(link, id)
    unit = mw_per_x(link) if handle.is_mw else 1
    return handle.applied(drafts.chosen(link), handle.dragged_to(position * unit, pixel * unit))


def nudged(link: Link, id: str, presses: int) -> Market:
    """The chosen market with a handle moved by presses of an arrow key."""
    handle = _handle(link, id)
    return handle.applied(drafts.chosen(link), handle.nudged(presses))
