"""The Back cast page: a history of reserves, and each market's rules read at them."""

from dash.development.base_component import Component

from layouts.backcast_source import TABLE_FILES, uploader
from layouts.components.assumptions import market_choice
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
from ordc.backcast.ercot import could_be_ercots
from ordc.backcast.history import PARTICIPANT
from ordc.backcast.keys import SELECTION
from ordc.backcast.reading.columns import WANTED
from ordc.backcast.replay import ERCOT_KEYS, Backcast
from ordc.text import format_count
from ordc.views.backcast import tables
from ordc.views.backcast.charts import tightest_day
from ordc.views.backcast.series import AdderSeries, adder_series
from ordc.views.backcast.wording import (
    BEHAVIOUR_FIXED,
    ONE_TOTAL_MARK,
    caveats,
    mixes_methods,
    other_notes,
    selection_note,
    sentences,
)
from ordc.views.link import Link

_PURPOSE = (
    "Replay past reserves to see what each market's rules add to the energy price (the adder). “Rules of the "
    "day” are those in force at the time."
)
_SAME_CAVEATS = "The caveats on the first table hold here too."
_SIGNS = "A positive amount is paid to the participant. Downloads keep ERCOT's signs, which are the reverse."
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
            market_choice(),
            control("status_quo", look="select", label="Set against (status quo)"),
            control("backcast_total", look="select", label="Compare by", explained=False),
            control("backcast_period", look="radio", explained=False),
            panel("backcast-zoom"),
            control("log_price", explained=False),
            control("old_offer_cap"),
            control("replacement_mw"),
            control("peaker_cost"),
            control("battery_hours", label="A battery's duration"),
            control("battery_efficiency", label="Its efficiency"),
        ],
        below=[
            section("Each market's rules, read at these reserves", panel("backcast-results")),
            section("Differences", panel("backcast-differences"), id="backcast-differences-section"),
            section("By period", panel("backcast-periods"), id="backcast-periods-section"),
            section("ERCOT's 2013 proposal (B+)", panel("backcast-grid"), id="backcast-grid-section"),
            section("The participant's earnings", panel("backcast-money"), id="backcast-money-section"),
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
                "ERCOT's rules of the day",
                *map(control, ("actual_voll", "actual_minimum_mw")),
                *map(
                    control,
                    ("actual_date", "actual_mean_mw", "actual_sd_mw", "actual_shift", "actual_floors"),
                ),
                panel("backcast-own-errors"),
                id="backcast-ercot",
            ),
            group(
                "ERCOT's 2013 proposal (B+)",
                *map(control, ("b_plus", "ercot_2013_voll", "ercot_2013_minimum_mw")),
                id="backcast-b-plus",
                opened=False,
            ),
            group(
                "A participant",
                Nodes(note("Give its MW, and its earnings appear under the markets' totals.")),
                *(control(f"{key}_mw") for key in PARTICIPANT),
                opened=False,
            ),
            group(
                "The compared markets' assumptions",
                *map(control, ("voll", "outage_rate", "flexiramp", "energy_cost")),
                opened=False,
            ),
        ],
    )


def zoom_button(result: Backcast) -> Node:
    return row(set_button("Zoom to the tightest day", tightest_day(result.history)))


def _head(series: AdderSeries, *marks: str) -> Node:
    """A market's name beside a sample of its line, over any warnings on its figures."""
    said = "; ".join((*marks, *series.marks))
    return h("", swatch(*series.style), series.name, h("div", f"({said})") if said else None)


def results(result: Backcast, link: Link) -> Node:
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
    shown = [
        table(data, caption=data.name if mixes_methods(result) else None, heads=map(_head, group))
        for data, group in tables.by_method(result)
    ]
    said = sentences(BEHAVIOUR_FIXED, caveats(result, "The second table's markets", with_marks=False))
    # The second class hides the tab for B+.
    tag = "p.note" if shows_ercots_inputs(result, link) else "p.note.not-ercots"
    return h("", *shown, h(tag, said), note(meaning), note(sentences(*other_notes(result))))


def shows_ercots_inputs(result: Backcast, link: Link) -> bool:
    """Whether the history could be ERCOT's, or its keys or chart are in use and must stay within reach."""
    in_use = set(ERCOT_KEYS) & result.options.changes().keys() or link.value("backcast_chart") == "b-plus"
    return could_be_ercots(result.history) or bool(in_use and not result.operator)


def differences(result: Backcast) -> Node:
    data = tables.differences(result)
    about = "A row marked “another method” differs in how it is read, as well as in its rules."
    mixed = any(result.method(name) != result.method(other) for name, other in result.against.items())
    return (
        h("", table(data, caption=data.name), note(sentences(about if mixed else "", _SAME_CAVEATS)))
        if data
        else None
    )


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
    has_money = result.totals_of(result.actual.id).settlement is not None
    return h(
        "",
        table(tables.for_people(tables.b_plus_grid(result, as_earnings=True))),
        note(sentences(about, selection_note(result), _SIGNS if has_money else "")),
    )


def settlement(result: Backcast) -> Node:
    data = tables.settlement(result, as_earnings=True)
    if not data:
        return None
    by_id, is_mixed = {series.id: series for series in adder_series(result)}, mixes_methods(result)
    rows = (by_id[name] for name, *_ in data.rows)
    heads = [
        _head(row, ONE_TOTAL_MARK) if is_mixed and row.method == "one_total" else _head(row) for row in rows
    ]
    return h("", table(tables.for_people(data), heads=heads), note(sentences(_SIGNS, _SAME_CAVEATS)))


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
