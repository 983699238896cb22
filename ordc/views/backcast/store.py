"""Uploads on disk, where every worker finds them: each under a secret token, for a limited time.

An upload is a folder with the files as they came and, for each way of reading them, the history as arrays.
The arrays are mapped, not loaded, so a change of parameter costs no reading and workers share the memory.
"""

import getpass
import hashlib
import json
import os
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from ordc.backcast.history import TIME_ZONE, History, ReadingReport
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.rows import read_sources
from ordc.errors import InputError, quoted
from ordc.io.question import Question
from ordc.keys.kinds import read_number
from ordc.text import format_number
from ordc.views import workload
from ordc.views.file_kinds import opened_as

MAX_UPLOAD_BYTES = 100 * 2**20
MAX_FILES = 5000
FRESH_MINUTES = 30
TOO_LARGE = (
    f"An upload is at most {MAX_UPLOAD_BYTES // 2**20} MB and {MAX_FILES:,} files. "
    "Zip the files, or use the command `ordc backcast`, which takes more."
)

_FORMAT = "1"
_READINGS_KEPT = 3
_BLOCK_BYTES = 4096
_DAY_SECONDS = 24 * 3600
_ENTRY_NAME = re.compile(r"[0-9a-f]{64}")
try:
    _SYSTEM_TEMPORARY = tempfile.gettempdir()  # read once, since each job of the pool has a folder of its own
except FileNotFoundError:  # no folder is writable; the server warns of that, and still answers light requests
    _SYSTEM_TEMPORARY = os.environ.get("TMPDIR") or "/tmp"


class Expired(InputError):
    """The token names no upload."""


class Full(InputError):
    """The store has no room, short of deleting an upload that is in use."""


def temporary_folder(purpose: str) -> Path:
    """A folder that all of this user's server processes share."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    return Path(_SYSTEM_TEMPORARY, f"ordc-{purpose}-{user}")


def setting(name: str, default: float) -> float:
    """The number above 0 in an environment variable."""
    text = os.environ.get(name, "").strip()
    with suppress(ValueError):
        if (number := read_number(text or default)) > 0:
            return number
    raise InputError(f"{name} must be a number above 0, not {quoted(text)}.")


@dataclass(frozen=True)
class Store:
    """The folder of uploads, with its limits on size and age."""

    folder: Path
    max_bytes: float
    minutes: float
    """How long an upload is kept after its last use."""
    fresh_minutes: float = FRESH_MINUTES
    """How long after its last use an upload is safe from being deleted to make room for another."""

    @classmethod
    def configured(cls) -> "Store":
        """The store that the ORDC_UPLOAD_* environment variables describe."""
        return cls(
            Path(os.environ.get("ORDC_UPLOAD_DIR") or temporary_folder("uploads")),
            setting("ORDC_UPLOAD_STORE_MB", 2000) * 2**20,
            setting("ORDC_UPLOAD_MINUTES", 120),
            setting("ORDC_UPLOAD_FRESH_MINUTES", FRESH_MINUTES),
        )

    def add(self, files: Iterable[tuple[str, IO[bytes]]], reading: ReadingKeys, token: str = "") -> str:
        """Keep the files and return their token: the one given, from `new_token`, or else a new one.

        If they cannot be read, nothing is kept, unless the error is a `Question` that can be picked.
        An `OSError` is a fault of the store's folder.
        """
        token = token or new_token()
        entry = self._entry(token)
        try:
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
            entry.mkdir(0o700)
            names = []
            for number, (name, stream) in enumerate(files):
                with (entry / str(number)).open("wb") as file:
                    shutil.copyfileobj(stream, file)
                names.append(name)
            (entry / "names.json").write_text(json.dumps(names))
            try:
                self.locate(token, reading)
            except Question as question:
                if question.can_be_picked:
                    self._make_room(entry, 0)
                raise
        except BaseException as error:
            if isinstance(error, Question) and error.can_be_picked:
                raise
            shutil.rmtree(entry, ignore_errors=True)
            raise
        return token

    def locate(self, token: str, reading: ReadingKeys) -> Path:
        """Where the upload's history is, for `load`. The files are read once for each `reading`."""
        entry = self._entry(token)
        place = entry / f"history-{hashlib.sha256((_FORMAT + ascii(reading)).encode()).hexdigest()[:16]}"
        try:
            if self._is_stale(entry):
                shutil.rmtree(entry, ignore_errors=True)
            os.utime(entry)
            if not place.exists():
                workload.heavy_if(True)  # even a small file may unpack to any size
                self._read(entry, reading, place)
            os.utime(place)
        except FileNotFoundError:
            raise Expired(
                "The upload has expired, or was deleted. The server keeps one for "
                f"{format_number(self.minutes)} minutes after its last use, or less when its store is full. "
                "Upload the files again.",
                ("upload",),
            ) from None
        return place

    def remove(self, token: str) -> None:
        shutil.rmtree(self._entry(token), ignore_errors=True)

    def sweep(self) -> None:
        """Delete expired uploads."""
        for used, entry in self._entries():
            if time.time() - used > 60 * self.minutes:
                shutil.rmtree(entry, ignore_errors=True)

    def _entries(self) -> list[tuple[float, Path]]:
        """Each upload's time of last use and its folder, the longest unused first."""
        entries = []
        for entry in self.folder.glob("*"):
            with suppress(OSError):  # another worker may be sweeping
                if _ENTRY_NAME.fullmatch(entry.name):
                    entries.append((entry.stat().st_mtime, entry))
        return sorted(entries)

    def _entry(self, token: str) -> Path:
        # The name is a hash, so that listing the folder reveals no token.
        return self.folder / hashlib.sha256(token.encode(errors="replace")).hexdigest()

    def _is_stale(self, entry: Path) -> bool:
        return time.time() - entry.stat().st_mtime > 60 * self.minutes

    def _make_room(self, entry: Path, room: int) -> None:
        """Make the store hold this upload and `room` more bytes within its limit.

        The longest unused uploads go first. If that would take a fresh one, none goes and `Full` is raised.
        """
        if room + _size(entry) > self.max_bytes:
            raise InputError("The upload is too large for this server's store. Use `ordc backcast` on it.")
        uploads = [(used, other, _size(other)) for used, other in self._entries()]
        excess = room + sum(size for _, _, size in uploads) - self.max_bytes
        safe_since = time.time() - 60 * min(self.fresh_minutes, self.minutes)
        old = [(other, size) for used, other, size in uploads if used < safe_since and other != entry]
        if excess > sum(size for _, size in old):
            raise Full(
                "The server is busy: its store is full of uploads that are in use. Try again in "
                f"{format_number(self.fresh_minutes)} minutes, or use `ordc backcast` on your own computer.",
            )
        for other, size in old:
            if excess > 0:
                shutil.rmtree(other, ignore_errors=True)
                excess -= size

    def _read(self, entry: Path, reading: ReadingKeys, place: Path) -> None:
        names = json.loads((entry / "names.json").read_text())
        sources = [(name, entry / str(number)) for number, name in enumerate(names)]
        with opened_as("history", entry / "0", names[0] if names else ""):
            history = read_sources(sources, reading)
        arrays = {"utc": history.utc, "local": history.local, "hours": history.hours, **history.values}
        for old in sorted(entry.glob("history-*"), key=os.path.getmtime)[: 1 - _READINGS_KEPT]:
            shutil.rmtree(old, ignore_errors=True)
        room = sum(array.nbytes + 2 * _BLOCK_BYTES for array in arrays.values()) + 3 * _BLOCK_BYTES
        self._make_room(entry, room)
        with tempfile.TemporaryDirectory(dir=entry, ignore_cleanup_errors=True) as partial:
            for name, array in arrays.items():
                np.save(Path(partial, name), array)
            about = {
                "account": asdict(history.account),
                "values": list(history.values),
                "zone": history.time_zone,
            }
            Path(partial, "about.json").write_text(json.dumps(about))
            with suppress(OSError):  # another worker was quicker
                os.rename(partial, place)


def new_token() -> str:
    """A secret name for an upload."""
    return secrets.token_urlsafe(32)


def _size(folder: Path) -> int:
    with suppress(FileNotFoundError):  # another worker is deleting it
        return sum(path.stat().st_size + _BLOCK_BYTES for path in folder.rglob("*"))
    return 0


def extent(source: Path | History) -> tuple[int, float]:
    """The number of intervals in a history, or in the one stored at a place, and the days that they span."""
    utc = np.load(source / "utc.npy", mmap_mode="r") if isinstance(source, Path) else source.utc
    return len(utc), float(utc[-1] - utc[0]) / _DAY_SECONDS


def load(place: Path) -> History:
    """The history stored at `place`, with its arrays mapped from disk."""
    about = json.loads((place / "about.json").read_text())
    utc, local, hours, *values = (
        np.asarray(np.load(place / f"{name}.npy", mmap_mode="r"))
        for name in ("utc", "local", "hours", *about["values"])
    )
    report: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in about["account"].items()}
    return History(
        utc,
        local,
        hours,
        dict(zip(about["values"], values, strict=True)),
        ReadingReport(**report),
        about.get("zone", TIME_ZONE),
    )
