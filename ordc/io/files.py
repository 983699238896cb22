"""Writing a file so that a failure never leaves half of it."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ordc.errors import InputError, quoted


@contextmanager
def write_atomically(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a temporary file that replaces `path` once it is written in full. Failure raises `InputError`."""
    target = Path(os.path.realpath(path))
    partial = target.parent / f".ordc-{secrets.token_hex(8)}.part"
    try:
        with partial.open("xb") as file:
            yield file
        with suppress(OSError):
            partial.chmod(target.stat().st_mode)
        partial.replace(target)
    except OSError as error:
        reason = error.strerror if os.path.isdir(target.parent) else "its folder does not exist"
        raise InputError(f"Cannot write {quoted(path, 200)}: {str(reason or error).lower()}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()
