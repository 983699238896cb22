"""Theory: what curve do first principles give? One topic at a time, with only that topic's controls."""

from collections.abc import Mapping, Sequence

from dash import html
from dash.development.base_component import Component

from layouts.components import nodes
from layouts.components.controls import control
from layouts.components.nodes import Node, button, h, note, purpose, row
from layouts.components.parts import chart_frame, group, panel, section, workspace
from ordc.keys.kinds import Number
from ordc.theory.simulation import MAX_ZONES
from ordc.theory.zones import Area
from ordc.views.theory.forecast_error_file import MAX_ROWS
from ordc.views.theory.guide import GUIDES
from ordc.views.theory.keys import TOPICS, TheoryKeys
from ordc.views.theory.kinds import ZONE_FIELDS
from ordc.views.theory.lesson import Lesson

MAIN_KEYS = (
    *("theory_actions", "theory_shed_mw", "day_ahead_sd_mw", "day_ahead_types"),
    *("theory_first_minutes", "theory_non_spinning_mw", "settle_high_chance", "settle_high_offer"),
    *("theory_voll", "theory_minimum_mw", "theory_sd_mw"),
    *("cascade_view", "cascade_penalty", "cascade_voll", "cascade_sd_mw"),
    *("zone_actions", "rest_actions", "draws", "zone_extra_load_mw", "zone_mw", "rest_mw", "interface_mw"),
)
MORE_KEYS = (
    *("theory_energy_cost", "theory_mean_mw", "settle_low_reserve_mw", "settle_high_reserve_mw"),
    *("cascade_mean_mw", "cascade_half_hour", "spinning_mw", "ten_minute_mw", "thirty_minute_mw"),
    *("zone_voll", "rest_voll", "zone_minimum_mw", "rest_minimum_mw"),
    *("zone_sd_mw", "rest_sd_mw", "zone_mean_mw", "rest_mean_mw", "draws_seed"),
)
OWN_ERRORS, MORE_ZONES = "own-errors", "more-zones"
_ERROR_KEYS = ("theory_errors", "theory_errors_note", "theory_errors_warnings", "theory_errors_file")
_PURPOSE = (
    "What should reserve be worth? These steps build its price from the cost and the chance of a blackout, "
    "after Hogan and Pope (2019)."
)


def layout() -> Component:
    more = group("More inputs", *map(control, MORE_KEYS), opened=False)
    return workspace(
        main=[
            purpose(_PURPOSE),
            control("theory_topic", look="tabs", explained=False),
            chart_frame("theory"),
        ],
        side=[panel("idea"), html.Div([control(key) for key in MAIN_KEYS]), panel("onward")],
        below=[
            section("More zones", panel("zone-editor"), id=MORE_ZONES),
            section("Results", panel("theory-results")),
            section("How it is worked out", panel("theory-method")),
        ],
        more=[more, group("Your own forecast errors", panel("error-file"), id=OWN_ERRORS, opened=False)],
    )


def idea(topic: str, presets_in_use: Mapping[str, bool]) -> Node:
    """The topic in plain words, and its preset buttons."""
    buttons = [button(label, "preset", label, pressed) for label, pressed in presets_in_use.items()]
    step = h("b", f"Step {list(TOPICS).index(topic) + 1} of {len(TOPICS)}. ")
    return h("div.control", h("p", step, GUIDES[topic].idea), row(*buttons, label="Presets"))


def onward(topic: str, sendable: bool) -> Node:
    """Buttons that send the curve to another page, or open the next topic."""
    later = list(TOPICS)[list(TOPICS).index(topic) + 1 :]
    following = [nodes.set_button(f"Next: {TOPICS[name]}", {"theory_topic": name}) for name in later[:1]]
    sends = [button("Send to Compare", "send", ""), button("Send to Back cast", "send", "backcast")]
    return h("div.control", row(*sends) if sendable else None, row(*following))


def results(lesson: Lesson) -> Node:
    first, *others = lesson.tables
    return h("", nodes.table(first), *(h("", h("h3", table.name), nodes.table(table)) for table in others))


def method(topic: str, lesson: Lesson, sendable: bool) -> Node:
    sent = (
        "Sending adds the curve to your designs, in plain numbers. Where there are several types of reserve, "
        "it is the fastest type's curve as drawn here, with the slower types held where they are."
    )
    return h(
        "",
        *(h("p", paragraph) for paragraph in GUIDES[topic].method),
        *map(note, lesson.assumed),
        note("Prices are read off the drawn curves, which are within $0.50/MWh of the formulas.")
        if sendable
        else None,
        note(sent) if sendable else None,
    )


def error_file(keys: TheoryKeys, picker: Node) -> Node:
    about = (
        "A column of hourly errors in MW (actual less forecast net load), or a forecast and an actual. A "
        f"column headed Count or Probability may weight them. Up to {MAX_ROWS:,} rows. "
        "They stay in this tab, not in the link."
    )
    in_use = keys.theory_errors and h("p", h("b", "In use. "), keys.theory_errors_note)
    back = nodes.set_button("Use a normal error", dict.fromkeys(_ERROR_KEYS, ""))
    opener = nodes.file_picker("Open CSV or Excel", "open-errors")
    pasted = nodes.cell("Paste errors", "", "paste-errors", tag="textarea", placeholder="Or paste cells here")
    return h(
        "",
        in_use or note(about),
        row(opener, back if in_use else None),
        h("div.stacked", pasted),
        picker,
        note(
            "All hours are pooled here. ",
            nodes.page_link("Forecasts", "errors"),
            " keeps seasons and hours apart.",
        ),
    )


def zone_editor(zones: Sequence[Area]) -> Node:
    """An editable table of the zones after the first, a row each."""

    def zone_row(number: int, zone: Area) -> Node:
        cells = [
            nodes.cell(
                f"Zone {number}: {kind.label}",
                kind.typed(getattr(zone, key)),
                "edit-zone",
                f"{number} {key}",
                size=6 if isinstance(kind, Number) else 18,
            )
            for key, kind in ZONE_FIELDS.items()
        ]
        remove = button("Remove", "remove-zone", str(number), aria_label=f"Remove zone {number}")
        return h("tr", h("th", str(number), scope="row"), *(h("td", cell) for cell in (*cells, remove)))

    titles = [f"{k.label} ({k.unit})" if isinstance(k, Number) else k.label for k in ZONE_FIELDS.values()]
    head = h("tr", *(h("th", title, scope="col") for title in ("Zone", *titles)), h("td"))
    body = [zone_row(number, zone) for number, zone in enumerate(zones, start=2)]
    table = nodes.scrolling(h("table", h("thead", head), h("tbody", *body)), "More zones")
    about = (
        f"The controls set zone 1. Up to {MAX_ZONES} zones lie side by side, each behind its own interface."
    )
    return h("", note(about), table if zones else None, row(button("Add a zone", "add-zone")))
