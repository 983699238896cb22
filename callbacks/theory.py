"""The Theory page's answer to a link, and its actions."""

from dataclasses import replace

from callbacks.file_input import FileInput, Used
from callbacks.framework.page import ActionResult, Answer, Event, Page
from layouts import theory
from ordc.backcast.reading.forecasts import ErrorKeys
from ordc.errors import InputError, quoted
from ordc.keys.group import kinds_of
from ordc.theory.zones import Area
from ordc.views.design.drafts import with_added
from ordc.views.keys import kind_of
from ordc.views.link import Link
from ordc.views.theory import forecast_error_file
from ordc.views.theory.charts import LESSONS
from ordc.views.theory.guide import GUIDES
from ordc.views.theory.keys import TheoryKeys, ZonalKeys
from ordc.views.theory.kinds import zone_with
from ordc.views.theory.zonal_report import two_areas

_ZONAL_TOPICS = ("zones", "monte-carlo", "dispatch")
_MAX_NOTE_LENGTH = 2000
_MOST_KEPT = 15_000
"""A longer file would send every redraw to the pool, and so stop the sliders from dragging live."""
_MAX_FILE_NAME_LENGTH = 120


def answer(link: Link) -> Answer:
    topic = link[TheoryKeys].theory_topic
    lesson = LESSONS[topic](link)
    sendable = lesson.designs is not None
    unused_keys = {"theory_mean_mw", "theory_sd_mw"} if link[TheoryKeys].theory_errors else set()
    labels = [label for label, edits in GUIDES[topic].presets.items() if not unused_keys & edits.keys()]
    presets = {label: _with_preset(link, lesson.keys, label) for label in labels}
    in_use = {
        label: (p[TheoryKeys], p[ZonalKeys]) == (link[TheoryKeys], link[ZonalKeys])
        for label, p in presets.items()
    }
    shown = {*lesson.keys, *(["cascade_view"] if topic == "cascade" else [])}
    hidden = [key for key in (*theory.MAIN_KEYS, *theory.MORE_KEYS) if key not in shown]
    hidden += [theory.OWN_ERRORS] if topic in _ZONAL_TOPICS else []
    hidden += [] if "more_zones" in shown else [theory.MORE_ZONES]
    return Answer(
        charts={"theory": f"theory-{topic}"},
        panels={
            "idea": theory.idea(topic, in_use),
            "onward": theory.onward(topic, sendable),
            "theory-results": theory.results(lesson),
            "theory-method": theory.method(topic, lesson, sendable),
            "error-file": theory.error_file(link[TheoryKeys], ERROR_FILE.picker(link)),
            "zone-editor": theory.zone_editor(link[ZonalKeys].more_zones),
        },
        hints=_hints(link, topic),
        hidden=hidden,
        notices=[*lesson.notices, *([] if topic in _ZONAL_TOPICS else _about_errors(link))],
    )


def _about_errors(link: Link) -> list[str]:
    """The warnings about the visitor's own errors, and any question that their file awaits."""
    keys = link[TheoryKeys]
    warnings = keys.theory_errors_warnings.splitlines() if keys.theory_errors else []
    return [*ERROR_FILE.waiting(link), *(f"Your errors: {warning}" for warning in warnings)]


def _hints(link: Link, topic: str) -> dict[str, str]:
    if topic == "actions":
        return {"theory_minimum_mw": "Here it moves only the dashed line."}
    if topic == "dispatch":
        return dict.fromkeys(("zone_mw", "rest_mw", "interface_mw"), "Here it is the benchmark.")
    if topic == "cascade":
        effect = (
            "It moves the whole curves, not the bars. " if link[TheoryKeys].cascade_view == "bars" else ""
        )
        return dict.fromkeys(
            ("spinning_mw", "ten_minute_mw", "thirty_minute_mw"), f"{effect}Shared by all pages."
        )
    return {}


def _with_preset(link: Link, keys: tuple[str, ...], label: str) -> Link:
    """Apply a preset. The worked example resets all the topic's own keys, and any other preset only those in
    which the topic's presets differ. The scenario's keys stay as they are.
    """
    guide = GUIDES[link[TheoryKeys].theory_topic]
    own = [key for key in keys if key in kinds_of(TheoryKeys) or key in kinds_of(ZonalKeys)]
    return link.without(*(own if label == guide.example else guide.varied)).replace(**guide.presets[label])


def preset(link: Link, event: Event) -> ActionResult:
    topic = link[TheoryKeys].theory_topic
    presets = GUIDES[topic].presets
    if event.arg not in presets:
        raise InputError(
            f"This topic has no preset {quoted(event.arg)}. Its presets are {', '.join(presets)}."
        )
    keys = LESSONS[topic](link).keys
    after = _with_preset(link, keys, event.arg)

    def is_own(key: str) -> bool:
        """Whether the visitor chose the value, and no preset did."""
        given = [Link().replace(**edits).value(key) for edits in presets.values()]
        return link.value(key) not in given

    lost = [kind_of(key).label for key in keys if after.value(key) != link.value(key) and is_own(key)]
    said = f"The preset replaced your values for: {'; '.join(lost)}. Undo brings them back."
    return ActionResult(after, said if lost else "")


def send(link: Link, event: Event) -> ActionResult:
    """Add the topic's curves as designs, or switch them on if they are designs already."""
    designs = LESSONS[link[TheoryKeys].theory_topic](link).designs
    if designs is None or event.arg not in ("", "backcast"):
        raise InputError("Only a curve for one area can be sent, and only to Compare or Back cast.")
    for design in designs():
        system = link.scenario
        same = [d.id for d in system.designs if replace(d, id=design.id, name=design.name) == design]
        if same:
            link = link.replace(designs_off=[name for name in system.designs_off if name not in same])
        else:
            link = with_added(link, [design])
    message = "The curve is now one of your designs. The Design page edits or deletes it."
    return ActionResult(link, message, open_page=event.arg)


def _use_errors(link: Link, source: bytes | str, name: str, keys: ErrorKeys) -> Used:
    file = forecast_error_file.read_errors(source, name[:_MAX_FILE_NAME_LENGTH], keys)
    link = link.replace(
        theory_errors=forecast_error_file.to_text(file.error),
        theory_errors_note=" ".join(file.notes)[:_MAX_NOTE_LENGTH],
        theory_errors_warnings="\n".join(file.warnings)[:_MAX_NOTE_LENGTH],
    )
    return Used(ActionResult(link), file.headers, file.found, file.row_choices)


ERROR_FILE = FileInput(
    "errors",
    "theory_errors_file",
    ErrorKeys,
    _use_errors,
    {
        **dict.fromkeys(("column_error", "column_forecast", "column_actual", "error_of"), ""),
        "error_rows": "Zone=North",
    },
    ["column_weight"],
    most_kept=_MOST_KEPT,
)


def add_zone(link: Link, event: Event) -> Link:
    """Add a zone, as a copy of zone 1."""
    return link.replace(more_zones=[*link[ZonalKeys].more_zones, two_areas(link[ZonalKeys])[1]])


def edit_zone(link: Link, event: Event) -> Link:
    """Set one field of a zone. The argument is the zone's number and the field, such as `2 voll`."""
    number, _, field = event.arg.partition(" ")
    zones = _zones_including(link, number)
    zones[number] = zone_with(zones[number], int(number), **{field: event.value})
    return link.replace(more_zones=list(zones.values()))


def remove_zone(link: Link, event: Event) -> Link:
    zones = _zones_including(link, event.arg)
    del zones[event.arg]
    return link.replace(more_zones=list(zones.values()))


def _zones_including(link: Link, number: str) -> dict[str, Area]:
    """The zones after the first, keyed by their numbers as text. Refuses a `number` that none has."""
    zones = {str(n): zone for n, zone in enumerate(link[ZonalKeys].more_zones, start=2)}
    if number not in zones:
        raise InputError(f"The table of more zones has no zone {quoted(number)}.")
    return zones


PAGE = Page(
    "theory",
    "Theory",
    "What curve do first principles give?",
    theory.layout,
    answer,
    {
        "preset": preset,
        "send": send,
        **ERROR_FILE.actions,
        "add-zone": add_zone,
        "edit-zone": edit_zone,
        "remove-zone": remove_zone,
    },
)
