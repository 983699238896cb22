"""Where the Back cast page's history comes from: the uploader, the source, and how the files were read."""

from layouts.components.nodes import Node, button, choice, h, note, row, table
from layouts.components.parts import progress_row
from ordc.backcast.history import ReadingReport
from ordc.backcast.replay import Backcast
from ordc.backcast.simulated import ERCOT_REPORTS, REPORT_PAGE
from ordc.io.sources import TABLE_SUFFIXES
from ordc.views.backcast import tables
from ordc.views.backcast.events import SIMULATED, events
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.backcast.store import MAX_FILES, MAX_UPLOAD_BYTES, TOO_LARGE
from ordc.views.link import Link

TABLE_FILES = ",".join(TABLE_SUFFIXES)
_PROBLEMS_SHOWN = 100


def uploader() -> Node:
    """assets/backcast.js sends the files, shows the progress, and offers an upload that is not shown."""
    limits = {"data_max_bytes": MAX_UPLOAD_BYTES, "data_max_files": MAX_FILES, "data_too_large": TOO_LARGE}
    files = h("input.unseen", type="file", multiple=True, accept=TABLE_FILES, id="upload-files", **limits)
    return h(
        "div",
        row(h("label.button.primary", "Upload reserve history", files), h("span.lead", "or drop files here")),
        note(
            f"Times and reserves, or ERCOT's, ISO-NE's or PJM's own files: CSV, Excel or zip, up to "
            f"{MAX_UPLOAD_BYTES // 2**20} MB."
        ),
        progress_row("Upload", cancel_id="upload-cancel", id="upload-progress"),
        h("p.refusal", id="upload-refusal", role="alert"),
        h("button", "Try again", type="button", id="upload-repeat", hidden=True),
        h(
            "div",
            note("Your last upload: ", h("b")),
            row(button("Show it again", "show-again"), button("Delete it now", "forget")),
            id="upload-aside",
            hidden=True,
        ),
        id="uploader",
    )


def row_choices(account: ReadingReport, only_rows: str) -> dict[str, str]:
    """The options of the list `only_rows`. The one in use is there however the link spells it."""
    return {**account.row_choices, only_rows: account.row_choices.get(only_rows, only_rows)}


def source(account: ReadingReport, link: Link, minutes: float) -> Node:
    """Which history is shown and whose it is, under a list of the site's events if it has any."""
    keys, offered = link[BackcastViewKeys], events()
    options = {name: name for name in offered} | {SIMULATED: "A simulated week"}
    if keys.upload:
        options[""] = "Your files"
    shown = "" if keys.upload else keys.event or SIMULATED
    picker = h("label.stacked", "Event", choice("Event", shown, options, "event"))
    return h("", picker if offered else None, _about(account, bool(keys.upload), minutes))


def _about(account: ReadingReport, uploaded: bool, minutes: float) -> Node:
    if uploaded:
        kept = f"Only this tab can open it. The server deletes it {minutes:,g} minutes after its last use."
        return h("", h("p", h("b", account.name)), note(kept), row(button("Delete it now", "forget")))
    if not account.simulated:
        return note(f"Data: {account.credit}") if account.credit else None
    first, second = (
        h("", h("a", name, href=REPORT_PAGE + name, target="_blank", rel="noopener"), f" ({what})")
        for name, what in ERCOT_REPORTS.items()
    )
    return note(
        h("b", "This week is simulated. "), "ERCOT publishes the real files as ", first, " and ", second, "."
    )


def reading(result: Backcast) -> Node:
    account = result.history.account
    listed = h(
        "details",
        h("summary", f"Rows left out and gaps ({len(account.problems):,})"),
        table(tables.problems(result), limit=_PROBLEMS_SHOWN),
    )
    taken = table(tables.columns_taken(result), skip=["key"])
    return h("", *map(note, account.notes), taken, listed if account.problems else None)
