"""How two of Theory's keys are parsed and written: emergency actions, and the zones after the first."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ordc.errors import InputError, quoted
from ordc.keys.kinds import Kind, Number, read_number
from ordc.text import exact, format_number
from ordc.theory.simulation import MAX_ZONES
from ordc.theory.single_area import MAX_ACTIONS, Action
from ordc.theory.zones import Area
from ordc.units import MAX_PRICE, MW, PRICE

MAX_AREA_MW = 1_000_000
_MAX_TEXT_LENGTH = 4000
_ACTION_PARTS = (Number("Size", "", MW, 0, MAX_AREA_MW), Number("Cost", "", PRICE, 0, MAX_PRICE))


@dataclass(frozen=True)
class Actions(Kind):
    """Emergency actions, typed as `500 MW at $4,000; 500 MW at $6,000` or `500@4000,500@6000`."""

    @property
    def accepts(self) -> str:
        return f"empty, or up to {MAX_ACTIONS} actions such as 500 MW at $4,000; 500 MW at $6,000"

    def parse(self, value: Any) -> tuple[Action, ...]:
        try:
            texts = list(self._split_pairs(value)) if isinstance(value, str) else []
            read = [(read_number(mw, MW), read_number(cost, PRICE)) for mw, cost in texts]
            given = read if isinstance(value, str) else value or ()
            actions = [item if isinstance(item, Action) else Action(*item) for item in given]
        except (TypeError, ValueError):
            raise self.refusal(value) from None
        for pair, numbers in zip(texts, read, strict=True):
            for kind, text, number in zip(_ACTION_PARTS, pair, numbers, strict=True):
                # The box itself writes "1.125 MW at $4.125", so these units cast no doubt.
                kind.refuse_ambiguous(re.sub(r"\$|mw$", "", text.strip()).strip(), number)
        if len(actions) > MAX_ACTIONS:
            raise ValueError(f"must be {self.accepts}; got {len(actions):,} of them.")
        return tuple(sorted(actions, key=lambda action: action.cost))

    @staticmethod
    def _split_pairs(text: str) -> Iterable[tuple[str, str]]:
        if len(text) > _MAX_TEXT_LENGTH:
            raise ValueError(text)
        if text.strip().lower() in ("", "none"):
            return
        pieces = re.split(r"@|(?<![a-z])at(?![a-z])", text.lower().strip(" ;,"))
        numbers = pieces[:1]
        for between in pieces[1:-1]:  # one action's cost, then the next one's MW
            separator = next((mark for mark in (";", ", ", " and ") if mark in between), ",")
            cost, mw = between.split(separator)
            numbers += [cost, mw]
        yield from zip(numbers[::2], [*numbers[1::2], *pieces[1:][-1:]], strict=True)

    def text(self, value: tuple[Action, ...]) -> str:
        return ",".join(f"{exact(action.mw)}@{exact(action.cost)}" for action in value)

    def typed(self, value: tuple[Action, ...]) -> str:
        return "; ".join(map(_describe, value))

    def spoken(self, value: tuple[Action, ...]) -> str:
        return " and ".join(map(_describe, value)) or "none"


def _describe(action: Action) -> str:
    """Unrounded, since the text in the box is parsed again after each edit."""
    return f"{format_number(action.mw)} MW at ${format_number(action.cost)}"


ZONE_FIELDS: dict[str, Kind] = {
    "mean_mw": Number("Mean error", "", MW, -MAX_AREA_MW, MAX_AREA_MW),
    "sd_mw": Number("Standard deviation", "", MW, 0, MAX_AREA_MW),
    "voll": Number("VOLL", "", PRICE, 0, MAX_PRICE),
    "reserve_mw": Number("Reserve", "", MW, 0, MAX_AREA_MW),
    "interface_mw": Number("Spare interface", "", MW, 0, MAX_AREA_MW),
    "minimum_mw": Number("Minimum", "", MW, 0, MAX_AREA_MW),
    "actions": Actions("Emergency actions", ""),
}
"""The editable values of a zone, keyed by the names of `Area`'s attributes."""
_REQUIRED_FIELDS = ("sd_mw", "voll", "reserve_mw", "interface_mw")


def zone_with(zone: Area, number: int, /, **edits: Any) -> Area:
    """A copy of zone `number` with fields set from text. An `InputError` names the zone and the field."""
    values = {}
    for key, text in edits.items():
        if key not in ZONE_FIELDS:
            raise InputError(
                f"Zone {number} has the unknown key {quoted(key)}; use {', '.join(ZONE_FIELDS)}."
            )
        try:
            values[key] = ZONE_FIELDS[key].parse(text)
        except ValueError as refusal:
            raise InputError(f"Zone {number}: {ZONE_FIELDS[key].label} ({key}) {refusal}") from None
    try:
        return replace(zone, **values)
    except ValueError as refusal:
        raise InputError(f"Zone {number}: {refusal}") from None


@dataclass(frozen=True)
class Zones(Kind):
    """Zones 2 and up, each as `key:value` pairs in brackets."""

    @property
    def accepts(self) -> str:
        return f"up to {MAX_ZONES - 1} zones, each like (sd_mw:200;voll:9000;reserve_mw:70;interface_mw:50)"

    def parse(self, value: Any) -> tuple[Area, ...]:
        if isinstance(value, str):
            if len(value) > _MAX_TEXT_LENGTH or not re.fullmatch(r"\s*(\([^()]*\)[\s,;]*)*", value):
                raise self.refusal(value)
            try:
                texts = re.findall(r"\(([^()]*)\)", value)
                value = [self._parse_zone(text, number) for number, text in enumerate(texts, start=2)]
            except ValueError as refusal:
                raise ValueError(f"cannot be used. {refusal}") from None
        if not isinstance(value, list | tuple) or not all(isinstance(zone, Area) for zone in value):
            raise self.refusal(value)
        if len(value) >= MAX_ZONES:
            raise ValueError(
                f"can be at most {MAX_ZONES - 1}, for {MAX_ZONES} zones in all; got {len(value)}."
            )
        return tuple(value)

    @staticmethod
    def _parse_zone(text: str, number: int) -> Area:
        before, *parts = re.split(r"([A-Za-z_]+)\s*[:=]", text)
        edits = {key.lower(): value.strip(" ;,") for key, value in zip(parts[::2], parts[1::2], strict=True)}
        if before.strip() or 2 * len(edits) < len(parts):
            raise ValueError(f"Zone {number} must give each key once, as key:value; got {quoted(text)}.")
        zone = zone_with(Area(0, 0, 0, 0), number, **edits)
        if missing := [key for key in _REQUIRED_FIELDS if key not in edits]:
            raise ValueError(f"Zone {number} needs {' and '.join(missing)}.")
        return zone

    def text(self, value: tuple[Area, ...]) -> str:
        def pairs(zone: Area) -> Iterable[str]:
            for key, kind in ZONE_FIELDS.items():
                if key in _REQUIRED_FIELDS or getattr(zone, key):
                    yield f"{key}:{kind.text(getattr(zone, key))}"

        return ",".join(f"({';'.join(pairs(zone))})" for zone in value)
