"""The Back cast page: a history of reserves, and each market's rules read at them."""

from dash.development.base_component import Component

from layouts.backcast_source import TABLE_FILES, uploader
from layouts.components.controls import control
from layouts.components.nodes import (
    Node,
    Nodes,
    file_picker,
    h,
    note,
    purpose,
    row,
    set_button,
    swatch,
    table,
)
from layouts.components.parts import chart_frame, group, panel, section, workspace
from ordc.backcast.history import PARTICIPANT
from ordc.backcast.keys import SELECTION
from ordc.backcast.reading.columns import WANTED
from ordc.backcast.replay import Backcast
from ordc.table import Table
from ordc.text import format_count
from ordc.views.backcast import tables
from ordc.views.backcast.charts import SAID_IN_CAVEATS, tightest_day
from ordc.views.backcast.series import (
    BEHAVIOUR_FIXED,
    LAMBDA_MARK,
    adder_series,
    caveats,
    selection_note,
    sentences,
)

_PURPOSE = (
    "Replay past reserves to see what each market's rules add to the energy price (the adder). “Rules of the "
    "day” are those in force at the time."
)
_SAME_CAVEATS = "The caveats on the first table hold here too."
_RARE_COLUMNS = (
    "date",
    "month",
    "year",
    "minute",
    "interval",
    "utc",
    "end",
    "zone",
    "repeated",
    "published_online",
    "published_offline",
    "reliability_adder",
    *PARTICIPANT,
)


def layout() -> Component:
    def columns(rare: bool) -> list[Component]:
        keys = [key for key in WANTED if (key in _RARE_COLUMNS) == rare]
        return [control(f"column_{key}", look="select", explained=False) for key in keys]

    return workspace(
        main=[
            purpose(_PURPOSE),
            control("backcast_chart", look="tabs", explained=False),
            chart_frame("backcast"),
        ],
        side=[
            Nodes(uploader()),
            panel("backcast-source"),
            control("only_rows", look="select", explained=False),
            control("backcast_total", look="select", label="Compare by", explained=False),
            control("backcast_period", look="radio", explained=False),
            panel("backcast-zoom"),
            control("log_price", explained=False),
            control("old_offer_cap"),
            control("actual_voll"),
            control("actual_minimum_mw"),
            control("replacement_mw"),
            control("peaker_cost"),
        ],
        below=[
            section("Each market's rules, read at these reserves", panel("backcast-results")),
            section("By period", panel("backcast-periods"), id="backcast-periods-section"),
            section("ERCOT's 2013 proposal (B+)", panel("backcast-grid"), id="backcast-grid-section"),
            section("The participant's settlement", panel("backcast-money"), id="backcast-money-section"),
            section("Against the published adders", panel("backcast-errors"), id="backcast-errors-section"),
            section("How the files were read", panel("backcast-reading"), id="backcast-reading-section"),
        ],
        more=[
            group("Dates", *map(control, SELECTION)),
            group("Columns", *columns(rare=False), id="backcast-columns"),
            group(
                "Times and other columns",
                control("time_zone", look="select"),
                *map(control, ("date_order", "time_marks", "numbered_minutes", "longest_interval_minutes")),
                *columns(rare=True),
                id="backcast-times",
                opened=False,
            ),
            group(
                "More of ERCOT's rules",
                *map(
                    control,
                    ("actual_date", "actual_mean_mw", "actual_sd_mw", "actual_shift", "actual_floors"),
                ),
                panel("backcast-own-errors"),
                id="backcast-ercot",
                opened=False,
            ),
            group(
                "ERCOT's 2013 proposal (B+)",
                *map(control, ("b_plus", "ercot_2013_voll", "ercot_2013_minimum_mw")),
                id="backcast-b-plus",
                opened=False,
            ),
            group(
                "A participant",
                Nodes(note("Give its MW, and its settlement appears under the markets' totals.")),
                *(control(f"{key}_mw") for key in PARTICIPANT),
                opened=False,
            ),
            group(
                "The compared markets",
                panel("backcast-markets"),
                *map(control, ("voll", "outage_rate", "flexiramp", "energy_cost")),
                opened=False,
            ),
        ],
    )


def zoom_button(result: Backcast) -> Node:
    return row(set_button("Zoom to the tightest day", tightest_day(result.history)))


def _by_market(result: Backcast, data: Table) -> Node:
    """A table with a row for each market, named beside a sample of its line."""
    by_id, heads = {series.id: series for series in adder_series(result)}, []
    for market_id, *_ in data.rows:
        series = by_id[market_id]
        mark = h("div", f"({LAMBDA_MARK})") if series.assumes_lambda else None
        heads.append(h("", swatch(*series.style), series.name, mark))
    return table(tables.for_people(data), heads=heads)


def results(result: Backcast) -> Node:
    meaning = (
        "“ERCOT, rules of the day” is ERCOT's own formula; plain “ERCOT” is its 2022 curve, as on Compare. "
        "Means are weighted by time. A top price is a curve's peak; in ERCOT's formula it is the value of "
        "lost load less the energy price (lambda), so it shrinks when energy is dear."
    )
    if result.operator:
        meaning = (
            "The adder is the price of spinning reserve in a shortage. Means are weighted by time. A top "
            "price is a curve's peak, or its cap."
        )
    shown = _by_market(result, tables.summary(result))
    # The class hides the tab for B+.
    said = sentences(BEHAVIOUR_FIXED, caveats(result, with_lambda=False))
    lead = h("p.own-feed" if result.operator else "p", said)
    others = [text for text in result.notes if text not in SAID_IN_CAVEATS]
    return h("", lead, shown, note(meaning), note(sentences(*others)) if others else None)


def periods(result: Backcast, by: str) -> Node:
    about = (
        f"An interval counts in the {by} in which it starts, in {result.history.clock_name}. “(part)” marks "
        f"a {by} that the data do not fill."
    )
    data = tables.for_people(tables.periods(result, by))
    heads = (h("span", name, style={"whiteSpace": "nowrap"}) for name, *_ in data.rows)
    return h("", table(data, heads=heads), note(sentences(about, _SAME_CAVEATS)))


def grid(result: Backcast) -> Node:
    about = (
        "ERCOT's 2013 proposal, with its 24 distributions and straight-line curves, on these data. X is the "
        "minimum contingency level. ERCOT's own tables rest on 2011 and 2012 data, and are not reproduced."
    )
    return h(
        "",
        table(tables.for_people(tables.b_plus_grid(result))),
        note(sentences(about, selection_note(result))),
    )


def settlement(result: Backcast) -> Node:
    signs = (
        "ERCOT's signs: a negative amount is paid to the participant, and a positive one is charged to it."
    )
    data = tables.settlement(result)
    return h("", _by_market(result, data), note(sentences(signs, _SAME_CAVEATS))) if data else None


def published_errors(result: Backcast) -> Node:
    about = "The adders under the rules of the day, with your changes, less those in the files, in $/MWh."
    if result.without_out_of_market:
        about += " They are compared without the out-of-market shift."
    data = tables.published_errors(result)
    cases = tables.agreement(result)
    return h("", table(data), note(about), table(cases) if cases else None) if data else None


def own_errors(text: str) -> Node:
    about = "A table with the columns from_date, shifted_mean_mw and sd_mw."
    if text:
        about = f"Your table of {format_count(len(text.splitlines()) - 1, 'row')} is in use."
    remove = set_button("Remove it", {"actual_errors": ""}) if text else None
    return h("div.control", row(file_picker("Use my own errors", "errors", TABLE_FILES), remove), note(about))
