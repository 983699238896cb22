"""Dispatch: what do energy and each reserve clear at, zone by zone?"""

from typing import Any

from callbacks import dispatch_fleet
from callbacks.framework.page import ActionResult, Answer, Event, Page, market_options
from layouts import dispatch as view
from layouts.dispatch_fleet import fleet_panel
from ordc.analysis.influence import keys_used
from ordc.dispatch.examples import EXAMPLES, example_histogram
from ordc.dispatch.files import from_toml, to_toml
from ordc.dispatch.flexiramp import histogram_text, read_histogram
from ordc.errors import InputError, prefix_errors, quoted
from ordc.markets.copies import dispatch_rules
from ordc.scenario import SIZED_KEYS
from ordc.text import file_stem, format_count, format_number, megawatts
from ordc.views.dispatch.keys import OWN_CASE, DispatchKeys
from ordc.views.dispatch.selection import Selection, select_case, takes_histogram
from ordc.views.dispatch.sizing import sizing_hints
from ordc.views.file_kinds import opened_as
from ordc.views.keys import kind_of
from ordc.views.link import Link

_PRESET_DEFAULTS: dict[str, Any] = {
    "case": "",
    "load_share": 1,
    "dispatch_load_mw": None,
    "dispatch_chart": "prices",
}
PRESETS: dict[str, dict[str, Any]] = {
    "Shortages add up": {"market": "isone", "at_mw": 1200, "reserve_zones": False},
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
    cases = {"": "The market chosen below"} | {name: example.title for name, example in EXAMPLES.items()}
    if keys.case_file:
        cases[OWN_CASE] = "Your case file"
    pressed = {
        name: all(link.value(key) == _PRESET_LINKS[name].value(key) for key in _PRESET_DEFAULTS | edits)
        for name, edits in PRESETS.items()
    }
    span_mw = min(link.scenario.axis_mw, choice.case.capacity_mw)
    waiting = dispatch_fleet.FLEET_FILE.waiting(link)
    panels = view.panels(choice, keys, pressed) | {
        "fleet": fleet_panel(keys, dispatch_fleet.FLEET_FILE.picker(link))
    }
    if waiting:
        panels["tour"] = None  # so that the columns to choose come into view
    return Answer(
        charts={"dispatch": f"dispatch-{keys.dispatch_chart}"},
        panels=panels,
        options={
            "case": cases,
            "market": market_options(link.scenario),
            "requirements": _requirement_options(link),
        },
        sliders={"at_mw": (0, span_mw or 1, 10 if span_mw > 500 else 1)},
        hints={
            "at_mw": "Load is the fleet's capacity less this.",
            "energy_cost": "Not used: your units have their own offers." if keys.fleet else "",
            "voll": "Here also the price of shed load.",
            **{key: hint for key, hint in sizing_hints(choice.sizing).items() if key in view.SCENARIO_KEYS},
        },
        hidden=_hidden(link, choice),
        notices=waiting,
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


def _hidden(link: Link, choice: Selection) -> list[str]:
    """The ids of the controls and groups that do not apply to what is being cleared."""
    keys, system, market = link[DispatchKeys], link.scenario, choice.market
    unused_sliders = ["at_mw", "load_share"] if keys.dispatch_load_mw is not None else []
    if market is None:
        return [*view.MARKET_ONLY, "reserve_zones", "zone_import_mw", "histogram-group", *unused_sliders]
    zoned, rule_set = len(choice.case.zones) > 1, dispatch_rules(market)
    zones = rule_set.zoning.zones if rule_set and rule_set.zoning else ()
    applies = {
        "load_share": False,
        "reserve_zones": (rule_set and rule_set.zoning) or keys.reserve_zones,
        "zone_import_mw": zoned,
        "seny_increment_mw": zoned and any(zone.increment for zone in zones),
        "regulation_down_mw": (rule_set and rule_set.regulation_down) or keys.regulation_down_mw,
        "flexiramp_down_mw": (rule_set and rule_set.flexiramp_down) or keys.flexiramp_down_mw,
        "histogram-group": takes_histogram(market) or keys.ramp_errors,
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


def _size_all(link: Link, event: Event) -> Link:
    return link.without(*SIZED_KEYS)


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
    with opened_as("case", event.data, event.value), prefix_errors(event.value):
        case = from_toml(event.data, event.value.removesuffix(".toml") or "Case")
    return link.replace(case=OWN_CASE, case_file=to_toml(case), load_share=1, dispatch_load_mw=None)


def _case_file(link: Link) -> tuple[str, bytes]:
    case = select_case(link).case
    name = file_stem(case.name.lower())
    return f"case_{name or 'dispatch'}.toml", to_toml(case).encode()


PAGE = Page(
    "dispatch",
    "Dispatch",
    "What do energy and each reserve clear at, zone by zone?",
    view.layout,
    answer,
    actions={
        "preset": _preset,
        "size-all": _size_all,
        **dispatch_fleet.ACTIONS,
        "open-histogram": _open_histogram,
        "example-histogram": _example_histogram,
        "open-case": _open_case,
    },
    files={"case": _case_file, "fleet": dispatch_fleet.download},
)
