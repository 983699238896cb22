"""A visitor's load and fleet as the text of a private key, short enough to send with each redraw."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel

from ordc.adequacy.distribution import Distribution
from ordc.adequacy.load import Load
from ordc.adequacy.supply import Fleet
from ordc.dispatch.case import MAX_ENTRIES
from ordc.errors import InputError
from ordc.notes import Note, warnings_in
from ordc.units import MAX_MW, Floats

_HIGHEST_LEVELS = _OTHER_LEVELS = 600
"""The highest levels of a load are kept as they are, since they matter most. The rest are merged."""
_LOAD_TYPE, _FLEET_TYPE = "<f4", "<f8"


class _Packed(BaseModel):
    pairs: str
    """Two rows of numbers, in base 64."""
    notes: list[str]
    warnings: list[str]
    peak_mw: float = 0

    @classmethod
    def text(cls, rows: ArrayLike, dtype: str, notes: tuple[str, ...], peak_mw: float = 0) -> str:
        pairs, warnings = urlsafe_b64encode(np.array(rows, dtype).tobytes()).decode(), warnings_in(notes)
        others = [note for note in notes if note not in warnings]
        return cls(pairs=pairs, notes=others, warnings=[*warnings], peak_mw=peak_mw).model_dump_json()

    @classmethod
    def read(cls, text: str, dtype: str, what: str) -> tuple[Floats, tuple[str, ...], float]:
        try:
            packed = cls.model_validate_json(text)
            rows = np.frombuffer(urlsafe_b64decode(packed.pairs), dtype).astype(float).reshape(2, -1)
        except ValueError:
            raise _damaged(what) from None
        warnings = (Note(warning, "warning", what) for warning in packed.warnings)
        return rows, (*packed.notes, *warnings), packed.peak_mw


def _damaged(what: str) -> InputError:
    return InputError(f"The {what} in this link is damaged. Open its file again.", (f"outcomes_{what}",))


def packed_load(load: Load) -> str:
    rows, split = np.array(load.hours), max(len(load.hours.mw) - _HIGHEST_LEVELS, 0)
    lower = Distribution(*rows[:, :split]).condensed(_OTHER_LEVELS)
    return _Packed.text(np.hstack([lower, rows[:, split:]]), _LOAD_TYPE, load.notes, load.peak_mw)


@lru_cache(maxsize=4)
def unpacked_load(text: str) -> Load:
    (mw, hours), notes, peak_mw = _Packed.read(text, _LOAD_TYPE, "load")
    is_curve = len(mw) and np.all(np.diff(mw) >= 0) and np.all(hours > 0) and 8000 < hours.sum() < 9000
    if not (is_curve and 1 <= peak_mw <= MAX_MW and mw[0] >= 0 and 1 <= mw[-1] <= MAX_MW):
        raise _damaged("load")
    if peak_mw > 2 * mw[-1]:  # no file gives this, and the model's grid would grow with the ratio
        raise _damaged("load")
    return Load(Distribution(mw, hours), peak_mw, notes)


def packed_fleet(fleet: Fleet) -> str:
    rates = [-1 if rate is None else rate for rate in fleet.rates]
    return _Packed.text([fleet.unit_mw, rates], _FLEET_TYPE, fleet.notes)


@lru_cache(maxsize=4)
def unpacked_fleet(text: str) -> Fleet:
    (mw, rates), notes, _ = _Packed.read(text, _FLEET_TYPE, "fleet")
    is_sound = np.all((mw > 0) & (mw <= MAX_MW) & (rates <= 1))
    if not (is_sound and mw.sum() >= 1 and len(mw) <= MAX_ENTRIES["units"]):
        raise _damaged("fleet")
    return Fleet(tuple(mw.tolist()), tuple(None if rate < 0 else rate for rate in rates.tolist()), notes)
