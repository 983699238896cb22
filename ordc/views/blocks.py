"""A market's blocks as a table, and as the files that `ordc blocks`, Explain and Design give."""

import json
from collections.abc import Callable
from functools import partial
from io import BytesIO
from typing import TYPE_CHECKING, Any

from ordc.analysis.idle_keys import idle_keys, rules_of
from ordc.io.writer import write_csv, write_xlsx
from ordc.table import Column, Table
from ordc.text import file_stem
from ordc.views import captions, workload
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

if TYPE_CHECKING:
    from ordc.models.blocks import Demand

FORMATS = ("csv", "xlsx", "json")

_COLUMNS = (
    Column("requirement", "Requirement"),
    Column("counts_toward", "Counts toward"),
    Column("minutes", "Due in (minutes)", "g"),
    Column("from_mw", "From (MW held)", ",.2f"),
    Column("to_mw", "To (MW held)", ",.2f"),
    Column("price", "Own price ($/MWh)", ",.2f"),
)


def table(demand: "Demand") -> Table:
    return Table("Blocks", _COLUMNS, demand.rows)


def _idle(demand: "Demand") -> set[str]:
    """The changed keys that move neither the blocks nor a cap. The energy cost can move a cap on energy."""
    used = ["energy_cost"] if demand.caps.energy is not None else []
    return idle_keys(demand.scenario, rules_of([demand.market.id]), used)


def notes(demand: "Demand") -> list[str]:
    """All that a reader of the table must be told, starting with whose blocks they are."""
    heading = (
        f"The blocks of {demand.market.name}. {captions.changes_note(demand.scenario, idle=_idle(demand))}"
    )
    return [heading, *demand.notes]


def document(demand: "Demand") -> dict[str, Any]:
    """The blocks and all about them, for JSON."""
    return demand.about() | {"notes": notes(demand), "blocks": [row._asdict() for row in demand.rows]}


def file_name(demand: "Demand", format: str) -> str:
    """A name that says whose blocks the file holds, under which assumptions, and the main cap."""
    market, caps = demand.market, demand.caps
    whose = f"{market.id}-{captions.mark_of(market)}" if market.source.mark == "design" else market.id
    assumptions = captions.stem("", Link().scenario.replace(**demand.scenario.assumptions()))
    cap = "no-cap" if caps.premium is None else f"premium-cap-{caps.premium:.10g}"
    if caps.energy is not None:
        cap = f"energy-cap-{caps.energy:.10g}"
    return f"blocks_{file_stem(whose, 40)}_{assumptions.strip('_')}_{cap}.{format}"


def content(demand: "Demand", format: str, noted: bool = False) -> bytes:
    """The file in one of `FORMATS`. If `noted`, CSV has the notes in a last column."""
    if format == "json":
        return (json.dumps(document(demand), indent=2, allow_nan=False) + "\n").encode()
    file = BytesIO()
    if format == "csv":
        write_csv(table(demand).with_note(" ".join(notes(demand))) if noted else table(demand), file)
    else:
        about = Table("About", [Column("about", "About")], [(line,) for line in notes(demand)])
        assumptions = captions.assumptions_table(demand.scenario)
        sheets = [table(demand), _caps_table(demand), about, assumptions]
        write_xlsx(sheets, file, f"The blocks of {demand.market.name}")
    return file.getvalue()


def _caps_table(demand: "Demand") -> Table:
    caps = demand.caps
    columns = [Column("price", "Price"), _COLUMNS[0], Column("cap", "Cap ($/MWh); empty is none", ",.2f")]
    rows = [("premium", None, caps.premium), ("energy", None, caps.energy)]
    return Table("Caps", columns, [*rows, *(("reserve", name, cap) for name, cap in caps.reserve.items())])


def _download(format: str, link: Link) -> tuple[str, bytes]:
    from ordc.models.blocks import demand_of  # so that no page waits for the dispatch's modules

    demand = demand_of(link[SharedKeys].market, link.scenario)
    workload.check_table(len(demand.rows))
    return file_name(demand, format), content(demand, format, noted=True)


FILES: dict[str, Callable[[Link], tuple[str, bytes]]] = {
    f"blocks-{format}": partial(_download, format) for format in FORMATS
}
"""A page's downloads of the link's market."""
