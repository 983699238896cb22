"""Outcomes: what would a year under each curve cost, and would the lights stay on?"""

from callbacks import assumptions
from callbacks.framework.page import Answer, Page, market_options
from callbacks.outcomes_files import ACTIONS, FLEET_FILE, LOAD_FILE
from layouts import outcomes as show
from layouts.components.nodes import note
from ordc.adequacy import notes
from ordc.adequacy.results import Outcomes
from ordc.notes import warnings_in
from ordc.plotting.palette import market_styles
from ordc.views import captions
from ordc.views.control_hints import no_effect
from ordc.views.link import Link
from ordc.views.outcomes import findings, tables
from ordc.views.outcomes.selection import ignored_status_quo, outcomes_of


def answer(link: Link) -> Answer:
    result, controls = outcomes_of(link), assumptions.controls(link.scenario)
    styles = market_styles(outcome.market for outcome in result.markets.values())
    ids = [outcome.market.id for outcome in findings.names_in(result)]
    year = [tables.costs(result), tables.earnings(result)]
    panels = {
        "outcome-year": show.market_tables(findings.reliability(result), year, ids, styles),
        "outcome-break-even": show.market_tables(
            findings.at_break_even(result), [tables.break_even(result)], ids, styles
        ),
    }
    gaps = captions.own_size_gaps(outcome.market for outcome in result.markets.values())
    panels["outcome-gaps"] = note(f"The curves are on the operators' own MW.{gaps}") if gaps else None
    for file, own in (LOAD_FILE, result.load), (FLEET_FILE, result.fleet):
        panels[f"own-{file.name}"] = show.own_file(file.name, own.notes if own else (), file.picker(link))
    is_stated = result.keys.states_margin
    panels["fleet-margin"] = show.fleet_margin(result.reserve_margin, is_stated) if result.fleet else None
    hidden = [*controls.hidden, *([] if link.scenario.common_steps else ["step_edges_mw"])]
    if result.fleet and not is_stated:
        hidden.append("reserve_margin")
    if result.against:
        changes = [tables.differences(result)]
        panels["outcome-changes"] = show.market_tables("", changes, list(result.against), styles)
    else:
        hidden.append("proposal")
    return Answer(
        charts={name: name for name in ("outcomes", "outcomes-reserves")},
        panels={**controls.panels, **panels},
        hints={key: hint for key, hint in {**controls.hints, **_hints(result)}.items() if key in PAGE.keys},
        options={"status_quo": {"": "None", **market_options(link.scenario)}},
        hidden=hidden,
        notices=[
            *LOAD_FILE.waiting(link),
            *FLEET_FILE.waiting(link),
            *notes.remarks(result),
            *warnings_in(notes.file_notes(result)),
            *ignored_status_quo(link),
        ],
    )


def _hints(result: Outcomes) -> dict[str, str]:
    """The hints of the keys that do something else here than on Compare."""
    hints = {
        "load_mw": "The peak of a normal year.",
        "unit_mw": "Larger units make the year's outages lumpier.",
        "capacity_mw": no_effect("No effect: the reserve margin sets the capacity."),
        "requirements": "At own size each rule set also takes its operator's peak and load shape.",
        "step_edges_mw": "",
    }
    if result.scenario.common_steps:
        hints["capacity_mw"] = "Only the last common step runs to capacity less load."
    for key, why in notes.replaced_keys(result).items():
        hints[key] = (
            no_effect(f"No effect: {why}.")
            if key == "load_shape"
            else f"It can move only sloped curves: {why}."
        )
    return hints


PAGE = Page(
    "outcomes",
    "Outcomes",
    "What would a year under each curve cost, and would the lights stay on?",
    show.layout,
    answer,
    assumptions.ACTIONS | ACTIONS,
)
