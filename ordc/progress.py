"""Lets long work say how far it is to whoever listens: a terminal's bar, or a visitor's page."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Listener = Callable[[str, float | None], None]
"""Takes what is being done, and the share of it that is done: 0 to 1, or None if unknown."""

_Item = TypeVar("_Item")
_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send this thread's reports to `listener` within the block. None silences them.

    Reports can come thousands of times a second, so a listener that is slow should skip some.
    """
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(label: str, share: float | None = None) -> None:
    """Say how far the work named `label` is. A share of 1 ends it."""
    if listener := _listener.get():
        listener(label, share)


def tracked(label: str, items: Collection[_Item], every: int = 1) -> Iterator[_Item]:
    """The items, reporting the share of them that a loop has finished, once in `every` items."""
    for done, item in enumerate(items):
        if done % every == 0:
            report(label, done / len(items))
        yield item
    report(label, 1.0)
