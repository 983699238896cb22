"""The briefing's sections on what the curves do: in a year, and in the back cast if one is loaded."""

from ordc.adequacy import notes
from ordc.adequacy.outcome import HOUSEHOLD_KWH
from ordc.backcast.remarks import HELD_FIXED
from ordc.backcast.replay import Backcast
from ordc.errors import InputError
from ordc.io.word import WordDocument
from ordc.views.backcast import tables as backcast_tables
from ordc.views.backcast import wording
from ordc.views.backcast.events import SIMULATED
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.backcast.selection import backcast_of
from ordc.views.briefing.tables import with_columns
from ordc.views.link import Link
from ordc.views.outcomes import findings, tables
from ordc.views.outcomes.selection import ignored_status_quo, outcomes_of

_BACK_CAST_COLUMNS = (
    "name",
    "mean_adder",
    "hours_priced",
    "cost_to_load",
    "peaker_net_margin",
    "battery_net_margin",
)
_NO_ROOM_FOR = ("hours_priced_change", "break_even_cost_to_load_change")


def loaded_back_cast(link: Link) -> Backcast | InputError | None:
    """The back cast of an upload or a real event, or why it failed. The simulated week is no evidence."""
    keys = link[BackcastViewKeys]
    if not keys.upload and keys.event in ("", SIMULATED):
        return None
    try:
        return backcast_of(link)
    except InputError as error:
        return error


def year(document: WordDocument, link: Link) -> None:
    result = outcomes_of(link)
    said = [findings.reliability(result), findings.at_break_even(result)]
    document.heading("A year under each curve")
    document.paragraph(
        "The reserve margin is the capacity beyond a normal year's peak load. A peaker is a plant built for "
        "the tightest hours. " + " ".join(f"{sentence}." for sentence in said),
        keep_with_next=True,
    )
    about = [notes.basis(result), f"A household uses {HOUSEHOLD_KWH} kWh a month."]
    about += [*notes.remarks(result), *notes.file_notes(result), *ignored_status_quo(link)]
    document.table(tables.in_brief(result), (2.2, *[1.1] * 6), " ".join(about))
    if result.against:
        changes = tables.differences(result)
        kept = {column.key: "" for column in changes.columns if column.key not in _NO_ROOM_FOR}
        document.table(with_columns(changes, changes.name, kept), (1.7, 1.4, *[1.1] * 5))
    document.paragraph(notes.LEFT_OUT)


def back_cast(document: WordDocument, link: Link) -> None:
    result = loaded_back_cast(link)
    if result is None:
        return
    document.heading("The back cast")
    if isinstance(result, InputError):
        document.paragraph(f"It is left out. {result}")
        return
    history = result.history
    document.paragraph(
        wording.sentences(
            f"Each curve is read at the reserves of {history.account.name}, {history.period}.",
            history.account.credit,
            HELD_FIXED,
        ),
        keep_with_next=True,
    )
    shown = [table for table, _ in backcast_tables.by_method(result)]
    labels = {key + suffix: "" for key in _BACK_CAST_COLUMNS for suffix in ("", "_change")}
    for table in filter(None, [*shown, backcast_tables.differences(result)]):
        short = with_columns(table, f"Back cast: {table.name[0].lower()}{table.name[1:]}", labels)
        document.table(short, (2.2, *[1] * (len(short.columns) - 1)))
    caveats = wording.caveats(result)
    document.paragraph(wording.sentences(caveats, *(said for said in result.warnings if said not in caveats)))
