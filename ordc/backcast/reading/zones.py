"""Which time zone a header names, and which one a file's offsets from UTC belong to."""

import re
from collections.abc import Iterable

import numpy as np

from ordc.io import clock
from ordc.io.dates import ZONE_WORDS, Seconds

_US_ZONES = (clock.CENTRAL, clock.EASTERN, clock.MOUNTAIN, clock.PACIFIC)
_BY_FIRST_LETTER = dict(zip("cemp", _US_ZONES, strict=True))
_BY_FIRST_LETTER |= {"a": "America/Anchorage", "h": "Pacific/Honolulu"}
_FIXED_OFFSET = re.compile(r"(?:utc|gmt) ?([+-]\d\d?)(?::?00)?(?![\d:])")
_IANA_NAME = re.compile(r"[A-Za-z]+(?:/[\w+-]+)+")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


def zone_of_word(word: str) -> str:
    """The zone in which one of `ZONE_WORDS` is used: US Eastern for each of est, edt, ept and et."""
    return clock.UTC if ZONE_WORDS[word] == 0 else _BY_FIRST_LETTER[word[0]]


def named_zone(text: str) -> tuple[str, int | None] | None:
    """The zone that a header or a cell names, if any, and the hours ahead of UTC if the name fixes them."""
    lower = text.lower().replace("\N{MINUS SIGN}", "-")
    if (fixed := _FIXED_OFFSET.search(lower)) and (zone := clock.fixed_zone(int(fixed[1]) * 3600)):
        return zone, None
    if (name := _IANA_NAME.search(text)) and (zone := clock.find_zone(name[0])):
        return zone, None
    if "utc" in lower or "gmt" in lower:
        return clock.UTC, 0
    words = [word.lower() for word in _WORD.findall(text)]
    for word in words:
        if word in clock.COMMON_ZONES:  # "Eastern Standard Time" is est
            kind = next((kind[0] for kind in ("standard", "daylight") if kind in words), "p")
            return clock.COMMON_ZONES[word], ZONE_WORDS[f"{word[0]}{kind}t"]
        word = re.sub(r"^(?:interval|time|timestamp|datetime|hour)(?=[ecmp][sdp]t$)", "", word)
        if word in ZONE_WORDS:
            return zone_of_word(word), ZONE_WORDS[word]
    return None


def is_surely_a_time_zone(text: str) -> bool:
    """Whether a cell is an abbreviation such as EDT, or an IANA name."""
    return text.lower() in ZONE_WORDS or bool(_IANA_NAME.fullmatch(text) and clock.find_zone(text))


def fitting_zone(utc: Seconds, offsets: Seconds, likeliest: Iterable[str] = (), share: float = 1.0) -> str:
    """The first zone that has these offsets at `share` of these times; empty if there is none.

    The zones in `likeliest` are tried first, then the US ones, then a clock that never changes.
    """
    fixed = clock.fixed_zone(int(np.quantile(offsets, 0.5, method="lower")))
    for zone in filter(None, (*likeliest, *_US_ZONES, fixed)):
        if (clock.to_local(utc, zone) - utc == offsets).mean() >= share:
            return zone
    return ""
