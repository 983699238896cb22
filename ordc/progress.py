"""Lets long work say how far it is to whoever listens: a terminal's bar, or a visitor's page.

It also lets a watchdog stop that work, which is how a web worker keeps to light requests.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Listener = Callable[[str, float | None], None]
"""Takes what is being done, and the share of it that is done: 0 to 1, or None if unknown."""

Watchdog = Callable[[int], None]
"""Takes the `points` of a checkpoint. It stops the work by raising an exception."""

_Item = TypeVar("_Item")
_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)
_watchdog: ContextVar[Watchdog | None] = ContextVar("progress_watchdog", default=None)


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


@contextmanager
def watched(watchdog: Watchdog) -> Iterator[None]:
    """Call `watchdog` at this thread's checkpoints within the block."""
    token = _watchdog.set(watchdog)
    try:
        yield
    finally:
        _watchdog.reset(token)


def checkpoint(points: int = 0) -> None:
    """Mark a place where long work may be stopped. `points` is the size of the result that it is building."""
    if watchdog := _watchdog.get():
        watchdog(points)


def report(label: str, share: float | None = None) -> None:
    """Say how far the work named `label` is. A share of 1 ends it; any other is a checkpoint."""
    if share != 1:
        checkpoint()
    if listener := _listener.get():
        listener(label, share)


def tracked(label: str, items: Collection[_Item], every: int = 1) -> Iterator[_Item]:
    """The items, reporting the share of them that a loop has finished, once in `every` items."""
    for done, item in enumerate(items):
        if done % every == 0:
            report(label, done / len(items))
        yield item
    report(label, 1.0)
