"""Where the Back cast page's history comes from: the uploader, the source, and how the files were read."""

from layouts.components.nodes import Node, button, h, note, row, table
from ordc.backcast.history import ReadingReport
from ordc.backcast.replay import Backcast
from ordc.backcast.simulated import ERCOT_REPORTS, REPORT_PAGE
from ordc.io.sources import TABLE_SUFFIXES
from ordc.views.backcast import tables
from ordc.views.backcast.store import MAX_FILES, MAX_UPLOAD_BYTES, TOO_LARGE

TABLE_FILES = ",".join(TABLE_SUFFIXES)
_PROBLEMS_SHOWN = 100


def uploader() -> Node:
    """assets/backcast.js sends the files, shows the progress, and asks for columns that were not found."""

    def pick(key: str, label: str) -> Node:
        return h("label.stacked", label, h("select", name=key))

    limits = {"data_max_bytes": MAX_UPLOAD_BYTES, "data_max_files": MAX_FILES, "data_too_large": TOO_LARGE}
    files = h("input.unseen", type="file", multiple=True, accept=TABLE_FILES, id="upload-files", **limits)
    return h(
        "div",
        row(h("label.button.primary", "Upload reserve history", files), h("span.lead", "or drop files here")),
        note(f"CSV, Excel or zip, up to {MAX_UPLOAD_BYTES // 2**20} MB: a time and a reserve are enough."),
        h(
            "div.row",
            h("progress", max=1, aria_label="Upload"),
            h("span", role="status"),
            h("button", "Cancel", type="button", id="upload-cancel"),
            id="upload-progress",
            hidden=True,
        ),
        h("p.refusal", id="upload-refusal", role="alert"),
        h(
            "div",
            pick("column_time", "Which column is the time?"),
            pick("column_online", "Which is the online reserve?"),
            row(h("button", "Use these columns", type="button", id="upload-again")),
            id="upload-columns",
            hidden=True,
        ),
        id="uploader",
    )


def source(account: ReadingReport, minutes: float) -> Node:
    if not account.simulated:
        kept = f"Only this tab can open it. The server deletes it {minutes:,g} minutes after its last use."
        return h("", h("p", h("b", account.name)), note(kept), row(button("Delete it now", "forget")))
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
