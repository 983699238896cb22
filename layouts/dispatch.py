"""Dispatch: one chart of a clearing, why the price is what it is, and every number in tables."""

from collections.abc import Mapping
from urllib.parse import quote_plus

from dash.development.base_component import Component

from layouts.components.controls import control
from layouts.components.nodes import (
    Node,
    button,
    file_button,
    file_picker,
    h,
    note,
    page_link,
    purpose,
    row,
    set_button,
    stat,
    table,
)
from layouts.components.parts import chart_frame, group, panel, workspace
from ordc.curves.seasons import GROUP_KEYS
from ordc.dispatch.sizing import USERS_SETTING
from ordc.io.sources import TABLE_SUFFIXES
from ordc.scenario import SIZED_KEYS
from ordc.text import dollars, megawatts
from ordc.views.dispatch import report
from ordc.views.dispatch.charts import MAX_ROWS
from ordc.views.dispatch.keys import OWN_CASE, DispatchKeys
from ordc.views.dispatch.selection import Selection
from ordc.views.dispatch.sizing import sizing_tables

SCENARIO_KEYS = (
    *("voll", "miso_voll", "ercot_2026_voll", "miso_2026_voll"),
    *("caiso_bid_cap", "spp_flexiramp_price", "outage_rate", "flexiramp"),
    *("min_contingency_mw", "regulation_mw", "spinning_mw", "ten_minute_mw", "operating_mw"),
    *("thirty_minute_mw", "flexiramp_mw", "common_steps", "common_first_step"),
    *(*GROUP_KEYS, "ercot_offer_cap"),
    *("regulation_nested", "miso_short_term_nested", "outage_model"),
)
FLEET_KEYS = ("capacity_mw", "unit_mw")
MARKET_ONLY = ("market", "requirements", "at_mw", "fleet-group", "rules-group")

_PURPOSE = (
    "Market software buys energy and reserves together at least cost. This page runs that calculation, the "
    "dispatch, to show how a shortage of reserves raises the price of energy."
)
_TABLE_FILES = ",".join(TABLE_SUFFIXES)
_MAX_GRID_ZONES = 8
_TABLE_NOTES = {
    "published-and-computed": "The source's prices beside those of the dispatch.",
    "prices": "A reserve is paid what one more MW is worth (the shadow price) to each requirement it meets.",
    "requirements": (
        "Required is where the steps end, or a sloped curve's minimum level. A shadow price is what one more "
        "MW toward it is worth. A shortage is economic as far as a costlier dispatch could have avoided it."
    ),
    "parts-of-the-energy-price": (
        "Energy is the offer of the marginal unit, and scarcity what that unit gives up in reserve to "
        "produce one more MW. A zone's own shortage reaches its energy price as congestion."
    ),
    "transmission-limits": "A limit is overloaded only where keeping to it would cost more than its penalty.",
    "units": (
        "Opportunity cost is the energy margin that a unit gives up to hold reserve; the reserve price "
        "repays it. Among equal units, which one holds the reserve is arbitrary."
    ),
}


def layout() -> Component:
    return workspace(
        main=[
            purpose(_PURPOSE),
            control("dispatch_chart", look="tabs", explained=False),
            chart_frame("dispatch", "short"),
            panel("story"),
        ],
        side=[
            panel("energy"),
            panel("sizing-offer"),
            panel("tour"),
            control("case", label="What to clear", look="select", explained=False),
            control("market", label="Market or design", look="select", explained=False),
            control("requirements", look="select", explained=False),
            control("at_mw", explained=False),
            control("load_share"),
            control("reserve_zones"),
            control("zone_import_mw"),
        ],
        below=[panel("sizing"), panel("tables")],
        more=[
            group(
                "The fleet",
                panel("fleet"),
                panel("fleet-sizing"),
                *map(control, ("energy_cost", *FLEET_KEYS)),
                id="fleet-group",
                opened=False,
            ),
            group(
                "Ramping reserve (flexiramp) from forecast errors",
                panel("histogram"),
                control("expected_ramp_mw"),
                id="histogram-group",
                opened=False,
            ),
            group(
                "The market's rules",
                *map(
                    control, ("regulation_down_mw", "flexiramp_down_mw", "seny_increment_mw", *SCENARIO_KEYS)
                ),
                id="rules-group",
                opened=False,
            ),
            group(
                "Set the load in MW", control("dispatch_load_mw", look="box"), id="load-group", opened=False
            ),
            group("Save or open a whole case", panel("case-files"), opened=False),
        ],
    )


def panels(choice: Selection, keys: DispatchKeys, presets: Mapping[str, bool]) -> dict[str, Node]:
    result, market = choice.clearing, choice.market
    where = f" ({choice.case.zones[0].name})" if len(result.zones) > 1 else ""
    remark: list[Node] = [f"At a load of {megawatts(choice.case.load_mw)} ({choice.basis}). "]
    if keys.dispatch_load_mw is not None:
        remark.append(set_button("Back to the slider", {"dispatch_load_mw": ""}))
    elif market and choice.follows_curve:
        remark.append(page_link("See it on the curve", f"explain?market={quote_plus(market.id)}"))
    first, *rest = choice.story(result)
    tour = [button(name, "preset", name, pressed=on) for name, on in presets.items()]
    return {
        "energy": stat(
            f"Energy price{where}",
            dollars(result.energy_price),
            "/MWh",
            h("", *remark),
            "energy-price",
        ),
        "story": h(
            "div",
            h("p", h("strong", first), " ", " ".join(rest)),
            *(h("p.notice", warning) for warning in choice.warnings),
            data_chart_height=_chart_height(choice, keys.dispatch_chart),
        ),
        "tour": h("", h("h2", "See how prices form"), row(*tour, label="Presets")),
        "tables": _tables(choice),
        "sizing": _sizing(choice),
        "sizing-offer": _sizing_offer(choice, keys),
        "fleet-sizing": _sizing_offer(choice, keys),
        "histogram": _histogram(keys),
        "case-files": _case_files(keys),
    }


def _chart_height(choice: Selection, chart: str) -> str:
    """How much room the chart needs on a phone, by its number of labelled bars. The stylesheet reads it."""
    case = choice.case
    bars = {
        "prices": len(case.zones) * (1 + len(case.products)),
        "requirements": len(case.requirements),
        "units": len(case.units) if len(case.units) <= MAX_ROWS else None,
    }.get(chart)
    if bars is None:
        return "medium"
    return "low" if bars <= 3 else "medium" if bars <= 7 else "high"


def _sizing_offer(choice: Selection, keys: DispatchKeys) -> Node:
    """A button that sizes the requirements to the user's fleet, while they are not."""
    if choice.sizing or not (keys.fleet and choice.market):
        return None
    return row(set_button("Size the requirements to this fleet", {"requirements": "fleet"}))


def _sizing(choice: Selection) -> Node:
    """Each figure that was sized to the fleet, with its rule."""
    if choice.sizing is None:
        return None
    is_set = any(
        size.basis == USERS_SETTING and size.key in SIZED_KEYS for size in choice.sizing.requirements
    )
    reset = row(button("Drop my settings and size them all", "size-all")) if is_set else None
    sections = [h("section", h("h2", data.name), table(data), reset) for data in sizing_tables(choice.sizing)]
    return h("", *sections)


def _tables(choice: Selection) -> Node:
    result, sections = choice.clearing, []
    for key, data in report.summary_tables(result, choice.published).items():
        wide = key == "prices" and len(result.zones) > _MAX_GRID_ZONES
        shown = table(report.prices_table(result) if wide else data, limit=60)
        shown = h("div", shown, style={"maxWidth": 420}) if len(data.columns) == 2 else shown
        name = f"dispatch-{key}-section"
        sections.append(h("section", h("h2", data.name), shown, note(_TABLE_NOTES[key]), id=name))
    lines = [*([f"Source: {choice.source}."] if choice.source else []), *choice.notes]
    method = (
        "As market software does, a linear program buys energy and reserves together at least cost, and "
        f"each price is the cost of one more MW. Load is shed at {dollars(choice.case.voll)}/MWh."
    )
    assumed = h("ul", *(h("li", line) for line in lines))
    return h("", *sections, h("section", h("h2", "Method and assumptions"), h("p", method), assumed))


def _histogram(keys: DispatchKeys) -> Node:
    example = button("Try an example", "example-histogram")
    other = set_button("Use the straight line", {"ramp_errors": ""}) if keys.ramp_errors else example
    return h(
        "",
        note(
            "CAISO prices flexiramp at its bid cap times the chance that the ramp exceeds what is held, up "
            "to $247 for each $1,000 of the cap. Give the errors in MW, in the columns from, to and count."
        ),
        row(file_picker("Open a histogram", "open-histogram", _TABLE_FILES), other),
    )


def _case_files(keys: DispatchKeys) -> Node:
    held = keys.case_file and set_button(
        "Close it", {"case_file": "", "case": "" if keys.case == OWN_CASE else keys.case}
    )
    return h(
        "",
        note("Save what is on the page as TOML, edit its units, zones, curves and lines, and open it again."),
        row(
            file_button("Save the case", "case"),
            file_picker("Open a case", "open-case", ".toml"),
            held or None,
        ),
    )
