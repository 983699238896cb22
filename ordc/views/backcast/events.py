"""The real events that a site offers: the histories in the folder ORDC_EVENTS_DIR, each with its credit."""

import codecs
import logging
import os
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from ordc.backcast.history import History
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.rows import read_sources
from ordc.errors import InputError, quoted
from ordc.io.sources import TABLE_SUFFIXES, is_clutter
from ordc.text import printable
from ordc.views import workload

SIMULATED = "simulated"
"""The value of `event` that records a visitor's choice of the simulated week. No file may have this name."""

_CREDIT_SUFFIX = ".txt"
_MAX_CREDIT_LENGTH = 500
_log = logging.getLogger(__name__)
_reading_lock = threading.Lock()
"""A worker's threads wait for one reading of the folder, rather than each making its own."""


@dataclass(frozen=True, eq=False)
class RealEvent:
    """One history of the folder. Its `account` has the event's name and credit."""

    path: Path
    history: History

    def read_with(self, reading: ReadingKeys) -> History:
        """The history. The file is read again only for a visitor who changes how it is read."""
        if not reading.changes():
            return self.history
        workload.check_table(len(self.history))
        with _reading_lock:
            return _read_again(self, reading)


def events() -> dict[str, RealEvent]:
    """The readable events by name, in alphabetical order. The files are read again only if one changes."""
    folder = os.environ.get("ORDC_EVENTS_DIR", "").strip()
    if not folder:
        return {}
    versions = []
    with suppress(OSError):
        for path in Path(folder).iterdir():
            with suppress(OSError):
                if path.suffix.lower() in TABLE_SUFFIXES and not is_clutter(path.name) and path.is_file():
                    versions.append((path, path.stat().st_mtime_ns, path.stat().st_size))
    with _reading_lock:
        return _read_folder(folder, frozenset(versions))


def find_event(name: str) -> RealEvent:
    """The event of this name. The name is only looked up in `events()`, and never used as a path."""
    offered = events()
    if name in offered:
        return offered[name]
    names = ", ".join(f'"{known}"' for known in offered)
    there = f"The events are {names}." if offered else "No events are offered here (ORDC_EVENTS_DIR)."
    raise InputError(f"Unknown event {quoted(name)}. {there}", ("event",))


@lru_cache(maxsize=1)
def _read_folder(folder: str, versions: frozenset[tuple[Path, int, int]]) -> dict[str, RealEvent]:
    """`versions` has each file with its time and size, so that a change misses the cache."""
    paths = sorted((path for path, _, _ in versions), key=lambda path: (path.stem.casefold(), path.name))
    texts = {path.stem: path for path in paths if path.suffix.lower() == _CREDIT_SUFFIX}
    tables = [path for path in paths if path.suffix.lower() != _CREDIT_SUFFIX]
    credits = {path.stem: texts[path.stem] for path in tables if path.stem in texts}
    found: dict[str, RealEvent] = {}
    for path in paths:
        name = printable(path.stem).strip()
        if path in credits.values():
            continue
        if name in ("", SIMULATED, *found):
            _log.warning("The event %s is not offered, because its name is taken.", path)
            continue
        try:
            history = _read(path, name, _credit(credits.get(path.stem)), ReadingKeys())
        except (InputError, OSError) as error:
            _log.warning("The event %s is not offered. %s", path, error)
        else:
            found[name] = RealEvent(path, history)
    if not found:
        _log.warning("ORDC_EVENTS_DIR (%s) is not a folder with a readable history.", folder)
    return found


@lru_cache(maxsize=2)
def _read_again(event: RealEvent, reading: ReadingKeys) -> History:
    return _read(event.path, event.history.account.name, event.history.account.credit, reading)


def _read(path: Path, name: str, credit: str, reading: ReadingKeys) -> History:
    history = read_sources([(printable(path.name), path)], reading)
    notes = (f"Data: {credit}", *history.account.notes) if credit else history.account.notes
    return replace(history, account=replace(history.account, name=name, credit=credit, notes=notes))


def _credit(path: Path | None) -> str:
    """The text of a credit's file as one line, or "" if there is none to read."""
    if path is None:
        return ""
    try:
        data = path.read_bytes()
    except OSError as error:
        _log.warning("The credit %s cannot be read. %s", path, error)
        return ""
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    line = " ".join(printable(text).split())
    return line if len(line) <= _MAX_CREDIT_LENGTH else line[:_MAX_CREDIT_LENGTH] + "…"
