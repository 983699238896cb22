"""Shows the progress of long work on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ordc import progress

DELAY_S = 1.0
"""Work that ends sooner shows no bar."""

_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


@contextmanager
def shown() -> Iterator[None]:
    """Draw the block's progress on stderr if that is a terminal, and leave nothing of it behind."""
    bar = _Bar()
    try:
        with progress.listening(bar.update if sys.stderr.isatty() else None):
            yield
    finally:
        bar.close()


class _Bar:
    def __init__(self) -> None:
        self._tqdm: Any = None

    def update(self, label: str, share: float | None) -> None:
        from tqdm import tqdm

        if share == 1 or (self._tqdm is not None and self._tqdm.desc != label):
            self.close()
        if share == 1:
            return
        if self._tqdm is None:
            # Work of unknown length may not report again, so its label cannot wait.
            delay, form = (0, "{desc}...") if share is None else (DELAY_S, _FORMAT)
            self._tqdm = tqdm(desc=label, total=1, delay=delay, leave=False, bar_format=form, miniters=0)
        self._tqdm.update((share or 0) - self._tqdm.n)

    def close(self) -> None:
        if self._tqdm is not None:
            self._tqdm.close()
            self._tqdm = None
