"""Dispatch: what do energy and each reserve clear at, zone by zone?"""

import io
from typing import Any

from callbacks.framework.page import ActionResult, Answer, Event, Page, market_options
from layouts import dispatch as view
from ordc.analysis.influence import keys_used
from ordc.dispatch import operators
from ordc.dispatch.examples import EXAMPLES, example_fleet, example_histogram
from ordc.dispatch.files import from_toml, to_toml
from ordc.dispatch.fleet import FleetFile, fleet_table, fleet_text, read_fleet, read_fleet_file
from ordc.dispatch.flexiramp import histogram_text, read_histogram
from ordc.errors import InputError, prefix_errors, quoted
from ordc.io.writer import write_csv
from ordc.text import file_stem, format_count, format_number, megawatts
from ordc.views.dispatch.keys import OWN_CASE, DispatchKeys
from ordc.views.dispatch.selection import Selection, select_case
from ordc.views.dispatch.sizing import sizing_hints
from ordc.views.keys import kind_of
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_PRESET_DEFAULTS: dict[str, Any] = {
    "case": "",
    "load_share": 1,
    "dispatch_load_mw": None,
    "dispatch_chart": "prices",
}
PRESETS: dict[str, dict[str, Any]] = {
    "Nested products": {"market": "isone", "at_mw": 1200, "reserve_zones": False},
    "Nested zones": {"market": "nyiso", "at_mw": 2800, "reserve_zones": True},
    "Check the curve": {"market": "spp", "at_mw": 3500, "reserve_zones": False, "dispatch_chart": "load"},
    "Economic shortage": {"case": "economic-shortage", "dispatch_chart": "units"},
    "Price caps": {"case": "pjm-caps"},
    "Congestion and losses": {"case": "pjm-congestion"},
    "Load shed": {"case": "load-shed"},
}
_PRESET_LINKS = {name: Link().replace(**_PRESET_DEFAULTS | edits) for name, edits in PRESETS.items()}


def answer(link: Link) -> Answer:
    choice, keys = select_case(link), link[DispatchKeys]
    cases = {"": "A market, on the scenario"} | {name: example.title for name, example in EXAMPLES.items()}
    if keys.case_file:
        cases[OWN_CASE] = "Your case file"
    pressed = {
        name: all(link.value(key) == _PRESET_LINKS[name].value(key) for key in _PRESET_DEFAULTS | edits)
        for name, edits in PRESETS.items()
    }
    span_mw = min(link.scenario.axis_mw, choice.case.capacity_mw)
    return Answer(
        charts={"dispatch": f"dispatch-{keys.dispatch_chart}"},
        panels=view.panels(choice, keys, pressed),
        options={
            "case": cases,
            "market": market_options(link.scenario),
            "requirements": _requirement_options(link),
        },
        sliders={"at_mw": (0, span_mw or 1, 10 if span_mw > 500 else 1)},
        hints={
            "at_mw": "Load is the fleet's capacity less this.",
            "energy_cost": "Your units keep their own offers." if keys.fleet else "",
            "voll": "Here also the price of shed load.",
            **{key: hint for key, hint in sizing_hints(choice.sizing).items() if key in view.SCENARIO_KEYS},
        },
        hidden=_hidden(link, choice),
    )


def _requirement_options(link: Link) -> dict[str, str]:
    """The choices of `requirements`. Sizing is listed while there is a fleet, or if the link asks for it."""
    kind = kind_of("requirements")
    options = {value: kind.spoken(value) for value in ("test", "own")}
    if link[DispatchKeys].fleet:
        options["fleet"] = kind.spoken("fleet")
    elif link.scenario.requirements == "fleet":
        options["fleet"] = "the test system's, until a fleet is open"
    return options


def _drop_fleet(link: Link, event: Event) -> Link:
    sizing = ["requirements"] if link.scenario.requirements == "fleet" else []
    return link.without("fleet", "fleet_note", *sizing)


def _hidden(link: Link, choice: Selection) -> list[str]:
    """The ids of the controls and groups that do not apply to what is being cleared."""
    keys, system, market = link[DispatchKeys], link.scenario, choice.market
    unused_sliders = ["at_mw", "load_share"] if keys.dispatch_load_mw is not None else []
    if market is None:
        return [*view.MARKET_ONLY, "reserve_zones", "zone_import_mw", "histogram-group", *unused_sliders]
    zoned = len(choice.case.zones) > 1
    applies = {
        "load_share": False,
        "reserve_zones": operators.zoning(market) is not None or keys.reserve_zones,
        "zone_import_mw": zoned,
        "seny_increment_mw": any(zone.name == operators.SENY for zone in choice.case.zones),
        "regulation_down_mw": operators.regulation_down(market, system, 1) or keys.regulation_down_mw,
        "histogram-group": market.id in ("caiso", "caiso-2026") or keys.ramp_errors,
        "expected_ramp_mw": keys.ramp_errors,
        **dict.fromkeys(view.FLEET_KEYS, not keys.fleet),
    }
    idle = set(view.SCENARIO_KEYS) - keys_used(system.market(market.id), system) - {"voll"}
    idle -= sizing_hints(choice.sizing).keys()
    return [*(key for key, on in applies.items() if not on), *sorted(idle), *unused_sliders]


def _preset(link: Link, event: Event) -> Link:
    if event.arg not in PRESETS:
        raise InputError(f"There is no preset named {quoted(event.arg)}. Reload the page.")
    edits = _PRESET_DEFAULTS | PRESETS[event.arg]
    if not edits["case"]:
        edits["at_mw"] = min(edits["at_mw"], link.scenario.axis_mw)
    return link.replace(**edits)


def _with_fleet(link: Link, file: FleetFile, name: str) -> ActionResult:
    """Use a fleet, and lower the reserve level if the fleet cannot leave that much."""
    capacity_mw = sum(unit.capacity_mw for unit in file.units)
    message = f"{name}: {format_count(len(file.units), 'unit')}, {megawatts(capacity_mw)}."
    edits = {"fleet": fleet_text(file.units), "fleet_note": " ".join([message, *file.notes]), "case": ""}
    link = link.replace(**edits, dispatch_load_mw=None)
    room_mw = capacity_mw - sum(unit.min_mw for unit in file.units)
    if link[SharedKeys].at_mw >= room_mw:
        link = link.replace(at_mw=round(room_mw / 10))
        message += f" The reserve level is now {megawatts(link[SharedKeys].at_mw)}, to fit it."
    elif SharedKeys().at_mw >= room_mw:  # a suggested level is kept, since the default would not fit
        link = link.replace(at_mw=link[SharedKeys].at_mw)
    return ActionResult(link, message)


def _open_fleet(link: Link, event: Event) -> ActionResult:
    return _with_fleet(link, read_fleet_file(event.data, event.value), event.value)


def _paste_fleet(link: Link, event: Event) -> Link | ActionResult:
    return _with_fleet(link, read_fleet_file(event.value), "Pasted cells") if event.value.strip() else link


def _example_fleet(link: Link, event: Event) -> ActionResult:
    return _with_fleet(link, FleetFile(tuple(example_fleet()), ()), "An illustrative fleet of ours")


def _open_histogram(link: Link, event: Event) -> ActionResult:
    warnings: list[str] = []
    bins = read_histogram(event.data, event.value, warnings)
    span = f"from {format_number(bins[0][0])} to {megawatts(bins[-1][1])}"
    message = " ".join([f"{event.value}: {format_count(len(bins), 'bin')}, {span}.", *warnings])
    return ActionResult(link.replace(ramp_errors=histogram_text(bins), dispatch_chart="curves"), message)


def _example_histogram(link: Link, event: Event) -> ActionResult:
    link = link.replace(ramp_errors=histogram_text(example_histogram()), dispatch_chart="curves")
    return ActionResult(link, "An illustration, not CAISO's data: normal errors with a deviation of 400 MW.")


def _open_case(link: Link, event: Event) -> Link:
    with prefix_errors(event.value):
        case = from_toml(event.data, event.value.removesuffix(".toml") or "Case")
    return link.replace(case=OWN_CASE, case_file=to_toml(case), load_share=1, dispatch_load_mw=None)


def _case_file(link: Link) -> tuple[str, bytes]:
    case = select_case(link).case
    name = file_stem(case.name.lower())
    return f"case_{name or 'dispatch'}.toml", to_toml(case).encode()


def _fleet_file(link: Link) -> tuple[str, bytes]:
    own = link[DispatchKeys].fleet
    units = read_fleet(own) if own else select_case(link).case.units
    file = io.BytesIO()
    write_csv(fleet_table(units), file)
    return "fleet.csv", file.getvalue()


PAGE = Page(
    "dispatch",
    "Dispatch",
    "What do energy and each reserve clear at, zone by zone?",
    view.layout,
    answer,
    actions={
        "preset": _preset,
        "open-fleet": _open_fleet,
        "paste-fleet": _paste_fleet,
        "example-fleet": _example_fleet,
        "drop-fleet": _drop_fleet,
        "open-histogram": _open_histogram,
        "example-histogram": _example_histogram,
        "open-case": _open_case,
    },
    files={"case": _case_file, "fleet": _fleet_file},
)
