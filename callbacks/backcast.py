"""What the Back cast page does."""

from dataclasses import replace
from urllib.parse import urlencode

from callbacks import assumptions
from callbacks.file_input import FileInput, Used
from callbacks.framework.page import ActionResult, Answer, Event, Page, market_options
from layouts import backcast as view
from layouts import backcast_source
from layouts.components.nodes import h
from layouts.components.picker import column_options
from ordc.backcast.ercot import read_error_table
from ordc.backcast.history import PARTICIPANT, ReadingReport
from ordc.backcast.reading.columns import TIME_KEYS, WANTED
from ordc.backcast.reading.keys import ReadingKeys, zone_choices
from ordc.backcast.replay import Backcast
from ordc.errors import InputError
from ordc.text import format_count
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.backcast.selection import backcast_of, history_keys
from ordc.views.backcast.store import Store
from ordc.views.link import ZOOM, Link, edits_in
from ordc.views.shared_keys import SharedKeys

_MAX_UPLOADS = 1000
"""The most that one request deletes."""


def answer(link: Link) -> Answer:
    result, chart = backcast_of(link), link[BackcastViewKeys].backcast_chart
    if result.operator and chart == "b-plus":
        chart = "time"
    account, with_grid = result.history.account, chart == "b-plus" or result.options.b_plus
    by = link[BackcastViewKeys].backcast_period
    panels = {
        "backcast-source": h(
            "", UPLOAD.picker(link), backcast_source.source(account, link, Store.configured().minutes)
        ),
        "backcast-results": view.results(result, link),
        "backcast-differences": view.differences(result),
        "backcast-periods": view.periods(result, by) if chart == "periods" else None,
        "backcast-grid": view.grid(result) if with_grid else None,
        "backcast-money": view.settlement(result),
        "backcast-errors": view.published_errors(result),
        "backcast-reading": None if account.simulated else backcast_source.reading(result),
    }
    hidden = [f"{name}-section" for name, node in panels.items() if node is None]
    hidden += ["backcast-columns", "backcast-times"] if account.simulated else []
    hidden += ["log_price" if chart in ("totals", "periods", "b-plus") else "backcast_total"]
    hidden += [] if chart == "periods" else ["backcast_period"]
    hidden += [] if chart == "b-plus" else ["old_offer_cap"]
    hidden += [] if view.shows_ercots_inputs(result, link) else ["backcast-ercot", "backcast-b-plus"]
    hidden += ["battery_efficiency"] if result.options.battery_hours is None else []
    feed = result.operator and result.operator.feed
    if feed:
        hidden += ["backcast-columns", *(f"column_{key}" for key in WANTED if key not in TIME_KEYS)]
    hidden += [] if feed and "replacement_mw" in feed.keys else ["replacement_mw"]
    panels["market-list"] = assumptions.controls(link.scenario).panels["market-list"]
    panels["backcast-zoom"] = view.zoom_button(result) if chart == "time" else None
    panels["backcast-own-errors"] = view.own_errors(result.options.actual_errors)
    only_rows = link[ReadingKeys].only_rows
    hidden += [] if account.row_choices else ["only_rows"]
    columns = {f"column_{key}": _choices(key, account, link[ReadingKeys]) for key in WANTED}
    return Answer(
        charts={"backcast": f"backcast-{chart}"},
        panels=panels,
        hints=_hints(result, link),
        options=columns
        | {
            "only_rows": backcast_source.row_choices(account, only_rows),
            "status_quo": _status_quo_options(result, link),
            "time_zone": zone_choices(link[ReadingKeys]),
        },
        hidden=hidden,
        notices=[*UPLOAD.waiting(link), *result.warnings],
    )


def _choices(key: str, account: ReadingReport, reading: ReadingKeys) -> dict[str, str]:
    """The options of the list that picks the column for `key`."""
    chosen, taken = getattr(reading, f"column_{key}"), ", ".join(account.taken.get(key, ()))
    return column_options(chosen, taken, account.headers, WANTED[key].required)


def _status_quo_options(result: Backcast, link: Link) -> dict[str, str]:
    """The replayed markets and then the other rule sets. The link's choice is there, replayed or not."""
    chosen = link[SharedKeys].status_quo
    options = {"": "Each edit's original" if link.scenario.edited_ids else "None"}
    options |= {name: market.name for name, market in result.markets.items()}
    options |= {name: label for name, label in market_options(link.scenario).items() if name not in options}
    return options | {chosen: options.get(chosen, chosen)}


def _hints(result: Backcast, link: Link) -> dict[str, str]:
    has = result.history.values
    hints: dict[str, str] = {}
    if not result.operator:
        hints |= dict.fromkeys(("voll", "outage_rate"), "ERCOT's rules of the day keep their own.")
    hints |= {f"{key}_mw": "The file's column is in use." for key in PARTICIPANT if key in has}
    if "load" not in has and link[BackcastViewKeys].backcast_total in (
        "cost_to_load",
        "energy_weighted_adder",
    ):
        hints["backcast_total"] = "That needs a column of load, so the mean adder is shown."
    if "lambda" not in has:
        if link[BackcastViewKeys].backcast_total == "whole_peaker_net_margin":
            hints["backcast_total"] = "That needs the energy price (lambda), so the added margin is shown."
        hints["old_offer_cap"] = "It changes nothing without a column of the energy price (lambda)."
        if not result.operator:
            hints["energy_cost"] = "It stands in for the files' energy price (lambda)."
    if result.options.battery_hours is None and link[BackcastViewKeys].backcast_total == "battery_net_margin":
        hints["backcast_total"] = "Give the battery a duration. Until then, the peaker's margin is shown."
    if not result.options.b_plus:
        hints |= dict.fromkeys(
            ("ercot_2013_voll", "ercot_2013_minimum_mw"), "Switch the proposal on to replay it."
        )
    return hints


def _without_history(link: Link) -> Link:
    """The link without its upload or event, the keys for reading that, its dates and its zooms."""
    keys = history_keys(link)
    zooms = {name: zoom for name, zoom in link.zooms.items() if ZOOM + name not in keys}
    return replace(link, zooms=zooms).without(
        "upload_question", *(key for key in keys if not key.startswith(ZOOM))
    )


def uploaded(link: Link, event: Event) -> ActionResult:
    """Show a finished upload. The event's value is its token, and `arg` the keys that it was read with."""
    if not event.value.strip():
        raise InputError("The upload did not arrive. Upload the files again.")
    reading = ReadingKeys(**edits_in(event.arg))
    link = _without_history(link).replace(upload=event.value, **reading.changes())
    result = backcast_of(link)
    history = result.history
    read = f"Read {format_count(len(history), 'interval')}, {history.period} {history.clock_name}."
    # The message may hide the page's own warnings, so it repeats the first of them.
    return ActionResult(link, " ".join([read, *result.warnings[:2]]))


def _use_upload(link: Link, token: bytes | str, name: str, reading: ReadingKeys) -> Used:
    return Used(uploaded(link, Event(urlencode(reading.changes()), str(token))))


UPLOAD = FileInput(
    "history",
    "upload_question",
    ReadingKeys,
    _use_upload,
    {},
    [f"column_{key}" for key in WANTED],
    most_kept=0,
    waits=True,
)
"""An upload that awaits a choice of columns or rows. The files are on the server, so it holds their token."""


def _close_upload(link: Link, event: Event) -> ActionResult:
    if held := UPLOAD.held(link):
        Store.configured().remove(str(held.source()))
    return ActionResult(UPLOAD.closed(link), "That file is deleted from the server.")


def choose_event(link: Link, event: Event) -> Link:
    """Show the real event that the visitor picked, or the simulated week."""
    return _without_history(link).replace(event=event.value) if event.value else link


def show_again(link: Link, event: Event) -> Link:
    """Show an earlier upload. The event's value is its token, and `arg` the address that last showed it."""
    link = _without_history(link)
    own = {key: text for key, text in edits_in(event.arg).items() if key in history_keys(link)}
    return link.replace(**own | {"upload": event.value})


def forget(link: Link, event: Event) -> ActionResult:
    """Delete all the tab's uploads, whose tokens are the event's value. An event that is shown stays."""
    shown, store = link[BackcastViewKeys].upload, Store.configured()
    for token in {shown, *event.value.split()[-_MAX_UPLOADS:]}:
        store.remove(token)
    after = _without_history(link) if shown else UPLOAD.closed(link)
    return ActionResult(after, "Your files are deleted from the server.")


def own_errors(link: Link, event: Event) -> ActionResult:
    """Use the picked file as the table of ERCOT's reserve forecast errors."""
    table = read_error_table(event.data, event.value)
    return ActionResult(link.replace(actual_errors=table.text()), table.note)


PAGE = Page(
    "backcast",
    "Back cast",
    "What does each design pay at a real event's reserves?",
    view.layout,
    answer,
    {
        "market": assumptions.ACTIONS["market"],
        "uploaded": uploaded,
        "read-history": UPLOAD.actions["read-history"],
        "close-history-file": _close_upload,
        "show-again": show_again,
        "forget": forget,
        "event": choose_event,
        "errors": own_errors,
    },
)
