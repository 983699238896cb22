"""What the scenario's controls do, on every page that has them."""

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache

from callbacks.framework.page import ActionHandler, ActionResult, Answer, Event
from layouts.components import assumptions
from layouts.components.nodes import Node, row, set_button
from ordc.analysis import presets
from ordc.backcast.reading.keys import ReadingKeys
from ordc.curves.tree import Market
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.errors import InputError, quoted
from ordc.markets import RULE_SETS
from ordc.plotting.palette import market_styles
from ordc.scenario import Scenario
from ordc.text import gigawatts, megawatts
from ordc.views import control_hints
from ordc.views.design import drafts
from ordc.views.keys import kind_of
from ordc.views.link import Link

_BASE = Scenario()
_BACK_ON_TEST_SYSTEM = "The markets are back on the test system."
_RULE_SETS = {name: rules(_BASE) for name, rules in RULE_SETS.items()}


def controls(system: Scenario, has_switch: bool = True) -> Answer:
    """The market list, the step-size presets and the hints for the scenario's controls.

    `has_switch` says that the page has a switch for common steps, which a step-size preset then turns on.
    """
    edges_mw = system.step_edges_mw if system.common_steps or not has_switch else ()
    designs = tuple(system.market(design.id) for design in system.designs)
    compared = _RULE_SETS | {design.id: design for design in designs}
    applies = {
        assumptions.B_PLUS: "ercot-2013" in system.markets,
        assumptions.SEASON: any(compared[name].is_seasonal for name in system.market_ids),
    }
    return Answer(
        panels={
            "market-list": _market_list(tuple(system.market_ids), designs),
            "step-presets": _step_presets(system.axis_mw, edges_mw, has_switch),
        },
        hints=control_hints.hints(system),
        hidden=[name for name, shown in applies.items() if not shown],
    )


@lru_cache(maxsize=4)  # it is the largest panel, and no slider changes it
def _market_list(compared: tuple[str, ...], own: tuple[Market, ...]) -> Node:
    designs = {design.id: design for design in own}
    markets = _RULE_SETS | designs
    styles = market_styles(markets[name] for name in compared)
    rule_sets = [markets[name] for name in _RULE_SETS if name not in designs or designs[name].is_edit]
    return assumptions.market_list(rule_sets, [d for d in own if not d.is_edit], compared, styles)


@lru_cache(maxsize=4)
def _step_presets(axis_mw: float, chosen_mw: tuple[float, ...], has_switch: bool) -> Node:
    choices = {"The paper's": _BASE.step_edges_mw}
    for count in (5, 10, 20):
        size = float(f"{axis_mw / count:.3g}")
        choices[gigawatts(size) if size >= 1000 else megawatts(size)] = presets.equal_steps(axis_mw, count)
    text, switch = kind_of("step_edges_mw").text, {"common_steps": "true"} if has_switch else {}
    buttons = [
        set_button(name, {"step_edges_mw": text(edges), **switch}, edges == chosen_mw)
        for name, edges in choices.items()
    ]
    return row(*buttons, label="Step sizes")


def _switch_market(link: Link, event: Event) -> Link:
    system, name, on = link.scenario, event.arg, event.value == "true"
    if not on and system.market_ids == (name,):
        raise InputError("Keep at least one market on.")
    return drafts.with_compared(link, system.market_id(name), on)


def _check_preset(name: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(f"There is no preset {quoted(name)}. Reload the page.")


def _assume(link: Link, event: Event) -> ActionResult:
    _check_preset(event.arg, presets.ASSUMPTIONS)
    said = _BACK_ON_TEST_SYSTEM if link.scenario.requirements == "own" else ""
    if link.without("requirements").scenario.assumptions() not in presets.ASSUMPTIONS.values():
        said = f"Your other assumptions went back to the base case. Undo brings them back. {said}".strip()
    return ActionResult(
        replace(link, scenario=link.scenario.base_case().replace(**presets.ASSUMPTIONS[event.arg])), said
    )


def _choose_markets(link: Link, event: Event) -> ActionResult:
    _check_preset(event.arg, presets.MARKET_SETS)
    requirements = presets.requirements_of(event.arg)
    if (link.scenario.requirements, requirements) == ("fleet", "test"):
        requirements = "fleet"  # the same on this page, and Dispatch still needs it
    said = _BACK_ON_TEST_SYSTEM if (link.scenario.requirements, requirements) == ("own", "test") else ""
    markets, system = presets.MARKET_SETS[event.arg], link.scenario
    # An edited market comes and goes with the rule set whose place it has.
    off = [name for name in system.designs_off if name not in system.edited_ids]
    off += [name for name in system.edited_ids if name not in markets]
    return ActionResult(link.replace(markets=markets, designs_off=off, requirements=requirements), said)


def _reset(link: Link, event: Event) -> ActionResult:
    """Return every key and market to its default, but keep uploads, and designs switched off."""
    designs = [design for design in link.scenario.designs if not design.is_edit]
    private = {key: link.value(key) for key in link.private_keys()}
    for held_key, group in (("upload", ReadingKeys), ("fleet_source", FleetKeys)):
        private |= link[group].changes() if held_key in private else {}  # a file is of no use without them
    off = [design.id for design in designs if design.id not in _BASE.markets]
    said = "Your designs are kept, switched off under Markets." if off else ""
    if link.scenario.edited_ids:
        said = f"Your edited markets are restored; Undo brings the edits back. {said}".strip()
    return ActionResult(Link().replace(designs=designs, designs_off=off, **private), said)


ACTIONS: dict[str, ActionHandler] = {
    "market": _switch_market,
    "assume": _assume,
    "markets": _choose_markets,
    "reset": _reset,
}
