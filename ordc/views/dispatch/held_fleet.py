"""A fleet in a link: its units, and how they were read."""

import csv
import io
from functools import lru_cache
from typing import Any

from ordc.dispatch.case import MAX_ENTRIES, Unit
from ordc.dispatch.fleet import fleet_table, fleet_text
from ordc.dispatch.fleets.reading import FleetFile, read_fleet_file
from ordc.errors import InputError

_FIELDS = [column.key for column in fleet_table([]).columns]
_TEXT_FIELDS = ("name", "zone", "products", "online")
_OFFER = " offer"


def fleet_edits(file: FleetFile, summary: str = "") -> dict[str, str]:
    """The keys that clear a market on this fleet."""
    return {
        "fleet": fleet_text(file.units),
        "fleet_note": "\n".join([summary, *file.notes]),
        "fleet_warnings": "\n".join(file.warnings),
        "case": "",
    }


@lru_cache(maxsize=2)
def held_units(text: str) -> tuple[Unit, ...]:
    """The units in the key `fleet`. What `fleet_text` wrote is decoded exactly, with no row guessed at.

    Any other text was put into the link by hand, and is read as a user's table is.
    """
    if text.partition("\n")[0].split(",")[: len(_FIELDS)] != _FIELDS:
        return read_fleet_file(text, "fleet").units
    try:
        header, *rows = filter(None, csv.reader(io.StringIO(text)))
        if 0 < len(rows) <= MAX_ENTRIES["units"]:
            return tuple(_unit(header, row) for row in rows)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, csv.Error):
        pass
    raise InputError("Its text in the link is damaged. Open the fleet's file again.")


def _unit(header: list[str], row: list[str]) -> Unit:
    cells = dict(zip(header, row, strict=True))
    fields: dict[str, Any] = {
        key: float(cells[key]) for key in _FIELDS if cells[key] and key not in _TEXT_FIELDS
    }
    others = {key: float(cells[key]) for key in header[len(_FIELDS) :] if cells[key]}
    curve = [number for key, number in others.items() if not key.endswith(_OFFER)]
    return Unit(
        cells["name"],
        zone=cells["zone"],
        products={"all": None, "none": ()}.get(cells["products"], tuple(cells["products"].split("|"))),
        online={"yes": True, "no": False}[cells["online"]],
        reserve_offers={
            key.removesuffix(_OFFER): price for key, price in others.items() if key.endswith(_OFFER)
        },
        offer_blocks=tuple(zip(curve[::2], curve[1::2], strict=True)),
        **fields,
    )
