"""Sensitivity: which assumption makes the markets differ most?"""

from dataclasses import replace

from callbacks import assumptions
from callbacks.framework.page import ActionResult, Answer, Event, Page
from layouts import sensitivity as show
from ordc.analysis import sensitivity
from ordc.comparison import cached_compare
from ordc.markets import RULE_SETS
from ordc.scenario import Scenario
from ordc.views import control_hints
from ordc.views.compare.findings import last_step_hint
from ordc.views.link import Link

_CASE_KEYS = ("voll", "first_step_mw", "step_sloped")
_OWN_SIZE_NOTICE = (
    "The similarity index needs one common system, so this page draws every market on the test system and "
    "not on its operator's own MW."
)
_CASE_ON_NOTICE = (
    "Your scenario has a case switched on. The four panels and the readings set those switches themselves; "
    "the ranking and the sweep below use yours."
)


def answer(link: Link) -> Answer:
    at_own_size = link.scenario.requirements == "own"
    system = link.without("requirements").scenario if at_own_size else link.scenario
    plain, controls = sensitivity.without_cases(system), assumptions.controls(system, has_switch=False)
    table, has_published = sensitivity.cases_table(plain), sensitivity.is_the_papers(plain)
    panels = {"ranks": show.ranks(table, has_published), "cases": show.cases(table, has_published)}
    # Each case is on in one of the four panels, so its controls always have an effect on this page.
    in_cases = control_hints.hints(plain.replace(common_first_step=True, common_steps=True))
    hints = control_hints.hints(plain) | {key: in_cases[key] for key in _CASE_KEYS}
    hints["step_edges_mw"] = last_step_hint(plain)
    return replace(
        controls,
        charts={name: name for name in ("sensitivity", "readings", "ranking", "sweep")},
        deferred=["readings"],
        panels={**controls.panels, **panels},
        hints={key: hint for key, hint in hints.items() if key in PAGE.keys},
        notices=[
            *([_OWN_SIZE_NOTICE] if at_own_size else []),
            *cached_compare(plain).notices,
            *([_CASE_ON_NOTICE] if plain != system else []),
        ],
    )


def _use_the_papers(link: Link, event: Event) -> ActionResult:
    """Use the paper's assumptions and markets. Designs are switched off, and all other keys stay."""
    designs = [design for design in link.scenario.designs if design.id not in RULE_SETS]
    scenario = Scenario(designs=designs, designs_off=[design.id for design in designs])
    said = "These are now the paper's assumptions and markets. Undo brings yours back."
    return ActionResult(replace(link, scenario=scenario), said)


PAGE = Page(
    "sensitivity",
    "Sensitivity",
    "Which assumption makes the markets differ most?",
    show.layout,
    answer,
    {**assumptions.ACTIONS, "paper": _use_the_papers},
)
